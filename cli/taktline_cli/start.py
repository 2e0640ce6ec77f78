"""The entry point. It imports nothing before Ctrl-C is safe from a traceback."""

import sys


def start() -> None:
    """Load the command and run it."""
    try:
        from taktline_cli.main import main

        main()
    except KeyboardInterrupt:
        sys.exit("Aborted!")  # as Click says it once the command runs

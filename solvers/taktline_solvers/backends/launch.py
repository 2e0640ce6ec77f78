"""The script that a child process starts as: it ties itself to its parent, then gets to work.

It is run by its path and imports nothing of ours before that, because the parent cannot stop the
child until it has heard the zero byte that says the tie is made.
"""

import ctypes
import os
import signal
import sys

_PR_SET_PDEATHSIG = 1


def main(parent: int) -> None:
    """Serve the lane whose process id is `parent`."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL), 0, 0, 0)
    if os.getppid() != parent:
        return
    signal.signal(signal.SIGHUP, signal.SIG_DFL)
    # Whatever a library prints must not end up among the messages.
    channel = os.dup(sys.stdout.fileno())
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    os.write(channel, b"\0")

    from taktline_solvers.backends.child import serve

    serve(sys.stdin.fileno(), channel)


if __name__ == "__main__":
    main(int(sys.argv[1]))

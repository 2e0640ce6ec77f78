"""The `app` command."""

import socket
import threading
from pathlib import Path
from typing import Annotated

from taktline import InputError
from taktline_cli.flags.declaration import Argument, Flag
from taktline_cli.interrupts import stop_on_signal
from taktline_cli.output.terminal import say

_USUAL_PORT = 8340
"""A browser keeps the planner's work for one address, so the port should not change."""
_LARGEST_PORT = 65_535
_LANES = 2


def app(
    file: Annotated[Path | None, Argument("[FILE]")] = None,
    port: Annotated[
        int | None, Flag("port", "N", f"The page's port: {_USUAL_PORT} if that is free.")
    ] = None,
    no_browser: Annotated[bool, Flag("no-browser", None, "Only print the page's address.")] = False,
) -> None:
    """Open the planner's page in a browser, on this machine alone.

    FILE is the line to start with. Ctrl-C ends it.
    """
    import webbrowser

    from taktline.readers.formats.decoding import file_bytes
    from taktline.readers.reading import at
    from taktline_cli.embedded.stack import embedded_page
    from taktline_service.access import Security
    from taktline_service.http.settings import HttpSettings
    from taktline_workers.probes import Endpoint

    if file:
        with at(file):
            file_bytes(file)
    if port is None:
        port = _USUAL_PORT if _is_free(_USUAL_PORT) else 0
    elif not 0 <= port <= _LARGEST_PORT:
        raise InputError(f"--port must be from 0 to {_LARGEST_PORT}, not {port}")
    settings = HttpSettings(Endpoint("127.0.0.1", port), Security(), opened=file)
    with stop_on_signal() as stop, embedded_page(_LANES, settings) as address:
        url = f"http://{address}/" + ("#open" if file else "")
        say(f"The page is at {url} until you press Ctrl-C.")
        if not no_browser:  # some browsers' commands return only when their window is closed
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
        stop.wait()


def _is_free(port: int) -> bool:
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except OSError:
        return False
    return True

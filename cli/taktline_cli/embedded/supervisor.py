"""Keeps an embedded stack's processes running for exactly as long as their owner lives.

This runs as a script, on the standard library alone. Its first line of input says what to run. When
the input ends, because the owner closed it or was killed, it stops everything, last started first.
"""

import json
import os
import select
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from typing import Any

_CHECK_SECONDS = 0.5
_STOP_SECONDS = 10.0


def _start(program: dict[str, Any]) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        program["command"],
        env=os.environ | program["environment"],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        process_group=0,
    )


def _stop(process: subprocess.Popen[bytes], gently: bool) -> None:
    if gently:
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(_STOP_SECONDS)
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def _keep(plan: dict[str, Any]) -> None:
    programs, running = plan["programs"], []
    try:
        for program in programs:
            running.append(_start(program))
        while not select.select([sys.stdin], [], [], _CHECK_SECONDS)[0]:
            for place, process in enumerate(running):
                if process.poll() is not None:
                    _stop(process, gently=False)
                    running[place] = _start(programs[place])
    finally:
        for process in reversed(running):
            _stop(process, plan["gently"])
        shutil.rmtree(plan["scratch"], ignore_errors=True)


if __name__ == "__main__":
    # A service manager signals every process. The owner drains first, and needs Redis for that.
    signal.signal(signal.SIGTERM, lambda number, frame: None)
    if line := sys.stdin.readline():
        _keep(json.loads(line))

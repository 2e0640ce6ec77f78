"""The lane's side of a child process: a general solver that runs only in its own slices."""

import os
import selectors
import signal
import subprocess
import sys
import threading
import time
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from taktline_solvers.backends.formulation import Formulation
from taktline_solvers.backends.messages import Decoder, Kind, encode
from taktline_solvers.portfolio.strategy import (
    WORK_PER_SECOND,
    Context,
    DropOutError,
    Slices,
    TooLargeError,
)

_SLICE_SECONDS = 0.01
_REAP_SECONDS = 0.002
_READ_BYTES = 1 << 16


def solve_in_child(context: Context[Any, Any], formulation: Formulation[Any]) -> Slices:
    """Run a general solver. Its results go to the goal, and the goal's incumbent to it."""
    goal = context.goal
    started = time.monotonic()
    with closing(Child()) as child:
        seed = context.random.getrandbits(30)
        job = {"formulation": formulation, "seed": seed, "memory": context.memory}
        child.send(Kind.JOB, job)
        child.send(Kind.INCUMBENT, (goal.best, goal.bound))
        known = goal.value
        while True:
            for kind, content in child.run(min(_SLICE_SECONDS, context.time_left())):
                match kind:
                    case Kind.SOLUTION:
                        goal.offer(content)
                        value = formulation.value(content)
                        known = value if known is None else min(known, value)
                    case Kind.BOUND:
                        goal.offer_bound(content)
                    case Kind.INFEASIBLE:
                        goal.offer_infeasible()
                    case Kind.DROP_OUT:
                        raise DropOutError(content)
                    case Kind.TOO_LARGE:
                        raise TooLargeError(content)
                    case _:
                        return
            yield max(1, round((time.monotonic() - started) * WORK_PER_SECOND))
            started = time.monotonic()
            if goal.value != known and formulation.uses_incumbent:
                child.send(Kind.INCUMBENT, (goal.best, goal.bound))
                known = goal.value


class Child:
    """A process that is stopped except during `run`. No method waits for it to respond.

    It has a process group of its own, which a terminal's Ctrl-C does not reach. When the parent
    dies, Linux kills it. Elsewhere it ends at the end of its input or, if it is stopped, by the
    hang-up that an orphaned group is sent.
    """

    def __init__(self) -> None:
        script = Path(__file__).with_name("launch.py")
        one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", script, str(os.getpid())],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                bufsize=0,
                process_group=0,
                env={**os.environ, **one_thread, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            )
        except OSError as error:
            raise DropOutError(f"its process could not be started: {error}") from error
        assert self._process.stdin is not None
        assert self._process.stdout is not None
        self._input, self._output = self._process.stdin, self._process.stdout
        os.set_blocking(self._input.fileno(), False)
        self._unsent = b""
        self._decoder = Decoder()
        self._received: list[tuple[Kind, Any]] = []
        self._tied = False

    def send(self, kind: Kind, content: object) -> None:
        """Queue a message for the next `run`."""
        self._unsent += encode(kind, content)

    def run(self, seconds: float) -> list[tuple[Kind, Any]]:
        """Let the child work until it has something to say, or for `seconds` at most."""
        end = time.monotonic() + seconds
        self._process.send_signal(signal.SIGCONT)
        while not self._received and (left := end - time.monotonic()) > 0:
            self._exchange(left)
        if self._tied:
            self._process.send_signal(signal.SIGSTOP)
        received, self._received = self._received, []
        return received

    def close(self) -> None:
        """Kill the child. Giving back a large program's memory takes a while, so a thread waits."""
        self._process.kill()
        self._input.close()
        self._output.close()
        try:
            self._process.wait(_REAP_SECONDS)
        except subprocess.TimeoutExpired:
            threading.Thread(target=self._process.wait, name="reaper", daemon=True).start()

    def _exchange(self, seconds: float) -> None:
        with selectors.DefaultSelector() as selector:  # not every macOS build has `poll`
            selector.register(self._output, selectors.EVENT_READ)
            if self._unsent and self._tied:  # until it can be stopped, it gets no work
                selector.register(self._input, selectors.EVENT_WRITE)
            ready = [key.fd for key, _ in selector.select(seconds)]
        for descriptor in ready:
            if descriptor == self._output.fileno():
                self._read()
                continue
            try:
                self._unsent = self._unsent[os.write(descriptor, self._unsent) :]
            except BrokenPipeError:
                self._unsent = b""  # Its last words, or their absence, will say why.

    def _read(self) -> None:
        data = os.read(self._output.fileno(), _READ_BYTES)
        if not data:
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(_REAP_SECONDS)
            code = self._process.returncode
            cause = f" ({signal.strsignal(-code)})" if code is not None and code < 0 else ""
            raise DropOutError(f"its process died{cause}")
        if not self._tied:
            # What comes before the zero byte was printed while the interpreter started.
            _, tie, data = data.partition(b"\0")
            self._tied = bool(tie)
        self._received += self._decoder.feed(data)

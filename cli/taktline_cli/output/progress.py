"""Shows a job's updates as they arrive: live on a terminal, else a line each."""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from taktline import Improvement, Update
from taktline.reports.records import to_json, update_record
from taktline.reports.words import counted, improvement, number, percent, printable
from taktline_cli.output.terminal import console, is_terminal, note, show

if TYPE_CHECKING:
    from rich.text import Text

_COLUMNS = "{:>8}  {:>10}  {:>10}  {:>6}  {}"
_FREE_LINES = 12
_SECONDS_A_LINE = 0.5
"""After the first lines, a terminal's log slows to this pace. The status line misses nothing."""


@contextmanager
def progress(
    as_json: bool, deadline: float, age: float = 0.0
) -> Iterator[Callable[[Update], None]]:
    """Give the function that shows each update. `age` is how long the job has run already."""
    if as_json:
        yield lambda update: print(to_json(update_record(update)), flush=True)
        return
    log = _Log(time.monotonic() - age + deadline)
    with ExitStack() as stack:
        if is_terminal():
            from rich.live import Live

            live = Live(log, console=console(), transient=True, refresh_per_second=8)
            stack.enter_context(live)
        yield log.add


class _Log:
    def __init__(self, ends: float) -> None:
        self._ends = ends
        self._paced = is_terminal()
        self._latest: Update | None = None
        self._lines = 0
        self._printed_at = 0.0
        self._held = ""
        self._notices: set[str] = set()

    def add(self, update: Update) -> None:
        self._latest = update
        for notice in update.notices:
            if notice not in self._notices:
                self._notices.add(notice)
                note(notice)
        known = update.objective is not None or update.lower_bound is not None
        if known and (update.improved or not self._lines):
            self._held = _line(update)
        due = update.elapsed - self._printed_at >= _SECONDS_A_LINE
        if self._held and (not self._paced or self._lines < _FREE_LINES or due or update.final):
            if not self._lines:
                show(_COLUMNS.format("seconds", "best", "bound", "gap", "improved"))
            show(self._held)
            self._held, self._lines, self._printed_at = "", self._lines + 1, update.elapsed

    def __rich__(self) -> "Text":
        from rich.text import Text

        if (update := self._latest) is None:
            return Text("waiting for the first balance", style="dim")
        clock = f"{max(self._ends - time.monotonic(), 0):.1f} s left"
        return Text.assemble(
            (f"best {number(update.objective)}", "bold cyan"),
            (f" by {printable(update.strategy)}" if update.strategy else "", "cyan"),
            f"  bound {number(update.lower_bound)}  gap {percent(update.gap)}  {clock}",
            ("  Ctrl-C stops", "dim"),
            no_wrap=True,
        )


def _line(update: Update) -> str:
    what, who = improvement(update)
    if update.improved is Improvement.SMOOTHNESS and update.evaluation:
        what += f" {update.evaluation.smoothness_index:.2f}"
    elif update.improved is Improvement.SECOND_OBJECTIVE:
        what += f" {number(update.second_objective)}" + " (proven)" * update.second_proven
    elif update.improved is Improvement.NEAREST and update.nearest:
        what += f" with {counted(len(update.nearest.violations), 'violation')}"
    return _COLUMNS.format(
        f"{update.elapsed:.3f}",
        number(update.objective),
        number(update.lower_bound),
        percent(update.gap),
        f"{what}, by {who}" if who else what,
    )

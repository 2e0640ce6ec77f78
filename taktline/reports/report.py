"""A result, ready to be shown or saved."""

import os
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path

from taktline.errors import InputError
from taktline.problem import Problem
from taktline.reports.contents import Contents
from taktline.reports.saving import save
from taktline.reports.tables import Row, task_rows
from taktline.update import Update

FORMATS = {
    ".html": "page",
    ".xlsx": "workbook",
    ".csv": "tables",
    ".json": "records",
    ".svg": "picture",
}
"""For each extension, the module whose `render` turns contents into bytes. They load lazily."""

_WITHOUT_BALANCE = (".html", ".json")


class Report:
    """A result with its problem. In a notebook it draws itself.

    Args:
        problem: The problem that was solved.
        result: Any update of its job, usually the final one.
        history: The job's updates, for the chart of progress.
        unit: Labels the times, in place of the line's own unit.

    Raises:
        InputError: The result has other tasks than the problem.
    """

    def __init__(
        self,
        problem: Problem,
        result: Update,
        *,
        history: Iterable[Update] = (),
        unit: str | None = None,
    ) -> None:
        stations = result.balance.stations if result.balance else ()
        placed = {task for station in stations for task in station.tasks + station.back_tasks}
        if stations and placed != {task.id for task in problem.line}:
            raise InputError("the result is not one of this problem: their tasks differ", "result")
        self._contents = Contents(problem, result, tuple(history), unit or problem.line.unit)

    def rows(self) -> list[Row]:
        """The result as a table.

        Returns:
            A dict for each task, station by station, as `pandas.DataFrame` takes them.
        """
        return [row for row in task_rows(self._contents) if row["task"] is not None]

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save the result. The file is written whole or not at all.

        Args:
            path: Its extension gives the format: .html, .xlsx, .csv, .json or .svg.

        Raises:
            InputError: The extension is unknown, the file cannot be written, or there is no
                balance and the format is neither .html nor .json.
        """
        path = Path(path)
        suffix = format_of(path)
        if not self._contents.stations and suffix not in _WITHOUT_BALANCE:
            raise InputError(f"{path} is not written, since there is no balance")
        save(path, import_module(f"taktline.reports.{FORMATS[suffix]}").render(self._contents))

    def _repr_html_(self) -> str:
        from taktline.reports.notebook import draw_report

        return draw_report(self._contents)


def format_of(path: Path) -> str:
    """The extension that decides a file's format."""
    if (suffix := path.suffix.lower()) not in FORMATS:
        raise InputError(f"{path}: the name must end in one of {', '.join(FORMATS)}", "out")
    return suffix

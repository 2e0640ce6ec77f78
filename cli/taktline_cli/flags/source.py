"""The file that a command reads, and the flags that settle how."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from taktline.question.values import pairs
from taktline_cli.flags.declaration import Argument, Flag
from taktline_cli.output.terminal import note, say

if TYPE_CHECKING:
    from taktline.question.question import Question
    from taktline.readers.reading import Hints, Reading

_SECTION = "Reading the file"


@dataclass(frozen=True)
class Source:
    """A file, and how to read it."""

    file: Annotated[Path, Argument("FILE")]
    sheet: Annotated[str | None, Flag("sheet", "NAME", "The sheet with the tasks.", _SECTION)] = (
        None
    )
    column: Annotated[
        list[str] | None,
        Flag("column", "ROLE=HEADER", "Name a column, as in time=TA. Repeatable.", _SECTION),
    ] = None
    arcs: Annotated[
        str | None, Flag("arcs", "SHEET|FILE", "A list or a matrix of precedences.", _SECTION)
    ] = None
    in_order: Annotated[
        bool, Flag("in-order", None, "Each row follows the row above it.", _SECTION)
    ] = False
    matrix: Annotated[
        str | None,
        Flag("matrix", "row-first|column-first", "Which way a precedence matrix runs.", _SECTION),
    ] = None
    unit: Annotated[
        str | None, Flag("unit", "UNIT", "The unit of times: s, min, h, ms, cmin or tmu.", _SECTION)
    ] = None
    decimal: Annotated[
        str | None, Flag("decimal", ".|,", "The decimal mark, for times like 1.250.", _SECTION)
    ] = None
    clock: Annotated[
        str | None, Flag("clock", "m:ss|h:mm", "What times like 1:30 mean.", _SECTION)
    ] = None
    encoding: Annotated[
        str | None, Flag("encoding", "NAME", "A text file's code page, as in cp1250.", _SECTION)
    ] = None

    @property
    def paths(self) -> list[Path]:
        """The files that are read."""
        return [self.file, *([Path(self.arcs)] if self.arcs else [])]

    def hints(self) -> "Hints":
        """The flags, as the readers take them."""
        from taktline.readers.reading import Hints

        columns = pairs(self.column, "--column ROLE=HEADER")
        return Hints(
            sheet=self.sheet,
            columns={_role(role): title for role, title in columns.items()},
            arcs=self.arcs,
            encoding=self.encoding,
            decimal=self.decimal,
            unit=self.unit,
            clock=self.clock,
            in_order=self.in_order,
            matrix=self.matrix,
        )

    def read(self, question: "Question | None" = None, with_balance: bool = False) -> "Reading":
        """Read the file with the columns that the question needs, and say what was read.

        `with_balance` says that the file's own balance will be read too.
        """
        from taktline.readers.files import read_file
        from taktline.reports.words import line_size

        hints = question.hints(self.hints()) if question else self.hints()
        if question and with_balance:
            hints = replace(hints, balance=question.balance_roles())
        reading = read_file(self.file, hints)
        name = "standard input" if str(self.file) == "-" else self.file
        say(f"Read {name}: {'; '.join((*reading.how, line_size(reading.problem.line)))}")
        for notice in reading.notices:
            note(notice)
        return reading


def _role(spelt: str) -> str:
    role, colon, variant = spelt.partition(":")
    return role.lower().replace("-", " ").replace("_", " ") + colon + variant

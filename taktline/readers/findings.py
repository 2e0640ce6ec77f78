"""What the steps of reading a table have found so far."""

from dataclasses import dataclass, field

from taktline.readers.reading import Note
from taktline.readers.sheet import Sheet
from taktline.readers.table import Table


@dataclass
class Findings:
    """Each step adds to this, so that a table can be shown even if a later step fails."""

    sheets: list[Sheet] = field(default_factory=list)
    table: Table | None = None
    """The table of tasks, or the nearest thing to one."""
    rows: list[int] = field(default_factory=list)
    """The rows that hold tasks."""
    notes: list[Note] = field(default_factory=list)

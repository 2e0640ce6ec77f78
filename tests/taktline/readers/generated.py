"""Random planners' tables, each with the line that it means."""

import csv
import io
import re
import shlex
from dataclasses import dataclass, field, replace
from decimal import Decimal

from taktline import InputError
from taktline.readers.files import open_bytes, read_content
from taktline.readers.findings import Findings
from taktline.readers.formats.decoding import STDIN

WORDS = ["Label", "Sum", "Cycle", "Station", "Time", "Process", "Average", "Fold", "Next", "Task"]
SPELLINGS = [
    lambda n: str(n + 1),
    lambda n: str(10 * n + 10),
    "ABCDEFGHIJ".__getitem__,
    "MNPQRSTUVW".__getitem__,
    lambda n: f"T{n + 1}",
    lambda n: f"Fit part {n + 1}",
]
_FLAG = re.compile(r"""--(column|matrix) ("[^"]*"|[^\s;]*[^\s;.,])""")
_PLACEHOLDER = re.compile("HEADER|LETTER|FIRST")


@dataclass
class Planned:
    """Tasks in working order. `columns` holds each column's header and cells."""

    times: dict[str, Decimal]
    arcs: list[tuple[str, str]]
    columns: list[list[object]] = field(default_factory=list)

    @property
    def shape(self):
        return {
            task: (time, {before for before, after in self.arcs if after == task})
            for task, time in self.times.items()
        }

    def lists(self, backwards=True):
        ends = [arc[::-1] if backwards else arc for arc in self.arcs]
        return [", ".join(b for a, b in ends if a == task) for task in self.times]

    def rows(self):
        height = max(map(len, self.columns))
        return [[c[n] if n < len(c) else "" for c in self.columns] for n in range(height)]


def plan(draw, spellings=SPELLINGS):
    """A line of 4 to 10 tasks, each but the first with a predecessor."""
    ids = list(map(draw.choice(spellings), range(draw.randint(4, 10))))
    times = {task: Decimal(draw.randrange(405, 990, 10)) / 10 for task in ids}
    arcs = [
        (before, task)
        for n, task in enumerate(ids)
        for before in ids[:n]
        if before == ids[n - 1] or draw.random() < 0.2
    ]
    return Planned(times, arcs)


def as_text(draw, rows):
    if draw.random() < 0.2:
        lines = ["| " + " | ".join(map(str, row)) + " |" for row in rows]
        return "\n".join([lines[0], "|---|---|", *lines[1:]])
    out = io.StringIO()
    csv.writer(out, delimiter=draw.choice(",;\t")).writerows(rows)
    return out.getvalue()


def attempt(text, hints):
    """The reading or None, and all that the user is told."""
    try:
        reading = read_content(open_bytes(text.encode(), None), STDIN, hints, Findings())
    except InputError as error:
        return None, [str(error)]
    return reading, list(reading.notices)


def followed(message, hints):
    """The hints with each set of flags that a message spells out. Neighbours go together."""
    sets, end = [], None
    for found in _FLAG.finditer(message):
        if found.start() - 1 != end:
            sets.append(hints)
        end, (value,) = found.end(), shlex.split(found[2])
        if _PLACEHOLDER.search(value):
            continue
        role, _, title = value.partition("=")
        change = {"columns": {**sets[-1].columns, role: title}}
        sets[-1] = replace(sets[-1], **(change if found[1] == "column" else {"matrix": value}))
    return [each for each in sets if each != hints]

"""Reads today's stations, by their numbers or by their names."""

import re
from collections.abc import Sequence

from taktline.readers.cells.references import means_none
from taktline.readers.reading import quoted
from taktline.readers.sheet import text
from taktline.readers.table import Column, Table
from taktline.rules import MOST_STATIONS

_STATION = re.compile(r"([^\d.,]*?)[\s.#_-]*?(\d{1,9})(?:[.,]0+)?(\D*)")
_SIDE = re.compile(r"(?<=\d)[\s_-]?[LR]$")


def read_stations(table: Table, rows: Sequence[int], column: Column) -> dict[int, int]:
    """The station of each row that has one."""
    return read_named_stations(table, rows, column)[0]


def read_named_stations(
    table: Table, rows: Sequence[int], column: Column
) -> tuple[dict[int, int], tuple[str, ...]]:
    """The station of each row that has one, and the stations' names unless they are numbered."""
    cells = {}
    for row in rows:
        spelt = " ".join(text(table.sheet.value(row, column.index)).split())
        if means_none(spelt) or spelt.casefold() == "new":
            continue
        is_date = not isinstance(table.sheet.value(row, column.index), str)
        if _number(spelt) is None and (is_date or not any(map(str.isalpha, spelt))):
            raise table.sheet.error(row, column.index, f"{quoted(spelt)} is not a station's number")
        cells[row] = spelt
    numbers, names = number_stations(list(cells.values()))
    return dict(zip(cells, numbers, strict=True)), names


def number_stations(labels: Sequence[str]) -> tuple[list[int], tuple[str, ...]]:
    """3, S3 and Station 3 are station 3. Other names are numbered in order of appearance."""
    numbered = [found for label in labels if (found := _number(label))]
    if len(numbered) == len(labels) and len({words for _, words in numbered} - {""}) < 2:
        return [number for number, _ in numbered], ()
    names: dict[str, tuple[int, str]] = {}
    for label in labels:
        names.setdefault(label.casefold(), (len(names) + 1, label))
    return [names[label.casefold()][0] for label in labels], tuple(n for _, n in names.values())


def _number(label: str) -> tuple[int, str] | None:
    """The number in a label, and the words around it. 3L and 3R are the sides of station 3."""
    found = _STATION.fullmatch(_SIDE.sub("", label))
    if not found or label.startswith("-") or not 1 <= int(found[2]) <= MOST_STATIONS:
        return None
    return int(found[2]), (found[1] + found[3]).strip().casefold()

"""Gives each task its time and deviation, from whichever columns hold them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction

from taktline.quantities import MILLION, from_millionths, millionths
from taktline.readers.cells.attributes import categories_in
from taktline.readers.cells.times import Place, read_times
from taktline.readers.reading import Hints, Note, quoted
from taktline.readers.table import Column, Table, span
from taktline.readers.vocabulary.units import Amount

_SAME_MEAN = Fraction(1, 20)
"""A time this near to the mean of its readings is that mean, rounded."""


@dataclass
class Timing:
    """By row."""

    unit: str | None
    time: dict[int, Decimal] = field(default_factory=dict)
    times: dict[int, dict[str, Decimal]] = field(default_factory=dict)
    deviation: dict[int, Decimal] = field(default_factory=dict)
    station: dict[int, Column] = field(default_factory=dict)
    """The column that a time stands in, where each station has its own."""
    category: dict[int, str] = field(default_factory=dict)
    """Likewise, where each value-added category has its own."""

    @property
    def work(self) -> Amount:
        """The sum of all times."""
        by_name = (time for times in self.times.values() for time in times.values())
        return Amount(Fraction(sum((*self.time.values(), *by_name))), self.unit)


def read_timing(table: Table, ids: dict[int, str], hints: Hints, notes: list[Note]) -> Timing:
    """The tasks' times. Only product models, equipment and teams may leave a task without one."""
    sheet, timed = table.sheet, table.timed
    cells, unit = read_times(sheet, list(ids), timed, hints, notes)
    timing = Timing(unit)
    if timed[0].role == "reading":
        for row, readings in _by_row(cells).items():
            timing.time[row] = from_millionths(Fraction(sum(readings), len(readings)))
            if len(readings) > 1:
                timing.deviation[row] = _root(_variance(readings))
        remark = f"each time is the mean of the readings in {span(timed)}"
        notes.append(sheet.note(max(table.header, 0), timed[0].index, remark))
    elif timed[0].role == "station time":
        _under_stations(table, cells, timing)
        what = "today's stations"
        if categories := categories_in([column.title for column in timed]):
            what, by_column = "categories", dict(zip(timed, categories, strict=True))
            timing.category = {row: by_column[column] for row, column in timing.station.items()}
            timing.station = {}
        remark = f"{span(timed)} are read as {what}, each with the times of its tasks"
        notes.append(sheet.note(table.header, timed[0].index, remark))
    else:
        for (row, index, _), time in cells.items():
            if variant := table.columns[index].variant:
                timing.times.setdefault(row, {})[variant] = time
            else:
                timing.time[row] = time
    if not timed[-1].variant and (untimed := ids.keys() - timing.time.keys()):
        row = min(untimed)
        raise sheet.error(row, timed[0].index, f"task {quoted(ids[row])} has no time")
    return timing


def check_time_columns(table: Table) -> None:
    """Refuse two columns for the same time."""
    table.one("time")
    variants: dict[str, Column] = {}
    for column in table.all("time"):
        if column.variant and variants.setdefault(column.variant, column) != column:
            raise table.error(column, f"there is a second column of times for {column.variant}")


def stated_deviations(
    table: Table, rows: Sequence[int], column: Column, unit: str | None, hints: Hints
) -> dict[int, Decimal]:
    """A column of deviations or of variances, which is in the times' unit unless it has one."""
    column = replace(column, unit=column.unit or table.timed[0].unit)
    if column.role == "deviation":
        cells, _ = read_times(table.sheet, rows, [column], replace(hints, unit=unit), [])
        return {place.row: deviation for place, deviation in cells.items()}
    cells, _ = read_times(table.sheet, rows, [column], replace(hints, unit=column.unit), [])
    scale = Amount(Fraction(1), column.unit).to(unit) * MILLION
    return {place.row: _root(Fraction(value) * scale**2) for place, value in cells.items()}


def spread_beside_time(
    table: Table, rows: Sequence[int], timing: Timing, hints: Hints, notes: list[Note]
) -> dict[int, Decimal]:
    """The deviations of readings that stand beside a time.

    That time may have a rating and allowances in it, or another unit, which scale the spread too.
    """
    columns = table.all("reading")
    cells, _ = read_times(table.sheet, rows, columns, replace(hints, unit=timing.unit), [])
    deviations, scaled = {}, False
    for row, readings in _by_row(cells).items():
        if len(readings) > 1 and any(readings) and row in timing.time:
            ratio = Fraction(millionths(timing.time[row]) * len(readings), sum(readings))
            differs = abs(ratio - 1) > _SAME_MEAN
            deviations[row] = _root(_variance(readings) * (ratio**2 if differs else 1))
            scaled |= differs
    if scaled:
        remark = (
            f"the times are not the means of the readings in {span(columns)}, so each deviation "
            "is the readings' own, scaled by the time over their mean"
        )
        notes.append(table.sheet.note(table.header, columns[0].index, remark))
    return deviations


def _under_stations(table: Table, cells: dict[Place, Decimal], timing: Timing) -> None:
    for (row, index, _), time in cells.items():
        if time and timing.time.get(row):
            raise table.sheet.error(
                row,
                index,
                "the table has a time column for each station or category, but this task has a "
                f"time under two: also {timing.station[row]}; give each part a row of its own",
            )
        if time or row not in timing.time:
            timing.time[row], timing.station[row] = time, table.columns[index]


def _by_row(cells: dict[Place, Decimal]) -> dict[int, list[int]]:
    readings: dict[int, list[int]] = {}
    whole = {reading: millionths(reading) for reading in set(cells.values())}
    for place, reading in cells.items():
        readings.setdefault(place.row, []).append(whole[reading])
    return readings


def _variance(readings: Sequence[int]) -> Fraction:
    """The sample variance, with n - 1, as a spreadsheet's STDEV has it."""
    count = len(readings)
    squares = count * sum(reading * reading for reading in readings) - sum(readings) ** 2
    return Fraction(squares, count * (count - 1))


def _root(variance: Fraction) -> Decimal:
    """The square root of a variance in millionths squared, to the nearest millionth."""
    return from_millionths((math.isqrt(math.floor(4 * variance)) + 1) // 2)

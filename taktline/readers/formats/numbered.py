"""The benchmark formats, whose tasks are numbered from 1: Scholl's .IN2 and the tagged .alb."""

import re
from collections.abc import Container, Iterator, Mapping
from decimal import Context, Decimal
from typing import Any, NamedTuple

from taktline.errors import InputError
from taktline.line import Line, Side, Task
from taktline.problem import Layout, Problem
from taktline.quantities import from_millionths, millionths, quantity
from taktline.readers.reading import Reading, at, quoted
from taktline.rules import Rules

_WHOLE = re.compile(r"\d{1,9}")
_NUMBER = re.compile(r"\d+(?:[.,]\d*)?|[.,]\d+")
_PAIR = re.compile(r"(-?\d{1,9})\s*[,;\s]\s*(-?\d{1,9})")
_TIMED = re.compile(r"(\d{1,9})\s*[:;,\s]\s*(\S+)(?:\s+(\S+))?")
_TAG = re.compile(r"<([^<>]*)>(.*)")
END_MARK = re.compile(r"-1\s*[,;\s]\s*-1\b")

_ALB_SECTIONS = {
    "number of tasks",
    "cycle time",
    "number of stations",
    "order strength",  # follows from the arcs
    "task times",
    "precedence relations",
    "linked tasks",
    "incompatible tasks",
    "z_alpha",
    "task directions",
    "mated-station number",
}
_ROOTS = Context(prec=30)
_SIDES = {"L": Side.LEFT, "R": Side.RIGHT, "E": Side.EITHER}


class Entry(NamedTuple):
    """A line of the file that is not blank."""

    number: int
    text: str

    def error(self, expected: str) -> InputError:
        """The error for a line that is not what was expected."""
        return InputError(f"line {self.number}: expected {expected}, found {quoted(self.text)}")


def is_in2(text: str) -> bool:
    """Whether the text starts as an .IN2 file does: with two lines of one number each."""
    first = text[:1000].split(None, 2)[:2]
    return bool(re.match(r"\s*\d+[ \t]*\n", text)) and all(map(_NUMBER.fullmatch, first))


def is_alb(text: str) -> bool:
    """Whether the text has the tags of an .alb file."""
    return bool(re.search(r"(?im)^[ \t]*< *(number of tasks|task times) *>", text))


def read_in2(text: str, name: str) -> Reading:
    """The task count, a time a line, then arcs. Whatever follows `-1,-1` is a comment."""
    entries = list(entries_of(text))
    if not entries:
        raise InputError("the file is empty")
    count = whole_of(entries[0], "the number of tasks")
    if len(entries) <= count:
        raise InputError(f"the file announces {count} tasks, but has {len(entries) - 1} more lines")
    times = {}
    for task, entry in enumerate(entries[1 : count + 1], 1):
        if _PAIR.fullmatch(entry.text):  # a decimal comma cannot be told from an arc
            raise entry.error(f"the time of task {task} of {count}")
        times[task] = number_of(entry, entry.text, f"the time of task {task}")
    arcs = []
    for entry in entries[count + 1 :]:
        if END_MARK.match(entry.text):
            break
        arcs.append(pair_of(entry, times))
    return Reading(Problem(_line(times, arcs, name, {})), ("IN2 format",))


def read_alb(text: str, name: str) -> Reading:
    """Sections under `<tags>`, up to `<end>`.

    With `<z_alpha>`, a task's time may be followed by its variance. `<task directions>` makes the
    line two-sided.
    """
    sections, notices = sections_of(text)
    if "task times" not in sections:
        raise InputError("there is no section <task times>")
    times: dict[int, Decimal] = {}
    attributes: dict[int, dict[str, Any]] = {}
    for entry in sections["task times"]:
        match = _TIMED.fullmatch(entry.text)
        if not match or (match[3] and "z_alpha" not in sections):
            raise entry.error("a task and its time")
        if (task := int(match[1])) in times:
            raise InputError(f"line {entry.number}: task {task} has a second time")
        times[task] = number_of(entry, match[2], f"the time of task {task}")
        if match[3]:
            variance = number_of(entry, match[3], f"the variance of task {task}")
            attributes[task] = {"deviation": from_millionths(millionths(variance.sqrt(_ROOTS)))}
    for task, side in _sides(sections.get("task directions", []), times).items():
        attributes.setdefault(task, {})["side"] = side
    count, cycle_time, factor = (
        _single(sections, tag) for tag in ("number of tasks", "cycle time", "z_alpha")
    )
    stations = _single(sections, "mated-station number") or _single(sections, "number of stations")
    two_sided = "task directions" in sections or "mated-station number" in sections
    if count and whole_of(count, "the number of tasks") != len(times):
        raise InputError(
            f"line {count.number}: the file announces {count.text} tasks, but times {len(times)}"
        )
    arcs, linked, incompatible = (
        [pair_of(entry, times) for entry in sections.get(tag, ())]
        for tag in ("precedence relations", "linked tasks", "incompatible tasks")
    )
    problem = Problem(
        _line(times, arcs, name, attributes),
        cycle_time=number_of(cycle_time, cycle_time.text, "the cycle time") if cycle_time else None,
        stations=whole_of(stations, "the number of stations") if stations else None,
        rules=Rules(together=linked, apart=incompatible),
        layout=Layout.TWO_SIDED if two_sided else Layout.STRAIGHT,
        safety_factor=number_of(factor, factor.text, "the safety factor") if factor else None,
    )
    return Reading(problem, ("alb format",), tuple(notices))


def entries_of(text: str) -> Iterator[Entry]:
    """The lines that are not blank."""
    for number, line in enumerate(text.split("\n"), 1):
        if line := line.strip():
            yield Entry(number, line)


def sections_of(text: str, more: Container[str] = ()) -> tuple[dict[str, list[Entry]], list[str]]:
    """The lines under each tag, and notes on what is ignored."""
    sections: dict[str, list[Entry]] = {}
    notices: list[str] = []
    current: list[Entry] = []
    for entry in entries_of(text):
        if not (match := _TAG.fullmatch(entry.text)):
            if not sections and not notices:
                notices.append(f"line {entry.number}: the text before the first section is ignored")
            current.append(entry)
            continue
        tag = " ".join(match[1].lower().split())
        if tag == "end":
            return sections, notices
        if tag not in _ALB_SECTIONS and tag not in more:
            notices.append(f"line {entry.number}: the section <{tag}> is not supported: ignored")
        current = sections.setdefault(tag, [])
        if rest := match[2].strip():
            current.append(Entry(entry.number, rest))
    return sections, [*notices, "there is no <end>: the file may have been cut short"]


def _single(sections: dict[str, list[Entry]], tag: str) -> Entry | None:
    entries = sections.get(tag, [])
    if len(entries) > 1:
        raise InputError(f"line {entries[1].number}: <{tag}> has more than one value")
    return entries[0] if entries else None


def whole_of(entry: Entry, what: str) -> int:
    """A line that is one whole number."""
    if not _WHOLE.fullmatch(entry.text):
        raise entry.error(what)
    return int(entry.text)


def number_of(entry: Entry, text: str, what: str) -> Decimal:
    """A number that is `text`, a part of the line."""
    if not _NUMBER.fullmatch(text):
        raise entry.error(what)
    with at(f"line {entry.number}"):
        return quantity(text.replace(",", "."), what, "")


def pair_of(entry: Entry, tasks: Container[int]) -> tuple[str, str]:
    """A line that names two tasks."""
    if not (match := _PAIR.fullmatch(entry.text)):
        raise entry.error("two tasks, as in 3,7")
    first, second = int(match[1]), int(match[2])
    for task in (first, second):
        if task not in tasks:
            raise InputError(f"line {entry.number}: there is no task {task}")
    return str(first), str(second)


def _sides(entries: list[Entry], tasks: dict[int, Decimal]) -> dict[int, Side]:
    sides: dict[int, Side] = {}
    for entry in entries:
        match = _TIMED.fullmatch(entry.text)
        if not match or match[3] or match[2].upper() not in _SIDES:
            raise entry.error("a task and L, R or E")
        if (task := int(match[1])) not in tasks:
            raise InputError(f"line {entry.number}: there is no task {task}")
        if task in sides:
            raise InputError(f"line {entry.number}: task {task} has a second direction")
        sides[task] = _SIDES[match[2].upper()]
    return sides


def _line(
    times: dict[int, Decimal],
    arcs: list[tuple[str, str]],
    name: str,
    attributes: Mapping[int, Mapping[str, Any]],
) -> Line:
    predecessors: dict[str, list[str]] = {str(task): [] for task in times}
    for before, after in arcs:
        predecessors[after].append(before)
    tasks = (
        Task(str(n), time, predecessors[str(n)], **attributes.get(n, {}))
        for n, time in times.items()
    )
    return Line(tasks, name)

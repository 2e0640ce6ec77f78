"""The benchmark formats with a time for each member of a team. Members are numbered from 1."""

import re
from collections.abc import Sequence

from taktline.errors import InputError
from taktline.line import Line, Task
from taktline.problem import Problem
from taktline.readers.formats.numbered import (
    END_MARK,
    Entry,
    entries_of,
    number_of,
    pair_of,
    sections_of,
    whole_of,
)
from taktline.readers.reading import Reading

_ALWABP = re.compile(r"\s*\d{1,9}[ \t]*\n\s*(?:\d+|inf)(?:[ \t]+(?:\d+|inf))+[ \t]*(\n|$)", re.I)
_ROBOTS = re.compile(r"(?im)^[ \t]*< *type of the robots *>")


def is_alwabp(text: str) -> bool:
    """Whether the text starts with a count, and then a row of several times."""
    return bool(_ALWABP.match(text))


def is_robotic(text: str) -> bool:
    """Whether the text is an .alb file with types of robots."""
    return bool(_ROBOTS.search(text))


def read_alwabp(text: str, name: str) -> Reading:
    """The task count, a row for each task with a time for each member (`Inf`: cannot), arcs."""
    first, *entries = entries_of(text)
    count = whole_of(first, "the number of tasks")
    if len(entries) < count:
        raise InputError(f"the file announces {count} tasks, but has {len(entries)} more lines")
    rows = [(entry, entry.text.split()) for entry in entries[:count]]
    ends = (at for at in range(count, len(entries)) if END_MARK.match(entries[at].text))
    members = len(entries[0].text.split())
    line = _line(rows, members, entries[count : next(ends, None)], name)
    team = {str(member): 1 for member in range(1, members + 1)}
    return Reading(Problem(line, team=team), ("ALWABP format",))


def read_robotic(text: str, name: str) -> Reading:
    """An .alb file whose tasks have a time for each type of robot, and whose robots are limited."""
    sections, notices = sections_of(text, ("type of the robots", "limit of the robots"))
    numbers = {}
    for tag in ("number of tasks", "number of stations", "type of the robots"):
        if len(found := sections.get(tag, [])) != 1:
            raise InputError(f"the section <{tag}> must hold one number")
        numbers[tag] = whole_of(found[0], f"the {tag}")
    rows = []
    for number, entry in enumerate(sections.get("task times", []), 1):
        task, *times = entry.text.split()
        if task != str(number):
            raise entry.error(f"task {number} and its times")
        rows.append((entry, times))
    if len(rows) != numbers["number of tasks"]:
        raise InputError(
            f"the file announces {numbers['number of tasks']} tasks, but times {len(rows)}"
        )
    types, stations = numbers["type of the robots"], numbers["number of stations"]
    line = _line(rows, types, sections.get("precedence relations", []), name)
    team = {str(robot): stations for robot in range(1, types + 1)}
    for entry in sections.get("limit of the robots", []):
        robot, _, limit = " ".join(entry.text.split()).partition(" ")
        if robot not in team:
            raise entry.error("a type of robot and how many there are")
        team[robot] = whole_of(entry._replace(text=limit), "a number of robots")
    unread = sections.keys() & {"cycle time", "linked tasks", "incompatible tasks", "z_alpha"}
    notices += [
        f"the section <{tag}> is not supported with robots: ignored" for tag in sorted(unread)
    ]
    problem = Problem(line, stations=stations, team={r: n for r, n in team.items() if n})
    return Reading(problem, ("robotic alb format",), tuple(notices))


def _line(
    rows: Sequence[tuple[Entry, list[str]]], members: int, arcs: Sequence[Entry], name: str
) -> Line:
    predecessors: dict[str, list[str]] = {str(task): [] for task in range(1, len(rows) + 1)}
    for entry in arcs:
        before, after = pair_of(entry, range(1, len(rows) + 1))
        predecessors[after].append(before)
    tasks = []
    for (task, earlier), (entry, cells) in zip(predecessors.items(), rows, strict=True):
        if len(cells) != members:
            raise entry.error(f"{members} times for task {task}")
        times = {
            str(member): number_of(entry, cell, f"the times of task {task}")
            for member, cell in enumerate(cells, 1)
            if cell.casefold() != "inf"
        }
        tasks.append(Task(task, None, earlier, times=times))
    return Line(tasks, name)

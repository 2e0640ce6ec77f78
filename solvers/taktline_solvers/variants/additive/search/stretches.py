"""Stretches of a long line, which lanes improve side by side and put back into the best balance.

Lanes share nothing but that balance. A stretch that is left undone, because its lane has died or
comes late, falls to another lane in the next round.
"""

from collections.abc import Sequence
from random import Random

_MOST_SHIFT = 0.25
"""How far the cuts move from round to round, as a part of a stretch."""
_BEFORE, _INSIDE, _AFTER = range(3)


class Stretch:
    """The tasks of the stations from `first` to below `end` of a straight line."""

    def __init__(self, stations: Sequence[int], first: int, end: int) -> None:
        self._stations = stations
        self._parts: list[list[int]] = [[], [], []]
        for task, station in enumerate(stations):
            self._parts[(station >= first) + (station >= end)].append(task)
        self.tasks = self._parts[_INSIDE]

    def merged(self, inside: Sequence[int], latest: Sequence[int]) -> list[int]:
        """The stations of all tasks, from those of the stretch's and the best balance by now.

        The tasks on each side of the stretch are grouped as in that balance, or as in the one that
        it was cut from if that takes fewer stations. A station with fewer tasks is still valid.
        """
        stations, count = [0] * len(latest), 0
        for part in (_BEFORE, _INSIDE, _AFTER):
            tasks = self._parts[part]
            choices = ([source[task] for task in tasks] for source in (latest, self._stations))
            chosen = inside if part == _INSIDE else min(choices, key=lambda each: len(set(each)))
            numbers = {old: new for new, old in enumerate(sorted(set(chosen)), count)}
            for task, old in zip(tasks, chosen, strict=True):
                stations[task] = numbers[old]
            count += len(numbers)
        return stations


def stretch_of(stations: Sequence[int], count: int, lane: int, turn: int) -> Stretch:
    """One of `count` stretches. In the same turn, all lanes cut the line at the same tasks."""
    shift = Random(turn).uniform(-_MOST_SHIFT, _MOST_SHIFT)
    ordered = sorted(stations)
    inner = [ordered[int((cut + shift) * len(ordered) / count)] for cut in range(1, count)]
    cuts = [0, *inner, ordered[-1] + 1]
    own = (lane + turn) % count
    return Stretch(stations, cuts[own], cuts[own + 1])

"""A balance as the strategies see it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Plan:
    """Stations count from 0, and the last has a task. Only numbered stations may be empty."""

    stations: tuple[int, ...]
    """The station of each task."""
    members: tuple[int, ...]
    """The member of each station."""

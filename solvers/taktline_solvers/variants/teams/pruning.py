"""The pruning rules, bounds and searches, each with the features for which it is valid."""

from taktline_solvers.variants.teams.features import NUMBERED, WITH_RULES
from taktline_solvers.variants.teams.instance import Instance

PRUNING: dict[str, frozenset[str]] = {
    # A load that could take one more ready task is needless: take that task from its later
    # station, whose time, amounts and machine types can only fall. The search exempts a task that
    # is not allowed here, would break a limit here, or has a later station today.
    "maximal_loads": WITH_RULES,
    # Of two partial balances with the same members free, and so the same number of stations, one is
    # needless if the other has all its tasks assigned too, with no more moves: any completion of
    # the one, less those tasks, completes the other. A task is counted as moved once it is placed
    # early, or its station of today has passed or is closed, so leaving tasks out never adds
    # a move.
    "fewer_tasks": WITH_RULES,
    # An empty station can be dropped, unless that changes numbers that matter.
    "no_empty_station": WITH_RULES - NUMBERED,
    # A member with a count of 1 has one place in the order of the line. Rules only forbid more.
    "conflicts": WITH_RULES,
    # The line read from its end is the same problem, unless stations are numbered from its start.
    "backward": WITH_RULES - NUMBERED,
    # The search by tasks numbers the stations last, and takes identical members as exchangeable.
    "task_search": WITH_RULES - NUMBERED,
    # Every balance is one of the line on which each task takes its shortest time.
    "quickest_members": WITH_RULES,
    # The members' hours, at any rates, must pay for each task's cheapest member.
    "shared_work": WITH_RULES,
}

NATIVE = ("maximal_loads", "fewer_tasks", "no_empty_station", "conflicts")
"""Those that are switches of the native searches."""


def holds(name: str, instance: Instance) -> bool:
    """Whether a pruning rule, bound or search is valid for the instance."""
    return instance.features <= PRUNING[name]

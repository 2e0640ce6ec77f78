"""Pastor and Ferrer's Tables 1 to 3, figure for figure. Each string goes by task, A to H."""

from dataclasses import replace
from statistics import fmean

import pytest

from benchmarks import suites
from benchmarks.papers.pastor_ferrer import EXAMPLE, example_on
from benchmarks.papers.trial import Trial
from taktline_solvers.variants.additive.formulations.bounded_instance import (
    BoundedInstance,
    bounded_instance,
)
from taktline_solvers.variants.additive.formulations.method import Equations, Method
from taktline_solvers.variants.additive.plan import Plan


def printed(stages):
    return "".join(str(stage + 1) for stage in stages)


@pytest.mark.parametrize(
    ("stations", "latest"), [(6, "45556566"), (5, "34445455"), (4, "23334344"), (3, "12223233")]
)
def test_table_1(stations, latest):
    bounded = example_on(stations, 9)
    assert (printed(bounded.earliest), printed(bounded.latest)) == ("11112233", latest)


@pytest.mark.parametrize(
    ("cycle_time", "earliest", "latest"),
    [
        (5, "11213255", "14334455"),
        (6, "11212245", "14434455"),
        (7, "11112244", "24445455"),
        (8, "11112234", "24445455"),
        (9, "11112233", "34445455"),
        (10, "11112133", "35445555"),
    ],
)
def test_tables_2_and_3(cycle_time, earliest, latest):
    bounded = example_on(5, cycle_time)
    assert (printed(bounded.earliest), printed(bounded.latest)) == (earliest, latest)


def test_table_5_s_binary_variables_for_the_fewest_stations(shared):
    counts = []
    for case in suites.load("scholl-1"):
        instance = Trial(case.problem, with_bounds=False).instance
        bounded = bounded_instance(
            instance, Method(Equations.MILP_NEW, warm=False, loose=True), None, 0
        )
        counts.append(sum(map(len, bounded.domains)) + bounded.upper - bounded.lower)
    assert (min(counts), round(fmean(counts)), max(counts)) == (27, 3986, 21077)


def test_tasks_that_take_no_time_may_go_anywhere():
    bounded = BoundedInstance(
        instance=replace(EXAMPLE, times=(0,) * 8), stations=3, lower=1, upper=3
    )
    assert bounded.domains == [range(3)] * 8


def test_a_pinned_task_narrows_the_windows_before_and_after_it():
    bounded = BoundedInstance(
        instance=replace(EXAMPLE, allowed={3: (2,)}), stations=6, lower=3, upper=6
    )
    # D at station 3 holds A to the first three, and F from the third on.
    assert [list(bounded.domains[task]) for task in (0, 3, 5)] == [[0, 1, 2], [2], [2, 3, 4]]


def test_a_u_line_has_two_stages_at_every_station_but_the_last():
    bounded = BoundedInstance(
        instance=replace(EXAMPLE, u_shaped=True), stations=3, lower=3, upper=3
    )
    assert [bounded.station(stage) for stage in range(bounded.stages)] == [0, 1, 2, 1, 0]
    plan = Plan((0, 0, 1, 1, 2, 2, 1, 0), back=frozenset({6, 7}))
    assert bounded.plan_of(bounded.stages_of(plan)) == plan

"""Pastor and Ferrer's Tables 1 to 3, figure for figure. Each string goes by task, A to H."""

from dataclasses import replace
from statistics import fmean

import pytest

from benchmarks import suites
from benchmarks.papers.pastor_ferrer import EXAMPLE, example_frame
from benchmarks.papers.trial import Trial
from taktline_solvers.models.frame import Frame, frame_for
from taktline_solvers.models.method import Method, Model
from taktline_solvers.plan import Plan


def printed(stages):
    return "".join(str(stage + 1) for stage in stages)


@pytest.mark.parametrize(
    ("stations", "latest"), [(6, "45556566"), (5, "34445455"), (4, "23334344"), (3, "12223233")]
)
def test_table_1(stations, latest):
    frame = example_frame(stations, 9)
    assert (printed(frame.earliest), printed(frame.latest)) == ("11112233", latest)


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
    frame = example_frame(5, cycle_time)
    assert (printed(frame.earliest), printed(frame.latest)) == (earliest, latest)


def test_table_5_s_binary_variables_for_the_fewest_stations(shared):
    counts = []
    for case in suites.load("scholl-1"):
        instance = Trial(case.problem, with_bounds=False).instance
        frame = frame_for(instance, Method(Model.MILP_NEW, warm=False, loose=True), None, 0)
        counts.append(sum(map(len, frame.domains)) + frame.upper - frame.lower)
    assert (min(counts), round(fmean(counts)), max(counts)) == (27, 3986, 21077)


def test_tasks_that_take_no_time_may_go_anywhere():
    frame = Frame(instance=replace(EXAMPLE, times=(0,) * 8), stations=3, lower=1, upper=3)
    assert frame.domains == [range(3)] * 8


def test_a_pinned_task_narrows_the_windows_before_and_after_it():
    frame = Frame(instance=replace(EXAMPLE, allowed={3: (2,)}), stations=6, lower=3, upper=6)
    # D at station 3 holds A to the first three, and F from the third on.
    assert [list(frame.domains[task]) for task in (0, 3, 5)] == [[0, 1, 2], [2], [2, 3, 4]]


def test_a_u_line_has_two_stages_at_every_station_but_the_last():
    frame = Frame(instance=replace(EXAMPLE, u_shaped=True), stations=3, lower=3, upper=3)
    assert [frame.station(stage) for stage in range(frame.stages)] == [0, 1, 2, 1, 0]
    plan = Plan((0, 0, 1, 1, 2, 2, 1, 0), back=frozenset({6, 7}))
    assert frame.plan_of(frame.stages_of(plan)) == plan

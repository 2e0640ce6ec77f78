"""The sums over the transitive closure."""

import random

import pytest

from taktline_solvers import _native


@pytest.mark.parametrize(("size", "arcs"), [(1, 0), (70, 1), (150, 2), (150, 8)])
def test_sums_before_and_after_each_task(size, arcs):
    draw = random.Random(size + arcs)
    times = [draw.randint(0, 1000) for _ in range(size)]
    direct = [draw.sample(range(task), min(task, draw.randint(0, arcs))) for task in range(size)]
    before = []
    for tasks in direct:
        before.append(set(tasks).union(*(before[task] for task in tasks)))
    after = [[later for later in range(size) if task in before[later]] for task in range(size)]
    graph = _native.Graph(times, direct)
    assert graph.count_before == [len(tasks) for tasks in before]
    assert graph.count_after == [len(tasks) for tasks in after]
    assert graph.time_before == [sum(times[task] for task in tasks) for tasks in before]
    assert graph.time_after == [sum(times[task] for task in tasks) for tasks in after]

from itertools import pairwise

import pytest

from benchmarks.generate import random_line
from taktline import Line, Task
from taktline.reports.layering import lay_out


@pytest.mark.parametrize("size", [1, 30, 200])
def test_arcs_run_forward_and_tasks_keep_their_distance(size):
    line = random_line(size, 3).line
    points = lay_out(line, {}).tasks
    assert all(points[before][0] < points[t.id][0] for t in line for before in t.predecessors)
    for one, other in pairwise(sorted(points.values())):
        assert one[0] != other[0] or other[1] - one[1] > 0.999


def test_an_implied_arc_is_left_out():
    line = Line([Task("a", 1), Task("b", 1, ["a"]), Task("c", 1, ["a", "b"])])
    assert lay_out(line, {}).arcs == [[(0, 0), (1, 0)], [(1, 0), (2, 0)]]

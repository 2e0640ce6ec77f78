from taktline import Objective
from taktline_solvers.variants.additive.formulations.bounded_instance import BoundedInstance
from taktline_solvers.variants.additive.formulations.distances import distances
from taktline_solvers.variants.additive.instance import Instance


def of_chain(times, windows=True):
    before = ((), *((task,) for task in range(len(times) - 1)))
    chain = Instance(objective=Objective.STATIONS, times=times, predecessors=before, cycle_time=10)
    return distances(BoundedInstance(instance=chain, stations=3, lower=1, upper=3, windows=windows))


def test_an_indirect_distance_is_kept_where_it_breaks_the_triangle_inequality():
    # The example of Bukchin and Raviv's section 2.2.
    assert of_chain((4, 4, 4)) == [(0, 1, 0), (0, 2, 1), (1, 2, 0)]


def test_a_distance_that_two_others_imply_is_left_out():
    assert of_chain((6, 6, 4)) == [(0, 1, 1), (1, 2, 0)]


def test_tasks_that_take_no_time_are_no_negative_distance_apart():
    assert of_chain((0, 0)) == [(0, 1, 0)]


def test_the_basic_model_has_plain_precedences():
    assert of_chain((6, 6, 4), windows=False) == [(0, 1, 0), (1, 2, 0)]

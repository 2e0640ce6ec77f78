"""The programs against those that Pastor and Ferrer print for their example."""

from dataclasses import replace

import pytest

from benchmarks.papers.pastor_ferrer import EXAMPLE
from taktline import Objective
from taktline_solvers.variants.additive.formulations.bounded_instance import bounded_instance
from taktline_solvers.variants.additive.formulations.method import Equations, Method
from taktline_solvers.variants.additive.formulations.milp import IntegerProgram


def loose(instance, model):
    bounded = bounded_instance(instance, Method(model, warm=False, loose=True), None, 0)
    return IntegerProgram(bounded, model)


@pytest.mark.parametrize(
    ("model", "rows"), [(Equations.MILP_INITIAL, 23), (Equations.MILP_NEW, 47)]
)
def test_the_programs_of_the_annex(model, rows):
    # 8 assignments, 6 loads and 9 precedences; (12) adds 3 rows for each task.
    problem = loose(EXAMPLE, model).problem
    assert (problem.numVariables(), problem.numConstraints()) == (36 + 3, rows)
    assert sorted(problem.objective.values()) == [4, 5, 6]


def test_a_bound_on_the_weighted_sum_becomes_a_number_of_stations():
    program = loose(EXAMPLE, Equations.MILP_NEW)
    assert [program.bound(score) for score in (0, 1, 4, 5, 9, 10, 15)] == [3, 4, 4, 5, 5, 6, 6]


def test_the_new_model_for_the_cycle_time_has_a_row_for_each_step_of_tables_2_and_3():
    instance = replace(EXAMPLE, objective=Objective.CYCLE_TIME, cycle_time=0, stations=5)
    initial, new = (
        loose(instance, model).problem for model in (Equations.MILP_INITIAL, Equations.MILP_NEW)
    )
    # One variable for each cycle time from 5 to 10; (16), (17), 7 rows of (18) and 7 of (19).
    assert new.numVariables() - initial.numVariables() == 6
    assert new.numConstraints() - initial.numConstraints() == 2 + 7 + 7


def test_a_wide_range_has_variables_only_for_the_cycle_times_at_which_a_window_moves():
    times = tuple(time * 10_000 for time in EXAMPLE.times)
    instance = replace(
        EXAMPLE, objective=Objective.CYCLE_TIME, cycle_time=0, stations=5, times=times
    )
    initial, new = (
        loose(instance, model).problem for model in (Equations.MILP_INITIAL, Equations.MILP_NEW)
    )
    # Not 50,001: at most the shortest, and one for each of the 14 rows.
    assert 1 < new.numVariables() - initial.numVariables() <= 1 + 14
    assert new.numConstraints() - initial.numConstraints() == 2 + 14


def test_marval_s_program_has_a_variable_for_every_task_and_station():
    problem = loose(EXAMPLE, Equations.MILP_MARVAL).problem
    assert problem.numVariables() == 8 * 6 + 1

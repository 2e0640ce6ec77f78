"""The general solvers as strategies."""

import importlib
from dataclasses import dataclass
from functools import partial

from taktline_solvers.backends.formulation import Formulation, Program, Reporter, Verdict
from taktline_solvers.backends.process import solve_in_child
from taktline_solvers.portfolio.strategy import Slices, Strategy
from taktline_solvers.variants.additive.context import Context
from taktline_solvers.variants.additive.features import ONE_OPERATOR, STAFFED
from taktline_solvers.variants.additive.formulations.bounded_instance import (
    BoundedInstance,
    bounded_instance,
)
from taktline_solvers.variants.additive.formulations.method import Equations, Method
from taktline_solvers.variants.additive.formulations.move_limit import descend, is_decided_by_moves
from taktline_solvers.variants.additive.instance import Instance
from taktline_solvers.variants.additive.plan import Plan

# What a child holds before it has a program, and then for each choice of a stage for a task.
_CP_BYTES = (110 << 20, 4_000)
_MILP_BYTES = (60 << 20, 4_000)


@dataclass(frozen=True)
class AssignmentFormulation(Formulation[Plan]):
    """Variables that assign each task to a stage."""

    instance: Instance
    method: Method

    @property
    def uses_incumbent(self) -> bool:
        return not self.method.loose

    def load(self) -> None:
        # The fewer moves the incumbent has, the smaller the program.
        if self.instance.current and self.method.equations.is_cp:
            importlib.import_module("taktline_solvers.backends.cpsat")

    def program(self, best: Plan | None, bound: int) -> Program | None:
        bounded = bounded_instance(self.instance, self.method, best, bound)
        if not all(bounded.domains):
            return None
        base, each = _CP_BYTES if self.method.equations.is_cp else _MILP_BYTES
        choices = sum(map(len, bounded.domains)) * max(1, len(self.instance.equipment))
        solve = partial(self._solve, bounded)
        if best and self.method.equations is Equations.CP and is_decided_by_moves(bounded):
            solve = partial(descend, self.instance, best, self._solve)
        return Program(solve, bounded.upper, base + each * choices, bounded.unit)

    def value(self, solution: Plan) -> int:
        return self.instance.value(solution)

    def is_feasible(self, solution: Plan) -> bool:
        instance = self.instance
        stations = solution.tasks_by_station()
        for each in instance.resources:
            most = each.limit * (instance.parallel if each.per_operator else 1)
            if any(sum(each.amounts[task] for task in tasks) > most for tasks in stations):
                return False
        if instance.parallel:
            staffing = instance.staffing(solution)
            return sum(staffing) <= instance.most_operators and all(
                count <= instance.allowed_operators(tasks)
                for count, tasks in zip(staffing, stations, strict=True)
            )
        times = (
            map(instance.station_time, stations) if instance.variances else instance.loads(solution)
        )
        return not instance.cycle_time or max(times) <= instance.cycle_time

    def _solve(self, bounded: BoundedInstance, reporter: Reporter) -> Verdict:
        """Only the child loads a general solver, and only the one that it needs."""
        equations = self.method.equations
        if equations.is_cp:
            from taktline_solvers.backends import cpsat
            from taktline_solvers.variants.additive.formulations.cp import ConstraintProgram

            program = ConstraintProgram(bounded, equations)
            return cpsat.solve(program.model, program.solution, reporter, program.parameters)
        from taktline_solvers.backends import highs
        from taktline_solvers.variants.additive.formulations.milp import IntegerProgram

        # Most of the false optima and infeasibilities reported against HiGHS come from its
        # presolve, so the formulation that ends jobs in the default race does without.
        return highs.solve(
            IntegerProgram(bounded, equations),
            reporter,
            warm=bounded.start is not None,
            presolve=equations is not Equations.MILP,
        )


def run(context: Context, method: Method) -> Slices:
    """Solve the context's instance in a child process."""
    return solve_in_child(context, AssignmentFormulation(context.instance, method))


STRATEGIES = (
    Strategy(
        "cpsat",
        "A constraint model on CP-SAT, hinted with the best balance so far",
        partial(run, method=Method(Equations.CP)),
        STAFFED,
        exact=True,
    ),
    Strategy(
        "milp",
        "An integer program on HiGHS, started from the best balance so far",
        partial(run, method=Method(Equations.MILP)),
        ONE_OPERATOR,
        exact=True,
    ),
)

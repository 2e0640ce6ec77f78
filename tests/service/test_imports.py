import subprocess
import sys

ADMIT = """
import sys
import taktline_service.front_end
from taktline import Line, Options, Problem, Task
from taktline_solvers.admission import admit

line = Line([Task("a", 2), Task("b", 2, ["a"])])
assert admit(Problem(line, cycle_time=3), Options(strategies=["cpsat", "milp"])).balance
assert not {"ortools", "pulp", "highspy"} & sys.modules.keys()
"""


def test_the_front_end_admits_a_job_without_loading_a_general_solver():
    subprocess.run([sys.executable, "-c", ADMIT], check=True)

"""Real child processes."""

import os
import signal
import subprocess
import sys
import time
from contextlib import closing, suppress
from dataclasses import replace

import psutil
import pytest

from benchmarks.generate import random_line
from benchmarks.papers.trial import Trial
from taktline_solvers.backends.messages import Decoder, Kind, encode
from taktline_solvers.backends.process import Child
from taktline_solvers.portfolio.strategy import DropOutError
from taktline_solvers.registry import STRATEGIES
from taktline_solvers.variants.additive.first_balance import first_plan
from taktline_solvers.variants.additive.formulations.method import Equations, Method
from taktline_solvers.variants.additive.formulations.strategies import run
from tests.random_problems import KINDS, random_problem

HARD = random_line(80, 2).replace(cycle_time=None, stations=20)
PARENT = """
import sys, time
from benchmarks.generate import random_line
from benchmarks.papers.trial import Trial
from taktline_solvers.registry import STRATEGIES

trial = Trial(random_line(80, 2).replace(cycle_time=None, stations=20), with_bounds=False)
slices = STRATEGIES["milp"].run(trial.run("priority:maxf-f").context)
while not trial.bound:
    next(slices)
assert not {"ortools", "pulp", "highspy", "numpy"} & sys.modules.keys()
print("solving", flush=True)
if sys.argv[1] == "running":
    sum(slices)
time.sleep(60)
"""


def wait_for(condition, slices=None):
    end = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < end
        next(slices) if slices else time.sleep(0.005)


def is_dead(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@pytest.fixture
def children():
    """The processes started since the test began."""
    earlier = set(psutil.Process().children())
    return lambda: [child for child in psutil.Process().children() if child not in earlier]


@pytest.mark.parametrize("name", ["cpsat", "milp"])
def test_a_child_reports_while_it_runs_and_runs_only_in_its_slices(name, children):
    trial = Trial(HARD, with_bounds=False)
    trial.offer(first_plan(trial.instance))
    with closing(STRATEGIES[name].run(trial.context)) as slices:
        wait_for(lambda: trial.bound, slices)
        (child,) = children()
        wait_for(lambda: child.status() == psutil.STATUS_STOPPED)
        assert not trial.proven
    wait_for(lambda: not child.is_running())


@pytest.mark.parametrize("name", ["cpsat", "milp"])
def test_a_child_takes_up_another_strategy_s_balance(name, monkeypatch):
    sent = []
    send = Child.send
    monkeypatch.setattr(Child, "send", lambda *given: sent.append(given[2]) or send(*given))
    problem = random_line(20, 3)
    best, trial = Trial(problem).run("bbr"), Trial(problem, with_bounds=False)
    slices = STRATEGIES[name].run(trial.context)
    next(slices)
    trial.offer(best.best)
    offers = []
    trial.offer = offers.append
    sum(slices)
    assert [incumbent for incumbent, _ in sent[1:]] == [None, best.best]
    assert offers == []
    assert trial.bound == best.value


def test_a_child_that_is_killed_drops_out(children):
    slices = STRATEGIES["milp"].run(Trial(HARD).context)
    next(slices)
    children()[0].kill()
    with pytest.raises(DropOutError, match="its process died"):
        sum(slices)


def test_a_child_that_outgrows_its_memory_drops_out():
    # The estimate misses the rows that SALBP-2-n has, each for up to 2,000 cycle times.
    line = random_line(150, 2).replace(cycle_time=None, stations=30)
    context = replace(Trial(line).context, memory=100 << 20)
    with pytest.raises(DropOutError, match="outgrew its 100 MiB"):
        sum(run(context, Method(Equations.MILP_NEW, warm=False, loose=True)))


def test_a_child_that_cannot_start_drops_out(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "gone"))
    with pytest.raises(DropOutError, match="could not be started"):
        next(STRATEGIES["cpsat"].run(Trial(HARD).context))


def test_what_an_interpreter_prints_as_it_starts_is_not_taken_for_a_message(monkeypatch, tmp_path):
    (tmp_path / "sitecustomize.py").write_text("print('hello\\n\\nthere', end='', flush=True)")
    monkeypatch.syspath_prepend(tmp_path)
    assert Trial(random_line(8, 1), with_bounds=False).run("milp").proven


@pytest.mark.parametrize(
    ("state", "ending"),
    [("stopped", signal.SIGKILL), ("running", signal.SIGKILL), ("running", signal.SIGINT)],
)
def test_a_child_does_not_outlive_its_parent(state, ending, request):
    with subprocess.Popen(
        [sys.executable, "-c", PARENT, state],
        cwd=request.config.rootpath,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as parent:
        try:
            assert parent.stdout.readline() == b"solving\n"
            (child,) = psutil.Process(parent.pid).children()
            os.killpg(parent.pid, ending)
            wait_for(lambda: is_dead(child))
        finally:
            parent.kill()


@pytest.mark.parametrize("kind", KINDS)
def test_instances_and_plans_arrive_unchanged(kind):
    instance = Trial(random_problem(kind, 3), with_bounds=False).instance
    sent = (instance, first_plan(instance))
    data, decoder = encode(Kind.JOB, sent) * 2, Decoder()
    received = [message for byte in data for message in decoder.feed(bytes([byte]))]
    assert repr(received) == repr([(Kind.JOB, sent)] * 2)

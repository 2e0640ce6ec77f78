import json
from dataclasses import replace

import pytest

from benchmarks import generate, suites
from benchmarks.results import judged
from benchmarks.run import main
from benchmarks.traffic import endless_problem
from taktline import Balance, Options, Outcome, Problem, Task
from taktline_solvers import solve

PROBLEM = Problem([Task("a", 6), Task("b", 6), Task("c", 6)], cycle_time=10)
ALB = "<number of tasks>\n2\n<cycle time>\n5\n<task times>\n1 3\n2 3\n<precedence relations>\n<end>"


@pytest.mark.parametrize(
    ("published", "changes", "fault"),
    [
        ((2, 2), {}, "the bound 3 exceeds the published 2"),
        ((4, 4), {}, "a checked balance of 3 beats the published bound 4"),
        ((3, 3), {"objective": 4}, "a balance of 3 is reported as 4"),
        ((3, 3), {"balance": Balance([["a"], ["b"], []])}, "task c has no station"),
        ((3, 3), {"outcome": Outcome.INFEASIBLE}, "infeasible, but 3 is published"),
    ],
)
def test_a_wrong_result_is_a_fault(published, changes, fault):
    case = suites.Case("case", PROBLEM, *published)
    assert judged("us", case, [replace(solve(PROBLEM), **changes)], 0).faults == [fault]


def test_a_contradiction_fails_the_command(monkeypatch, capsys):
    monkeypatch.setattr(suites, "load", lambda name: [suites.Case("case", PROBLEM, 2, 2)])
    assert main(["any"]) == 1
    assert "FAULT case" in capsys.readouterr().err


@pytest.mark.parametrize("flags", [[], ["--embedded"]])
def test_a_folder_is_a_suite(tmp_path, capsys, flags):
    (tmp_path / "line.alb").write_text(ALB)
    assert main([str(tmp_path), "--out", str(tmp_path / "out"), *flags]) == 0
    assert "1 of 1 proven" in capsys.readouterr().out
    assert json.loads((tmp_path / "out").read_text())["objective"] == 2


def test_an_unknown_suite_is_named(capsys):
    assert main(["otto-7"]) == 2
    assert "otto-7 is neither" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("suite", "size"),
    [("scholl-1", 269), ("scholl-2", 302), ("scholl-u", 269), ("otto-50", 105), ("otto-100", 105)],
)
def test_no_result_contradicts_a_published_bound(shared, capsys, suite, size):
    assert len(suites.load(suite)) == size
    assert main([suite, "--sample", "30", "--deadline", "0.15"]) == 0


def test_derived_lines_are_seeded_and_solvable():
    line = generate.random_line(40, 1)
    for derive in (generate.with_equipment, generate.with_rules):
        assert derive(line, 1) == derive(line, 1) != derive(line, 2)
        assert solve(derive(line, 1), Options(gap=1, deadline=60)).balance


def test_rivals_can_be_spared_the_proven_lines(monkeypatch, capsys):
    cases = [suites.Case("easy", PROBLEM), suites.Case("hard", endless_problem())]
    monkeypatch.setattr(suites, "load", lambda name: cases)
    assert main(["any", "--deadline", "0.1", "--beside", "priority", "--if-open"]) == 0
    assert "priority: 0 of 1 proven" in capsys.readouterr().out

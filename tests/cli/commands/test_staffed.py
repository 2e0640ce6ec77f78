"""Staffed stations, from the flags to the terminal and back through `evaluate`."""

import pytest

from taktline import Balance, NearestBalance, Problem, Update, evaluate
from taktline_cli.output.results import show_result
from tests.cli.running import EXAMPLES, records
from tests.staffed_lines import CAB, CASES, result_of

BULLETIN = """task,time,predecessors,machine,deviation,floor space,station,operators
a,20,,overlock,3,2,1,3
b,4,a,press,4,1.5,1,
c,6,b,press,,1,2,1
"""


def words(output):
    return [" ".join(line.split()) for line in output.splitlines()]


def test_a_planners_own_parallel_stations(run, tmp_path):
    (tmp_path / "line.csv").write_text(BULLETIN)
    flags = ["--cycle-time", "10", "--parallel", "3", "--max-machines", "2"]
    done = run("evaluate line.csv", flags, ["--limit", "floor space=3.5"])
    assert done.returncode == 0, done.stderr
    assert words(done.stdout)[:2] == [
        "station load idle operators overrun floor space machines tasks",
        "1 24 6 3 11.5% 3.5 overlock, press a, b",
    ]
    assert "Machines needed: 3 overlock, 4 press" in done.stdout
    assert "operators 4, cycle time 10, efficiency 75.0%" in done.stdout
    done = run("evaluate line.csv --confidence 95% --json", flags)
    assert done.returncode == 3
    assert [each["kind"] for each in records(done.stdout)[0]["violations"]] == ["confidence"]


def test_a_two_sided_result_is_checked_and_serves_as_a_start(run):
    line = [str(EXAMPLES / "van-cab.csv"), "--cycle-time", "130"]
    solved = run("solve", line, "--layout two-sided --out cab.xlsx --out cab.json")
    assert "has the fewest operators: 6" in solved.stdout
    assert "station operator load waiting tasks and their starts" in words(solved.stdout)
    assert run("evaluate", line, "cab.xlsx --layout two-sided").returncode == 0
    first = records(run("solve", line, "--layout two-sided --start cab.xlsx --json").stdout)[0]
    assert (first["objective"], first["second_objective"]) == (4, 6)
    straight = run("evaluate", line, "cab.json")
    assert straight.returncode == 3
    assert "pass --layout two-sided or --crew K" in straight.stderr


@pytest.mark.parametrize(
    ("example", "flags", "columns"),
    [
        ("kettle", "--cycle-time 30 --parallel 3 --layout u", "operators, side"),
        ("pump-team", "--team all", "staffed by"),
        ("van-cab", "--cycle-time 150 --layout two-sided", "operator, start"),
        ("van-cab", "--cycle-time 150 --crew 2", "operator, start"),
        ("gearbox", "--cycle-time 80 --equipment manual=40 --equipment robot=55", "equipment"),
    ],
)
def test_the_columns_of_a_tables_own_balance_count_as_used(run, example, flags, columns):
    assert run("solve", EXAMPLES / f"{example}.csv", flags, "--out a.csv").returncode == 0
    done = run("evaluate a.csv", flags)
    used, _, unused = done.stderr.splitlines()[0].partition("not used: ")
    assert (done.returncode, f", {columns}" in used) == (0, True), done.stderr
    assert not any(f'"{column}"' in unused for column in columns.split(", "))


def test_a_staffing_column_that_is_not_read_is_listed_as_not_used(run, tmp_path):
    (tmp_path / "line.csv").write_text(BULLETIN)
    (tmp_path / "other.csv").write_text(BULLETIN)
    for command in ("evaluate line.csv", "evaluate line.csv other.csv --parallel 3"):
        assert 'not used: "floor space", "operators"' in run(command, "--cycle-time 30").stderr


def test_a_small_margin_is_shown_to_three_digits(run, tmp_path):
    (tmp_path / "line.csv").write_text("task,SAM,deviation,station\na,0.38,0.05,1\n")
    done = run("evaluate line.csv --cycle-time 0.6 --confidence 95%")
    assert words(done.stdout)[1] == "1 0.38 0.22 0.0822 <0.1% a"


def test_the_variable_of_jobs_list_is_not_taken_for_a_limit(run, monkeypatch):
    monkeypatch.setenv("TAKTLINE_LIMIT", "10")
    assert run("analyze", EXAMPLES / "kettle.csv").returncode == 0


def test_a_schedule_is_shown_without_its_problem(capsys):
    show_result(result_of(*CASES["crew"]), None)
    assert "1 2 c at 0, b at 4.5" in words(capsys.readouterr().out)


def test_the_nearest_balance_is_shown_as_not_valid(capsys):
    problem, balance = Problem(CAB, cycle_time=8), Balance([list("abcd")])
    update = Update(nearest=NearestBalance(balance, evaluate(problem, balance).violations))
    for known in (problem, None):
        show_result(update, problem.objective, known)
        lines = words(capsys.readouterr().out)
        assert lines[1] == "The nearest balance found, which is not valid:"
        assert "- station 1 has a load of 14.5, above the cycle time of 8" in lines
        assert lines[-1].startswith("No balance found")

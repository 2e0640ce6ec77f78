"""The commands that do not search: analyze, evaluate and strategies."""

from pathlib import Path

import pytest

from taktline_solvers.registry import STRATEGIES
from tests.cli.running import records
from tests.task_tables import CSV


@pytest.fixture(autouse=True)
def line(run):
    Path("line.csv").write_text(CSV)


def test_the_unlimited_case(run):
    (analysis,) = records(run("analyze line.csv --json").stdout)
    assert (analysis["critical_path"], analysis["critical_path_time"]) == (list("ACDE"), 11.25)
    # B runs beside C, which takes half a unit longer.
    assert [task["slack"] for task in analysis["tasks"]] == [0, 0.5, 0, 0, 0]
    assert "Critical path: 11.25, through A -> C -> D -> E" in run("analyze line.csv").stdout


def test_bounds_and_windows(run):
    output = run("analyze line.csv --cycle-time 8.5").stdout
    assert "Lower bound on stations: 2 (" in output
    assert "slack  stations  task" in output
    assert run("analyze line.csv --cycle-time 1").returncode == 3


def test_a_balance_is_measured(run):
    Path("mine.csv").write_text("task,station\nA,1\nB,2\nC,2\nD,3\nE,3\n")
    done = run("evaluate line.csv mine.csv --json")
    (result,) = records(done.stdout)
    assert (done.returncode, result["valid"], result["cycle_time"]) == (0, True, 7.5)
    assert [station["load"] for station in result["stations"]] == [5, 7.5, 2.25]


def test_violations_are_listed(run):
    Path("mine.csv").write_text("task,station\nA,2\nB,1\nC,2\nD,3\n")
    done = run("evaluate line.csv mine.csv --cycle-time 8")
    assert done.returncode == 3
    assert "      2     9    -1  A, C" in done.stdout
    for words in ("3 violations", "task E has no station", "before its predecessor A", "load of 9"):
        assert words in done.stdout


@pytest.mark.parametrize("layout", ["straight", "u"])
def test_the_station_column_is_the_default_balance(run, layout):
    assert "no column `station`" in run("evaluate line.csv").stderr
    run("solve line.csv --cycle-time 7.5 --out out.xlsx --layout", layout)
    done = run("evaluate out.xlsx --cycle-time 7.5 --layout", layout)
    assert (done.returncode, done.stdout.splitlines()[-1][:6]) == (0, "Valid:")


def test_a_saved_stream_is_a_balance(run):
    Path("stream.jsonl").write_text(run("solve line.csv --stations 3 --json").stdout * 2)
    assert records(run("evaluate line.csv stream.jsonl --json").stdout)[0]["cycle_time"] == 5.75


def test_strategies_are_listed_by_family(run):
    names = [record["name"] for record in records(run("strategies --json").stdout)]
    assert sorted(names) == sorted(STRATEGIES)
    assert names[0] == "priority"
    assert [line.split()[0] for line in run("strategies").stdout.splitlines()[1:]] == names


@pytest.mark.parametrize(
    "table",
    [
        'station,tasks,load\n1,"A, B",8.5\n2,C D E,6.25\n===,===\nTotal,,14.75\n',
        "task,station\nA,1\nB,1\nC,2\nD,2\nE,2\nTotal,2\n",
    ],
)
def test_a_balance_may_end_in_a_total(run, table):
    Path("mine.csv").write_text(table)
    (result,) = records(run("evaluate line.csv mine.csv --json").stdout)
    assert [station["tasks"] for station in result["stations"]] == [list("AB"), list("CDE")]


def test_one_unknown_task_does_not_hide_the_rest_of_its_station(run):
    Path("mine.csv").write_text('station,tasks\n1,"A, B, Q"\n2,C D E\n')
    output = run("evaluate line.csv mine.csv").stdout
    assert "1 violation.\n- station 1 has Q, which is not a task" in output


def test_a_u_lines_balance_names_the_flag_that_it_needs(run):
    Path("mine.csv").write_text("tasks,station,side\nA B C D,1,front\nE,1,back\n")
    assert "pass --layout u" in run("evaluate line.csv mine.csv").stderr


@pytest.mark.parametrize("name", ["out.json", "out.html", "out.svg"])
def test_a_result_is_not_taken_for_a_line(run, name):
    run("solve line.csv --stations 2 --out", name)
    done = run("evaluate", name)
    assert (done.returncode, "this is a result" in done.stderr) == (2, True)


def test_an_empty_balance_is_called_empty(run):
    Path("mine.json").touch()
    assert "mine.json: the file is empty" in run("evaluate line.csv mine.json").stderr

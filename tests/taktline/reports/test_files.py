import csv
import io
import json
import os
import zipfile
from xml.etree import ElementTree

import openpyxl
import pandas as pd
import pytest

import taktline
from taktline import Balance, InputError, Line, Options, Outcome, Problem, Report, Rules, Task
from taktline.reports.report import FORMATS
from taktline_solvers import solve
from tests.random_problems import random_problem
from tests.task_tables import HEADER, ROWS

AWKWARD = [
    *("=1+1", "+A", "-x", "@SUM(A1)", "'=quoted", "<script>alert(1)</script>", "[red]a[/red]"),
    *("007", "7", "1e3", "a, b", 'say "hi"', "Total", "0", "螺丝", "</title>&amp;", "_x0041_"),
]


def written(tmp_path, problem, suffix, **more):
    result = solve(problem, Options(deadline=5))
    Report(problem, result, **more).write(path := tmp_path / f"out{suffix}")
    return result, path


@pytest.fixture
def kettle():
    return taktline.from_rows([HEADER, *ROWS], name="Kettle").replace(cycle_time=9)


@pytest.fixture
def awkward():
    tasks = [Task(task, 1, AWKWARD[:n][-1:], task) for n, task in enumerate(AWKWARD)]
    return Problem(Line(tasks, AWKWARD[5]), cycle_time=4)


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize(
    "kind", ["stations", "cycle_time+u", "cost", "capacity", "moves+u+mix", "stations+models"]
)
def test_every_format_reads_back_as_the_balance(tmp_path, kind, suffix):
    problems = (random_problem(kind, seed) for seed in range(1, 99))
    problem = next(each for each in problems if solve(each).balance)
    result, path = written(tmp_path, problem, suffix, unit="min")
    assert taktline.read_balance(path, problem) == result.balance


@pytest.mark.parametrize("suffix", FORMATS)
def test_awkward_ids_read_back(tmp_path, awkward, suffix):
    result, path = written(tmp_path, awkward, suffix)
    assert taktline.read_balance(path, awkward) == result.balance


@pytest.mark.parametrize("suffix", FORMATS)
def test_empty_stations_read_back(tmp_path, suffix):
    problem = Problem([Task("a", 0)], cycle_time=1, rules=Rules(allowed_stations={"a": [2]}))
    _, path = written(tmp_path, problem, suffix)
    assert taktline.read_balance(path, problem) == Balance([[], ["a"]])


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_table_also_reads_back_as_the_line(tmp_path, kettle, suffix):
    rules = Rules([["A", "B"]], [["A", "E"]], {"E": [2, 3, 5]})
    problem = kettle.replace(rules=rules, current={"A": 2})
    result, path = written(tmp_path, problem, suffix, unit="min")
    again = taktline.read(path)
    assert (set(again.line), again.rules) == (set(problem.line), rules)
    stations = enumerate(result.balance.stations, 1)
    assert again.current == {task: number for number, each in stations for task in each.tasks}


def test_a_planners_own_balance(tmp_path, kettle):
    path = tmp_path / "today.csv"
    path.write_text("Arbeitsplatz;Vorgänge\nAP 1;A, B\nAP 2;c D\nAP 2;Z\n", "cp1252")
    assert taktline.read_balance(path, kettle) == Balance([["A", "B"], ["C", "D", "Z"]])


def test_names_stay_text_in_spreadsheets(tmp_path, awkward):
    _, path = written(tmp_path, awkward, ".xlsx")
    cells = [cell for sheet in openpyxl.load_workbook(path) for row in sheet for cell in row]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
    assert {"=1+1", "007", "1e3", AWKWARD[5]} <= {cell.value for cell in cells}
    _, path = written(tmp_path, awkward, ".csv")
    rows = list(csv.reader(io.StringIO(path.read_text("utf-8-sig"))))
    assert len(rows) == len(AWKWARD) + 1
    assert not any(cell.startswith(tuple("=+-@")) for row in rows for cell in row)


def test_names_stay_text_in_the_picture(tmp_path, awkward):
    tasks = [*awkward.line.tasks, Task("bell\a\0", 1, name="\ud800")]
    _, path = written(tmp_path, awkward.replace(line=tasks), ".svg")
    elements = list(ElementTree.parse(path).iter())
    assert {each.tag.split("}")[1] for each in elements} <= {
        "svg",
        "g",
        "rect",
        "line",
        "text",
        "tspan",
        "title",
    }
    assert any((each.text or "").startswith(AWKWARD[5]) for each in elements)


def test_the_workbook(tmp_path, kettle):
    result, path = written(tmp_path, kettle, ".xlsx", unit="s")
    book = openpyxl.load_workbook(path)
    assert book.sheetnames == ["Summary", "Stations", "Tasks"]
    assert book["Summary"]["A4"].value == "Proven best: 2 stations"
    assert [cell.value for cell in book["Stations"]["B"]] == ["load (s)", *result.evaluation.loads]
    assert b"Stations!$B$2:$B$3" in zipfile.ZipFile(path).read("xl/charts/chart1.xml")


def test_without_a_balance_only_the_page_and_json_are_written(tmp_path, kettle):
    result, path = written(tmp_path, kettle.replace(cycle_time=1), ".json")
    assert json.loads(path.read_text())["outcome"] == Outcome.INFEASIBLE
    with pytest.raises(InputError, match="no balance here"):
        taktline.read_balance(path, kettle)
    Report(kettle, result).write(tmp_path / "a.html")
    assert "No balance exists" in (tmp_path / "a.html").read_text()
    with pytest.raises(InputError, match="there is no balance"):
        Report(kettle, result).write(tmp_path / "a.xlsx")


def test_a_failed_write_leaves_the_earlier_file(tmp_path, kettle, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "out.csv").write_text("earlier")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        written(tmp_path, kettle, ".csv")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_a_result_of_another_line_is_refused(kettle, awkward):
    with pytest.raises(InputError, match="not one of this problem"):
        Report(awkward, solve(kettle))


def test_rows_make_a_data_frame(kettle):
    result = solve(kettle)
    frame = pd.DataFrame(Report(kettle, result).rows())
    assert list(frame.columns) == ["station", "task", "name", "time", "predecessors"]
    assert tuple(frame.groupby("station")["time"].sum()) == result.evaluation.loads


def test_results_draw_themselves_in_a_notebook(awkward):
    result = solve(awkward)
    for shown, blocks in ((result, 5), (Report(awkward, result), len(AWKWARD))):
        markup = shown._repr_html_()
        assert markup.count("<rect") == blocks
        assert "Proven best" in markup
        assert "<script" not in markup
    assert "No balance exists" in solve(awkward.replace(cycle_time=0.5))._repr_html_()

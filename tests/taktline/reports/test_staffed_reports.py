import json
import random
import re
from dataclasses import replace

import pytest

import taktline
from taktline import (
    Balance,
    InputError,
    InputWarning,
    NearestBalance,
    Problem,
    Report,
    ScheduledTask,
    Station,
    Task,
    Update,
    evaluate,
)
from taktline.reports.report import FORMATS
from tests.staffed_lines import CAB, CASES, result_of, scheduled


def written(path, problem, result):
    Report(problem, result).write(path)
    return path


def table(folder, text):
    (folder / "own.csv").write_text(text.replace(" ", "\n"))
    return folder / "own.csv"


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize("name", CASES)
def test_every_format_reads_back(name, suffix, tmp_path):
    problem, balance = CASES[name]
    path = written(tmp_path / f"result{suffix}", problem, result_of(problem, balance))
    assert taktline.read_balance(path, problem) == balance


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("name", CASES)
def test_a_table_reads_back_as_its_line(name, suffix, tmp_path):
    problem, balance = CASES[name]
    again = taktline.read(
        written(tmp_path / f"result{suffix}", problem, result_of(problem, balance))
    )
    for task in problem.line:  # beside a team's times, `time` is that of the chosen member
        assert again.line[task.id] == replace(task, time=task.time or again.line[task.id].time)
    assert all(task in balance.stations[n - 1].tasks for task, n in again.current.items())


def test_json_has_the_keys_of_the_features_in_use(tmp_path):
    def record(problem, balance):
        path = written(tmp_path / "result.json", problem, result_of(problem, balance))
        return json.loads(path.read_text())

    plain = record(Problem([Task("a", 1, machine="press")], cycle_time=1), Balance([["a"]]))
    assert list(plain["stations"][0]) == ["tasks", "back_tasks", "equipment", "load", "model_loads"]
    parallel = record(*CASES["parallel"])
    assert {key: parallel[key] for key in parallel.keys() - plain.keys()} == {
        "operators": 4,
        "machines_needed": {"overlock": 3, "press": 4},
        "second_objective": 2,
        "second_proven": False,
    }
    first = parallel["stations"][0]
    assert (first["operators"], first["amounts"]) == (3, {"space": 3.5})
    assert (first["machines"], round(first["overrun_chance"], 3)) == (["overlock", "press"], 0.115)
    assert record(*CASES["team"])["stations"][0]["staffed_by"] == "A"
    last = record(*CASES["two-sided"])["stations"][0]["schedule"][-1]
    assert last == {"task": "b", "operator": 2, "start": 4.5}


def test_three_operators_have_a_third_of_the_height(tmp_path):
    problem, balance = CASES["parallel"]
    picture = written(tmp_path / "chart.svg", problem, result_of(problem, balance)).read_text()
    a, c = (float(re.search(f'<title>{t}: .*? height="(.*?)"', picture)[1]) + 1 for t in "ac")
    assert a / c == pytest.approx(20 / 3 / 6, abs=0.01)
    for words in ("3 operators", "24 / 3 \N{MIDDLE DOT} 80%", "efficiency 75.0%", "NVA 13.3%"):
        assert words in picture


def test_the_timeline_marks_the_waiting(tmp_path):
    problem, balance = CASES["two-sided"]
    page = written(tmp_path / "page.html", problem, result_of(problem, balance)).read_text()
    assert re.findall(r"<title>waits (.*?)<", page) == ["2.5 min"]


def test_the_nearest_balance_is_shown_but_is_not_the_result(tmp_path):
    problem, balance = Problem(CAB, cycle_time=8), Balance([list("abcd")])
    result = Update(nearest=NearestBalance(balance, evaluate(problem, balance).violations))
    for suffix in (".html", ".json"):
        path = written(tmp_path / f"result{suffix}", problem, result)
        assert "station 1 has a load of 14.5, above the cycle time of 8" in path.read_text()
        with pytest.raises(InputError, match="there is no balance here"):
            taktline.read_balance(path, problem)


@pytest.mark.parametrize("suffix", [".csv", ".html"])
def test_control_characters_stay_out(suffix, tmp_path):
    problem = Problem([Task("a", 1, name="\0=x\x1b[2J\x9b", category="\x07y")], cycle_time=1)
    result = result_of(problem, Balance([["a"]]))
    text = written(tmp_path / f"result{suffix}", problem, result).read_text()
    assert not re.search("[\0\x07\x1b\x9b]", text)
    assert ("'=x [2J" if suffix == ".csv" else "=x [2J") in text


def test_a_station_without_a_count_gets_the_operators_that_it_needs(tmp_path):
    path = table(tmp_path, "task,station a,1 b,1 c,2")
    with pytest.warns(InputWarning, match="the fewest it needs"):
        balance = taktline.read_balance(path, CASES["parallel"][0])
    assert [station.operators for station in balance.stations] == [3, 1]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("two-sided", "task,station,operator a,1,L c,1,right b,1,R"),
        ("two-sided", "task,station a,1 c,1 b,1"),
        ("two-sided", "task,station,Operator\uff08L/R\uff09,start a,1,L, c,1,R, b,1,R,"),
        ("two-sided", "task,station a,1L c,1R b,1R"),
        ("crew", "task,station,operator a,1,X c,1,Y b,1,Y"),
    ],
)
def test_tasks_without_starts_begin_as_early_as_they_can(name, text, tmp_path):
    with pytest.warns(InputWarning, match="no start times"):
        balance = taktline.read_balance(table(tmp_path, text), CASES[name][0])
    assert balance.stations == (scheduled(("a", 1, 0), ("c", 2, 0), ("b", 2, "4.5")),)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("parallel", "task,station,operators a,1,2 b,1,3", 'row 3.*both "2" and "3"'),
        ("parallel", "task,station,operators a,1,1.5", "row 2.*not a whole number"),
        ("team", "task,station a,1", "needs a column `staffed by`"),
        ("two-sided", "task,station,operator a,1,top", "row 2.*L or R"),
        ("crew", "task,station,operator,start a,1,1,0 b,1,1,", "row 3.*its start"),
    ],
)
def test_a_faulty_assignment_names_its_place(name, text, message, tmp_path):
    with pytest.raises(InputError, match=message):
        taktline.read_balance(table(tmp_path, text), CASES[name][0])


@pytest.mark.filterwarnings("ignore::taktline.InputWarning")
def test_named_stations_keep_their_numbers_and_their_names(tmp_path):
    problem = taktline.read(table(tmp_path, "task,time,station a,1,Wash b,2,Fill c,1,Fill"))
    problem = problem.replace(cycle_time=2, max_moves=1)
    balance = taktline.read_balance(table(tmp_path, "task,station b,fill a,Wash c,Wash"), problem)
    assert balance == Balance([["a", "c"], ["b"]])
    page = written(tmp_path / "page.html", problem, result_of(problem, balance)).read_text()
    assert "2 Fill &rarr; 1 Wash" in page


@pytest.mark.parametrize("name", CASES)
def test_an_invalid_balance_can_be_shown_in_every_format(name, tmp_path):
    """A planner's own balance, or the nearest one, may break anything."""
    problem, _ = CASES[name]
    draw, ids = random.Random(name), [task.id for task in problem.line]
    for suffix in [*FORMATS] * 2:
        cut = draw.randint(0, len(ids))
        balance = Balance(
            Station(
                tasks,
                operators=draw.randint(0, 4),
                staffed_by=draw.choice(("A", "nobody", None)),
                schedule=[
                    ScheduledTask(task, draw.randint(1, 3), draw.randint(0, 9))
                    for task in draw.sample([*ids, "x"], draw.randint(0, 3))
                ],
            )
            for tasks in (ids[cut:], [], ids[:cut])
        )
        evaluation = evaluate(problem, balance)
        assert not evaluation.valid
        path = written(
            tmp_path / f"own{suffix}", problem, Update(balance=balance, evaluation=evaluation)
        )
        assert path.stat().st_size


def test_an_overloaded_station_has_a_negative_idle_time(tmp_path):
    problem, balance = Problem([Task("a", "9.25")], cycle_time=5), Balance([["a"]])
    result = Update(balance=balance, evaluation=evaluate(problem, balance))
    assert ">-4.25" in written(tmp_path / "page.html", problem, result).read_text()

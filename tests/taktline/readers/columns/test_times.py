"""Which columns hold the times, and in which unit."""

from decimal import Decimal

import pytest

from taktline import InputError
from taktline.readers.files import read_file
from taktline.readers.reading import Hints
from tests.task_tables import joined, save_workbook

AB = ["task", "a", "b"]
CHAIN = ["predecessors", "", "a"]


def times(reading):
    return [task.time for task in reading.problem.line]


def deviations(reading):
    return [task.deviation for task in reading.problem.line]


def readings(titles):
    return [[title, 10 + 2 * number, 20 + 3 * number] for number, title in enumerate(titles)]


@pytest.mark.parametrize(
    ("title", "cells", "hints", "expected", "unit"),
    [
        *((title, [0.5, 2], {}, [0.5, 2], "min") for title in ("SAM", "S.M.V.", "Time (SMV)")),
        ("Standard minute value", [0.5, 2], {}, [0.5, 2], "min"),
        ("Line SMV", [0.5, 2], {"columns": {"time": "B"}}, [0.5, 2], "min"),
        ("SAM (sec)", [0.5, 2], {}, [0.5, 2], "s"),
        ("SAM", ["30 s", "2 s"], {}, [30, 2], "s"),
        ("SAM", [0.5, 2], {"unit": "s"}, [30, 120], "s"),
        ("SAM", [30, 45], {"unit": "s"}, [30, 45], "s"),
    ],
)
def test_sam_and_smv_are_minutes(load, title, cells, hints, expected, unit):
    reading = load(joined(AB, [title, *cells]), **hints)
    assert (times(reading), reading.unit) == (expected, unit)


@pytest.mark.parametrize(
    "form",
    ["Obs {}", "Reading #{}", "T{}", "Time {} (s)", "Cycle {}", "Trial{}", "Messung {}",
     "{}. Messung", "Lectura {}", "Relevé {}", "Medição {}", "Misura {}", "{}. Ölçüm",
     "第{}次", "{}回目", "{}회", "{}th reading", "Observed time {}"],
)  # fmt: skip
def test_readings_give_a_mean_and_a_deviation(load, form):
    reading = load(joined(AB, *readings(map(form.format, (1, 2, 3))), CHAIN))
    assert (times(reading), deviations(reading)) == ([12, 23], [2, 3])
    assert "mean of the readings" in reading.notices[0]


@pytest.mark.parametrize(
    "text",
    [
        "task;Readings (s);;;pred\n;1;2;3;\na;10;12;14;\nb;20;23;26;a\n",
        ";Observed times (s);;;\ntask;1;2;3;pred\na;10;12;14;\nb;20;23;26;a\n",
        "task;Readings (s);;;pred\na;10;12;14;\nb;20;23;26;a\n",
        "task;Readings (s);pred\na;10, 12, 14;\nb;20 23 26;a\n",
        "task;Obs 1 (s);Obs 2 (s);Obs 3 (s);Obs 4 (s);Obs.\na;10;12;14;;ok\nb;20;-;23;26;slow\n",
        "task;T1 (s);T2 (s);T3 (s);Min;Max;Average (s)\na;10;12;14;10;14;12\nb;20;23;26;20;26;23\n",
    ],
)
def test_other_layouts_of_readings(load, text):
    reading = load(text)
    assert (times(reading), deviations(reading), reading.unit) == ([12, 23], [2, 3], "s")


def test_readings_under_a_merged_header(tmp_path):
    rows = [["Element", "Cycles"], [None, 1, 2, 3], ["a", 10, 12, 14], ["b", 20, 23, 26]]
    path = save_workbook(tmp_path / "a.xlsx", {"S": rows}, merged=[(0, 1, 0, 0), (0, 0, 1, 3)])
    assert times(read_file(path, Hints())) == [12, 23]


def test_a_standard_time_scales_the_spread_of_its_readings(load):
    reading = load(joined(AB, *readings(["T1", "T2", "T3"]), ["Standard time", 18, 23], CHAIN))
    assert (times(reading), deviations(reading)) == ([18, 23], [3, 3])
    assert "scaled" in reading.notices[0]


@pytest.mark.parametrize(
    ("mean", "deviation"),
    [
        ("Average time", "Std dev"), ("Mean", "Std"), ("Avg. cycle time", "SD"), ("Time", "±"),
        ("Mittelwert", "Standardabweichung"), ("Tiempo promedio", "Desviación estándar"),
        ("Temps moyen", "Écart-type"), ("Tempo médio", "Desvio padrão"),
        ("Tempo medio", "Deviazione standard"), ("Ortalama süre", "Standart sapma"),
        ("平均时间", "标准差"), ("平均時間", "標準偏差"), ("평균 시간", "표준편차"),
    ],
)  # fmt: skip
def test_a_mean_and_its_deviation(load, mean, deviation):
    reading = load(joined(AB, [deviation, 1.5, ""], [mean, 12, 23], CHAIN))
    assert (times(reading), deviations(reading), reading.notices) == ([12, 23], [1.5, None], ())


@pytest.mark.parametrize(
    ("column", "expected"),
    [(["Variance", 2.25, 2], ["1.5", "1.414214"]), (["SD (s)", 6, 30], ["0.1", "0.5"])],
)
def test_a_deviation_is_in_the_lines_unit(load, column, expected):
    reading = load(joined(AB, ["Time (min)", 12, 23], column))
    assert deviations(reading) == list(map(Decimal, expected))


def test_a_standard_time_wins_over_an_average(load):
    reading = load(joined(AB, ["Average time", 1, 2], ["Standard time", 3, 4]))
    assert (times(reading), reading.how[-1]) == ([3, 4], 'not used: "Average time"')


def test_a_second_column_with_a_total_is_named(load):
    columns = [*AB, "Total"], ["Ist", 4, 5, 9], ["Zeit", 3, 4, 7], ["Qty", 8, 9, 17], CHAIN
    (note,) = load(joined(*columns)).notices
    assert note.endswith("also has a total; if it holds the times, pass --column time=Ist")
    assert not load(joined(*columns), columns={"time": "Zeit"}).notices


@pytest.mark.parametrize("form", ["{}", "{} (s)", "Model {}", "{} time", "time_{}"])
@pytest.mark.parametrize("names", [("Basic", "Deluxe"), ("A", "B"), ("Sam", "Tim")])
def test_a_name_finds_its_column(load, form, names):
    text = joined(AB, [form.format(names[0]), 1, 2], [form.format(names[1]), 3, ""], CHAIN)
    line = load(text, variants=names).problem.line
    assert [dict(task.times) for task in line] == [{names[0]: 1, names[1]: 3}, {names[0]: 2}]
    assert line.unit == ("s" if "(s)" in form else "")


def test_a_whole_team_is_every_column_of_times(load):
    text = joined(AB, ["Ann", 1, 2], ["Qty", 4, 2], ["Bo", 3, "x"], CHAIN)
    line = load(text, variants=("all",)).problem.line
    assert [dict(task.times) for task in line] == [{"Ann": 1, "Bo": 3}, {"Ann": 2}]


@pytest.mark.parametrize(
    ("titles", "names"),
    [(["Fold", "Fill"], ("Fold", "Fill")), (["Station 1", "Station 2"], ()), (["1", "2"], ())],
)
@pytest.mark.parametrize("blank", ["", "0", "-"])
def test_a_time_column_for_each_station(load, titles, names, blank):
    columns = [titles[0], 5, 9, blank, 14], [titles[1], blank, blank, 8, 8]
    problem = load(joined([*AB, "c", "Total"], ["Qty", 1, 2, 1], *columns)).problem
    assert [task.time for task in problem.line] == [5, 9, 8]
    assert (problem.current, problem.line.station_names) == ({"a": 1, "b": 1, "c": 2}, names)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "task,P,Q\na,1,\nb,2,\nc,,3\nd,4,5\n",
            "row 5, column C: .*a time column for each station",
        ),
        ("Station 1,Station 2\n4,5\n6,7\n", "a time column for each station"),
        ("task,time,task,time\na,1,c,3\nb,2,d,4\n", "2 lists of tasks side by side"),
        ("task,Pomiar 1,Pomiar 2\na,4,5\nb,6,7\n", "pass --column readings=B:C"),
        ("task,Obs,Time\na,1,5\na,2,7\n", "readings of a task side by side"),
        ("task,Obs 1,Obs 2\na,4,5\nb,6,slow\n", 'row 3, column C: "slow" is not a time'),
    ],
)
def test_layouts_that_are_refused_by_name(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)


def test_a_time_column_for_each_category(load):
    problem = load("task,VA time,NVA time\na,5,\nb,,2\nc,3,\n").problem
    found = [(task.time, task.category) for task in problem.line]
    assert (found, problem.current) == ([(5, "VA"), (2, "NVA"), (3, "VA")], {})


def test_second_after_first_is_a_reading(load):
    reading = load(joined(AB, *readings(["First", "Second", "Third"])))
    assert (times(reading), reading.unit) == ([12, 23], None)


def test_a_rated_time_wins_over_the_observed_one(load):
    assert times(load(joined(AB, ["Observed time", 1, 2], ["Basic time", 3, 4]))) == [3, 4]


def test_a_spoilt_time_under_a_station_is_refused(load):
    with pytest.raises(InputError, match="row 2, column B: the cell holds the error"):
        load("task,P,Q,R\na,#REF!,,\nb,2,,\nc,,3,\nd,,,4\n")

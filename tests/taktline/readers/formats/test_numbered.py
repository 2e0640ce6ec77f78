from decimal import Decimal

import pytest

import taktline
from taktline import InputError, InputWarning
from tests.task_tables import shape

IN2 = "3\n4\n0\n7\n1,2\n1,3\n"
ALB = (
    "<number of tasks>\n3\n\n<cycle time>\n9\n\n<order strength>\n0,667\n\n"
    "<task times>\n1 4\n2 0\n3 7\n\n<precedence relations>\n1,2\n1,3\n\n<end>"
)
LINE = {"1": (4, set()), "2": (0, {"1"}), "3": (7, {"1"})}


@pytest.mark.parametrize("name", ["line.IN2", "line.txt", "line.csv", "line.alb"])
@pytest.mark.parametrize("ending", [b"", b"-1,-1\n", b"-1,-1\ngel\xf6scht:\n3,1\n", b"\x1a"])
def test_in2_is_known_by_its_content_and_ends_at_the_mark(load, name, ending):
    assert shape(load(IN2.replace("\n", "\r\n").encode() + ending, name).problem) == LINE


@pytest.mark.parametrize("text", [ALB, ALB.upper(), ALB.replace("1 4", "1:4"), ALB + "\n3,1"])
def test_alb(load, text):
    reading = load(text, "line.txt")
    assert (shape(reading.problem), reading.problem.cycle_time) == (LINE, 9)
    assert not reading.notices


def test_alb_with_stations_rules_and_decimal_times(load):
    text = ALB.replace("<cycle time>\n9", "<number of stations>\n2").replace("3 7", "3 7,5")
    rules = "<linked tasks>\n1,2\n<incompatible tasks>\n2,3\n<end>"
    problem = load(text.replace("<end>", rules)).problem
    assert (problem.stations, problem.cycle_time) == (2, None)
    assert (problem.rules.together, problem.rules.apart) == ((("1", "2"),), (("2", "3"),))
    assert problem.line["3"].time == Decimal("7.5")


def test_an_unknown_section_is_reported(tmp_path):
    path = tmp_path / "line.alb"
    path.write_text(ALB.replace("<end>", "<setup times forward>\n1,2:3\n<end>"))
    with pytest.warns(InputWarning, match="line 19: the section <setup times forward>"):
        assert shape(taktline.read(path)) == LINE


def test_a_missing_end_is_reported(load):
    assert "cut short" in load(ALB.removesuffix("1,3\n\n<end>")).notices[0]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.in2", "4\n4\n0\n7\n1,2\n", 'line 5: expected the time of task 4 of 4, found "1,2"'),
        ("a.in2", "2\n4\n0\n7\n1,2\n", "line 4: expected two tasks"),
        ("a.in2", "900\n4\n", "announces 900 tasks"),
        ("a.in2", IN2 + "1,9\n", "line 7: there is no task 9"),
        ("a.in2", IN2 + "2,1\n", "cycle: 1 -> 2 -> 1"),
        ("a.in2", "three\n", "line 1: expected the number of tasks"),
        ("a.alb", ALB.replace("2 0", "1 0"), "line 12: task 1 has a second time"),
        ("a.alb", ALB.replace("2 0", "2 -1"), "line 12: expected the time of task 2"),
        ("a.alb", ALB.replace("2 0\n", ""), "announces 3 tasks, but times 2"),
        ("a.alb", ALB.replace("\n9\n", "\n9\n10\n"), "more than one value"),
        ("a.alb", "<number of tasks>\n3\n", "no section <task times>"),
    ],
)
def test_errors_name_the_file_and_the_line(load, name, text, message):
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        load(text, name)


def test_the_published_files(shared):
    # Arcus's file lists three more arcs in the comment after its end mark.
    arcus = taktline.read(shared / "benchmarks/scholl/ARC111.IN2").line
    assert (len(arcus), sum(task.time for task in arcus)) == (111, 150_399)
    assert "43" not in arcus["91"].predecessors
    otto = taktline.read(shared / "benchmarks/otto/n20/instance_n=20_1.alb")
    assert (len(otto.line), otto.cycle_time) == (20, 1000)


def test_variances_and_directions(tmp_path):
    path = tmp_path / "line.alb"
    path.write_text("<z_alpha>\n1.645\n<task times>\n1 4 2.25\n2 3 2\n<end>")
    problem = taktline.read(path)
    assert [str(task.deviation) for task in problem.line] == ["1.5", "1.414214"]
    assert str(problem.safety_factor) == "1.645"
    times = "<mated-station number>\n3\n<task times>\n1 4\n2 3\n<task directions>\n1 L\n"
    path.write_text(times + "2 E\n<end>")
    problem = taktline.read(path)
    assert [task.side for task in problem.line] == ["left", "either"]
    assert (problem.layout, problem.stations) == ("two-sided", 3)
    path.write_text(times + "2 X\n<end>")
    with pytest.raises(InputError, match="line 8: expected a task and L, R or E"):
        taktline.read(path)

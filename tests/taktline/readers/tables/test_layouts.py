"""Tables without a header or ids, turned tables, forms, and text pasted from a page."""

import io

import pytest

from taktline import InputError
from taktline.readers.files import read_file
from taktline.readers.formats.decoding import STDIN
from taktline.readers.reading import Hints
from tests.task_tables import CSV, LINE, PREDECESSORS, TASKS, TIMES, joined, save_workbook, shape

LETTERS = {"task": "A", "time": "B", "predecessors": "C"}
NAMED = {"1": "Fold carton", "2": "Fit 2 trays", "3": "Tape"}


@pytest.mark.parametrize(
    "text",
    [
        "| task | time | pred |\n|---|---:|:-:|\n| A | 5 | |\n| **B** | 3.5 | A |\n"
        "| C | 4 | `A` |\n| D | 0 | B<br>C |\n| E | 2.25 | D |\n| **Total** | **14.75** | |\n",
        "# Kettle, week 3\n\ntask | time | pred\n- | - | -\nA | 5 |\nB | 3,5 | A\nC | 4 | A\n"
        "D | 0 | B, C\nE | 2,25 | D\n",
        "+------+------+------+\n| task | time | pred |\n+======+======+======+\n| A | 5 | - |\n"
        "| B | 3.5 | A |\n+---+\n| C | 4 | A |\n| D | 0 | B,C |\n| E | 2.25 | D |\n+---+\n",
        "┌──┬──┐\n│task│time│pred│\n├────┼──┤\n│A│5││\n│B│3.5│A│\n│C│4│A│\n│D│0│B C│\n│E│2.25│D│\n",
        "Task Time Predecessors\nA 5\nB 3,5 A\nC 4 A\nD 0 B, C\nE 2,25 D\nTotal 14,75\n",
        "Table 2: task times\nTask Task time (s) Immediate predecessors\nA 5 -\nB 3.5 A\nC 4 A\n"
        "D 0 B C\nE 2.25 D\n",
        "Task Predecessors Time\nA 5\nB A 3.5\nC A 4\nD B and C 0\nE D 2.25\n",
        "Tarea Tiempo (s) Tareas precedentes\nA 5 s\nB 3.5 s A\nC 4 s A\nD 0 s B,C\nE 2.25 s D\n",
        "Task  Must follow  Standard time\n"
        "----  -----------  -------------\n"
        "A                              5\n"
        "B     A                      3.5\n"
        "C     A                        4\n"
        "D     B, C                     0\n"
        "E     D                     2.25\n",
        "工序  紧前工序  时间\nA               5\nB     A         3.5\nC     A         4\n"
        "D     B C       0\nE     D         2.25\n",
        joined(*zip(TASKS, TIMES, PREDECESSORS, strict=True)),
        "Kettle\n\n" + joined(*zip(TASKS, PREDECESSORS, TIMES, strict=True), ["Total", "", 14.75]),
        "Task A B C D E\nTime 5 3.5 4 0 2.25\nPredecessors - A A B,C D\n",
    ],
)  # fmt: skip
def test_pasted_and_turned_tables(load, text):
    assert shape(load(text, "pasted.txt").problem) == LINE


@pytest.mark.parametrize("gap", [" ", "   "])
def test_names_with_spaces_between_spaces(load, gap):
    rows = [["No.", "Description", "Time", "Predecessors"], ["1", NAMED["1"], "5", "-"]]
    rows += [["2", NAMED["2"], "9", "1"], ["3", NAMED["3"], "8", "1, 2"]]
    line = load("\n".join(map(gap.join, rows))).problem.line
    assert {task.id: task.name for task in line} == NAMED
    assert [(task.time, len(task.predecessors)) for task in line] == [(5, 0), (9, 1), (8, 2)]


def test_a_blank_between_spaces_is_not_guessed(load):
    with pytest.raises(InputError, match=r"row 2: .*write - in a blank cell"):
        load("Task Time Predecessors Station\n1 5 1\n2 4 1 2\n")


def test_an_error_in_a_turned_table_names_the_files_own_cell(load):
    with pytest.raises(InputError, match='row 3, column D: the predecessor "Z"'):
        load("task,A,B,T\ntime,1,2,3\npred,,A,Z\n")


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(CSV.encode("utf-16"))))
    assert [shape(read_file(STDIN, Hints()).problem) for _ in range(2)] == [LINE, LINE]
    with pytest.raises(InputError, match=r"standard input: .*both the tasks and the arcs"):
        read_file(STDIN, Hints(arcs="-"))


@pytest.mark.parametrize("top", ["", "Kettle line\n", "Co;Ile;Po\n", "Line;4\ntask;time;pred\n"])
@pytest.mark.parametrize("delimiter", [";", "\t", "  "])
def test_letters_need_no_header(load, top, delimiter):
    text = top + joined(TASKS[1:], TIMES[1:], ["-", *PREDECESSORS[2:]])
    assert shape(load(text.replace(";", delimiter), columns=LETTERS).problem) == LINE


def test_a_table_without_a_header_is_told_its_letters(load):
    with pytest.raises(
        InputError, match=r"--column task=A --column time=B --column predecessors=C$"
    ):
        load(CSV.partition("\n")[2])


@pytest.mark.parametrize("text", ["8\n4\n2\n", "0.5\n4\n2\n"])
def test_a_bare_list_of_times(load, text):
    with pytest.raises(InputError, match="bare list of times"):
        load(text, "times.txt")
    for hints in ({"in_order": True}, {"columns": {"time": "A"}}):
        assert [task.id for task in load(text, "times.txt", **hints).problem.line] == [
            "1",
            "2",
            "3",
        ]


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("Station,Time\n1,5\n1,9\nTotal,14\n", ["1", "2"]),
        ("Zeit\n5,5\n9\n", ["1", "2"]),
        (",Time\nCut,5\nSew,9\n", ["Cut", "Sew"]),
        ("Czynność,Time\nCut,5\nSew,9\nTotal,14\n", ["Cut", "Sew"]),
    ],
)
def test_no_header_names_the_tasks(load, text, ids):
    assert [task.id for task in load(text).problem.line] == ids


def test_tasks_with_the_same_name_can_be_numbered(load):
    text = "Operation,SMV\nHem,0.4\nHem,0.5\n"
    with pytest.raises(InputError, match="--column task= numbers them"):
        load(text)
    line = load(text, columns={"task": ""}).problem.line
    assert [(task.id, task.name) for task in line] == [("1", "Hem"), ("2", "Hem")]


@pytest.mark.parametrize(
    "spare", [";;0;", ";;0,00;-", "0;0;0;0", ";;#DIV/0!;#N/A", ";;-;", "{};;0;"]
)
def test_spare_rows_of_a_form(load, spare):
    rows = "".join(spare.format(number) + "\n" for number in (3, 4))
    reading = load(f"No;Name;Time;Pred\n1;Cut;2;\n2;Sew;3;1\n{rows}Total;;5;\n")
    assert shape(reading.problem) == {"1": (2, set()), "2": (3, {"1"})}


@pytest.mark.parametrize(
    "settings",
    [
        [["shifts", 2], ["num_tasks", 6]],
        [["Process", "Kettle"], ["Takt", 60]],
        [["Name", "Value"], ["Takt", 60], ["Demand", 400], ["Days", 5]],
        [["Shift", "Hours"], ["Early", 8], ["Late", 7.5]],
    ],
)
def test_an_error_points_at_the_sheet_most_like_tasks(tmp_path, settings):
    sheets = {
        "Settings": settings,
        "Work": [["Zadanie", "TA"], *zip(TASKS[1:], TIMES[1:], strict=True)],
    }
    with pytest.raises(InputError, match=r'sheet "Work", row 1: .*--column time=TA.*--sheet'):
        read_file(save_workbook(tmp_path / "a.xlsx", sheets), Hints())


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"problem":{"line":{"tasks":[' + "{}," * 1_000_000 + "{}]}}}", "past the limit"),
        ('{"problem":{"line":{"tasks":[' + "{}," * 100_000 + "{}]}}}", "empty id"),
        ("task,time\n" + ",\n" * 300_000, "past the limit"),
        ("<task times>\n" + "1 0\n" * 1_000_000, "limit of 600,000 lines"),
        ("," * 1_000_000, "past the limit"),
    ],
    ids=["json", "shorter json", "csv", "alb", "one row"],
)
def test_a_flood_of_empty_tasks_is_refused(load, content, message):
    with pytest.raises(InputError, match=message):
        load(content)


@pytest.mark.parametrize(
    ("text", "count"),
    [("time\n5\n0\n3\n0\n", 4), ("Qty,time\n1,5\n,0\n1,3\n,0\n", 3), ("No,time\n1,5\n0,0\n", 2)],
)
def test_a_task_that_takes_no_time_is_not_a_spare_row(load, text, count):
    assert len(load(text).problem.line) == count

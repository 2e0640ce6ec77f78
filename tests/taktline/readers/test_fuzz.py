"""Whatever a file holds, the result is a line or an input error; and no habit changes a line."""

import contextlib
import csv
import datetime
import io
import zipfile
from decimal import Decimal

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import taktline
from taktline import InputError, from_rows
from tests.task_tables import CSV, HEADER, KINDS, ROWS, save_workbook, shape

pytestmark = pytest.mark.filterwarnings("ignore::taktline.InputWarning")
fuzz = settings(
    max_examples=150,
    deadline=None,
    derandomize=True,
    database=None,
    suppress_health_check=list(HealthCheck),
)

TITLES = [*HEADER, "name", "successors", "no", "time:a", "together", "allowed stations", "station"]
CELLS = st.one_of(
    st.none(),
    st.integers(-1, 12),
    st.floats(),
    st.decimals(),
    st.text("0123.,;:- \n\"'[]smeAB²٣和", max_size=7),
    st.text(max_size=5),
    st.sampled_from(["Total", "#REF!", True, datetime.date(2026, 1, 2), datetime.timedelta(1)]),
)
SAMPLES = [
    CSV,
    "3\n4\n0\n7\n1,2\n1,3\n-1,-1\n",
    "<number of tasks>\n2\n<cycle time>\n9\n<task times>\n1 4\n2 3\n<linked tasks>\n1,2\n<end>",
    '{"problem": {"line": {"tasks": [{"id": "a", "time": 1}]}, "cycleTime": 3}}',
    '{"stations": [{"tasks": ["A"], "back_tasks": [], "equipment": null}]}',
    "station,side,task\n1,front,A\n2,back,B\n",
]


def spoil(data, draw):
    data = bytearray(data)
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(data)))
        patch = draw(st.binary(max_size=3) | st.text('019,;"\n<>-.', max_size=4).map(str.encode))
        data[start : start + draw(st.integers(0, 4))] = patch
    return bytes(data)


def read_or_refuse(path, data):
    path.write_bytes(data)
    with contextlib.suppress(InputError):
        assert len(taktline.read(path).line)
    with contextlib.suppress(InputError):
        assert taktline.read_balance(path, from_rows([HEADER, *ROWS])).stations


@fuzz
@given(st.lists(st.sampled_from(TITLES), max_size=4), st.data())
def test_any_cells(more, data):
    header = data.draw(st.permutations(["task", "time", *more]))
    # Sound ids and times now and then, or little would get as far as the other columns.
    sound = data.draw(st.sets(st.sampled_from(["task", "time"])))
    rows = [
        [number if title in sound else data.draw(CELLS) for title in header]
        for number in range(1, data.draw(st.integers(1, 5)))
    ]
    with contextlib.suppress(InputError):
        assert 1 <= len(from_rows([header, *rows]).line) <= len(rows)


@pytest.mark.parametrize("sample", SAMPLES)
@fuzz
@given(data=st.data())
def test_spoilt_text(tmp_path, sample, data):
    read_or_refuse(tmp_path / "a", spoil(sample.encode(), data.draw))


@pytest.fixture(params=KINDS)
def workbook(request, tmp_path):
    return save_workbook(tmp_path / f"a.{request.param}", {"S": [HEADER, *ROWS]}).read_bytes()


@settings(fuzz, max_examples=60)
@given(data=st.data())
def test_spoilt_workbooks(tmp_path, workbook, data):
    if not workbook.startswith(b"PK"):
        read_or_refuse(tmp_path / "a", spoil(workbook, data.draw))
        return
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as source, zipfile.ZipFile(out, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            cells = name.endswith(("sheet1.xml", "content.xml"))
            target.writestr(name, spoil(part, data.draw) if cells else part)
    read_or_refuse(tmp_path / "a", out.getvalue())


@fuzz
@given(st.randoms(use_true_random=False))
def test_habits_do_not_change_the_line(load, draw):
    spell = draw.choice([str, "T{}".format, "Fit part {}".format, "Füße {}".format])
    ids = [spell(number) for number in range(1, draw.randint(2, 14))]
    line = {
        task: (Decimal(draw.randint(0, 9999)) / 100, {p for p in ids[:n] if draw.random() < 0.3})
        for n, task in enumerate(ids)
    }
    mark, joiner = draw.choice(".,"), draw.choice([",", ";", " ", ", ", " and ", "\n"])
    none = draw.choice(["", "-", "0", "none"])
    rows = [
        [
            task,
            str(time).replace(".", mark),
            joiner.join(sorted(before)) or none,
            draw.randint(1, 9),
        ]
        for task, (time, before) in line.items()
    ]
    draw.shuffle(rows)
    rows.insert(0, draw.choice([[*HEADER, "qty"], ["Vorgang", "Zeit [s]", "Vorgänger", "Menge"]]))
    if draw.random() < 0.5:
        rows.append(["Total", str(sum(time for time, _ in line.values())), "", ""])
    order = draw.sample(range(4), 4)
    out = io.StringIO()
    writer = csv.writer(out, delimiter=draw.choice(",;\t"))
    writer.writerows([["Line 7"], []] * draw.randint(0, 1) + [[r[n] for n in order] for r in rows])
    data = out.getvalue().encode(draw.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    assert shape(load(data).problem) == line

"""Encodings, delimiters and headers."""

import json

import pytest

from taktline import InputError
from taktline.readers.columns.headings import heading
from taktline.readers.formats.decoding import MOST_BYTES
from taktline.readers.vocabulary import wordings
from tests.task_tables import CSV, LINE, shape

SEMICOLONS = "task;time;predecessors\nA;5;\nB;3,5;A\nC;4;A\nD;0;B,C\nE;2,25;D\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends(load, encoding, ending):
    reading = load(CSV.replace("\n", ending).encode(encoding))
    assert (shape(reading.problem), reading.notices) == (LINE, ())


@pytest.mark.parametrize(
    "text",
    [
        SEMICOLONS,
        SEMICOLONS.replace(";", "\t"),
        SEMICOLONS.replace(";", " | "),
        "sep=;\n" + SEMICOLONS,
        "Line 4, kettles, week 12\n\n" + SEMICOLONS,
        CSV.replace("\n", ",,\n"),
        CSV.replace('"B,C"', "B,C"),
        CSV.replace(',"B,C"', ', "B, C"').replace("A,5,", '="A",5'),
        CSV.replace("task,time,predecessors", " TASK ,\xa0Time,PREDECESSORS "),
    ],
)
def test_delimiters(load, text):
    assert shape(load(text).problem) == LINE


@pytest.mark.parametrize(
    ("header", "name", "encoding", "unit"),
    [
        ("Operation No.;Description;SAM;Immediate predecessor(s)", "Café sign", "cp1252", "min"),
        ("taskId;taskName;durationSec;predecessorIds", "Fit", "utf-8", "s"),
        ("Element;Name;Task Time (min);Must follow", "Fit", "utf-8", "min"),
        ("Step #;Details;Cycle time [sec/pc];Preceded by", "Fit", "utf-8", "s"),
        ("Arbeitsgang;Bezeichnung;Vorgabezeit in s;Direkte Vorgänger", "Füße", "cp1252", "s"),
        ("Vorgangsnr.;Beschreibung;Dauer;Vorgänger", "Füße", "cp850", None),
        ("Nº;Descripción;Tiempo estándar (seg);Tareas precedentes", "Añadir", "cp1252", "s"),
        ("OPERACION;NOMBRE;DURACION;PREDECESORAS", "Añadir", "cp1252", None),
        ("Tâche;Désignation;Durée (mn);Antériorités", "Boîtier", "cp1252", "min"),
        ("Operação;Descrição;Tempo padrão;Predecessoras", "Fixação", "cp1252", None),
        ("Attività;Descrizione;Durata (secondi);Precedenze", "Unità", "cp1252", "s"),
        ("İŞLEM NO;Açıklama;İşlem Süresi (sn);Öncül Görevler", "Şasi bağla", "cp1254", "s"),  # noqa: RUF001
        ("工序号;工序名称;作业时间（秒）;紧前工序", "安装底座", "gbk", "s"),  # noqa: RUF001
        ("作業編號;作業名稱;標準工時;先行作業", "安裝底座", "big5", None),
        ("作業番号;作業名;作業時間(分);先行作業", "ねじ締め", "cp932", "min"),
        ("작업 번호;작업명;작업시간(초);선행작업", "나사 조립", "cp949", "s"),
    ],
)
def test_languages_and_their_code_pages(load, header, name, encoding, unit):
    reading = load(f"{header}\n1;{name};5;\n2;x;3;1\n".encode(encoding))
    assert shape(reading.problem) == {"1": (5, set()), "2": (3, {"1"})}
    assert (reading.problem.line["1"].name, reading.unit) == (name, unit)
    assert any("--encoding" in notice for notice in reading.notices) == (encoding != "utf-8")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_a_stray_byte_does_not_spoil_the_rest(load, encoding):
    reading = load("task,time\nFüße ölen,1\nGröße,2\n".encode(encoding) + b"Caf\xe9,3\n")
    assert [task.id for task in reading.problem.line] == ["Füße ölen", "Größe", "Café"]
    assert "--encoding" in reading.notices[-1]


def test_an_encoding_can_be_named(load):
    data = "task,time\nŁącznik,1\n".encode("cp1250")
    assert "Łącznik" in load(data, encoding="cp1250").problem.line


@pytest.mark.parametrize(
    "title",
    ["Setup time", "Start time", "Idle time", "Total time", "Number of predecessors", "Notes",
     "Station time", "Time code", "Quantity", "Machine time", "M", "Anzahl Vorgänger"],
)  # fmt: skip
def test_near_misses_are_left_alone(title):
    assert heading(title) is None


def test_no_wording_has_two_meanings():
    words = [w for kind in wordings.header_kinds() for w in wordings.listed(kind)]
    assert len(words) > 400
    assert not {word for word in words if words.count(word) > 1}


def test_a_column_can_be_named_by_header_or_letter(load):
    text = CSV.replace("time", "TA (min)")
    for wanted in ("TA (min)", "ta min", "B"):
        reading = load(text, columns={"time": wanted})
        assert (shape(reading.problem), reading.unit) == (LINE, "min")


def test_a_request_brings_its_limits_and_options(load):
    tasks = [{"id": "a", "time": 1}, {"id": "b", "time": 2, "predecessors": ["a"]}]
    request = {"problem": {"line": {"tasks": tasks}, "cycleTime": 3}, "options": {"seed": 7}}
    reading = load(json.dumps(request).encode("utf-16"), "request.txt")
    assert shape(reading.problem) == {"a": (1, set()), "b": (2, {"a"})}
    assert (reading.problem.cycle_time, reading.options.seed) == (3, 7)


@pytest.mark.parametrize(
    ("content", "hints", "message"),
    [
        ("", {}, "the file is empty"),
        ("task,time\n", {}, "row 1: there are no tasks"),
        ("A,5,\nB,3,A\n", {}, "found no header"),
        (CSV.replace("time", "TA"), {}, "row 1: .*--column time=TA"),
        (CSV, {"columns": {"time": "TB"}}, 'no column "TB"'),
        (CSV, {"columns": {"name": "Text"}}, "name=Text"),
        (CSV, {"columns": {"colour": "A"}}, 'cannot be the "colour"'),
        (CSV, {"sheet": "x"}, "not a workbook"),
        (CSV, {"encoding": "klingon"}, "no encoding called"),
        ("task,Time,Duration\nA,1,2\n", {}, r'B \("Time"\) and C .*--column time=Time'),
        ("task,time,time\nA,1,2\n", {}, "--column time=B"),
        ("task,Cycle time\nA,60\nB,60\n", {}, "no column is known to hold the times"),
        (CSV.replace("predecessors", "Needs"), {}, "column C: .*--column predecessors=Needs"),
        (CSV.replace('"B,C"', '"B,C'), {}, "row 5: a quote is opened and never closed"),
        ("task,time,predecessors\n1,2,\n2,1,1,1\n", {}, "row 3: there are 4 cells under 3"),
        ("task,time,predecessors\n1,2,\n2,1,1,\n", {}, "row 3: there are 4 cells under 3"),
        ("task,name,time\n1,Fit,2\n2,Bolt, 4,3\n", {}, "row 3: there are 4 cells under 3"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(1, 250)), {}, "neither text nor"),
        ("<html><table>", {}, "web page"),
        ('{"problem": ', {}, "JSON"),
    ],
)
def test_errors(load, content, hints, message):
    with pytest.raises(InputError, match=f"line.csv: .*{message}"):
        load(content, **hints)


def test_a_file_past_the_limit_is_refused(load):
    with pytest.raises(InputError, match="limit of 20 MiB"):
        load(b"x" * (MOST_BYTES + 1))


@pytest.mark.parametrize(
    ("remark", "unit"),
    [
        ("(1/100 min)", "cmin"),
        ("(0,01 min)", "cmin"),
        ("[min/100 Stk]", "cmin"),
        ("(min per 100 pieces)", "cmin"),
        ("(hundredths of a minute)", "cmin"),
        ("(centésimas de minuto)", "cmin"),
        ("(minutes per unit)", "min"),
        ("(standard minutes)", "min"),
        ("/ s", "s"),
        ("_s", "s"),
        ("(h/1000 pcs)", None),
        ("(1/100 h)", None),
        ("(0.1 s)", None),
        ("(pieces per hour)", None),
    ],
)
def test_a_headers_unit_is_read_whole_or_not_at_all(load, remark, unit):
    assert load(f"task;Time {remark}\na;5\n").unit == unit
    assert load(f"task;TA {remark}\na;5\n", columns={"time": "B"}).unit == unit

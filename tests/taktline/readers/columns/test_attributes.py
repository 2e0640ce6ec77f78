"""Machines, sides, amounts, categories and the names of stations."""

from decimal import Decimal

import pytest

from taktline import InputError
from tests.task_tables import joined

BASE = ["task", *"abc"], ["time", 1, 2, 3], ["pred", "", "a", "b"]


@pytest.fixture
def field(load):
    def read(name, column, **hints):
        return [getattr(task, name) for task in load(joined(*BASE, column), **hints).problem.line]

    return read


@pytest.mark.parametrize(
    "title",
    ["Machine", "M/C type", "Equipment", "Maschinentyp", "Tipo de máquina", "Type de machine",
     "Máquina", "Macchina", "Makine tipi", "设备名称", "機械", "설비명"],
)  # fmt: skip
def test_machines(field, title):
    assert field("machine", [title, "SNLS", "-", "snls"]) == ["SNLS", "", "SNLS"]


def test_a_number_of_machines_is_no_type(field):
    assert field("machine", ["Machines", 1, 2, 1]) == [""] * 3
    assert field("machine", ["Machine no.", 1, 2, 1]) == ["1", "2", "1"]


@pytest.mark.parametrize(
    "column",
    [
        ["Side", "L", "r", ""], ["Position", "L", "R", "E"], ["Where", "Left", "Right", "Both"],
        ["Seite", "links", "rechts", "beide"], ["Lado", "I", "D", "E"], ["Côté", "G", "D", "-"],
        ["Lado", "E", "D", "A"], ["Lato", "sx", "dx", "entrambi"], ["Taraf", "sol", "sağ", ""],
        ["方位", "左", "右", "任意"], ["左右", "左", "右", "両側"], ["방향", "좌", "우", "양쪽"],
    ],
)  # fmt: skip
def test_sides(field, column):
    assert field("side", column) == ["left", "right", "either"]


@pytest.mark.parametrize(
    ("role", "column"),
    [
        ("side", ["Side", "L", "top", "R"]),
        ("machine", ["Machine", "OL", "#N/A", ""]),
        ("deviation", ["Deviation", 1, -2, 0]),
        ("station", ["Station", 1, "2-3", 4]),
    ],
)
def test_a_fault_stops_only_a_job_that_needs_the_column(load, role, column):
    reading = load(joined(*BASE, column))
    assert "not read: row 3, column D" in reading.notices[0]
    assert reading.how[-1] == f'not used: "{column[0]}"'
    with pytest.raises(InputError, match="row 3, column D"):
        load(joined(*BASE, column), needs=frozenset({role}))


@pytest.mark.parametrize(
    ("title", "hints"),
    [
        ("amount:area", {}),
        ("Area (m²)", {"amounts": ("area",)}),
        ("qm", {"columns": {"amount:area": "D"}}),
    ],
)
def test_amounts(field, title, hints):
    found = field("amounts", [title, "1,5 m²", "", 0], **hints)
    assert found == [{"area": Decimal("1.5")}, {}, {"area": 0}]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ([1, -2, 3], "not an amount"),
        ([1, "heavy", 3], "not an amount"),
        (["1 kg", "2 g", 3], "one unit"),
    ],
)
def test_amounts_that_are_refused(field, cells, message):
    with pytest.raises(InputError, match=f"row 3, column D: .*{message}"):
        field("amounts", ["amount:weight", *cells])


@pytest.mark.parametrize(
    ("column", "last"),
    [
        (["Type", "va", "N.V.A.", "NNVA"], "NNVA"),
        (["Lean", "Value added", "Non-value-added", "Walk"], "Walk"),
        (["Value added?", "yes", "no", ""], ""),
        (["Wertschöpfung", "wertschöpfend", "Verschwendung", "-"], ""),
        (["区分", "正味", "ムダ", "付随"], "付随"),
    ],
)
def test_categories(field, column, last):
    assert field("category", column) == ["VA", "NVA", last]


@pytest.mark.parametrize(
    ("cells", "numbers", "names"),
    [
        (["Fold", "Fill", "fold"], [1, 2, 1], ("Fold", "Fill")),
        (["Fold", "", "Fill"], [1, 1, 2], ("Fold", "Fill")),
        (["B1", "A1", "A2"], [1, 2, 3], ("B1", "A1", "A2")),
        (["OP 2", "OP 1", "3"], [2, 1, 3], ()),
        (["1L", "1R", "2L"], [1, 1, 2], ()),
    ],
)
def test_stations_with_names(load, cells, numbers, names):
    problem = load(joined(*BASE, ["Station", *cells])).problem
    assert (list(problem.current.values()), problem.line.station_names) == (numbers, names)

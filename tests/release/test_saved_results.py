"""Results that a release saved still open whole."""

import json
from pathlib import Path

import pytest

from tests.release.commands import PROBLEMS, records
from tests.release.compatibility import restricted
from tests.release.saved_results import contents

SAVED = [
    pytest.param(index.parent, file, expected, id=f"{index.parent.name}/{file}")
    for index in sorted(Path(__file__).parent.glob("*/results.json"))
    for file, expected in json.loads(index.read_text()).items()
]


@pytest.mark.parametrize(("folder", "file", "expected"), SAVED)
def test_it_reads_as_it_did_in_its_release(folder, file, expected):
    assert [verdict["valid"] for verdict in expected["balance"]] == [True]
    assert restricted(contents(folder, file), expected) == expected


@pytest.mark.parametrize(("folder", "file", "expected"), [e for e in SAVED if "u-line" in e.id])
def test_it_serves_as_a_start(folder, file, expected):
    first = records(folder, f"solve {PROBLEMS['u-line']} --start {file}")[0]
    assert first["strategy"] == "start"
    assert first["objective"] == len(expected["balance"][0]["stations"])


def test_a_new_key_passes_and_a_lost_value_does_not():
    saved = {"stations": [{"tasks": ["a", "b"], "load": 3}]}
    assert restricted({"stations": [{"tasks": ["a", "b"], "load": 3, "new": 1}]}, saved) == saved
    for station in ({"tasks": ["a"], "load": 3}, {"tasks": ["a", "b"]}):
        assert restricted({"stations": [station]}, saved) != saved

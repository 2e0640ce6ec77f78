"""A program that was written against a release keeps working. Additions are allowed."""

import json
from dataclasses import make_dataclass
from enum import StrEnum
from pathlib import Path

import click
import pytest

from tests.release.compatibility import breaks
from tests.release.surface import PARTS, commands, describe

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/python.json"))


def released(folder, part):
    return json.loads((folder / f"{part}.json").read_text())


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("folder", RELEASES, ids=lambda folder: folder.name)
def test_nothing_released_is_removed_or_changed(folder, part, stack):
    current = PARTS[part](folder, stack.front_end, stack.worker)
    assert breaks(released(folder, part), current) == []


@pytest.mark.parametrize("part", PARTS)
def test_a_removal_is_found(part):
    whole = released(RELEASES[0], part)
    *kept, (last, _) = whole.items()
    assert breaks(whole, dict(kept)) == [f"{last} is gone"]


@pytest.mark.parametrize(
    ("later", "compatible"),
    [
        (lambda a, b=1, new=0, *, c=2, other=0: 0, True),
        (lambda a=0, b=1, c=2, **more: 0, True),
        (lambda a, b=1: 0, False),
        (lambda renamed, b=1, *, c=2: 0, False),
        (lambda a, new=0, b=1, *, c=2: 0, False),
        (lambda a, *, b=1, c=2: 0, False),
        (lambda a, /, b=1, *, c=2: 0, False),
        (lambda a, b=5, *, c=2: 0, False),
        (lambda a, b, *, c=2: 0, False),
        (lambda a, b=1, *, c=2, new: 0, False),
    ],
)
def test_signatures_may_only_grow(later, compatible):
    first = describe("f", lambda a, b=1, *, c=2: 0)
    assert (not breaks(first, describe("f", later))) == compatible


def command(**flags):
    options = [click.Option([f"--{name}"], **settings) for name, settings in flags.items()]
    return commands(click.Command("c", params=options))


@pytest.mark.parametrize(
    ("first", "grown", "broken"),
    [
        [describe("E", StrEnum("E", e)) for e in ({"A": "a"}, {"B": "b", "A": "a"}, {"A": "b"})],
        [describe("D", make_dataclass("D", f)) for f in (["a"], ["a", ("b", int, 0)], ["a", "b"])],
        [describe("X", type("X", (base,), {})) for base in (LookupError, KeyError, OSError)],
        (command(a={}), command(a={}, b={}), command(a={}, b={"required": True})),
        (command(a={"type": float}), command(a={}), command(a={"type": int})),
        [command(a={"envvar": name}) for name in ("A", "A", "B")],
        [{"m": {"labels": labels}} for labels in (["a=1"], ["a=1", "a=2"], ["b=1"])],
        [{"k": {"json": kind}} for kind in ("number", None, "string")],
    ],
)
def test_an_addition_passes_and_a_change_does_not(first, grown, broken):
    assert not breaks(first, grown)
    assert breaks(first, broken)

"""The three promises of reading a table, each over generated tables."""

import random
import re
from dataclasses import replace

import pytest

from taktline.readers.reading import Hints
from taktline.readers.sheet import letters
from tests.taktline.readers.generated import SPELLINGS, WORDS, as_text, attempt, followed, plan
from tests.task_tables import shape

TABLES = 150


@pytest.fixture
def draws(request):
    return [random.Random(f"{request.node.name} {number}") for number in range(TABLES)]


def arc_columns(draw, planned):
    """The arcs in one of their forms, under known or unknown headers."""
    ids, arcs, known = list(planned.times), planned.arcs, draw.random() < 0.6
    mark = draw.choice(["1", "x"])
    joiner = draw.choice([";", " -> ", "-", ", "])
    return draw.choice(
        [
            [["Predecessors" if known else "Needs", *planned.lists()]],
            [["Successors" if known else "Feeds", *planned.lists(backwards=False)]],
            [["From" if known else "i", *(a for a, _ in arcs)], ["To", *(b for _, b in arcs)]],
            [["Pairs" if known else "Łuki", *map(joiner.join, arcs)]],
            [[b, *(mark if (a, b) in arcs else "" for a in ids)] for b in ids],
            [[a, *(mark if (a, b) in arcs else "0" for b in ids)] for a in ids],
        ]
    )


def test_arcs_are_read_or_their_loss_is_said(draws):
    read = 0
    for draw in draws:
        planned = plan(draw)
        planned.columns = [["Task", *planned.times], ["Time", *planned.times.values()]]
        planned.columns += arc_columns(draw, planned)
        reading, told = attempt(text := as_text(draw, planned.rows()), Hints())
        if reading and shape(reading.problem) == planned.shape:
            read += 1
        elif reading:
            assert not any(task.predecessors for task in reading.problem.line), text
            assert any("found no precedences" in each for each in told), text
    assert read > 0.7 * TABLES


def test_a_row_with_a_time_is_a_task_or_is_named(draws):
    passed_over = 0
    for draw in draws:
        planned = plan(draw, [WORDS.__getitem__, *SPELLINGS[2:]])
        rows = [[task, time] for task, time in planned.times.items()]
        draw.shuffle(rows)
        rows.insert(header := draw.choice([0, 0, 1, 2]), ["Operation", "Time (s)"])
        if draw.random() < 0.5:
            rows.insert(draw.randint(header + 2, len(rows)), ["Total", 1000])
        reading, told = attempt(text := as_text(draw, rows), Hints())
        for task in planned.times if reading else ():
            if task not in reading.problem.line:
                passed_over += 1
                lines = enumerate(text.splitlines(), 1)
                row = next(number for number, line in lines if re.match(rf"\W*{task}\b", line))
                assert any(re.search(rf"row {row}\b", each) for each in told), text
    assert passed_over > TABLES / 2


def test_a_flag_changes_the_reading_or_is_said_not_to(draws):
    flags = [
        {"in_order": True}, {"matrix": "column-first"}, {"decimal": ","}, {"clock": "h:mm"},
        {"unit": "min"}, {"sheet": "Line"}, {"arcs": "Links"}, {"roles": {9: "side"}},
        *({"columns": {role: title}} for title in ("Note", "Nothing", "")
          for role in ("from", "to", "arcs", "predecessors", "together", "machine", "side",
                       "station", "deviation", "readings", "equipment", "amount:kg", "category")),
    ]  # fmt: skip
    for draw in draws:
        planned, flag = plan(draw), draw.choice(flags[: draw.choice([8, None])])
        whole = [int(time) for time in planned.times.values()]
        planned.columns = [["Task", *planned.times], ["Time", *whole], ["Note"]]
        planned.columns += draw.choice([[], [["Predecessors", *planned.lists()]]])
        text = as_text(draw, planned.rows())
        (before, said), (after, told) = attempt(text, Hints()), attempt(text, Hints(**flag))
        same = after and (after.problem, after.unit) == (before.problem, before.unit)
        assert not same or told != said, (text, flag)


def time_columns(draw, planned):
    """The times under headers that may be unknown, among other numbers."""
    times = list(planned.times.values())
    stem = draw.choice(["Obs {}", "Pomiar {}", "R{}", "{}"])
    titles = draw.choice([map(stem.format, (1, 2, 3)), ["Mon", "Tue", "Wed"]])
    readings = [[t, *(time + d for time in times)] for t, d in zip(titles, (-2, 0, 2), strict=True)]
    spread = [draw.choice(["Std dev", "Odchylenie", "s"]), *(draw.randint(2, 9) for _ in times)]
    mean = [draw.choice(["TA", "Czas", "Average time", "Net value", "B"]), *times]
    others = [["Rating", *(draw.choice([90, 100]) for _ in times)], ["Batch", *[5] * len(times)]]
    groups = [*draw.choice([[readings], [[mean]], [[mean], [spread]]])]
    groups += [[each] for each in others if draw.random() < 0.3]
    draw.shuffle(groups)
    return [column for group in groups for column in group]


def test_advice_leads_to_the_right_line_or_to_other_advice(draws):
    reached = 0
    for draw in draws:
        planned = plan(draw)
        planned.columns = [[draw.choice(["Task", "Zadanie"]), *planned.times]]
        planned.columns += time_columns(draw, planned)
        backwards = draw.random() < 0.5
        title = draw.choice(["Predecessors" if backwards else "Successors", "Linked to it"])
        planned.columns.append([title, *planned.lists(backwards)])
        text = as_text(draw, planned.rows()[draw.random() < 0.15 :])
        waiting = [(Hints(), ())]
        while waiting:
            hints, earlier = waiting.pop()
            reading, told = attempt(text, hints)
            if reading and earlier:
                assert shape(reading.problem) == planned.shape, (text, hints)
                reached += 1
            elif not reading:
                assert told[0] not in earlier, (text, hints)
                waiting += [(each, (*earlier, told[0])) for each in followed(told[0], hints)]
    assert reached > TABLES / 4


def test_columns_given_by_letter_are_obeyed(draws):
    for draw in draws:
        planned = plan(draw, [WORDS.__getitem__, *SPELLINGS])
        columns = {
            "task": list(planned.times),
            "time": list(planned.times.values()),
            "predecessors": planned.lists(),
            "": [draw.choice(["T", "no", "min", "Time", "7", "A", "B"]) for _ in planned.times],
        }
        order = draw.sample(list(columns), 4)
        planned.columns = [columns[role] for role in order]
        header = draw.choice(
            [[], [], ["Co", "Ile", "Po", "Uwagi"], ["Name", "Time", "SAM", "Next"]]
        )
        text = as_text(draw, [header] * bool(header) + planned.rows())
        hints = Hints(columns={role: letters(n) for n, role in enumerate(order) if role})
        hints = replace(hints, columns={**hints.columns, "successors": ""})
        reading, told = attempt(text, hints)
        assert reading, (text, hints, told)
        assert shape(reading.problem) == planned.shape, (text, hints)

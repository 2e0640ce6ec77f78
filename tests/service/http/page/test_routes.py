"""What the page's routes compute, without a browser, and how they are served."""

import json
import random
import re
from pathlib import Path

import pytest
from google.protobuf.json_format import MessageToDict, ParseDict

from taktline import Balance, InputError, Options, Station, evaluate
from taktline.question.question import Question
from taktline.readers.preview import preview
from taktline.readers.reading import Hints
from taktline.v1 import problem_pb2
from taktline.wire import request_from_json
from taktline.wire.requests import balance_from_proto, balance_to_proto
from taktline_service.http.page import jobs, reading, routes, view
from taktline_service.http.page.fields import Fields
from taktline_service.http.page.messages import parts
from taktline_service.limits import RequestLimits
from taktline_service.statuses import RefusalError
from taktline_solvers import solve
from tests.service.http.calls import verdict
from tests.stacks import ROOT

LIMITS = RequestLimits()
CHAIN = "task,time,predecessors\na,6,\nb,4,a\nc,7,b\nd,3,c\n"
ALB = (
    "<number of tasks>\n3\n<cycle time>\n10\n<task times>\n1 6\n2 4\n3 7\n"
    "<precedence relations>\n1,2\n<end>\n"
)
QUESTIONS = {
    "u": ("kettle", {"cycle_time": "1:00", "layout": "u"}, {"cycle_time": "60", "layout": "u"}),
    "moves": (
        "kettle",
        {"cycle_time": "70", "today": "few"},
        {"cycle_time": "70", "stations": "4", "minimize": "moves"},
    ),
    "models": (
        "chairs",
        {"goal": "stations", "stations": "5", "variants": "model", "ceiling:deluxe": "85"},
        {"stations": "5", "model": ["basic=1", "deluxe=1:85"]},
    ),
    "equipment": (
        "gearbox",
        {
            "cycle_time": "80",
            "variants": "equipment",
            "equipment:manual": "4",
            "equipment:robot": "5",
        },
        {"cycle_time": "80", "equipment": ["manual=4", "robot=5"]},
    ),
    "team": ("pump-team", {"variants": "team", "team:B": "0"}, {"team": "A,C,D,E"}),
    "parallel": (
        "polo-shirt",
        {"cycle_time": "50", "staffing": "parallel", "max_machines": "2", "confidence": "90"},
        {"cycle_time": "50", "parallel": "2", "max_machines": 2, "confidence": "90%"},
    ),
    "sides": (
        "van-cab",
        {"cycle_time": "150", "layout": "two-sided", "staffing": "crew"},
        {"cycle_time": "150", "layout": "two-sided"},
    ),
    "crew": (
        "van-cab",
        {"goal": "operators", "operators": "6", "staffing": "crew", "most_operators": "3"},
        {"operators": 6, "crew": 3},
    ),
}


def read(content, limits=LIMITS, **request):
    body = json.dumps({"name": "line", **request}) + "\n" + content
    return json.loads(reading.read(body.encode(), limits))


def call(route, **request):
    return json.loads(route(json.dumps(request).encode(), LIMITS))


def example(name):
    return (ROOT / "examples" / f"{name}.csv").read_text("utf-8")


def problem_of(answer):
    return Fields(answer, LIMITS).problem()[0]


def as_json(balance):
    return MessageToDict(balance_to_proto(balance))


def text_of(message):
    return "".join(part["text"] for part in message["parts"])


def ids(shown):
    lanes = (lane for station in shown["stations"] for lane in station["lanes"])
    return ["".join(block["id"] for block in lane["tasks"]) for lane in lanes]


@pytest.mark.parametrize("kind", QUESTIONS)
def test_the_form_asks_what_the_flags_do_and_every_move_is_judged_by_the_checker(kind):
    name, form, flags = QUESTIONS[kind]
    answer = read(example(name), form=form)
    line = preview(example(name), "line", Hints()).reading.problem
    problem = problem_of(answer)
    assert problem == Question(**flags).apply(line, print)

    draw, tasks = random.Random(0), sorted(task.id for task in problem.line)
    result = solve(problem, Options(deadline=60, gap=1))
    shown = call(view.view, problem=answer["problem"], balance=as_json(result.balance))
    assert shown["verdict"]["tone"] == "valid"
    for _ in range(25):
        task, count = draw.choice(tasks), len(shown["stations"])
        station, lane = draw.randint(1, count + 1), draw.randint(1, len(ids(shown)) // count)
        move = {"kind": "move", "task": task, "station": station, "lane": lane}
        request = {"problem": answer["problem"], "balance": shown["balance"], "pins": [[task, 1]]}
        shown = call(view.view, **request, changes=[move])
        blocks = shown["stations"][station - 1]["lanes"][lane - 1]["tasks"]
        assert task in [block["id"] for block in blocks]
        assert shown["pins"] == [[task, station]]
        verdict = evaluate(
            problem, balance_from_proto(ParseDict(shown["balance"], problem_pb2.Balance()))
        )
        assert [each["message"] for each in shown["violations"]] == [
            each.message for each in verdict.violations
        ]
        assert not {each.kind for each in verdict.violations} & {
            *("missing_task", "repeated_task", "schedule", "layout")
        }
        assert shown["verdict"]["tone"] == ("valid" if verdict.valid else "broken")
    for kind in ("html", "xlsx"):
        request = {"problem": answer["problem"], "balance": shown["balance"], "format": kind}
        assert jobs.report(json.dumps(request).encode(), LIMITS)


@pytest.mark.parametrize(
    ("form", "changes", "stations", "broken"),
    [
        ({}, [{"kind": "step", "task": "a", "by": -1}], "ab|cd", 0),
        ({}, [{"kind": "step", "task": "d", "by": 1}] * 3, "ab|c|||d", 0),
        ({}, [{"kind": "step", "task": "d", "by": by} for by in (1, -1)], "ab|cd", 0),
        ({}, [{"kind": "remove", "station": 1}], "ab|cd", 0),
        (
            {},
            [*[{"kind": "step", "task": "d", "by": 1}] * 2, {"kind": "remove", "station": 3}],
            "ab|c|d",
            0,
        ),
        # On the return side d may come last; only the load of 13 is then wrong.
        ({"layout": "u"}, [{"kind": "move", "task": "d", "station": 1}], "abd|c", 1),
        ({"layout": "u"}, [{"kind": "turn", "task": "a"}], "ba|cd", 1),
        (
            {"staffing": "parallel"},
            [
                {"kind": "step", "task": "c", "by": -1},
                {"kind": "staff", "station": 1, "value": "2"},
            ],
            "abc|d",
            0,
        ),
    ],
)
def test_changes(form, changes, stations, broken):
    problem = read(CHAIN, form={"cycle_time": "10", **form})["problem"]
    balance = as_json(Balance([["a", "b"], ["c", "d"]]))
    shown = call(view.view, problem=problem, balance=balance, changes=changes, pins=[["d", 2]])
    assert ("|".join(ids(shown)), len(shown["violations"])) == (stations, broken)
    assert "d" in ids(shown)[shown["pins"][0][1] - 1]


def test_two_members_change_places():
    table = "task,time:A,time:B\na,1,2\nb,3,5\n"
    problem = read(table, form={"variants": "team"})["problem"]
    balance = as_json(Balance([Station(["a"], staffed_by="A"), Station(["b"], staffed_by="B")]))
    change = {"kind": "staff", "station": 1, "value": "B"}
    shown = call(view.view, problem=problem, balance=balance, changes=[change])
    assert [(each["staff"], each["load"]) for each in shown["stations"]] == [("B", "2"), ("A", "3")]


def test_only_a_valid_balance_is_ever_called_proven():
    problem = read(CHAIN, form={"cycle_time": "10"})["problem"]
    ended = {"sequence": 2, "final": True, "stopReason": "STOP_REASON_PROVEN"}
    optimal = ended | {"outcome": "OUTCOME_OPTIMAL", "objective": 2, "lowerBound": 2}
    good, bad = (as_json(Balance([list(x), list(y)])) for x, y in (("ab", "cd"), ("abc", "d")))
    for balance, update, tone, words in (
        (good, optimal, "optimal", "Proven best: 2 stations"),
        (good, None, "valid", "not known whether it is the best"),
        (bad, optimal, "broken", "breaks 1 rule"),
        (bad, ended | {"outcome": "OUTCOME_INFEASIBLE"}, "infeasible", "nearest attempt"),
    ):
        request = {"problem": problem, "balance": balance, "update": update, "format": "html"}
        shown = call(view.view, **request)
        assert shown["verdict"]["tone"] == tone
        assert words in shown["verdict"]["headline"] + text_of(shown["verdict"])
        assert bool(shown["violations"]) == (balance is bad)
        report = jobs.report(json.dumps(request).encode(), LIMITS).decode()
        assert ("Proven best" in report) == (tone == "optimal")


def test_a_job_has_the_pins_as_rules_and_starts_from_a_valid_balance():
    table = "task,time,allowed stations\na,6,1-2\nb,4,\n"
    request = {"problem": read(table, form={"cycle_time": "10"})["problem"]}
    request |= {"balance": as_json(Balance([["a"], ["b"]])), "form": {"seconds": "2,5"}}
    for pin, starts in ((2, True), (1, False)):
        submission = call(jobs.job, **request, pins=[["b", pin]])["request"]
        problem, options = request_from_json(json.dumps(submission))
        assert problem.rules.allowed_stations == {"a": (1, 2), "b": (pin,)}
        assert (options.deadline, options.start is not None) == (2.5, starts)
    assert "not allowed" in text_of(call(jobs.job, **request, pins=[["a", 3]])["refusal"])


def test_a_feature_is_offered_when_the_table_has_its_column():
    plain = read(CHAIN)["line"]["offers"]
    assert not any(plain[name] for name in ("variants", "amounts", "machines", "sides", "today"))
    table = "task,time,machine,deviation,side,station,Area\na,6,saw,1,L,1,3\nb,4,,1,R,2,5\n"
    hints = {"roles": {"6": "amount:Area"}}
    answer = read(table, hints=hints, form={"cycle_time": "10", "limit:Area": "7"})
    offers = answer["line"]["offers"]
    assert all(offers[name] for name in ("machines", "deviations", "sides", "today"))
    assert (offers["amounts"], problem_of(answer).limits) == (["Area"], {"Area": 7})


@pytest.mark.parametrize(
    ("table", "total"),
    [
        ("Task,Basic,Deluxe\na,1,2\nb,3,4\n", {"4", "6", "4 for Basic, 6 for Deluxe"}),
        ("a\t1\nb\t3\nc\t5\n", {"9"}),
    ],
)
def test_each_button_of_an_error_mends_it(table, total):
    fixes = [part["hints"] for part in read(table)["error"]["parts"] if "hints" in part]
    summaries = (read(table, hints=fix)["line"]["summary"] for fix in fixes)
    assert {summary.partition("total time ")[2][:-1] for summary in summaries} == total


def test_no_flag_of_the_command_shows_for_the_shared_tables(shared):
    for path in (shared / "tables").iterdir():
        body = b'{"form": {"cycle_time": "40"}}\n' + path.read_bytes()
        answer = json.loads(reading.read(body, LIMITS))
        for message in (answer["error"], answer["refusal"], *answer["notes"], *answer["remarks"]):
            assert not re.search(r"(?<!\S)--[a-z]", text_of(message) if message else ""), path


def test_a_value_in_quotes_stays_whole():
    text = """see --column "time=Net time (s)", or --arcs 'it'\\''s'; """
    text += r"""the cells "--sheet" and --x "\" are not tasks"""
    assert [part["hints"] for part in parts(text) if "hints" in part] == [
        {"columns": {"time": "Net time (s)"}},
        {"arcs": "it's"},
    ]


def test_a_file_that_is_not_a_table_keeps_its_limits_and_can_be_edited():
    offers = read(ALB)["line"]["offers"]
    assert (offers["form"]["cycle_time"], offers["guessed"]) == ("10", False)
    edits = [{"row": 3, "column": 2, "text": "2.5"}, {"row": 3, "column": 3, "text": "1, 2"}]
    task = problem_of(read(ALB, form=offers["form"], edits=edits)).line["3"]
    assert (task.time, task.predecessors) == (2.5, ("1", "2"))
    error = read(ALB, edits=[{"row": 1, "column": 2, "text": "soon"}])["error"]
    assert (error["row"], error["column"]) == (1, 2)


def test_today_can_be_compared_although_a_task_is_new():
    answer = read("task,time,station\na,1,1\nb,1,2\nnew,1,\n", form={"cycle_time": "5"})
    assert ids(call(view.view, problem=answer["problem"], balance=answer["today"])) == ["a", "b"]
    shown = call(
        view.view, problem=answer["problem"], balance=as_json(Balance([["a", "b", "new"]]))
    )
    assert [each["moved"] for each in shown["stations"][0]["lanes"][0]["tasks"]] == [0, 1, 0]


def test_a_line_above_the_limits_is_refused_with_its_table():
    answer = read(CHAIN, RequestLimits(max_tasks=3), form={"cycle_time": "10"})
    assert "max-tasks" in text_of(answer["error"])
    assert (answer["problem"], len(answer["table"]["cells"])) == (None, 5)


def test_no_request_makes_a_route_fail():
    form = {"cycle_time": "10", "seconds": "1", "staffing": "crew", "most_operators": "2"}
    whole = {
        "name": "line",
        "form": form,
        "hints": {"unit": "s", "roles": {"1": "time"}, "in_order": False},
        "edits": [{"sheet": None, "row": 1, "column": 1, "text": "5"}],
        "problem": read(CHAIN, form=form)["problem"],
        "balance": as_json(Balance([["a", "b"], ["c", "d"]])),
        "changes": [{"kind": "move", "task": "a", "station": 2, "lane": 1}],
        "pins": [["a", 1]],
        "update": {"objective": 2},
        "format": "xlsx",
    }

    def spoilt(value):
        yield from (None, "", "\ud800", "x", -1, 10**9, [], [1], {"x": 1})
        if isinstance(value, dict | list):
            for key in value if isinstance(value, dict) else range(len(value)):
                for other in spoilt(value[key]):
                    copy = value.copy()
                    copy[key] = other
                    yield copy

    refused = 0
    for request in spoilt(whole):
        body = json.dumps(request).encode()
        for route, file in (
            (reading.read, b"\n" + CHAIN.encode()),
            (view.view, b""),
            (jobs.job, b""),
        ):
            try:
                route(body + file, LIMITS)
            except (RefusalError, InputError):
                refused += 1
    assert refused


def test_the_page_loads_nothing_from_outside_and_serves_only_its_own_files(http):
    home = http.get("/")
    policy = dict(
        each.split(" ", 1) for each in home.headers["content-security-policy"].split("; ")
    )
    assert policy["default-src"] == policy["frame-ancestors"] == "'none'"
    assert set(policy.values()) <= {"'none'", "'self'", "'script'"}
    assert http.get("/", headers={"if-none-match": home.headers["etag"]}).status_code == 304
    for path in Path(routes.__file__).with_name("static").glob("*.js"):
        assert not re.search(r"https?:|innerHTML", http.get(f"/static/{path.name}").text)
    assert http.get("/static/%2e%2e/routes.py").status_code == 404
    for route, request in (("example", {"file": "../pyproject.toml"}), ("opened", {})):
        assert verdict(http.post(f"/page/{route}", json=request))[:2] == (404, "not_found")
    assert verdict(http.post("/page/view", json={"problem": 1}))[:2] == (400, "invalid_argument")

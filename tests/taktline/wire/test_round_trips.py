"""What is sent is what arrives."""

from dataclasses import replace
from decimal import Decimal

import pytest
from google.protobuf import json_format

from taktline import (
    Balance,
    InputError,
    NearestBalance,
    Options,
    Outcome,
    Problem,
    Station,
    Task,
    Update,
    evaluate,
)
from taktline.v1 import problem_pb2, result_pb2, service_pb2
from taktline.wire import request_from_json, requests, results
from taktline.wire.scalars import decimal_of
from taktline_solvers import analyze
from taktline_solvers.admission import admit
from tests.random_problems import KINDS, random_problem
from tests.staffed_lines import CASES, result_of


def sent(message):
    return type(message).FromString(message.SerializeToString())


@pytest.mark.parametrize("kind", KINDS)
def test_problems_of_every_kind_and_their_results(kind):
    balances = 0
    for seed in range(10):
        problem = random_problem(kind, seed).replace(smooth=kind == "stations" and seed > 4)
        if not fits_doubles(problem):
            continue
        assert requests.problem_from_proto(sent(requests.problem_to_proto(problem))) == problem
        update, analysis = admit(problem, Options()), analyze(problem)
        balances += update.balance is not None
        assert results.UpdateReader().read(sent(results.update_to_proto(update))) == update
        assert results.analysis_from_proto(sent(results.analysis_to_proto(analysis))) == analysis
    assert balances


def fits_doubles(problem):
    """Whether every sum of the problem's times has at most 15 digits."""
    times = [time for task in problem.line for time in (task.time or 0, *task.times.values())]
    return max(problem.cycle_time or 0, *times) < 10**6


def test_options():
    start = Balance([Station(["a"], ["b"], "robot"), Station(), Station(["c"], equipment="")])
    options = Options(
        deadline=2.5,
        search_time=0.5,
        gap=0.01,
        lanes=3,
        strategies=["tabu", "beam"],
        seed=2**63 - 1,
        priority=9,
        start=start,
    )
    assert requests.options_from_proto(sent(requests.options_to_proto(options))) == options
    assert requests.options_from_proto(problem_pb2.Options()) == Options()


def test_violations():
    problem = Problem([Task("a", 6), Task("b", 6, ["a"]), Task("c", 1)], cycle_time=5)
    verdict = evaluate(problem, Balance([["b", "x"], ["a"]]))
    assert len({violation.kind for violation in verdict.violations}) == 4
    assert results.evaluation_from_proto(sent(results.evaluation_to_proto(verdict))) == verdict


@pytest.mark.parametrize("time", ["0.1", "0", "0.000001", "999999999.999999", "1000000000000"])
def test_a_decimal_of_15_digits_survives_a_double(time):
    assert decimal_of(float(time)) == Decimal(time)


def test_a_time_that_would_arrive_as_another_is_not_sent():
    problem = Problem([Task("a", 1), Task("b", "99999999999.999999")], stations=1)
    with pytest.raises(InputError, match="cannot be sent exactly") as raised:
        requests.problem_to_proto(problem)
    assert raised.value.field == "line.tasks[1].time"


def test_the_reader_notices_a_new_balance_with_the_same_figures():
    problem = Problem([Task("a", 3), Task("b", 3)], cycle_time=3)
    first, reader = admit(problem, Options()), results.UpdateReader()
    second = replace(first, balance=Balance(reversed(first.balance.stations)))
    assert [reader.read(results.update_to_proto(u)) for u in (first, second)] == [first, second]


def test_values_that_a_later_server_adds_claim_nothing():
    message = result_pb2.Update(final=True, outcome=99, stop_reason=99, improved=99)
    update = results.UpdateReader().read(message)
    assert (update.outcome, update.final, update.improved) == (Outcome.UNKNOWN, True, None)
    assert update.stop_reason != "proven"


def test_json():
    problem, options = random_problem("moves+u+mix", 1), Options(deadline=3, seed=7)
    request = service_pb2.SolveRequest(
        problem=requests.problem_to_proto(problem), options=requests.options_to_proto(options)
    )
    assert request_from_json(json_format.MessageToJson(request)) == (problem, options)


@pytest.mark.parametrize(
    "text",
    ["", "[]", "null", "3", '"a"', '{"problem": {"cycle": 3}}', '{"problem": 3}', "[" * 10**5],
    ids=lambda text: text[:30],
)
def test_other_json_is_bad_input(text):
    with pytest.raises(InputError):
        request_from_json(text)


@pytest.mark.parametrize("name", CASES)
def test_staffed_stations(name):
    problem, balance = CASES[name]
    assert requests.problem_from_proto(sent(requests.problem_to_proto(problem))) == problem
    nearest = NearestBalance(balance, evaluate(problem.replace(cycle_time=1), balance).violations)
    for update in (
        replace(result_of(problem, balance), second_proven=True),
        Update(nearest=nearest),
    ):
        assert results.UpdateReader().read(sent(results.update_to_proto(update))) == update


@pytest.mark.parametrize(
    ("problem", "field"),
    [
        ('{"line": {"tasks": [{"id": "a", "time": true}]}}', "line.tasks[0].time"),
        ('{"line": {"tasks": [{"id": "a", "times": {"X": false}}]}}', "line.tasks[0].times"),
        ('{"cycleTime": true}', "cycle_time"),
        ('{"line": {"tasks": [{"id": "a"}, {}, {"unknown": 1}]}}', "line.tasks[1].id"),
        ('{"line": {"tasks": [{"id": "a"}, {"id": "a"}, {"unknown": 1}]}}', "line.tasks[1].id"),
    ],
)
def test_json_is_checked_before_protobuf_converts_it(problem, field):
    with pytest.raises(InputError) as raised:
        request_from_json(f'{{"problem": {problem}}}')
    assert raised.value.field == f"problem.{field}"

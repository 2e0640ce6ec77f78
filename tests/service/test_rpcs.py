"""Every call of the contract, through a real front end, Valkey and worker."""

import math
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import grpc
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)

from benchmarks.cluster import wait_for
from taktline import Balance, InputError, JobState, Options, Problem, Task, evaluate
from taktline.client.channel import open_channel
from taktline.v1 import service_pb2 as pb
from taktline_solvers import analyze
from tests.brute_force import optimum
from tests.random_problems import KINDS, random_problem
from tests.stacks import (
    ENDLESS,
    FAR,
    assert_whole,
    await_state,
    improved,
    native,
    refusal,
    request_for,
    small,
)


def test_solve_streams_a_first_balance_and_then_a_worker_s_proof(client):
    updates = []
    result = client.solve(small(), Options(deadline=FAR), on_update=updates.append)
    assert_whole(updates, small())
    assert (updates[0].outcome, updates[0].strategy) == ("feasible", "priority")
    assert (result, result.outcome, result.stop_reason) == (updates[-1], "optimal", "proven")
    assert result.evaluation == evaluate(small(), result.balance)


@pytest.mark.parametrize("kind", KINDS)
def test_the_stack_agrees_with_brute_force(client, kind):
    """On the first lines of each kind up to one that needs the worker, with two lanes racing."""
    for seed in range(12):
        problem = random_problem(kind, seed)
        try:
            result = client.solve(problem, Options(deadline=FAR, lanes=2))
        except InputError as error:
            if "cannot be sent exactly" in str(error):
                continue
            raise
        best = optimum(problem)
        assert result.outcome == ("infeasible" if best is None else "optimal")
        if best is not None:
            assert evaluate(problem, result.balance).valid
            assert float(result.objective) == pytest.approx(float(best), rel=1e-15, abs=1e-6)
        if result.sequence > 1:
            break


def test_decimals_are_exact_and_a_job_proven_at_admission_is_never_queued(client):
    job = client.submit(Problem([Task("a", 0.1), Task("b", 0.2)], cycle_time=0.3))
    assert (job.state, job.started, job.latest.outcome) == ("finished", None, "optimal")
    assert job.latest.evaluation.loads == (Decimal("0.3"),)
    assert list(client.watch(job.id)) == [job.latest]


def test_an_impossible_line_is_an_answer(client):
    result = client.solve(Problem([Task("weld", 11)], cycle_time=10))
    assert (result.outcome, result.balance, result.stop_reason) == ("infeasible", None, "proven")
    assert "weld" in result.explanation


def test_a_job_s_life(client, stub):
    job = client.submit(ENDLESS, native(), request_id="week 12")
    assert (job.state, job.request_id, job.objective) == ("queued", "week 12", "stations")
    assert (job.deadline - job.created).total_seconds() == FAR
    better = improved(client, job)
    assert client.get(job.id).state is JobState.RUNNING
    refused = refusal(stub.DeleteJob, pb.DeleteJobRequest(job_id=job.id))
    assert refused[:2] == ("FAILED_PRECONDITION", "JOB_UNFINISHED")

    ended = client.cancel(job.id)
    assert (ended.state, ended.latest.stop_reason) == ("finished", "cancelled")
    assert ended.latest.objective <= better.objective
    assert ended.created <= ended.started <= ended.finished
    assert client.cancel(job.id) == client.get(job.id) == ended

    updates = list(client.watch(job.id))
    assert_whole(updates, ENDLESS)
    for after in (1, len(updates) - 1, len(updates)):
        assert list(client.watch(job.id, after)) == updates[after:]

    client.delete(job.id)
    assert client.submit(small(), request_id="week 12").id != job.id


@pytest.mark.parametrize("job_id", ["", "0" * 32, "*", "a:b", "0" * 32 + "\n"])
@pytest.mark.parametrize("name", ["GetJob", "WatchJob", "CancelJob", "DeleteJob"])
def test_an_unknown_job(stub, name, job_id):
    request = getattr(pb, f"{name}Request")(job_id=job_id)
    assert refusal(getattr(stub, name), request)[:2] == ("NOT_FOUND", "JOB_NOT_FOUND")


@pytest.mark.parametrize("limit", [{"deadline": 0.3}, {"deadline": 1e-9}, {"search_time": 0.3}])
def test_time_runs_out(client, limit):
    updates = []
    result = client.solve(ENDLESS, native(**limit), on_update=updates.append)
    assert_whole(updates, ENDLESS)
    assert (result.outcome, result.stop_reason) == ("feasible", "deadline")
    assert result.elapsed >= min(limit.values())


def test_a_gap_that_is_good_enough(client):
    first = client.cancel(client.submit(ENDLESS, native()).id)
    gap = next(iter(client.watch(first.id))).gap * 0.99
    result = client.solve(ENDLESS, native(gap=gap))
    assert (result.stop_reason, result.outcome) == ("gap_reached", "feasible")
    assert 0 < result.gap <= gap


def test_strategies_that_run_out(client):
    result = client.solve(
        small(), Options(deadline=FAR, strategies=["priority:maxtsavail-bi-dynamic"])
    )
    assert (result.stop_reason, result.outcome) == ("strategies_exhausted", "feasible")


def test_a_starting_balance(client, stub):
    start = improved(client, client.submit(ENDLESS, native()))
    job = client.submit(ENDLESS, native(start=start.balance))
    assert (job.latest.objective, job.latest.strategy) == (start.objective, "start")
    broken = native(start=Balance(start.balance.stations[1:]))
    assert refusal(stub.SubmitJob, request_for(ENDLESS, broken)).field == "options.start"


def test_a_request_id_gives_one_job(client, stub):
    options = Options(deadline=FAR)
    with ThreadPoolExecutor(8) as pool:
        jobs = list(pool.map(lambda _: client.submit(small(), options, request_id="r"), range(8)))
    updates = []
    client.solve(small(), options, request_id="r", on_update=updates.append)
    assert_whole(updates, small())
    assert {job.id for job in jobs} == {job.id for job in client.list()} == {jobs[0].id}
    for other in (request_for(ENDLESS, options, "r"), request_for(small(), Options(seed=1), "r")):
        refused = refusal(stub.SubmitJob, other)
        assert refused[:3] == ("ALREADY_EXISTS", "REQUEST_ID_REUSED", "request_id")


def test_hanging_up_cancels_solve_but_not_a_watched_job(stack, client, stub):
    watched = client.submit(ENDLESS, native())
    watching = stub.WatchJob(pb.WatchJobRequest(job_id=watched.id))
    solving = stub.Solve(request_for(ENDLESS, native(), kind=pb.SolveRequest))
    next(watching)
    solved = client.get(next(solving).job_id)
    watching.cancel()
    solving.cancel()
    assert await_state(client, solved, JobState.FINISHED).latest.stop_reason == "cancelled"
    wait_for(lambda: not stack.front_end.metric("taktline_open_streams"), "the streams to close")
    assert not client.get(watched.id).latest.final


def test_pages_hold_each_job_once_while_others_come_and_go(client, stub):
    tiny = Problem([Task("a", 1)], cycle_time=1)
    ids = [client.submit(tiny).id for _ in range(53)][::-1]
    listed = list(client.list())
    assert [job.id for job in listed] == ids
    assert (listed[0].latest.objective, listed[0].latest.balance) == (1, None)

    first = stub.ListJobs(pb.ListJobsRequest(page_size=3))
    client.submit(tiny)
    client.delete(ids[2])
    rest = stub.ListJobs(pb.ListJobsRequest(page_token=first.next_page_token))
    assert ([job.id for job in (*first.jobs, *rest.jobs)], rest.next_page_token) == (ids, "")
    assert refusal(stub.ListJobs, pb.ListJobsRequest(page_token="+")).field == "page_token"
    assert refusal(stub.ListJobs, pb.ListJobsRequest(page_size=-1)).field == "page_size"


def test_analyze_and_evaluate(client, stub):
    problem = Problem([Task("a", 4), Task("b", 5, ["a"]), Task("c", 3)], cycle_time=8)
    analysis = client.analyze(problem)
    assert analysis == analyze(problem)
    assert (analysis.total_work, analysis.critical_path) == (12, ("a", "b"))
    assert client.analyze(Problem(problem.line)).lower_bound is None
    good = client.evaluate(problem, Balance([["a", "c"], ["b"]]))
    assert (good.valid, good.loads, good.idle_time, good.efficiency) == (True, (7, 5), 4, 0.75)
    bad = client.evaluate(problem, Balance([["b", "c"], ["a"]]))
    assert [violation.kind for violation in bad.violations] == ["precedence"]
    assert refusal(stub.EvaluateBalance, pb.EvaluateBalanceRequest()).field == "balance"


@pytest.mark.parametrize(
    ("field", "value"),
    [
        *(("problem.line.tasks[1].time", time) for time in (math.nan, math.inf, -1)),
        *(("problem.cycle_time", time) for time in (math.nan, -math.inf, 0)),
        *(("options.deadline", time) for time in (math.nan, math.inf, 0)),
        ("problem.layout", 7),
        ("problem.minimize", -1),
        ("problem.line.tasks[1].id", " "),
        ("options.gap", math.nan),
        ("options.lanes", 0),
        ("options.priority", 10),
    ],
)
def test_a_bad_value_is_refused_by_field(stub, field, value):
    request = request_for(small(), kind=pb.SolveRequest)
    parts = {
        "problem": request.problem,
        "options": request.options,
        "problem.line.tasks[1]": request.problem.line.tasks[1],
    }
    part, _, name = field.rpartition(".")
    setattr(parts[part], name, value)
    assert refusal(stub.Solve, request)[:3] == ("INVALID_ARGUMENT", "INVALID_REQUEST", field)


def test_a_precedence_cycle_names_its_tasks(stub):
    request = request_for(Problem([Task("glue", 1), Task("clamp", 1, ["glue"])], cycle_time=5))
    request.problem.line.tasks[0].predecessors.append("clamp")
    assert "glue -> clamp -> glue" in refusal(stub.SubmitJob, request).message


def test_what_the_server_cannot_read_is_not_ignored(stack, stub):
    request = request_for(small())
    request.problem.rules.MergeFromString(b"\x78\x01")  # a rule with the field number 15
    assert refusal(stub.SubmitJob, request).field == "problem.rules"
    with open_channel(grpc, stack.front_end.address, None) as channel:
        submit = channel.unary_unary("/taktline.v1.BalancingService/SubmitJob")
        for garbage in (b"\xff", b"\x0a\x7f", b"\xff" * 2**21):
            assert refusal(submit, garbage)[:2] == ("INVALID_ARGUMENT", "INVALID_REQUEST")


def test_health_and_reflection(stack):
    name = "taktline.v1.BalancingService"
    with open_channel(grpc, stack.front_end.address, None) as channel:
        for service in ("", name):
            request = health_pb2.HealthCheckRequest(service=service)
            answer = health_pb2_grpc.HealthStub(channel).Check(request)
            assert answer.status == answer.SERVING
        database = ProtoReflectionDescriptorDatabase(channel)
        assert {name, "grpc.health.v1.Health"} <= set(database.get_services())
        (service,) = database.FindFileContainingSymbol(name).service
    assert len(service.method) == 10

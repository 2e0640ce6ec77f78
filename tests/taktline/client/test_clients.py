"""Both clients against a real stack. The async one is driven through a blocking wrapper."""

import asyncio
import inspect
import socket
import threading

import pytest

from taktline import (
    AsyncClient,
    Client,
    InputError,
    JobNotFoundError,
    JobState,
    Options,
    Problem,
    ServiceError,
    Task,
    Tls,
    UnavailableError,
)
from taktline_solvers import analyze
from tests.stacks import ENDLESS, FAR, assert_whole, await_state, native, small


class Awaiting:
    """An `AsyncClient` with the interface of a `Client`."""

    event = asyncio.Event

    def __init__(self, *arguments, **keywords):
        async def make():
            return AsyncClient(*arguments, **keywords)

        self._runner = asyncio.Runner()
        self._client = self._runner.run(make())

    def __enter__(self):
        return self

    def __exit__(self, *error):
        with self._runner:
            self.close()

    def __getattr__(self, name):
        async def call(arguments, keywords):
            made = getattr(self._client, name)(*arguments, **keywords)
            return await made if inspect.isawaitable(made) else [each async for each in made]

        return lambda *arguments, **keywords: self._runner.run(call(arguments, keywords))


class Blocking(Client):
    event = threading.Event


@pytest.fixture(params=[Blocking, Awaiting])
def kind(request):
    return request.param


@pytest.fixture
def either(kind, stack, client):
    with kind(stack.front_end.address) as either:
        yield either


def test_every_call(either):
    updates = []
    result = either.solve(small(), Options(deadline=FAR), on_update=updates.append, request_id="r")
    assert_whole(updates, small())
    assert (result, result.outcome) == (updates[-1], "optimal")
    job = either.submit(small(), Options(deadline=FAR), request_id="r")
    assert job == either.get(job.id) == either.cancel(job.id)
    assert (job.latest, list(either.watch(job.id, 1))) == (result, updates[1:])
    assert either.analyze(small()) == analyze(small())
    assert either.evaluate(small(), result.balance) == result.evaluation
    more = [either.submit(Problem([Task("a", 1)], stations=1)).id for _ in range(50)]
    assert [each.id for each in either.list()] == [*reversed(more), job.id]
    either.delete(job.id)
    for call in (either.get, either.delete, either.cancel, lambda gone: list(either.watch(gone))):
        with pytest.raises(JobNotFoundError):
            call(job.id)


def test_cancel_gives_the_best_balance_so_far(either):
    cancel, updates = either.event(), []

    def on_update(update):
        updates.append(update)
        if update.objective < updates[0].objective:
            cancel.set()

    result = either.solve(ENDLESS, native(), on_update=on_update, cancel=cancel)
    assert_whole(updates, ENDLESS)
    assert (result.stop_reason, result.objective < updates[0].objective) == ("cancelled", True)


def test_an_exception_in_the_callback_cancels_the_job(either, client):
    with pytest.raises(ZeroDivisionError):
        either.solve(ENDLESS, native(), on_update=lambda update: 1 / 0)
    (job,) = client.list()
    assert await_state(client, job, JobState.FINISHED).latest.stop_reason == "cancelled"


def test_cancelling_the_task_cancels_the_job(stack, client):
    async def run():
        async def on_update(update):
            solving.cancel()

        async with AsyncClient(stack.front_end.address) as own:
            solving = asyncio.create_task(own.solve(ENDLESS, native(), on_update=on_update))
            await asyncio.wait([solving])
        return solving

    assert asyncio.run(run()).cancelled()
    (job,) = client.list()
    assert await_state(client, job, JobState.FINISHED).latest.stop_reason == "cancelled"


def test_errors_are_those_of_solving_in_process(either):
    for problem, options, field in (
        (small(), Options(strategies=["baem"]), "strategies"),
        (Problem([Task("a")], stations=1), None, "line.tasks[0].time"),
        (Problem([Task("\ud800", 1)], stations=1), None, ""),
    ):
        with pytest.raises(InputError) as raised:
            either.solve(problem, options)
        assert raised.value.field == field
    with pytest.raises(ServiceError) as raised:
        either.delete(either.submit(ENDLESS, native()).id)
    assert raised.value.reason == "JOB_UNFINISHED"


def test_nobody_listens(kind):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{unused.getsockname()[1]}"
        with kind(address, patience=0.1) as lonely, pytest.raises(UnavailableError, match=address):
            lonely.solve(small())


def test_solve_outlasts_a_restart_and_can_be_cancelled_during_an_outage(kind, cluster):
    cluster.valkey()
    front_end, updates = cluster.front_end().ready(), []

    def restart(update):
        updates.append(update)
        if not update.final:
            front_end.kill()
            front_end.start()

    with kind(front_end.address) as either:
        result = either.solve(ENDLESS, native(deadline=2), on_update=restart)
        assert_whole(updates, ENDLESS)
        assert (result.stop_reason, len(list(either.list()))) == ("deadline", 1)

        cancel = either.event()
        result = either.solve(
            ENDLESS, native(), on_update=lambda _: (front_end.kill(), cancel.set()), cancel=cancel
        )
    assert (result.stop_reason, result.balance) == ("cancelled", updates[0].balance)
    assert "could not be told" in result.notices[-1]


def test_bad_credentials_are_refused_before_any_call(tmp_path):
    for keywords in (
        {"api_key": "line\nbreak"},
        {"tls": Tls(certificate="only")},
        {"tls": Tls(ca=tmp_path / "absent")},
    ):
        with pytest.raises(InputError):
            Client("127.0.0.1:0", **keywords)

"""The commands against a real stack."""

import socket

import pytest

import taktline
from taktline import Client, Options, Tls
from taktline_cli.flags.connection import Connection
from tests.cli.running import EXAMPLES, records

BIKE = EXAMPLES / "e-bike.csv"


@pytest.fixture
def remote(run, server, monkeypatch):
    monkeypatch.setenv("TAKTLINE_SERVER", server)
    return run


def test_solve_analyze_and_evaluate_answer_as_they_do_in_process(run, server):
    flags = "--cycle-time 270 --json"
    solved = run("solve", BIKE, flags, "--deadline 60 --out a.csv --server", server)
    assert (solved.returncode, records(solved.stdout)[-1]["objective"]) == (0, 10)
    for command in (["analyze", str(BIKE)], ["evaluate", str(BIKE), "a.csv"]):
        there, here = run(command, flags, "--server", server), run(command, flags)
        assert (there.returncode, records(there.stdout)) == (0, records(here.stdout))


def test_a_refusal_is_bad_input(remote):
    done = remote("solve", BIKE, "--stations 3 --strategies baem")
    assert (done.returncode, "did you mean beam" in done.stderr) == (2, True)


def test_jobs(remote, server, hard_line):
    with Client(server) as client:
        client.submit(taktline.read(BIKE).replace(stations=1))
        job = client.submit(taktline.read(hard_line).replace(cycle_time=1000), Options(deadline=99))
    listing = remote("jobs list --limit 1")
    _, row = listing.stdout.splitlines()
    assert (row.split()[0], row.split()[-1]) == (job.id, "hard")
    assert "older jobs" in listing.stderr
    assert "still running" in remote("jobs show", job.id).stdout
    assert "jobs cancel" in remote("jobs delete", job.id).stderr
    (cancelled,) = records(remote("jobs cancel --json", job.id).stdout)
    assert (cancelled["state"], cancelled["stop_reason"]) == ("finished", "cancelled")
    watched = records(remote("jobs watch --json", job.id).stdout)
    assert (watched[0]["sequence"], watched[-1]["stations"]) == (1, cancelled["stations"])
    assert "The search was cancelled" in remote("jobs watch", job.id).stdout
    assert remote("jobs show", "0" * len(job.id)).returncode == 2


def test_an_unreachable_server(run):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        done = run("solve", BIKE, f"--stations 3 --server 127.0.0.1:{unused.getsockname()[1]}")
    assert (done.returncode, done.stdout) == (5, "")


@pytest.mark.parametrize(
    ("flags", "tls"),
    [
        ({}, None),
        ({"tls": True}, Tls()),
        (
            {"tls_ca": "a", "tls_client_cert": "b", "tls_client_key": "c", "tls_server_name": "d"},
            Tls(ca="a", certificate="b", key="c", server_name="d"),
        ),
    ],
)
def test_credentials_reach_the_client(monkeypatch, flags, tls):
    monkeypatch.setattr(taktline, "Client", lambda address, **given: given)
    assert Connection(api_key="k", **flags).client() == {"api_key": "k", "tls": tls}


def test_a_job_from_submit_to_delete_by_its_request_id(remote, tmp_path):
    job_id = remote(
        "jobs submit", BIKE, "--stations 13 --deadline 60 --request-id w12"
    ).stdout.strip()
    watched = remote("jobs watch --request-id w12 --out a.html --out a.csv")
    assert (watched.returncode, "207" in watched.stdout) == (0, True)
    (shown,) = records(remote("jobs show --json --out a.json", job_id).stdout)
    assert (shown["request_id"], shown["outcome"]) == ("w12", "optimal")
    assert 0 < shown["search_time"] < shown["elapsed"]
    problem = taktline.read(BIKE).replace(stations=13)
    for name in ("a.html", "a.csv", "a.json"):
        balance = taktline.read_balance(tmp_path / name, problem)
        assert taktline.evaluate(problem, balance).cycle_time == 207
    assert "--request-id" in remote("jobs show").stderr
    assert [remote("jobs delete --request-id w12").returncode for _ in range(2)] == [0, 2]


def test_submit_reads_the_columns_that_its_flags_need(remote, server, tmp_path):
    (tmp_path / "line.csv").write_text("task,time,Space\na,1,3\nb,1,3\n")
    done = remote("jobs submit line.csv --in-order --cycle-time 2 --limit Space=4")
    with Client(server) as client:
        problem, _ = client.problem(done.stdout.strip())
    assert [task.amounts for task in problem.line] == [{"Space": 3}] * 2

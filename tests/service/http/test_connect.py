"""The RPCs over HTTP: the same answers, errors and metrics as over gRPC."""

import base64
import gzip
import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from google.protobuf.json_format import MessageToDict, ParseDict
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from benchmarks.cluster import wait_for
from benchmarks.generate import random_line
from taktline import Client, JobState, StopReason
from taktline.v1 import service_pb2 as pb
from taktline_service.gateway import SERVICE
from tests.service.http.calls import RPC, STREAM, details, envelope, job_json, stream, verdict
from tests.stacks import ENDLESS, ROOT, await_state, native, refusal, small, stub_for, tool

JSON = {"content-type": "application/json"}
TASKS = [{"id": "a", "time": 2}, {"id": "b", "time": 2, "predecessors": ["a"]}]
TINY = {"problem": {"line": {"tasks": TASKS}, "cycleTime": 3}}


@pytest.mark.parametrize("method", list(SERVICE.methods), ids=lambda method: method.name)
def test_every_rpc_of_the_contract_is_served_and_counted(web, http, method):
    before = web.front_end.metric("taktline_rpcs_total", method=method.name)
    if method.server_streaming:
        with stream(http, method.name, {}) as messages:
            *_, (flags, answer) = messages
        assert flags == 2
        answer = answer.get("error", {})
    else:
        answer = http.post(RPC + method.name, json={}).json()
    assert answer.get("code") in (None, "invalid_argument", "not_found")
    assert web.front_end.metric("taktline_rpcs_total", method=method.name) == before + 1


@pytest.mark.parametrize("tasks", [20, 300, 2500])  # read at once, on a thread, and in a child
def test_the_answer_is_that_of_grpc(web, http, tasks):
    request = {"problem": job_json(random_line(tasks, 1).replace(cycle_time=None))["problem"]}
    message = ParseDict(request, pb.AnalyzeLineRequest())
    with stub_for(web.front_end) as stub:
        expected = stub.AnalyzeLine(message)
    assert http.post(RPC + "AnalyzeLine", json=request).json() == MessageToDict(expected)
    binary = {"content-type": "application/proto", "content-encoding": "gzip"}
    packed = gzip.compress(message.SerializeToString())
    answer = http.post(RPC + "AnalyzeLine", content=packed, headers=binary)
    assert pb.AnalyzeLineResponse.FromString(answer.content) == expected


def test_a_job_is_the_same_job_on_both_ports(web, http):
    job = http.post(RPC + "SubmitJob", json=job_json(small())).json()["job"]
    with stream(http, "WatchJob", {"jobId": job["id"]}) as messages:
        *updates, ending = messages
    assert ending == (2, {})
    assert [each["update"]["sequence"] for _, each in updates] == list(range(1, len(updates) + 1))
    with Client(web.front_end.address) as client:
        assert client.get(job["id"]).latest.objective == updates[-1][1]["update"]["objective"]
    asked = json.dumps({"job_id": job["id"]})
    encoded = base64.urlsafe_b64encode(asked.encode()).decode().rstrip("=")
    for query in ({"message": asked}, {"message": encoded, "base64": "1"}):
        fetched = http.get(RPC + "GetJob", params={"encoding": "json", **query}).json()
        assert fetched["job"]["latest"] == updates[-1][1]["update"]


@pytest.mark.parametrize(
    ("name", "request_json", "status"),
    [
        ("GetJob", {"jobId": "0" * 32}, 404),
        ("SubmitJob", {"problem": {"line": {"tasks": TASKS[1:]}, "cycleTime": 3}}, 400),
        ("SubmitJob", {**TINY, "options": {"lanes": 999}}, 400),
        ("SubmitJob", {"problem": {"line": {"tasks": [{}] * 5001}}}, 400),
    ],
)
def test_a_refusal_is_that_of_grpc(web, http, name, request_json, status):
    with stub_for(web.front_end) as stub:
        message = ParseDict(request_json, getattr(pb, f"{name}Request")())
        expected = refusal(getattr(stub, name), message)
    response = http.post(RPC + name, json=request_json)
    assert verdict(response) == (status, expected.code.lower(), expected.reason)
    found = details(response.json())
    assert response.json()["message"] == expected.message
    assert found.get("fieldViolations", [{}])[0].get("field", "") == expected.field
    assert found.get("metadata", {}).get("limit", "") == expected.limit


@pytest.mark.parametrize(
    ("body", "complaint"),
    [
        (b"", "not valid JSON"),
        (b'{"problem": ', "line 1 column 13"),
        (b"\xff\xfe{}", "not valid JSON"),
        (b"[]", "must be a JSON object"),
        (b"[" * 10_000, "nested too deeply"),
        (b'{"problem": {"stations": 2, "stations": 3}}', "'stations' is given twice"),
        (b'{"problem": {"cycleTime": true}}', "must be a number"),
        (b'{"problem": {"parallel": "needed"}}', r"problem\.parallel"),
        (b'{"problem": {"colour": 1}}', 'no field named "colour"'),
        (b'{"problem": {"layout": "LAYOUT_S"}}', "LAYOUT_S"),
        (b'{"problem": {"layout": 77}}', "unknown value 77"),
        (b'{"problem": {"line": {"tasks": [{"id": "a", "time": "x"}]}}}', r"tasks\[0\].time"),
        (b'{"problem": {"cycleTime": 1' + b"0" * 400 + b"}}", "not a taktline.v1.SubmitJob"),
        pytest.param(b'{"colour": "' + b"x" * 200_000 + b'"}', "colour", id="in a child"),
    ],
)
def test_malformed_json_is_refused_with_its_cause(http, body, complaint):
    response = http.post(RPC + "SubmitJob", content=body, headers=JSON)
    assert verdict(response) == (400, "invalid_argument", "INVALID_REQUEST")
    assert re.search(complaint, response.json()["message"])


KEYS = st.sampled_from(["problem", "line", "tasks", "id", "time", "times", "rules", "current"])
LEAVES = st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=3)
VALUES = st.recursive(
    LEAVES | st.just("\ud800"),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(KEYS, inner, max_size=3),
)


@settings(max_examples=80, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))
@given(value=VALUES, depth=st.integers(0, 3))
def test_no_json_makes_the_service_fail(http, value, depth):
    value = [value] if depth == 3 else value
    for key in reversed(("problem", "line", "tasks")[:depth]):
        value = {key: value}
    response = http.post(RPC + "AnalyzeLine", content=json.dumps(value), headers=JSON)
    assert response.status_code in (200, 400)


def test_what_is_not_the_protocol(http):
    assert http.post(RPC + "Invent", json={}).status_code == 404
    assert http.get(RPC + "CancelJob").headers["allow"] == "POST"
    assert http.post(RPC + "GetJob", content="{}").status_code == 415
    assert "connect+json" in http.post(RPC + "Solve", json=TINY).headers["accept-post"]
    for headers, status in (
        ({"content-encoding": "br"}, 501),
        ({"content-encoding": "gzip"}, 400),
        ({"connect-timeout-ms": "soon"}, 400),
        ({"connect-protocol-version": "2"}, 400),
    ):
        assert http.post(RPC + "ListJobs", json={}, headers=headers).status_code == status
    for body in (b"{}", envelope(TINY)[:-1], envelope(TINY) * 2, envelope(TINY, flags=1)):
        ending = http.post(RPC + "Solve", content=body, headers=STREAM).content
        assert (ending[0], json.loads(ending[5:])["error"]["code"]) == (2, "invalid_argument")


def test_hanging_up_cancels_solve_but_not_a_watched_job(web, http):
    with Client(web.front_end.address) as client:
        with stream(http, "Solve", job_json(ENDLESS, native())) as messages:
            job = client.get(next(messages)[1]["jobId"])
        ended = await_state(client, job, JobState.FINISHED)
        assert ended.latest.stop_reason is StopReason.CANCELLED

        job = client.submit(ENDLESS, native())
        with stream(http, "WatchJob", {"jobId": job.id}, **{"connect-timeout-ms": "50"}) as late:
            assert list(late)[-1][1]["error"]["code"] == "deadline_exceeded"
        with stream(http, "WatchJob", {"jobId": job.id}) as messages:
            next(messages)
        wait_for(lambda: not web.front_end.metric("taktline_open_streams"), "the stream's end")
        assert client.get(job.id).state is not JobState.FINISHED
        client.cancel(job.id)


def test_the_connect_client_from_npm(web, tmp_path):
    shutil.copytree(Path(__file__).with_name("node"), tmp_path, dirs_exist_ok=True)
    flags = ["--prefer-offline", "--no-audit", "--no-fund", "--ignore-scripts", "--no-package-lock"]
    subprocess.run([tool("npm"), "install", *flags], cwd=tmp_path, check=True)
    (tmp_path / "request.json").write_text(json.dumps(job_json(small())))
    command = [tool("node"), "calls.js", web.front_end.http, ROOT / "proto" / "released.binpb"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.splitlines() == ["json ok", "binary ok", "gzip and GET ok"]


def test_the_manuals_curl_session(web):
    manual = (ROOT / "docs" / "http.md").read_text()
    script = "\n".join(re.findall(r"```sh\n((?:url=|curl|request=).*?)```", manual, re.S))
    script = script.replace("127.0.0.1:8080", web.front_end.http)
    environment = {"PATH": str(Path(tool("curl")).parent) + ":/bin", "no_proxy": "*"}
    done = subprocess.run(["bash", "-ec", script], cwd=ROOT, env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.count(b'"final":true,"outcome":"OUTCOME_OPTIMAL"') == 2


@pytest.mark.parametrize(("tasks", "limit"), [(10**6, "max-values"), (10**5, "max-tasks")])
def test_json_with_far_too_many_tasks_is_refused_before_it_is_converted(http, tasks, limit):
    body = b'{"problem": {"line": {"tasks": [' + b"{}," * tasks + b'{"unknown": 1}]}}}'
    answer = http.post(RPC + "SubmitJob", content=body, headers=JSON).json()
    assert (answer["code"], f"({limit})" in answer["message"]) == ("invalid_argument", True)


def test_commas_in_json_strings_are_not_values(http):
    tasks = [{"id": str(n), "time": 1, "name": '\\"' + "," * 990} for n in range(1100)]
    answer = http.post(RPC + "AnalyzeLine", json={"problem": {"line": {"tasks": tasks}}}).json()
    assert answer["analysis"]["totalWork"] == 1100

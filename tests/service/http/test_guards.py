"""Who may call over HTTP, and how much they may send. Every server here is the test's own."""

import gzip
import socket
import ssl

import httpx
import pytest
import trustme

from benchmarks.cluster import Cluster, wait_for
from taktline import Client, InputError, Tls
from taktline_cli.flags.http import HttpFlags
from taktline_cli.flags.service import Credentials
from taktline_service.http.origins import check_origin
from taktline_service.statuses import RefusalError
from tests.service.http.calls import RPC, details, job_json, stream, verdict
from tests.stacks import ENDLESS, native, small

KEYS = {name: f"key-of-plant-{name}-0001" for name in "abc"}
LIST = RPC + "ListJobs"
MOST_BYTES = 100_000
HEAD = (
    f"POST {LIST} HTTP/1.1\r\nhost: localhost\r\nauthorization: Bearer {KEYS['a']}\r\n"
    "content-type: application/json\r\n"
)


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    """A front end with API keys and tight limits, and no worker."""
    keys = tmp_path_factory.mktemp("keys") / "keys"
    keys.write_text("".join(f"{name}:{key}\n" for name, key in KEYS.items()))
    with Cluster() as cluster:
        cluster.valkey()
        yield cluster.front_end(
            *("--http", "127.0.0.1:0", "--api-keys-file", str(keys), "--quota", "1"),
            *("--max-message-bytes", str(MOST_BYTES), "--http-timeout", "1", "--drain", "0"),
        ).ready()


def caller(front_end, name=None):
    headers = {"authorization": f"Bearer {KEYS[name]}"} if name else {}
    base = f"http://{front_end.http}"
    return httpx.Client(base_url=base, headers=headers, trust_env=False, timeout=60)


def connect(front_end, text):
    host, _, port = front_end.http.rpartition(":")
    connection = socket.create_connection((host, int(port)), timeout=60)
    connection.sendall(text.encode())
    return connection


def test_it_is_off_unless_asked_for_and_follows_the_rule_about_loopback():
    assert HttpFlags().settings(Credentials()) is None
    with pytest.raises(InputError, match=r"0\.0\.0\.0:8080 can run.*--insecure"):
        HttpFlags("0.0.0.0:8080").settings(Credentials())
    assert "anyone" in HttpFlags("0.0.0.0:8080").settings(Credentials(insecure=True)).check()


@pytest.mark.parametrize(
    ("headers", "reason"),
    [
        ({"origin": "http://other.test"}, "FOREIGN_ORIGIN"),
        ({"origin": "http://127.0.0.1:1"}, "FOREIGN_ORIGIN"),
        ({"origin": "null"}, "FOREIGN_ORIGIN"),
        ({"sec-fetch-site": "cross-site", "sec-fetch-dest": "script"}, "FOREIGN_ORIGIN"),
        ({"host": "other.test"}, "FOREIGN_HOST"),
        ({"host": "localhost.other.test:80"}, "FOREIGN_HOST"),
        ({"host": "other.test:80", "origin": "http://other.test:80"}, "FOREIGN_HOST"),
    ],
)
def test_another_sites_page_is_refused(http, headers, reason):
    for response in (http.post(LIST, json={}, headers=headers), http.get("/", headers=headers)):
        assert verdict(response) == (403, "permission_denied", reason)
        assert not [name for name in response.headers if name.startswith("access-control")]


def test_its_own_page_is_served_under_any_name_of_loopback(http):
    for host in ("localhost:8080", "LOCALHOST", "[::1]:8080", "[::1]", "127.0.0.1:80"):
        headers = {"host": host, "origin": f"http://{host}", "sec-fetch-site": "same-origin"}
        assert http.post(LIST, json={}, headers=headers).status_code == 200


def test_further_host_names_can_be_listed():
    flags = HttpFlags("0.0.0.0:8080", http_names=["Plant.test"])
    names = flags.settings(Credentials(insecure=True)).allowed_names
    check_origin({"host": "plant.test:8080", "origin": "https://plant.test:8080"}, names)
    with pytest.raises(RefusalError):
        check_origin({"host": "other.test"}, names)


def test_keys_and_quotas_are_those_of_grpc(guarded):
    with caller(guarded) as nobody, caller(guarded, "a") as a, caller(guarded, "b") as b:
        refused = nobody.post(LIST, content="{", headers={"content-type": "application/json"})
        assert verdict(refused) == (401, "unauthenticated", "UNAUTHENTICATED")
        assert a.post(LIST, json={}, headers={"host": "plant.test"}).status_code == 200
        with Client(guarded.address, api_key=KEYS["a"]) as client:
            job = client.submit(small(), native())
        assert a.post(RPC + "GetJob", json={"jobId": job.id}).status_code == 200
        assert b.post(RPC + "GetJob", json={"jobId": job.id}).status_code == 404
        over = a.post(RPC + "SubmitJob", json=job_json(small()))
        assert verdict(over) == (429, "resource_exhausted", "QUOTA_EXCEEDED")
        assert over.headers["retry-after"] == "1"
    assert guarded.metric("taktline_refusals_total", reason="QUOTA_EXCEEDED") == 1


def test_a_body_is_bounded_however_it_is_sent(guarded):
    large, kind = b" " * MOST_BYTES + b"{}", {"content-type": "application/json"}
    with caller(guarded, "a") as http:
        for content, headers in (
            (large, kind),
            (iter([large[:10], large[10:]]), kind),
            (gzip.compress(large * 300), kind | {"content-encoding": "gzip"}),
        ):
            response = http.post(LIST, content=content, headers=headers)
            assert verdict(response) == (429, "resource_exhausted", "LIMIT_EXCEEDED")
            assert details(response.json())["metadata"] == {"limit": "max-message-bytes"}
        for _ in range(10):  # more than may be held at once, so each must be given back
            assert http.post(LIST, content=large[2:], headers=kind).status_code == 200


def test_a_sender_that_stalls_is_dropped(guarded):
    silent, in_headers = connect(guarded, ""), connect(guarded, HEAD)
    in_body = connect(guarded, HEAD + "content-length: 10\r\n\r\n{")
    with silent, in_headers, in_body, in_body.makefile("rb") as answer:
        assert silent.recv(1) == in_headers.recv(1) == b""
        assert b"SLOW_REQUEST" in answer.read()


def test_a_stream_outlasts_the_timeout_and_is_sent_elsewhere_at_a_stop(guarded):
    with caller(guarded, "c") as http:
        job = http.post(RPC + "SubmitJob", json=job_json(ENDLESS, native())).json()["job"]
        with stream(http, "WatchJob", {"jobId": job["id"]}) as messages:
            next(messages)
            with connect(guarded, "") as silent:
                silent.recv(1)
            assert guarded.terminate() == 0
            error = list(messages)[-1][1]["error"]
    assert (error["code"], details(error)["reason"]) == ("unavailable", "DRAINING")
    assert "Traceback" not in guarded.log.read_text()
    guarded.start()
    guarded.ready()


def test_a_client_certificate_names_the_same_caller_as_in_grpc(cluster, tmp_path):
    authority, files = trustme.CA(), {name: tmp_path / name for name in ("ca", "server", "a", "b")}
    authority.cert_pem.write_to_path(files["ca"])
    for name, identities in (
        ("server", ["127.0.0.1"]),
        ("a", ["a.test", "a@plant.test", "::1"]),
        ("b", ["b.test"]),
    ):
        authority.issue_cert(*identities).private_key_and_cert_chain_pem.write_to_path(files[name])
    cluster.valkey()
    front_end = cluster.front_end(
        *("--http", "127.0.0.1:0", "--tls-client-ca", str(files["ca"])),
        *("--tls-cert", str(files["server"]), "--tls-key", str(files["server"])),
    ).ready()

    def jobs_of(name):
        context = ssl.create_default_context(cafile=files["ca"])
        if name:
            context.load_cert_chain(files[name])
        url = f"https://{front_end.http}{LIST}"
        answer = httpx.post(url, json={}, verify=context, trust_env=False, timeout=60).json()
        return [job["id"] for job in answer.get("jobs", ())]

    tls = Tls(ca=files["ca"], certificate=files["a"], key=files["a"])
    with Client(front_end.address, tls=tls) as client:
        job = client.submit(small(), native())
    assert (jobs_of("a"), jobs_of("b")) == ([job.id], [])
    with pytest.raises(httpx.TransportError):
        jobs_of(None)
    with caller(front_end) as plain, pytest.raises(httpx.TransportError):
        plain.post(LIST, json={})


def test_a_port_that_is_taken_is_named(cluster):
    cluster.valkey()
    with socket.create_server(("127.0.0.1", 0)) as holder:
        address = f"127.0.0.1:{holder.getsockname()[1]}"
        front_end = cluster.front_end("--http", address)
        assert wait_for(front_end.process.poll, "the refusal") == 2
    assert f"error: cannot serve HTTP on {address}" in front_end.log.read_text()

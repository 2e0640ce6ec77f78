"""Credentials for callers and for Redis, and what must never leak. Everything is on loopback."""

import re
import socket
import stat
from pathlib import Path

import pytest
import trustme

from benchmarks.cluster import free_port, wait_for
from taktline import (
    Client,
    InputError,
    JobNotFoundError,
    Line,
    Options,
    ServiceError,
    Tls,
    UnavailableError,
)
from taktline.v1 import service_pb2 as pb
from taktline_cli.main import app
from taktline_service.access import Access, Security
from taktline_service.gateway import SERVICE
from taktline_workers.probes import Endpoint
from tests.stacks import FAR, ROOT, is_gone, refusal, small, stub_for, tool

KEYS = {"plant-a": "key-of-plant-a-0001", "plant-b": "key-of-plant-b-0001"}
NEXT_KEY = "key-of-plant-a-0002"
HERE, EVERYWHERE = Endpoint("127.0.0.1", 0), Endpoint("0.0.0.0", 0)


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """API keys, two authorities, and certificates with their keys."""
    folder = tmp_path_factory.mktemp("credentials")
    entries = [*KEYS.items(), ("plant-a", NEXT_KEY)]
    (folder / "keys").write_text("# callers\n\n" + "".join(f"{n}: {k}\n" for n, k in entries))
    authorities = {"ca": trustme.CA(), "other-ca": trustme.CA()}
    for name, authority in authorities.items():
        authority.cert_pem.write_to_path(folder / name)
    for name, signer, identity in (
        ("server", "ca", "127.0.0.1"),
        ("misnamed", "ca", "taktline.test"),
        ("a", "ca", "a.test"),
        ("b", "ca", "b.test"),
        ("stranger", "other-ca", "a.test"),
    ):
        issued = authorities[signer].issue_cert(identity)
        issued.cert_chain_pems[0].write_to_path(folder / name)
        issued.private_key_pem.write_to_path(folder / f"{name}.key")
    return folder


def tls_flags(files, name):
    return "--tls-cert", str(files / name), "--tls-key", str(files / f"{name}.key")


def assert_shut_out(address, tls):
    with Client(address, tls=tls, patience=0) as client, pytest.raises(UnavailableError):
        client.analyze(small())


def assert_apart(owner, other):
    job = owner.submit(small(), Options(deadline=FAR), request_id="same")
    for call in (other.get, other.cancel, other.delete, lambda job_id: next(other.watch(job_id))):
        with pytest.raises(JobNotFoundError):
            call(job.id)
    own = other.submit(small(), request_id="same")
    assert [each.id for each in other.list()] == [own.id] != [job.id]
    assert owner.get(job.id) == job
    return job


def test_it_listens_on_loopback_unless_told_otherwise():
    (listen,) = (each for each in app.commands["serve"].params if each.name == "listen")
    assert listen.default == "127.0.0.1:50051"


def test_facing_a_network_takes_credentials_or_the_insecure_flag(files):
    encrypted = {"tls_cert": files / "server", "tls_key": files / "server.key"}
    for host in ("0.0.0.0", "::", "taktline.test", "localhost.test"):
        for security in (Security(), Security(**encrypted)):
            with pytest.raises(InputError, match="--insecure"):
                Access(security, Endpoint(host, 0))
    assert "anyone" in Access(Security(insecure=True), EVERYWHERE).warning
    assert "unencrypted" in Access(Security(api_keys_file=files / "keys"), EVERYWHERE).warning
    assert not Access(Security(**encrypted, api_keys_file=files / "keys"), EVERYWHERE).warning
    assert not Access(Security(**encrypted, tls_client_ca=files / "ca"), EVERYWHERE).warning


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("# nobody\n", "has no API keys"),
        ("a:secret", "line 1: write NAME:KEY"),
        ("secret-secret-secret", "line 1: write NAME:KEY"),
        ("a:secret-secret-secret\nb:secret-secret-secret", "line 2: this key is another"),
    ],
)
def test_a_bad_file_of_keys_is_refused_without_showing_them(tmp_path_factory, text, complaint):
    path = tmp_path_factory.mktemp("keys") / "keys"
    path.write_text(text)
    with pytest.raises(InputError, match=complaint) as raised:
        Access(Security(api_keys_file=path), HERE)
    assert "secret" not in str(raised.value)


@pytest.mark.parametrize(
    ("given", "complaint"),
    [
        ({"tls_cert": "server"}, "needs both"),
        ({"tls_client_ca": "ca"}, "needs both"),
        ({"tls_cert": "server", "tls_key": "a.key"}, "its unencrypted key"),
        ({"tls_cert": "server", "tls_key": "keys"}, "not a PEM file"),
        ({"tls_cert": "absent", "tls_key": "server.key"}, "cannot read"),
    ],
)
def test_bad_tls_files(files, given, complaint):
    with pytest.raises(InputError, match=complaint):
        Access(Security(**{name: files / file for name, file in given.items()}), HERE)


def test_api_keys(cluster, files):
    cluster.valkey()
    front_end = cluster.front_end("--api-keys-file", str(files / "keys"), "--log-level", "debug")
    key = KEYS["plant-a"]
    with stub_for(front_end) as stub:
        for method in SERVICE.methods:
            call, request = getattr(stub, method.name), getattr(pb, method.input_type.name)()
            assert refusal(call, request).code == "UNAUTHENTICATED"
            for shown in ("Bearer ", f"Bearer {key[:-1]}", f"Bearer {key}x", key, f"Basic {key}"):
                metadata = [("authorization", shown)]
                assert refusal(call, request, metadata=metadata).code == "UNAUTHENTICATED"
    with (
        Client(front_end.address, api_key=key) as a,
        Client(front_end.address, api_key=KEYS["plant-b"]) as b,
        Client(front_end.address, api_key=NEXT_KEY) as rotated,
        Client(front_end.address, api_key="wrong") as stranger,
    ):
        job = assert_apart(a, b)
        watching = rotated.watch(job.id)
        assert next(watching) == job.latest
        with pytest.raises(JobNotFoundError):  # also while its owner watches it
            next(b.watch(job.id))
        with pytest.raises(ServiceError, match="not valid"):
            stranger.get(job.id)
    assert "key-of-plant" not in front_end.log.read_text() + front_end.fetch("/metrics")[1]


def test_tls(cluster, files):
    cluster.valkey()
    address = cluster.front_end(*tls_flags(files, "misnamed")).ready().address
    with Client(address, tls=Tls(ca=files / "ca", server_name="taktline.test")) as client:
        assert client.submit(small()).latest.balance
    assert_shut_out(address, None)
    assert_shut_out(address, Tls(ca=files / "ca"))
    assert_shut_out(address, Tls(ca=files / "other-ca", server_name="taktline.test"))


def test_mutual_tls(cluster, files):
    def signed(name):
        return Tls(ca=files / "ca", certificate=files / name, key=files / f"{name}.key")

    cluster.valkey()
    flags = (*tls_flags(files, "server"), "--tls-client-ca", str(files / "ca"))
    address = cluster.front_end(*flags).ready().address
    with Client(address, tls=signed("a")) as a, Client(address, tls=signed("b")) as b:
        assert_apart(a, b)
    assert_shut_out(address, Tls(ca=files / "ca"))
    assert_shut_out(address, signed("stranger"))


def test_redis_with_a_password_and_mutual_tls(cluster, files):
    port = free_port()
    cluster.valkey(
        *("--requirepass", "p@ss/w:rd-42", "--tls-port", str(port)),
        *("--tls-cert-file", str(files / "server"), "--tls-key-file", str(files / "server.key")),
        *("--tls-ca-cert-file", str(files / "ca")),
        program=tool("redis-server"),  # the Valkey that comes with Taktline is built without TLS
    )
    cluster.url = url = (
        f"rediss://:p%40ss%2Fw%3Ard-42@127.0.0.1:{port}/2"
        f"?ssl_certfile={files}/a&ssl_keyfile={files}/a.key&ssl_ca_certs={files}/ca"
    )
    whole = cluster.front_end("--workers", "1", "--log-level", "debug")
    misled = cluster.front_end(TAKTLINE_REDIS=url.replace("-42@", "-43@"))
    wary = cluster.front_end(TAKTLINE_REDIS=url.removesuffix("ca") + "other-ca")
    with Client(whole.ready().address) as client:
        assert client.solve(small(), Options(deadline=FAR)).outcome == "optimal"
    assert "password" in misled.wait_event("cannot use Redis")["cause"]
    assert "certificate verify failed" in wary.wait_event("cannot use Redis")["cause"]
    shown = [node.log.read_text() for node in (whole, misled, wary)]
    shown += [" ".join(child.cmdline()) for child in whole.children()]
    assert "rd-4" not in "".join(shown)
    assert whole.terminate() == 0


def test_the_embedded_store_is_its_owner_s_alone_and_outlasts_a_kill(cluster):
    data = cluster.folder / "the data"
    server = cluster.front_end("--workers", "1", "--data-dir", str(data)).ready()
    with Client(server.address) as client:
        result = client.solve(small(), Options(deadline=FAR))
        family = server.children()
        (valkey,) = (each for each in family if "valkey" in each.name())
        connections = valkey.net_connections("all")
        assert {each.family for each in connections} == {socket.AF_UNIX}
        (path,) = {Path(each.laddr) for each in connections if each.laddr}
        for each in (path, path.parent, data, *data.rglob("*")):
            assert not stat.S_IMODE(each.stat().st_mode) & 0o077, each

        server.kill()
        wait_for(lambda: all(map(is_gone, family)), "its processes to end")
        server.start()
        server.ready()
        (job,) = client.list()
        assert client.get(job.id).latest == result
    assert server.terminate() == 0


def test_a_caller_s_text_reaches_no_key_label_or_log(stack, client):
    text = 'caller"}\n{*:text'
    problem = small().replace(line=Line(small().line.tasks, text))
    assert client.solve(problem, Options(deadline=FAR), request_id=text).outcome == "optimal"
    assert [(job.name, job.request_id) for job in client.list()] == [(text, text)]
    with pytest.raises(InputError):
        client.solve(problem, Options(strategies=[text]))
    for key in stack.valkey.client.scan_iter():
        assert re.fullmatch(r"taktline:v1:[a-z-]+(:[0-9a-f]{32})*", key.decode())
    for node in (stack.front_end, stack.worker):
        assert "*:text" not in node.fetch("/metrics")[1] + node.log.read_text()


def test_pickle_is_used_only_on_private_pipes_to_children():
    packages = ("taktline", "solvers", "workers", "service", "cli")
    sources = [path for name in packages for path in (ROOT / name).rglob("*.py")]
    pattern = re.compile(r"^\s*(import|from) (pickle|marshal|shelve|multiprocessing)\b", re.M)
    assert len(sources) > 100
    users = {path.name: path.read_text() for path in sources if pattern.search(path.read_text())}
    assert sorted(users) == ["child.py", "child_pool.py", "messages.py"]
    # The front end sends work to the processes that read uploads, and loads nothing from them.
    assert "pickle.load" not in users["child_pool.py"]

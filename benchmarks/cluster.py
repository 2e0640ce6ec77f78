"""A real deployment on loopback, whose processes can be killed, stalled and restarted."""

import json
import os
import signal
import socket
import subprocess
import tempfile
import time
import urllib.request
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Self, TypeVar

import psutil
import redis
from prometheus_client.parser import text_string_to_metric_families

from taktline_cli.embedded.processes import taktline_command, valkey_command
from taktline_workers.address import RedisAddress

_Value = TypeVar("_Value")
_ANY_PORT = "127.0.0.1:0"
_WITHOUT_PROXY = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def wait_for(condition: Callable[[], _Value | None], what: str, seconds: float = 60) -> _Value:
    """The condition's value, once that is true."""
    end = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > end:
            raise TimeoutError(f"waited {seconds} s for {what}")
        time.sleep(0.02)
    return value


def free_port() -> int:
    """A port of loopback that was free a moment ago."""
    with socket.create_server(("127.0.0.1", 0)) as holder:
        return int(holder.getsockname()[1])


class Process:
    """A program in a process group of its own, with its output in a file."""

    def __init__(
        self, command: Sequence[str], log: Path, environment: Mapping[str, str] | None = None
    ) -> None:
        self.command = list(command)
        self.log = log
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("TAKTLINE_")}
        inherited.pop("PYTHONDONTWRITEBYTECODE", None)  # or each start compiles Taktline anew
        self._environment = {**inherited, "TMPDIR": str(log.parent), **(environment or {})}
        self.start()

    def start(self) -> None:
        """Start the program, without waiting until it is ready."""
        with self.log.open("ab") as log:
            self._log_start = log.tell()
            self.process = subprocess.Popen(
                self.command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env=self._environment,
                process_group=0,
            )

    def ready(self) -> Self:
        """Wait until it does its work."""
        return self

    def kill(self) -> None:
        """End it without warning, with the processes of its group."""
        if self.process.returncode is None:
            with suppress(ProcessLookupError):
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()

    def terminate(self) -> int:
        """Send SIGTERM, and give the exit code."""
        self.process.terminate()
        return self.process.wait(60)

    def children(self) -> list[psutil.Process]:
        """Its children and theirs."""
        return psutil.Process(self.process.pid).children(recursive=True)

    def memory(self) -> int:
        """The resident bytes of it and its children."""
        family = [psutil.Process(self.process.pid), *self.children()]
        return sum(member.memory_info().rss for member in family)


class Valkey(Process):
    """A Valkey that keeps the promise, unless `settings` say otherwise."""

    def __init__(self, folder: Path, settings: Sequence[str], program: str | None) -> None:
        self.url = f"unix://{folder}/socket"
        self.client: Any = RedisAddress.parse(self.url).connect()
        command = valkey_command(
            *("--unixsocket", str(folder / "socket"), "--dir", str(folder), "--bind", "127.0.0.1"),
            *("--appendonly", "yes", "--appendfsync", "always", *settings),
        )
        super().__init__([program or command[0], *command[1:]], folder / "valkey.log")

    def ready(self) -> Self:
        def answers() -> bool:
            if self.process.poll() is not None:
                raise RuntimeError(f"the server did not start:\n{self.log.read_text()}")
            try:
                return bool(self.client.ping())
            except redis.RedisError as error:
                return isinstance(error, redis.AuthenticationError)

        wait_for(answers, "Valkey")
        return self


class Node(Process):
    """A front end or a worker."""

    address = ""
    http = ""
    metrics = ""

    def ready(self) -> Self:
        if "serve" in self.command:
            started = self.wait_event("listening")
            self.address = started["address"]
            # Callers know this port now, so a restart keeps it.
            self.command[self.command.index("--listen") + 1] = self.address
            if started.get("http"):
                self.http = self.command[self.command.index("--http") + 1] = started["http"]
        else:
            started = self.wait_event("worker started")
            self.wait_event("worker ready")
        self.metrics = started["metrics"]
        return self

    def events(self, name: str, **fields: object) -> list[dict[str, Any]]:
        """The log's events of a name, with those fields, since the last start."""
        lines = self.log.read_bytes()[self._log_start :].split(b"\n")[:-1]
        found = [json.loads(line) for line in lines if line[:1] == b"{" and name.encode() in line]
        wanted = {"event": name, **fields}
        return [event for event in found if all(event.get(k) == v for k, v in wanted.items())]

    def wait_event(self, name: str, **fields: object) -> dict[str, Any]:
        """The first such event."""

        def logged() -> list[dict[str, Any]]:
            ended = self.process.poll() is not None
            found = self.events(name, **fields)
            if ended and not found:
                raise RuntimeError(f"ended without logging {name!r}:\n{self.log.read_text()}")
            return found

        return wait_for(logged, f"{name!r} in {self.log}")[0]

    def fetch(self, path: str) -> tuple[int, str]:
        """The status and text of a page of its HTTP port."""
        try:
            with _WITHOUT_PROXY.open(f"http://{self.metrics}{path}", timeout=30) as page:
                return page.status, page.read().decode()
        except urllib.error.HTTPError as error:
            return error.code, error.read().decode()

    def metric(self, name: str, **labels: str) -> float:
        """The sum of the samples with this name and these labels."""
        return sum(
            sample.value
            for family in text_string_to_metric_families(self.fetch("/metrics")[1])
            for sample in family.samples
            if sample.name == name and labels.items() <= sample.labels.items()
        )


class Cluster:
    """Starts processes, and ends them all when its `with` block ends."""

    def __init__(self) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="taktline-", ignore_cleanup_errors=True)
        self.folder = Path(self._folder.name)
        self.processes: list[Process] = []
        self.url = ""
        """The Redis that the next front end or worker gets."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        for process in reversed(self.processes):
            process.kill()
        self._folder.cleanup()

    def valkey(self, *settings: str, program: str | None = None) -> Valkey:
        """Start the Valkey that comes with Taktline, or another server, and wait for it."""
        folder = self.folder / str(len(self.processes))
        folder.mkdir()
        valkey = Valkey(folder, settings, program)
        self.processes.append(valkey)
        self.url = valkey.url
        return valkey.ready()

    def front_end(self, *flags: str, patch: str = "", **environment: str) -> Node:
        """Start a front end alone. Its `ready` waits for it."""
        alone = ("serve", "--listen", _ANY_PORT, "--workers", "0")
        return self.node(*alone, *flags, patch=patch, **environment)

    def worker(self, slots: int = 1, patch: str = "") -> Node:
        """Start a worker. Its `ready` waits for it."""
        return self.node("worker", "--concurrency", str(slots), patch=patch)

    def node(self, *arguments: str, patch: str = "", **environment: str) -> Node:
        """Start `taktline` with these arguments and variables, after the Python code `patch`."""
        command = taktline_command(*arguments, "--metrics", _ANY_PORT)
        code = command.index("-c") + 1
        command[code] = f"{patch}\n{command[code]}"
        node = Node(
            command,
            self.folder / f"{len(self.processes)}-{arguments[0]}.log",
            {"TAKTLINE_REDIS": self.url, **environment},
        )
        self.processes.append(node)
        return node


class OneAddress:
    """A primary behind an address that stays the same when a replica takes its place.

    As with a provider's DNS name, only new connections follow the change.
    """

    def __init__(self, cluster: Cluster, *settings: str) -> None:
        self._cluster = cluster
        self._settings = settings
        self._link = cluster.folder / "primary"
        self.primary, self._port = self._start()
        self._point()

    def fail_over(self) -> Valkey:
        """Start a replica, swap the roles without losing a write, and give the old primary."""
        old, (new, port) = self.primary, self._start()
        new.client.replicaof("127.0.0.1", self._port)
        wait_for(lambda: old.client.info().get("slave0", {}).get("state") == "online", "a replica")
        wait_for(lambda: not new.client.info()["aof_rewrite_in_progress"], "the replica's file")
        old.client.execute_command("FAILOVER", "TO", "127.0.0.1", port)
        wait_for(lambda: new.client.info()["role"] == "master", "the failover")
        self.primary, self._port = new, port
        self._point()
        wait_for(lambda: old.client.info()["master_failover_state"] == "no-failover", "its end")
        return old

    def _start(self) -> tuple[Valkey, int]:
        port = free_port()
        replication = ("--port", str(port), "--repl-diskless-sync-delay", "0")
        return self._cluster.valkey(*replication, *self._settings), port

    def _point(self) -> None:
        fresh = self._link.with_suffix(".new")
        fresh.symlink_to(self.primary.url.removeprefix("unix://"))
        fresh.replace(self._link)
        self._cluster.url = f"unix://{self._link}"


def target(front_ends: Sequence[Node]) -> str:
    """The address under which a client takes turns among the front ends."""
    return "ipv4:" + ",".join(node.ready().address for node in front_ends)

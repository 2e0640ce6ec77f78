"""How soon HTTP, the planner's page and the light client answer.

    python -m benchmarks.web

The page's times are taken inside Chromium, from the event until the frame after the chart changed.
"""

import argparse
import http.client
import json
import random
import shutil
import statistics
import struct
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import grpc
import xlsxwriter  # type: ignore[import-untyped]
from google.protobuf.json_format import MessageToDict
from playwright.sync_api import Browser

from benchmarks import suites
from benchmarks.browser import Planner, chromium
from benchmarks.cluster import Cluster, Node
from benchmarks.traffic import Verdict
from taktline import Options, Problem
from taktline.client.calls import job_request
from taktline.client.channel import open_channel
from taktline.v1 import service_pb2
from taktline.v1.service_pb2_grpc import BalancingServiceStub

_HTTP_EXTRA_MS = {"otto-100": 10, "otto-1000": None}
_PAGE_MS = {"otto-100": (1000, 100), "otto-1000": (None, None)}
_INSTALL_SECONDS = 20
_DRAGS = 10
_FINDING_THE_FILE_MS = 1500
_TIMER = """event => {
  let start = 0;
  addEventListener(event, () => { start = performance.now(); }, { capture: true, once: true });
  globalThis.timed = new Promise((resolve) => {
    const painted = () => setTimeout(() => resolve(performance.now() - start));
    const observer = new MutationObserver(() => requestAnimationFrame(painted));
    observer.observe(document.getElementById("chart"), { childList: true });
  });
}"""


def first_balances(front_end: Node, problems: Sequence[Problem]) -> tuple[float, float]:
    """The median milliseconds from sending Solve to a decoded first balance: gRPC's and JSON's."""
    connection = http.client.HTTPConnection(front_end.http)
    by_grpc, by_http = [], []
    with open_channel(grpc, front_end.address, None) as channel:
        stub = BalancingServiceStub(channel)
        for problem in problems:
            request = job_request(service_pb2.SolveRequest, problem, Options(), None)
            request.request_id = ""
            start = time.perf_counter()
            stream = stub.Solve(request)
            first = next(stream)
            by_grpc.append(1000 * (time.perf_counter() - start))
            assert first.update.HasField("balance")
            stub.CancelJob(service_pb2.CancelJobRequest(job_id=first.job_id))
            list(stream)

            as_json = MessageToDict(request)
            start = time.perf_counter()
            body = json.dumps(as_json).encode()
            connection.request(
                "POST",
                "/taktline.v1.BalancingService/Solve",
                struct.pack(">BI", 0, len(body)) + body,
                {"content-type": "application/connect+json"},
            )
            response = connection.getresponse()
            answer = json.loads(response.read(int.from_bytes(response.read(5)[1:])))
            by_http.append(1000 * (time.perf_counter() - start))
            assert answer["update"]["balance"]
            stub.CancelJob(service_pb2.CancelJobRequest(job_id=answer["jobId"]))
            response.read()
    return statistics.median(by_grpc), statistics.median(by_http)


def page_times(browser: Browser, url: str, path: Path) -> tuple[float, list[float]]:
    """Milliseconds from dropping the file to its chart, and from each drag's end to the next."""
    planner, draw = Planner(browser, url), random.Random(0)
    page = planner.page

    def timed(event: str, action: Callable[..., None], *arguments: Any) -> float:
        page.evaluate(_TIMER, event)
        action(*arguments)
        return float(page.evaluate("globalThis.timed"))

    page.wait_for_timeout(_FINDING_THE_FILE_MS)
    chart = timed("drop", planner.drop, path)
    page.dispatch_event("#stop", "click")
    planner.idle()
    drags = []
    for _ in range(_DRAGS):
        source, target = draw.sample(range(6), 2)
        heights = {
            task: planner.task(task).evaluate("task => task.offsetHeight")
            for task in planner.stations()[source]
        }
        if heights:
            drags.append(
                timed("pointerup", planner.drag, max(heights, key=heights.__getitem__), target + 1)
            )
            planner.idle()
    assert not planner.faults, planner.faults
    planner.context.close()
    return chart, drags


def write_workbook(problem: Problem, path: Path) -> Path:
    """The line as a planner would have it."""
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Task", "Name", "Time (s)", "Predecessors"])
        for row, task in enumerate(problem.line, 1):
            before = ", ".join(task.predecessors)
            sheet.write_row(row, 0, [task.id, f"Fit part {task.id}", task.time, before])
    return path


def install_seconds(folder: Path) -> float:
    """From the checkout into an empty environment, with the build and every download."""
    subprocess.run([sys.executable, "-m", "venv", folder / "venv"], check=True)
    install = [str(folder / "venv/bin/pip"), "install", "--quiet", "--no-cache-dir"]
    start = time.monotonic()
    subprocess.run(
        [*install, Path(__file__).parents[1] / "client"], check=True, capture_output=True
    )
    return time.monotonic() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--files", type=int, default=5, help="files to drop, of each size")
    files, verdict = parser.parse_args().files, Verdict()
    program = shutil.which("chromium") or sys.exit("this needs chromium")
    with Cluster() as cluster:
        cluster.valkey()
        front_end, _ = cluster.front_end("--http", "127.0.0.1:0"), cluster.worker().ready()
        lines = {name: suites.load(name) for name in _PAGE_MS}
        for name, most in _HTTP_EXTRA_MS.items():
            problems = [case.problem for case in lines[name]]
            by_grpc, by_http = first_balances(front_end.ready(), problems)
            verdict.show(f"first balance over gRPC, {name}, median", by_grpc, "ms")
            verdict.show(f"more as JSON over HTTP, {name}, median", by_http - by_grpc, "ms", most)
        with chromium(program) as browser:
            for name, (most_chart, most_drag) in _PAGE_MS.items():
                charts, drags = [], []
                for case in suites.spread(lines[name], files):
                    path = write_workbook(case.problem, cluster.folder / "line.xlsx")
                    chart, more = page_times(browser, f"http://{front_end.http}/", path)
                    charts.append(chart)
                    drags += more
                for what, times, most in (
                    ("dropped workbook to first chart", charts, most_chart),
                    ("drag answered", drags, most_drag),
                ):
                    verdict.show(f"{what}, {name}, median", statistics.median(times), "ms", most)
                    verdict.show(f"{what}, {name}, worst", max(times), "ms")
    with tempfile.TemporaryDirectory() as folder:
        verdict.show("light client installed", install_seconds(Path(folder)), "s", _INSTALL_SECONDS)
    return verdict.missed


if __name__ == "__main__":
    sys.exit(main())

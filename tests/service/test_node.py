"""The Node.js example, which knows only the proto files."""

import json
import shutil
import subprocess

import pytest

import taktline
from benchmarks.cluster import wait_for
from taktline import Client
from taktline_solvers import solve
from tests.stacks import FAR, ROOT, behind_nginx, tool


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    npm, tmp_path = tool("npm"), tmp_path_factory.mktemp("node")
    folder = tmp_path / "examples" / "node"
    shutil.copytree(ROOT / "examples" / "node", folder, ignore=lambda *_: ["node_modules"])
    shutil.copytree(ROOT / "proto", tmp_path / "proto")
    install = [npm, "install", "--prefer-offline", "--no-audit", "--no-fund", "--ignore-scripts"]
    subprocess.run(install, cwd=folder, check=True)
    return folder


def test_it_streams_a_job_to_its_end(stack, folder):
    def run(*arguments):
        command = [tool("node"), "solve.js", stack.front_end.address, *arguments]
        return subprocess.run(command, cwd=folder, capture_output=True, text=True)

    best, done = solve(taktline.read(folder / "request.json")).objective, run()
    assert done.returncode == 0, done.stderr
    assert not done.stdout.startswith(f"update 1: best {best},")
    assert f"best {best}, bound {best}\nOUTCOME_OPTIMAL STOP_REASON_PROVEN\n" in done.stdout
    assert done.stdout.count("\nstation ") == 4

    (folder / "empty.json").write_text("{}")
    refused = run("empty.json")
    assert (refused.returncode, refused.stdout) == (1, "")
    assert "INVALID_ARGUMENT: the line has no tasks" in refused.stderr


def test_it_outlasts_the_death_of_a_front_end_behind_nginx(cluster, folder):
    cluster.valkey()
    first, second = cluster.front_end(), cluster.front_end()
    request = json.loads((folder / "request.json").read_text()) | {"options": {"deadline": FAR}}
    (folder / "patient.json").write_text(json.dumps(request))
    command = [tool("node"), "solve.js", behind_nginx(cluster, first, second), "patient.json"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as node:
        try:
            assert node.stdout.readline().startswith("update 1:")
            first.kill()
            wait_for(
                lambda: node.poll() or second.metric("taktline_open_streams"), "the resumption"
            )
            with Client(second.address) as client:
                client.cancel(next(client.list()).id)
            assert ("STOP_REASON_CANCELLED" in node.stdout.read(), node.wait()) == (True, 0)
        finally:
            node.kill()

"""The Node.js example, which knows only the proto files."""

import shutil
import subprocess

import taktline
from taktline_solvers import solve
from tests.stacks import ROOT, tool


def test_it_streams_a_job_to_its_end(stack, tmp_path):
    node, npm = tool("node"), tool("npm")
    folder = tmp_path / "examples" / "node"
    shutil.copytree(ROOT / "examples" / "node", folder, ignore=lambda *_: ["node_modules"])
    shutil.copytree(ROOT / "proto", tmp_path / "proto")
    install = [npm, "install", "--prefer-offline", "--no-audit", "--no-fund", "--ignore-scripts"]
    subprocess.run(install, cwd=folder, check=True)

    def run(*arguments):
        command = [node, "solve.js", stack.front_end.address, *arguments]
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

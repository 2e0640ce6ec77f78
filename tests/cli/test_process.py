"""What only a real process shows: terminals, signals, pipes and what is loaded at the start."""

import contextlib
import fcntl
import os
import pty
import re
import select
import signal
import subprocess
import sys
import time

import psutil
import pytest

import taktline
from tests.cli.running import COMMAND, EXAMPLES, environment, records, start


def on_a_terminal(*arguments):
    ours, theirs = pty.openpty()
    variables = environment(TERM="xterm", COLUMNS="100")
    with start(*arguments, stdout=theirs, stderr=theirs, env=variables):
        os.close(theirs)
        output = b""
        with contextlib.suppress(OSError):  # how Linux says that the other side has closed
            while chunk := os.read(ours, 65536):
                output += chunk
    os.close(ours)
    return output.decode()


def test_a_terminal_gets_live_progress_and_load_bars(hard_line):
    shown = on_a_terminal("solve", hard_line, "--cycle-time", 1000, "--deadline", 1)
    words = re.sub(r"\x1b\[[\d;?]*\w", "", shown)
    assert re.search(r"best \d+ by \w+  bound \d+  gap [\d.]+%  [\d.]+ s left", words)
    assert "█" in words


def test_names_do_not_steer_the_terminal(tmp_path):
    (path := tmp_path / "a.csv").write_text("task,time\n[red]a[/red],1\n:smile:\x1b[2J,1\n")
    shown = on_a_terminal("solve", path, "--stations", 1)
    assert "[red]a[/red], :smile: [2J" in shown


@pytest.mark.parametrize(
    ("flags", "number"),
    [([], signal.SIGINT), (["--lanes", 2], signal.SIGTERM), (["--embedded"], signal.SIGINT)],
)
def test_an_interrupt_ends_with_the_best_so_far(hard_line, tmp_path, flags, number):
    out = tmp_path / "best.csv"
    limits = ["--cycle-time", 1000, "--deadline", 100]
    with start("solve", hard_line, *limits, "--json", "--out", out, *flags) as process:
        process.stdout.readline()
        process.stdout.readline()
        children = psutil.Process(process.pid).children(recursive=True)
        os.killpg(process.pid, number)  # as a terminal does
        last = records(process.stdout.read())[-1]
        assert "Traceback" not in process.stderr.read()
    assert (process.returncode, last["stop_reason"]) == (0, "cancelled")
    assert len(taktline.read_balance(out, taktline.read(hard_line)).stations) == last["objective"]
    _, alive = psutil.wait_procs(children, timeout=10)
    assert not [child for child in alive if child.status() != psutil.STATUS_ZOMBIE]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can shrink a pipe")
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_an_interrupt_cuts_no_line_short(hard_line, unbuffered):
    ours, theirs = os.pipe()
    fcntl.fcntl(theirs, fcntl.F_SETPIPE_SZ, 4096)  # less than one update, so its write waits
    arguments = ["solve", hard_line, "--cycle-time", 1000, "--deadline", 100, "--json"]
    variables = environment(PYTHONUNBUFFERED=unbuffered)
    with start(*arguments, stdout=theirs, env=variables) as process, os.fdopen(ours) as output:
        os.close(theirs)
        select.select([output], [], [])
        process.send_signal(signal.SIGINT)
        time.sleep(0.1)  # for the signal to arrive before there is room
        updates = records(output.read())
    assert [update["sequence"] for update in updates] == list(range(1, len(updates) + 1))
    assert updates[-1]["stop_reason"] == "cancelled"


def test_a_closed_pipe_is_no_error_to_show(hard_line):
    with start("solve", hard_line, "--cycle-time", 1000, "--deadline", 100, "--json") as process:
        process.stdout.readline()
        process.stdout.close()
        assert [line[:4] for line in process.stderr] == ["Read"]


def test_files_are_written_although_the_pipe_closes(tmp_path):
    out = tmp_path / "a.csv"
    with start("solve", EXAMPLES / "e-bike.csv", "--cycle-time", 270, "--out", out) as process:
        process.stdout.close()
        assert "Wrote" in process.stderr.read()
    assert (process.returncode, len(taktline.read(out).line)) == (0, 62)


def test_a_plain_solve_loads_nothing_heavy():
    script = (
        "import atexit, sys; from taktline_cli.main import main;"
        "atexit.register(lambda: print(*sys.modules, file=sys.stderr)); main()"
    )
    command = [
        sys.executable,
        "-c",
        script,
        "solve",
        EXAMPLES / "e-bike.csv",
        "--cycle-time",
        "240",
    ]
    done = subprocess.run(command, env=environment(), capture_output=True, text=True, check=True)
    loaded = set(done.stderr.split())
    assert "taktline_solvers" in loaded
    heavy = {"grpc", "celery", "redis", "ortools", "pulp", "numpy", "rich", "jinja2", "pydantic"}
    assert not loaded & heavy


def test_an_interrupt_during_the_imports_prints_no_traceback(tmp_path):
    (tmp_path / "click.py").write_text("raise KeyboardInterrupt")
    variables = {**environment(), "PYTHONPATH": str(tmp_path)}
    done = subprocess.run(COMMAND, env=variables, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (1, "Aborted!\n")

"""Runs the commands and the code that README.md and docs/ show.

In a `console` block, the output shown must appear too, apart from lines that start with a digit:
timings and the tasks of a station vary. `...` stands for anything. A block is left out if the
line before it is `<!-- not run: why -->`.
"""

import re
import shlex
import shutil
import subprocess
import sys

import click
import pytest

from taktline_cli.main import app
from tests.cli.running import EXAMPLES, ROOT, environment

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"(<!-- not run: [^\n]+-->\n+)?^```(\w*)[^\n]*\n(.*?)^```", re.M | re.S)
COMMAND = re.compile(r"(?:\$ )?((?:TAKTLINE_\w+=\S+ +)*)(?:\S*/)?taktline +(.*)")
FAILURE = ("error:", "No balance", "Not valid")

# Whatever address and credentials a page shows, its clients call the test's own stack.
PRELUDE = """
import functools, sys, taktline
def _local(init):
    return functools.wraps(init)(lambda self, *_, **__: init(self, sys.argv[1]))
for _client in (taktline.Client, taktline.AsyncClient):
    _client.__init__ = _local(_client.__init__)
"""


def blocks(page, *languages):
    found = BLOCK.findall(page.read_text())
    return [body for skipped, language, body in found if language in languages and not skipped]


def commands(page):
    """Each command's variables, its arguments, and the lines shown under it."""
    for block in blocks(page, "sh", "bash", "shell", "console"):
        shown = []
        for line in re.sub(r"\\\n\s*", "", block).splitlines():
            if found := COMMAND.fullmatch(line.strip()):
                words = shlex.split(re.split(r" [|>&]", found[2])[0], comments=True)
                shown = []
                yield dict(each.split("=", 1) for each in shlex.split(found[1])), words, shown
            elif line.startswith("$ "):
                shown = []
            elif block.startswith("$ "):
                shown.append(line)


@pytest.fixture
def folder(tmp_path):
    shutil.copytree(EXAMPLES, tmp_path / "examples", ignore=shutil.ignore_patterns("node*"))
    (tmp_path / "docs").mkdir()
    return tmp_path


def with_pages(has):
    return pytest.mark.parametrize("page", list(filter(has, PAGES)), ids=lambda page: page.name)


@with_pages(lambda page: list(commands(page)))
def test_commands(page, folder, run, request, monkeypatch):
    for variables, words, shown in list(commands(page)):
        remote = words[0] == "jobs" or "--server" in words or "TAKTLINE_SERVER" in variables
        secured = any(word.startswith(("--tls", "--api-key")) for word in words)
        by_id = words[0] == "jobs" and words[1] != "list"
        if words[0] in ("app", "serve", "worker") or secured or by_id:
            check_flags(words)
            continue
        if remote:  # of two flags, the last one counts
            words += ["--server", request.getfixturevalue("server")]
        with monkeypatch.context() as patch:
            for name, value in variables.items():
                patch.setenv(name, value)
            done = run(words)
        output = done.stdout + done.stderr
        assert bool(done.returncode) == any(line.startswith(FAILURE) for line in shown), output
        for line in (" ".join(line.split()) for line in shown):
            if line and not line[0].isdigit():
                pattern = ".*".join(map(re.escape, line.split("...")))
                assert re.search(pattern, " ".join(output.split())), f"{line}\nis not in\n{output}"


def check_flags(words):
    command = app
    while isinstance(command, click.Group):
        command, words = command.commands[words[0]], words[1:]
    command.make_parser(click.Context(command)).parse_args(words)


@with_pages(lambda page: blocks(page, "python"))
def test_python(page, folder, request):
    script = "\n".join(blocks(page, "python"))
    command = [sys.executable, "-c", script]
    if "Client" in script:
        command = [sys.executable, "-c", PRELUDE + script, request.getfixturevalue("server")]
    done = subprocess.run(command, cwd=folder, env=environment(), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@with_pages(bool)
def test_links(page):
    prose = BLOCK.sub("", page.read_text())
    for target, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", prose):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", path.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles]


def test_the_reference_has_every_flag():
    reference = (ROOT / "docs" / "command-line.md").read_text()
    listed = [app.commands[name] for name in ("solve", "analyze", "evaluate", "strategies")]
    for command in (*listed, *app.commands["jobs"].commands.values()):
        flags = [each.opts[0] for each in command.params if isinstance(each, click.Option)]
        assert not [flag for flag in flags if not re.search(f"`{flag}[ `]", reference)]

"""The light client's metadata fits the package. `.ci/client` installs and runs it."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

from tests.stacks import ROOT

FULL, LIGHT = (
    tomllib.loads((folder / "pyproject.toml").read_text())["project"]
    for folder in (ROOT, ROOT / "client")
)
UNIX_ONLY = {"fcntl", "grp", "posix", "pty", "pwd", "resource", "syslog", "termios", "tty"}


def names(project):
    return {re.match(r"[\w-]+", each)[0] for each in project["dependencies"]}


def imported():
    for path in (ROOT / "taktline").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                yield from (each.name.partition(".")[0] for each in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield node.module.partition(".")[0]


def test_both_have_one_version_and_the_full_one_stands_alone():
    assert LIGHT["version"] == FULL["version"]
    assert LIGHT["requires-python"] == FULL["requires-python"]
    assert names(LIGHT) < names(FULL)
    assert LIGHT["name"] not in names(FULL)


def test_the_light_client_declares_what_it_imports_and_nothing_is_unix_only():
    modules, providers = set(imported()), packages_distributions()
    assert not modules & UNIX_ONLY
    assert names(LIGHT) == {
        name.lower().replace("_", "-")
        for module in modules - sys.stdlib_module_names - {"taktline"}
        for name in providers[module]
    }

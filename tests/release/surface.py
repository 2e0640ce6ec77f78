"""Describes what the installed Taktline offers to programs. Each part maps names to facts."""

import dataclasses
import inspect
from enum import Enum
from importlib import import_module

import click
from prometheus_client.parser import text_string_to_metric_families

from taktline.v1 import problem_pb2, result_pb2, service_pb2
from taktline_cli.exits import Exit
from taktline_cli.main import app

from .commands import PROBLEMS, records, run

REQUIRED = "required"
_PROTOCOLS = {
    *("__enter__", "__exit__", "__aenter__", "__aexit__", "_repr_html_"),
    *("__iter__", "__len__", "__contains__", "__getitem__", "__bool__"),
}
_JSON_TYPES = {bool: "boolean", int: "number", float: "number", str: "string", list: "list"}


def python():
    """The packages that the manual tells users to import, with their names and members."""
    found = {}
    for module in map(import_module, ("taktline", "taktline_solvers")):
        for name in module.__all__:
            found |= describe(f"{module.__name__}.{name}", getattr(module, name))
    return found


def describe(name, value):
    """A function, or a class with its members."""
    if not inspect.isclass(value):
        return {name: _function(value)}
    bases = [each.__name__ for each in value.__mro__[1:-1] if _is_public(each)]
    found = {name: {"bases": bases}}
    if issubclass(value, Enum):
        return found | {f"{name}.{each.name}": {"value": each.value} for each in value}
    if inspect.isfunction(value.__init__):
        found[name]["parameters"] = _parameters(value.__init__)[1:]
    found[name]["hashable"] = value.__hash__ is not None
    attributes = list(vars(value("message"))) if issubclass(value, Exception) else []
    if dataclasses.is_dataclass(value):
        attributes += [field.name for field in dataclasses.fields(value)]
    for member, held in inspect.getmembers(value):
        if member in _PROTOCOLS or not member.startswith("_"):
            if inspect.isfunction(held):
                found[f"{name}.{member}"] = _function(held)
            elif isinstance(held, property):
                attributes.append(member)
    return found | {f"{name}.{each}": {"kind": "attribute"} for each in attributes}


def _is_public(base):
    package = import_module("taktline")
    return base.__module__ in ("builtins", "enum") or base.__name__ in package.__all__


def _function(function):
    kind = "coroutine" if inspect.iscoroutinefunction(function) else "function"
    return {"kind": kind, "parameters": _parameters(function)}


def _parameters(function):
    return [
        [each.name, each.kind.name, REQUIRED if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def contract():
    """The messages, enums and RPCs of the generated modules."""
    found = {}
    for module in (problem_pb2, result_pb2, service_pb2):
        file, prefix = module.DESCRIPTOR, module.__name__
        for name, message in file.message_types_by_name.items():
            found[f"{prefix}.{name}"] = {}
            for field in message.fields:
                named = field.message_type or field.enum_type
                found[f"{prefix}.{name}.{field.name}"] = {
                    "number": field.number,
                    "holds": named.full_name if named else field.type,
                    "repeated": field.is_repeated,
                    "presence": field.has_presence,
                }
        for enum in file.enum_types_by_name.values():
            found |= {f"{prefix}.{each.name}": {"number": each.number} for each in enum.values}
        for service in file.services_by_name.values():
            for method in service.methods:
                found[method.full_name] = {
                    "request": method.input_type.full_name,
                    "response": method.output_type.full_name,
                    "stream": method.server_streaming,
                }
    return found


def commands(command=app, name="taktline"):
    """Every command with its arguments, and every flag with its variable."""
    found, parameters = {}, []
    for each in command.params:
        default = REQUIRED if each.required else repr(each.to_info_dict()["default"])
        if isinstance(each, click.Argument):
            parameters.append([each.metavar, "POSITIONAL_ONLY", default])
            continue
        for flag in each.opts:
            parameters.append([flag, "KEYWORD_ONLY", default])
            found[f"{name} {flag}"] = {
                "variable": each.envvar,
                "repeatable": each.multiple,
                "takes": "nothing" if each.is_flag else each.type.name,
            }
    found[name] = {"parameters": parameters}
    for word, inner in getattr(command, "commands", {}).items():
        found |= commands(inner, f"{name} {word}")
    return found


def exit_codes(folder):
    """The codes, and those that some commands end with."""
    examples = (
        "solve lines/bicycle.csv --cycle-time 7",
        "solve lines/bicycle.csv --cycle-time 1",
        "solve lines/bicycle.csv --no-such-flag",
        "solve lines/absent.csv --cycle-time 7",
        "analyze lines/bicycle.csv --cycle-time 1",
        "evaluate lines/kettle.csv --cycle-time 56",
    )
    found = {code.name: {"code": code.value} for code in Exit}
    return found | {each: {"code": run(folder, each)[0]} for each in examples}


def strategies(folder):
    """The names that --strategies takes."""
    return {each["name"]: {"exact": each["exact"]} for each in records(folder, "strategies")}


def json_keys(folder, server):
    """Each command's keys at any depth, with the type of their values where that is not null."""
    printed = [("solve", f"solve {problem}") for problem in PROBLEMS.values()]
    printed += [
        ("analyze", "analyze lines/bicycle.csv --cycle-time 7"),
        ("evaluate", "evaluate lines/kettle.csv --cycle-time 56"),
        ("strategies", "strategies"),
    ]
    run(folder, f"solve {PROBLEMS['u-line']} --server {server}")
    listing = f"jobs list --server {server}"
    job = records(folder, listing)[0]["id"]
    printed.append(("jobs list", listing))
    for word in ("show", "watch", "cancel"):
        printed.append((f"jobs {word}", f"jobs {word} {job} --server {server}"))
    found = {}
    for name, arguments in printed:
        _collect_keys(records(folder, arguments)[-1], f"{name}: ", found)
    return found


def _collect_keys(value, path, found):
    facts = found.setdefault(path, {"json": None})
    if value is not None:
        facts["json"] = _JSON_TYPES.get(type(value), "object")
    if isinstance(value, dict):
        for key, inner in value.items():
            _collect_keys(inner, f"{path}.{key}", found)
    elif isinstance(value, list):
        for inner in value:
            _collect_keys(inner, f"{path}[]", found)


def metrics(front_end, worker):
    """The metrics that each process reports from its start, with their labels and buckets."""
    found = {}
    for source, node in (("front end", front_end), ("worker", worker)):
        for family in text_string_to_metric_families(node.fetch("/metrics")[1]):
            for sample in family.samples if family.name.startswith("taktline_") else ():
                blank = {"type": family.type, "labels": []}
                facts = found.setdefault(f"{source}: {sample.name}", blank)
                labels = {f"{label}={value}" for label, value in sample.labels.items()}
                facts["labels"] = sorted(labels.union(facts["labels"]))
    return found


PARTS = {
    "python": lambda folder, front_end, worker: python(),
    "contract": lambda folder, front_end, worker: contract(),
    "commands": lambda folder, front_end, worker: commands(),
    "metrics": lambda folder, front_end, worker: metrics(front_end, worker),
    "exit-codes": lambda folder, front_end, worker: exit_codes(folder),
    "strategies": lambda folder, front_end, worker: strategies(folder),
    "json-keys": lambda folder, front_end, worker: json_keys(folder, front_end.address),
}

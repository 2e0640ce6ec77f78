"""Makes Click commands of annotated functions. Flags that commands share are dataclasses."""

import dataclasses
import inspect
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, NamedTuple, get_args, get_origin

import click

_TYPES: dict[object, Any] = {int: int, float: float, str: str, Path: click.Path(path_type=Path)}


class Flag(NamedTuple):
    """A flag, which can also be set as a TAKTLINE_ variable. A list is a repeatable one."""

    name: str
    metavar: str | None
    summary: str
    section: str = "Options"


class Argument(NamedTuple):
    """A positional argument."""

    metavar: str


Json = Annotated[bool, Flag("json", None, "Print JSON, one object a line.")]


def command(function: Callable[..., int | None], name: str | None = None) -> click.Command:
    """The command that calls `function`, and exits with the code that it returns."""
    groups: dict[str, Any] = {}
    flat: list[inspect.Parameter] = []
    for parameter in inspect.signature(function).parameters.values():
        if dataclasses.is_dataclass(parameter.annotation):
            groups[parameter.name] = parameter.annotation
            flat += inspect.signature(groups[parameter.name]).parameters.values()
        else:
            flat.append(parameter)

    def run(**values: Any) -> None:
        made = {
            name: group(**{each.name: values.pop(each.name) for each in dataclasses.fields(group)})
            for name, group in groups.items()
        }
        sys.exit(function(**values, **made) or 0)

    parameters = [_parameter(each) for each in flat]
    summary = inspect.getdoc(function)
    return _Command(name or function.__name__, callback=run, params=parameters, help=summary)


class _Option(click.Option):
    section = ""


class _Command(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {}
        for option in self.params:
            if isinstance(option, _Option) and (record := option.get_help_record(ctx)):
                sections.setdefault(option.section, []).append(record)
        for title, records in sections.items():
            with formatter.section(title):
                formatter.write_dl(records)


def _parameter(parameter: inspect.Parameter) -> click.Parameter:
    kind, declared = get_args(parameter.annotation)
    if type(None) in get_args(kind):
        kind = get_args(kind)[0]
    required = parameter.default is parameter.empty
    if isinstance(declared, Argument):
        return click.Argument(
            [parameter.name], required, type=_TYPES[kind], metavar=declared.metavar
        )
    many = get_origin(kind) is list
    settings: dict[str, Any] = {"is_flag": True}
    if kind is not bool:
        settings = {"type": _TYPES[get_args(kind)[0] if many else kind], "multiple": many}
    if not required and parameter.default is not None:
        settings["default"] = parameter.default
    option = _Option(
        [f"--{declared.name}", parameter.name],
        envvar="TAKTLINE_" + declared.name.upper().replace("-", "_"),
        metavar=declared.metavar,
        help=declared.summary,
        required=required,
        **settings,
    )
    option.section = declared.section
    return option

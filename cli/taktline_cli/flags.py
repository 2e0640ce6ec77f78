"""Declares flags once, in dataclasses, for the several commands that take them."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer


def flag(name: str, metavar: str | None, summary: str, panel: str | None = None) -> Any:
    """A flag that can also be set as a TAKTLINE_ variable."""
    return typer.Option(
        f"--{name}",
        envvar="TAKTLINE_" + name.upper().replace("-", "_"),
        metavar=metavar,
        help=summary,
        rich_help_panel=panel,
        show_default=False,
        show_envvar=False,
    )


Json = Annotated[bool, flag("json", None, "Print JSON, one object a line.")]


def grouped(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer each field of a dataclass parameter as a parameter of its own."""
    groups: dict[str, Any] = {}
    flat: list[inspect.Parameter] = []
    for name, parameter in inspect.signature(command).parameters.items():
        if dataclasses.is_dataclass(parameter.annotation):
            groups[name] = parameter.annotation
            flat += inspect.signature(groups[name]).parameters.values()
        else:
            flat.append(parameter)

    @functools.wraps(command)
    def run(**values: Any) -> None:
        made = {
            name: group(**{each.name: values.pop(each.name) for each in dataclasses.fields(group)})
            for name, group in groups.items()
        }
        command(**values, **made)

    keywords = [parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in flat]
    run.__signature__ = inspect.Signature(keywords)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return run

"""A message for the page. Where it names a flag of the command, it gets the page's control."""

import re
from typing import Any

from taktline.readers.reading import CLOCKS, DIRECTIONS, UNITS, Note

Part = dict[str, Any]
"""Some text. With `hints`, `form` or `control`, it is a button that sets or shows that."""

_VALUE = r""""[^"]*"|(?:'[^']*'|\\')+|[\w=.:,-]*[\w=]"""
_FLAG = re.compile(rf"(?P<pass>\bpass )?(?<![\w\"'-])--(?P<name>[a-z-]+)(?: (?P<value>{_VALUE}))?")
_PLACEHOLDER = re.compile(r"HEADER|NAME|FILE|LETTER|FIRST:LAST")
_CHOICES = {"unit": UNITS, "decimal": (".", ","), "clock": CLOCKS, "matrix": DIRECTIONS}
_SETTINGS = {
    "sheet": "Sheet",
    "arcs": "Sheet of precedences",
    "unit": "Unit",
    "decimal": "Decimal mark",
    "clock": "Clock times",
    "matrix": "Matrix",
    "encoding": "Encoding",
}
_FIELDS = {
    "cycle-time": "the cycle time",
    "demand": "the number of pieces",
    "available": "the working time",
    "stations": "the number of stations",
    "confidence": "the chance to finish in time",
    "max-machines": "the limit on machine types",
    "column": "the menus",
}
_NOT_ON_THE_PAGE = {" or --arcs FILE": "", "=SHARE for each,": "=SHARE"}
_VARIANTS = {("team", "all"): "Team members", ("model", "HEADER=SHARE"): "Product models"}
_FORMS = {
    ("layout", "two-sided"): ("Two-sided line", {"layout": "two-sided"}),
    ("parallel", "needed"): ("More operators for long tasks", {"staffing": "needed"}),
}


def message(note: Note | str, sheet: str | None = None) -> dict[str, Any]:
    """The message, with its cell if that is on the sheet that is shown."""
    note = Note(note.removeprefix("note: ")) if isinstance(note, str) else note
    row, column = (note.row, note.column) if note.sheet == sheet else (None, None)
    found = [part for part in parts(note.text) if part["text"]]
    for first in found[:1]:
        first["text"] = first["text"][0].upper() + first["text"][1:]
    return {"parts": found, "row": row, "column": column}


def parts(text: str) -> list[Part]:
    """The text, split at the flags that it names."""
    for phrase, replacement in _NOT_ON_THE_PAGE.items():
        text = text.replace(phrase, replacement)
    found: list[Part] = []
    end = 0
    for flag in _FLAG.finditer(text):
        spelt = flag["value"] or ""
        part, takes_value = _control(flag["name"], _unquoted(spelt), spelt)
        if not part:
            continue
        between = text[end : flag.start()]
        if found and between == " " and _columns(found[-1]) and _columns(part):
            # Flags that stand side by side only work together.
            _columns(found[-1]).update(_columns(part))
            found[-1]["text"] += "," + part["text"].removeprefix("Use")
        else:
            found += [{"text": between + ("choose " if flag["pass"] else "")}, part]
        end = flag.end() if takes_value else flag.end("name")
    return [*found, {"text": text[end:]}]


def _unquoted(word: str) -> str:
    """The value that the readers' `shell_word` put in quotes."""
    return word[1:-1].replace("'\\''", "'") if word[:1] in ('"', "'") else word


def _columns(part: Part) -> dict[str, str]:
    columns: dict[str, str] = part.get("hints", {}).get("columns", {})
    return columns


def _control(name: str, value: str, spelt: str) -> tuple[Part | None, bool]:
    """What stands for the flag, and whether the word after it was its value."""
    if (name, value) in _FORMS:
        label, form = _FORMS[name, value]
        return {"text": label, "form": form}, True
    if name == "parallel" and value.isdecimal():
        form = {"staffing": "parallel", "most_operators": value}
        return {"text": "parallel operators", "form": form}, True
    if name == "in-order":
        return {"text": "Each row follows the row above", "hints": {"in_order": True}}, False
    if (name, value) in _VARIANTS:
        return {"text": _VARIANTS[name, value], "hints": {"variants": name}}, True
    if name == "column" and "=" in value:
        role, _, column = value.partition("=")
        if _PLACEHOLDER.fullmatch(column):
            return {"text": f"the role \u201c{role}\u201d in a menu", "control": "role-0"}, True
        label = f"Use {column} as {role}" if column else f"No column as {role}"
        return {"text": label, "hints": {"columns": {role: column}}}, True
    if name in _SETTINGS:
        named = name in ("sheet", "arcs") and spelt[:1] in ('"', "'")
        if named or value in _CHOICES.get(name, ()):
            return {"text": f"{_SETTINGS[name]}: {value}", "hints": {name: value}}, True
        return {"text": _SETTINGS[name], "control": f"read-{name}"}, bool(_PLACEHOLDER.match(value))
    return ({"text": _FIELDS[name]} if name in _FIELDS else None), False

"""The little that the charts share: elements, text that fits, colours and axes."""

import html
import math
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, TypeVar

from taktline.reports.words import printable

WIDTH = 1080
INK = "#1d2733"
MUTED = "#66727f"
GRID = "#e6eaee"
ARC = "#a3adb8"
LIMIT = "#c8372d"
ACCENT = "#2563a8"
MOVED = "#f0a530"
FONT = "system-ui, -apple-system, 'Segoe UI', Roboto, Helvetica, Arial, sans-serif"

_RAMP = ("#4479c4", "#35a3c4", "#3aab8c", "#86b555", "#e0b63e", "#ea8b48", "#db6270", "#a56bbd")
_NARROW = frozenset(" .,:;'!|iljtfr()-")
_Item = TypeVar("_Item")


class Drawing(NamedTuple):
    """SVG elements, and the room that they take."""

    body: str
    height: float
    width: float = WIDTH

    def svg(self, label: str, **attributes: object) -> str:
        """The drawing as an element that scales with its page, or as a file."""
        return element(
            "svg",
            self.body,
            xmlns="http://www.w3.org/2000/svg",
            viewBox=f"0 0 {self.width:.0f} {self.height:.0f}",
            role="img",
            aria_label=label,
            font_family=FONT,
            fill=INK,
            **attributes,
        )


def escape(words: str) -> str:
    """A caller's text, made safe inside an element or an attribute."""
    return html.escape(printable(words))


def element(tag: str, body: str = "", /, **attributes: object) -> str:
    """One element. `body` is markup; the attributes are text, and `tip` becomes a tooltip."""
    tip = str(attributes.pop("tip", ""))
    spelt = "".join(
        f' {name.replace("_", "-")}="{_attribute(value)}"'
        for name, value in attributes.items()
        if value is not None
    )
    body = (f"<title>{escape(tip)}</title>" if tip else "") + body
    return f"<{tag}{spelt}>{body}</{tag}>" if body else f"<{tag}{spelt}/>"


def text(
    x: float, y: float, words: str, size: float, anchor: str = "middle", **more: object
) -> str:
    """One line of text, centred on `y`."""
    return element(
        "text", escape(words), x=x, y=y + 0.35 * size, font_size=size, text_anchor=anchor, **more
    )


def labelled(x: float, y: float, words: str, task: str, size: float) -> str:
    """A line of text from `x`, with the task's id in bold if more follows it."""
    if not words.startswith(f"{task} "):
        return text(x, y, words, size, "start")
    body = element("tspan", escape(task), font_weight=700) + escape(words[len(task) :])
    return element("text", body, x=x, y=y + 0.35 * size, font_size=size)


def rect(x: float, y: float, width: float, height: float, fill: str, **more: object) -> str:
    """A rectangle."""
    return element("rect", x=x, y=y, width=width, height=height, fill=fill, **more)


def line(x1: float, y1: float, x2: float, y2: float, stroke: str, **more: object) -> str:
    """A straight line."""
    return element("line", x1=x1, y1=y1, x2=x2, y2=y2, stroke=stroke, **more)


def legend(colours: Mapping[str, str]) -> str:
    """A row of labelled colours along the top of a chart, as many as fit."""
    parts, x = [], 52.0
    for label, colour in colours.items():
        if x > WIDTH - 330:
            break
        words = clipped(label, 140, 11.5)
        parts.append(rect(x, 9, 11, 11, mixed(colour, "#ffffff", 0.3), rx=3))
        parts.append(text(x + 16, 14.5, words, 11.5, "start", fill=MUTED))
        x += text_width(words, 11.5) + 32
    return "".join(parts)


def stacked(drawings: Sequence[Drawing]) -> Drawing:
    """Drawings, one under another."""
    parts, top = [], 0.0
    for drawing in drawings:
        parts.append(element("g", drawing.body, transform=f"translate(0 {top:.0f})"))
        top += drawing.height
    return Drawing("".join(parts), top)


def in_rows(items: Sequence[_Item], most: int) -> Iterator[Sequence[_Item]]:
    """The items in as few rows as hold them, of nearly equal length."""
    length = math.ceil(len(items) / math.ceil(len(items) / most))
    return (items[start : start + length] for start in range(0, len(items), length))


def text_width(words: str, size: float) -> float:
    """About how wide the text will be. The reader's font is not known, so this errs high."""
    return size * sum(map(_advance, words))


def clipped(words: str, width: float, size: float) -> str:
    """As much of the text as fits."""
    words = words[:200]
    if text_width(words, size) <= width:
        return words
    room = width / size - 1
    for count, character in enumerate(words):
        if (room := room - _advance(character)) < 0:
            return words[:count].rstrip() + "\N{HORIZONTAL ELLIPSIS}" if count else ""
    return words


def wrapped(words: str, width: float, size: float, most: int) -> list[str]:
    """The text on at most `most` lines."""
    lines: list[str] = []
    for word in words.split()[:60]:
        if lines and (len(lines) == most or text_width(f"{lines[-1]} {word}", size) <= width):
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return [clipped(each, width, size) for each in lines]


def station_colour(number: int, count: int, white: float = 0.0) -> str:
    """Stations take their colours from one ramp, so that colour shows position along the line."""
    position = (number - 1) / max(count - 1, 3) * (len(_RAMP) - 1)
    index = min(int(position), len(_RAMP) - 2)
    return mixed(mixed(_RAMP[index], _RAMP[index + 1], position - index), "#ffffff", white)


def series_colour(index: int) -> str:
    """Colours for things in no order, such as strategies and product models."""
    return _RAMP[index * 5 % len(_RAMP)]


def mixed(first: str, second: str, share: float) -> str:
    """The colour that is `share` of the way from one to the other."""
    pairs = zip(bytes.fromhex(first[1:]), bytes.fromhex(second[1:]), strict=True)
    return "#" + bytes(round(one + (other - one) * share) for one, other in pairs).hex()


def ticks(low: float, high: float, most: int, whole: bool = False) -> list[float]:
    """Round values from `low` to `high`."""
    rough = max((high - low) / most, 1.0 if whole else 1e-6)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    return [n * step for n in range(math.ceil(low / step), math.floor(high / step + 1e-9) + 1)]


def _advance(character: str) -> float:
    if character.isascii():
        if character in "mwMW@%":
            return 0.92
        return 0.33 if character in _NARROW else 0.7 if character.isupper() else 0.6
    return 1.0 if unicodedata.east_asian_width(character) in "WF" else 0.62


def _attribute(value: object) -> str:
    return f"{value:.1f}".removesuffix(".0") if isinstance(value, float) else escape(str(value))

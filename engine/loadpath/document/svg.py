"""A small canvas that writes SVG, and the scales that place numbers on it. Lengths are in points."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from loadpath.document.math import text_width
from loadpath.units.printing import figure

INK, QUIET, FAINT, WASH = "#1c2330", "#5d6675", "#d9dde3", "#f1f3f6"
COLORS = ("#1f4e86", "#c2571a", "#2a7a54", "#7a4b9c", "#a8342f", "#6b7280")
TYPE_SIZE = 7.5
_FONTS = "Libertinus Serif, Times New Roman, serif"
_NOT_TEXT = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"})

Point = tuple[float, float]


def printable(text: str) -> str:
    return _NOT_TEXT.sub("\ufffd", text).replace("\n", " ").replace("\t", " ")


@lru_cache(maxsize=4096)
def escaped(text: str) -> str:
    """For XML or HTML, between tags or in an attribute."""
    return (text if text.isprintable() else printable(text)).translate(_ENTITIES)


def label_width(text: str) -> float:
    return 1.05 * TYPE_SIZE * text_width(text)


def shortened(text: str, room: float) -> str:
    while label_width(text) > room and len(text) > 2:
        text = text[:-2] + "…"
    return text


class Scale(NamedTuple):
    """Values from `low` to `high` lie from `start` to `end`."""

    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: float) -> float:
        return self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start)

    def ticks(self, apart: float) -> list[tuple[float, str]]:
        """Round values, at least `apart` on the page."""
        least = (self.high - self.low) * apart / abs(self.end - self.start)
        decade = 10.0 ** math.floor(math.log10(least))
        step = next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= least)
        counts = range(math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9) + 1)
        return [(count * step, figure(count * step, 9).replace("-", "−")) for count in counts]


def extent(values: Iterable[float], from_zero: bool = True) -> Point:
    held = [*values, *([0.0] if from_zero else [])] or [0.0]
    low, high = min(held), max(held)
    if high - low > 1e-9 * max(abs(low), abs(high), 1e-3):
        return low, high
    return (low - 0.1 * abs(low), high + 0.1 * abs(high)) if abs(low) > 1e-9 else (0.0, 1.0)


class Canvas:
    def __init__(self, width: float, height: float, title: str) -> None:
        self.width, self.height, self._title = width, height, title
        self._elements: list[str] = []
        self._labeled: list[tuple[float, float, float]] = []

    def path(
        self, points: Sequence[Point], stroke: str, weight: float = 0.5, fill: str = "none", style: str = ""
    ) -> None:
        """A filled path is closed. `style` holds any further attributes."""
        steps = "L".join(f"{x:.1f} {y:.1f}" for x, y in points) + ("" if fill == "none" else "Z")
        self._elements.append(
            f'<path d="M{steps}" stroke="{stroke}" stroke-width="{weight}" fill="{fill}"{style}/>'
        )

    def box(self, corner: Point, opposite: Point, stroke: str, fill: str, style: str = "") -> None:
        self.path(
            [corner, (opposite[0], corner[1]), opposite, (corner[0], opposite[1])], stroke, 0.6, fill, style
        )

    def circle(self, center: Point, radius: float, stroke: str, fill: str) -> None:
        where = f'cx="{center[0]:.1f}" cy="{center[1]:.1f}" r="{radius:.1f}"'
        self._elements.append(f'<circle {where} stroke="{stroke}" stroke-width="0.9" fill="{fill}"/>')

    def arrow(self, tail: Point, head: Point, color: str) -> None:
        reach = math.dist(tail, head) or 1.0
        along, across = (head[0] - tail[0]) / reach, (head[1] - tail[1]) / reach
        size = min(4.5, reach)
        neck = (head[0] - size * along, head[1] - size * across)
        self.path([tail, neck], color, 1.1)
        wings = [(neck[0] - side * across, neck[1] + side * along) for side in (2, -2)]
        self.path([head, *wings], "none", 0, color)

    def text(
        self, at: Point, text: str, anchor: str = "start", color: str = QUIET, turned: bool = False
    ) -> None:
        """Centered on `at` in height."""
        x, y = at
        place = (
            f'transform="translate({x + 2.5:.1f} {y:.1f}) rotate(-90)"'
            if turned
            else f'x="{x:.1f}" y="{y + 2.5:.1f}"'
        )
        self._elements.append(f'<text {place} text-anchor="{anchor}" fill="{color}">{escaped(text)}</text>')

    def label(self, places: Sequence[tuple[float, float, str]], text: str, color: str) -> None:
        """At the first place, with its anchor, that is on the canvas and clear of other labels; if any."""
        reach = label_width(text)
        for x, y, anchor in places:
            left = x - reach * {"start": 0, "middle": 0.5, "end": 1}[anchor]
            clashes = (
                abs(y - at) < 6.6 and left < end and start < left + reach for start, end, at in self._labeled
            )
            if 0 <= left <= self.width - reach and y > 3 and not any(clashes):
                self._labeled.append((left, left + reach, y))
                self.text((x, y), text, anchor, color)
                return

    def svg(self) -> str:
        width, height = round(self.width), round(self.height)
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" height="{height}pt" role="img" '
            f'viewBox="0 0 {width} {height}" font-family="{_FONTS}" font-size="{TYPE_SIZE}">'
            f'<title>{escaped(self._title)}</title><rect width="100%" height="100%" fill="#fff"/>'
            f"{''.join(self._elements)}</svg>"
        )

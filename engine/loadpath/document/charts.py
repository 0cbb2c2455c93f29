"""Charts of plain numbers, as SVG."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from loadpath.document.plans import Piece, draw_dimension, draw_regions, shades
from loadpath.document.svg import (
    COLORS,
    FAINT,
    INK,
    QUIET,
    WASH,
    Canvas,
    Point,
    Scale,
    extent,
    label_width,
    shortened,
)

_TINT, _DASHES = ' fill-opacity="0.14"', ' stroke-dasharray="3 2"'
_LEGEND_ROW, _ELEVATION, _MOST_POINTS = 10.0, 34.0, 2000


class Shape(NamedTuple):
    """x and y in turn; for a circle, then its diameter."""

    at: Sequence[float]
    label: str = ""


class Series(NamedTuple):
    """`kind` is one of a plot's marks, except bars."""

    kind: str
    legend: str
    shapes: Sequence[Shape]


class Chart(NamedTuple):
    """`floors` name heights on the y axis. The axes start at zero unless the chart is `cropped`."""

    title: str
    x_title: str
    y_title: str
    series: Sequence[Series]
    size: Point
    to_scale: bool = False
    floors: Sequence[tuple[float, str]] = ()
    cropped: bool = False


class Bar(NamedTuple):
    name: str
    start: float
    end: float
    text: str
    color: str = COLORS[0]


def draw(chart: Chart) -> Canvas:
    plain = [series for series in chart.series if series.kind not in ("regions", "dimensions")]
    colors = {name: COLORS[n % len(COLORS)] for n, name in enumerate(dict.fromkeys(s.legend for s in plain))}
    named = {shape.label: s.legend for s in chart.series if s.kind == "regions" for shape in s.shapes}
    colors |= {f"{named[name]} {name}": shade for name, shade in shades(named).items()}
    width, height = chart.size
    keys = list(_legend_places(list(colors), width)) if len(colors) > 1 else []
    top = 10 + (keys[-1][1] if keys else 6 if chart.floors else 0)  # neighbors keep one scale
    xs, ys = zip(*(corner for series in chart.series for corner in _corners(series)), strict=True)
    x_span = extent(xs, not chart.cropped and not chart.to_scale)
    y_span = extent([*ys, *(at for at, _ in chart.floors)], not chart.cropped and not chart.to_scale)
    margin = 0.03 * (y_span[1] - y_span[0])
    y = Scale(
        y_span[0] - margin * bool(y_span[0] or chart.floors),
        y_span[1] + margin * (1 if chart.floors else 3),
        height - 25,
        top,
    )
    axis = 17 + max(label_width(text) for _, text in y.ticks(20))
    is_elevation = bool(chart.floors) and any(series.kind == "arrows" for series in chart.series)
    labels = [label_width(shape.label) for series in chart.series for shape in series.shapes]
    right = width - max(12, min(max(labels) + 5, 28 if chart.floors else 60))
    x = Scale(*x_span, axis + (_ELEVATION + 4 if is_elevation else 5 if x_span[0] else 0), right)
    if chart.to_scale:
        x, y = _to_scale(x, Scale(*y_span, y.start, y.end))
        width, height = x.end + width - right + 8, y.start + 33
        width = max(
            [width, *(at[0] + 16 + label_width(name) for at, name in zip(keys, colors, strict=False))]
        )
    canvas = Canvas(width, height, chart.title)
    _axes(canvas, chart, x, y, axis)
    if is_elevation:
        _elevation(canvas, chart.floors, y, axis + 4)
    _plan(canvas, chart.series, x, y)
    for position, series in enumerate(plain):
        is_overlaid = series.kind == "segments" and position > 0 and not chart.to_scale
        _marks(canvas, series, x, y, colors[series.legend], _DASHES * is_overlaid)
    for series in plain:
        _labels(canvas, series, x, y, colors[series.legend])
    kinds = {series.legend: series.kind for series in plain}
    for (left, middle), (name, color) in zip(keys, colors.items(), strict=False):
        _key(canvas, kinds.get(name, "regions"), (left, middle), color)
        canvas.text((left + 13, middle), shortened(name, width - 20), color=INK)
    return canvas


def _plan(canvas: Canvas, every: Sequence[Series], x: Scale, y: Scale) -> None:
    def placed(kind: str) -> Iterator[tuple[list[Point], str]]:
        for at, label in (shape for series in every if series.kind == kind for shape in series.shapes):
            yield [(x(at[n]), y(at[n + 1])) for n in range(0, len(at), 2)], label

    draw_regions(canvas, [Piece(*piece) for piece in placed("regions")])
    for (start, end), label in placed("dimensions"):
        draw_dimension(canvas, start, end, label)


def _corners(series: Series) -> Iterator[Point]:
    for at, _ in series.shapes:
        if series.kind == "circles":
            yield from ((at[0] + side * at[2], at[1] + side * at[2]) for side in (-0.5, 0.5))
        else:
            yield from zip(at[::2], at[1::2], strict=True)


def _to_scale(x: Scale, y: Scale) -> tuple[Scale, Scale]:
    start, top = x.start + 8, y.end + 6
    size = min((x.end - start) / (x.high - x.low), (y.start - top) / (y.high - y.low))
    return (
        Scale(x.low, x.high, start, start + size * (x.high - x.low)),
        Scale(y.low, y.high, top + size * (y.high - y.low), top),
    )


def _legend_places(names: Sequence[str], width: float) -> Iterator[Point]:
    left, middle = 4.0, 6.0
    for name in names:
        if left > 4 and left + 13 + label_width(name) > width:
            left, middle = 4.0, middle + _LEGEND_ROW
        yield left, middle
        left += 21 + label_width(name)


def _key(canvas: Canvas, kind: str, at: Point, color: str) -> None:
    left, middle = at
    if kind in ("points", "circles"):
        canvas.circle((left + 5, middle), 2.3, color, color)
    elif kind == "regions":
        canvas.box((left, middle - 3), (left + 10, middle + 3), QUIET, color)
    elif kind in ("area", "boxes"):
        canvas.box((left, middle - 3), (left + 10, middle + 3), color, color, _TINT)
    else:
        canvas.path([at, (left + 10, middle)], color, 1.3)


def _x_axis(canvas: Canvas, x: Scale, title: str, top: float | None, foot: float) -> None:
    """With grid lines up to `top`, if there is one."""
    widest = max(label_width(text) for _, text in x.ticks(14))
    for value, text in x.ticks(max(widest + 7, 22)):
        canvas.path(
            [(x(value), foot if top is None else top), (x(value), foot)], FAINT if value else QUIET, 0.4
        )
        canvas.path([(x(value), foot), (x(value), foot + 2.5)], QUIET)
        canvas.text((x(value), foot + 8), text, "middle")
    canvas.text(((x.start + x.end) / 2, foot + 19), title, "middle", INK)


def _axes(canvas: Canvas, chart: Chart, x: Scale, y: Scale, axis: float) -> None:
    foot = canvas.height - 25
    _x_axis(canvas, x, chart.x_title, None if chart.to_scale or chart.floors else y.end, foot)
    ticks = y.ticks(20)
    ruled = (
        []
        if chart.to_scale or any(shape.label for shape in chart.series[0].shapes)
        else [at for at, _ in chart.floors[:60] or ticks]
    )
    for value in ruled:
        canvas.path([(axis, y(value)), (x.end, y(value))], FAINT, 0.4)
    for value, text in ticks:
        canvas.path([(axis - 2.5, y(value)), (axis, y(value))], QUIET)
        canvas.text((axis - 4, y(value)), text, "end")
    if chart.floors and x.low < 0 < x.high:
        canvas.path([(x(0), y.end), (x(0), foot)], QUIET, 0.4)
    canvas.path([(axis, y.end), (axis, foot), (x.end, foot)], QUIET, 0.6)
    canvas.text((6, (y.start + y.end) / 2), chart.y_title, "middle", INK, turned=True)


def _elevation(canvas: Canvas, floors: Sequence[tuple[float, str]], y: Scale, left: float) -> None:
    """The outline that the arrows act on, with each floor's name beneath its line."""
    right = left + _ELEVATION
    canvas.box((left, y(min(0, min(floors)[0]))), (right, y(max(floors)[0])), QUIET, WASH)
    downward = sorted(floors, reverse=True)
    for (at, name), below in zip(downward, [*(at for at, _ in downward[1:]), y.low], strict=True):
        canvas.path([(left, y(at)), (right, y(at))], QUIET, 0.6)
        if y(below) - y(at) >= 7.5:
            canvas.text(((left + right) / 2, y(at) + 4.3), shortened(name, _ELEVATION - 2), "middle")


def _marks(canvas: Canvas, series: Series, x: Scale, y: Scale, color: str, style: str) -> None:
    firsts = [(x(at[0]), y(at[1])) for at, _ in series.shapes]
    if series.kind == "area":
        canvas.path([(firsts[0][0], y(0)), *firsts, (firsts[-1][0], y(0))], color, 0.8, color, _TINT)
    elif series.kind == "line" and firsts[1:]:
        canvas.path(firsts, color, 1.3, style=' stroke-linejoin="round"')
    else:
        for first, (at, _) in zip(firsts, series.shapes, strict=True):
            if series.kind in ("points", "line"):
                canvas.circle(first, 2.3, color, color)
            elif series.kind == "circles":
                canvas.circle(first, abs(x(at[2]) - x(0)) / 2, color, color)
            elif series.kind == "boxes":
                canvas.box(first, (x(at[2]), y(at[3])), color, color, _TINT)
            elif series.kind == "arrows":
                canvas.arrow(first, (x(at[2]), y(at[3])), color)
            else:
                canvas.path([first, (x(at[2]), y(at[3]))], color, 1.3, style=style)


def _labels(canvas: Canvas, series: Series, x: Scale, y: Scale, color: str) -> None:
    """Shapes that end at one place share a label."""
    ends: dict[Point, dict[str, None]] = {}
    uprights = set()
    for at, label in (shape for shape in series.shapes if shape.label):
        far = at[-2:] if len(at) == 4 else at[:2]
        end = (round(x(far[0])), round(y((at[1] + at[3]) / 2 if series.kind == "boxes" else far[1])))
        ends.setdefault(end, {})[label] = None
        uprights |= {end} if len(at) == 4 and at[0] == at[2] and at[1] != at[3] else set()
    for (across, down), labels in sorted(ends.items(), reverse=True):  # the longest first, if space is short
        above = [(across, down - 6, "middle"), (across, down - 13, "middle")]
        level = [(across + 3.0, down + nudge, "start") for nudge in (0, -2, 2)]
        beside = [
            (across + 4, down - 6, "start"),
            (across - 4, down - 6, "end"),
            (across + 4, down + 7, "start"),
        ]
        is_long = len(series.shapes[0].at) == 4
        places = above if (across, down) in uprights else level if is_long else beside
        canvas.label(places, ", ".join(labels), color)


def bar_chart(title: str, x_title: str, bars: Sequence[Bar], width: float, linked: bool = False) -> Canvas:
    """A row for each bar. `linked` joins the end of each to the next, as in a waterfall."""
    pitch = 14.0
    foot = 4 + pitch * len(bars)
    canvas = Canvas(width, foot + 25, title)
    left = 6 + min(max(label_width(bar.name) for bar in bars), 0.45 * width)
    right = width - 8 - max(label_width(bar.text) for bar in bars)
    x = Scale(*extent(end for bar in bars for end in (bar.start, bar.end)), left, right)
    _x_axis(canvas, x, x_title, 2, foot)
    canvas.path([(left, foot), (right, foot)], QUIET, 0.6)
    for position, bar in enumerate(bars):
        middle = 3 + pitch * (position + 0.5)
        if linked and position < len(bars) - 1:
            canvas.path([(x(bar.end), middle), (x(bar.end), middle + pitch)], INK, 0.4)
        canvas.box((x(bar.start), middle - 4), (x(bar.end), middle + 4), bar.color, bar.color)
        canvas.text((left - 5, middle), shortened(bar.name, left - 6), "end", INK)
        canvas.text((max(x(bar.start), x(bar.end)) + 4, middle), bar.text, color=INK)
    return canvas


def line_chart(
    title: str, x_title: str, y_title: str, x: Sequence[float], series: Mapping[str, Sequence[float | None]]
) -> str:
    """A whole SVG file. Each series has a value for each `x`; None or NaN leaves a gap."""
    lines = []
    for name, values in series.items():
        pairs = zip(x, values, strict=True)
        points = sorted((a, math.nan if b is None else b) for a, b in pairs if math.isfinite(a))
        runs = (
            list(run) for is_known, run in groupby(points, lambda point: math.isfinite(point[1])) if is_known
        )
        lines += [Series("line", name, [*_thinned(run, len(points) // _MOST_POINTS)]) for run in runs]
    if not lines:
        empty = Canvas(420, 40, title)
        empty.text((210, 20), f"{title}: no case has a value", "middle")
        return empty.svg()
    return draw(Chart(title, x_title, y_title, lines, (420, 260), cropped=True)).svg()


def _thinned(points: Sequence[Point], stride: int) -> Iterator[Shape]:
    """The ends, the lowest and the highest of each stretch, so that no peak is lost."""
    for start in range(0, len(points), max(stride, 1)):
        stretch = points[start : start + max(stride, 1)]
        kept = {stretch[0], stretch[-1], *(pick(stretch, key=lambda point: point[1]) for pick in (min, max))}
        yield from map(Shape, sorted(kept))

"""A table, with the widths that fit it to the page."""

from collections.abc import Iterator, Sequence

from loadpath.document.layout import PAGE, UNBROKEN, natural_widths
from loadpath.document.math import Math
from loadpath.document.model import Span, Table, Text, length
from loadpath.writers.pdf.markup import Markup, array, quoted, truth, wrapping

# In ems of a table's type: the widest column that never wraps.
_NARROW = 11.5
# typst keeps every trial layout of a cell, so a table this long is given its sizes and needs no trials.
_LONG, _GUTTER = 60, 0.9
# It also lays a table out again for each page that it reaches, so a longer one is set as several.
_MOST_ROWS = 180


def listings(markup: Markup, table: Table, room: float) -> Iterator[str]:
    columns = array(
        array([markup.text(heading), wrapping(beneath), truth(numeric)])
        for heading, beneath, numeric in table.columns
    )
    widths = fixed_widths(table)
    fixed = f"{array(f'{width:.2f}em' for width in widths)}, {_GUTTER}em, fixed: true"
    layout = fixed if widths else _layout(table, room)
    head_lines = _head_lines(table, widths, room)
    for start in range(0, len(table.rows) or 1, _MOST_ROWS):
        cells = array(
            f"again({quoted(cell.group)}, {head_lines})"
            if cell.group and len(table.rows) > UNBROKEN
            else markup.text(_lightened(cell.text) if widths else cell.text, markup.anchor(cell))
            for row in table.rows[start : start + _MOST_ROWS]
            for cell in row
        )
        caption = f"{table.caption}, continued" if start and table.caption else table.caption
        is_last = start + _MOST_ROWS >= len(table.rows)
        legend = markup.text(table.legend) if table.legend and is_last else "none"
        yield f"listing({wrapping(caption)}, {columns}, {cells}, {legend}, {layout})"


def _head_lines(table: Table, widths: Sequence[float], room: float) -> int:
    """How many lines its heading may take: a row just under so many is the first on its page."""
    is_tight = bool(widths) or sum(natural_widths(table)) + len(table.columns) > room
    wraps = is_tight and any(
        isinstance(item, str) and " " in item for c in table.columns for item in c.heading
    )
    return 1 + any(column.beneath for column in table.columns) + wraps


def fixed_widths(table: Table) -> list[float]:
    """Of a long table whose every row surely fits on one line. Only its headings may wrap."""
    items = (item for row in table.rows for cell in row for item in cell.text)
    if len(table.rows) < _LONG or any(isinstance(item, Math) and item.is_tall for item in items):
        return []
    widths = []
    for (heading, beneath, _), cells in zip(table.columns, zip(*table.rows, strict=True), strict=True):
        words = [
            (word,)
            for item in (*heading, beneath)
            for word in (item.split() if isinstance(item, str) else [item])
        ]
        widths.append(1.12 * max(map(length, [*words, *(cell.text for cell in cells)])) + 0.2)
    spare = (PAGE - sum(widths)) / len(widths) - _GUTTER
    return [width + (spare if table.wide else min(spare, 2.0)) for width in widths] if spare >= 0 else []


def _lightened(text: Text) -> Text:
    """Thousands of boxed tags cost much memory, so a pass is only colored."""
    return [
        item._replace(tone="passed") if isinstance(item, Span) and item.tone == "pass" else item
        for item in text
    ]


def _layout(table: Table, room: float) -> str:
    """The columns' widths and padding. Where the table fills the line, its long columns share the room."""
    widths = natural_widths(table)
    spare = (room - sum(widths)) / (2 * len(widths))
    if spare > 0.45 and table.wide:
        return f"{array(f'{width + 2 * spare:.1f}fr' for width in widths)}, 0.45em"
    if spare > 0.45:
        return f"{len(widths)}, {min(spare, 1.4):.2f}em"
    lengths = [[length(cell.text) for cell in cells] for cells in zip(*table.rows, strict=True)]
    # One very long cell wraps, rather than squeeze the other columns.
    shares = [min((2 * max(cells) + sum(cells) / len(cells)) / 3, room / 2.5) for cells in lengths]
    least = min(_NARROW, max(shares)) if table.wide else _NARROW
    return f"{array(f'{share:.0f}fr' if share >= least else 'auto' for share in shares)}, 0.45em"

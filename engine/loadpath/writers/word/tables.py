"""A table of values, whose heading row repeats on each page."""

from collections.abc import Iterator

from loadpath.document.layout import UNBROKEN
from loadpath.document.math import Math
from loadpath.document.model import Inline, Table, Text, length
from loadpath.writers.word.markup import BREAK, Markup, cell, table_row

# In points: an em of a cell's type, a cell's margins, and the width up to which a column never wraps.
_EM, _MARGINS, _NARROW = 8.5, 9.0, 62.0
_RIGHT = '<w:jc w:val="right"/>'


def table(markup: Markup, listing: Table, room: float) -> str:
    """Word does not say where a page breaks, so one that may break names the group in every row."""
    widths, may_break = _widths(listing, room), len(listing.rows) > UNBROKEN
    sides = [_RIGHT if column.numeric else "" for column in listing.columns]
    heads = (
        markup.text(heading, width / _EM) + (BREAK + markup.run(beneath, "Calc Quiet") if beneath else "")
        for (heading, beneath, _), width in zip(listing.columns, widths, strict=True)
    )
    head = zip(widths, heads, sides, strict=True)
    rows = [
        table_row((cell(w, markup.paragraph("Calc Column Head", runs, side)) for w, runs, side in head), True)
    ]
    for at, cells in enumerate(listing.rows, 1):
        keep = at < len(listing.rows) and not may_break
        texts = (
            markup.anchor(each)
            + markup.text(each.text, w / _EM)
            + markup.run(each.group * may_break, "Calc Quiet")
            for each, w in zip(cells, widths, strict=True)
        )
        body = zip(widths, texts, sides, strict=True)
        rows.append(
            table_row(cell(w, markup.paragraph("Calc Cell", runs, side, keep)) for w, runs, side in body)
        )
    caption = markup.paragraph("caption", markup.run(listing.caption)) if listing.caption else ""
    legend = markup.paragraph("Calc Note", markup.text(listing.legend)) if listing.legend else ""
    return caption + markup.table("Calc Table", widths, rows) + legend


def _words(text: Text) -> Iterator[Inline]:
    for item in text:
        yield from item.split() if isinstance(item, str) else [item] * isinstance(item, Math)


def _widths(listing: Table, room: float) -> list[float]:
    """Headings wrap before cells do, and long columns before short ones."""
    wanted, least, usual = [], [], []
    for at, (heading, beneath, numeric) in enumerate(listing.columns):
        lengths = [length(cells[at].text) for cells in listing.rows] or [0.0]
        longest = max(lengths)
        usual.append(_EM * (longest + 2 * sum(lengths) / len(lengths)) / 3 + _MARGINS)
        texts = (heading, [beneath], *(cells[at].text for cells in listing.rows if not numeric))
        word = max((length([each]) for text in texts for each in _words(text)), default=0)
        wanted.append(_EM * max(longest, length(heading), length([beneath])) + _MARGINS)
        least.append(max(min(_EM * longest, _NARROW), min(_EM * word, 1.5 * _NARROW)) + _MARGINS)
    if (spare := room - sum(wanted)) >= 0:
        return [width + min(spare / len(wanted), room if listing.wide else 12) for width in wanted]
    if sum(least) >= room:
        return [width * room / sum(least) for width in least]
    lacking = [max(min(most, room / 2) - width, 0.01) for most, width in zip(usual, least, strict=True)]
    return [
        width + (room - sum(least)) * more / sum(lacking) for width, more in zip(least, lacking, strict=True)
    ]

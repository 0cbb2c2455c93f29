"""The title block, the contents and the blocks of a sheet, in order."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import assert_never

from loadpath.document.layout import PAGE, Beside, paired
from loadpath.document.model import Block, Document, Figure, Figures, Heading, Paragraph, Table, Working
from loadpath.writers.word.markup import BREAK, TAB, Markup, cell, field, tab_stop, table_row, twips
from loadpath.writers.word.pictures import Pictures
from loadpath.writers.word.steps import steps
from loadpath.writers.word.styles import rule
from loadpath.writers.word.tables import table

_SEAL, _GAP, _INDENT = 144.0, 8.0, 12.0  # in points
_ABREAST, _FEWEST_LISTED = 4, 5


def figures_of(document: Document) -> list[Figure]:
    logo = [document.letterhead.logo] if document.letterhead and document.letterhead.logo else []
    return [
        *logo,
        *(each for block in document.blocks if isinstance(block, Figures) for each in block.figures),
    ]


def body(document: Document, markup: Markup, pictures: Pictures) -> Iterator[str]:
    yield _title(document, markup, pictures)
    yield _particulars(document.particulars, markup)
    for are_steps, blocks in groupby(paired(document.blocks), lambda block: isinstance(block, Working)):
        if are_steps:
            yield steps(markup, [block for block in blocks if isinstance(block, Working)])
            continue
        for block in blocks:
            if isinstance(block, Heading) and block.number == "2":  # the first page is the summary's
                yield _contents(document, markup)
            yield _block(block, markup, pictures)


def _title(document: Document, markup: Markup, pictures: Pictures) -> str:
    title = markup.paragraph("Subtitle", markup.run(document.kind))
    title += markup.paragraph("Title", markup.run(document.title))
    if document.letterhead is None:
        return title
    firm, address, logo = document.letterhead
    room = markup.width - _SEAL
    above = markup.paragraph("Calc Firm", markup.run(firm))
    above += markup.paragraph("Calc Note", BREAK.join(map(markup.run, address))) if address else ""
    if logo:
        widths = logo.width + 2 * _GAP, room - logo.width - 3 * _GAP
        mark = cell(widths[0], markup.paragraph("Normal", pictures.run(logo, logo.width)))
        above = markup.table("Calc Layout", widths, [table_row([mark, cell(widths[1], above)])])
    box = "".join(rule(side, 4, "5D6675") for side in ("top", "left", "bottom", "right"))
    seal = cell(_SEAL, markup.paragraph("Calc Note", markup.run("Seal")), f"<w:tcBorders>{box}</w:tcBorders>")
    row = (
        f'<w:tr><w:trPr><w:trHeight w:val="{twips(_SEAL)}"/></w:trPr>{cell(room, above + title)}{seal}</w:tr>'
    )
    return markup.table("Calc Layout", (room, _SEAL), [row])


def _particulars(pairs: Sequence[tuple[str, str]], markup: Markup) -> str:
    width = markup.width / _ABREAST
    texts = [markup.run(name, "Calc Quiet") + BREAK + markup.run(value) for name, value in pairs]
    cells = [
        cell(width, markup.paragraph("Calc Cell", text)) for text in texts + [""] * (-len(texts) % _ABREAST)
    ]
    rows = [table_row(cells[at : at + _ABREAST]) for at in range(0, len(cells), _ABREAST)]
    return markup.table("Calc Steps", [width] * _ABREAST, rows) if rows else ""


def _contents(document: Document, markup: Markup) -> str:
    """Only Word can know the pages. It adds them when the field is updated."""
    chapters = [heading for heading in document.contents if heading.level == 1]
    links = (markup.link(each.anchor, markup.run(f"{each.number}\u00a0{each.text}")) for each in chapters)
    listed = field(r'TOC \o "1-1" \h', markup.run("  ·  ").join(links))
    titled = markup.paragraph("caption", markup.run("Contents")) + markup.paragraph("Calc Note", listed)
    return titled if len(chapters) >= _FEWEST_LISTED else ""


def _block(block: Block | Beside, markup: Markup, pictures: Pictures) -> str:
    match block:
        case Heading(level, number, text, aside):
            runs = markup.bookmark(block.anchor) + markup.run(f"{number}\u2002{text}" if number else text)
            runs += TAB + markup.run(aside, "Calc Quiet") if aside else ""
            return markup.paragraph(f"heading {min(level, 3)}", runs, tab_stop(markup.width))
        case Paragraph(text, tone, depth):
            indent = f'<w:ind w:left="{twips(_INDENT * depth)}"/>' if depth else ""
            style = "Calc Note" if tone == "quiet" else "Body Text"
            return markup.paragraph(style, markup.text(text, markup.width / 12), indent, keep=tone == "lead")
        case Working():
            return steps(markup, [block])
        case Table():
            return table(markup, block, markup.width)
        case Figures(figures):
            return "".join(_abreast(row, markup, pictures) for row in _rows(figures, markup.width))
        case Beside():
            return _beside(block, markup, pictures)
    assert_never(block)


def _beside(pair: Beside, markup: Markup, pictures: Pictures) -> str:
    left = markup.width * pair.room / PAGE
    right = markup.width - left
    if isinstance(pair.other, Table):
        second = table(markup, pair.other, right - _GAP)
    else:
        second = _figure(pair.other.figures[0], right, markup, pictures)
    cells = cell(left, table(markup, pair.table, left - 2 * _GAP)), cell(right, second)
    return markup.table("Calc Layout", (left, right), [table_row(cells)])


def _rows(figures: Sequence[Figure], room: float) -> list[list[Figure]]:
    rows: list[list[Figure]] = []
    for figure in figures:
        if not rows or sum(each.width for each in (*rows[-1], figure)) > 1.1 * room:
            rows.append([])
        rows[-1].append(figure)
    return rows


def _abreast(figures: Sequence[Figure], markup: Markup, pictures: Pictures) -> str:
    widths = [markup.width * each.width / sum(other.width for other in figures) for each in figures]
    cells = (cell(w, _figure(each, w, markup, pictures)) for each, w in zip(figures, widths, strict=True))
    return markup.table("Calc Layout", widths, [table_row(cells)])


def _figure(figure: Figure, width: float, markup: Markup, pictures: Pictures) -> str:
    centered = '<w:jc w:val="center"/>'
    words = (("caption", figure.caption), ("Calc Note", " ".join(figure.notes)))
    above = "".join(markup.paragraph(style, markup.run(text), centered) for style, text in words if text)
    return above + markup.paragraph("Calc Figure", pictures.run(figure, width - _GAP))

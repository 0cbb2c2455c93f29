"""A sheet as PDF, through typst. All text reaches typst as quoted strings, never as markup."""

import gc
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from loadpath.compiler.cache import collector_paused
from loadpath.document.math import ROOM, Math, chunks
from loadpath.document.model import (
    TAGS,
    Anchors,
    Block,
    Cell,
    Document,
    Figure,
    Figures,
    Gauge,
    Heading,
    Inline,
    Letterhead,
    Number,
    Paragraph,
    Span,
    StepLine,
    Table,
    Text,
    Working,
    length,
)
from loadpath.document.svg import printable
from loadpath.document.symbols import printed
from loadpath.errors import error

_TEMPLATE = Path(__file__).parent / "assets" / "sheet.typ"
_PAPERS = {"letter": "us-letter", "a4": "a4"}
_CLASSES = {
    "relation": "relation",
    "plus": "binary",
    "times": "binary",
    "comma": "punctuation",
    "mark": "normal",
}
# A step is kept on one page, so a longer one is set as several.
_MOST_LINES = 16
_UNLABELLED = 'none, "", ""'
# In ems of a table's type: the page's width, an upright figure's, and the widest column that never wraps.
_PAGE, _UPRIGHT, _NARROW = 60.0, 22.0, 11.5
_HALF = _PAGE / 2
# typst keeps every trial layout of a cell, so a table this long is given its sizes and needs no trials.
_LONG, _GUTTER = 60, 0.9
# It also lays a table out again for each page that it reaches, so a longer one is set as several.
_MOST_ROWS = 180
# A table of no more rows than this stays on one page.
_UNBROKEN = 8
# What 1.5 GB of memory holds, in cells of a long table; and what another cell and a line of working count as.
MOST_CELLS, _MEASURED_CELL, _LINE = 100_000, 3, 8


@collector_paused()
def pdf(document: Document, paper: str = "letter") -> bytes:
    import typst

    size = sum(map(_size, document.blocks))
    if size > MOST_CELLS:
        raise error(
            f"the sheet is too large for a PDF: it counts as {size:,} cells, and the limit is {MOST_CELLS:,}",
            "write it as .html, name only the values that you need, or leave out --all",
        )
    if size > MOST_CELLS / 4:
        gc.collect()  # the record of the steps is done with, and typst can use its room
    text = source(document, paper)
    return typst.compile(text.encode(), ignore_system_fonts=_is_covered(text), pdf_tags=False)


def pngs(figures: Sequence[Figure]) -> list[bytes]:
    """Each drawn fine enough to print."""
    if not figures:
        return []
    import typst

    images = (f'#image(bytes({_quoted(f.svg)}), format: "svg", width: {f.width:.0f}pt)' for f in figures)
    text = "#set page(width: auto, height: auto, margin: 0pt)\n" + "\n#pagebreak()\n".join(images)
    pages = typst.compile(text.encode(), format="png", ppi=240, ignore_system_fonts=_is_covered(text))
    return pages if isinstance(pages, list) else [pages]


def _is_covered(text: str) -> bool:
    """typst's own fonts give the same bytes everywhere. Only scripts that they lack need the system's."""
    return all(letter < "\u0530" or "\u1d00" <= letter < "\u2400" for letter in set(text))


def _size(block: Block) -> int:
    if isinstance(block, Table):
        return len(block.rows) * len(block.columns) * (1 if _fixed_widths(block) else _MEASURED_CELL)
    return _LINE * len(block.lines) if isinstance(block, Working) else 0


def source(document: Document, paper: str) -> str:
    writer = _TypstWriter(document)
    particulars = _array(_array(map(_quoted, pair)) for pair in document.particulars)
    title = f"{_quoted(document.kind)}, {_quoted(document.title)}, {particulars}, {_quoted(_PAPERS[paper])}"
    title += f", {_letterhead(document.letterhead)}"
    calls = [*(["show: fitted"] if document.is_one_page else []), *writer.calls(document.blocks)]
    blocks = (f"#{call}\n" for call in calls)
    return f"{_TEMPLATE.read_text(encoding='utf-8')}\n#show: sheet.with({title})\n{''.join(blocks)}"


def _letterhead(letterhead: Letterhead | None) -> str:
    if letterhead is None:
        return "none"
    firm, address, logo = letterhead
    drawn = _array([_quoted(logo.svg), f"{logo.width:.0f}pt"]) if logo else "none"
    return _array([_quoted(firm), _array(map(_quoted, address)), drawn])


def _quoted(text: str) -> str:
    return '"' + printable(text).replace("\\", "\\\\").replace('"', '\\"') + '"'


def _wrapping(text: str) -> str:
    """A long name may break after a dot or an underscore, and one that has neither, anywhere."""

    def opened(name: re.Match[str]) -> str:
        return re.sub(r"[^._]{1,12}[._]*", "\\g<0>\u200b", name[0]).removesuffix("\u200b")

    return _quoted(re.sub(r"\S{25,}", opened, text))


def _array(items: Iterable[str]) -> str:
    return f"({''.join(f'{item},' for item in items)})"


def _truth(holds: bool) -> str:
    return str(holds).lower()


class _TypstWriter:
    def __init__(self, document: Document) -> None:
        # Only words link, as the summary's do: a link on every symbol would double the time and the size.
        self._anchors = Anchors(document.blocks)
        texts = (text for block in document.blocks for text in _texts(block))
        spans = (item for text in texts for item in text if isinstance(item, Span))
        self._linked = {self._anchors.place_of(span.target) for span in spans if span.target}

    def calls(self, blocks: Sequence[Block]) -> Iterator[str]:
        waiting, is_joined = "", False
        for block, following in zip(blocks, [*blocks[1:], None], strict=True):
            if isinstance(block, Heading) and block.number == "2":
                yield "contents"  # the first page is the summary's
            if waiting:
                is_table = isinstance(block, Table)
                second = (
                    self._table(block, _HALF) if isinstance(block, Table) else self._block(block, following)
                )
                yield f"beside({waiting}, {next(second)}, {'1fr' if is_table else '172pt'})"
                waiting = ""
            elif is_joined:
                is_joined = False
            elif (
                isinstance(block, Heading)
                and isinstance(following, Heading)
                and following.level == 3
                and not block.aside
            ):
                yield from self._block(block._replace(aside=following.text), following)
                is_joined = True
            elif (
                isinstance(block, Table) and isinstance(following, Figures) and _fit_abreast(block, following)
            ):
                waiting = next(self._table(block, _PAGE - _UPRIGHT))
            elif isinstance(block, Table) and _is_small(block) and _is_small(following):
                waiting = next(self._table(block, _HALF))
            else:
                yield from self._block(block, following)

    def _block(self, block: Block, following: Block | None) -> Iterator[str]:
        match block:
            case Heading(level, number, text, aside):
                yield f"part({level}, {_quoted(number)}, {_quoted(text)}, {_quoted(aside)})"
            case Paragraph(text, tone):
                is_last = isinstance(following, Heading) and following.number
                leads = _truth(bool(tone) and not is_last and length(text) < 3 * _PAGE)
                yield f"paragraph({self._text(text)}, {_truth(tone == 'quiet')}, {leads})"
            case Working():
                yield from self._working(
                    block, goes_on=isinstance(following, Working) and not following.label
                )
            case Table():
                yield from self._table(block, _PAGE)
            case Figures(figures):
                drawn = (
                    _array(
                        [_quoted(f.svg), f"{f.width:.0f}pt", _quoted(f.caption), _quoted(" ".join(f.notes))]
                    )
                    for f in figures
                )
                yield f"figures({_array(drawn)})"

    def _anchor(self, holder: Working | Cell) -> str:
        name = self._anchors.name_of(holder)
        return f"#anchor({_quoted(name)});" if name and name in self._linked else ""

    def _working(self, working: Working, goes_on: bool) -> Iterator[str]:
        """One that `goes_on` to another case stays on the page with it."""
        pages: list[list[StepLine]] = [[]]
        for line in (part for whole in working.lines for part in _parts_of(whole)):
            if sum(1 + length(held.text) // ROOM for held in pages[-1]) > _MOST_LINES:
                pages.append([])
            pages[-1].append(line)
        label = f"[{self._anchor(working)}], {_quoted(working.label)}, {_wrapping(working.case)}"
        stays = _truth(
            goes_on and bool(working.label) and sum(length(n.text) for n in working.lines) < 3 * ROOM
        )
        for position, lines in enumerate(pages):
            yield f"step({_UNLABELLED if position else label}, {_array(map(self._line, lines))}, {stays})"

    def _line(self, line: StepLine) -> str:
        remark = self._text(line.remark) if line.remark else "none"
        return _array(
            [
                self._text(line.lead),
                self._text(line.text),
                _array(map(_quoted, line.clause_parts)),
                _truth(line.aside),
                remark,
            ]
        )

    def _table(self, table: Table, room: float) -> Iterator[str]:
        columns = _array(
            _array([self._text(heading), _quoted(beneath), _truth(numeric)])
            for heading, beneath, numeric in table.columns
        )
        widths = _fixed_widths(table)
        fixed = f"{_array(f'{width:.2f}em' for width in widths)}, {_GUTTER}em, fixed: true"
        layout = fixed if widths else _layout(table, room)
        for start in range(0, len(table.rows) or 1, _MOST_ROWS):
            cells = _array(
                f"again({_quoted(cell.group)})"
                if cell.group and len(table.rows) > _UNBROKEN
                else self._text(_lightened(cell.text) if widths else cell.text, self._anchor(cell))
                for row in table.rows[start : start + _MOST_ROWS]
                for cell in row
            )
            caption = f"{table.caption}, continued" if start and table.caption else table.caption
            is_last = start + _MOST_ROWS >= len(table.rows)
            legend = self._text(table.legend) if table.legend and is_last else "none"
            yield f"listing({_quoted(caption)}, {columns}, {cells}, {legend}, {layout})"

    def _text(self, text: Text, before: str = "") -> str:
        if len(text) == 1 and isinstance(text[0], str | Number) and not before:
            return _wrapping(printed(text[0]))
        return f"[{before}{''.join(map(self._inline, text))}]"

    def _inline(self, item: Inline) -> str:
        match item:
            case Math():
                return " ".join(
                    f"#{'tall' if c.is_tall else 'box'}(${self._maths(c)}$);" for c in chunks(item)
                )
            case Span(text, tone, target):
                quoted = _wrapping(printed(text))
                said = f"tag({_quoted(tone)}, {quoted})" if tone in TAGS else f"{tone}({quoted})"
                place = self._anchors.place_of(target)
                return f"#to({_quoted(place)}, text(accent, {said}));" if place else f"#{said};"
            case Gauge(ratio, tone):
                return f"#gauge({min(max(ratio, 0), 1.25):.3f}, {_quoted(tone)});"
        return f"#{_wrapping(printed(item))};"

    def _maths(self, maths: Math) -> str:
        text, parts = maths.text, [self._maths(part) for part in maths.parts]
        match maths.kind:
            case "row":
                return "/**/".join(parts)  # a space would be typeset beside a word
            case "letter":
                return "/**/".join(text)
            case "word" | "number":
                return _quoted(text)
            case "space":
                return f"#h({0.26 if text == ' ' else 0.14}em);"
            case "link":
                return parts[0]
            case "strong":
                return f'#text(weight: "bold", ${parts[0]}$);'
            case "fence":
                return f"lr(\\{text[0]}/**/{parts[0]}/**/\\{text[1]})"
            case "bracket":
                return f"stretch(\\{text}, size: #2em)"
            case "fraction":
                return f"display(frac({parts[0]}, {parts[1]}))"
            case "sub" | "sup":
                return f"attach({parts[0]}, {'br' if maths.kind == 'sub' else 'tr'}: {parts[1]})"
            case "under":
                return f"attach(limits({parts[0]}), b: {parts[1]})"
            case "subsup":
                return f"attach({parts[0]}, br: {parts[1]}, tr: {parts[2]})"
            case "root" | "bar":
                return f"{'sqrt' if maths.kind == 'root' else 'overline'}({parts[0]})"
        return f'class("{"normal" if text == "/" else _CLASSES[maths.kind]}", \\u{{{ord(text):x}}})'


def _texts(block: Block) -> Iterator[Text]:
    if isinstance(block, Table):
        yield from (cell.text for row in block.rows for cell in row)
    elif isinstance(block, Working):
        yield from (line.text for line in block.lines)
    elif isinstance(block, Paragraph):
        yield block.text


def _widths(table: Table) -> list[float]:
    heads = (max(length(column.heading), 0.9 * length((column.beneath,))) for column in table.columns)
    columns = zip(heads, zip(*table.rows, strict=True), strict=True)
    return [max(head, *(length(cell.text) for cell in cells)) for head, cells in columns]


def _fixed_widths(table: Table) -> list[float]:
    """Of a long table whose every row surely fits on one line. Only its headings may wrap."""
    items = (item for text in _texts(table) for item in text)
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
    spare = (_PAGE - sum(widths)) / len(widths) - _GUTTER
    return [width + (spare if table.wide else min(spare, 2.0)) for width in widths] if spare >= 0 else []


def _lightened(text: Text) -> Text:
    """Thousands of boxed tags cost much memory, so a pass is only colored."""
    return [
        item._replace(tone="passed") if isinstance(item, Span) and item.tone == "pass" else item
        for item in text
    ]


def _is_small(block: Block | None) -> bool:
    """Whether it is a table that half of the page holds, once its one long column wraps."""
    if not isinstance(block, Table) or block.wide or not 0 < len(block.rows) <= 16:
        return False
    *others, widest = sorted(_widths(block))
    return sum(others) + min(widest, 12.0) + len(others) < _HALF


def _fit_abreast(table: Table, figures: Figures) -> bool:
    is_small = (
        len(figures.figures) == 1 and figures.figures[0].width < 8.5 * _UPRIGHT and len(table.rows) <= 24
    )
    return is_small and not table.wide and sum(_widths(table)) + len(table.columns) < _PAGE - _UPRIGHT


def _layout(table: Table, room: float) -> str:
    """The columns' widths and padding. Where the table fills the line, its long columns share the room."""
    widths = _widths(table)
    spare = (room - sum(widths)) / (2 * len(widths))
    if spare > 0.45 and table.wide:
        return f"{_array(f'{width + 2 * spare:.1f}fr' for width in widths)}, 0.45em"
    if spare > 0.45:
        return f"{len(widths)}, {min(spare, 1.4):.2f}em"
    lengths = [[length(cell.text) for cell in cells] for cells in zip(*table.rows, strict=True)]
    # One very long cell wraps, rather than squeeze the other columns.
    shares = [min((2 * max(cells) + sum(cells) / len(cells)) / 3, room / 2.5) for cells in lengths]
    least = min(_NARROW, max(shares)) if table.wide else _NARROW
    return f"{_array(f'{share:.0f}fr' if share >= least else 'auto' for share in shares)}, 0.45em"


def _parts_of(line: StepLine) -> Iterator[StepLine]:
    """A formula of very many terms, as lines that a page can break between."""
    if length(line.text) < ROOM * _MOST_LINES:
        yield line
        return
    items = [part for item in line.text for part in (chunks(item) if isinstance(item, Math) else [item])]
    for start in range(0, len(items), 48):
        text = [part for item in items[start : start + 48] for part in (item, " ")]
        remark = line.remark if start + 48 >= len(items) else ()
        yield StepLine(() if start else line.lead, text, "" if start else line.clause, line.aside, remark)

"""The blocks of a sheet, each as a call to a function in `assets/sheet.typ`."""

from collections.abc import Iterator, Sequence

from loadpath.document.layout import PAGE, Beside, paired
from loadpath.document.math import ROOM, Math, chunks
from loadpath.document.model import (
    Block,
    Figure,
    Figures,
    Heading,
    Paragraph,
    StepLine,
    Table,
    Working,
    length,
)
from loadpath.writers.pdf.markup import Markup, array, quoted, truth, wrapping
from loadpath.writers.pdf.tables import listings

# A step is kept on one page, so a longer one is set as several.
_MOST_LINES = 16
_UNLABELED = 'none, "", ""'


def calls(blocks: Sequence[Block]) -> Iterator[str]:
    markup, placed, is_joined = Markup(blocks), list(paired(blocks)), False
    for block, following in zip(placed, [*placed[1:], None], strict=True):
        if isinstance(block, Heading) and block.number == "2":
            yield "contents"  # the first page is the summary's
        if is_joined:
            is_joined = False
        elif (
            isinstance(block, Heading)
            and not block.aside
            and isinstance(following, Heading)
            and following.level == 3
        ):
            yield from _block(markup, block._replace(aside=following.text), following)
            is_joined = True
        else:
            yield from _block(markup, block, following)


def _block(markup: Markup, block: Block | Beside, following: Block | Beside | None) -> Iterator[str]:
    match block:
        case Heading(level, number, text, aside):
            yield f"part({level}, {quoted(number)}, {wrapping(text)}, {wrapping(aside)})"
        case Paragraph(text, tone):
            is_last = isinstance(following, Heading) and following.number
            leads = truth(bool(tone) and not is_last and length(text) < 3 * PAGE)
            yield f"paragraph({markup.text(text)}, {truth(tone == 'quiet')}, {leads})"
        case Working():
            yield from _working(markup, block, isinstance(following, Working) and not following.label)
        case Table():
            yield from listings(markup, block, PAGE)
        case Figures(figures):
            yield f"figures({array(map(_figure, figures))})"
        case Beside(table, Table() as other):
            left, right = (next(listings(markup, each, block.room)) for each in (table, other))
            yield f"beside({left}, {right}, 1fr)"
        case Beside(table, other):
            left, right = next(listings(markup, table, block.room)), next(_block(markup, other, None))
            yield f"beside({left}, {right}, 172pt)"


def _figure(figure: Figure) -> str:
    return array(
        [
            quoted(figure.svg),
            f"{figure.width:.0f}pt",
            wrapping(figure.caption),
            quoted(" ".join(figure.notes)),
        ]
    )


def _working(markup: Markup, working: Working, goes_on: bool) -> Iterator[str]:
    """One that `goes_on` to another case stays on the page with it."""
    pages: list[list[StepLine]] = [[]]
    for line in (part for whole in working.lines for part in _parts_of(whole)):
        if sum(1 + length(held.text) // ROOM for held in pages[-1]) > _MOST_LINES:
            pages.append([])
        pages[-1].append(line)
    label = f"[{markup.anchor(working)}], {quoted(working.label)}, {wrapping(working.case)}"
    stays = truth(goes_on and bool(working.label) and sum(length(n.text) for n in working.lines) < 3 * ROOM)
    for position, lines in enumerate(pages):
        worked = array(_line(markup, line) for line in lines)
        yield f"step({_UNLABELED if position else label}, {worked}, {stays})"


def _line(markup: Markup, line: StepLine) -> str:
    remark = markup.text(line.remark) if line.remark else "none"
    return array(
        [
            markup.text(line.lead),
            markup.text(line.text),
            array(map(quoted, line.clause_parts)),
            truth(line.aside),
            remark,
        ]
    )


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

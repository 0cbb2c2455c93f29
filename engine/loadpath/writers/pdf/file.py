"""The PDF file: its size, its title block, and the call to typst."""

import gc
from collections.abc import Sequence
from pathlib import Path

from loadpath.compiler.cache import collector_paused
from loadpath.document.model import (
    Block,
    Document,
    Figure,
    Letterhead,
    Table,
    Working,
)
from loadpath.errors import error
from loadpath.writers.pdf.body import calls
from loadpath.writers.pdf.markup import array, quoted
from loadpath.writers.pdf.tables import fixed_widths

_TEMPLATE = Path(__file__).parents[1] / "assets" / "sheet.typ"
_PAPERS = {"letter": "us-letter", "a4": "a4"}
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

    images = (f'#image(bytes({quoted(f.svg)}), format: "svg", width: {f.width:.0f}pt)' for f in figures)
    text = "#set page(width: auto, height: auto, margin: 0pt)\n" + "\n#pagebreak()\n".join(images)
    pages = typst.compile(text.encode(), format="png", ppi=240, ignore_system_fonts=_is_covered(text))
    return pages if isinstance(pages, list) else [pages]


def _is_covered(text: str) -> bool:
    """typst's own fonts give the same bytes everywhere. Only scripts that they lack need the system's."""
    return all(letter < "\u0530" or "\u1d00" <= letter < "\u2400" for letter in set(text))


def _size(block: Block) -> int:
    if isinstance(block, Table):
        return len(block.rows) * len(block.columns) * (1 if fixed_widths(block) else _MEASURED_CELL)
    return _LINE * len(block.lines) if isinstance(block, Working) else 0


def source(document: Document, paper: str) -> str:
    particulars = array(array(map(quoted, pair)) for pair in document.particulars)
    title = f"{quoted(document.kind)}, {quoted(document.title)}, {particulars}, {quoted(_PAPERS[paper])}"
    title += f", {_letterhead(document.letterhead)}"
    blocks = (f"#{call}\n" for call in [*["show: fitted"] * document.is_one_page, *calls(document.blocks)])
    return f"{_TEMPLATE.read_text(encoding='utf-8')}\n#show: sheet.with({title})\n{''.join(blocks)}"


def _letterhead(letterhead: Letterhead | None) -> str:
    if letterhead is None:
        return "none"
    firm, address, logo = letterhead
    drawn = array([quoted(logo.svg), f"{logo.width:.0f}pt"]) if logo else "none"
    return array([quoted(firm), array(map(quoted, address)), drawn])

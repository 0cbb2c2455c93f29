"""What the paged formats decide alike: which blocks stand side by side, and where a long name breaks."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from loadpath.document.model import Block, Figures, Number, Table, length
from loadpath.document.symbols import printed

# In ems of a table's type: the page's width, and an upright figure's.
PAGE, _UPRIGHT = 60.0, 22.0
# A table of no more rows than this stays on one page.
UNBROKEN = 8
_LONG_NAME, _PIECE = re.compile(r"\S{25,}"), re.compile(r"[^._]{1,12}[._]*")


class Beside(NamedTuple):
    """A table, and what stands to its right."""

    table: Table
    other: Table | Figures

    @property
    def room(self) -> float:
        """The table's."""
        return PAGE / 2 if isinstance(self.other, Table) else PAGE - _UPRIGHT


def paired(blocks: Sequence[Block]) -> Iterator[Block | Beside]:
    is_taken = False
    for block, following in zip(blocks, [*blocks[1:], None], strict=True):
        if is_taken:
            is_taken = False
        elif isinstance(block, Table) and isinstance(following, Table | Figures) and _fit(block, following):
            yield Beside(block, following)
            is_taken = True
        else:
            yield block


def _fit(table: Table, other: Table | Figures) -> bool:
    if isinstance(other, Table):
        return _is_small(table) and _is_small(other)
    is_upright = len(other.figures) == 1 and other.figures[0].width < 8.5 * _UPRIGHT
    is_short = not table.wide and len(table.rows) <= 24
    return is_upright and is_short and sum(natural_widths(table)) + len(table.columns) < PAGE - _UPRIGHT


def _is_small(table: Table) -> bool:
    """Whether half of the page holds it, once its one long column wraps."""
    if table.wide or not 0 < len(table.rows) <= 16:
        return False
    *others, widest = sorted(natural_widths(table))
    return sum(others) + min(widest, 12.0) + len(others) < PAGE / 2


def natural_widths(table: Table) -> list[float]:
    """Of its columns, if nothing wrapped."""
    heads = (max(length(column.heading), 0.9 * length((column.beneath,))) for column in table.columns)
    columns = zip(heads, zip(*table.rows, strict=True), strict=True)
    return [max(head, *(length(cell.text) for cell in cells)) for head, cells in columns]


def unbroken(item: str | Number) -> str:
    """As it is printed, with a number kept on the line of its unit."""
    return item if isinstance(item, str) else printed(item).replace(" ", "\u00a0")


def breakable(text: str) -> list[str]:
    """In pieces. A long name may break after a dot or an underscore, and one that has neither, anywhere."""
    if len(text) < 25:
        return [text]
    names = _LONG_NAME.finditer(text)
    ends = [each.end() for name in names for each in [*_PIECE.finditer(text, *name.span())][:-1]]
    return [text[start:end] for start, end in zip([0, *ends], [*ends, len(text)], strict=True)]

"""What a sheet says, in no particular format. Every `str` in it is plain text."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from loadpath.building.addresses import Address
from loadpath.derivation.notices import Notices
from loadpath.derivation.numbers import Number as Number
from loadpath.document.math import Math, text_width
from loadpath.document.symbols import printed

_CLAUSE_BREAK = re.compile(r"(?<=[\d;]) (?=[A-Z])")


class Span(NamedTuple):
    """`tone` is strong or quiet; or for a tag, governs, pass, fail or caution. It may link to a value."""

    text: str | Number
    tone: str = ""
    target: Address | None = None


class Gauge(NamedTuple):
    """A small bar that shows a ratio against 1."""

    ratio: float
    tone: str


Inline = str | Number | Math | Span | Gauge
Text = Sequence[Inline]
TAGS = ("governs", "pass", "fail", "caution")


class Heading(NamedTuple):
    """Level 1 is a chapter, 2 a section, and 3 names the member that is being worked."""

    level: int
    number: str
    text: str
    aside: str = ""

    @property
    def anchor(self) -> str:
        return f"section-{self.number}"


class Paragraph(NamedTuple):
    """`tone` may be quiet, caution or lead. One that belongs to a lead above it has a `depth` of 1."""

    text: Text
    tone: str = ""
    depth: int = 0


class StepLine(NamedTuple):
    """`lead` stands before the column of equals signs. An `aside` is set small, as is a closing `remark`."""

    lead: Text
    text: Text
    clause: str = ""
    aside: bool = False
    remark: Text = ()

    @property
    def clause_parts(self) -> list[str]:
        """Where the margin may wrap it: after a code's name, or between clauses."""
        return _CLAUSE_BREAK.split(self.clause) if self.clause else []


class Working(NamedTuple):
    """One step. `case` says which direction or member it is for; links to its `anchors` land here.

    With no `label`, it is another case of the step before.
    """

    label: str
    case: str
    lines: Sequence[StepLine]
    anchors: Sequence[Address] = ()


class Cell(NamedTuple):
    """A blank one that continues the `group` above it names that group again at the top of a page."""

    text: Text
    anchors: Sequence[Address] = ()
    group: str = ""


class ColumnHead(NamedTuple):
    """`beneath` is a second line of the heading, such as the unit."""

    heading: Text
    beneath: str = ""
    numeric: bool = False


class Table(NamedTuple):
    """A `wide` one fills the line. The `legend` goes beneath it. `depth` is as for a paragraph.

    A `reading` says how a row reads with no headings above it, as in plain text: a pattern for each column,
    in which `{2}` is a cell, `[...]` is left out if its cell is empty, and a closing `>` sets it flush right.
    """

    caption: str
    columns: Sequence[ColumnHead]
    rows: Sequence[Sequence[Cell]]
    legend: Text = ()
    wide: bool = False
    depth: int = 0
    reading: Sequence[str] = ()


class Image(NamedTuple):
    """A user's picture. `format` is png or jpeg, and its size is in pixels."""

    data: bytes
    format: str
    width: int
    height: int


class Figure(NamedTuple):
    """`width` is in points. It needs no `caption` directly under its heading.

    Where it is a user's `image`, the `svg` only wraps that.
    """

    name: str
    caption: str
    svg: str
    width: float
    notes: Sequence[str] = ()
    image: Image | None = None


class Figures(NamedTuple):
    """Set side by side, as far as they fit."""

    figures: Sequence[Figure]


Block = Heading | Paragraph | Working | Table | Figures


class Letterhead(NamedTuple):
    """The firm, above the title, with a blank space for the seal beside it. `address` is in lines."""

    firm: str = ""
    address: Sequence[str] = ()
    logo: Figure | None = None


class Document(NamedTuple):
    """`particulars` fill the title block. `hint` says, of a value that is linked to, what it is.

    A `headline` stands for the title block where there is only a line for it. A document that
    `is_one_page` is set smaller where it would not fit.
    """

    kind: str
    title: str
    particulars: Sequence[tuple[str, str]]
    blocks: Sequence[Block]
    hint: Callable[[Address], str] = str
    notices: Notices = Notices()
    headline: str = ""
    is_one_page: bool = False
    letterhead: Letterhead | None = None

    @property
    def contents(self) -> list[Heading]:
        return [block for block in self.blocks if isinstance(block, Heading) and block.number]


class Anchors:
    """Where links land: on a value's working if it has one, or else on its cell in a table."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        self._places: dict[Address, str] = {}
        self._names: dict[int, str] = {}
        holders = sorted(_holders(blocks), key=lambda holder: isinstance(holder, Cell))
        for holder in holders:
            if fresh := [address for address in holder.anchors if address not in self._places]:
                name = self._names[id(holder)] = f"{fresh[0].name}-{len(self._names) + 1}"
                self._places |= dict.fromkeys(fresh, name)
        for address, name in list(self._places.items()):
            self._places.setdefault(Address(address.name), name)

    def name_of(self, holder: Working | Cell) -> str:
        return self._names.get(id(holder), "")

    def place_of(self, target: Address | None) -> str:
        """A value that the sheet does not hold is stood for by another of the same quantity, if any."""
        return (self._places.get(target) or self._places.get(Address(target.name), "")) if target else ""


def _holders(blocks: Sequence[Block]) -> Iterator[Working | Cell]:
    for block in blocks:
        if isinstance(block, Working):
            yield block
        elif isinstance(block, Table):
            yield from (cell for cells in block.rows for cell in cells if cell.anchors)


def titled(*headings: str) -> list[ColumnHead]:
    """A heading that ends in `>` is of a column of numbers."""
    return [ColumnHead((heading.removesuffix(">"),), numeric=heading.endswith(">")) for heading in headings]


def plain_cell(text: str | Number, tone: str = "") -> Cell:
    return Cell((Span(text, tone) if tone else text,))


def as_read(text: Text) -> list[object]:
    """For telling whether two texts read the same, whichever values their numbers are."""
    return [printed(item) if isinstance(item, Number) else item for item in text]


def length(text: Text) -> float:
    """An estimate of its width on one line, in ems."""
    return sum(map(_length, text))


def _length(item: Inline) -> float:
    if isinstance(item, Math):
        return item.width
    if isinstance(item, str):
        return 0.92 * text_width(item)
    if isinstance(item, Span):
        return text_width(printed(item.text)) + (1.5 if item.tone in TAGS else 0.0)
    return 5.0 if isinstance(item, Gauge) else 0.92 * text_width(printed(item))


def listed(texts: Sequence[str], most: int = 0) -> str:
    """`a, b and c`; or with more than `most`, the first few and a count."""
    if 0 < most < len(texts):
        return f"{', '.join(texts[: most - 1])} and {len(texts) - most + 1} more"
    return " and ".join(filter(None, (", ".join(texts[:-1]), *texts[-1:])))

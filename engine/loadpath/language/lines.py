"""The lines of an input, rule, table, check or part.

`at` is where a message about the line points, and `span` is the whole line. A line that the compiler
writes has the span of the line or block that it comes from.
"""

from typing import Literal, NamedTuple

from loadpath.language.forms import Form, NameForm, TypeForm, Word
from loadpath.language.source import Extent

AxisOption = Literal["interpolated", "stepped", "held below", "held above", "held"]
# A label such as `I, II` stands for two rows, or two columns, with the same cells.
Label = tuple[Word, ...]


class Ending(NamedTuple):
    """`if condition` or `otherwise`, and then `@ citation`, which runs to the end of the line's span."""

    condition: Form | None = None
    otherwise: bool = False
    citation: Word | None = None


class PerLine(NamedTuple):
    at: int
    span: Extent
    indexes: tuple[Word, ...]


class SymbolLine(NamedTuple):
    at: int
    span: Extent
    text: str


class AlsoCalledLine(NamedTuple):
    at: int
    span: Extent
    names: tuple[str, ...]


class NoteLine(NamedTuple):
    at: int
    span: Extent
    text: str


class EmpiricalLine(NamedTuple):
    """Each name, with the unit that the formula takes it in."""

    at: int
    span: Extent
    units: tuple[tuple[Word, Word], ...]


class CaseLine(NamedTuple):
    """A line that starts with `=`, `default` or, if it is `assumed`, `assume`."""

    at: int
    span: Extent
    value: Form
    ending: Ending
    assumed: bool = False


class BoundLine(NamedTuple):
    at: int
    span: Extent
    side: Literal["at most", "at least"]
    value: Form
    ending: Ending


class MessageLine(NamedTuple):
    at: int
    span: Extent
    verb: Literal["refuse", "warn", "ask"]
    text: str
    ending: Ending


class RequirementLine(NamedTuple):
    at: int
    span: Extent
    test: Form
    ending: Ending


class OnlyIfLine(NamedTuple):
    at: int
    span: Extent
    condition: Form
    citation: Word | None


class SupplyLine(NamedTuple):
    """In a part: the value that the owner hands to one of the part's quantities."""

    at: int
    span: Extent
    name: Word
    value: Form
    ending: Ending


class SuppliedLine(NamedTuple):
    """Written by the compiler: the `value` that an owner supplies, to a member whose `link` is given."""

    at: int
    span: Extent
    value: Form
    link: NameForm


class RangeLine(NamedTuple):
    """`above` leaves out `low` itself."""

    at: int
    span: Extent
    above: bool
    low: Form
    high: Form


class UsuallyLine(NamedTuple):
    at: int
    span: Extent
    low: Form
    high: Form


class OptionalLine(NamedTuple):
    at: int
    span: Extent


class ElectionLine(NamedTuple):
    at: int
    span: Extent


class PrescriptiveLine(NamedTuple):
    at: int
    span: Extent


class InternalLine(NamedTuple):
    at: int
    span: Extent


class MappedLine(NamedTuple):
    at: int
    span: Extent
    reason: str
    basis: str


class FactoredLine(NamedTuple):
    at: int
    span: Extent
    factor: Word
    choice: Word | None


class AcceptLine(NamedTuple):
    """Each other spelling, with the choice that it stands for."""

    at: int
    span: Extent
    aliases: tuple[tuple[Word, Word], ...]


class ChooseLine(NamedTuple):
    at: int
    span: Extent
    target: Word


class AmongLine(NamedTuple):
    at: int
    span: Extent
    condition: Form


class ByLeastLine(NamedTuple):
    at: int
    span: Extent
    measures: tuple[Form, ...]


class NeverBelowLine(NamedTuple):
    at: int
    span: Extent
    floor: Form


class SuchThatLine(NamedTuple):
    at: int
    span: Extent
    condition: Form


class AxisLine(NamedTuple):
    at: int
    span: Extent
    side: Literal["rows", "columns"]
    key: Form
    options: tuple[AxisOption, ...]
    headings: tuple[Label, ...]


class GivesLine(NamedTuple):
    at: int
    span: Extent
    name: Word
    type: TypeForm
    label: str


class LegendLine(NamedTuple):
    """`where mark = meaning`; if it `refuses`, the meaning is the reason."""

    at: int
    span: Extent
    mark: Word
    meaning: Word
    refuses: bool


class FromFileLine(NamedTuple):
    at: int
    span: Extent
    path: str


class RowLine(NamedTuple):
    at: int
    span: Extent
    label: Label
    cells: tuple[Word, ...]


# The lines that are worked through, in turn, to give a value.
WorkingLine = CaseLine | BoundLine | MessageLine | RequirementLine | OnlyIfLine | SuppliedLine
SelectionLine = ChooseLine | AmongLine | ByLeastLine | NeverBelowLine | SuchThatLine
TableLine = AxisLine | LegendLine | FromFileLine | RowLine
QuantityLine = (
    WorkingLine
    | SelectionLine
    | TableLine
    | GivesLine
    | PerLine
    | SymbolLine
    | AlsoCalledLine
    | NoteLine
    | EmpiricalLine
    | RangeLine
    | UsuallyLine
    | OptionalLine
    | MappedLine
    | FactoredLine
    | InternalLine
    | ElectionLine
    | PrescriptiveLine
    | AcceptLine
)
PartLine = PerLine | OnlyIfLine | SupplyLine


def citation_of(line: QuantityLine | PartLine) -> Word | None:
    if isinstance(line, OnlyIfLine):
        return line.citation
    if isinstance(line, CaseLine | BoundLine | MessageLine | RequirementLine | SupplyLine):
        return line.ending.citation
    return None

"""The blocks of a rule file: what it declares, before any name is resolved."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, Never, TypeVar

from loadpath.language.directives import (
    ChangeLine,
    ChapterLine,
    EntityLine,
    ExampleLine,
    HeaderLine,
    LabelLine,
    LedgerLine,
    PlotLine,
)
from loadpath.language.forms import ChoiceType, TypeForm, Word
from loadpath.language.lines import PartLine, QuantityLine
from loadpath.language.source import Extent, Source
from loadpath.language.tags import QuantityKind

_Line = TypeVar("_Line", covariant=True)
_Wanted = TypeVar("_Wanted")
# A block is parsed alone, and then given its file.
NO_SOURCE = Source("", "")


@dataclass(frozen=True, eq=False, kw_only=True)
class Declared(Generic[_Line]):
    """What every block has. `scope` is the module or entity that it lies in.

    `span` is the whole block, and `head` its first line, which `citation` ends.
    """

    at: int
    span: Extent
    head: Extent
    name: str = ""
    label: str = ""
    citation: str = ""
    lines: tuple[_Line, ...] = ()
    source: Source = NO_SOURCE
    scope: str = ""

    @property
    def full_name(self) -> str:
        return f"{self.scope}.{self.name}"

    def every(self, kind: type[_Wanted]) -> list[_Wanted]:
        return list(self._by_kind.get(kind, ()))

    def first(self, kind: type[_Wanted]) -> _Wanted | None:
        return next(iter(self._by_kind.get(kind, ())), None)

    @cached_property
    def _by_kind(self) -> dict[type, list[Any]]:
        found = defaultdict(list)
        for line in self.lines:
            found[type(line)].append(line)
        return found


class HeaderBlock(Declared[HeaderLine]):
    """`code "Title"`."""


class ModuleBlock(Declared[Never]):
    """`module name`."""


class EntityBlock(Declared[EntityLine]):
    """`entity name`."""


@dataclass(frozen=True, eq=False, kw_only=True)
class ChoiceBlock(Declared[LabelLine]):
    choices: ChoiceType


@dataclass(frozen=True, eq=False, kw_only=True)
class QuantityBlock(Declared[QuantityLine]):
    """A check has no `type`. A `hidden` block was written by the compiler."""

    kind: QuantityKind
    type: TypeForm | None
    parameters: tuple[tuple[Word, TypeForm], ...] = ()
    hidden: bool = False


class SharedTableBlock(Declared[QuantityLine]):
    """A table with no name, which gives several results."""


@dataclass(frozen=True, eq=False, kw_only=True)
class PartBlock(Declared[PartLine]):
    entity: Word


@dataclass(frozen=True, eq=False, kw_only=True)
class WithdrawBlock(Declared[Never]):
    names: tuple[Word, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class ChangeBlock(Declared[ChangeLine]):
    """`change target`. Its `kind` is choice, chapter or plot; or is empty, for a quantity or a part."""

    kind: str
    target: Word


class WithdrawExampleBlock(Declared[Never]):
    """`label` is the example's title."""


class CitationsBlock(Declared[LedgerLine]):
    """An edition's ledger of what each inherited citation becomes."""


class ExampleBlock(Declared[ExampleLine]):
    """`label` is its title, and `citation` its source."""


class ChapterBlock(Declared[ChapterLine]):
    """A chapter of a calculation sheet."""


@dataclass(frozen=True, eq=False, kw_only=True)
class HeadlineBlock(Declared[Never]):
    names: tuple[Word, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class CompareBlock(Declared[Never]):
    """`compare "label" times factor: names`, or `compare "label" where factor differs: names as stand_in`."""

    factor: Word
    names: tuple[Word, ...]
    stand_in: Word | None


class PlotBlock(Declared[PlotLine]):
    """A figure of a calculation sheet."""


class BrokenBlock(Declared[Never]):
    """A block that did not parse, of which only a name is known."""


Declaration = (
    HeaderBlock
    | ModuleBlock
    | EntityBlock
    | ChoiceBlock
    | QuantityBlock
    | SharedTableBlock
    | PartBlock
    | ChangeBlock
    | WithdrawBlock
    | WithdrawExampleBlock
    | CitationsBlock
    | ExampleBlock
    | ChapterBlock
    | HeadlineBlock
    | CompareBlock
    | PlotBlock
    | BrokenBlock
)

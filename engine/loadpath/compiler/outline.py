"""What compiled rules hold besides their quantities. A single value needs none of it."""

from typing import TYPE_CHECKING, NamedTuple

from loadpath.compiler.types import Type

if TYPE_CHECKING:
    from loadpath.compiler.tags import ItemKind
    from loadpath.language.tags import MarkKind


class Example(NamedTuple):
    """`code` is the one that it runs under, and `origin` the one that wrote it. `source` follows its `@`."""

    title: str
    code: str
    file: str
    line: int
    codes: tuple[str, ...]
    given: tuple[tuple[str, int], ...]
    expect: tuple[tuple[str, int], ...]
    module: str
    origin: str
    source: str


class Item(NamedTuple):
    """One line of a chapter.

    Its `condition` is the hidden quantity that says which of its values to keep.
    """

    kind: "ItemKind"
    text: str = ""
    names: tuple[str, ...] = ()
    by: str = ""
    condition: str = ""


class Chapter(NamedTuple):
    """`covers` names the modules, entities or quantities whose presence calls for the chapter.

    One that names a `page` is a group of lines there, and no part of a calculation.
    `only_if` names the hidden quantities that leave it out where one is false.
    """

    name: str
    title: str
    order: float
    covers: tuple[str, ...]
    items: tuple[Item, ...]
    page: str = ""
    only_if: tuple[str, ...] = ()
    scope: str = ""  # the module or entity that it is written in

    @property
    def names(self) -> list[str]:
        return [name for item in self.items for name in item.names]


class Mark(NamedTuple):
    """`quantity` is hidden, and lists a tuple for each shape: its coordinates, then any label."""

    kind: "MarkKind"
    legend: str
    quantity: str
    label: Type | None


class Plot(NamedTuple):
    """`axes` holds the title and type of x, then of y."""

    name: str
    title: str
    indexes: tuple[str, ...]
    axes: tuple[tuple[str, Type], ...]
    to_scale: bool
    marks: tuple[Mark, ...]
    notes: tuple[str, ...]


class Basis(NamedTuple):
    """Where two editions' `factor`s differ, a value is compared times that factor, or by its `stand_in`."""

    factor: str
    label: str
    stand_in: str = ""

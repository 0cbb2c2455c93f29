"""The definitions of quantities, each laid through every code only when it is first read.

The names that exist, and their order, are known from the headings alone. So after an edit, the blocks of
the quantities that it does not reach are never unpacked.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from loadpath.compiler import changing, expanding
from loadpath.compiler.codes import Layer, Library
from loadpath.compiler.definitions import Definition, Origin, check_name, define
from loadpath.compiler.ledgers import Ledger
from loadpath.compiler.parses import ParsedText
from loadpath.compiler.report import AlreadyReported, Mistake
from loadpath.errors import suggest
from loadpath.language.blocks import ChangeBlock, Declaration, PartBlock, QuantityBlock, SharedTableBlock
from loadpath.language.forms import Word
from loadpath.language.lines import GivesLine, SupplyLine
from loadpath.language.packed import Heading
from loadpath.language.tags import QuantityKind

_GIVES = re.compile(r"\s*gives\s+(\w+)")


class _Step(NamedTuple):
    """What one block does to a group. A part's step has no `layer`: it follows all the codes."""

    rank: int
    layer: Layer | None
    origins: tuple[Origin, ...]
    take: Callable[[], None]


@dataclass(eq=False)
class Group:
    """Quantities that one block joins, such as a table's results. `tables` are the files that they read."""

    names: list[str]
    steps: list[_Step] = field(default_factory=list)
    tables: set[Path] = field(default_factory=set)
    is_laid: bool = False

    @property
    def origins(self) -> list[Origin]:
        return [origin for step in self.steps for origin in step.origins]


class Definitions(Mapping[str, Definition[QuantityBlock]]):
    """`declared` gives each name's kind and newest code. A name with a mistake is declared, but not here."""

    def __init__(
        self, library: Library, layers: list[Layer], ledgers: Mapping[Layer, Ledger], broken: set[str]
    ) -> None:
        self._library, self._report, self._layers = library, library.report, layers
        self._ledgers, self._broken = ledgers, broken
        self._laid: dict[str, Definition[QuantityBlock]] = {}
        self._steps = 0
        self.groups: dict[str, Group] = {}
        self.declared: dict[str, tuple[QuantityKind, Layer]] = {}
        self.withdrawn: dict[str, str] = {}

    def __getitem__(self, name: str) -> Definition[QuantityBlock]:
        self._lay(self.groups[name])
        return self._laid[name]

    def __iter__(self) -> Iterator[str]:
        return (name for name in self.declared if name in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def lay_all(self) -> None:
        for group in self.groups.values():
            self._lay(group)

    def _lay(self, group: Group) -> None:
        if group.is_laid:
            return
        group.is_laid = True
        for layer in self._layers:
            for step in group.steps:
                if step.layer is layer:
                    step.take()
            if layer.parent:
                self._renumber(group, layer)
        for step in group.steps:
            if step.layer is None:
                step.take()

    def declare(self, heading: Heading, layer: Layer, file: ParsedText) -> None:
        self._add(heading.names, layer, _origin(layer, file), partial(self._define, heading, layer, file))
        self._list(heading.names, heading.kind, layer)

    def change(self, name: str, change: ChangeBlock, layer: Layer, file: ParsedText) -> None:
        if name not in self.declared:
            is_broken = name in self._broken and name not in self.withdrawn
            raise AlreadyReported if is_broken else changing.not_inherited(name, change, self.declared)
        gives = filter(None, (_GIVES.match(line.text) for line in change.lines))
        names = [name, *(f"{name.partition('.')[0]}.{found[1]}" for found in gives)]
        self._add(names, layer, _origin(layer, file), partial(self._change, name, change, layer))
        self._list(names, self.declared[name][0], layer)

    def withdraw(self, written: Word, block: Declaration, layer: Layer, file: ParsedText) -> None:
        name = written.text if "." in written.text else f"{block.scope}.{written.text}"
        if name not in self.declared or self.declared[name][1] not in layer.lineage[:-1]:
            fix = suggest(name, self.declared, "remove it")
            raise Mistake(written.at, f"{name} is not inherited, so it cannot be withdrawn", fix)
        self._add([name], layer, _origin(layer, file), partial(self._remove, name))
        del self.declared[name]
        self.withdrawn[name] = layer.header.label

    def attach(self, part: Definition[PartBlock], added: list[QuantityBlock]) -> None:
        """The quantities that a part stands for: `added`, and a rule for each value that it supplies."""
        block = part.block
        supplies: dict[str, list[SupplyLine]] = {}
        for line in block.every(SupplyLine):
            if (name := f"{block.entity.text}.{line.name.text}") not in self.declared:
                raise Mistake(line.at, f"unknown name '{name}'", suggest(name, self.declared))
            supplies.setdefault(name, []).append(line)
        origins = tuple(self.origins_of(part))
        for new in added:
            self._add([new.full_name], None, origins, partial(self._define_for, part, new))
            self._list([new.full_name], new.kind, part.layer)
        for name, lines in supplies.items():
            rule = f"{block.scope}.{expanding.supplying_name(block, lines[0].name.text)}"
            self._add([name, rule], None, origins, partial(self._supply, part, name, lines))
            self._list([rule], "rule", part.layer)

    def origins_of(self, definition: Definition[Any]) -> list[Origin]:
        files = ((each.layer, (each.change or each.block).source.path) for each in definition.history())
        return [Origin(layer, path, self._library.digest(path)) for layer, path in files]

    def _list(self, names: Iterable[str], kind: QuantityKind, layer: Layer) -> None:
        for name in names:
            self.declared[name] = kind, layer
            self.withdrawn.pop(name, None)

    def _add(
        self, names: Sequence[str], layer: Layer | None, origins: tuple[Origin, ...], take: Callable[[], None]
    ) -> None:
        group = self.groups.get(names[0]) or self.groups.setdefault(names[0], Group([names[0]]))
        for name in names[1:]:
            if (other := self.groups.get(name) or Group([name])) is not group:
                group.names += other.names
                group.steps = sorted(group.steps + other.steps)
                self.groups.update(dict.fromkeys(other.names, group))
        self._steps += 1
        group.steps.append(_Step(self._steps, layer, origins, take))

    def _renumber(self, group: Group, layer: Layer) -> None:
        for each in filter(None, map(self._laid.get, group.names)):
            if layer in self._ledgers:
                self._ledgers[layer].renumber(each)
            if each.layer is layer:
                each.declared = frozenset(one for cited in each.citations().values() for one in cited.clauses)

    def _remove(self, name: str) -> None:
        self._laid.pop(name, None)

    def _define(self, heading: Heading, layer: Layer, file: ParsedText) -> None:
        block = file.quantities[heading.at]
        with self._report.catching(block):
            check_name(block)
            for quantity in self._quantities_in(block, layer, self.groups[heading.names[0]]):
                define(self._laid, quantity.full_name, Definition(quantity, layer, block))

    def _quantities_in(
        self, block: QuantityBlock | SharedTableBlock, layer: Layer, group: Group
    ) -> list[QuantityBlock]:
        if isinstance(block, QuantityBlock) and block.kind != "table":
            return [block]
        rows = self._library.tables.of(block, layer.folder, group.tables)
        if isinstance(block, QuantityBlock):
            return [expanding.with_rows(block, rows)]
        return expanding.tables_in(block, rows)

    def _change(self, name: str, change: ChangeBlock, layer: Layer) -> None:
        with self._report.catching(change):
            if (old := self._laid.get(name)) is None:
                raise AlreadyReported
            written = changing.changed(old, change, layer, self._library)
            assert isinstance(written, QuantityBlock | SharedTableBlock)
            made = []
            with self._report.catching(written):
                made = self._quantities_in(written, layer, self.groups[name])
            gave = {f"{written.scope}.{line.name.text}" for line in old.written.every(GivesLine)}
            for block in made:
                before = self._laid.get(block.full_name) if block.full_name in gave else old
                if before is None or before.written is not old.written:
                    continue  # this result of the table has since been withdrawn, or declared again
                kept = changing.carried(before, block, change)
                define(self._laid, block.full_name, Definition(block, layer, written, change, carried=kept))

    def _define_for(self, part: Definition[PartBlock], new: QuantityBlock) -> None:
        with self._report.catching(part.block):
            define(self._laid, new.full_name, Definition(new, part.layer, part.block, carried=part.carried))

    def _supply(self, part: Definition[PartBlock], name: str, lines: list[SupplyLine]) -> None:
        if target := self._laid.get(name):
            rule = expanding.supplying_rule(part.block, target.block, lines)
            case = expanding.supplied_case(part.block, rule, target.block)
            target.block = replace(target.block, lines=(case, *target.block.lines))
            self._define_for(part, rule)


def _origin(layer: Layer, file: ParsedText) -> tuple[Origin]:
    return (Origin(layer, file.source.path, file.digest),)

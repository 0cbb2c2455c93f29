"""Laying codes over one another: what replaces what, and what each inherited citation becomes."""

from functools import cached_property
from typing import Any, assert_never

from loadpath.compiler import changing, expanding
from loadpath.compiler.codes import Layer, Library
from loadpath.compiler.definitions import AnyBlock, Definition, check_name, define
from loadpath.compiler.laying import Definitions
from loadpath.compiler.ledgers import Ledger
from loadpath.compiler.model import Part
from loadpath.compiler.parses import ParsedText
from loadpath.compiler.report import AlreadyReported, Mistake
from loadpath.errors import suggest
from loadpath.language.blocks import (
    BrokenBlock,
    ChangeBlock,
    ChapterBlock,
    ChoiceBlock,
    CitationsBlock,
    CompareBlock,
    Declaration,
    EntityBlock,
    ExampleBlock,
    HeaderBlock,
    HeadlineBlock,
    ModuleBlock,
    PartBlock,
    PlotBlock,
    QuantityBlock,
    SharedTableBlock,
    WithdrawBlock,
    WithdrawExampleBlock,
)
from loadpath.language.lines import FromFileLine
from loadpath.language.packed import Heading


class Overlay:
    """The outline of the codes is laid at once, and each quantity when it is first read."""

    def __init__(self, library: Library, layers: list[Layer]) -> None:
        self._library, self._report, self.layers = library, library.report, layers
        self.choices: dict[str, Definition[ChoiceBlock]] = {}
        self.chapters: dict[str, Definition[ChapterBlock]] = {}
        self.plots: dict[str, Definition[PlotBlock]] = {}
        self.part_blocks: dict[str, Definition[PartBlock]] = {}
        self.modules: list[Definition[ModuleBlock]] = []
        self.entities: list[Definition[EntityBlock]] = []
        self.withdrawn_examples: list[Definition[WithdrawExampleBlock]] = []
        self.headlines: list[Definition[HeadlineBlock]] = []
        self.comparisons: list[Definition[CompareBlock]] = []
        self.ledgers: dict[Layer, Ledger] = {}
        self.catalogues: dict[str, tuple[str, ...]] = {}
        self.aliases: dict[str, tuple[str, ...]] = {}
        self.parts: dict[str, list[Part]] = {}
        self.broken: set[str] = set()
        self.quantities = Definitions(library, layers, self.ledgers, self.broken)
        self.withdrawn = self.quantities.withdrawn
        for layer in layers:
            self._lay(layer)
        for part in self.part_blocks.values():
            with self._report.catching(part.block):
                self._attach(part)

    @cached_property
    def examples(self) -> list[Definition[ExampleBlock]]:
        files = ((layer, file) for layer in self.layers for file in self._library.files(layer))
        return [Definition(block, layer, block) for layer, file in files for block in file.examples]

    def _lay(self, layer: Layer) -> None:
        files = self._library.files(layer)
        for file in files:
            blocks: list[Heading | Declaration] = [*file.headings, *file.outline]
            for block in sorted(blocks, key=lambda block: block.at):
                if isinstance(block, Heading):
                    self.quantities.declare(block, layer, file)
                    continue
                with self._report.catching(block):
                    self._take(block, layer, file)
        if layer.relation == "revises":
            lines = [block for file in files for block in file.outline if isinstance(block, CitationsBlock)]
            self.ledgers[layer] = Ledger(layer, lines, self._report)
            for part in self.part_blocks.values():
                self.ledgers[layer].renumber(part)

    def _take(self, block: Declaration, layer: Layer, file: ParsedText) -> None:
        def defined(block: AnyBlock) -> Definition[AnyBlock]:
            return Definition(block, layer, block)

        check_name(block)
        match block:
            case PartBlock():
                define(self.part_blocks, block.full_name, defined(block))
            case ChoiceBlock():
                define(self.choices, block.name, defined(block))
            case ChapterBlock():
                define(self.chapters, block.name, defined(block))
            case PlotBlock():
                define(self.plots, block.name, defined(block))
            case ModuleBlock():
                self.modules.append(defined(block))
            case EntityBlock():
                self.entities.append(defined(block))
                if table := block.first(FromFileLine):
                    header, *rows = self._library.tables.rows(block, table, layer.folder)
                    self.catalogues[block.name] = tuple(row[0] for row in rows)
                    if "alias" in header:
                        column = header.index("alias")
                        self.aliases[block.name] = tuple(row[column] for row in rows)
            case WithdrawExampleBlock():
                self.withdrawn_examples.append(defined(block))
            case HeadlineBlock():
                self.headlines.append(defined(block))
            case CompareBlock():
                self.comparisons.append(defined(block))
            case ChangeBlock():
                self._change(block, layer, file)
            case WithdrawBlock():
                for name in block.names:
                    self.quantities.withdraw(name, block, layer, file)
            case BrokenBlock():
                self.broken.add(block.full_name)
            case HeaderBlock() | CitationsBlock() | QuantityBlock() | SharedTableBlock() | ExampleBlock():
                pass
            case _:
                assert_never(block)

    def _change(self, change: ChangeBlock, layer: Layer, file: ParsedText) -> None:
        name = change.target.text
        if not change.kind and "." not in name:
            name = f"{change.scope}.{name}"
        if not change.kind and name not in self.part_blocks:
            self.quantities.change(name, change, layer, file)
            return
        kinds: dict[str, dict[str, Definition[Any]]] = {
            "choice": self.choices,
            "chapter": self.chapters,
            "plot": self.plots,
            "": self.part_blocks,
        }
        known = kinds[change.kind]
        if name not in known:
            raise AlreadyReported if name in self.broken else changing.not_inherited(name, change, known)
        written = changing.changed(known[name], change, layer, self._library)
        kept = changing.carried(known[name], written, change)
        define(known, name, Definition(written, layer, written, change, carried=kept))

    def owners_of(self, entity: str) -> list[str]:
        """Every entity that this one's parts descend from, each before its own parts; then itself."""
        owners = (owner for part in self.parts.get(entity, ()) for owner in self.owners_of(part.indexes[0]))
        return list(dict.fromkeys([*owners, entity]))

    def _attach(self, part: Definition[PartBlock]) -> None:
        block = part.block
        entity = block.entity.text
        entities = {definition.block.name for definition in self.entities} - set(self.catalogues)
        if entity not in entities or block.scope not in entities:
            raise Mistake(block.at, "a part joins two entities", suggest(entity, entities))
        if entity in self.owners_of(block.scope):
            message = f"cycle: a {block.scope} cannot have a {entity} as its part"
            raise Mistake(block.at, message, "an entity cannot be a part of itself, or of its own parts")
        added = expanding.part_declarations(block)
        _, exists, *links = (declaration.full_name for declaration in added)
        indexes = tuple(expanding.link_names(block))
        self.parts.setdefault(entity, []).append(Part(indexes, block.name, tuple(links), exists))
        self.quantities.attach(part, added)

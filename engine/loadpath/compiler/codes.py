"""Reading codes, and putting them in the order in which they are laid over one another."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import assert_never

from loadpath.compiler.expanding import Tables
from loadpath.compiler.locating import (
    BASE,
    HEADER,
    building_code,
    built_in,
    editions_of,
    folders_of,
    locate,
    name_of,
    rule_files,
    standard_of,
)
from loadpath.compiler.model import BuildingCode, Code
from loadpath.compiler.parses import ParsedText, Parses
from loadpath.compiler.report import Mistake, Report, placed
from loadpath.errors import error, suggest
from loadpath.files import bundled, read_text
from loadpath.language.blocks import HeaderBlock
from loadpath.language.directives import HeaderLine
from loadpath.language.forms import Word
from loadpath.language.source import Extent, Source

_RELATIONS = ("revises", "amends")
_MOST_LAYERS = 50


@dataclass(eq=False)
class Layer:
    """One code. `relation` to its `parent` is revises or amends.

    A layer that is not `listed` is there only because another code refers to its names.
    """

    path: Path
    header: HeaderBlock
    standard: str = ""
    relation: str = ""
    parent: "Layer | None" = None
    uses: list[Word] = field(default_factory=list)
    listed: bool = True
    supplements: list[str] = field(default_factory=list)
    inherits_examples: bool = False
    keeps_maps: bool = False
    original: "Layer | None" = None  # the built-in edition of which this is a copy

    @property
    def folder(self) -> Path:
        return self.path if self.path.is_dir() else self.path.parent

    @property
    def lineage(self) -> list["Layer"]:
        return [*self.parent.lineage, self] if self.parent else [self]

    @property
    def edition(self) -> "Layer":
        return self.parent.edition if self.parent and self.relation == "amends" else self

    @property
    def maps(self) -> "Layer":
        """The edition whose maps this code reads."""
        if self.original:
            return self.original.maps
        return self.parent.maps if self.parent and (self.keeps_maps or self.relation == "amends") else self

    @property
    def code(self) -> Code:
        edition = name_of((self.edition.original or self.edition).path)
        supplements = tuple(self.supplements)
        return Code(
            name_of(self.path),
            self.header.label,
            self.standard,
            edition,
            str(self.path),
            supplements,
            name_of(self.maps.path),
        )


def named_building_code(paths: Sequence[Path]) -> BuildingCode | None:
    codes = list(filter(None, map(building_code, dict.fromkeys(paths))))
    if codes[1:]:
        both = f"{codes[0].title} and {codes[1].title}"
        raise error(f"{both} are two building codes", "list one, and swap with --codes")
    return codes[0] if codes else None


def _sources(code: Path) -> list[Source]:
    return [Source(str(file), read_text(file)) for file in rule_files(code)]


class Library:
    """The codes read so far. `touched` holds every file and folder that the result depends on."""

    def __init__(self, report: Report) -> None:
        self.report = report
        self.touched: set[Path] = set()
        self._layers: dict[Path, Layer] = {}
        self.tables = Tables(self.touched)
        self.sources = cache(_sources)
        self._parses: dict[Path, Parses] = {}
        self._parsed: dict[str, ParsedText] = {}

    def stack(self, listed: Sequence[Path], swaps: Sequence[Path]) -> tuple[list[Layer], list[Layer]]:
        """The codes in force, and every layer that they need, lowest first."""
        replacements = self.listed(swaps)
        chosen = []
        for layer in self.listed(listed):
            chosen += [new for new in replacements if new.standard == layer.standard] or [layer]
        chosen = list(dict.fromkeys(chosen + replacements))
        editions: dict[str, Layer] = {}
        for layer in chosen:
            first = editions.setdefault(layer.standard, layer)
            if first.edition is not layer.edition:
                both = f"{first.edition.header.label} and {layer.edition.header.label}"
                raise error(f"{both} are two editions of one standard", "list one, and swap with --codes")
        base = self.layer(bundled("provisions") / BASE)
        layers = list(dict.fromkeys([base, *(old for layer in chosen for old in layer.lineage)]))
        for layer in layers:
            for standard in layer.uses:
                if all(other.standard != standard.text for other in layers):
                    with self.report.catching(layer.header):
                        layers.append(self._stand_in(standard))
        return chosen, layers

    def listed(self, paths: Sequence[Path]) -> list[Layer]:
        """A building code brings an edition of each of its standards that no other of `paths` is of."""
        own = {path: self.layer(path) for path in paths if not building_code(path)}
        taken = {layer.standard for layer in own.values()}
        layers = []
        for path in paths:
            self.touched.add(path)
            named = map(self.layer, editions_of(path))
            layers += [layer for layer in named if path in own or layer.standard not in taken]
        return layers

    def files(self, layer: Layer) -> list[ParsedText]:
        return [self._parse(layer.path, source) for source in self.sources(layer.path)]

    def digest(self, file: str) -> str:
        return self._parsed[file].digest

    def parses(self, code: Path) -> Parses:
        if code not in self._parses:
            self._parses[code] = Parses(code)
        return self._parses[code]

    def files_read(self) -> tuple[str, ...]:
        folders = {folder for code in self._layers for folder in folders_of(code)}
        rules = (source.path for code in self._layers for source in self.sources(code))
        return tuple(sorted({*rules, *map(str, self.touched - folders)}))

    def save_parses(self) -> None:
        for parses in self._parses.values():
            parses.save()

    def layer(self, path: Path, within: tuple[Path, ...] = ()) -> Layer:
        if path not in self._layers:
            self.touched.update(folders_of(path))
            layer = Layer(path, self._header(path), inherits_examples=path.parent == bundled("provisions"))
            for line in layer.header.lines:
                with self.report.catching(layer.header):
                    self._read_header_line(layer, line, (*within, path))
            layer.standard = layer.parent.standard if layer.parent else layer.standard or name_of(path)
            self._layers[path] = layer
        return self._layers[path]

    def _read_header_line(self, layer: Layer, line: HeaderLine, within: tuple[Path, ...]) -> None:
        value = line.value
        match line.key:
            case "standard":
                layer.standard = value.text
            case "includes":
                layer.supplements.append(value.text)
            case "copies":
                if value.text not in built_in() or bundled("provisions") / value.text in within:
                    message = f"there is no other built-in edition '{value.text}'"
                    raise Mistake(value.at, message, suggest(value.text, built_in()))
                layer.original = self.layer(bundled("provisions") / value.text, within)
            case "uses":
                layer.uses.append(value)
            case "inherits":
                if value.text != "examples" or all(
                    other.key not in _RELATIONS for other in layer.header.lines
                ):
                    fix = "write 'inherits examples', in a code that revises or amends another"
                    raise Mistake(value.at, "there is nothing of this kind to inherit", fix)
                layer.inherits_examples = True
            case "keeps":
                if value.text != "maps" or all(other.key != "revises" for other in layer.header.lines):
                    fix = "write 'keeps maps', in a code that revises another"
                    raise Mistake(value.at, "there is nothing of this kind to keep", fix)
                layer.keeps_maps = True
            case "revises" | "amends":
                layer.relation, layer.parent = line.key, self._parent(layer, line, within)
            case _:
                assert_never(line.key)

    def _parent(self, layer: Layer, line: HeaderLine, within: tuple[Path, ...]) -> Layer:
        at = line.value.at
        if layer.parent:
            raise Mistake(at, "a code builds on only one other", "keep one revises or amends line")
        with placed(at):
            parent = locate(line.value.text, Path(layer.header.source.path).parent)
        if code := building_code(parent):
            fix = f"name one of them: {', '.join(path.name for path in editions_of(parent))}"
            raise Mistake(at, f"{code.title} only selects editions, and has no rules to build on", fix)
        if parent in within or len(within) > _MOST_LAYERS:
            circle = " -> ".join(path.name for path in (*within, parent))
            raise Mistake(at, f"this code {line.key} itself: {circle}", "name the code that it builds on")
        return self.layer(parent, within)

    def _header(self, path: Path) -> HeaderBlock:
        sources = self.sources(path)
        headed = [self._parse(path, source) for source in sources if re.search(HEADER, source.text)]
        headers = [block for file in headed for block in file.outline if isinstance(block, HeaderBlock)]
        for extra in headers[1:]:
            self.report.add(extra, "a code has only one header", "keep each code in a folder of its own")
        if headers:
            return headers[0]
        source, nowhere = sources[0], Extent(0, 0)
        missing = HeaderBlock(at=0, span=nowhere, head=nowhere, label=path.name, source=source)
        if not headed:
            fix = 'start it with: code "Its title"; or, if it is part of a code, name that code\'s folder'
            self.report.add(missing, "this code has no header", fix)
        return missing

    def _parse(self, code: Path, source: Source) -> ParsedText:
        if source.path not in self._parsed:
            name = source.path.removeprefix(str(code.parent)).replace("\\", "/")
            self._parsed[source.path], problems = self.parses(code).parse(name, source)
            self.report.problems += problems
        return self._parsed[source.path]

    def _stand_in(self, standard: Word) -> Layer:
        for name in built_in():
            if name.startswith(f"{standard.text}-"):
                layer = self.layer(locate(name, Path()))
                return Layer(layer.path, layer.header, layer.standard, listed=False)
        standards = {standard_of(name) for name in built_in()}
        fix = suggest(standard.text, standards, "list a code of that standard beside this one")
        raise Mistake(standard.at, f"there is no standard '{standard.text}'", fix)

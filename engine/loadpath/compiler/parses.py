"""Each code's parsed text, kept between runs: after an edit, only the edited file is parsed again."""

from functools import cache, cached_property
from pathlib import Path

from loadpath.compiler import storage
from loadpath.errors import Problem
from loadpath.files import bundled
from loadpath.language.blocks import Declaration, ExampleBlock, QuantityBlock, SharedTableBlock
from loadpath.language.packed import Packed, packed, unpacked
from loadpath.language.source import Source

# By the name of a text: its digest, and its blocks.
Kept = dict[str, tuple[str, Packed]]


class ParsedText:
    """A rule file, or a block as a `change` leaves it. Each lot of blocks is unpacked when first read."""

    def __init__(self, source: Source, digest: str, blocks: Packed) -> None:
        self.source, self.digest, self._packed = source, digest, blocks
        self.headings, self.has_examples = blocks.headings, bool(blocks.examples)

    @cached_property
    def outline(self) -> list[Declaration]:
        return unpacked(self._packed.outline, self.source)

    @cached_property
    def quantities(self) -> dict[int, QuantityBlock | SharedTableBlock]:
        return {block.at: block for block in unpacked(self._packed.quantities, self.source)}

    @cached_property
    def examples(self) -> list[ExampleBlock]:
        return unpacked(self._packed.examples, self.source)


def entry_of(code: Path) -> Path:
    return storage.entry_for(str(code), "parsed")


class Parses:
    """Those of one code."""

    def __init__(self, code: Path) -> None:
        self._entry = entry_of(code)
        self._is_changed = False
        saved = storage.read(self._entry)
        if not _is_current(saved) and code.parent == bundled("provisions"):
            saved = storage.read_prepared(f"{code.name}.parsed")
        self._kept: Kept = saved[1] if _is_current(saved) else {}

    def parse(self, name: str, source: Source) -> tuple[ParsedText, list[Problem]]:
        """`name` says which of the code's texts this is."""
        digest = storage.digest_of(source.text)
        if (kept := self._kept.get(name)) and kept[0] == digest:
            return ParsedText(source, *kept), []
        from loadpath.language import parser

        _load_parser()
        blocks, problems = parser.parse(source)
        kept = digest, packed(blocks)
        if not problems:
            self._kept[name], self._is_changed = kept, True
        return ParsedText(source, *kept), problems

    def save(self) -> None:
        if self._is_changed:
            storage.write(self._entry, (_parser_state(), self._kept))
            self._is_changed = False


def _is_current(saved: tuple[bytes, Kept] | None) -> bool:
    return saved is not None and saved[0] == _parser_state()


def _parser_state() -> bytes:
    return storage.running_state(*storage.PARSER)


@cache
def _load_parser() -> None:
    import lark

    from loadpath.language import lalr

    file = storage.entry_for((lark.__version__, _parser_state()), "parsed")
    if saved := storage.read(file):
        lalr.restore_parser(saved)
    else:
        storage.write(file, lalr.saved_parser())

"""Blocks as an edition has them: the author's own text, with the edition's changes and clause numbers."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from loadpath.compiler.clauses import clauses, joined
from loadpath.compiler.definitions import Definition, cited_lines
from loadpath.compiler.expanding import table_file
from loadpath.compiler.overlay import Overlay
from loadpath.language.blocks import (
    CompareBlock,
    Declaration,
    HeadlineBlock,
    QuantityBlock,
    SharedTableBlock,
)
from loadpath.language.directives import ShowLine, TabulateLine
from loadpath.language.forms import Word
from loadpath.language.lines import AlsoCalledLine, FromFileLine, GivesLine, RowLine, SymbolLine
from loadpath.language.source import Extent
from loadpath.language.splicing import Edit, Fragment, Spliced, whole_lines

# What one block defines. Only a table with several results defines more than one thing.
Group = Sequence[Definition[Any]]
_COMMENT_LINE = re.compile(r"^[ \t]*#.*\n", re.MULTILINE)
_COMMENTS = re.compile(r"(?:^#.*\n\n*)*\Z", re.MULTILINE)


def groups(definitions: Iterable[Definition[Any]]) -> list[Group]:
    """A table's results stay together, unless the edition cites them differently."""
    found: dict[object, list[Definition[Any]]] = {}
    for each in definitions:
        found.setdefault((each.written, *each.citations().values()), []).append(each)
    return list(found.values())


def opening(scope: str, overlay: Overlay) -> str:
    is_entity = any(entity.block.name == scope for entity in overlay.entities)
    return f"{'entity' if is_entity else 'module'} {scope}\n"


def comments(definition: Definition[Any]) -> str:
    """Those above the block; and for one that was changed, above each change."""
    if definition.change is None:
        return comments_above(definition.written)
    earlier = comments(definition.replaces) if definition.replaces else ""
    return earlier + comments_above(definition.change)


def comments_above(block: Declaration) -> str:
    found = _COMMENTS.search(block.source.text, 0, block.span.start)
    return found[0] if found else ""


def printed(group: Group, overlay: Overlay, table_path: Callable[[Path], str] | None = None) -> str:
    """Nothing, if all that the block names is withdrawn. `table_path` says where a CSV file now lies."""
    block = group[0].written
    edits = [*_citations(group[0]), *_symbols(group)]
    if isinstance(block, SharedTableBlock):
        edits += _other_results(block, group)
    if table_path and (line := block.first(FromFileLine)):
        edits.append(rewrite(block, line.span, f'from "{table_path(table_file(block, line))}"'))

    def is_withdrawn(name: Word) -> bool:
        return bool({name.text, f"{block.scope}.{name.text}"} & overlay.withdrawn.keys())

    if isinstance(block, CompareBlock) and any(
        map(is_withdrawn, filter(None, (block.factor, block.stand_in)))
    ):
        return ""
    for span, names in _lists(block):
        gone = [is_withdrawn(name) for name in names]
        if all(gone) and span == block.span:
            return ""
        if all(gone):
            edits.append(Edit(*whole_lines(block.source, span)))
        else:
            edits += _leaving_out(names, gone)
    return with_edits(block, edits)


def with_edits(block: Declaration, edits: Iterable[Edit] = ()) -> str:
    return Spliced(block.source, whole_lines(block.source, block.span), edits).text.rstrip() + "\n"


def rewrite(block: Declaration, span: Extent, text: str) -> Edit:
    return Edit(*span, [Fragment(text, block.source, span.start)])


def _citations(definition: Definition[Any]) -> Iterator[Edit]:
    block = definition.written
    ends: list[tuple[Word | None, str, int]] = [(None, block.citation, block.head.end - len(block.citation))]
    ends += [(word, word.text, block.source.text.index(word.text, word.at)) for word in cited_lines(block)]
    for word, text, start in ends:
        if (now := definition.cited(word).clauses) != clauses(text):
            yield rewrite(block, Extent(start, start + len(text)), joined(now))


def _symbols(group: Group) -> Iterator[Edit]:
    """A quantity that is declared again keeps its symbol and its other names without saying so."""
    block = group[0].written
    if not isinstance(block, QuantityBlock | SharedTableBlock):
        return
    results = {line.name.text: line.span for line in block.every(GivesLine)}
    for definition in (each for each in group if not each.block.first(SymbolLine)):
        for old in definition.history():
            if symbol := old.block.first(SymbolLine):
                at = whole_lines(block.source, results.get(definition.block.name, block.head)).end
                yield rewrite(block, Extent(at, at), f"  symbol {symbol.text}\n")
                break
    for definition in (each for each in group if not each.block.first(AlsoCalledLine)):
        for old in definition.history():
            if names := [f'"{name}"' for line in old.block.every(AlsoCalledLine) for name in line.names]:
                at = whole_lines(block.source, results.get(definition.block.name, block.head)).end
                yield rewrite(block, Extent(at, at), f"  also called {', '.join(names)}\n")
                break


def _other_results(block: SharedTableBlock, group: Group) -> Iterator[Edit]:
    names = {each.block.name for each in group}
    kept = {line.span for each in group for line in each.block.lines}
    gone = [line.name.text not in names for line in block.every(GivesLine)]
    kept |= {line.span for line in block.every(GivesLine) if line.name.text in names}
    if any(gone):  # a comment over the columns would name the wrong ones
        yield from (Edit(*found.span()) for found in _COMMENT_LINE.finditer(block.source.text, *block.span))
    for line in block.lines:
        if isinstance(line, RowLine):
            yield from _leaving_out(line.cells, gone)
        elif line.span not in kept:
            yield Edit(*whole_lines(block.source, line.span))


def _lists(block: Declaration) -> Iterator[tuple[Extent, tuple[Word, ...]]]:
    """The lists of names from which a withdrawn one drops out."""
    if isinstance(block, HeadlineBlock | CompareBlock):
        yield block.span, block.names
    yield from ((line.span, line.names) for line in block.every(ShowLine))
    yield from ((line.span, line.columns) for line in block.every(TabulateLine))


def _leaving_out(words: Sequence[Word], gone: list[bool]) -> Iterator[Edit]:
    """Each word goes with what separates it from the rest. At least one stays."""

    def end(word: Word) -> int:
        return word.at + len(word.text) + (2 if word.token == "STRING" else 0)

    last = max(place for place, is_gone in enumerate(gone) if not is_gone)
    yield from (Edit(words[place].at, words[place + 1].at) for place in range(last) if gone[place])
    if words[last + 1 :]:
        yield Edit(end(words[last]), end(words[-1]))

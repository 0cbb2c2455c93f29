"""A rule file's blocks, packed in three lots, so that a compile unpacks only those that it needs."""

import pickle
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from loadpath.language.blocks import NO_SOURCE, Declaration, ExampleBlock, QuantityBlock, SharedTableBlock
from loadpath.language.lines import GivesLine
from loadpath.language.source import Source
from loadpath.language.tags import QuantityKind


class Heading(NamedTuple):
    """What the block at offset `at` declares. Only a table with several results has several `names`."""

    at: int
    kind: QuantityKind
    names: tuple[str, ...]


class Packed(NamedTuple):
    """`outline` holds every block that is neither a quantity nor an example. An empty lot has no bytes."""

    headings: tuple[Heading, ...]
    outline: bytes
    quantities: bytes
    examples: bytes


def packed(blocks: Iterable[Declaration]) -> Packed:
    headings: list[Heading] = []
    outline, quantities, examples = list[Declaration](), list[Declaration](), list[Declaration]()
    for block in blocks:
        lot = examples if isinstance(block, ExampleBlock) else outline
        if isinstance(block, QuantityBlock):
            lot = quantities
            headings.append(Heading(block.at, block.kind, (block.full_name,)))
        elif isinstance(block, SharedTableBlock):
            lot = quantities
            names = tuple(f"{block.scope}.{line.name.text}" for line in block.every(GivesLine))
            headings.append(Heading(block.at, "table", names or (block.full_name,)))
        lot.append(replace(block, source=NO_SOURCE))
    lots = (pickle.dumps(lot, 5) if lot else b"" for lot in (outline, quantities, examples))
    return Packed(tuple(headings), *lots)


def unpacked(lot: bytes, source: Source) -> list[Any]:
    blocks: list[Any] = pickle.loads(lot) if lot else []
    for block in blocks:
        vars(block)["source"] = source  # no one else holds them yet
    return blocks

"""One block through lark's parser."""

from functools import lru_cache
from io import BytesIO
from pathlib import Path

from lark import Lark, Token, Tree, UnexpectedInput

from loadpath.language.block_builder import BlockBuilder
from loadpath.language.blocks import Declaration
from loadpath.language.mistakes import BadSyntax, TooDeep
from loadpath.language.source import Block
from loadpath.units.names import UNITS

# Long chains such as 1 + 1 + ... nest the tree without a bracket.
_DEEPEST_TREE = 150


_parsers: list[Lark] = []


def saved_parser() -> bytes:
    """Lark's tables, which take ten times as long to build as to restore."""
    _parser().save(saved := BytesIO())
    return saved.getvalue()


def restore_parser(saved: bytes) -> None:
    _parsers[:] = _parsers or [Lark.load(BytesIO(saved))]


def _parser() -> Lark:
    _parsers[:] = _parsers or [_built()]
    return _parsers[0]


def _built() -> Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    units = "|".join(sorted(UNITS, key=len, reverse=True))
    return Lark(grammar.replace("(UNIT_NAMES)", f"({units})"), parser="lalr", start="block")


@lru_cache(maxsize=2000)  # a file that is edited while loadpath runs keeps most of its blocks
def declaration_of(block: Block) -> Declaration:
    try:
        tree = _parser().parse(block.text)
    except UnexpectedInput as failure:
        raise BadSyntax(failure.pos_in_stream or 0) from None
    if _is_too_deep(tree):
        raise TooDeep
    declaration: Declaration = BlockBuilder(block).transform(tree)
    return declaration


def _is_too_deep(tree: Tree[Token]) -> bool:
    level = [tree]
    for _ in range(_DEEPEST_TREE + 1):
        level = [child for branch in level for child in branch.children if isinstance(child, Tree)]
        if not level:
            return False
    return True

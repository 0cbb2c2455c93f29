"""From a rule file's text to its declarations."""

import re
from dataclasses import replace

from loadpath.errors import MOST_PROBLEMS, Problem, raise_any
from loadpath.language.blocks import BrokenBlock, Declaration, EntityBlock, ModuleBlock
from loadpath.language.lalr import declaration_of
from loadpath.language.mistakes import BadSyntax, TooDeep, describe
from loadpath.language.source import Block, Extent, Source

MOST_BRACKETS = 100
_DECLARED_NAME = re.compile(r"^[ \t]*(?:input|rule|table|check|gives|plot|part) +(\w+)", re.MULTILINE)


def parse(source: Source) -> tuple[list[Declaration], list[Problem]]:
    """A file's declarations, each knowing its module, and all of its syntax errors."""
    declarations: list[Declaration] = []
    problems: list[Problem] = []
    scope = ""
    for block in source.blocks():
        parsed = _parse_block(block, source)
        if isinstance(parsed, Problem):
            problems.append(parsed)
            if len(problems) >= MOST_PROBLEMS:  # this is no rule file
                raise_any(problems)
            declarations += _broken(block, source, scope)
        else:
            scope = parsed.name if isinstance(parsed, ModuleBlock | EntityBlock) else scope
            declarations.append(replace(parsed, source=source, scope=scope))
    return declarations, problems


def _parse_block(block: Block, source: Source) -> Declaration | Problem:
    if block.text[0].isspace():
        return source.problem(
            block.offset + 1, "this line belongs to nothing", "start it in the first column"
        )
    try:
        if block.deepest_bracket > MOST_BRACKETS:
            raise TooDeep
        return declaration_of(block)
    except BadSyntax as failure:
        return describe(failure, block, source)
    except TooDeep:
        message = f"a formula is too long, or nests more than {MOST_BRACKETS} brackets"
        return source.problem(block.offset, message, "give some of its terms rules of their own")


def _broken(block: Block, source: Source, scope: str) -> list[Declaration]:
    """The names that a block with a syntax error meant to declare."""
    span = Extent(block.offset, block.offset + len(block.text.rstrip()))
    return [
        BrokenBlock(at=block.offset, span=span, head=span, name=name, source=source, scope=scope)
        for name in _DECLARED_NAME.findall(block.text)
    ]

"""A rule file's text, cut into blocks, and positions within it."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from loadpath.errors import Problem
from loadpath.files import BuiltInPlace, portable

_STRING_OR_COMMENT = re.compile(r'"[^"\n]*"|(#[^\n]*)')
_BRACKET_OR_BREAK = re.compile(r'"[^"\n]*"|@[^\n]*|[][()\n]')
_CARRIES_ON = re.compile(r"\s*(?:[|+*/@]|- +\S|(?:and|or|if|otherwise|for|label)\b)")
_BLOCK = re.compile(r"^\S.*\n(?:(?:[ \t].*)?\n)*", re.MULTILINE)
_LINE = re.compile(r"\S(?:.*\S)?")


class Extent(NamedTuple):
    """`source.text[start:end]`, with no indent before it and no comment after it."""

    start: int
    end: int


class Source:
    def __init__(self, path: str, text: str) -> None:
        self.path = path
        self.text = text.replace("\xa0", " ") + "\n"

    @cached_property
    def _starts(self) -> list[int]:
        return [0, *accumulate(len(line) + 1 for line in self.text.split("\n")[:-1])]

    def line_at(self, offset: int) -> int:
        return bisect_right(self._starts, offset)

    def origin(self, offset: int) -> tuple["Source", int]:
        """The file in which the text at `offset` was written, and its offset there."""
        return self, offset

    def place(self, offset: int) -> str:
        source, at = self.origin(offset)
        place = f"{source.path}:{source.line_at(at)}"
        return place if portable(place) == place else BuiltInPlace(place)

    def problem(self, offset: int, message: str, fix: str, clause: str = "") -> Problem:
        source, offset = self.origin(offset)
        if source is not self:
            return source.problem(offset, message, fix, clause)
        line = self.line_at(min(offset, len(self.text) - 1))
        start, end = self._starts[line - 1 : line + 1]
        text = self.text[start:end].rstrip()
        return Problem(message, fix, self.path, line, offset - start + 1, text, clause=clause)

    def blocks(self) -> Iterator["Block"]:
        """Each block, with comments blanked and continued lines joined. No character moves."""
        text = _STRING_OR_COMMENT.sub(lambda found: " " * len(found[0]) if found[1] else found[0], self.text)
        if indented := re.match(r"\s*[ \t](\S.*\n)", text):
            yield Block(indented.start(1) - 1, " " + indented[1], 0)
        for found in _BLOCK.finditer(text):
            yield _joined(found.start(), found[0].rstrip() + "\n")


class Block(NamedTuple):
    offset: int
    text: str
    deepest_bracket: int

    def extents(self) -> list[Extent]:
        """Where each line lies in the file, together with the lines that carry it on."""
        return [
            Extent(self.offset + line.start(), self.offset + line.end()) for line in _LINE.finditer(self.text)
        ]


def _joined(offset: int, text: str) -> Block:
    """A line carries on inside brackets, after a comma, and where the next starts with an operator."""
    characters = list(text)
    depth = deepest = written = scanned = 0
    for found in _BRACKET_OR_BREAK.finditer(text, 0, len(text) - 1):
        mark, at = found[0], found.start()
        if mark == "\n":
            if line := text[scanned:at].rstrip():
                written = scanned + len(line) - 1
            elif at > 0:  # a blank line goes the way of the line before it
                characters[at], scanned = characters[scanned - 1], at + 1
                continue
            scanned = at + 1
            if depth > 0 or text[written] == "," or _CARRIES_ON.match(text, at):
                characters[at] = "\v"
        elif len(mark) == 1 and mark != "@":
            depth += 1 if mark in "([" else -1
            deepest = max(deepest, depth)
    return Block(offset, "".join(characters), deepest)

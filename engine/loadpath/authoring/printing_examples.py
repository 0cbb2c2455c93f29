"""The examples in force under an edition, written so that they need nothing from the earlier ones."""

from contextlib import suppress

from loadpath.authoring.printing import rewrite, with_edits
from loadpath.compiler import presentation
from loadpath.compiler.outline import Example
from loadpath.compiler.report import Mistake
from loadpath.language.blocks import ExampleBlock
from loadpath.language.directives import ExampleLine
from loadpath.language.splicing import Edit, whole_lines

_WIDTH = 110


class ExamplePrinter:
    """It must be given the examples in the order in which they will be read."""

    def __init__(self) -> None:
        self._earlier: list[Example] = []

    def printed(self, example: Example, block: ExampleBlock) -> str:
        edits = []
        if not self._starts_alike(example, block):
            starts = [line for line in block.lines if line.key != "expect"]
            givens = _lines("codes", list(example.codes), "") + _lines(
                "given", _texts(example.given), block.scope
            )
            edits += [_in_place_of(line, block, "" if place else givens) for place, line in enumerate(starts)]
        for line in (line for line in block.lines if line.key == "expect"):
            if " cites " in " ".join(line.statements.text.split()):
                now = [text for text, at in example.expect if at == block.source.line_at(line.at)]
                edits.append(_in_place_of(line, block, _lines("expect", now, block.scope)))
        self._earlier.append(example._replace(origin=""))
        return with_edits(block, edits)

    def _starts_alike(self, example: Example, block: ExampleBlock) -> bool:
        """Not where it is `like` one that has been withdrawn or replaced, or that now comes after it."""
        with suppress(Mistake):
            read = presentation.example(block, "", self._earlier)
            return (_texts(read.given), read.codes) == (_texts(example.given), example.codes)
        return False


def _texts(statements: tuple[tuple[str, int], ...]) -> list[str]:
    return [text for text, _ in statements]


def _in_place_of(line: ExampleLine, block: ExampleBlock, text: str) -> Edit:
    if text:
        return rewrite(block, line.span, text.strip())
    return Edit(*whole_lines(block.source, line.span))


def _lines(key: str, statements: list[str], scope: str) -> str:
    lines: list[str] = []
    for statement in statements:
        short = statement.removeprefix(f"{scope}.") if scope else statement
        if lines and len(lines[-1]) + len(short) + 2 <= _WIDTH:
            lines[-1] += f"; {short}"
        else:
            lines.append(f"  {key} {short}")
    return "".join(f"{line}\n" for line in lines)

"""A `change` block: an inherited block with some of its lines replaced, added, withdrawn or cited anew.

The change is made in the text, which is then parsed as if it had been written so.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from loadpath.compiler.clauses import clauses, joined
from loadpath.compiler.codes import Layer, Library
from loadpath.compiler.definitions import HEADING, AnyBlock, Cited, Definition, cited_lines
from loadpath.compiler.naming_lines import NamedLines
from loadpath.compiler.report import AlreadyReported, Mistake
from loadpath.errors import suggest
from loadpath.language.blocks import (
    ChangeBlock,
    ChoiceBlock,
    Declaration,
    PartBlock,
    QuantityBlock,
    SharedTableBlock,
)
from loadpath.language.directives import ChangeLine
from loadpath.language.forms import ChoiceType
from loadpath.language.lines import (
    EmpiricalLine,
    SelectionLine,
    SupplyLine,
    TableLine,
    WorkingLine,
    citation_of,
)
from loadpath.language.source import Extent
from loadpath.language.splicing import Edit, Fragment, Spliced, whole_lines

_VERBS = "replace LINE, replace rows, add [before|after LINE], add choice, withdraw LINE, cite LINE as Clause"
_CHOICES = re.compile(r"choices? (.+?)(?: (before|after) (.+))?")


class _Step(NamedTuple):
    """A line such as `replace Eq. 4-1`, and the new lines that are indented below it."""

    at: int
    verb: str
    words: str
    new: list[ChangeLine]


def not_inherited(name: str, change: ChangeBlock, known: Iterable[str]) -> Mistake:
    fix = suggest(name, known, "declare it whole")
    return Mistake(change.target.at, f"{name} is not inherited, so it cannot be changed", fix)


def changed(old: Definition[AnyBlock], change: ChangeBlock, layer: Layer, library: Library) -> Declaration:
    """The block that `change`, in the code `layer`, makes of `old`."""
    if old.layer is layer:
        name = old.block.name if change.kind else old.block.full_name
        fix = f"keep all of its changes in one block; the first is at {old.source(old.block.at)}"
        raise Mistake(change.target.at, f"duplicate: this code already defines {name}", fix)
    block, steps = old.written, _steps(change)
    if not steps and not change.citation:
        raise Mistake(change.at, "this block changes nothing", f"add a line below it: {_VERBS}")
    editor = _Editor(old, change)
    edits = [edit for step in steps for edit in editor.edits(step)]
    if change.citation:
        edits.append(editor.cite(block.head, block.citation, change.citation, change.at))
    text = Spliced(block.source, whole_lines(block.source, block.span), edits)
    name = f"change {change.kind} {old.block.full_name}"
    parsed, problems = library.parses(layer.path).parse(name, text)
    if problems:
        library.report.problems += problems
        raise AlreadyReported
    found: list[Declaration] = [*parsed.outline, *parsed.quantities.values()]
    new = replace(min(found, key=lambda each: each.at), scope=block.scope)
    if layer.relation != "revises":
        _check_credit(new, change)
    return new


def carried(old: Definition[AnyBlock], new: Declaration, change: ChangeBlock) -> dict[int, Cited]:
    """The citations that `new` keeps from `old`, as they stood there."""
    assert isinstance(new.source, Spliced)
    before = old.citations()
    kept = {} if change.citation else {HEADING: before[HEADING]}
    for word in cited_lines(new):
        source, at = new.source.taken_from(word.at)
        if source is not change.source:
            kept[word.at] = before[at]
    return kept


def _check_credit(new: Declaration, change: ChangeBlock) -> None:
    """What an amendment writes must not pass for a clause of the code that it amends."""
    if change.citation or not isinstance(new, QuantityBlock | SharedTableBlock | PartBlock):
        return
    for line in new.lines:
        source, at = new.source.origin(line.span.start)
        counts = isinstance(line, WorkingLine | SupplyLine | TableLine | SelectionLine | EmpiricalLine)
        if source is change.source and counts and not citation_of(line):
            fix = f"cite it, or cite the whole: change {change.target.text} @ Clause"
            raise Mistake(at, "this line would be cited as part of the code that is amended", fix)


def _steps(change: ChangeBlock) -> list[_Step]:
    steps: list[_Step] = []
    for line in change.lines:
        if _indent(change, line) > _indent(change, change.lines[0]):
            steps[-1].new.append(line)
        else:
            verb, _, words = " ".join(line.text.split()).partition(" ")
            steps.append(_Step(line.at, verb, words, []))
    return steps


def _indent(change: ChangeBlock, line: ChangeLine) -> int:
    return line.span.start - whole_lines(change.source, line.span).start


class _Editor:
    def __init__(self, old: Definition[AnyBlock], change: ChangeBlock) -> None:
        self._block, self._change = old.written, change
        self._lines = NamedLines(old)
        self._taken: set[Extent] = set()

    def edits(self, step: _Step) -> Iterator[Edit]:
        choices = _CHOICES.fullmatch(step.words) if step.verb == "add" else None
        if step.verb not in ("replace", "add", "withdraw", "cite"):
            fix = f"write one of: {_VERBS}; and indent the new lines below it"
            raise Mistake(step.at, f"bad syntax: '{step.verb}' changes nothing", fix)
        if step.verb in ("replace", "add") and not choices:
            if not step.new:
                raise Mistake(
                    step.at, f"there is nothing to {step.verb}", "indent the new lines below this one"
                )
        elif step.new:
            raise Mistake(step.new[0].at, "this line belongs to nothing", "put it below a replace or an add")
        if choices:
            yield self._add_choices(step, *choices.groups(""))
        elif step.verb == "add":
            yield self._add(step)
        elif step.verb == "cite":
            yield self._cite_line(step)
        elif (step.verb, step.words) == ("replace", "rows"):
            for row in step.new:
                yield Edit(*self._take(self._lines.row_like(row.text, row.at), row.at), self._pieces([row]))
        else:
            span = self._lines.find(step.words, step.at)
            if (
                step.new
                and (own := self._lines.own_citation(span))
                and all("@" not in n.text for n in step.new)
            ):
                fix = f"end it with its clause in this code, as in @ {own}"
                raise Mistake(step.new[0].at, "this line has no citation, and replaces one that has", fix)
            yield Edit(*self._take(span, step.at), self._pieces(step.new))

    def cite(self, span: Extent, old: str, new: str, at: int) -> Edit:
        start = self._block.source.text.rindex("@", 0, span.end - len(old)) if old else span.end
        gap = [] if old else [Fragment("  ", self._change.source, at)]
        return Edit(start, span.end, [*gap, Fragment(f"@ {new}", self._change.source, at)])

    def _cite_line(self, step: _Step) -> Edit:
        name, _, new = step.words.rpartition(" as ")
        if not name or not clauses(new):
            raise Mistake(step.at, "bad syntax: this names no new clause", "write: cite Eq. 4-1 as Eq. 4-2")
        span = self._lines.find(name, step.at)
        self._take(span, step.at)
        if not self._lines.can_cite(span):
            raise Mistake(step.at, "this line takes no citation", "cite the whole: change name @ Clause")
        return self.cite(span, self._lines.own_citation(span), joined(clauses(new)), step.at)

    def _add(self, step: _Step) -> Edit:
        side, _, name = step.words.partition(" ")
        if side not in ("", "before", "after"):
            raise Mistake(step.at, f"bad syntax: '{side}' does not belong here", f"write one of: {_VERBS}")
        beside = whole_lines(
            self._block.source, self._lines.find(name, step.at) if side else self._block.span
        )
        at = beside.start if side == "before" else beside.end
        return Edit(at, at, self._pieces(step.new))

    def _add_choices(self, step: _Step, new: str, side: str, beside: str) -> Edit:
        block = self._block
        kind = block.choices if isinstance(block, ChoiceBlock) else getattr(block, "type", None)
        if not isinstance(kind, ChoiceType):
            fix = "name the choice that is its type: change choice name"
            raise Mistake(step.at, f"{self._change.target.text} lists no choices", fix)
        known = {choice.text: choice for choice in kind.choices}
        choice = known.get(beside.strip('"')) if side else kind.choices[-1]
        if choice is None:
            raise Mistake(step.at, f"unknown choice '{beside}'", suggest(beside, known))
        if side == "before":
            return Edit(choice.at, choice.at, [Fragment(f"{new} | ", self._change.source, step.at)])
        end = choice.at + len(choice.text) + (2 if choice.token == "STRING" else 0)
        return Edit(end, end, [Fragment(f" | {new}", self._change.source, step.at)])

    def _take(self, span: Extent, at: int) -> Extent:
        if span in self._taken:
            raise Mistake(at, "duplicate: this line is changed twice", "keep one")
        self._taken.add(span)
        return whole_lines(self._block.source, span)

    def _pieces(self, new: list[ChangeLine]) -> list[Fragment]:
        """The new lines, with their comments, at the indent of a block's own."""
        if not new:
            return []
        source = self._change.source
        at, end = whole_lines(source, Extent(new[0].span.start, new[-1].span.end))
        pieces, spare = [], max(_indent(self._change, new[0]) - 2, 0)
        for text in re.findall(r".*\n", source.text[at:end]):
            cut = min(spare, max(len(text) - len(text.lstrip(" \t")) - 1, 0))
            pieces.append(Fragment(text[cut:], source, at + cut))
            at += len(text)
        return pieces

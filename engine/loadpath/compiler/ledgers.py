"""An edition's `citations`: what becomes of each clause that it inherits."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from loadpath.compiler.clauses import Clause, clause, clauses, joined
from loadpath.compiler.codes import Layer
from loadpath.compiler.definitions import Cited, Definition
from loadpath.compiler.locating import built_in, name_of, released_clauses
from loadpath.compiler.report import Mistake, Report
from loadpath.errors import Problem
from loadpath.language.blocks import CitationsBlock
from loadpath.language.directives import LedgerLine

_LINE = re.compile(r"(.+?) (?:same|becomes (.+?))(?: for ([\w.]+(?:, [\w.]+)*))?")
# The more exactly a line names a clause, the sooner it is asked.
_SINGLE, _UNQUALIFIED, _LISTED, _RANGE, _CHAPTERS = range(5)
Clauses = tuple[Clause, ...]
Ends = tuple[Clause, Clause]


@dataclass(eq=False)
class _Entry:
    """One line, for one quantity or module if it has a `name`. Where `new` is None, it says `same`."""

    block: CitationsBlock
    at: int
    old: Clauses
    new: Clauses | None
    name: str
    ends: Ends | None
    stems: tuple[str, str] | None
    used: bool = False

    def answer(self, cited: Clause) -> tuple[int, Clauses] | None:
        """How exactly this line names `cited`, and what that becomes."""
        if self.old == (cited,) and not self.stems:
            return _SINGLE, self.new or self.old
        if cited in self.old:
            return _LISTED, self.new or (cited,)
        if cited.qualifier and self.old == (cited.unqualified,):
            new = self.new or self.old
            # Only the edition can say to which of several clauses an exception goes.
            return _UNQUALIFIED, () if new[1:] else (clause(f"{new[0]}, {cited.qualifier}"),)
        if self.ends and cited.lies_between(*self.ends):
            rank = _CHAPTERS if self.ends[0].kind == "Chapter" else _RANGE
            return rank, (clause(cited.text.replace(*self.stems, 1)) if self.stems else cited,)
        return None


class Ledger:
    """An edition says of each citation that it inherits whether it is the same, or what it becomes."""

    def __init__(self, layer: Layer, blocks: list[CitationsBlock], report: Report) -> None:
        self._layer, self._earlier, self._report = layer, layer.lineage[:-1], report
        self.text = "\n".join(line.text for block in blocks for line in block.lines)
        # Each clause that no line covers, with a quantity that cites it. The `_newer` ones are excused.
        self._unaccounted: dict[str, str] = {}
        self._newer: dict[str, str] = {}
        self._entries: list[_Entry] = []
        self._found: dict[Clause, list[tuple[int, Clauses, _Entry]]] = {}
        for block in blocks:
            for line in block.lines:
                with report.catching(block):
                    self._entries += _entries(block, line)

    def renumber(self, old: Definition[Any]) -> None:
        """Give this edition's numbers to the citations that `old` has from earlier ones."""
        if old.layer is not self._layer and old.layer not in self._earlier:
            return
        name = old.block.full_name
        for at, cited in old.citations().items():
            if cited.layer in self._earlier:
                new, left = self._renumbered(cited.clauses, name)
                if left and self._predates(left, cited.layer):
                    self._newer |= {each.text: name for each in left}  # it keeps its own edition's title
                    continue
                old.carried[at] = Cited(self._layer, new)
                for each in left:
                    self._unaccounted.setdefault(each.text, name)

    def unaccounted(self) -> Iterator[Problem]:
        return (self._lacks(*each) for each in sorted(self._unaccounted.items()))

    def _lacks(self, text: str, name: str) -> Problem:
        message = f"the inherited citation '{text}', of {name}, is not accounted for"
        fix = f"under citations, add '{text} same' or '{text} becomes ...'"
        return self._layer.header.source.problem(self._layer.header.at, message, fix, text)

    def _renumbered(self, cited: Clauses, name: str) -> tuple[Clauses, Clauses]:
        """What a citation of the quantity `name` becomes, and those of its clauses that no line covers."""
        new: list[Clause] = []
        unaccounted: list[Clause] = []
        rest = list(cited)
        while rest:
            if group := self._group(rest, name):
                group.used = True
                new += group.new or group.old
                del rest[: len(group.old)]
                continue
            first = rest.pop(0)
            found = self.becomes(first, name) if first.is_code else (first,)
            new += found or (first,)
            unaccounted += () if found else (first,)
        return tuple(dict.fromkeys(new)), tuple(unaccounted)

    def becomes(self, cited: Clause, name: str) -> Clauses:
        """Nothing, where no line says."""
        scopes = _scopes(name)
        ranked = [
            ((rank, scopes.index(entry.name)), new, entry)
            for rank, new, entry in self._answers(cited)
            if entry.name in scopes
        ]
        if not ranked:
            return ()
        best, new, _ = min(ranked, key=lambda answer: answer[0])
        for rank, other, entry in ranked:
            entry.used |= rank == best
            if rank == best and other != new:
                fix = "keep one, or end each with 'for' and the quantity or module that it is meant for"
                self._report.add(entry.block, f"'{cited}' is given two different numbers", fix, entry.at)
        return new

    def becomes_elsewhere(self, cited: Clause) -> Clauses:
        """What it becomes for some other quantity."""
        return next((new for _, new, _ in self._answers(cited)), ())

    def _predates(self, left: Clauses, source: Layer) -> bool:
        """Whether this is a user's ledger that was whole before a built-in code gained these citations."""
        released = released_clauses().get(name_of(source.path))
        if released is None or name_of(self._layer.path) in built_in():
            return False
        return all(cited.text not in released or self._answers(cited) for cited in left)

    def uncited(self) -> Iterator[Problem]:
        yield from (self._lacks(*each) for each in sorted(self._newer.items()))
        for entry in self._entries:
            if not entry.used:
                whose = f" in {entry.name}" if entry.name else ""
                message = f"no inherited citation{whose} needs this line for '{joined(entry.old)}'"
                yield entry.block.source.problem(entry.at, message, "remove it, or correct its clause")

    def _answers(self, cited: Clause) -> list[tuple[int, Clauses, _Entry]]:
        if cited not in self._found:
            near = (entry for entry in self._entries if entry.ends or cited.qualifier or cited in entry.old)
            answers = ((entry.answer(cited), entry) for entry in near)
            self._found[cited] = [(*answer, entry) for answer, entry in answers if answer]
        return self._found[cited]

    def _group(self, cited: list[Clause], name: str) -> _Entry | None:
        """A line that lists the very clauses with which `cited` starts."""
        if len(cited) < 2:
            return None
        groups = [e for e in self._entries if e.old[1:] and list(e.old) == cited[: len(e.old)]]
        return next((entry for scope in _scopes(name) for entry in groups if entry.name == scope), None)


def _scopes(name: str) -> tuple[str, ...]:
    return name, name.partition(".")[0], ""


def _entries(block: CitationsBlock, line: LedgerLine) -> list[_Entry]:
    found = _LINE.fullmatch(" ".join(line.text.split()))
    old, new = (clauses(found[1]), clauses(found[2]) if found[2] else None) if found else ((), None)
    if found is None or not old or new == ():
        raise Mistake(line.at, "bad syntax in a citation's line", "write 'Old same' or 'Old becomes New'")
    ends, stems = _ends(found[1]), None
    if ends and found[2]:
        stems = _stems(ends, _ends(found[2]))
        ends = ends if stems else None
    names = (found[3] or "").split(", ")
    return [_Entry(block, line.at, old, new, name, ends, stems) for name in names]


def _ends(written: str) -> Ends | None:
    """The first and last clauses of `Sec. 12.8 to Sec. 12.12`, or of `Chapter 12`."""
    start, _, end = written.partition(" to ")
    first, last = clause(start), clause(end or start)
    if not end and first.kind != "Chapter":
        return None
    alike = (first.kind, first.appendix) == (last.kind, last.appendix)
    plain = first.position and last.position and not first.qualifier and not last.qualifier
    return (first, last) if alike and plain else None


def _stems(old: Ends, new: Ends | None) -> tuple[str, str] | None:
    """Where a range moves whole, as `Eq. 26.9-2 to Eq. 26.9-5` does to 26.11: the start that changes."""
    if new is None or old[0].kind == "Chapter":
        return None
    for mark in reversed(list(re.finditer(r"[-.](?=\w)", old[0].text))):
        stem, tail = old[0].text[: mark.end()], old[0].text[mark.end() :]
        moved = new[0].text.removesuffix(tail)
        if [end.text.replace(stem, moved, 1) for end in old] == [end.text for end in new]:
            return stem, moved
    return None

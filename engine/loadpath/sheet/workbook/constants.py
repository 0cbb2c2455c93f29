"""What a spreadsheet cannot redo is a constant, with a flag that falls when an input beneath it changes."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from loadpath.building.addresses import Address
from loadpath.compiler.expressions import Operation, Ref, Selection, walk
from loadpath.evaluator.evaluation import Evaluation
from loadpath.evaluator.reads import Reads
from loadpath.evaluator.trace import Trace
from loadpath.sheet.context import grouped
from loadpath.sheet.workbook.cells import Cell, Cells


class _Unseen(NamedTuple):
    """The names that a rule rests on and its trace does not show."""

    asked: frozenset[str]  # only whether they are given
    tried: frozenset[str]  # read afresh in each trial of a selection


class Constants:
    def __init__(self, evaluation: Evaluation, trace_of: Callable[[Address], Trace], cells: Cells) -> None:
        self._evaluation, self._rules = evaluation, evaluation.rules
        self._trace_of, self._cells = trace_of, cells
        self.flags: dict[Address, Cell] = {}
        self._reads: dict[Address, list[Address]] = {}
        self._unseen: dict[str, _Unseen] = {}

    def guard(self, address: Address) -> frozenset[str]:
        if address not in self.flags:
            label = f"{self._rules.quantities[address.name].label}: {address}"
            flag = self.flags[address] = self._cells.add("flag", label, stored=True)
            flag.may_be_stale = flag.is_flag = True
        return frozenset([self.flags[address].reference])

    def finish(self, typed: dict[Address, Cell], add_input: Callable[[Address], object]) -> None:
        """Tie each flag to its inputs."""
        beneath = {address: self._beneath(address) for address in self.flags}
        for read in list(self._reads):
            if not read.arguments and self._evaluation.entry(read.name, read.key):
                add_input(read)
        by_name = grouped(typed, lambda address: address.name)
        for address, flag in self.flags.items():
            watched = [read for read in beneath[address] if read in typed]
            watched += self._beyond_the_trace(beneath[address], by_name)
            edits = sorted({typed[each].parts["edited"] for each in watched}, key=lambda cell: cell.number)
            flag.formula = f"{self._cells.total(edits)}=0"

    def _beneath(self, address: Address) -> list[Address]:
        found, seen = [address], {address}
        for each in found:
            if each not in self._reads:
                self._reads[each] = Reads(self._trace_of(each)).directly(each)
            for read in self._reads[each]:
                if read not in seen:
                    seen.add(read)
                    found.append(read)
        return found

    def _beyond_the_trace(self, beneath: list[Address], typed: dict[str, list[Address]]) -> Iterator[Address]:
        """These are known only by name, so all are taken that belong to a member which was read."""
        unseen = [self._unseen_by(name) for name in {read.name for read in beneath}]
        tried = frozenset[str]().union(*(each.tried for each in unseen))
        names = tried.union(*(each.asked for each in [*unseen, *map(self._unseen_by, tried)]))
        owners = {_owner(member) for key in {read.key for read in beneath} for member in key}
        for name in names & typed.keys():
            indexes = [self._rules.indexes[index] for index in self._rules.quantities[name].indexes]
            places = [
                at for at, index in enumerate(indexes) if index.kind == "entity" and not index.ordered_by
            ]
            for each in typed[name]:
                may_matter = name in tried or not self._evaluation.entry(name, each.key)
                if may_matter and all(_owner(each.key[at]) in owners for at in places):
                    yield each

    def _unseen_by(self, name: str) -> _Unseen:
        if name not in self._unseen:
            lines = (line for line in self._rules.quantities[name].lines if line.role != "warn")
            parts = (part for line in lines for part in (line.condition, line.formula) if part)
            nodes = [node for part in parts for node in walk(part)]
            tests = (n.operands[0] for n in nodes if isinstance(n, Operation) and n.operator == "given")
            targets = [node.target.name for node in nodes if isinstance(node, Selection)]
            tried = self._rules.downstream(targets) & self._rules.upstream([name]) if targets else frozenset()
            self._unseen[name] = _Unseen(_names(tests), tried)
        return self._unseen[name]


def _names(nodes: Iterable[object]) -> frozenset[str]:
    return frozenset(node.name for node in nodes if isinstance(node, Ref))


def _owner(member: str) -> str:
    """A part is named for the member that adds it."""
    return member.partition(".")[0]

"""A value's governing path: the line that governs it, the values in that line, and so on down.

A limit that is not reached, and the loser of a `min` or `max`, are off the path. A condition is on
it only where the two sides take different lines. A value that one side has no use for is no cause: what
put it out of use is.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cache, lru_cache
from typing import Any

from loadpath.building.addresses import Address
from loadpath.compiler import expressions as tree
from loadpath.compiler.model import Line, Quantity
from loadpath.derivation.values import number
from loadpath.evaluator.evaluation import Evaluation
from loadpath.evaluator.outcomes import Unknown
from loadpath.evaluator.record import Evaluated
from loadpath.evaluator.trace import Step, Trace, addresses_in, winning_term
from loadpath.questions.compare.differences import Difference, same
from loadpath.questions.compare.mixtures import Mixtures

_BOUNDS = ("at most", "at least")


def on_the_paths(
    root: Address, mixtures: Mixtures, sides: list[Trace]
) -> tuple[frozenset[str], Callable[[frozenset[str]], Any]]:
    """The differences on either side's path, and the value when some of those are switched.

    The idle differences are left old or made new, whichever keeps the mixture on the paths.
    """
    reaching = mixtures.reaching(root.name)
    if len(reaching) < 2:
        return reaching, cache(lambda switched: mixtures.value(root, switched))
    kept_old, made_new = _one_sided(root, mixtures, sides)
    everything = reaching - kept_old - made_new
    value = cache(lambda switched: mixtures.value(root, switched | made_new))
    paths = _Paths(root, sides, mixtures.reach(reaching))
    active = frozenset(cause for cause in everything if paths.holds(mixtures.differences[cause]))
    idle = everything - active

    def is_true(switched: frozenset[str]) -> bool:
        return paths.are_kept_by(mixtures.evaluation(switched | made_new))

    @cache
    def result(switched: frozenset[str]) -> Any:
        if not switched or switched == active:
            return value(switched and everything)
        known = [each for each in (switched, switched | idle) if value(each) is not None]
        if known[1:] and not same(*map(value, known)):
            known = list(filter(is_true, known)) or known
            numbers = [found for each in known if (found := number(value(each))) is not None]
            if numbers[1:]:
                return sum(numbers) / 2
        return value(known[0]) if known else None

    # What moves the value without leaving the paths is not idle: it acts in a way that no trace shows.
    ends = ((idle, frozenset[str]()), (active, everything))
    moved = (near for near, end in ends if value(near) is not None and not same(value(near), value(end)))
    return (active, result) if active and not any(map(is_true, moved)) else (everything, value)


def _one_sided(
    root: Address, mixtures: Mixtures, sides: list[Trace]
) -> tuple[frozenset[str], frozenset[str]]:
    """The differences that only the first side's formulas read, and those that only the second's do.

    Each is held as that side has it. The other side's value for it was never part of any calculation.
    """
    everything, nothing = mixtures.reaching(root.name), frozenset[str]()
    old, new = (_read_by(root, side, mixtures) for side in sides)

    def idle(causes: frozenset[str], end: frozenset[str]) -> frozenset[str]:
        """Those that do not move one end's value, as they still may through a condition."""
        value = mixtures.value(root, end)
        if not causes or same(mixtures.value(root, end ^ causes), value):
            return causes
        still = frozenset(cause for cause in causes if same(mixtures.value(root, end ^ {cause}), value))
        return still if same(mixtures.value(root, end ^ still), value) else nothing

    return idle(old - new, everything), idle(new - old, nothing)


def _read_by(root: Address, side: Trace, mixtures: Mixtures) -> frozenset[str]:
    """The differences among all that a side's formulas take in, whether or not it governs."""
    causes = mixtures.reaching(root.name)
    within, waiting, seen = mixtures.reach(causes), [root], {root}
    for address in waiting:
        for read in addresses_in(*(line.formula for line in side.step(address).lines if line.formula)):
            if read.name in within and read not in seen:
                seen.add(read)
                waiting.append(read)
    names = {address.name for address in seen}

    def is_read(difference: Difference) -> bool:
        if difference.kind == "input":
            return any(Address(difference.names[0], key) in seen for key in difference.keys)
        return difference.kind == "members" or not names.isdisjoint(difference.names)

    return frozenset(cause for cause in causes if is_read(mixtures.differences[cause]))


class _Paths:
    """The governing paths of one value on both sides, followed through the quantities `within`."""

    def __init__(self, root: Address, sides: list[Trace], within: frozenset[str]) -> None:
        self._root, self._sides, self._within = root, sides, within
        self._taken: dict[Address, set[Hashable]] = {}
        self._rewritten: set[str] = set()
        self._untraced: set[str] = set()
        waiting, seen, met = [root], {root}, set[Evaluated]()
        for address in waiting:
            for worked in _governing(self._visit(address), met):
                self._note_untraced(worked.node)
                if (read := worked.address) and read.name in within and read not in seen:
                    seen.add(read)
                    waiting.append(read)

    def holds(self, difference: Difference) -> bool:
        if difference.kind == "members" or self._untraced.intersection(difference.names):
            return True
        if difference.kind == "input":
            return any(Address(difference.names[0], key) in self._taken for key in difference.keys)
        return bool(self._rewritten.intersection(difference.names))

    def are_kept_by(self, mixture: Evaluation) -> bool:
        """Whether all that governs in a mixture governs on one side or the other."""
        trace = Trace(mixture)
        waiting, seen, met = [self._root], {self._root}, set[Evaluated]()
        for address in waiting:
            step = trace.step(address)
            if _formula(step) not in self._taken.get(Address(address.name, address.key), ()):
                return False
            for worked in _governing(_formulas([step]), met):
                if (read := worked.address) and read.name in self._within and read not in seen:
                    seen.add(read)
                    waiting.append(read)
        return True

    def _visit(self, address: Address) -> list[Evaluated]:
        """Note the line that each side takes, and give the expressions that are on the path."""
        steps = [step for side in self._sides if (step := _step(side, address))]
        taken = {_formula(step) for step in steps}
        self._taken.setdefault(Address(address.name, address.key), set()).update(taken)
        rules = [side.evaluation.rules.quantities.get(address.name) for side in self._sides]
        parts = _formulas(steps)
        if len(taken) == 1 and steps[1:] and not address.arguments:
            return parts
        for step in steps:
            ways = _ways(step.quantity)
            way = next((ways[n] for n, line in enumerate(step.quantity.lines) if line is _line(step)), None)
            if not step.entry and any(rule is None or way not in _ways(rule) for rule in rules):
                self._rewritten.add(address.name)
            deciding = (n for n in step.lines if n.line.role not in _BOUNDS or _written(n.line) in taken)
            parts += [line.condition for line in deciding if line.condition]
        return parts

    def _note_untraced(self, node: tree.Expr) -> None:
        """A selection turns on the candidates that it refused, and `is given` reads no value."""
        if isinstance(node, tree.Selection) or getattr(node, "operator", "") in ("given", "applies"):
            names = [inner.name for inner in tree.walk(node) if isinstance(inner, tree.Ref)]
            is_stated_only = getattr(node, "operator", "") == "given"
            for side in self._sides:
                self._untraced.update(names if is_stated_only else side.evaluation.rules.upstream(names))


def _step(side: Trace, address: Address) -> Step | None:
    try:
        quantity = side.evaluation.rules.quantities[address.name]
        members = zip(quantity.indexes, address.key, strict=True)
        if len(quantity.parameters) != len(address.arguments):
            return None
        return (
            side.step(address) if all(side.evaluation.description.has_member(*m) for m in members) else None
        )
    except (KeyError, ValueError):  # only the other side has such a quantity, index or choice
        return None


def _line(step: Step) -> Line | None:
    return step.governing.line if step.governing else None


def _formula(step: Step) -> Hashable:
    line = _line(step)
    return line and _written(line)


def _written(line: Line) -> Hashable:
    return line.role, _structure(line.formula)


@lru_cache(maxsize=4096)
def _structure(node: tree.Expr | None) -> Hashable:
    found: Hashable = tree.structure(node)
    return found


def _ways(quantity: Quantity) -> list[Hashable]:
    """For each line, its formula and all that decides whether it applies."""
    ways: list[Hashable] = []
    earlier: tuple[Hashable, ...] = ()
    for line in quantity.lines:
        ways.append((_written(line), _structure(line.condition), earlier if line.role == "case" else ()))
        earlier += (_structure(line.condition),) if line.role == "case" else ()
    return ways


def _formulas(steps: Iterable[Step]) -> list[Evaluated]:
    lines = (step.governing for step in steps)
    return [line.formula for line in lines if line and line.formula]


def _governing(waiting: list[Evaluated], met: set[Evaluated]) -> Iterator[Evaluated]:
    """These expressions and their parts, less the losers of each `min` and `max`."""
    while waiting:
        if (worked := waiting.pop()) in met:
            continue
        met.add(worked)
        yield worked
        node, parts = worked.node, worked.parts
        if isinstance(node, tree.Selection):
            continue
        if isinstance(node, tree.Call) and node.function in ("min", "max"):
            if not isinstance(worked.value, Unknown):
                parts = [part for part in parts if same(part.value, worked.value)] or parts
        elif isinstance(node, tree.Aggregate) and (best := winning_term(worked)) is not None:
            won = worked.terms[best][1].value
            parts = [part for part in parts if part.node is not node.body or same(part.value, won)]
        waiting += parts

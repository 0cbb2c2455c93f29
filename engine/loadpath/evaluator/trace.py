"""How each value came about. Every command and sheet reads this one record."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any

from loadpath.building.addresses import Address
from loadpath.building.description import Entry
from loadpath.compiler.expressions import Aggregate, Lookup, Ref, Selection
from loadpath.compiler.model import Citation, Line, Quantity
from loadpath.evaluator.aggregates import winning_place
from loadpath.evaluator.cautions import Caution, cautions, doubtable, may_caution
from loadpath.evaluator.evaluation import Aside, Evaluation
from loadpath.evaluator.outcomes import MISSING, Unknown, unknown_among
from loadpath.evaluator.programs import decider, program, sole_line
from loadpath.evaluator.record import Evaluated, Log, slots_for
from loadpath.tuples import LightTuple

GIVEN = Citation("", ("Given",))


class EvaluatedLine(LightTuple):
    """A line that the run reached. `formula` is None where its condition kept it from applying."""

    line: Line
    condition: Evaluated | None
    formula: Evaluated | None
    governs: bool


class Step:
    """One value. `entry` is what the user stated, if anything.

    Most steps only fill a table, so a rule runs again only as far as the question needs: plainly to find
    the line that governs, and with a log for the `lines`.
    """

    __slots__ = ("_kind", "_line", "_lines", "_uses", "address", "entry", "quantity", "trace", "value")

    def __init__(self, trace: "Trace", address: Address, value: Any, entry: Entry | None = None) -> None:
        self.trace, self.address, self.value, self.entry = trace, address, value, entry
        self.quantity: Quantity = trace.evaluation[address.name].quantity
        self._kind = ""
        self._line: tuple[Line | None] | None = None
        self._lines: tuple[EvaluatedLine, ...] | None = () if entry else None
        self._uses: tuple[Address, ...] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Trace.step, (self.trace, self.address)

    @property
    def kind(self) -> str:
        """It is input, default, given, rule or table."""
        self._kind = self._kind or self._found_kind()
        return self._kind

    def _found_kind(self) -> str:
        quantity = self.quantity
        if self.entry and quantity.kind == "input":
            return "input"
        if self.entry and all(line.role != "ask" for line in quantity.lines):
            return "given"
        line = self._deciding()
        if line and line.role == "ask":  # so a stated value overrides nothing
            return "input"
        if self.entry:
            return "given"
        if quantity.kind == "input" and not (line and line.hidden):
            return "default"
        return "table" if line and isinstance(line.formula, Lookup) else "rule"

    @property
    def lines(self) -> tuple[EvaluatedLine, ...]:
        if self._lines is None:
            log = self._logged(traced=True)
            reached: dict[object, Evaluated] = {part.node: part for part in log.parts}
            lines: list[EvaluatedLine] = []
            for line in self.quantity.lines:
                condition, formula = reached.get(line.condition), reached.get(line.formula)
                if condition or formula or line is log.governing:
                    worked = EvaluatedLine(line, condition, formula, line is log.governing)
                    lines += self._supplied(worked) if line.hidden else (worked,)
            self._line, self._lines = (log.governing,), tuple(lines)
        return self._lines

    @property
    def line(self) -> Line | None:
        """That of `governing`, and quicker to find."""
        line = None if self.entry else self._deciding()
        if line is None or not (line.hidden or line.role == "ask"):
            return line
        return governing.line if (governing := self.governing) else None

    def _deciding(self) -> Line | None:
        if self._line is None:
            self._line = (sole_line(self.quantity) or self._logged(traced=False).governing,)
        return self._line[0]

    def _logged(self, traced: bool) -> Log:
        trace = self.trace.aside if self.entry else self.trace  # a stated value reads nothing
        log, (_, key, arguments) = Log(trace.shared), self.address
        run = program(self.quantity, True) if traced else decider(self.quantity)
        try:
            run(slots_for(self.quantity, trace.evaluation, log, key + arguments))
        except RecursionError:
            return Log({})
        return log

    def _supplied(self, worked: EvaluatedLine) -> list[EvaluatedLine]:
        """Where an owner supplies a part's value, the owner's own lines stand for the line that reads it."""
        if worked.formula is None or worked.formula.address is None:
            return []
        supplied = self.trace.step(worked.formula.address)
        if supplied.entry:
            return [worked]
        return [line._replace(governs=line.governs and worked.governs) for line in supplied.lines]

    @property
    def warnings(self) -> list[Caution]:
        return self.trace.cautions(self.address)

    @property
    def is_assumed(self) -> bool:
        if type(self.value) is Unknown or not any(n.assumed or n.hidden for n in self.quantity.lines):
            return False
        return any(line.line.assumed and line.formula for line in self.lines)

    @property
    def governing(self) -> EvaluatedLine | None:
        for line in self.lines:
            if line.governs:
                return line
        return None

    @property
    def citation(self) -> Citation:
        if self.entry and self.kind == "given":
            return GIVEN
        if isinstance(self.value, Unknown) and self.value.status != MISSING:
            return self.value.citation
        if (line := self.line) is None:
            return self.quantity.citation
        return line.citation if line.citation.document else self._borrowed_citation(line) or line.citation

    def _borrowed_citation(self, line: Line) -> Citation | None:
        """A line marked Source that only passes on another standard's value cites that value's clause."""
        if type(line.formula) is not Ref or not any(c.startswith("Source") for c in line.citation.clauses):
            return None
        formula = self.governing.formula if self.governing else None
        if formula is None or (read := formula.address) is None:
            return None
        step = self.trace.step(read)
        return (
            step.citation
            if step.quantity.standard != self.quantity.standard and step.citation.document
            else None
        )

    @property
    def source(self) -> str:
        return (self.line or self.quantity).source

    @property
    def uses(self) -> tuple[Address, ...]:
        """The values that were read: the governing formula's first, and in it a winning term's first."""
        if self._uses is None:
            parts: list[Evaluated] = []
            for _, condition, formula, governs in self.lines:
                at = 0 if governs else len(parts)
                parts[at:at] = filter(None, (formula, condition))
            self._uses = tuple(addresses_in(*parts))
        return self._uses


def addresses_in(*expressions: Evaluated) -> dict[Address, None]:
    """The values that were read, each once and in order."""
    found: dict[Address, None] = {}
    waiting = list(expressions[::-1])
    while waiting:
        worked = waiting.pop()
        if worked.address:
            found[worked.address] = None
        if not worked.parts:
            continue
        if type(worked.node) is Selection:
            found |= dict.fromkeys(_beneath_selection(worked))
        elif type(worked.node) is Aggregate:
            if worked.reads is None:  # many steps may share one total
                best = winning_term(worked)
                worked.reads = addresses_in(*([] if best is None else [worked.terms[best][1]]), *worked.parts)
            found |= worked.reads
        else:
            waiting += worked.parts[::-1]
    return found


def winning_term(worked: Evaluated) -> int | None:
    """Of a max or min over members, which of its terms won."""
    node = worked.node
    if not isinstance(node, Aggregate) or not node.function.endswith(("min", "max")):
        return None
    values = [part.value for part in worked.parts if part.node is node.body]
    if not values or unknown_among(values) is not None:
        return None
    return winning_place(node, values)


def _beneath_selection(worked: Evaluated) -> Iterator[Address]:
    """The building's own values that the winning trial read. What it worked out holds only there."""
    assert isinstance(worked.node, Selection)
    tests = [part for part in worked.parts if part.node in worked.node.tests][-len(worked.node.tests) :]
    if not tests:
        return
    trial = Trace(tests[0].slots[0])
    changed = trial.evaluation.rules.downstream([worked.node.target.name])
    waiting, seen = list(addresses_in(*tests)), set()
    for address in waiting:
        if address not in seen:
            seen.add(address)
            step = trial.step(address)
            if address.name not in changed or (step.entry and address.name != worked.node.target.name):
                yield address
            else:
                waiting += step.uses


class Trace:
    """Steps are made on demand. `shared` holds the totals that their logs have in common."""

    def __init__(self, evaluation: Evaluation) -> None:
        self.evaluation = evaluation
        self._steps: dict[Address, Step] = {}
        self.shared: dict[Any, Evaluated] = {}
        self._upstream: dict[frozenset[str], frozenset[str]] = {}
        self._cautions: dict[Address, list[Caution]] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Trace, (self.evaluation,)

    @cached_property
    def aside(self) -> "Trace":
        """For working out what the results themselves do not read."""
        return Trace(Aside(self.evaluation))

    def pause(self) -> None:
        """Called between the parts of a long job, so that a subclass can give it up."""

    def step(self, address: Address) -> Step:
        if (step := self._steps.get(address)) is None:
            evaluation = self.evaluation
            name, key, _ = address
            entry = evaluation.entry(name, key) if name in evaluation.description.stated else None
            step = Step(self, address, evaluation.value(address), entry)
            step = self._steps.setdefault(address, step)
        return step

    def steps(self, roots: Iterable[Address], within: frozenset[str] | None = None) -> list[Step]:
        """The roots and all that they use, each after its own uses. `within` limits the names followed."""
        ordered, seen = [], set()
        stack: list[tuple[Step | None, Iterator[Address]]] = [(None, iter(roots))]
        while stack:
            step, uses = stack[-1]
            address = next((a for a in uses if a not in seen and (within is None or a.name in within)), None)
            if address is None:
                ordered += [step] if step else []
                stack.pop()
            else:
                seen.add(address)
                stack.append((self.step(address), iter(self.step(address).uses)))
        return ordered

    def warned(self, roots: Iterable[Address]) -> list[Step]:
        """The steps beneath `roots` that carry a warning."""
        roots = self.worked_out(roots)
        return self.among(roots, doubtable(self.evaluation), lambda address: bool(self.cautions(address)))

    def assumed(self, roots: Iterable[Address]) -> list[Step]:
        """The steps beneath `roots` whose value is an assumption."""
        roots = self.worked_out(roots)
        return self.among(roots, self.evaluation.rules.assumes, lambda address: self.step(address).is_assumed)

    def among(
        self, roots: list[Address], names: Iterable[str], test: Callable[[Address], bool]
    ) -> list[Step]:
        """The steps of `names` that lie beneath `roots` and pass `test`, in the order of the rules.

        Few values pass, so they are picked out first, and only the way down to them is traced.
        """
        evaluation, rules = self.evaluation, self.evaluation.rules
        if held := set(filter(evaluation.has_read, names)):
            if (tops := frozenset([root.name for root in roots])) not in self._upstream:
                self._upstream[tops] = rules.upstream(tops)
            held &= self._upstream[tops]
        sought: dict[str, set[Address] | None] = {}
        for name in held:
            if rules.quantities[name].parameters:  # its calls are not remembered
                sought[name] = None
            elif passing := set(filter(test, [Address(name, key) for key in [*evaluation[name]]])):
                sought[name] = passing
        found = [address for address in self._search(roots, sought) if not address.arguments or test(address)]
        return [self.step(address) for address in sorted(found, key=evaluation.place)]

    def beneath(self, roots: Iterable[Address], addresses: Iterable[Address]) -> set[Address]:
        """Those of the `addresses` that lie beneath `roots`."""
        sought: dict[str, set[Address]] = {}
        for address in addresses:
            sought.setdefault(address.name, set()).add(address)
        return set(self._search(roots, {**sought}))

    def _search(self, roots: Iterable[Address], sought: dict[str, set[Address] | None]) -> Iterator[Address]:
        """For each name in turn, go down toward it, and stop once its values are found."""
        reached = dict.fromkeys(roots)
        for name, values in sorted(sought.items()):
            if values is None:
                for _ in self._descend(reached, self.evaluation.rules.distances(name)):
                    pass
                yield from (address for address in reached if address.name == name)
                continue
            left = {address for address in values if address not in reached}
            yield from values - left
            # Most ways lie on branches that this building never takes, so those are tried last.
            for through in (self.evaluation, None) if left else ():
                for used in self._descend(reached, self.evaluation.rules.distances(name, through)):
                    if used in left:
                        left.remove(used)
                        yield used
                        if not left:
                            break
                if not left:
                    break

    def _descend(self, reached: dict[Address, None], distance: dict[str, int]) -> Iterator[Address]:
        """The values beneath those `reached`, to which they are added. The least `distance` is first."""
        from heapq import heapify, heappop, heappush

        waiting = [(distance[a.name], n, a) for n, a in enumerate(reached) if a.name in distance]
        heapify(waiting)
        while waiting:
            fresh = [used for used in self.step(heappop(waiting)[2]).uses if used not in reached]
            for used in fresh:
                reached[used] = None
                if used.name in distance:
                    heappush(waiting, (distance[used.name], -len(reached), used))
            yield from fresh

    def cautions(self, address: Address) -> list[Caution]:
        if address not in self._cautions:
            name, key, arguments = address
            if not may_caution(self.evaluation, name):
                return []
            self._cautions[address] = cautions(self.aside.evaluation, name, (*key, *arguments))
        return self._cautions[address]

    def by_its_rule(self, address: Address) -> Step:
        """The step that the rule would give, if the value were not stated."""
        return Step(self, address, self.evaluation[address.name].compute(address.key))

    def worked_out(self, roots: Iterable[Address]) -> list[Address]:
        roots = list(roots)
        for root in roots:
            self.evaluation.value(root)
        return roots

"""Writes a step out after the steps that it rests on. Of many alike, it writes one for each branch."""

from collections.abc import Hashable, Iterable, Sequence

from loadpath.building.addresses import Address
from loadpath.derivation.working import flattened, telling_lines
from loadpath.document.model import Span, StepLine, Text, Working
from loadpath.evaluator.trace import Step
from loadpath.sheet.context import Case, Context, by_name, grouped
from loadpath.sheet.relevance import (
    deciding,
    is_analysis,
    is_entry,
    is_foreign,
    is_minor,
    is_silent,
    passes_on,
    pattern,
    read_by,
    winners,
)
from loadpath.sheet.steps import entries_line, stated_line, unknown_lines
from loadpath.sheet.workings import StepCall, call_of, lines_of

# More values of one quantity than this are not all written out.
_MOST_ALIKE = 4


class StepWriter:
    """Appends to `written`. `placed` says in which section each value stands; `section` is the one in hand.

    Steps are for the `understood` case unless they say otherwise. Quantities and entities that are
    `elsewhere` are left for a later chapter, and wait in `deferred`.
    """

    def __init__(self, context: Context) -> None:
        self._context = context
        self.written: list[Working] = []
        self.placed: dict[Address, str] = {}
        self.section = ""
        self.understood: Case = ()
        self.favoured: set[tuple[str, str]] = set()
        self.elsewhere: frozenset[str] = frozenset()
        self.deferred: list[Step] = []
        self._patterns: set[Hashable] = set()
        self._above: list[Step] = []
        self._noted: set[str] = set()
        self._excuse: tuple[str, Text] | None = None
        self._rows: dict[Hashable, tuple[int, list[Step]]] = {}

    def take(self) -> list[Working]:
        taken, self.written, self._rows = self.written, [], {}
        return taken

    def place(self, steps: Iterable[Step]) -> None:
        self.placed |= {step.address: self.section for step in steps}

    def novel(self, steps: Sequence[Step]) -> list[Step]:
        """The first of these for each branch that the sheet has not yet shown."""
        return [held[0] for key, held in grouped(steps, pattern).items() if key not in self._patterns]

    def twins(self, step: Step, others: Iterable[Step]) -> list[Step]:
        """The step, and those for the same members that read the same, such as its other direction."""
        members = self._members(step)
        alike = (other for other in others if other.value == step.value and self._members(other) == members)
        return self._merged([step, *(other for other in alike if other is not step)])[0]

    def write(
        self, steps: Sequence[Step], whole: bool = True, callers: dict[Step, StepCall] | None = None
    ) -> None:
        """Steps of one quantity. With `whole`, all that they rest on; otherwise only new branches of it."""
        self.place(steps)
        self._patterns.update(map(pattern, steps))
        calls = (call_of(self._context, callers[step], step) if callers else StepCall(step) for step in steps)
        chains = {call.step: self._chain(call) for call in calls}
        self._above.append(steps[0])
        self._support([call for chain in chains.values() for call in chain], whole)
        self._above.pop()
        previous = self._excuse = None
        for alike in self._merged(steps):
            chain = chains[alike[0]]
            patterns = [pattern(call.step) for call in chain]
            lines = [*lines_of(self._context, chain, patterns == previous, whole), *self._notes(chain)]
            anchors = [call.step.address for step in alike for call in chains[step]]
            label = "" if previous else alike[0].quantity.label
            self.written.append(Working(label, self._case(alike), lines, anchors))
            previous = patterns

    def write_unknown(self, steps: Sequence[Step]) -> None:
        """One line for all the values of a quantity that are missing, or out of scope for one reason."""
        self.place(steps)
        for held in grouped(steps, pattern).values():
            lines = unknown_lines(self._context, held)
            is_repeated, self._excuse = (
                (self.section, lines[0].text) == self._excuse,
                (self.section, lines[0].text),
            )
            if is_repeated:
                lines = [lines[0]._replace(text=(lines[0].text[0], Span(" as above", "quiet")))]
            anchors = [step.address for step in held]
            self.written.append(Working(held[0].quantity.label, self._case(held), lines, anchors))

    def _members(self, step: Step) -> Case:
        return tuple(pair for pair in self._context.case(step.address) if self._context.is_entity(pair[0]))

    def _case(self, steps: Sequence[Step]) -> str:
        cases = [self._context.case(step.address) for step in steps]
        subject = self._context.subject
        known = {*self.understood, *(pair for pair in subject if self._context.owner(*pair) == pair)}
        said = [tuple(pair for pair in case if pair not in known) for case in cases]
        return self._context.cases_text(said, brief=True)

    def _merged(self, steps: Sequence[Step]) -> list[list[Step]]:
        """Steps of one quantity, in groups that read the same."""
        display, groups = self._context.display, list[list[Step]]()

        def reading(step: Step) -> Hashable:
            return step.kind, step.address.arguments, tuple(map(flattened, self._context.rows(step)))

        for held in grouped(steps, display.result).values():
            groups += grouped(held, reading).values() if held[1:] else [held]
        return groups

    def _chain(self, call: StepCall) -> list[StepCall]:
        """A step that only passes on the value of a function or a table is worked together with it."""
        applied = [line.formula for line in telling_lines(call.step) if line.formula]
        address = applied[0].address if len(applied) == 1 else None
        inner = self._context.trace.step(address) if address else None
        if inner is None or is_analysis(inner):
            return [call]
        is_function = inner.address.arguments or inner.quantity.instance_of
        if not (is_entry(inner) or (is_function and inner.address not in self.placed)):
            return [call]
        self.place([inner])
        return [call, *self._chain(call_of(self._context, call, inner))]

    def _notes(self, chain: Sequence[StepCall]) -> list[StepLine]:
        """Each is given once. An abridged sheet gives only its results' own."""
        if self._context.abridged and self._above:
            return []
        fresh = [
            c.step.quantity for c in chain if not c.step.entry and c.step.address.name not in self._noted
        ]
        self._noted.update(quantity.name for quantity in fresh)
        notes = " ".join(note for quantity in fresh for note in quantity.notes)
        return [StepLine((), (notes,), aside=True)] if notes else []

    def _support(self, calls: list[StepCall], whole: bool) -> None:
        context = self._context
        callers: dict[Step, StepCall] = {}
        for call in calls:
            for address in (deciding if context.abridged else read_by)(call.step):
                if address in self.placed or address.name in self.elsewhere:
                    continue
                used = context.trace.step(address)
                if used in callers or is_silent(context, used):
                    continue
                if is_foreign(context, used):
                    self._take_as_given(used)
                elif passes_on(context, used):
                    callers[used] = call
                    calls.append(StepCall(used))
                elif not (context.abridged and is_minor(context, used, self._above)):
                    callers[used] = call
        wanted = [used for used in callers if not passes_on(context, used)]
        self.deferred += [used for used in wanted if used.quantity.scope in self.elsewhere]
        wanted = [used for used in wanted if used.quantity.scope not in self.elsewhere]
        self._entries([used for used in wanted if is_entry(used)], whole)
        for held in by_name(used for used in wanted if not is_entry(used)).values():
            if held := [used for used in held if used.address not in self.placed]:
                self._examples(held, whole, callers)

    def _take_as_given(self, step: Step) -> None:
        context, name = self._context, step.address.name
        if type(step.value) is float and step.value:
            self.place([step])
            chapters = context.rules.chapters
            homes = (
                *(c for c in chapters if name in c.names),
                *(c for c in chapters if step.quantity.scope in c.covers),
            )
            where = f"see {homes[0].title}, on the building's sheet" if homes else f"see {step.address}"
            said = (Span("given", "governs"), " ", Span(where, "quiet"))
            line = stated_line(context, step, *said, clause=context.margin(step.citation)[0])
            case = context.cases_text([context.case(step.address)])
            self.written.append(Working(step.quantity.label, case, [line], [step.address]))

    def _examples(self, steps: list[Step], whole: bool, callers: dict[Step, StepCall]) -> None:
        """Of a few values, each is written. Of many, the one that governs or is nearest to hand."""
        context = self._context
        repeats = bool(steps[0].address.arguments or self._members(steps[0]))
        if context.abridged:  # each formula is worked once; a member's sheet works all of the member's own
            is_once = not context.subject or steps[0].address.arguments
            if is_once and all(pattern(step) in self._patterns for step in steps):
                return
        is_few = not context.abridged and (
            len(steps) <= 2 or (len(steps) <= _MOST_ALIKE and (not repeats or len(self._merged(steps)) <= 2))
        )
        kinds = {index for index, _ in self._members(steps[0]) if not context.is_ordered(index)}
        whole = whole and kinds.issubset(dict(self.understood) or kinds)  # another kind has its own chapter
        if context.in_full or (is_few and (whole or not repeats)):
            self.write(steps, whole or not repeats, callers)
            return
        won = {address for step in {callers[used].step for used in steps} for address in winners(step)}

        def merit(step: Step) -> tuple[bool, bool, int]:
            return (
                step.address in won,
                step.value != 0,
                len(self.favoured.intersection(context.case(step.address))),
            )

        first, *others = sorted(steps, key=merit, reverse=True)
        if context.abridged:
            self.write(self.twins(first, others), whole, callers)
            return
        if (whole and first.address in won) or self.novel([first]):
            self.write(self.twins(first, others), whole and first.address in won, callers)
        for other in others:
            if other.address not in self.placed and self.novel([other]):
                self.write(
                    self.twins(other, (o for o in others if o.address not in self.placed)), False, callers
                )

    def _entries(self, steps: Sequence[Step], whole: bool) -> None:
        """What a table gives for one of its rows goes on one line, where the first of it is needed."""
        context = self._context
        lines = list(grouped(steps, lambda step: (step.address.key, step.citation)).items())
        for key, fresh in lines[: None if context.in_full else 2 * _MOST_ALIKE]:
            if whole or key in self._rows or self.novel(fresh):
                self.place(fresh)
                self._patterns.update(map(pattern, fresh))
                position, held = self._rows.setdefault(key, (len(self.written), []))
                held += fresh
                index = context.rules.indexes[held[0].quantity.indexes[0]]
                noun = index.label or index.name.replace("_", " ").capitalize()
                label, anchors = noun if held[1:] else held[0].quantity.label, [step.address for step in held]
                line = Working(label, self._case(held[:1]), [entries_line(context, held)], anchors)
                self.written[position : position + 1] = [line]

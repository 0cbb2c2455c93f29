"""What a chapter shows: for what repeats, the case that is worked and the table that follows it."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence

from loadpath.building.addresses import Address
from loadpath.building.description import Key
from loadpath.document.model import Block, Heading, Working
from loadpath.evaluator.outcomes import Unknown
from loadpath.evaluator.trace import Step
from loadpath.sheet.context import Case, Context, by_name, grouped
from loadpath.sheet.relevance import critical, is_built_text, severity
from loadpath.sheet.step_writer import StepWriter
from loadpath.sheet.tables import grids

# A building that lists no more members of a kind than this has each of them worked.
_MOST_WORKED = 4
_MOST_JOINED = 9
_TIE = 1e-7  # ratios this near are the same


class Arranger:
    def __init__(self, context: Context, checks: Sequence[Address] = ()) -> None:
        """The cases that decide the worst of the `checks` are the ones that it works."""
        self._critical = critical([context.trace.step(check) for check in checks])
        self._context, self.step_writer = context, StepWriter(context)
        self._tabulated: frozenset[str] = frozenset()

    def start_chapter(self, elsewhere: frozenset[str], tabulated: frozenset[str]) -> None:
        """What is `elsewhere` belongs to a later chapter; the `tabulated` have a table in this one."""
        self.step_writer.elsewhere, self._tabulated = elsewhere, tabulated

    def shown(self, roots: Sequence[Step]) -> Iterator[Block]:
        """Values that are not written out, and have no table of their own, get one."""
        context = self._context
        fresh = [root for root in roots if root.address not in self.step_writer.placed]
        blocks = list(self._worked(fresh, has_table=False))
        written = set(_anchors(blocks))
        listed = [step for step in fresh if step.address.name not in self._tabulated]
        unwritten = by_name(step for step in listed if step.address not in written)
        yield from blocks
        steps = [step for step in listed if step.address.name in unwritten]
        if context.abridged:  # the chapter's own table of these members will do
            scopes = {name.partition(".")[0] for name in self._tabulated}
            steps = [
                s
                for s in steps
                if s.quantity.kind != "check" or s.quantity.scope not in scopes or not self._entities(s)
            ]
        for indexes, held in grouped(
            steps, lambda step: self._entities(step) or step.quantity.indexes
        ).items():
            varied = [index.replace("_", " ") for index in indexes if not context.is_alone(index)]
            yield from grids(context, f"For each {' and '.join(varied) or 'case'}", held)

    def tabulated(
        self, roots: Sequence[Step], caption: str, by: str, cells: Sequence[Step]
    ) -> Iterator[Block]:
        """The working for `roots`, then a table of `cells`. The steps between join it, if there is room."""
        unplaced = (root for root in roots if root.address not in self.step_writer.placed)
        fresh = [root for root in unplaced if not is_built_text(root)]
        if self._context.abridged and self._is_recap(by, cells):
            known = [root for root in fresh if not isinstance(root.value, Unknown)]
            self.step_writer.place(known)
            fresh = [root for root in fresh if isinstance(root.value, Unknown)]
        blocks = list(self._worked(fresh, True))
        columns, order = by_name(cells), list(dict.fromkeys(address.name for address in _anchors(blocks)))
        names = list(columns)
        for position, name in enumerate(order):
            if (
                len(names) < _MOST_JOINED
                and name not in self._tabulated
                and (held := self._column(name, by, cells))
            ):
                later = order[position + 1 :]
                names.insert(next((n for n, other in enumerate(names) if other in later), len(names)), name)
                columns[name] = held
                self.step_writer.place(step for step in held if step.address not in self.step_writer.placed)
        self.step_writer.place(
            step for step in cells if step.kind == "table" and step.address not in self.step_writer.placed
        )
        yield from blocks
        yield from grids(self._context, caption, [step for name in names for step in columns[name]], by)

    def _is_recap(self, by: str, cells: Sequence[Step]) -> bool:
        """Whether a table only sums up many members, whose checks have been worked."""
        context = self._context
        if not by or not context.is_entity(by) or context.is_ordered(by) or context.is_alone(by):
            return False
        is_checked = not {address.name for address in self.step_writer.placed}.isdisjoint(
            check for check in context.rules.checks if check.startswith(f"{by}.")
        )
        return is_checked and not any(step.quantity.kind == "check" for step in cells)

    def deferred(self) -> Iterator[Block]:
        """What earlier chapters left for this one, as far as it has not worked the like."""
        step_writer = self.step_writer
        waiting, step_writer.deferred = step_writer.deferred, []
        for step in () if self._context.abridged else waiting:
            if step.quantity.scope in step_writer.elsewhere:
                step_writer.deferred.append(step)
            elif step.address not in step_writer.placed and step_writer.novel([step]):
                step_writer.write([step], whole=False)
        if written := step_writer.take():
            yield Heading(3, "", "Used in earlier chapters")
            yield from written

    def _entities(self, step: Step) -> tuple[str, ...]:
        return tuple(filter(self._context.is_entity, step.quantity.indexes))

    def _column(self, name: str, by: str, cells: Sequence[Step]) -> list[Step]:
        """The values of a quantity that the cells use, if it has the table's rows and varies down them."""
        context, quantity = self._context, self._context.rules.quantities[name]
        spans = {step.quantity.indexes for step in cells}
        if by not in quantity.indexes or quantity.parameters or not context.is_ordered(by):
            return []
        span = next((span for span in sorted(spans) if set(span).issuperset(quantity.indexes)), None)
        places = [span.index(index) for index in quantity.indexes] if span else []
        spanned = {step.address.key: None for step in cells if step.quantity.indexes == span}
        keys = dict.fromkeys([tuple(map(key.__getitem__, places)) for key in spanned])
        held: Mapping[Key, object] = context.evaluation.held(name) or {}
        values = {Address(name, key): held[key] for key in keys if type(held.get(key)) is float}

        def is_telling(addresses: Collection[Address]) -> bool:
            return len({values[address] for address in addresses}) > 2 and 2 * len(addresses) > len(keys)

        used = context.trace.beneath((step.address for step in cells), values) if is_telling(values) else ()
        return [context.trace.step(each) for each in values if each in used] if is_telling(used) else []

    def _worked(self, roots: Sequence[Step], has_table: bool) -> Iterator[Block]:
        """A case or a few, each from end to end; then one step for each branch that those do not take."""
        context, step_writer = self._context, self.step_writer
        known = [root for root in roots if not isinstance(root.value, Unknown)]
        members = Counter(
            index for index, _ in {pair for step in known for pair in context.case(step.address)}
        )
        repeating = {index for index, count in members.items() if count > 2 or context.is_entity(index)}
        cases = grouped(known, lambda step: tuple(p for p in context.case(step.address) if p[0] in repeating))
        chosen = self._chosen(cases)
        is_partial = has_table and not context.in_full and len(chosen) < len(cases)
        step_writer.place(known)
        done: set[Step] = set()
        for case in chosen:
            own = {step for key, held in cases.items() if set(key) <= set(case) for step in held} - done
            steps = (
                self._one_way([step for step in known if step in own])
                if is_partial
                else [s for s in known if s in own]
            )
            done.update(steps)
            if has_table and context.abridged:  # the table says enough of a zero
                steps = [step for step in steps if type(step.value) is not float or step.value]
            yield from self._case(case, steps, is_example=len(chosen) == 1 < len(cases))
        others = sorted((step for step in known if step not in done), key=severity, reverse=True)
        for name in by_name(known):
            alike = [step for step in others if step.address.name == name]
            # The worst case of a check is always worked, since the summary points to it.
            is_unworked = bool(alike) and severity(alike[0]) > _TIE + max(
                [0, *(severity(s) for s in done if s.address.name == name)]
            )
            branches = [] if context.abridged else step_writer.novel(alike)
            for step in dict.fromkeys([*alike[:is_unworked], *branches]):
                step_writer.write(step_writer.twins(step, alike), whole=severity(step) > 1)
        if strays := step_writer.take():
            yield Heading(3, "", "Where another case applies")
            yield from strays
        step_writer.write_unknown([root for root in roots if isinstance(root.value, Unknown)])
        yield from step_writer.take()

    def _case(self, case: Case, steps: Sequence[Step], is_example: bool) -> Iterator[Block]:
        context, step_writer = self._context, self.step_writer
        step_writer.understood = case
        step_writer.favoured = {pair for pair in step_writer.favoured if pair[0] not in dict(case)}.union(
            case
        )
        for step in steps:
            del step_writer.placed[step.address]
        for held in by_name(steps).values():
            if held := [step for step in held if step.address not in step_writer.placed]:
                step_writer.write(held)
        written = step_writer.take()
        text = ", ".join(
            context.cases_text([(pair,)])
            if context.is_entity(pair[0])
            else f"{pair[0].replace('_', ' ')}: {context.member_text(*pair)}"
            for pair in case
            if context.subject != {pair}
        )
        if text and written[1:]:
            yield Heading(3, "", f"Evaluated for {text}" if is_example else text[:1].upper() + text[1:])
        elif text and written:
            written = [written[0]._replace(case=", ".join(filter(None, (text, written[0].case))))]
        step_writer.understood = ()
        yield from written

    def _chosen(self, cases: dict[Case, list[Step]]) -> list[Case]:
        """The case that governs; and unless it is abridged, the building's own members, if they are few."""
        context = self._context
        ordered = sorted(cases, key=lambda case: (len(case), context.rank(case)))
        if context.in_full or len(cases) <= 1:
            return ordered
        fullest = [case for case in ordered if len(case) == len(ordered[-1])]
        listed = [case for case in fullest if all(context.is_listed(*pair) for pair in case)]
        are_checks = any(severity(s) or s.address in self._critical for case in fullest for s in cases[case])
        best = self._best({case: cases[case] for case in (fullest if are_checks else listed or fullest)})
        if context.abridged:
            return [case for case in fullest if case == best or (case and context.subject.issuperset(case))]
        return [case for case in fullest if case == best or (case in listed and len(listed) <= _MOST_WORKED)]

    def _best(self, cases: dict[Case, list[Step]]) -> Case:
        """The case nearest to failing; or else one that has few zeros, was worked before, and is large."""
        largest: dict[str, float] = {}
        for step in (step for held in cases.values() for step in held if type(step.value) is float):
            largest[step.address.name] = max(largest.get(step.address.name, 1e-9), abs(step.value))

        def merit(case: Case) -> tuple[float, ...]:
            sizes = [abs(s.value) / largest[s.address.name] for s in cases[case] if type(s.value) is float]
            favour = len(self.step_writer.favoured.intersection(case))
            decides = max(self._critical.get(step.address, 0.0) for step in cases[case])
            return (
                max(map(severity, cases[case])),
                decides,
                sum(size > 1e-9 for size in sizes),
                favour,
                sum(sizes),
            )

        return max(cases, key=merit)

    def _one_way(self, steps: Sequence[Step]) -> list[Step]:
        """Where a table follows, one direction is enough: the one nearest to failing."""
        context = self._context
        worst = set(context.case(max(steps, key=severity).address))

        def nearness(step: Step) -> int:
            return len(worst.intersection(context.case(step.address)))

        return [
            twin
            for held in by_name(steps).values()
            for twin in self.step_writer.twins(max(held, key=nearness), held)
        ]


def _anchors(blocks: Sequence[Block]) -> Iterator[Address]:
    return (address for block in blocks if isinstance(block, Working) for address in block.anchors)

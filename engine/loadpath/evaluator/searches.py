"""The steps that try many values, or hand the work over: root finding, selection and solvers."""

from functools import cmp_to_key
from heapq import heapify, heappop, heappush
from typing import Any, NamedTuple

from loadpath.building.description import Entry, Statement
from loadpath.compiler.expressions import Root, Selection, Solver
from loadpath.compiler.notation import written
from loadpath.evaluator.arithmetic import Undefined, exceeds, one_at_a_time
from loadpath.evaluator.closures import Closures, Run
from loadpath.evaluator.outcomes import MISSING, Unknown, unknown_among
from loadpath.evaluator.record import Log, Slots, address_in
from loadpath.evaluator.roots import find_root
from loadpath.evaluator.work import charge, trying
from loadpath.solvers import Unsolvable


class _Stopped(Exception):
    """Carries an unknown value out of a search."""


def compile_root(node: Root, closures: Closures) -> Run:
    """The log keeps the two ends, then both sides of the equation at the root."""
    closures.repeats = True
    closures.fill.append(node.variable.slot)
    left, right = closures.compile(node.left), closures.compile(node.right)

    def search(slots: Slots, ends: list[Any]) -> Any:
        trial = _unlogged(slots)

        def residual(value: float) -> float:
            charge(1)
            trial[node.variable.slot] = value
            difference: float = left(trial) - right(trial)
            if isinstance(difference, Unknown):
                raise _Stopped(difference)
            one_at_a_time(value, difference)
            return difference

        try:
            slots[node.variable.slot] = find_root(residual, *ends)
        except _Stopped as stopped:
            return stopped.args[0]
        if closures.traced:
            left(slots), right(slots)
        return slots[node.variable.slot]

    return closures.when_known((node.low, node.high), search)


class _Ranked(NamedTuple):
    """A candidate in the queue. Until it is measured, its floor stands for its measure."""

    rank: Any
    is_measured: bool
    place: int
    trial: Slots | None = None


def compile_selection(node: Selection, closures: Closures) -> Run:
    """The log keeps the tests of the last candidate that was turned down, then those of the winner.

    A candidate whose tests are out of scope cannot be shown to pass, and is turned down. A missing
    input stops the search, since with it a lighter candidate might have passed.
    """
    closures.repeats = True
    among, floor = (closures.compile(part) if part else None for part in (node.among, node.floor))
    order, tests = (
        [closures.compile(key) for key in node.order],
        [closures.compile(test) for test in node.tests],
    )

    def select(slots: Slots, values: list[Any]) -> Any:
        """A trace takes up the trials that the plain run ended on, and need not search again."""
        kept = {} if closures.quantity.parameters else slots[0][closures.quantity.name].scratch
        place = node, address_in(slots, closures.quantity)
        if place not in kept:
            charge(len(values[0]))
            made: list[Any] = []
            with trying():
                kept[place] = found = search(slots, values, made)
            # A trial's columns refer back to it, so they would otherwise wait for the garbage collector.
            for trial in made:
                if type(found) is Unknown or not any(trial is shown for shown in found[1]):
                    trial.clear()
        if type(kept[place]) is Unknown:
            return kept[place]
        winner, trials = kept[place]
        for trial in trials if closures.traced else ():
            for test in tests:
                test([trial, *slots[1:]])
        return winner

    def search(slots: Slots, values: list[Any], made: list[Any]) -> Any:
        candidates, name, key = values[0], node.target.name, tuple(values[1:])

        def trial_of(place: int) -> Slots:
            made.append(slots[0].varied([Statement(name, key, Entry(candidates[place]))]))
            return _unlogged([made[-1], *slots[1:]])

        waiting, trial = [], _unlogged(slots)
        for place, trial[0] in enumerate(slots[0].varied_in_turn(name, key, candidates)):
            if (eligible := among(trial) if among else True) is False:
                continue
            measures = [floor(trial)] if floor else [measure(trial) for measure in order]
            if (unknown := unknown_among([eligible, *measures])) is None:
                waiting.append(_Ranked(_rank(measures), not floor, place))
            elif unknown.status == MISSING:
                return unknown
        heapify(waiting)
        outcomes, trials = [], []
        while waiting:
            next_up = heappop(waiting)
            trial = next_up.trial or trial_of(next_up.place)
            if not next_up.is_measured:
                measures = [measure(trial) for measure in order]
                if (unknown := unknown_among(measures)) is None:
                    if _rank(measures[:1]) < next_up.rank:
                        raise Undefined(f"the measure of {candidates[next_up.place]} is below its floor")
                    heappush(waiting, _Ranked(_rank(measures), True, next_up.place, trial))
                elif unknown.status == MISSING:
                    return unknown
                continue
            trials.append(trial[0])
            if (passed := _passes(tests, trial)) is True:
                slots[0].read_as(trial[0], but=name)
                return candidates[next_up.place], trials[-2:]
            if passed is not False and passed.status == MISSING:
                return passed
            outcomes.append(passed)
        if outcomes and all(outcome is not False for outcome in outcomes):
            return outcomes[0]
        wanted = " and ".join(map(written, node.tests))
        raise Undefined(f"none of the {len(outcomes)} candidates for {node.target.written} meets: {wanted}")

    return closures.when_known((node.candidates, *node.target.indexes), select)


def _passes(tests: list[Run], trial: Slots) -> Any:
    results = []
    for test in tests:
        results.append(test(trial))
        if results[-1] is False:
            return False
    unknown = unknown_among(results)
    return True if unknown is None else unknown


@cmp_to_key
def _rank(first: list[Any], second: list[Any]) -> int:
    for a, b in zip(first, second, strict=False):
        if difference := exceeds(a, b) - exceeds(b, a):
            return difference
    return 0


def _unlogged(slots: Slots) -> Slots:
    return [slots[0], slots[1] and Log({}), *slots[2:]]


def compile_solver(node: Solver, closures: Closures) -> Run:
    from loadpath.solvers.analysis import analyze

    def solve(slots: Slots, values: list[Any]) -> Any:
        one_at_a_time(*values)
        # A trace takes up the plain run's analysis, and need not solve again.
        kept, given = slots[0][closures.quantity.name].scratch, (node, *values)
        try:
            return kept.get(given) or kept.setdefault(given, analyze(node.name, node.keywords, values))
        except Unsolvable as reason:
            raise Undefined(str(reason)) from None

    return closures.when_known(node.arguments, solve)

"""Sums, extremes and tests over members."""

from collections.abc import Callable, Iterable, Iterator
from functools import reduce
from operator import itemgetter
from typing import TYPE_CHECKING, Any, assert_never

from loadpath.compiler.expressions import Aggregate, Expr, Members, Root, Variable, walk
from loadpath.compiler.model import FIRST_SLOT
from loadpath.evaluator.arithmetic import FUNCTIONS, Undefined, exceeds
from loadpath.evaluator.closures import Closures, Run
from loadpath.evaluator.outcomes import Unknown, unknown_among
from loadpath.evaluator.record import Slots
from loadpath.evaluator.work import charge

if TYPE_CHECKING:
    from loadpath.compiler.tags import AggregateFunction


def compile_aggregate(node: Aggregate, closures: Closures) -> Run:
    read_from, fill_from = len(closures.read), len(closures.fill)
    repeated, closures.repeats = closures.repeats, False
    closures.fill += [variable.slot for variable in node.variables]
    body = closures.compile(node.body)
    test = closures.compile(node.condition) if node.condition else None
    if closures.traced and (slots_read := _running_reads(node)) is not None:
        body = _logged_once(node.body, slots_read, body)
        if test and node.condition:
            test = _logged_once(node.condition, slots_read, test)
    loops = [
        (v.slot, closures.compile(source)) for v, source in zip(node.variables, node.sources, strict=True)
    ]
    combine, innermost = _combiner(node), len(loops) - 1

    def terms(slots: Slots, depth: int = 0) -> Iterator[Any]:
        members = loops[depth][1](slots) if loops else slots[:1]
        if type(members) is not Unknown:
            charge(len(members))
            return over(members, slots, depth)
        # What the terms lack is missing too. A trace shows only what was really read.
        stand_ins = () if closures.traced else _stand_ins(node.sources[depth], slots)
        return iter([reduce(Unknown.unless_decided, over(stand_ins, slots, depth), members)])

    def over(members: Iterable[Any], slots: Slots, depth: int) -> Iterator[Any]:
        place = loops[depth][0] if loops else 0
        for slots[place] in members:
            if depth < innermost:
                yield from terms(slots, depth + 1)
            elif test is None or (holds := test(slots)) is True:
                yield body(slots)
            elif holds is not False:
                yield holds.unless_decided(body(slots))

    def run(slots: Slots) -> Any:
        try:
            return combine(node, terms(slots), slots)
        except Undefined as reason:
            return closures.refuse(slots, reason)

    own = closures.fill[fill_from:]
    used = [slot for slot in closures.read[read_from:] if slot not in own]
    shared, is_running = _shared(node, closures, used, closures.logged(node, run), body, test)
    closures.repeats |= repeated or not is_running  # a running total takes each term once, so needs no meter
    return shared


def _running_reads(node: Aggregate) -> list[int] | None:
    """Of a sum over the members above or below, the slots that its terms read, if not the anchor's."""
    source = node.sources[0] if len(node.sources) == 1 else None
    if node.function != "sum" or not isinstance(source, Members) or not isinstance(source.anchor, Variable):
        return None
    inner = [each for part in (node.body, node.condition) if part for each in walk(part)]
    read = {each.slot for each in inner if isinstance(each, Variable)} | {node.variables[0].slot}
    is_plain = not any(isinstance(each, Aggregate | Root) for each in inner)
    return sorted(read) if is_plain and source.anchor.slot not in read else None


def _logged_once(node: Expr, read: list[int], run: Run) -> Run:
    """A trace shows every term of every running total, and they share the record of each term."""
    values_in = itemgetter(*read)

    def logged_once(slots: Slots) -> Any:
        log, key = slots[1], (node, values_in(slots), id(slots[0]))
        if (worked := log.shared.get(key)) is None:
            run(slots)
            worked = log.shared[key] = log.parts[-1]
        else:
            log.parts.append(worked)
        return worked.value

    return logged_once


def _stand_ins(source: Expr, slots: Slots) -> tuple[str, ...]:
    """Members that cannot be put in order; or one with no name, where the building lists none."""
    if not isinstance(source, Members):
        return ()
    listed = slots[0].description.members_of(source.index)
    return ("",) if not listed else () if source.relation else listed


def _combiner(node: Aggregate) -> Callable[[Aggregate, Iterator[Any], Slots], Any]:
    match node.function:
        case "sum":
            return lambda node, terms, slots: sum(terms, 0.0)
        case "first":
            return _first
        case "any" | "all":
            return _any_or_all
        case "count" | "list" | "mean" | "min" | "max":
            return _of_all
        case "where_min" | "where_max":
            return _winning_member
        case _:
            assert_never(node.function)


def _nothing(node: Aggregate) -> Undefined:
    from loadpath.compiler.notation import scope_of

    return Undefined(f"there is nothing {scope_of(node)}")


def _first(node: Aggregate, terms: Iterator[Any], slots: Slots) -> Any:
    for term in terms:
        return term
    raise _nothing(node)


def _any_or_all(node: Aggregate, terms: Iterator[Any], slots: Slots) -> Any:
    decisive, unknown = node.function == "any", None
    for term in terms:
        if term is decisive:
            return decisive
        if type(term) is Unknown:
            unknown = term if unknown is None else unknown.merge(term)
    return not decisive if unknown is None else unknown


def _of_all(node: Aggregate, terms: Iterator[Any], slots: Slots) -> Any:
    function, values = node.function, tuple(terms)
    if (unknown := unknown_among(values)) is not None:
        return unknown
    if function in ("count", "list"):
        return float(len(values)) if function == "count" else values
    if not values:
        raise _nothing(node)
    if function == "mean":
        return sum(values) / len(values)
    if node.type.kind == "number":
        return FUNCTIONS[function](*values) if values[1:] else values[0]
    return values[winning_place(node, values)]


def _winning_member(node: Aggregate, terms: Iterator[Any], slots: Slots) -> Any:
    values, members = [], []
    for term in terms:
        values.append(term)
        members.append(slots[node.variables[0].slot] if node.variables else None)
    if (unknown := unknown_among(values)) is not None:
        return unknown
    if not values:
        raise _nothing(node)
    return members[winning_place(node, values)]


def winning_place(node: Aggregate, values: Iterable[Any]) -> int:
    """Among its terms, which may be choices."""
    choices = node.body.type.choices
    return winner(node.function, map(choices.index, values) if choices else values)


def winner(function: "AggregateFunction", values: Iterable[Any]) -> int:
    """The position of the largest or smallest value; in a tie, the first."""
    listed, best, is_largest = list(values), 0, function.endswith("max")
    for position, value in enumerate(listed):
        if exceeds(value, listed[best]) if is_largest else exceeds(listed[best], value):
            best = position
    return best


def _shared(
    node: Aggregate, closures: Closures, used: list[int], run: Run, body: Run, test: Run | None
) -> tuple[Run, bool]:
    """Do only once the work that many of a rule's members have in common.

    A total that ignores one of the rule's indexes is the same for all of its members, and a sum
    over the members above or below is a running total. Without this, both take quadratic time.
    `used` are the slots that it reads and does not fill, once for each reading.
    The flag says whether it has become a running total.
    """
    name, source = closures.quantity.name, node.sources[0] if len(node.sources) == 1 else None
    anchor = (
        source.anchor.slot if isinstance(source, Members) and isinstance(source.anchor, Variable) else None
    )
    is_running = node.function == "sum" and anchor is not None and used.count(anchor) == 1
    is_running = is_running and not closures.traced  # a trace shows every term
    free = sorted(set(used) - {anchor} if is_running else set(used))
    if not set(free) < set(range(FIRST_SLOT, FIRST_SLOT + len(closures.quantity.indexes))):
        return run, False

    members_in = itemgetter(*free) if free else lambda slots: ()

    def once(slots: Slots) -> Any:
        scratch, key = slots[0][name].scratch, (node, members_in(slots))
        if key not in scratch:
            scratch[key] = run(slots)
        return scratch[key]

    def logged_once(slots: Slots) -> Any:
        log, key = slots[1], (node, members_in(slots), id(slots[0]))
        if key in log.shared:
            log.parts.append(log.shared[key])
        else:
            run(slots)
            log.shared[key] = log.parts[-1]
        return log.parts[-1].value

    if not is_running:
        return logged_once if closures.traced else once, False
    assert isinstance(source, Members) and anchor is not None
    index, relation, place = source.index, source.relation, node.variables[0].slot

    def running(slots: Slots) -> Any:
        scratch, key = slots[0][name].scratch, (node, members_in(slots))
        if (kept := scratch.get(key)) is None:
            if type(order := slots[0].order(index)) is Unknown:
                return run(slots)
            kept = scratch[key] = *order.side(relation), {0: 0.0}
        members, counts, totals = kept
        count = counts[slots[anchor]]
        while (known := len(totals)) <= count:
            slots[place] = members[known - 1]
            holds = True if test is None else test(slots)
            term = (
                body(slots) if holds is True else 0.0 if holds is False else holds.unless_decided(body(slots))
            )
            totals[known] = totals[known - 1] + term  # by its place, since another thread may be ahead
        return totals[count]

    return running, True

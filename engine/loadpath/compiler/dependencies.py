"""The graph of what uses what, and the cycles in it."""

from collections.abc import Collection, Iterator, Mapping
from itertools import dropwhile
from typing import assert_never

from loadpath.compiler.expressions import (
    Aggregate,
    Call,
    Expr,
    Literal,
    Lookup,
    Members,
    Operation,
    Ref,
    Rescale,
    Root,
    Selection,
    Solver,
    Variable,
    children,
    walk,
)
from loadpath.compiler.model import Index, Quantity

# What each quantity uses, and whether that use is firm: a cycle of firm uses is a mistake.
Graph = Mapping[str, Mapping[str, bool]]


def _uses(node: Expr, indexes: Mapping[str, Index], elsewhere: frozenset[int]) -> Iterator[tuple[str, bool]]:
    """Each quantity beneath `node`, and whether a cycle through it is surely a mistake.

    It need not be where the reference moves to another member (a girder carries the beams that it
    lists), or is tried under a selection. `elsewhere` holds the slots of such other members.
    """
    match node:
        case Literal() | Variable():
            return
        case Ref():
            moves = (
                index.slot in elsewhere if isinstance(index, Variable) else isinstance(index, Ref)
                for index in node.indexes
                if index.type.kind == "member"
            )
            yield node.name, not any(moves)
        case Operation(operator="<" | "<=" | ">" | ">=") if node.operands[0].type.kind == "member":
            yield indexes[node.operands[0].type.domain].ordered_by, True
        case Operation(operator="given") | Selection():
            yield from (
                (name, False) for child in children(node) for name, _ in _uses(child, indexes, elsewhere)
            )
            return
        case Members():
            index = indexes[node.index]
            yield from ((condition, False) for condition in _existence(index, indexes))
            yield from ((name, True) for name in (index.ordered_by, index.supplied_by) if name)
        case Aggregate():
            for variable, source in zip(node.variables, node.sources, strict=True):
                if not isinstance(source, Members) or source.relation in ("above", "below"):
                    elsewhere |= {variable.slot}
        case Operation() | Call() | Rescale() | Root() | Lookup() | Solver():
            pass
        case _:
            assert_never(node)
    for child in children(node):
        if type(child) is not Variable and type(child) is not Literal:  # half of all nodes
            yield from _uses(child, indexes, elsewhere)


def _existence(index: Index, indexes: Mapping[str, Index]) -> Iterator[str]:
    """The conditions on which an entity's parts exist, and their owners too."""
    for part in index.parts:
        yield part.exists
        yield from _existence(indexes[part.indexes[0]], indexes)


def uses_of(quantity: Quantity, indexes: Mapping[str, Index]) -> dict[str, bool]:
    used: dict[str, bool] = {}
    for line in quantity.lines:
        if line.role == "warn":  # it has no part in the value
            continue
        for node in filter(None, (line.condition, line.formula)):
            for other, firm in _uses(node, indexes, frozenset()):
                used[other] = firm or used.get(other, False)
    return used


def read_by_warnings(quantity: Quantity) -> tuple[str, ...]:
    """The other quantities that its warnings look at."""
    conditions = (line.condition for line in quantity.lines if line.role == "warn" and line.condition)
    names = (node.name for condition in conditions for node in walk(condition) if isinstance(node, Ref))
    return tuple(name for name in dict.fromkeys(names) if name != quantity.name)


def cycles(graph: Graph, among: set[str]) -> Iterator[list[str]]:
    """One path round each group of firm uses `among` these names, in which each name uses the next."""
    firm = {
        name: [other for other, is_firm in used.items() if is_firm]
        for name, used in graph.items()
        if name in among
    }
    for group in cyclic_groups(firm):
        path: dict[str, None] = {}
        name = next(name for name in graph if name in group)
        while name not in path:
            path[name] = None
            name = next(other for other in firm[name] if other in group)
        yield [*dropwhile(name.__ne__, path)]


def cyclic_groups(graph: Mapping[str, Collection[str]]) -> Iterator[set[str]]:
    """The groups in which every name leads back to itself, by Tarjan's search.

    networkx does this too, but importing it would be a quarter of a recompile.
    """
    # For each name on the stack, the lowest place that it leads to. One whose group is closed is beyond all.
    lowest: dict[str, int] = {}
    stack, closed = list[str](), len(graph)
    for start in graph:
        if start in lowest:
            continue
        lowest[start] = 0
        stack.append(start)
        path = [(start, 0, iter(graph[start]))]
        while path:
            name, place, uses = path[-1]
            for other in uses:
                if other not in lowest and other in graph:
                    lowest[other] = len(stack)
                    path.append((other, len(stack), iter(graph[other])))
                    stack.append(other)
                    break
                if lowest.get(other, closed) < lowest[name]:
                    lowest[name] = lowest[other]
            else:
                path.pop()
                if lowest[name] < place:
                    lowest[path[-1][0]] = min(lowest[path[-1][0]], lowest[name])
                    continue
                group = stack[place:]
                del stack[place:]
                for each in group:
                    lowest[each] = closed
                if group[1:] or name in graph[name]:
                    yield set(group)

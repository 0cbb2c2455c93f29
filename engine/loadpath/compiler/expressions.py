"""Checked expressions: the one tree that is evaluated, printed and turned into algebra.

`Expr` is a closed union. A walker matches each of its members and ends in `assert_never`, so that the
type checker names every walker that has yet to learn of a new one. The nodes are plain classes, since a
dataclass compiles its methods at every start.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Self, cast

from loadpath.compiler.types import Type
from loadpath.tuples import LightTuple
from loadpath.units.names import Unit

if TYPE_CHECKING:
    from loadpath.compiler.tags import AggregateFunction, AxisMode, Function, Operator


class ExprNode:
    """`children` finds the fields that hold an expression or a flat tuple of them, and no others."""

    type: Type

    def replaced(self, **changes: Any) -> Self:
        return type(self)(**vars(self) | changes)


class Literal(ExprNode):
    """A number in base units, a choice, a text or a truth value, and how it was written."""

    def __init__(self, type: Type, value: Any, text: str) -> None:
        self.type, self.value, self.text = type, value, text


class Variable(ExprNode):
    """An index, a parameter or a loop's variable. `slot` is its position while its rule runs."""

    def __init__(self, type: Type, name: str, slot: int) -> None:
        self.type, self.name, self.slot = type, name, slot


class Ref(ExprNode):
    """Another quantity. `shown` holds the positions of the indexes that the author wrote out."""

    def __init__(
        self,
        type: Type,
        name: str,
        written: str,
        indexes: tuple[Expr, ...] = (),
        arguments: tuple[Expr, ...] = (),
        shown: tuple[int, ...] = (),
    ) -> None:
        self.type, self.name, self.written = type, name, written
        self.indexes, self.arguments, self.shown = indexes, arguments, shown


class Operation(ExprNode):
    def __init__(self, type: Type, operator: Operator, operands: tuple[Expr, ...]) -> None:
        self.type, self.operator, self.operands = type, operator, operands


class Call(ExprNode):
    def __init__(self, type: Type, function: Function, arguments: tuple[Expr, ...]) -> None:
        self.type, self.function, self.arguments = type, function, arguments


class Rescale(ExprNode):
    """In an empirical formula: a quantity as a bare number of `unit` (`strips`), or the reverse."""

    def __init__(self, type: Type, operand: Expr, unit: Unit, strips: bool) -> None:
        self.type, self.operand, self.unit, self.strips = type, operand, unit, strips


class Members(ExprNode):
    """The members of an index; with a `relation` such as `above`, those on that side of `anchor`."""

    def __init__(self, type: Type, index: str, relation: str = "", anchor: Expr | None = None) -> None:
        self.type, self.index, self.relation, self.anchor = type, index, relation, anchor


class Aggregate(ExprNode):
    """`function(body for variable in source ... if condition)`."""

    def __init__(
        self,
        type: Type,
        function: AggregateFunction,
        body: Expr,
        variables: tuple[Variable, ...],
        sources: tuple[Expr, ...],
        condition: Expr | None,
    ) -> None:
        self.type, self.function, self.body = type, function, body
        self.variables, self.sources, self.condition = variables, sources, condition


class Root(ExprNode):
    """The value of `variable`, between `low` and `high`, at which `left` equals `right`."""

    def __init__(
        self, type: Type, variable: Variable, low: Expr, high: Expr, left: Expr, right: Expr
    ) -> None:
        self.type, self.variable, self.low = type, variable, low
        self.high, self.left, self.right = high, left, right


class Axis(LightTuple):
    """One side of a table. `texts` are the labels as written."""

    mode: AxisMode
    labels: tuple[Any, ...]
    texts: tuple[str, ...]
    held_below: bool = False
    held_above: bool = False


class Blank(LightTuple):
    """A table cell with no value, and why."""

    reason: str


class Lookup(ExprNode):
    """A table, read at `keys`. `cells[row][column]`; a table with one axis has one column."""

    def __init__(
        self, type: Type, keys: tuple[Expr, ...], axes: tuple[Axis, ...], cells: tuple[tuple[Any, ...], ...]
    ) -> None:
        self.type, self.keys, self.axes, self.cells = type, keys, axes, cells


class Selection(ExprNode):
    """The first of the `candidates` for `target`, in `order`, under which all the `tests` hold.

    `floor` is a quicker measure that the first of `order` is never below.
    """

    def __init__(
        self,
        type: Type,
        target: Ref,
        candidates: Members,
        among: Expr | None,
        order: tuple[Expr, ...],
        tests: tuple[Expr, ...],
        floor: Expr | None = None,
    ) -> None:
        self.type, self.target, self.candidates = type, target, candidates
        self.among, self.order, self.tests, self.floor = among, order, tests, floor


class Solver(ExprNode):
    def __init__(self, type: Type, name: str, keywords: tuple[str, ...], arguments: tuple[Expr, ...]) -> None:
        self.type, self.name, self.keywords, self.arguments = type, name, keywords, arguments


Expr = (
    Literal
    | Variable
    | Ref
    | Operation
    | Call
    | Rescale
    | Members
    | Aggregate
    | Root
    | Lookup
    | Selection
    | Solver
)


def children(node: Expr) -> Iterator[Expr]:
    for held in vars(node).values():
        if isinstance(held, ExprNode):
            yield cast(Expr, held)
        elif type(held) is tuple and held and isinstance(held[0], ExprNode):
            yield from held


def walk(node: Expr) -> Iterator[Expr]:
    """`node`, and everything beneath it."""
    waiting = [node]
    while waiting:
        yield (node := waiting.pop())
        if type(node) is not Variable and type(node) is not Literal:
            waiting += reversed([*children(node)])


def structure(node: Any) -> Any:
    """A hashable value that is equal for two expressions that differ only in spelling."""
    if isinstance(node, ExprNode):
        kept = (held for name, held in vars(node).items() if name not in ("type", "text", "written", "shown"))
        return (type(node).__name__, *map(structure, kept))
    return tuple(map(structure, node)) if type(node) is tuple else node


def constant(node: Expr) -> float | None:
    """The value of an expression that holds only numbers."""
    if isinstance(node, Literal):
        return node.value if node.type.kind == "number" else None
    if not isinstance(node, Operation):
        return None
    match node.operator, [constant(operand) for operand in node.operands]:
        case "minus", [float(a)]:
            return -a
        case "+", [float(a), float(b)]:
            return a + b
        case "-", [float(a), float(b)]:
            return a - b
        case "*", [float(a), float(b)]:
            return a * b
        case "/", [float(a), float(b)] if b:
            return a / b
    return None

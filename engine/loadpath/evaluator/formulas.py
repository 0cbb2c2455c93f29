"""Expressions compiled to closures. A traced run uses the same closures, each wrapped to log itself."""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any, assert_never

from loadpath.compiler import expressions as tree
from loadpath.compiler.model import FIRST_SLOT, NO_CITATION, Citation, Quantity
from loadpath.evaluator import aggregates, references
from loadpath.evaluator.arithmetic import FUNCTIONS, Undefined, agreed, power
from loadpath.evaluator.closures import Closures, Run
from loadpath.evaluator.comparisons import compile_comparison
from loadpath.evaluator.lookup import look_up, reader
from loadpath.evaluator.outcomes import NOT_APPLICABLE, OUT_OF_SCOPE, Unknown
from loadpath.evaluator.record import NO_PARTS, Evaluated, Slots
from loadpath.evaluator.work import metered

_CHOOSE = {"min": min, "max": max}


def compiled(
    node: tree.Expr, quantity: Quantity, citation: Citation = NO_CITATION, traced: bool = False
) -> Run:
    """One formula or condition of a quantity, ready to run."""
    if not traced and type(node) is tree.Operation and node.operator in ("and", "or"):
        # Apart, so that a loop which is seldom reached is seldom metered.
        return _logic([compiled(part, quantity, citation) for part in node.operands], node.operator == "or")
    formulas = Formulas(quantity, traced, citation)
    return formulas.bounded(formulas.compile(node))


class Formulas(Closures):
    __slots__ = ()

    def bounded(self, run: Run) -> Run:
        """What it has compiled, with a limit on its work if it needs one."""
        return metered(run, self.quantity) if self.repeats else run

    def compile(self, node: tree.Expr) -> Run:
        if not self.traced:
            return self._reference(node) if type(node) is tree.Ref else self._closure(node)
        if type(node) is tree.Ref and (places := self._places(node)) is not None:
            return references.logged_read(node, places, self.loops)
        if type(node) is tree.Literal or type(node) is tree.Variable:
            return _logged_leaf(node, self._closure(node), self.loops)
        run = self._closure(node)
        return run if type(node) is tree.Aggregate else self.logged(node, run)  # it logs itself

    def _closure(self, node: tree.Expr) -> Run:
        match node:
            case tree.Operation():
                return self._operation(node)
            case tree.Ref():
                return self._reference(node)
            case tree.Literal():
                return _always(node.value)
            case tree.Variable():
                self.read.append(node.slot)
                return operator.itemgetter(node.slot)
            case tree.Call() if node.type.kind == "choice" and node.function in _CHOOSE:
                return self.when_known(node.arguments, partial(_by_rank, node))
            case tree.Call():
                return self._apply(FUNCTIONS[node.function], node.arguments)
            case tree.Rescale():
                return _scaled(self.compile(node.operand), node.unit.size ** (-1 if node.strips else 1))
            case tree.Lookup():
                if (read := reader(node)) is not None:
                    return self._apply(read, node.keys)
                return self.when_known(node.keys, partial(_looked_up, node))
            case tree.Members():
                return self.when_known((node.anchor,) if node.anchor else (), partial(_members, node))
            case tree.Aggregate():
                return aggregates.compile_aggregate(node, self)
            case tree.Root():
                from loadpath.evaluator.searches import compile_root

                return compile_root(node, self)
            case tree.Selection():
                from loadpath.evaluator.searches import compile_selection

                return compile_selection(node, self)
            case tree.Solver():
                from loadpath.evaluator.searches import compile_solver

                return compile_solver(node, self)
            case _:
                assert_never(node)

    def _apply(self, function: Callable[..., Any], nodes: tuple[tree.Expr, ...]) -> Run:
        runs = [*map(self.compile, nodes)]
        first, last, count = runs[0], runs[-1], len(runs)

        def run(slots: Slots) -> Any:
            try:
                if count == 2:
                    return function(first(slots), last(slots))
                return function(first(slots)) if count == 1 else function(*[each(slots) for each in runs])
            except Undefined as reason:
                return self.refuse(slots, reason)

        return run

    def _reference(self, node: tree.Ref) -> Run:
        if (places := self._places(node)) is not None:
            return references.own_indexes(node.name, *places)
        indexes = [*map(self.compile, node.indexes)]
        if not node.arguments:
            return references.any_indexes(node.name, indexes)
        self.repeats = True
        return references.function_call(node.name, indexes, [*map(self.compile, node.arguments)])

    def _places(self, node: tree.Ref) -> list[int] | None:
        """The slots that hold its key, if it is indexed only by variables that are always known."""
        if node.arguments:
            return None
        places, quantity = [], self.quantity
        first_parameter = FIRST_SLOT + len(quantity.indexes)
        for index in node.indexes:
            if type(index) is not tree.Variable:
                return None
            if quantity.parameters and 0 <= index.slot - first_parameter < len(quantity.parameters):
                return None
            places.append(index.slot)
        self.read += places
        return places

    def _operation(self, node: tree.Operation) -> Run:
        sign, operands = node.operator, node.operands
        if not self.traced and sign in ("/", "minus") and (folded := tree.constant(node)) is not None:
            return _always(folded)
        first, last = operands[0], operands[-1]
        match sign:
            case "+" | "-" | "*":
                if sign == "*" and not self.traced and type(first) is tree.Literal:
                    return _scaled(self.compile(last), first.value)
                if sign == "*" and not self.traced and type(last) is tree.Literal:
                    return _scaled(self.compile(first), last.value)
                return _ARITHMETIC[sign](self.compile(first), self.compile(last))
            case "/":
                return self._quotient(self.compile(first), self.compile(last))
            case "<" | "<=" | ">" | ">=" | "==" | "!=":
                return compile_comparison(sign, first, last, self)
            case "and" | "or":
                return _logic([*map(self.compile, operands)], decisive=sign == "or")
            case "^":
                return self._apply(power, operands)
            case "minus":
                return self._apply(operator.neg, operands)
            case "not":
                return negated(self.compile(first))
            case "in":
                if not self.traced and (choices := _listed(last)) is not None:
                    return _among(self.compile(first), choices)
                return self.when_known(operands, lambda slots, values: values[0] in values[1])
            case "tuple":
                return self.when_known(operands, lambda slots, values: tuple(values))
            case "other":
                return self.when_known(operands, partial(_other, node.type.choices))
            case "given":
                assert isinstance(first, tree.Ref)
                if not self.traced and (places := self._places(first)) is not None:
                    return _given_here(first.name, places)
                return self.when_known(first.indexes, partial(_is_given, first.name))
            case "applies":
                assert isinstance(first, tree.Ref)
                return _applies(self.compile(first), first.name)
            case _:
                assert_never(sign)

    def _quotient(self, left: Run, right: Run) -> Run:
        def divide(slots: Slots) -> Any:
            dividend, divisor = left(slots), right(slots)
            try:
                return dividend / divisor
            except (ZeroDivisionError, FloatingPointError):  # the second, from an array of cases
                is_zero = divisor == 0
                if is_zero if type(is_zero) is bool else agreed(is_zero):
                    return self.refuse(slots, "division by zero")
                raise

        return divide


_ARITHMETIC: dict[str, Callable[[Run, Run], Run]] = {
    "+": lambda left, right: lambda slots: left(slots) + right(slots),
    "-": lambda left, right: lambda slots: left(slots) - right(slots),
    "*": lambda left, right: lambda slots: left(slots) * right(slots),
}


def _always(value: Any) -> Run:
    return lambda slots: value


def _scaled(operand: Run, factor: float) -> Run:
    return lambda slots: operand(slots) * factor


def negated(test: Run) -> Run:
    return lambda slots: holds if type(holds := test(slots)) is Unknown else not holds


def _by_rank(node: tree.Call, slots: Slots, choices: list[str]) -> str:
    return _CHOOSE[node.function](choices, key=node.type.choices.index)


def _looked_up(table: tree.Lookup, slots: Slots, keys: list[Any]) -> Any:
    return look_up(table, keys)


def _members(node: tree.Members, slots: Slots, anchor: list[str]) -> Any:
    return slots[0].members(node.index, node.relation, *anchor)


def _other(choices: tuple[str, ...], slots: Slots, values: list[str]) -> str:
    return choices[-1 - choices.index(values[0])]


def _is_given(name: str, slots: Slots, key: list[str]) -> Any:
    return slots[0].is_given(name, tuple(key))


def _given_here(name: str, places: list[int]) -> Run:
    return lambda slots: slots[0].is_given(name, tuple(map(slots.__getitem__, places)))


def _listed(node: tree.Expr) -> tuple[Any, ...] | None:
    """The items of a list that is written out in constants."""
    if type(node) is not tree.Operation or node.operator != "tuple":
        return None
    items = tuple([item.value for item in node.operands if type(item) is tree.Literal])
    return items if len(items) == len(node.operands) else None


def _among(item: Run, choices: tuple[Any, ...]) -> Run:
    return lambda slots: value if type(value := item(slots)) is Unknown else value in choices


def _logged_leaf(node: tree.Expr, run: Run, loops: bool) -> Run:
    def run_and_log(slots: Slots) -> Any:
        value = run(slots)
        slots[1].parts.append(Evaluated(node, value, NO_PARTS, slots.copy() if loops else slots))
        return value

    return run_and_log


def _logic(tests: list[Run], decisive: bool) -> Run:
    first, *others = tests

    def run(slots: Slots) -> Any:
        if (holds := first(slots)) is decisive:  # as it most often is
            return decisive
        unknown = holds if type(holds) is Unknown else None
        for test in others:
            if (holds := test(slots)) is decisive:
                return decisive
            if type(holds) is Unknown:
                unknown = holds if unknown is None else unknown.unless_decided(holds)
        return not decisive if unknown is None else unknown

    return run


def _applies(reference: Run, name: str) -> Run:
    """False only where the quantity itself declines. Trouble further up is passed on."""

    def run(slots: Slots) -> Any:
        value = reference(slots)
        if type(value) is not Unknown:
            return True
        declined = (
            value.status in (OUT_OF_SCOPE, NOT_APPLICABLE) and value.origin and value.origin.name == name
        )
        return False if declined else value

    return run

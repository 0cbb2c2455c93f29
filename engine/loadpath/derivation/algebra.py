"""Rules as sympy expressions, and the graph that holds them. Importing this takes most of a second.

Numbers are in base units (ft, kip, s), so an expression needs no conversions. Expressions are built
from explicit symbols: `sympify` would run text as code, and misread names such as E and I.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, assert_never

import sympy

from loadpath.compiler import expressions as tree
from loadpath.compiler.model import Quantity, Rules
from loadpath.compiler.notation import written

if TYPE_CHECKING:
    import networkx

OPERATORS: dict[str, Callable[..., Any]] = {
    "+": lambda a, b: a + b,
    "-": lambda a, b: a - b,
    "*": lambda a, b: a * b,
    "/": lambda a, b: a / b,
    "^": lambda a, b: a**b,
    "minus": lambda a: -a,
}
FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{
        name: getattr(sympy, name)
        for name in ("sqrt", "exp", "sin", "cos", "tan", "asin", "acos", "atan", "floor", "sign")
    },
    "ln": sympy.log,
    "log10": lambda value: sympy.log(value, 10),
    "abs": sympy.Abs,
    "ceil": sympy.ceiling,
    # Evaluating these compares every pair of arguments, which is slow and settles nothing for symbols.
    "min": lambda *values: sympy.Min(*values, evaluate=False),
    "max": lambda *values: sympy.Max(*values, evaluate=False),
}
_RELATIONS = {"<": sympy.Lt, "<=": sympy.Le, ">": sympy.Gt, ">=": sympy.Ge, "==": sympy.Eq, "!=": sympy.Ne}
_LOGIC = {"and": sympy.And, "or": sympy.Or, "not": sympy.Not}


def exact(number: float) -> Any:
    """The fraction that a float stands for, so that 2/3 * 0.3 is 1/5."""
    fraction = sympy.Rational(f"{number:.15g}")
    simple = fraction.limit_denominator(10**6)
    return simple if abs(simple - fraction) <= abs(fraction) * 1e-13 else fraction


def expression(node: tree.Expr) -> Any:
    """What algebra has no notion of, such as a table or a sum over members, is an opaque function."""
    match node:
        case tree.Literal(text="pi"):
            return sympy.pi
        case tree.Literal():
            return exact(node.value) if node.type.kind == "number" else sympy.Symbol(f"'{node.value}'")
        case tree.Variable():
            return sympy.Symbol(node.name)
        case tree.Ref():
            indexes = ", ".join(written(index) for index in node.indexes if not _is_implied(index))
            name = f"{node.name}[{indexes}]" if indexes else node.name
            return (
                sympy.Function(name)(*map(expression, node.arguments))
                if node.arguments
                else sympy.Symbol(name)
            )
        case tree.Rescale():
            return expression(node.operand) * exact(node.unit.size) ** (-1 if node.strips else 1)
        case tree.Operation() if node.operator in OPERATORS:
            return OPERATORS[node.operator](*map(expression, node.operands))
        case tree.Call() if node.function in FUNCTIONS:
            return FUNCTIONS[node.function](*map(expression, node.arguments))
        case tree.Members():
            return sympy.Symbol(f"{node.index} {node.relation}".strip())
        case tree.Operation():
            return _opaque(node.operator, node)
        case tree.Call() | tree.Aggregate():
            return _opaque(node.function, node)
        case tree.Root() | tree.Lookup() | tree.Selection() | tree.Solver():
            return _opaque(type(node).__name__.lower(), node)
        case _:
            assert_never(node)


def _opaque(name: str, node: tree.Expr) -> Any:
    return sympy.Function(f"{name}_of" if name.isidentifier() else name)(
        *map(expression, tree.children(node))
    )


def _is_implied(index: tree.Expr) -> bool:
    return isinstance(index, tree.Variable) and index.name == index.type.domain


def condition(node: tree.Expr) -> Any:
    if isinstance(node, tree.Operation) and node.operator in _LOGIC:
        return _LOGIC[node.operator](*map(condition, node.operands))
    if isinstance(node, tree.Operation) and node.operator in _RELATIONS:
        return _RELATIONS[node.operator](*map(expression, node.operands), evaluate=False)
    return sympy.Eq(expression(node), sympy.Symbol("'True'"), evaluate=False)


def definition(quantity: Quantity) -> Any:
    """A quantity's cases and bounds as one expression; for an input, its own symbol."""
    if quantity.kind == "input":
        return sympy.Symbol(quantity.name)
    lines = [(line, condition(line.condition) if line.condition else sympy.true) for line in quantity.lines]
    if quantity.kind == "check":
        required = ((holds, condition(line.formula)) for line, holds in lines if line.formula)
        return sympy.And(*(sympy.Implies(holds, formula) for holds, formula in required))
    cases = [
        (expression(n.formula), holds)
        for n, holds in lines
        if n.role == "case" and n.formula and not n.hidden
    ]
    value = _by_cases(cases) if cases else sympy.Symbol(quantity.name)
    for line, holds in lines:
        if line.role in ("at most", "at least") and line.formula:
            limit = _by_cases(
                [
                    (expression(line.formula), holds),
                    (sympy.oo if line.role == "at most" else -sympy.oo, sympy.true),
                ]
            )
            value = FUNCTIONS["min" if line.role == "at most" else "max"](value, limit)
    return value


def _by_cases(cases: list[tuple[Any, Any]]) -> Any:
    return cases[0][0] if cases[0][1] is sympy.true else sympy.Piecewise(*cases, evaluate=False)


def graph(rules: Rules) -> "networkx.DiGraph[str]":
    """An edge runs from a quantity to each that uses it. Edges that would close a cycle are left out:
    they stand for a rule that reads itself on another member, or under a selection."""
    import networkx

    from loadpath.compiler.dependencies import uses_of

    quantities = {name: quantity for name, quantity in rules.quantities.items() if " " not in name}
    result: networkx.DiGraph[str] = networkx.DiGraph()
    result.add_nodes_from(quantities)
    for user, quantity in quantities.items():
        uses = uses_of(quantity, rules.indexes)
        result.add_edges_from((used, user, {"firm": firm}) for used, firm in uses.items())
    loose = [
        (used, user)
        for used, user, edge in result.edges(data=True)
        if not edge["firm"] and quantities[user].recursive
    ]
    result.remove_edges_from(loose)
    for used, user in loose:
        if not networkx.has_path(result, user, used):
            result.add_edge(used, user, firm=False)
    for name, quantity in quantities.items():
        unit = quantity.type.shown_unit.text
        result.nodes[name].update(
            expression=definition(quantity), kind=quantity.kind, label=quantity.label, unit=unit
        )
    return result

"""An expression as plain text, with exactly the brackets that its meaning needs."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple, assert_never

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
)

# How tightly a piece of text holds together. A MEASURE is a number with its unit.
OR, AND, NOT, TEST, SUM, PRODUCT, MEASURE, POWER, ATOM = range(9)
_BINDING = {"or": OR, "and": AND, "+": SUM, "-": SUM, "*": PRODUCT, "/": PRODUCT}
# A fraction, or feet and inches, as a user may type them.
_COMPOUND = r"\d/\d|[¼-¾⅓-⅞]|\d ?(?:['’′]|ft|feet|foot)[-., ]*\d"
_NEGATED = {"given": "{} is not given", "applies": "not {} applies", "in": "{} not in {}"}


class Piece(NamedTuple):
    """Text that keeps its structure, so that a sheet typesets exactly what the terminal prints.

    `form` is the operator or function that joins the `parts`; or number, phrase, valued (a formula
    and its value) or terms (an aggregate's, and `total` is what they came to). With no form, a piece
    spells out its `node`, or is plain words. Once it is worked, `number` holds a number or a total unrounded.
    """

    text: str
    binding: int = ATOM
    form: str = ""
    parts: tuple["Piece", ...] = ()
    node: Expr | None = None
    total: str = ""
    number: object = None

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


def phrase(*parts: Piece | str) -> Piece:
    """Words, with formulas among them."""
    pieces = tuple(Piece(part) if isinstance(part, str) else part for part in parts)
    return Piece("".join(piece.text for piece in pieces), OR, "phrase", pieces)


def joined(separator: str, pieces: Iterable[Piece]) -> Piece:
    return phrase(*[part for piece in pieces for part in (separator, piece)][1:])


def number_piece(text: str, number: object = None, node: Literal | None = None) -> Piece:
    return Piece(text, _number_binding(text), "number", (), node, "", number)


@lru_cache(maxsize=4096)
def _number_binding(text: str) -> int:
    """`-2` and `12 ft 6 in` bind like sums, and `2 ft` more loosely than a power."""
    if text.startswith("-") or re.search(_COMPOUND, text):
        return SUM
    return ATOM if text.replace(".", "").replace("e-", "").replace("e", "").isdigit() else MEASURE


def operation_piece(node: Operation, pieces: Sequence[Piece]) -> Piece:
    text, binding = _operation(node, pieces)[:2]
    return Piece(text, binding, node.operator, tuple(pieces), node)


def _operation(node: Operation, pieces: Sequence[Piece]) -> Piece:
    operator, first = node.operator, pieces[0]
    match operator:
        case "and" | "or":
            return Piece(f" {operator} ".join(piece.within(AND + 1) for piece in pieces), _BINDING[operator])
        case "^":
            return Piece(f"{first.within(ATOM)}^{pieces[1].within(ATOM)}", POWER)
        case "+" | "-" | "*" | "/":
            binding = _BINDING[operator]
            # A divisor with a unit is bracketed, or the unit would seem to belong to the quotient.
            right = POWER if operator == "/" else binding + 1
            return Piece(f"{first.within(binding)} {operator} {pieces[1].within(right)}", binding)
        case "minus":
            return Piece(f"-{first.text}" if first.binding == MEASURE else f"-{first.within(ATOM)}", SUM)
        case "not":
            return Piece(f"not {first.within(TEST + 1)}", NOT)
        case "other":
            return Piece(f"other {first.text}", MEASURE)
        case "given":
            return Piece(f"{first.text} is given", TEST)
        case "applies":
            return Piece(f"{first.text} applies", TEST)
        case "tuple":
            return Piece(f"({', '.join(piece.text for piece in pieces)})")
        case "<" | "<=" | ">" | ">=" | "==" | "!=" | "in":
            words = {} if node.operands[0].type.kind == "number" else {"==": "is", "!=": "is not"}
            return Piece(f"{first.within(SUM)} {words.get(operator, operator)} {pieces[1].within(SUM)}", TEST)
        case _:
            assert_never(operator)


def call_piece(function: str, pieces: Sequence[Piece]) -> Piece:
    if function == "passes":
        return pieces[0]
    return Piece(f"{function}({', '.join(piece.text for piece in pieces)})", ATOM, function, tuple(pieces))


def written(node: Expr) -> str:
    """The formula as a rule file would write it."""
    return piece(node).text


@lru_cache(maxsize=8192)  # a sheet writes one formula for many members
def piece(node: Expr) -> Piece:
    match node:
        case Literal():
            return (
                number_piece(node.text, node=node)
                if node.type.kind == "number" and node.text != "pi"
                else Piece(node.text, node=node)
            )
        case Operation(operator="not", operands=[Operation() as test]) if test.operator in _NEGATED:
            parts = tuple(map(piece, test.operands))
            text = _NEGATED[test.operator].format(*(part.text for part in parts))
            return Piece(text, NOT, f"not {test.operator}", parts)
        case Operation():
            return operation_piece(node, [piece(operand) for operand in node.operands])
        case Call(function="read"):
            return Piece(_result(node), MEASURE, node=node)
        case Call():
            return call_piece(node.function, [piece(argument) for argument in node.arguments])
        case Rescale():
            return piece(node.operand)
        case Variable() | Ref() | Members() | Aggregate() | Root() | Lookup() | Selection() | Solver():
            return Piece(_spelled(node), OR if isinstance(node, Selection) else ATOM, node=node)
        case _:
            assert_never(node)


def result_name(node: Call) -> str:
    """Of a result that is read from an analysis."""
    name = node.arguments[1]
    return str(name.value) if isinstance(name, Literal) else written(name)


def _result(node: Call) -> str:
    places = (p for p in node.arguments[2:] if not (isinstance(p, Variable) and p.name == p.type.domain))
    shown = ", ".join(map(written, places))
    return f"{result_name(node)}{shown and f'[{shown}]'} from the analysis"


def _spelled(node: Variable | Ref | Members | Aggregate | Root | Lookup | Selection | Solver) -> str:
    match node:
        case Variable():
            return node.name
        case Ref():
            indexes = ", ".join(written(node.indexes[position]) for position in node.shown)
            arguments = ", ".join(map(written, node.arguments))
            return node.written + (indexes and f"[{indexes}]") + (arguments and f"({arguments})")
        case Members():
            return f"{node.index} {node.relation}".rstrip()
        case Aggregate():
            return f"{node.function}({written(node.body)} {scope_of(node)})"
        case Root():
            ends = f"{node.variable.name} from {written(node.low)} to {written(node.high)}"
            return f"root({ends} where {written(node.left)} = {written(node.right)})"
        case Lookup():
            return f"table({', '.join(map(written, node.keys))})"
        case Selection():
            among = f" among {written(node.among)}" if node.among else ""
            order, tests = (
                ", ".join(map(written, node.order)),
                " and ".join(piece(t).within(AND) for t in node.tests),
            )
            return f"choose {node.target.written}{among} by least {order} such that {tests}"
        case Solver():
            named = (
                f"{key} = {written(value)}" for key, value in zip(node.keywords, node.arguments, strict=True)
            )
            return f"solver {node.name}({', '.join(named)})"
        case _:
            assert_never(node)


def scope_of(node: Aggregate) -> str:
    """What an aggregate runs over, such as `for level above if not partial`."""
    words = [
        f"for {_loop(variable, source)}"
        for variable, source in zip(node.variables, node.sources, strict=True)
    ]
    return " ".join(words + ([f"if {written(node.condition)}"] if node.condition else []))


def _loop(variable: Variable, source: Expr) -> str:
    if isinstance(source, Members):
        named = "" if variable.name == source.index else f"{variable.name} in "
        return f"{named}{written(source)}"
    if isinstance(source, Call) and source.function == "steps":
        start, stop, step = map(written, source.arguments)
        return f"{variable.name} from {start} to {stop}" + ("" if step == "1" else f" step {step}")
    return f"{variable.name} in {written(source)}"

"""A step's working as text: its formulas with the numbers put in, and why each line did or did not govern."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, Generic, NamedTuple, TypeVar, assert_never

from loadpath.compiler import expressions as tree
from loadpath.compiler import notation
from loadpath.compiler.model import Citation
from loadpath.compiler.notation import PRODUCT, SUM, Piece, joined, phrase, piece, written
from loadpath.compiler.types import Type
from loadpath.derivation.display import Display
from loadpath.derivation.numbers import Number
from loadpath.evaluator.lookup import reaches
from loadpath.evaluator.outcomes import Unknown, Verdict
from loadpath.evaluator.overruled import overruled
from loadpath.evaluator.record import Evaluated
from loadpath.evaluator.trace import EvaluatedLine, Step, winning_term

Text = TypeVar("Text", str, Piece)

_LONGEST_INPUT = 60  # characters


def substituted(worked: Evaluated, display: Display) -> str:
    """The formula with its numbers, bracketed so that a calculator gives the result."""
    return _piece(worked, display).text


def shown(worked: Evaluated, display: Display) -> str:
    """Just the value; as it was typed, if it is a stated one."""
    return str(_item(worked, display))


def _solver_input(worked: Evaluated, display: Display) -> str:
    """Nothing where it is absent. A long list is cut short, since its values have steps of their own."""
    count, text = _count(worked.value), shown(worked, display)
    if len(text) > _LONGEST_INPUT:
        text = f"{text[:_LONGEST_INPUT].rpartition(', ')[0]}, … ({count} values)"
    return text if count else ""


def _count(value: object) -> int:
    return sum(map(_count, value)) if isinstance(value, tuple) else 1


def _item(worked: Evaluated, display: Display) -> Number | str:
    address = worked.address
    entry = worked.slots[0].entry(address.name, address.key) if address else None
    return display.item(worked.value, worked.node.type, entry, address)


def result_item(formula: Evaluated, step: Step, display: Display) -> Number | str:
    """What one line of a step comes to."""
    entry = step.entry if formula.address is None else formula.slots[0].entry(*formula.address[:2])
    governs = step.governing is not None and step.governing.formula is formula
    return display.item(
        formula.value, step.quantity.type, entry, step.address if governs else formula.address
    )


def _piece(worked: Evaluated, display: Display) -> Piece:
    node, parts = worked.node, worked.parts
    match node:
        case tree.Literal():
            is_converted = display.unit(node.type) != node.type.shown_unit
            return _value(worked, display) if is_converted else piece(node)
        case tree.Rescale(strips=False):
            return _piece(parts[0], display)
        case tree.Rescale() if type(worked.value) is float:
            return _stripped(parts[0], node, display)
        case tree.Operation(operator="and" | "or") if len(parts) < len(node.operands):
            return _piece(parts[-1], display)
        case tree.Operation() if node.operator not in ("given", "applies", "other"):
            return notation.operation_piece(node, [_piece(part, display) for part in parts])
        case tree.Call() if node.function not in ("ratio", "read", "item", "dot", "join", "sum_text"):
            return notation.call_piece(node.function, [_piece(part, display) for part in parts])
        case tree.Aggregate(function="sum" | "mean" | "min" | "max") if worked.terms:
            terms = tuple(_piece(term, display) for _, term in worked.terms)
            text, binding = _aggregate(node.function, list(terms), display)[:2]
            total = display.total(worked.value, node)
            return Piece(text, binding, "terms", terms, node, str(total), total)
        case (
            tree.Variable()
            | tree.Ref()
            | tree.Operation()
            | tree.Call()
            | tree.Rescale()
            | tree.Members()
            | tree.Aggregate()
            | tree.Root()
            | tree.Lookup()
            | tree.Selection()
            | tree.Solver()
        ):
            pass  # shown by its value
        case _:
            assert_never(node)
    if isinstance(worked.value, Unknown):
        return Piece("?")
    return Piece(f"({shown(worked, display)})") if node.type.kind == "list" else _value(worked, display)


def _stripped(operand: Evaluated, node: tree.Rescale, display: Display) -> Piece:
    """The bare number that an empirical formula takes: as typed, if it was typed in that unit."""
    own = _item(operand, display._replace(units="us"))
    typed = own.typed.removesuffix(f" {node.unit.text}") if isinstance(own, Number) else ""
    is_bare = notation.number_piece(typed).binding == notation.ATOM
    number = Number(operand.value, node.unit, display.digits, typed * is_bare, operand.address, style="bare")
    return notation.number_piece(str(number), number)


def _value(worked: Evaluated, display: Display) -> Piece:
    return _stated(worked.value, worked.node.type, _item(worked, display))


def _stated(value: Any, kind: Type, item: Number | str) -> Piece:
    if isinstance(item, Number):
        return notation.number_piece(str(item), item)
    return Piece(item, node=tree.Literal(kind, value, item))


def _aggregate(function: str, terms: list[Piece], display: Display) -> Piece:
    count = len(terms)
    if 0 < display.most_terms < count:
        terms = [*terms[:2], Piece(f"… {count - 3} more …"), terms[-1]]
    if count == 1:
        return terms[0]
    if function in ("min", "max"):
        return notation.call_piece(function, terms)
    total = " + ".join(term.within(PRODUCT) for term in terms)
    return Piece(total, SUM) if function == "sum" else Piece(f"({total}) / {count}", PRODUCT)


class CellRead(NamedTuple):
    """A table cell that was read. `labels` are its row's and, if there are columns, its column's."""

    labels: tuple[str, ...]
    value: Any


def cells_used(worked: Evaluated) -> list[CellRead]:
    table, keys = worked.node, [part.value for part in worked.parts]
    if not isinstance(table, tree.Lookup) or isinstance(worked.value, Unknown):
        return []
    rows, columns = reaches(table, keys)
    places = ((row, column) for row, _ in rows for column, _ in columns)
    return [
        CellRead(
            tuple(axis.texts[at] for axis, at in zip(table.axes, place, strict=False)),
            table.cells[place[0]][place[1]],
        )
        for place in places
    ]


class Trial(NamedTuple):
    """A candidate in a selection, and its tests."""

    candidate: str
    tests: list[Evaluated]


def trials(worked: Evaluated) -> list[Trial]:
    """Of a selection: the last candidate that it turned down, if any, then the winner."""
    node = worked.node
    assert isinstance(node, tree.Selection)
    key = tuple(part.value for part in worked.parts[1 : 1 + len(node.target.indexes)])
    found: dict[str, list[Evaluated]] = {}
    for test in (part for part in worked.parts if part.node in node.tests):
        found.setdefault(test.slots[0][node.target.name][key], []).append(test)
    return [Trial(*pair) for pair in found.items()]


def reason(condition: Evaluated, display: Display) -> str:
    """The facts that settled a condition, such as `T (1.04 s) <= TL (8 s)`. It states only what is so."""
    return reason_piece(condition, display).text


def reason_piece(condition: Evaluated, display: Display) -> Piece:
    facts = tuple(_facts(condition, display))
    return Piece(" and ".join(fact.text for fact in facts), notation.AND, "and", facts)


def _facts(condition: Evaluated, display: Display) -> list[Piece]:
    node, parts = condition.node, condition.parts
    holds = condition.value.passed if isinstance(condition.value, Verdict) else condition.value
    if isinstance(holds, Unknown):
        return [phrase(piece(node), " is undecided")]
    match node:
        case tree.Operation(operator="and" | "or"):
            settled = [part for part in parts if part.value is holds] or parts
            return [fact for part in settled for fact in _facts(part, display)]
        case tree.Operation(operator="not"):
            return _facts(parts[0], display)
        case tree.Operation(operator="given"):
            return [phrase(piece(node.operands[0]), " is given" if holds else " is not given")]
        case tree.Operation(operator="applies"):
            return [phrase(piece(node.operands[0]), " applies" if holds else " does not apply")]
        case tree.Operation(operator="==" | "!=" | "in") if node.operands[0].type.kind != "number":
            varying = (part for part in parts if not _is_fixed(part.node))
            return [phrase(piece(part.node), " is ", _value(part, display)) for part in varying]
        case tree.Operation():
            left, right = (_named(part, display) for part in parts)
            sign = node.operator if holds else OPPOSITE[node.operator]
            return [Piece(f"{left.text} {sign} {right.text}", notation.TEST, sign, (left, right))]
        case tree.Call(function="passes"):
            return [phrase(piece(node), f": {shown(parts[0], display)}")]
        case (
            tree.Literal()
            | tree.Variable()
            | tree.Ref()
            | tree.Call()
            | tree.Rescale()
            | tree.Members()
            | tree.Aggregate()
            | tree.Root()
            | tree.Lookup()
            | tree.Selection()
            | tree.Solver()
        ):
            name, value = piece(node), Piece(str(holds).lower(), node=tree.Literal(node.type, holds, ""))
            return [Piece(f"{name.text} is {value.text}", notation.TEST, "valued", (name, value))]
        case _:
            assert_never(node)


OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}


@lru_cache(maxsize=4096)
def _is_fixed(node: tree.Expr) -> bool:
    return all(isinstance(inner, tree.Literal | tree.Operation) for inner in tree.walk(node))


def _named(worked: Evaluated, display: Display) -> Piece:
    if _is_fixed(worked.node):
        return _piece(worked, display) if worked.node.type.kind == "number" else piece(worked.node)
    name, value = piece(worked.node), _value(worked, display)
    return Piece(f"{name.text} ({value.text})", SUM, "valued", (name, value))


@lru_cache(maxsize=4096)
def _empirical(formula: tree.Expr) -> tuple[Piece, ...]:
    assumed = {
        written(node.operand): phrase(piece(node.operand), f" in {node.unit.text}")
        for node in tree.walk(formula)
        if isinstance(node, tree.Rescale) and node.strips
    }
    if isinstance(formula, tree.Rescale) and assumed:
        assumed[""] = phrase(f"the result in {formula.unit.text}")
    return (phrase("empirical: ", joined(", ", assumed.values())),) if assumed else ()


def _remarks(formula: Evaluated, display: Display) -> Iterator[Piece]:
    """What the numbers alone do not show: cells read, units assumed, winners, roots and trials."""
    yield from _empirical(formula.node)
    if not isinstance(formula.value, Unknown):
        yield from _searches(formula, display)


def _searches(worked: Evaluated, display: Display) -> Iterator[Piece]:
    node = worked.node
    match node:
        case tree.Lookup():
            cells = cells_used(worked)
            listed = "; ".join(
                f"{', '.join(_labels(cell, node, display))} → {display.value(cell.value, node.type)}"
                for cell in cells
            )
            if cells[1:] or any(axis.mode != "exact" for axis in node.axes):
                yield phrase(f"{'interpolated between' if cells[1:] else 'cell'} {listed}")
        case tree.Aggregate():
            if (best := winning_term(worked)) is not None and len({t.value for _, t in worked.terms}) > 1:
                members = zip(node.variables, worked.terms[best][0], strict=True)
                said = (_member(each, member, display) for each, member in members)
                yield phrase(
                    "largest for " if node.function.endswith("max") else "smallest for ", joined(", ", said)
                )
        case tree.Root():
            left, right = (_piece(side, display) for side in worked.parts[2:])
            sides = Piece(f"{left.text} = {right.text}", notation.TEST, "==", (left, right))
            yield phrase("at ", piece(node.variable), " = ", _value(worked, display), ": ", sides)
        case tree.Selection():
            for candidate, tests in trials(worked):
                failed = [test for test in tests if test.value is not True]
                outcome = joined("; ", (_trial_outcome(test, display) for test in failed or tests))
                verdict = ", the candidate before it, is turned down: " if failed else " passes: "
                yield phrase(candidate, verdict, outcome)
        case tree.Solver():
            for key, part in zip(node.keywords, worked.parts, strict=True):
                if given := _solver_input(part, display):
                    yield phrase(f"{key} = {given}")
        case tree.Ref():
            pass  # it has a step of its own
        case (
            tree.Literal()
            | tree.Variable()
            | tree.Operation()
            | tree.Call()
            | tree.Rescale()
            | tree.Members()
        ):
            for part in worked.parts:
                yield from _searches(part, display)
        case _:
            assert_never(node)


def _member(variable: tree.Variable, value: Any, display: Display) -> Piece:
    name, said = piece(variable), _stated(value, variable.type, display.item(value, variable.type))
    return Piece(f"{name.text} {said.text}", form="member", parts=(name, said))


def _labels(cell: CellRead, table: tree.Lookup, display: Display) -> Iterator[str]:
    """As the table prints them, unless its key is shown in other units."""
    for text, axis, key in zip(cell.labels, table.axes, table.keys, strict=True):
        is_converted = display.unit(key.type) != key.type.shown_unit
        yield display.value(axis.labels[axis.texts.index(text)], key.type) if is_converted else text


def _trial_outcome(test: Evaluated, display: Display) -> Piece:
    return phrase(test.value.message) if isinstance(test.value, Unknown) else reason_piece(test, display)


class Row(NamedTuple, Generic[Text]):
    """One line of a rule, worked. `status` is governs, applied (but did not govern), skipped or overruled."""

    role: str
    status: str
    formula: Text
    substituted: Text
    result: str
    because: Text
    remarks: tuple[Text, ...]
    citation: Citation


def rows(step: Step, display: Display) -> list[Row[str]]:
    return [flattened(row) for row in row_pieces(step, display)]


def flattened(row: Row[Piece]) -> Row[str]:
    role, status, formula, numbers, result, because, said, cited = row
    remarks = tuple(remark.text for remark in said)
    return Row(role, status, formula.text, numbers.text, result, because.text, remarks, cited)


def row_pieces(step: Step, display: Display) -> list[Row[Piece]]:
    """The rows before they are flattened to text, for typesetting."""
    return [_row(line, step, display) for line in telling_lines(step)]


def overruled_rows(step: Step, display: Display) -> list[Row[Piece]]:
    """The later cases whose conditions also hold."""
    return [_row(line, step, display)._replace(status="overruled") for line in overruled(step)]


def telling_lines(step: Step) -> list[EvaluatedLine]:
    """A refusal that did not happen is left out: it says nothing about the value."""
    lines = step.lines
    for line in lines:
        node = line.formula.node if line.formula else None
        if type(node) is tree.Lookup and all(key.type.kind == "member" for key in node.keys):
            # Nor do the cases for members that a catalogue lacks.
            return [line for line in lines if line.formula or line.governs]
    return [line for line in lines if line.line.formula or line.governs]


def _row(worked: EvaluatedLine, step: Step, display: Display) -> Row[Piece]:
    line, formula, nothing = worked.line, worked.formula, Piece("")
    because = reason_piece(worked.condition, display) if worked.condition else nothing
    text = piece(line.formula) if line.formula else phrase(line.text)
    if line.hidden and formula:  # a part's value, handed to it by its owner
        text, because = Piece(str(formula.address), node=formula.node), nothing
    if formula is None:
        status = "governs" if worked.governs else "skipped"
        return Row(line.role, status, text, nothing, "", because, (), line.citation)
    numbers = _piece(formula, display)
    if isinstance(formula.node, tree.Lookup):
        text = joined(", ", (phrase(piece(key.node), " = ", _value(key, display)) for key in formula.parts))
    elif isinstance(formula.node, tree.Solver):
        text = phrase(f"solver {formula.node.name}")
    result = str(result_item(formula, step, display))
    status = "governs" if worked.governs else "applied"
    remarks = tuple(_remarks(formula, display))
    return Row(line.role, status, text, numbers, result, because, remarks, line.citation)

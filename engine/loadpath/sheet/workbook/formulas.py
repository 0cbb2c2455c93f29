"""Expressions as spreadsheet formulas. What no input can change is worked out here, and left a constant."""

from itertools import product
from typing import Protocol, assert_never

from loadpath.building.addresses import Address
from loadpath.compiler import expressions as tree
from loadpath.compiler.model import Quantity
from loadpath.evaluator.evaluation import Evaluation
from loadpath.sheet.workbook.aggregates import aggregate, extreme, extreme_choice, items_of
from loadpath.sheet.workbook.cells import CHECKED_ELSEWHERE, NOT_APPLYING, REFUSED, Cell, Cells
from loadpath.sheet.workbook.lookups import look_up
from loadpath.sheet.workbook.scope import Scope
from loadpath.sheet.workbook.terms import (
    ATOM,
    COMPARISON,
    FALSE,
    POWER,
    PRODUCT,
    SUM,
    TRUE,
    Term,
    Unsupported,
    alike,
    at_scale,
    chosen,
    code,
    compared,
    either,
    is_settled,
    logical,
    negated,
    sealed,
    strict,
)

# A longer piece goes in a cell of its own.
_LONG = 700
# A value for one of many choices is worked out for that one, and not picked from among them all.
_MOST_LISTED, _MOST_OPTIONS = 20, 120
IN_CELLS = ("number", "boolean", "choice", "member")


class Reader(Protocol):
    """What a formula asks of the rest of the workbook."""

    cells: Cells
    evaluation: Evaluation

    def read(self, address: Address) -> Term: ...
    def cell_of(self, address: Address) -> Cell | None: ...
    def instance(self, quantity: Quantity, given: list[Term]) -> tuple[Term, Cell | None]: ...
    def is_given(self, address: Address) -> Term: ...
    def members(self, index: str) -> Term: ...


class Formula(Scope):
    def __init__(self, reader: Reader, quantity: Quantity, given: list[Term]) -> None:
        super().__init__(reader.cells, reader.evaluation, quantity, given)
        self._reader = reader

    def term(self, node: tree.Expr) -> Term:
        term = self._term(node)
        return self.in_cell(node, term) if len(term.text) > _LONG and node.type.kind != "text" else term

    def _term(self, node: tree.Expr) -> Term:
        match node:
            case tree.Literal():
                return Term("", node.value, self.scale(node.type))
            case tree.Variable():
                return self.slots[node.slot]
            case tree.Ref():
                return self._reference(node, "value")
            case tree.Operation():
                return self._operation(node)
            case tree.Call():
                return self._call(node)
            case tree.Rescale():
                term, factor = self.term(node.operand), node.unit.size ** (-1 if node.strips else 1)
                if term.is_constant:
                    return self.folded(node, term)
                binding = SUM if term.cell else term.binding
                return Term(strict(term), None, term.scale * factor, binding, term.guards)
            case tree.Lookup():
                term, refusals = look_up(node, self)
                for test, _ in refusals:
                    term = either(Term(test), Term("NA()", scale=term.scale), term)
                return term
            case tree.Members():
                anchor = [self.frozen(node.anchor)] if node.anchor else []
                return self.folded(node, self._reader.members(node.index), *anchor)
            case tree.Aggregate():
                return aggregate(node, self)
            case tree.Root() | tree.Selection() | tree.Solver():
                raise Unsupported
            case _:
                assert_never(node)

    def _reference(self, node: tree.Ref, asked: str) -> Term:
        """`asked` is the value, or whether it is `given`, `applies` or `passes`, or its `ratio`."""
        keys = [self.slots[n.slot] if type(n) is tree.Variable else self.in_cell(n) for n in node.indexes]
        key = tuple([term.value for term in keys if term.is_constant and not term.is_unknown])
        if len(key) == len(keys) and (not node.arguments or asked == "given"):
            return self._at(Address(node.name, key), asked).under(*keys)
        return self._varying(node, asked, [*map(self.in_cell, node.indexes, keys)])

    def source(self, node: tree.Expr) -> Cell | None:
        if not isinstance(node, tree.Ref):
            return None
        given = [self.in_cell(each) for each in (*node.indexes, *node.arguments)]
        if node.arguments:
            return self._reader.instance(self.evaluation.rules.quantities[node.name], given)[1]
        is_fixed = all(key.is_constant and not key.is_unknown for key in given)
        return (
            self._reader.cell_of(Address(node.name, tuple(key.value for key in given))) if is_fixed else None
        )

    def _varying(self, node: tree.Ref, asked: str, keys: list[Term]) -> Term:
        """A call of a function, or a value whose members may change."""
        reader, rules = self._reader, self.evaluation.rules
        quantity = rules.quantities[node.name]
        if unknown := next((key for key in keys if key.is_unknown), None):
            return unknown
        arguments = [] if asked == "given" else [self.in_cell(argument) for argument in node.arguments]
        varying = [at for at, key in enumerate(keys) if key.text]
        lists = [rules.indexes[quantity.indexes[at]] for at in varying]
        is_stated = node.name in self.evaluation.description.stated
        is_fixed = quantity.kind in ("rule", "table") and not is_stated and quantity.type.kind in IN_CELLS
        is_long = any(len(index.members) > _MOST_LISTED for index in lists)
        if arguments or any(index.kind == "catalogue" for index in lists) or (is_fixed and is_long):
            if asked == "given":  # a catalogue's member varies only where nothing is stated of any
                return FALSE
            return self._asked(asked, *reader.instance(quantity, keys + arguments)).under(*keys)
        if node.type.kind in ("list", "analysis", "text") and asked == "value":
            keys = [self.frozen(index, key) for index, key in zip(node.indexes, keys, strict=True)]
            return self._at(Address(node.name, tuple(key.value for key in keys)), asked).under(*keys)
        options = [
            self.cells.options(node.indexes[at].type) if key.text else (key.value,)
            for at, key in enumerate(keys)
        ]
        if len(choices := list(product(*options))) > _MOST_OPTIONS:
            raise Unsupported
        terms = alike(self._at(Address(node.name, key), asked) for key in choices)
        place = ""
        for at in varying:
            rank = self.cells.rank(keys[at], options[at]).text
            place = f"({place}-1)*{len(options[at])}+{rank}" if place else rank
        return Term(chosen(place, [*map(sealed, terms)]), None, terms[0].scale).under(*keys)

    def _at(self, address: Address, asked: str) -> Term:
        if asked == "value":
            return self._reader.read(address)
        if asked == "given":
            return self._reader.is_given(address)
        return self._asked(asked, self._reader.read(address), self._reader.cell_of(address), address.name)

    def _asked(self, asked: str, term: Term, cell: Cell | None, name: str = "") -> Term:
        if asked == "value":
            return term
        if term.is_constant or cell is None:
            return _settled(asked, term, name or (cell.quantity.name if cell and cell.quantity else ""))
        at = cell.parts.get("verdict", cell.parts.get("used", cell)).reference
        if asked == "applies":
            declines = f'OR(LEFT({at},{len(REFUSED)})="{REFUSED}",{at}="{NOT_APPLYING}")'
            known = (
                f'OR({at}="pass",{at}="fail")' if "verdict" in cell.parts else f"NOT(ISERROR({strict(term)}))"
            )
            return Term(f"IF({declines},FALSE,IF({known},TRUE,NA()))")
        excused = f'{at}="{NOT_APPLYING}",LEFT({at},{len(CHECKED_ELSEWHERE)})="{CHECKED_ELSEWHERE}"'
        if asked == "passes":
            return Term(f'IF(OR({at}="pass",{excused}),TRUE,IF({at}="fail",FALSE,NA()))')
        return Term(f"IF(OR({excused}),0,{cell.reference}+0)")

    def _operation(self, node: tree.Operation) -> Term:
        sign, first = node.operator, node.operands[0]
        if sign in ("given", "applies"):
            assert isinstance(first, tree.Ref)
            return self._reference(first, sign)
        if sign in ("and", "or"):
            return logical(map(self.term, node.operands), sign == "or")
        terms = [self.term(operand) for operand in node.operands]
        is_ranked = sign[0] in "<>" and first.type.kind == "member"
        if is_ranked:
            terms[0] = terms[0].under(self._reader.members(first.type.domain))
        if is_settled(terms):
            return self.folded(node, *terms)
        a, b = terms[0], terms[-1]
        match sign:
            case "+" | "-":
                a, b = alike(terms)
                return Term(f"{code(a, SUM)}{sign}{code(b, PRODUCT)}", None, a.scale, SUM).under(a, b)
            case "*" | "/":
                scale = a.scale * b.scale if sign == "*" else a.scale / b.scale
                return Term(f"{code(a, PRODUCT)}{sign}{code(b, POWER)}", None, scale, PRODUCT).under(a, b)
            case "^":
                a, b = (a if b.is_constant else at_scale(a, 1.0)), at_scale(b, 1.0)
                scale = a.scale**b.value if b.is_constant else 1.0
                return Term(f"{code(a, ATOM)}^{code(b, ATOM)}", None, scale, POWER).under(a, b)
            case "minus":  # -A^2 is positive in a spreadsheet
                return Term(f"-{code(a, ATOM)}", None, a.scale, SUM, a.guards)
            case "not":
                return negated(a)
            case "<" | "<=" | ">" | ">=" | "==" | "!=":
                return self._comparison(node, a, b)
            case "in":
                a = self.in_cell(first, a)
                items = items_of(b, self.scale(node.operands[1].type))
                if b.is_constant and items and first.type.kind != "number":
                    return Term(f"OR({','.join(f'{code(a)}={code(v)}' for _, v in items)})").under(a, b)
                tests = (either(test, _equal(a, item, first.type.kind), FALSE) for test, item in items)
                return logical(tests, True).under(b)
            case "tuple":
                items = [(TRUE, self.in_cell(n, term)) for n, term in zip(node.operands, terms, strict=True)]
                return Term(value=self.present(node), items=tuple(items))
            case "other":
                one, other = (Term(value=choice) for choice in node.type.choices)
                return either(_equal(a, one, "choice"), other, one)
            case _:
                assert_never(sign)

    def _comparison(self, node: tree.Operation, a: Term, b: Term) -> Term:
        sign, (first, second) = node.operator, node.operands
        if first.type.kind == "number":
            return compared(sign, a, b)
        if sign in ("==", "!="):
            return _equal(a, b, first.type.kind) if sign == "==" else negated(_equal(a, b, first.type.kind))
        if first.type.kind == "member":
            name = self.evaluation.rules.indexes[first.type.domain].ordered_by
            kind = self.evaluation.rules.quantities[name].type
            return compared(sign, *(self.term(tree.Ref(kind, name, name, (n,))) for n in node.operands))
        options = (first.type if first.type.accepts(second.type) else second.type).choices
        a, b = self.cells.rank(a, options), self.cells.rank(b, options)
        return Term(f"{code(a)}{sign}{code(b)}", binding=COMPARISON).under(a, b)

    def _call(self, node: tree.Call) -> Term:
        function, first = node.function, node.arguments[0]
        if function in ("passes", "ratio"):
            if not isinstance(first, tree.Ref):
                raise Unsupported
            return self._reference(first, function)
        terms = [self.term(argument) for argument in node.arguments]
        if is_settled(terms):
            return self.folded(node, *terms)
        a = terms[0]
        match function:
            case "min" | "max":
                items = [(TRUE, term) for term in terms]
                if node.type.kind == "choice":
                    return extreme_choice(function, items, node.type.choices, self)
                return extreme(function, items)
            case "sqrt":
                return Term(f"SQRT({strict(a)})", None, a.scale**0.5, ATOM, a.guards)
            case "abs" | "sign":
                scale = a.scale if function == "abs" else 1.0
                return Term(f"{function.upper()}({strict(a)})", None, scale, ATOM, a.guards)
            case "exp" | "ln" | "log10" | "sin" | "cos" | "tan" | "asin" | "acos" | "atan":
                return Term(f"{function.upper()}({strict(at_scale(a, 1.0))})", guards=a.guards)
            case "floor":
                return Term(f"INT(ROUND({strict(at_scale(a, 1.0))},9))", guards=a.guards)
            case "ceil":
                return Term(f"-INT(-ROUND({strict(at_scale(a, 1.0))},9))", binding=SUM, guards=a.guards)
            case "item" if a.items is not None and len(terms) == 2:
                place = self.frozen(node.arguments[1], terms[1])
                if not all(test.is_constant for test, _ in a.items) or place.value not in range(
                    1, len(a.items) + 1
                ):
                    raise Unsupported
                return a.items[int(place.value) - 1][1].under(a, place, *(test for test, _ in a.items))
            case "item" | "dot" | "join" | "sum_text" | "read" | "steps":
                return self.folded(node, *map(self.frozen, node.arguments, terms))
            case _:
                assert_never(function)


def _equal(a: Term, b: Term, kind: str) -> Term:
    if a.is_unknown or b.is_unknown:
        return a if a.is_unknown else b
    if kind == "number":
        return compared("==", a, b)
    if a.is_constant and b.is_constant:
        return Term(value=a.value == b.value).under(a, b)
    return Term(f"{code(a, SUM)}={code(b, SUM)}", binding=COMPARISON).under(a, b)


def _settled(asked: str, term: Term, name: str) -> Term:
    """What is asked of a value that no input can change."""
    value = term.value
    if not term.is_unknown:
        if asked == "ratio" and value.ratio is None:
            raise Unsupported
        return term.giving(True if asked == "applies" else value.passed if asked == "passes" else value.ratio)
    if asked == "applies":
        declines = (
            value.status in ("out_of_scope", "not_applicable") and value.origin and value.origin.name == name
        )
        return term.giving(False) if declines else term
    if value.status in ("not_applicable", "checked_elsewhere"):
        return term.giving(True if asked == "passes" else 0.0)
    return term

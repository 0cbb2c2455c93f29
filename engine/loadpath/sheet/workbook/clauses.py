"""The clause beside a step, which follows the case, limit or requirement that governs."""

from itertools import groupby, pairwise

from loadpath.compiler.model import Line, Quantity
from loadpath.sheet.workbook.cells import Cell
from loadpath.sheet.workbook.lines import Lines
from loadpath.sheet.workbook.scope import Scope
from loadpath.sheet.workbook.terms import FALSE, Term, code, compared, either, is_too_large, quoted, sealed

_Choices = list[tuple[str, str]]


def has_one_clause(quantity: Quantity) -> bool:
    lines = (line for line in quantity.lines if line.role != "warn")
    return all(line.citation == quantity.citation and not _may_borrow(line) for line in lines)


def clause_formula(cell: Cell, own: Term, lines: Lines) -> str:
    """`own` reads the cell's value. Where no input can change the clause, this is a text in quotes."""
    scope = lines.scope
    general = quoted(str(scope.quantity.citation))
    limits = [bound for bound in lines.bounds or () if not bound.is_halt]
    limited = [
        (_holds(either(test, _same(own, limit, scope), FALSE)), _cited(line, scope))
        for test, limit, line, _ in limits
        if line
    ]
    choices: _Choices = []
    for test, result, line, is_halt in lines.cases:
        if result is FALSE:
            continue
        cited = _cited(line, scope) if line else general
        if line is None and not is_halt:
            cited = _first(_requirements(cell, lines, scope), general)
        elif limited and (unbounded := lines.unbounded.get(id(line))):
            # A limit governs only where it changes the value.
            cited = _first([(_holds(_same(own, unbounded, scope)), cited), *limited], cited)
        choices.append((sealed(test), cited))
    formula = _first(choices[:-1], choices[-1][1])
    formula = f"IFERROR({formula},{general})" if formula.startswith("IF(") else formula
    return quoted(every_clause(scope.quantity)) if is_too_large(formula) else formula


def every_clause(quantity: Quantity) -> str:
    return "; ".join(dict.fromkeys(str(line.citation) for line in quantity.lines if line.formula))


def _first(choices: _Choices, otherwise: str) -> str:
    for test, cited in reversed(choices):
        if cited != otherwise:
            otherwise = cited if test == "TRUE" else f"IF({test},{cited},{otherwise})"
    return otherwise


def _holds(test: Term) -> str:
    return f"IFERROR({sealed(test)},FALSE)"


def _same(own: Term, other: Term, scope: Scope) -> Term:
    if scope.quantity.type.kind == "number":
        return compared("==", own, other)
    return Term(f"{code(own)}={code(other)}")


def _requirements(cell: Cell, lines: Lines, scope: Scope) -> _Choices:
    """The one whose ratio is the check's; or with no ratio, the first that fails or that applies."""
    verdict, cited = cell.parts["verdict"].reference, [_cited(r.line, scope) for r in lines.requirements]
    if len(set(cited)) < 2:
        return [("TRUE", each) for each in cited[:1]]
    by_ratio = [
        (f"IFERROR(ABS({ratio}-{cell.reference})<1E-9,FALSE)", each)
        for ratio, each in zip(lines.ratios(verdict), cited, strict=True)
        if ratio
    ]
    in_order = [
        (f'IFERROR(AND({sealed(test)},OR({verdict}="pass",NOT({sealed(met)}))),FALSE)', each)
        for (test, _, met, _), each in zip(lines.requirements, cited, strict=True)
    ]
    return by_ratio + in_order


def _may_borrow(line: Line) -> bool:
    cited = line.citation
    return line.hidden or (not cited.document and any(c.startswith("Source") for c in cited.clauses))


def _cited(line: Line, scope: Scope) -> str:
    """A line that only passes on an owner's value, or another standard's, cites that value's clause."""
    source = scope.source(line.formula) if line.formula and _may_borrow(line) else None
    if source and source.cite and (other := source.quantity):
        is_code = other.citation.document or any(each.citation.document for each in other.lines)
        if line.hidden or (is_code and other.standard != scope.quantity.standard):
            return source.cite()
    return quoted(str(line.citation))


def joined(quantity: Quantity, cells: list[Cell]) -> tuple[str, str]:
    """For a column of values: their clauses as they are, and a formula for those if any can change."""
    said = {c.parts["clause"].reference if "clause" in c.parts else quoted(c.clause): c.clause for c in cells}
    if all(piece.startswith('"') for piece in said):
        return "; ".join(said.values()), ""
    pieces = list(said)
    formula = pieces[0] + "".join(f'&IF({b}={a},"","; "&{b})' for a, b in pairwise(pieces))
    if is_too_large(formula):
        return every_clause(quantity), ""
    return "; ".join(clause for clause, _ in groupby(said.values())), formula

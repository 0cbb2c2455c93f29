"""The cells that a user types in. Formulas read the cell beside each, which holds only a valid value."""

from loadpath.compiler.model import Quantity
from loadpath.evaluator.evaluation import Evaluation
from loadpath.sheet.workbook.cells import Cell, Cells, shown
from loadpath.sheet.workbook.terms import Unsupported, all_of, literal, quoted

BLANK, NOT_VALID = "missing: type a value", "not valid"
# The workbook has only the branches on which a stated input is stated.
CLEARED = f"{NOT_VALID}: type a value"


def can_vary(quantity: Quantity, evaluation: Evaluation, cells: Cells) -> bool:
    """Lists, texts and the members that refer to each other give the calculation its shape, and are fixed."""
    kind = quantity.type
    if kind.kind == "member":
        is_catalogue = evaluation.rules.indexes[kind.domain].kind == "catalogue"
        if not is_catalogue or evaluation.description.mentions(kind.domain):
            return False
    if kind.kind in ("member", "choice"):
        try:
            cells.choices(kind, quantity.short_name)
        except Unsupported:
            return False
    return kind.kind in ("number", "boolean", "choice", "member")


def as_used(cell: Cell, quantity: Quantity, if_blank: str, cells: Cells) -> str:
    """The formula that tests what is typed in `cell`, which is given its list of choices."""
    at, kind = cell.reference, quantity.type
    if kind.kind == "number":
        tests = [f"{at}=INT({at})"] if kind.whole else []
        wanted, unit = "a whole number" if kind.whole else "a number", cells.unit(kind)
        if limits := quantity.range:
            low, high = shown(limits.low, unit.size), shown(limits.high, unit.size)
            tests += [f"{at}{'>' if limits.open else '>='}{literal(low)}", f"{at}<={literal(high)}"]
            wanted += (
                f" {'above' if limits.open else 'from'} {low:.6g}, up to {high:.6g} {unit.text}".rstrip()
            )
        valid, result = f"IF(ISNUMBER({at}),{all_of(tests)},FALSE)" if tests else f"ISNUMBER({at})", at
    elif kind.kind == "boolean":
        cell.choices = "TRUE,FALSE"
        # LibreOffice holds a truth value as 1 or 0.
        valid, wanted = f'OR({at}&""="TRUE",{at}&""="FALSE",{at}&""="1",{at}&""="0")', "TRUE or FALSE"
        result = f'OR({at}&""="TRUE",{at}&""="1")'
    else:
        cell.choices = cells.choices(kind)
        valid, wanted = f'SUMPRODUCT(--({cell.choices}={at}&""))>0', "one of the list"
        result = f'VLOOKUP({at}&"",{cell.choices},1,0)'
    invalid = quoted(f"{NOT_VALID}: type {wanted}")
    return f'IFERROR(IF({at}&""="",{if_blank},IF({valid},{result},{invalid})),{invalid})'


def edited(cell: Cell, cells: Cells) -> Cell:
    """A cell that is 1 once something else is typed in an input, and 0 until then."""
    at = cell.reference
    if cell.stored is None:
        same = f'{at}&""=""'
    elif type(cell.stored) is str:
        same = f"EXACT({at},{literal(cell.stored)})"
    else:
        same = f'AND({at}&""<>"",{at}={literal(cell.stored)})'
    return cells.add("part", formula=f"IFERROR(IF({same},0,1),1)", stored=0.0)

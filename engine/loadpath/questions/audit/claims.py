"""An author's figures, read from a table or from Python."""

from collections.abc import Iterator, Mapping
from os import PathLike, fspath
from pathlib import Path
from typing import Any, NamedTuple

from loadpath.building.addresses import Address
from loadpath.building.description import Description
from loadpath.building.reader import find_file
from loadpath.building.values import read_entry
from loadpath.compiler.model import Quantity
from loadpath.compiler.types import NUMBER, Type
from loadpath.derivation.values import number, requested
from loadpath.errors import LoadpathError, Problem, error
from loadpath.evaluator.evaluation import Evaluation
from loadpath.evaluator.outcomes import Unknown, Verdict
from loadpath.questions.compare.differences import same
from loadpath.questions.whatif.cases import respelled
from loadpath.tables.data_table import DataTable
from loadpath.tables.header import TableColumn, is_same_unit
from loadpath.tables.reading import read_table, split_sheet
from loadpath.tables.remarks import BLANKS
from loadpath.units.reading import read_quantity

ClaimsSource = str | PathLike[str] | Mapping[str, object]
HEADINGS = {
    **dict.fromkeys(("quantity", "name"), "quantity"),
    **dict.fromkeys(("value", "claimed"), "value"),
    **dict.fromkeys(("unit", "units"), "unit"),
}
_OUTCOME = Type("choice", choices=("pass", "fail"))


class Claim(NamedTuple):
    """`value` is in base units, and so is `rounding`: half of the last digit that `text` prints."""

    address: Address
    value: Any
    text: str
    rounding: float = 0.0
    cell: str = ""  # of a workbook that was read as it is laid out
    doubt: str = ""  # why that cell may hold some other quantity

    def matches(self, result: Any, tolerance: float) -> bool:
        if isinstance(result, Verdict) and isinstance(self.value, str):
            return result.passed == (self.value == "pass")
        return is_near(self.value, result, tolerance, self.rounding)


def is_near(figure: Any, result: Any, tolerance: float, rounding: float = 0.0) -> bool:
    """A check stands for its ratio."""
    if result is None or isinstance(result, Unknown) or isinstance(figure, Unknown):
        return False
    if (first := number(figure)) is None or (second := number(result)) is None:
        return same(figure, result)
    return abs(first - second) <= max(tolerance * abs(second), rounding) * (1 + 1e-9) + 1e-12


def read_tolerance(raw: object) -> float:
    reading = read_quantity(str(raw))
    if reading.unit.text not in ("", "%") or not 0 <= reading.value < 0.5:
        raise error(f"the tolerance {raw} is not from 0% to under 50%", "write it like 2%, or 0.02")
    return reading.value


def read_claims(source: ClaimsSource, building: Evaluation) -> list[Claim]:
    """All of a file's errors come at once. A name without its indexes claims every one of them."""
    if not isinstance(source, Mapping | str | PathLike):
        raise error(f"claims cannot be a {type(source).__name__}", "give a file, or a dict of name and value")
    claims: dict[Address, Claim] = {}
    problems: list[Problem] = []
    rows = (
        ((name, raw, Problem("", place=str(name))) for name, raw in source.items())
        if isinstance(source, Mapping)
        else _rows(source, building.description, problems)
    )
    for name, raw, where in rows:
        try:
            for address in requested(building, [name]):
                claim = read_claim(address, raw, building)
                if not same((first := claims.setdefault(address, claim)).value, claim.value):
                    raise error(f"{address} is claimed as {first.text} and as {claim.text}", "keep one")
        except LoadpathError as failure:
            problems += [where._replace(message=p.message, fix=p.fix) for p in failure.problems]
    if problems:
        raise LoadpathError(*dict.fromkeys(problems))
    if not claims:
        file = "" if isinstance(source, Mapping) else str(source)
        raise error("there is no claim to audit", "list a quantity and its value", file=file)
    return list(claims.values())


def claims_file(source: str | PathLike[str]) -> tuple[Path, str]:
    """The file, and its worksheet if one is named."""
    file, sheet = split_sheet(fspath(source))
    return find_file(file, ".csv"), sheet


def _rows(
    source: str | PathLike[str], description: Description, problems: list[Problem]
) -> Iterator[tuple[str, object, Problem]]:
    file, sheet = claims_file(source)
    table = read_table(
        file,
        lambda name: name.casefold() in HEADINGS,
        lambda name: HEADINGS.get(name.casefold()) == "value",
        sheet,
    )
    columns = _columns(table)
    table.names = columns["quantity"].position
    table.settle_decimal([columns["value"]])
    for row in table.rows(problems):
        # A dash claims nothing. An empty cell may be an oversight, and is reported.
        if (cell := row.cells[columns["value"].position]) and cell in BLANKS:
            continue
        try:
            name = respelled(table.text(row, columns["quantity"]), description)
            text = table.quantity(row, columns["value"])
            if "unit" in columns and (unit := table.text(row, columns["unit"])) not in BLANKS:
                text = _with_unit(text, unit)
        except LoadpathError as failure:
            problems += table.placed(failure, row.number)
        else:
            yield name, text, table.problem(row.number, None, "")


def _with_unit(text: str, unit: str) -> str:
    """A value may show the unit that its row also gives."""
    own = read_quantity(text).unit.text if text else unit
    if own and not is_same_unit(own, unit):
        raise error(f"the value is {text}, but its unit is given as {unit}", "keep one unit")
    return text if own else f"{text} {unit}"


def _columns(table: DataTable) -> dict[str, TableColumn]:
    """Other columns, such as a page number, are the author's own."""
    known = [(HEADINGS[c.name.casefold()], c) for c in table.columns if c.name.casefold() in HEADINGS]
    if len(columns := dict(known)) < len(known) or not {"quantity", "value"} <= columns.keys():
        message = "a table of claims has one column headed quantity, and one headed value"
        raise LoadpathError(table.problem(table.header, None, message, "start with the row: quantity,value"))
    return columns


def read_claim(address: Address, raw: object, building: Evaluation) -> Claim:
    if not (text := str(raw).strip()):
        raise error(f"{address} has no value", "give the author's figure, or remove the row")
    quantity = _as_claimed(building.rules.quantities[address.name], text)
    value = read_entry(raw, quantity, building.description).value
    if not isinstance(value, float):
        return Claim(address, value, text)
    reading = read_quantity(text)
    is_exact = reading.resolution == 1 and abs(reading.number) < 10
    return Claim(address, value, text, 0.0 if is_exact else reading.resolution * reading.unit.size / 2)


def _as_claimed(quantity: Quantity, text: str) -> Quantity:
    """A figure outside its range is wrong, not unreadable. A check is claimed by its ratio or its outcome."""
    if quantity.kind == "check":
        return quantity.replaced(type=_OUTCOME if text[0].isalpha() else NUMBER)
    return quantity.replaced(range=None, type=quantity.type._replace(whole=False))

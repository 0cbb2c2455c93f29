"""Columns of cases, checked as `--set` checks one value."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy

from loadpath.building.addresses import plain_spelling, read_address
from loadpath.building.description import Description, Entry, Pattern
from loadpath.building.values import read_entry
from loadpath.compiler.model import Quantity
from loadpath.errors import LoadpathError, error
from loadpath.evaluator.batches import Varied
from loadpath.units.names import Unit
from loadpath.units.reading import read_unit


class CaseHeading(NamedTuple):
    """`unit` is that of the column's bare numbers; it may be empty."""

    name: str
    quantity: Quantity
    pattern: Pattern
    unit: Unit


def split_heading(text: str) -> tuple[str, str]:
    """`name (unit)` as its two parts."""
    name, bracket, unit = text.strip().rpartition("(") if str(text).rstrip().endswith(")") else ("", "", "")
    return (name.strip(), unit[:-1]) if bracket else (text, "")


def read_heading(name: str, unit: str, description: Description) -> CaseHeading:
    quantity, pattern = read_address(name, description)
    heading, own = CaseHeading(name, quantity, pattern, read_unit(unit)), quantity.type
    if unit and ((own.element or own).kind != "number" or heading.unit.dimension != own.shown_unit.dimension):
        raise error(f"{name} cannot be given in {unit}", f"it is {own}")
    return heading


def respelled(text: str, description: Description) -> str:
    """A name in a table may be in any case, with spaces for underscores, where only one is spelled so."""
    name, bracket, members = text.partition("[")
    quantities, plain = description.rules.quantities, plain_spelling(name)
    if name in quantities or "." not in name:
        return text
    alike = [other for other in quantities if plain_spelling(other) == plain]
    return alike[0] + bracket + members if len(alike) == 1 else text


def stated_cases(cases: Mapping[str, Iterable[Any]], description: Description) -> list[Varied]:
    """From a column of values for each heading."""
    varied, headings = [], []
    for text, given in cases.items():
        headings.append(heading := read_heading(*split_heading(text), description))
        if (
            isinstance(given, str | Mapping)
            or not isinstance(given, Iterable)
            or getattr(given, "ndim", 1) != 1
        ):
            raise error("takes a list, with a value for each case", "put the values in a list", place=text)
        cells = given if isinstance(given, numpy.ndarray) else list(given)
        varied.append(_listed_column(heading, cells, description))
    refuse_repeats(headings)
    if len({len(column.values) for column in varied}) != 1:
        counts = (
            ", ".join(f"{column.name} has {len(column.values)}" for column in varied) or "there is no column"
        )
        raise error(f"the cases do not make a table: {counts}", "give each name a value for every case")
    return varied


def _listed_column(heading: CaseHeading, cells: Any, description: Description) -> Varied:
    def entry_at(position: int) -> Entry | None:
        cell = cells[position]
        cell = cell.item() if isinstance(cell, numpy.generic) else cell
        if heading.unit.text and bare_numbers([cell]) is not None:
            cell = f"{cell} {heading.unit.text}"
        try:
            return None if cell is None else read_entry(cell, heading.quantity, description)
        except LoadpathError as failure:
            place = f"{heading.name}, case {position + 1}"
            raise LoadpathError(*(problem._replace(place=place) for problem in failure.problems)) from None

    return varied_by(heading, cells, entry_at, may_be_bare=True)


def refuse_repeats(headings: Sequence[CaseHeading]) -> None:
    for position, heading in enumerate(headings):
        if any(heading[1:3] == earlier[1:3] for earlier in headings[:position]):
            raise error(f"{heading.name} heads two columns", "keep one of them")


def bare_numbers(cells: Any) -> Any:
    """The cells as an array, if every one is a finite number with no unit."""
    with suppress(ValueError, TypeError, OverflowError):
        kinds = {cells.dtype.type} if isinstance(cells, numpy.ndarray) else set(map(type, cells))
        numbers = numpy.array(cells, dtype=float)
        if (
            numbers.ndim == 1
            and numpy.isfinite(numbers).all()
            and not kinds & {bool, numpy.bool_, numpy.object_}
        ):
            return numbers
    return None


def varied_by(
    heading: CaseHeading, cells: Any, entry_at: Callable[[int], Entry | None], may_be_bare: bool
) -> Varied:
    name, kind = heading.quantity.name, heading.quantity.type
    numbers = bare_numbers(cells) if may_be_bare and kind.kind == "number" and len(cells) else None
    if numbers is not None:
        # The rest are in range if the two extremes are, and whole if the least whole one is.
        for position in (numbers.argmin(), numbers.argmax(), (numbers % 1).argmax() if kind.whole else 0):
            entry_at(int(position))
        return Varied(name, heading.pattern, numbers * heading.unit.size)
    seen: dict[str, int] = {}
    entries: list[Entry | None] = []
    positions = numpy.empty(len(cells), dtype=int)
    for position, spelling in enumerate(map(repr, cells)):
        if spelling not in seen:
            seen[spelling] = len(entries)
            entries.append(entry_at(position))
        positions[position] = seen[spelling]
    if kind.kind != "number":
        return Varied(name, heading.pattern, positions, entries)
    values = numpy.array([entry.value if entry else numpy.nan for entry in entries], dtype=float)
    return Varied(name, heading.pattern, values[positions])

"""The published figures that the examples and the reference tables hold, each beside loadpath's value."""

import csv
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

import loadpath
from loadpath.authoring.coverage import beneath
from loadpath.authoring.examples import Compiled, Run, read_statement
from loadpath.compiler.outline import Example
from loadpath.derivation.values import Value, number, requested
from loadpath.errors import LoadpathError
from loadpath.evaluator.trace import Trace
from loadpath.units.printing import figure
from loadpath.units.reading import read_quantity

ROOT = Path(__file__).resolve().parents[1]
REFERENCE = ROOT / "tests/reference"
CLOSE = 0.01
_NAMED_SOURCE = re.compile(r"# Figures from (?!no source)(.+?)\.?\n")


class Figure(NamedTuple):
    """`lines` are the rule lines that governed beneath it."""

    source: str
    case: str
    name: str
    published: str
    found: str
    difference: str
    agrees: bool
    lines: frozenset[str]
    note: str = ""


def basis(example: Example) -> tuple[str, str]:
    """Published, Recalled or Hand calculation, and the source. One that names none is hand-worked."""
    kind, _, source = example.source.partition(":")
    return (kind, source.strip()) if kind in ("Published", "Recalled") else ("Hand calculation", "")


def of_example(example: Example, compiled: Compiled) -> Iterator[Figure]:
    run = Run(example, compiled)
    if run.trace is None:
        raise SystemExit(f'the example "{example.title}" does not run: see loadpath rules check')
    for name, verb, printed in (read_statement(text) for text, _ in example.expect):
        if verb == "=":
            yield from _figures(basis(example)[1], example.title, run.trace, name, printed.strip('"'))


def of_reference_tables() -> Iterator[tuple[bool, Figure]]:
    """Each with whether it is from the design report of an example building."""
    for table in sorted(REFERENCE.glob("*.csv")):
        for row in csv.DictReader(table.read_text(encoding="utf-8").splitlines()):
            if not row["published"]:
                continue
            is_report = row["file"].startswith("../buildings/")
            file = ROOT / row["file"].removeprefix("../") if is_report else REFERENCE / row["file"]
            named = _NAMED_SOURCE.match(file.read_text(encoding="utf-8"))
            if is_report or named:
                building = _building(file, row["codes"], row["set"])
                source = named[1][0].upper() + named[1][1:] if named else building.name
                case = "; ".join(filter(None, (row["codes"], row["set"])))
                for found in _figures(source, case, building._trace, row["quantity"], row["published"]):
                    yield is_report, found._replace(note=row["note"])


@cache
def _building(file: Path, codes: str, settings: str) -> loadpath.Building:
    stated = dict(pair.split("=", 1) for pair in settings.split("; ") if pair)
    return loadpath.load(file, codes=codes.split(",") if codes else ()).with_values(stated)


def _figures(source: str, case: str, trace: Trace, name: str, printed: str) -> Iterator[Figure]:
    for address in requested(trace.evaluation, [name]):
        steps = (step for step in beneath(trace, [address]) if step.governing and not step.entry)
        lines = frozenset(step.source for step in steps)
        compared = _compared(printed, Value(trace, address), number(trace.evaluation.value(address)))
        yield Figure(source, case, str(address), printed, *compared, lines)


def _compared(printed: str, value: Value, held: float | None) -> tuple[str, str, bool]:
    """loadpath's value in the source's unit, the difference, and whether they agree."""
    try:
        reading = read_quantity(printed)
    except LoadpathError:
        reading = None
    if held is None or reading is None:
        same = value.text().casefold() == printed.casefold()
        return value.text(), "none" if same else "differs", same
    found = f"{figure(held / reading.unit.size, 5)} {reading.unit.text}".strip()
    gap = held - reading.value
    if not reading.value:
        return found, "none" if abs(gap) < 1e-9 else "differs", abs(gap) < 1e-9
    percent = round(100 * gap / abs(reading.value), 1)
    return found, f"{percent:+.1f}%" if percent else "0.0%", abs(percent) <= 100 * CLOSE

"""A workbook's figures as claims, with an account of what was matched with what."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from loadpath.building.addresses import Address
from loadpath.errors import LoadpathError, error
from loadpath.evaluator.evaluation import Evaluation
from loadpath.files import MOST_BYTES, read_bytes
from loadpath.questions.audit.claims import HEADINGS, Claim, is_near, read_claim
from loadpath.questions.audit.workbook import words
from loadpath.questions.audit.workbook.figures import Figure, figures
from loadpath.questions.audit.workbook.maps import Correction, MapSource, corrections
from loadpath.questions.audit.workbook.pages import Page
from loadpath.questions.audit.workbook.settling import Neighborhood, Unsettled
from loadpath.questions.audit.workbook.vocabulary import Vocabulary
from loadpath.tables.workbook import open_sheets

MATCHED, DOUBTFUL, AMBIGUOUS, UNKNOWN, SKIPPED = "matched", "doubtful", "ambiguous", "unknown", "skipped"


@dataclass(frozen=True)
class CellMatch:
    """What one cell was taken for. `status` is matched, doubtful, ambiguous, unknown or skipped.

    `names` are the values that it claims, and `candidates` those that an ambiguous one might. `source` is the
    cell that a map knows it by: its own, or its column's heading. `correction` is what the map said of it.
    """

    cell: str
    label: str
    text: str
    status: str
    source: str
    names: tuple[str, ...] = ()
    candidates: tuple[str, ...] = ()
    note: str = ""
    correction: str = ""
    corrected_unit: str = ""


class Workbook(NamedTuple):
    file: Path
    content: bytes
    claims: list[Claim]
    matches: list[CellMatch]
    warnings: list[str]


def read_workbook(file: Path, sheet: str, building: Evaluation, mapped: MapSource | None) -> Workbook | None:
    """None, if the file is a table of claims."""
    if not (content := read_bytes(file)).startswith(b"PK\x03\x04"):
        return None
    sheets = open_sheets(content, str(file), MOST_BYTES)
    chosen = [s for s in sheets if (s.title.casefold() == sheet.casefold() if sheet else not s.hidden)]
    pages = [Page(each, str(file)) for each in chosen]
    cells = [str(c.value).strip() for each in chosen for line in each.lines() for c in line.cells]
    headed = {HEADINGS.get(words.split_unit(text)[0].casefold()) for text in cells} >= {"quantity", "value"}
    scopes = (named[1] for text in cells if (named := re.match(r"(\w+)\.[A-Za-z]", text)))
    if not pages or (headed and any(scope in building.rules.modules for scope in scopes)):
        return None
    vocabulary = Vocabulary(building)
    found = [figures(page, vocabulary) for page in pages]
    every = [figure for each in found for figure in each]
    corrected, warnings = corrections(mapped or {}, every, building.description)
    warnings += [f"the hidden worksheet '{s.title}' is not read" for s in sheets if s.hidden and not sheet]
    read: dict[Figure, tuple[CellMatch, list[Claim]]] = {}
    for each in found:
        around = Neighborhood(each, vocabulary)
        read |= {figure: _match(figure, around, corrected.get(figure), building) for figure in each}
    claims = _one_for_each(read)
    matches = [match for match, _ in read.values()]
    if not claims and not any(match.label for match in matches):
        if headed:
            return None
        raise error("has no figure with a label", "put a symbol beside or above each value", file=str(file))
    return Workbook(file, content, claims, matches, warnings)


def _match(
    figure: Figure, around: Neighborhood, correction: Correction | None, building: Evaluation
) -> tuple[CellMatch, list[Claim]]:
    label, source = " ".join(figure.label.split()), figure.page.name(figure.source)
    match = CellMatch(figure.cell, label, figure.value.text, MATCHED, source)
    if correction:
        match = replace(match, correction=correction.text, corrected_unit=correction.unit or "")
        if not correction.name:
            return replace(match, status=SKIPPED, note="the map skips it"), []
    try:
        name = correction.name if correction else around.quantity(figure)
        quantity = building.rules.quantities[name]
        if not correction and any(building.rules.indexes[i].ordered_by == name for i in quantity.indexes):
            return replace(match, status=SKIPPED, note="it only places its row"), []
        doubt = "" if correction else around.doubt(figure, name)
        given = correction.pattern if correction else (None,) * len(quantity.indexes)
        addresses = around.addresses(figure, name, given)
        if figure.value.doubt:
            raise Unsettled(f"it is {figure.value.doubt}", [name])
        unit = correction.unit if correction and correction.unit is not None else figure.name.unit
        text, read, note = figure.value.text, words.reading(figure.value.text), ""
        if read and not read.unit.text:
            if unit is None and (unit := quantity.type.shown_unit.text):
                note = f"no unit is given, so {unit} is taken"
            text = f"{text.removesuffix('g').strip()} {unit or ''}".strip()
        claims = [
            read_claim(address, text, building)._replace(cell=figure.cell, doubt=doubt)
            for address in addresses
        ]
    except Unsettled as unsettled:
        status = AMBIGUOUS if unsettled.candidates else UNKNOWN
        return replace(match, status=status, candidates=unsettled.candidates, note=unsettled.why), []
    except LoadpathError as failure:
        return replace(match, status=AMBIGUOUS, candidates=(name,), note=failure.problems[0].message), []
    short = re.sub(r"\d+\.\d{7,}(?![\de])", lambda digits: f"{float(digits[0]):.6g}", text)
    claims = [c._replace(text=short, rounding=0.0 if figure.value.exact else c.rounding) for c in claims]
    match = replace(
        match, text=short, names=tuple(map(str, addresses)), note="; ".join(filter(None, (doubt, note)))
    )
    return replace(match, status=DOUBTFUL) if doubt else match, claims


def _one_for_each(read: dict[Figure, tuple[CellMatch, list[Claim]]]) -> list[Claim]:
    """A figure may be repeated. Where the repeats differ, the one marked as used counts, or else none.

    A doubtful figure takes nothing from one that is sure.
    """
    rivals: dict[Address, list[tuple[Figure, Claim]]] = {}
    for figure, (_, claims) in read.items():
        for claim in claims:
            rivals.setdefault(claim.address, []).append((figure, claim))
    kept = []
    for address, each in rivals.items():
        sure = [pair for pair in each if not pair[1].doubt] or each
        chosen = [pair for pair in sure if pair[0].name.final] or sure
        first = min((claim for _, claim in chosen), key=lambda claim: claim.rounding)
        is_settled = all(_repeats(claim, first) for _, claim in chosen)
        kept += [first] * is_settled
        for figure, claim in each:
            if not is_settled or not _repeats(claim, first):
                other = next(c for _, c in (*chosen, *each) if not _repeats(c, claim))
                match, claims = read[figure]
                note = f"{other.cell} gives {other.text} for the same quantity"
                status = SKIPPED if is_settled and chosen[0][0].name.final else AMBIGUOUS
                candidates = (str(address),) if status == AMBIGUOUS else ()
                match = replace(match, status=status, names=(), candidates=candidates, note=note)
                read[figure] = match, claims
    return kept


def _repeats(one: Claim, other: Claim) -> bool:
    return is_near(one.value, other.value, 1e-6, max(one.rounding, other.rounding))

"""An audit from end to end: verdicts, then hints, then consequences."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from loadpath.building.addresses import Address
from loadpath.errors import error
from loadpath.evaluator.evaluation import Evaluation
from loadpath.questions.audit.claims import ClaimsSource, claims_file, read_claims, read_tolerance
from loadpath.questions.audit.consequences import Consequences, consequences
from loadpath.questions.audit.hints import Hint, hints_for
from loadpath.questions.audit.imported import imported_claims
from loadpath.questions.audit.verdicts import WRONG, Finding, Findings
from loadpath.questions.audit.workbook.maps import MapSource
from loadpath.questions.audit.workbook.matching import CellMatch, Workbook, read_workbook


class Review(NamedTuple):
    """`findings` are in the order of the calculation, whatever the order of the claims."""

    building: Evaluation
    tolerance: float
    findings: list[Finding]
    hints: dict[Address, Hint]
    consequences: Consequences
    files: tuple[str, ...] = ()  # that the claims were read from
    workbook: Workbook | None = None
    warnings: tuple[str, ...] = ()  # of how the claims were read

    @property
    def matches(self) -> list[CellMatch]:
        return self.workbook.matches if self.workbook else []

    def having(self, verdict: str) -> list[Finding]:
        return [finding for finding in self.findings if finding.verdict == verdict]


def review(
    building: Evaluation, source: ClaimsSource, tolerance: object, mapped: MapSource | None = None
) -> Review:
    imported = imported_claims(source, building.description) or {}
    source = {name: entry.text for name, entry in imported.items()} or source
    allowed = read_tolerance(tolerance)
    book = (
        read_workbook(*claims_file(source), building, mapped) if isinstance(source, str | PathLike) else None
    )
    if mapped and not book:
        raise error("a map is for a workbook, and these claims name their quantities", "leave the map out")
    findings = Findings(building, book.claims if book else read_claims(source, building), allowed).in_order()
    hints = hints_for([finding for finding in findings if finding.verdict == WRONG], building, allowed)
    files = () if isinstance(source, Mapping) else (str(claims_file(source)[0]),)
    maps = (str(Path(mapped).absolute()),) if isinstance(mapped, str | PathLike) else ()
    effects = consequences(building, findings, hints, allowed)
    said = book.warnings if book else [text for entry in imported.values() for text in entry.warnings]
    return Review(
        building, allowed, findings, hints, effects, (*files, *maps), book, tuple(dict.fromkeys(said))
    )

"""The result of `Building.audit`."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from loadpath.api.composed import Composed, Plain
from loadpath.building.addresses import Address
from loadpath.derivation.display import Display
from loadpath.derivation.notices import Notices
from loadpath.derivation.values import plain
from loadpath.errors import error
from loadpath.evaluator.trace import Trace

if TYPE_CHECKING:
    from loadpath.document.model import Document
    from loadpath.questions.audit.consequences import Consequence, Shift
    from loadpath.questions.audit.review import Review
    from loadpath.questions.audit.verdicts import Finding
    from loadpath.questions.audit.workbook.matching import CellMatch


@dataclass(frozen=True)
class AuditedClaim:
    """`verdict` is agrees, carried, wrong or unchecked. Numbers are in `unit`.

    `value` is the building's, and `follows` is what the author's own earlier figures give.
    A carried claim `inherits` its error from those wrong ones.
    """

    verdict: str
    claimed: Plain
    value: Plain
    follows: Plain
    unit: str
    inherits: tuple[str, ...]
    ref: str
    message: str
    cell: str | None = None


@dataclass(frozen=True)
class LikelySlip:
    """`slip`, made in the step `at`, `gives` about the claimed figure. It `explains` those claims."""

    slip: str
    at: str
    gives: Plain
    likely: bool
    explains: tuple[str, ...]


@dataclass(frozen=True)
class Impact:
    """Of some wrong `claims`: each result that moves and check that turns, as it is and as it would be."""

    claims: tuple[str, ...]
    results: dict[str, tuple[Plain, Plain]]
    checks: dict[str, tuple[Plain, Plain]]


class Audit(Composed):
    """Someone else's figures, checked step by step."""

    def __init__(self, review: "Review", units: str) -> None:
        self._review, self._units = review, units

    @cached_property
    def findings(self) -> dict[str, AuditedClaim]:
        """In the order of the calculation."""
        trace = Trace(self._review.building)
        return {str(found.claim.address): self._claim(found, trace) for found in self._review.findings}

    @property
    def hints(self) -> dict[str, LikelySlip]:
        """For each wrong claim that a common slip explains."""
        return {
            str(at): LikelySlip(h.slip, str(h.at), self._plain(h.value, at), h.likely, _names(h.explains))
            for at, h in self._review.hints.items()
        }

    @property
    def consequences(self) -> list[Impact]:
        """Of each slip, with every other figure right."""
        return list(map(self._impact, self._review.consequences.each))

    @property
    def together(self) -> Impact | None:
        """Of all the wrong claims at once. None, unless there are several slips."""
        together = self._review.consequences.together
        return self._impact(together) if together else None

    @property
    def cancellations(self) -> dict[str, tuple[str, ...]]:
        """Each result that agrees only because the errors in some claims offset each other."""
        return {str(one.result): _names(one.claims) for one in self._review.consequences.cancellations}

    @property
    def matches(self) -> "list[CellMatch]":
        """What each figure of a workbook was taken for. A table of claims has none."""
        return list(self._review.matches)

    def save_map(self, path: str | PathLike[str]) -> None:
        """The matches as a table, to correct and to give as `map` for any job on the same template."""
        from loadpath.files import check_output
        from loadpath.questions.audit.workbook.account import map_rows
        from loadpath.questions.audit.workbook.maps import HEADINGS
        from loadpath.tables.writing import write_table

        if not self._review.workbook:
            raise error("only a workbook has a map, and these claims name their quantities", "leave it out")
        check_output(Path(path), self._files())
        write_table(Path(path), HEADINGS, map_rows(self._review.matches))

    def marked(self) -> bytes:
        """A copy of the workbook, with each verdict as a color and a comment."""
        from loadpath.questions.audit.marks import marks
        from loadpath.tables.marking import marked

        if not (book := self._review.workbook):
            raise error("only a workbook can be marked", "write the audit as a sheet")
        return marked(book.content, str(book.file), marks(self._review, Display(self._units)))

    def save(
        self, path: str | PathLike[str], paper: str = "letter", template: str | PathLike[str] | None = None
    ) -> None:
        """As a sheet. For a workbook, .xlsx is the marked copy."""
        from loadpath.files import write_whole

        if self._review.workbook and Path(path).suffix.lower() == ".xlsx" and not template:
            write_whole(Path(path), self.marked(), self._files())
        else:
            super().save(path, paper, template)

    @cached_property
    def notices(self) -> Notices:
        from loadpath.questions.audit.account import review_assumptions, review_warnings

        return Notices(review_warnings(self._review), review_assumptions(self._review))

    @property
    def exit_status(self) -> int:
        """1 if a claim is wrong; otherwise 2 if one could not be checked; otherwise 0."""
        from loadpath.questions.audit.verdicts import UNCHECKED, WRONG
        from loadpath.questions.audit.workbook.matching import AMBIGUOUS

        review = self._review
        is_open = not review.findings or any(match.status == AMBIGUOUS for match in review.matches)
        return 1 if review.having(WRONG) else 2 if review.having(UNCHECKED) or is_open else 0

    def to_dict(self) -> dict[str, Any]:
        from loadpath.questions.audit.data import review_data

        return review_data(self._review)

    def _document(self, brief: bool) -> "Document":
        from loadpath.sheet.audit import audit_sheet

        return audit_sheet(self._review, self._units, brief)

    def _files(self) -> tuple[str, ...]:
        return (*self._review.building.description.files, *self._review.files)

    def _plain(self, value: object, address: Address) -> Plain:
        held: Plain = plain(value, self._review.building.rules.quantities[address.name].type.shown_unit)
        return held

    def _claim(self, finding: "Finding", trace: Trace) -> AuditedClaim:
        from loadpath.questions.audit.account import remark

        step = trace.step(finding.claim.address)
        return AuditedClaim(
            verdict=finding.verdict,
            claimed=self._plain(finding.claim.value, step.address),
            value=self._plain(finding.value, step.address),
            follows=self._plain(finding.follows, step.address),
            unit=step.quantity.type.shown_unit.text,
            inherits=_names(finding.inherits),
            ref=str(step.citation),
            message=remark(finding, self._review, Display(self._units)),
            cell=finding.claim.cell or None,
        )

    def _impact(self, consequence: "Consequence") -> Impact:
        def sides(shifts: "list[Shift]") -> dict[str, tuple[Plain, Plain]]:
            return {str(at): (self._plain(right, at), self._plain(wrong, at)) for at, right, wrong in shifts}

        return Impact(_names(consequence.claims), sides(consequence.results), sides(consequence.turned))


def _names(addresses: Iterable[Address]) -> tuple[str, ...]:
    return tuple(map(str, addresses))

"""An audit as a document: every verdict, then each wrong step, with its likely slip and its effects."""

from collections.abc import Iterator, Sequence

from loadpath.derivation.notices import Notices, assumptions_under, warnings_under
from loadpath.derivation.why import working_lines
from loadpath.document.model import (
    Block,
    Cell,
    Document,
    Heading,
    Number,
    Paragraph,
    Span,
    StepLine,
    Table,
    Working,
    listed,
    plain_cell,
    titled,
)
from loadpath.evaluator.trace import Step, Trace
from loadpath.questions.audit import account
from loadpath.questions.audit.consequences import Consequence, Shift
from loadpath.questions.audit.review import Review
from loadpath.questions.audit.verdicts import AGREES, CARRIED, UNCHECKED, WRONG, Finding
from loadpath.questions.audit.workbook.account import cells_of, grouped, meaning_of
from loadpath.questions.audit.workbook.matching import MATCHED
from loadpath.sheet import cautions, front
from loadpath.sheet.context import Context
from loadpath.sheet.steps import value_of
from loadpath.sheet.workings import StepCall, lines_of

_TONES = {WRONG: "fail", CARRIED: "caution", UNCHECKED: "governs", AGREES: "pass"}
_TOGETHER = "All the wrong claims together"
_MEANINGS = (
    "A claim agrees if it is within {:g} percent of loadpath's value, or half of its last digit. It is "
    "carried if it follows only from the author's own earlier figures, and wrong if it follows from neither."
)
_MOST_SHIFTS, _MOST_NAMES, _MOST_TERMS = 6, 8, 6


def audit_sheet(review: Review, units: str = "us", brief: bool = False) -> Document:
    context, title = Context(Trace(review.building), units, brief=brief), review.building.description.name
    blocks = list((_in_brief if brief else _in_chapters)(context, review))
    headline = f"{title}. {account.tally(review)}"
    return Document("Audit", title, front.particulars(context), blocks, context.hint, headline=headline)


def _in_brief(context: Context, review: Review) -> Iterator[Block]:
    """The wrong steps come first, so the table of verdicts need not repeat them."""
    for consequence in review.consequences.each:
        yield from _slip(context, review, consequence)
    yield from _cancellations(review)
    if together := review.consequences.together:
        yield from (Heading(1, "", _TOGETHER), *_effects(context, together, depth=1))
    yield from _verdicts(context, review, (CARRIED, UNCHECKED, AGREES))
    yield from _matches(review, "")


def _in_chapters(context: Context, review: Review) -> Iterator[Block]:
    worst = next((verdict for verdict in _TONES if review.having(verdict)), UNCHECKED)
    claimed = [finding.claim.address for finding in review.findings]
    yield Heading(1, "1", "Summary")
    yield Paragraph((Span(worst, _TONES[worst]), f"\u2002{account.tally(review)}."))
    yield from (*_cancellations(review), *_verdicts(context, review, list(_TONES)))
    yield from cautions.said(Notices(list(review.warnings)))
    yield from cautions.warnings(context, warnings_under(context.trace, claimed))
    yield from cautions.assumptions(context, assumptions_under(context.trace, claimed))
    yield from [Heading(1, "2", "Wrong steps")] if review.consequences.each else []
    for position, consequence in enumerate(review.consequences.each, 1):
        context.document = context.trace.step(consequence.claims[0]).citation.document
        yield Heading(2, f"2.{position}", listed(list(map(str, consequence.claims)), 3), context.document)
        yield from _slip(context, review, consequence)
    if together := review.consequences.together:
        yield from (Heading(1, "3", _TOGETHER), *_effects(context, together, depth=1))
    yield from _matches(review, str(2 + bool(review.consequences.each) + bool(together)))


def _matches(review: Review, number: str) -> Iterator[Block]:
    if review.matches:
        yield Heading(1, number, "How the workbook was read")
        groups = sorted(grouped(review.matches), key=lambda group: group[0].status != MATCHED)
        rows = [(group[0].status, cells_of(group), group[0].label, meaning_of(group)) for group in groups]
        cells = [[plain_cell(text) for text in row] for row in rows]
        yield Table("", titled("Status", "Cells", "Label", "Taken as"), cells, wide=True)


def _cancellations(review: Review) -> Iterator[Block]:
    if cancellations := review.consequences.cancellations:
        yield Paragraph((Span("Errors that cancel", "caution"),), "lead")
        yield from (Paragraph((account.cancellation_text(one, review),), depth=1) for one in cancellations)


def _claimed(context: Context, finding: Finding) -> Number | str:
    address, value, text = finding.claim[:3]
    if type(value) is not float:
        return text
    return context.display.number(value, context.quantity(address).type)._replace(typed=text)


def _actual(context: Context, step: Step) -> Number | str:
    if context.brief:
        return context.display.item(step.value, step.quantity.type, step.entry, step.address)
    return context.item(step)


def _verdicts(context: Context, review: Review, verdicts: Sequence[str]) -> Iterator[Table]:
    columns = titled(
        "Verdict", "Claim", "Claimed>", "loadpath>", "Error>", "", "Clause", *["Cell"] * bool(review.workbook)
    )
    rows = [
        _verdict_row(context, review, finding) for verdict in verdicts for finding in review.having(verdict)
    ]
    if rows and context.brief:
        kept = (0, 1, 7, 2, 3, 5) if review.workbook else (0, 1, 2, 3, 5)
        flush_left = [columns[n]._replace(numeric=False) for n in kept]
        yield Table("", flush_left, [[row[n] for n in kept] for row in rows])
    elif rows:
        yield Table("", columns, rows, (_MEANINGS.format(100 * review.tolerance),), wide=True)


def _verdict_row(context: Context, review: Review, finding: Finding) -> list[Cell]:
    step, verdict = context.trace.step(finding.claim.address), finding.verdict
    size = account.error_size(finding.claim.value, finding.value) if verdict in (WRONG, CARRIED) else ""
    return [
        Cell((Span(verdict, _TONES[verdict]),)),
        Cell((Span(str(step.address), "", step.address),)),
        plain_cell(_claimed(context, finding)),
        plain_cell(("-" if context.brief else "–") if verdict == UNCHECKED else _actual(context, step)),
        plain_cell(size),
        plain_cell("" if verdict == WRONG else account.remark(finding, review, context.display)),
        plain_cell("" if step.entry else context.clause(step.citation), "quiet"),
        *([plain_cell(finding.claim.cell)] if review.workbook else []),
    ]


def _slip(context: Context, review: Review, consequence: Consequence) -> Iterator[Block]:
    """The claims that one slip spoiled, and what it does with every other figure right."""
    findings = {finding.claim.address: finding for finding in review.findings}
    for address in consequence.claims:
        yield from _wrong(context, review, findings[address])
    names = listed(list(map(str, consequence.claims)), _MOST_NAMES)
    yield Paragraph((Span(f"With only {names} wrong:", "strong"),), "lead", depth=1)
    yield from _effects(context, consequence, depth=2)


def _wrong(context: Context, review: Review, finding: Finding) -> Iterator[Block]:
    step, display = context.trace.step(finding.claim.address), context.display
    source = Span(f"\u2003[{'stated' if step.entry else step.citation}]", "quiet")
    named = "".join(
        f"\u2003{part}" for part in (step.address, finding.claim.cell, step.quantity.label) if part
    )
    yield Paragraph((Span("WRONG", "fail"), named, source), "lead")
    claimed, actual = Span(_claimed(context, finding), "strong"), Span(_actual(context, step), "strong")
    size = account.error_size(finding.claim.value, finding.value)
    yield Paragraph(
        ("Claimed ", claimed, "; it is ", actual, ".", size and f" The claim is {size}."), depth=1
    )
    yield _working(context, step)
    said = (account.remark(finding, review, display), account.hint_text(finding, review, display))
    yield from (Paragraph((sentence,), depth=1) for sentence in said if sentence)


def _working(context: Context, step: Step) -> Working:
    """In brief it reads as `why` does, so that it can be keyed into a calculator."""
    if context.brief:
        said = working_lines(step, context.display._replace(most_terms=_MOST_TERMS), "")
        return Working("", "", [StepLine((), (str(line),)) for line in said])
    context.said.clear()
    lines = [line for line in lines_of(context, [StepCall(step)]) if not _is_idle(line)]
    return Working(
        step.quantity.label, context.cases_text([context.case(step.address)]), lines, [step.address]
    )


def _is_idle(line: StepLine) -> bool:
    """A limit that does not apply would only bury those that do."""
    return line.aside and bool(line.lead)


def _effects(context: Context, consequence: Consequence, depth: int) -> Iterator[Block]:
    for shifts, subject, verb, more in (
        (consequence.results, "Result", "is [{4}: ]", ("headline result moves", "headline results move")),
        (consequence.turned, "Check", "would read ", ("check turns", "checks turn")),
    ):
        rows = [_shift_row(context, shift) for shift in shifts[: _MOST_SHIFTS if context.brief else None]]
        columns = titled(subject, "Name", "Right>", "Becomes>", "Error>")
        if rows:
            reading = ("{1} " + verb + "{3}, in place of {2}",)
            yield Table("", columns, rows, wide=True, depth=depth, reading=reading)
        if left := len(shifts) - len(rows):
            yield Paragraph((f"{left} more {more[left > 1]}",), depth=depth)
    if not consequence.turned:
        said = "no check turns" if consequence.results else "no headline result moves, and no check turns"
        yield Paragraph((said if context.brief else f"{said.capitalize()}.",), depth=depth)


def _shift_row(context: Context, shift: Shift) -> list[Cell]:
    quantity = context.quantity(shift.address)
    return [
        plain_cell(quantity.label),
        plain_cell(str(shift.address), "quiet"),
        Cell(value_of(context, shift.right, quantity, shift.address)),
        Cell(value_of(context, shift.wrong, quantity)),
        plain_cell(account.error_size(shift.wrong, shift.right)),
    ]

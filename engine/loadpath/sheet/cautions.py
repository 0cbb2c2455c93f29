"""What a sheet says that its figures do not: warnings, assumptions, and what was left out."""

from collections.abc import Iterator, Sequence

from loadpath.building.addresses import Address
from loadpath.compiler.locating import standard_of
from loadpath.compiler.model import Rules
from loadpath.compiler.outline import Chapter
from loadpath.derivation.notices import Notice, Notices, named
from loadpath.document.model import Block, Cell, Inline, Paragraph, Span, Table, plain_cell, titled
from loadpath.evaluator.trace import Step
from loadpath.sheet.context import Context, by_name, grouped
from loadpath.sheet.front import grouped_rows, name_cell, scope_title, values_text

_MOST_CASES = 4
SOURCES = (
    "The built-in provisions come from secondary sources: check each clause against the printed standard."
)


def _cases(context: Context, notice: Notice) -> str:
    return context.cases_text(
        [context.case(address) for address in notice.addresses], _MOST_CASES, brief=True
    )


def _subject(context: Context, notice: Notice) -> str:
    return ", ".join(filter(None, (context.quantity(notice.addresses[0]).label, _cases(context, notice))))


def building_codes(*sides: Rules) -> Iterator[Block]:
    """What a building code's name does not do, and where another edition stands for one that it names."""
    titles = {rules.building_code.title: None for rules in sides if rules.building_code}
    if not titles:
        return
    selects = "select" if len(titles) > 1 else "selects"
    said = (
        f"{' and '.join(titles)} only {selects} the editions of the standards: "
        "the building code's own changes to them are not applied."
    )
    departures = dict.fromkeys(sentence for rules in sides for sentence in _departures(rules))
    yield Paragraph((" ".join([said, *departures]),), "quiet")


def _departures(rules: Rules) -> Iterator[str]:
    if named := rules.building_code:
        in_force = {code.standard: code for code in rules.codes}
        for edition, title in named.editions.items():
            if (code := in_force[standard_of(edition)]).edition != edition:
                yield f"{code.title} is used in place of {title}, which {named.title} names."


def omissions(chapters: Sequence[Chapter]) -> Iterator[Block]:
    """Each is said once, under the first chapter that leaves it out."""
    titles: dict[str, str] = {}
    for chapter in chapters:
        for item in chapter.items:
            if item.kind == "omits":
                titles.setdefault(item.text, chapter.title)
    text: list[Inline] = []
    for title, omitted in grouped(titles, titles.__getitem__).items():
        text += ["\u2002", Span(f"{title}:", "strong"), f" {'; '.join(omitted)}."]
    if text:
        yield Paragraph((Span("Not checked anywhere on this sheet", "caution"), *text), "quiet")


def warnings(context: Context, notices: Sequence[Notice]) -> Iterator[Block]:
    for notice in notices:
        each = grouped(notice.addresses, lambda address: address.name).values()
        subject = "; ".join(_subject(context, notice._replace(addresses=tuple(held))) for held in each)
        cited = f" ({notice.citation})" if notice.citation.clauses else ""
        yield Paragraph((Span("warning", "caution"), f"\u2002{subject}: {notice.text}{cited}."))


def said(notices: Notices) -> Iterator[Block]:
    """In the words of the command line, for a sheet that covers two buildings."""
    for warning in notices.warnings:
        yield Paragraph((Span("warning", "caution"), f"\u2002{warning}."))
    if notices.assumptions:
        yield Paragraph((Span("assumed", "caution"), f"\u2002{'; '.join(notices.assumptions)}."))


def unused(addresses: Sequence[Address]) -> Iterator[Block]:
    if addresses:
        yield Paragraph(
            (Span("unused", "caution"), f"\u2002Stated, and read by nothing: {named(addresses)}.")
        )


def assumptions(context: Context, notices: Sequence[Notice]) -> Iterator[Block]:
    steps = by_name(context.trace.step(address) for notice in notices for address in notice.addresses)
    if rows := [_assumption_row(context, held) for held in steps.values()]:
        columns = titled("", "Assumption", "Taken as", "Settled by stating")
        yield Table("Assumed: confirm each of these", columns, grouped_rows(rows), wide=True)


def _assumption_row(context: Context, steps: Sequence[Step]) -> list[Cell]:
    quantity, values = steps[0].quantity, values_text(context, steps, "strong")
    if len(grouped(steps, context.value_text)) > _MOST_CASES:
        cases = context.cases_text([context.case(step.address) for step in steps], _MOST_CASES, brief=True)
        values = (Span("by its rule", "strong"), Span(f"\u00a0for {cases}", "quiet"))
    return [
        plain_cell(scope_title(context, quantity), "quiet"),
        plain_cell(quantity.label),
        Cell(values, [step.address for step in steps]),
        name_cell(quantity.name),
    ]

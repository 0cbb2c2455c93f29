"""A page of values with their clauses and no working, such as the design criteria."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from loadpath.building.addresses import Address
from loadpath.compiler.model import Quantity
from loadpath.compiler.outline import Chapter, Item
from loadpath.derivation.notices import (
    Notice,
    Notices,
    assumption_texts,
    assumptions_under,
    warning_texts,
    warnings_under,
)
from loadpath.document.model import (
    Block,
    Cell,
    Document,
    Inline,
    Paragraph,
    Span,
    Table,
    listed,
    plain_cell,
    titled,
)
from loadpath.evaluator.outcomes import MISSING, Unknown
from loadpath.evaluator.trace import Step, Trace
from loadpath.sheet import cautions, front
from loadpath.sheet.context import Context, by_name, grouped, status_of, tag

_NOT_GIVEN = Span("not given", "caution")
_SOURCES = "Check each clause against the printed standard: the provisions come from secondary sources."


def page(trace: Trace, name: str, units: str = "us") -> Document:
    """The chapter that has the page's own name gives it its title. Chapters of one title are one group."""
    context = Context(trace, units)
    chapters = context.rules.pages[name]
    items = [item for chapter in chapters for item in chapter.items]
    context.set_document(shown for item in items for shown in item.names)
    shown: list[Address] = []
    groups = grouped(chapters, lambda chapter: "" if chapter.name == name else chapter.title)
    rows = [row for title, held in groups.items() for row in _group(context, title, held, shown)]
    clause = f"Clause of {context.document}" if context.document else "Clause"
    warnings, assumptions = warnings_under(trace, shown), assumptions_under(trace, shown)
    notices = Notices(warning_texts(warnings), assumption_texts(assumptions))
    blocks: list[Block] = [
        Table("", titled("", "Item", "", "Value", clause), rows, wide=True),
        *cautions.warnings(context, warnings),
        *_assumed(context, assumptions, shown),
        *_omissions(items),
        *cautions.building_codes(context.rules),
        Paragraph((" ".join([*(item.text for item in items if item.kind == "note"), _SOURCES]),), "quiet"),
    ]
    title = next((chapter.title for chapter in chapters if chapter.name == name), name)
    building = context.evaluation.description.name
    return Document(
        title, building, front.particulars(context), blocks, context.hint, notices, is_one_page=True
    )


def _assumed(context: Context, notices: Sequence[Notice], shown: Sequence[Address]) -> Iterator[Block]:
    """Those that have no line of their own."""
    addresses = (address for notice in notices for address in notice.addresses if address not in shown)
    text: list[Inline] = []
    for steps in by_name(map(context.trace.step, addresses)).values():
        text += [f"\u2002{steps[0].quantity.label}: ", *front.values_text(context, steps), "."]
    if text:
        yield Paragraph((Span("assumed", "caution"), *text), "quiet")


def _omissions(items: Sequence[Item]) -> Iterator[Block]:
    if omitted := dict.fromkeys(item.text for item in items if item.kind == "omits"):
        yield Paragraph((Span("Add where they apply", "caution"), f"\u2002{'; '.join(omitted)}."), "quiet")


def _group(
    context: Context, title: str, chapters: Sequence[Chapter], shown: list[Address]
) -> list[list[Cell]]:
    """Its title stands in the margin, and beneath that its sections."""
    items = [item for chapter in chapters for item in chapter.items]
    section = ", ".join(item.text for item in items if item.kind == "section")
    rows = []
    for item in items:
        for name in item.names:
            quantity = context.rules.quantities[name]
            steps = [context.trace.step(a) for a in context.listed_by(item, name) if context.applies(a)]
            if quantity.kind == "check":
                steps = [step for step in steps if status_of(step.value) == "fail"]
            if steps or _lacks_members(context, quantity):
                rows.append(_row(context, quantity, steps, section))
                shown += (step.address for step in steps if not isinstance(step.value, Unknown))
    margin = [plain_cell(title, "strong" if title else ""), plain_cell(section, "quiet" if section else "")]
    return [[margin[n] if n < len(margin) else Cell(()), *row] for n, row in enumerate(rows)]


def _lacks_members(context: Context, quantity: Quantity) -> bool:
    indexes, description = context.rules.indexes, context.evaluation.description
    return any(indexes[index].required and not description.members_of(index) for index in quantity.indexes)


def _row(context: Context, quantity: Quantity, steps: Sequence[Step], section: str) -> list[Cell]:
    text: list[Inline] = []
    for held in grouped(steps, lambda step: (context.value_text(step), _is_a_guess(step))).values():
        text += [";\u2002"] if text else []
        text += _value(context, held[0])
        if cases := _cases(context, held):
            text.append(Span(f" for {cases}", "quiet"))
    # A stated or missing value has no governing line, and takes the clause of its quantity.
    own = (
        [quantity.citation]
        if quantity.citation.clauses
        else [n.citation for n in quantity.lines if n.role == "case"][-1:]
    )
    worked = [step.citation for step in steps if step.governing and step.citation.document and not step.entry]
    return [
        plain_cell(quantity.label),
        front.symbol_cell(quantity),
        Cell(text or (_NOT_GIVEN,), [step.address for step in steps]),
        plain_cell(context.clause(*(worked or own)).removeprefix("Source: ") or section, "quiet"),
    ]


def _is_a_guess(step: Step) -> bool:
    """An assumption, or a default that only stands for saying nothing."""
    return step.is_assumed or (step.kind == "default" and (not step.uses or step.value == 0))


def _value(context: Context, step: Step) -> list[Inline]:
    if isinstance(step.value, Unknown):
        if step.value.status == MISSING:
            return [_NOT_GIVEN]
        return [tag(step.value.status), Span(f" {step.value.reason}", "quiet")]
    if step.quantity.kind == "check":
        return [tag(status_of(step.value))]
    if _is_a_guess(step):
        return [_NOT_GIVEN, Span(f" taken as {context.value_text(step)}", "quiet")]
    return [Span(context.item(step), "strong")]


def _cases(context: Context, steps: Sequence[Step]) -> str:
    """Every member is named, since the page stands alone. Those that run in order are named by the ends."""
    indexes = steps[0].quantity.indexes
    if len(indexes) != 1 or not context.is_ordered(indexes[0]):
        cases = [context.case(step.address) for step in steps]
        is_all = len(cases) == len(context.addresses(steps[0].address.name))
        return context.cases_text(cases, most=0, brief=is_all)
    held = {step.address.key for step in steps}
    names = []
    for is_held, run in groupby(context.evaluation.keys_of(indexes), held.__contains__):
        members = [member for (member,) in run] if is_held else []
        names += [f"{members[0]} to {members[-1]}"] if members[2:] else members
    return f"{indexes[0].replace('_', ' ')} {listed(names)}"

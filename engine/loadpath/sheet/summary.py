"""The first page: the verdict, the checks by member with their sizes, the coefficients and the results."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from loadpath.building.addresses import Address
from loadpath.document.math import EQUALS, row
from loadpath.document.model import (
    Block,
    Cell,
    Gauge,
    Inline,
    Paragraph,
    Span,
    Table,
    Text,
    as_read,
    plain_cell,
    titled,
)
from loadpath.document.symbols import is_wordy, symbol_of
from loadpath.evaluator.outcomes import ELSEWHERE, MISSING, OUT_OF_SCOPE, Unknown, Verdict
from loadpath.evaluator.trace import Step
from loadpath.sheet.context import Context, by_name, grouped, ratio_of, status_of, tag
from loadpath.sheet.front import grouped_rows, scope_title, symbol_cell, values_text
from loadpath.sheet.steps import result_of

# The pages on which rule files list what a summary shows.
_SIZES, _COEFFICIENTS = "member_sizes", "main_coefficients"
_STATUSES = ("fail", MISSING, OUT_OF_SCOPE, ELSEWHERE, "pass")
_MOST_LISTED, _MOST_MEMBERS = 4, 16


class _Row(NamedTuple):
    """The worst of some checks, whom they are for, and what else the row stands for."""

    step: Step
    case: str
    size: Text = ()
    remark: str = ""


def verdict(context: Context, checks: Sequence[Address], assumed: int) -> Iterator[Block]:
    """The sheet's first line. `assumed` is the number of assumptions that it rests on."""
    counts = Counter(status_of(context.trace.step(check).value) for check in checks)
    text: list[Inline] = []
    if checks:
        is_complete = counts["pass"] + counts[ELSEWHERE] == len(checks)
        tone = "fail" if counts["fail"] else "pass" if is_complete else "caution"
        tally = (f"{counts[status]} {status.replace('_', ' ')}" for status in _STATUSES if counts[status])
        said = f"{len(checks)} check{'s' * (len(checks) > 1)}: {', '.join(tally)}."
        text += [Span("incomplete" if tone == "caution" else tone, tone), "\u2002", Span(said, "strong"), " "]
    if assumed:
        where = "listed below" if context.subject else "listed under Assumptions"
        text.append(f"The results rest on {assumed} assumption{'s' * (assumed > 1)}, {where}.")
    if text:
        yield Paragraph(text)


def _names_on(context: Context, page: str) -> list[str]:
    return [name for chapter in context.rules.pages.get(page, ()) for name in chapter.names]


def coefficients(context: Context, read: Collection[Address]) -> Iterator[Block]:
    """Those that the sheet's results rest on, in a row for each topic."""
    addresses = (a for name in _names_on(context, _COEFFICIENTS) for a in context.addresses(name))
    steps = (context.trace.step(address) for address in addresses if address in read)
    known = (step for step in steps if not isinstance(step.value, Unknown))
    rows = []
    for topic in grouped(known, lambda step: step.quantity.scope).values():
        text: list[Inline] = []
        for held in by_name(topic).values():
            quantity = held[0].quantity
            text += (
                [f"{quantity.label}\u00a0"] if is_wordy(quantity) else [symbol_of(quantity), "\u00a0=\u00a0"]
            )
            text += [*values_text(context, held, "strong"), "\u2003"]
        rows.append([plain_cell(scope_title(context, topic[0].quantity), "quiet"), Cell(text[:-1])])
    if rows and context.abridged:
        yield Table("", titled("", "Main coefficients"), rows, wide=True)


def results(context: Context, shown: Sequence[Address], sections: Mapping[Address, str]) -> Iterator[Block]:
    """A whole building's leave out the sizes and coefficients that stand above them."""
    above = {*_names_on(context, _SIZES), *_names_on(context, _COEFFICIENTS)} if context.abridged else ()
    order = {address: position for position, address in enumerate(sections)}
    steps = by_name(context.trace.step(address) for address in shown if address.name not in above)
    rows = []
    for held in sorted(steps.values(), key=lambda held: order.get(held[0].address, 0)):
        quantity, values = held[0].quantity, values_text(context, held, "strong")
        if len(grouped(held, context.value_text)) > _MOST_LISTED:
            held = [max(held, key=lambda step: abs(step.value) if type(step.value) is float else 0.0)]
            values = (
                *values_text(context, held, "strong"),
                Span(", the largest" if type(held[0].value) is float else ", and others", "quiet"),
            )
        rows.append(
            [
                plain_cell(scope_title(context, quantity), "quiet"),
                plain_cell(quantity.label),
                symbol_cell(quantity),
                Cell(values),
                plain_cell(context.clause(*{step.citation: None for step in held}), "quiet"),
                Cell((Span(sections.get(held[0].address, ""), "", held[0].address),)),
            ]
        )
    if rows:
        yield Table(
            "Results", titled("", "Quantity", "", "Value", "Clause", "See"), grouped_rows(rows), wide=True
        )


def checks(context: Context, checked: Sequence[Address], sections: Mapping[Address, str]) -> Iterator[Block]:
    """Every failure has a row. A member that passes is given by its worst check."""
    steps = [context.trace.step(check) for check in checked]
    if context.in_full:
        rows = list(_each(context, steps))
    else:
        members = grouped(steps, lambda step: _member(context, step))
        general = members.pop(None, [])
        rows = [
            *_each(context, [step for step in steps if status_of(step.value) != "pass"]),
            *_by_check(context, [step for step in general if status_of(step.value) == "pass"]),
            *_by_member(context, members),
        ]
    rows.sort(key=lambda row: (_STATUSES.index(status_of(row.step.value)), -_ratio(row.step)))
    if rows:
        has_sizes = any(row.size for row in rows)
        columns = titled("Status", "For", "Size" * has_sizes, "Check", "Ratio>", "", "Clause", "See")
        cells = [_cells(context, row, sections) for row in rows]
        if context.abridged:  # each row then fits a line; the clause is in the section that it points to
            columns, cells = [*columns[:-2], columns[-1]], [[*line[:-2], line[-1]] for line in cells]
        yield Table("Checks", columns, cells, wide=True)


def _ratio(step: Step) -> float:
    return float(step.value.ratio or 0.0) if isinstance(step.value, Verdict) else 0.0


def _cases(context: Context, steps: Sequence[Step], most: int = _MOST_LISTED) -> str:
    said = context.cases_text([context.case(step.address) for step in steps], most, brief=True)
    return f"{steps[0].quantity.indexes[0].replace('_', ' ')} {said}" if len(said) == 1 else said


def _member(context: Context, step: Step) -> tuple[str, str] | None:
    """The listed member that a check is of: for a part, its owner."""
    index = step.quantity.scope
    if index not in context.rules.indexes or not context.is_entity(index) or context.is_ordered(index):
        return None
    return context.owner(index, step.address.key[0])


def sizes_of(context: Context, index: str, member: str) -> list[Step]:
    names = (
        name for name in _names_on(context, _SIZES) if context.rules.quantities[name].indexes == (index,)
    )
    values = (
        (address, context.evaluation.value(address)) for address in (Address(n, (member,)) for n in names)
    )
    return [context.trace.step(address) for address, value in values if type(value) is not Unknown and value]


def size_text(context: Context, sizes: Sequence[Step]) -> Text:
    def said(step: Step) -> Text:
        if type(step.value) is not float:
            return (context.value_text(step),)
        if is_wordy(step.quantity) or not step.quantity.type.shown_unit.text:
            return (f"{step.quantity.short_name.replace('_', ' ')}\u00a0", context.item(step))
        return (row(symbol_of(step.quantity), EQUALS, result_of(context, step)),)

    if sizes[1:] and all(type(step.value) is float for step in sizes) and not context.subject:
        return [item for step in sizes for item in ("\u00a0×\u00a0", context.item(step))][1:]
    return [item for step in sizes for item in (", ", *said(step))][1:]


def _sizes(context: Context, step: Step) -> list[Step]:
    return sizes_of(context, step.quantity.scope, step.address.key[0]) if step.address.key else []


def _each(context: Context, steps: Sequence[Step]) -> Iterator[_Row]:
    """What many members lack, they lack in one row."""
    for (_, status), held in grouped(steps, lambda step: (step.address.name, status_of(step.value))).items():
        if len(held) > _MOST_LISTED and status != "fail" and not context.in_full:
            yield _Row(held[0], _cases(context, held))
            continue
        entities = [n for n, index in enumerate(held[0].quantity.indexes) if context.is_entity(index)]
        alike = grouped(held, lambda s: (*(s.address.key[n] for n in entities), _ratio(s), s.citation))  # noqa: B023
        for same in alike.values():
            yield _Row(same[0], _cases(context, same, 5), size_text(context, _sizes(context, same[0])))


def _by_check(context: Context, steps: Sequence[Step]) -> Iterator[_Row]:
    """Of the building as a whole, and its stories."""
    for held in by_name(steps).values():
        worst = max(held, key=_ratio)
        alike = [step for step in held if _ratio(step) == _ratio(worst)]
        yield _Row(worst, _cases(context, alike), (), f"worst of {len(held)}" * (len(alike) < len(held)))


def _by_member(context: Context, members: Mapping[tuple[str, str] | None, Sequence[Step]]) -> Iterator[_Row]:
    """A row for each size in a member. None says that it passes while another of its checks does not."""
    found: list[tuple[tuple[str, str], _Row]] = []
    for member, steps in members.items():
        assert member
        if any(status_of(step.value) not in ("pass", ELSEWHERE) for step in steps):
            continue
        own = sizes_of(context, *member)
        passed = [step for step in steps if status_of(step.value) == "pass"]
        parts = grouped(passed, lambda step: tuple(size.value for size in _sizes(context, step)))
        for held in [passed] if own and passed else parts.values():
            worst = max(held, key=lambda step: (not step.quantity.prescriptive, _ratio(step)))
            size = size_text(context, own or _sizes(context, worst))
            found.append((member, _Row(worst, "", size, f"worst of {len(held)}" * bool(held[1:]))))
    for kind in grouped(found, lambda pair: pair[0][0]).values():
        twins = grouped(
            kind,
            lambda p: (
                p[1].step.address.name,
                round(_ratio(p[1].step), 6),
                repr(as_read(p[1].size)),
                p[1].remark,
            ),
        )
        ranked = sorted(twins.values(), key=lambda held: -_ratio(held[0][1].step))
        if rest := [pair for held in ranked[_MOST_MEMBERS:] for pair in held]:
            ranked[_MOST_MEMBERS:] = [
                [(member, _Row(rest[0][1].step, "", (), "worst of these")) for member, _ in rest]
            ]
        for alike in ranked:
            yield alike[0][1]._replace(
                case=context.cases_text([(member,) for member, _ in alike], _MOST_LISTED)
            )


def _cells(context: Context, row: _Row, sections: Mapping[Address, str]) -> list[Cell]:
    step, status = row.step, status_of(row.step.value)
    ratio = ratio_of(step.value, step.address) if isinstance(step.value, Verdict) else ""
    return [
        Cell((tag(status),)),
        plain_cell(row.case),
        Cell(row.size),
        Cell((step.quantity.label, *([Span(f" ({row.remark})", "quiet")] if row.remark else []))),
        plain_cell(ratio, "strong" if status == "fail" else ""),
        Cell((Gauge(_ratio(step), status),) if ratio else ()),
        plain_cell(context.clause(step.citation), "quiet"),
        Cell((Span(sections.get(step.address, ""), "", step.address),)),
    ]


def member_checks(context: Context, checked: Sequence[Address]) -> Iterator[Block]:
    """Of one member, in a line, worst first. Its working says why any is not known."""
    steps = sorted(
        map(context.trace.step, checked), key=lambda s: (_STATUSES.index(status_of(s.value)), -_ratio(s))
    )
    text: list[Inline] = []
    for (_, status), (step, *_others) in grouped(
        steps, lambda s: (s.address.name, status_of(s.value))
    ).items():
        ratio = ratio_of(step.value, step.address) if isinstance(step.value, Verdict) else ""
        text += [Span(step.quantity.label, "quiet", step.address)]
        text += ["\u00a0", Span(ratio, "strong")] if ratio else []
        text += ["\u00a0", tag(status)] if status != "pass" or not ratio else []
        text += [";\u2002"]
    if steps[1:]:
        yield Paragraph(text[:-1])

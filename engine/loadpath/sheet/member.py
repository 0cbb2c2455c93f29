"""One member on a page or two: its inputs, a sketch, and its own checks. Its demands are taken as given."""

import re
from collections.abc import Iterator, Sequence
from itertools import product

from loadpath.building.addresses import Address
from loadpath.compiler.cache import collector_paused
from loadpath.derivation.notices import (
    Notices,
    assumption_texts,
    assumptions_under,
    warning_texts,
    warnings_under,
)
from loadpath.derivation.values import applicable_checks
from loadpath.document.math import ROOM, Math
from loadpath.document.model import (
    Block,
    Document,
    Figures,
    Heading,
    Inline,
    Paragraph,
    Span,
    Table,
    Working,
    length,
    listed,
)
from loadpath.document.symbols import is_wordy, symbol_of
from loadpath.evaluator.evaluation import Evaluation
from loadpath.evaluator.outcomes import Unknown
from loadpath.evaluator.trace import Step, Trace
from loadpath.sheet import cautions, front, summary
from loadpath.sheet.arranging import Arranger
from loadpath.sheet.calculation import KIND, calculation, cited_once, read_beneath
from loadpath.sheet.context import Context, by_name, grouped, lowered
from loadpath.sheet.plots import figures
from loadpath.sheet.relevance import severity

Member = tuple[str, str]
# The lines of working that two pages hold, after the title, the sketch and the inputs.
_ROOM, _DEEPEST = 80, 4
_CONVENTIONS = (
    "Only the path that governs is worked, as deep as two pages allow. A step with no clause continues the "
    "one above it. The full calculation has every step and default."
)


def _has_sheets(evaluation: Evaluation, index: str) -> bool:
    """Whether its members are listed, and have checks of their own."""
    entity = evaluation.rules.indexes.get(index)
    is_listed = entity is not None and entity.kind == "entity" and not entity.ordered_by
    return is_listed and any(check.startswith(f"{index}.") for check in evaluation.rules.checks)


def members_named(evaluation: Evaluation, name: object) -> list[Member]:
    """By `B1`, `kind.B1` or `kind[B1]`. The name of a quantity, a module or a chapter is not a member's."""
    rules = evaluation.rules
    taken = (rules.quantities, rules.modules, rules.pages, [chapter.name for chapter in rules.chapters])
    if not isinstance(name, str) or any(name in names for names in taken):
        return []
    kind = re.fullmatch(r"(\w+)(?:\.(.+)|\[(.+)\])", name)
    return [
        (index, member)
        for index, members in evaluation.description.members.items()
        for member in (name, *([kind[2] or kind[3]] if kind and kind[1] == index else []))
        if member in members and _has_sheets(evaluation, index) and (member,) in evaluation.keys_of((index,))
    ]


def sole_member(evaluation: Evaluation, roots: Sequence[Address]) -> Member | None:
    """The member that all of these values are of, if one of them is a check."""
    quantities = [evaluation.rules.quantities[root.name] for root in roots]
    if not any(q.kind == "check" for q in quantities) or any(q.indexes[:1] != (q.scope,) for q in quantities):
        return None
    member, *others = {(q.scope, root.key[0]) for q, root in zip(quantities, roots, strict=True)}
    return member if not others and _has_sheets(evaluation, member[0]) else None


@collector_paused()
def member_sheet(
    trace: Trace,
    members: Sequence[Member],
    roots: Sequence[Address],
    topics: Sequence[str],
    units: str,
    in_full: bool,
) -> Document:
    """A chapter for each member; or with none named, one for the `roots`, which are all one member's."""
    context = Context(trace, units)
    every = applicable_checks(context.evaluation) if members else []
    wanted = {member: _results(context, member, every) for member in members}
    if members and (in_full or roots or topics):
        own = (address for addresses in wanted.values() for address in addresses)
        return calculation(trace, list(dict.fromkeys([*own, *roots])), units, in_full, topics)
    if sole := sole_member(context.evaluation, roots):
        wanted = {sole: list(roots)}
    context.abridged = True
    blocks = [
        block
        for number, (member, addresses) in enumerate(wanted.items(), 1)
        for block in _chapter(context, str(number), member, addresses)
    ]
    reported = [address for addresses in wanted.values() for address in addresses]
    warnings, assumptions = warnings_under(trace, reported), assumptions_under(trace, reported)
    blocks += [
        *cautions.building_codes(context.rules),
        Paragraph((f"{_CONVENTIONS} {cautions.SOURCES}",), "quiet"),
    ]
    notices = Notices(warning_texts(warnings), assumption_texts(assumptions))
    title = context.evaluation.description.name
    return Document(KIND, title, front.particulars(context), blocks, context.hint, notices)


def _with_parts(context: Context, member: Member) -> frozenset[Member]:
    indexes = (index for index, entity in context.rules.indexes.items() if entity.parts)
    parts = ((index, key[0]) for index in indexes for key in context.evaluation.keys_of((index,)))
    return frozenset({member, *(part for part in parts if context.owner(*part) == member)})


def _results(context: Context, member: Member, checks: Sequence[Address]) -> list[Address]:
    """Its checks and those of its parts, in the chapters' order; or with none, its headlines."""
    subject = _with_parts(context, member)
    order = {name: n for n, name in enumerate(name for c in context.rules.chapters for name in c.names)}
    own = [check for check in checks if subject.intersection(context.case(check)[:1])]
    headlines = (a for name in context.rules.headlines for a in context.addresses(name))
    found = own or [address for address in headlines if member in context.case(address)]
    return sorted(found, key=lambda address: order.get(address.name, len(order)))


def _chapter(context: Context, number: str, member: Member, roots: Sequence[Address]) -> Iterator[Block]:
    context.subject = subject = _with_parts(context, member)
    context.standards = frozenset(context.quantity(root).standard for root in roots)
    context.set_document(root.name for root in roots)
    trace, rules, kinds = context.trace, context.rules, {index for index, _ in subject}
    steps = [trace.step(root) for root in roots]
    checks = [
        step.address for step in steps if step.quantity.kind == "check" and context.applies(step.address)
    ]
    assumptions = assumptions_under(trace, roots)
    read = read_beneath(context, roots)
    own = (address for address in read if subject.intersection(context.case(address)))
    order = {name: position for position, name in enumerate(rules.quantities)}
    stated = sorted(
        (a for a in own if context.evaluation.entry(a.name, a.key)), key=lambda a: (order[a.name], a.key)
    )

    yield Heading(1, number, f"{member[0].replace('_', ' ').capitalize()} {member[1]}", context.document)
    yield from summary.verdict(context, checks, len({notice.addresses[0].name for notice in assumptions}))
    yield from cautions.warnings(context, warnings_under(trace, roots))
    yield from summary.member_checks(context, checks)
    yield from _other_checks(context, checks)
    yield from () if roots else [Paragraph(("No check applies.",), "quiet")]
    plots = [plot for plot in rules.plots.values() if plot.indexes[:1] and plot.indexes[0] in kinds]
    drawn = {figure.name: figure for figure in figures(context, plots, None, set(subject))[::-1]}
    yield from [Figures(list(drawn.values())[::-1])] if drawn else []
    yield from _data(context, member, list(map(trace.step, stated)))
    yield from cautions.assumptions(context, assumptions)
    yield from _working(context, number, steps)
    about = (c for c in rules.chapters if kinds.intersection(name.partition(".")[0] for name in c.names))
    yield from cautions.omissions([chapter for chapter in about if kinds.intersection(chapter.covers)])
    context.document = ""


def _other_checks(context: Context, checks: Sequence[Address]) -> Iterator[Block]:
    """A pass of the checks that were named must not be taken for the member's."""
    kinds = {index for index, _ in context.subject}
    names = (name for name in context.rules.checks if name.partition(".")[0] in kinds)
    own = (a for name in names for a in context.addresses(name) if context.case(a)[0] in context.subject)
    others = [check for check in own if check not in checks and context.applies(check)]
    if others:
        said = listed(list(dict.fromkeys(lowered(context.quantity(check).label) for check in others)))
        yield Paragraph((Span("Not on this sheet", "caution"), f"\u2002The member's other checks: {said}."))


def _working(context: Context, number: str, steps: Sequence[Step]) -> Iterator[Block]:
    """In full if two pages allow. Otherwise each result goes a step deeper in turn, the worst first."""

    def written(depths: dict[str, int]) -> list[Block]:
        arranger = Arranger(context)
        arranger.step_writer.section, context.depths = number, depths
        context.said.clear()
        kinds = grouped(steps, lambda step: step.quantity.scope).values()
        return [block for held in kinds for block in arranger.shown(held)]

    if sum(map(_height, blocks := written({}))) > _ROOM:
        depths = {step.address.name: 1 for step in sorted(steps, key=severity, reverse=True)}
        blocks = written(depths)
        for depth, name in product(range(2, _DEEPEST + 1), list(depths)):
            if (
                depths[name] == depth - 1
                and sum(map(_height, trial := written(depths | {name: depth}))) <= _ROOM
            ):
                blocks, depths[name] = trial, depth
    return cited_once(blocks)


def _height(block: Block) -> float:
    """An estimate, in lines."""
    if isinstance(block, Working):
        tall = (any(isinstance(item, Math) and item.is_tall for item in line.text) for line in block.lines)
        wrapped = (1 + length(line.text) // ROOM for line in block.lines)
        return 0.2 + sum(
            count * (1.8 if is_tall else 1) for count, is_tall in zip(wrapped, tall, strict=True)
        )
    return 4 + len(block.rows) if isinstance(block, Table) else 1.5


def _data(context: Context, member: Member, stated: Sequence[Step]) -> Iterator[Block]:
    """Its size and what is stated for it, run together."""
    sizes = summary.sizes_of(context, *member)
    shown = (
        s for s in stated if not s.quantity.hidden and not isinstance(s.value, Unknown) and s not in sizes
    )
    if sizes:
        yield Paragraph((Span("Size:", "strong"), "\u2002", *summary.size_text(context, sizes)))
    for kind, steps in grouped(shown, lambda step: step.kind).items():
        text: list[Inline] = [
            Span("Given in place of their rules:" if kind == "given" else "Inputs:", "strong")
        ]
        for held in by_name(steps).values():
            quantity = held[0].quantity
            symbol = [":\u00a0"] if is_wordy(quantity) else [", ", symbol_of(quantity), "\u00a0=\u00a0"]
            is_own = all(context.case(step.address) == (member,) for step in held)
            values = [context.item(held[0])] if is_own else front.values_text(context, held)
            text += [f"\u2002{quantity.label}", *symbol, *values, "."]
        yield Paragraph(text)

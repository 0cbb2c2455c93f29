"""What comes before the calculation: the title block, the summary, the inputs and the assumptions."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence

from loadpath.building.addresses import Address
from loadpath.building.description import Description
from loadpath.compiler import expressions as tree
from loadpath.compiler.model import Quantity
from loadpath.document.model import (
    Block,
    Cell,
    Inline,
    Paragraph,
    Span,
    Table,
    Text,
    listed,
    plain_cell,
    titled,
)
from loadpath.document.symbols import is_wordy, symbol_of
from loadpath.evaluator.outcomes import Unknown
from loadpath.evaluator.trace import Step
from loadpath.sheet.context import Context, by_name, grouped, lowered, tag, worded
from loadpath.sheet.tables import grids
from loadpath.spelling import in_us_spelling
from loadpath.version import __version__

# The module whose stated texts fill the title block.
_PROJECT = "project"
# What is stated for the sheet alone, and is no part of the calculation.
_PAPERWORK = (_PROJECT, "revision", "sheet_note")
_LETTERHEAD = ("office", "firm", "address", "logo")
_MOST_LISTED = 4


def fingerprint(description: Description) -> str:
    """Of the codes, the members and the stated values; not of the file's name, layout or comments."""
    stated = [
        (name, [(pattern, entry.value) for pattern, entry in held.items()])
        for name, held in sorted(description.stated.items())
        if name.partition(".")[0] not in _PAPERWORK
    ]
    members = sorted(pair for pair in description.members.items() if pair[0] not in _PAPERWORK)
    said = ([code.title for code in description.rules.codes], members, stated)
    return hashlib.sha256(ascii(said).encode()).hexdigest()[:12]


def particulars(
    context: Context, basis: Sequence[tuple[str, str]] = (), prints: str = ""
) -> list[tuple[str, str]]:
    """The title block. A comparison gives its own `basis` in place of the codes, and both fingerprints."""
    description = context.evaluation.description
    named = description.rules.building_code
    names = (name for name in context.rules.quantities if name.startswith(f"{_PROJECT}."))
    names = (name for name in names if name.partition(".")[2] not in _LETTERHEAD)
    steps = (context.trace.step(Address(name)) for name in names if context.evaluation.entry(name, ()))
    return [
        *((step.quantity.label, context.display.result(step)) for step in steps),
        *([("Building code", named.title)] if named and not basis else []),
        *(basis or [("Codes", ", ".join(code.full_title for code in description.rules.codes) or "None")]),
        ("Program", f"loadpath {__version__}"),
        ("Input fingerprint", prints or fingerprint(description)),
    ]


def symbol_cell(quantity: Quantity) -> Cell:
    symbol = symbol_of(quantity)
    return Cell(() if is_wordy(quantity) else (symbol,))


def name_cell(name: str) -> Cell:
    """What to write in a building file."""
    return plain_cell(in_us_spelling(name), "quiet")


def scope_title(context: Context, quantity: Quantity) -> str:
    return context.rules.modules.get(quantity.scope) or quantity.scope


def values_text(context: Context, steps: Sequence[Step], tone: str = "") -> Text:
    """One value if they are all the same, or else each with the cases that have it."""
    groups = grouped(steps, context.value_text)
    text: list[Inline] = []
    for held in groups.values():
        first = held[0].value
        text += [";\u2002"] if text else []
        text.append(tag(first.status) if isinstance(first, Unknown) else Span(context.item(held[0]), tone))
        if cases := context.cases_text(
            [context.case(step.address) for step in held], _MOST_LISTED, brief=True
        ):
            text.append(Span(f"\u00a0for {cases}", "quiet"))
    return text


def grouped_rows(rows: list[list[Cell]]) -> list[list[Cell]]:
    """A first cell that repeats the one above is left blank."""
    return [
        [Cell((), group=_words(row[0])) if n and row[0] == rows[n - 1][0] else row[0], *row[1:]]
        for n, row in enumerate(rows)
    ]


def _words(cell: Cell) -> str:
    texts = (item.text if isinstance(item, Span) else item for item in cell.text)
    return "".join(text for text in texts if isinstance(text, str))


def inputs(context: Context, steps: Sequence[Step]) -> Iterator[Block]:
    """What belongs to the whole building, then a table for each kind of member."""
    steps = [step for step in steps if not step.quantity.hidden and step.quantity.scope not in _PAPERWORK]
    spans = {name: _varies_over(context, held) for name, held in by_name(steps).items()}
    kinds = grouped(steps, lambda step: spans[step.address.name])
    rows = [
        [
            plain_cell(scope_title(context, held[0].quantity), "quiet"),
            plain_cell(held[0].quantity.label),
            symbol_cell(held[0].quantity),
            Cell(values_text(context, held), [step.address for step in held]),
            name_cell(held[0].quantity.short_name),
        ]
        for scope in grouped(kinds.pop((), []), lambda step: step.quantity.scope).values()
        for held in by_name(scope).values()
        if held[0].kind == "input"
    ]
    if rows:
        yield Table("", titled("", "Input", "", "Value", "Name"), grouped_rows(rows), wide=True)
    for indexes in sorted(kinds, key=lambda indexes: not context.is_ordered(indexes[0])):
        ordering = context.rules.indexes[indexes[0]].ordered_by
        held = sorted(kinds[indexes], key=lambda step: step.address.name != ordering)
        first, *others = (context.rules.indexes[index].label or index for index in indexes)
        caption = ", by ".join([first, *map(lowered, others)])
        yield from grids(context, caption, held, over=indexes)
    yield from _origins(context, steps)


def _origins(context: Context, steps: Sequence[Step]) -> Iterator[Block]:
    places: dict[str, dict[Quantity, dict[str, None]]] = {}
    for step in steps:
        if step.entry and (origin := step.entry.origin):
            places.setdefault(origin.source, {}).setdefault(step.quantity, {})[origin.place] = None
    rows = [
        [
            plain_cell(source),
            plain_cell(quantity.label),
            plain_cell(listed(list(held), len(held) if context.in_full else _MOST_LISTED)),
            name_cell(quantity.name),
        ]
        for source, quantities in places.items()
        for quantity, held in quantities.items()
    ]
    if rows:
        columns = titled("Source", "Input", "Place", "Name")
        yield Table("Stated outside the building file", columns, grouped_rows(rows), wide=True)


def _varies_over(context: Context, steps: Sequence[Step]) -> tuple[str, ...]:
    """The entities that a table of these needs: a value stated once for every level needs no row for each."""
    entities = tuple(filter(context.is_entity, steps[0].quantity.indexes))
    for index in entities[1:]:
        rest = grouped(steps, lambda step: tuple(p for p in context.case(step.address) if p[0] != index))  # noqa: B023
        count = len(list(context.evaluation.keys_of((index,))))
        if all(len(held) == count and len({step.value for step in held}) == 1 for held in rest.values()):
            return tuple(other for other in entities if other != index)
    return entities


def assumptions(context: Context, stated: Sequence[Step], used: Sequence[Step]) -> Iterator[Block]:
    given = grouped((step for step in stated if step.kind == "given"), lambda step: step.address.name)
    if rows := [_override_row(context, held) for held in given.values()]:
        columns = titled("", "Quantity", "", "Given", "Its rule gives", "Clause")
        yield Table("Given in place of their rules", columns, grouped_rows(rows), wide=True)
    defaults = (
        step
        for step in used
        if step.kind == "default" and not isinstance(step.value, Unknown) and not step.is_assumed
    )
    scopes = grouped(
        (step for step in defaults if not step.quantity.hidden), lambda step: step.quantity.scope
    )
    if context.abridged and scopes:
        yield from _defaults_in_brief(context, scopes.values())
        return
    groups = (grouped(scope, lambda step: (step.address.name, step.source)) for scope in scopes.values())
    if rows := [_default_row(context, held) for group in groups for held in group.values()]:
        yield Table(
            "Defaults that were used",
            titled("", "Input", "", "Taken as", "Name"),
            grouped_rows(rows),
            wide=True,
        )
    elif not given and not any(step.is_assumed for step in used):
        yield Paragraph(("No default was used, and no rule was overridden.",))


def _defaults_in_brief(context: Context, scopes: Iterable[Sequence[Step]]) -> Iterator[Block]:
    """A row for each topic. What is zero or absent does not apply, and what a rule gives is a step."""
    rows = []
    for steps in scopes:
        fixed = (s for s in steps if s.line and isinstance(s.line.formula, tree.Literal))
        text: list[Inline] = []
        for held in by_name(step for step in fixed if step.value and step.value != "none").values():
            values = listed(list(grouped(held, context.value_text)))
            text += [f"{held[0].quantity.label}:\u00a0", Span(values, "strong"), ".\u2002"]
        if text:
            rows.append([plain_cell(scope_title(context, steps[0].quantity), "quiet"), Cell(text)])
    legend = ("Any other input that is not stated is zero, none or no, or follows from its rule.",)
    if rows:
        yield Table("Defaults that were used", titled("", "Taken as"), rows, legend, wide=True)
    else:
        yield Paragraph(legend, "quiet")


def _override_row(context: Context, steps: Sequence[Step]) -> list[Cell]:
    quantity, column = steps[0].quantity, context.evaluation[steps[0].address.name]
    values: Text = (
        f"as tabulated, for {context.cases_text([context.case(s.address) for s in steps], _MOST_LISTED)}",
    )
    own: Text = ()
    if len(steps) <= _MOST_LISTED or len(grouped(steps, context.value_text)) == 1:
        values = values_text(context, steps, "strong")
        computed = (column.compute(step.address.key) for step in steps)
        texts = ("–" if isinstance(v, Unknown) else context.display.value(v, quantity.type) for v in computed)
        own = (listed([worded(text, quantity) for text in dict.fromkeys(texts)], _MOST_LISTED),)
    cited = (line.citation for line in quantity.lines if line.role == "case")
    return [
        plain_cell(scope_title(context, quantity), "quiet"),
        plain_cell(quantity.label),
        symbol_cell(quantity),
        Cell(values, [step.address for step in steps]),
        Cell(own),
        plain_cell(context.clause(*([quantity.citation] if quantity.citation.clauses else cited)), "quiet"),
    ]


def _default_row(context: Context, steps: Sequence[Step]) -> list[Cell]:
    """For members, a default holds wherever the inputs state nothing, so they are not listed."""
    quantity, line = steps[0].quantity, steps[0].governing
    formula = line.line.formula if line else None
    is_uniform = len(grouped(steps, context.value_text)) == 1
    text: list[Inline] = [context.item(steps[0])] if is_uniform else []
    if isinstance(formula, tree.Ref):
        text.append(Span(f"{', ' if text else ''}as {in_us_spelling(formula.name)}", "quiet" if text else ""))
    elif not isinstance(formula, tree.Literal):
        text.append(Span(f"{', ' if text else ''}by its rule", "quiet" if text else ""))
    if quantity.name in context.evaluation.description.stated:
        text.append(Span(", where not stated", "quiet"))
    return [
        plain_cell(scope_title(context, quantity), "quiet"),
        plain_cell(quantity.label),
        symbol_cell(quantity),
        Cell(text, [step.address for step in steps]),
        name_cell(quantity.short_name),
    ]

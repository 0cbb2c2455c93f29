"""A building's calculation as a workbook: which values it holds, and its worksheets."""

import math
import sys
from collections.abc import Container, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress

from loadpath.building.addresses import Address
from loadpath.compiler.cache import collector_paused
from loadpath.compiler.outline import Chapter
from loadpath.derivation.usage import applies, chapters_in_use, possible_checks
from loadpath.document.model import Document
from loadpath.document.symbols import unit_text
from loadpath.evaluator.evaluation import Evaluation
from loadpath.evaluator.outcomes import Unknown
from loadpath.evaluator.trace import Trace
from loadpath.sheet.choosing import chapters_named
from loadpath.sheet.context import Context, grouped
from loadpath.sheet.workbook.cells import NOT_APPLYING, STALE, TABLES, Cell
from loadpath.sheet.workbook.layout import INPUT_WIDTHS, Layout
from loadpath.sheet.workbook.model import Entry, Workbook, Worksheet
from loadpath.sheet.workbook.steps import Steps
from loadpath.sheet.workbook.summary import CHECK_WIDTHS, WIDTHS, Summary, list_checks
from loadpath.sheet.workbook.terms import Unsupported

_DEPTH = 20_000
_LAST: tuple[tuple[str, tuple[float, ...], str], ...] = (
    ("Constants", (90, 12, 9), "What a spreadsheet cannot redo, and whether it still holds"),
    ("Working", (90, 24, 9), "Functions, places in tables and parts of long formulas"),
    (TABLES, (), "The code's tables, in its own units, and the lists of choices"),
    ("Index", (64, 40, 9, 16), "The cell of each value, by its full name"),
)


@contextmanager
def _deep_recursion() -> Iterator[None]:
    """A value is written after all that it may read, and those chains are longer than any that is taken."""
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(limit, _DEPTH))
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)


@collector_paused()
def workbook(
    trace: Trace,
    document: Document,
    roots: Sequence[Address],
    topics: Sequence[str],
    members: Sequence[tuple[str, str]],
    units: str,
) -> Workbook:
    """Of the same values as `document`, whose title block and warnings it repeats."""
    steps = Steps(trace, units)
    context, guards = Context(steps.trace), dict[str, frozenset[str]]()
    with _deep_recursion():
        if members:
            chapters, every = _wanted(context, (), ())
            own = [a for a in every if a.key and (a.name.partition(".")[0], a.key[0]) in members]
            wanted = own + (_wanted(context, roots, topics)[1] if roots or topics else [])
        else:
            chapters, wanted = _wanted(context, roots, topics)
        for address in wanted:
            steps.read(address)
        for index in dict.fromkeys(i for address in wanted for i in context.quantity(address).indexes):
            with suppress(Unsupported):
                guards[index] = steps.members(index).guards
        steps.finish()
    cells = [
        cell for cell in steps.cells.all if cell.role in ("step", "constant") and not _is_idle(cell, roots)
    ]
    by_chapter = _by_chapter(steps.evaluation, chapters, cells)
    return Workbook(document.title, _worksheets(steps, document, by_chapter, {*wanted}, roots, guards))


def _worksheets(
    steps: Steps,
    document: Document,
    chapters: Mapping[str, list[Cell]],
    wanted: Container[Address],
    roots: Sequence[Address],
    guards: Mapping[str, frozenset[str]],
) -> list[Worksheet]:
    cells, layout = steps.cells, Layout(steps.evaluation, steps.cells)
    first = layout.worksheet("Summary", WIDTHS)
    inputs = layout.worksheet("Inputs", INPUT_WIDTHS)
    checks = layout.worksheet("Checks", CHECK_WIDTHS, "Checks, worst first as they were written")
    constants, working, tables, index = last = [layout.worksheet(*each) for each in _LAST]
    layout.inputs(inputs, steps.typed.values())
    for title, held in chapters.items():
        layout.chapter(title, held)
    worked = {cell: title for title, held in chapters.items() for cell in held}
    homes = {
        cell: title for cell, title in worked.items() if "verdict" in cell.parts and cell.address in wanted
    }
    groups = list_checks(layout, checks, homes, guards)
    _constants(layout, constants, cells.all)
    headlines = steps.evaluation.rules.headlines
    named = (c for c in worked if c.address and (c.address.name in headlines or c.address in roots))
    results = {cell: worked[cell] for cell in named if cell.address in wanted and cell not in homes}
    others = [
        sheet for sheet in layout.worksheets[1:] if sheet not in last and (groups or sheet is not checks)
    ]
    summary = Summary(layout, first, cells)
    summary.title(document)
    summary.verdict(groups, sorted(frozenset[str]().union(*guards.values())))
    summary.state(inputs, constants, [*results, *homes])
    summary.key()
    summary.members(groups)
    summary.results(results)
    summary.notices(document)
    summary.contents([*others, *last])
    _working(layout, working, cells.all)
    layout.tables(tables)
    _index(layout, index, [*steps.typed.values(), *worked])
    working.is_machinery = tables.is_machinery = index.is_machinery = True
    layout.resolve()
    return [first, *others, *last]


def _wanted(
    context: Context, roots: Sequence[Address], topics: Sequence[str]
) -> tuple[list[Chapter], list[Address]]:
    """Every check is there, since one that does not apply may come to."""
    evaluation, rules = context.evaluation, context.rules
    if roots and not topics:
        return list(rules.chapters), list(roots)
    checks = possible_checks(evaluation)
    applying = [check for check in checks if applies(evaluation, check)]
    if len(topics) == 1 and topics[0] in rules.pages:
        chapters = list(rules.pages[topics[0]])
    else:
        chapters = (
            chapters_named(evaluation, topics, applying) if topics else chapters_in_use(evaluation, applying)
        )
    items = (item for chapter in chapters for item in chapter.items)
    listed = (address for item in items for name in item.names for address in context.listed_by(item, name))
    shown = [
        address
        for address in listed
        if getattr(evaluation.value(address), "status", "") in ("", "out_of_scope")
    ]
    names = {name for chapter in chapters for name in chapter.names}
    checks = [c for c in checks if not topics or c.name in names or context.quantity(c).scope in topics]
    stated = (
        ()
        if topics
        else (a for name in sorted(evaluation.description.stated) for a in context.addresses(name))
    )
    typed = [
        a for a in stated if not isinstance(evaluation.value(a), Unknown) and evaluation.entry(a.name, a.key)
    ]
    return [*chapters, *(c for c in rules.chapters if c not in chapters)], [*shown, *checks, *roots, *typed]


def _is_idle(cell: Cell, roots: Sequence[Address]) -> bool:
    """No formula reads a constant that has no value, and only a check's is worth a row."""
    if cell.formula or cell.role != "step" or cell.address in roots or type(cell.stored) is not str:
        return False
    is_check = "verdict" in cell.parts
    return cell.stored == NOT_APPLYING or (
        not is_check and cell.stored.startswith(("missing: ", "no value: "))
    )


def _by_chapter(
    evaluation: Evaluation, chapters: Sequence[Chapter], cells: list[Cell]
) -> dict[str, list[Cell]]:
    """A step goes in the chapter that shows it, or else with the next step of its module that one does."""
    showing = {name: chapter.title for chapter in reversed(chapters) for name in chapter.names}
    covering = {n.partition(".")[0]: chapter.title for chapter in reversed(chapters) for n in chapter.covers}
    homes: dict[str, str] = {}
    latest: dict[str, str] = {}
    for cell in reversed(cells):
        assert cell.quantity
        name, scope = cell.quantity.name, cell.quantity.scope
        if name in showing:
            latest[scope] = showing[name]
        homes[name] = latest.get(scope) or covering.get(scope) or evaluation.rules.modules.get(scope) or scope
    found = grouped(cells, lambda cell: homes[cell.quantity.name] if cell.quantity else "")
    order = {chapter.title: chapter.order for chapter in reversed(chapters)}
    return dict(sorted(found.items(), key=lambda item: order.get(item[0], math.inf)))


def _constants(layout: Layout, sheet: Worksheet, cells: list[Cell]) -> None:
    layout.head(sheet, ("Constant", "Status", "Holds"))
    for flag in cells:
        if flag.role == "flag":
            status = Entry("holds", "constant", f'IF({flag.reference},"holds","{STALE}")')
            layout.add(sheet, [flag.label, status, flag])


def _working(layout: Layout, sheet: Worksheet, cells: list[Cell]) -> None:
    layout.head(sheet, ("Step", "Value", "Unit"))
    for cell in cells:
        if cell.role == "working":
            layout.add(sheet, [cell.label, cell, unit_text(cell.unit), *cell.parts.values()])
    for clause in layout.unplaced:
        layout.add(sheet, ["The clause of a value in a table", clause])


def _index(layout: Layout, sheet: Worksheet, cells: list[Cell]) -> None:
    layout.head(sheet, ("Name", "Its value is in", "Unit", "Type in"))
    for cell in cells:
        typed = layout.place_of(cell) if "edited" in cell.parts else None
        layout.add(
            sheet, [str(cell.address), layout.place_of(cell.parts.get("used", cell)), cell.unit, typed]
        )

"""A building's calculation as a document: all of it, or only what some values rest on."""

from collections import Counter
from collections.abc import Iterator, Sequence

from loadpath.building.addresses import Address
from loadpath.compiler.cache import collector_paused
from loadpath.compiler.outline import Chapter
from loadpath.derivation.notices import (
    Notices,
    assumption_texts,
    assumptions_under,
    warning_texts,
    warnings_under,
)
from loadpath.derivation.usage import chapters_in_use, possible_checks, unused
from loadpath.derivation.values import applicable_checks
from loadpath.document.model import Block, Document, Heading, Paragraph, Working
from loadpath.evaluator.reads import Reads
from loadpath.evaluator.trace import Step, Trace
from loadpath.sheet import cautions, front, summary
from loadpath.sheet.arranging import Arranger
from loadpath.sheet.chapters import Chapters
from loadpath.sheet.choosing import chapters_named
from loadpath.sheet.context import Context

KIND = "Structural calculations"
_FRONT = {"Summary": "No check applies.", "Inputs": "Nothing is stated.", "Assumptions": ""}
_CONVENTIONS = (
    "Figures are rounded only when printed, and units are converted wherever they differ. A step that names "
    "no direction holds for both. A clause is of the code in its chapter's heading unless it names another; "
    "a step with none continues the clause above it; what is marked Statics, Practice or Source is not code."
)
_ABRIDGED = (
    " Only the case that governs is worked, and each formula once. A value that has no step is worked in the "
    "full calculation, which also lists every check and default."
)


@collector_paused()
def calculation(
    trace: Trace,
    roots: Sequence[Address],
    units: str = "us",
    in_full: bool = False,
    topics: Sequence[str] = (),
) -> Document:
    """`topics` are modules and chapters. With none, and no `roots`, it covers all that has inputs."""
    if not (topics or roots or trace.evaluation.is_new):  # so that it will hold just what the sheet reads
        trace = Trace(trace.evaluation.apart(keeping=False))
    context = Context(trace, units, in_full)
    idle: list[Address] = []
    only: set[Address] | None
    if topics:
        checks = applicable_checks(context.evaluation)
        included = chapters_named(context.evaluation, topics, checks)
        names = {name for chapter in included for name in chapter.names}
        checks = [c for c in checks if c.name in names or c in roots or context.quantity(c).scope in topics]
        chapters = Chapters(context, None, checks, len(_FRONT) + 1)
        body = [*chapters.blocks(included), *chapters.remainder("Further results", [*checks, *roots])]
        results = [*_headlines(context, chapters), *(root for root in roots if root not in checks)]
        reported = [*chapters.sections, *checks, *roots]
        only = read_beneath(context, [*reported, *context.asked])
    elif roots:
        only = read_beneath(context, roots)
        reported = list(roots)
        scopes = {address.name.partition(".")[0] for address in roots}
        included = [chapter for chapter in context.rules.chapters if scopes.intersection(chapter.covers)]
        checks = [root for root in roots if context.quantity(root).kind == "check" and context.applies(root)]
        results = [root for root in roots if root not in checks]
        chapters = Chapters(context, only, checks, len(_FRONT) + 1)
        body = list(chapters.blocks(context.rules.chapters))
        body += chapters.remainder("Further results" if body else "Results", roots)
    else:
        context.abridged = not in_full
        only, checks = None, applicable_checks(context.evaluation)
        included = chapters_in_use(trace.aside.evaluation, checks)
        idle = _unused(context, included)
        chapters = Chapters(context, only, checks, len(_FRONT) + 1)
        body = [*chapters.blocks(included), *chapters.remainder("Other checks", checks)]
        results = _headlines(context, chapters)
        reported = [*possible_checks(context.evaluation), *chapters.sections]
    read = _held(context) if only is None else only
    used, stated = _inputs(context, read), _stated(context, only)
    warnings, assumptions = warnings_under(trace, reported), assumptions_under(trace, reported)
    parts = (
        [
            *summary.verdict(context, checks, len({notice.addresses[0].name for notice in assumptions})),
            *cautions.warnings(context, warnings),
            *cautions.unused(idle),
            Paragraph((cautions.SOURCES,), "quiet"),
            *cautions.building_codes(context.rules),
            *summary.checks(context, checks, chapters.sections),
            *summary.coefficients(context, read),
            *cautions.omissions([chapter for chapter in included if _has_subject(context, chapter)]),
            *summary.results(context, results, chapters.sections),
        ],
        list(front.inputs(context, stated)),
        [
            *cautions.assumptions(context, assumptions),
            *front.assumptions(context, stated, used),
            Paragraph((_CONVENTIONS + _ABRIDGED * context.abridged,), "quiet"),
        ],
    )
    blocks: list[Block] = []
    for number, ((title, nothing), part) in enumerate(zip(_FRONT.items(), parts, strict=True), 1):
        blocks += [Heading(1, str(number), title), *(part or [Paragraph((nothing,), "quiet")])]
    notices = Notices(warning_texts(warnings), assumption_texts(assumptions), idle)
    title = context.evaluation.description.name
    blocks += cited_once(body)
    return Document(KIND, title, front.particulars(context), blocks, context.hint, notices)


def cited_once(blocks: Sequence[Block]) -> Iterator[Block]:
    """A line whose clause is the one just cited leaves its margin blank."""
    last = ""
    for block in blocks:
        if not isinstance(block, Working):
            last = ""
            yield block
            continue
        lines = []
        for line in block.lines:
            lines.append(line._replace(clause="") if last and line.clause == last else line)
            last = line.clause or last
        yield block._replace(lines=lines)


def _unused(context: Context, chapters: Sequence[Chapter]) -> list[Address]:
    """What the chapters are sure to show is worked out first, and so only once."""
    items = (item for chapter in chapters for item in chapter.items if not item.condition)
    context.trace.worked_out(a for item in items for name in item.names for a in context.addresses(name))
    return unused(context.trace, context.evaluation.apart(keeping=True))


def _held(context: Context) -> set[Address]:
    """Of all that has been read, the inputs and whatever the summary may show."""
    shown = {
        name for chapters in context.rules.pages.values() for chapter in chapters for name in chapter.names
    }
    columns = [(n, c) for n, c in [*context.evaluation.items()] if c.quantity.kind == "input" or n in shown]
    return {Address(name, key) for name, column in columns for key in [*column]}


def _has_subject(context: Context, chapter: Chapter) -> bool:
    """False where it is only about kinds of member that the building might have had as parts, and has not."""
    scopes = {name.partition(".")[0] for name in chapter.covers}
    return any(s not in context.rules.indexes or any(context.evaluation.keys_of((s,))) for s in scopes)


def _headlines(context: Context, chapters: Chapters) -> list[Address]:
    headlines = (address for name in context.rules.headlines for address in context.addresses(name))
    return [address for address in headlines if address in chapters.sections]


def read_beneath(context: Context, roots: Sequence[Address]) -> set[Address]:
    reads = Reads(context.trace)
    listed = (name for name, count in Counter(root.name for root in roots).items() if count > 1)
    reads.listing(index for name in listed for index in context.rules.quantities[name].indexes)
    return {address for address in reads.of(roots) if not address.arguments}


def _inputs(context: Context, read: set[Address]) -> list[Step]:
    """In the order of the rules, and then of their members."""
    names = sorted({address.name for address in read}, key=context.rules.positions.__getitem__)
    inputs = (name for name in names if context.rules.quantities[name].kind == "input")
    addresses = (address for name in inputs for address in context.addresses(name))
    return [context.trace.step(address) for address in addresses if address in read]


def _stated(context: Context, only: set[Address] | None) -> list[Step]:
    """In the order that the rules declare them."""
    evaluation = context.evaluation
    names = sorted(evaluation.description.stated, key=context.rules.positions.__getitem__)
    addresses = (address for name in names for address in context.addresses(name))
    wanted = (address for address in addresses if only is None or address in only)
    return [context.trace.step(address) for address in wanted if evaluation.entry(address.name, address.key)]


def derivation(trace: Trace, roots: Sequence[Address], units: str = "us") -> Document:
    """Only the steps, with no title and no front matter."""
    context = Context(trace, units)
    return Document("", "", (), list(Arranger(context).shown([*map(trace.step, roots)])), context.hint)

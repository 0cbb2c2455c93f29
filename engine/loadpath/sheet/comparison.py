"""A comparison as a document: what changed, a waterfall of the causes of each change, and the causes."""

from collections.abc import Iterator, Sequence

from loadpath.building.addresses import Address
from loadpath.derivation.numbers import Number, spelled
from loadpath.derivation.values import number
from loadpath.document.charts import Bar, bar_chart
from loadpath.document.model import (
    Block,
    Cell,
    Document,
    Figure,
    Figures,
    Heading,
    Paragraph,
    Span,
    Table,
    Text,
    Working,
    plain_cell,
    titled,
)
from loadpath.document.svg import COLORS, QUIET
from loadpath.document.symbols import printed, unit_text
from loadpath.evaluator.outcomes import unknown_among
from loadpath.evaluator.trace import Trace
from loadpath.questions.compare.account import (
    movement,
    reading,
    route_movement,
    signed,
    titles,
    told_changes,
)
from loadpath.questions.compare.causes import Cause, causes
from loadpath.questions.compare.comparison import Change, Compared, is_known, notices_of
from loadpath.questions.compare.effects import Effect
from loadpath.sheet import cautions, front
from loadpath.sheet.comparison_summary import count, index, one_sided, opening, unknown
from loadpath.sheet.context import Context
from loadpath.sheet.workings import StepCall, lines_of
from loadpath.units.printing import figure

# A waterfall is drawn for this many changes; a table of causes, for all.
_MOST_DRAWN = 24
_WIDTH = 440.0
# In characters. What a cause was and became is said beside its effect only if it is this short.
_LONGEST_SIDES = 50


def comparison_sheet(comparison: Compared, units: str = "us", brief: bool = False) -> Document:
    return _Sheet(comparison, units, brief).document()


class _Sheet:
    def __init__(self, comparison: Compared, units: str, brief: bool) -> None:
        self._comparison, self._titles, self._brief = comparison, titles(comparison), brief
        sides = (comparison.before, comparison.after)
        self._sides = [Context(Trace(side), units, brief=brief) for side in sides]
        self._display = self._sides[1].display
        self._causes = causes(comparison, self._display)
        self._read: set[str] = set()

    def document(self) -> Document:
        before, after = (side.evaluation.description for side in self._sides)
        prints = " → ".join(map(front.fingerprint, (before, after)))
        basis = list(zip(("From", "To"), self._titles, strict=True))
        particulars = front.particulars(self._sides[1], basis, prints)
        blocks = list(self._in_brief() if self._brief else self._in_chapters())
        blocks += cautions.building_codes(before.rules, after.rules)
        headline = f"{after.name}: {' → '.join(self._titles)}"
        return Document("Comparison", after.name, particulars, blocks, self._label, headline=headline)

    def _label(self, address: Address) -> str:
        """A symbol's hint has no value, since the symbol may be either side's."""
        before, after = (side.rules.quantities for side in self._sides)
        return (after if address.name in after else before)[address.name].label

    def _in_brief(self) -> Iterator[Block]:
        comparison, context = self._comparison, self._sides[1]
        yield from opening(context, comparison)
        for change in told_changes(comparison):
            if unknown_among((change.before, change.after)) is None:
                yield from self._change(change, is_drawn=False)
        yield from one_sided(context, comparison)
        if self._causes:
            yield self._cause_table("Causes", self._causes)
        if comparison.unchanged or comparison.is_summary or not comparison.changes:
            yield count(comparison)

    def _in_chapters(self) -> Iterator[Block]:
        comparison, context = self._comparison, self._sides[1]
        yield from (Heading(1, "1", "Summary"), *opening(context, comparison), count(comparison))
        yield from (*index(context, comparison), *one_sided(context, comparison), *unknown(comparison))
        yield from cautions.said(notices_of(comparison))
        if explained := [change for change in told_changes(comparison) if change.effects]:
            yield Heading(1, "2", "Each change")
            for position, change in enumerate(explained, 1):
                yield Heading(2, f"2.{position}", self._named(change))
                yield from self._change(change, is_drawn=position <= _MOST_DRAWN)
            yield from (Heading(1, "3", "Causes"), *self._cause_blocks(explained))

    def _context(self, change: Change) -> Context:
        return self._sides[change.after is not None]

    def _named(self, change: Change) -> str:
        context = self._context(change)
        name = f"{front.scope_title(context, change.quantity)}: {change.quantity.label}"
        return ", ".join(filter(None, (name, context.cases_text([context.case(change.address)]))))

    def _change(self, change: Change, is_drawn: bool) -> Iterator[Block]:
        name, label = Span(str(change.address), "strong"), Span(change.quantity.label, "quiet")
        yield Paragraph((name, "\u2003", *movement(change, self._display), "\u2003", label), "lead")
        start, end = number(change.before), number(change.after)
        is_additive = all(effect.amount is not None for effect in change.effects)
        if start is not None and end is not None and is_additive and is_drawn:
            yield Figures([self._waterfall(change, start, end)])
        if rows := [row for effect in change.effects for row in self._effect_rows(effect, change)]:
            columns = titled("Cause", "Name", "Its change", "Effect>", "Factor>")
            yield Table("", columns, rows, wide=True, depth=1, reading=("{1}", "{3}>", "{4}", "{2}"))
        sentences = reading(change, self._comparison).splitlines()
        if sentences and not (self._brief and sentences[0] in self._read):  # many results share one story
            self._read.add(sentences[0])
            yield from (Paragraph((sentence,), depth=1) for sentence in sentences)

    def _effect_rows(self, effect: Effect, change: Change) -> Iterator[list[Cell]]:
        cause = self._causes.get(effect.name)
        said: Text = ("its rule changed" if cause and cause.kind == "rule" else "see the causes",)
        if cause and sum(len(spelled(side)) for side in cause.sides) < _LONGEST_SIDES:
            said = (*cause.sides[0], " → ", *cause.sides[1])
        label = plain_cell(cause.label if cause else "Together")
        yield [label, plain_cell(effect.name, "quiet"), Cell(said), *self._figures(effect, change, "")]
        for route in effect.routes:
            moved = Cell(
                [Span(item, "quiet") for item in route_movement(route, self._comparison, self._display)]
            )
            name = plain_cell(f"\u2003through {route.name}", "quiet")
            yield [Cell(()), name, moved, *self._figures(route, change, "quiet")]

    def _figures(self, effect: Effect, change: Change, tone: str) -> list[Cell]:
        amount = "" if effect.amount is None else signed(effect.amount, change, self._display)
        factor = Number(effect.factor, style="factor") if effect.factor else ""
        return [plain_cell(amount, tone), plain_cell(factor, tone)]

    def _waterfall(self, change: Change, start: float, end: float) -> Figure:
        unit = self._display.unit(change.quantity.type)
        bars = [Bar(self._titles[0], 0.0, start / unit.size, figure(start / unit.size), QUIET)]
        for effect in change.effects:
            level, amount = bars[-1].end, (effect.amount or 0.0) / unit.size
            text = printed(Number(amount, signed=True))
            bars.append(Bar(effect.name, level, level + amount, text, COLORS[amount > 0]))
        bars.append(Bar(self._titles[1], 0.0, end / unit.size, figure(end / unit.size), QUIET))
        axis = change.quantity.label + (unit.text and f" ({unit_text(unit.text)})")
        return Figure(
            "waterfall", "", bar_chart(self._named(change), axis, bars, _WIDTH, linked=True).svg(), _WIDTH
        )

    def _cause_blocks(self, changes: Sequence[Change]) -> Iterator[Block]:
        """The inputs that differ, in a table; then each rule that differs, worked on both sides."""
        listed, workings = {}, list[Block]()
        for name, cause in self._causes.items():
            worked = list(self._both_ways(name, changes)) if cause.kind == "rule" else []
            if worked:
                workings += [Heading(3, "", f"{cause.label} ({name})"), *worked]
            else:
                listed[name] = cause
        if listed:
            yield self._cause_table("", listed)
        yield from workings

    @staticmethod
    def _cause_table(caption: str, found: dict[str, Cause]) -> Table:
        rows = [
            [
                plain_cell(cause.label),
                plain_cell(name, "quiet"),
                plain_cell(cause.kind, "quiet"),
                *_sides(cause),
            ]
            for name, cause in found.items()
        ]
        columns = titled("Cause", "Name", "Kind", "From", "To")
        return Table(caption, columns, rows, wide=True, reading=("{1} ({2})  {0}\n  was  {3}\n  now  {4}",))

    def _both_ways(self, name: str, changes: Sequence[Change]) -> Iterator[Working]:
        """For a value of it that some change rests on, on both sides."""
        roots = [change.address for change in changes if all(map(is_known, change[2:4]))]
        found = []
        for side in self._sides:
            steps = side.trace.steps(roots, side.rules.downstream([name]))
            found.append(
                {step.address: step for step in steps if step.address.name == name and is_known(step.value)}
            )
        shared = [address for address in found[0] if address in found[1]]
        shared.sort(key=lambda address: found[0][address].value == found[1][address].value)
        for side, own, title in zip(self._sides, found, self._titles, strict=True) if all(found) else ():
            step = own[shared[0]] if shared else next(iter(own.values()))
            yield Working(title, side.cases_text([side.case(step.address)]), lines_of(side, [StepCall(step)]))


def _sides(cause: Cause) -> list[Cell]:
    pairs = zip(cause.sides, cause.refs, strict=True)
    return [Cell((*text, Span(ref and f"\u2003[{ref}]", "quiet"))) for text, ref in pairs]

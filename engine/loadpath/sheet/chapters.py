"""The chapters that the rule files declare, filled in for one building."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from loadpath.building.addresses import Address
from loadpath.compiler.outline import Chapter, Item
from loadpath.document.model import Block, Figure, Figures, Heading, Paragraph, Span, Working
from loadpath.evaluator.outcomes import MISSING, Unknown
from loadpath.evaluator.trace import Step
from loadpath.sheet.arranging import Arranger
from loadpath.sheet.context import Context, by_name, grouped, status_of
from loadpath.sheet.plots import figures
from loadpath.sheet.relevance import is_entry
from loadpath.sheet.steps import stated_line

_MOST_RECAPS = 4


class Chapters:
    """`only` limits the sheet to some values. `checks` are those that the sheet reports."""

    def __init__(
        self, context: Context, only: set[Address] | None, checks: Sequence[Address], first_number: int
    ) -> None:
        self._context, self._only, self._number = context, only, first_number
        self._names = None if only is None else {address.name for address in only}
        self._arranger = Arranger(context, checks)
        self._checked = {context.case(check)[:1] for check in checks if check.key}

    @property
    def sections(self) -> dict[Address, str]:
        return self._arranger.step_writer.placed

    def blocks(self, chapters: Sequence[Chapter]) -> Iterator[Block]:
        claims = [*map(self._claims, chapters)]
        for position, chapter in enumerate(chapters):
            if not self._may_show(chapter):
                continue
            own, later = frozenset(chapter.names), frozenset[str]().union(*claims[position + 1 :])
            tables = (item for item in chapter.items if item.kind == "tabulate")
            self._arranger.start_chapter(
                later.difference(claims[position], (name.partition(".")[0] for name in own)),
                frozenset(name for item in tables for name in item.names),
            )
            yield from self._chapter(chapter.title, own, self._sections(chapter))

    def _may_show(self, chapter: Chapter) -> bool:
        if self._names is None:
            return True
        rules = self._context.rules
        marks = (
            mark for item in chapter.items if item.kind == "draw" for mark in rules.plots[item.text].marks
        )
        return not self._names.isdisjoint(
            [*chapter.names, *(n for m in marks for n in rules.uses[m.quantity])]
        )

    def _claims(self, chapter: Chapter) -> list[str]:
        """The quantities that it shows, and the kinds of member that it is about."""
        indexes = self._context.rules.indexes
        shown = {name.partition(".")[0] for name in chapter.names}.intersection(chapter.covers, indexes)
        kinds = (name for name in shown if not indexes[name].ordered_by)
        return [*chapter.names, *(kinds if self._only is None else ())]

    def remainder(self, title: str, addresses: Sequence[Address]) -> Iterator[Block]:
        """A last chapter, for whichever of these values has no place yet."""
        self._arranger.start_chapter(frozenset(), frozenset())
        left = [self._context.trace.step(address) for address in addresses if address not in self.sections]
        yield from self._chapter(title, frozenset(by_name(left)), self._shown(left))

    def _chapter(self, title: str, names: frozenset[str], content: Iterator[Block]) -> Iterator[Block]:
        context = self._context
        context.set_document(names)
        self._arranger.step_writer.section = str(self._number)
        if blocks := [*content, *self._arranger.deferred()]:
            yield Heading(1, str(self._number), title, context.document)
            yield from _figures_last(blocks) if context.abridged else blocks
            self._number += 1
        context.document = ""

    def _sections(self, chapter: Chapter) -> Iterator[Block]:
        sections: list[tuple[str, list[Item]]] = [("", [])]
        for item in chapter.items:
            if item.kind == "section":
                sections.append((item.text, []))
            else:
                sections[-1][1].append(item)
        count = 0
        for title, items in sections:
            self._arranger.step_writer.section = f"{self._number}.{count + 1}" if title else str(self._number)
            self._context.said.clear()
            blocks = list(self._items(items))
            if any(not isinstance(block, Paragraph) for block in blocks):
                count += bool(title)
                yield from [Heading(2, self._arranger.step_writer.section, title)] if title else []
                yield from blocks

    def _items(self, items: Sequence[Item]) -> Iterator[Block]:
        for kind, run in groupby(items, key=lambda item: item.kind):
            if kind == "show":
                steps = self._steps(run)
                yield from self._shown([step for step in steps if self._is_worth_showing(step)])
            elif kind == "draw":
                plots = [self._context.rules.plots[item.text] for item in run]
                drawn = figures(self._context, plots, self._only, self._arranger.step_writer.favoured)
                yield from [Figures(drawn)] if drawn else []
            elif kind == "note":
                yield from (Paragraph((item.text,), "quiet") for item in run)
            elif kind == "tabulate":
                for item in run:
                    yield from self._tabulated(item)

    def _is_worth_showing(self, step: Step) -> bool:
        """A member's checks say what it lacks. What else it lacks, nobody has asked for."""
        if self._only is not None:
            return step.kind != "input" and not self._is_settled(step)
        case = self._context.case(step.address)[:1]
        is_member = case in self._checked and step.quantity.scope == case[0][0]
        return not (is_member and step.quantity.kind != "check" and status_of(step.value) == MISSING)

    def _is_settled(self, step: Step) -> bool:
        """Whether an earlier chapter has it."""
        return self.sections.get(step.address, str(self._number)).partition(".")[0] != str(self._number)

    def _steps(self, items: Iterable[Item]) -> list[Step]:
        context, only = self._context, self._only
        names = ((item, name) for item in items for name in item.names)
        shown = (pair for pair in names if self._names is None or pair[1] in self._names)
        found = [address for pair in shown for address in context.listed_by(*pair)]
        wanted = (address for address in found if only is None or address in only)
        return [context.trace.step(address) for address in wanted if context.applies(address)]

    def _shown(self, steps: Sequence[Step]) -> Iterator[Block]:
        """Quantities of the same members go together, so that each member reads as one calculation."""
        context, step_writer = self._context, self._arranger.step_writer

        def members(step: Step) -> tuple[str, ...] | str:
            return tuple(filter(context.is_entity, step.quantity.indexes)) or step.address.name

        for _, run in groupby(steps, key=members):
            roots = list(run)
            earlier = (
                root
                for root in roots
                if step_writer.placed.get(root.address, step_writer.section) != step_writer.section
            )
            for held in by_name(earlier).values():
                yield from self._recaps(held) if len(held) <= _MOST_RECAPS else ()
            yield from self._arranger.shown(roots)

    def _recaps(self, steps: Sequence[Step]) -> Iterator[Block]:
        """The results of what an earlier section worked."""
        context = self._context
        for position, held in enumerate(grouped(steps, context.value_text).values()):
            case = context.cases_text([context.case(step.address) for step in held], brief=True)
            where = Span(f"from section {self.sections[held[0].address]}", "quiet", held[0].address)
            yield Working(
                "" if position else held[0].quantity.label, case, [stated_line(context, held[0], where)]
            )

    def _tabulated(self, item: Item) -> Iterator[Block]:
        """What is merely not stated is a dash. A column with no value at all is explained, and left out."""
        steps = [step for step in self._steps([item]) if not _is_unstated(step)]
        worked = [step for step in steps if isinstance(step.value, Unknown) or step.kind in ("rule", "table")]
        if self._only is None or not all(map(self._is_settled, worked)):
            known = by_name(step for step in steps if not isinstance(step.value, Unknown))
            cells = [step for step in steps if step.address.name in known]
            yield from self._arranger.tabulated(
                [step for step in worked if _needs_working(step)], item.text, item.by, cells
            )


def _figures_last(blocks: Sequence[Block]) -> Iterator[Block]:
    """A chapter's figures together, so that they fill their rows. One that is all of its section stays."""
    drawn: list[Figure] = []
    for before, block in zip([None, *blocks], blocks, strict=False):
        if isinstance(block, Figures) and not isinstance(before, Heading):
            drawn += block.figures
        else:
            yield block
    yield from [Figures(drawn)] if drawn else []


def _needs_working(step: Step) -> bool:
    """A table's own cells need none."""
    return isinstance(step.value, Unknown) or not is_entry(step)


def _is_unstated(step: Step) -> bool:
    return isinstance(step.value, Unknown) and list(step.value.needs) == [step.address]

"""The lines of a block, from lark's tree. Each method bears the name of a rule in the grammar."""

from typing import Any, Literal, cast

from lark import v_args

from loadpath.language import directives, lines
from loadpath.language.form_builder import FormBuilder, Forms
from loadpath.language.forms import Form, Loop, TypeForm, Word
from loadpath.language.lines import AxisOption, Ending, Label
from loadpath.language.source import Block, Extent
from loadpath.language.tags import MarkKind

Words = tuple[Word, ...]
When = Form | Literal["otherwise"] | None


def text_of(word: Word | None) -> str:
    return word.text if word else ""


def _ending(when: When, citation: Word | None) -> Ending:
    return Ending(None, True, citation) if when == "otherwise" else Ending(when, False, citation)


@v_args(inline=True)
class LineBuilder(FormBuilder):
    def __init__(self, block: Block) -> None:
        super().__init__(block.offset)
        self._extents = block.extents()
        self._unbuilt = iter(self._extents[1:])

    def _span(self) -> Extent:
        """Lines are built in the order in which they are written, so each takes the next span."""
        return next(self._unbuilt)

    def otherwise(self) -> When:
        return "otherwise"

    def per(self, names: Words) -> lines.PerLine:
        return lines.PerLine(names[0].at, self._span(), names)

    def symbol(self, text: Word) -> lines.SymbolLine:
        return lines.SymbolLine(text.at, self._span(), text.text)

    def also_called(self, *names: Word) -> lines.AlsoCalledLine:
        return lines.AlsoCalledLine(names[0].at, self._span(), tuple(name.text for name in names))

    def note(self, text: Word) -> lines.NoteLine:
        return lines.NoteLine(text.at, self._span(), text.text)

    def empirical(self, *units: tuple[Word, Word]) -> lines.EmpiricalLine:
        name, _ = units[0]
        return lines.EmpiricalLine(name.at, self._span(), units)

    def case(self, value: Form, when: When, cited: Word | None) -> lines.CaseLine:
        return lines.CaseLine(value.at, self._span(), value, _ending(when, cited))

    def assume(self, value: Form, when: When, cited: Word | None) -> lines.CaseLine:
        return lines.CaseLine(value.at, self._span(), value, _ending(when, cited), assumed=True)

    def bound(self, word: Word, value: Form, when: When, cited: Word | None) -> lines.BoundLine:
        side: Literal["at most", "at least"] = "at most" if word.text == "most" else "at least"
        return lines.BoundLine(word.at, self._span(), side, value, _ending(when, cited))

    def refuse(self, text: Word, when: When, cited: Word | None) -> lines.MessageLine:
        return lines.MessageLine(text.at, self._span(), "refuse", text.text, _ending(when, cited))

    def warn(self, text: Word, when: When, cited: Word | None) -> lines.MessageLine:
        return lines.MessageLine(text.at, self._span(), "warn", text.text, _ending(when, cited))

    def ask(self, text: Word | None, when: When, cited: Word | None) -> lines.MessageLine:
        ending = _ending(when, cited)
        first = text or ending.condition or cited
        at = first.at if first else self._offset
        return lines.MessageLine(at, self._span(), "ask", text_of(text), ending)

    def requirement(self, test: Form, when: When, cited: Word | None) -> lines.RequirementLine:
        return lines.RequirementLine(test.at, self._span(), test, _ending(when, cited))

    def only_if(self, condition: Form, cited: Word | None) -> lines.OnlyIfLine:
        return lines.OnlyIfLine(condition.at, self._span(), condition, cited)

    def supply(self, name: Word, value: Form, when: When, cited: Word | None) -> lines.SupplyLine:
        return lines.SupplyLine(name.at, self._span(), name, value, _ending(when, cited))

    def range(self, above: Word | None, low: Form, high: Form) -> lines.RangeLine:
        return lines.RangeLine((above or low).at, self._span(), bool(above), low, high)

    def usually(self, low: Form, high: Form) -> lines.UsuallyLine:
        return lines.UsuallyLine(low.at, self._span(), low, high)

    def flag(
        self, word: Word, reason: Word | None, basis: Word | None
    ) -> lines.OptionalLine | lines.MappedLine:
        if word.text == "optional":
            return lines.OptionalLine(word.at, self._span())
        return lines.MappedLine(word.at, self._span(), text_of(reason), text_of(basis))

    def election(self, word: Word) -> lines.ElectionLine:
        return lines.ElectionLine(word.at, self._span())

    def prescriptive(self, word: Word) -> lines.PrescriptiveLine:
        return lines.PrescriptiveLine(word.at, self._span())

    def factored(self, factor: Word, choice: Word | None) -> lines.FactoredLine:
        return lines.FactoredLine(factor.at, self._span(), factor, choice)

    def internal(self, word: Word) -> lines.InternalLine:
        return lines.InternalLine(word.at, self._span())

    def accept(self, *aliases: tuple[Word, Word]) -> lines.AcceptLine:
        spelling, _ = aliases[0]
        return lines.AcceptLine(spelling.at, self._span(), aliases)

    def choose(self, target: Word) -> lines.ChooseLine:
        return lines.ChooseLine(target.at, self._span(), target)

    def among(self, condition: Form) -> lines.AmongLine:
        return lines.AmongLine(condition.at, self._span(), condition)

    def by(self, measures: Forms) -> lines.ByLeastLine:
        return lines.ByLeastLine(measures[0].at, self._span(), measures)

    def never_below(self, floor: Form) -> lines.NeverBelowLine:
        return lines.NeverBelowLine(floor.at, self._span(), floor)

    def such_that(self, condition: Form) -> lines.SuchThatLine:
        return lines.SuchThatLine(condition.at, self._span(), condition)

    def axis(self, word: Word, key: Form, *rest: Any) -> lines.AxisLine:
        *written, headings = rest
        side = cast(Literal["rows", "columns"], word.text)
        options = tuple(cast(AxisOption, option.text) for option in written)
        return lines.AxisLine(word.at, self._span(), side, key, options, headings or ())

    def gives(self, name: Word, kind: TypeForm, label: Word) -> lines.GivesLine:
        return lines.GivesLine(name.at, self._span(), name, kind, label.text)

    def legend(self, mark: Word, meaning: Word | tuple[Word]) -> lines.LegendLine:
        if isinstance(meaning, Word):
            return lines.LegendLine(mark.at, self._span(), mark, meaning, refuses=False)
        return lines.LegendLine(mark.at, self._span(), mark, meaning[0], refuses=True)

    def from_file(self, path: Word) -> lines.FromFileLine:
        return lines.FromFileLine(path.at, self._span(), path.text)

    def row(self, label: Label, *cells: Word) -> lines.RowLine:
        return lines.RowLine(label[0].at, self._span(), label, cells)

    def header_line(self, key: Word, value: Word) -> directives.HeaderLine:
        return directives.HeaderLine(key.at, self._span(), cast(directives.HeaderKey, key.text), value)

    def ordered(self, key: Word) -> directives.OrderedByLine:
        return directives.OrderedByLine(key.at, self._span(), key)

    def supplied_by(self, analysis: Word) -> directives.SuppliedByLine:
        span = self._span()
        return directives.SuppliedByLine(span.start, span, analysis)

    def required(self) -> directives.RequiredLine:
        span = self._span()
        return directives.RequiredLine(span.start, span)

    def example_line(self, key: Word, text: Word) -> directives.ExampleLine:
        return directives.ExampleLine(key.at, self._span(), cast(directives.ExampleKey, key.text), text)

    def order(self, number: Word) -> directives.OrderLine:
        return directives.OrderLine(number.at, self._span(), number)

    def covers(self, names: Words) -> directives.CoversLine:
        return directives.CoversLine(names[0].at, self._span(), names)

    def section(self, title: Word) -> directives.SectionLine:
        return directives.SectionLine(title.at, self._span(), title.text)

    def show(self, names: Words, test: Form | None) -> directives.ShowLine:
        return directives.ShowLine(names[0].at, self._span(), names, test)

    def tabulate(self, title: Word, by: Word, columns: Words, test: Form | None) -> directives.TabulateLine:
        return directives.TabulateLine(title.at, self._span(), title.text, by, columns, test)

    def draw(self, plot: Word) -> directives.DrawLine:
        return directives.DrawLine(plot.at, self._span(), plot)

    def page(self, name: Word) -> directives.PageLine:
        return directives.PageLine(name.at, self._span(), name.text)

    def omits(self, text: Word) -> directives.OmitsLine:
        return directives.OmitsLine(text.at, self._span(), text.text)

    def plot_axis(self, word: Word, title: Word, kind: TypeForm) -> directives.PlotAxisLine:
        side = cast(Literal["x axis", "y axis"], word.text)
        return directives.PlotAxisLine(word.at, self._span(), side, title.text, kind)

    def to_scale(self) -> directives.ToScaleLine:
        span = self._span()
        return directives.ToScaleLine(span.start, span)

    def mark(
        self,
        word: Word,
        legend: Word,
        coordinates: Forms,
        label: Form | None,
        loops: tuple[Loop, ...] | None,
        test: Form | None,
    ) -> directives.MarkLine:
        kind = cast(MarkKind, word.text)
        return directives.MarkLine(
            word.at, self._span(), kind, legend.text, coordinates, label, loops or (), test
        )

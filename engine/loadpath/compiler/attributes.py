"""The lines that say what a user may state, and which kind of block each line belongs in."""

from typing import assert_never

from loadpath.compiler.expressions import constant
from loadpath.compiler.model import Quantity, Range
from loadpath.compiler.notation import written
from loadpath.compiler.report import Mistake, Report
from loadpath.compiler.resolving import Resolver
from loadpath.compiler.signatures import Signatures
from loadpath.errors import suggest
from loadpath.language import lines
from loadpath.language.blocks import QuantityBlock


def read_attributes(quantity: Quantity, block: QuantityBlock, names: Signatures, report: Report) -> None:
    for line in block.lines:
        if type(line) is lines.RowLine and block.kind == "table":  # a catalogue has thousands
            continue
        with report.catching(block):
            if (home := _home(line)) not in (None, block.kind):
                fix = "start a formula with =" if isinstance(line, lines.RowLine) else "remove it"
                raise Mistake(line.at, f"this line belongs in a {home}", fix)
            match line:
                case lines.RangeLine():
                    quantity.range = _range(line, quantity, Resolver(names, block.scope))
                case lines.OptionalLine():
                    quantity.optional = True
                case lines.MappedLine():
                    quantity.mapped, quantity.mapped_as = line.reason, line.basis
                case lines.FactoredLine():
                    _add_factor(line, quantity, names, block.scope)
                case lines.InternalLine():
                    _make_internal(line, quantity, block)
                case lines.ElectionLine():
                    _make_election(line, quantity)
                case lines.PrescriptiveLine():
                    quantity.prescriptive = True
                case lines.AcceptLine():
                    _accept(line, quantity)


def _home(line: lines.QuantityLine) -> str | None:
    """The one kind of block that may hold this line, if there is only one."""
    match line:
        case lines.RowLine() | lines.AxisLine() | lines.LegendLine() | lines.FromFileLine():
            return "table"
        case (
            lines.ChooseLine()
            | lines.AmongLine()
            | lines.ByLeastLine()
            | lines.NeverBelowLine()
            | lines.SuchThatLine()
        ):
            return "rule"
        case lines.OptionalLine() | lines.ElectionLine():
            return "input"
        case lines.PrescriptiveLine():
            return "check"
        case lines.GivesLine():
            return "table with no name"
        case (
            lines.CaseLine()
            | lines.BoundLine()
            | lines.MessageLine()
            | lines.RequirementLine()
            | lines.OnlyIfLine()
            | lines.SuppliedLine()
            | lines.MappedLine()
            | lines.FactoredLine()
            | lines.PerLine()
            | lines.SymbolLine()
            | lines.AlsoCalledLine()
            | lines.NoteLine()
            | lines.EmpiricalLine()
            | lines.RangeLine()
            | lines.UsuallyLine()
            | lines.AcceptLine()
            | lines.InternalLine()
        ):
            return None
        case _:
            assert_never(line)


def _range(line: lines.RangeLine, quantity: Quantity, resolver: Resolver) -> Range:
    kind = quantity.type.element or quantity.type
    ends = [resolver.typed(end, kind, "the range") for end in (line.low, line.high)]
    low, high = map(constant, ends)
    if low is None or high is None or low > high:
        raise Mistake(
            line.at, "a range runs from one number up to another", "write it like: range 0 ft to 10 ft"
        )
    text = f"{'above ' if line.above else ''}{written(ends[0])} to {written(ends[1])}"
    return Range(low, high, line.above, text)


def _make_internal(line: lines.InternalLine, quantity: Quantity, block: QuantityBlock) -> None:
    asks = any(message.verb == "ask" for message in block.every(lines.MessageLine))
    if block.kind == "input" or asks or any(case.assumed for case in block.every(lines.CaseLine)):
        raise Mistake(line.at, f"a user must be able to state {block.name}", "remove this line")
    quantity.internal = True


def _make_election(line: lines.ElectionLine, quantity: Quantity) -> None:
    if not quantity.type.choices and quantity.type.kind != "boolean":
        raise Mistake(line.at, "an election is a boolean, or has choices", "remove this line")
    quantity.election = True


def _add_factor(line: lines.FactoredLine, quantity: Quantity, names: Signatures, scope: str) -> None:
    choices = [choice for index in quantity.indexes for choice in names.indexes[index].members]
    if line.choice and line.choice.text not in choices:
        fix = suggest(line.choice.text, choices) if choices else "remove it"
        raise Mistake(line.choice.at, f"no index has the choice '{line.choice.text}'", fix)
    quantity.factors += ((names.find(line.factor, scope).name, line.choice.text if line.choice else ""),)


def _accept(line: lines.AcceptLine, quantity: Quantity) -> None:
    for spelling, choice in line.aliases:
        if choice.text not in quantity.type.choices:
            fix = suggest(choice.text, quantity.type.choices)
            raise Mistake(choice.at, f"unknown choice '{choice.text}'", fix)
        quantity.aliases = {**quantity.aliases, spelling.text: choice.text}

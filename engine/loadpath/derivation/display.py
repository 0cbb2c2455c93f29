"""Values as words and figures, in the units that the reader chose."""

import math
import re
from collections import Counter
from typing import Any

from loadpath.building.addresses import Address
from loadpath.building.description import Entry
from loadpath.compiler import expressions as tree
from loadpath.compiler.model import Quantity
from loadpath.compiler.types import Type
from loadpath.derivation.numbers import Number
from loadpath.evaluator.outcomes import Unknown, Verdict
from loadpath.evaluator.trace import Step
from loadpath.tuples import LightTuple
from loadpath.units.names import Unit, metric, unit_named
from loadpath.units.printing import DIGITS, figure
from loadpath.units.reading import read_quantity


class Display(LightTuple):
    """`units` is us or si. Sums of more than `most_terms` are folded; 0 folds none."""

    units: str = "us"
    digits: int = DIGITS
    most_terms: int = 0

    def unit(self, kind: Type) -> Unit:
        return metric(kind.shown_unit) if self.units == "si" else kind.shown_unit

    def value(self, value: Any, kind: Type, entry: Entry | None = None) -> str:
        """What the user typed appears as typed, unless it has to be converted."""
        if entry and (typed := self._typed(entry, kind)):
            return typed
        match value:
            case Unknown():
                return value.status.replace("_", " ")
            case Verdict(passed, ratio):
                return ("pass" if passed else "fail") + (
                    "" if ratio is None else f", ratio {figure(ratio, 3)}"
                )
            case bool():
                return str(value).lower()
            case float() | int():
                return str(self.number(value, kind))
            case tuple():
                return ", ".join(self.value(item, kind.element or kind) for item in value) or "none"
        return "solved" if kind.kind == "analysis" else str(value)

    def number(
        self, value: float, kind: Type, entry: Entry | None = None, address: Address | None = None
    ) -> Number:
        unit = self.unit(kind)
        is_large = self.units == "si" and abs(value / unit.size) >= 1e7
        typed = self._typed(entry, kind) if entry else ""
        return Number(value, unit, self.digits, typed, address, in_thousands=is_large)

    def item(
        self, value: Any, kind: Type, entry: Entry | None = None, address: Address | None = None
    ) -> Number | str:
        """A number stays one; any other value is put in words."""
        if type(value) is float:
            return self.number(value, kind, entry, address)
        return self.value(value, kind, entry)

    def _typed(self, entry: Entry, kind: Type) -> str:
        return entry.text if entry.text and (self.units == "us" or self._is_metric(entry, kind)) else ""

    def total(self, value: Any, node: tree.Aggregate) -> Number | str:
        """In the unit that a calculator gives from the terms as they are printed, such as kip-ft/in."""
        usual, powers = self.unit(node.type), self._powers(node.body)
        above, below = (
            "-".join(
                name if sign * n == 1 else f"{name}^{sign * n}" for name, n in powers.items() if sign * n > 0
            )
            for sign in (1, -1)
        )
        own = (
            unit_named(f"{above or 1}/{below}" if below else above)
            if max(map(abs, [0, *powers.values()])) < 10
            else usual
        )
        decades = math.log10(own.size / usual.size)
        if (
            type(value) is not float
            or own.dimension != usual.dimension
            or abs(decades - round(decades)) < 1e-9
        ):
            return self.item(value, node.type)
        return Number(value, own, self.digits)

    def _powers(self, node: tree.Expr) -> Counter[str]:
        """Of each named unit in a product."""
        powers: Counter[str] = Counter()
        match node:
            case tree.Operation(operator="*" | "/", operands=[left, right]):
                powers = self._powers(left)
                (powers.update if node.operator == "*" else powers.subtract)(self._powers(right))
            case tree.Operation(operator="^", operands=[base, tree.Literal(value=2 | 3 as times)]):
                powers.update({name: power * int(times) for name, power in self._powers(base).items()})
            case tree.Operation(operator="+" | "-" | "minus"):
                return self._powers(node.operands[0])
            case _:
                above, _, below = self.unit(node.type).text.partition("/")
                for sign, side in ((1, above), (-1, below)):
                    for name, power in re.findall(r"([A-Za-z]+)(?:\^(\d))?", side):
                        powers[name] += sign * int(power or 1)
        return powers

    def result(self, step: Step) -> str:
        return self.value(step.value, step.quantity.type, step.entry)

    def name(self, address: Address, quantity: Quantity) -> str:
        """With any arguments, as in `module.name[x](32 ft)`."""
        pairs = zip(address.arguments, quantity.parameters, strict=True) if address.arguments else ()
        arguments = ", ".join(
            ("({})" if kind.element else "{}").format(self.value(value, kind)) for value, (_, kind) in pairs
        )
        return f"{address}({arguments})" if arguments else str(address)

    @staticmethod
    def _is_metric(entry: Entry, kind: Type) -> bool:
        unit = None if kind.element else read_quantity(entry.text).unit
        return unit is not None and metric(unit) == unit

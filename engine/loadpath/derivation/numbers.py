"""A number on its way to a writer, which alone turns it into text."""

import math
from collections.abc import Iterable
from typing import Literal, NamedTuple

from loadpath.building.addresses import Address
from loadpath.units.names import NO_UNIT, Unit
from loadpath.units.printing import DIGITS, figure

_PERCENT = NO_UNIT._replace(text="%", size=0.01)


class Number(NamedTuple):
    """`value` is in base units, unrounded. `address` is that of the value, if it is one of the building's.

    It prints in `unit`: as it was `typed`, or else to `places` decimals, or else to significant `digits`.
    A `bare` one leaves its unit to a heading. One `in_thousands` has a power of ten, as in 415.8e6.
    """

    value: float
    unit: Unit = NO_UNIT
    digits: int = DIGITS
    typed: str = ""
    address: Address | None = None
    places: int | None = None
    style: Literal["measure", "bare", "percent", "factor"] = "measure"
    signed: bool = False
    in_thousands: bool = False

    @property
    def magnitude(self) -> float:
        """As a number of its unit."""
        return self.value / self.unit.size

    @property
    def figures(self) -> tuple[str, str]:
        """Its rounded digits with any sign, and any power of ten."""
        magnitude, power = self.value / self.unit.size, ""
        if self.places is not None:
            digits = f"{magnitude:z.{self.places}f}"
        elif self.in_thousands:
            thousands = int(math.log10(abs(magnitude)) // 3)
            digits, power = figure(magnitude / 1e3**thousands, self.digits), str(3 * thousands)
        else:
            digits, _, power = figure(magnitude, self.digits).partition("e")
        if self.signed and digits[0] != "-":
            digits = ("-" if magnitude < 0 else "+") + digits
        return digits, power

    def spelled(self, minus: str, unit: str) -> str:
        """From its value, with a writer's own minus sign and spelling of the unit."""
        digits, power = self.figures
        text = digits.replace("-", minus) + (power and f"e{power}")
        if self.style == "measure":
            return f"{text} {unit}" if unit else text
        return {"bare": "{}", "percent": "{}%", "factor": "×{}"}[self.style].format(text)

    def __str__(self) -> str:
        return self.typed or self.spelled("-", self.unit.text)


# Words with numbers among them.
Phrase = tuple[str | Number, ...]


def spelled(phrase: Iterable[str | Number]) -> str:
    return "".join(map(str, phrase))


def percent_change(start: float, end: float) -> Number | None:
    """None where a percentage would mislead."""
    if not start or end / start < 0:
        return None
    return Number(end / start - 1, _PERCENT, places=1, style="percent", signed=True)

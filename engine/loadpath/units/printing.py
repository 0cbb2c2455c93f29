"""Numbers as they are printed. Nothing is rounded before this point."""

import math
from functools import lru_cache

from loadpath.units.names import Unit

DIGITS = 4


@lru_cache(maxsize=4096)  # a sheet prints most numbers several times
def figure(number: float, digits: int = DIGITS) -> str:
    """`number` to some significant digits, keeping every digit before the point."""
    if abs(number) < 1e-11:  # what is left when equal floats are subtracted
        return "0"
    exponent = math.floor(math.log10(abs(number)))
    if not -6 <= exponent < 10:
        mantissa, power = f"{number:.{digits - 1}e}".split("e")
        return f"{mantissa.rstrip('0').rstrip('.')}e{int(power)}"
    text = f"{number:.{max(digits - 1 - exponent, 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def amount(value: float, unit: Unit, digits: int = DIGITS) -> str:
    """A value that is held in base units, such as `671 kip`."""
    return f"{figure(value / unit.size, digits)} {unit.text}".rstrip()


def number_in(value: float, unit: Unit) -> float:
    """A value as a number of `unit`, without the last-digit noise that converting it twice leaves."""
    return value + 0.0 if unit.size == 1.0 else float(f"{value / unit.size:.15g}") + 0.0

"""The units that rule files and results are written in. Values are held in ft, kip, s, rad and USD."""

import math
import re
from contextlib import suppress
from functools import cache

from loadpath.errors import LoadpathError, error, suggest
from loadpath.tuples import LightTuple
from loadpath.units.dimension import ANGLE, FORCE, LENGTH, MONEY, PLAIN, TIME, Dimension


class Unit(LightTuple):
    text: str
    size: float
    dimension: Dimension


NO_UNIT = Unit("", 1.0, PLAIN)
ANY_UNIT = Unit("any unit", 1.0, Dimension(generic=1))

_INCH, _METRE = 1 / 12, 1 / 0.3048
_POUND, _NEWTON = 1 / 1000, 1 / 4448.2216152605
_PASCAL = _NEWTON / _METRE**2
_SIZES: dict[Dimension, dict[str, float]] = {
    PLAIN: {"%": 0.01, "g": 1.0},
    LENGTH: {"ft": 1.0, "in": _INCH, "yd": 3.0, "mi": 5280.0}
    | {"m": _METRE, "cm": _METRE / 100, "mm": _METRE / 1000, "km": _METRE * 1000},
    FORCE: {"kip": 1.0, "lb": _POUND, "N": _NEWTON, "kN": 1e3 * _NEWTON, "MN": 1e6 * _NEWTON},
    TIME: {"s": 1.0, "hr": 3600.0},
    ANGLE: {"rad": 1.0, "deg": math.pi / 180},
    MONEY: {"USD": 1.0},
    Dimension(time=-1): {"Hz": 1.0},
    Dimension(length=1, time=-1): {"mph": 5280 / 3600},
    Dimension(force=1, length=-1): {"plf": _POUND, "klf": 1.0},
    Dimension(force=1, length=-2): {"psf": _POUND, "ksf": 1.0, "psi": _POUND * 144, "ksi": 144.0}
    | {"Pa": _PASCAL, "kPa": 1e3 * _PASCAL, "MPa": 1e6 * _PASCAL, "GPa": 1e9 * _PASCAL},
    Dimension(force=1, length=-3): {"pcf": _POUND, "kcf": 1.0},
}
UNITS = {
    name: Unit(name, size, dimension) for dimension, sizes in _SIZES.items() for name, size in sizes.items()
}

_SI = {
    "ft": "m", "in": "mm", "yd": "m", "mi": "km", "kip": "kN", "lb": "N", "mph": "m/s",
    "plf": "kN/m", "klf": "kN/m", "psf": "kPa", "ksf": "kPa", "psi": "MPa", "ksi": "MPa",
    "pcf": "kN/m^3", "kcf": "kN/m^3",
}  # fmt: skip
_USUAL = ("ft", "kip", "s", "deg", "Hz", "mph", "plf", "psf", "pcf", "kip-ft", "USD")
_FACTOR = r"([-*/]?)([A-Za-z%]+|1)(?:\^(\d(?:\.\d+)?))?"


@cache
def unit_named(text: str) -> Unit:
    """The unit spelled `text`, such as `kip-ft^2/in`. Every factor after a `/` divides."""
    if text in UNITS:
        return UNITS[text]
    size, dimension, sign, end = 1.0, PLAIN, 1, 0
    while end < len(text):
        factor = re.compile(_FACTOR).match(text, end)
        if factor is None or bool(factor[1]) != (end > 0):
            raise error(f"'{text}' is not a unit", "write it like kip-ft, in^4 or psf/ft")
        joint, name, power = factor.groups()
        if name != "1" and name not in UNITS:
            raise error(f"unknown unit '{name}'", suggest(name, UNITS))
        sign = -1 if joint == "/" else sign
        base, exponent = UNITS.get(name, NO_UNIT), sign * float(power or 1)
        size, dimension = size * base.size**exponent, dimension.times(base.dimension, exponent)
        if not 1e-100 < size < 1e100:
            raise error(f"'{text}' is too large or too small a unit", "write it like kip-ft, in^4 or psf/ft")
        end = factor.end()
    return Unit(text, size, dimension)


@cache
def usual_unit(dimension: Dimension) -> Unit:
    """A unit to show a value in when nothing declares one."""
    for unit in (NO_UNIT, *map(unit_named, _USUAL)):
        if unit.dimension == dimension:
            return unit
    length, force, time, angle, money, generic = dimension
    powers = {ANY_UNIT.text: generic, "USD": money, "kip": force, "ft": length, "s": time, "rad": angle}

    def product(sign: int) -> str:
        chosen = {name: sign * power for name, power in powers.items() if sign * power > 0}
        return "-".join(name if power == 1 else f"{name}^{power:g}" for name, power in chosen.items())

    above, below = product(1), product(-1)
    return Unit(f"{above or 1}/{below}" if below else above, 1.0, dimension)


@cache
def metric(unit: Unit) -> Unit:
    """The SI unit that takes the place of a US one."""
    for text in (unit.text, usual_unit(unit.dimension).text):
        with suppress(LoadpathError):  # pcf^2 would become kN/m^3^2
            candidate = unit_named(re.sub(r"[A-Za-z]+", lambda name: _SI.get(name[0], name[0]), text))
            if candidate.dimension == unit.dimension:
                return candidate
    return unit

"""Physical dimensions, as exponents of the base units ft, kip, s, rad and USD."""

from functools import lru_cache

from loadpath.tuples import LightTuple


class Dimension(LightTuple):
    length: float = 0
    force: float = 0
    time: float = 0
    angle: float = 0
    money: float = 0
    generic: float = 0  # of the unit that a generic function leaves open

    def times(self, other: "Dimension", power: float = 1) -> "Dimension":
        """This dimension multiplied by `other` to a power."""
        return _product(self, other, power)

    def to_power(self, power: float) -> "Dimension":
        return PLAIN.times(self, power)


@lru_cache(maxsize=1000)
def _product(first: Dimension, second: Dimension, power: float) -> Dimension:
    # Rounding lets three cube roots make a whole again.
    return Dimension(*(round(a + b * power, 9) + 0 for a, b in zip(first, second, strict=True)))


PLAIN = Dimension()
LENGTH = Dimension(length=1)
FORCE = Dimension(force=1)
TIME = Dimension(time=1)
ANGLE = Dimension(angle=1)
MONEY = Dimension(money=1)

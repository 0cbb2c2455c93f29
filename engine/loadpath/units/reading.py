"""A quantity as a user types it: `4,250 k`, `12'-6"`, `7 1/2 in` or `29,1084 m`."""

import math
import re

from loadpath.errors import LoadpathError, error
from loadpath.tuples import LightTuple
from loadpath.units.names import UNITS, Unit, unit_named
from loadpath.units.numerals import COMMA, NUMERAL, POINT, SPACES, UNDECIDED, doubtful_mark, plain_numeral
from loadpath.units.spellings import spelled_unit

_LONGEST = 100
_FRACTIONS = {"½": "1/2", "¼": "1/4", "¾": "3/4", "⅛": "1/8", "⅜": "3/8", "⅝": "5/8", "⅞": "7/8"}
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys(SPACES, " ")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
    | dict.fromkeys("−–‐‑", "-")
    | dict.fromkeys("’‘′´", "'")
    | dict.fromkeys("”“″", '"')
    | {"⁄": "/", "⅓": " 1/3", "⅔": " 2/3"}
    | {glyph: f" {fraction}" for glyph, fraction in _FRACTIONS.items()}
)
# These are left to `re` to compile on first use: most runs meet only the clean form.
_CLEAN = re.compile(r"(-?\d+(?:\.(\d+))?)(?: ([A-Za-z][-A-Za-z/^]*|[a-z]+\^\d))?", re.ASCII)
_NUMBER = (
    r"(?:(?:(?P<whole>\d+)(?: | ?- ?))?(?P<above>\d+)/(?P<below>\d+)"
    rf"|(?P<numeral>{NUMERAL})(?:[eE](?P<exponent>[-+]?\d{{1,3}}))?)"
)
_QUANTITY = rf"(?P<sign>[-+]?) ?(?P<dollars>\$?){_NUMBER} ?(?P<unit>.*)"
_FEET_AND_INCHES = (
    rf"(?i)(?P<sign>[-+]?) ?(?P<feet>\d+|[1-9]\d?,\d{{3}}) ?(?:'|ft\.?(?!\d$)|feet|foot),? ?-? ?{_NUMBER}"
    r" ?(?P<unit>\"|in\.?|inch|inches|)"
)


class Reading(LightTuple):
    """A number, its unit, and the size of one step in its last typed digit, in that unit."""

    number: float
    unit: Unit
    resolution: float

    @property
    def value(self) -> float:
        return self.number * self.unit.size


def read_unit(text: str) -> Unit:
    return spelled_unit(_tidy(text))


def read_quantity(text: str) -> Reading:
    if len(text) <= _LONGEST and (clean := _CLEAN.fullmatch(text)):
        return Reading(float(clean[1]), spelled_unit(clean[3] or ""), float(f"1e-{len(clean[2] or '')}"))
    tidy = _tidy(text)
    if found := re.fullmatch(_FEET_AND_INCHES, tidy, re.ASCII):
        reading = _feet_and_inches(found)
    elif found := re.fullmatch(_QUANTITY, tidy, re.ASCII):
        reading = _number_and_unit(found)
    else:
        raise _unreadable(text)
    if not math.isfinite(reading.value):
        raise error(f"{text} is not a finite number", "state a real value, or leave it out")
    return reading._replace(number=0.0 - reading.number) if found["sign"] == "-" else reading


def _tidy(text: str) -> str:
    if len(text := " ".join(text.translate(_TYPOGRAPHY).split())) > _LONGEST:
        raise _unreadable(text)
    return text.replace("''", '"')


def _unreadable(text: str) -> LoadpathError:
    shown = text if len(text) <= _LONGEST else f"{text[:30]}..."
    return error(f"'{shown}' is not a number with its unit", 'write one value, like 0.75 or "12.5 ft"')


def _feet_and_inches(found: re.Match[str]) -> Reading:
    inches, resolution = _number(found)
    if not found["unit"] and "'" not in found.string:
        raise error(f"the inches of '{found.string}' have no unit", "write it like 12 ft 6 in")
    if inches >= 12:
        raise error(f"'{found.string}' has 12 inches or more after its feet", "write it like 12 ft 6 in")
    return Reading(int(found["feet"].replace(",", "")) + inches / 12, UNITS["ft"], resolution / 12)


def _number_and_unit(found: re.Match[str]) -> Reading:
    if re.match(r"(?!1/[A-Za-z])[-+*/^.,x× ]*[\d^*]", found["unit"]):  # arithmetic, or a second number
        raise _unreadable(found.string)
    unit = spelled_unit(f"{found['dollars']} {found['unit']}".strip())
    # Nothing in a building is thousands of metres long, and many who use metres write 3,658 for 3.658.
    doubtful = unit == unit_named("m") and doubtful_mark(found["numeral"] or "") == COMMA
    number, resolution = _number(found, UNDECIDED if doubtful else POINT)
    return Reading(number, unit, resolution)


def _number(found: re.Match[str], decimal: str = POINT) -> tuple[float, float]:
    """The magnitude, and one step of its last digit."""
    if found["numeral"]:
        digits, exponent = plain_numeral(found["numeral"], decimal), int(found["exponent"] or 0)
        return float(f"{digits}e{exponent}"), float(f"1e{exponent - len(digits.partition('.')[2])}")
    above, below = int(found["above"]), int(found["below"])
    # 71/2 in is far more often 7 1/2 in with its space lost than 35.5 in.
    if not below or (above >= below and (found["whole"] or (found["unit"] and above > 10))):
        raise error(f"{above}/{below} is not a proper fraction", "write it like 7 1/2, or as a decimal")
    return int(found["whole"] or 0) + above / below, 1 / below

"""Units as engineers spell them, such as `ft-kips`, `#/ft` and `kN/m2`."""

import re
from functools import lru_cache

from loadpath.errors import error, suggest
from loadpath.units.names import UNITS, Unit, unit_named

_SPELLINGS = {
    "ft": "' foot feet lf",
    "in": '" inch inches',
    "yd": "yds yard yards",
    "mi": "mile miles",
    "m": "meter meters metre metres",
    "cm": "centimeter centimeters centimetre centimetres",
    "mm": "millimeter millimeters millimetre millimetres",
    "kip": "k kips kipf klb klbf",
    "lb": "# lbs lbf pound pounds",
    "N": "newton newtons",
    "kN": "kilonewton kilonewtons",
    "s": "sec secs second seconds",
    "hr": "h hour hours",
    "Hz": "hertz cps",
    "deg": "° º degree degrees",
    "rad": "radian radians",
    "%": "percent pct",
    "USD": "$",
    "ft^2": "sf sqft",
    "in^2": "sqin",
    "yd^2": "sy",
    "m^2": "sqm",
    "ft^3": "cf cuft",
    "yd^3": "cy",
    "ft/s": "fps",
    "km/hr": "kph kmh",
    "kip/in": "kli",
    "lb/in": "pli",
    "lb/in^3": "pci",
    "kip-ft": "kft kipft ftk ftkip ftkips",
    "kip-in": "kipin",
    "lb-ft": "lbft ftlb ftlbs",
    "kN-m": "knm",
    "N-m": "nm",
    "N-mm": "nmm",
}
_MEANINGS = {name.casefold(): name for name in UNITS} | {
    spelling: name for name, spellings in _SPELLINGS.items() for spelling in spellings.split()
}
_MASSES = ("kg", "kgs", "kilogram", "kilograms", "mg", "t", "tonne", "tonnes", "lbm", "slug", "slugs")
# Letter case is forgiven, except where it is all that tells milli from mega.
_OTHER_PREFIX = ("mN", "mPa", "Mm")
_POWER_WORDS = {"sq": 2, "square": 2, "cu": 3, "cubic": 3}
_MOST_FACTORS = 8

_RAISED = str.maketrans("⁻¹²³⁴⁵⁶", "-123456")
_FACTOR = (
    r"(?ai)(?P<joint>[-*·⋅•×. ]*(?:/|\bper\b)? *)"
    r"(?:(?P<word>sq|square|cu|cubic)\b[. ]*)?"
    r"(?P<name>[a-z]+|[%#$°º'\"]|1(?= */))\.?"
    r"(?:(?:\^|\*\*)(?P<power>-?\d(?:\.\d{1,9})?)|(?P<digit>[2-6]))?(?!\d)"
)


@lru_cache(maxsize=1024)
def spelled_unit(text: str) -> Unit:
    """The unit that `text` spells, under its proper name. Every factor after a `/` divides."""
    if not text or text in UNITS:
        return unit_named(text)
    plain = re.sub("⁻?[¹²³⁴⁵⁶]", lambda raised: "^" + raised[0].translate(_RAISED), text)
    plain = re.sub(r"/ *\(([^()/]*)\)$", r"/\1", plain)
    powers: list[tuple[str, float]] = []
    sign, end = 1, 0
    while end < len(plain):
        factor = re.compile(_FACTOR).match(plain, end)
        if factor is None or len(powers) >= _MOST_FACTORS or (not end and factor["joint"].strip("-/ ")):
            raise error(f"'{text}' is not a unit", "write it like kip-ft, in^4 or kN/m^2")
        if "/" in factor["joint"] or "per" in factor["joint"].casefold():
            sign = -1
        power = float(factor["power"] or factor["digit"] or 1)
        power *= sign * _POWER_WORDS.get((factor["word"] or "").casefold(), 1)
        powers += _factors(factor["name"], power)
        end = factor.end()
    above = "-".join(_raised(name, power) for name, power in powers if power > 0)
    below = "-".join(_raised(name, -power) for name, power in powers if power < 0)
    return unit_named(f"{above or 1}/{below}" if below else above)


def _factors(word: str, power: float) -> list[tuple[str, float]]:
    if word == "1":
        return []
    folded = word.casefold()
    if folded in _MASSES:
        raise error(
            f"{word} is a mass, not a weight", "give the force, in kip, lb or kN: 1 kg weighs 9.807 N"
        )
    if folded in ("ton", "tons"):
        raise error("a ton may be short, long or metric", "give the force in kip or kN: a short ton is 2 kip")
    if folded in ("tonf", "tf", "kgf"):
        fix = "give the force in kN or kip: a metric tonf, or 1000 kgf, is 9.807 kN"
        raise error(f"unknown unit '{word}'", fix)
    if folded not in _MEANINGS or word in _OTHER_PREFIX:
        raise error(f"unknown unit '{word}'", suggest(word, UNITS))
    above, _, below = _MEANINGS[folded].partition("/")
    parts = [(part, 1) for part in above.split("-")] + ([(below, -1)] if below else [])
    if len(parts) > 1 and abs(power) != 1:  # is kNm2 the square of kN-m, or kN-m^2?
        raise error(f"a power of '{word}' is ambiguous", "write each factor out, as in kN-m^2")
    return [(part.partition("^")[0], sign * power * int(part.partition("^")[2] or 1)) for part, sign in parts]


def _raised(name: str, power: float) -> str:
    return name if power == 1 else f"{name}^{power:.10g}"

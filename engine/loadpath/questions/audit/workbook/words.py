"""Symbols, labels and units as people type them in a worksheet."""

import re
import unicodedata
from functools import lru_cache

from loadpath.errors import LoadpathError
from loadpath.units.reading import Reading, read_quantity, read_unit

LEVEL_WORDS = frozenset(("level", "levels", "lvl", "lev", "floor", "floors", "flr", "fl", "story", "storey"))
# One of these makes a figure something other than the quantity whose symbol it bears.
QUALIFIERS = frozenset(
    "max maximum min minimum limit upper lower cap exceed least allowable allow asd factored service "  # noqa: SIM905
    "cumulative previous old trial ratio scaled reduced thousands 1000".split()
)
# One of these marks the figure that the author went on with.
FINAL = frozenset("use used final design governing governs adopted controlling controls".split())  # noqa: SIM905
_IN_FULL = {"max": "maximum", "min": "minimum", "allow": "allowable"}
_ORDINALS = (
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth "  # noqa: SIM905
    "fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth".split()
)
_GREEK = re.compile("[α-ωΑ-Ω]")
_NO_UNIT = ("g", "-", "–", "—", "unitless", "dimensionless", "none")
_UNIT_PLACES = (r"[(\[]([^()\[\]]+)[)\]]", r"(?:,|\n| in ) *([^,\n]+)$", r" (\S{2,})$")
_CLAUSE = re.compile(r"(?i)\b(?:eqn?|equation|sec|section|table|fig|figure)\b\.?\s*[A-Z]?\d[\w.-]*|§\s*\S+")


@lru_cache(maxsize=8192)
def tokens(text: str) -> tuple[str, ...]:
    """Its words. A subscript stays with its symbol, and a Greek letter goes by name."""
    text = re.sub("[²³]", r"^\g<0>", text)
    text = unicodedata.normalize("NFKC", _CLAUSE.sub(" ", text)).replace("Ø", "phi").replace("ø", "phi")
    text = _GREEK.sub(lambda letter: unicodedata.name(letter[0]).split()[-1].lower(), text)
    text = re.sub(r"[_{}$\\'’]", "", text).replace("entre", "enter").replace("torey", "tory")
    return tuple(re.findall(r"[^\W_]+|[*^+·×/]", text))


def folded(text: str) -> tuple[str, ...]:
    return tuple(word.casefold() for word in tokens(text))


def spelling(text: str) -> str:
    """Case matters only in a single letter: W is not w, but Sds is S_DS."""
    joined = "".join(tokens(text))
    return joined if len(joined) == 1 else joined.casefold()


def in_any_order(text: str) -> str:
    words = folded(text)
    return " ".join(sorted(words)) if words[1:] and max(map(len, words)) > 2 else ""


def stems(text: str) -> set[str]:
    return {word[:5] for word in folded(text) if len(word) > 3}


def qualifiers(text: str) -> set[str]:
    return {_IN_FULL.get(word, word) for word in QUALIFIERS.intersection(folded(text))}


def unit_in(text: str) -> str | None:
    """The unit that a text is, with or without brackets: empty for a plain number, and None if it is none."""
    bare = text.strip().strip("()[]").strip()
    if bare.casefold() in _NO_UNIT and bare != "G":
        return ""
    # These are symbols or directions far more often: N-S is no newton-second.
    if not bare or re.fullmatch(r"[HSMh]|[NS] ?[-–/] ?[NS]", bare):
        return None
    try:
        return read_unit(bare).text
    except LoadpathError:
        return None


def split_unit(text: str) -> tuple[str, str | None]:
    """`Fx (k)`, `Fx [k]` or `Fx, kips` as a name and its unit."""
    text = text.strip().rstrip("=: ")
    for found in (found for place in _UNIT_PLACES for found in re.finditer(place, text)):
        if (unit := unit_in(found[1])) is not None:
            return f"{text[: found.start()]} {text[found.end() :]}".strip(), unit
    return text, None


def reading(text: str) -> Reading | None:
    try:
        return read_quantity(text.removesuffix("g").strip()) if re.match(r"[-+−]?\.?\d", text) else None
    except LoadpathError:
        return None


def level_spelling(text: str) -> str:
    """`4th`, `Fourth floor`, `Level 04`, `Story4` and `L4` are all `4`."""
    words = (str(_ORDINALS.index(word) + 1) if word in _ORDINALS else word for word in folded(text))
    joined = "".join(word for word in words if word not in LEVEL_WORDS)
    number = re.fullmatch(r"(?:level|story|floor|lvl|l)?0*(\d+)(?:st|nd|rd|th|f)?", joined)
    return number[1] if number and not re.search(r"\d[-.–]\d|^[-−]", text) else joined + "-" * bool(number)

"""Symbols, numbers and units, as they are set in type."""

import re
from functools import cache, lru_cache

from loadpath.compiler.model import Quantity
from loadpath.derivation.numbers import Number
from loadpath.document.math import THIN, Math, row, scripted, separated, word
from loadpath.spelling import in_us_spelling

_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau phi chi psi "
    "omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega ell"
)
GREEK = dict(zip(_NAMES.split(), "αβγδεζηθικλμνξπρστϕχψωΓΔΘΛΞΠΣΦΨΩℓ", strict=True))
_FUNCTIONS = ("sin", "cos", "tan", "ln", "log", "min", "max")
_TYPED = re.compile(r"(-?)(\d+\.?\d*|\.\d+)(?:[eE]([-+]?\d+))?(?: ?([A-Za-z%1][-A-Za-z\d^/.*%]*))?")
_POWER = re.compile(r"\b(in|ft|[cm]?m|s)\^(\d)(?!\.?\d)")
# A name such as Mu or Vx1 reads as a letter and its subscript.
_SHORT_NAME = re.compile(r"([A-Z])([a-z\d]{1,2})|([a-z])([\dcfuwxyz])")


@lru_cache(maxsize=4096)
def symbol_of(quantity: Quantity) -> Math:
    return named(quantity.symbol) if quantity.symbol == quantity.short_name else declared(quantity.symbol)


def is_wordy(quantity: Quantity) -> bool:
    """Whether it has only its name to go by."""
    return quantity.symbol == quantity.short_name and named(quantity.symbol).kind == "word"


@cache
def named(name: str) -> Math:
    """What stands for a name that declares no symbol: itself as a symbol if it reads as one, or its words."""
    head, _, tail = name.partition("_")
    if short := _SHORT_NAME.fullmatch(name):
        return declared("_".join(filter(None, short.groups())))
    head = {"eps": "epsilon"}.get(head, head)
    if (head in GREEK or len(head) == 1) and (len(tail) <= 4 or not head.islower()) and "_" not in tail:
        return declared(f"{head}_{tail}".rstrip("_"))
    return word(in_us_spelling(name).replace("_", " "))


@cache
def declared(symbol: str) -> Math:
    """`phi M_n`, `f'_c`, `z_bar`, `bar z`, `sqrt f'_c`, `KL/r` or `C_s,max`."""
    parts: list[Math] = []
    is_barred = False
    if symbol.startswith("sqrt "):
        return Math("root", parts=(declared(symbol.removeprefix("sqrt ")),))
    for token in re.findall(r"[A-Za-z]+\d*'*(?:_[\w,'.]+)?(?:\^\w+)?|\d+\.?\d*|\S", symbol):
        if token == "bar":
            is_barred = True
        elif token[0].isalpha():
            parts += [_token(token, is_barred), *([THIN] if token in _FUNCTIONS else [])]
            is_barred = False
        else:
            parts.append(Math("number" if token[0].isdigit() else "mark", token.replace("-", "−")))
    return row(*parts)


def _token(token: str, is_barred: bool) -> Math:
    token, _, power = token.partition("^")
    head, _, tail = token.partition("_")
    scripts = [script for script in re.split("[_,]", tail.replace("'", "")) if script]
    base = _letters(head.rstrip("'"))
    if is_barred or "bar" in scripts[:1]:
        base, scripts = Math("bar", parts=(base,)), scripts[not is_barred :]
    if scripts:
        base = scripted("sub", base, separated(Math("mark", ","), [_script(script) for script in scripts]))
    if power or "'" in token:
        base = scripted("sup", base, _script(power) if power else Math("mark", "′"))
    return base


def _letters(text: str) -> Math:
    if text in GREEK:
        return Math("word" if text[0].isupper() else "letter", GREEK[text])
    return Math("letter", text) if len(text) <= 2 and text.isalpha() and text != "ln" else word(text)


def _script(text: str) -> Math:
    """The subscript `pi` is two letters far more often than it is the number."""
    if text in GREEK and text not in ("pi", "xi", "nu", "mu"):
        return _letters(text)
    if len(text) > 2 and text.isalpha():
        return word(text)
    runs = re.findall(r"\d+|\D+", text)
    return row(
        *(Math("number" if run.isdigit() else "letter" if len(run) < 3 else "word", run) for run in runs)
    )


def subscripted(symbol: Math, script: Math) -> Math:
    """With one more subscript, after any that it has."""
    if symbol.kind == "sub":
        return scripted("sub", symbol.parts[0], row(symbol.parts[1], Math("mark", ","), THIN, script))
    if symbol.kind == "subsup":
        return scripted("sup", subscripted(Math("sub", parts=symbol.parts[:2]), script), symbol.parts[2])
    if symbol.kind == "link":
        return Math("link", parts=(subscripted(symbol.parts[0], script),), target=symbol.target)
    if symbol.kind == "row":
        return row(*symbol.parts[:-1], subscripted(symbol.parts[-1], script))
    return scripted("sub", symbol, script)


def measure(number: Number | str) -> Math:
    """A number with any unit. What a user typed in some other way, such as 12'-6", stays as typed."""
    if isinstance(number, str):
        return word(unit_text(number))
    if not number.typed:
        (digits, power), unit = number.figures, number.unit.text * (number.style == "measure")
        sign, digits = "-" * digits.startswith("-"), digits.removeprefix("-")
    elif found := _TYPED.fullmatch(number.typed):
        sign, digits, power, unit = found.groups()
    else:
        return Math("word", unit_text(number.typed), number=number)
    parts = [Math("mark", "−")] if sign else []
    parts.append(Math("number", digits, number=number))
    if power:
        exponent = Math("number", str(int(power)).replace("-", "−"))
        parts += [Math("mark", "×"), scripted("sup", Math("number", "10"), exponent)]
    if unit:
        parts.append(word("°") if unit == "deg" else word(f"\u00a0{unit_text(unit)}"))
    return Math("row", "", tuple(parts)) if parts[1:] else parts[0]


@lru_cache(maxsize=8192)  # a table's cell is compared, measured and then written
def printed(item: Number | str) -> str:
    """In running text, with a true minus sign and raised powers."""
    if isinstance(item, str):
        return item
    return number_text(item.typed) if item.typed else item.spelled("−", unit_text(item.unit.text))


def number_text(text: str) -> str:
    """Of words that hold numbers, such as what a user typed or a table's labels."""
    return re.sub(r"(?<![^ (])-(?=[\d.])", "−", unit_text(text)) if "-" in text else unit_text(text)


@lru_cache(maxsize=1024)
def unit_text(text: str) -> str:
    """With `in^4` as `in⁴`."""
    return _POWER.sub(lambda found: found[1] + "⁰¹²³⁴⁵⁶⁷⁸⁹"[int(found[2])], text) if "^" in text else text

"""Digits with their marks: which of a comma and a point is the decimal, and which parts thousands."""

import re

from loadpath.errors import error

POINT, COMMA, UNDECIDED = ".", ",", "?"
SPACES = "\t\xa0\u2002\u2003\u2007\u2009\u200a\u202f"
# A space parts thousands only before exactly three digits.
NUMERAL = rf"(?:[1-9]\d{{0,2}}(?:[ {SPACES}]\d{{3}})+(?![\d/])(?:[.,]\d*)?|[.,]?\d[\d.,]*)"
_EITHER_WAY = r"[1-9]\d{0,2}([.,])\d{3}"
_FORMS = {
    POINT: r"(?:\d*|[1-9]\d{0,2}(?:,\d{3})+)(?:\.\d*)?",
    COMMA: r"(?:\d*|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d+)?",
}


def doubtful_mark(numeral: str) -> str:
    """The mark in a numeral such as `4,250`, which reads both ways; otherwise nothing."""
    found = re.fullmatch(_EITHER_WAY, numeral)
    return found[1] if found else ""


def decimal_marks(numeral: str) -> list[str]:
    """Each decimal mark under which `numeral` is well formed."""
    digits = "".join(numeral.split())
    if doubtful_mark(numeral) or digits.isdigit():
        return [POINT, COMMA]
    marks = [mark for mark, form in _FORMS.items() if re.fullmatch(form, digits)]
    return marks if len(marks) < 2 else [mark for mark in marks if mark in digits]


def plain_numeral(numeral: str, decimal: str = POINT) -> str:
    """`numeral` as Python writes it. `decimal` settles one that reads both ways."""
    marks = decimal_marks(numeral)
    if not marks:
        raise error(f"'{numeral}' is not a number", "write it like 4250.5 or 4,250.5")
    if decimal == UNDECIDED and (mark := doubtful_mark(numeral)):
        whole, parted = numeral.replace(mark, ""), numeral.replace(mark, ".")
        raise error(
            f"'{numeral}' is ambiguous: its '{mark}' may be a decimal mark, or part the thousands",
            f"write {whole} or {parted}0",
        )
    mark = decimal if decimal in marks else marks[0]
    return "".join(numeral.split()).replace(POINT if mark == COMMA else COMMA, "").replace(COMMA, POINT)

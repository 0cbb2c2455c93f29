"""Telling a slip of the fingers from another name. A wrong suggestion leads to a wrong number."""

import re
from collections.abc import Collection

_PARTS = r"\d+|[^\W\d_]+"
_SHORTEST_WORD, _LONG_WORD = 4, 8
_US = {"centred": "centered", "centre": "center", "analysed": "analyzed", "modelled": "modeled"}
_BRITISH, _EITHER = "|".join(_US), "|".join([*_US, *_US.values()])


def in_us_spelling(name: str) -> str:
    """Some names were released in British spelling, and so must stay."""
    return re.sub(_BRITISH, lambda found: _US[found[0]], name)


def as_declared(name: str, known: Collection[str]) -> str:
    """The known name that differs only as `center` does from `centre`; or else `name` itself."""
    if name in known or not re.search(_EITHER, name):
        return name
    wanted = in_us_spelling(name)
    return next((other for other in known if in_us_spelling(other) == wanted), name)


def is_slip(typed: str, known: str) -> bool:
    """Names that differ by a subscript, a digit or a whole word are other things: `Fp` and `Fpx`."""
    ours, theirs = re.findall(_PARTS, typed), re.findall(_PARTS, known)
    if _digits(ours) != _digits(theirs):
        return False
    if "".join(ours).casefold() == "".join(theirs).casefold() and len(ours) != len(theirs):
        return True
    if len(typed.rpartition(".")[2]) == 1 and typed[-1] != known[-1:]:  # D is not d
        return False
    return len(ours) == len(theirs) and all(map(_misspells, ours, theirs))


def _digits(parts: list[str]) -> list[int]:
    return [int(part[:100]) for part in parts if part.isdecimal()]


def _misspells(typed: str, known: str) -> bool:
    a, b = typed.casefold(), known.casefold()
    if a == b or a.isdecimal() or (known.islower() and _undoubled(typed) == known):
        return True
    longest = max(len(a), len(b))
    is_word = known[1:].islower() and (typed[1:].islower() or typed.isupper())
    if not is_word or longest < _SHORTEST_WORD or re.sub("[xyz]$", "", a) == re.sub("[xyz]$", "", b):
        return False
    if a[0] != b[0] and a[:2] != b[1::-1]:  # height is not weight
        return False
    return _within(a, b, 2 if longest >= _LONG_WORD else 1)


def _undoubled(word: str) -> str:
    return re.sub(r"(.)\1", r"\1", word, count=1)


def _within(a: str, b: str, edits: int) -> bool:
    """An edit adds, drops or changes a letter, or swaps two."""
    while a and a[:1] == b[:1]:
        a, b = a[1:], b[1:]
    if a == b or not edits:
        return a == b
    rests = [(a[1:], b), (a, b[1:]), (a[1:], b[1:])]
    if a[:2] == b[1::-1]:
        rests.append((a[2:], b[2:]))
    return any(_within(*rest, edits - 1) for rest in rests)

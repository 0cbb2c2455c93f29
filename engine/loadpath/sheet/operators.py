"""Operators and functions in type, with the brackets and signs of multiplication that they need."""

from typing import NamedTuple

from loadpath.compiler.notation import Piece
from loadpath.document.math import (
    COMMA,
    EQUALS,
    SCRIPTED,
    THIN,
    TIMES,
    Math,
    fence,
    row,
    scripted,
    separated,
    word,
)
from loadpath.document.symbols import subscripted

# How tightly a typeset piece holds together. A fraction bar saves brackets that plain text needs.
WORDS, SUM, SIGNED, SERIES, RATIO, PRODUCT, FRACTION, MEASURE, POWER, ATOM = range(10)
RELATIONS = {"<": "<", "<=": "≤", ">": ">", ">=": "≥", "==": "=", "!=": "≠"}
_BRACKETS = {"abs": "||", "floor": "⌊⌋", "ceil": "⌈⌉"}


class Setting(NamedTuple):
    maths: Math
    binding: int = ATOM

    def within(self, binding: int) -> Math:
        return self.maths if self.binding >= binding else fence(self.maths)


def called(function: str, arguments: list[Setting]) -> Setting:
    inside = separated(COMMA, [argument.maths for argument in arguments])
    if function == "sqrt":
        return Setting(Math("root", parts=(inside,)), POWER)
    if function == "item":
        return Setting(subscripted(arguments[0].within(ATOM), arguments[1].maths))
    if function in _BRACKETS:
        return Setting(fence(inside, _BRACKETS[function]))
    name = scripted("sub", word("log"), Math("number", "10")) if function == "log10" else word(function)
    return Setting(fence(inside) if function == "tuple" else row(name, fence(inside)))


def combined(whole: Piece, parts: list[Setting]) -> Setting:
    form, first, last = whole.form, parts[0], parts[-1]
    match form:
        case "+" | "-":
            sign = Math("plus", form.replace("-", "−"))
            return Setting(row(first.within(SUM), sign, last.within(SERIES)), SUM)
        case "minus":
            return Setting(row(Math("mark", "−"), first.within(RATIO)), SIGNED)
        case "*":
            is_signed = first.binding == SIGNED
            left, right = first.maths if is_signed else first.within(PRODUCT), last.within(PRODUCT)
            return Setting(row(left, _multiplier(left, right), right), SIGNED if is_signed else PRODUCT)
        case "valued":
            return Setting(row(first.maths, EQUALS, last.maths), SUM)
        case "==" if whole.parts[0].form == "valued" and whole.parts[1].form == "number":
            return first
        case "<=" | ">=" if _is_at_its_bound(whole):
            return first
        case "phrase":
            return Setting(row(*(part.maths for part in parts)), SUM)
        case _ if form in RELATIONS:
            return Setting(row(first.maths, Math("relation", RELATIONS[form]), last.maths), SUM)
    return called(form, parts)


def _is_at_its_bound(fact: Piece) -> bool:
    """`x = 0 ft ≤ 0 ft` says no more than its first half."""
    left, right = fact.parts
    return left.form == "valued" and right.form == "number" and left.parts[1].text == right.text


def _multiplier(left: Math, right: Math) -> Math:
    """Symbols stand side by side. A number needs a sign before it, and so does a word on either side."""
    if _edge(right, 0).kind == "number" and right.kind not in ("fence", "root"):
        return TIMES
    if not _has_symbols(right) and not _has_symbols(left):
        return TIMES
    ends = (_edge(left, -1), _edge(right, 0))
    is_wordy = any(end.kind == "word" and len(end.text) > 1 for end in ends) or _has_long_letters(ends)
    return Math("times", "⋅") if is_wordy or not _has_symbols(right) else THIN


def _has_long_letters(ends: tuple[Math, Math]) -> bool:
    return any(end.kind == "letter" and len(end.text) > 1 for end in ends)


def _edge(maths: Math, side: int) -> Math:
    """The first or last thing on the line, not counting scripts or what brackets enclose."""
    if maths.kind in ("row", "link"):
        return _edge(maths.parts[side], side)
    return _edge(maths.parts[0], side) if maths.kind in (*SCRIPTED, "bar") else maths


def _has_symbols(maths: Math) -> bool:
    return maths.kind in ("letter", "link") or any(map(_has_symbols, maths.parts))

"""Pieces of a spreadsheet formula.

A cell with no value holds words that say why. Reading it must therefore be an error, which the cell
that reads it turns back into words. Arithmetic fails on text of itself; MIN, MAX and IF do not.
"""

import math
import re
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from itertools import accumulate
from typing import Any

from loadpath.evaluator.outcomes import Unknown

# How tightly a piece binds.
COMPARISON, SUM, PRODUCT, POWER, ATOM = range(5)
HUGE = "1E+99"
_MOST_ARGUMENTS, _MOST_CHOSEN, _LONGEST_STRING = 250, 25, 250
# Excel takes 8,192 characters and 64 levels, and the tests that are put round a formula need some of those.
# A reference will gain a worksheet's name, of up to 31.
_LONGEST, _DEEPEST, _GROWTH = 7700, 60, 38


class Unsupported(Exception):
    """A spreadsheet cannot redo this."""


class Term:
    """A formula's `text`, which times `scale` is in base units; or, with no text, a constant `value`.

    It holds only while the flags in `guards` are true. `cell` is the reference, if it only reads one cell,
    and `value` is then what that holds at present. A list has `items`, each with its condition.
    """

    __slots__ = ("binding", "cell", "guards", "is_constant", "is_unknown", "items", "scale", "text", "value")

    def __init__(
        self,
        text: str = "",
        value: Any = None,
        scale: float = 1.0,
        binding: int = ATOM,
        guards: frozenset[str] = frozenset(),
        cell: str = "",
        items: "tuple[tuple[Term, Term], ...] | None" = None,
    ) -> None:
        self.text, self.value, self.scale, self.binding = text, value, scale, binding
        self.guards, self.cell, self.items = guards, cell, items
        self.is_constant = not text and items is None
        self.is_unknown = not text and type(value) is Unknown

    def guarded(self, guards: frozenset[str]) -> "Term":
        """With these guards in place of its own."""
        return Term(self.text, self.value, self.scale, self.binding, guards, self.cell, self.items)

    def under(self, *others: "Term") -> "Term":
        """With the guards of `others` too."""
        guards = self.guards
        for other in others:
            if other.guards:
                guards |= other.guards
        return self if len(guards) == len(self.guards) else self.guarded(guards)

    def giving(self, value: Any) -> "Term":
        """Another constant, which holds while this one does."""
        return Term(value=value, guards=self.guards)


TRUE, FALSE = Term(value=True), Term(value=False)


@lru_cache(4096)
def quoted(text: str) -> str:
    text = text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)
    parts = [text[at : at + _LONGEST_STRING] for at in range(0, len(text) or 1, _LONGEST_STRING)]
    return "&".join('"' + part.replace('"', '""') + '"' for part in parts)


def literal(value: Any) -> str:
    if type(value) is bool:
        return "TRUE" if value else "FALSE"
    if type(value) is str:
        return quoted(value)
    if type(value) is Unknown or (type(value) is float and not math.isfinite(value)):
        return "NA()"
    if type(value) is float:
        return f"{value + 0.0:.15G}"
    raise Unsupported


def at_scale(term: Term, scale: float) -> Term:
    """The same number in another unit."""
    if term.scale == scale:
        return term
    if term.is_constant or not (factor := _times(term.scale / scale)):
        return Term(term.text, term.value, scale, term.binding, term.guards, term.cell, term.items)
    return Term(code(term, PRODUCT) + factor, None, scale, PRODUCT, term.guards)


@cache
def _times(factor: float) -> str:
    times, over = f"*{float(f'{factor:.14g}'):.15G}", f"/{float(f'{1 / factor:.14g}'):.15G}"
    return "" if math.isclose(factor, 1, rel_tol=1e-13) else min(times, over, key=len)


def decimals(size: float) -> int:
    """As many as a number of this size can be trusted to, after a change of unit."""
    return 11 - math.floor(math.log10(size or 1))


def code(term: Term, binding: int = COMPARISON) -> str:
    """As an operand, in brackets if it binds more loosely than `binding`. Its guards are the caller's."""
    if term.items is not None:
        raise Unsupported
    text, own = term.text, term.binding
    if not text:
        text = literal(term.value / term.scale if type(term.value) is float else term.value)
        own = SUM if text[0] == "-" else COMPARISON if '"&"' in text else ATOM
    return f"({text})" if own < binding else text


def strict(term: Term) -> str:
    """As an argument: a bare reference to words would be passed on, or skipped."""
    return f"{term.text}+0" if term.cell and term.text == term.cell else code(term)


def sealed(term: Term) -> str:
    """With its guards, for a branch that may not be taken."""
    if not term.guards:
        return strict(term)
    return f"IF({all_of(sorted(term.guards))},{strict(term)},NA())"


def call(function: str, arguments: Sequence[str]) -> str:
    """Of a function, such as MAX, that may be applied to its arguments in lots."""
    if len(arguments) > _MOST_ARGUMENTS:
        lots = range(0, len(arguments), _MOST_ARGUMENTS)
        arguments = [call(function, arguments[at : at + _MOST_ARGUMENTS]) for at in lots]
    return f"{function}({','.join(arguments)})"


def chosen(place: str, options: Sequence[str]) -> str:
    """The option at `place`, counted from 1. LibreOffice's CHOOSE takes only 30."""
    if len(options) <= _MOST_CHOSEN:
        return f"CHOOSE({place},{','.join(options)})"
    lots = [options[at : at + _MOST_CHOSEN] for at in range(0, len(options), _MOST_CHOSEN)]
    inner = [chosen(f"MOD({place}-1,{_MOST_CHOSEN})+1", lot) for lot in lots]
    return chosen(f"ROUNDUP(({place})/{_MOST_CHOSEN},0)", inner)


def is_settled(operands: Iterable[Term]) -> bool:
    """Whether no input can change what a function of these gives."""
    settled = True
    for term in operands:
        if term.is_unknown:
            return True
        settled = settled and term.is_constant
    return settled


def all_of(tests: Sequence[str]) -> str:
    return call("AND", tests) if tests[1:] else tests[0]


def alike(terms: Iterable[Term]) -> list[Term]:
    """In the unit of the first that has a formula."""
    terms = list(terms)
    scale = terms[0].scale
    for term in terms:
        if term.text:
            scale = term.scale
            break
    return [term if term.scale == scale else at_scale(term, scale) for term in terms]


def either(test: Term, then: Term, otherwise: Term) -> Term:
    if test.is_constant:
        return test if test.is_unknown else (then if test.value else otherwise).under(test)
    then, otherwise = alike((then, otherwise))
    return Term(f"IF({code(test)},{sealed(then)},{sealed(otherwise)})", None, then.scale, ATOM, test.guards)


def compared(sign: str, left: Term, right: Term) -> Term:
    """Rounding error is forgiven, as it is in the rules."""
    left, right = alike((left, right))
    is_zero = right.is_constant and type(right.value) is float and right.value == 0
    difference = strict(left) if is_zero else f"{code(left, SUM)}-{code(right, PRODUCT)}"
    sign = {"==": "=", "!=": "<>"}.get(sign, sign)
    sizes = [abs(side.value) / side.scale for side in (left, right) if type(side.value) is float]
    digits = min(9, decimals(max(sizes, default=0)))
    return Term(f"ROUND({difference},{digits}){sign}0", binding=COMPARISON).under(left, right)


def negated(test: Term) -> Term:
    if test.is_constant:
        return test if test.is_unknown else test.giving(not test.value)
    return Term(f"NOT({test.text})", guards=test.guards)


def logical(tests: Iterable[Term], decisive: bool) -> Term:
    """`or`, where true is decisive, or `and`. One decisive test settles it, though others have no value."""
    undecided, settled = list[Term](), list[Term]()
    for test in tests:
        if test.is_constant and test.value is decisive:
            return test
        (settled if test.is_constant and not test.is_unknown else undecided).append(test)
    if not undecided:
        return Term(value=not decisive).under(*settled)
    if not undecided[1:] or all(test.is_unknown for test in undecided):
        return undecided[0].under(*undecided, *settled)
    scores = [f"IFERROR(IF({sealed(test)},3,1),2)" for test in undecided]
    return Term(f"CHOOSE({call('MAX' if decisive else 'MIN', scores)},FALSE,NA(),TRUE)").under(*settled)


def is_too_large(formula: str) -> bool:
    if len(formula) + _GROWTH * formula.count("\x01") >= _LONGEST:
        return True
    if formula.count("(") <= _DEEPEST:
        return False
    brackets = re.findall("[()]", "".join(formula.split('"')[::2]))
    return max(accumulate(1 if each == "(" else -1 for each in brackets), default=0) > _DEEPEST

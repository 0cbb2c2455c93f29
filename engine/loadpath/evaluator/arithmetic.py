"""Comparisons and functions, on floats, on unknown values and on arrays of cases alike."""

import math
from collections.abc import Callable
from functools import reduce
from operator import mul
from typing import TYPE_CHECKING, Any

from loadpath.evaluator.outcomes import ELSEWHERE, NOT_APPLICABLE, Split, Unknown, unknown_among
from loadpath.solvers import Unsolvable

if TYPE_CHECKING:
    from loadpath.solvers.analysis import Analysis

# Two values this close are equal, so that 2/3 * 0.3 >= 0.2 holds.
_RELATIVE, _ABSOLUTE = 5e-10, 1e-13
_SINGLE = {str, float}
_MOST_STEPS = _LONGEST_TEXT = 10_000


class Undefined(Exception):
    """A formula has no value here, for the reason given."""


def exceeds(a: Any, b: Any) -> bool:
    """Whether `a` is above `b` by more than rounding error."""
    holds = a - b > _RELATIVE * (abs(a) + abs(b)) + _ABSOLUTE
    return holds if type(holds) is bool else agreed(holds)


def agreed(holds: Any) -> bool:
    """What a condition comes to in an array of cases, provided that it is the same in them all."""
    if holds.all():
        return True
    if holds.any():
        raise Split(holds)
    return False


COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    ">": exceeds,
    "<": lambda a, b: exceeds(b, a),
    ">=": lambda a, b: not exceeds(b, a),
    "<=": lambda a, b: not exceeds(a, b),
    "==": lambda a, b: not (exceeds(a, b) or exceeds(b, a)),
    "!=": lambda a, b: exceeds(a, b) or exceeds(b, a),
}


def one_at_a_time(*values: Any) -> None:
    """For a step that cannot take arrays."""
    for value in values:
        if type(value) is tuple:
            one_at_a_time(*value)
        elif type(value) is not float and hasattr(value, "shape"):
            raise Split(None)


def _numeric(name: str, plain: Callable[..., float], in_numpy: str) -> Callable[..., Any]:
    undefined = f"{name} has no real, finite value here"

    def apply(*values: Any) -> Any:
        for value in values:
            if type(value) is not float:
                break
        else:
            try:
                return plain(*values)
            except (ValueError, OverflowError):
                raise Undefined(undefined) from None
        if (unknown := unknown_among(values)) is not None:
            return unknown
        import numpy

        function = getattr(numpy, in_numpy)
        with numpy.errstate(all="ignore"):
            result = reduce(function, values) if values[1:] else function(values[0])
        if not agreed(numpy.isfinite(result)):
            raise Undefined(undefined)
        return result

    return apply


power = _numeric("a power", math.pow, "power")
_floor = _numeric("floor", lambda value: float(math.floor(value)), "floor")
_abs = _numeric("abs", abs, "abs")


def _forgiving_floor(value: Any) -> Any:
    return _floor(value + 2 * _RELATIVE * _abs(value))


def _known(function: Callable[..., Any]) -> Callable[..., Any]:
    def apply(*values: Any) -> Any:
        if (unknown := unknown_among(values)) is not None:
            return unknown
        one_at_a_time(*values[1:])
        return function(*values)

    return apply


def _item(listed: Any, *positions: float) -> Any:
    for position in positions:
        if position != int(position) or not 1 <= position <= len(listed):
            raise Undefined(f"there is no item {position:g} in a list of {len(listed)}")
        listed = listed[int(position) - 1]
    return listed


def _dot(first: Any, second: Any) -> Any:
    if len(first) != len(second):
        raise Undefined(f"dot needs lists of one length, and has {len(first)} and {len(second)} items")
    return sum(map(mul, first, second), 0.0)


def _read(*given: Any) -> Any:
    """From an analysis, by a name and places. `_known` would double the time of a frame's many results."""
    if Unknown in (kinds := set(map(type, given[1:]))) or type(given[0]) is Unknown:
        return unknown_among(given)
    if not kinds <= _SINGLE:
        one_at_a_time(*given[1:])
    analysis: Analysis = given[0]
    try:
        return analysis.read(*given[1:])
    except Unsolvable as reason:
        raise Undefined(str(reason)) from None


def _join(*texts: str) -> str:
    if sum(map(len, texts)) > _LONGEST_TEXT:
        raise Undefined(f"a text holds at most {_LONGEST_TEXT} characters")
    return "".join(texts)


def _sum_text(*pairs: Any) -> str:
    """A sum as it is printed, from each factor and its name: `1.2D + L - 0.7Ev`."""
    one_at_a_time(*pairs)
    parts: list[str] = []
    for factor, name in zip(pairs[::2], pairs[1::2], strict=True):
        if factor:
            signs = (" + ", " - ") if parts else ("", "-")
            size = f"{abs(factor):g}"
            parts += [signs[factor < 0], "" if size == "1" and name else size, name]
    return _join(*parts) or "0"


def _steps(start: float, stop: float, step: float) -> tuple[float, ...]:
    one_at_a_time(start)
    if step <= 0 or not (stop - start) / step <= _MOST_STEPS:
        raise Undefined(f"a count needs a positive step, and at most {_MOST_STEPS} of them")
    return tuple(start + step * n for n in range(int(_forgiving_floor((stop - start) / step)) + 1))


def _of_check(part: str, not_applicable: Any) -> Callable[[Any], Any]:
    def read(verdict: Any) -> Any:
        if type(verdict) is Unknown:
            return not_applicable if verdict.status in (NOT_APPLICABLE, ELSEWHERE) else verdict
        if getattr(verdict, part) is None:
            raise Undefined("the check has no ratio")
        return getattr(verdict, part)

    return read


FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{
        name: _numeric(name, getattr(math, name), name)
        for name in ("sqrt", "exp", "log10", "sin", "cos", "tan")
    },
    **{name: _numeric(name, getattr(math, name), f"arc{name[1:]}") for name in ("asin", "acos", "atan")},
    "ln": _numeric("ln", math.log, "log"),
    "abs": _abs,
    "sign": _numeric("sign", lambda value: float((value > 0) - (value < 0)), "sign"),
    "floor": _forgiving_floor,
    "ceil": lambda value: -_forgiving_floor(-value),
    "min": _numeric("min", min, "minimum"),
    "max": _numeric("max", max, "maximum"),
    "item": _known(_item),
    "dot": lambda *lists: _dot(*lists) if (unknown := unknown_among(lists)) is None else unknown,
    "join": _known(_join),
    "sum_text": _known(_sum_text),
    "read": _read,
    "steps": _known(_steps),
    "passes": _of_check("passed", True),
    "ratio": _of_check("ratio", 0.0),
}

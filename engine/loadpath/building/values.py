"""One stated value, read as the type that its quantity declares."""

import datetime
import math
import re
from collections.abc import Mapping
from typing import Any, SupportsFloat, TypeGuard

from loadpath.building.addresses import choice_named, member_named
from loadpath.building.description import Description, Entry
from loadpath.building.limits import MOST_MEMBERS
from loadpath.compiler.model import Quantity, Range
from loadpath.compiler.types import Type
from loadpath.errors import error, suggest
from loadpath.units.names import NO_UNIT, Unit
from loadpath.units.reading import read_quantity

_TRUTH = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(("false", "no", "n", "0"), False)
_LARGEST = 1e300
CHECKED_ELSEWHERE = "checked elsewhere"
_ELSEWHERE = r"(?is)checked[ _]elsewhere\b[:,;]?\s*(.*)"


class TypedFloat(float):
    """A float that remembers its digits, so that 0.130 is shown as 0.130."""

    def __new__(cls, text: str) -> "TypedFloat":
        number = super().__new__(cls, text)
        number.text = text.replace("_", "") if len(text) < 30 else float.__repr__(number)
        return number

    text: str

    def __str__(self) -> str:
        return self.text


def can_be_stated(quantity: Quantity) -> bool:
    is_value = quantity.type.kind not in ("check", "analysis") and not quantity.parameters
    return is_value and not quantity.internal


def read_entry(raw: object, quantity: Quantity, description: Description) -> Entry:
    """Raises an error with no place: the caller knows the file and the key."""
    if quantity.type.kind == "check":
        return Entry(_checked_elsewhere(raw, quantity))
    if not can_be_stated(quantity):
        raise error(f"{quantity.name} cannot be stated", "state the values that it uses")
    if (element := quantity.type.element) is None:
        value = _single(raw, quantity.type, quantity, description)
        return Entry(value, _as_typed(raw) if isinstance(value, float) else "")
    items = raw if isinstance(raw, list | tuple) else listed(raw, element, description)
    if len(items) > MOST_MEMBERS:
        raise error(f"is over the limit of {MOST_MEMBERS:,} items in a list", "check the value")
    values = tuple(_single(item, element, quantity, description) for item in items)
    # A catalogue's members are kinds, such as a shape, and several places may have the same one.
    index = description.rules.indexes.get(element.domain)
    may_repeat = element.kind == "number" or (index is not None and index.kind == "catalogue")
    if not may_repeat and len(set(values)) < len(values):
        raise error("a member is listed twice", "list each once")
    return Entry(values, ", ".join(map(_as_typed, items)) if element.kind == "number" else "")


def _checked_elsewhere(raw: object, check: Quantity) -> str:
    found = re.fullmatch(_ELSEWHERE, _unquoted(raw))
    if found is None:
        fix = f'state the values that it uses; or, where it is out of scope, write "{CHECKED_ELSEWHERE}"'
        raise error(f"{check.name} cannot be stated", fix)
    return f"as the engineer states: {found[1]}" if found[1] else "as the engineer states"


def listed(raw: object, element: Type, description: Description) -> list[Any]:
    """A list that was typed as text: `2, 3`, `2; 3` or `[2, 3]`."""
    if not isinstance(raw, str) or (element.domain and description.has_member(element.domain, raw)):
        return [raw]
    if element.kind == "number" and ";" not in raw and re.search(r"\d,\d", raw):
        raise error(
            f"a comma in '{raw}' may part two numbers, or lie within one", "part them with semicolons"
        )
    words = raw.strip().removeprefix("[").removesuffix("]").split(";" if ";" in raw else ",")
    return [word.strip() for word in words if word.strip()]


def _unquoted(raw: object) -> str:
    """On the command line, a value may come with the quotes that it has in a file."""
    text = str(raw).strip()
    return text[1:-1].strip() if len(text) > 1 and text[0] == text[-1] == '"' else text


def _as_typed(raw: object) -> str:
    return " ".join(_unquoted(raw).split()) if isinstance(raw, str) else str(raw)


def _single(raw: object, kind: Type, quantity: Quantity, description: Description) -> Any:
    if not isinstance(raw, float | str):
        from numbers import Rational

        if raw is None or isinstance(raw, Mapping | list | tuple):
            fix = "state a value, or leave it out" if raw is None else "remove the brackets or braces"
            raise error(f"takes one value, {kind}", fix)
        if isinstance(raw, Rational) and abs(raw) > _LARGEST:  # type: ignore[operator]
            raise error("is not a finite number", "state a real value, or leave it out")
    if kind.kind == "number":
        return _number(raw, kind, quantity)
    if kind.kind == "text":
        return raw.isoformat() if isinstance(raw, datetime.date) else str(raw).strip()
    text = _unquoted(raw)
    if kind.kind == "boolean":
        if text.casefold() not in _TRUTH:
            raise error(f"'{text}' is neither true nor false", "write true or false")
        return _TRUTH[text.casefold()]
    if kind.kind == "choice":
        if choice := choice_named(text, kind.choices):
            return choice
        aliases = {**{words: choice for choice, words in kind.labels}, **quantity.aliases}
        if alias := choice_named(text, tuple(aliases)):
            return aliases[alias]
        raise error(f"unknown choice '{text}'", suggest(text, kind.choices))
    if (member := member_named(text, kind.domain, description)) is not None:
        return member
    members = description.members_of(kind.domain)
    if (index := description.rules.indexes[kind.domain]).kind == "catalogue":
        from loadpath.building.designations import closest, examples

        alike, equal = closest(text, members)
        if equal:
            return alike[0]
        if text and (alias := choice_named(text, index.aliases)):
            return index.members[index.aliases.index(alias)]
        if not alike:
            alike, equal = closest(text, index.aliases)
            if equal:
                return index.members[index.aliases.index(alike[0])]
        if alike:
            raise error(f"unknown {kind.domain} '{text}'", f"did you mean {' or '.join(alike)}?")
        covered = f"it is not covered: the catalog has only names like {', '.join(examples(members))}"
        raise error(f"unknown {kind.domain} '{text}'", suggest(text, members, covered))
    fix = suggest(text, members) if members else f"add [{kind.domain}]"
    raise error(f"unknown {kind.domain} '{text}'", fix)


def _is_number(raw: object) -> TypeGuard[SupportsFloat]:
    """A program may pass any real number, such as numpy's."""
    if isinstance(raw, float | str | bool):
        return isinstance(raw, float)
    from numbers import Real

    return isinstance(raw, Real)


def _number(raw: object, kind: Type, quantity: Quantity) -> float:
    wanted = kind.shown_unit
    if _is_number(raw):
        value, unit = float(raw), NO_UNIT
    else:
        reading = read_quantity(_unquoted(raw))
        value, unit = reading.value, reading.unit
    if not math.fabs(value) <= _LARGEST:
        raise error(f"{raw} is not a finite number", "state a real value, or leave it out")
    if wanted.text not in ("", "g") and not unit.text:
        raise error(f"{raw} has no unit", f'write it with its unit, like "{raw} {wanted.text}"')
    if unit.dimension != wanted.dimension:
        fix = f"use a unit like {wanted.text}" if wanted.text else "write a plain number, with no unit"
        raise error(f"'{raw}' has the wrong dimension", fix)
    if kind.whole and value != round(value):
        raise error(f"{raw} is not a whole number", "write a whole number")
    check_range(raw, value, unit, quantity)
    return value


def check_range(raw: object, value: float, unit: Unit, quantity: Quantity) -> None:
    if (limits := quantity.range) and not _within(value, limits):
        raise error(f"{raw} is outside its range, {limits.text}", _likely_slip(str(raw), value, unit, limits))


def _within(value: float, limits: Range) -> bool:
    slack = 1e-12 * abs(value)
    return limits.low - slack <= value <= limits.high + slack and not (limits.open and value == limits.low)


def _likely_slip(text: str, value: float, unit: Unit, limits: Range) -> str:
    if value > limits.high and text.count(",") == 1 and "." not in text and _within(value / 1000, limits):
        return f"if its comma is a decimal mark, write {text.replace(',', '.')}"
    if value > limits.high and not unit.text and limits.low < 0.1 and _within(value / 100, limits):
        return f"if it is a percentage, write {value / 100:g}"
    return "check the value and its unit"

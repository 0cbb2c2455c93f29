"""Functions that are generic in their unit, or that take a whole quantity.

Such a function is checked once as it is written, and compiled again for each unit or quantity that it is
given. No later stage meets a generic value: each instance is an ordinary rule, such as `effect.highest<P>`.
"""

import re
from collections.abc import Iterator, Mapping, MutableMapping
from typing import NamedTuple

from loadpath.compiler.model import Quantity
from loadpath.compiler.report import Mistake
from loadpath.compiler.types import GENERIC, Type

# A function that calls itself in ever new units would otherwise never finish compiling.
_MOST_INSTANCES = 1000


def is_open(kind: Type) -> bool:
    """Whether it is in `any unit`."""
    return is_open(kind.element) if kind.element else kind == GENERIC


def is_generic(function: Quantity) -> bool:
    return any(kind.kind == "quantity" or is_open(kind) for _, kind in function.parameters)


def closed(kind: Type, unit: Type) -> Type:
    """`kind`, with `unit` in place of `any unit`."""
    if kind.element:
        return kind._replace(element=closed(kind.element, unit))
    return unit if kind == GENERIC else kind


class Instance(NamedTuple):
    """`given` holds the quantity that each of the function's quantity parameters stands for."""

    quantity: Quantity
    given: Mapping[str, Quantity]


class Instances:
    """Adds instances to `quantities` as calls ask for them. Their bodies are compiled afterward."""

    def __init__(self, quantities: MutableMapping[str, Quantity]) -> None:
        self._quantities = quantities
        self._made: list[Instance] = []

    def __iter__(self) -> Iterator[Instance]:
        """Including those that are added on the way."""
        return iter(self._made)

    def of(self, function: Quantity, unit: Type, given: Mapping[str, Quantity], at: int) -> Quantity:
        words = [each.name.removeprefix(f"{function.scope}.") for each in given.values()]
        if not any(is_open(kind) for name, kind in function.parameters if name in given):
            words += [unit.shown_unit.text or "number"] * any(
                is_open(kind) for _, kind in function.parameters
            )
        name = f"{function.name}<{';'.join(words)}>"
        if name not in self._quantities:
            if len(self._made) >= _MOST_INSTANCES:
                raise Mistake(at, f"{function.name} is called in too many units", "do not let it call itself")
            left = ((each, closed(kind, unit)) for each, kind in function.parameters if each not in given)
            self._quantities[name] = function.replaced(
                name=name,
                type=closed(function.type, unit),
                parameters=tuple(left),
                symbol=_symbol(function.symbol, given),
                internal=True,
                instance_of=function.name,
            )
            self._made.append(Instance(self._quantities[name], given))
        return self._quantities[name]

    def stand_ins(self, function: Quantity) -> dict[str, Quantity]:
        """For checking a function as it is written: a quantity for each parameter that takes one."""
        found = {
            name: function.replaced(
                name=f"{function.name}:{name}",
                type=kind.element,
                indexes=(kind.domain,),
                parameters=(),
                symbol=name,
                hidden=True,
            )
            for name, kind in function.parameters
            if kind.kind == "quantity" and kind.element
        }
        self._quantities.update({quantity.name: quantity for quantity in found.values()})
        return found


def written_name(quantity: Quantity, scope: str) -> str:
    """How a formula in `scope` names it. A stand-in goes by its parameter's name."""
    return quantity.name.removeprefix(f"{scope}.").rpartition(":")[2]


def _symbol(symbol: str, given: Mapping[str, Quantity]) -> str:
    """`F_max` becomes `M_max` where F stands for M."""

    def letter(word: re.Match[str]) -> str:
        return given[word[0]].symbol if word[0] in given and "_" not in given[word[0]].symbol else word[0]

    return re.sub(r"^[A-Za-z0-9]+", letter, symbol)

"""What each cause of a change was, and what it became."""

from typing import Any, NamedTuple

from loadpath.authoring.catalogue import summary
from loadpath.building.addresses import Address
from loadpath.compiler.expressions import Ref, walk
from loadpath.compiler.model import Quantity, Rules
from loadpath.derivation.display import Display
from loadpath.derivation.numbers import Phrase
from loadpath.derivation.values import plain
from loadpath.questions.compare.codes import wording
from loadpath.questions.compare.comparison import Compared, Effect
from loadpath.questions.compare.differences import entry_in

_MOST_LINES = 4


class Cause(NamedTuple):
    """`kind` is input or rule. `sides` says what it was and what it became; `values` is the same for JSON."""

    kind: str
    label: str
    unit: str
    sides: tuple[Phrase, ...]
    values: tuple[Any, ...]
    refs: tuple[str, ...] = ("", "")


def causes(comparison: Compared, display: Display) -> dict[str, Cause]:
    names = (
        name
        for change in comparison.changes
        for effect in change.effects
        for name in _parts(effect, comparison)
    )
    return {name: _cause(name, comparison, display) for name in dict.fromkeys(names)}


def _parts(effect: Effect, comparison: Compared) -> list[str]:
    known = comparison.differences
    return (
        [effect.name]
        if effect.name in known
        else [name for name in known if name in effect.name.split(" and ")]
    )


def _cause(name: str, comparison: Compared, display: Display) -> Cause:
    difference, sides = comparison.differences[name], (comparison.before, comparison.after)
    if difference.kind == "members":
        old, new = (side.description.members_of(name) for side in sides)
        gone, added = [m for m in old if m not in new], [m for m in new if m not in old]
        texts = tuple(
            f"with {', '.join(own)}" if own else f"without {', '.join(other)}"
            for own, other in ((gone, added), (added, gone))
        )
        return Cause(
            "input", comparison.after.rules.modules[name], "", _phrases(texts), (list(old), list(new))
        )
    quantities = [side.rules.quantities[difference.names[0] if difference.keys else name] for side in sides]
    quantity, unit = quantities[1], quantities[1].type.shown_unit
    if difference.kind == "rule":
        said = [wording(own) for own in quantities]
        texts = tuple(
            _few([text for text in own if text not in other]) + _own_functions(each, side.rules, rest.rules)
            for (own, other), each, side, rest in zip(
                (said, said[::-1]), quantities, sides, sides[::-1], strict=True
            )
        )
        refs = tuple(summary(own)["ref"] for own in quantities)
        return Cause("rule", quantity.label, unit.text, _phrases(texts), texts, refs)
    addresses = [Address(quantity.name, key) for key in difference.keys]
    values = [{str(address): side.value(address) for address in addresses} for side in sides]
    if addresses[1:]:
        listed = tuple({key: plain(value, unit) for key, value in own.items()} for own in values)
        return Cause(
            "input", quantity.label, unit.text, ((f"{len(addresses)} values",), ("restated",)), listed
        )
    held = [own[str(addresses[0])] for own in values]
    entries = [entry_in(side.description, *addresses[0][:2]) for side in sides]
    phrases = tuple(
        (display.item(value, quantity.type, entry, addresses[0]), "" if entry else _unstated(own))
        for value, entry, own in zip(held, entries, quantities, strict=True)
    )
    return Cause("input", quantity.label, unit.text, phrases, tuple(plain(value, unit) for value in held))


def _unstated(quantity: Quantity) -> str:
    return " (not stated)" if quantity.kind == "input" else " (calculated)"


def _own_functions(quantity: Quantity, rules: Rules, other: Rules) -> str:
    """The formulas of the functions that it calls and the other side lacks: a name alone explains nothing."""
    nodes = (node for line in quantity.lines if line.formula for node in walk(line.formula))
    names = dict.fromkeys(n.name for n in nodes if isinstance(n, Ref) and n.name not in other.quantities)
    called = (rules.quantities[name] for name in names)
    return "".join(f", where {own.name} = {_few(wording(own)[1:])}" for own in called if own.parameters)


def _phrases(texts: tuple[str, ...]) -> tuple[Phrase, ...]:
    return tuple((text,) for text in texts)


def _few(lines: list[str]) -> str:
    """Of the lines or table rows that only one side has."""
    kept = [line.removeprefix("= ") for line in lines[:_MOST_LINES]]
    more = [f"and {len(lines) - len(kept)} more"] if lines[len(kept) :] else []
    return "; ".join([*kept, *more]) or "without that"

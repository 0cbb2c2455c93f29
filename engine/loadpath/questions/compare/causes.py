"""What each cause of a change was, and what it became."""

from collections.abc import Collection
from typing import Any, NamedTuple

from loadpath.authoring.catalogue import line_text, summary
from loadpath.building.addresses import Address
from loadpath.compiler.expressions import Lookup, Ref, walk
from loadpath.compiler.model import Line, Quantity, Rules
from loadpath.derivation.display import Display
from loadpath.derivation.numbers import Phrase
from loadpath.derivation.values import plain
from loadpath.evaluator.evaluation import Evaluation
from loadpath.evaluator.lookup import reaches
from loadpath.evaluator.record import Evaluated
from loadpath.evaluator.trace import Trace, addresses_in
from loadpath.questions.compare.codes import row_texts, wording
from loadpath.questions.compare.comparison import Compared, is_known
from loadpath.questions.compare.differences import entry_in
from loadpath.questions.compare.effects import Effect

_MOST_LINES, _MOST_TRACED = 4, 4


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
        texts: tuple[str, ...] = tuple(
            f"with {', '.join(own)}" if own else f"without {', '.join(other)}"
            for own, other in ((gone, added), (added, gone))
        )
        return Cause(
            "input", comparison.after.rules.modules[name], "", _phrases(texts), (list(old), list(new))
        )
    quantities = [side.rules.quantities[difference.names[0] if difference.keys else name] for side in sides]
    quantity, unit = quantities[1], quantities[1].type.shown_unit
    if difference.kind == "rule":
        felt = [
            c.address for c in comparison.changes if any(name in _parts(e, comparison) for e in c.effects)
        ]
        texts = tuple(_rule_text(name, felt, side, other, display) for side, other in (sides, sides[::-1]))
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


def _rule_text(name: str, felt: list[Address], side: Evaluation, other: Evaluation, display: Display) -> str:
    """The lines or table rows that only this side has; of those, the ones that the `felt` values use."""
    quantity, shared = side.rules.quantities[name], wording(other.rules.quantities[name])
    own, applied = [text for text in wording(quantity) if text not in shared], _applied(name, felt, side)
    used = {text for line, worked in applied for text in (line_text(line, quantity), *_rows_read(worked))}
    formulas = [worked for line, worked in applied if line_text(line, quantity) in own]
    terms = [
        *_own_terms(formulas, side, other.rules.uses[name], display),
        *_own_functions(quantity, side.rules, other.rules),
    ]
    text = _few([text for text in own if text in used] or own)
    return f"{text}, where {' and '.join(terms)}" if terms else text


def _applied(name: str, felt: list[Address], side: Evaluation) -> list[tuple[Line, Evaluated]]:
    steps = Trace(side).aside.steps(felt[:_MOST_TRACED], side.rules.downstream([name]))
    lines = (line for step in steps if step.address.name == name for line in step.lines)
    return [(each.line, each.formula) for each in lines if each.formula and is_known(each.formula.value)]


def _rows_read(worked: Evaluated) -> list[str]:
    """With the table's row of headings, if it has one."""
    if not isinstance(table := worked.node, Lookup):
        return []
    rows, headings = row_texts(table), len(table.axes) - 1
    reached = {headings + at for at, _ in reaches(table, [part.value for part in worked.parts])[0]}
    return [row for at, row in enumerate(rows) if at < headings or at in reached]


def _own_terms(
    formulas: list[Evaluated], side: Evaluation, shared: Collection[str], display: Display
) -> list[str]:
    """The values that only this side's rule takes in, such as a factor that the other has dropped."""
    found: dict[str, set[str]] = {}
    for address in addresses_in(*formulas):
        quantity = side.rules.quantities[address.name]
        if address.name not in shared and quantity.type.kind == "number" and not quantity.parameters:
            found.setdefault(quantity.short_name, set()).add(
                display.value(side.value(address), quantity.type)
            )
    return [f"{name} = {min(texts)}" for name, texts in found.items() if len(texts) == 1][:_MOST_LINES]


def _own_functions(quantity: Quantity, rules: Rules, other: Rules) -> list[str]:
    """The formulas of the functions that it calls and the other side lacks: a name alone explains nothing."""
    nodes = (node for line in quantity.lines if line.formula for node in walk(line.formula))
    names = dict.fromkeys(n.name for n in nodes if isinstance(n, Ref) and n.name not in other.quantities)
    called = (rules.quantities[name] for name in names)
    return [f"{own.name} = {_few(wording(own)[1:])}" for own in called if own.parameters]


def _phrases(texts: tuple[str, ...]) -> tuple[Phrase, ...]:
    return tuple((text,) for text in texts)


def _few(lines: list[str]) -> str:
    kept = [line.removeprefix("= ") for line in lines[:_MOST_LINES]]
    more = [f"and {len(lines) - len(kept)} more"] if lines[len(kept) :] else []
    return "; ".join([*kept, *more]) or "without that"

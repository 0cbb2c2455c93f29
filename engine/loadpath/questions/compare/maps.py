"""What must be said of mapped inputs when two editions are compared."""

from collections.abc import Iterator
from typing import Any

from loadpath.compiler.model import Code
from loadpath.derivation.display import Display
from loadpath.evaluator.evaluation import Evaluation
from loadpath.evaluator.outcomes import Unknown
from loadpath.questions.compare.comparison import Compared
from loadpath.questions.compare.differences import same
from loadpath.questions.compare.levels import has_two_editions


def _code(side: Evaluation, name: str) -> Code:
    return next(code for code in side.rules.codes if code.standard == side.rules.quantities[name].standard)


def lacking_maps(comparison: Compared) -> dict[Code, list[str]]:
    """By edition, the mapped inputs that are needed, in topics where the file has another edition's."""
    found: dict[Code, dict[str, None]] = {}
    for position, side in enumerate((comparison.before, comparison.after)):
        values = [pair[position] for pair in comparison.values.values()]
        topics = {name.partition(".")[0] for value in values for name in _withheld(value, side)}
        # An edition may map more of a topic than the other does, and all are best asked for at once.
        for name in {need.name for value in values if isinstance(value, Unknown) for need in value.needs}:
            quantity = side.rules.quantities[name]
            if name in side.description.withheld or (
                quantity.mapped is not None and quantity.scope in topics
            ):
                found.setdefault(_code(side, name), {})[name] = None
    return {code: sorted(names) for code, names in found.items()}


def _withheld(value: Any, side: Evaluation) -> list[str]:
    needs = value.needs if isinstance(value, Unknown) else ()
    return [address.name for address in needs if address.name in side.description.withheld]


def awaits_maps(comparison: Compared, old: Any, new: Any) -> bool:
    return bool(_withheld(old, comparison.before) or _withheld(new, comparison.after))


def map_sentences(comparison: Compared) -> Iterator[str]:
    """One for each edition whose map values are lacking."""
    for code, names in lacking_maps(comparison).items():
        held = [
            f"{name} = {text}"
            for name in names
            for side in (comparison.before, comparison.after)
            if (text := _stated(side, name))
        ]
        others = f" Another edition's values ({', '.join(held)}) cannot be reused." if held else ""
        fix = f"state {', '.join(names)} in [under.{code.edition}]"
        yield f"Map values for {code.title} are lacking: {fix}.{others}"


def _stated(side: Evaluation, name: str) -> str:
    stated = side.description.stated.get(name)
    entries = (entry for _, entry in (stated.items() if stated else ()))
    kind = side.rules.quantities[name].type if stated else None
    return " and ".join(Display().value(entry.value, kind, entry) for entry in entries if kind)


def reused_maps(comparison: Compared) -> Iterator[str]:
    """Warnings of the mapped inputs that have one value under two editions."""
    sides = before, after = comparison.before, comparison.after
    read = after.rules.upstream(address.name for address in comparison.values)
    alike: dict[tuple[str, str], list[str]] = {}
    for name in sorted(read & before.description.stated.keys() & after.description.stated.keys()):
        why = after.rules.quantities[name].mapped
        if why is None or not has_two_editions(before.rules, after.rules, name):
            continue
        if _code(before, name).maps == _code(after, name).maps:
            continue
        if (basis := after.rules.quantities[name].mapped_as) and basis == before.rules.quantities[
            name
        ].mapped_as:
            continue
        keys = after.keys_of(after.rules.quantities[name].indexes)
        entries = ((before.entry(name, key), after.entry(name, key)) for key in keys)
        if any(old and new and same(old.value, new.value) for old, new in entries):
            titles = " and ".join(_code(side, name).title for side in sides)
            alike.setdefault((titles, why or "their maps differ"), []).append(name)
    for (titles, why), names in alike.items():
        values = ", ".join(_stated(after, name) for name in names)
        yield f"{', '.join(names)}: the same value ({values}) serves both {titles}, but {why}"

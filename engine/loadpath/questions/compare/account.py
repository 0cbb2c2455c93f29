"""The phrases that tell of a comparison."""

import math
from itertools import combinations

from loadpath.building.addresses import Address
from loadpath.derivation.display import Display
from loadpath.derivation.numbers import Number, Phrase, percent_change, spelled
from loadpath.derivation.values import number
from loadpath.evaluator.outcomes import Verdict
from loadpath.questions.compare.comparison import Change, Compared
from loadpath.questions.compare.effects import Effect
from loadpath.questions.compare.maps import awaits_maps
from loadpath.units.printing import figure


def unknown_message(comparison: Compared, address: Address) -> str:
    side = comparison.after if address.name in comparison.after.rules.quantities else comparison.before
    return str(side.value(address).message)


def _under(building_code: str, editions: list[str]) -> list[str]:
    if building_code and editions:
        return [f"{building_code} ({', '.join(editions)})"]
    return [building_code] if building_code else editions


def titles(comparison: Compared) -> tuple[str, str]:
    """What tells the two sides apart: their codes, their files, or both."""
    sides = [side.description for side in (comparison.before, comparison.after)]
    old, new = ([code.title for code in side.rules.codes] for side in sides)
    codes = [[title for title in own if title not in other] for own, other in ((old, new), (new, old))]
    named = [side.rules.building_code.title if side.rules.building_code else "" for side in sides]
    if named[0] != named[1]:
        codes = [_under(*pair) for pair in zip(named, codes, strict=True)]
    files = [
        side.file.replace("\\", "/").rpartition("/")[2] if sides[0].file != sides[1].file else ""
        for side in sides
    ]
    first, second = (
        ", ".join(filter(None, [file, *own])) or ", ".join(old)
        for file, own in zip(files, codes, strict=True)
    )
    return first, second


def signed(amount: float, change: Change, display: Display) -> Number:
    return display.number(amount, change.quantity.type)._replace(signed=True)


def movement(change: Change, display: Display) -> Phrase:
    """Such as `711 kip → 753.3 kip (+42.3 kip, +6.0%)`."""
    old, new = (
        "not defined" if value is None else display.item(value, change.quantity.type, None, change.address)
        for value in (change.before, change.after)
    )
    start, end = number(change.before), number(change.after)
    if start is None or end is None or isinstance(change.before, Verdict):
        return old, " → ", new
    percent = percent_change(start, end)
    return (
        old,
        " → ",
        new,
        " (",
        signed(end - start, change, display),
        *((", ", percent) if percent else ()),
        ")",
    )


def heading(change: Change, display: Display) -> str:
    return spelled(movement(change, display))


def route_movement(route: Effect, comparison: Compared, display: Display) -> Phrase:
    end = route.ends[0]
    if (
        route.ends[1:]
        or end.name in comparison.bases
        or any(end.name not in side.rules.quantities for side in (comparison.before, comparison.after))
    ):
        return ()
    kind, sides = comparison.after.rules.quantities[end.name].type, (comparison.before, comparison.after)
    old, new = (display.item(side.value(end), kind, None, end) for side in sides)
    return old, " → ", new


def reading(change: Change, comparison: Compared) -> str:
    """A line on causes that nearly cancel, and one on where what is left comes from."""

    def name_of(effect: Effect, route: Effect) -> str:
        if route is effect or (route is effect.routes[0] and route.ends[1:]):
            return effect.name if route is effect else f"{effect.name} by itself"
        name, old = route.ends[0].name, comparison.before.rules.quantities
        label = (old if name in old else comparison.after.rules.quantities)[name].label
        return f"the effect of {effect.name} on {route.name} ({label[:1].lower()}{label[1:]})"

    parts = {name_of(e, r): math.log(r.factor) for e in change.effects for r in e.routes or [e] if r.factor}
    sentences = []
    # A factor that moves from two rules into a third is three causes, and no change.
    rules = [e.name for e in change.effects if e.name in parts and _is_rule(e.name, comparison)]
    for three in combinations(rules, 3):
        if abs(sum(parts[name] for name in three)) < 0.02 * min(abs(parts[name]) for name in three):
            sentences.append(f"{three[0]}, {three[1]} and {three[2]} cancel each other.")
            parts = {name: part for name, part in parts.items() if name not in three}
            break
    return "\n".join(filter(None, [_nearly_cancelling(parts), *sentences]))


def _is_rule(cause: str, comparison: Compared) -> bool:
    return cause in comparison.differences and comparison.differences[cause].kind == "rule"


def _nearly_cancelling(parts: dict[str, float]) -> str:
    """`parts` holds the logarithm of each factor. Small causes beside a large one get no line."""
    least = 0.25 * max(map(abs, parts.values()), default=0)
    large = (name for name in parts if abs(parts[name]) >= least)
    for a, b in combinations(sorted(large, key=lambda name: -abs(parts[name])), 2):
        if abs(both := parts[a] + parts[b]) < 0.25 * min(abs(parts[a]), abs(parts[b])):
            pair = " and ".join(f"{name} (×{figure(math.exp(parts[name]))})" for name in (a, b))
            sentence = f"{pair} nearly cancel: together ×{figure(math.exp(both))}."
            total = sum(parts.values())
            rest = [n for n in parts if n not in (a, b) and total and 0.5 < parts[n] / total < 1.5]
            return sentence + "".join(
                f"\nMost of what is left, ×{figure(math.exp(parts[n]))}, is {n}." for n in rest[:1]
            )
    return ""


def told_changes(comparison: Compared) -> list[Change]:
    """Checks first. A summary only counts what waits for map values."""
    if not comparison.is_summary:
        return comparison.changes
    told = (change for change in comparison.changes if not awaits_maps(comparison, *change[2:4]))
    return sorted(told, key=lambda change: change.quantity.kind != "check")


def count_text(comparison: Compared) -> str:
    what = "headline results and checks" if comparison.is_summary else "values asked for"
    changed = len(told_changes(comparison))
    text = f"{changed or 'None'} of the {changed + len(comparison.unchanged)} {what} changed."
    waiting = len(comparison.changes) - changed
    return f"{text} Another {waiting} could not be compared." if waiting else text

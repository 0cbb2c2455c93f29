"""A comparison as JSON."""

from typing import Any

from loadpath.derivation.display import Display
from loadpath.derivation.values import plain
from loadpath.questions.compare.account import unknown_message
from loadpath.questions.compare.causes import causes
from loadpath.questions.compare.comparison import Change, Compared, as_held, is_known, notices_of
from loadpath.questions.compare.maps import lacking_maps, reused_maps
from loadpath.questions.compare.verdicts import moves, standings, status


def comparison_data(comparison: Compared) -> dict[str, Any]:
    held = as_held(comparison)
    found = causes(held, Display()) | causes(comparison, Display())
    notices = notices_of(comparison)
    verdicts = [
        c for c in comparison.changes if c.quantity.kind == "check" and status(c.before) != status(c.after)
    ]
    return {
        "from": [code.name for code in comparison.before.rules.codes],
        "to": [code.name for code in comparison.after.rules.codes],
        **(_verdict_data(comparison) if comparison.is_summary else {}),
        "lacking_maps": {code.edition: names for code, names in lacking_maps(comparison).items()},
        "compared_as": {str(own): str(other) for own, other in comparison.compared_as.items()},
        "changes": {str(change.address): _change_data(change) for change in comparison.changes}
        | {
            str(c.address): _change_data(c) | {"compared_as": str(comparison.compared_as[c.address])}
            for c in held.changes
        },
        "causes": {
            name: {
                "kind": c.kind,
                "from": c.values[0],
                "to": c.values[1],
                "unit": c.unit,
                "label": c.label,
                "refs": c.refs,
            }
            for name, c in found.items()
        },
        "checks": {str(c.address): {"from": status(c.before), "to": status(c.after)} for c in verdicts},
        "unknown": {
            str(address): unknown_message(comparison, address)
            for address in (*comparison.unknown, *held.unknown)
        },
        **notices._replace(warnings=[*reused_maps(comparison), *notices.warnings]).to_dict(),
    }


def _verdict_data(comparison: Compared) -> dict[str, Any]:
    before, after = standings(comparison)
    ratios = {str(m.address): {"from": m.before.ratio, "to": m.after.ratio} for m in moves(comparison)}
    return {"verdict": {"from": before.to_dict(), "to": after.to_dict()}, "ratios": ratios}


def _change_data(change: Change) -> dict[str, Any]:
    unit = change.quantity.type.shown_unit
    data = {
        "from": plain(change.before, unit),
        "to": plain(change.after, unit),
        "unit": unit.text,
        "causes": {effect.name: plain(effect.amount, unit) for effect in change.effects},
        "factors": {effect.name: effect.factor for effect in change.effects},
        "routes": {
            e.name: {r.name: plain(r.amount, unit) for r in e.routes} for e in change.effects if e.routes
        },
    }
    for value in (change.before, change.after):
        data |= {} if is_known(value) else {"status": status(value), "message": getattr(value, "message", "")}
    return data

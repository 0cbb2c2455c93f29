"""The owner's question: does the building pass, before and after, and which ratios moved most."""

from collections import Counter
from typing import Any, NamedTuple

from loadpath.building.addresses import Address
from loadpath.derivation.checks import ratio_text
from loadpath.evaluator.outcomes import ELSEWHERE, MISSING, NOT_APPLICABLE, OUT_OF_SCOPE, Unknown, Verdict
from loadpath.questions.compare.comparison import Compared
from loadpath.questions.compare.differences import same

_MOST_MOVED = 5
_WORST_FIRST = ("fail", MISSING, OUT_OF_SCOPE, ELSEWHERE, "pass")
_ANSWERS = {"fail": "fails", "incomplete": "not fully checked", "pass": "passes", "none": "no check applies"}


def status(value: Any) -> str:
    if isinstance(value, Verdict):
        return "pass" if value.passed else "fail"
    return value.status if isinstance(value, Unknown) else "absent" if value is None else "known"


class Standing(NamedTuple):
    """All the checks of one side. `highest` has the greatest ratio, prescriptive passes aside."""

    counts: dict[str, int]
    highest: tuple[Address, float] | None

    @property
    def status(self) -> str:
        if "fail" in self.counts:
            return "fail"
        return "incomplete" if self.counts.keys() - {"pass", ELSEWHERE} else "pass" if self.counts else "none"

    @property
    def answer(self) -> str:
        return _ANSWERS[self.status]

    @property
    def tally(self) -> str:
        return ", ".join(f"{count} {name.replace('_', ' ')}" for name, count in self.counts.items())

    @property
    def worst(self) -> str:
        return f"{ratio_text(self.highest[1])} in {self.highest[0]}" if self.highest else ""

    def to_dict(self) -> dict[str, Any]:
        highest = self.highest and {"check": str(self.highest[0]), "ratio": self.highest[1]}
        return {"status": self.status, "counts": self.counts, "highest": highest}


class Move(NamedTuple):
    address: Address
    label: str
    before: Verdict
    after: Verdict

    @property
    def turn(self) -> str:
        """Any change of status."""
        return (
            "" if self.before.passed == self.after.passed else f"{status(self.before)} → {status(self.after)}"
        )

    @property
    def texts(self) -> tuple[str, str, str, str]:
        """Each ratio, the step between them, and any change of status."""
        old, new = ratio_text(self.before.ratio), ratio_text(self.after.ratio)
        return old, new, f"{float(new) - float(old):+.2f}", self.turn


def standings(comparison: Compared) -> list[Standing]:
    found = []
    for position, side in enumerate((comparison.before, comparison.after)):
        held = ((address, pair[position]) for address, pair in comparison.values.items())
        checks = {
            address: value
            for address, value in held
            if address.name in side.rules.checks and status(value) not in ("absent", NOT_APPLICABLE)
        }
        counts = Counter(map(status, checks.values()))
        ratios = [(a, v.ratio) for a, v in checks.items() if isinstance(v, Verdict) and v.ratio is not None]
        minor = {a for a, _ in ratios if side.rules.quantities[a.name].prescriptive}
        telling = [(a, ratio) for a, ratio in ratios if a not in minor or status(checks[a]) == "fail"]
        highest = max(telling or ratios, key=lambda pair: pair[1], default=None)
        found.append(Standing({name: counts[name] for name in _WORST_FIRST if counts[name]}, highest))
    return found


def moves(comparison: Compared) -> list[Move]:
    """Every check whose ratio changed, the greatest change first."""
    found = [
        Move(address, comparison.after.rules.quantities[address.name].label, old, new)
        for address, (old, new) in comparison.values.items()
        if all(isinstance(v, Verdict) and v.ratio is not None for v in (old, new)) and not same(old, new)
    ]
    return sorted(found, key=lambda move: -abs(move.after.ratio - move.before.ratio))


def leading_moves(comparison: Compared) -> list[Move]:
    """Each check once, for the member that moved most, so that one check does not fill the list."""
    leading: dict[str, Move] = {}
    for move in moves(comparison):
        if abs(move.after.ratio - move.before.ratio) >= 0.005 and move.texts[0] != move.texts[1]:
            leading.setdefault(move.address.name, move)
    return list(leading.values())[:_MOST_MOVED]

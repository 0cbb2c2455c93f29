"""Every check that applies to a building."""

from collections import Counter
from functools import cached_property
from typing import Any

from loadpath.compiler.cache import collector_paused
from loadpath.compiler.model import Quantity
from loadpath.derivation.notices import Notices, notices_for
from loadpath.derivation.results import Values
from loadpath.derivation.usage import checks_in_use, possible_checks, unused
from loadpath.derivation.values import Value, applicable_checks
from loadpath.evaluator.arithmetic import exceeds
from loadpath.evaluator.outcomes import ELSEWHERE
from loadpath.evaluator.trace import Trace

_WORST_FIRST = ("fail", "missing", "out_of_scope", ELSEWHERE, "pass")


class Checks(Values):
    """By name, in the order of the rules."""

    @collector_paused()
    def __init__(self, trace: Trace) -> None:
        is_new = trace.evaluation.is_new
        super().__init__(trace, applicable_checks(trace.evaluation))
        self._checked = trace.evaluation.apart(keeping=True) if is_new else None

    @cached_property
    @collector_paused()
    def notices(self) -> Notices:
        # A slip or an assumption may be the very reason that a check does not apply.
        said = notices_for(self._trace, possible_checks(self._trace.evaluation))
        return said._replace(unused=unused(self._trace, self._checked))

    @property
    def worst_first(self) -> list[Value]:
        return sorted(self.values(), key=lambda check: _WORST_FIRST.index(check.status))

    @property
    def counts(self) -> Counter[str]:
        """Of each status, the worst first."""
        return Counter(check.status for check in self.worst_first)

    @property
    def exit_status(self) -> int:
        counts = self.counts
        return 1 if counts["fail"] else 0 if counts["pass"] + counts[ELSEWHERE] == len(self) else 2

    @property
    def summary(self) -> str:
        counted = (f"{count} {status.replace('_', ' ')}" for status, count in self.counts.items())
        return ", ".join(counted) or "No check applies."

    @property
    def idle(self) -> list[str]:
        """The checks of the modules in use that nothing in the file calls for."""
        made = {address.name for address in self._addresses}
        return [check.name for check in checks_in_use(self._trace.evaluation) if check.name not in made]

    @property
    def idle_by_subject(self) -> dict[str, list[Quantity]]:
        """Less those of a kind of member that the building has none of."""
        evaluation, found = self._trace.evaluation, dict[str, list[Quantity]]()
        for check in (evaluation.rules.quantities[name] for name in self.idle):
            if any(True for _ in evaluation.keys_of(check.indexes)):
                found.setdefault(evaluation.rules.modules[check.scope], []).append(check)
        return found

    @property
    def by_member(self) -> dict[str, list[Value]]:
        """By member, or by module for those of the whole building. The worst is first, and in each."""
        rules, found = self._trace.evaluation.rules, dict[str, list[Value]]()
        for check in self.ranked:
            scope = check.address.name.partition(".")[0]
            is_member = scope in rules.indexes and not rules.indexes[scope].ordered_by
            title = " ".join([rules.modules[scope], *check.address.key[:is_member]])
            found.setdefault(title, []).append(check)
        return found

    @property
    def governing_pass(self) -> Value | None:
        passed = (check for check in self.values() if check.status == "pass")
        return min(passed, key=self._rank, default=None)

    @property
    def ranked(self) -> list[Value]:
        """The worst first, and within a status the one that governs."""
        return sorted(self.values(), key=self._rank)

    def _rank(self, check: Value) -> tuple[int, bool, float]:
        quantity = self._trace.evaluation.rules.quantities[check.address.name]
        gives_way = quantity.prescriptive and check.status == "pass"
        return _WORST_FIRST.index(check.status), gives_way, -(check.ratio or 0)

    def to_dict(self) -> dict[str, Any]:
        keys = ("status", "ratio", "ref", "label", "message")
        checks = {check.name: {key: getattr(check, key) for key in keys} for check in self.worst_first}
        return {"checks": checks, **self.notices.to_dict()}


def check_row(check: Value) -> tuple[str, str, str]:
    """Its status, ratio and name."""
    return check.status.replace("_", " "), "" if check.ratio is None else ratio_text(check.ratio), check.name


def ratio_text(ratio: float) -> str:
    """A failure never rounds to a ratio that would pass."""
    return f"{ratio:.{4 if exceeds(ratio, 1.0) and ratio < 1.005 else 2}f}"

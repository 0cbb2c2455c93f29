"""What evaluation gives when it does not give a plain value."""

from collections.abc import Iterable, Mapping
from typing import Any

from loadpath.building.addresses import Address
from loadpath.compiler.model import NO_CITATION, Citation
from loadpath.tuples import LightTuple

MISSING, OUT_OF_SCOPE, NOT_APPLICABLE = "missing", "out_of_scope", "not_applicable"
# A check that is out of scope, and that the user has answered for.
ELSEWHERE = "checked_elsewhere"


class Unknown:
    """A value that is missing, out of scope or not applicable.

    Arithmetic passes it on and gathers what each operand lacks, so one run finds every missing
    input, and a formula needs no test for it. `needs` maps each such input to a remark; `origin`
    is the value that refused.
    """

    __slots__ = ("citation", "needs", "origin", "reason", "status")
    __array_ufunc__ = None  # so that numpy leaves `array * unknown` to us

    def __init__(
        self,
        status: str,
        needs: Mapping[Address, str] | None = None,
        reason: str = "",
        origin: Address | None = None,
        citation: Citation = NO_CITATION,
    ) -> None:
        self.status, self.needs, self.reason = status, needs or {}, reason
        self.origin, self.citation = origin, citation

    def merge(self, other: object = None) -> "Unknown":
        """Out of scope outranks missing: no further input would help."""
        if not isinstance(other, Unknown) or other is self or self.status != MISSING:
            return self
        if other.status != MISSING:
            return other
        return (
            self
            if other.needs.keys() <= self.needs.keys()
            else Unknown(MISSING, {**self.needs, **other.needs})
        )

    def unless_decided(self, other: object) -> "Unknown":
        """Add the needs of a branch that may never be taken. Its refusals do not count."""
        return self.merge(other) if isinstance(other, Unknown) and other.status == MISSING else self

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = merge
    __truediv__ = __rtruediv__ = __neg__ = merge

    def __bool__(self) -> bool:
        raise TypeError("an unknown value is neither true nor false")

    @property
    def message(self) -> str:
        return ". ".join(self.sentences)

    @property
    def sentences(self) -> list[str]:
        if self.status != MISSING:
            cited = f" ({self.citation})" if self.citation.clauses else ""
            return [f"{self.origin}: {self.reason}{cited}"]
        names = list(dict.fromkeys(map(str, self.needs)))
        listed = ", ".join(names[:8]) + (f" and {len(names) - 8} more" if names[8:] else "")
        remarks = {remark: address.name for address, remark in self.needs.items() if remark}
        return [f"needs {listed}", *(f"{name}: {remark}" for remark, name in remarks.items())]


def unknown_among(values: Iterable[Any]) -> Unknown | None:
    found = None
    for value in values:
        if type(value) is Unknown:
            found = value if found is None else found.merge(value)
    return found


class Verdict(LightTuple):
    """A check's value. `ratio` is demand over capacity, where the check compares two such numbers."""

    passed: bool
    ratio: Any = None


class Split(Exception):
    """Cases that are evaluated together as arrays disagree on a condition.

    `mask` says where it holds; None asks for the cases one at a time.
    """

    def __init__(self, mask: Any) -> None:
        self.mask = mask

"""The value of an input that gives a result a target value.

A result is only piecewise smooth, and may have no value in places, so no single method will do. The
input's whole range is sampled, and a gap between samples is halved for as long as it may hide a
solution: its ends are on different sides of the target, only one of them has a value, or it lies
beside a sample that comes nearer than its neighbors do.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Any, NamedTuple

import numpy

from loadpath.building.addresses import Address, read_address
from loadpath.building.description import Statement
from loadpath.building.values import read_entry
from loadpath.compiler.model import Range
from loadpath.derivation.values import Value, number, requested, single
from loadpath.errors import LoadpathError, error
from loadpath.evaluator.batches import Varied, in_groups
from loadpath.evaluator.evaluation import Evaluation
from loadpath.evaluator.outcomes import Unknown
from loadpath.evaluator.trace import Trace
from loadpath.units.names import NO_UNIT
from loadpath.units.printing import amount
from loadpath.units.reading import read_quantity

_SAMPLES = 80
_MOST_NEAR_MISSES = 6
_MOST_HALVINGS = 80
_WITHOUT_RANGE = Range(-1e9, 1e9, False, "")


class Stretch(NamedTuple):
    """Every value from `low` to `high`, in the input's own unit. For most solutions the two are equal."""

    low: float
    high: float


@dataclass(repr=False)
class Solution:
    """`value`, in `unit`, is the solution nearest to what the building has; `solutions` holds them all.

    `values` and `result` come from the forward run that confirmed it.
    """

    value: float
    unit: str
    values: dict[str, Value]
    result: Value
    solutions: list[Stretch]
    message: str

    def to_dict(self) -> dict[str, Any]:
        return {
            "values": {name: {"value": v.value, "unit": v.unit} for name, v in self.values.items()},
            "result": {self.result.name: self.result.to_dict()},
            "solutions": [stretch._asdict() for stretch in self.solutions],
            "message": self.message,
            **self.result.notices.to_dict(),
        }

    def __repr__(self) -> str:
        found = ", ".join(map(repr, self.values.values()))
        return f"{found} gives {self.result!r}" + (f"\n{self.message}" if self.message else "")


def solve(
    evaluation: Evaluation, name: str, result: str, target: object, between: Sequence[object] = ()
) -> Solution:
    """`between` narrows the search from the input's own range. Raises an error if there is no solution."""
    search = _Search(evaluation, name, single(evaluation, result), target, between)
    search.sample()
    confirmed = {ends: run for ends in search.stretches() if (run := search.confirmed(ends))}
    if not confirmed:
        raise search.failure()
    nearest = min(confirmed, key=lambda ends: max(ends[0] - search.start, search.start - ends[1]))
    trace, unit = Trace(confirmed[nearest]), search.unit
    values = {str(address): Value(trace, address) for address in search.inputs}
    listed = [" to ".join(dict.fromkeys(amount(end, unit, 6) for end in ends)) for ends in confirmed]
    is_only = len(confirmed) == 1 and nearest[0] == nearest[1]
    return Solution(
        next(iter(values.values())).value,
        unit.text,
        values,
        Value(trace, search.result),
        [Stretch(*(_rounded(end / unit.size) for end in ends)) for ends in confirmed],
        "" if is_only else f"There are several solutions: {'; '.join(listed)}.",
    )


def _rounded(value: float) -> float:
    return float(f"{value:.12g}")


class _Search:
    def __init__(
        self, evaluation: Evaluation, name: str, result: Address, target: object, between: Sequence[object]
    ) -> None:
        self._evaluation, self._name, self.result = evaluation, name, result
        self._quantity, self._pattern = read_address(name, evaluation.description)
        self.inputs, self.unit = requested(evaluation, [name]), self._quantity.type.shown_unit
        if self._quantity.type.kind != "number":
            raise error(f"{name} is not a number, so it cannot be solved for", "use sweep to try its choices")
        if self._quantity.name not in evaluation.rules.upstream([result.name]):
            raise error(f"{result} does not depend on {name}", f'see what moves it: sensitivity "{result}"')
        self._target = self._read_target(target)
        self._range = self._quantity.range or _WITHOUT_RANGE
        if between:
            ends = (read_entry(end, self._quantity, evaluation.description).value for end in between)
            low, high = sorted(ends)
            self._range = Range(low, high, False, "")
        self.start = number(evaluation.value(self.inputs[0])) or 0.0
        self._tolerance = 1e-10 * (abs(self._target) or abs(number(evaluation.value(result)) or 1.0))
        self._results: dict[float, float | None] = {}
        self._why_unknown = ""

    def _read_target(self, target: object) -> float:
        kind = self._evaluation.rules.quantities[self.result.name].type
        if kind.kind not in ("number", "check"):
            raise error(
                f"{self.result} is not a number, so it cannot be a target", "use sweep to see it change"
            )
        reading, unit = read_quantity(str(target)), kind.shown_unit
        if reading.unit.dimension != unit.dimension or (
            unit.text not in ("", "g") and reading.unit == NO_UNIT
        ):
            fix = f'write it like "{reading.number:g} {unit.text}"' if unit.text else "write a plain number"
            raise error(f"'{target}' is no value for {self.result}", fix)
        return reading.value

    def sample(self) -> None:
        low, high = self._range[:2]
        # A range is generous, so evenly spaced samples alone would step over the values that are usual.
        sizes = max(abs(low), abs(high)) * numpy.geomspace(1e-9, 1, _SAMPLES)
        around = self.start * numpy.geomspace(0.1, 10, _SAMPLES + 1)
        points = [0.0, self.start, *numpy.linspace(low, high, _SAMPLES + 1), *sizes, *-sizes, *around]
        for _ in range(_MOST_HALVINGS):
            if not self._try(points):
                return
            points = [(a + b) / 2 for a, b in self._doubtful() if b - a > 1e-14 * (abs(a) + abs(b))]

    def _try(self, points: list[float]) -> bool:
        """False if all of them were tried before."""
        low, high, is_open, _ = self._range
        fresh = {float(round(point) if self._quantity.type.whole else point) for point in points}
        tried = [p for p in fresh - self._results.keys() if low <= p <= high and not (is_open and p == low)]
        varied = Varied(self._quantity.name, self._pattern, numpy.array(tried))
        for rows, (value,), *_ in in_groups(self._evaluation, [varied], [self.result]):
            if isinstance(value, Unknown) and (not self._why_unknown or self.start in varied.values[rows]):
                self._why_unknown = value.message
            held = None if isinstance(value, Unknown) else getattr(value, "ratio", value)
            numbers = numpy.broadcast_to(numpy.asarray(held), rows.shape).tolist()
            self._results.update(zip(varied.values[rows].tolist(), numbers, strict=True))
        return bool(tried)

    def _miss(self, point: float) -> float:
        result = self._results[point]
        return numpy.inf if result is None else abs(result - self._target)

    def _side(self, point: float) -> int | None:
        result = self._results[point]
        return (
            None
            if result is None
            else 0
            if self._miss(point) <= self._tolerance
            else 1 - 2 * (result < self._target)
        )

    def _doubtful(self) -> Iterator[tuple[float, float]]:
        points = sorted(self._results)
        yield from ((a, b) for a, b in pairwise(points) if self._side(a) != self._side(b))
        # Equal results count as one sample, so that a level stretch beside a dip does not hide it.
        runs = [list(run) for _, run in groupby(points, lambda point: f"{self._miss(point):.11g}")]
        dips = [
            (before[-1], *run[:1], *run[-1:], after[0])
            for before, run, after in zip(runs, runs[1:], runs[2:], strict=False)
            if self._miss(before[0]) > self._miss(run[0]) < self._miss(after[0])
            and self._side(before[0]) == self._side(run[0]) == self._side(after[0]) != 0
        ]
        for before, first, last, after in sorted(dips, key=lambda dip: self._miss(dip[1]))[
            :_MOST_NEAR_MISSES
        ]:
            yield from ((before, first), (first, last), (last, after))

    def stretches(self) -> Iterator[tuple[float, float]]:
        for side, run in groupby(sorted(self._results), self._side):
            points = list(run)
            low, high = points[0], points[-1]
            # What the tolerance alone has widened is one solution.
            is_narrow = high - low <= 1e-4 * max(abs(low), abs(high), abs(self.start))
            if side == 0:
                yield (min(points, key=self._miss),) * 2 if is_narrow else (low, high)

    def confirmed(self, ends: tuple[float, float]) -> Evaluation | None:
        """The building with the answer stated as a user would type it, if that meets the target."""
        low, high = ends
        point = self.start if low <= self.start <= high else (low + high) / 2
        answer = round(point) if self._quantity.type.whole else point / self.unit.size
        for digits in (8, 12, 17):
            try:
                typed = f"{answer:.{digits}g} {self.unit.text}"
                entry = read_entry(typed, self._quantity, self._evaluation.description)
            except LoadpathError:  # rounding took it out of its range
                continue
            run = self._evaluation.varied(
                [Statement(self._quantity.name, self._pattern, entry._replace(text=""))]
            )
            result = number(run.value(self.result))
            if result is not None and abs(result - self._target) <= 5 * self._tolerance:
                return run
        return None

    def failure(self) -> LoadpathError:
        unit = self._evaluation.rules.quantities[self.result.name].type.shown_unit
        ends = self._range.text or " to ".join(amount(end, self.unit) for end in self._range[:2])
        wanted = f"{self.result} = {amount(self._target, unit)}"
        message = f"no solution: no {self._name} in the range {ends} gives {wanted}"
        known = {point: result for point, result in sorted(self._results.items()) if result is not None}
        if not known:
            return error(f"{message}. It has no value there: {self._why_unknown or 'it has no ratio'}")
        for (a, before), (b, after) in pairwise(known.items()):
            if self._side(a) != self._side(b):
                where = " and ".join(dict.fromkeys(amount(point, self.unit, 6) for point in (a, b)))
                gap = f"between {where}, where it has no value" if " and " in where else f"at {where}"
                return error(
                    f"{message}. It jumps from {amount(before, unit)} to {amount(after, unit)} {gap}"
                )
        reach = " to ".join(dict.fromkeys(amount(end(known.values()), unit) for end in (min, max)))
        return error(f"{message}. It {'runs from' if ' to ' in reach else 'stays at'} {reach}")

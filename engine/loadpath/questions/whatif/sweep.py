"""Some results for every case in a table."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy

from loadpath.building.addresses import Address
from loadpath.compiler.types import Type
from loadpath.derivation.notices import assumptions_for, cautions_under, warning_texts
from loadpath.derivation.values import plain, requested
from loadpath.evaluator.batches import Array, Group, Rows, Varied, in_groups, with_cases
from loadpath.evaluator.evaluation import Evaluation
from loadpath.evaluator.outcomes import ELSEWHERE, MISSING, NOT_APPLICABLE, OUT_OF_SCOPE, Unknown, Verdict
from loadpath.evaluator.trace import Trace
from loadpath.questions.whatif.cases import read_heading, split_heading
from loadpath.units.names import Unit

# A case takes the first of these that any of its results has.
_STATUSES = (OUT_OF_SCOPE, MISSING, "fail", ELSEWHERE, NOT_APPLICABLE, "ok")

Progress = Callable[[int], object]


class Result(NamedTuple):
    address: Address
    kind: Type
    unit: Unit

    @property
    def is_number(self) -> bool:
        return self.kind.kind in ("number", "check")


class Sweep(Mapping[str, Array]):
    """An array for each result, in the unit that `units` gives; a check's holds its ratio.

    A case with no value holds NaN, or None among choices. Its `status` is then not `ok`, and its
    `message` says why. A failed check and a warning are told there too. `assumptions` are those of any case.
    """

    def __init__(self, results: Sequence[Result], count: int, spellings: Mapping[str, str]) -> None:
        self.units = {str(result.address): result.unit.text for result in results}
        self.status: Array = numpy.empty(count, dtype=object)
        self.message: Array = numpy.empty(count, dtype=object)
        self.assumptions: list[str] = []
        self._spellings = spellings
        # One large block is much quicker to fill than many arrays.
        numbers = iter(numpy.empty((sum(result.is_number for result in results), count)))
        self._arrays = {
            str(result.address): next(numbers) if result.is_number else numpy.empty(count, dtype=object)
            for result in results
        }

    def __getitem__(self, name: str) -> Array:
        return self._arrays[self._spellings.get(name, name)]

    def __iter__(self) -> Iterator[str]:
        return iter(self._arrays)

    def __len__(self) -> int:
        return len(self._arrays)

    def __repr__(self) -> str:
        return f"<Sweep of {', '.join(self)}: {summary(Counter(self.status))}>"


def summary(statuses: Mapping[str, int]) -> str:
    total = sum(statuses.values())
    counts = (
        f"{statuses[status]:,} {status.replace('_', ' ')}"
        for status in _STATUSES[::-1]
        if statuses.get(status)
    )
    return ", ".join([f"{total:,} case{'s' * (total != 1)}", *counts])


class Sweeper:
    """Gives the results that `names` cover, each written `name` or `name (unit)`, for any cases."""

    def __init__(self, evaluation: Evaluation, names: Iterable[str]) -> None:
        self._evaluation = Evaluation(evaluation.description, keeps_calls=True)
        self._spellings: dict[str, str] = {}
        self._assumed: dict[str, None] = {}
        self._traced: set[str] = set()
        results: dict[Address, Result] = {}
        for text in names:
            name, quantity, _, unit = read_heading(*split_heading(text), evaluation.description)
            addresses = requested(evaluation, [name])
            for address in addresses:
                results[address] = Result(
                    address, quantity.type, unit if unit.text else quantity.type.shown_unit
                )
            self._spellings |= {} if addresses[1:] else {text: str(addresses[0])}
        self.results = list(results.values())

    def run(self, varied: Sequence[Varied], progress: Progress | None = None) -> Sweep:
        count, wanted = len(varied[0].values), [result.address for result in self.results]
        sweep = Sweep(self.results, count, self._spellings)
        for group in in_groups(self._evaluation, varied, wanted):
            rows = _span(group.rows)
            for result, array, value in zip(self.results, sweep.values(), group.values, strict=True):
                array[rows] = _cell(value, result)
            sweep.status[rows], sweep.message[rows] = self._outcome(group, varied)
            if progress:
                progress(len(group.rows))
        sweep.assumptions = self.assumptions()
        return sweep

    def assumptions(self) -> list[str]:
        """Those that any case so far has read."""
        return list(self._assumed)

    def _outcome(self, group: Group, varied: Sequence[Varied]) -> tuple[str, str]:
        said: dict[str, str] = {}
        for result, value in zip(self.results, group.values, strict=True):
            if isinstance(value, Unknown):
                said[value.message] = value.status
            elif isinstance(value, Verdict) and not value.passed:
                said[f"{result.address} fails"] = "fail"
        is_new = not group.may_assume <= self._traced
        self._traced |= group.may_assume
        if group.may_warn or is_new:  # the whole group took one path, so any of its cases speaks for it
            trace = Trace(with_cases(self._evaluation, varied, group.rows[:1]))
            roots = [result.address for result in self.results]
            self._assumed |= dict.fromkeys(assumptions_for(trace, roots))
            notices = cautions_under(trace, roots) if group.may_warn else []
            said |= {f"warning: {warning}": "ok" for warning in warning_texts(notices)}
        return min(said.values(), key=_STATUSES.index, default="ok"), "; ".join(said)


def _span(rows: Rows) -> Rows | slice:
    """Rows are in order, and a slice is filled many times sooner than a list of them."""
    return slice(rows[0], rows[-1] + 1) if rows[-1] - rows[0] + 1 == len(rows) else rows


def _cell(value: Any, result: Result) -> Any:
    if not result.is_number:
        held = numpy.empty(1, dtype=object)  # or numpy would spread a list over the cases
        held[0] = plain(value, result.unit)
        return held
    value = value.ratio if isinstance(value, Verdict) else value
    if value is None or isinstance(value, Unknown):
        return numpy.nan
    return value if result.unit.size == 1.0 else value / result.unit.size

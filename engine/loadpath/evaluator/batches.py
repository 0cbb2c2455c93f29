"""Many cases of one building, evaluated together.

The same compiled rules run with an array in place of each varied number. Where the cases disagree on
a condition, the run stops with a `Split`, and each side starts again as a group of its own. So every
group follows one path, and takes only the branches that a single case would.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy

from loadpath.building.addresses import Address
from loadpath.building.description import Entry, Key, Pattern, Statement
from loadpath.evaluator.arithmetic import one_at_a_time
from loadpath.evaluator.cautions import cautions, doubtable, may_change
from loadpath.evaluator.evaluation import Aside, Evaluation
from loadpath.evaluator.outcomes import Split

Array = numpy.ndarray[Any, numpy.dtype[Any]]
Rows = numpy.ndarray[Any, numpy.dtype[numpy.intp]]
# Arrays have a fixed cost, so a group this small is quicker one case at a time.
_FEW = 4
# Every value in a run is an array this long, and a run can hold thousands of them.
BATCH = 10_000


class Varied(NamedTuple):
    """One stated quantity in every case: numbers in base units, or else positions in `entries`.

    NaN, or an entry of None, leaves the building as it is.
    """

    name: str
    pattern: Pattern
    values: Array
    entries: Sequence[Entry | None] | None = None

    def kinds(self) -> Array:
        """Cases can share a run only where these are equal."""
        return numpy.isnan(self.values) if self.entries is None else self.values

    def entry(self, rows: Rows) -> Entry | None:
        first = self.values[rows[0]]
        if self.entries is not None:
            return self.entries[int(first)]
        if numpy.isnan(first):
            return None
        values = self.values[rows]
        return Entry(float(first) if (values == first).all() else values)


class Group(NamedTuple):
    """Cases that took one path. Each value is an array over `rows`, or one value for them all."""

    rows: Rows
    values: list[Any]
    may_warn: bool
    may_assume: frozenset[str]


def with_cases(evaluation: Evaluation, varied: Sequence[Varied], rows: Rows) -> Evaluation:
    entries = ((column, column.entry(rows)) for column in varied)
    return evaluation.varied(Statement(c.name, c.pattern, entry) for c, entry in entries if entry)


def in_groups(evaluation: Evaluation, varied: Sequence[Varied], wanted: Sequence[Address]) -> Iterator[Group]:
    beneath = evaluation.rules.upstream(address.name for address in wanted)
    warnings = _Warnings(beneath, evaluation.rules.downstream(column.name for column in varied))
    starts = range(0, len(varied[0].values), BATCH)
    waiting = [rows for start in reversed(starts) for rows in _alike(varied, start)]
    while waiting:
        rows = waiting.pop()
        if 1 < len(rows) <= _FEW:
            waiting += list(rows.reshape(-1, 1))
            continue
        together = with_cases(evaluation, varied, rows)
        try:
            with numpy.errstate(all="raise", under="ignore"):
                values = [together.value(address) for address in wanted]
            one_at_a_time(*(value for value in values if type(value) is tuple))
            may_warn = warnings.are_raised(together)
        except Split as split:
            waiting += (
                list(rows.reshape(-1, 1)) if split.mask is None else [rows[split.mask], rows[~split.mask]]
            )
        except FloatingPointError:  # an overflow in some case, which halving will corner
            waiting += numpy.array_split(rows, 2)
        else:
            yield Group(
                rows, values, may_warn, frozenset(filter(together.held, beneath & evaluation.rules.assumes))
            )
        # Its columns refer back to it, so their arrays would otherwise wait for the garbage collector.
        together.clear()


class _Warnings:
    """Those of the quantities `beneath`. One that the `affected` cannot change is tested only once."""

    def __init__(self, beneath: frozenset[str], affected: frozenset[str]) -> None:
        self._beneath, self._affected = beneath, affected
        self._settled: dict[str, dict[Key, bool] | None] = {}

    def are_raised(self, together: Evaluation) -> bool:
        """Every one is tested, so that cases which disagree on any of them are split."""
        aside, raised = Aside(together), False
        for name in self._beneath.intersection(doubtable(together)):
            if name not in self._settled:
                self._settled[name] = None if may_change(together, name, self._affected) else {}
            column, settled = together[name], self._settled[name]
            if settled is None:
                for given in [*column, *(column.calls or ())]:
                    raised |= bool(cautions(aside, name, given))
            else:
                settled |= {key: bool(cautions(aside, name, key)) for key in column.keys() - settled.keys()}
                raised |= any(settled.values())
        aside.clear()
        return raised


def _alike(varied: Sequence[Varied], start: int) -> list[Rows]:
    """One batch of the cases, sorted into those that make the same choices and state the same numbers."""
    batch = [column._replace(values=column.values[start : start + BATCH]) for column in varied]
    kinds = [kinds for column in batch if ((kinds := column.kinds()) != kinds[0]).any()]
    if not kinds:
        return [start + numpy.arange(len(batch[0].values))]
    order = numpy.lexsort(kinds)
    changes = numpy.any([numpy.diff(kind[order]) != 0 for kind in kinds], axis=0)
    return numpy.split(start + order, numpy.flatnonzero(changes) + 1)

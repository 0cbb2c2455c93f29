"""The result of `Building.diff`."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from loadpath.api.composed import Composed, Plain
from loadpath.derivation.display import Display
from loadpath.derivation.notices import Notices
from loadpath.derivation.values import plain
from loadpath.evaluator.evaluation import Evaluation
from loadpath.units.names import Unit
from loadpath.units.printing import number_in

if TYPE_CHECKING:
    from loadpath.document.model import Document
    from loadpath.questions.compare import comparison as question
    from loadpath.questions.compare.effects import Effect
    from loadpath.questions.compare.verdicts import Standing


@dataclass(frozen=True)
class Share:
    """One cause's part in a change. The `amount`s add up to it, and the `factor`s multiply to its ratio.

    Either is None where it has no meaning. `routes` divide the share among the values that carry it.
    """

    amount: float | None
    factor: float | None
    routes: dict[str, "Share"]


@dataclass(frozen=True)
class ChangedValue:
    """Numbers are in `unit`. `statuses` says of each side whether it is known, or for a check, passes."""

    label: str
    unit: str
    before: Plain
    after: Plain
    statuses: tuple[str, str]
    causes: dict[str, Share]


@dataclass(frozen=True)
class RootCause:
    """`kind` is input or rule. Of a rule, `before` and `after` are the lines that differ, cited by `refs`."""

    kind: str
    label: str
    unit: str
    before: Plain
    after: Plain
    refs: tuple[str, ...]


class Comparison(Composed):
    """What changes from one building or edition to another, and why."""

    def __init__(self, before: Evaluation, after: Evaluation, names: Sequence[str], units: str) -> None:
        from loadpath.questions.compare.comparison import compare

        self._found, self._units = compare(before, after, names), units

    @cached_property
    def changes(self) -> dict[str, ChangedValue]:
        return {str(change.address): _changed(change) for change in self._found.changes}

    @property
    def unchanged(self) -> list[str]:
        return list(map(str, self._found.unchanged))

    @property
    def unknown(self) -> dict[str, str]:
        """The values that were asked for and that neither side can give, each with the reason."""
        from loadpath.questions.compare.account import unknown_message

        return {str(address): unknown_message(self._found, address) for address in self._found.unknown}

    @cached_property
    def causes(self) -> dict[str, RootCause]:
        from loadpath.questions.compare.causes import causes

        found = causes(self._found, Display()).items()
        return {
            name: RootCause(c.kind, c.label, c.unit, c.values[0], c.values[1], c.refs) for name, c in found
        }

    @property
    def verdicts(self) -> "tuple[Standing, Standing] | None":
        """How all the checks stand, before and after. None, if only some values were asked for."""
        from loadpath.questions.compare.verdicts import standings

        if not self._found.is_summary:
            return None
        before, after = standings(self._found)
        return before, after

    @property
    def ratios(self) -> dict[str, tuple[float | None, float | None]]:
        """Before and after, of each check whose ratio changed. The greatest change is first."""
        from loadpath.questions.compare.verdicts import moves

        return {str(move.address): (move.before.ratio, move.after.ratio) for move in moves(self._found)}

    @cached_property
    def notices(self) -> Notices:
        from loadpath.questions.compare.comparison import notices_of

        return notices_of(self._found)

    @property
    def exit_status(self) -> int:
        """2 if a value is missing or out of scope on either side; otherwise 0."""
        from loadpath.questions.compare.comparison import is_complete

        return 0 if is_complete(self._found) else 2

    def to_dict(self) -> dict[str, Any]:
        from loadpath.questions.compare.data import comparison_data

        return comparison_data(self._found)

    def _document(self, brief: bool) -> "Document":
        from loadpath.sheet.comparison import comparison_sheet

        return comparison_sheet(self._found, self._units, brief)

    def _files(self) -> tuple[str, ...]:
        return (*self._found.before.description.files, *self._found.after.description.files)


def _changed(change: "question.Change") -> ChangedValue:
    from loadpath.questions.compare.verdicts import status

    _, quantity, before, after, effects = change
    unit = quantity.type.shown_unit
    sides, statuses = (plain(before, unit), plain(after, unit)), (status(before), status(after))
    return ChangedValue(quantity.label, unit.text, *sides, statuses, _shares(effects, unit))


def _shares(effects: "Sequence[Effect]", unit: Unit) -> dict[str, Share]:
    return {
        name: Share(None if amount is None else number_in(amount, unit), factor, _shares(routes, unit))
        for name, amount, factor, routes, _ in effects
    }

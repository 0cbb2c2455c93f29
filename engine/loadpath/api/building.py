"""A building, with a method for each command."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property, partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from loadpath.building.addresses import Address
from loadpath.building.reader import read_settings
from loadpath.derivation import values
from loadpath.derivation.results import Values
from loadpath.derivation.values import Value
from loadpath.errors import error
from loadpath.evaluator.evaluation import Evaluation
from loadpath.evaluator.trace import Trace

if TYPE_CHECKING:
    import networkx

    from loadpath.api.audit import Audit
    from loadpath.api.comparison import Comparison
    from loadpath.api.derivation import Derivation
    from loadpath.api.sweep_file import SweepFile
    from loadpath.derivation.checks import Checks
    from loadpath.derivation.needs import Needs
    from loadpath.questions.audit.claims import ClaimsSource
    from loadpath.questions.audit.workbook.maps import MapSource
    from loadpath.questions.whatif.closed_form import Formula
    from loadpath.questions.whatif.sensitivity import Sensitivity
    from loadpath.questions.whatif.solve import Solution
    from loadpath.questions.whatif.sweep import Sweep
    from loadpath.sheet.workbook.model import Workbook
    from loadpath.writers.output import Sheet

USUAL_TOLERANCE = "1%"


class Building:
    """A building under a set of codes. It never changes: `with_values` gives another."""

    def __init__(self, evaluation: Evaluation, addresses: dict[str, Address] | None = None) -> None:
        self._evaluation, self._trace = evaluation, Trace(evaluation)
        self._addresses = {} if addresses is None else addresses

    def __reduce__(self) -> tuple[Any, ...]:
        return Building, (self._evaluation,)

    @property
    def name(self) -> str:
        return self._evaluation.description.name

    @property
    def codes(self) -> list[str]:
        return [code.name for code in self._evaluation.rules.codes]

    def __getitem__(self, name: str) -> Value:
        """One known value. If it is missing or out of scope, the error says why."""
        if name not in self._addresses:
            first, *others = values.requested(self._evaluation, [name])
            if others:
                raise error(
                    f"{name} has {len(others) + 1} values", f"ask for one, such as {first}, or use value()"
                )
            self._addresses[name] = first
        value = Value(self._trace, self._addresses[name])
        if not value.known:
            raise error(repr(value))
        return value

    def value(self, *names: str) -> Values:
        """Every value that the names cover, known or not."""
        return Values(self._trace, values.requested(self._evaluation, names))

    def export(self, file: str | PathLike[str], *names: str, units: str = "us") -> None:
        """Write the values that the names cover to a .csv, .tsv or .xlsx file."""
        self.value(*names).save(file, units)

    def why(self, name: str, depth: int | None = None, units: str = "us") -> "Derivation":
        from loadpath.api.derivation import Derivation

        return Derivation(self._trace, values.requested(self._evaluation, [name]), units, depth)

    def needs(self, *names: str) -> "Needs":
        """All the inputs that these values still lack; with no names, that the building's own topics lack."""
        from loadpath.derivation.needs import Needs
        from loadpath.derivation.usage import main_results

        wanted = values.requested(self._evaluation, names) if names else main_results(self._evaluation)
        return Needs(self._trace, wanted)

    def check(self) -> "Checks":
        """Every check that applies."""
        from loadpath.derivation.checks import Checks

        return Checks(self._trace)

    def unused(self) -> list[str]:
        """The stated values that no check and no chapter of a sheet reads."""
        from loadpath.derivation.usage import unused

        return list(map(str, unused(self._trace)))

    def sheet(self, *names: str, units: str = "us", in_full: bool = False) -> "Sheet":
        """A calc sheet of these values, members, modules or chapters, or of the whole building.

        `in_full` writes out every member. A page, such as `criteria`, is named alone.
        """
        from loadpath.sheet.calculation import calculation
        from loadpath.sheet.member import member_sheet, members_named, sole_member
        from loadpath.sheet.office import with_office
        from loadpath.sheet.pages import page
        from loadpath.writers.output import Sheet

        members = {name: found for name in names if (found := members_named(self._evaluation, name))}
        topics = [
            name for name in names if isinstance(name, str) and name.isidentifier() and name not in members
        ]
        roots = values.requested(self._evaluation, (n for n in names if n not in topics and n not in members))
        # A trace of its own, over the same values: its steps are most of a large sheet's memory.
        trace = Trace(self._evaluation)
        named = [member for found in members.values() for member in found]
        if len(names) == len(topics) == 1 and topics[0] in self._evaluation.rules.pages:
            document = page(trace, topics[0], units)
        elif members or (not topics and not in_full and sole_member(self._evaluation, roots)):
            document = member_sheet(trace, named, roots, topics, units, in_full)
        else:
            document = calculation(trace, roots, units, in_full, topics)
        document, files = with_office(document, self._evaluation, is_whole=not names)
        inputs = (*self._evaluation.description.files, *files)
        live = partial(_workbook, trace, document, roots, topics, named, units)
        return Sheet(document, inputs, Values(self._trace, roots).unknown, live)

    def diff(self, other: "Building", *names: str, units: str = "us") -> "Comparison":
        """What changes from this building to `other`, such as the same file under another edition."""
        from loadpath.api.comparison import Comparison

        if not isinstance(other, Building):
            raise error("diff takes another building", 'load it first, as in load(file, codes=["name"])')
        return Comparison(self._evaluation, other._evaluation, names, units)

    def audit(
        self,
        claims: "ClaimsSource",
        tolerance: float | str = USUAL_TOLERANCE,
        units: str = "us",
        map: "MapSource | None" = None,
    ) -> "Audit":
        """Someone else's figures, from a workbook, a table of claims or a dict, checked step by step.

        `map` corrects how a workbook is read: a saved map, or a dict of cell and name, with None to skip.
        """
        from loadpath.api.audit import Audit
        from loadpath.questions.audit.review import review

        return Audit(review(self._evaluation, claims, tolerance, map), units)

    def formula(self, name: str) -> "Formula":
        """One value as a formula in the inputs, along the path that governs."""
        from loadpath.questions.whatif.closed_form import closed_form

        return closed_form(self._trace, values.single(self._evaluation, name))

    def sensitivity(self, name: str) -> "Sensitivity":
        """The inputs that one value reads, each with its elasticity, the largest first."""
        from loadpath.questions.whatif.sensitivity import sensitivity

        return sensitivity(self._trace, values.single(self._evaluation, name))

    def solve(self, name: str, result: str, target: object, between: Sequence[object] = ()) -> "Solution":
        """The value of the input `name` at which `result` equals `target`; or an error that says why not."""
        from loadpath.questions.whatif.solve import solve

        return solve(self._evaluation, name, result, target, between)

    def sweep(self, cases: Mapping[str, Iterable[Any]], names: Iterable[str] | str) -> "Sweep":
        """An array for each of `names`, over columns of cases. Either may be written `name (unit)`."""
        from loadpath.questions.whatif.cases import stated_cases
        from loadpath.questions.whatif.sweep import Sweeper

        sweeper = Sweeper(self._evaluation, [names] if isinstance(names, str) else names)
        return sweeper.run(stated_cases(cases, self._evaluation.description))

    def sweep_file(
        self,
        cases: str | PathLike[str],
        names: Iterable[str] | str,
        output: str | PathLike[str],
        plot: str | PathLike[str] | None = None,
        progress: Callable[[int, int], object] | None = None,
    ) -> "SweepFile":
        """`sweep`, from one table to another. `progress` is told how many cases are done, and of how many."""
        from loadpath.api.sweep_file import sweep_file

        wanted, drawing = [names] if isinstance(names, str) else names, None if plot is None else Path(plot)
        return sweep_file(self._evaluation, Path(cases), wanted, Path(output), drawing, progress)

    def with_values(self, stated: Mapping[str, object]) -> "Building":
        statements = read_settings(stated, self._evaluation.description, "with_values")
        return Building(self._evaluation.varied(statements), self._addresses)

    @cached_property
    def graph(self) -> "networkx.DiGraph[str]":
        """A node for each quantity, with its sympy `expression`; an edge to each quantity that uses it."""
        from loadpath.derivation.algebra import graph

        return graph(self._evaluation.rules)

    def __repr__(self) -> str:
        return (
            f"<Building {self.name!r} under {', '.join(code.title for code in self._evaluation.rules.codes)}>"
        )


def _workbook(*arguments: Any) -> "Workbook":
    """Imported only when one is saved."""
    from loadpath.sheet.workbook.composing import workbook

    return workbook(*arguments)

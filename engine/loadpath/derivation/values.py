"""A value as a caller sees it, and the values that a name or a building calls for."""

from collections.abc import Container, Iterable, Iterator
from typing import Any

from loadpath.building.addresses import Address, read_address
from loadpath.compiler.locating import BASE
from loadpath.derivation.display import Display
from loadpath.derivation.notices import Notices, assumptions_for, notices_for, warnings_for
from loadpath.errors import error
from loadpath.evaluator.evaluation import Evaluation
from loadpath.evaluator.outcomes import Unknown, Verdict
from loadpath.evaluator.trace import Step, Trace
from loadpath.units.names import Unit
from loadpath.units.printing import number_in
from loadpath.units.reading import read_unit


def plain(value: Any, unit: Unit) -> Any:
    """A value as JSON holds it. A check's is its ratio, or where it has none whether it passed."""
    if type(value) is float:
        return number_in(value, unit)
    if isinstance(value, Verdict):
        return value.passed if value.ratio is None else value.ratio
    if isinstance(value, tuple):
        return [plain(item, unit) for item in value]
    return value if isinstance(value, str | bool) else None


def status_of(value: Any) -> str:
    if isinstance(value, Verdict):
        return "pass" if value.passed else "fail"
    return value.status if isinstance(value, Unknown) else "known"


class Value:
    """One result. `status` is known, missing, out_of_scope or not_applicable.

    For a check it is pass or fail in place of known, or checked_elsewhere.
    """

    __slots__ = ("_address", "_held", "_quantity", "_trace")

    def __init__(self, trace: Trace, address: Address) -> None:
        self._trace, self._address = trace, address
        self._held = trace.evaluation.value(address)
        self._quantity = trace.evaluation[address.name].quantity

    def __reduce__(self) -> tuple[Any, ...]:
        return Value, (self._trace, self._address)

    @property
    def name(self) -> str:
        return str(self._address)

    @property
    def address(self) -> Address:
        return self._address

    @property
    def label(self) -> str:
        return self._quantity.label

    @property
    def value(self) -> Any:
        """In `unit`; None where it is not known."""
        held, unit = self._held, self._quantity.type.shown_unit
        return number_in(held, unit) if type(held) is float else plain(held, unit)

    @property
    def unit(self) -> str:
        return self._quantity.type.shown_unit.text

    @property
    def known(self) -> bool:
        return type(self._held) is not Unknown

    @property
    def status(self) -> str:
        return status_of(self._held)

    @property
    def ratio(self) -> float | None:
        """A check's demand over its capacity."""
        return self._held.ratio if isinstance(self._held, Verdict) else None

    @property
    def message(self) -> str:
        """Why it is not known."""
        if not isinstance(self._held, Unknown):
            return ""
        if self._quantity.kind != "check" or len(self._held.needs) != 1:
            return self._held.message
        return ". ".join([self._held.message, *_least_capacities(self._trace.step(self._address))])

    @property
    def ref(self) -> str:
        """The clause that governed."""
        return str(self._trace.step(self._address).citation)

    @property
    def warnings(self) -> list[str]:
        """Those of this value, and of every value that it rests on."""
        return warnings_for(self._trace, [self._address])

    @property
    def assumptions(self) -> list[str]:
        """What it takes for granted, each as the statement that would settle it."""
        return assumptions_for(self._trace, [self._address])

    @property
    def notices(self) -> Notices:
        return notices_for(self._trace, [self._address])

    def to(self, unit: str) -> float:
        wanted = read_unit(unit)
        if type(self._held) is not float or wanted.dimension != self._quantity.type.dimension:
            raise error(f"{self} cannot be given in {unit}", f"it is {self._quantity.type}")
        return number_in(self._held, wanted)

    def text(self, units: str = "us") -> str:
        entry = self._trace.evaluation.entry(self._address.name, self._address.key)
        return Display(units).value(self._held, self._quantity.type, entry)

    def to_dict(self) -> dict[str, Any]:
        if not self.known:
            return {"status": self.status, "message": self.message, "unit": self.unit, "ref": self.ref}
        verdict = {"status": self.status, "ratio": self.ratio} if self._quantity.kind == "check" else {}
        return {"value": self.value, "unit": self.unit, "ref": self.ref, **verdict}

    def __repr__(self) -> str:
        return (
            f"{self.name} = {self.text()}" if self.known else f"{self.name} is {self.text()}: {self.message}"
        )


def _least_capacities(check: Step) -> Iterator[str]:
    """Where a check's demand is known and only its capacity is not stated, what would pass."""
    for line in check.lines:
        test = line.formula
        if line.line.role != "requirement" or test is None or getattr(test.node, "operator", "") != "<=":
            continue
        demand, capacity = test.parts[0], test.parts[-1]
        if type(demand.value) is float and capacity.address in getattr(capacity.value, "needs", ()):
            least = Display("us").value(demand.value, capacity.node.type)
            yield f"{capacity.address} must be at least {least}"


def requested(evaluation: Evaluation, names: Iterable[str]) -> list[Address]:
    """Every value that `names` cover. A name that covers none is an error, not an empty answer."""
    addresses = []
    for name in names:
        if not (found := evaluation.addresses(name)):
            quantity, _ = read_address(name, evaluation.description)
            empty = next(index for index in quantity.indexes if not any(evaluation.keys_of((index,))))
            file = evaluation.description.file
            raise error(
                f"{name} has a value for each {empty}, and there is none", f"add [{empty}]", file=file
            )
        addresses += found
    return list(dict.fromkeys(addresses))


def single(evaluation: Evaluation, name: str) -> Address:
    first, *others = requested(evaluation, [name])
    if others:
        raise error(f"{name} has {len(others) + 1} values", f"ask for one, such as {first}")
    return first


def number(value: Any) -> float | None:
    """A number as itself, and a check as its ratio."""
    value = value.ratio if isinstance(value, Verdict) else value
    return value if isinstance(value, float) else None


def known_number(trace: Trace, address: Address) -> float:
    if (found := number(trace.evaluation.value(address))) is None:
        value = Value(trace, address)
        raise (
            error(f"{value!r}, which is not a number", "see: loadpath why")
            if value.known
            else error(repr(value))
        )
    return found


def applicable_checks(evaluation: Evaluation, among: Container[str] | None = None) -> list[Address]:
    from loadpath.derivation.usage import applies, possible_checks

    checks = (check for check in possible_checks(evaluation) if among is None or check.name in among)
    return [check for check in checks if applies(evaluation, check)]


def headline_results(evaluation: Evaluation) -> list[Address]:
    """Known or not. Codes that name no headline have every rule taken for one."""
    rules = evaluation.rules
    from_codes = [name for name in rules.headlines if rules.quantities[name].standard != BASE]
    others = (
        q for q in rules.visible() if q.kind in ("rule", "table") and q.standard != BASE and not q.parameters
    )
    headlines = (rules.quantities[name] for name in sorted(rules.headlines, key=rules.order_of))
    quantities = [*headlines, *(() if from_codes else others)]
    return [
        Address(quantity.name, key) for quantity in quantities for key in evaluation.keys_of(quantity.indexes)
    ]

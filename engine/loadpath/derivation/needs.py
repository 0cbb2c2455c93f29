"""The answer to `needs`: the inputs that some values lack."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from loadpath.building.addresses import Address
from loadpath.derivation.results import Values
from loadpath.evaluator.evaluation import Evaluation
from loadpath.evaluator.outcomes import MISSING, OUT_OF_SCOPE, Unknown
from loadpath.evaluator.trace import Trace


class Need(NamedTuple):
    """A missing input. `remark` may say what else would do."""

    label: str
    unit: str
    ref: str
    choices: tuple[str, ...]
    remark: str


class Needs(dict[str, Need]):
    """The inputs that some values lack. `refused` are those of the values that are out of scope."""

    def __init__(self, trace: Trace, addresses: Sequence[Address]) -> None:
        super().__init__(needs(trace.evaluation, addresses))
        self.refused = [value for value in Values(trace, addresses).unknown if value.status == OUT_OF_SCOPE]

    @property
    def exit_status(self) -> int:
        return 2 if self.refused else 0

    def to_dict(self) -> dict[str, Any]:
        return {"needs": {name: need._asdict() for name, need in self.items()}}


def needs(evaluation: Evaluation, addresses: Iterable[Address]) -> dict[str, Need]:
    found: dict[str, Need] = {}
    for value in map(evaluation.value, addresses):
        if isinstance(value, Unknown) and value.status == MISSING:
            for address, remark in value.needs.items():
                quantity = evaluation.rules.quantities.get(address.name)
                remark = remark or getattr(found.get(str(address)), "remark", "")
                found[str(address)] = (
                    Need(
                        quantity.label,
                        quantity.type.shown_unit.text,
                        str(quantity.citation),
                        quantity.type.choices,
                        remark,
                    )
                    if quantity
                    else Need(evaluation.rules.modules[address.name], "", "", (), remark)
                )
    return dict(sorted(found.items(), key=lambda need: need[0].partition("[")[0].casefold()))

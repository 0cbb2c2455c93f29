"""The answer to `value`: a dict by name, that also knows what the command says beside it."""

from collections.abc import Sequence
from functools import cached_property
from os import PathLike
from typing import Any

from loadpath.building.addresses import Address
from loadpath.derivation.notices import Notices, notices_for
from loadpath.derivation.values import Value
from loadpath.evaluator.trace import Trace


class Values(dict[str, Value]):
    """Several results, by name."""

    def __init__(self, trace: Trace, addresses: Sequence[Address]) -> None:
        super().__init__((str(address), Value(trace, address)) for address in addresses)
        self._trace, self._addresses = trace, addresses

    @cached_property
    def notices(self) -> Notices:
        return notices_for(self._trace, self._addresses)

    @property
    def unknown(self) -> list[Value]:
        return [value for value in self.values() if not value.known]

    @property
    def exit_status(self) -> int:
        return 2 if self.unknown else 0

    def save(self, path: str | PathLike[str], units: str = "us") -> None:
        """As a table: .csv, .tsv or .xlsx."""
        from loadpath.derivation.value_table import export

        export(self._trace, self._addresses, path, units)

    def to_dict(self) -> dict[str, Any]:
        return {"values": {name: value.to_dict() for name, value in self.items()}, **self.notices.to_dict()}

"""A compiled quantity, packed, with the few facts about it that the rules as a whole are built from."""

from collections.abc import Mapping
from typing import NamedTuple

from loadpath.compiler import dependencies
from loadpath.compiler.model import Index, Quantity, pack, unpack


class Summary(NamedTuple):
    """`uses` says of each use whether it is firm. `warned_of` is what its warnings look at."""

    packed: bytes
    uses: dict[str, bool]
    warned_of: tuple[str, ...]
    recursive: bool
    warns: bool
    assumes: bool
    limited: bool
    is_check: bool
    asks: bool

    def marked(self, recursive: bool) -> "Summary":
        """Whether a quantity is recursive depends on all the others."""
        if recursive == self.recursive:
            return self
        quantity = unpack(self.packed)
        quantity.recursive = recursive
        return self._replace(packed=pack(quantity), recursive=recursive)


def summary_of(quantity: Quantity, indexes: Mapping[str, Index]) -> Summary:
    lines = quantity.lines
    always_assumed = any(line.assumed and line.condition is None for line in lines)
    return Summary(
        packed=pack(quantity),
        uses=dependencies.uses_of(quantity, indexes),
        warned_of=dependencies.read_by_warnings(quantity),
        recursive=quantity.recursive,
        warns=any(line.role == "warn" for line in lines),
        assumes=any(line.assumed for line in lines),
        limited=any(line.role in ("at most", "at least") for line in lines),
        is_check=quantity.kind == "check" and not quantity.hidden,
        asks=quantity.kind == "input" and not quantity.hidden and not always_assumed,
    )

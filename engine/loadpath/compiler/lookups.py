"""A table of names that notes each one looked up, so that a later compile knows what an edit reaches."""

from collections.abc import Iterator, MutableMapping
from typing import Any, TypeVar, cast

from loadpath.compiler.model import unpack

_Held = TypeVar("_Held")


class Noting(MutableMapping[str, _Held]):
    """It adds to `looked_up`, which its owner clears. A packed quantity is unpacked when read."""

    def __init__(self, looked_up: set[str]) -> None:
        self.held: dict[str, _Held | bytes] = {}
        self._note = looked_up.add

    def __getitem__(self, name: str) -> _Held:
        self._note(name)
        held = self.held[name]
        if not isinstance(held, bytes):
            return held
        unpacked = cast(_Held, unpack(held))
        self.held[name] = unpacked
        return unpacked

    def __contains__(self, name: Any) -> bool:
        self._note(name)
        return name in self.held

    def get(self, name: str, default: None = None) -> _Held | None:  # type: ignore[override]
        """Mapping's own takes several times as long for a name that is absent."""
        self._note(name)
        return self[name] if name in self.held else default

    def __setitem__(self, name: str, held: _Held) -> None:
        self.held[name] = held

    def __delitem__(self, name: str) -> None:
        del self.held[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.held)

    def __len__(self) -> int:
        return len(self.held)

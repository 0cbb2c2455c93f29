"""Compiled quantities and plots, kept between compiles, so that an edit costs only what it reaches.

One is reused while three things are as they were: the texts that it is made from, with their codes'
ledgers; the tables that it reads; and the signature of every name and index that its compiling looked up,
found or not. A record is kept for each edition, and serves every set of codes that has that edition.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from loadpath.compiler import storage
from loadpath.compiler.codes import Layer
from loadpath.compiler.definitions import Origin
from loadpath.compiler.locating import RELEASED, name_of
from loadpath.compiler.outline import Plot
from loadpath.compiler.overlay import Overlay
from loadpath.compiler.summaries import Summary
from loadpath.files import bundled, portable


class Compiled(NamedTuple):
    """`summaries` holds a quantity, or a plot's marks, or nothing for a name that is withdrawn.

    `signature` is a digest of all that another quantity can see of this one.
    """

    summaries: dict[str, Summary]
    looked_up: tuple[str, ...]
    signature: str = ""
    plot: Plot | None = None
    tables: tuple[tuple[str, bytes], ...] = ()


class _Record(NamedTuple):
    """`signatures` are those that were found, or "" for a name that did not exist."""

    compiler: bytes
    compiled: dict[str, Compiled]
    made_from: dict[str, tuple[str, ...]]
    signatures: dict[str, str]


def entry_of(edition: Path, listed: bool = True) -> Path:
    return storage.entry_for((str(edition), listed), "quantities")


class Earlier:
    """`kept` starts with everything whose texts and tables are unchanged."""

    def __init__(self, overlay: Overlay, origins: Mapping[str, Sequence[Origin]]) -> None:
        self._compiler = storage.running_state(*storage.COMPILER, str(RELEASED))
        self._state = cache(lambda table: storage.content_of([str(bundled("provisions") / table)]))
        editions = {layer.standard: layer.edition for layer in overlay.layers}
        self._entries = {standard: entry_of(each.path, each.listed) for standard, each in editions.items()}
        self._records = {standard: self._read(edition) for standard, edition in editions.items()}

        stamps = {layer: _stamp(layer, overlay) for layer in overlay.layers}
        stamp = cache(
            lambda origin: storage.digest_of((stamps[origin.layer], portable(origin.path), origin.digest))
        )
        self._made_from: dict[str, dict[str, tuple[str, ...]]] = {standard: {} for standard in editions}
        for key, texts in origins.items():
            self._made_from[texts[0].layer.standard][key] = tuple(map(stamp, texts))
        self.kept = {
            key: compiled
            for standard, record in self._records.items()
            for key, compiled in record.compiled.items()
            if record.made_from[key] == self._made_from[standard].get(key)
            and (not compiled.tables or compiled.tables == self.states(t for t, _ in compiled.tables))
        }

    def states(self, tables: Iterable[str]) -> tuple[tuple[str, bytes], ...]:
        return tuple((portable(table), self._state(table)) for table in tables)

    def drop_readers(self, signature_of: Callable[[str], str | None]) -> list[str]:
        """Forget, and list, whatever looked up a signature that has changed. None means not yet known."""
        dropped = []
        for record in self._records.values():
            changed = {key for key, old in record.signatures.items() if signature_of(key) not in (old, None)}
            for key, compiled in record.compiled.items() if changed else ():
                if self.kept.get(key) is compiled and not changed.isdisjoint(compiled.looked_up):
                    dropped.append(key)
                    del self.kept[key]
        return dropped

    def save(self, fresh: Mapping[str, Compiled], signature_of: Callable[[str], str]) -> None:
        everything = self.kept | dict(fresh)
        for standard, made_from in self._made_from.items():
            if not made_from.keys().isdisjoint(fresh):
                own = {key: everything[key] for key in made_from if key in everything}
                looked_up = set[str]().union(*(compiled.looked_up for compiled in own.values()))
                signatures = {key: signature_of(key) for key in looked_up}
                storage.write(self._entries[standard], _Record(self._compiler, own, made_from, signatures))

    def _read(self, edition: Layer) -> _Record:
        def current(record: object) -> _Record | None:
            return record if isinstance(record, _Record) and record.compiler == self._compiler else None

        record = current(storage.read(self._entries[edition.standard]))
        if record is None and edition.listed and edition.path.parent == bundled("provisions"):
            record = current(storage.read_prepared(f"{edition.path.name}.compiled"))
        return record or _Record(self._compiler, {}, {}, {})


def _stamp(layer: Layer, overlay: Overlay) -> str:
    """All that bears on a code's quantities besides their own texts: its header, and the ledgers above it."""
    headers = [
        (name_of(each.path), each.standard, each.relation, each.header.label) for each in layer.lineage
    ]
    above = [
        (later.header.label, [name_of(each.path) for each in later.lineage], ledger.text)
        for later, ledger in overlay.ledgers.items()
        if layer in later.lineage[:-1]
    ]
    return storage.digest_of((layer.listed, headers, above))

"""Compiling every quantity and plot that an earlier compile has not left ready."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from sys import intern

from loadpath.compiler import generics, presentation, storage
from loadpath.compiler.attributes import read_attributes
from loadpath.compiler.bodies import Body
from loadpath.compiler.model import Quantity
from loadpath.compiler.outline import Plot
from loadpath.compiler.report import Report
from loadpath.compiler.reuse import Compiled, Earlier
from loadpath.compiler.signatures import Signatures
from loadpath.compiler.summaries import Summary, summary_of
from loadpath.compiler.types import ANALYSIS

# No other quantity's compiling reads these, so a change in them reaches nothing else.
_UNSEEN = ("label", "citation", "source", "notes", "lines", "slots", "suppliers", "recursive", "hidden")
_SEEN = [name for name in Quantity.__annotations__ if name not in _UNSEEN]


class Compilation:
    """`summaries` holds each declared quantity that is sound, in order, and then the marks of the plots."""

    def __init__(self, names: Signatures, report: Report) -> None:
        overlay = names.overlay
        self._names, self._report, self._definitions = names, report, overlay.quantities
        self._plots = {f"plot {name}": plot for name, plot in overlay.plots.items() if plot.layer.listed}
        origins = {name: group.origins for name, group in self._definitions.groups.items()}
        origins |= {key: overlay.quantities.origins_of(plot) for key, plot in self._plots.items()}
        self._earlier = Earlier(overlay, origins)
        self._kept, self._fresh = self._earlier.kept, dict[str, Compiled]()
        self._looked_up: dict[str, set[str]] = defaultdict(set)
        self._signatures = {name: storage.digest_of(index) for name, index in names.indexes.items()}

        # A signature rests on indexes, and only a body on other signatures. A quantity's name has a dot.
        self._earlier.drop_readers(lambda key: None if "." in key else self._signature(key))
        self._declare([name for name in self._definitions.groups if name not in self._kept])
        self._declare([name for name in self._earlier.drop_readers(self._signature) if "." in name])
        self.summaries: dict[str, Summary] = {}
        self.plots: dict[str, Plot] = {}
        for key in (*self._definitions.declared, *self._plots):
            if compiled := self._kept.get(key) or self._compile(key):
                self.summaries |= compiled.summaries
                if compiled.plot:
                    self.plots[compiled.plot.name] = compiled.plot

    @property
    def tables(self) -> set[str]:
        """The files that the reused quantities were read from."""
        return {table for compiled in self._kept.values() for table, _ in compiled.tables}

    def save(self, summaries: Mapping[str, Summary]) -> None:
        """A generic function is left out, so that it and its callers make their instances every time."""
        generic = {name for name in self._fresh if self._is_generic(name)}
        fresh = {
            key: compiled._replace(summaries={name: summaries[name] for name in compiled.summaries})
            for key, compiled in self._fresh.items()
            if generic.isdisjoint((key, *compiled.looked_up))
        }
        withdrawn = (name for name in self._definitions.withdrawn if name not in self._kept)
        self._earlier.save(fresh | {name: self._compiled(name, {}) for name in withdrawn}, self._signature)

    def _declare(self, fresh: list[str]) -> None:
        names, held = self._names, self._names.quantities.held
        for name in self._noting(fresh):
            if definition := self._definitions.get(name):
                with self._report.catching(definition.block):
                    held[name] = names.quantity(definition)
        for name, compiled in self._kept.items():
            if name in compiled.summaries:
                held.setdefault(name, compiled.summaries[name].packed)
        for name in self._noting(name for name in fresh if name in held):
            read_attributes(names.quantities[name], self._definitions[name].block, names, self._report)
            self._signatures[name] = self._digest(names.quantities[name])

    def _compile(self, key: str) -> Compiled | None:
        names, plot, made = self._names, None, list[Quantity]()
        names.looked_up.clear()
        if key in self._plots:
            with self._report.catching(self._plots[key].block):
                plot, made = presentation.plot(self._plots[key], names)
        elif key in names.quantities:
            made = [names.quantities[key]]
            Body(made[0], self._definitions[key], names, self._report).compile()
        else:
            return None
        summaries = {quantity.name: summary_of(quantity, names.indexes) for quantity in made}
        self._looked_up[key] |= names.looked_up
        self._fresh[key] = self._compiled(key, summaries, plot)
        return self._fresh[key]

    def _compiled(self, key: str, summaries: dict[str, Summary], plot: Plot | None = None) -> Compiled:
        group = self._definitions.groups.get(key)
        tables = self._earlier.states(map(str, sorted(group.tables))) if group and group.tables else ()
        looked_up = tuple(map(intern, self._looked_up[key]))  # so that a record holds each name once
        return Compiled(summaries, looked_up, self._signature(key), plot, tables)

    def _noting(self, names: Iterable[str]) -> Iterator[str]:
        """Credits each name with what is looked up while it is in hand."""
        for name in names:
            self._names.looked_up.clear()
            yield name
            self._looked_up[name] |= self._names.looked_up

    def _digest(self, quantity: Quantity) -> str:
        seen = [getattr(quantity, field) for field in _SEEN]
        if quantity.type == ANALYSIS:  # what reads its results reads its cases too, to find the solver
            seen += [origin.digest for origin in self._definitions.groups[quantity.name].origins]
        return storage.digest_of(seen)

    def _signature(self, key: str) -> str:
        return self._kept[key].signature if key in self._kept else self._signatures.get(key, "")

    def _is_generic(self, name: str) -> bool:
        return name in self._names.quantities and generics.is_generic(self._names.quantities[name])

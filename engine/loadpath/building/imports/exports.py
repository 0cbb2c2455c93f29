"""The tables that an analysis program exports. Its format says which column is which quantity."""

from collections.abc import Collection, Iterator, Sequence

from loadpath.building.addresses import Address
from loadpath.building.description import Description, Entry, Origin, Statement
from loadpath.building.imports.cases import Cases
from loadpath.building.imports.columns import ExportedTable, Spec
from loadpath.building.imports.forces import Forces
from loadpath.building.imports.imported import Imported
from loadpath.building.imports.readings import Reading
from loadpath.building.imports.stack import Stack
from loadpath.building.imports.titles import Export
from loadpath.building.limits import most_members
from loadpath.compiler.model import Quantity
from loadpath.errors import LoadpathError, error, suggest


def read_export(
    export: Export, own: Stack, stacks: Sequence[Stack], description: Description, named: Collection[str]
) -> Imported:
    """`stacks` are those of every import, and `named` is every word of the building file."""
    return _Reader(export, own, stacks, description).read(named)


def cases_of(export: Export) -> Cases:
    loaded = [table for spec, table in _present(export, "table") if any("load" in n for n in _lines(spec))]
    return Cases(export, [*loaded, *(table for _, table in _present(export, "forces"))])


def _present(export: Export, kind: str) -> list[tuple[Spec, ExportedTable]]:
    return [(spec, table) for spec in export.request.layout.get(kind, ()) if (table := export.table(spec))]


class _Reader:
    def __init__(self, export: Export, own: Stack, stacks: Sequence[Stack], description: Description) -> None:
        self._export, self._stacks, self._description = export, stacks, description
        self._rules, self._layout = description.rules, export.request.layout
        self._bases = {base for stack in stacks for base in stack.bases}
        self._found = Imported(export.request, list(own.statements))
        if own.names:
            self._found.members[own.entity] = dict.fromkeys(own.names)
        self._tables, self._forces = _present(export, "table"), _present(export, "forces")
        self._cases = cases_of(export)

    def read(self, named: Collection[str]) -> Imported:
        given: set[tuple[str, str]] = set()
        for spec, table in self._tables:
            for line in spec.get("value", ()):
                for quantity, way, entries in self._readings(table, spec, line):
                    if (quantity.name, way) not in given:
                        given.add((quantity.name, way))
                        self._found.statements += [
                            Statement(quantity.name, _key(name, way), entry)
                            for name, entry in entries.items()
                        ]
            for line in spec.get("claim", ()):
                for quantity, way, entries in self._readings(table, spec, line):
                    self._found.claims |= self._claims(line, quantity, way, entries)
        for spec, table in self._forces:
            self._add_forces(spec, table, named)
        return self._found

    def _readings(
        self, table: ExportedTable, spec: Spec, line: Spec
    ) -> Iterator[tuple[Quantity, str, dict[str, Entry]]]:
        if (quantity := self._export.quantity(line["quantity"], self._rules)) is None:
            return
        indexes = [self._rules.indexes[index] for index in quantity.indexes]
        kinds = ["entity"] if "member" in spec else []
        if [index.kind for index in indexes] not in (kinds, [*kinds, "choice"]):
            raise self._misfit(quantity, "the table's member, if it has one, and at most one choice")
        for way in indexes[-1].members if len(indexes) > len(kinds) else [""]:
            if "load" not in line:
                entries = dict(Reading(table, spec, line, quantity, way).plain(self._bases))
            elif load := self._mapped(line["load"], way):
                entries = dict(
                    Reading(table, spec, line, quantity, way).loaded(self._cases, load, self._bases)
                )
            else:
                continue
            if kinds:
                self._admit(quantity.indexes[0], entries)
            if entries:
                yield quantity, way, entries

    def _mapped(self, kind: str, way: str) -> str | None:
        """The load of this type that acts this way, if a case is mapped to it."""
        loads = ((load, self._layout["loads"][load]) for _, load in self._cases.mapped)
        return next(
            (load for load, spec in loads if (spec["type"], spec.get("along", "")) == (kind, way)), None
        )

    def _listed(self, entity: str) -> list[str]:
        stacked = (name for stack in self._stacks if stack.entity == entity for name in stack.names)
        return list(dict.fromkeys([*stacked, *self._description.members_of(entity)]))

    def _admit(self, entity: str, entries: dict[str, Entry]) -> None:
        """A name that the building lacks is more likely another's spelling than a new member."""
        if not (known := self._listed(entity)):
            self._found.members.setdefault(entity, {}).update(dict.fromkeys(entries))
        elif stranger := next((name for name in entries if name not in known), None):
            fix = suggest(stranger, known, f"give each {entity} the name that it has in the model")
            place = (entries[stranger].origin or Origin("")).place.partition(",")[0]
            file = str(self._export.request.path)
            raise error(f"the building has no {entity} '{stranger}'", fix, file=file, place=place)

    def _claims(
        self, line: Spec, quantity: Quantity, way: str, entries: dict[str, Entry]
    ) -> dict[str, Entry]:
        """A running total from the top down also claims its increments, and the whole at its foot."""
        claims = {str(Address(quantity.name, _key(name, way))): entry for name, entry in entries.items()}
        known = self._listed(quantity.indexes[0]) if quantity.indexes else []
        if not known or set(known) != set(entries):
            return claims
        stacked = any(set(stack.names) == set(known) for stack in self._stacks)
        unit, above = quantity.type.shown_unit, 0.0
        for name in known if stacked else entries:
            entry = entries[name]
            if line.get("increments") in self._rules.quantities:
                text = f"{(entry.value - above) / unit.size:.6g} {unit.text}"
                address = Address(line["increments"], _key(name, way))
                claims[str(address)] = entry._replace(value=entry.value - above, text=text)
            above = entry.value
        if line.get("lowest") in self._rules.quantities:
            claims[str(Address(line["lowest"], _key("", way)))] = entry
        return claims

    def _add_forces(self, spec: Spec, table: ExportedTable, named: Collection[str]) -> None:
        names = [*spec["gives"], *(name for gives in spec.get("planes", {}).values() for name in gives)]
        quantities = {name: found for name in names if (found := self._export.quantity(name, self._rules))}
        if quantities.keys() != set(names):
            return
        indexes, types = (
            quantities[names[0]].indexes,
            {spec["type"] for spec in self._layout["loads"].values()},
        )
        for quantity in quantities.values():
            fits = quantity.indexes == indexes and len(indexes) == 2
            if not fits or not types <= set(self._rules.indexes[indexes[1]].members):
                raise self._misfit(quantity, "a member and a type of load")
        forces, entity = Forces(table, spec, self._cases, quantities), self._rules.indexes[indexes[0]]
        members = self._found.members.setdefault(entity.name, {})
        if len(members) + len(forces.members) > (most := most_members(entity)):
            fix = 'list those that you need, such as only = ["Story1-*", "*-C4"]'
            raise error(f"gives more than the limit of {most:,} {entity.name}s", fix)
        for name, rows in forces.members.items():
            # Two kinds of member may have one label.
            own = f"{name}-{spec['name'][-1]}" if name in members else name
            for statement in forces.statements(own, rows, named):
                members[statement.pattern[0] or ""] = None
                self._found.statements.append(statement)

    def _misfit(self, quantity: Quantity, wanted: str) -> LoadpathError:
        message = f"{quantity.name} is indexed by {', '.join(quantity.indexes) or 'nothing'}"
        return error(message, f"name a quantity that is indexed by {wanted}", file=self._layout["file"])


def _lines(spec: Spec) -> list[Spec]:
    return [*spec.get("value", ()), *spec.get("claim", ())]


def _key(member: str, way: str) -> tuple[str, ...]:
    return tuple(filter(None, (member, way)))

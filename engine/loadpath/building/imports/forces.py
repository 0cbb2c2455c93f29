"""A table of members' forces, with a row for each case, step and section."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from fnmatch import fnmatchcase

from loadpath.building.addresses import composed
from loadpath.building.description import Statement
from loadpath.building.imports.cases import Cases, listed
from loadpath.building.imports.columns import Column, ExportedTable, Spec, several
from loadpath.building.imports.sections import MemberRows, Ranking, Section
from loadpath.compiler.model import Quantity

# In base units: below this, a force is the solver's noise; and below the next, not worth a warning.
_NOISE, _SLIGHT = 1e-7, 0.01
# Shares of the governing force: one that counts, and one that another combination may make the greater.
_CONSIDERABLE, _CLOSE = 0.1, 0.7


class Forces:
    """`members` holds each one's rows, by its name."""

    def __init__(
        self, table: ExportedTable, spec: Spec, cases: Cases, quantities: Mapping[str, Quantity]
    ) -> None:
        self._table, self._spec, self._cases, self._quantities = table, spec, cases, quantities
        self._overlooked = cases.overlooked(table)
        self.members: dict[str, MemberRows] = {}
        names = [table.position(heading) for heading in spec["name"]]
        at = table.find(spec.get("section"))
        bounds: dict[str, set[str]] = {}
        for row, case, load in cases.rows(table):
            name = composed("-".join([table.name(row, position) for position in names]))
            sections = self.members.setdefault(name, {}).setdefault((case.name, load), {})
            sections.setdefault(row.text(at), []).append(row)
            if case.is_bound:
                bounds.setdefault(case.name, set()).add(case.step)
        if (only := table.request.options.get("only")) is not None:
            kept = (name for name in self.members if any(fnmatchcase(name, each) for each in only))
            self.members = {name: self.members[name] for name in kept}
        self._ranking = Ranking(table, {case for case, steps in bounds.items() if len(steps) == 1})
        self._gives = self._columns(spec["gives"])
        if not self._gives:
            self._require(spec["gives"])
        lacking = [name for name in spec["gives"] if name not in self._gives]
        self._overlooked += [
            f"{table.title} has no column for {name}, which counts as zero" for name in lacking
        ]
        self._planes = {plane: self._columns(gives) for plane, gives in spec.get("planes", {}).items()}

    def statements(self, name: str, rows: MemberRows, named: Collection[str]) -> Iterator[Statement]:
        """The member itself; and any of its sections and planes that are `named` in the building file."""
        sections = list(dict.fromkeys(section for each in rows.values() for section in each))
        has_planes = any(f"{name}-{plane}" in named for plane in self._planes)
        for plane in ("", *self._planes):
            stem = f"{name}-{plane}" if plane else name
            for section in (None, *sections) if named else (None,):
                member = stem if section is None else f"{stem}@{section}"
                if member == name or member in named:
                    chosen = sections if section is None else [section]
                    yield from self._member(member, rows, chosen, plane, has_planes)

    def _member(
        self, member: str, rows: MemberRows, sections: Sequence[str], plane: str, has_planes: bool
    ) -> Iterator[Statement]:
        table, loads = self._table, self._table.request.layout["loads"]
        absent: dict[str, list[str]] = {}
        for case, load in (each for each in self._cases.mapped if each not in rows):
            absent.setdefault(loads[load]["type"], []).append(case)
        if plane:
            self._require(self._spec["planes"][plane])
        for name, columns in (self._gives | self._planes.get(plane, {})).items():
            quantity = self._quantities[name]
            every = [
                self._ranking.section(rows, section, column) for column in columns for section in sections
            ]
            best = max(every, key=lambda section: section.size)
            shared = [*self._overlooked, *self._rivals(name, best, every)]
            shared += [] if plane or has_planes else self._out_of_plane(name, best, rows, sections)
            notes = [best.column.heading + (best.name and f" at {self._spec['section']} {best.name}")]
            if best.column.size < 0:
                notes.append(": ".join(filter(None, ["sign turned", self._spec.get("turned")])))
            for kind in {**best.forces, **absent}:
                warnings, value, cells = list(shared), 0.0, ""
                if kind in absent:
                    warnings.append(
                        f"{table.title} lacks rows of {listed(absent[kind])}, which count as zero"
                    )
                if force := best.forces.get(kind):
                    value = force.value if abs(force.value) > _NOISE else 0.0
                    cells = " + ".join([table.cell(row, best.column) for row in force.rows])
                    warnings += self._cases.doubts(force.load)
                note = ", ".join(notes) if force else f"which has no row of {listed(absent[kind])}"
                entry = table.entry(quantity, value, best.column.unit, cells or "A1", note, warnings)
                yield Statement(name, (member, kind), entry)

    def _rivals(self, name: str, best: Section, every: Sequence[Section]) -> list[str]:
        """A warning, where one section cannot stand for the whole member."""
        margin = max(_CONSIDERABLE * best.size, _SLIGHT)
        for other in (each for each in every if each is not best and each.column == best.column):
            is_opposite = other.high > best.high + margin or other.low < best.low - margin
            is_close = other.size > _CLOSE * best.size and any(
                abs(force.value) > abs(best.forces[kind].value) + margin / 2
                for kind, force in other.forces.items()
            )
            if is_close or (is_opposite and name in self._spec.get("sign_matters", ())):
                why = "another has the other sign, or more of one load"
                fix = f"to check that one too, name it as MEMBER@{self._spec['section'].upper()}"
                return [f"{best.column.heading} is taken at the section that governs, and {why}: {fix}"]
        return []

    def _out_of_plane(self, name: str, best: Section, rows: MemberRows, sections: Sequence[str]) -> list[str]:
        for plane, gives in self._planes.items():
            for column in (column for column in gives.get(name, ()) if column != best.column):
                sizes = (self._ranking.section(rows, section, column).size for section in sections)
                if any(size > max(_CONSIDERABLE * best.size, _SLIGHT) for size in sizes):
                    fix = f"to check that too, name MEMBER-{plane}"
                    return [
                        f"{best.column.heading} is taken, and the member also has {column.heading}: {fix}"
                    ]
        return []

    def _columns(self, gives: Spec) -> dict[str, list[Column]]:
        found: dict[str, list[Column]] = {}
        for name, headings in gives.items():
            for heading in several(headings):
                if self._table.find(heading.removeprefix("-")) is not None:
                    column = self._table.column(heading.removeprefix("-"), self._quantities[name])
                    sign = -1 if heading.startswith("-") else 1
                    found.setdefault(name, []).append(column._replace(size=sign * column.size))
        return found

    def _require(self, gives: Spec) -> None:
        for headings in gives.values():
            self._table.position(several(headings)[0].removeprefix("-"))

"""Which load each of a model's cases is. Only the import's `cases` says so, and never a case's name."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from loadpath.building.imports.columns import ExportedTable, plain
from loadpath.building.imports.titles import Export
from loadpath.errors import LoadpathError, Problem, error, raise_any, suggest
from loadpath.tables.titled import Line

LEFT_OUT = "none"
_MOST_NAMED = 8
_BY_NAME = "a factored combination, by its name"


class Case(NamedTuple):
    """`step` is empty where there is only one. It `is_bound` if it is a greatest or a least value."""

    name: str
    step: str
    is_bound: bool


class Cases:
    """`mapped` holds each case that is a load, with that load. A case's steps may be different loads."""

    def __init__(self, export: Export, tables: Sequence[ExportedTable]) -> None:
        request = self._request = export.request
        self._spec, self._place = request.layout.get("cases", {}), f"imports.{request.name}.cases"
        self._barred: dict[str, str] = {}
        self._loads = self._stated()
        # The cases that some table shows to be no combination.
        self._vouched: set[str] = set()
        self._is_settled = "if_untyped" not in self._spec
        for spec in self._spec.get("listed", ()):
            if (table := export.table(spec)) and (at := table.find(spec["column"])) is not None:
                self._is_settled |= spec.get("settles", False)
                if "as" in spec:
                    self._barred |= {row.text(at): spec["as"] for row in table.rows}
                else:
                    self._vouched |= {row.text(at) for row in table.rows}
        self._cases = {table: self._of_rows(table) for table in tables}
        self._found = list(dict.fromkeys(case for cases in self._cases.values() for case in cases))
        for name in {case.name for case in self._found} - self._vouched if "factored" in self._spec else ():
            if re.match(self._spec["factored"], name):
                self._barred.setdefault(name, _BY_NAME)
        if "cases" not in request.options and (usable := self.usable()):
            raise self._unmapped(usable)
        raise_any(self._faults())
        self._load_of = {case: self._load(case) for case in self._found}
        self.mapped = list(
            dict.fromkeys(
                (case.name, load) for case, load in self._load_of.items() if load not in ("", LEFT_OUT)
            )
        )

    def rows(self, table: ExportedTable) -> Iterator[tuple[Line, Case, str]]:
        """Those of the mapped cases, each with its load."""
        for row, case in zip(table.rows, self._cases[table], strict=True):
            if (load := self._load_of[case]) not in ("", LEFT_OUT):
                yield row, case, load

    def overlooked(self, table: ExportedTable) -> list[str]:
        """A warning, if the table has cases that may be loads and are not mapped."""
        cases = (c for c in dict.fromkeys(self._cases[table]) if c.name not in self._barred)
        used = {name for name, _ in self.mapped}
        names = [_key(c) if c.name in used else c.name for c in cases if not self._load_of[c]]
        fix = f'map each in cases, to "{LEFT_OUT}" if it is no load'
        return [f"the forces leave out {listed(list(dict.fromkeys(names)))}: {fix}"] if names else []

    def doubts(self, load: str) -> list[str]:
        """Warnings of its cases. Those of a load that reverses are more often alternatives than parts."""
        names, warnings = [name for name, each in self.mapped if each == load], []
        if names[1:] and self._request.layout["loads"][load].get("reverses"):
            fix = "if they are alternatives, map only one"
            warnings.append(f"the cases {listed(names)} are added up as {load}: {fix}")
        if untyped := [name for name in names if self._may_be_combination(name)]:
            why = f"{listed(untyped)} is taken as {load}, and no table says that it is not a combination"
            warnings.append(f"{why}: {self._spec['if_untyped']}")
        return warnings

    def _may_be_combination(self, name: str) -> bool:
        is_usual = "usual" in self._spec and re.match(self._spec["usual"], name)
        return not (self._is_settled or name in self._vouched or is_usual)

    def _stated(self) -> dict[str, str]:
        known = {plain(load): load for load in (*self._request.layout["loads"], LEFT_OUT, "")}
        stated = self._request.options.get("cases", {})
        for name, load in stated.items():
            if plain(load) not in known or re.search(r"[^\w ]", load):
                fix = f"write one of: {', '.join(filter(None, known.values()))}"
                raise error(f"'{load}' is not a load", fix, place=f"{self._place}.{name}")
        return {str(name).strip(): known[plain(load)] for name, load in stated.items()}

    def _of_rows(self, table: ExportedTable) -> list[Case]:
        if "column" not in self._spec:
            raise error(
                "names no column of cases", "add [cases], with a column", file=self._request.layout["file"]
            )
        at = table.position(self._spec["column"])
        others = [table.find(self._spec.get(key)) for key in ("type", "step_type", "step")]
        written = [(table.name(row, at), *map(row.text, others)) for row in table.rows]
        names = {each[0] for each in written}
        cases = {each: self._case(names, *each) for each in set(written)}
        return [cases[each] for each in written]

    def _case(self, names: set[str], name: str, kind: str, step_type: str, step: str) -> Case:
        bounds = self._spec.get("bounds", ())
        # A table with no column of steps writes them after the name.
        start, _, end = name.rpartition(" ")
        if start and not step and not step_type and start not in names:
            if end in bounds:
                name, step_type = start, end
            elif (
                end.isdigit() and name not in self._loads and (start in self._loads or start in self._barred)
            ):
                name, step = start, end
        barred = {plain(word): why for word, why in self._spec.get("not_loads", {}).items()}
        if why := barred.get(plain(kind)) or barred.get(plain(step_type)):
            self._barred[name] = why
        elif kind:
            self._vouched.add(name)
        is_bound = plain(step_type) in map(plain, bounds)
        return Case(name, step_type if is_bound else step, is_bound)

    def _load(self, case: Case) -> str:
        return self._loads.get(_key(case)) or self._loads.get(case.name, "")

    def usable(self) -> dict[str, list[str]]:
        """Each case that may be a load, with its steps."""
        usable: dict[str, list[str]] = {}
        for case in (case for case in self._found if case.name not in self._barred):
            usable.setdefault(case.name, []).extend([case.step] if case.step and not case.is_bound else [])
        return usable

    def _unmapped(self, usable: dict[str, list[str]]) -> LoadpathError:
        found = (name + (f" (steps {listed(steps)})" if steps[1:] else "") for name, steps in usable.items())
        line = ", ".join(f'{json.dumps(name, ensure_ascii=False)} = ""' for name in usable)
        loads = ", ".join([*self._request.layout["loads"], LEFT_OUT])
        return error(
            f"does not say which load each case is. {self._request.source} has {', '.join(found)}",
            f"add this line, and fill in each with one of {loads}: cases = {{ {line} }}",
            place=f"imports.{self._request.name}",
        )

    def _faults(self) -> Iterator[Problem]:
        keys = {_key(case): case.name for case in self._found}
        names = {case.name: case.name for case in self._found}
        for key in (key for key, load in self._loads.items() if load not in ("", LEFT_OUT)):
            place, name = f"{self._place}.{key}", names.get(key) or keys.get(key)
            if why := self._barred.get(name or key):
                fix = "map the unfactored cases alone: loadpath combines them"
                if why == _BY_NAME and "if_misnamed" in self._spec:
                    fix += f". If it is none, {self._spec['if_misnamed']}"
                yield Problem(f"{key} is {why}, and is never taken as a load", fix, place=place)
            elif name is None:
                usable = list(self.usable())
                fix = suggest(key, usable, f"it has {', '.join(usable) or 'none'}")
                yield Problem(
                    f"{self._request.source} has no case '{key}' in a table that is read", fix, place=place
                )
            elif key in names and keys.get(key, key) != key:
                message = f"'{key}' is both a case and a step of {keys[key]}"
                yield Problem(message, "rename the case in the model", place=place)


def listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more


def _key(case: Case) -> str:
    return f"{case.name} {case.step}".strip()

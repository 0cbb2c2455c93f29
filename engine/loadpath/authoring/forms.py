"""Forms for a building file, made from the rules' inputs, and the changes that filling them in makes."""

import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from statistics import median
from typing import Any

from loadpath.building.addresses import Address, choice_named, quantity_named
from loadpath.building.description import Description, Key
from loadpath.building.edits import Change, KeyPath, at, literal_of
from loadpath.building.validation import is_entity
from loadpath.compiler.locating import built_in_name
from loadpath.compiler.model import Quantity, Rules
from loadpath.compiler.notation import written
from loadpath.derivation.display import Display
from loadpath.errors import error
from loadpath.evaluator.evaluation import Evaluation
from loadpath.evaluator.outcomes import Unknown

_BARE_NUMBER = re.compile(r"[-+]?[\d.,]*\d[\d.,]*(?:[eE][-+]?\d+)?(?: \d+/\d+)?")
_TOML_NUMBER = re.compile(r"-?(?:0|[1-9]\d{0,17})(?:\.\d+)?(?:[eE][-+]?\d{1,2})?")
_MOST_SIDE_BY_SIDE = 2
_CLOSED = ("boolean", "choice")
_TRUTH = {"true": "yes", "false": "no"}


def as_text(raw: Any) -> str:
    """What a field shows of an entry in the file."""
    if isinstance(raw, list):
        return "; ".join(map(as_text, raw))
    return "" if raw is None else raw if isinstance(raw, str) else literal_of(raw)


def _is_asked_for(quantity: Quantity) -> bool:
    """An input, or a rule that a user is expected to state where it has nothing to work from."""
    return quantity.kind == "input" or any(line.role == "ask" for line in quantity.lines)


def inputs_of(rules: Rules, scope: str) -> list[Quantity]:
    own = (rules.quantities[name] for name in rules.quantities if name.startswith(f"{scope}."))
    return [q for q in own if _is_asked_for(q) and not (q.hidden or q.internal or q.parameters)]


class Forms:
    """`data` are the file's entries, which may have mistakes. `description` is of the last that had none.

    With an `evaluation`, a cell that is left to its rule shows what that has given.
    """

    def __init__(
        self, data: dict[str, Any], description: Description, units: str, evaluation: Evaluation | None = None
    ) -> None:
        self.data, self._description, self._rules = data, description, description.rules
        self._display, self._evaluation = Display(units), evaluation

    def members(self, index: str) -> list[str]:
        """The file's own first. Those that rules add are not the user's to edit."""
        own = self.data.get(index) if is_entity(index, self._rules) else None
        listed = list(own) if isinstance(own, Mapping) else []
        parts = self._rules.indexes[index].parts
        links = [held for part in parts if (held := self._description.stated.get(part.links[0]))]
        others = (m for m in self._description.members_of(index) if not any(s.get((m,)) for s in links))
        return list(dict.fromkeys([*listed, *others]))

    def path(self, quantity: Quantity, key: Sequence[str], under: str = "") -> KeyPath:
        """Where the value that is in force stands, or would stand."""
        own = is_entity(quantity.scope, self._rules)
        field = (quantity.scope, *key[:own], quantity.short_name)
        codes = (
            [under]
            if under
            else [c for c in self._in_force if at(self.data, ("under", c, *field)) is not None]
        )
        return (*(("under", codes[-1]) if codes else ()), *field, *key[own:])

    @cached_property
    def _in_force(self) -> list[str]:
        """The file's `under` tables that apply, the one that wins last."""
        named, under = self._rules.building_code, self.data.get("under")
        names = [name for code in self._rules.codes for name in (code.maps, code.edition, code.name)]
        spelled = {built_in_name(key) or key: key for key in under} if isinstance(under, Mapping) else {}
        return [spelled[name] for name in ([named.name] if named else []) + names if name in spelled]

    def section(self, scope: str) -> dict[str, Any]:
        """Of an entity, each field has a cell in each of the `rows`."""
        if scope not in self._rules.modules:
            raise error(f"these codes have no section '{scope}'", "choose one from the list")
        is_grid, raw = is_entity(scope, self._rules), self.data.get(scope)
        rows = self._rows(scope) if is_grid else []
        tables = [at(raw, [row]) for row in rows] if is_grid else [raw]
        keys = (f"{scope}.{key}" for table in tables if isinstance(table, Mapping) for key in table)
        stated = [self._rules.quantities[name] for name in keys if name in self._rules.quantities]
        inputs, owners = inputs_of(self._rules, scope), [(row,) for row in rows] if is_grid else [()]
        # A grid's columns are in the file's order. A form's lines keep their places as they are filled in.
        quantities = dict.fromkeys([*stated, *inputs] if is_grid else [*inputs, *stated])
        return {
            "scope": scope,
            "title": self._rules.modules[scope] or scope,
            "grid": is_grid,
            "rows": [
                {"name": row, "like": as_text(at(raw, [row, "like"])), "own": at(raw, [row]) is not None}
                for row in rows
            ],
            "fields": [field for quantity in quantities for field in self.fields(quantity, owners)],
        }

    def _rows(self, scope: str) -> list[str]:
        """Members that have an order are put in it, downward if the file starts near the top."""
        index = self._rules.indexes[scope]
        rows = [member for member in self.members(scope) if member not in index.members]
        stated = self._description.stated.get(index.ordered_by)
        places = {row: entry.value for row in rows if stated and (entry := stated.get((row,)))}
        falls = bool(places) and next(iter(places.values())) > median(places.values())
        return [*sorted(places, key=places.__getitem__, reverse=falls), *(r for r in rows if r not in places)]

    def fields(self, quantity: Quantity, owners: Sequence[Key], under: str = "") -> Iterator[dict[str, Any]]:
        """One; or where the value may differ by an index with few members, one for each.

        A module's choice is mostly the same for them all. It is one field, which `splits`, until it differs.
        """
        is_own = is_entity(quantity.scope, self._rules)
        free, parts, splits = quantity.indexes[is_own:], list[str](), list[str]()
        if len(free) == 1:
            index, stated = self._rules.indexes[free[0]], self._description.stated.get(quantity.name)
            is_few = index.kind == "choice" and len(index.members) <= _MOST_SIDE_BY_SIDE
            is_imported = stated is not None and any(entry.origin for _, entry in stated.items())
            if any(isinstance(at(self.data, self.path(quantity, o, under)), Mapping) for o in owners):
                parts = self.members(index.name)
            elif is_few and quantity.type.kind in _CLOSED and not (is_own or is_imported):
                splits = self.members(index.name)
            elif is_few:
                parts = self.members(index.name)
        for part in parts or [""]:
            cells = [self.cell(quantity, (*owner, part) if part else owner, under) for owner in owners]
            yield self.field(quantity) | {"part": part, "splits": splits, "cells": cells}

    def field(self, quantity: Quantity) -> dict[str, Any]:
        kind = quantity.type.element or quantity.type
        members = self.members(kind.domain) if kind.kind == "member" else ()
        choices = {choice: kind.worded(choice) for choice in kind.choices} or {m: m for m in members}
        formulas = [written(line.formula) for line in quantity.lines if line.role == "case" and line.formula]
        is_plain = quantity.kind == "input" and len(formulas) == 1 and len(formulas[0]) < 24
        return {
            "name": quantity.name,
            "label": quantity.label,
            "unit": self._display.unit(quantity.type).text,
            "clause": str(quantity.citation),
            "choices": list((_TRUTH if kind.kind == "boolean" else choices).items()),
            "closed": quantity.type.kind in _CLOSED,
            "default": formulas[0] if is_plain else "worked out" if formulas else "",
            "range": quantity.range.text if quantity.range else "",
            "overrides": not _is_asked_for(quantity),
        }

    def cell(self, quantity: Quantity, key: Key, under: str = "") -> dict[str, Any]:
        """`inherited` is a value from another member, or from the `origin`: a table or an import."""
        path, text = self.path(quantity, key, under), ""
        own = len(path) - len(key) + is_entity(quantity.scope, self._rules)
        for length in range(own, len(path) + 1):
            raw = at(self.data, path[:length])
            if length == len(path) or not isinstance(raw, Mapping):
                text = as_text(raw)
                break
        spelled = quantity.aliases.get(text) or choice_named(text, quantity.type.choices)
        stated = self._description.stated.get(quantity.name)
        for_all = key + ("",) * (len(quantity.indexes) - len(key))
        entry = stated.get(for_all) if stated and not text else None
        column = self._evaluation.held(quantity.name) if self._evaluation is not None and not text else None
        worked = column.get(key) if column else None
        return {
            "key": list(key),
            "address": str(Address(quantity.name, key)),
            "under": under,
            "place": ".".join(path),
            "text": spelled or text,
            "inherited": self._display.value(entry.value, quantity.type, entry) if entry else "",
            "origin": str(entry.origin or "") if entry else "",
            "worked": ""
            if isinstance(worked, Unknown | None)
            else self._display.value(worked, quantity.type),
        }

    def changes(self, name: str, key: Sequence[str], text: str, under: str = "") -> Iterator[Change]:
        """For typing `text` into a cell. One value for all of an index is first dealt out to its members."""
        quantity = quantity_named(name, self._rules)
        path, own = self.path(quantity, key, under), is_entity(quantity.scope, self._rules)
        start = len(path) - len(key) + own
        for length, index in zip(range(start, len(path)), quantity.indexes[own:], strict=False):
            if (raw := at(self.data, path[:length])) is not None and not isinstance(raw, Mapping):
                yield Change(path[:length], literal_of(dict.fromkeys(self.members(index), raw)))
        if text := text.strip():
            yield Change(path, self._literal(text, quantity))
            return
        while len(path) > start and list(at(self.data, path[:-1]) or ()) == [path[-1]]:
            path = path[:-1]
        yield Change(path, None)

    def renaming(self, entity: str, old: str, new: str) -> Iterator[Change]:
        """For the entries that name a member, as their value or as a key."""

        def renamed(raw: Any, as_value: bool, as_key: bool) -> Any:
            if isinstance(raw, Mapping):
                return {
                    new if as_key and k == old else k: renamed(v, as_value, as_key) for k, v in raw.items()
                }
            if isinstance(raw, list):
                return [renamed(each, as_value, as_key) for each in raw]
            return new if as_value and as_text(raw) == old else raw

        for scope in self._rules.modules.keys() & self.data.keys():
            own = is_entity(scope, self._rules)
            for table in [(scope, member) for member in self.data[scope]] if own else [(scope,)]:
                held = at(self.data, table)
                for key, raw in held.items() if isinstance(held, Mapping) else ():
                    if quantity := self._rules.quantities.get(f"{scope}.{key}"):
                        kind = quantity.type.element or quantity.type
                        changed = renamed(raw, kind.domain == entity, entity in quantity.indexes[own:])
                    else:
                        changed = renamed(raw, (scope, key) == (entity, "like"), False)
                    if changed != raw:
                        yield Change((*table, key), literal_of(changed))

    def _literal(self, text: str, quantity: Quantity) -> str:
        """A bare number takes the unit that its field shows. What cannot be read is kept as typed."""
        kind, unit = quantity.type.element or quantity.type, self._display.unit(quantity.type).text

        def one(word: str) -> str:
            if kind.kind == "number" and unit and _BARE_NUMBER.fullmatch(word):
                return literal_of(f"{word} {unit}")
            is_number = kind.kind == "number" and _TOML_NUMBER.fullmatch(word)
            return (
                word
                if is_number or (kind.kind == "boolean" and word in ("true", "false"))
                else literal_of(word)
            )

        if quantity.indexes and (table := _braced(text)):
            return table
        if quantity.type.element and not (";" not in text and re.search(r"\d,\d", text)):
            words = (word.strip() for word in text.split(";" if ";" in text else ","))
            return f"[{', '.join(one(word) for word in words if word)}]"
        return one(text)


def _braced(text: str) -> str:
    """`text` as a table on one line, if it is one."""
    with suppress(ValueError, RecursionError):
        if text.startswith("{"):
            return literal_of(tomllib.loads(f"value = {text}")["value"])
    return ""

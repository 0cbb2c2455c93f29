"""A web service's reply, saved as JSON. Its format's description says which key is which quantity."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from loadpath.building.description import Description, Entry, Origin, Statement
from loadpath.building.imports.imported import Imported, Request
from loadpath.building.reported import Reported
from loadpath.building.values import TypedFloat, read_entry
from loadpath.compiler.locating import standard_of
from loadpath.compiler.model import Code
from loadpath.errors import LoadpathError, Problem, error
from loadpath.files import read_text

Line = Mapping[str, Any]
_ABSENT = object()
_LONGEST_QUOTE = 300


def read_reply(request: Request, description: Description) -> Imported:
    reply = _Reply(request, description)
    reply.refuse_errors()
    edition, title = reply.edition()
    code = next((code for code in description.rules.codes if code.standard == standard_of(edition)), None)
    if code is None:
        raise error(
            f"{request.source} is for {title}, which the file does not list", f"add {edition} to codes"
        )
    return reply.in_force(edition) if code.maps == edition else reply.carried(edition, title, code)


class _Reply:
    def __init__(self, request: Request, description: Description) -> None:
        self._request, self._layout, self._description = request, request.layout, description
        self._quantities, self._file = description.rules.quantities, str(request.path)
        try:
            self._data = json.loads(read_text(request.path), parse_float=TypedFloat)
        except (ValueError, RecursionError) as failure:
            line = getattr(failure, "lineno", 0)
            raise LoadpathError(Problem("is not valid JSON", self._layout["fix"], self._file, line)) from None

    def refuse_errors(self) -> None:
        for line in self._layout.get("refuse", ()):
            _, found = self._find(line["key"])
            if found is not _ABSENT and found in line.get("is", [found]):
                quoted = "; ".join(_words(self._find(line.get("quotes", ()))[1]))[:_LONGEST_QUOTE]
                message = f"{line['says']}{quoted and ': '}{quoted}"
                raise error(message, line.get("fix", self._layout["fix"]), file=self._file)

    def edition(self) -> tuple[str, str]:
        """The built-in edition that the reply is for, and what the reply calls it."""
        key, named = self._find(self._layout["edition"]["key"])
        names = self._layout["edition"]["names"]
        if not isinstance(named, str):
            message = f"is not a {self._layout['title']}: it has no {key}"
            raise error(message, self._layout["fix"], file=self._file)
        if named not in names:
            message = f"is for {named[:_LONGEST_QUOTE]}, which is not covered"
            raise error(message, f"ask for one of: {', '.join(names)}", file=self._file, place=key)
        return names[named], named

    def in_force(self, edition: str) -> Imported:
        found = Imported(self._request)
        premises: list[tuple[Line, Statement]] = []
        for line in self._lines("value", edition):
            key, raw = self._find(line["key"])
            if raw not in (None, _ABSENT, []):
                statements = list(self._statements(line, key, raw))
                found.statements += statements
                premises += [(line, statements[0])] if "if_other" in line else []
            elif not line.get("optional"):
                found.lacking[line["quantity"]] = (
                    f"{self._request.source} {self._has_none(line, key, raw)}. State it in the building file"
                )
        names = [statement.name for statement in found.statements]
        for line, (name, _, entry) in premises:
            said = f"{self._request.source} is for {line['if_other']}"
            for affected in dict.fromkeys([name, *line.get("affects", names)]):
                found.reported.setdefault(affected, []).append(Reported(name, entry, said))
        inputs = tuple((statement.name, statement.entry.value) for statement in found.statements)
        for line in self._lines("result", edition):
            if result := self._result(line, edition):
                found.reported.setdefault(result.name, []).append(result._replace(inputs=inputs))
        return found

    def carried(self, edition: str, title: str, code: Code) -> Imported:
        """Under another edition, only what is not read from the maps."""
        found = Imported(self._request, is_for_another_edition=True)
        for line in (line for line in self._lines("value", edition) if line.get("carries")):
            key, raw = self._find(line["key"])
            with suppress(LoadpathError):  # it may be a choice that this edition does not have
                found.statements += [*self._statements(line, key, raw)] if raw is not _ABSENT else []
        why = (
            f"{self._request.source} is a {self._layout['title']} for {title}, and its mapped values "
            f"cannot be reused under {code.title}. "
            f"Import a reply for that edition, or state it in [under.{code.edition}]"
        )
        wanted = (line for line in self._lines("value", code.maps) if not line.get("optional"))
        found.lacking = {line["quantity"]: why for line in wanted if not line.get("carries")}
        return found

    def _lines(self, kind: str, edition: str) -> Iterator[Line]:
        for line in self._layout.get(kind, ()):
            if edition in line.get("editions", [edition]) and line["quantity"] in self._quantities:
                yield line

    def _find(self, keys: str | Sequence[str]) -> tuple[str, Any]:
        """The first of `keys` that the reply has, and what it holds there."""
        keys = [keys] if isinstance(keys, str) else keys
        for key in keys:
            found = self._data
            for part in key.split("."):
                found = found.get(part, _ABSENT) if isinstance(found, dict) else _ABSENT
            if found is not _ABSENT:
                return key, found
        return next(iter(keys), ""), _ABSENT

    def _statements(self, line: Line, key: str, raw: Any) -> Iterator[Statement]:
        """A word may stand for several values. The line's own quantity comes first."""
        for other, wanted in line.get("requires", {}).items():
            if self._find(other)[1] != wanted:
                message = f"should be {', '.join(map(str, wanted))}"
                raise error(message, self._layout["fix"], file=self._file, place=other)
        meanings = {word.casefold(): held for word, held in line.get("words", {}).items()}
        values = {line["quantity"]: f"{raw} {line['unit']}" if "unit" in line else raw}
        for name, value in (values | meanings.get(str(raw).casefold(), {})).items():
            if quantity := self._quantities.get(name):
                yield Statement(name, (None,) * len(quantity.indexes), self._entry(name, key, value))

    def _entry(self, name: str, key: str, raw: Any) -> Entry:
        try:
            entry = read_entry(raw, self._quantities[name], self._description)
        except LoadpathError as failure:
            placed = (
                p._replace(file=self._file, place=key, fix=self._layout["fix"]) for p in failure.problems
            )
            raise LoadpathError(*placed) from None
        return entry._replace(origin=Origin(self._request.source, key))

    def _result(self, line: Line, edition: str) -> Reported | None:
        name, source, (key, raw) = line["quantity"], self._request.source, self._find(line["key"])
        if raw is _ABSENT or raw == "":
            return None
        if raw is None:
            said = f"{source} {self._has_none(line, key, raw)}, and $used is worked out here"
            return Reported(name, Entry(None), f"{said}. {line.get('if_null', '')}".rstrip(". "))
        said = f"{source} gives $reported at {key}, and $used is used here. {line.get('if_differs', '')}"
        return Reported(name, self._entry(name, key, raw), said.rstrip(". "), self._layout["within"][edition])

    def _has_none(self, line: Line, key: str, raw: Any) -> str:
        note = "; ".join(_words(self._find(line.get("note", ()))[1]))[:_LONGEST_QUOTE]
        return f"has {'null' if raw is None else 'no value'} at {key}{note and f' ({note})'}"


def _words(found: Any) -> Iterator[str]:
    """What an error says: a text, or a list of texts or of tables of them."""
    for item in found if isinstance(found, list) else [found]:
        parts = item.values() if isinstance(item, dict) else [item]
        if text := " ".join(", ".join(part for part in parts if isinstance(part, str)).split()):
            yield text

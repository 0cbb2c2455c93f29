"""A building's sections, checked by a pydantic validator that is built from the rules' inputs.

It is built with pydantic's core and for the keys in use alone, since importing the whole of
pydantic, and modeling every quantity, would take longer than the rest of a run. The same builder,
run for every key, gives the JSON Schema.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any

from loadpath.building.addresses import member_named, unknown_name
from loadpath.building.description import Description, Pattern, Statement
from loadpath.building.pydantic_engine import SchemaValidator, ValidationError
from loadpath.building.values import read_entry
from loadpath.compiler.model import Quantity, Rules
from loadpath.errors import MOST_PROBLEMS, LoadpathError, Problem, error, nearest, suggest
from loadpath.spelling import as_declared

if TYPE_CHECKING:
    from pydantic_core import CoreSchema
    from pydantic_core.core_schema import PlainValidatorFunctionSchema, TypedDictField

    Written = Callable[[Quantity, Sequence[str]], CoreSchema]


def validate(
    sections: Mapping[str, Any], description: Description, prefix: str = "", explains: bool = True
) -> list[Statement]:
    """What `sections` states, `like` aside. Raises all of its errors at once.

    Finding their fixes is slow, so a caller that would drop them asks for none.
    """
    rules, builder = description.rules, Builder(description)
    schemas = {
        scope: builder.section(scope, builder.entries(scope, _keys_in_use(scope, section, rules)))
        for scope, section in sections.items()
        if scope in rules.modules
    }
    model = SchemaValidator(closed(schemas))
    try:
        checked = model.validate_python(sections)
    except ValidationError as failure:
        errors = failure.errors(include_url=False) if explains else []
        problems = (problem for found in errors for problem in _problems(found, description, prefix))
        raise LoadpathError(*islice(problems, MOST_PROBLEMS)) from None
    statements = []
    for scope, section in checked.items():
        members = section.items() if is_entity(scope, description.rules) else [(None, section)]
        for member, entries in members:
            own = () if member is None else (member,)
            _refuse_two_spellings(entries, prefix + ".".join((scope, *own)), description)
            for found in entries.values():
                statements += [Statement(name, (*own, *pattern), entry) for name, pattern, entry in found]
    return statements


def _refuse_two_spellings(
    entries: Mapping[str, list[Statement]], place: str, description: Description
) -> None:
    keys: dict[str, str] = {}
    for key, found in entries.items():
        if found and keys.setdefault(found[0].name, key) != key:
            both = " and ".join(sorted((key, keys[found[0].name])))
            raise error(
                f"duplicate: {both} are the same entry", "keep one", file=description.file, place=place
            )


def is_entity(scope: str, rules: Rules) -> bool:
    return scope in rules.indexes and rules.indexes[scope].kind != "choice"


def closed(entries: Mapping[str, CoreSchema], required: Collection[str] = ()) -> CoreSchema:
    """A table that has no keys but these."""
    fields: dict[str, TypedDictField] = {
        key: {"type": "typed-dict-field", "schema": entry, "required": key in required}
        for key, entry in entries.items()
    }
    return {"type": "typed-dict", "fields": fields, "extra_behavior": "forbid"}


def _read_by(function: Callable[[Any], Any], written: CoreSchema | None) -> CoreSchema:
    schema: PlainValidatorFunctionSchema = {
        "type": "function-plain",
        "function": {"type": "no-info", "function": function},
    }
    if written:
        schema["json_schema_input_schema"] = written
    return schema


class Builder:
    """Pydantic's schemas for a file's sections. `written` adds how each value looks, for a JSON Schema."""

    def __init__(self, description: Description, written: Written | None = None) -> None:
        self._description, self._written = description, written
        self._seen: list[Problem] = []

    def entries(self, scope: str, keys: Iterable[str]) -> dict[str, CoreSchema]:
        """For each of `keys` that is a quantity, the schema that reads its value into statements."""
        rules = self._description.rules
        entries: dict[str, CoreSchema] = {}
        for key in keys:
            if quantity := rules.quantities.get(as_declared(f"{scope}.{key}", rules.quantities)):
                indexes = quantity.indexes[is_entity(scope, rules) :]
                entries[key] = _read_by(
                    partial(_read, quantity, indexes, self._description, self._seen),
                    self._written(quantity, indexes) if self._written else None,
                )
        return entries

    def section(self, scope: str, entries: Mapping[str, CoreSchema]) -> CoreSchema:
        if not is_entity(scope, self._description.rules):
            return closed(entries)
        member = _read_by(partial(_member, scope, self._description, self._seen), {"type": "str"})
        return {"type": "dict", "keys_schema": member, "values_schema": closed(entries)}


def _keys_in_use(scope: str, section: Any, rules: Rules) -> set[str]:
    tables = section.values() if is_entity(scope, rules) and isinstance(section, Mapping) else [section]
    return {key for table in tables if isinstance(table, Mapping) for key in table}


def _member(scope: str, description: Description, seen: list[Problem], key: Any) -> str:
    member = member_named(str(key), scope, description)
    if member is None and len(seen) < MOST_PROBLEMS:
        seen.append(Problem(f"unknown {scope} '{key}'", suggest(str(key), description.members_of(scope))))
        raise ValueError(seen[-1])
    return member or str(key)


def _read(
    quantity: Quantity, indexes: Sequence[str], description: Description, seen: list[Problem], raw: Any
) -> list[Statement]:
    before = len(seen)
    statements = list(spread(raw, quantity, indexes, description, seen))
    if seen[before:]:
        raise ValueError(*seen[before:])
    return statements


def spread(
    raw: Any,
    quantity: Quantity,
    indexes: Sequence[str],
    description: Description,
    problems: list[Problem],
    pattern: Pattern = (),
    place: str = "",
) -> Iterator[Statement]:
    """One value stands for all of an index; a table gives each member its own."""
    if len(problems) >= MOST_PROBLEMS:
        return
    if not indexes or not isinstance(raw, Mapping):
        try:
            entry = read_entry(raw, quantity, description)
            yield Statement(quantity.name, (*pattern, *[None] * len(indexes)), entry)
        except LoadpathError as failure:
            problems += [problem._replace(place=place) for problem in failure.problems]
        return
    taken: dict[str, int] = {}
    for key, inner in raw.items():
        if len(problems) >= MOST_PROBLEMS:
            return
        try:
            member = _take(str(key), indexes, description, taken)
        except LoadpathError as failure:
            problems += [problem._replace(place=f"{place}.{key}") for problem in failure.problems]
            continue
        chosen, rest = (*pattern, *[None] * taken[member], member), indexes[taken[member] + 1 :]
        yield from spread(inner, quantity, rest, description, problems, chosen, f"{place}.{key}")


def _take(key: str, indexes: Sequence[str], description: Description, taken: dict[str, int]) -> str:
    """The member that a table's key names. `taken` notes which index each of its keys belongs to."""
    for position, index in enumerate(indexes):
        if (member := member_named(key, index, description)) is None:
            continue
        if member in taken:
            raise error(f"{index} {member} is stated twice", "keep one")
        if (first := next(iter(taken.values()), position)) != position:
            raise error(
                f"one table mixes {indexes[first]} and {index}", f"nest them: {', then '.join(indexes)}"
            )
        taken[member] = position
        return member
    members = [member for index in indexes for member in description.members_of(index)]
    fix = suggest(key, members) if members else f"add [{indexes[0]}]"
    raise error(f"unknown {' or '.join(indexes)} '{key}'", fix)


def _problems(found: Any, description: Description, prefix: str) -> list[Problem]:
    path = [str(step) for step in found["loc"] if step != "[key]"]
    if found["type"] == "value_error":
        problems = found["ctx"]["error"].args
    elif found["type"] not in ("extra_forbidden", "invalid_key"):
        lacks_member = len(path) == 2 and ".".join(path) in description.rules.quantities
        fix = (
            f"put it under [{path[0]}.<name>]"
            if lacks_member
            else f"write it as [{'.'.join(path)}], with its entries below"
        )
        problems = error("should be a table", fix).problems
    elif len(path) == 1:
        problems = error(
            "unknown key", _where_it_belongs(path[0], found["input"], description.rules)
        ).problems
    elif path[-1] in ("format", "name", "codes"):
        problems = error("unknown key", "move it to the top of the file, above every [section]").problems
    elif len(path) == 3 and path[-1].isdigit():
        fix = f'put quotes round a name that holds a point: "{path[1]}.{path[2]}"'
        problems = error("unknown key", fix).problems
    else:
        name = f"{path[0]}.{path[-1]}"
        problem = unknown_name(name, description.rules).problems[0]
        problems = [
            problem if name in description.rules.withdrawn else problem._replace(message="unknown key")
        ]
    place = prefix + ".".join(path)
    return [problem._replace(file=description.file, place=place + problem.place) for problem in problems]


def _where_it_belongs(key: str, raw: Any, rules: Rules) -> str:
    """The fix for an unknown key at the top of the file: a misspelled section, or an entry outside one."""
    homes = [f"[{scope}]" for scope in rules.modules if f"{scope}.{key}" in rules.quantities]
    if homes and not isinstance(raw, Mapping):
        return f"put it under {' or '.join(homes)}"
    known = [*rules.modules, "format", "name", "codes", "tables", "under"]
    close = nearest(key, known, 0.7)
    return f"did you mean {close}?" if close else "check that codes lists the code that defines it"

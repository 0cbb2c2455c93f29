"""An entity's members: those that the file lists, those that start `like` another, and parts."""

import math
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

from loadpath.building.addresses import composed
from loadpath.building.description import Description, Entry, Stated, Statement, restated
from loadpath.building.limits import MOST_PARTS, check_member_count, check_value_count
from loadpath.compiler.model import Index, Part, Rules
from loadpath.errors import MOST_PROBLEMS, Problem, error, suggest


def listed_members(sections: Mapping[str, Any], rules: Rules) -> dict[str, tuple[str, ...]]:
    entities = [index for index in rules.indexes.values() if index.kind == "entity"]
    tables = {index.name: sections.get(index.name) for index in entities}
    members = {
        name: tuple(composed(str(key)) for key in table) if isinstance(table, Mapping) else ()
        for name, table in tables.items()
    }
    for index in entities:
        check_member_count(len(members[index.name]), index)
    for index in entities:
        parts = (member for part in index.parts for member in _added(part, members, rules))
        members[index.name] = tuple(dict.fromkeys((*members[index.name], *parts)))
    for index in rules.indexes.values():
        if own := _added_to_catalogue(index, sections.get(index.name)):
            check_member_count(len(own), index)
            members[index.name] = own
    return members


def _added_to_catalogue(index: Index, section: Any) -> tuple[str, ...]:
    """A new member states one of the catalogue's inputs, so that a mistyped name does not make one."""
    if not index.inputs or not isinstance(section, Mapping):
        return ()
    return tuple(
        composed(str(name))
        for name, table in section.items()
        if isinstance(table, Mapping) and name not in index.members and set(table) & set(index.inputs)
    )


def part_links(members: Mapping[str, tuple[str, ...]], rules: Rules) -> Iterator[Statement]:
    """Tell each owner its part, and each part its owner."""
    for part in (part for index in rules.indexes.values() for part in index.parts):
        for member, key in _added(part, members, rules).items():
            yield Statement(f"{part.indexes[0]}.{part.name}", key, Entry(member))
            for link, owner in zip(part.links, key, strict=True):
                yield Statement(link, (member,), Entry(owner))


def with_part_links(description: Description) -> Description:
    """There may be thousands, so the last building's are kept for a file that is read again after an edit."""
    links = _stated_links(tuple(description.members.items()), description.rules)
    if links.keys() & description.stated.keys():
        return description.stating(part_links(description.members, description.rules))
    linked = description.stating(())
    linked.stated |= links
    return linked


@lru_cache(maxsize=1)
def _stated_links(members: tuple[tuple[str, tuple[str, ...]], ...], rules: Rules) -> dict[str, Stated]:
    return restated({}, part_links(dict(members), rules))


def _added(part: Part, members: Mapping[str, tuple[str, ...]], rules: Rules) -> dict[str, tuple[str, ...]]:
    def members_of(index: str) -> tuple[str, ...]:
        return rules.indexes[index].members or members[index]

    if math.prod(len(members_of(index)) for index in part.indexes) > MOST_PARTS:
        message = f"a {part.name} for each {' and '.join(part.indexes)} is over the limit of {MOST_PARTS:,}"
        raise error(message, "split the building into several files", place=part.indexes[0])
    return part.members(members_of)


def misnamed(members: Mapping[str, tuple[str, ...]], rules: Rules, file: str) -> Iterator[Problem]:
    """Names that could not be asked for, or that are one name typed twice."""
    for entity, names in members.items():
        seen: dict[str, str] = {}
        for name in names:
            # Grid lines A and a may both exist; two levels that differ only in case are a slip.
            first = seen.setdefault(name.casefold() if rules.indexes[entity].ordered_by else name, name)
            if not name or name != name.strip():
                fix = "give it a name that neither starts nor ends with a space"
                yield Problem(f"'{name}' cannot name a {entity}", fix, file, place=f"{entity}.{name}")
            elif first != name:
                fix = "spell them alike, or give each a name of its own"
                yield Problem(
                    f"duplicate {entity}: '{first}' and '{name}'", fix, file, place=f"{entity}.{name}"
                )


def likeness(
    entity: str, likes: Mapping[str, tuple[str, Problem]], members: tuple[str, ...], problems: list[Problem]
) -> dict[str, str]:
    """For each member that is `like` another, that other; a model comes before its copies.

    `likes` gives each model as it was written, and the place where.
    """
    models, known = {name: model for name, (model, _) in likes.items()}, set(members)
    ordered: dict[str, str] = {}
    for name in list(models):
        chain: dict[str, None] = {}
        while name in models and name not in ordered and len(problems) < MOST_PROBLEMS:
            place = likes[name][1]
            if name in chain:
                circle = " -> ".join([*chain, name][-20:])
                problems.append(
                    place._replace(message=f"a circle of like: {circle}", fix="write one of them out")
                )
                del models[name]
            elif models[name] not in known:
                fix = suggest(models[name], members)
                problems.append(place._replace(message=f"unknown {entity} '{models.pop(name)}'", fix=fix))
            else:
                chain[name] = None
                name = models[name]
        ordered |= {copy: models[copy] for copy in reversed(chain) if copy in models}
    return ordered


def with_copies(statements: list[Statement], models: Mapping[str, Mapping[str, str]]) -> list[Statement]:
    """Each copy starts from its model's entries; its own come later, and so win."""
    own: dict[tuple[str, str | None], dict[tuple[str, Any], Statement]] = {}
    for statement in statements:
        scope = statement.name.partition(".")[0]
        member = statement.pattern[0] if scope in models else None
        own.setdefault((scope, member), {})[statement.name, statement.pattern[member is not None :]] = (
            statement
        )
    count = len(statements)
    for entity, copies in models.items():
        for copy, model in copies.items():
            written = own.get((entity, copy), {})
            inherited = {
                key: found for key, found in own.get((entity, model), {}).items() if key not in written
            }
            own[entity, copy] = inherited | written
            check_value_count(count := count + len(inherited))
    return [
        found if member is None else Statement(name, (member, *rest), found.entry)
        for (_, member), group in own.items()
        for (name, rest), found in group.items()
    ]

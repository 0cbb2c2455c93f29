"""The `[imports]` of a building file: reading each, and laying the file's own values over them."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from loadpath.building.description import Description, Entry, Stated, Statement, agrees, overlap, restated
from loadpath.building.editions import with_level_doubts
from loadpath.building.imports.exports import read_export
from loadpath.building.imports.formats import OPTIONS, layouts, read_layout
from loadpath.building.imports.imported import Imported, Request
from loadpath.building.imports.replies import read_reply
from loadpath.building.imports.stack import read_stack
from loadpath.building.imports.titles import Export
from loadpath.building.reported import Reported
from loadpath.errors import LoadpathError, Problem, error, suggest
from loadpath.files import path_from, path_hint


def read_imports(
    section: Any, sections: Mapping[str, Any], description: Description, folder: Path, problems: list[Problem]
) -> list[Imported]:
    """`sections` are the rest of the building file."""
    if not isinstance(section, Mapping) or not all(isinstance(table, Mapping) for table in section.values()):
        fix = "write [imports.NAME], and under it a format and a file"
        problems.append(Problem("should hold a table for each import", fix, place="imports"))
        return []
    every, exports = [], []
    for name, table in section.items():
        with _noting(str(name), problems):
            request = request_of(str(name), table, folder)
            if request.layout["kind"] == "reply":
                every.append(read_reply(request, description))
            else:
                export = Export(request)
                exports.append((export, read_stack(export, description.rules)))
    # One file may list the members that another has values for.
    stacks, named = [stack for _, stack in exports], set(_words(sections)) if exports else set()
    for export, stack in exports:
        with _noting(export.request.name, problems):
            every.append(read_export(export, stack, stacks, description, named))
    return every


def with_imports(
    every: list[Imported],
    own: list[Statement],
    description: Description,
    listed: list[Path],
    problems: list[Problem],
) -> tuple[Description, list[Statement]]:
    """The imports' statements and then the file's `own`, which win. `listed` are the file's own codes."""
    served = {each.request.format for each in every if not each.is_for_another_edition}
    used = [each for each in every if not (each.is_for_another_edition and each.request.format in served)]

    imported: dict[str, Stated] = {}
    withheld, reported = dict(description.withheld), dict(description.reported)
    for each in used:
        if not each.is_for_another_edition:
            problems += _clashes(each, imported)
        imported = restated(imported, each.statements)
        # What the import gives for this edition takes the place of the file's value for another.
        withheld = {name: why for name, why in withheld.items() if name not in each.reported}
        reported |= {name: [*reported.get(name, ()), *held] for name, held in each.reported.items()}
    stated = {statement.name for statement in own}
    for each in used:
        if not (each.is_for_another_edition and stated.intersection(each.lacking)):
            withheld |= {name: why for name, why in each.lacking.items() if name not in stated}

    current = [statement for each in used if not each.is_for_another_edition for statement in each.statements]
    compared = restated({}, (s for s in current if s.name in stated and not _is_reported(s.name, reported)))
    files = {each.request.source: str(each.request.path) for each in every}
    statements = []
    for each in used:
        statements += with_level_doubts(each.statements, description.rules, listed, each.request.source)
    statements += [_winning(statement, compared.get(statement.name)) for statement in own]
    files |= {each.request.format: each.request.layout["file"] for each in every if each.request.is_own}
    claims = {str(e.request.path): e.claims for e in every if e.request.layout["kind"] == "tables"}
    return description.replaced(
        withheld=withheld, reported=reported, imports=files, claims=claims
    ), statements


@contextmanager
def _noting(name: str, problems: list[Problem]) -> Iterator[None]:
    try:
        yield
    except LoadpathError as failure:
        problems += [
            p if p.file or p.place else p._replace(place=f"imports.{name}") for p in failure.problems
        ]


def _words(found: Any, depth: int = 3) -> Iterator[str]:
    """The names of the members that a building file lists, and those that they refer to."""
    if isinstance(found, str):
        yield found
    elif isinstance(found, Mapping) and depth:
        for key, inner in found.items():
            yield from (str(key), *_words(inner, depth - 1))


def request_of(name: str, table: Mapping[str, Any], folder: Path) -> Request:
    known, place = layouts(), f"imports.{name}"
    written, file = table.get("format"), table.get("file")
    if not isinstance(written, str):
        raise error("names no format", f"state its format, one of: {', '.join(known)}", place=place)
    spelled = written.strip().casefold()
    is_own = spelled.endswith(".toml")
    if not is_own and spelled not in known:
        raise error(f"unknown format '{written}'", suggest(written, known), place=f"{place}.format")
    layout = read_layout(_existing(written, folder, f"{place}.format") if is_own else known[spelled])
    keys = ("format", "file", *OPTIONS[layout["kind"]])
    for key in table:
        if key not in keys:
            raise error("unknown key", suggest(str(key), keys), place=f"{place}.{key}")
    _check_options(table, place)
    if not isinstance(file, str | Path) or not str(file):
        raise error("names no file", "state its file, by a path from the building file", place=place)
    path = _existing(str(file), folder, f"{place}.file")
    return Request(name, spelled, str(file), path, layout, table, is_own)


def _existing(file: str, folder: Path, place: str) -> Path:
    path = path_from(folder, file)
    if not os.path.exists(path):  # noqa: PTH110 - it never raises
        fix = path_hint(file) or "give its path from the building file"
        raise error(f"there is no file '{file}'", fix, place=place)
    return path.absolute()


def _check_options(table: Mapping[str, Any], place: str) -> None:
    for key in ("cases", "units"):
        held = table.get(key, {})
        if not isinstance(held, Mapping) or not all(
            isinstance(w, str) for pair in held.items() for w in pair
        ):
            fix = (
                f'write it like {key} = {{ "its name" = "..." }}, with quotes round a name that holds a point'
            )
            raise error("should be a table of texts", fix, place=f"{place}.{key}")
    only = table.get("only", [])
    if not isinstance(only, list | tuple) or not all(isinstance(each, str) for each in only):
        raise error("should be a list of names", 'write it like only = ["Story1-*"]', place=f"{place}.only")


def _is_reported(name: str, reported: Mapping[str, list[Reported]]) -> bool:
    """It is then compared when it is used, and needs no second warning."""
    return any(each.name == name for each in reported.get(name, ()))


def _differing(statement: Statement, others: Stated | None) -> Entry | None:
    """An entry among `others` that gives one of the same members another value."""
    if others is None:
        return None
    key = tuple(member for member in statement.pattern if member is not None)
    is_single = key == statement.pattern
    entries = (
        [others.get(key)]
        if is_single
        else [entry for p, entry in others.items() if overlap(p, statement.pattern)]
    )
    return next(
        (entry for entry in entries if entry and not agrees(entry.value, statement.entry.value)), None
    )


def _winning(statement: Statement, imported: Stated | None) -> Statement:
    if (other := _differing(statement, imported)) is None:
        return statement
    entry = statement.entry
    warning = (
        f"the building file's {entry.as_typed} is used, "
        f"and differs from the {other.as_typed} of {other.origin}"
    )
    return statement._replace(entry=entry._replace(warnings=(*entry.warnings, warning)))


def _clashes(later: Imported, earlier: Mapping[str, Stated]) -> Iterator[Problem]:
    """Of two imports, neither has the better claim. The first value that they differ in shows it."""
    for statement in later.statements:
        if other := _differing(statement, earlier.get(statement.name)):
            own = statement.entry.as_typed
            message = f"gives {statement.name} as {own}, and {other.origin} as {other.as_typed}"
            yield Problem(message, "keep one of the two imports", place=f"imports.{later.request.name}")
            return

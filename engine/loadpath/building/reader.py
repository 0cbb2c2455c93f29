"""From a building file, or a dict of the same shape, to its description."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from loadpath.building.addresses import composed, read_address
from loadpath.building.description import Description, Origin, Statement
from loadpath.building.document import read_document
from loadpath.building.editions import known_here, of_this_edition, stated_under, with_level_doubts
from loadpath.building.members import likeness, listed_members, misnamed, with_copies, with_part_links
from loadpath.building.validation import is_entity, spread, validate
from loadpath.compiler.cache import rules_for
from loadpath.compiler.locating import locate
from loadpath.compiler.model import Rules
from loadpath.errors import MOST_PROBLEMS, LoadpathError, Problem, error, raise_any, suggest
from loadpath.files import bundled, path_from
from loadpath.units.names import metric
from loadpath.units.numerals import COMMA, decimal_marks, doubtful_mark
from loadpath.units.reading import read_quantity

if TYPE_CHECKING:
    from loadpath.building.imports.imported import Imported
    from loadpath.building.member_tables import MemberTable

FORMAT = 1
Source = str | os.PathLike[str] | Mapping[str, Any]
_OWN_KEYS = ("format", "name", "codes", "tables", "imports", "under")
_SETTING = Origin("set for this run")


def read_building(source: Source, swaps: Sequence[str] = (), unsaved: str | None = None) -> Description:
    """`swaps` are codes that take the place of their standards' editions. `unsaved` stands for the file."""
    if isinstance(source, Mapping):
        data, text, file, folder = source, "", "", Path.cwd()
    elif isinstance(source, str | os.PathLike):
        path = find_file(source, ".toml") if unsaved is None else Path(source)
        (data, text), file, folder = read_document(path, unsaved), str(path), path.parent
    else:
        raise error(f"{type(source).__name__} is not a building", "pass a path, an example's name or a dict")
    paths = [_swap(code, folder) for code in swaps]
    try:
        return _described(data, file, folder, paths)
    except LoadpathError as failure:
        from loadpath.building.lines import with_lines

        problems = (p if p.file else p._replace(file=file) for p in failure.problems)
        raise LoadpathError(*(with_lines(problems, text, file) if text else problems)) from None


def _described(data: Mapping[str, Any], file: str, folder: Path, swaps: Sequence[Path]) -> Description:
    _check_format(data)
    listed = list(swaps) if swaps and "codes" not in data else listed_codes(data, folder)
    try:
        rules = rules_for(listed, swaps)
    except LoadpathError as failure:
        raise LoadpathError(*(p if p.file else p._replace(place="codes") for p in failure.problems)) from None
    problems: list[Problem] = []
    name = data.get("name") or Path(file).stem or "Building"
    if not isinstance(name, str) and not (type(name) is int and abs(name) < 1e100):
        problems.append(Problem("should be text", 'write it like name = "North Tower"', place="name"))
        name = ""

    sections = {key: value for key, value in data.items() if key not in _OWN_KEYS}
    sections = known_here(sections, rules, listed, problems)
    description = Description(str(name), file, rules, listed_members(sections, rules))
    tables: Sequence[MemberTable] = ()
    if "tables" in data:
        from loadpath.building.member_tables import read_member_tables

        description, tables = read_member_tables(data["tables"], sections, description, folder, problems)
    imports: list[Imported] = []
    has_failed = False
    if "imports" in data:
        from loadpath.building.imports.section import read_imports, with_imports

        before = len(problems)
        imports = read_imports(data["imports"], sections, description, folder, problems)
        has_failed = len(problems) > before
        description = _with_members(description, sections, tables, imports)
    problems += misnamed(description.members, rules, file)

    statements, likes = _own_statements(sections, description, problems)
    problems += _mixed_commas(statements, rules)
    for table in tables:
        statements += table.statements(description, statements, likes.setdefault(table.entity, {}), problems)
    models = {
        entity: likeness(entity, found, description.members_of(entity), problems)
        for entity, found in likes.items()
        if found
    }
    statements = with_copies(statements, models) if models else statements
    for table in tables:
        statements = table.doubts.of_members(statements)
    statements = of_this_edition(statements, description, listed)
    statements = with_level_doubts(statements, description.rules, listed)
    statements += stated_under(data.get("under", {}), description, listed, folder, problems)
    if "imports" in data:
        description, statements = with_imports(imports, statements, description, listed, problems)
    # Where a table or an import could not be read, each mention of its members would be one more error.
    unread = {*data.get("tables", ())} - {table.entity for table in tables}
    unread |= set(description.members) if has_failed else set()
    raise_any(
        p
        for p in problems
        if not any(p.message.startswith(f"unknown {e} ") for e in unread if e in rules.indexes)
    )
    return with_part_links(description.stating(statements))


def _with_members(
    description: Description,
    sections: Mapping[str, Any],
    tables: Sequence["MemberTable"],
    imports: Sequence["Imported"],
) -> Description:
    listed = dict(sections)
    added: list[tuple[str, Iterable[str]]] = [pair for each in imports for pair in each.members.items()]
    if not added:
        return description
    for entity, names in [*added, *((table.entity, table.rows) for table in tables)]:
        own = listed.get(entity)
        listed[entity] = dict.fromkeys([*names, *map(str, own if isinstance(own, Mapping) else ())])
    return description.replaced(members=listed_members(listed, description.rules))


def read_settings(settings: Mapping[str, object], description: Description, origin: str) -> list[Statement]:
    """Values stated by name, as `--set` and `with_values` state them."""
    if not isinstance(settings, dict | Mapping):
        raise error(
            "takes names with their values", 'pass a dict, like {"module.name": "20 ft"}', place=origin
        )
    statements: list[Statement] = []
    problems: list[Problem] = []
    for text, raw in settings.items():
        try:
            quantity, pattern = read_address(text, description)
        except LoadpathError as failure:
            problems += [problem._replace(place=origin) for problem in failure.problems]
            continue
        free = [index for index, member in zip(quantity.indexes, pattern, strict=True) if member is None]
        for name, members, entry in spread(
            raw, quantity, free, description, problems, place=f"{origin} {text}"
        ):
            rest = iter(members)
            filled = tuple(next(rest) if member is None else member for member in pattern)
            statements.append(Statement(name, filled, entry._replace(origin=_SETTING)))
    raise_any(problems)
    return statements


def find_file(source: str | os.PathLike[str], suffix: str) -> Path:
    """A file by its path, or a bundled example's by its name."""
    path = path_from(Path(), os.fspath(source))
    if os.path.isfile(path):  # noqa: PTH113 - it never raises
        return path.absolute()
    examples = {example.stem: example for example in bundled("buildings").glob(f"*{suffix}")}
    if str(source) in examples:
        return examples[str(source)]
    if not os.path.exists(path):  # noqa: PTH110
        fix = suggest(
            str(source), examples, f"check the path, or name an example: {', '.join(sorted(examples))}"
        )
        raise error("there is no such file", fix, file=str(source))
    return path.absolute()


def _check_format(data: Mapping[str, Any]) -> None:
    stated = data.get("format", FORMAT)
    if type(stated) is int and FORMAT < stated < 1e9:
        fix = f"upgrade loadpath: this one reads format = {FORMAT}"
        raise error(f"format {stated} is newer than this loadpath", fix, place="format")
    if type(stated) is not int or stated != FORMAT:
        raise error("is not a format that loadpath knows", f"write format = {FORMAT}", place="format")


def listed_codes(data: Mapping[str, Any], folder: Path) -> list[Path]:
    codes = data.get("codes")
    codes = [codes] if isinstance(codes, str | os.PathLike) else codes
    if not isinstance(codes, list | tuple) or not all(isinstance(code, str | os.PathLike) for code in codes):
        fix = 'at the top of the file, above every [section], write: codes = ["name"]'
        raise error("the file lists no codes", fix, place="codes")
    paths, problems = [], []
    for code in dict.fromkeys(codes):
        try:
            paths.append(locate(str(code), folder))
        except LoadpathError as failure:
            problems += [problem._replace(place="codes") for problem in failure.problems]
            if len(problems) >= MOST_PROBLEMS:
                break
    raise_any(problems)
    return paths


def _swap(code: str, folder: Path) -> Path:
    """A path on the command line starts from the working folder, or failing that from the file's."""
    try:
        return locate(str(code), Path.cwd())
    except LoadpathError:
        return locate(str(code), folder)


def _own_statements(
    sections: Mapping[str, Any], description: Description, problems: list[Problem]
) -> tuple[list[Statement], dict[str, dict[str, tuple[str, Problem]]]]:
    """What the file itself states; and for each entity, which members are `like` which, and where."""
    likes: dict[str, dict[str, tuple[str, Problem]]] = {}
    plain = dict(sections)
    for scope, members in sections.items():
        if not is_entity(scope, description.rules) or not isinstance(members, Mapping):
            continue
        plain[scope], likes[scope] = {}, {}
        for key, table in members.items():
            member = composed(str(key))
            if member in plain[scope]:
                problems.append(Problem(f"duplicate {scope} '{member}'", "merge the two", place=scope))
            if isinstance(table, Mapping) and "like" in table:
                model, place = table["like"], Problem("", place=f"{scope}.{member}.like")
                if isinstance(model, str) or (isinstance(model, int | float) and abs(model) < 1e100):
                    likes[scope][member] = composed(str(model).strip()), place
                else:
                    problems.append(
                        place._replace(message=f"takes one {scope}", fix="write its name, in quotes")
                    )
                table = {key: raw for key, raw in table.items() if key != "like"}
            plain[scope][member] = table
    try:
        return validate(plain, description), likes
    except LoadpathError as failure:
        problems += failure.problems
        return [], likes


def _mixed_commas(statements: list[Statement], rules: Rules) -> Iterator[Problem]:
    """In a file that has decimal commas, `4,250 kN` can no longer be taken for thousands."""
    typed = [
        (found[0], statement)
        for statement in statements
        if COMMA in statement.entry.text
        and isinstance(statement.entry.value, float)
        and (found := re.search(r"[\d.,]*,\d+(?:\.\d+)?", statement.entry.text))
    ]
    decimal = next((numeral for numeral, _ in typed if decimal_marks(numeral) == [COMMA]), None)
    for numeral, (name, pattern, entry) in typed if decimal else ():
        if doubtful_mark(numeral) and metric(unit := read_quantity(entry.text).unit) == unit:
            message = f"'{entry.text}' is ambiguous, since the comma in {decimal} is a decimal mark"
            fix = f"write {numeral.replace(',', '')} or {numeral.replace(',', '.')}"
            scope, _, short = name.partition(".")
            own = is_entity(scope, rules)
            path = (scope, *pattern[:own], short, *pattern[own:])
            yield Problem(message, fix, place=".".join(filter(None, path)))

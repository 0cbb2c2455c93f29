"""Values that belong to one edition: mapped inputs, and `[under.<code>]`."""

from collections.abc import Collection, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from loadpath.building.description import Description, Statement
from loadpath.building.validation import validate
from loadpath.compiler.cache import rules_for
from loadpath.compiler.expressions import structure
from loadpath.compiler.locating import building_code, editions_of, locate, name_of, standard_of
from loadpath.compiler.model import Rules
from loadpath.errors import MOST_PROBLEMS, LoadpathError, Problem

NOT_CONVERTED = "is not converted"


def _is_as_listed(rules: Rules) -> bool:
    return all(rules.listed.get(code.standard, code).edition == code.edition for code in rules.codes)


def known_here(
    sections: dict[str, Any], rules: Rules, listed: list[Path], problems: list[Problem]
) -> dict[str, Any]:
    """Without the entries that the file's own edition has, and the one in force never had.

    A map value is not missed. Any other is a choice that this edition cannot honor, so it is an error.
    """
    if _is_as_listed(rules):
        return sections
    as_written = rules_for(listed)
    kept = dict(sections)
    for name in sorted(as_written.quantities.keys() - rules.quantities.keys() - rules.withdrawn.keys()):
        scope, _, key = name.partition(".")
        quantity = as_written.quantities[name]
        own = rules.listed.get(quantity.standard)
        if (
            not own
            or scope in rules.indexes
            or not isinstance(kept.get(scope), Mapping)
            or key not in kept[scope]
        ):
            continue
        kept[scope] = {other: raw for other, raw in kept[scope].items() if other != key}
        if quantity.mapped is None:
            fix = f"to state it for {own.title} only, put it under [under.{own.edition}]"
            problems.append(Problem("unknown key in the edition that is asked for", fix, place=name))
    return kept


def of_this_edition(
    statements: list[Statement], description: Description, listed: list[Path]
) -> list[Statement]:
    """Leave out the values that were read from another edition's maps, if either edition maps them."""
    rules = description.rules
    in_force = {code.standard: code for code in rules.codes}
    kept = []
    as_written = None
    for statement in statements:
        quantity = rules.quantities[statement.name]
        own, now = rules.listed.get(quantity.standard), in_force.get(quantity.standard)
        if own is None or now is None or own.maps == now.maps:
            kept.append(statement)
            continue
        as_written = as_written or rules_for(listed)
        there = as_written.quantities.get(statement.name, quantity)
        why = there.mapped if quantity.mapped is None else quantity.mapped
        if why is None or (quantity.mapped_as and there.mapped_as == quantity.mapped_as):
            kept.append(statement)
            continue
        description.withheld[statement.name] = (
            f"the file's {statement.entry.text or statement.entry.value} is from the maps of {own.title} and "
            f"cannot be reused under {now.title}{why and ': '}{why}. "
            f"State it in [under.{now.edition}]"
        )
    return kept


def with_level_doubts(
    statements: list[Statement], rules: Rules, listed: list[Path], source: str = ""
) -> list[Statement]:
    """Warn of each load that was stated for one edition's factor, and meets another's.

    `source` is the imported file that the statements are from, if any.
    """
    if _is_as_listed(rules):
        return statements
    as_written = rules_for(listed)
    in_force = {code.standard: code for code in rules.codes}

    @cache
    def doubt(factor: str) -> str:
        if factor not in as_written.quantities or factor not in rules.quantities:
            return ""
        standard = rules.quantities[factor].standard
        own, now = rules.listed.get(standard), in_force.get(standard)
        if (
            not own
            or not now
            or own.edition == now.edition
            or _cases(as_written, factor) == _cases(rules, factor)
        ):
            return ""
        why = f"for {own.title} and {NOT_CONVERTED}, though {factor} differs in {now.title}"
        if source:
            fix = f"run the model with that edition's loads, and list {now.edition} in codes"
            return f"{source}: the load is taken to be {why}: {fix}"
        return f"the value is {why}: state it in [under.{now.edition}]"

    def doubted(statement: Statement) -> Statement:
        entry = statement.entry
        doubts = filter(None, map(doubt, _factors(statement, as_written, rules) if entry.value else ()))
        return statement._replace(entry=entry._replace(warnings=(*entry.warnings, *doubts)))

    return list(map(doubted, statements))


def _factors(statement: Statement, old: Rules, new: Rules) -> list[str]:
    """The load factors that either edition puts on the value."""
    name, factors = statement.name, set()
    for rules in (old, new):
        factors |= {*rules.quantities[name].factors} if name in rules.quantities else set()
        if (basis := rules.bases.get(name)) and not basis.stand_in:
            factors.add((basis.factor, ""))
    if not factors:
        return []
    places = zip(new.quantities[name].indexes, statement.pattern, strict=False)
    covered = {c for index, at in places for c in new.indexes[index].members if at in (None, c)}
    return sorted({factor for factor, choice in factors if not choice or choice in covered})


def _cases(rules: Rules, name: str) -> list[object]:
    lines = rules.quantities[name].lines
    return [structure((line.formula, line.condition)) for line in lines if line.role == "case"]


def stated_under(
    under: Any, description: Description, listed: list[Path], folder: Path, problems: list[Problem]
) -> list[Statement]:
    """The entries for the editions in force. Those for other editions are checked, and set aside."""
    if not isinstance(under, Mapping) or not all(isinstance(table, Mapping) for table in under.values()):
        problems.append(
            Problem(
                "should hold a table for each code", "write [under.<code>]", description.file, place="under"
            )
        )
        return []
    rules = description.rules
    # The entries of an amendment or a supplement come after those of the edition beneath, and so win.
    in_force: dict[str, list[Statement]] = {
        name: [] for code in rules.codes for name in (code.maps, code.edition, code.name)
    }
    of_named: list[Statement] = []
    of_others: list[Statement] = []
    for code, sections in under.items():
        if len(problems) >= MOST_PROBLEMS:
            break
        try:
            path = locate(str(code), folder)
            try:
                statements = validate(sections, description, f"under.{code}.", name_of(path) in in_force)
            except LoadpathError:
                if name_of(path) in in_force:
                    raise
                other = Description("", description.file, rules_for(listed, [path]), description.members)
                statements = validate(sections, other, f"under.{code}.")
            if named := building_code(path):
                held = of_named if named == rules.building_code else of_others
                held += _of_its_editions(statements, path, rules, in_force)
            in_force.get(name_of(path), []).extend(statements)
        except LoadpathError as failure:
            problems += [
                p if p.file or p.place else p._replace(file=description.file, place=f"under.{code}")
                for p in failure.problems
            ]
    return [statement for statements in (of_others, of_named, *in_force.values()) for statement in statements]


def _of_its_editions(
    statements: list[Statement], path: Path, rules: Rules, in_force: Collection[str]
) -> Iterator[Statement]:
    """A value under a building code's name goes with the edition that it names of the value's standard."""
    serves = {standard_of(edition.name): edition.name in in_force for edition in editions_of(path)}
    is_whole = building_code(path) == rules.building_code if rules.building_code else all(serves.values())
    for statement in statements:
        quantity = rules.quantities.get(statement.name)
        if quantity and serves.get(quantity.standard, is_whole):
            yield statement

"""What a building's whole calculation covers, and the stated values that none of it reads."""

from collections.abc import Iterable, Iterator, Sequence

from loadpath.building.addresses import Address
from loadpath.building.description import Key, Stated
from loadpath.compiler.model import Quantity, Rules
from loadpath.compiler.outline import Chapter, Item
from loadpath.evaluator.evaluation import Evaluation
from loadpath.evaluator.outcomes import ELSEWHERE, MISSING, NOT_APPLICABLE
from loadpath.evaluator.trace import Trace


def checks_in_use(evaluation: Evaluation) -> list[Quantity]:
    """The checks of every module and entity that the building says anything about.

    A module with no inputs of its own counts as in use where one that its check reads is. So does a check
    that a chapter of its own module shows, where the building calls for that chapter.
    """
    rules, mentions = evaluation.rules, evaluation.description.mentions

    def is_shown(check: str, scope: str) -> bool:
        own = (one for one in rules.chapters if one.scope == scope and check in one.names)
        return scope not in rules.indexes and any(_is_called_for(evaluation, one) for one in own)

    def in_use(check: str) -> bool:
        if (scope := check.partition(".")[0]) in rules.asking:
            return mentions(scope) or is_shown(check, scope)
        return check in rules.downstream(evaluation.description.stated)

    return [rules.quantities[name] for name in rules.checks if in_use(name)]


def possible_checks(evaluation: Evaluation) -> list[Address]:
    """Whether they apply or not."""
    checks = checks_in_use(evaluation)
    return [Address(check.name, key) for check in checks for key in evaluation.keys_of(check.indexes)]


def applies(evaluation: Evaluation, address: Address) -> bool:
    return getattr(evaluation.value(address), "status", "") != NOT_APPLICABLE


def _is_called_for(evaluation: Evaluation, chapter: Chapter) -> bool:
    is_covered = any(map(evaluation.description.mentions, chapter.covers))
    return is_covered and all(evaluation.value(Address(name, ())) is not False for name in chapter.only_if)


def chapters_in_use(evaluation: Evaluation, checks: Sequence[Address]) -> list[Chapter]:
    """The chapters that the building has inputs or checks for. A module with none gets a plain one."""
    rules, mentions = evaluation.rules, evaluation.description.mentions
    known = {
        name.partition(".")[0] for chapter in rules.chapters for name in (*chapter.covers, *chapter.names)
    }
    covered = [chapter for chapter in rules.chapters if _is_called_for(evaluation, chapter)]
    homeless = {check.name for check in checks}.difference(*(chapter.names for chapter in covered))
    chapters = [one for one in rules.chapters if one in covered or homeless.intersection(one.names)]
    return chapters + [
        plain_chapter(rules, scope) for scope in rules.modules if scope not in known and mentions(scope)
    ]


def main_results(evaluation: Evaluation) -> list[Address]:
    """The headlines of the topics that the building says anything about, and the checks that lack input."""
    rules, mentions = evaluation.rules, evaluation.description.mentions
    checks = [check for check in possible_checks(evaluation) if applies(evaluation, check)]
    shown = {name for chapter in chapters_in_use(evaluation, checks) for name in chapter.names}
    headlines = (
        q for q in map(rules.quantities.__getitem__, rules.headlines) if q.name in shown or mentions(q.scope)
    )
    results = (Address(q.name, key) for q in headlines for key in evaluation.keys_of(q.indexes))
    lacking = (check for check in checks if getattr(evaluation.value(check), "status", "") == MISSING)
    return [*(result for result in results if applies(evaluation, result)), *lacking]


def plain_chapter(rules: Rules, scope: str) -> Chapter:
    """Every result of a module that declares no chapter."""
    standards = {code.standard for code in rules.codes}
    own = (rules.quantities[name] for name in rules.quantities if name.startswith(f"{scope}."))
    offered = (q for q in own if not (q.hidden or q.internal) and q.standard in standards)
    names = tuple(q.name for q in offered if q.kind != "input")
    return Chapter(scope, rules.modules[scope] or scope, 1000, (scope,), (Item("show", names=names),))


def _results(rules: Rules, chapter: Chapter) -> Iterator[str]:
    """What it shows or draws."""
    yield from chapter.names
    plots = (rules.plots[item.text] for item in chapter.items if item.kind == "draw")
    yield from (mark.quantity for plot in plots for mark in plot.marks)


def worked_results(evaluation: Evaluation) -> list[str]:
    """The checks in use, and whatever the chapters show that is not stated."""
    rules = evaluation.rules
    results = (name for chapter in chapters_in_use(evaluation, ()) for name in _results(rules, chapter))
    shown = [*(check.name for check in checks_in_use(evaluation)), *results]
    return [name for name in shown if name not in evaluation.description.stated]


def feeding(evaluation: Evaluation, results: Iterable[str], without: str) -> set[str]:
    """The quantities that the `results` may read other than through the rule of `without`."""
    rules, description = evaluation.rules, evaluation.description
    empty = tuple(f"{index}." for index in rules.indexes if not description.members_of(index))
    seen: set[str] = set()
    reached = set(results)
    while reached := {name for name in reached - seen if not name.startswith(empty)}:
        seen |= reached
        reached = set().union(*[rules.uses[name] for name in reached if name != without])
    return seen


def unused(trace: Trace, checked: Evaluation | None = None) -> list[Address]:
    """The stated values that no check and no chapter reads. Texts are labels, and are left out.

    An evaluation that is asked nothing else holds just what those read. A caller may hand over one that
    is `checked`: part of the way there.
    """
    evaluation = trace.evaluation.apart(keeping=False) if checked is None else checked
    rules, left = evaluation.rules, _statements(evaluation)

    def read(addresses: Iterable[Address]) -> None:
        for address in addresses:
            trace.pause()
            evaluation.value(address)
        for name in left.keys() & evaluation.keys():
            keys = [key for key in [*evaluation[name]] if _counts_as_read(Address(name, key), evaluation)]
            left[name] = _unread(left[name], keys)
            if not left[name]:
                del left[name]

    read(possible := possible_checks(evaluation))
    for chapter in chapters_in_use(evaluation, [check for check in possible if applies(evaluation, check)]):
        sought = rules.downstream(left)
        wanted = (rules.quantities[name] for name in _results(rules, chapter) if name in sought)
        read(
            Address(q.name, key) for q in wanted if not q.parameters for key in evaluation.keys_of(q.indexes)
        )
    return [statement for statements in left.values() for statement in statements]


def _statements(evaluation: Evaluation) -> dict[str, list[Address]]:
    """An import brings all that its file holds, so what is not needed of that is no slip."""
    rules, imports = evaluation.rules, evaluation.description.imports
    on_pages = {name for chapters in rules.pages.values() for chapter in chapters for name in chapter.names}

    def typed(name: str, stated: Stated) -> list[Address]:
        own = (p for p, entry in stated.items() if not (entry.origin and entry.origin.source in imports))
        return [Address(name, tuple(member or "" for member in pattern)) for pattern in own]

    return {
        name: addresses
        for name, stated in sorted(evaluation.description.stated.items())
        if not (quantity := rules.quantities[name]).hidden
        and quantity.type.kind != "text"
        and name not in rules.only_warned_of
        # A page asks for every mapped value, even one that this edition's formulas can do without.
        and (name not in on_pages or (name in rules.users and quantity.mapped is None))
        and (addresses := typed(name, stated))
    }


def _unread(statements: Sequence[Address], read: Sequence[Key]) -> list[Address]:
    """A statement for every member has an empty place in its key, and one reading of it will do."""
    shapes = {tuple(map(bool, statement.key)) for statement in statements}
    covered = {
        tuple(m if named else "" for m, named in zip(key, shape, strict=True))
        for shape in shapes
        for key in read
    }
    return [statement for statement in statements if statement.key not in covered]


def _counts_as_read(address: Address, evaluation: Evaluation) -> bool:
    """What is stated of a check is read only where it settles that check."""
    if not all(address.key):  # a stand-in, where the building lists no member
        return False
    is_check = evaluation.rules.quantities[address.name].kind == "check"
    return not is_check or getattr(evaluation.value(address), "status", "") == ELSEWHERE

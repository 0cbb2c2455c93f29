"""Which chapters a module's or a chapter's name stands for."""

from collections.abc import Sequence

from loadpath.building.addresses import Address, unknown_name
from loadpath.compiler.outline import Chapter
from loadpath.derivation.usage import chapters_in_use, plain_chapter
from loadpath.errors import LoadpathError, error, nearest
from loadpath.evaluator.evaluation import Evaluation


def chapters_named(evaluation: Evaluation, names: Sequence[str], checks: Sequence[Address]) -> list[Chapter]:
    """Of a module's chapters, those that the building has inputs for; or if there is none, the first."""
    rules = evaluation.rules
    in_use = chapters_in_use(evaluation, checks)
    chosen = []
    for name in names:
        own = [chapter for chapter in rules.chapters if chapter.name == name]
        if name in rules.modules:
            covering = [c for c in rules.chapters if any(n.partition(".")[0] == name for n in c.covers)]
            own += [c for c in covering if c in in_use] or covering[:1] or [plain_chapter(rules, name)]
        if not own:
            raise _unknown(evaluation, name)
        chosen += own
    return [
        *(c for c in rules.chapters if c in chosen),
        *(c for c in dict.fromkeys(chosen) if c not in rules.chapters),
    ]


def _unknown(evaluation: Evaluation, name: str) -> LoadpathError:
    rules = evaluation.rules
    if name in rules.pages:
        return error(f"{name} is a page of its own", "name it alone")
    if not any(other.endswith(f".{name}") for other in rules.quantities):
        known = [*rules.pages, *rules.modules, *(chapter.name for chapter in rules.chapters)]
        close = nearest(name, known)
        listing = f"name a quantity, a chapter, or one of: {', '.join([*rules.pages, *rules.modules])}"
        return error(f"unknown name '{name}'", f"did you mean {close}?" if close else listing)
    return unknown_name(name, rules)

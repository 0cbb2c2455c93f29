"""`rules show`: a quantity, a module or a clause, as the edition in force has it."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from loadpath.authoring.catalogue import definition, rules_in_force
from loadpath.authoring.listings import ShownRule, ShownRules
from loadpath.authoring.printing import groups, opening, printed
from loadpath.building.addresses import quantity_named, split_name
from loadpath.compiler.clauses import Clause, clause
from loadpath.compiler.definitions import Definition
from loadpath.compiler.model import Rules
from loadpath.compiler.overlay import Overlay
from loadpath.compiler.review import laid
from loadpath.errors import error, nearest

# Sec. 12.8, section 12.8, Eq 12.8-2, or a number alone.
_CLAUSE = re.compile(r"(?:([A-Za-z]+)\.? +)?([A-Za-z]?-?\d.*|[A-Z])")


def show(name: str, codes: Sequence[str] = ()) -> ShownRule | ShownRules:
    """`text` is the rule text. For a module or a clause, `rules` holds each of its quantities by name."""
    return shown_in(rules_in_force(codes), name)


def shown_in(rules: Rules, name: str) -> ShownRule | ShownRules:
    overlay, _ = laid([Path(code.path) for code in rules.codes])
    everything: list[Definition[Any]] = [*overlay.quantities.values(), *overlay.part_blocks.values()]
    everything = [each for each in everything if each.layer.listed]
    if name in rules.modules:
        found = [each for each in everything if each.block.scope == name]
    elif wanted := _CLAUSE.fullmatch(" ".join(str(name).split())):
        found = [each for each in everything if _cites(each, *wanted.groups(""))]
        if not found:
            titles = " or ".join(code.title for code in rules.codes)
            raise error(
                f"no rule of {titles} cites {name}", "try a wider clause, or another edition with --codes"
            )
    elif "." not in str(name) and (close := nearest(str(name), rules.modules)):
        raise error(f"unknown name '{name}'", f"did you mean {close}?")
    else:
        quantity = quantity_named(split_name(name)[0], rules)
        found = [each for each in everything if each.block.full_name == quantity.name][:1]
        return ShownRule(**definition(quantity, rules), text=_text(found, overlay))
    # What a part stands for is printed as the part.
    found = [each for each in found if each.block is each.written or not each.block.hidden]
    named = (rules.quantities.get(each.block.full_name) for each in found)
    shown = {each.name: definition(each, rules) for each in named if each and not each.hidden}
    return ShownRules(name=name, text=_text(found, overlay), rules=shown)


def _cites(definition: Definition[Any], kind: str, number: str) -> bool:
    every = (each for cited in definition.citations().values() for each in cited.clauses)
    return any(_is_within(each, kind.casefold(), number) for each in every if each.number)


def _is_within(cited: Clause, kind: str, number: str) -> bool:
    """A section holds its subsections, and the equations, tables and figures that bear its number."""
    if kind == "chapter":
        return clause(f"Chapter {number}").holds(cited)
    if kind in ("", "sec", "section") and cited.number.startswith(f"{number}-"):
        return True
    if kind:
        is_alike = kind.startswith(cited.kind.casefold().rstrip("."))
    else:  # 10.2 is a section or a table, and never Eq. 10-2
        is_alike = cited.number.startswith(number.partition(",")[0].partition(" ")[0])
    return is_alike and clause(f"{cited.kind} {number}").holds(cited)


def _text(definitions: list[Definition[Any]], overlay: Overlay) -> str:
    """Each run of blocks is headed by its module, and by the documents that it cites."""
    texts, heading = [], ""
    for group in groups(definitions):
        first = group[0]
        documents = dict.fromkeys(cited.layer.header.label for cited in first.citations().values())
        now = f"{opening(first.written.scope, overlay).strip()}  # {'; '.join(documents)}\n"
        texts += [now] if now != heading else []
        texts.append(printed(group, overlay))
        heading = now
    return "\n".join(texts)

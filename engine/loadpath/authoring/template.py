"""A building file to start from: the inputs of some topics, each as a comment, the needed ones first."""

import json
import shlex
import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence

from loadpath.building.addresses import Address, choice_named
from loadpath.building.description import Description, Entry, Statement
from loadpath.building.members import listed_members, part_links
from loadpath.building.reader import FORMAT
from loadpath.building.validation import is_entity
from loadpath.building.values import can_be_stated
from loadpath.compiler.locating import BASE
from loadpath.compiler.model import Quantity, Rules
from loadpath.compiler.notation import written
from loadpath.derivation.needs import needs
from loadpath.errors import error, suggest
from loadpath.evaluator.evaluation import Evaluation

_WIDTH, _REMARK_COLUMN = 120, 32
_MOST_CHOICES, _LONGEST_DEFAULT = 12, 30
_RARE = 5


def template(rules: Rules, codes: Sequence[str], topics: Sequence[str], name: str, file: str) -> str:
    """`topics` are modules or entities; with none, all of them. No value is filled in."""
    inputs = [quantity for quantity in rules.visible() if is_asked_for(quantity)]
    scopes = _in_order(inputs, rules)
    chosen = [_topic(topic, scopes) for topic in topics] or list(scopes)
    results = {topic: _results(topic, rules) for topic in chosen}
    needed = {name for topic in chosen for name in _needed(topic, results[topic], rules)}
    leading = [name for names in results.values() for name in names]
    leading = [name for name in leading if name in rules.headlines] or leading
    lines = [
        "# Remove the first # from each line that applies, and put your value in place of the ?.",
        "# A line that stays a comment takes its default, or else is missing.",
        '# Where a value is "per" something, give one for all, or a table of them: { x = ?, y = ? }.',
        *(f"# To see what a result still lacks: loadpath needs {shlex.quote(file)} {n}" for n in leading[:1]),
        *(
            []
            if topics
            else ["# For a shorter file, name the sections that you want: loadpath new --topic NAME"]
        ),
        *heading(name, codes),
    ]
    for scope in scopes:
        first = [quantity for quantity in inputs if quantity.scope == scope and quantity.name in needed]
        others = [q for q in inputs if q.scope == scope and q.name not in needed and scope in chosen]
        if first or others:
            lines += _section(scope, first, others, rules)
    return "\n".join(lines) + "\n"


def heading(name: str, codes: Sequence[str]) -> list[str]:
    return [f"format = {FORMAT}", f"name = {_text(name)}", f"codes = [{', '.join(map(_text, codes))}]"]


def _in_order(inputs: list[Quantity], rules: Rules) -> tuple[str, ...]:
    """What describes the building as a whole, and then each section as the calculation reaches it."""
    whole = {q.scope for q in inputs if q.standard == BASE and not is_entity(q.scope, rules)}
    scopes = dict.fromkeys(quantity.scope for quantity in inputs)
    return tuple(sorted(scopes, key=lambda scope: (scope not in whole, rules.order_of(scope))))


def _topic(text: str, scopes: tuple[str, ...]) -> str:
    if scope := choice_named(text, scopes):
        return scope
    fix = suggest(text, scopes, f"use any of: {', '.join(scopes)}")
    raise error(f"these codes have no topic '{text}'", fix)


def is_asked_for(quantity: Quantity) -> bool:
    asks = any(line.role == "ask" and not line.hidden for line in quantity.lines)
    return can_be_stated(quantity) and (quantity.kind == "input" or asks)


def _results(topic: str, rules: Rules) -> list[str]:
    """A topic's headline results, or else all of them."""
    own = [q.name for q in rules.visible() if q.scope == topic and q.kind == "rule" and can_be_stated(q)]
    return [name for name in own if name in rules.headlines] or own


def _needed(topic: str, results: list[str], rules: Rules) -> set[str]:
    """What `needs` would ask for, in a building that has one member of the topic and nothing stated."""
    entities = [index for index in rules.indexes.values() if index.required or index.name == topic]
    members = listed_members({index.name: {"NAME": {}} for index in entities}, rules)
    # Nothing can be summed over members until they have an order.
    keys = [index.ordered_by for index in entities if index.ordered_by]
    ordering = [Statement(key, ("NAME",), Entry(1.0)) for key in keys]
    trial = Evaluation(Description("", "", rules, members).stating([*ordering, *part_links(members, rules)]))
    asking = Counter[str]()
    for result in results:
        addresses = [Address(result, key) for key in trial.keys_of(rules.quantities[result].indexes)]
        asking.update({name.partition("[")[0] for name in needs(trial, addresses)})
    # Among dozens of results, what only a few ask for belongs to a special case.
    common = {name for name, count in asking.items() if count >= max(asking.values()) / _RARE}
    return common | rules.upstream(results).intersection(keys)


def _text(text: str) -> str:
    """A TOML string. JSON's escapes are TOML's, but for the one control character that it leaves."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _section(scope: str, first: list[Quantity], others: list[Quantity], rules: Rules) -> Iterator[str]:
    has_members, label = is_entity(scope, rules), rules.modules[scope] or scope
    yield ""
    if has_members:
        yield from _remarked(f"# [{scope}.NAME]", f'{label}: a block for each. like = "NAME" copies another.')
    else:
        yield from _remarked(f"[{scope}]", label)
    for quantity in (*first, *others):
        if first and others and quantity is others[0]:
            yield "#" + " " * (_REMARK_COLUMN - 1) + "# ---- Only where they apply:"
        yield from blank_lines(quantity, rules)


def blank_lines(quantity: Quantity, rules: Rules) -> list[str]:
    """An entry to fill in, as a comment, with what it is."""
    remark = ". ".join(_facts(quantity, quantity.indexes[is_entity(quantity.scope, rules) :]))
    return _remarked(f"# {quantity.short_name} = {_blank(quantity)}", remark)


def _remarked(entry: str, remark: str) -> list[str]:
    return textwrap.wrap(
        remark or entry,
        _WIDTH,
        initial_indent=f"{entry:{_REMARK_COLUMN - 2}}  # ",
        subsequent_indent=" " * _REMARK_COLUMN + "#   ",
        break_on_hyphens=False,
        break_long_words=False,
    )


def _facts(quantity: Quantity, indexes: Sequence[str]) -> Iterator[str]:
    clauses = "; ".join(quantity.citation.clauses) if quantity.citation.document else ""
    yield (
        quantity.label + (f", per {' and '.join(indexes)}" if indexes else "") + (clauses and f" ({clauses})")
    )
    kind = quantity.type.element or quantity.type
    if len(kind.choices) > _MOST_CHOICES:
        yield f"For its {len(kind.choices)} choices: loadpath rules show {quantity.name}"
    elif kind.choices:
        yield f"One of: {', '.join(kind.choices)}"
    elif kind.kind == "member":
        yield f"By the name of the {kind.domain}"
    elif kind.kind == "boolean":
        yield "Write true or false"
    lines = [line for line in quantity.lines if not line.hidden]
    cases = [line for line in lines if line.role == "case"]
    if quantity.kind == "input" and not all(case.condition for case in cases):
        case = cases[0]
        default = written(case.formula) if case.formula and not case.condition else ""
        yield (
            f"{'Assumed' if case.assumed else 'Default'}: {default}"
            if 0 < len(default) <= _LONGEST_DEFAULT
            else "Worked out if left out"
        )
    if hint := next((line.text for line in reversed(lines) if line.role == "ask"), ""):
        yield hint[0].upper() + hint[1:]


def _blank(quantity: Quantity) -> str:
    kind = quantity.type.element or quantity.type
    unit = kind.shown_unit.text
    blank = f'"? {unit}"' if unit else "?" if kind.kind in ("number", "boolean") else '"?"'
    return f"[{blank}]" if quantity.type.element else blank

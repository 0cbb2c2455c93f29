"""Two codes compared, with no building."""

from loadpath.authoring.catalogue import line_text, rules_in_force, table_rows
from loadpath.authoring.listings import ClauseChange, LineChanges, RuleDifferences
from loadpath.compiler.expressions import Expr, Lookup, structure, walk
from loadpath.compiler.model import Quantity
from loadpath.questions.compare.differences import substance


def diff_rules(before: str, after: str) -> RuleDifferences:
    """The quantities that were added, withdrawn, changed and only renumbered."""
    old, new = (
        {name: each for name, each in rules_in_force([code]).quantities.items() if _is_written(each)}
        for code in (before, after)
    )
    changed, renumbered = dict[str, LineChanges](), dict[str, ClauseChange]()
    for name in (name for name in new if name in old):
        pair = old[name], new[name]
        if not _equivalent(*pair):
            first, second = map(wording, pair)
            changed[name] = {
                "from": [n for n in first if n not in second],
                "to": [n for n in second if n not in first],
            }
        elif _clauses(pair[0]) != _clauses(pair[1]):
            renumbered[name] = {"from": _clauses(pair[0]), "to": _clauses(pair[1])}
    return {
        "added": {name: new[name].label for name in new if name not in old},
        "withdrawn": {name: old[name].label for name in old if name not in new},
        "changed": changed,
        "renumbered": renumbered,
    }


def _is_written(quantity: Quantity) -> bool:
    """A change to an internal rule is a change to the code, so only what the compiler adds is left out."""
    return not quantity.hidden and not quantity.instance_of


def _clauses(quantity: Quantity) -> str:
    citations = (quantity.citation, *(line.citation for line in quantity.lines if not line.hidden))
    return "; ".join(dict.fromkeys(clause for citation in citations for clause in citation.clauses))


def wording(quantity: Quantity) -> list[str]:
    """Its type, its lines and its table's rows, each as one text."""
    lines = [line_text(line, quantity) for line in quantity.lines if not line.hidden]
    tables = (line.formula for line in quantity.lines if isinstance(line.formula, Lookup))
    declared = f"{quantity.type}{''.join(f', per {index}' for index in quantity.indexes)}"
    return [declared, *lines, *(row for table in tables for row in row_texts(table))]


def row_texts(table: Lookup) -> list[str]:
    return [" ".join([f"{row[0]}:", *row[1:]]).lstrip(": ") for row in table_rows(table)]


def _equivalent(old: Quantity, new: Quantity) -> bool:
    """Whether they say the same, line by line, once formulas are rearranged."""
    (first, lines), (second, others) = substance(old), substance(new)
    if (
        first != second
        or old.type.choices != new.type.choices
        or [n[::2] for n in lines] != [n[::2] for n in others]
    ):
        return False
    formulas = ([line.formula for line in quantity.lines if line.role != "warn"] for quantity in (old, new))
    return all(
        structure(a) == structure(b) or (a and b and _equal(a, b)) for a, b in zip(*formulas, strict=True)
    )


def _equal(first: Expr, second: Expr) -> bool:
    if first.type.kind != "number" or any(
        isinstance(node, Lookup) for side in (first, second) for node in walk(side)
    ):
        return False
    import sympy

    from loadpath.derivation.algebra import expression

    # Taking the quantities as positive lets a factor move in and out of a root.
    difference, _ = sympy.posify(expression(first) - expression(second))
    return bool(sympy.simplify(difference) == 0)

"""Questions about codes, with no building: what they define."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from loadpath.authoring.listings import RuleDefinition, RuleSummary
from loadpath.compiler.cache import rules_for
from loadpath.compiler.expressions import Blank, Lookup
from loadpath.compiler.locating import built_in, locate, standard_of
from loadpath.compiler.model import Line, Quantity, Rules
from loadpath.compiler.notation import written
from loadpath.units.printing import figure

_MOST_ROWS = 60


def rules_in_force(codes: Sequence[str] = ()) -> Rules:
    """The `codes` alone; with none, the newest built-in edition of each standard."""
    newest = {standard_of(name): name for name in built_in()}
    listed = [codes] if isinstance(codes, str) else codes or list(newest.values())
    return rules_for([locate(str(code), Path.cwd()) for code in listed])


def list_rules(pattern: str = "", codes: Sequence[str] = ()) -> dict[str, RuleSummary]:
    """The quantities whose name, label or clause holds `pattern`."""
    found = {quantity.name: summary(quantity) for quantity in rules_in_force(codes).visible()}
    kept = (
        name
        for name, rule in found.items()
        if pattern.casefold() in f"{name} {rule['label']} {rule['ref']}".casefold()
    )
    return {name: found[name] for name in sorted(kept, key=lambda name: name.partition(".")[0])}


def summary(quantity: Quantity) -> RuleSummary:
    cited = [quantity.citation, *(line.citation for line in quantity.lines if line.role == "case")]
    return {
        "kind": quantity.kind,
        "label": quantity.label,
        "unit": quantity.type.shown_unit.text,
        "indexes": list(quantity.indexes),
        "ref": next((str(citation) for citation in cited if citation.clauses), ""),
        "source": quantity.source,
    }


def definition(quantity: Quantity, rules: Rules) -> RuleDefinition:
    def visible(names: Iterable[str]) -> list[str]:
        return [name for name in names if not rules.quantities[name].hidden]

    return {
        **summary(quantity),
        "name": quantity.name,
        "type": str(quantity.type),
        "parameters": [name for name, _ in quantity.parameters],
        "range": quantity.range.text if quantity.range else None,
        "lines": [
            {"text": line_text(line, quantity), "ref": str(line.citation)}
            for line in quantity.lines
            if not line.hidden
        ],
        "table": next((table_rows(n.formula) for n in quantity.lines if isinstance(n.formula, Lookup)), []),
        "notes": list(quantity.notes),
        "uses": visible(rules.uses[quantity.name]),
        "used_by": visible(rules.users.get(quantity.name, ())),
    }


def line_text(line: Line, quantity: Quantity) -> str:
    case = "assume" if line.assumed else "default" if quantity.kind == "input" else "="
    lead = {"case": case, "requirement": "", "only if": "only"}
    said = written(line.formula) if line.formula else line.text and f'"{line.text}"'
    condition = f"if {written(line.condition)}" if line.condition else ""
    return " ".join(filter(None, (lead.get(line.role, line.role), said, condition)))


def table_rows(table: Lookup) -> list[list[str]]:
    def text(cell: Any) -> str:
        if isinstance(cell, float):
            return figure(cell / table.type.shown_unit.size, 6)
        return "-" if isinstance(cell, Blank) else str(cell)

    heading = [["", *table.axes[1].texts]] if table.axes[1:] else []
    body = [[label, *map(text, cells)] for label, cells in zip(table.axes[0].texts, table.cells, strict=True)]
    return (
        heading
        + body[:_MOST_ROWS]
        + ([[f"and {len(body) - _MOST_ROWS} more rows"]] if body[_MOST_ROWS:] else [])
    )

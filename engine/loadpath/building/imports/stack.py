"""Members that stand one on another, from a table of their positions or of the distances between them."""

from dataclasses import dataclass, field

from loadpath.building.addresses import composed
from loadpath.building.description import Entry, Statement
from loadpath.building.imports.columns import ExportedTable, Spec
from loadpath.building.imports.titles import Export
from loadpath.compiler.model import Quantity, Rules
from loadpath.errors import error
from loadpath.tables.titled import Line


@dataclass
class Stack:
    """`names` run from the top down. `bases` are the names, in lower case, of what they stand on."""

    entity: str = ""
    names: list[str] = field(default_factory=list)
    bases: set[str] = field(default_factory=set)
    statements: list[Statement] = field(default_factory=list)


def read_stack(export: Export, rules: Rules) -> Stack:
    spec = export.request.layout.get("stack")
    if spec is None or (quantity := export.quantity(spec["quantity"], rules)) is None:
        return Stack()
    if len(quantity.indexes) != 1:
        raise error(
            f"{quantity.name} cannot place a member", file=export.request.layout["file"], place="stack"
        )
    of_base, base = spec.get("base", {}), None
    stack = Stack(quantity.indexes[0], bases={of_base.get("named", "").casefold()})
    if "titles" in of_base and (table := export.table(of_base)) and table.rows:
        stack.bases.add(table.rows[0].text(table.find(of_base.get("name"))).casefold())
        base = _position(table, table.rows[0], of_base.get("position", ""), quantity)
    if (table := export.table(spec)) is None:
        return stack
    rows = _rows(table, spec)
    has_positions = table.find(spec.get("position")) is not None or "distance" not in spec
    # The base has no height, whatever it is called.
    if rows and (at := table.find(spec.get("distance"))) is not None:
        name, row = next(reversed(rows.items()))
        stack.bases |= {name.casefold()} if not row.text(at).strip("0.") else set()
    for name in [name for name in rows if name.casefold() in stack.bases]:
        if not has_positions and name != next(reversed(rows)):
            raise table.fault("the base is not the last row", "list them from the top down", rows[name])
        row = rows.pop(name)
        base = _position(table, row, spec["position"], quantity) if has_positions else base
    if has_positions:
        entries = {n: _position(table, row, spec.get("position", ""), quantity) for n, row in rows.items()}
    else:
        entries = _summed(table, rows, spec["distance"], quantity, base)
    stack.names = sorted(entries, key=lambda name: -entries[name].value)
    stack.statements = [Statement(quantity.name, (name,), entry) for name, entry in entries.items()]
    if base and base.value and of_base.get("quantity") in rules.quantities:
        if base.value < 0 and "if_negative" in of_base:
            base = base._replace(warnings=(f"{export.request.source}: {of_base['if_negative']}",))
        stack.statements.append(Statement(of_base["quantity"], (), base))
    return stack


def _rows(table: ExportedTable, spec: Spec) -> dict[str, Line]:
    at, group = table.position(spec["name"]), table.find(spec.get("only_one"))
    rows: dict[str, Line] = {}
    for row in table.rows:
        if row.text(group) not in ("", table.rows[0].text(group)):
            message = f"more than one {spec['only_one']} is not covered"
            raise table.fault(message, f"export each {spec['only_one']} to a file of its own", row)
        if (name := composed(table.name(row, at))) in rows:
            raise table.fault(f"'{name}' is in row {rows[name].number} too", "keep one", row, at)
        rows[name] = row
    return rows


def _position(table: ExportedTable, row: Line, heading: str, quantity: Quantity) -> Entry:
    column = table.column(heading, quantity)
    return table.entry(quantity, table.number(row, column), column.unit, table.cell(row, column), "")


def _summed(
    table: ExportedTable, rows: dict[str, Line], heading: str, quantity: Quantity, base: Entry | None
) -> dict[str, Entry]:
    column, entries = table.column(heading, quantity), {}
    total, lowest = base.value if base else 0.0, ""
    note = f"added up from the base, at {base.text if base else 'zero'}"
    for name, row in reversed(rows.items()):
        if (distance := table.number(row, column)) <= 0:
            raise table.fault(f"the {heading} is not above zero", "correct it", row, column.position)
        total, cell = total + distance, table.cell(row, column)
        total = total if abs(total) > 1e-9 else 0.0
        entries[name] = table.entry(quantity, total, column.unit, f"{cell}:{lowest}".rstrip(":"), note)
        lowest = lowest or cell
    return dict(reversed(entries.items()))

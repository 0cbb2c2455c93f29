"""An exported file's tables, found by their titles."""

from loadpath.building.imports.columns import ExportedTable, Spec, plain
from loadpath.building.imports.imported import Request
from loadpath.compiler.model import Quantity, Rules
from loadpath.errors import error, suggest
from loadpath.tables.titled import titled_tables

# A worksheet's name is cut off here.
_LONGEST_NAME = 31


class Export:
    """The tables of one file that its format describes."""

    def __init__(self, request: Request) -> None:
        self.request, layout = request, request.layout
        stack = [layout["stack"]] if "stack" in layout else []
        specs = [*stack, *layout.get("table", ()), *layout.get("forces", ())]
        others = [each["base"] for each in stack if "titles" in each.get("base", {})]
        others += layout.get("cases", {}).get("listed", ())
        found = titled_tables(
            request.path,
            lambda title: any(
                "titles" not in spec or any(_is_titled(title, each) for each in spec["titles"])
                for spec in (*specs, *others)
            ),
        )
        self._tables = [ExportedTable(table, request) for table in found if table.lines]
        if not any(self.table(spec) for spec in specs):
            known = ", ".join(spec["titles"][0] for spec in specs if "titles" in spec)
            held = ", ".join(table.title for table in found[:10]) or "nothing"
            message = f"has none of the tables that the format reads: it holds {held}"
            raise error(message, f"export some of: {known}" if known else "", file=str(request.path))

    def table(self, spec: Spec) -> ExportedTable | None:
        """By the first of its titles that the file has. With no titles, it is the file's only table."""
        for title in spec.get("titles", [""]):
            found = [table for table in self._tables if not title or _is_titled(table.title, title)]
            if len(found) > 1:
                message = f"has {len(found)} tables{title and ' titled '}{title}"
                raise error(message, "keep the one that is current", file=str(self.request.path))
            if found:
                return found[0]
        return None

    def quantity(self, name: str, rules: Rules) -> Quantity | None:
        """None where the codes in force lack it. In a user's own format that is taken for a slip."""
        quantity = rules.quantities.get(name)
        if quantity is None and not self.request.is_own:
            return None
        if quantity is None or quantity.type.kind != "number" or quantity.parameters:
            fix = suggest(name, rules.quantities, "see: loadpath rules list")
            raise error(f"'{name}' is no number that can be stated", fix, file=self.request.layout["file"])
        return quantity


def _is_titled(found: str, title: str) -> bool:
    return plain(found) in (plain(title), plain(title[:_LONGEST_NAME]))

"""The tables and imports of a draft: taking one in, what each has brought, and what it asks."""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress

from loadpath.api.draft import Data, Draft
from loadpath.authoring.forms import as_text
from loadpath.building.document import read_document
from loadpath.building.edits import Change, at, edited, literal_of
from loadpath.building.imports.cases import LEFT_OUT
from loadpath.building.imports.exports import cases_of
from loadpath.building.imports.formats import layouts
from loadpath.building.imports.section import request_of
from loadpath.building.imports.titles import Export
from loadpath.errors import LoadpathError, error
from loadpath.files import confined


def formats() -> list[Data]:
    described = ((name, read_document(file)[0]) for name, file in layouts().items())
    return [{"name": n, "title": each["title"], "json": each["kind"] == "reply"} for n, each in described]


def reading(draft: Draft, file: str, kind: str) -> str:
    """The text, with `file` imported in that format, or taken as the table of that entity."""
    if (layout := next((each for each in formats() if each["name"] == kind), None)) is None:
        if (other := at(draft.data, ["tables", kind])) not in (None, file):
            raise error(f"{as_text(other)} is already their table", "stop using it first")
        return edited(draft.text, [Change(("tables", kind), literal_of(file))])
    taken = at(draft.data, ["imports"]) or ()
    name = next(n for n in (kind, *(f"{kind}{n}" for n in range(2, len(taken) + 2))) if n not in taken)
    entries: Data = {"format": kind, "file": file} | ({} if layout["json"] else {"cases": {}})
    return edited(draft.text, [Change(("imports", name, key), literal_of(v)) for key, v in entries.items()])


def sources(draft: Draft) -> Iterator[Data]:
    titles = {each["name"]: each["title"] for each in formats()}
    for kind in ("imports", "tables"):
        held = draft.data.get(kind)
        for name, entry in held.items() if isinstance(held, Mapping) else ():
            file = as_text(at(entry, ["file"]) or entry)
            title = "Table" if kind == "tables" else titles.get(as_text(at(entry, ["format"])), "Import")
            asked = _asked(draft, name, entry) if kind == "imports" else None
            yield {
                "path": [kind, name],
                "file": file,
                "title": title,
                "asked": asked,
                **_brought(draft, file),
            }


def _asked(draft: Draft, name: str, entry: Data) -> Data | None:
    """Of an import of tables: the load of each case and each step, and the other options."""
    with suppress(LoadpathError, AttributeError), confined(draft.path.parent):
        request = request_of(name, entry, draft.path.parent)
        if request.layout["kind"] != "tables":
            return None
        found = cases_of(Export(request._replace(options={**entry, "cases": {}}))).usable()
        cases = {
            case: [f"{case} {step}" for step in steps] if steps[1:] else [] for case, steps in found.items()
        }
        steps, stated = {step for each in cases.values() for step in each}, entry.get("cases", {})
        names = dict.fromkeys([*(each for case in cases for each in (case, *cases[case])), *stated])
        return {
            "loads": [*request.layout["loads"], LEFT_OUT],
            "cases": [{"name": each, "load": stated.get(each, ""), "step": each in steps} for each in names],
            "units": "; ".join(f"{column}: {unit}" for column, unit in entry.get("units", {}).items()),
            "only": as_text(entry.get("only")),
        }
    return None


def _brought(draft: Draft, file: str) -> Data:
    """How many values it states in each section. The `strays` are levels and the like that it passes over.

    A starter's samples would otherwise stay among a model's stories, and add their weight.
    """
    counts, named, strays = Counter[str](), set[tuple[str, str | None]](), []
    if draft.building:
        description = draft.building._evaluation.description
        for name, stated in description.stated.items():
            for pattern, entry in stated.items():
                if entry.origin and file in (entry.origin.source, entry.origin.source.rpartition("#")[0]):
                    counts[scope := name.partition(".")[0]] += 1
                    named.update((scope, member) for member in pattern[:1])
        for scope in counts:
            if (index := description.rules.indexes.get(scope)) and index.ordered_by:
                strays += [[scope, m] for m in draft.data.get(scope, ()) if (scope, m) not in named]
    return {"counts": counts, "strays": strays}

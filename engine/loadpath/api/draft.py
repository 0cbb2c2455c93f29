"""A building file's text as it is being edited. It may have mistakes, and is read only within its folder."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from loadpath.api.building import Building
from loadpath.authoring.forms import Forms, as_text, inputs_of
from loadpath.authoring.starters import titles
from loadpath.authoring.starting import new
from loadpath.building.description import Description
from loadpath.building.document import read_document
from loadpath.building.edits import Change, apply, at, edited, literal_of, renamed
from loadpath.building.keeping import KeptFile as KeptFile
from loadpath.building.keeping import building_files as building_files
from loadpath.building.keeping import inside as inside
from loadpath.building.keeping import store as store
from loadpath.building.keeping import unused_name as unused_name
from loadpath.building.reader import listed_codes, read_building
from loadpath.building.validation import is_entity
from loadpath.compiler.cache import rules_for
from loadpath.compiler.locating import BASE
from loadpath.errors import LoadpathError, Problem, error
from loadpath.evaluator.carrying import Carrying
from loadpath.evaluator.evaluation import Evaluation
from loadpath.files import MOST_BYTES as MOST_BYTES
from loadpath.files import bundled, read_text
from loadpath.files import confined as confined

Data = dict[str, Any]


def examples() -> dict[str, str]:
    """The text of each bundled building, by its name."""
    return {path.stem: read_text(path) for path in sorted(bundled("buildings").glob("*.toml"))}


def for_forms(starter: str, code: str) -> str:
    """A starter without its lines of comment, which tell how to fill it in by hand."""
    text = re.sub(r"(?m)^ *#.*\n", "", new(None, [code], (), starter))
    return edited(text, [Change(("name",), literal_of(titles()[starter].partition(":")[0]))])


class Draft:
    """`building` is None where there are `problems`. Its forms still work, if its codes can be read.

    It takes over from the `earlier` draft whatever results the difference between them does not reach.
    """

    def __init__(self, text: str, path: Path, earlier: "Draft | None" = None) -> None:
        self.text, self.path = text, path
        self.data: Data = {}
        self.problems: Sequence[Problem] = ()
        self.building: Building | None = None
        self._description: Description | None = None
        self.evaluation: Carrying | None = earlier.evaluation if earlier else None
        try:
            self.data = read_document(path, text)[0]
            self._description = self._read()
            self.evaluation = Carrying(self._description, self.evaluation)
            self.building = Building(self.evaluation)
        except LoadpathError as failure:
            self.problems = failure.problems
            self._description = self._outline(earlier)

    def _outline(self, earlier: "Draft | None") -> Description | None:
        """The rules, with any members that tables gave when the file could last be read."""
        with suppress(LoadpathError), confined(self.path.parent):
            rules = rules_for(listed_codes(self.data, self.path.parent))
            if earlier and (last := earlier._description) and last.rules is rules:
                gone = {
                    (s, m)
                    for s in last.members
                    for m in at(earlier.data, [s]) or ()
                    if at(self.data, [s, m]) is None
                }
                members = {
                    s: tuple(m for m in held if (s, m) not in gone) for s, held in last.members.items()
                }
                return Description(last.name, last.file, rules, members).replaced(stated=last.stated)
            return Description(self.path.stem, str(self.path), rules, {})
        return None

    def _read(self, *codes: str) -> Description:
        with confined(self.path.parent):
            return read_building(self.path, codes, self.text)

    def under(self, code: str) -> Building:
        return Building(Evaluation(self._read(code)))

    def files(self) -> list[Path]:
        """The others in its folder that it reads, or that a mistake lies in."""
        read = [*(self._description.files if self._description else ()), *(p.file for p in self.problems)]
        folder, built_in = str(self.path.parent), str(bundled("provisions"))
        own = (file for file in read if file.startswith(folder) and not file.startswith(built_in))
        return [Path(file) for file in own if file != str(self.path)]

    def whole(self) -> Building:
        if self.building is None:
            raise error("The building has a mistake, so nothing can be worked out", "mend it first")
        return self.building

    def forms(self, units: str, data: Data | None = None) -> Forms:
        if self._description is None:
            raise error("The file or its codes cannot be read", "mend the file's text first")
        return Forms(data or self.data, self._description, units, self.evaluation if self.building else None)

    def outline(self) -> Data:
        """Its name, its codes, its mistakes, and the sections that it has or could have."""
        rules = self._description.rules if self._description else None
        named = [rules.building_code.title] if rules and rules.building_code else []
        return {
            "name": as_text(self.data.get("name")),
            "codes": [*named, *(code.title for code in (rules.codes if rules else ()))],
            "sections": list(self._sections()),
            "problems": [problem._asdict() for problem in self.problems],
        }

    def _sections(self) -> Iterator[Data]:
        if (description := self._description) is None:
            return
        rules, order = description.rules, list(self.data)
        for scope in sorted(rules.modules, key=lambda s: order.index(s) if s in order else len(order)):
            if scope in self.data or scope in rules.asking or inputs_of(rules, scope):
                is_grid = is_entity(scope, rules)
                is_read = scope in (at(self.data, ["tables"]) or ()) or (
                    not is_grid and description.mentions(scope)
                )
                used = scope == BASE or scope in self.data or is_read
                yield {"scope": scope, "title": rules.modules[scope] or scope, "grid": is_grid, "used": used}

    def with_edits(self, edits: Sequence[Mapping[str, Any]], units: str = "us") -> str:
        """The text after these edits. One has a quantity's `name` and `key`, or else a `path` in the file."""
        if len(edits) == 1 and edits[0].get("do") == "rename":
            return self._renamed(tuple(edits[0]["path"]), edits[0]["text"].strip())
        forms, changes = self.forms(units, read_document(self.path, self.text)[0]), []
        for edit in edits:
            for change in self._changes(edit, forms):
                if not all(key.strip() for key in change.path):
                    raise error("A name cannot be empty", "type a name")
                changes.append(change)
                apply(forms.data, change)
        return edited(self.text.replace("\xa0", " "), changes) if changes else self.text

    def _changes(self, edit: Mapping[str, Any], forms: Forms) -> Iterator[Change]:
        if "name" in edit:
            yield from forms.changes(edit["name"], edit["key"], edit["text"], edit.get("under", ""))
        elif edit.get("do") != "add":
            text = edit.get("text", "").strip()
            yield Change(tuple(edit["path"]), literal_of(_shaped(text, edit.get("do"))) if text else None)
        elif at(forms.data, edit["path"]) is None:
            yield Change(tuple(edit["path"]), "{}")

    def _renamed(self, path: tuple[str, ...], name: str) -> str:
        """Whatever names it goes on doing so."""
        if not name:
            raise error("A name cannot be empty", "type a name, or remove the row")
        text = renamed(self.text, path, name)
        forms = self.forms("us", read_document(self.path, text)[0])
        changes = list(forms.renaming(path[0], path[1], name))
        return edited(text, changes) if changes else text


def _shaped(text: str, shape: str | None) -> object:
    """A list is typed as `a; b`, and a table as `a: 1; b: 2`."""
    items = [item.strip() for item in text.split(";") if item.strip()]
    if shape == "table":
        return {key.strip(): value.strip() for key, _, value in (item.partition(":") for item in items)}
    return items if shape == "list" else text

"""Every call that the page can make, from plain data to plain data."""

import base64
import re
import shutil
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from loadpath import Audit, Comparison, Sheet
from loadpath.api import sources, swapping
from loadpath.api.draft import Data, confined, inside
from loadpath.api.explaining import Explainer
from loadpath.api.varying import Varier
from loadpath.workbench.desk import Desk, refusal
from loadpath.writers.output import FORMATS

_CHANGES = ("open", "edit", "write", "undo", "redo", "save", "reread", "adopt", "read")


def call(desk: Desk, name: str, given: Data) -> Data:
    """A change answers with the new state. An answer to a question says which `revision` it is of."""
    units = "si" if given.pop("units", "") == "si" else "us"
    if name in vars(_Questions) and not name.startswith("_"):
        questions = _Questions(desk, units)
        with confined(desk.folder):
            return {"revision": questions.revision, "answer": getattr(questions, name)(**given)}
    with desk.lock:
        if name == "choices":
            return desk.choices()
        if name == "keep":
            return desk.keep(given["name"], base64.b64decode(given["content"], validate=True))
        if name in _CHANGES:
            getattr(desk, name)(**given, **({"units": units} if name == "edit" else {}))
        elif name != "state":
            raise refusal(f"there is no call '{name}'")
        return desk.state()


class _Questions:
    """Of one revision. They hold no lock, so a slow one never delays an edit."""

    def __init__(self, desk: Desk, units: str) -> None:
        with desk.lock:
            self._draft, self.revision = desk.draft(), desk.revision
        self._desk, self._units = desk, units

    @property
    def _explorer(self) -> Explainer:
        return Explainer(self._draft, self._units, self._desk.memory)

    @property
    def _varier(self) -> Varier:
        return Varier(self._draft.whole(), self._units)

    def _is_current(self) -> bool:
        return self._desk.revision == self.revision

    def form(self, scope: str) -> Data:
        sketches = self._explorer.sketches(scope) if self._draft.building else None
        return self._draft.forms(self._units).section(scope) | {"sketches": sketches}

    def headlines(self, quickly: bool) -> Data:
        return self._explorer.headlines(quickly)

    def figures(self, scope: str) -> list[Data]:
        return self._explorer.figures(scope)

    def checks(self) -> Data | None:
        return self._explorer.checks(self._is_current)

    def notices(self) -> Data | None:
        if notices := self._explorer.notices(self._is_current):
            self._desk.tidy()
        return notices

    def step(self, name: str) -> Data:
        return self._explorer.step(name)

    def rule(self, name: str) -> str:
        return self._explorer.rule(name)

    def search(self, words: str) -> list[Data]:
        return self._explorer.search(words)

    def topics(self) -> list[Data]:
        return self._explorer.topics()

    def sources(self) -> list[Data]:
        return list(sources.sources(self._draft))

    def levers(self, result: str) -> Data:
        return {"levers": self._varier.levers(result), "unit": self._varier.unit(result)}

    def vary(self, name: str, result: str, low: float, high: float) -> Data:
        return self._varier.varied(name, result, float(low), float(high))

    def solve(self, name: str, result: str, target: str) -> Data:
        return self._varier.solved(name, result, target)

    def questions(self, code: str) -> list[Data]:
        return swapping.questions(self._draft, code, self._units)

    def _document(
        self, topic: str = "", code: str = "", book: str = "", corrections: Data | None = None
    ) -> Sheet | Comparison | Audit:
        """A comparison with `code`, an audit of `book`, or else the calculation."""
        building, units = self._draft.whole(), self._units
        if code:
            return building.diff(swapping.under(self._draft, code), units=units)
        if book:
            return building.audit(inside(self._desk.folder, book), units=units, map=corrections or None)
        return building.sheet(*filter(None, [topic]), units=units)

    def sheet(self, **which: Any) -> Data:
        """A comparison has no links, since half of its symbols are another edition's."""
        document = self._document(**which)
        sheet = document if isinstance(document, Sheet) else document.sheet()
        return {
            "html": self._explorer.html(sheet, is_linked=not isinstance(document, Comparison)),
            "matches": list(map(asdict, document.matches)) if isinstance(document, Audit) else [],
        }

    def download(self, suffix: str, paper: str = "letter", **which: Any) -> Data:
        """A format that writes several files comes as a zip. An audit's workbook is the marked copy."""
        if suffix not in FORMATS:
            raise refusal(f"a sheet cannot be written as {suffix}", "choose a format from the list")
        kind = which.get("code") or ("audit" if which.get("book") else which.get("topic"))
        document = self._document(**which)
        name = "-".join(filter(None, (self._draft.path.stem, re.sub(r"\W+", "-", kind or "").strip("-"))))
        with TemporaryDirectory(prefix=".loadpath-", dir=self._desk.folder) as scratch:
            (folder := Path(scratch, "sheet")).mkdir()
            document.save(path := folder / f"{name}{suffix}", paper)
            if len(list(folder.iterdir())) > 1:
                path = Path(shutil.make_archive(str(Path(scratch, f"{name}{suffix}")), "zip", folder))
            return {"name": path.name, "content": base64.b64encode(path.read_bytes()).decode()}

"""The building that is open: choosing it, editing it and saving it. Nothing here knows of HTTP."""

import gc
import re
import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import loadpath
from loadpath import LoadpathError, Problem
from loadpath.api import sources, swapping
from loadpath.api.draft import (
    Data,
    Draft,
    KeptFile,
    building_files,
    examples,
    for_forms,
    inside,
    store,
    unused_name,
)
from loadpath.api.exploring import Memory
from loadpath.writers.output import FORMATS, PAPERS

_READABLE = (".toml", ".json", ".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".ods")


def refusal(message: str, fix: str = "") -> LoadpathError:
    return LoadpathError(Problem(message, fix))


class Desk:
    """`revision` counts the changes to what results rest on: the text, and the files that it reads.

    One that `tidies` has the process to itself, and chooses when garbage is collected.
    """

    def __init__(self, building: str = "", tidies: bool = False) -> None:
        path = Path(building).absolute()
        self.folder = path.resolve().parent if path.is_file() else Path.cwd()
        self.lock, self.memory, self.revision = threading.RLock(), Memory(), 0
        self._file: KeptFile | None = None
        self._draft: Draft | None = None
        self._stamps: dict[str, object] = {}
        self._opening = self._frozen = 0
        self._tidies = tidies
        if path.is_file():
            self._take(KeptFile(path.resolve()))
        elif building in examples():
            self.open(example=building)
        elif building:
            loadpath.load(building)  # for its error, which lists the examples

    @property
    def file(self) -> KeptFile:
        if self._file is None:
            raise refusal("No building is open", "choose one to start from")
        return self._file

    def _take(self, file: KeptFile) -> None:
        self._file, self._draft, self.memory = file, None, Memory()
        self.revision += 1
        self._opening = self.revision

    def _read_files(self) -> dict[str, object]:
        """When each file that the building may read was last changed."""
        stamps: dict[str, object] = {}
        for path in self._draft.files() if self._draft else ():
            with suppress(OSError):
                stamps[str(path)] = (status := path.stat()).st_mtime_ns, status.st_size
        return stamps

    def draft(self) -> Draft:
        with self.lock:
            file, draft = self.file, self._draft
            if (
                not draft
                or (draft.text, draft.path) != (file.text, file.path)
                or self._stamps != self._read_files()
            ):
                self.revision += 1
                self._draft = draft = Draft(file.text, file.path, draft)
                self._stamps = self._read_files()
            return draft

    def tidy(self) -> None:
        """Once the results are out. Left to itself, the collector stops some later edit for a second."""
        if self._tidies and self._frozen == self._opening:
            gc.collect()
        elif self._tidies:  # the rules stay for good, and need not be searched again
            self._frozen = self._opening
            gc.unfreeze()
            gc.collect()
            gc.freeze()

    def state(self) -> Data:
        if (file := self._file) is None:
            return {"open": False, "revision": 0}
        file.look()
        return self.draft().outline() | {
            "open": True,
            "opening": self._opening,
            "revision": self.revision,
            "path": str(file.path),
            "file": file.path.name,
            "text": file.text,
            "unsaved": file.is_unsaved,
            "new": file.saved is None,
            "conflict": file.in_conflict,
            "remark": file.remark,
            "undo": bool(file.done),
            "redo": bool(file.undone),
        }

    def choices(self) -> Data:
        """All that there is to start from, and to write."""
        return {
            "folder": str(self.folder),
            "files": building_files(self.folder),
            "examples": [{"name": name, **_described(text)} for name, text in examples().items()],
            "starters": loadpath.starters(),
            "codes": swapping.codes(),
            "imports": sources.formats(),
            "formats": FORMATS,
            "papers": PAPERS,
        }

    def open(self, file: str = "", example: str = "", starter: str = "", code: str = "") -> None:
        """An example or a starter becomes a new file in the folder, once it is saved."""
        if file:
            path = inside(self.folder, file)
            if path.suffix.lower() != ".toml" or not (path.exists() or file in building_files(self.folder)):
                raise refusal(f"there is no building file '{file}'", "choose one from the list")
            self._take(KeptFile(path))
        elif example in examples():
            self._take(KeptFile(unused_name(self.folder / f"{example}.toml"), examples()[example]))
        elif starter in loadpath.starters() and any(each["name"] == code for each in swapping.codes()):
            path = unused_name(self.folder / f"{starter}-{code}.toml", nor_drafted=True)
            self._take(KeptFile(path, for_forms(starter, code)))
            self.file.remark = "The sizes, weights and systems are only samples: put in your own."
        else:
            raise refusal("There is no such example, starter or code", "choose from the lists")

    def edit(self, edits: Sequence[Data], path: str, units: str = "us", code: str = "") -> None:
        """`path` is the file that the edits were typed into, since another tab may have opened another."""
        if path != str(self.file.path):
            raise refusal("Another building has been opened since", "make the edit again, in the right one")
        self.file.look()
        draft = self.draft()
        if code:
            self.file.change(swapping.stating(draft, code, edits[0], units))
        else:
            self.file.change(draft.with_edits(edits, units))

    def write(self, text: str, was: str) -> None:
        """The whole text, in place of the text that `was` on the screen."""
        self.file.look()
        if was != self.file.text:
            raise refusal(
                "The file changed while you were typing", "copy your text, and open this page again"
            )
        self.file.change(text)

    def undo(self) -> None:
        self.file.undo()

    def redo(self) -> None:
        self.file.redo()

    def save(self, name: str = "", over: bool = False) -> None:
        self.file.save_as(name) if name else self.file.save(over)

    def reread(self) -> None:
        self.file.take_outside()

    def adopt(self, code: str) -> None:
        self.file.change(swapping.adopting(self.draft(), code))

    def read(self, file: str, kind: str) -> None:
        self.file.change(sources.reading(self.draft(), inside(self.folder, file).name, kind))

    def keep(self, name: str, content: bytes) -> Data:
        if Path(name).suffix.lower() not in _READABLE:
            raise refusal(
                f"'{name}' is not a file that loadpath reads", "drop a .toml, .json, .csv, .xlsx or .ods"
            )
        return {"file": store(self.folder, name, content).name}


def _described(text: str) -> Data:
    """By its name, and the first sentence of the comment that opens it."""
    name = re.search(r'(?m)^name = "(.*)"', text)
    comment = " ".join(re.findall(r"(?m)^# (.*)", text.partition("\nformat")[0]))
    return {"title": name[1] if name else "", "about": re.split(r"(?<=\.) ", comment)[0]}

"""A building file while it is edited: undo, a draft that outlives the program, and changes from outside."""

import codecs
import json
import os
import re
from contextlib import suppress
from itertools import count, takewhile
from pathlib import Path
from typing import NamedTuple

from loadpath.errors import LoadpathError, error
from loadpath.files import MOST_BYTES, decoded, is_under, read_bytes, write_whole

_MOST_UNDONE = 200


def inside(folder: Path, name: str) -> Path:
    """A file directly in `folder`, by a name that every system takes."""
    if not re.fullmatch(r'[^\x00-\x1f/\\:*?"<>|.][^\x00-\x1f/\\:*?"<>|]{0,150}', name):
        raise error(f"'{name}' cannot be a file's name", "use a plain name, with no folder")
    if not is_under(folder / name, folder):
        raise error(f"'{name}' is outside the building's folder", "copy it into that folder")
    return folder / name


def _draft_of(path: Path) -> Path:
    return path.with_name(f".{path.name}.draft")


def unused_name(path: Path, nor_drafted: bool = False) -> Path:
    named = (path.with_stem(f"{path.stem}-{number}") if number > 1 else path for number in count(1))
    return next(
        n for n in named if not (os.path.lexists(n) or (nor_drafted and os.path.lexists(_draft_of(n))))
    )


def building_files(folder: Path) -> list[str]:
    """With those that have only a draft so far."""
    drafts = (path.name[1:].removesuffix(".draft") for path in folder.glob(".*.toml.draft"))
    return sorted({*drafts, *(path.name for path in folder.glob("[!.]*.toml"))} - {"pyproject.toml"})


def store(folder: Path, name: str, content: bytes) -> Path:
    """Beside the building. It never replaces another file."""
    if len(content) > MOST_BYTES:
        raise error("is over the limit of 5 MB a file", "check that it is the right file", file=name)
    path = inside(folder, name)
    if not (path.is_file() and read_bytes(path) == content):
        write_whole(path := unused_name(path), content)
    return path


class _Splice(NamedTuple):
    """From one text to another: the lines that it keeps at each end, and what goes between."""

    head: int
    tail: int
    middle: str

    def of(self, text: str) -> str:
        lines = text.splitlines(keepends=True)
        return "".join([*lines[: self.head], self.middle, *lines[len(lines) - self.tail :]])


def _splice(start: str, end: str) -> _Splice:
    def shared(first: list[str], second: list[str]) -> int:
        return sum(1 for _ in takewhile(bool, map(str.__eq__, first, second)))

    old, new = start.splitlines(keepends=True), end.splitlines(keepends=True)
    head = shared(old, new)
    tail = shared(old[head:][::-1], new[head:][::-1])
    return _Splice(head, tail, "".join(new[head : len(new) - tail]))


class KeptFile:
    """`saved` is the text that the edits started from, or None where no file has been written yet."""

    def __init__(self, path: Path, start: str | None = None) -> None:
        """With a `start`, it is a new file. Either way, any draft that was left of it is taken up."""
        self.path = path
        self.saved = self._on_disk() if start is None else None
        self.text = start or self.saved or ""
        self.done: list[_Splice] = []
        self.undone: list[_Splice] = []
        self.in_conflict, self.remark = False, ""
        with suppress(LoadpathError, ValueError, KeyError, TypeError):
            self._restore()

    def _restore(self) -> None:
        left = json.loads(read_bytes(self._draft, None)) if is_under(self._draft, self.path.parent) else {}
        text, saved = left["text"], left["saved"]
        if isinstance(text, str) and text != self.text:
            done, undone = (
                [_Splice(int(h), int(t), str(m)) for h, t, m in left[k]] for k in ("done", "undone")
            )
            self.text, self.saved, self.done, self.undone = text, saved, done, undone
            self.remark = "Your unsaved edits were restored. Undo takes them back, one at a time."

    @property
    def _draft(self) -> Path:
        return _draft_of(self.path)

    @property
    def is_unsaved(self) -> bool:
        return self.text != self.saved

    def _on_disk(self) -> str | None:
        return decoded(read_bytes(self.path), str(self.path)) if os.path.lexists(self.path) else None

    def change(self, text: str) -> None:
        if len(text.encode()) > MOST_BYTES:
            raise error("would be over the limit of 5 MB a file", "list the members in a table")
        if text != self.text:
            self.done, self.undone = [*self.done[-_MOST_UNDONE:], _splice(text, self.text)], []
            self._become(text)

    def undo(self) -> None:
        self._step(self.done, self.undone)

    def redo(self) -> None:
        self._step(self.undone, self.done)

    def _step(self, ahead: list[_Splice], behind: list[_Splice]) -> None:
        if ahead:
            text = ahead.pop().of(self.text)
            behind.append(_splice(text, self.text))
            self._become(text)

    def _become(self, text: str) -> None:
        self.text, self.remark = text, ""
        try:
            if not self.is_unsaved:
                self._draft.unlink(missing_ok=True)
                return
            if self._draft.is_symlink():
                self._draft.unlink()
            left = {"saved": self.saved, "text": text, "done": self.done, "undone": self.undone}
            write_whole(self._draft, json.dumps(left).encode(), private=True)
        except (LoadpathError, OSError):
            self.remark = "This folder cannot be written to, so your edits last only until loadpath stops."

    def look(self) -> None:
        """Take up a change from outside; or, where there are unsaved edits too, note the conflict."""
        outside = self._on_disk()
        if outside is None:
            self.saved = None
        elif outside != self.saved and (not self.is_unsaved or outside == self.text):
            self.take_outside()
        self.in_conflict = outside != self.saved

    def take_outside(self) -> None:
        if (outside := self._on_disk()) is not None:
            self.saved, self.in_conflict = outside, False
            self.change(outside)
            self._become(outside)
            self.remark = "The file was changed outside, and was read again. Undo brings back what you had."

    def save(self, over_outside: bool = False) -> None:
        """With the file's own line ends and byte order mark. What it replaces from outside can be undone."""
        self.look()
        if self.in_conflict and not over_outside:
            raise error(
                "was changed outside, and is left as it was", "choose which to keep", file=self.path.name
            )
        if self.in_conflict:
            outside = self._on_disk() or ""
            self.done += [_splice(outside, self.text), _splice(self.text, outside)]
        old = read_bytes(self.path) if self.path.exists() else b""
        text = self.text.replace("\n", "\r\n") if b"\r\n" in old.replace(b"\0", b"") else self.text
        marks = {codecs.BOM_UTF8: "utf-8-sig", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
        write_whole(self.path, text.encode(next((e for m, e in marks.items() if old.startswith(m)), "utf-8")))
        self.saved, self.in_conflict = self.text, False
        self._become(self.text)

    def save_as(self, name: str) -> None:
        path = inside(self.path.parent, name if name.lower().endswith(".toml") else f"{name}.toml")
        if os.path.lexists(path):
            raise error("already exists, and is left as it was", "choose another name", file=path.name)
        write_whole(path, self.text.encode())
        self._draft.unlink(missing_ok=True)
        self.path, self.saved, self.in_conflict, self.remark = path, self.text, False, ""

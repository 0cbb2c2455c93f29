"""Compiled rules, kept between runs so that a warm start does not import the compiler.

An entry records the state of every file that went into it, the compiler's own among them, and is
used only while they all match.
"""

import gc
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from loadpath.compiler import storage
from loadpath.compiler.model import Rules

_in_memory: dict[str, tuple[list[str], bytes, Rules]] = {}


def rules_for(listed: Sequence[Path], swaps: Sequence[Path] = ()) -> Rules:
    """The compiled rules of the `listed` codes, with `swaps` in place of their standards' editions."""
    file = storage.entry_for((list(map(str, listed)), list(map(str, swaps))))
    entry = _in_memory.get(file.name) or storage.read(file)
    if entry is None or storage.state_of(entry[0]) != entry[1]:
        with collector_paused():
            from loadpath.compiler.pipeline import compile_codes

            start = time.time()
            rules, touched = compile_codes(listed, swaps)
            paths = [*storage.COMPILER, *sorted(map(str, touched))]
            entry = paths, storage.state_of(paths), rules
            if _saved_since(start, paths):  # the state may be of other text than was compiled
                return rules
            storage.write(file, entry)
    _in_memory[file.name] = entry
    return entry[2]


@contextmanager
def collector_paused() -> Iterator[None]:
    """For work that makes a million small objects which all stay alive: searching them is waste."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            if not gc.get_freeze_count():  # this ages them without the search that would now be due
                gc.freeze()
                gc.unfreeze()
            gc.enable()


def _saved_since(start: float, paths: Iterable[str]) -> bool:
    try:
        return any(start < Path(file).stat().st_mtime <= time.time() for file in storage.files_under(paths))
    except OSError:
        return True

"""Parses the built-in codes, and compiles those of the newest building code, when loadpath is built."""

import os
import pickle
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from types import ModuleType

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


def prepare(folder: Path) -> None:
    """Fills an empty cache, and copies out its entries."""
    from loadpath.compiler import parses, reuse, storage
    from loadpath.compiler.codes import Library
    from loadpath.compiler.locating import BASE, building_codes, built_in, editions_of
    from loadpath.compiler.overlay import Overlay
    from loadpath.compiler.pipeline import compile_codes
    from loadpath.compiler.report import Report
    from loadpath.files import bundled

    storage.PREPARED = folder  # not what an earlier build left
    library, root = Library(Report()), bundled("provisions")
    for name in built_in():  # laying an edition parses what its changes make of the inherited blocks
        _, layers = library.stack([root / name], ())
        Overlay(library, layers).quantities.lay_all()
    library.report.finish()
    library.save_parses()
    newest = max(building_codes().values())
    compile_codes([newest], ())

    entries = {f"{name}.parsed": parses.entry_of(root / name) for name in (BASE, *built_in())}
    entries |= {f"{code.name}.compiled": reuse.entry_of(code) for code in (root / BASE, *editions_of(newest))}
    for name, entry in entries.items():
        (folder / name).write_bytes(pickle.dumps(storage.read(entry), 5))


class PreparedRules(BuildHookInterface):
    def initialize(self, version: str, build_data: dict) -> None:
        # A bare package, since the real __init__ imports libraries that a build does not have.
        package = sys.modules["loadpath"] = ModuleType("loadpath")
        package.__path__ = [str(Path(self.root, "engine/loadpath"))]
        from loadpath.compiler.cache import collector_paused

        self._folder = TemporaryDirectory()
        made = Path(self._folder.name)
        with TemporaryDirectory() as cache, collector_paused():
            os.environ["LOADPATH_CACHE"] = cache  # a build leaves the user's own alone
            prepare(made)
        if version == "editable":
            shutil.copytree(made, Path(self.root, "engine/loadpath/prepared"), dirs_exist_ok=True)
        else:
            build_data["force_include"][str(made)] = "loadpath/prepared"

    def finalize(self, version: str, build_data: dict, artifact_path: str) -> None:
        self._folder.cleanup()

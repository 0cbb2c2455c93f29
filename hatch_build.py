"""Puts the built-in codes into the wheel already parsed."""

import os
import pickle
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from types import ModuleType

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


def parse_into(folder: Path) -> None:
    from loadpath.compiler.codes import Library
    from loadpath.compiler.locating import BASE, built_in
    from loadpath.compiler.overlay import Overlay
    from loadpath.compiler.report import Report
    from loadpath.files import bundled

    library, root = Library(Report()), bundled("provisions")
    for name in built_in():  # laying an edition parses what its changes make of the inherited blocks
        _, layers = library.stack([root / name], ())
        Overlay(library, layers).quantities.lay_all()
    library.report.finish()
    for name in (BASE, *built_in()):
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(library.parses(root / name).kept, 5))


class PreparedRules(BuildHookInterface):
    def initialize(self, version: str, build_data: dict) -> None:
        self._folder = TemporaryDirectory()
        if version == "editable":
            return
        # A bare package, since the real __init__ imports libraries that a build does not have.
        package = sys.modules["loadpath"] = ModuleType("loadpath")
        package.__path__ = [str(Path(self.root, "engine/loadpath"))]
        with TemporaryDirectory() as cache:
            os.environ["LOADPATH_CACHE"] = cache  # a build leaves the user's own alone
            parse_into(Path(self._folder.name))
        build_data["force_include"][self._folder.name] = "loadpath/language/prepared"

    def finalize(self, version: str, build_data: dict, artifact_path: str) -> None:
        self._folder.cleanup()

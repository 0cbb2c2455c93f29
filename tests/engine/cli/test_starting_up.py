"""What a warm start leaves alone. Its time is measured in benchmarks/."""

import ast
import subprocess
import sys
from pathlib import Path

import loadpath
from support import CASES

LIBRARIES = "lark networkx numpy sympy openpyxl typst tomlkit pydantic pydantic_core typing_extensions"
STANDARD = "json difflib decimal fractions tempfile shutil subprocess concurrent"
OWN = (
    "api.audit api.comparison authoring building.imports compiler.pipeline derivation.checks document "
    "language.parser questions sheet solvers.analysis tables workbench"
)
HEAVY = {*LIBRARIES.split(), *STANDARD.split(), *(f"loadpath.{name}" for name in OWN.split())}


def test_one_value_imports_nothing_heavy():
    loadpath.load(CASES / "tower.toml")
    command = [sys.executable, "-v", "-m", "loadpath", "value", CASES / "tower.toml", "seismic.V"]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {line.split("'")[1] for line in log.splitlines() if line.startswith("import '")}
    assert "loadpath.evaluator.evaluation" in imported
    assert not imported & HEAVY


def test_type_checkers_see_the_names_that_are_imported_late():
    tree = ast.parse(Path(loadpath.api.__file__).read_text(encoding="utf-8"))
    imports = (node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom))
    seen = {name.asname: node.module for node in imports for name in node.names if name.asname}
    assert seen == {name: getattr(loadpath, name).__module__ for name in loadpath.api.__all__}

"""What a warm start leaves alone. Its time is measured in benchmarks/."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import loadpath
from support import CASES

LIBRARIES = "lark networkx numpy sympy openpyxl typst tomlkit pydantic pydantic_core typing_extensions"
STANDARD = "dataclasses hashlib locale json difflib decimal fractions tempfile shutil subprocess concurrent"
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


VALIDATING = """
import importlib.util, sys
{before}
import loadpath
try:
    loadpath.load({{"codes": ["asce7-10"], "seismic": {{"Ss": "much"}}}})
except loadpath.LoadpathError as failure:
    print(failure.problems[0].place, "pydantic_core" in sys.modules)

import pydantic
from loadpath.building.pydantic_engine import ValidationError
print(pydantic.TypeAdapter(int).validate_python("7"), pydantic.ValidationError is ValidationError)
"""


@pytest.mark.parametrize(
    ("before", "is_whole"),
    [
        ("", False),
        ("import pydantic_core", True),
        ("importlib.util.find_spec = lambda name: None", True),
    ],
    ids=["alone", "imported first", "not found"],
)
def test_the_validator_is_pydantics_own_however_it_is_loaded(before, is_whole):
    printed = subprocess.check_output([sys.executable, "-c", VALIDATING.format(before=before)], text=True)
    assert printed == f"seismic.Ss {is_whole}\n7 True\n"

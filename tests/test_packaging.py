"""The project as it is installed, and what its engine may not contain."""

import ast
import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from contextlib import closing
from http.client import HTTPConnection
from importlib.metadata import packages_distributions
from urllib.parse import urlsplit

import pytest

from support import ROOT

SOURCES = ("engine", "provisions", "buildings", "pyproject.toml", "hatch_build.py", "README.md", "LICENSE")
ENGINEERING = re.compile(r"\b(seismic|wind|snow|steel|concrete|SDS|ASCE|AISC|ACI|asce7|W\d+X\d+)\b")


def call(*command, **options):
    return subprocess.run(
        list(map(str, command)), check=True, capture_output=True, text=True, **options
    ).stdout


def pip(*arguments):
    call(sys.executable, "-m", "pip", *arguments, "--no-deps", "--no-build-isolation", "--no-index")


@pytest.fixture
def source(tmp_path):
    copy = tmp_path / "source"
    copy.mkdir()
    for name in SOURCES:
        if (ROOT / name).is_dir():
            shutil.copytree(
                ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__", "prepared")
            )
        else:
            shutil.copy(ROOT / name, copy)
    return copy


def from_git(source):
    if not shutil.which("git"):
        pytest.skip("needs git")
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
    for command in (["init"], ["add", "."], [*identity, "commit", "--no-gpg-sign", "-m", "Copy"]):
        call("git", *command, cwd=source)
    return f"git+{source.as_uri()}"


def test_the_main_job_runs_outside_the_checkout(tmp_path, source):
    """pip builds a wheel from the repository, and installs that."""
    site = tmp_path / "site"
    pip("install", from_git(source), "--target", site)
    options = {
        "cwd": tmp_path,
        "env": os.environ | {"PYTHONPATH": str(site), "LOADPATH_CACHE": str(tmp_path)},
    }
    command = (sys.executable, "-m", "loadpath")
    step = json.loads(call(*command, "why", "kingstowne", "seismic.V[x]", "--json", **options))["steps"][
        "seismic.V[x]"
    ]
    assert step["value"] == pytest.approx(671.01, rel=1e-4)
    assert step["source"].startswith(str(site))
    # What the build compiled is used as it is, and knows where it now lies.
    newest = options | {"env": options["env"] | {"LOADPATH_CACHE": str(tmp_path / "empty")}}
    shown = json.loads(call(*command, "rules", "show", "seismic.V", "--json", **newest))
    assert shown["source"].startswith(str(site / "loadpath/provisions"))
    assert not (tmp_path / "empty/parsed").exists()
    assert not (tmp_path / "empty/quantities").exists()
    call(*command, "sheet", "kingstowne", "seismic.V", "-o", "sheet.html", **options)
    assert "671" in (tmp_path / "sheet.html").read_text(encoding="utf-8")
    check_the_workbench(command, options)


def check_the_workbench(command, options):
    """Every file of its page is served, and the starters are there to choose from."""
    command = (*command, "open", "--no-browser", "--port", "0")
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as server:
        try:
            address = urlsplit(server.stdout.readline().strip())

            def fetched(path, body=None):
                with closing(HTTPConnection(address.netloc)) as connection:
                    token = {"X-Token": address.query.partition("=")[2]}
                    connection.request("POST" if body else "GET", path, body, token)
                    return connection.getresponse().read()

            for file in (ROOT / "engine/loadpath/workbench/static").iterdir():
                path = f"/?{address.query}" if file.name == "index.html" else f"/static/{file.name}"
                assert fetched(path) == file.read_bytes()
            assert fetched("/static/math.woff2").startswith(b"wOF2")
            assert "steel" in json.loads(fetched("/api/choices", "{}"))["starters"]
        finally:
            server.terminate()


def test_all_that_is_imported_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras, distributions = project["optional-dependencies"], packages_distributions()

    def plain(name):
        return re.match(r"[\w-]+", name)[0].lower().replace("_", "-")

    def undeclared(folder, requirements):
        files = list((ROOT / folder).rglob("*.py"))
        nodes = [node for file in files for node in ast.walk(ast.parse(file.read_bytes()))]
        modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
        modules += [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
        own = {"loadpath", *sys.stdlib_module_names, *(f.stem for f in files if f.parent.name == folder)}
        return {
            name
            for name in {module.partition(".")[0] for module in modules} - own
            if not {*map(plain, distributions.get(name, [name]))} & {*map(plain, requirements)}
        }

    needed = project["dependencies"] + extras["frames"]
    assert all(">=" in requirement for requirement in needed)
    assert undeclared("engine", needed) == set()
    assert undeclared("tests", needed + extras["test"]) == set()
    assert undeclared("tools", needed + extras["test"] + extras["fonts"]) == set()


def test_the_engine_knows_no_engineering():
    files = (path for path in (ROOT / "engine").rglob("*.py") if "solvers" not in path.parts)
    found = {path.name: ENGINEERING.findall(path.read_text(encoding="utf-8")) for path in files}
    assert {name: words for name, words in found.items() if words} == {}

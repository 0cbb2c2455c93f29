"""What many tests share."""

import hashlib
import json
import runpy
import shutil
import sys
import textwrap
from pathlib import Path
from unittest import mock

from click.testing import CliRunner
from hypothesis import strategies as st

import loadpath
from loadpath.cli.group import main

ROOT = Path(__file__).resolve().parents[1]
CASES = ROOT / "tests/reference/cases"
PORCH = ROOT / "tests/language/good/porch.toml"
BUILDINGS = sorted(path.stem for path in (ROOT / "buildings").glob("*.toml"))
HEADER = 'code "Guide"\n  standard guide\n\nmodule m\n\n'


def run(*arguments):
    """The command line, in this process. A traceback fails the test."""
    return CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)


def run_json(*arguments):
    return json.loads(run(*arguments, "--json").stdout)


def tool(name):
    """The names that a script in tools/ defines."""
    with mock.patch.object(sys, "path", [*sys.path, str(ROOT / "tools")]):
        return runpy.run_path(str(ROOT / "tools" / f"{name}.py"))


def write_code(folder, text, name="guide.rules", header=HEADER):
    path = folder / name
    path.write_text(header + textwrap.dedent(text), encoding="utf-8")
    return path


def building_with(folder, rules, **sections):
    """A building under a code of its own, whose module is `m`. Equal rules share one compiled copy."""
    home = folder.parent / f"code-{hashlib.sha256(rules.encode()).hexdigest()[:16]}"
    path = write_code(folder, rules)
    if not home.exists():
        home.mkdir()
        shutil.copy(path, home)
    return loadpath.load({"codes": [str(home / "guide.rules")], **sections})


@st.composite
def seismic_buildings(draw, codes=("asce7-05", "asce7-10")):
    """A building, as a dict, with all that its seismic forces need."""
    heights = draw(st.lists(st.integers(9, 20), min_size=1, max_size=12))
    levels = {
        f"L{n}": {"elevation": f"{sum(heights[:n])} ft", "weight": f"{draw(st.integers(50, 5000))} kip"}
        for n in range(1, len(heights) + 1)
    }
    systems = ["steel_not_detailed", "special_steel_moment_frame", "frame_special_concrete_wall"]
    return {
        "codes": [draw(st.sampled_from(codes))],
        "building": {
            "risk_category": draw(st.sampled_from(["I", "II", "III", "IV"])),
            "length": {axis: f"{draw(st.integers(40, 300))} ft" for axis in "xy"},
        },
        "level": levels,
        "seismic": {
            "Ss": draw(st.integers(5, 250)) / 100,
            "S1": draw(st.integers(2, 100)) / 100,
            "TL": f"{draw(st.sampled_from([4, 6, 8, 12]))} s",
            "site_class": draw(st.sampled_from("ABCDE")),
            "system": {axis: draw(st.sampled_from(systems)) for axis in "xy"},
        },
    }


def mechanisms(**changes):
    """As a dict, a building under a code that has one rule for each of the language's mechanisms."""
    stated = {"x": 1.5, "span": "15 ft", "count": 3, "bays": ["10 ft", "20 ft", "10 ft"], "finish": "metal"}
    return {"codes": [str(ROOT / "tests/language/good/mechanisms.rules")], "m": stated | changes}


AWKWARD_PROJECT, AWKWARD_LEVEL = "Café Müller & Søn, $5 #2 and $6 *net*", "<b>P#1_"


def awkward_building():
    """Its names hold what HTML, typst, TeX and Markdown each take for markup."""
    return {
        "name": AWKWARD_PROJECT,
        "codes": ["asce7-10"],
        "project": {"job": '#panic("x") $1 \\ `a`', "engineer": "</style> a|b"},
        "building": {"risk_category": "II", "length": "100 ft", "axis_name": {"x": "<i>&", "y": "%{"}},
        "level": {
            AWKWARD_LEVEL: {"elevation": "12 ft", "weight": "500 kip"},
            "Roof": {"elevation": "24 ft", "weight": "400 kip"},
        },
        "seismic": {
            "Ss": 0.6,
            "S1": 0.2,
            "TL": "8 s",
            "site_class": "D",
            "system": "special_steel_moment_frame",
        },
    }

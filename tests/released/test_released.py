"""The two promises: what a release offered is still there, and what it read still opens."""

import tomllib
from pathlib import Path

import pytest

import loadpath
from support import run, tool

HERE = Path(__file__).parent
TOOL = tool("offered")
RELEASED = TOOL["read"]((HERE / "offered.txt").read_text(encoding="utf-8"))
OWN_KEYS = ("format", "name", "codes", "tables", "under")


@pytest.mark.parametrize("kind", ["python", "flags", "json_keys", "quantities"])
def test_no_name_is_gone(kind):
    assert RELEASED[kind]
    assert sorted(RELEASED[kind] - set(TOOL[kind]())) == []


def stated_names(data, quantities):
    for scope, section in data.items():
        for key, held in () if scope in OWN_KEYS else section.items():
            if f"{scope}.{key}" in quantities:
                yield f"{scope}.{key}"
            else:
                yield from (f"{scope}.{each}[{key}]" for each in held if each != "like")


@pytest.mark.parametrize("name", sorted(name for _, name in RELEASED["files"]))
def test_a_released_file_opens_whole(name):
    path = TOOL["building_files"]().get(name)
    assert path, "before you change a released file, copy it to tests/released/buildings/"
    building = loadpath.load(path)
    data = tomllib.loads(path.read_text(encoding="utf-8"))
    names = list(stated_names(data, building._evaluation.rules.quantities))
    known = [key for key, value in building.value(*names).items() if value.known]
    found = {
        *known,
        *(key.partition("[")[0] for key in known),
        *(f"{key.partition(',')[0]}]" for key in known),
    }
    assert names
    assert [each for each in names if each not in found] == []


def test_a_released_table_is_read_whole():
    weights = loadpath.load(HERE / "buildings/tabled.toml").value("level.weight")
    assert [value.to("kN") for value in weights.values()] == pytest.approx([5560, 3558.6])


@pytest.mark.parametrize("path", sorted(HERE.glob("rules/*.rules")), ids=lambda path: path.stem)
def test_a_released_rule_file_compiles_and_passes_its_examples(path):
    done = run("rules", "check", path)
    assert done.exit_code == 0, done.output


def test_a_released_ledger_still_renumbers():
    stated = {"span": "20 ft", "finish": "glass", "snow": "30 psf"}
    building = loadpath.load({"codes": [str(HERE / "rules/canopy_2024.rules")], "canopy": stated})
    assert building["canopy.pressure"].ref == "Canopy Guide 2024 Eq. 3-5"


def test_a_released_edition_of_a_built_in_code_survives_that_code_gaining_clauses():
    (outcome,) = loadpath.rules.check(HERE / "edition")["codes"].values()
    assert outcome["failures"] == []
    assert any("Sec. 10.6.7" in warning for warning in outcome["warnings"])

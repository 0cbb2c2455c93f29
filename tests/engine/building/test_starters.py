"""The short starters, and `needs` with no names."""

import re
import tomllib

import pytest

import loadpath
from support import run

SITE = {
    "site_class": "C",
    "Ss": "0.15",
    "S1": "0.05",
    "SMS": "0.18",
    "SM1": "0.08",
    "TL": "6",
    "V": "110",
    "exposure": "B",
    "hill": "none",
    "pg": "30",
    "Ce": "1.0",
    "W2": "0.45",
    "qa": "4",
}
EVERY = [(name, code) for name in loadpath.starters() for code in ("ibc2009", "ibc2024")]


def filled(text):
    return re.sub(r'(?m)^# (\w+)( = "?)\?', lambda blank: blank[1] + blank[2] + SITE[blank[1]], text)


@pytest.mark.parametrize(("name", "code"), EVERY)
def test_a_starter_gives_no_site_load_until_its_blanks_are_filled(name, code):
    text = loadpath.new(starter=name, codes=[code])
    assert len(text.splitlines()) < 120
    building = loadpath.load(tomllib.loads(text))
    loads = building.value("seismic.V", "wind.base_shear", "snow.pf").values()
    assert {load.status for load in loads} == {"missing"}
    assert {"seismic.S1", "wind.V", "snow.pg"} <= set(building.needs())
    building = loadpath.load(tomllib.loads(filled(text)))
    assert list(building.needs()) == []
    checks = building.check()
    assert checks.counts["fail"] == 0
    assert not {"seismic.Ss", "snow.W"} & set(map(str, checks.notices.unused))
    assert not [warning for warning in checks.notices.warnings if "shear walls" in warning]


def test_the_blanks_are_those_of_the_edition():
    assert "# SMS = ?" in loadpath.new(starter="loads")
    assert "SMS" not in loadpath.new(starter="loads", codes="IBC 2021")


def test_a_standard_that_the_starter_needs_is_added():
    assert 'codes = ["asce7-10", "aisc360-22"]' in loadpath.new(starter="steel", codes="asce7-10")
    assert 'codes = ["asce7-10"]' in loadpath.new(starter="loads", codes="asce7-10")


def test_the_command_writes_a_short_file_under_the_newest_building_code(tmp_path):
    assert run("new", tmp_path / "Depot.toml").exit_code == 0
    data = tomllib.loads((tmp_path / "Depot.toml").read_text(encoding="utf-8"))
    assert (data["name"], data["codes"], len(data["level"])) == ("Depot", ["ibc2024"], 3)
    assert "wind.V" in run("needs", tmp_path / "Depot.toml").stdout
    assert "[structural_wall.panel]" in run("new", "--type", "box").stdout


def test_a_code_of_ones_own_gets_the_list_of_its_inputs(guide):
    assert "# speed =" in run("new", "--codes", guide).stdout


@pytest.mark.parametrize(
    ("options", "words"),
    [({"starter": "stel"}, "did you mean steel"), ({"starter": "steel", "topics": "snow"}, "not both")],
)
def test_a_wrong_request_is_refused(options, words):
    with pytest.raises(loadpath.LoadpathError, match=words):
        loadpath.new(**options)


def test_needs_with_no_names_keeps_to_the_topics_of_the_building():
    data = {"codes": ["asce7-10"], "building": {"risk_category": "II"}, "snow": {"Ce": 1.0}}
    assert set(loadpath.load(data).needs()) == {"snow.pg", "snow.Ct"}

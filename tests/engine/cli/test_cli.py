"""The commands' JSON and exit statuses, which scripts rely on."""

import json

import pytest

import loadpath
from support import BUILDINGS, PORCH, run, run_json


def test_a_name_without_its_indexes_means_all_of_them():
    values = run_json("value", PORCH, "rafter.Mu")["values"]
    assert list(values) == ["rafter.Mu[edge]", "rafter.Mu[middle]"]
    expected = {"value": pytest.approx(4.72), "unit": "kip-ft", "ref": "Canopy Guide 2020 Eq. 4-1"}
    assert values["rafter.Mu[edge]"] == expected


def test_a_missing_value_exits_2_and_the_json_is_still_printed():
    result = run("value", PORCH, "canopy.uplift", "canopy.dead", "--json")
    values = json.loads(result.stdout)["values"]
    assert (result.exit_code, values["canopy.uplift"]["status"], values["canopy.dead"]["value"]) == (
        2,
        "missing",
        6,
    )
    assert "canopy.gust" in result.stderr


def test_needs():
    need = run_json("needs", PORCH, "canopy.uplift")["needs"]["canopy.gust"]
    assert (need["label"], need["unit"], need["ref"]) == ("Gust speed", "mph", "Canopy Guide 2020 Fig. 2-1")


@pytest.mark.parametrize(
    ("setting", "status", "exit_code"),
    [
        ("canopy.snow=25 psf", "fail", 1),
        ("canopy.snow=0 psf", "pass", 0),
        ("canopy.span=50 ft", "out_of_scope", 2),
    ],
)
def test_check(setting, status, exit_code):
    result = run("check", PORCH, "--set", setting, "--json")
    assert json.loads(result.stdout)["checks"]["rafter.bending[middle]"]["status"] == status
    assert result.exit_code == exit_code


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["value", "kingstown", "seismic.V"], "did you mean kingstowne?"),
        (["value", PORCH, "canopy.presure"], "did you mean canopy.pressure?"),
        (["value", PORCH, "rafter.Mu[midle]"], "did you mean middle?"),
        (["value", PORCH, "canopy.dead", "--set", "canopy.span=20"], "has no unit"),
        (["value", PORCH, "canopy.dead", "--codes", "asce7-11"], "there is no code 'asce7-11'"),
        (["rules", "show", "seismic.CS", "--codes", "asce7-10"], "did you mean seismic.Cs?"),
    ],
)
def test_bad_input_names_the_fix(arguments, words):
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr


def test_rules_list_and_show():
    assert "seismic.Cs" in run_json("rules", "list", "response coefficient")["rules"]
    shown = run_json("rules", "show", "wind.Kd", "--codes", "asce7-05")
    assert shown == loadpath.rules.show("wind.Kd", ["asce7-05"])
    assert shown["ref"] == "ASCE 7-05 Table 6-4"


@pytest.mark.parametrize("building", BUILDINGS)
def test_no_example_building_has_a_check_without_an_answer(building):
    checks = run_json("check", building)["checks"]
    assert {name for name, check in checks.items() if check["status"] == "missing"} == set()


def test_python_gives_a_value_in_any_unit():
    shear = loadpath.load("residence_inn")["seismic.V[y]"]
    assert (shear.value, shear.to("kN")) == pytest.approx((608.15, 2705.2), rel=1e-4)
    with pytest.raises(loadpath.LoadpathError, match="cannot be given in ft"):
        shear.to("ft")

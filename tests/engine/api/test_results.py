"""The result types, and that each command is the method that a Python user has."""

import json
import pickle

import pytest

import loadpath
from support import PORCH, building_with, run, run_json, write_code

SHEAR = "seismic.V[x]"
BEAM = """
    input w: kip/ft "Load"
    input span: ft "Span"
    input capacity: kip-ft "Capacity"
    input spare: ft "Spare"
    rule moment: kip-ft "Moment" @ Sec. 1
      = w * span^2 / 8
      at least 10 kip-ft @ Sec. 2
    check least "Least span" @ Sec. 3
      span >= 10 ft
    check flexure "Flexure" @ Sec. 4
      moment <= capacity
    """


@pytest.fixture
def beam(tmp_path):
    stated = {"w": "2 kip/ft", "span": "20 ft", "capacity": "80 kip-ft"}
    return building_with(tmp_path, BEAM, m=stated)


@pytest.mark.parametrize(
    ("words", "kind", "ask"),
    [
        (["value", SHEAR, "rain.R"], "Values", lambda b: b.value(SHEAR, "rain.R")),
        (["why", SHEAR], "Derivation", lambda b: b.why(SHEAR)),
        (["why", "rain.R"], "Derivation", lambda b: b.why("rain.R")),
        (["needs", "rain.R"], "Needs", lambda b: b.needs("rain.R")),
        (["check"], "Checks", lambda b: b.check()),
        (["formula", SHEAR], "Formula", lambda b: b.formula(SHEAR)),
        (["sensitivity", SHEAR], "Sensitivity", lambda b: b.sensitivity(SHEAR)),
        (
            ["solve", "--for", "wind.V", "--target", "wind.base_shear[y]=700kip"],
            "Solution",
            lambda b: b.solve("wind.V", "wind.base_shear[y]", "700kip"),
        ),
    ],
)
def test_a_result_gives_its_commands_json_and_status(words, kind, ask):
    file, name, text = (
        (PORCH, "canopy.snow", "25 psf") if kind == "Checks" else ("kingstowne", "seismic.S1", "0.06")
    )
    result = pickle.loads(pickle.dumps(ask(loadpath.load(file, stated={name: text}))))
    printed = run(words[0], file, *words[1:], "--set", f"{name}={text}", "--json")
    assert type(result) is getattr(loadpath, kind)
    assert json.loads(json.dumps(result.to_dict())) == json.loads(printed.stdout)
    assert getattr(result, "exit_status", 0) == printed.exit_code


def test_every_exported_name_exists():
    assert all(getattr(loadpath, name) for name in loadpath.__all__)


def test_a_derivation_gives_its_steps_as_records(beam):
    steps = beam.why("m.moment").steps
    moment = steps["m.moment"]
    assert (moment.address, moment.label, moment.unit) == (loadpath.Address("m.moment"), "Moment", "kip-ft")
    assert (moment.value, moment.clause) == (pytest.approx(2 * 20**2 / 8), "Guide Sec. 1")
    assert [(line.role, line.status, line.clause) for line in moment.lines] == [
        ("case", "governs", "Guide Sec. 1"),
        ("at least", "applied", "Guide Sec. 2"),
    ]
    assert [(steps[name].kind, steps[name].value) for name in moment.uses] == [("input", 2), ("input", 20)]
    assert next(iter(steps)) == "m.moment"


def test_a_steps_working_is_in_the_readers_units_and_its_value_is_not(beam):
    derivation = beam.why("m.moment", units="si")
    moment = derivation.steps["m.moment"]
    assert "6.096 m" in moment.substituted
    assert (moment.value, moment.unit) == (pytest.approx(100), "kip-ft")
    assert derivation.to_dict() == beam.why("m.moment").to_dict()


def test_checks_are_a_dict_of_values_that_knows_the_verdict(beam):
    checks = beam.with_values({"m.spare": "1 ft"}).check()
    assert isinstance(checks, dict)
    assert {name: check.ratio for name, check in checks.items()} == {"m.least": 0.5, "m.flexure": 1.25}
    assert [check.name for check in checks.worst_first] == ["m.flexure", "m.least"]
    assert (checks.summary, checks.exit_status) == ("1 fail, 1 pass", 1)
    assert checks.notices.unused == [loadpath.Address("m.spare")]


def test_a_sweep_of_a_file_reports_its_progress_and_statuses(beam, tmp_path):
    cases, output, told = tmp_path / "cases.csv", tmp_path / "out.csv", []
    cases.write_text("m.span (ft)\n10\n16\n20\n")
    written = beam.sweep_file(cases, "m.flexure", output, progress=lambda *count: told.append(count))
    assert (written.statuses, written.exit_status, told[-1]) == ({"ok": 2, "fail": 1}, 0, (3, 3))
    assert pickle.loads(pickle.dumps(written)) == written
    assert len(output.read_text().splitlines()) == 4


def test_the_rules_check_gives_its_json_and_its_status(tmp_path):
    code = write_code(tmp_path, BEAM)
    checked = pickle.loads(pickle.dumps(loadpath.rules.check(code, coverage=True)))
    assert (checked, checked.exit_status) == (run_json("rules", "check", code, "--coverage"), 1)

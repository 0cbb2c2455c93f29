"""A load that is stated for one edition's factor is pointed out under another's."""

import pytest

import loadpath
from loadpath.api.draft import Draft
from loadpath.api.swapping import adopting


@pytest.fixture
def warnings(tmp_path):
    def of(own, text, name, other):
        path = tmp_path / "loads.toml"
        path.write_text(f'codes = ["{own}"]\n{text}', encoding="utf-8")
        return " ".join(map(str, loadpath.load(path, other).value(name)[name].warnings))

    return of


@pytest.mark.parametrize(
    ("own", "load", "other", "factor"),
    [
        ("asce7-05", "W", "asce7-10", "wind.load_factor"),
        ("asce7-16", "S", "asce7-22", "snow.load_factor"),
        ("asce7-22", "S", "asce7-16", "snow.load_factor"),
        ("asce7-05", "S", "asce7-16", None),
        ("asce7-10", "W", "asce7-22", None),
        ("asce7-05", "L", "asce7-22", None),
    ],
)
def test_an_effect_warns_only_where_its_factor_changes(warnings, own, load, other, factor):
    said = warnings(own, f'[effect.A]\nP = {{ D = "50 kip", {load} = "30 kip" }}', "effect.Pu_max[A]", other)
    assert f"{factor} differs" in said if factor else not said


def test_a_value_for_the_other_edition_settles_it(warnings):
    text = '[effect.A]\nP = { W = "40 kip" }\n[under.asce7-10.effect.A]\nP = { W = "64 kip" }'
    assert not warnings("asce7-05", text, "effect.Pu_max[A]", "asce7-10")


@pytest.mark.parametrize(
    ("own", "other", "factor"),
    [("asce7-05", "asce7-10", "load_factor"), ("asce7-16", "asce7-22", "Kd_pressure")],
)
def test_a_stated_velocity_pressure(warnings, own, other, factor):
    assert f"wind.{factor} differs" in warnings(own, '[wind]\nqh = "20 psf"', "wind.qh[x]", other)


def test_a_factor_is_for_a_choice_that_the_quantity_has(tmp_path):
    rules = 'code "Own"\n  standard own\nmodule own\nrule k: number "Factor" @ Sec. 1\n  = 1\n'
    rules += 'input F: kip "Force" @ Sec. 1\n  per direction\n  factored by k for z\n'
    (tmp_path / "own.rules").write_text(rules, encoding="utf-8")
    (tmp_path / "own.toml").write_text('codes = ["own.rules"]', encoding="utf-8")
    with pytest.raises(loadpath.LoadpathError, match="no index has the choice 'z'"):
        loadpath.load(tmp_path / "own.toml")


def test_the_workbench_adopts_no_edition_that_would_silence_the_warning(tmp_path):
    text = 'codes = ["asce7-05"]\n[effect.A]\nP = { W = "40 kip" }\n'
    with pytest.raises(loadpath.LoadpathError, match=r"effect\.P: the value is for ASCE 7-05"):
        adopting(Draft(text, tmp_path / "b.toml"), "asce7-10")
    text += '[under.asce7-10.effect.A]\nP = { W = "64 kip" }\n'
    assert 'codes = ["asce7-10"]' in adopting(Draft(text, tmp_path / "b.toml"), "asce7-10")

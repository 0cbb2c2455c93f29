import copy
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import loadpath
from loadpath.questions.compare.shapley import shares
from support import PORCH, building_with, run, run_json, seismic_buildings, write_code

SHEAR = "wind.strength_shear[y]"
HILL_TOWN = PORCH.with_name("hill_town.rules")
PRODUCT = """
    input a: number "A"
    input b: number "B"
    rule area: number "Area" @ Eq. 1
      = a * (b + 1)
    rule cost: number "Cost" @ Eq. 2
      = 2 * area
    """


def edition(folder, text, citations="Eq. 1 same\n  Eq. 2 same"):
    """The product's building under its code, and under an edition that holds `text`."""
    first = write_code(folder, PRODUCT)
    header = f'code "Guide 2"\n  revises "./guide.rules"\n\ncitations\n  {citations}\n\nmodule m\n\n'
    second = write_code(folder, text, "guide2.rules", header)
    building = {"codes": [str(first)], "m": {"a": 3, "b": 4}}
    return loadpath.load(building), loadpath.load(building, codes=[str(second)])


def test_the_hotels_higher_speed_and_lower_factor_nearly_cancel():
    found = run_json("diff", "ac_hotel", SHEAR, "--from", "asce7-05", "--to", "asce7-10")
    change = found["changes"][SHEAR]
    assert (change["from"], change["to"]) == pytest.approx((711, 753.33), rel=1e-3)
    assert {name: cause["kind"] for name, cause in found["causes"].items()} == {
        "wind.V": "input",
        "wind.load_factor": "rule",
    }
    # By hand: the factor's step at the old speed and at the new, averaged.
    assert change["causes"]["wind.load_factor"] == pytest.approx(-0.6 * (444.37 + 753.33) / 2, rel=1e-3)
    text = run("diff", "ac_hotel", SHEAR, "--to", "asce7-10").stdout
    assert "nearly cancel" in text
    assert "Most of what is left, ×1.038, is the effect of wind.V on wind.G" in text


def test_a_value_that_only_changed_its_clause_is_left_out():
    assert run_json("diff", "ac_hotel", "seismic.V", "seismic.Ie", "--to", "asce7-10")["changes"] == {}


@pytest.mark.parametrize("building", ["kingstowne", "alder_warehouse"])
def test_a_building_compared_with_itself_has_no_changes(building):
    found = loadpath.load(building).diff(loadpath.load(building)).to_dict()
    assert (found["changes"], found["causes"], found["checks"]) == ({}, {}, {})


@settings(max_examples=8)
@given(seismic_buildings(), seismic_buildings(), st.sampled_from(["asce7-05", "asce7-10"]))
def test_effects_add_up_and_reverse(first, other, code):
    second = copy.deepcopy(first) | {"codes": [code], "seismic": other["seismic"]}
    second["level"]["L1"]["weight"] = other["level"]["L1"]["weight"]
    before, after = loadpath.load(first), loadpath.load(second)
    forward, back = (
        a.diff(b, "seismic.V", "seismic.overturning").to_dict()["changes"]
        for a, b in ((before, after), (after, before))
    )
    for name, change in forward.items():
        assert (change["from"], change["to"]) == pytest.approx((before[name].value, after[name].value))
        assert sum(change["causes"].values()) == pytest.approx(change["to"] - change["from"])
        assert {cause: -effect for cause, effect in back[name]["causes"].items()} == pytest.approx(
            change["causes"], abs=1e-6
        )
    assert before.diff(before, "seismic.Fx").to_dict()["changes"] == {}


def test_many_causes_are_sampled_and_still_add_up():
    sizes = {f"c{n}": 1 + n / 10 for n in range(12)}
    effects = shares(list(sizes), lambda switched: math.prod(sizes[cause] for cause in switched))
    assert sum(effects.values()) == pytest.approx(math.prod(sizes.values()) - 1)
    assert effects["c0"] == pytest.approx(0)


def test_the_cause_is_the_rule_that_differs_and_not_what_lies_downstream(tmp_path):
    before, after = edition(tmp_path, 'rule area: number "Area" @ Eq. 1\n  = a * (b + 2)')
    assert before.diff(after, "m.cost").to_dict()["changes"]["m.cost"]["causes"] == {"m.area": 6}


def test_a_rearranged_formula_is_no_cause(tmp_path):
    before, after = edition(
        tmp_path, 'rule area: number "Area" @ Eq. 7\n  = a * b + a', "Eq. 2 becomes Eq. 8"
    )
    found = before.diff(after.with_values({"m.a": 4}), "m.cost").to_dict()
    assert found["changes"]["m.cost"]["causes"] == {"m.a": 10}
    codes = loadpath.rules.diff(tmp_path / "guide.rules", tmp_path / "guide2.rules")
    assert codes["changed"] == {}
    assert codes["renumbered"]["m.cost"] == {"from": "Eq. 2", "to": "Eq. 8"}


def test_an_amendment_and_the_check_that_it_turns():
    found = run_json("diff", PORCH, "--to", HILL_TOWN)
    # 1.2 * 6 + 1.6 * 25, then 1.2 * 6 + 2.0 * 25.
    assert found["changes"]["canopy.pressure"]["causes"] == pytest.approx({"canopy.pressure": 57.2 - 47.2})
    assert list(found["causes"]) == ["canopy.pressure"]
    lighter = run_json("diff", PORCH, "--to", HILL_TOWN, "--set", "rafter.strength=10 kip-ft")
    assert lighter["checks"] == {"rafter.bending[middle]": {"from": "pass", "to": "fail"}}


def test_two_versions_of_a_file(tmp_path):
    text = PORCH.read_text().replace("./canopy.rules", PORCH.with_name("canopy.rules").as_posix())
    later = tmp_path / "later.toml"
    later.write_text(text.replace('"20 ft"', '"30 ft"') + 'third = { like = "edge" }\n')
    change = run_json("diff", PORCH, later, "canopy.total")["changes"]["canopy.total"]
    # 47.2 psf on 6 ft by 20 ft, then on 8 ft by 30 ft.
    assert change["causes"] == pytest.approx({"canopy.span": 0.0472 * 7 * 10, "rafter": 0.0472 * 2 * 25})


def test_a_mapped_input_is_not_carried_to_another_edition():
    result = run("diff", "ac_hotel", SHEAR, "--to", "asce7-16")
    assert result.exit_code == 2
    assert "90 mph" in result.stdout
    assert "[under.asce7-16]" in result.stdout


def test_two_codes_with_no_building():
    found = run_json("rules", "diff", "asce7-05", "asce7-10")
    assert "wind.I" in found["withdrawn"]
    assert "wind.load_factor" in found["changed"]
    assert found["renumbered"]["wind.Kd"] == {"from": "Table 6-4", "to": "Table 26.6-1"}
    assert not any(run_json("rules", "diff", "asce7-10", "asce7-10").values())


def test_a_code_is_not_a_building():
    with pytest.raises(loadpath.LoadpathError, match="another building"):
        loadpath.load(PORCH).diff("asce7-10")


def near_a_fault(**later):
    seismic = {"Ss": 1.55, "S1": 0.62, "TL": "8 s", "site_class": "D", "system": "special_steel_moment_frame"}
    building = {
        "codes": ["asce7-05"],
        "building": {"risk_category": "II"},
        "level": {"Roof": {"elevation": "43 ft", "weight": "3000 kip"}},
        "seismic": seismic,
        "under": {"asce7-16": {"seismic": {"Ss": 1.42, "S1": 0.52, "soil_investigated": True}, **later}},
    }
    before, after = loadpath.load(building), loadpath.load(building, codes=["asce7-16"])
    return before.diff(after, "seismic.V[x]").to_dict()["changes"]["seismic.V[x]"]["causes"]


def test_a_cause_on_neither_governing_path_has_no_share():
    # Eq. 12.8-2 governs on both sides: V = 2/3 Ss W / 8.
    assert near_a_fault() == pytest.approx({"seismic.Ss": (1.42 - 1.55) * 3000 / 12})


def test_an_idle_cause_does_not_bend_the_shares_of_the_others():
    assert near_a_fault(level={"Roof": {"weight": "3600 kip"}}) == pytest.approx(
        {"seismic.Ss": (1.42 - 1.55) * 3300 / 12, "level.weight[Roof]": 600 * 1.485 / 12}
    )


def test_a_map_value_that_the_new_edition_does_not_read_has_no_share():
    seismic = {"Ss": 0.26, "S1": 0.07, "TL": "6 s", "site_class": "C", "system": "steel_not_detailed"}
    building = {
        "codes": ["asce7-16"],
        "building": {"risk_category": "II"},
        "level": {"Roof": {"elevation": "14 ft", "weight": "900 kip"}},
        "seismic": seismic,
        "under": {"asce7-22": {"seismic": {"Ss": 0.25, "S1": 0.07, "SMS": 0.3, "SM1": 0.12}}},
    }
    old, new = loadpath.load(building), loadpath.load(building, codes=["asce7-22"])
    # V = 2/3 SMS W / 3, and SMS was 1.3 x 0.26.
    for before, after, sign in ((old, new, 1), (new, old, -1)):
        causes = before.diff(after, "seismic.V[x]").to_dict()["changes"]["seismic.V[x]"]["causes"]
        assert causes == pytest.approx({"seismic.SMS as stated": sign * (0.3 - 0.338) * 200})


def test_a_changed_rule_is_told_by_the_row_and_the_terms_that_the_building_uses():
    building = {
        "codes": ["asce7-05"],
        "building": {"risk_category": "III", "length": "60 ft"},
        "level": {"Roof": {"elevation": "30 ft"}},
        "seismic": {"S1": 0.16, "site_class": "C"},
        "wind": {"V": "90 mph", "exposure": "C"},
        "under": {"asce7-16": {"seismic": {"S1": 0.16}, "wind": {"V": "115 mph"}}},
    }
    before, after = loadpath.load(building), loadpath.load(building, codes=["asce7-16"])
    causes = before.diff(after, "seismic.SD1", "wind.qh[x]").causes
    assert causes["seismic.Fv"].before == "0.1 0.2 0.3 0.4 0.5; C: 1.7 1.6 1.5 1.4 1.3"
    assert causes["wind.qh"].before.endswith("where I = 1.15")
    latest = loadpath.load(building, codes=["asce7-22"]).with_values({"wind.V": "113 mph"})
    found = before.diff(latest, "wind.qh[x]")
    assert "refuse" not in found.causes["wind.Kz_at"].after
    # The gradient height undoes most of the new coefficient, so neither is what is left.
    assert "Most of what is left" not in repr(found)


DECIDING = [
    ("= min(a, b)", {"a": 6, "b": 9}, {"a": 3}),
    ("= a\n  at most b", {"a": 6, "b": 9}, {"a": 3}),
    ("= a if a < b\n  = 0 otherwise", {"a": 6, "b": 9}, {"a": 3}),
    # The limit governs afterwards: min(6, 4) - 3 and 5 - min(3, 5) are the steps of a.
    ("= a\n  at most b", {"a": 6, "b": 5}, {"a": 1.5, "b": 0.5}),
    # The second side has no use for a, so its new value explains nothing.
    ("= a if b < 5\n  = 10 otherwise", {"a": 5, "b": 9}, {"b": 7}),
    ("= a if a < 5\n  = 10 otherwise", {"a": 6, "b": 9}, {"a": 7}),
    ("= a if b < 5\n  = 2 * a otherwise", {"a": 5, "b": 9}, {"a": 3, "b": 4}),
]


@pytest.mark.parametrize("case", range(len(DECIDING)), ids=[rule for rule, _, _ in DECIDING])
def test_limits_and_conditions_are_causes_only_where_they_decide(tmp_path, case):
    rules = 'input a: number "A"\ninput b: number "B"\n'
    rules += "".join(f'rule c{n}: number "C" @ Eq. 1\n  {each[0]}\n' for n, each in enumerate(DECIDING))
    _, later, causes = DECIDING[case]
    before, after = (building_with(tmp_path, rules, m=m) for m in ({"a": 3, "b": 4}, later))
    found = before.diff(after, f"m.c{case}").to_dict()["changes"][f"m.c{case}"]["causes"]
    assert found == pytest.approx({f"m.{name}": effect for name, effect in causes.items()})


def test_small_causes_that_cancel_beside_a_large_one_are_not_remarked_on(tmp_path):
    rules = 'input a: number "A"\ninput b: number "B"\ninput c: number "C"\n'
    code = write_code(tmp_path, rules + 'rule p: number "P" @ Eq. 1\n  = a * b * c\n')

    def account(c):
        before, after = (
            {"codes": [str(code)], "m": dict(zip("abc", v, strict=True))}
            for v in ((1, 1, 1), (1.03, 0.97, c))
        )
        return str(loadpath.load(before).diff(loadpath.load(after), "m.p"))

    assert "nearly cancel" in account(1.01)
    assert "nearly cancel" not in account(1.67)

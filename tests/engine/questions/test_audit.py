import csv
from functools import cache

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import loadpath
from support import PORCH, ROOT, building_with, run, seismic_buildings

VERDICTS = list(csv.DictReader((ROOT / "tests/claims/verdicts.csv").read_text().splitlines()))


@cache
def audited(building):
    return loadpath.load(building).audit(building)


@cache
def audit_of(building):
    return audited(building).to_dict()


def claims_of(building, figures, **options):
    return building.audit(figures, **options).to_dict()["claims"]


def verdicts_of(building, figures, **options):
    return {name: claim["verdict"] for name, claim in claims_of(building, figures, **options).items()}


@pytest.mark.parametrize("building", sorted({row["building"] for row in VERDICTS}))
def test_the_reports_verdicts(building):
    expected = {row["quantity"]: row["verdict"] for row in VERDICTS if row["building"] == building}
    assert {name: claim["verdict"] for name, claim in audit_of(building)["claims"].items()} == expected


@pytest.mark.parametrize(
    ("building", "name", "words"),
    [
        ("embassy_suites", "seismic.Cs[x]", "the cap of Eq. 12.8-3 was left out"),
        ("ac_hotel", "seismic.Ct[y]", "the row eccentrically_braced"),
        ("ac_hotel", "steel_member.interaction[C3]", "Eq. H1-1a was used where Eq. H1-1b applies"),
        ("ac_hotel", "lateral.stiffness[4, x]", "BF7 or BF8 was dropped from the sum"),
        ("residence_inn", "wind.Cp_leeward[y]", "the other direction's value"),
        ("parkridge", "wind.I", "the row I of"),
    ],
)
def test_the_reports_slips(building, name, words):
    assert words in audit_of(building)["claims"][name]["hint"]


def test_a_pressure_added_to_both_walls_is_only_a_possibility():
    hint = audit_of("embassy_suites")["claims"]["wind.p_net[3, y]"]["hint"]
    assert hint.startswith("Possibly wind.p_internal[y]")
    assert audit_of("ac_hotel")["claims"]["seismic.Cs[y]"]["hint"] is None


def test_one_wrong_row_is_one_mistake():
    found = audit_of("residence_inn")
    (slip,) = (one for one in found["consequences"] if "seismic.Ct[y]" in one["claims"])
    shear = slip["results"]["seismic.V[y]"]
    assert slip["claims"] == found["claims"]["seismic.V[y]"]["from"]
    assert round(1 - shear["becomes"] / shear["value"], 2) == 0.38


def test_errors_that_cancel():
    audit = audited("embassy_suites")
    assert audit.exit_status == 1
    assert "seismic.V[x] agrees only because seismic.W is 18% low and seismic.Cs[x] is 21% high" in repr(
        audit
    )


def hand_calculation(building, slip):
    """The seismic procedure from the design values on. `slip` multiplies one step, and is carried forward."""
    loaded, figures = loadpath.load(building), {}

    def step(name, value, unit=""):
        value *= slip[1] if name == slip[0] else 1
        figures[name] = f"{value:.5g} {unit}"
        return value

    levels = [[float(text.split()[0]) for text in level.values()] for level in building["level"].values()]
    r, ie, ct, x = (loaded[f"seismic.{name}"].value for name in ("R[x]", "Ie", "Ct[x]", "Ta_exponent[x]"))
    s1, tl, top = building["seismic"]["S1"], loaded["seismic.TL"].value, f"L{len(levels)}"
    sds = step("seismic.SDS", 2 / 3 * loaded["seismic.SMS"].value)
    sd1 = step("seismic.SD1", 2 / 3 * loaded["seismic.SM1"].value)
    period = step("seismic.Ta[x]", ct * levels[-1][0] ** x, "s")
    cap = sd1 / period * min(1, tl / period)
    floor = max(0.044 * sds * ie, 0.01, 0.5 * s1 * ie / r if s1 >= 0.6 else 0)
    cs = step("seismic.Cs[x]", max(min(sds, cap) * ie / r, floor))
    shear = step("seismic.V[x]", cs * step("seismic.W", sum(weight for _, weight in levels), "kip"), "kip")
    k = step("seismic.k[x]", min(max(0.75 + period / 2, 1), 2))
    moments = [weight * height**k for height, weight in levels]
    share = step(f"seismic.Cvx[{top}, x]", moments[-1] / sum(moments))
    step(f"seismic.Fx[{top}, x]", share * shear, "kip")
    return figures


@settings(max_examples=15)
@given(seismic_buildings(), st.integers(0, 8), st.sampled_from([0.5, 0.8, 1.1, 1.7, 10.1]), st.randoms())
def test_a_planted_error_is_blamed_and_no_other(building, place, factor, random):
    building["seismic"]["SDC"] = "C"  # category A has forces of its own
    culprit = list(hand_calculation(building, (None, 1)))[place]
    rows = list(hand_calculation(building, (culprit, factor)).items())
    rows = [row for row in random.sample(rows, len(rows)) if row[0] == culprit or random.random() < 0.8]
    assume("." in dict(rows)[culprit] or "kip" in dict(rows)[culprit])
    claims = claims_of(loadpath.load(building), dict(rows))
    assert [name for name, claim in claims.items() if claim["verdict"] == "wrong"] == [culprit]
    assert all(claim["from"] == [culprit] for claim in claims.values() if claim["verdict"] == "carried")


@pytest.mark.parametrize(
    ("exact", "claimed", "verdict"),
    [
        (100.9, "100", "agrees"),
        (102, "100", "wrong"),
        (0.44, "0.4", "agrees"),
        (0.44, "0.40", "wrong"),
        (2.3, "2", "wrong"),
        (12.4, "12", "agrees"),
        (0, "0", "agrees"),
    ],
)
def test_one_percent_or_half_a_digit(tmp_path, exact, claimed, verdict):
    building = building_with(tmp_path, 'input a: number "A"', m={"a": exact})
    assert verdicts_of(building, {"m.a": claimed}) == {"m.a": verdict}


def test_the_tolerance_is_adjustable():
    porch, figures = loadpath.load(PORCH), {"canopy.pressure": "48.5 psf"}
    assert verdicts_of(porch, figures) == {"canopy.pressure": "wrong"}
    assert verdicts_of(porch, figures, tolerance="3%") == {"canopy.pressure": "agrees"}
    with pytest.raises(loadpath.LoadpathError, match="write it like 2%"):
        porch.audit(figures, tolerance=3)


@pytest.mark.parametrize(("cube", "verdict"), [("2.744", "carried"), ("2.986", "agrees"), ("3.3", "wrong")])
def test_rounding_is_not_blamed(tmp_path, cube, verdict):
    rules = 'input a: number "A"\nrule cube: number "Cube" @ Eq. 1\n  = a^3'
    claim = claims_of(building_with(tmp_path, rules, m={"a": 1.44}), {"m.a": "1.4", "m.cube": cube})["m.cube"]
    assert (claim["verdict"], claim["from"]) == (verdict, [])


@pytest.mark.parametrize(
    ("name", "figure", "stated", "words"),
    [
        ("canopy.pressure", "7.2 psf", {"canopy.snow": "0 psf"}, "the lower limit of Sec. 3.4 was left out"),
        ("canopy.pressure", "40.0 psf", {}, "the term 1.2 * dead was dropped"),
        ("canopy.pressure", "32.2 psf", {}, "the factor 1.6 was left out"),
        ("canopy.pressure", "56.8 psf", {}, "Possibly, in canopy.dead, the row glass of Table 2-1"),
        ("canopy.pressure", "28.8 psf", {"canopy.gust": "120 mph"}, "Eq. 3-2 was used where Eq. 3-3 applies"),
        ("canopy.total", "3.776 kip", {}, "rafter edge was dropped"),
        ("canopy.total", "5664 kip", {}, "1,000 times too large"),
        ("rafter.Mu[edge]", "56.64 kip-ft", {}, "feet and inches"),
        ("rafter.Mu[edge]", "6.40 kip-ft", {}, "kip-ft and kN-m were mixed up"),
        ("rafter.Mu[edge]", "-4.72 kip-ft", {}, "the sign was reversed"),
        ("rafter.Mu[edge]", "0.236 kip-ft", {}, "the power in canopy.span^2 was left out"),
        ("rafter.Mu[edge]", "9.44 kip-ft", {}, "Possibly rafter.Mu[middle] was used in its place"),
        ("canopy.pressure", "40.3 psf", {}, "Possibly the term 1.2 * dead was dropped"),
    ],
)
def test_hints_come_from_any_rule_file(name, figure, stated, words):
    assert words in claims_of(loadpath.load(PORCH).with_values(stated), {name: figure})[name]["hint"]


def test_a_neighboring_level_and_another_edition():
    inn = loadpath.load("residence_inn")
    below = inn["seismic.Fx[8, y]"].text()
    assert "seismic.Fx[8, y]" in claims_of(inn, {"seismic.Fx[9, y]": below})["seismic.Fx[9, y]"]["hint"]
    amended = loadpath.load(PORCH, codes=[str(PORCH.with_name("hill_town.rules"))])
    assert "Canopy Guide 2020" in claims_of(amended, {"canopy.total": "5.664 kip"})["canopy.total"]["hint"]


@pytest.mark.parametrize(
    ("name", "figure"),
    [
        ("canopy.pressure", "91.3 psf"),
        ("canopy.pressure", "40.312 psf"),
        ("canopy.finish", "glass"),
        ("rafter.Mu[edge]", "0.2 kip-ft"),
        ("rafter.bending[middle]", "pass"),
    ],
)
def test_no_hint_is_offered_that_would_match_only_by_chance(name, figure):
    claim = claims_of(loadpath.load(PORCH), {name: figure})[name]
    assert (claim["verdict"], claim["hint"]) == ("wrong", None)


def test_a_root_left_out_and_one_factor_of_several(tmp_path):
    rules = """
        input f: number "F"
        input c: number "C"
        rule a: number "A" @ Eq. 1
          = 0.7 * c * sqrt(f)
    """
    building = building_with(tmp_path, rules, m={"f": 9, "c": 1})
    assert "the root in sqrt(f) was left out" in claims_of(building, {"m.a": "6.30"})["m.a"]["hint"]
    assert "the factor 0.7 was left out" in claims_of(building, {"m.a": "3.00"})["m.a"]["hint"]


def test_a_wrong_claim_that_turns_a_check():
    found = (
        loadpath.load(PORCH)
        .audit({"canopy.pressure": "32.2 psf", "rafter.bending[middle]": "pass"})
        .to_dict()
    )
    assert found["consequences"][0]["checks"]["rafter.bending[middle]"]["turns_to"] == "pass"
    assert found["claims"]["rafter.bending[middle]"]["from"] == ["canopy.pressure"]


def test_a_later_wrong_claim_hides_no_effect_of_an_earlier_one():
    found = loadpath.load(PORCH).audit({"canopy.pressure": "32.2 psf", "canopy.total": "9.9 kip"}).to_dict()
    assert found["consequences"][0]["results"]["canopy.total"]["becomes"] == pytest.approx(0.0322 * 6 * 20)


def test_a_figure_that_changes_what_is_chosen_is_inherited(tmp_path):
    rules = """
        choice size: small | medium | large
        input chosen: size "Size"
          default lightest
        table capacity: kip "Capacity" @ Table 1
          per size
          rows size
          small   6
          medium  4
          large   9
        table mass: number "Mass" @ Table 2
          rows chosen
          small   1
          medium  2
          large   3
        rule lightest: size "Lightest" @ Practice
          choose chosen
          by least mass
          such that capacity[chosen] >= 5 kip
        """
    claims = claims_of(building_with(tmp_path, rules), {"m.capacity[small]": "3 kip", "m.lightest": "large"})
    assert claims["m.lightest"]["from"] == ["m.capacity[small]"]


def test_an_unchecked_claim_says_why():
    claim = claims_of(loadpath.load(PORCH), {"canopy.uplift": "20 psf"})["canopy.uplift"]
    assert (claim["verdict"], claim["message"]) == ("unchecked", "missing: needs canopy.gust")


def test_every_bad_row_is_named(tmp_path):
    claims = tmp_path / "claims.csv"
    rows = [
        "canopy.presure,47 psf",
        "canopy.total,5 ft",
        "canopy.span,20 ft",
        "canopy.span,21 ft",
        "canopy.dead,",
    ]
    claims.write_text("\n".join(["quantity,value", *rows]))
    result = run("audit", PORCH, claims)
    assert result.exit_code == 2
    for words in (
        "row 2: unknown name",
        "row 3: '5 ft' has the wrong",
        "row 5: canopy.span is claimed",
        "row 6",
    ):
        assert words in result.stderr


def test_a_table_as_a_spreadsheet_saves_it(tmp_path):
    claims = tmp_path / "claims.csv"
    claims.write_text("Page;Quantity;Value;Unit\r\n3;canopy.pressure;2,26;kPa\r\n", encoding="utf-16")
    assert run("audit", PORCH, claims).exit_code == 0
    claims.write_text("canopy.pressure,47.2 psf\ncanopy.span,20 ft\n")
    assert "quantity,value" in run("audit", PORCH, claims).stderr


def test_a_slip_is_tried_on_the_member_that_was_chosen():
    hotel, name = loadpath.load("ac_hotel"), "composite_beam.phiMn[composite.girder.slab]"
    hint = claims_of(hotel, {name: f"{hotel[name].value / 0.9:.1f} kip-ft"})[name]["hint"]
    assert "the factor 0.9" in hint

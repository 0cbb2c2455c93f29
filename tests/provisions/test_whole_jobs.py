"""Three whole buildings, against model-labelled hand calculations from the clauses."""

import tomllib
from pathlib import Path

import pytest

import loadpath

JOBS = Path(__file__).parent / "jobs"

APARTMENTS = {
    "level.weight[2]": 1729.0,  # 9072 x 0.135 + 414 x 11.5 x 0.045 + 290
    "seismic.W": 8169.7,
    "seismic.T[y]": 0.39286,  # 0.02 x 53^0.75
    "seismic.V[y]": 620.9,  # 0.38 / 5, under the cap of 0.0815
    "seismic.Fx[Roof, y]": 168.16,
    "seismic.overturning[y]": 23594,
    "wind.qh[y]": 35.364,  # 0.00256 x 2.41 (53 / 2460)^(2 / 9.8) x 112^2
    "wind.base_shear[y]": 244.54,
    "snow.uniform": 22,  # the minimum; 1.19 degrees is over 31.5 / 50, so there is no rain-on-snow
    "shear_wall.Vu[West]": 334.77,  # half of V, and its share of a torque of 7.2 ft x V
    "shear_wall.phiVn[West]": 660.94,  # 0.75 (2 x 70.71 + 150) x 252 x 12
    "shear_wall.phiMn[West]": 13759,  # strain compatibility on 4000 layers, at 500 kip
    "slab.Mo[floor]": 291.5,  # 0.226 x 21 x 22.17^2 / 8
    "slab.phiVc[floor]": 207.69,  # 0.75 x 4 x 70.71 x 120.5 x 8.125
    "takedown.Pu_base[interior]": 510.22,  # 1.4 x 364.44, over 494.6 with the live load
    "concrete_column.phiPn_max[interior]": 1252.9,
    "footing.q_max[interior]": 4.711,  # 398.07 / 9.5^2 + 0.3
    "footing.Mu[interior]": 394.6,
}
STORE = {
    "snow.pf": 35.438,  # 0.7 x 1.125 x 45
    "snow_drift.pd[end_wall]": 43.963,  # 19.85 x 2.215: the parapet cuts down a drift of 3.567 ft
    "snow_drift.w[end_wall]": 28.534,  # 8 x 3.567
    "rain.R": 28.6,  # 5.2 x 5.5
    "seismic.V[y]": 331.52,  # 0.7 / 4 x (614.4 + 1280)
    "seismic.Fpx[Roof, y]": 241.92,  # without the two walls along y
    "lateral.unit_shear[Roof, y]": 756,
    "lateral.chord_force[Roof, y]": 45.36,
    "structural_wall.anchorage[panel]": 914.67,  # 0.4 x 0.7 x 2 x 100 x 28^2 / 48
    "component.Fp[RTU]": 1654.7,  # 0.4 x 0.7 x 3200 x 3.5 / 1.327 x 1.4 / 2
    "wind.qh[y]": 22.63,  # with Ke = 0.856
    "wind.base_shear[y]": 111.92,
    "rooftop_unit.F[RTU, y]": 3.07,  # 22.63 x 0.85 x 1.9 x 84
    "cladding.p_negative[joist]": -22.698,  # 19.24 (-1.0 - 0.18)
    "cladding.p_negative[panel]": -18.582,  # on 192 square feet
    "cladding.p_positive[parapet]": 59.405,  # 19.85 (0.852 + 2.141)
}
CLINIC = {  # under IBC 2009, and IBC 2024
    "seismic.SDS": (0.29419, 0.26),
    "seismic.W": (3002.1, 3096.5),  # 15 percent of the snow counts, as 46.62 psf is over 45
    "seismic.V[y]": (294.39, 268.36),
    "wind.strength_shear[y]": (142.22, 142.46),
    "snow.pf": (24.5, 46.62),
    "takedown.Pu_base[interior]": (307.21, 308.77),
    "steel_beam.Mr[roof_beam, finished]": (49.68, 54.688),
    "steel_member.phiPn[interior_column]": (448.85, 448.85),
    "footing.Vu_one_way[interior]": (80.944, 81.355),
    "footing.phiVc_one_way[interior]": (118.37, 70.716),  # 2, then 8 x 0.003332^(1/3), times root fc
}


def assert_gives(building, figures):
    assert {name: building[name].value for name in figures} == pytest.approx(figures, rel=0.003)


def test_a_concrete_building_in_category_c():
    building = loadpath.load(JOBS / "apartments.toml")
    assert building["seismic.SDC"].value == "C"
    assert_gives(building, APARTMENTS)
    checks = building.check()
    assert checks.exit_status == 0
    # The ties are at their limit and so are the three spans, which says nothing of the reserve.
    assert checks["concrete_column.ties[interior]"].ratio == pytest.approx(1)
    assert checks.by_member["Concrete column interior"][0].ratio == pytest.approx(510.22 / 1252.9, rel=0.003)
    assert checks.by_member["Two-way slab floor"][0].ratio < 1


def test_a_prescriptive_check_that_fails_still_leads():
    building = loadpath.load(JOBS / "apartments.toml", stated={"concrete_column.tie_spacing": "18 in"})
    worst = building.check().by_member["Concrete column interior"][0]
    assert (worst.name, worst.ratio) == ("concrete_column.ties[interior]", pytest.approx(18 / 16))


def test_a_store_with_a_flexible_roof():
    assert_gives(loadpath.load(JOBS / "store.toml"), STORE)


def test_a_building_of_2009_under_the_code_of_2024():
    old, new = (loadpath.load(JOBS / "clinic.toml", codes=[code]) for code in ("ibc2009", "ibc2024"))
    for side, building in enumerate((old, new)):
        assert_gives(building, {name: pair[side] for name, pair in CLINIC.items()})
    shear = "footing.one_way_shear[interior]"
    assert (old[shear].status, new[shear].status) == ("pass", "fail")
    assert next(iter(old.diff(new, shear).changes[shear].causes)) == "footing.vc_one_way"


def test_every_map_value_that_the_new_edition_lacks_is_asked_for_at_once():
    data = tomllib.loads((JOBS / "clinic.toml").read_text(encoding="utf-8"))
    del data["under"]
    comparison = loadpath.load(data).diff(loadpath.load(data, codes=["ibc2024"]), "seismic.V[y]")
    assert {"seismic.S1", "seismic.SMS", "seismic.SM1"} <= set(
        comparison.to_dict()["lacking_maps"]["asce7-22"]
    )

"""Members' forces from ETABS. Expected values are by hand, from the rows beside them."""

import pytest

from etabs_files import (
    CASE,
    KN,
    MOVES,
    STORIES,
    M,
    axial,
    forces,
    values,
    warned,
)
from loadpath import LoadpathError


def test_cases_add_up_and_the_trace_says_that_the_sign_was_turned(load):
    rows = ("Dead|LinStatic||", -90), ("SDL|LinStatic||", -20), ("U1|Combination||", -300)
    building = load(axial(*rows), cases={"Dead": "D", "SDL": "D"})
    assert values(building, "effect.P[L2-C1, D]", "effect.Pu_max[L2-C1]") == [110, 154]
    assert "'T0'!H4 + H5, P at Station 0, sign turned" in str(building.why("effect.P[L2-C1, D]"))
    assert not warned(building, "effect.Pu_max[L2-C1]")


def test_steps_bounds_and_directions_are_enveloped(load):
    rows = [(f"EX|LinStatic|Step By Step|{n}", force) for n, force in enumerate((-10, -14, 12), 1)]
    rows += [("EY|LinStatic||", -9), ("D|LinStatic|Max|", 5), ("D|LinStatic|Min|", -8)]
    building = load(
        axial(*rows), cases={"EX 1": "E x", "EX 2": "E x", "EX 3": "E x", "EY": "E y", "D": "W x"}
    )
    assert values(building, "effect.P[L2-C1, E]", "effect.P[L2-C1, W]", "effect.P[L2-C1, D]") == [14, 8, 0]


def test_a_spectrums_peak_is_not_cancelled_by_a_static_case(load):
    building = load(
        axial(("RS|LinRespSpec|Max|", 30), ("T|LinStatic||", -4)), cases={"RS": "E x", "T": "E x"}
    )
    assert values(building, "effect.P[L2-C1, E]") == [34]
    assert "RS, T are added up" in warned(building, "effect.P[L2-C1, E]")


def test_all_loads_come_from_the_section_that_governs(load):
    moments = {"Dead": (-90, 100), "Live": (-80, 50)}
    rows = [
        f"{c}|LinStatic|||{at}|0|0|0|0|{m}"
        for c, ms in moments.items()
        for at, m in zip((0, 15), ms, strict=True)
    ]
    own = {"effect": {"L2-B1@15": {}}}
    building = load(forces("Beam", *rows), cases={"Dead": "D", "Live": "L"}, own=own)
    assert values(building, "effect.Mu[L2-B1]", "effect.Mu[L2-B1@15]") == [108 + 128, 120 + 80]
    assert "another has the other sign" in warned(building, "effect.Mu[L2-B1]")


def test_the_other_axis_is_warned_of_until_it_is_named(load):
    table = forces("Column", "Dead|LinStatic|||0|-50|1|3|40|10")
    assert "also has M2" in warned(load(table, cases={"Dead": "D"}), "effect.M[L2-C1, D]")
    building = load(table, cases={"Dead": "D"}, own={"effect": {"L2-C1-minor": {}}})
    assert values(building, *(f"effect.{force}[L2-C1-minor, D]" for force in "PMV")) == [50, 40, 3]
    assert not warned(building, "effect.M[L2-C1, D]")


def test_piers_braces_and_reactions(load):
    piers = (
        "Pier Forces\nStory|Pier|Load Case/Combo|Location|P|V2|M3\n||||N|N|N-mm\n"
        "L2|W1|Dead|Top|-1000000|30|-1000000\nL2|W1|Dead|Bottom|-1100000|30|-900000"
    )
    joints = f"Joint Reactions\nStory|Label|{CASE}|FX|FY|FZ|MX|MY\n||||||kN|kN|kN|kN-m|kN-m\n"
    joints += "Base|7|Dead|LinStatic|||2|-5|400|8|1"
    building = load(piers, joints, forces("Brace", "Dead|LinStatic|||0|6|0|0|0|0"), cases={"Dead": "D"})
    assert values(building, "effect.P[L2-W1, D]", "effect.M[L2-W1, D]") == [1100 * KN, -KN * M]
    assert values(building, "effect.P[Base-7, D]", "effect.V[Base-7, D]") == [400 * KN, -5 * KN]
    assert values(building, "effect.P[L2-B1, D]") == [-6]


def test_a_load_that_is_left_out_is_warned_of(load):
    table = axial(("Dead|LinStatic||", -90), ("SDL|LinStatic||", -20))
    assert "leave out SDL" in warned(load(table, cases={"Dead": "D"}), "effect.P[L2-C1, D]")
    assert not warned(load(table, cases={"Dead": "D", "SDL": "none"}), "effect.P[L2-C1, D]")
    building = load(STORIES, table, MOVES + "Roof|D1|Live|LinStatic|||0|0", cases={"Dead": "D", "Live": "L"})
    assert "lacks rows of Live" in warned(building, "effect.Pu_max[L2-C1]")


def older(*cases):
    """A table with no Case Type."""
    head = "Column Forces\nStory|Column|Load Case/Combo|Station|P|V2|M3\n|||ft|kip|kip|kip-ft"
    return "\n".join([head, *(f"L2|C1|{case}|0|-90|0|0" for case in cases)])


@pytest.mark.parametrize("case", ["Comb1", "COMB12", "DCon2", "UDStlS3", "Envelope", "D+1.6L", "LC2: 1.2D"])
def test_an_older_tables_combination_is_refused_by_its_name(load, case):
    with pytest.raises(LoadpathError, match=r"(?s)a factored combination.*export the Load Cases"):
        load(older("Dead", case), cases={case: "D"})


@pytest.mark.parametrize(
    ("case", "others", "is_warned"),
    [
        ("Gravity", [], True),
        ("Dead", [], False),
        ("Gravity", ["Load Combinations\nName\nU1"], False),
        ("Gravity", ["Load Cases - Summary\nName\nGravity"], False),
        ("Gravity", ["Load Cases - Summary\nName\nDead"], True),
        ("Comb1", [STORIES, MOVES + "Roof|D1|Comb1|LinStatic|||0|0"], False),
    ],
)
def test_any_other_is_warned_of_until_a_table_says_what_it_is(load, case, others, is_warned):
    building = load(older(case), *others, cases={case: "D"})
    assert values(building, "effect.P[L2-C1, D]") == [90]
    assert ("not a combination" in warned(building, "effect.Pu_max[L2-C1]")) == is_warned


@pytest.mark.parametrize(
    ("own", "kind", "other", "factor"),
    [
        ("asce7-05", "W", "asce7-16", "wind.load_factor"),
        ("asce7-16", "S", "asce7-22", "snow.load_factor"),
        ("asce7-16", "W", "asce7-22", None),
    ],
)
def test_a_load_is_warned_of_under_an_edition_that_factors_it_otherwise(load, own, kind, other, factor):
    table = axial(("A|LinStatic||", -40))
    building = load(table, cases={"A": kind}, own={"codes": [own]}, codes=[other])
    said = warned(building, "effect.Pu_max[L2-C1]")
    assert f"not converted, though {factor} differs" in said if factor else not said

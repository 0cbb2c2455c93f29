"""Frames from their members: the solver against closed forms, and the rules that call it."""

import math
import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import loadpath
from loadpath.solvers import Unsolvable, plane_frame
from support import CASES, ROOT, run_json

E, AREA, INERTIA, BRACE, RIGID = 4_176_000.0, 0.2, 0.05, 0.04, 1e4  # in ft and kip
SPAN, HEIGHT, PUSH = 24.0, 12.0, 10.0


def solve(stories=1, **changes):
    """One bay, pinned throughout and pushed at every floor, unless told otherwise."""
    each = {
        **{"heights": HEIGHT, "pushes": PUSH, "beam_loads": 0.0, "column_loads": 0.0, "brace_A": BRACE},
        **{"column_A": AREA, "column_I": INERTIA, "beam_A": AREA, "beam_I": INERTIA, "link_I": INERTIA},
    }
    whole = {"bays": (SPAN,), "joints": "pinned", "base": "pinned", "bracing": "none", "braced_bays": (1.0,)}
    given = {**each, **whole, "E": E, "link": 4.0, **changes}
    return plane_frame.solve(
        **{key: (value,) * stories if key in each else value for key, value in given.items()}
    )


def test_cantilever_columns_match_their_closed_form():
    result = solve(base="fixed")
    assert result["sway"][0] == pytest.approx(PUSH / 2 * HEIGHT**3 / (3 * E * INERTIA))
    assert result["moment"][0][0] == pytest.approx(PUSH / 2 * HEIGHT)


def test_a_tall_pair_of_cantilevers_matches_its_closed_form():
    """Enough joints for the sparse solver."""
    sway = sum(z**2 * (3 * 65 - z) for z in range(1, 66)) * PUSH / 2 * HEIGHT**3 / (6 * E * INERTIA)
    assert solve(65, base="fixed")["sway"][-1] == pytest.approx(sway, rel=1e-4)


def test_a_portal_with_a_rigid_beam_matches_its_closed_form():
    result = solve(base="fixed", joints="rigid", beam_I=RIGID, column_A=RIGID)
    assert result["sway"][0] == pytest.approx(PUSH / 2 * HEIGHT**3 / (12 * E * INERTIA), rel=1e-4)


@pytest.mark.parametrize(
    ("bracing", "count", "run"), [("diagonal", 1, SPAN), ("x", 2, SPAN), ("chevron", 2, SPAN / 2)]
)
def test_a_braced_bay_matches_its_closed_form(bracing, count, run):
    result = solve(bracing=bracing, column_A=RIGID, beam_A=RIGID)
    length = math.hypot(run, HEIGHT)
    assert result["sway"][0] == pytest.approx(PUSH * length**3 / (count * E * BRACE * run**2), rel=1e-4)
    assert -result["least_axial"][0][2] == pytest.approx(PUSH * length / (count * run), rel=1e-4)


def test_an_eccentric_link_takes_the_shear_that_statics_gives():
    result = solve(bracing="eccentric")
    assert result["shear"][0][1] == pytest.approx(PUSH * HEIGHT / SPAN)
    assert result["moment"][0][1] == pytest.approx(PUSH * HEIGHT / SPAN * 4.0 / 2)


def test_a_pinned_beam_spans_simply():
    result = solve(base="fixed", pushes=0.0, beam_loads=2.0, column_loads=5.0)
    assert result["moment"][0][1] == pytest.approx(2.0 * SPAN**2 / 8)
    assert result["most_axial"][0][0] == pytest.approx(2.0 * SPAN / 2 + 5.0)


@settings(max_examples=12)
@given(
    stories=st.integers(1, 3),
    bays=st.lists(st.integers(10, 40).map(float), min_size=1, max_size=3).map(tuple),
    joints=st.sampled_from(["rigid", "pinned"]),
    base=st.sampled_from(["fixed", "pinned"]),
    bracing=st.sampled_from(["diagonal", "x", "chevron", "eccentric"]),
)
def test_the_reactions_balance_the_loads(stories, bays, joints, base, bracing):
    result = solve(
        stories, bays=bays, joints=joints, base=base, bracing=bracing, beam_loads=1.5, column_loads=7.0
    )
    lines, width = [sum(bays[:n]) for n in range(len(bays) + 1)], sum(bays)
    tipping = sum(PUSH * HEIGHT * floor for floor in range(1, stories + 1))
    tipping += stories * (1.5 * width**2 / 2 + 7.0 * sum(lines))
    held = sum(x * up for x, up in zip(lines, result["vertical_reaction"], strict=True))
    assert sum(result["horizontal_reaction"]) == pytest.approx(-stories * PUSH)
    assert sum(result["vertical_reaction"]) == pytest.approx(stories * (1.5 * width + 7.0 * len(lines)))
    assert held + sum(result["moment_reaction"]) == pytest.approx(tipping)


@pytest.mark.parametrize("stories", [1, 2, 5, 45])
@pytest.mark.parametrize("pushes", [0.0, PUSH])
def test_a_mechanism_is_refused_whatever_its_loads(stories, pushes):
    with pytest.raises(Unsolvable, match="unstable"):
        solve(stories, pushes=pushes, beam_loads=1.0, bays=(20.0, 27.0))


def deflection(frame, *changes):
    name = f"frame.deflection[{frame}, L1]"
    options = [word for change in changes for word in ("--set", change)]
    return run_json("value", CASES / "plane_frames.toml", name, *options)["values"][name]


@pytest.mark.parametrize(
    ("frame", "changes", "message"),
    [
        ("moment", ["frame.joints=pinned", "frame.base=pinned"], "unstable"),
        ("chevron", ["frame.braced_bays=2"], "no bay 2"),
        ("chevron", ["frame.bracing=eccentric", "frame.link=30 ft"], "shorter than its bay"),
        ("chevron", ["frame.bracing=none"], "unstable"),
        ("portal", ["frame.brace=HSS6X6X1/2"], "has a brace but no bracing"),
    ],
)
def test_a_frame_that_cannot_be_analysed_is_named(frame, changes, message):
    answer = deflection(frame, *changes)
    assert answer["status"] == "out_of_scope"
    assert f"[{frame}" in answer["message"]
    assert message in answer["message"]


def test_the_invented_building_passes_every_check():
    checks = run_json("check", "linden_offices")["checks"]
    assert {check["status"] for check in checks.values()} == {"pass"}
    assert {
        "seismic.drift_check[2, x]",
        "wind.drift_check[Roof, y]",
        "seismic.stability_check[2, y]",
        "stability.overturning_check[y]",
        "steel_member.compression[West.brace_member.2]",
        "steel_member.combined[South.column_member.2]",
    } <= checks.keys()


def test_a_smaller_member_reaches_the_checks():
    smaller = {"frame.column[South]": "W8X31", "frame.column[North]": "W8X31"}
    offices = loadpath.load("linden_offices").with_values(smaller)
    assert offices["wind.drift_check[2, x]"].status == "fail"
    assert offices["steel_member.compression[South.column_member.2]"].status == "fail"
    assert offices["wind.drift_check[2, y]"].status == "pass"


def test_a_concrete_frame_without_reinforcement_has_missing_checks():
    frame = {
        **{"bays": ["24 ft"], "joints": "rigid", "base": "fixed", "beam_kind": "beam", "fc": "4 ksi"},
        **{"column_b": "18 in", "column_h": "18 in", "beam_b": "14 in", "beam_h": "24 in"},
        **{"M_magnified": "100 kip-ft", "Pu": "200 kip"},
    }
    building = loadpath.load(
        {"codes": ["asce7-05", "aci318-08"], "level": {"2": {"elevation": "14 ft"}}, "frame": {"A": frame}}
    )
    for check in (
        "concrete_beam.flexure[A.concrete_beam_member.2]",
        "concrete_column.axial[A.concrete_column_member.2]",
    ):
        with pytest.raises(loadpath.LoadpathError, match="is missing"):
            building[check]
    # The closed form of a fixed-base portal without axial strain, on cracked sections.
    column, beam = 0.70 * 18**4 / 12 / 168, 0.35 * 14 * 24**3 / 12 / 288
    stiffness = 24 * 3605 * column / 168**2 * (column + 6 * beam) / (4 * column + 6 * beam)
    assert building["frame.stiffness[A, 2]"].value == pytest.approx(stiffness, rel=0.003)


def test_a_member_on_its_own_line_takes_no_more_than_the_worst_of_its_kind():
    """The envelope adds forces that may lie in different members, so it is the larger."""
    alike = loadpath.load(ROOT / "buildings" / "linden_offices.toml")
    data = tomllib.loads((ROOT / "buildings" / "linden_offices.toml").read_text(encoding="utf-8"))
    listed = loadpath.load(data | {"uneven_frame": {"South": {"owner": "South"}}})
    listed = listed.with_values({"frame.column_by_line[South, 2]": ["W14X90"] * 4})
    for kind, count in (("column", 4), ("beam", 3)):
        for force in ("Pr", "Mrx", "Vr"):
            worst = alike[f"steel_member.{force}[South.{kind}_member.2]"].value
            each = [
                listed[f"steel_member.{force}[South.by_line.2.{kind}.{n}]"].value for n in range(1, count + 1)
            ]
            assert 0.7 * worst <= max(each) <= worst * (1 + 1e-9)


def test_the_model_steps_a_wall_down():
    """Two piers each way, of E t / (28 + 3 + 1.5 (4 + 3)), under a force at the top alone."""
    wall = {"thickness": "12 in", "story_thickness": {"Roof": "8 in"}, "length": "20 ft"}
    wall |= {"Ec": "3600 ksi", "wall_cracking": 1}
    building = loadpath.load(
        {
            "codes": ["asce7-10"],
            "building": {"length": "100 ft"},
            "level": {
                "2": {"elevation": "20 ft", "weight": "1000 kip"},
                "Roof": {"elevation": "40 ft", "weight": "1000 kip"},
            },
            "lateral": {"analysis": "model"},
            "seismic": {"Fx": {"2": "0 kip", "Roof": "100 kip"}},
            "frame": {
                f"{axis}{at}": {**wall, "axis": axis, "position": f"{at} ft"}
                for axis in "xy"
                for at in (0, 100)
            },
        }
    )
    assert building["seismic.displacement[Roof, x]"].value == pytest.approx(50 * 41.5 / (3600 * 12), rel=1e-3)

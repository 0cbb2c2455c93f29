"""The zones that the sheet draws, on random buildings, and the slopes of their curves."""

import math
from random import Random

import pytest

import loadpath
from loadpath.building.addresses import Address
from loadpath.document.plans import Piece
from loadpath.units.reading import read_unit

FOOT = read_unit("ft").size
ROOFS = [("gable", 0), ("gable", 15), ("gable", 35), ("hip", 22), ("monoslope", 6), ("monoslope", 20)]


def building(edition, shape, slope, length, width, height, points=(), members=None):
    wind = {"roof_shape": shape, "roof_slope": f"{slope} deg", "ridge": "y", "h": f"{height} ft"}
    return loadpath.load(
        {
            "codes": [edition],
            "building": {"risk_category": "II", "length": {"y": f"{length} ft", "x": f"{width} ft"}},
            "level": {"Roof": {"elevation": f"{height} ft"}},
            "wind": wind | {"V": "120 mph", "exposure": "C", "enclosure": "enclosed", "flexible": False},
            "cladding": {
                f"p{n}": {"from_end": f"{u:.6f} ft", "from_eave": f"{v:.6f} ft", "area": "10 ft^2"}
                for n, (u, v) in enumerate(points)
            }
            | (members or {}),
        }
    )


def drawn(found):
    """The pieces of the roof plan, in feet."""
    evaluation = found._evaluation
    marks = [mark for mark in evaluation.rules.plots["roof_zones"].marks if mark.kind == "regions"]
    rows = [row for mark in marks for row in evaluation.value(Address(mark.quantity, ()))]
    pieces = (Piece([(r[n] / FOOT, r[n + 1] / FOOT) for n in (0, 2, 4, 6)], r[8]) for r in rows)
    return [piece for piece in pieces if piece.area > 1e-6]


@pytest.mark.parametrize("edition", ["asce7-05", "asce7-10", "asce7-16", "asce7-22"])
@pytest.mark.parametrize(("shape", "slope"), ROOFS)
@pytest.mark.parametrize("widths", [(5, 20), (20, 120), (120, 400)], ids=str)
def test_every_point_of_a_roof_lies_in_exactly_one_zone(edition, shape, slope, widths):
    dice = Random(f"{edition} {shape} {slope} {widths}")
    width, height = dice.randint(*widths), dice.randint(8, 90)
    length = width + dice.choice([0, dice.randint(1, 120)])
    # Points crowd towards the edges, where the zones are narrow.
    points = [(length * dice.betavariate(0.6, 0.6), width * dice.betavariate(0.6, 0.6)) for _ in range(16)]
    found = building(edition, shape, slope, length, width, height, points)
    pieces = drawn(found)
    assert sum(piece.area for piece in pieces) == pytest.approx(length * width)
    for n, point in enumerate(points):
        assert [piece.name for piece in pieces if piece.holds(point)] == [found[f"cladding.zone[p{n}]"].value]
        assert found[f"cladding.GCp_negative[p{n}]"].value < 0


def test_the_zones_of_a_flat_roof_have_their_areas():
    pieces = drawn(building("asce7-16", "gable", 0, 160, 100, 20))
    areas = {name: math.fsum(p.area for p in pieces if p.name == name) for name in ("1'", "1", "2", "3")}
    corners = 4 * (12 * 12 - 8 * 8)
    inner, middle = (160 - 48) * (100 - 48), (160 - 24) * (100 - 24)
    assert areas == pytest.approx(
        {"1'": inner, "1": middle - inner, "2": 16000 - middle - corners, "3": corners}
    )


# The b of GCp = a + b log10(A) in the commentary's Tables C30.3-x, as two implementations quote them.
# Each row is an edition, a roof and its height on a width of 60 ft, then the roof's zones and its overhang's.
SLOPES = [
    ("asce7-16", "gable", 0, 20, {"1": 0.4120, "2": 0.5297, "3": 1.0595}, {"2": 0.7063, "3": 1.2360}),
    ("asce7-16", "gable", 15, 20, {"+": -0.2354, "1": 2.1460, "2n": 1.4307, "3r": 1.8}, {}),
    ("asce7-16", "gable", 15, 20, {}, {"1": 1.4307, "2n": 1.0730, "3e": 1.8599, "3r": 2.4}),
    ("asce7-16", "gable", 25, 20, {"1": 0.5952, "2n": 1.1054, "3r": 1.6410}, {}),
    ("asce7-16", "gable", 35, 20, {"1": 1.0, "2n": 0.7686, "3e": 1.0110}, {}),
    ("asce7-16", "hip", 15, 48, {"1": 1.1445, "2r": 0.8455, "3": 0.9223}, {}),
    ("asce7-16", "hip", 15, 30, {"1": 0.4292, "3": 0.5380}, {}),
    ("asce7-16", "hip", 25, 20, {"1": 0.6, "2e": 0.7686}, {}),
    ("asce7-22", "gable", 15, 20, {"+": -0.2306, "1": 1.0155, "2": 1.3066, "3": 1.8}, {}),
    ("asce7-22", "hip", 15, 20, {"1": 0.7686, "2": 0.8455, "3": 0.9223}, {}),
]


@pytest.mark.parametrize(("edition", "shape", "slope", "height", "roof", "overhang"), SLOPES)
def test_the_curves_have_the_slopes_of_the_commentary(edition, shape, slope, height, roof, overhang):
    for overhangs, slopes in ((False, roof), (True, overhang)):
        for zone, b in slopes.items():
            member = {"zone": "1" if zone == "+" else zone, "overhang": overhangs}
            members = {f"a{area}": member | {"area": f"{area} ft^2"} for area in (25, 45)}
            found = building(edition, shape, slope, 90, 60, height, members=members)
            name = "cladding.GCp_positive" if zone == "+" else "cladding.GCp_negative"
            rise = found[f"{name}[a45]"].value - found[f"{name}[a25]"].value
            assert rise / math.log10(45 / 25) == pytest.approx(b, abs=1e-4), zone


def test_with_no_members_the_sheet_has_the_table_and_the_drawings(tmp_path):
    building("asce7-22", "hip", 22, 80, 50, 20).sheet().save(tmp_path / "sheet.html")
    page = (tmp_path / "sheet.html").read_text(encoding="utf-8")
    for words in ("pressure for strength design", "pressure for allowable stress design", "500 sf"):
        assert words in page
    for words in ("Roof zones, in plan", "Wall zones", ">Zone 3<", ">Zone 5<"):
        assert words in page

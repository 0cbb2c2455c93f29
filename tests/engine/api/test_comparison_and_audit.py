"""The fields of a comparison and of an audit."""

import pickle

import pytest

import loadpath

SHEAR = "wind.strength_shear[y]"


def test_a_comparison_gives_its_changes_and_their_causes():
    found = loadpath.load("residence_inn").diff(loadpath.load("residence_inn", codes="asce7-10"), SHEAR)
    change = found.changes[SHEAR]
    assert (change.unit, change.statuses, found.verdicts, found.exit_status) == (
        "kip",
        ("known",) * 2,
        None,
        0,
    )
    assert change.after / change.before == pytest.approx((120 / 110) ** 2 / 1.6)
    assert change.causes["wind.load_factor"].factor == pytest.approx(1 / 1.6)
    assert sum(share.amount for share in change.causes.values()) == pytest.approx(
        change.after - change.before
    )
    speed = found.causes["wind.V"]
    assert (speed.kind, speed.before, speed.after, speed.unit) == ("input", 110, 120, "mph")


def test_a_comparison_of_editions_pickles_with_its_verdicts():
    found = loadpath.load("residence_inn").diff(loadpath.load("residence_inn", codes="asce7-10"))
    copy, data = pickle.loads(pickle.dumps(found)), found.to_dict()
    assert [side.status for side in copy.verdicts] == [side["status"] for side in data["verdict"].values()]
    assert copy.ratios
    assert copy.ratios == {name: (pair["from"], pair["to"]) for name, pair in data["ratios"].items()}
    assert (repr(copy), copy.changes) == (repr(found), found.changes)


def test_an_audit_gives_its_findings_hints_and_consequences():
    claims = {"seismic.Cs[x]": 0.055, "seismic.V[x]": "1007 kip", "seismic.SDS": 0.165}
    found = loadpath.load("embassy_suites").audit(claims)
    verdicts = {name: claim.verdict for name, claim in found.findings.items()}
    assert verdicts == {"seismic.SDS": "agrees", "seismic.Cs[x]": "wrong", "seismic.V[x]": "carried"}
    shear, hint = found.findings["seismic.V[x]"], found.hints["seismic.Cs[x]"]
    assert (shear.claimed, shear.unit, shear.inherits) == (1007, "kip", ("seismic.Cs[x]",))
    assert "Eq. 12.8-3" in hint.slip
    assert hint.gives == pytest.approx(0.165 / 3, rel=0.01)  # SDS / R, with no cap
    (impact,) = found.consequences
    assert impact.results["seismic.V[x]"][1] == pytest.approx(1007, abs=1)
    assert (found.together, found.cancellations, found.exit_status) == (None, {}, 1)


def test_a_comparison_is_saved_though_a_symbol_is_of_one_edition_alone(tmp_path):
    data = {
        "codes": ["asce7-22"],
        "building": {"risk_category": "III"},
        "snow": {"pg": "20 psf", "Ce": 1, "Ct": 1.2, "pitch": 0.25},
        "under": {"asce7-16": {"snow": {"pg": "10 psf"}}},
    }
    loadpath.load(data).diff(loadpath.load(data, ["asce7-16"]), "snow.pm").save(tmp_path / "diff.html")
    label = loadpath.load(data)["snow.pm_max"].label
    assert f'title="{label}"' in (tmp_path / "diff.html").read_text(encoding="utf-8")

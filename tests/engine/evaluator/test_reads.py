"""What a sheet and `unused` take as read is the same, whatever else a building was asked."""

import pytest

import loadpath
from loadpath.building.addresses import Address
from loadpath.evaluator import searches
from loadpath.evaluator.trace import Trace
from support import building_with

SELECTION = """
    choice size: a | b | c
    input chosen: size "Size"
    input allowance: number "Allowance for the lightest size"
    input deepest: number "Greatest depth"
    input spare: number "Spare"
    table @ Table 1
      rows chosen
      gives weight: number "Weight"
      a  1
      b  2
      c  3
    rule strength: number "Strength" @ Sec. 1
      = allowance if chosen is a
      = weight
    rule best: size "Best" @ Practice
      choose chosen
      among weight <= deepest
      by least weight
      such that strength >= 3
    """


def sheet_bytes(building, folder, *names):
    building.sheet(*names).save(folder / "sheet.html")
    return (folder / "sheet.html").read_bytes()


@pytest.mark.parametrize("names", [(), ("seismic.V[x]",), ("wind.base_shear",)])
def test_a_sheet_does_not_depend_on_what_was_asked_before(tmp_path, names):
    stated = {"seismic.S1": 0.06}
    asked = loadpath.load("kingstowne")
    asked.check()
    asked = asked.with_values(stated)
    for name in reversed(loadpath.rules.list("wind.", asked.codes)["rules"]):
        try:
            asked.value(name)
        except loadpath.LoadpathError:  # a function, or a kind of member that it lacks
            continue
    fresh = loadpath.load("kingstowne").with_values(stated)
    assert sheet_bytes(asked, tmp_path, *names) == sheet_bytes(fresh, tmp_path, *names)


def test_a_sheet_leaves_its_values_for_the_next_question(tmp_path, monkeypatch):
    building = building_with(tmp_path, SELECTION, m={"allowance": 1, "deepest": 5})
    building.sheet("m.best")
    monkeypatch.setattr(searches, "heapify", None)  # no search could run
    assert building["m.best"].value == "c"


def test_what_only_a_search_reads_is_used_and_what_only_a_user_reads_is_not(tmp_path):
    building = building_with(tmp_path, SELECTION, m={"allowance": 1, "deepest": 5, "spare": 7})
    assert (building["m.best"].value, building["m.spare"].value) == ("c", 7)
    assert building.unused() == ["m.spare"]
    text = sheet_bytes(building, tmp_path, "m.best").decode()
    assert "Allowance for the lightest size" in text
    assert "Greatest depth" in text
    assert "Spare" not in text


def test_an_elevation_that_only_puts_levels_in_order_is_used(tmp_path):
    rules = """
    entity level
    input load: kip "Load"
    module m
    check light "Light" @ Sec. 1
      first(level.load for level in level) <= limit
    input limit: kip "Limit"
    """
    levels = {"2": {"elevation": "10 ft", "load": "1 kip"}, "3": {"elevation": "20 ft", "load": "2 kip"}}
    building = building_with(tmp_path, rules, level=levels, m={"limit": "3 kip"})
    assert building.unused() == ["level.load[3]"]


def test_a_stated_value_that_only_the_winning_trial_reads_is_used(tmp_path):
    rules = (
        SELECTION.replace("such that strength >= 3", "such that strength * factor >= 3")
        + """
    rule factor: number "Factor" @ Sec. 2
      = weight / 10
    check enough "Enough" @ Sec. 3
      best is c
    chapter sizes "Sizes"
      show enough
    """
    )
    stated = {"allowance": 1, "deepest": 5, "spare": 7, "factor": 1}
    assert building_with(tmp_path, rules, m=stated).unused() == ["m.spare"]
    assert building_with(tmp_path, rules, m=stated).check().to_dict()["unused"] == ["m.spare"]


def test_what_is_asked_after_the_checks_does_not_count_as_used(tmp_path):
    building = building_with(tmp_path, SELECTION, m={"allowance": 1, "deepest": 5, "spare": 7})
    checks = building.check()
    assert building["m.spare"].value == 7
    assert checks.to_dict()["unused"] == ["m.spare"]


def test_a_plain_run_finds_the_line_that_a_traced_one_does():
    evaluation = loadpath.load("alder_warehouse").check()._trace.evaluation
    plain, traced = Trace(evaluation), Trace(evaluation)
    addresses = [Address(name, key) for name, column in evaluation.items() for key in [*column][:2]]
    assert len(addresses) > 300
    for address in addresses:
        governing = traced.step(address).governing
        assert plain.step(address).line == (governing and governing.line), address

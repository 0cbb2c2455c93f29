"""Values that are taken over from before an edit are those that a fresh evaluation gives."""

import random
import tomllib
from copy import deepcopy

import pytest

from loadpath.api.building import Building
from loadpath.building.addresses import Address
from loadpath.building.reader import read_building
from loadpath.derivation.values import headline_results
from loadpath.evaluator.carrying import Carrying
from loadpath.evaluator.evaluation import Evaluation
from support import ROOT, write_code

RULES = """
entity bar "Bar"
input size: number "Size"

module m
input a: number "A"
input b: number "B"
  optional
input other: number "Other"
input tried: bar "Bar that is tried"

rule twice: number "Twice A" @ Sec. 1
  = 2 * a

rule either: number "B if there is one" @ Sec. 2
  = 1 if b is given
  = 0

rule branch: number "Reads the other only where A is large" @ Sec. 3
  = other if a > 10
  = a

rule extra: number "Extra" @ Sec. 4
  = bar.size[tried] / 10

rule strength: number "Strength" @ Sec. 5
  = bar.size[tried] + extra

rule least: bar "Least bar" @ Sec. 6
  choose tried
  by least bar.size[tried]
  such that strength >= a
"""
NAMES = ("twice", "either", "branch", "least")


@pytest.fixture
def after(tmp_path):
    """An evaluation after an edit, where all was worked out before it."""
    code = str(write_code(tmp_path, RULES))

    def described(stated, bars):
        return read_building({"codes": [code], "m": {"a": 3, "other": 5} | stated, "bar": bars})

    def edited(stated, first=None, **more):
        bars = {"small": {"size": 2}, "large": {"size": 4}}
        earlier = Carrying(described(first or {}, bars))
        for name in NAMES:
            earlier.value(Address(f"m.{name}"))
        return Carrying(described(stated, bars | more), earlier)

    return edited


def held(evaluation):
    return {name for name in NAMES if evaluation.held(f"m.{name}")}


def test_what_did_not_read_the_edit_is_kept_though_its_rule_could_have(after):
    assert held(after({"other": 6})) == set(NAMES)
    assert held(after({"a": 20})) == {"either"}
    assert after({"a": 20, "other": 6}, {"a": 20}).value(Address("m.branch")) == 6


def test_a_rule_that_only_asks_whether_a_value_is_given_sees_it_come_and_go(after):
    assert after({"b": 7}).value(Address("m.either")) == 1
    assert after({}, {"b": 7}).value(Address("m.either")) == 0


def test_a_search_sees_an_edit_that_only_its_trials_read(after):
    assert after({}).value(Address("m.least")) == "large"
    assert after({"extra": 1}).value(Address("m.least")) == "small"
    assert after({"extra": 0.5}, {"extra": 1}).value(Address("m.least")) == "large"


def test_nothing_is_kept_when_the_members_change(after):
    assert after({}, middle={"size": 3}).value(Address("m.least")) == "middle"


def results(evaluation):
    building = Building(evaluation)
    headlines = building.value(*map(str, headline_results(evaluation)))
    return headlines.to_dict(), building.check().to_dict()


def numbers(table):
    for key, held in table.items():
        if isinstance(held, dict):
            yield from numbers(held)
        elif isinstance(held, str) and held.partition(" ")[0].isdigit() and " " in held:
            yield table, key


def test_a_run_of_edits_to_a_real_building_gives_what_reading_it_afresh_does():
    data = tomllib.loads((ROOT / "buildings/ac_hotel.toml").read_text(encoding="utf-8"))
    del data["under"], data["floor_system"]  # which are slow
    chance, evaluation = random.Random(1), Carrying(read_building(deepcopy(data)))
    results(evaluation)
    for table, key in chance.sample(list(numbers(data)), 3):
        number, _, unit = table[key].partition(" ")
        table[key] = f"{int(number) + 1} {unit}"
        description = read_building(deepcopy(data))
        evaluation = Carrying(description, evaluation)
        assert results(evaluation) == results(Evaluation(description))

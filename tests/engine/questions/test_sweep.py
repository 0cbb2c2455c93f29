import copy
import csv
import math

import numpy
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import loadpath
from loadpath.cli import progress
from loadpath.evaluator import batches
from support import CASES, building_with, mechanisms, run, seismic_buildings

TOWER = CASES / "tower.toml"
SEISMIC = ["seismic.SDC", "seismic.Cs", "seismic.Vx", "seismic.Fpx", "seismic.overturning"]
SMALL = "curve stairs branches pressure partial huge functions cube_root looped doubled lightest both"
# Tenths land on the labels of tables and on the limits of cases, where the branches part.
tenths = st.integers(-100, 100).map(lambda n: n / 10)


def assert_equals_one_by_one(building, cases, names):
    sweep = building.sweep(cases, names)
    for row, values in enumerate(zip(*cases.values(), strict=True)):
        stated = {name: value for name, value in zip(cases, values, strict=True) if value is not None}
        alone = building.with_values(stated).value(*names)
        for name, value in alone.items():
            swept = sweep[name][row]
            if value.known:
                assert swept == pytest.approx(value.value), (name, stated)
            else:
                assert swept is None or math.isnan(swept), (name, stated)
        statuses = {value.status for value in alone.values()} - {"known", "pass"}
        assert sweep.status[row] in (statuses or {"ok"})


def columns(**strategies):
    rows = st.lists(st.tuples(*strategies.values()), min_size=20, max_size=40)
    return rows.map(lambda table: dict(zip(strategies, zip(*table, strict=True), strict=True)))


@pytest.fixture(autouse=True)
def arrays_to_the_last(monkeypatch):
    """A small group would be taken one case at a time, and then these tests would prove nothing."""
    monkeypatch.setattr(batches, "_FEW", 1)


@pytest.mark.parametrize("name", SMALL.split())
@settings(max_examples=4)
@given(
    cases=columns(
        **{
            "m.x": tenths,
            "m.span": st.sampled_from([None, "5 ft", "10 ft", "12 ft", "20 ft", "9 m", "60 ft", "80 ft"]),
            "m.finish": st.sampled_from(["metal", "metal", "glass"]),
        }
    )
)
def test_each_mechanism_sweeps_as_it_evaluates_one_by_one(name, cases):
    assert_equals_one_by_one(loadpath.load(mechanisms()), cases, [f"m.{name}"])


@settings(max_examples=6)
@given(
    seismic_buildings(),
    columns(
        **{
            "seismic.Ss": st.integers(1, 50).map(lambda n: n / 20),
            "seismic.S1": st.integers(1, 20).map(lambda n: n / 20),
            "seismic.site_class": st.sampled_from("DDDEF"),
            "level.elevation[L1]": st.integers(-5, 40).map("{} ft".format),
        }
    ),
)
def test_seismic_forces_sweep_as_they_evaluate_one_by_one(building, cases):
    assert_equals_one_by_one(loadpath.load(building), cases, SEISMIC)


def test_wind_on_a_flexible_or_rigid_building_sweeps_as_it_evaluates_one_by_one():
    random = numpy.random.default_rng(7)
    cases = {
        "wind.V": [f"{speed} mph" for speed in random.uniform(85, 150, 12)],
        "wind.n1": [f"{frequency} Hz" for frequency in random.uniform(0.3, 1.6, 12)],
    }
    assert_equals_one_by_one(loadpath.load("ac_hotel"), cases, ["wind.base_shear", "wind.G"])


@settings(max_examples=15)
@given(
    seismic_buildings(),
    st.lists(
        st.one_of(
            st.tuples(st.just("Ss"), st.integers(1, 250).map(lambda n: n / 100)),
            st.tuples(st.just("site_class"), st.sampled_from("ABCDEF")),
            st.tuples(st.just("R"), st.integers(2, 8)),
            st.tuples(st.sampled_from(["T_analysis", "TL"]), st.integers(1, 5).map("{} s".format)),
            st.tuples(st.just("base"), st.integers(0, 20).map("{} ft".format)),
        ),
        min_size=1,
        max_size=4,
    ),
)
def test_with_values_equals_a_fresh_load(description, changes):
    def results(building):
        return {name: (value.value, value.status) for name, value in building.value(*SEISMIC).items()}

    first = building = loadpath.load(description)
    before, edited = results(first), copy.deepcopy(description)
    for key, value in changes:
        building = building.with_values({f"seismic.{key}": value})
        edited["seismic"][key] = value
        assert results(building) == results(loadpath.load(edited))
    assert results(first) == before


def test_many_cases_share_a_few_runs(monkeypatch):
    runs, with_cases = [], batches.with_cases
    monkeypatch.setattr(batches, "with_cases", lambda *given: runs.append(1) or with_cases(*given))
    x = numpy.linspace(-8, 8, 25_001)
    swept = loadpath.load(mechanisms()).sweep({"m.x": x}, "m.branches")["m.branches"]
    assert swept == pytest.approx(numpy.clip(numpy.where(x > 0, 2 * x**2, -x), 0.5, 18))
    assert len(runs) < 30


def test_units_in_headings_and_warnings_in_their_own_rows():
    sweep = loadpath.load(mechanisms()).sweep({"m.span (m)": numpy.arange(1, 21)}, ["m.warned (mm)"])
    assert sweep["m.warned (mm)"] == pytest.approx(2000 * numpy.arange(1, 21))
    assert sweep.units == {"m.warned": "mm"}
    assert ["a long span" in message for message in sweep.message] == [span > 15.24 for span in range(1, 21)]


def test_a_value_that_is_not_varied_warns_in_every_case_or_only_where_its_warning_holds(
    tmp_path, monkeypatch
):
    rules = """
    input x: number "X"
    input depth: number "Depth"
      warn "shallow beside x" if depth < x @ Sec. 1
    input width: number "Width"
      warn "very wide" if width > 5 @ Sec. 1
    rule y: number "Y" @ Sec. 1
      = x * depth * width
    """
    monkeypatch.setattr(batches, "BATCH", 4)
    sweep = building_with(tmp_path, rules, m={"depth": 6.5, "width": 10}).sweep({"m.x": range(12)}, "m.y")
    assert sweep["m.y"] == pytest.approx([65 * x for x in range(12)])
    assert ["shallow" in message for message in sweep.message] == [x > 6.5 for x in range(12)]
    assert all("very wide" in message for message in sweep.message)


@pytest.mark.parametrize(
    ("cases", "words"),
    [
        ({"m.span": [10, 20]}, "has no unit"),
        ({"m.span (kip)": [10]}, "cannot be given in kip"),
        ({"m.x": [1, 11, 2]}, "case 2: 11 is outside its range"),
        ({"m.x": [1, math.nan]}, "not a finite number"),
        ({"m.x": [1.0, True]}, "case 2"),
        ({"m.count": [1, 2.5, 3]}, "not a whole number"),
        ({"m.finish": ["metal", "metl"]}, "did you mean metal"),
        ({"m.x": [1], "m.count": [1, 2]}, "m.x has 1, m.count has 2"),
        ({"m.x": 1}, "takes a list"),
        ({"m.both": [1]}, "cannot be stated"),
        ({}, "no column"),
    ],
)
def test_bad_cases_are_refused(cases, words):
    with pytest.raises(loadpath.LoadpathError, match=words):
        loadpath.load(mechanisms()).sweep(cases, ["m.branches"])


def sweep_file(folder, text, *arguments):
    (folder / "cases.csv").write_text(text)
    files = ["--cases", folder / "cases.csv", "-o", folder / "out.csv"]
    return run("sweep", TOWER, "seismic.V[x]", *arguments, *files)


def test_a_case_that_is_out_of_scope_leaves_the_others_standing(tmp_path):
    text = "case,seismic.site_class,level.weight (kN)\nas built,,\nsoft,F,1\nlight,D,4448.2216152605\n"
    result = sweep_file(tmp_path, text, "seismic.SDC")
    with (tmp_path / "out.csv").open() as file:
        built, soft, light = csv.DictReader(file)
    assert result.exit_code == 2
    assert float(built["seismic.V[x] (kip)"]) == pytest.approx(1414.33, rel=1e-5)
    assert float(light["seismic.V[x] (kip)"]) == pytest.approx(1414.33 / 1.5, rel=1e-5)
    assert (light["case"], light["seismic.SDC"], light["status"]) == ("light", "D", "ok")
    assert (soft["seismic.V[x] (kip)"], soft["status"]) == ("", "out_of_scope")
    assert "Sec. 11.4.7" in soft["message"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("seismic.Ss\n0.5\n-1\n", "row 3, column seismic.Ss: -1 is outside its range"),
        ("seismic.Ss,seismic.Sz\n0.5,1\n", "unknown name 'seismic.Sz'"),
        ("seismic.Ss,seismic.Ss\n0.5,1\n", "two columns"),
        ("seismic.TL\n8\n", "has no unit"),
        ("seismic.Ss\n", "holds no cases"),
    ],
)
def test_a_bad_file_leaves_the_last_results_as_they_were(tmp_path, text, words):
    (tmp_path / "out.csv").write_text("earlier")
    result = sweep_file(tmp_path, text)
    assert (result.exit_code, (tmp_path / "out.csv").read_text()) == (2, "earlier")
    assert words in result.stderr


def test_cases_with_decimal_commas_are_echoed_with_points(tmp_path):
    sweep_file(tmp_path, "seismic.Ss;level.weight [kip]\n0,65;3.000\n")
    assert (tmp_path / "out.csv").read_text().splitlines()[1].startswith("0.65,3000,2828.6")


def test_a_workbook_holds_numbers(tmp_path):
    (tmp_path / "cases.csv").write_text("case,seismic.Ss\n=1+1,0.6\n")
    run("sweep", TOWER, "seismic.V[x]", "--cases", tmp_path / "cases.csv", "-o", tmp_path / "out.xlsx")
    label, case, shear, *_ = openpyxl.load_workbook(tmp_path / "out.xlsx").active[2]
    assert (label.data_type, case.value, shear.value) == ("s", 0.6, pytest.approx(1414.33, rel=1e-5))


def test_a_long_run_shows_progress(tmp_path, monkeypatch):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    assert "1 of 2 cases" in sweep_file(tmp_path, "seismic.site_class\nC\nD\n").stderr


def test_one_varied_input_is_plotted(tmp_path):
    plot = tmp_path / "shear.svg"
    assert sweep_file(tmp_path, "seismic.S1\n0.1\n0.2\n0.3\n", "--plot", plot).exit_code == 0
    assert all(title in plot.read_text() for title in ("<svg", "seismic.S1", "seismic.V[x] (kip)"))
    refused = sweep_file(tmp_path, "seismic.S1,seismic.Ss\n0.1,1\n", "--plot", plot)
    assert "one varied input" in refused.stderr

"""ETABS exports, and other programs' tables. Expected values are by hand, from the rows beside them."""

import json
from pathlib import Path

import jsonschema
import pytest

import loadpath
from etabs_files import (
    CASE,
    HEIGHTS,
    KN,
    MASSES,
    MODES,
    MOVES,
    STORIES,
    M,
    axial,
    save,
    values,
    warned,
)
from loadpath import LoadpathError
from support import run


def test_stories_by_elevation_and_the_base_is_no_level(load):
    building = load(STORIES)
    assert values(building, "level.elevation[L2]", "level.story_height[Roof]") == [14, 12]
    assert "model.xlsx, 'T0'!C4" in str(building.why("level.elevation[Roof]"))
    with pytest.raises(LoadpathError, match="no level 'Base'"):
        building["level.elevation[Base]"]


def test_stories_by_height_stand_on_the_base(load):
    assert values(load(HEIGHTS), "level.elevation[Roof]") == [7 * M]
    raised = load(HEIGHTS, "Tower and Base Story Definitions\nTower|BSName|BSElev\n||mm\nT1|Ground|30000")
    assert values(raised, "level.elevation[L2]", "seismic.base", "seismic.hn") == [34 * M, 30 * M, 7 * M]


def test_a_base_below_ground_is_warned_of(load):
    building = load("Story Data\nName|Height|Elevation\n|ft|ft\nRoof|12|12\nL1|10|0\nFooting|0|-10")
    assert values(building, "seismic.hn") == [22]
    assert "state seismic.base" in warned(building, "seismic.hn")


@pytest.mark.parametrize(
    ("unit", "mass", "kips"),
    [
        ("kg", 100000, 980.665 * KN),
        ("kN-s2/mm", 0.1, 980.665 * KN),
        ("tonf-s²/m", 10, 98.0665 * 9.80665 * KN),
        ("kip-s²/in", 2, 772.18),
        ("kip", 500, 500),
    ],
)
def test_a_mass_in_any_unit_is_a_weight(load, unit, mass, kips):
    building = load(STORIES, MASSES.format(unit) + f"Roof|D1|{mass}|{mass}|5|6")
    assert values(building, "level.weight[Roof]", "level.cm[Roof, y]") == [kips, 6 * M]


def test_diaphragms_add_up_and_a_repeated_row_counts_once(load):
    rows = "Roof|D1|30000|30000|2|6\nRoof|D2|10000|10000|10|6\nRoof|D2|10000|10000|10|6"
    building = load(STORIES, MASSES.format("kg") + rows)
    assert values(building, "level.weight[Roof]", "level.cm[Roof, x]") == [392.266 * KN, 4 * M]


def test_the_whole_storys_mass_comes_before_its_diaphragms(load):
    summary = "Mass Summary by Story\nStory|UX|UY|UZ\n|kg|kg|kg\nRoof|50000|50000|0\nBase|900|900|0"
    building = load(STORIES, MASSES.format("kg") + "Roof|D1|40000|40000|2|6", summary)
    assert values(building, "level.weight[Roof]") == [490.3325 * KN]


def test_a_period_is_that_of_the_mode_with_the_most_mass(load):
    building = load(MODES + "Modal|1|1.1|0.1|0.05\nModal|2|0.9|0.7|0\nModal|3|0.5|0|0.1")
    assert values(building, "seismic.T_analysis[x]", "seismic.T_analysis[y]") == [0.9, 0.5]
    assert "modes enough" in warned(building, "seismic.T_analysis[y]")
    assert not warned(building, "seismic.T_analysis[x]")


def test_displacements_envelope_steps_and_a_step_can_be_named(load):
    rows = [f"Roof|D1|EQX|LinStatic|Step By Step|{n}|{ux}|0" for n, ux in enumerate((1, -1.2, 1.1), 1)]
    rows += ["Roof|D1|AW|LinStatic|Step By Step|1|0.4|0.01", "Roof|D1|AW|LinStatic|Step By Step|2|0.01|0.7"]
    building = load(STORIES, MOVES + "\n".join(rows), cases={"EQX": "E x", "AW 1": "W x", "AW 2": "W y"})
    names = "seismic.displacement[Roof, x]", "wind.displacement[Roof, x]", "wind.displacement[Roof, y]"
    assert values(building, *names) == [-1.2, 0.4, 0.7]


def test_a_case_mapped_across_its_direction_and_a_spectrum_are_warned_of(load):
    building = load(STORIES, MOVES + "Roof|D1|RS|LinRespSpec|Max||0.01|2", cases={"RS": "E x"})
    said = warned(building, "seismic.displacement[Roof, x]")
    assert "mostly across x" in said
    assert "understate the story drifts" in said


def test_edges_and_stiffness_in_the_older_style(load):
    edges = (
        "Story Max/Avg Displacements\nStory|Load Case/Combo|Direction|Maximum|Average|Ratio\n|||mm|mm|\n"
        "Roof|EX 1|X|25.4|25.4|1\nRoof|EX 2|X|50.8|38.1|1.333\nRoof|EX 2|Y|2|0.25|8\nBase|EX 1|X|0|0|"
    )
    stiffness = "Story Stiffness\nStory|Load Case|Stiffness X|Stiffness Y\n||kip/in|kip/in\nRoof|EX|900|0"
    building = load(STORIES, edges, stiffness, cases={"EX": "E x"})
    names = "seismic.edge_max[Roof, x]", "seismic.edge_min[Roof, x]", "seismic.drift_stiffness[Roof, x]"
    assert values(building, *names) == [2, 1, 900]


def test_a_ratio_is_enveloped_and_a_story_that_is_held_has_none(load):
    table = (
        "Story Max Over Avg Drifts\nStory|Output Case|Direction|Ratio\nRoof|A|X|1.3\nRoof|B|X|1.1\nL2|A|X|"
    )
    assert values(load(STORIES, table, cases={"A": "E x", "B": "E x"}), "seismic.torsion_ratio[Roof, x]") == [
        1.3
    ]


def test_stories_may_come_from_another_import(load):
    save("stories.xlsx", [STORIES])
    save("masses.xlsx", [MASSES.format("kip") + "Roof|D1|500|500|5|6"])
    imports = {name: {"format": "etabs", "file": f"{name}.xlsx"} for name in ("masses", "stories")}
    building = loadpath.load({"codes": ["asce7-16"], "imports": imports})
    assert values(building, "level.weight[Roof]", "level.elevation[L2]") == [500, 14]


EVERY_KIND = axial(
    ("Dead|LinStatic||", -9), ("U1|Combination||", -13), ("Modal|LinModEigen|Mode|1", 2), ("1.4D|||", -13)
)


def test_with_no_cases_the_line_to_fill_in_is_printed(load):
    with pytest.raises(LoadpathError, match=r'(?s)has Dead\b.*cases = \{ "Dead" = "" \}'):
        load(EVERY_KIND)


@pytest.mark.parametrize(
    ("tables", "cases", "message"),
    [
        ([EVERY_KIND], {"U1": "D"}, "U1 is a load combination"),
        ([EVERY_KIND], {"1.4D": "D"}, "a factored combination"),
        ([EVERY_KIND], {"Modal 1": "E x"}, "a modal case"),
        ([EVERY_KIND], {"DEAD": "D"}, "no case 'DEAD'"),
        ([EVERY_KIND], {"Dead": "E z"}, "is not a load"),
        ([EVERY_KIND], {"Dead": 1}, "table of texts"),
        ([axial(("Dead|LinStatic||", "n/a"))], {"Dead": "D"}, "'T0'!H4.*has 'n/a'"),
        ([STORIES.replace("|ft|ft\n", "")], {}, "Elevation has no unit"),
        ([STORIES.replace("|ft|ft", "|ft|kip")], {}, "no unit of level.elevation"),
        ([STORIES, STORIES], {}, "has 2 tables"),
        ([HEIGHTS + "\nT2|Top|3"], {}, "more than one Tower"),
        ([STORIES, MASSES.format("kg") + "L9|D1|1|1|0|0"], {}, "no level 'L9'"),
        ([STORIES, MASSES.format("kg") + "L2|D1|1|1|0|0\nL2|D1|2|2|0|0"], {}, "in row 4 too"),
        (["Grid Lines\nName\nA"], {}, "none of the tables"),
    ],
)
def test_what_could_be_misread_is_refused(load, tables, cases, message):
    with pytest.raises(LoadpathError, match=message):
        load(*tables, cases=cases)


def test_units_may_be_in_the_headings_or_in_the_import(load):
    assert values(load("Story Data\nStoryName|Elevation_m\nRoof|4"), "level.elevation[Roof]") == [4 * M]
    bare = load("Story Data\nName|Height\nRoof|144", units={"Height": "in"})
    assert values(bare, "level.story_height[Roof]") == [12]


def test_notes_above_the_headings_and_a_row_of_totals_are_passed_over(load):
    masses = "Mass Summary by Story\nRun of March 2\nStory|UX|UY\n|kip|kip\nRoof|500|500\nTotal|500|500"
    assert values(load(STORIES, masses), "level.weight[Roof]") == [500]


@pytest.mark.parametrize(
    ("roof", "floor", "weights"),
    [("1,210.5", "1,300", [1210.5, 1300]), ("810,5", "1.300", [810.5, 1300]), ("1,210", "900", None)],
)
def test_a_text_file_has_the_marks_of_the_spreadsheet_that_saved_it(tmp_path, roof, floor, weights):
    file = tmp_path / "masses.csv"
    file.write_text(f"TABLE:  Mass Summary by Story;;\nStory;UX;UY\n;kip;kip\nRoof;{roof};0\nL2;{floor};0\n")
    data = {"codes": ["asce7-16"], "imports": {"model": {"format": "etabs", "file": str(file)}}}
    if weights:
        assert values(loadpath.load(data), "level.weight[Roof]", "level.weight[L2]") == weights
    else:
        with pytest.raises(LoadpathError, match=r"B4: '1,210' is ambiguous"):
            loadpath.load(data)


def test_the_building_file_adds_to_an_imported_level_and_wins(load):
    building = load(STORIES, own={"level": {"Roof": {"elevation": "27 ft", "weight": "90 kip"}}})
    assert values(building, "level.elevation[Roof]", "level.weight[Roof]") == [27, 90]
    assert "differs from the 26 ft" in warned(building, "level.elevation[Roof]")


def test_only_keeps_some_members(load):
    table = axial(("Dead|LinStatic||", -9)) + "\nL2|C2|Dead|LinStatic|||0|-7|0|0|0|0"
    building = load(table, cases={"Dead": "D"}, only=["*-C2"])
    assert values(building, "effect.P[L2-C2, D]") == [7]
    with pytest.raises(LoadpathError, match="L2-C1"):
        building["effect.P[L2-C1, D]"]


def test_a_workbook_saved_by_libreoffice():
    file = Path(__file__).parent / "etabs_libreoffice.xlsx"
    model = {"format": "etabs", "file": str(file), "cases": {"Dead": "D", "EQX": "E x"}}
    data = {"codes": ["asce7-16"], "imports": {"model": model}}
    jsonschema.validate(data, loadpath.schema(["asce7-16"]))
    names = (
        "level.elevation[Roof]",
        "level.weight[Roof]",
        "seismic.displacement[Roof, x]",
        "effect.P[L2-C1, D]",
    )
    assert values(loadpath.load(data), *names) == [26, 980.665 * KN, 1.5, 90]


@pytest.mark.parametrize(("scale", "wrong"), [(1, []), (0.8, ["seismic.V[x]"])])
def test_audit_takes_the_models_story_forces(tmp_path, scale, wrong):
    # Cs = 1 / 8, so V = 250 kip. With k = 1 the roof takes 26 / 40 of it.
    rows = [("Roof", "Top", -162.5), ("Roof", "Bottom", -162.5), ("L2", "Top", -1), ("L2", "Bottom", -250)]
    table = f"Story Forces\nStory|{CASE}|Location|VX|VY\n||||||kip|kip\n"
    table += "\n".join(f"{story}|EQX|LinStatic|||{at}|{scale * shear}|0" for story, at, shear in rows)
    save(tmp_path / "model.xlsx", [STORIES, table])
    (tmp_path / "b.toml").write_text(
        'codes = ["asce7-16"]\nimports.model = { format = "etabs", file = "model.xlsx", cases.EQX = "E x" }\n'
        'level = { Roof.weight = "1000 kip", L2.weight = "1000 kip" }\n'
        'seismic = { Cs = 0.125, T = "0.3 s", SDC = "D" }'
    )
    result = run("audit", str(tmp_path / "b.toml"), str(tmp_path / "model.xlsx"), "--json")
    claims = json.loads(result.stdout)["claims"]
    assert len(claims) == 5
    assert [name for name, claim in claims.items() if claim["verdict"] == "wrong"] == wrong


def test_a_doubt_about_the_models_claims_reaches_their_audit(load):
    table = f"Story Forces\nStory|{CASE}|Location|VX|VY\n||||||kip|kip\nRoof|EQY|LinStatic|||Bottom|1|-90"
    audit = load(STORIES, table, cases={"EQY": "E x"}).audit("model.xlsx")
    assert "mostly across x" in audit.notices.warnings[0]


def test_any_table_gives_a_quantity_that_its_entity_indexes(tmp_path):
    table = tmp_path / "levels.csv"
    table.write_text("Story,Elevation (ft),seismic.displacement[x] (in)\nRoof,26,1.2\n2,14,0.5\n")
    data = {"codes": ["asce7-16"], "tables": {"level": str(table)}}
    assert values(loadpath.load(data), "seismic.displacement[Roof, x]") == [1.2]
    with pytest.raises(LoadpathError, match="duplicate"):
        loadpath.load(data | {"seismic": {"displacement": {"x": "1 in"}}})
    table.write_text("Story,Elevation (ft),displacement[x] (in)\nRoof,26,1.2\n")
    with pytest.raises(LoadpathError, match=r"head it .*seismic\.displacement"):
        loadpath.load(data)


def test_a_users_own_format(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("sway.csv").write_text("Floor;Run;dx (mm);dy (mm)\nRoof;Q;25.4;0\n")
    layout = '[cases]\ncolumn = "Run"\n[[table]]\nmember = "Floor"\n[[table.value]]\nload = "E"\n'
    layout += 'quantity = "seismic.displacement"\ncolumn = { x = "dx", y = "dy" }\n'
    model = {"format": "mine.toml", "file": "sway.csv", "cases": {"Q": "E x"}}
    data = {"codes": ["asce7-16"], "level": {"Roof": {"elevation": "12 ft"}}, "imports": {"model": model}}
    Path("mine.toml").write_text(layout)
    assert values(loadpath.load(data), "seismic.displacement[Roof, x]") == [1]
    for slip, message in (("displacment", "no number"), ("SDS", "is indexed by nothing")):
        Path("mine.toml").write_text(layout.replace("displacement", slip))
        with pytest.raises(LoadpathError, match=message):
            loadpath.load(data)
    Path("mine.toml").write_text(layout.replace("member", "members"))
    with pytest.raises(LoadpathError, match=r"mine\.toml.*table\.0\.members"):
        loadpath.load(data)

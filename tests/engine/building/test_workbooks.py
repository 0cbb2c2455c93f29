"""What a person sees in a spreadsheet is what is read, or else the error says why not."""

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

import loadpath
from support import run
from workbook_files import DATA, HEADER, ROWS, ods, xlsx


def styled(name):
    return ods(last_cell=f'table:style-name="{name}" office:value-type="float" office:value="800.4"')


def roof_of(value, **options):
    return xlsx([*ROWS[:3], ["Roof", 36, value]], **options)


def shown_as(code, rows=ROWS):
    return xlsx(rows, formats=dict.fromkeys(["C2", "C3", "C4"], code))


def beside(*cells, **options):
    return xlsx([[*row, cell] for row, cell in zip(ROWS, cells, strict=True)], **options)


ZERO = ("<v />", "<v>0</v>")
CALCULATED = (' fullCalcOnLoad="1"', "")
STRICT = [
    ("schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml"),
    ("schemas.openxmlformats.org/officeDocument/2006", "purl.oclc.org/ooxml/officeDocument"),
]
BARE = ["Story", "Elevation", "Weight"]
READ = {
    "strict": lambda: xlsx(edits=STRICT),
    "ods": ods,
    "a formatted cell far to the right": lambda: xlsx(formats={"XFD2": "0.00"}),
    "a line break": lambda: xlsx([["level", "elevation\nft", "weight_x000D_\n(kip)"], *DATA]),
    "units under a merged name": lambda: xlsx([BARE, [None, "(ft)", "[kip]"], *DATA], "A1:A2"),
    "merged down": lambda: xlsx([HEADER, [], *DATA], "A1:A2 B1:B2 C1:C2"),
    "a merged title": lambda: xlsx([["Weights (kN)"], *ROWS], "A1:C1"),
    "a group": lambda: xlsx([["Story", "Data"], [None, *HEADER[1:]], *DATA], "A1:A2 B1:C1"),
    "three rows": lambda: xlsx(
        [["Story", "Elevation", "Seismic"], [None, None, "Weight"], [None, "ft", "kip"], *DATA], "A1:A3 B1:B2"
    ),
    "words among the units": lambda: xlsx([BARE, ["Text", "ft", "Kip"], *DATA]),
    "a label on the units": lambda: xlsx([BARE, ["Units:", "ft", "K"], *DATA]),
    "units said twice": lambda: xlsx([HEADER, [None, "feet", "kips"], *DATA]),
    "the column's unit in the format": lambda: shown_as('#,##0" kips"'),
    "the only unit in the format": lambda: shown_as("0.0\\ \\k", [[*HEADER[:2], "weight"], *DATA]),
    "accounting": lambda: shown_as('_(* #,##0_);_(* \\(#,##0\\);_(* "-"??_);_(@_)'),
    "hidden workings": lambda: beside("scratch", 1, 2, "=1/0", hide=["D"]),
    "a hidden comment": lambda: xlsx([*ROWS, ["# L3 old", 24, 1500]], hide=[5]),
    "story heights": lambda: beside("Height (in)", 144, 144, 144),
    "heights from the datum": lambda: beside("Height (ft)", 12, 24, 36),
    "names after remarks": lambda: xlsx(
        [["No.", "Floor", *HEADER[1:]], *([n, *row] for n, row in enumerate(DATA))]
    ),
    "names last": lambda: xlsx([[*HEADER[1:], "Story Name"], *([*row[1:], row[0]] for row in DATA)]),
    "a rounded total": lambda: xlsx([*ROWS, ["All floors", 36, 3300]]),
    "a merged total": lambda: xlsx([*ROWS, ["Total weight", None, 3250]], "A5:B5"),
}
REFUSED = {
    "never calculated": lambda: roof_of("=C2-C3", edits=[ZERO]),
    "a formula that was never calculated": lambda: roof_of("=0.5*$C$2", edits=[ZERO, CALCULATED]),
    "shows 1200.4 kN, but its unit is given as kip": lambda: shown_as('0 "kN"'),
    "t is a mass": lambda: shown_as('0" t"'),
    "120040 %": lambda: shown_as("0%"),
    "row 4, column weight: the cell is struck": lambda: roof_of(
        CellRichText(TextBlock(InlineFont(strike=True), "900"), " 800")
    ),
    "on the hidden worksheet Sheet": lambda: xlsx(state="hidden"),
    "'Building' looks like a row of totals": lambda: xlsx([*ROWS, ["Building", 36, 3250]]),
    "'W' looks like a row of totals": lambda: xlsx(
        [*ROWS, ["W", 40, "=1.2*SUM(C2:C4)"]], edits=[("<v />", "<v>3901.44</v>")]
    ),
    "column Weight: unknown unit 'tonf'": lambda: xlsx([BARE, [None, "m", "tonf"], *DATA]),
    "weight: unknown unit 'kgf'": lambda: xlsx([[*HEADER[:2], "weight [kgf]"], *DATA]),
    "gives both kip and kN": lambda: xlsx([HEADER, [None, "ft", "kN"], *DATA]),
    "may be the story height or the elevation": lambda: xlsx([["level", "Height (ft)", HEADER[2]], *DATA]),
    "row 4, column Height: the height 15 does not agree": lambda: beside("Height (ft)", 12, 12, 15),
    "row 2, column weight: 'tbd' is not a number": lambda: xlsx([HEADER, ["L1", None, "tbd"], *DATA]),
    "shows 800.4 kN": lambda: styled("kN"),
    "no saved value": lambda: ods(last_cell='table:formula="of:=[.C2]"'),
}

WARNED = {
    "t.xlsx#Sheet, row 3: the row is hidden or filtered out, and is counted; if it": lambda: xlsx(hide=[3]),
    "rows 2, 3: the row is hidden": lambda: xlsx(hide=[2, 3]),
    "row 3: the row is struck through": lambda: xlsx(strike="A3 B3 C3"),
    "row 3, column weight: the cell is struck through": lambda: xlsx(strike="C3"),
    "row 3, column level: the cell is struck through": lambda: xlsx(strike="A3"),
    "the heading is struck through": lambda: xlsx(strike="C1"),
    "rows 2, 3, 4, column weight: the cell is in a hidden column": lambda: xlsx(hide=["C"]),
    "column level: the cell is in a hidden column": lambda: xlsx(hide=["A"]),
    "shows something other": lambda: shown_as("#,##0.0,"),
    "other than": lambda: shown_as('[>=1000]0,"k";0,'),
    "than its number": lambda: shown_as(";;;"),
    "General number format": lambda: shown_as('0"."00'),
    "column elevation: the cell's number format": lambda: xlsx(formats={"B2": '"EL. "0.00'}),
    "row 2, column weight: the cell's number format": lambda: xlsx(formats={"C2": '0" typ"'}),
    "row 4: the row is hidden": lambda: ods('table:visibility="filter"'),
    "#S, row 4, column weight: the cell's number format": lambda: styled("scaled"),
    "#S, row 4, column weight: the cell is struck": lambda: styled("struck"),
}


@pytest.fixture
def with_levels(saved):
    return lambda content: saved("[tables]\nlevel = 't.xlsx'", t_xlsx=content)


def values(path, name):
    return [each.value for each in loadpath.load(path).value(name).values()]


@pytest.mark.parametrize("content", READ.values(), ids=READ)
def test_a_workbook_is_read_as_it_is_seen(with_levels, content):
    path = with_levels(content())
    assert values(path, "level.elevation") == [12, 24, 36]
    assert values(path, "level.weight") == [1200.4, 1250.4, 800.4]


@pytest.mark.parametrize("words", REFUSED)
def test_what_could_be_misread_is_refused(with_levels, refusal, words):
    assert words in refusal(with_levels(REFUSED[words]()))


@pytest.mark.parametrize("words", WARNED)
def test_what_may_not_be_meant_is_read_with_one_warning(with_levels, words):
    moment = loadpath.load(with_levels(WARNED[words]()))["m.M"]
    assert moment.value == pytest.approx(12 * 1200.4 + 24 * 1250.4 + 36 * 800.4)
    (warning,) = moment.warnings
    assert words in warning


def test_the_warning_reaches_only_what_rests_on_the_row(with_levels):
    building = loadpath.load(with_levels(xlsx(hide=[3])))
    assert building["m.W"].warnings[0].startswith("level.weight[L3]: t.xlsx")
    assert not building["level.weight[Roof]"].warnings
    assert not building.with_values({"level.weight[L3]": "1000 kip"})["m.W"].warnings


def test_the_warning_reaches_every_output(saved):
    path = saved("m.S1 = 0.5\ntables.level = 't.xlsx'", t_xlsx=xlsx(hide=[3]), c_csv="m.S1\n0.2\n0.3\n")
    assert "row is hidden" in run("value", path, "m.V").stderr
    assert "row is hidden" in run("why", path, "m.V[x]").stdout
    assert "row is hidden" in loadpath.load(path).sheet("m.M")._repr_html_()
    run("sweep", path, "m.V[x]", "--cases", path.with_name("c.csv"), "-o", out := path.with_name("out.csv"))
    assert out.read_text().count("row is hidden") == 2


def test_a_hidden_row_warns_of_what_it_copies(with_levels):
    path = with_levels(xlsx([[*HEADER, "like"], DATA[0], ["L3", 24, None, "L2"]], hide=[3]))
    assert "row 3: the row is hidden" in loadpath.load(path)["m.W"].warnings[0]


def test_a_cell_merged_into_its_neighbor_states_nothing(with_levels):
    building = loadpath.load(with_levels(xlsx(merge="B3:C3")))
    assert not building.value("m.W")["m.W"].known
    assert "merged with the cell to its left" in building["level.elevation[L3]"].warnings[0]


def test_a_number_format_is_no_part_of_a_name(with_levels):
    path = with_levels(xlsx([HEADER, [2, 12, 900]], formats={"A2": '"Level "0'}))
    assert loadpath.load(path)["level.weight[2]"].value == 900


def test_a_member_may_carry_the_sum_of_the_others(saved):
    rows = [["post", "D (kip)"], ["A", 10], ["B", 20], ["C", "=SUM(B2:B3)"]]
    path = saved("tables.post = 't.xlsx'", t_xlsx=xlsx(rows, edits=[("<v />", "<v>30</v>")]))
    carried = loadpath.load(path)["post.D[C]"]
    assert carried.value == 30
    assert "row 4: the row adds up the others" in carried.warnings[0]


def test_a_value_from_outside_the_building_file_says_where_from(saved):
    building = loadpath.load(saved("m.S1 = 0.5\ntables.level = 't.xlsx'", t_xlsx=xlsx()))
    why = building.why("m.V[x]")
    assert "[t.xlsx#Sheet, row 3]" in str(why)
    assert why.to_dict()["steps"]["level.weight[L3]"]["origin"] == "t.xlsx#Sheet, row 3"
    assert "origin" not in why.to_dict()["steps"]["m.S1"]
    assert "t.xlsx#Sheet" in building.sheet("m.V")._repr_html_()


@pytest.mark.parametrize(("filed", "tabled"), [("\u00c9tage", "E\u0301tage"), ("E\u0301tage", "\u00c9tage")])
def test_an_accent_is_the_same_however_it_is_saved(saved, filed, tabled):
    text = f"tables.level = 't.csv'\nlevel.'{filed}'.weight = '5 kip'\nlevel.Roof.like = '{filed}'"
    building = loadpath.load(saved(text, t_csv=f"level,elevation (ft)\n{tabled},10\nRoof,20\n"))
    assert building["m.M"].value == pytest.approx(5 * 10 + 5 * 20)
    assert building[f"level.weight[{tabled}]"].value == 5


def test_a_formula_may_come_to_zero(with_levels):
    path = with_levels(roof_of("=C2-C2", edits=[ZERO, CALCULATED]))
    assert values(path, "level.weight")[-1] == 0


def test_an_ods_worksheet_is_named(saved):
    assert values(saved("[tables]\nlevel = 't.ods#S'", t_ods=ods()), "level.elevation") == [12, 24, 36]


@pytest.mark.parametrize("merge", ["", "A1:A2 B1:B2 C1:D1 E1:E2"])
def test_a_heading_stands_over_its_indexes(with_levels, merge):
    rows = [[*HEADER[:2], "CM (ft)", None, HEADER[2]], [None, None, "X", "Y"], ["Roof", 12, 30, 20, 800]]
    assert values(with_levels(xlsx(rows, merge)), "level.cm") == [30, 20]


def test_a_name_is_broken_over_two_rows(with_levels):
    rows = [[*BARE[:2], "Parapet"], [None, "(ft)", "height (in)"], ["Roof", 12, 36]]
    assert values(with_levels(xlsx(rows)), "level.parapet_height") == [3]

"""A workbook is audited as it is laid out. Those in tests/claims/workbooks were saved by LibreOffice."""

import csv
import json
import shutil
from pathlib import Path

import openpyxl
import pytest

import loadpath
import support
from loadpath.questions.audit.consequences import Consequences

BOOKS = Path(__file__).parents[2] / "claims" / "workbooks"
SAMPLE, OFFICE = BOOKS / "workbook.xlsx", BOOKS / "workbook.toml"
_ = None


@pytest.fixture(scope="module")
def office():
    return loadpath.load(OFFICE)


@pytest.fixture
def book(tmp_path):
    def save(merged=(), **sheets):
        made = openpyxl.Workbook()
        made.remove(made.active)
        for title, rows in sheets.items():
            sheet = made.create_sheet(title.replace("_", " "))
            for row in rows:
                sheet.append(row)
        for cells in merged:
            sheet.merge_cells(cells)
        made.save(tmp_path / "calc.xlsx")
        return tmp_path / "calc.xlsx"

    return save


@pytest.fixture
def verdicts_only(monkeypatch):
    """The search for slips and their consequences is slow, and changes no match or verdict."""
    monkeypatch.setattr("loadpath.questions.audit.review.hints_for", lambda *_: {})
    monkeypatch.setattr("loadpath.questions.audit.review.consequences", lambda *_: Consequences([], None, []))


def read(audit):
    """What each cell was taken for, or else its status."""
    return {m.cell.rpartition("!")[2]: " ".join(m.names) or m.status for m in audit.matches}


def run(*words):
    return support.run("audit", *words)


def test_the_sample_blames_the_cap_and_each_verdict_names_its_cell():
    done = run(OFFICE, SAMPLE, "--json")
    claims = json.loads(done.stdout)["claims"]
    assert done.exit_code == 1
    assert [name for name, claim in claims.items() if claim["verdict"] == "wrong"] == ["seismic.Cs[x]"]
    # 0.36 / (0.028 * 57^0.8 * 8)
    assert claims["seismic.Cs[x]"]["value"] == pytest.approx(0.06329, rel=1e-3)
    assert "cap of Eq. 12.8-3 was left out" in claims["seismic.Cs[x]"]["hint"]
    carried = {claim["cell"] for claim in claims.values() if claim["verdict"] == "carried"}
    assert carried == {f"'Seismic E-W'!{cell}" for cell in ("C12", "F16", "F17", "F18", "F19")}


def test_what_was_matched_is_printed():
    lines = [" ".join(line.split()) for line in run(OFFICE, SAMPLE).stdout.splitlines()]
    assert "matched 'Seismic E-W'!C12 Base shear V seismic.V[x]" in lines
    assert "unknown 'Seismic E-W'!F20 Fx (k) a row of totals" in lines


@pytest.mark.parametrize("name", ["ac_hotel", "embassy_suites", "kingstowne", "parkridge", "residence_inn"])
@pytest.mark.usefixtures("verdicts_only")
def test_a_report_as_a_workbook_gets_the_verdicts_of_its_claims(name):
    rows = csv.DictReader((BOOKS.parent / "verdicts.csv").read_text().splitlines())
    listed = {row["quantity"]: row["verdict"] for row in rows if row["building"] == name}
    found = loadpath.load(name).audit(BOOKS / f"{name}.xlsx").findings
    assert listed
    assert {at: at in found and found[at].verdict for at in listed} == listed


@pytest.mark.usefixtures("verdicts_only")
def test_a_members_name_does_not_reach_past_the_next_title(book):
    rows = [["Column B1"], ["φPn", 328, "k"], [], ["Column Z9"], ["Pu", 90, "k"]]
    found = read(loadpath.load("kingstowne").audit(book(Calc=rows)))
    assert found == {"B2": "steel_member.phiPn[B1]", "B5": "unknown"}


LAYOUTS = {
    "spellings": (
        [["S_DS =", 0.6, "g"], ["SD₁", _, 0.36], ["Base shear (kips)", 266],
         ["Ω₀", 3], ["R = 8"]],
        {"B1": "seismic.SDS", "C2": "seismic.SD1", "B3": "seismic.V[x]",
         "B4": "seismic.Omega0[x]", "A5": "seismic.R[x]"},
    ),
    "k as a unit and as a symbol": (
        [["Exponent (k)", 1.1], ["Base shear", "V", "k", 266], ["Cs", "=", 0.06, "Ta", 0.7]],
        {"B1": "seismic.k[x]", "D2": "seismic.V[x]", "C3": "seismic.Cs[x]", "E3": "seismic.Ta[x]"},
    ),
    "columns by direction": (
        [[_, "North/South", "X-dir", "Unit"], ["R", 6, 8], ["V", 420, 266, "k"]],
        {"B2": "seismic.R[y]", "C2": "seismic.R[x]", "B3": "seismic.V[y]", "C3": "seismic.V[x]"},
    ),
    "direction as a subscript": (
        [["Vy", 420, "kips"], ["Cs,y", 0.1], ["Ta (N-S)", 0.41]],
        {"B1": "seismic.V[y]", "B2": "seismic.Cs[y]", "B3": "seismic.Ta[y]"},
    ),
    "labels above": (
        [["Direction", "Cs", "V (k)"], ["N-S", 0.1, 420], ["E-W", 0.063, 266]],
        {"B2": "seismic.Cs[y]", "C2": "seismic.V[y]", "B3": "seismic.Cs[x]", "C3": "seismic.V[x]"},
    ),
    "blocks side by side": (
        [["Y direction", _, _, "X direction"], ["Cs", 0.1, _, "Cs", 0.063]],
        {"B2": "seismic.Cs[y]", "E2": "seismic.Cs[x]"},
    ),
    "blocks of two loads": (
        [["Ce", 1], ["Cs", 0.063], ["pg", 20], [], ["SDS", 0.6], ["Cs", 1], [], ["Wind"], ["V", 115, "mph"]],
        {"B2": "snow.Cs", "B6": "seismic.Cs[x]", "B9": "wind.V"},
    ),
    "levels by name": (
        [["Story", "Fx", "V"], [_, "kips", "kips"], ["Fourth floor", 98, 171], ["L3", 64, 235], ["Sum", 162]],
        {"B3": "seismic.Fx[4, x]", "C3": "seismic.Vx[4, x]", "B4": "seismic.Fx[3, x]", "B5": "unknown"},
    ),
    "levels numbered another way": (
        [["Level", "h (ft)", "Fx"], [3, 43, 98], [2, 29, 64], [1, 15, 31]],
        {"C2": "seismic.Fx[4, x]", "C3": "seismic.Fx[3, x]", "C4": "seismic.Fx[2, x]"},
    ),
    "levels by height alone": (
        [["Elevation (m)", "Cvx"], [17.37, 0.27], [13.11, 0.37]],
        {"B2": "seismic.Cvx[Roof, x]", "B3": "seismic.Cvx[4, x]"},
    ),
    "levels across": (
        [["Level", "2nd", "3rd"], ["Fx (k)", 31, 64]],
        {"B2": "seismic.Fx[2, x]", "C2": "seismic.Fx[3, x]"},
    ),
    "a name against a height": (
        [["Level", "hx", "Fx"], ["Roof", 57, 73], [4, 29, 98], [2, 15, 31]],
        {"C2": "seismic.Fx[Roof, x]", "C3": "ambiguous"},
    ),
    "limits": (
        [["Cs", 0.075], ["Cs,max", 0.063], ["Lower limit", "Cs", 0.026], ["Cs (used)", 0.063]],
        {"B1": "skipped", "B2": "unknown", "C3": "unknown", "B4": "seismic.Cs[x]"},
    ),
    "two figures for one quantity": (
        [["Cs", 0.075], ["Cs", 0.063], ["SDS", 0.6], ["SDS", 0.6]],
        {"B1": "ambiguous", "B2": "ambiguous", "B3": "seismic.SDS", "B4": "seismic.SDS"},
    ),
    "a table to look up": ([["Fa", 1.6, 1.4, 1.2], ["SDS", 0.6]], {"B1": "ambiguous", "D1": "ambiguous"}),
    "another thing with the symbol": (
        [["Beam reaction", "V", 20, "k"], ["W", 30, "psf"], ["SDS", 0.6]],
        {"C1": "unknown", "B2": "unknown"},
    ),
    "a block about something else": (
        [["SDS", 0.6], [], ["Beam B-3"], ["V", 12, "k"], ["Vu", 18, "k"], ["Density", 150, "pcf"]],
        {"B1": "seismic.SDS", "B4": "ambiguous", "B5": "ambiguous", "B6": "ambiguous"},
    ),
    "a beam with no title": (
        [["Seismic loads"], ["SDS", 0.6], [], ["w", 1.8, "klf"], ["V", 25, "k"], ["M", 176, "k-ft"]],
        {"B2": "seismic.SDS", "B5": "ambiguous"},
    ),
    "a stray symbol beside the sure one": (
        [["SDS", 0.6], ["V", 266, "k"], [], ["V", 25, "k"]], {"B2": "seismic.V[x]", "B4": "ambiguous"},
    ),
    "the value for design": (
        [["SDS", 0.6], ["Cs (calc)", 0.075], ["Cs design", 0.063]], {"B2": "skipped", "B3": "seismic.Cs[x]"},
    ),
    "k under a heading, and a result under the table": (
        [["Level", "Wt.", "Story shear"], [_, "k", "k"], ["Roof", 800, 73], [_, "Base shear", 266]],
        {"B3": "level.weight[Roof]", "C3": "seismic.Vx[Roof, x]", "C4": "seismic.V[x]"},
    ),
    "a qualifier that the quantity has": ([["Min. snow, Pm", 20, "psf"]], {"B1": "snow.pm"}),
    "a column for each direction": (
        [["SDS", 0.6], [], ["Floor", "Fy (k)", "Fx (k)"], ["Roof", 109, 73]],
        {"B4": "seismic.Fx[Roof, y]", "C4": "seismic.Fx[Roof, x]"},
    ),
    "a formula with no value": ([["Cs", "=B2/8"], ["SDS", 0.6]], {"B1": "ambiguous"}),
    "a choice": ([["Site class", "D"], ["SDC", "D"]], {"B1": "seismic.site_class", "B2": "seismic.SDC"}),
}  # fmt: skip


@pytest.mark.parametrize(("rows", "expected"), LAYOUTS.values(), ids=LAYOUTS)
@pytest.mark.usefixtures("verdicts_only")
def test_layouts(office, book, rows, expected):
    found = read(office.audit(book(Seismic_EW=rows)))
    assert {cell: found.get(cell) for cell in expected} == expected


def test_merged_headings_give_a_story_table_its_directions(office, book):
    rows = [[_, "N-S", _, "E-W"], ["Level", "Cvx", "Fx", "Cvx", "Fx"], ["Roof", 0.26, 109, 0.27, 73]]
    found = read(office.audit(book(["B1:C1", "D1:E1"], Sheet=rows)))
    assert (found["C3"], found["E3"]) == ("seismic.Fx[Roof, y]", "seismic.Fx[Roof, x]")


def test_the_right_value_does_not_settle_a_symbol_or_a_direction(office, book):
    assert read(office.audit(book(X=[["Cs", 0.0633]]))) == {"B1": "ambiguous"}
    audit = office.audit(book(Seismic=[["Cs", 0.0633], ["SDS", 0.6]]))
    assert audit.matches[0].candidates == ("seismic.Cs[x]", "seismic.Cs[y]")
    assert (list(audit.findings), audit.exit_status) == (["seismic.SDS"], 2)


def test_a_symbol_that_stands_alone_is_a_doubtful_match_wherever_it_is_told(office, book):
    path = book(Seismic_EW=[["SDS", 0.6], [], ["V", 25, "k"]])
    audit = office.audit(path)
    assert [match.status for match in audit.matches] == ["matched", "doubtful"]
    assert "The match is doubtful" in audit.findings["seismic.V[x]"].message
    assert "1 doubtful match" in repr(audit)
    assert office.audit(path, map={"Seismic EW!B3": "seismic.V"}).matches[1].status == "matched"
    headed = book(Calc=[["SDS", 0.6], [], ["Seismic, E-W"], ["V", 266, "k"]])
    assert office.audit(headed).matches[1].status == "matched"


def test_a_figure_that_is_not_matched_says_why(office, book):
    audit = office.audit(book(Calc=[["SDS", 0.6, "ft"], ["Cs max", 0.06]]))
    assert audit.matches[0].note == "seismic.SDS has no unit"
    assert "a limit" in audit.matches[1].note


def test_a_unit_is_converted(office, book):
    # 4200 kip is 18683 kN.
    assert office.audit(book(Seismic=[["W [kN]", 18683]])).findings["seismic.W"].verdict == "agrees"


def test_corrections_are_taken_from_python(office, book):
    path = book(Calc=[["Coefficient", 0.075], ["SDS", 9]])
    audit = office.audit(path, map={"Calc!B1": "seismic.Cs[x]", "'Calc'!B2": None})
    assert read(audit) == {"B1": "seismic.Cs[x]", "B2": "skipped"}
    assert audit.findings["seismic.Cs[x]"].cell == "'Calc'!B1"
    for wrong, words in (
        ({"Calc!B1": "seismic.Cz"}, "unknown name"),
        ({"Calc!Z9": "seismic.W"}, "no figure"),
    ):
        with pytest.raises(loadpath.LoadpathError, match=words):
            office.audit(path, map=wrong)


def test_a_corrected_map_serves_another_job(office, book, tmp_path):
    saved, table = tmp_path / "map.csv", [["Level", "Push"], ["Roof", 72800]]
    run(OFFICE, book(EW=[["SDS", 0.6], ["Fa", 1.2], [], *table]), "--save-map", saved)
    rows = list(csv.reader(saved.read_text(encoding="utf-8-sig").splitlines()))
    rows[3][2:4] = "seismic.Fx", "lb"
    with saved.open("w", newline="") as stream:
        csv.writer(stream).writerows(rows)
    audit = office.audit(
        book(EW=[["Job"], ["SDS", 0.6], ["Fee", 1.2], [], *table, ["4th", 98300]]), map=saved
    )
    assert {name: claim.verdict for name, claim in audit.findings.items()} == dict.fromkeys(
        ("seismic.SDS", "seismic.Fx[Roof, x]", "seismic.Fx[4, x]"), "agrees"
    )
    assert "'Fa' is not there" in audit.notices.warnings[0]


def test_the_marked_copy_keeps_formulas_and_values_and_spares_the_original(office, tmp_path):
    original, copy = Path(shutil.copy(SAMPLE, tmp_path)), tmp_path / "marked.xlsx"
    assert run(OFFICE, original, "-o", copy).exit_code == 1
    assert "would replace" in run(OFFICE, original, "-o", original).stderr
    assert original.read_bytes() == SAMPLE.read_bytes()
    for stored in (False, True):
        before, after = (openpyxl.load_workbook(path, data_only=stored).active for path in (original, copy))
        assert list(after.values) == list(before.values)
    assert all(words in after["C10"].comment.text for words in ("0.06329", "Eq. 12.8-3", "left out"))
    assert len({after[cell].fill.fgColor.rgb for cell in ("C4", "C10", "C12", "D16")}) == 4


def test_other_names_come_from_the_rule_files(book, tmp_path):
    rules = 'code "Guide"\n  standard guide\n\nmodule m\n\nrule pull: kip "Pull" @ Statics\n'
    (tmp_path / "guide.rules").write_text(rules + '  also called "Tug", "Haul force"\n  = 3 kip\n')
    (tmp_path / "b.toml").write_text('codes = ["guide.rules"]')
    audit = loadpath.load(tmp_path / "b.toml").audit(book(Calc=[["Haul force", 4, "k"]]))
    assert audit.findings["m.pull"].verdict == "wrong"

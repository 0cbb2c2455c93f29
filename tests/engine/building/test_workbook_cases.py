"""A workbook of cases or of claims is read as one of members is."""

import csv

import pytest

from support import run
from workbook_files import xlsx


def sweep(saved, content):
    path = saved("[level.Roof]\nelevation = '9 ft'\nweight = '600 kip'\n[m]\nS1 = 0.5", c_xlsx=content)
    out = path.with_name("out.csv")
    return run("sweep", path, "m.V[x]", "--cases", f"{path.with_name('c.xlsx')}#Sheet", "-o", out), out


@pytest.mark.parametrize("label", ["Scenario", "Case name"])
def test_cases_take_the_same_liberties(saved, label):
    rows = [
        ["Notes", label, "M.s1", "Level.Weight"],
        [None, "Text", "Unitless", "kip"],
        ["as drawn", "A", "-", "—"],
        [None, "# dropped", 1, 1],
        [None, "B", 0.3, 900],
        [None, "Total", None, 900],
    ]
    _, out = sweep(saved, xlsx(rows, formats={"C5": "0%"}))
    found = {
        row[label]: float(row["m.V[x] (kip)"])
        for row in csv.DictReader(out.read_text("utf-8-sig").splitlines())
    }
    assert found == pytest.approx({"A": 0.5 * 600 / 3, "B": 0.3 * 900 / 3})


@pytest.mark.parametrize(
    ("options", "words"),
    [({"hide": [2]}, "hidden"), ({"strike": "A2"}, "struck"), ({"formats": {"A2": '0 "kN"'}}, "700 kN")],
)
def test_cases_and_claims_are_refused_alike(saved, options, words):
    assert words in sweep(saved, xlsx([["level.weight (kip)"], [700], [800]], **options))[0].stderr
    claims = xlsx([["value", "unit", "quantity"], [700, "kip", "m.W"]], **options)
    path = saved("[level.Roof]\nelevation = '9 ft'\nweight = '700 kip'", c_xlsx=claims)
    assert words in run("audit", path, path.with_name("c.xlsx")).stderr


def test_the_names_of_cases_need_no_heading(saved):
    _, out = sweep(saved, xlsx([[None, "level.weight（kip）"], ["heavy", 900]]))
    assert out.read_text().splitlines()[1].startswith("heavy,900,150")


def test_a_named_worksheet_is_not_overwritten(saved):
    content = xlsx([["level.weight (kip)"], [900]])
    path = saved("[level.Roof]\nelevation = '9 ft'", c_xlsx=content)
    book = path.with_name("c.xlsx")
    assert run("sweep", path, "m.W", "--cases", f"{book}#Sheet", "-o", book).exit_code == 2
    assert book.read_bytes() == content


def test_claims_take_the_same_liberties(saved):
    rows = [
        ["Quantity", "Value", "Units"],
        ["# seismic"],
        ["m.M", "-"],
        ["M.w", 700, "kips"],
        ["m.S1", 0.5, "–"],
        ["Total"],
    ]
    path = saved(
        "[level.Roof]\nelevation = '9 ft'\nweight = '700 kip'\n[m]\nS1 = 0.5",
        c_xlsx=xlsx(rows, formats={"B3": '0" k"'}),
    )
    done = run("audit", path, f"{path.with_name('c.xlsx')}#Sheet")
    assert done.exit_code == 0
    assert "m.W" in done.stdout

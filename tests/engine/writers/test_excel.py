"""Exported workbooks, with other inputs typed in and recalculated by LibreOffice, against loadpath itself."""

import random
import re
import shutil
import zipfile
from html import unescape
from itertools import accumulate
from typing import NamedTuple

import openpyxl
import pytest

import loadpath
from loadpath.building.description import Entry, Statement
from loadpath.evaluator.trace import Trace
from loadpath.sheet.workbook.steps import Steps
from loadpath.sheet.workbook.terms import is_too_large, quoted
from spreadsheets import Recalculated, index_of, recalculate, type_in
from support import run

TOWER = """
name = "=1+1"
codes = ["%s"]
building = { risk_category = "II", length = { x = "120 ft", y = "80 ft" } }
level."=2+2" = { elevation = "15 ft", weight = "900 kip" }
level."<r>3</r>" = { elevation = "45 ft", weight = "800 kip" }
level.Roof = { elevation = "90 ft", weight = "600 kip" }
seismic = { Ss = 0.9, S1 = 0.35, TL = "8 s", site_class = "C", R = 6, T = "0.5 s" }
wind = { V = "115 mph", exposure = "C", hill = "none", enclosure = "enclosed", flexible = false }
"""
MEMBERS = """
codes = ["aisc360-16", "aci318-19"]

[steel_member.C1]
shape = "W14x99"
Fy = "50 ksi"
KL = "14 ft"
Lb = "14 ft"
Pu = "400 kip"
Mux = "250 kip-ft"
Muy = "40 kip-ft"

[concrete_beam.B1]
b = "14 in"
h = "24 in"
d = "21.5 in"
As = "3 in^2"
fc = "4000 psi"
fy = "60 ksi"
Mu = "200 kip-ft"
Vu = "50 kip"
Av = "0.22 in^2"
s = "8 in"
"""
BEAMS = """
codes = ["asce7-10", "aisc360-10"]
steel_member.C1 = { Fy = "50 ksi", KL = "14 ft", Pu = "400 kip" }

[steel_beam.B1]
span = "24 ft"
spacing = "10 ft"
dead = "60 psf"
live = "50 psf"
grade = "A992"
Lb = "8 ft"
allowance = "30 plf"
"""
LATERAL = ("seismic.Fx", "seismic.SDC", "wind.Fx")
DESIGN = ("steel_member.interaction", "steel_member.lightest", "concrete_beam.flexure", "concrete_beam.shear")
EDITIONS = ("asce7-05", "asce7-10", "asce7-16")
# Each is typed in alone.
SLIPS = {
    "refused": {"seismic.site_class": "F"},
    "bad numbers": {"seismic.Ss": 90, "seismic.S1": "high"},
    "blank": {"seismic.Ss": None, "seismic.S1": None},
    "unlisted": {"seismic.site_class": "*"},
}
NO_VALUE = ("no value", "missing: ", "out of scope: ", "does not apply")
# All are in Excel 2007 and in LibreOffice.
FUNCTIONS = """ABS ACOS AND ASIN ATAN CHOOSE COS COUNT COUNTIF EXACT EXP FIND IF IFERROR INDEX INT
ISERROR ISNUMBER LEFT LN LOG10 MATCH MAX MID MIN MOD NA NOT OR ROUND ROUNDUP SIGN SIN SQRT SUM SUMPRODUCT
TAN VLOOKUP"""
METRIC = {
    "level.elevation[Roof]": 40.0,
    "level.weight[Roof]": 3000.0,
    "wind.V": 60.0,
    "level.length[Roof, x]": 25.0,
    "seismic.Ss": 1.4,
    "seismic.T[x]": 0.3,
    "seismic.T[y]": 1.5,
}


def site(draw, turn):
    ground = (0.1, 0.45, 1.2, 2.2)[turn] * draw.uniform(0.9, 1.1)
    return {
        "seismic.Ss": ground,
        "seismic.S1": ground * 0.45,
        "seismic.site_class": draw.choice("ABCD" if turn < 2 else "BC"),
        "seismic.T[x]": draw.uniform(0.1, 0.3),
        "seismic.T[y]": (1, 0.9, 1.1, 5)[turn] * draw.uniform(0.9, 1.1),
        "building.risk_category": draw.choice(["I", "II", "III", "IV"]),
        "building.length[x]": draw.uniform(40, 400),
        "level.elevation[Roof]": draw.uniform(50, 200),
        "level.weight[Roof]": draw.uniform(300, 900),
        "wind.V": draw.uniform(90, 170),
        "wind.exposure[x]": draw.choice("BCD"),
        "wind.exposure[y]": draw.choice("BCD"),
    }


def design(draw, turn):
    return {
        "steel_member.shape[C1]": ("HSS8X8X1/4", "W21X44")[turn],
        "steel_member.Lb[C1]": (4, 30)[turn] * draw.uniform(0.9, 1.1),
        "steel_member.KL[C1]": draw.uniform(8, 20),
        "steel_member.Pu[C1]": (100, 10)[turn] * draw.uniform(0.9, 1.1),
        "steel_member.Cb[C1]": draw.uniform(1, 1.5),
        "concrete_beam.fc[B1]": draw.uniform(3000, 9000),
        "concrete_beam.As[B1]": (1.5, 4)[turn] * draw.uniform(0.9, 1.1),
        "concrete_beam.Av[B1]": (0.4, 0.05)[turn],
        "concrete_beam.Vu[B1]": draw.uniform(20, 90),
    }


class Case(NamedTuple):
    """The building as it is once the same changes are stated, and the workbook that they were typed in."""

    building: loadpath.Building | None
    found: Recalculated


def saved(folder, name, text, names, units="us"):
    (folder / f"{name}.toml").write_text(text)
    building = loadpath.load(folder / f"{name}.toml")
    building.sheet(*names, units=units).save(folder / f"{name}.xlsx")
    return building, folder / f"{name}.xlsx"


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    folder = tmp_path_factory.mktemp("excel")
    return {
        **{edition: saved(folder, edition, TOWER % edition, LATERAL) for edition in EDITIONS},
        "metric": saved(folder, "metric", TOWER % EDITIONS[1], LATERAL, "si"),
        "small": saved(folder, "small", TOWER % EDITIONS[1], ["seismic.SDS", "seismic.SD1"]),
        "members": saved(folder, "members", MEMBERS, DESIGN),
    }


@pytest.fixture(scope="module")
def cases(books, tmp_path_factory):
    """One run of LibreOffice recalculates them all."""
    if not shutil.which("soffice"):
        pytest.skip("needs LibreOffice")
    folder, draw = tmp_path_factory.mktemp("typed"), random.Random(22)
    typed = {"as written": (EDITIONS[-1], {}), "metric": ("metric", METRIC)}
    for number, edition in enumerate(EDITIONS):
        typed |= {f"{edition} {turn}": (edition, site(draw, turn)) for turn in (number % 2, 2 + number % 2)}
    typed |= {f"members {turn}": ("members", design(draw, turn)) for turn in range(2)}
    typed |= {name: ("small", changes) for name, changes in SLIPS.items()}
    typed["reordered"] = EDITIONS[0], {"level.elevation[Roof]": 30}
    recalculate(
        [type_in(books[b][1], folder / f"{name}.xlsx", new) for name, (b, new) in typed.items()], folder
    )
    made = {}
    for name, (book, changes) in typed.items():
        building, path = books[book]
        found = Recalculated(path, folder / name)
        stated = {n: f"{v!r} {found.index[n][1]}" if found.index[n][1] else v for n, v in changes.items()}
        made[name] = Case(None if name in SLIPS else building.with_values(stated), found)
    return made


def agrees(shown, value, unit):
    if not value.known:
        return shown.startswith(NO_VALUE)
    if isinstance(value.value, float):
        expected = value.to(unit) if unit else value.value
        return not shown.startswith(NO_VALUE) and float(shown) == pytest.approx(expected, rel=1e-6, abs=1e-12)
    if value.status in ("pass", "fail"):
        return shown == value.status
    if isinstance(value.value, bool):
        return shown in (str(value.value).upper(), str(int(value.value)))
    return shown == value.value or isinstance(value.value, list)


def disagreements(building, found):
    """In a value, or in the clause or the verdict on its row."""
    for name, ((_, place), unit, _) in found.index.items():
        value, row = building.value(name)[name], found.row(name)
        if found[name] == "stale":
            is_right = row[6] != "pass"
        else:
            is_right = agrees(found[name], value, unit)
            if value.known and place[0] == "D" and row[0] == value.label and not found.index[name][2]:
                is_right &= row[5] == value.ref and (value.status == "known" or row[6] == value.status)
        if not is_right:
            yield name, row, value


def test_changed_inputs_give_loadpaths_values_and_clauses_on_other_branches(cases):
    clauses = set()
    for name, (building, found) in cases.items():
        if building:
            assert list(disagreements(building, found)) == [], name
        if name.startswith("asce"):
            assert all(float(found[f"{force}[Roof, y]"]) > 0 for force in ("seismic.Fx", "wind.Fx")), name
            clauses |= {found.row(f"seismic.Cs[{axis}]")[5].partition("Eq. ")[2] for axis in "xy"}
        elif name.startswith("members"):
            assert all(
                float(found[c]) > 0 for c in ("steel_member.interaction[C1]", "concrete_beam.shear[B1]")
            )
    assert {"12.8-2", "12.8-3", "12.8-5", "12.8-6"} <= clauses


def test_a_metric_workbook_takes_and_gives_si(cases):
    found = cases["metric"].found
    units = {name: found.index[name][1] for name in ("level.elevation[Roof]", "wind.V", "wind.Fx[Roof, x]")}
    assert list(units.values()) == ["m", "m/s", "kN"]
    assert float(found["building.length[x]"]) == pytest.approx(120 * 0.3048)
    assert float(found["seismic.W"]) == pytest.approx((900 + 800) * 4.4482216 + 3000)


def test_the_stored_values_are_those_that_a_recalculation_gives(books, cases):
    found = cases["as written"].found
    stored = openpyxl.load_workbook(books[EDITIONS[-1]][1], read_only=True, data_only=True)
    assert "stale" not in map(found.__getitem__, found.index)
    for sheet in found.rows.keys() - {"Working"}:
        for kept, row in zip(stored[sheet].values, found.rows[sheet], strict=False):
            for value, text in zip(kept, row, strict=False):
                if isinstance(value, bool):
                    assert text in (str(value).upper(), str(int(value))), row
                elif isinstance(value, float | int):
                    assert float(text) == pytest.approx(value, rel=1e-9, abs=1e-12), row
                else:
                    assert text == (value or ""), row


@pytest.mark.parametrize("slip", SLIPS)
def test_a_refusal_or_a_bad_input_leaves_no_number_downstream(cases, slip):
    for name in ("seismic.Fa", "seismic.Fv", "seismic.SMS", "seismic.SDS", "seismic.SD1"):
        assert cases[slip].found[name].startswith(("no value", "out of scope"))


def test_a_cell_says_why_it_has_no_value_and_so_does_the_summary(cases):
    refused, bad = cases["refused"].found, cases["bad numbers"].found
    assert re.match("out of scope: .*site", refused["seismic.Fa"], re.IGNORECASE)
    assert refused["seismic.Fa"] in refused.summary("Newly out of scope")[0]
    assert bad["seismic.Ss"].startswith("not valid: type a number from 0")
    assert bad.summary("Inputs not valid")[0] == bad.summary("Inputs changed")[0] == "2"
    assert cases["blank"].found["seismic.Ss"] == "not valid: type a value"


def test_the_summary_gives_each_member_its_worst_check(cases):
    verdicts = set()
    for building, found in (cases["members 0"], cases["members 1"]):
        checks = [building["concrete_beam.flexure[B1]"], building["concrete_beam.shear[B1]"]]
        worst = max(checks, key=lambda check: check.ratio)
        lead = next(row[0] for row in found.rows["Summary"] if row[0].endswith(" B1"))
        label, ratio, status = found.summary(lead)
        assert (label, float(ratio), status) == (worst.label, pytest.approx(worst.ratio), worst.status)
        checks.append(building["steel_member.interaction[C1]"])
        verdicts.add(verdict := "fail" if any(check.status == "fail" for check in checks) else "pass")
        assert found.summary("Verdict on its checks")[0] == verdict
    assert "fail" in verdicts


def test_a_constant_turns_stale_with_its_own_inputs(cases):
    assert cases["members 0"].found["steel_member.lightest[C1]"] == "stale"
    assert cases["reordered"].found["wind.Fx[Roof, x]"] == "stale"
    assert cases["reordered"].found.summary("Constants stale")[0] != "0"


def other_value(steps, address):
    quantity, value = steps.typed[address].quantity, steps.evaluation.value(address)
    if quantity.type.kind == "boolean":
        return value is not True
    if quantity.type.kind != "number":
        return next(option for option in steps.cells.options(quantity.type) if option != value)
    if type(value) is float and value:
        return value + 1 if quantity.type.whole else 1.3 * value
    return 2 * quantity.type.shown_unit.size


def watched(cells, flag):
    for cell in cells.read_by(flag.formula):
        yield from watched(cells, cell) if cell.role == "working" else [cell]


def test_no_input_that_a_constant_does_not_watch_can_change_it(tmp_path):
    """All of those are changed at once, in loadpath itself. There are roots and selections."""
    (tmp_path / "frame.toml").write_text(BEAMS)
    evaluation = loadpath.load(tmp_path / "frame.toml")._evaluation
    steps = Steps(Trace(evaluation), "us")
    for name in (
        "steel_beam.lightest",
        "steel_beam.x_case",
        "steel_member.lightest",
        "steel_member.compression",
    ):
        for address in evaluation.addresses(name):
            steps.read(address)
    steps.finish()
    changes = {a: other_value(steps, a) for a, cell in steps.typed.items() if "used" in cell.parts}
    tested = set()
    for address, flag in steps.constants.flags.items():
        seen, value = set(watched(steps.cells, flag)), evaluation.value(address)
        if address.name not in tested and isinstance(value, float | str):
            free = [a for a in changes if steps.typed[a].parts["edited"] not in seen]
            varied = evaluation.varied(Statement(a.name, a.key, Entry(changes[a])) for a in free)
            assert free and varied.value(address) == value, address
            tested.add(address.name)
    assert {"steel_beam.lightest", "steel_beam.x_case"} <= tested


@pytest.mark.parametrize("book", ["asce7-16", "members"])
def test_it_keeps_within_the_limits_of_excel(books, book):
    with zipfile.ZipFile(books[book][1]) as file:
        xml = "".join(file.read(part).decode() for part in file.namelist() if "worksheets/sheet" in part)
    formulas = [unescape(formula) for formula in re.findall("<f>(.*?)</f>", xml)]
    texts = re.compile('"(?:[^"]|"")*"')
    assert max(map(len, formulas)) <= 8192
    assert max(len(text) for formula in formulas for text in texts.findall(formula)) <= 255 + 2
    bare = " ".join(texts.sub("", formula) for formula in formulas)
    assert max(accumulate(1 if each == "(" else -1 for each in re.findall("[()]", bare))) <= 64
    assert set(re.findall(r"([\w.]+)\(", bare)) <= set(FUNCTIONS.split())
    assert max(map(len, re.findall("<formula1>(.*?)</formula1>", xml))) <= 255
    assert all(re.fullmatch(r"[^][*?:/\\']{1,31}", name) for name in index_of(books[book][1])[1])


def test_a_formula_too_large_for_excel_is_known_and_a_long_text_is_split():
    assert is_too_large("1+" * 4100) and is_too_large("(" * 65 + ")" * 65)
    assert not is_too_large('"' + "(" * 65 + '"')
    assert [len(part) for part in quoted("x" * 300).split("&")] == [252, 52]


def test_text_stays_text_and_the_bytes_are_the_same(books, tmp_path):
    path = books["asce7-10"][1]
    run("sheet", path.with_suffix(".toml"), *LATERAL, "-o", tmp_path / "again.xlsx")
    assert (tmp_path / "again.xlsx").read_bytes() == path.read_bytes()
    book = openpyxl.load_workbook(path)
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    for text in ("=1+1", "=2+2", "<r>3</r>"):
        assert {cell.data_type for cell in cells if cell.value == text} == {"s"}
    assert not any("vba" in part for part in zipfile.ZipFile(path).namelist())
    sheet, place = index_of(path)[0]["seismic.site_class"][2]
    assert any(place in rule.sqref for rule in book[sheet].data_validations.dataValidation)


def test_only_a_calculation_is_a_workbook(books, tmp_path):
    building = books["small"][0]
    with pytest.raises(loadpath.LoadpathError, match="only a calculation"):
        building.diff(building, "seismic.V").save(tmp_path / "diff.xlsx")

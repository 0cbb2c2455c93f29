"""What `diff` says first: the verdict, the ratios, map values and load levels."""

import pytest

import loadpath
from loadpath.authoring.catalogue import rules_in_force
from support import PORCH, run, run_json, write_code

HILL_TOWN = PORCH.with_name("hill_town.rules")
SHED = """
codes = ["asce7-05"]
building = { risk_category = "II", length = { x = "60 ft", y = "60 ft" } }
level.Roof = { elevation = "15 ft", weight = "300 kip" }
wind = { V = "90 mph", exposure = "C", flexible = false }
"""
# By hand, at 90 mph: qh = 0.00256 x 0.849 x 0.85 x 90^2.
QH = 14.96


@pytest.fixture
def shed(tmp_path):
    def write(speed, name="shed.toml"):
        later = f'[under.asce7-10]\nwind.V = "{speed} mph"\n' if speed else ""
        (tmp_path / name).write_text(SHED + later, encoding="utf-8")
        return tmp_path / name

    return write


def everywhere(file, *arguments):
    """What the terminal, the table of many buildings and the sheet say."""
    sheet, twin = file.with_suffix(".md"), file.with_name("twin.toml")
    twin.write_text('codes = ["no such code"]')
    terminal = run("diff", file, *arguments, "-o", sheet).output
    table = run("diff", file, twin, *arguments).stdout
    return terminal, table, sheet.read_text(encoding="utf-8").replace("\\", "")


def test_the_verdict_and_the_ratios_come_first(tmp_path):
    arguments = ("--to", HILL_TOWN, "--set", "rafter.strength=10 kip-ft")
    found = run_json("diff", PORCH, *arguments)
    assert [found["verdict"][side]["status"] for side in ("from", "to")] == ["pass", "fail"]
    # 47.2 psf and then 57.2 psf, on 4 ft of roof over 20 ft: wl^2/8 against 10 kip-ft.
    name, ratios = next(iter(found["ratios"].items()))
    assert (name, ratios) == ("rafter.bending[middle]", pytest.approx({"from": 0.944, "to": 1.144}))
    file = tmp_path / "porch.toml"
    file.write_text(PORCH.read_text().replace("./canopy.rules", PORCH.with_name("canopy.rules").as_posix()))
    terminal, table, sheet = everywhere(file, *arguments)
    for text in (terminal, sheet):
        places = [text.index(words) for words in ("passes", "fails", "Ratios that moved most", "57.2")]
        assert places == sorted(places)
    assert "0.94 → 1.14 (+0.20) pass → fail" in terminal
    assert table.index("passes → fails") < table.index("0.94 → 1.14") < table.index("57.2")


def test_a_building_with_a_missing_check_is_not_said_to_pass(tmp_path):
    code = write_code(
        tmp_path, 'input a: number "A"\ninput b: number "B"\ncheck fits "Fits" @ Eq. 1\n  a <= b'
    )
    lacking = loadpath.load({"codes": [str(code)], "m": {"a": 1}})
    found = lacking.diff(lacking.with_values({"m.b": 2}))
    assert [side["status"] for side in found.to_dict()["verdict"].values()] == ["incomplete", "pass"]
    assert "not fully checked" in repr(found)


def test_wind_is_compared_only_at_one_load_level(shed):
    found = run_json("diff", shed(115), "--to", "asce7-10")
    assert not any(name.startswith(("wind.base_shear", "wind.overturning")) for name in found["changes"])
    assert found["compared_as"]["wind.base_shear[x]"] == "wind.strength_shear[x]"
    moment = found["changes"]["wind.load_factor × wind.overturning[x]"]
    assert moment["to"] / moment["from"] == pytest.approx((115 / 90) ** 2 / 1.6)


def test_load_levels_are_not_spoken_of_where_no_load_is_compared(shed):
    assert "strength level" not in run("diff", shed(None), "--to", "asce7-10").stdout


def test_a_factor_of_safety_that_mixes_load_levels_gives_way_to_its_check():
    text = run("diff", "ac_hotel", "stability.safety_factor[y]", "--to", "asce7-10").stdout
    assert "stability.overturning_check[y]  pass" in text
    assert "stability.safety_factor[y]" not in text


def test_a_wind_load_that_is_named_is_brought_to_one_level(shed):
    arguments = ("wind.qh[x]", "--to", "asce7-10")
    changes = run_json("diff", shed(115), *arguments)["changes"]
    own = changes["wind.qh[x]"]
    levelled = changes[own["compared_as"]]
    assert (own["from"], levelled["from"]) == pytest.approx((QH, 1.6 * QH), rel=2e-3)
    assert levelled["to"] == pytest.approx(QH * (115 / 90) ** 2, rel=2e-3)
    for text in everywhere(shed(115), *arguments):
        assert "at strength level" in text
        assert "23.9" in text
        assert "14.9" not in text


def test_editions_at_one_level_are_compared_as_they_are(shed):
    before = loadpath.load(shed(115), codes=["asce7-10"])
    after = loadpath.load(shed(115), codes=["asce7-16"]).with_values({"wind.V": "110 mph"})
    assert list(before.diff(after, "wind.base_shear[x]").to_dict()["changes"]) == ["wind.base_shear[x]"]


def test_every_unfactored_wind_load_has_a_level():
    rules = rules_in_force(["asce7-05"])
    unfactored = rules.downstream(["wind.V"]) - rules.downstream(["wind.load_factor", "combination.on_W"])
    loads = {
        quantity.name
        for quantity in rules.visible()
        if quantity.name in unfactored
        and quantity.type.shown_unit.text in ("psf", "kip", "kip-ft")
        and not quantity.parameters
        and "frame_load" not in quantity.indexes
        and quantity.scope != "frame"
    }
    assert "wind.Fx" in loads
    assert loads - rules.bases.keys() == set()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("times load: load", "cannot be the factor"),
        ("times factor: heavy", "cannot be multiplied"),
        ("times factor: lode", "unknown name"),
        ("where factor differs: load as each", "same indexes"),
    ],
)
def test_a_compare_line_is_checked(tmp_path, line, message):
    inputs = 'input load: psf "L"\ninput factor: number "F"\ninput heavy: boolean "H"\n'
    code = write_code(tmp_path, f'{inputs}input each: psf "E"\n  per direction\ncompare "factored" {line}\n')
    with pytest.raises(loadpath.LoadpathError, match=message):
        loadpath.load({"codes": [str(code)]})


def test_lacking_map_values_are_said_once_at_the_top(shed):
    assert run_json("diff", shed(None), "--to", "asce7-10")["lacking_maps"] == {"asce7-10": ["wind.V"]}
    terminal, table, sheet = everywhere(shed(None), "--to", "asce7-10")
    assert terminal.splitlines()[2].startswith("Map values for ASCE 7-10 are lacking")
    for text in (terminal, table, sheet):
        assert text.count("[under.asce7-10]") == 1
        assert "wind.strength_shear[x]" not in text


def test_one_wind_speed_for_two_editions_is_warned_of(shed):
    warning = "wind.V: the same value (90 mph) serves both ASCE 7-05 and ASCE 7-10"
    assert run_json("diff", shed(90), "--to", "asce7-10")["warnings"][0].startswith(warning)
    assert all(warning in text for text in everywhere(shed(90), "--to", "asce7-10"))
    assert "serves both" not in run("diff", shed(115), "--to", "asce7-10").output
    assert "serves both" in run("diff", shed(115), "--to", "asce7-10", "--set", "wind.V=120 mph").output
    assert "serves both" not in run("diff", shed(90), shed(90, "copy.toml")).output

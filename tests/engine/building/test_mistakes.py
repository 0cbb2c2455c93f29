"""Where a mistake is said to lie, and what is suggested for it."""

import pytest

import loadpath
from loadpath.errors import nearest
from support import CASES, run, write_code


@pytest.mark.parametrize(
    "text",
    [
        "[m]\nS1 = 0.1\nsped = 1  # here",
        "[level.2]\nweight = '1 kip'\n[level.3]\nweight = 1  # here",
        "[level]\n2 = { weight = '1 kip' }\n3 = { cm = { x = '1 ft', y = 1 } }  # here",
        "m.R.x = 3\nm . 'R' . y = 30  # here",
        "[level.'1.5']\nelevation = '1 ft'\n\nlike = 'Z'  # here",
        '[level."\\u00c9"]\nelevation = "1 ft"\nweight = 1  # here',
        "name = '''\n[m]\nS1 = 9\n'''\n# S1 = 9\n[m]\nS1 = 9  # here",
        "[level.2]\n[post.P]\nfloors = [\n  '2',  # ] it's {\n  '9',  # here\n]\nbolts = 1",
        "[m]\nS1 = 0.1\n[under.'GUIDE']\nm.R = 3\nm.S1 = 9  # here",
        "\n[under.nowhere]  # here",
        "[level]\nRoof = {}\nroof = {}  # here",
        "[level.2]\nelevation = '3,5 m'\nweight = '4,250 kN'  # here",
        "\n[tables]\nlevel = 'none.csv'  # here",
        "\n[[level]]  # here\nweight = '1 kip'",
        "\n[wall.A]  # here",
        "\nformat = 2  # here",
        "[m]\nS1 = " + "9" * 5000 + "  # here",
    ],
    ids=lambda text: text[:40],
)
def test_an_error_gives_its_line(saved, guide, text):
    path = saved(text.replace("GUIDE", str(guide)))
    with pytest.raises(loadpath.LoadpathError) as caught:
        loadpath.load(path)
    line = path.read_text(encoding="utf-8").partition("# here")[0].count("\n") + 1
    assert [problem.line for problem in caught.value.problems] == [line]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[m]\nS1 = 0.1,", "remove the comma at the end"),
        ("[m]\nW = '1 kip',  # total", "remove the comma at the end"),
        ("[m]\nR = { x = 3, y = 4 },", "remove the comma at the end"),
        ("[m]\nR = { x = 3, y = 4, }", "remove the comma before }"),
        ("[m]\nR = { x = 3,\n y = 4 }", "on one line"),
        ("[level.Étage]", 'in quotes, as in "Étage"'),
        ("[level.Sótano.cm]", 'in quotes, as in "Sótano"'),
        ("[level]\nSótano = {}", 'in quotes, as in "Sótano"'),
        ('[tables]\nlevel = "C:\\Users\\levels.csv"', "with /"),
        ('[tables]\nlevel = "data\\floors.csv"', "with /"),
        ('[under."my\\rules"]', "with /"),
    ],
)
def test_a_slip_gets_its_own_hint(saved, refusal, text, words):
    assert words in refusal(saved(text))


def test_paths_take_either_slash_and_macos_files_are_passed_over(tmp_path):
    for folder in ("codes/base/data", "codes/local", "tables"):
        (tmp_path / folder).mkdir(parents=True)
    table = 'table size: ft "Size" @ Table 1\n  rows grade\n  from "data\\sizes.csv"\n'
    write_code(tmp_path / "codes/base", f'input grade: A | B "Grade"\n  default B\n\n{table}')
    (tmp_path / "codes/base/data/sizes.csv").write_text("grade,size\nA,1\nB,2\n")
    write_code(tmp_path / "codes/local", "", header='code "Local"\n  amends "..\\base"\n')
    for folder in ("base", "local"):
        (tmp_path / "codes" / folder / "._guide.rules").write_bytes(b"\0\5\x16\7\0\2\0\0Mac OS X\xff")
    (tmp_path / "tables/l.csv").write_text("level,elevation (ft)\n2,10\n")
    (tmp_path / "b.toml").write_text("codes = ['codes\\local']\ntables.level = 'tables\\l.csv'")
    building = loadpath.load(tmp_path / "b.toml")
    assert (building["m.size"].value, building["level.elevation[2]"].value) == (2, 10)


@pytest.mark.parametrize(
    "pair",
    [
        "Fp Fpx", "SMS SDS", "S2 S1", "Mny Mnx", "GCpf GCpi", "phiVn phiMn", "Mmin Mmax", "d D", "L13 L12",
        "asce7-22 asce7-16", "height weight", "unbalanced balanced", "deltax delta", "drift_y drift_x",
        "Cs_max Cs", "ordinary_steel_frame special_steel_frame", "ksf ksi", "IV II", "III II",
    ],
)  # fmt: skip
def test_another_name_is_not_taken_for_a_slip(pair):
    typed, known = pair.split()
    assert nearest(typed, [known], 0) is None


@pytest.mark.parametrize(
    "pair", ["wieght weight", "Rof Roof", "siteclass site_class", "sds SDS", "sesmic.V seismic.V"]
)
def test_a_slip_is(pair):
    typed, known = pair.split()
    assert nearest(typed, [known]) == known


@pytest.mark.parametrize("shape", ["S12X35", "24K6", "ST6X25", "W60X500"])
def test_a_shape_of_another_kind_is_not_covered(guide, refusal, shape):
    message = refusal({"codes": [guide], "frame": {"F": {"brace": shape}}})
    assert "not covered" in message
    assert "did you mean" not in message


def test_nor_is_another_quantity():
    assert "fix: seismic.Fp is not covered" in run("value", CASES / "tower.toml", "seismic.Fp").stderr

"""Input at the limits is read, and input past them is refused."""

import pytest

import loadpath
from loadpath.language.parser import parse
from loadpath.language.source import Source
from support import write_code


def listed(entity, count, entry="{}"):
    return f"[{entity}]\n" + "".join(f"N{n} = {entry}\n" for n in range(count))


def test_a_building_at_the_limits_is_read(saved):
    table = "level,elevation (ft),weight (kip)\n" + "".join(f"L{n},{10 * n},2\n" for n in range(1000))
    chain = "".join(f"N{n}.like = 'N{n + 1}'\n" for n in range(9999)) + "N9999.d = '8 in'"
    building = loadpath.load(
        saved(f"[tables]\nlevel = 't.csv'\n[post]\n{chain}", t_csv=table + "Total,,2000")
    )
    assert (building["m.W"].value, building["post.d[N0]"].value) == (2000, 8)


def test_a_tall_steel_building_of_many_frames_stays_within_the_limit_on_parts():
    levels = {f"L{n}": {"elevation": f"{12 * n} ft"} for n in range(1, 201)}
    frames = {f"F{n}": {"axis": "x"} for n in range(40)}
    building = loadpath.load({"codes": ["aisc360-05"], "level": levels, "frame": frames})
    assert building["level.story_height[L200]"].value == 12


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (listed("level", 1001), "limit of 1,000 levels"),
        (listed("post", 10_001), "limit of 10,000 posts"),
        ("#" * 5_000_000, "limit of 5 MB"),
        ("a = " + "[" * 101 + "]" * 101, "b.toml:2: is nested too deep: the limit is 100 brackets"),
        ("a = " + "{ a = " * 5000, "100 brackets"),
        ("[" + "a." * 5000 + "a]", "20 parts to a key"),
        ('"a".' * 5000 + "a = 1", "20 parts to a key"),
        ("[post.P]\nspans = '" + "1 ft, " * 10_001 + "'", "10,000 items"),
        (listed("post", 1000, "{ d = 8 }"), "stopped after 200 mistakes"),
    ],
    ids=lambda text: text[-20:],
)
def test_a_file_past_a_limit_is_refused(saved, refusal, text, words):
    assert words in refusal(saved(text))


def test_brackets_and_points_in_text_do_not_count(saved):
    assert loadpath.load(saved(f"name = '{'[.' * 200}'  # {'{.' * 200}")).name == "[." * 200


def test_like_cannot_multiply_values_without_bound(saved, refusal, monkeypatch):
    monkeypatch.setattr("loadpath.building.limits.MOST_VALUES", 1000)
    pushes = "".join(f"N{n} = '1 kip'\n" for n in range(50))
    text = listed("level", 50) + listed("post", 50, "{ like = 'P' }") + f"[post.P.push]\n{pushes}"
    assert "limit of 1,000 values" in refusal(saved(text))


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("level,weight (kip)\n" + "".join(f"L{n},1\n" for n in range(1001)), "limit of 1,000 levels"),
        ("level,weight (kip)\n" + "L,1\n" * 100_000, "limit of 1,000 levels"),
        ("level" + ",a" * 3000, "limit of 2,000 columns"),
        ("\n" * 5_000_001, "limit of 5 MB"),
    ],
    ids=range(4),
)
def test_a_table_past_a_limit_is_refused(saved, refusal, table, words):
    assert words in refusal(saved("[tables]\nlevel = 't.csv'", t_csv=table))


def test_a_formula_may_nest_100_brackets(tmp_path):
    code = write_code(tmp_path, f'rule a: number "A" @ 1\n  = {"(" * 100}2{")" * 100}')
    assert loadpath.load({"codes": [code]})["m.a"].value == 2


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("(" * 101 + "2" + ")" * 101, "100 brackets"),
        ("1" + " + 1" * 5000, "too long"),
        ("-" * 5000 + "1", "too long"),
    ],
    ids=range(3),
)
def test_a_formula_past_a_limit_is_refused(tmp_path, refusal, formula, words):
    assert words in refusal({"codes": [write_code(tmp_path, f'rule a: number "A" @ 1\n  = {formula}')]})


def test_a_tower_of_powers_gives_no_value(tmp_path):
    code = write_code(tmp_path, 'rule a: number "A" @ 1\n  = 9^9^9^9^9')
    with pytest.raises(loadpath.LoadpathError, match=r"too large|out of scope"):
        loadpath.load({"codes": [code]})["m.a"]


def test_a_code_cannot_amend_itself(tmp_path, refusal):
    code = write_code(tmp_path, "", header='code "Loop"\n  amends "guide.rules"\n')
    assert "amends itself" in refusal({"codes": [code]})


@pytest.mark.parametrize("gap", ["\n  ", "\n  # a comment"], ids=["blank", "comments"])
def test_a_long_gap_in_a_rule_is_passed_over_once(gap):
    """Each line of the gap once started a search to its end, which never finished."""
    (rule,), problems = parse(Source("g.rules", f'rule a: number "A" @ 1\n  = 2{gap * 100_000}\n  + 1'))
    assert (problems, rule.lines[0].value.sign) == ([], "+")
    _, (problem,) = parse(Source("g.rules", f'rule a: number "A" @ 1\n  = 2{gap * 100_000}\n  $'))
    assert problem.line == 100_003


def test_a_file_of_prose_is_not_described_line_by_line():
    with pytest.raises(loadpath.LoadpathError, match="stopped after 200 mistakes"):
        parse(Source("g.rules", "some words\n" * 100_000))

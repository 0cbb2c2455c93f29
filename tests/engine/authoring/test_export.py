"""An edition written out whole, and shown by quantity, module or clause."""

from contextlib import suppress
from pathlib import Path

import pytest

import loadpath
from loadpath.authoring.catalogue import rules_in_force
from loadpath.compiler.expressions import structure
from loadpath.compiler.locating import built_in, standard_of
from support import run, write_code

NEWEST = {standard_of(name): name for name in built_in()}
BUILDING_FOR = {"asce7": "linden_offices", "aisc360": "ac_hotel", "aci318": "embassy_suites"}
GUIDE = """
    input kind: wood | steel "Kind"
    # Twice as much.
    rule a: number "A" @ Sec. 1.2
      symbol alpha
      = 2  # exactly
    rule old: number "Old" @ Sec. 1.20
      = 1
    table b: number "B" @ Table 1.2-1
      rows kind
      from "b.csv"
    table @ Table 2
      rows kind
      gives c: number "C"
      gives d: number "D"
      symbol delta
      gives e: number "E"
      #      c  d  e
      wood   1  2  3
      steel  4  5  6
    headline old
    chapter all "All"
      show a, old, b
      show old
    example "Wood"
      given kind = wood
      expect old = 1
    example "Like wood"
      like "Wood"
      expect b = 7; b cites Table 1.2-1; e = 3
    """
LATER = """
    withdraw old, d
    withdraw example "Wood"
    rule a: number "A" @ Sec. 3
      = 4
    change b
      add
        at most 7.5 @ Eq. 4
    citations
      Table 1.2-1 becomes Table 5; Table 6
      Table 2 same
      Table 2 becomes Table 7 for m.e
    """


@pytest.fixture
def later(tmp_path):
    for name in ("guide", "later"):
        (tmp_path / name).mkdir()
    (tmp_path / "guide/b.csv").write_text("kind,b\nwood,7\nsteel,8\n")
    write_code(tmp_path / "guide", GUIDE)
    header = 'code "Later"\n  revises "../guide"\n  inherits examples\nmodule m\n'
    return str(write_code(tmp_path / "later", LATER, "later.rules", header))


def meaning(code):
    """All that a code says, less the places where it says it."""
    rules = rules_in_force([str(code)])

    def lines(quantity):
        return [
            line._replace(formula=structure(line.formula), condition=structure(line.condition), source="")
            for line in quantity.lines
        ]

    def said(statements):
        return tuple(text for text, _ in statements)

    return {
        **{
            name: vars(each) | {"source": "", "lines": lines(each)} for name, each in rules.quantities.items()
        },
        **{chapter.name: [n for n in chapter.items if n.names or n.text] for chapter in rules.chapters},
        "examples": sorted(
            (e.title, e.source, e.codes, said(e.given), said(e.expect)) for e in rules.examples
        ),
        "title": rules.codes[0].full_title,
        "the rest": (rules.plots, rules.modules, rules.indexes, rules.bases, set(rules.headlines)),
    }


def results(name, code):
    building = loadpath.load(name, codes=[str(code)])
    values = dict(building.check())
    for headline in rules_in_force([str(code)]).headlines:
        with suppress(loadpath.LoadpathError):  # the building has no such member
            values |= building.value(headline)
    assert len(values) > 20
    return {key: (each.status, each.known and each.value, each.ref) for key, each in values.items()}


@pytest.mark.parametrize("code", NEWEST.values())
def test_an_edition_compiles_alone_and_gives_the_same(tmp_path, code):
    loadpath.rules.export(code, tmp_path)
    assert meaning(tmp_path) == meaning(code)
    (outcome,) = loadpath.rules.check(tmp_path)["codes"].values()
    assert outcome["examples"] > 100
    assert outcome["failures"] == []
    building = BUILDING_FOR[standard_of(code)]
    assert results(building, tmp_path) == results(building, code)


def test_what_is_withdrawn_leaves_tables_chapters_and_examples(tmp_path, later):
    loadpath.rules.export(later, tmp_path / "out")
    expected = meaning(later)
    (tmp_path / "guide").rename(tmp_path / "gone")
    assert meaning(tmp_path / "out") == expected
    assert loadpath.rules.check(tmp_path / "out")["codes"][str(tmp_path / "out")] == {
        "examples": 1,
        "failures": [],
    }


def test_comments_are_kept(tmp_path, later):
    files = loadpath.rules.export(tmp_path / "guide", tmp_path / "out")["files"]
    text = "".join(Path(file).read_text() for file in files)
    assert '# Twice as much.\nrule a: number "A" @ Sec. 1.2\n  symbol alpha\n  = 2  # exactly\n' in text


@pytest.mark.parametrize("held", ["notes.txt", "guide.rules"])
def test_a_folder_that_holds_something_else_is_left_alone(tmp_path, later, held):
    out = tmp_path / "out"
    assert [run("rules", "export", later, "-o", out).exit_code for _ in range(2)] == [0, 0]
    (out / held).write_text("mine")
    result = run("rules", "export", later, "-o", out)
    assert (result.exit_code, (out / held).read_text()) == (2, "mine")
    assert f"holds something else, {held}" in result.stderr


def test_a_folder_that_cannot_be_made_is_an_error(tmp_path, later):
    for folder in (later, f"{later}/out"):
        assert run("rules", "export", later, "-o", folder).exit_code == 2


def test_show_prints_every_line_as_the_edition_has_it(later):
    assert "  empirical V: mph\n" in run("rules", "show", "wind.qz", "--codes", "asce7-05").stdout
    text = loadpath.rules.show("m.b", [later])["text"]
    assert text.endswith('@ Table 5; Table 6\n  rows kind\n  from "b.csv"\n  at most 7.5 @ Eq. 4\n')
    assert loadpath.rules.show("m.e", [later])["text"].endswith('"E"\n  wood   3\n  steel  6\n')


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("m", "kind a old b c d e"),
        ("Sec. 1.2", "a b"),
        ("section 1", "a old"),
        ("1.2", "a b"),
        ("Table 2", "c d e"),
        ("Chapter 1", "a old b"),
    ],
)
def test_show_takes_a_module_or_a_clause(tmp_path, later, name, expected):
    shown = loadpath.rules.show(name, [str(tmp_path / "guide")])
    assert list(shown["rules"]) == [f"m.{short}" for short in expected.split()]


def test_a_clause_that_nothing_cites_is_an_error(later):
    result = run("rules", "show", "Sec.", "9", "--codes", later)
    assert (result.exit_code, "no rule of Later cites Sec. 9" in result.stderr) == (2, True)

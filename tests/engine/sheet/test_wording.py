"""A sheet speaks as an engineer does: no program text, and US spelling."""

import re

import pytest

from documents import example, example_sheet, lines, said, whole_text, working
from loadpath.compiler.expressions import Lookup
from loadpath.compiler.notation import piece
from loadpath.evaluator.trace import Trace
from loadpath.sheet.context import Context
from loadpath.sheet.typesetting import Typesetter
from loadpath.sheet.wording import statement
from support import building_with

SHEETS = [
    ("alder_offices",),
    ("alder_warehouse",),
    ("linden_offices",),
    ("alder_offices", "floor_beam"),
    ("alder_offices", "frame.uplift[East]"),
]
PROGRAM_TEXT = re.compile(
    r"\b(?:any|all|sum|mean|count|first|list|read|item|where m(?:ax|in)|analy[sz]ed)\("
    r"|\b(?:max|min)\([^()]* for |[{,][^{}]*\bif\b[^{}]*}|\bif\b.*\bthen\b"
    r"|= ?(?:yes|no|true)\b|\bis (?:true|false)\b"
    r"|[<>=!]=|(?:strength|allowable) (?:dead|live|seismic)|\bthe (?:the|its)\b"
)
BRITISH = re.compile(r"centre|storey|colour|neighbour|metre|analys(?:e|ed)\b|modelled|[a-z]{4}isation", re.I)


@pytest.mark.parametrize("names", SHEETS, ids=" ".join)
def test_an_example_has_no_program_text_and_no_british_spelling(names):
    sheet = example_sheet(*names)
    assert [line for line in working(sheet).splitlines() if PROGRAM_TEXT.search(line)] == []
    assert BRITISH.findall(whole_text(sheet)) == []


def test_no_formula_of_any_rule_reads_as_a_program():
    context = Context(Trace(example("alder_offices")._evaluation))
    rules, found = context.rules, []
    for quantity in (
        each for each in rules.quantities.values() if each.type.kind not in ("list", "text", "analysis")
    ):
        setter = Typesetter(rules, quantity, {}, {}, context.spellings)
        for node in (node for line in quantity.lines for node in (line.formula, line.condition) if node):
            if not isinstance(node, Lookup) and PROGRAM_TEXT.search(
                text := said(setter.sentence(piece(node)))
            ):
                found.append(f"{quantity.name}: {text}")
    assert found == []


def test_combinations_are_written_out():
    text = whole_text(example_sheet("alder_offices"))
    assert "1.2D + 1.6L + " in text
    assert "0.9D − Ev + Eh" in text


@pytest.mark.parametrize(
    ("label", "affirmed", "denied"),
    [
        ("The roof is hipped", "the roof is hipped", "the roof is not hipped"),
        ("An analysis gives the period", "an analysis gives the period", "no analysis gives the period"),
        ("The beam has a flange", "the beam has a flange", "the beam has no flange"),
        ("The frames give the drift", "the frames give the drift", "the frames do not give the drift"),
        ("Acts with the slab", "it acts with the slab", "it does not act with the slab"),
        ("Take 0.5 L", "the design elects to take 0.5 L", "the design does not elect to take 0.5 L"),
        ("Some story is braced", "some story is braced", "it is not so that “some story is braced”"),
        (
            "It is tall and sways or leans",
            "it is tall and sways or leans",
            "it is not so that “it is tall and sways or leans”",
        ),
        ("Cs or V is stated", "Cs or V is stated", "it is not so that “Cs or V is stated”"),
        ("Galvanized", "“Galvanized”: yes", "“Galvanized”: no"),
    ],
)
def test_a_label_is_affirmed_or_denied_as_a_whole(label, affirmed, denied):
    assert (statement(label, True), statement(label, False)) == (affirmed, denied)


POSTS = """
    entity post "Post"
    input P: kip "Load"
    input is_braced: boolean "The post is braced"
    module site "Site"
    rule total: kip "Total" @ Eq. 1
      symbol T
      = FORMULA
"""


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("sum(post.P for post)", "T =∑{posts} P=2 kip+5 kip=7 kip"),
        ("sum(post.P for post if post.P > 3 kip)", "T =∑{posts, P>3 kip} P=5 kip"),
        (
            "max(post.P for post if not post.is_braced)",
            "T =max{posts} P=5 kip over each post that is not braced",
        ),
        (
            "1 kip if any(post.is_braced for post)\n      = 0 kip otherwise",
            "since there is at least one post that is braced",
        ),
        (
            "1 kip if all(post.is_braced for post)\n      = 0 kip otherwise",
            "since there is at least one post that is not braced",
        ),
        (
            "1 kip if any(post.P > 9 kip for post)\n      = 0 kip otherwise",
            "since there is no post where P>9 kip",
        ),
        (
            "sum(post.P for post if not (post.is_braced and post.P < 3 kip))",
            "over each post where the post is not braced or P≥3 kip",
        ),
        (
            "sum(post.P for post if post.P > 1 kip and not (post.is_braced and post.P < 3 kip))",
            "where P>1 kip and (the post is not braced or P≥3 kip)",
        ),
    ],
)
def test_a_sum_has_its_range_beneath_and_its_condition_in_words(formula, expected, tmp_path):
    posts = {"A": {"P": "2 kip", "is_braced": True}, "B": {"P": "5 kip", "is_braced": False}}
    building = building_with(tmp_path, POSTS.replace("FORMULA", formula), post=posts)
    assert expected in " ".join(text for text, _ in lines(building, "Total", "site.total"))

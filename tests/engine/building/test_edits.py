"""Edits of a building file's text."""

import pytest

from loadpath import LoadpathError
from loadpath.building.edits import Change, edited

SECTIONS = "[a]\nx = 1  # one\n\n# About b\n[b]\ny = { p = 1.50 }\n\n# About c\n[c]\nz = true\n"


@pytest.mark.parametrize(
    ("path", "literal", "old", "new"),
    [
        ("a.w", "2", "# one\n", "# one\nw = 2\n"),
        ("a.x", "3", "x = 1", "x = 3"),
        ("b.y.q", '"2 ft"', "1.50 }", '1.50, q = "2 ft" }'),
        ("b.y", None, "y = { p = 1.50 }\n", ""),
        ("c.w", "2", "true\n", "true\nw = 2\n"),
        ("b", None, "[b]\ny = { p = 1.50 }\n\n", ""),
        ("under.e.b.y", "1", "true\n", "true\n\n[under.e]\nb = { y = 1 }\n"),
    ],
)
def test_an_edit_leaves_each_comment_with_its_section(path, literal, old, new):
    assert edited(SECTIONS, [Change(tuple(path.split(".")), literal)]) == SECTIONS.replace(old, new)


def test_an_edit_that_does_not_read_back_is_refused():
    with pytest.raises(LoadpathError, match="without disturbing"):
        edited(SECTIONS, [Change(("a", "x", "below"), "1")])


def test_a_member_is_added_above_the_comment_that_heads_the_next_section():
    text = "[a.one]\nx = 1\n\n[b]\ny = 1\n\n[a.two]\nx = 2\n\n# About c\n[c]\n"
    assert edited(text, [Change(("a", "two", "w"), "3")]) == text.replace("x = 2\n", "x = 2\nw = 3\n")


def test_a_heading_inside_a_text_is_not_taken_for_a_section():
    text = '[a]\nnote = """\n[b]\n"""\nx = 1\n'
    assert edited(text, [Change(("a", "x"), "2")]) == text.replace("1", "2")

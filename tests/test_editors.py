"""Highlighting in editors, and completion in shells."""

import json
import re

import pytest
from click.shell_completion import ShellComplete

from loadpath.cli.group import main
from support import ROOT, run

GRAMMAR = json.loads((ROOT / "editors/vscode/loadpath.tmLanguage.json").read_text(encoding="utf-8"))


def scopes(line):
    """As TextMate reads a line: the earliest match wins, and of several there, the first listed."""
    patterns, found, at = GRAMMAR["patterns"], {}, 0
    while matches := [(m, p) for p in patterns if (m := re.compile(p["match"]).search(line, at))]:
        match, pattern = min(matches, key=lambda pair: pair[0].start())
        for group, capture in pattern.get("captures", {0: pattern}).items():
            found[match[int(group)]] = capture["name"].partition(".")[0]
        at = match.end()
    return found


def test_the_highlighting_knows_every_keyword_of_the_grammar():
    lark = re.sub(r"(?m)^//.*", "", (ROOT / "engine/loadpath/language/grammar.lark").read_text("utf-8"))
    spelled = re.findall(r'"([^"\n]*)"', re.sub(r" /.*", "", lark)) + re.findall(
        r"(?m): /\(?([a-z |]{2,})", lark
    )
    keywords = set(re.findall("[a-z]{2,}", " ".join(spelled)))
    assert {"otherwise", "election", "dimensions"} < keywords
    known = re.findall("[a-z]+", " ".join(p["match"].replace(r"\b", " ") for p in GRAMMAR["patterns"]))
    assert keywords.difference(known) == set()


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (
            'rule V: kip "If # is" @ Eq. 1',
            {"rule": "keyword", "V": "entity", '"If # is"': "string", "@ Eq. 1": "entity"},
        ),
        (
            "  at most 2 if m.step  # or",
            {"at most": "keyword", "2": "constant", "if": "keyword", "# or": "comment"},
        ),
        ("  area = S1", {"=": "keyword"}),
    ],
)
def test_lines_are_highlighted(line, expected):
    assert scopes(line) == expected


def offered(*words):
    completions = ShellComplete(main, {}, "loadpath", "").get_completions(list(words[:-1]), words[-1])
    return [item.value if item.type == "plain" else item.type for item in completions]


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (("swe",), ["sweep"]),
        (("why", "off"), ["file"]),
        (("why", "kingstowne", "seismic.Fv"), ["seismic.Fv"]),
        (("value", "alder_offices", "seismic.Fv"), []),
        (("value", "no_such.toml", "snow.W2"), ["snow.W2"]),
        (("diff", "kingstowne", "seismic.Fv"), ["seismic.Fv"]),
        (("diff", "kingstowne", "off"), ["file"]),
        (("new", "--type", "st"), ["steel"]),
    ],
)
def test_completion(words, expected):
    assert offered(*words) == expected


def test_the_script_for_a_shell():
    assert "_LOADPATH_COMPLETE=fish_complete" in run("completion", "fish").stdout

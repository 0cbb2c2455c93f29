"""After any edit, compiling again gives just what compiling afresh gives."""

import random

import pytest

from loadpath import LoadpathError
from loadpath.compiler import compilation, reuse
from loadpath.compiler.pipeline import compile_codes

FILES = {
    "old/code.rules": 'code "Old"\nchoice side: left | right\n',
    "old/inputs.rules": """module m
input x: ft "X"
  range 0 ft to 10 ft
input kind: a | b "Kind"
input push: kip "Push"
  per side
table @ Table 1
  rows kind
  gives low: number "Low"
  gives high: number "High"
  from "cells.csv"
rule twice(v: any unit): any unit "Twice" @ Eq. 9
  = 2 * v
""",
    "old/cells.csv": "kind,low,high\na,1,2\nb,3,4\n",
    "old/rules.rules": """module m
rule y: ft "Y" @ Eq. 1
  = low * x  if x <= 10 ft
rule z: ft "Z" @ Eq. 2
  = twice(y) * pi
rule all: kip "All" @ Eq. 3
  = sum(push for side)
plot picture "Picture"
  x axis "X": ft
  y axis "Y": ft
  points "P": x, y
""",
    "old/pins.rules": """entity pin "Pin"
input load: kip "Load"
entity post "Post"
input force: kip "Force"
part foot: pin "Foot" @ Statics
  load = force
""",
    "old/tally.rules": 'module n\nrule total: kip "Total" @ Statics\n  = sum(pin.load for pin)\n',
    "new/code.rules": """code "New"
  revises "../old"
citations
  Eq. 1 becomes Eq. 11
  Eq. 2 same
  Eq. 3 same
  Eq. 9 same
  Table 1 same
""",
    "new/changes.rules": "module m\nchange z\n  add\n    at least 1 ft\n",
}
# Each edit is a file, a text in it, and what that becomes. Many break a rule in another file.
EDITS = {
    "formula": ("old/rules.rules", "low * x", "high * x"),
    "comment": ("old/rules.rules", "module m\n", "# moves every line\nmodule m\n"),
    "unit": ("old/inputs.rules", 'x: ft "X"', 'x: in "X"'),
    "dimension": ("old/inputs.rules", "push: kip", "push: psf"),
    "range opens a gap": ("old/inputs.rules", "to 10 ft", "to 20 ft"),
    "choice lacks a row": ("old/inputs.rules", "a | b", "a | b | c"),
    "index": ("old/code.rules", "left | right", "left | middle | right"),
    "index dropped": ("old/inputs.rules", "  per side\n", ""),
    "renamed": ("old/inputs.rules", "input x:", "input w:"),
    "shadows a constant": ("old/inputs.rules", "module m\n", 'module m\ninput pi: number "Not pi"\n'),
    "table file": ("old/cells.csv", "a,1,2", "a,5,2"),
    "generic": ("old/inputs.rules", "2 * v", "3 * v"),
    "cycle": ("old/inputs.rules", "  range 0 ft", "  default z\n  range 0 ft"),
    "part": ("old/pins.rules", "load = force", "load = 2 * force"),
    "part renamed": ("old/pins.rules", "part foot", "part toe"),
    "plot": ("old/rules.rules", "x, y", "y, x"),
    "ledger": ("new/code.rules", "Eq. 11", "Eq. 12"),
    "ledger lacks a line": ("new/code.rules", "  Eq. 3 same\n", ""),
    "title": ("new/code.rules", '"New"', '"Newer"'),
    "change": ("new/changes.rules", "1 ft", "2 ft"),
    "withdrawn": ("new/changes.rules", "module m\n", "module m\nwithdraw all\n"),
    "withdrawn and used": ("new/changes.rules", "module m\n", "module m\nwithdraw y\n"),
    "replaced": ("new/changes.rules", "module m\n", 'module m\nrule y: ft "Y" @ Eq. 5\n  = x\n'),
    "syntax": ("old/inputs.rules", "input kind:", "input kind"),
}


def plain(held):
    if hasattr(held, "replaced"):  # a quantity or an expression, which is equal only to itself
        return type(held).__name__, plain(sorted(vars(held).items()))
    if isinstance(held, tuple | list):
        return list(map(plain, held))
    return plain(list(held.items())) if hasattr(held, "items") else held


def outcome(folder):
    try:
        rules, touched = compile_codes([folder / "new"], [])
    except LoadpathError as failure:
        return failure.problems
    # The quantities that lie beneath every code are many, and no edit reaches them.
    own = [
        name for name in rules.quantities if name.partition(".")[0] in ("m", "n", "pin", "post", "picture")
    ]
    rest = [plain(getattr(rules, name)) for name in type(rules).__annotations__ if name != "quantities"]
    return list(rules.quantities), plain([rules.quantities[name] for name in own]), rest, touched


def afresh(folder, monkeypatch):
    """With the records of the two codes unread and unwritten."""

    def own_forgotten(earlier, edition, read=reuse.Earlier._read):
        record = read(earlier, edition)
        return record._replace(compiled={}) if "m.kind" in record.made_from else record

    with monkeypatch.context() as patch:
        patch.setattr(reuse.Earlier, "_read", own_forgotten)
        patch.setattr(reuse.Earlier, "save", lambda *_: None)
        return outcome(folder)


def write(folder, edits=()):
    texts = dict(FILES)
    for file, old, new in map(EDITS.get, edits):
        texts[file] = texts[file].replace(old, new)
    for name, text in texts.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)


@pytest.fixture
def folder(tmp_path):
    write(tmp_path)
    return tmp_path


@pytest.mark.parametrize("edit", EDITS)
def test_an_edit_and_its_undoing_give_what_a_fresh_compile_does(folder, monkeypatch, edit):
    before = outcome(folder)
    write(folder, [edit])
    assert before != outcome(folder) == afresh(folder, monkeypatch)
    write(folder)
    assert outcome(folder) == before


def test_so_does_a_run_of_edits(folder, monkeypatch):
    sound = ["formula", "comment", "unit", "index", "shadows a constant", "table file", "generic", "part"]
    sound += ["part renamed", "plot", "ledger", "title", "change", "withdrawn", "replaced"]
    chance = random.Random(16)
    for _ in range(6):
        write(folder, chance.sample(sound, 4))
        found = outcome(folder)
        assert len(found[0]) > 100 and found == afresh(folder, monkeypatch)


def test_only_what_an_edit_reaches_is_compiled(folder, monkeypatch):
    outcome(folder)
    compiled, body = [], compilation.Body
    monkeypatch.setattr(
        compilation, "Body", lambda each, *rest: compiled.append(each.name) or body(each, *rest)
    )
    write(folder, ["part"])
    outcome(folder)
    assert "pin.load" in compiled
    assert {"m.x", "m.y", "m.all", "n.total", "level.height"}.isdisjoint(compiled)

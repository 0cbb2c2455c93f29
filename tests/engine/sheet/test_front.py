"""What leads a sheet, and how it reports what fails, is missing or is assumed."""

import re

import loadpath
from documents import blocks, example, example_sheet, lines, of_kind, rows, said
from loadpath.document.model import Heading, Paragraph, Table
from support import CASES, building_with

TOWER = CASES / "tower.toml"


def test_the_assumptions_hold_each_override_and_every_default_beneath_the_results():
    inn = example("residence_inn")
    given = rows(inn, "Given in place of their rules", "seismic.V")
    assert [row[1:5] for row in given] == [["Height above the base", "h_n", "108 ft", "105.7 ft"]]
    captions = ("Assumed: confirm each of these", "Defaults that were used")
    listed = {row[1] for caption in captions for row in rows(inn, caption, "wind.base_shear", "seismic.Vx")}
    steps = [
        step
        for name in ("wind.base_shear", "seismic.Vx")
        for step in inn.why(name).to_dict()["steps"].values()
    ]
    defaults = {step["label"] for step in steps if step["kind"] == "default"}
    assert len(defaults) > 3
    assert defaults <= listed


POSTS = """
    entity post "Post"
    input load: kip "Load"
    input strength: kip "Strength"
    rule capacity: kip "Capacity" @ Eq. 1
      refuse "a post so strong needs a test" if strength > 100 kip  @ Sec. 9
      = 0.5 * strength
    check bearing "Bearing" @ Sec. 2
      warn "it is barely loaded" if load < 2 kip
      load <= capacity
"""


def posts(folder, **loads):
    members = {
        name: {"strength": "20 kip"} | ({"load": f"{load} kip"} if load else {})
        for name, load in loads.items()
    }
    return building_with(folder, POSTS, post=members)


def test_the_summary_puts_failures_first_and_never_rounds_one_to_a_pass(tmp_path):
    checks = rows(posts(tmp_path, A=5, B=10.001, C=None, D=15), "Checks")
    assert [(row[0], row[1], row[4]) for row in checks] == [
        ("fail", "post D", "1.50"),
        ("fail", "post B", "1.0001"),
        ("missing", "post C", ""),
        ("pass", "post A", "0.50"),
    ]


def test_the_verdict_comes_first_then_what_is_not_checked_and_assumptions_lead_their_section():
    found = example_sheet("kingstowne")._document.blocks
    verdict, *others = (said(block.text) for block in found if isinstance(block, Paragraph))
    omitted = next(text for text in others if text.startswith("Not checked anywhere on this sheet"))
    assert re.match(r"\w+ \d+ checks: .* rest on \d+ assumptions", verdict)
    assert "Wind forces: components and cladding under wind, unless" in omitted
    assert omitted.count("development, splices") == 1
    table = found[found.index(Heading(1, "3", "Assumptions")) + 1]
    names = [said(row[-1].text) for row in table.rows]
    assert (table.caption, len(set(names))) == ("Assumed: confirm each of these", len(names))
    assert f"rest on {len(names)} assumptions" in verdict


def test_a_warning_stands_above_the_tables_of_the_summary(tmp_path):
    found = posts(tmp_path, A=1).sheet()._document.blocks
    assert [type(block) for block in found[:5]] == [Heading, *[Paragraph] * 3, Table]
    assert "barely loaded" in said(found[2].text)


def test_of_many_members_the_worst_is_worked_and_all_are_tabulated(tmp_path):
    building = posts(tmp_path, **{f"P{n}": 2 + n % 7 for n in range(7)})
    assert [row[1] for row in rows(building, "Checks")] == [f"post P{n}" for n in range(6, -1, -1)]
    assert [heading.text for heading in blocks(building, Heading) if heading.level == 3] == [
        "Evaluated for post P6"
    ]
    assert [row[-1] for row in rows(building, "For each post")] == [f"0.{n}0 pass" for n in range(2, 9)]


def test_what_is_missing_out_of_scope_or_warned_of_is_said_in_its_place(tmp_path):
    building = posts(tmp_path, A=1, B=None, C=5).with_values({"post.strength[C]": "200 kip"})
    found = lines(building, "Bearing")
    assert ("warning it is barely loaded", "") in found  # the clause is the one just cited
    assert ("missing needs post.load[B] (load)", "Sec. 2") in found
    assert ("out of scope a post so strong needs a test", "Sec. 9") in lines(building, "Capacity")


def test_the_fingerprint_follows_the_inputs_and_not_how_they_are_written():
    def fingerprint(building):
        return dict(building.sheet("seismic.SDS")._document.particulars)["Input fingerprint"]

    tower = loadpath.load(TOWER)
    signed = tower.with_values({"project.engineer": "A. N. Other", "seismic.Ss": "0.60"})
    assert fingerprint(tower) == fingerprint(signed) != fingerprint(tower.with_values({"seismic.Ss": 0.61}))
    assert ("Engineer", "A. N. Other") in signed.sheet("seismic.SDS")._document.particulars


def test_a_steel_building_is_not_told_what_is_unchecked_in_concrete():
    (omitted,) = (
        text
        for block in of_kind(example_sheet("linden_offices"), Paragraph)
        if (text := said(block.text)).startswith("Not checked anywhere")
    )
    assert "connections" in omitted
    assert "deep beams" not in omitted

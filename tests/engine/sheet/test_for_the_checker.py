"""What a plan checker looks for: a short sheet, the case that governs, and one member alone."""

import re
from itertools import pairwise, takewhile

import pytest

import loadpath
from documents import example, example_sheet, of_kind, said, working
from loadpath.document.model import Figures, Heading, Paragraph, Table, Working
from support import building_with


def pages(sheet, folder):
    sheet.save(folder / "sheet.pdf")
    return len(re.findall(rb"/Type\s*/Page\b", (folder / "sheet.pdf").read_bytes()))


@pytest.fixture(scope="module")
def office():
    return example("alder_offices")


@pytest.fixture(scope="module")
def whole():
    return example_sheet("alder_offices")


def test_the_office_fits_35_pages(whole, tmp_path):
    assert 10 < pages(whole, tmp_path) <= 35


def test_the_summary_goes_by_member_with_sizes_coefficients_and_the_sources(whole):
    first = list(takewhile(lambda block: block != Heading(1, "2", "Inputs"), whole._document.blocks))
    checks, coefficients, _ = (block for block in first if isinstance(block, Table))
    rows = [[said(cell.text) for cell in row[:5]] for row in checks.rows]
    ratios = [float(row[4] or 0) for row in rows]
    assert ratios == sorted(ratios, reverse=True)
    assert ["pass", "steel member interior_column", "W10X33"] in [row[:3] for row in rows]
    assert "= 110 mph" in " ".join(said(row[1].text) for row in coefficients.rows)
    assert any("secondary sources" in said(block.text) for block in first if isinstance(block, Paragraph))


def test_no_member_is_said_to_pass_while_one_of_its_checks_fails(tmp_path):
    rules = """
        entity post "Post"
        input load: kip "Load"
        check bearing "Bearing" @ Sec. 1
          load <= 10 kip
        check crushing "Crushing" @ Sec. 2
          load <= 40 kip
    """
    building = building_with(tmp_path, rules, post={"A": {"load": "20 kip"}, "B": {"load": "5 kip"}})
    rows = [[said(cell.text) for cell in row[:2]] for row in of_kind(building.sheet(), Table)[0].rows]
    assert rows == [["fail", "post A"], ["pass", "post B"]]


@pytest.mark.parametrize("name", ["alder_offices", "alder_warehouse", "linden_offices"])
def test_the_worst_case_of_every_check_is_the_one_that_is_worked(name):
    worked = {str(address) for step in of_kind(example_sheet(name), Working) for address in step.anchors}
    ratios = {}
    for address, check in example(name).check().items():
        ratios.setdefault(address.partition("[")[0], {})[address] = check.ratio or 0
    for cases in ratios.values():
        assert max(cases[address] for address in worked.intersection(cases)) == pytest.approx(
            max(cases.values())
        )


def test_the_side_that_wins_is_worked(tmp_path):
    rules = """
        input q: psf "Pressure"
        rule small: psf "Small" @ Eq. 1
          = 2 * q
        rule large: psf "Large" @ Eq. 2
          = 3 * q
        rule p: psf "Greater" @ Eq. 3
          = max(small, large)
        chapter pressures "Pressures"
          show p
    """
    building = building_with(tmp_path, rules, m={"q": "30 psf"})
    assert [step.label for step in of_kind(building.sheet(), Working)] == ["Large", "Greater"]
    assert len(of_kind(building.sheet(in_full=True), Working)) == 3


def test_no_clause_is_cited_twice_in_a_row(whole):
    for before, after in pairwise(whole._document.blocks):
        if isinstance(before, Working) and isinstance(after, Working):
            clauses = [line.clause for line in (*before.lines, *after.lines) if line.clause]
            assert all(one != other for one, other in pairwise(clauses))


def test_a_numbered_choice_says_what_it_is(office):
    (table,) = of_kind(office.sheet("criteria"), Table)
    assert "for cladding zone 1" in " ".join(said(cell.text) for row in table.rows for cell in row)


@pytest.mark.parametrize(
    "name", ["steel_member.compression[East.brace_member.2]", "floor_beam", "footing.interior"]
)
def test_one_member_fits_two_pages_with_a_sketch(name, tmp_path):
    sheet = example_sheet("alder_offices", name)
    assert of_kind(sheet, Figures)
    assert 1 <= pages(sheet, tmp_path) <= 2


@pytest.mark.parametrize(("shape", "legs"), [("L4X3X1/4", 2), ("2L4X3X1/4LLBB", 4)])
def test_an_angle_is_sketched_with_its_legs(shape, legs):
    tie = {"shape": shape, "Fy": "36 ksi", "Fu": "58 ksi", "Tu": "10 kip"}
    (group,) = of_kind(
        loadpath.load({"codes": ["aisc360-16"], "steel_member": {"tie": tie}}).sheet("tie"), Figures
    )
    assert len(re.findall(r'd="M[^"]*Z"', group.figures[0].svg)) == legs


def test_a_member_takes_its_demands_as_given_unless_all_is_asked_for(office):
    assert "given see Column takedowns" in working(office.sheet("interior_column"))
    full = of_kind(office.sheet("interior_column", in_full=True), Heading)
    assert "Column takedowns" in [heading.text for heading in full]


def test_a_sheet_of_one_check_names_the_checks_that_it_leaves_out():
    paragraphs = of_kind(
        example_sheet("alder_offices", "steel_member.compression[East.brace_member.2]"), Paragraph
    )
    assert "other checks: tensile yielding" in " ".join(said(block.text) for block in paragraphs)

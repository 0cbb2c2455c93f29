"""What a sheet's chapters hold: the cases that are worked, the tables and the plots."""

import re

import pytest

import loadpath
from documents import blocks, example, rows
from loadpath.document.model import Figures, Heading, Working
from support import CASES, PORCH, building_with

TOWER = CASES / "tower.toml"


def test_levels_are_one_worked_case_and_a_table_unless_all_are_asked_for():
    tower = loadpath.load(TOWER)
    table = rows(tower, "Story forces", "seismic.Vx")
    assert [row[0] for row in table] == [f"L{n}" for n in range(20, 0, -1)]
    assert float(table[-1][-1]) == pytest.approx(1414.33, abs=0.5)
    counts = [
        sum(step.label == "Story force" for step in blocks(tower, Working, "seismic.Vx", in_full=in_full))
        for in_full in (False, True)
    ]
    assert counts == [1, 20]


def test_names_limit_the_sheet_to_what_they_rest_on():
    inn = example("residence_inn")
    chapters = [heading.text for heading in blocks(inn, Heading, "seismic.Vx") if heading.level == 1]
    assert chapters == ["Summary", "Inputs", "Assumptions", "Seismic forces"]
    assert [row[-1] for row in rows(inn, "", "seismic.SDS")] == ["Ss", "site_class"]


def test_a_code_that_declares_no_chapter_gets_one_for_each_module():
    porch = loadpath.load(PORCH)
    anchors = {str(address) for step in blocks(porch, Working, in_full=True) for address in step.anchors}
    assert anchors >= set(porch.check())
    assert len(anchors) > len(porch.check()) > 0


def test_such_a_chapter_shows_an_internal_quantity_only_as_a_step(tmp_path):
    rules = """
        input q: psf "Pressure"
        rule half: psf "Half" @ Eq. 1
          internal
          = q / 2
        rule spare: psf "Spare" @ Eq. 2
          internal
          = 3 * q
        rule p: psf "Result" @ Eq. 3
          = half + 1 psf
    """
    building = building_with(tmp_path, rules, m={"q": "30 psf"})
    assert [step.label for step in blocks(building, Working, in_full=True)] == ["Half", "Result"]


def test_a_table_keeps_the_rows_that_meet_its_condition_and_joins_those_alike(tmp_path):
    rules = """
        input q: psf "Pressure"
        rule p: psf "Pressure on the level" @ Eq. 1
          per level
          = q * min(level.elevation / 30 ft, 1)
        chapter pressures "Pressures"
          tabulate "Pressures" by level: p if level.elevation > 10 ft
    """
    levels = {f"L{n}": {"elevation": f"{10 * n} ft"} for n in range(1, 6)}
    building = building_with(tmp_path, rules, m={"q": "30 psf"}, level=levels)
    assert rows(building, "Pressures") == [["L3 to L5", "30"], ["L2", "20"]]


def test_a_chapter_is_left_out_where_its_condition_is_false(tmp_path):
    rules = """
        input q: psf "Pressure"
        rule p: psf "Doubled" @ Eq. 1
          = 2 * q
        chapter light "Light pressures"
          only if q < 20 psf
          show p
        chapter heavy "Heavy pressures"
          only if q >= 20 psf
          show p
    """
    titles = {heading.text for heading in blocks(building_with(tmp_path, rules, m={"q": "30 psf"}), Heading)}
    assert titles & {"Light pressures", "Heavy pressures"} == {"Heavy pressures"}


def test_a_sheet_does_not_depend_on_what_was_asked_before():
    fresh, used = loadpath.load(TOWER), loadpath.load(TOWER)
    used.value("seismic.Fpx")
    assert fresh.sheet("seismic.V")._repr_html_() == used.sheet("seismic.V")._repr_html_()


def test_the_plots_are_drawn_and_the_spectrum_marks_the_period():
    drawn = [figure for group in blocks(loadpath.load(TOWER), Figures) for figure in group.figures]
    names = {figure.name for figure in drawn}
    assert names >= {"design_spectrum", "seismic_story_forces", "seismic_story_shear", "seismic_overturning"}
    assert "<circle" in next(figure.svg for figure in drawn if figure.name == "design_spectrum")


def test_bars_are_in_proportion_and_a_drawing_to_scale_is_not_stretched(tmp_path):
    rules = """
        input b: ft "Width"
        chapter drawings "Drawings"
          draw sizes
          draw outline
        plot sizes "Sizes"
          x axis "Size": ft
          y axis "Part": number
          bars "Size": n * b label n for n from 1 to 2
        plot outline "Outline"
          to scale
          x axis "x": ft
          y axis "y": ft
          boxes "Outline": 0 ft, 0 ft, b, 3 * b
    """

    def sizes(svg):
        corners = re.findall(r'd="M(\S+) (\S+?)L\S+ \S+?L(\S+) (\S+?)L[^"]*Z"', svg)
        return [(float(x2) - float(x1), abs(float(y2) - float(y1))) for x1, y1, x2, y2 in corners]

    (group,) = blocks(building_with(tmp_path, rules, m={"b": "2 ft"}), Figures)
    (short, long), (outline,) = (sizes(figure.svg) for figure in group.figures)
    assert long[0] / short[0] == pytest.approx(2, rel=0.01)
    assert outline[1] / outline[0] == pytest.approx(3, rel=0.01)

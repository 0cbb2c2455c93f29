"""A step on a sheet: its limits, its reasons, its sums and its units."""

import re

from documents import example, lines, rows
from support import building_with, run


def test_a_step_shows_the_limit_that_governs_and_why_the_others_do_not():
    # By hand: SDS = 2/3 x 1.6 x 0.118; T = 0.02 x 108^0.75 = 0.67 s; the cap is 0.0768 / (0.67 x 5).
    found = lines(example("residence_inn"), "Seismic response coefficient", "seismic.V")
    by_clause = {clause: text for text, clause in found}
    assert by_clause["Eq. 12.8-2"] == "C_s =S_DS/R/I_e=0.1259/5/1=0.02517"
    assert by_clause["Eq. 12.8-3"].startswith("at most")
    assert "=0.02292 governs" in by_clause["Eq. 12.8-3"]
    assert by_clause["Eq. 12.8-6"].endswith("does not apply, since S_1=0.048<0.6")
    assert found[-1] == ("C_s =0.02292", "")


def test_a_case_names_the_clause_that_it_rules_out():
    (line,) = lines(example("residence_inn"), "Seismic base shear", "seismic.V")
    assert line[0].endswith("=608.2 kip since SDC is B, so not Eq. 11.7-1")


def test_si_converts_every_figure_and_an_empirical_formula_keeps_its_units():
    inn = example("residence_inn")
    assert "=2705 kN" in lines(inn, "Seismic base shear", "seismic.V", units="si")[0][0]  # 608.15 x 4.448
    period = " ".join(
        text for text, _ in lines(inn, "Approximate fundamental period", "seismic.V", units="si")
    )
    assert "0.02×108^0.75=0.67 s" in period
    assert "empirical: h_n in ft" in period
    tree = run("why", "residence_inn", "wind.Kz[2, x]", "--units", "si", "--depth", "2").stdout
    assert "4.572 m" in tree  # the table's row of 15 ft
    assert not re.search(
        r"\d (ft|kip|psf)\b", "".join(map(str, rows(inn, "Story forces", "seismic.Vx", units="si")))
    )


def test_a_long_sum_is_totalled_in_the_units_of_its_terms(tmp_path):
    rules = """
        input k: kip/in "Stiffness"
        rule centre: ft "Centre" @ Statics
          = sum(k * level.elevation for level) / (4 * k)
    """
    levels = {f"L{n}": {"elevation": f"{10 * n} ft"} for n in range(1, 5)}
    found = lines(building_with(tmp_path, rules, m={"k": "2 kip/in"}, level=levels), "Centre")
    assert found[0][0].endswith("=200 kip-ft/in/4×2 kip/in=25 ft")
    assert found[1][0].endswith("+2 kip/in×40 ft=200 kip-ft/in")

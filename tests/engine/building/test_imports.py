"""Imports, through USGS replies. The 7-16 figures are those of the service's own sample."""

import json
from pathlib import Path

import jsonschema
import pytest

import loadpath
from loadpath import LoadpathError

LOS_ANGELES = json.loads((Path(__file__).parents[2] / "reference/cases/usgs_22.json").read_text())
SAMPLE = {"ss": 1.888, "s1": 0.669, "fa": 1.2, "fv": 1.4, "sds": 1.51, "sd1": 0.624, "sdc": "D", "t-sub-l": 8}


def reply(edition="ASCE7-16", site="C", **data):
    parameters = {"riskCategory": "III", "siteClass": site}
    request = {"referenceDocument": edition, "status": "success", "parameters": parameters}
    return {"request": request, "response": {"data": data or SAMPLE}}


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def loaded(*replies, codes="asce7-16", swap=(), **sections):
        imports = {}
        for number, content in enumerate(replies):
            file = tmp_path / f"site{number}.json"
            file.write_text(content if isinstance(content, str) else json.dumps(content))
            imports[file.stem] = {"format": "usgs", "file": file.name}
        return loadpath.load({"codes": codes, "imports": imports, **sections}, swap)

    return loaded


def warnings(building, *names):
    return list(building.value(*names).notices.warnings)


def test_a_reply_states_the_site_and_the_trace_names_its_key(load):
    building = load(reply())
    assert building["seismic.SDS"].value == pytest.approx(2 / 3 * 1.2 * 1.888)
    assert (building["seismic.TL"].value, building["seismic.Ie"].value) == (8, 1.25)
    assert "site0.json, response.data.ss" in str(building.why("seismic.SDS"))
    assert warnings(building, "seismic.SDC") == []


def test_the_building_files_value_wins_and_warns_only_if_it_differs(load):
    building = load(reply(), seismic={"Ss": 2.0, "S1": 0.669, "TL": "8 s"})
    assert building["seismic.SDS"].value == pytest.approx(1.6)
    assert warnings(building, "seismic.SDC", "seismic.TL") == [
        "seismic.Ss: the building file's 2.0 is used, "
        "and differs from the 1.888 of site0.json, response.data.ss"
    ]


def test_another_risk_category_is_said_once(load):
    building = load(reply(), building={"risk_category": "IV"})
    assert building["seismic.Ie"].value == 1.5
    for name in ("seismic.SDS", "seismic.SDC", "seismic.Ie"):
        (said,) = warnings(building, name)
        assert "is for risk category III, which differs from the building's IV" in said


def test_accelerations_of_another_site_class_are_never_used_in_silence(load):
    building = load(LOS_ANGELES, codes="asce7-22")
    assert warnings(building, "seismic.SDC") == []
    (said,) = warnings(building.with_values({"seismic.site_class": "E"}), "seismic.SDS")
    assert "not those of class E" in said


@pytest.mark.parametrize(
    ("site", "name", "Fa"),
    [("D-default", "soil_investigated", 1.2), ("B-estimated", "velocity_measured", 1.0)],
)
def test_a_class_that_is_not_measured_sets_its_input(load, site, name, Fa):
    building = load(reply(site=site, ss=1.5, s1=0.5))
    assert building[f"seismic.{name}"].value is False
    assert building["seismic.Fa"].value == pytest.approx(Fa)


def test_a_result_that_differs_is_said_where_it_starts(load):
    # Hand calculation: halfway from 4.2 to 3.3 is 3.75, where the service holds 4.2.
    building = load(reply(site="E", ss=0.5, s1=0.15, fv=4.2, sm1=0.63, sd1=0.42, sdc="D"))
    assert warnings(building, "seismic.SDC") == [
        "seismic.Fv: site0.json gives 4.2 at response.data.fv, and 3.75 is used here"
    ]


def test_a_value_of_a_reply_can_be_swept(load):
    building = load(reply(site="C", ss=0.5, s1=0.15, fa=1.3, sms=0.65, sds=0.433))
    sweep = building.sweep({"seismic.Ss": [0.25, 0.3, 0.4, 0.5, 0.6, 0.75]}, "seismic.SMS")
    assert list(sweep["seismic.SMS"]) == pytest.approx([0.325, 0.39, 0.52, 0.65, 0.756, 0.9])


def test_a_null_result_is_worked_out_and_a_null_input_is_missing(load):
    nulls = dict.fromkeys(("fv", "sm1", "sd1", "sdc"))
    building = load(reply(site="D", ss=1.5, s1=0.6, fv_note="See Section 11.4.8", **nulls))
    assert building["seismic.SD1"].value == pytest.approx(2 / 3 * 1.7 * 0.6)
    (said,) = warnings(building, "seismic.SDC")
    assert "has null at response.data.fv (See Section 11.4.8)" in said
    with pytest.raises(LoadpathError, match=r"site0\.json has null at response\.data\.ss"):
        load(reply(ss=None, s1=0.6))["seismic.SDS"]


@pytest.mark.parametrize(("content", "codes"), [(reply(), "asce7-22"), (LOS_ANGELES, "asce7-16")])
def test_mapped_values_serve_no_other_edition(load, content, codes):
    building = load(content, codes=codes)
    assert building["seismic.TL"].value == 8
    for name in ("seismic.SDS", "seismic.S1"):
        with pytest.raises(LoadpathError, match=r"is a USGS reply for ASCE7-\d\d, .* cannot be reused under"):
            building[name]


def test_each_edition_takes_its_own_reply(load):
    found = {
        code: load(reply(), LOS_ANGELES, swap=code)["seismic.S1"].value
        for code in ("asce7-16", "asce7-16-s3", "asce7-22")
    }
    assert found == {"asce7-16": 0.669, "asce7-16-s3": 0.669, "asce7-22": 0.72}
    old = load(LOS_ANGELES, codes="asce7-05", swap="asce7-22", seismic={"SDS": 1.0})
    assert old["seismic.SDS"].value == pytest.approx(1.52)


@pytest.mark.parametrize(
    ("replies", "message"),
    [
        ([{"request": {"status": "error"}, "response": "Outside the maps"}], "an error: Outside the maps"),
        ([{"detail": [{"loc": ["query"], "msg": "Bad class"}]}], "an error: Bad class"),
        ([{"status": "usage"}], "usage notes"),
        (["<html>"], "is not valid JSON"),
        (["[" * 100_000], "is not valid JSON"),
        ([[1, 2]], "is not a USGS reply"),
        ([reply("NEHRP-2020")], "is for NEHRP-2020, which is not covered"),
        ([reply(ss=-1)], r"response\.data\.ss.*outside its range"),
        ([reply(), reply(site="D")], "gives seismic.site_class as D, and site0.json"),
    ],
)
def test_a_bad_reply_is_refused(load, replies, message):
    with pytest.raises(LoadpathError, match=message):
        load(*replies)


def test_a_spectrum_at_other_periods_is_refused(load):
    spectrum = {"periods": [0, 1], "ordinates": [0.5, 1.0]}
    with pytest.raises(LoadpathError, match=r"periods.*should be 0, 0.01"):
        load(reply("ASCE7-22", multiPeriodDesignSpectrum=spectrum), codes="asce7-22")


@pytest.mark.parametrize(
    ("imports", "message"),
    [
        ({"format": "usgs"}, "a table for each import"),
        ({"a": {"file": "a.json"}}, "names no format"),
        ({"a": {"format": "usg", "file": "a.json"}}, "did you mean usgs"),
        ({"a": {"format": "usgs"}}, "names no file"),
        ({"a": {"format": "usgs", "files": "a.json"}}, "unknown key"),
        ({"a": {"format": "usgs", "file": "a.json"}}, "there is no file 'a.json'"),
    ],
)
def test_a_bad_import_is_refused(load, imports, message):
    with pytest.raises(LoadpathError, match=message):
        load(imports=imports)


def test_no_output_replaces_a_reply(load, tmp_path):
    building = load(reply())
    (tmp_path / "sheet.md").symlink_to(tmp_path / "site0.json")
    with pytest.raises(LoadpathError, match="which this calculation reads"):
        building.sheet("seismic.SDS").save(tmp_path / "sheet.md")


def test_the_schema_knows_imports():
    check = jsonschema.Draft7Validator(loadpath.schema("asce7-16")).is_valid
    assert check({"codes": ["ibc2021"], "imports": {"site": {"format": "usgs", "file": "site.json"}}})
    assert not check({"codes": ["ibc2021"], "imports": {"site": {"format": "usgs"}}})

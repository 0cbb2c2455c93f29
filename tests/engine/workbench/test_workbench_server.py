"""The server's guards, and the file as the truth."""

import base64
import json
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from loadpath import LoadpathError
from loadpath.api.draft import examples
from loadpath.workbench.calls import call
from loadpath.workbench.desk import Desk


def request(address, path, body=None, **headers):
    connection = HTTPConnection(urlsplit(address).netloc)
    connection.request("GET" if body is None else "POST", path, body and json.dumps(body), headers)
    with connection.getresponse() as response:
        return response.status, response.headers


def state(desk, name, text, key=()):
    edits = [{"name": name, "key": list(key), "text": text}]
    return call(desk, "edit", {"edits": edits, "path": str(desk.file.path)})


def test_only_the_page_with_the_token_is_answered(served):
    address, _ = served
    token, asked = address.partition("=")[2], {"units": "us"}
    status, headers = request(address, f"/?token={token}")
    assert (status, "unsafe" in headers["Content-Security-Policy"]) == (200, False)
    assert request(address, "/api/state", asked, **{"X-Token": token})[0] == 200
    refused = [
        request(address, "/"),
        request(address, "/?token=%C3%A9"),
        request(address, "/api/state", asked),
        request(address, f"/?token={token}", Host="elsewhere.invalid"),
        request(address, "/api/state", asked, Origin="http://elsewhere.invalid", **{"X-Token": token}),
    ]
    assert [status for status, _ in refused] == [403] * 5
    assert request(address, "/api/keep", {"content": "A" * 15_000_001}, **{"X-Token": token})[0] == 413
    assert request(address, "/static/..%2Fserver.py")[0] == 404


def test_nothing_outside_the_folder_is_read_or_written(served, office, tmp_path):
    _, desk = served
    (outside := tmp_path / "levels.csv").write_text("level,elevation\nSecret,99 ft\n")
    text = f"{office.read_text()}\n[tables]\nlevel = '{outside}'\n"
    [problem] = call(desk, "write", {"text": text, "was": desk.file.text})["problems"]
    assert "outside the building's folder" in problem["message"]
    (logo := tmp_path / "logo.svg").write_text("<svg xmlns='http://www.w3.org/2000/svg'/>")
    call(desk, "write", {"text": f"{office.read_text()}[project]\nlogo = '{logo}'\n", "was": text})
    with pytest.raises(LoadpathError, match="outside the building's folder"):
        call(desk, "sheet", {"topic": "seismic.SDS"})
    for name, given in [
        ("sheet", {"book": "../calc.xlsx"}),
        ("read", {"file": "../levels.csv", "kind": "level"}),
        ("_document", {}),
        ("save", {"name": "../copy.toml"}),
        ("keep", {"name": "../a.csv", "content": ""}),
        ("keep", {"name": "a.csv", "content": base64.b64encode(bytes(5_000_001))}),
        ("keep", {"name": "run.py", "content": ""}),
        ("open", {"file": "../other.toml"}),
    ]:
        with pytest.raises(LoadpathError):
            call(desk, name, given)
    assert call(desk, "keep", {"name": office.name, "content": "YQ=="}) == {"file": "office-2.toml"}


def test_an_edit_outlives_the_program_and_line_ends_are_kept(office):
    office.write_bytes(before := office.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))
    state(Desk(str(office)), "seismic.Ss", "0.5")
    call(Desk(str(office)), "save", {})
    assert office.read_bytes() == before.replace(b"0.60", b"0.5")
    assert list(office.parent.iterdir()) == [office]


def test_undo_and_redo_outlive_the_program(office):
    desk, before = Desk(str(office)), office.read_text()
    first = state(desk, "seismic.Ss", "0.5")["text"]
    second = state(desk, "wind.V", "110")["text"]
    call(desk, "undo", {})
    desk = Desk(str(office))
    assert call(desk, "redo", {})["text"] == second
    assert [call(desk, "undo", {})["text"] for _ in range(3)] == [first, before, before]
    assert list(office.parent.iterdir()) == [office]


def test_a_damaged_draft_is_passed_over(office):
    office.with_name(".office.toml.draft").write_text('{"text": "x", "saved": null, "done": [[1]]}')
    assert Desk(str(office)).file.text == office.read_text()


def test_what_is_saved_over_can_be_brought_back(office):
    mine = state(desk := Desk(str(office)), "seismic.Ss", "0.5")["text"]
    office.write_text(theirs := office.read_text() + "# theirs\n")
    with pytest.raises(LoadpathError, match="changed outside"):
        call(desk, "save", {})
    call(desk, "save", {"over": True})
    assert [office.read_text(), *(call(desk, "undo", {})["text"] for _ in range(2))] == [mine, theirs, mine]


def test_an_edit_typed_into_another_building_is_refused(served, office):
    edits = [{"name": "seismic.Ss", "key": [], "text": "0.5"}]
    with pytest.raises(LoadpathError, match="Another building"):
        call(served[1], "edit", {"edits": edits, "path": str(office.with_stem("other"))})


def test_a_member_is_renamed_wherever_it_is_named(served, office):
    frame = '[frame]\nA = { axis = "x", position = "0 ft", spring = { 2 = "9 kip/in", 3 = "8 kip/in" } }\n'
    office.write_text(f'{office.read_text()}{frame}[takedown.C1]\nlevels = [2, "3"]\n')
    edits = [{"do": "rename", "path": ["level", "2"], "text": "Mezz"}]
    after = call(served[1], "edit", {"edits": edits, "path": str(office)})
    assert after["problems"] == []
    assert all(each in after["text"] for each in ('like = "Mezz"', '{ Mezz = "9 kip/in"', '["Mezz", "3"]'))


def test_a_slow_headline_waits_for_the_quick_ones(served, office):
    desk = served[1]
    desk.memory.seconds["seismic"] = 1.0

    def statuses(quickly):
        return {each["status"] for each in call(desk, "headlines", {"quickly": quickly})["answer"]["results"]}

    assert [statuses(True), statuses(False), statuses(True)] == [{"pending"}, {"known"}, {"known"}]


def test_an_example_is_saved_as_a_copy(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    before = examples()["parkridge"]
    (desk := Desk("parkridge")).file.change(f"{before}# mine\n")
    desk.save()
    assert ((tmp_path / "parkridge.toml").read_text(), examples()["parkridge"]) == (
        f"{before}# mine\n",
        before,
    )


def test_an_amendment_gets_its_form(served, office):
    rules = 'code "Local"\n  amends "asce7-10"\n\nmodule canopy\n\ninput reach: ft "Reach" @ Sec. 1\n'
    office.with_name("local.rules").write_text(rules)
    office.write_text(office.read_text().replace("ASCE 7-10", "local.rules"))
    assert call(served[1], "state", {})["problems"] == []
    [field] = call(served[1], "form", {"scope": "canopy"})["answer"]["fields"]
    assert (field["label"], field["unit"]) == ("Reach", "ft")

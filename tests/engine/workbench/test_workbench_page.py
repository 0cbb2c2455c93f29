"""The workbench in Chromium. The office's base shear is worked by hand in conftest.py."""

import json
import re
import shutil
import tomllib
from io import BytesIO
from zipfile import ZipFile

import pytest
from openpyxl import Workbook, load_workbook
from pypdf import PdfReader

from support import CASES

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="needs chromium on the PATH, which .ci/run installs")
PATIENCE = 60_000  # a code may have to be compiled
PASTE = """(field, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  field.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""
DROP = """([name, bytes]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([Uint8Array.from(bytes)], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""
UNLABELED = """() => [...document.querySelectorAll("input, select, textarea, button")]
  .filter((each) => !(each.ariaLabel || each.labels.length || each.matches("button:not(:empty)")))
  .map((each) => each.outerHTML)"""


@pytest.fixture(scope="module")
def tab():
    expect.set_options(timeout=PATIENCE)
    with playwright.sync_playwright() as driver:
        tab = driver.chromium.launch(executable_path=CHROMIUM).new_page(
            viewport={"width": 1280, "height": 720}
        )
        tab.set_default_timeout(PATIENCE)
        yield tab


@pytest.fixture
def page(tab, served, office):
    """No test may leave a script error, a control with no label, or a breach of the page's policy."""
    faults = []
    listeners = {
        "pageerror": lambda error: faults.append(error),
        "console": lambda said: "Content Security" in said.text and faults.append(said.text),
        "request": lambda sent: sent.url.startswith(served[0].split("?")[0]) or faults.append(sent.url),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)
    tab.goto(f"{served[0]}#edit/seismic")
    expect(shear(tab)).to_contain_text("217.8 kip")
    yield tab
    faults += tab.evaluate(UNLABELED)
    tab.evaluate("localStorage.clear(), sessionStorage.clear()")
    tab.unroute_all(behavior="ignoreErrors")
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    tab.goto("about:blank")
    assert faults == []


def shear(page):
    return page.locator('#results[aria-busy=false] [data-name="seismic.V[x]"]')


def field(page, address):
    return page.locator(f'[data-address="{address}"]')


def enter(entry, text):
    entry.fill(text)
    entry.press("Enter")


def click(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).click()


def drop(page, name, content):
    page.evaluate(DROP, [name, list(content)])


def downloaded(page, words):
    with page.expect_download() as download:
        click(page, words)
    return download.value.suggested_filename, download.value.path().read_bytes()


def come_back(page):
    """As from another program, when the page looks at the file at once."""
    page.evaluate("dispatchEvent(new Event('focus'))")


def saved(page, file):
    page.keyboard.press("Control+s")
    expect(page.locator("#saved")).to_have_text(f"{file.name}Saved")
    return file.read_text()


def test_an_edit_moves_the_results_and_changes_only_its_own_place_in_the_file(page, office):
    before = office.read_text()
    enter(field(page, "seismic.Ss"), "0.50")  # Fa = 1.4
    expect(shear(page)).to_have_text("x192.5 kipwas 217.8 kip")
    expect(field(page, "seismic.Ss")).to_be_focused()
    assert office.read_text() == before
    assert saved(page, office) == before.replace("0.60", "0.50")
    expect(page.locator(".tiles")).to_contain_text("SDS 0.4667was 0.528")
    page.keyboard.press("Control+z")
    expect(field(page, "seismic.Ss")).to_have_value("0.60")
    click(page, "Redo")
    expect(shear(page)).to_contain_text("x192.5 kip")


def test_no_result_is_current_until_it_has_followed_the_edit(page):
    held = []
    page.route("**/api/headlines", lambda route: held.append(route))
    with page.expect_request("**/api/headlines"):
        enter(field(page, "seismic.Ss"), "0.50")
    expect(page.locator("aside section[aria-busy=false]")).to_have_count(0)
    expect(page.locator("#results h2")).to_contain_text("working")
    page.unroute("**/api/headlines")
    for route in held:
        route.fallback()
    expect(shear(page)).to_contain_text("192.5 kip")


def test_a_choice_serves_both_directions_until_they_differ(page, office):
    click(page, "x ≠ y")
    field(page, "seismic.system[y]").select_option("special_steel_braced_frame")  # R = 6
    expect(page.locator("#results")).to_contain_text("y290.4 kip")
    assert '{ x = "special_steel_moment_frame", y = "special_steel_braced_frame" }' in saved(page, office)


def test_a_section_is_added_filled_in_by_keyboard_and_removed(page, office):
    before = office.read_text()
    click(page, "Add a section…", "link")
    page.get_by_label("Filter the sections").fill("snow")
    click(page, "Snow")
    page.locator("#still-needed").get_by_role("link", name="Ground snow load").click()
    expect(field(page, "snow.pg")).to_be_focused()
    page.keyboard.type("30\t")
    for name in ("snow.Ce", "snow.Ct"):
        enter(field(page, name), "1")
    expect(page.locator(".tiles")).to_contain_text("pf 21 psf")  # 0.7 of 30
    click(page, "Remove this section")
    expect(page.locator("#to-snow")).to_have_count(0)
    assert saved(page, office).strip() == before.strip()


def test_a_mistake_in_the_files_text_is_shown_at_its_line(page, office):
    click(page, "File text", "link")
    page.locator("#text").fill(office.read_text().replace('"8 s"', "8 s"))
    page.locator("#text").blur()
    expect(page.locator("#mistakes")).to_contain_text("line 19 is not valid TOML")
    expect(page.locator(".source .wrong")).to_have_text("▶ 19")
    page.locator("#text").fill(text := office.read_text().replace("0.60", "0.5"))
    assert saved(page, office) == text
    expect(shear(page)).to_contain_text("192.5 kip")


def test_a_bad_entry_is_explained_in_place_and_survives_a_reload(page):
    enter(field(page, "seismic.S1"), "22")
    expect(page.locator("[id='field-seismic.S1']")).to_contain_text("if it is a percentage, write 0.22")
    expect(page.locator("#results h2")).to_contain_text("not current")
    page.reload()
    expect(field(page, "seismic.S1")).to_have_value("22")
    enter(field(page, "seismic.S1"), "0.22")
    expect(shear(page)).to_contain_text("217.8 kip")


def test_an_edit_that_cannot_be_sent_is_kept_until_it_can(page):
    page.route("**/api/*", lambda route: route.abort())
    enter(field(page, "seismic.Ss"), "0.5")
    expect(page.locator("#offline")).to_be_visible()
    expect(page.locator("#results h2")).to_contain_text("not current")
    page.reload()
    page.unroute("**/api/*")
    come_back(page)
    expect(shear(page)).to_contain_text("192.5 kip")


def test_a_change_outside_is_picked_up_and_never_overwritten_unasked(page, office):
    office.write_text(office.read_text().replace("0.60", "0.50"))
    expect(shear(page)).to_contain_text("192.5 kip")
    enter(field(page, "seismic.TL"), "6")
    expect(field(page, "seismic.TL")).to_have_value("6 s")
    office.write_text(outside := office.read_text() + "# theirs\n")
    click(page, "Save")
    expect(page.locator("#refused")).to_contain_text("changed outside")
    come_back(page)
    expect(page.locator("#conflict")).to_be_visible()
    assert office.read_text() == outside
    click(page, "Use the file")
    expect(field(page, "seismic.TL")).to_have_value("8 s")


def test_a_grid_takes_a_paste_with_its_headings_and_is_drawn(page, office):
    click(page, "Level", "link")
    expect(page.locator(".sketches svg")).to_have_count(2)
    for text, words in [
        ("A\t1\nA\t2", "two rows are named “A”"),
        ("A" + "\t1" * 20, "more columns than the grid"),
        ("Elevation\tWeight\n1\t2", "where the names should be"),
    ]:
        page.locator("#new-row").evaluate(PASTE, text)
        expect(page.locator("#refused")).to_contain_text(words)
    page.locator("#new-row").evaluate(PASTE, "Story\tElevation (in)\tWt\tNote\r\nM1\t72\t200\tnew\r\n")
    page.get_by_label("Input for Wt").select_option("weight")
    click(page, "Paste")
    expect(shear(page)).to_contain_text("231 kip")  # 0.066 of 3500
    expect(page.locator(".sketches")).to_contain_text("M1")
    expect(page.locator("tbody tr").first).to_have_id("row-M1")
    field(page, "level.weight[2]").evaluate(PASTE, "1000\n1000\n")
    expect(shear(page)).to_contain_text("198 kip")
    enter(page.get_by_label("Name of 2", exact=True), "Second")
    expect(page.get_by_label("3 is like")).to_have_value("Second")
    assert 'M1 = { elevation = "72 in", weight = "200 kip" }\n\n# From the maps' in saved(page, office)
    click(page, "Show M1 as a form")
    enter(page.locator("[id='field-level.weight'] input"), "500")
    expect(shear(page)).to_contain_text("217.8 kip")
    click(page, "Back to the grid")
    click(page, "Remove M1")
    expect(shear(page)).to_contain_text("184.8 kip")


def test_why_leads_down_and_back_and_a_value_can_be_overridden(page):
    shear(page).click()
    page.locator(".paper math a[href*='seismic.Cs']").first.click()
    expect(page.locator("#figure")).to_have_text("0.066")
    expect(page.locator("#feeds")).to_contain_text("Seismic base shear")
    page.locator("#rule summary").click()
    expect(page.locator("#rule pre")).to_contain_text("Eq. 12.8-2")
    enter(field(page, "seismic.Cs[x]"), "0.1")
    expect(shear(page)).to_contain_text("x330 kip")
    expect(page.locator("#view-value .paper")).to_contain_text(re.compile(r"would give.*0\.066", re.S))
    click(page, "Take back")
    expect(shear(page)).to_contain_text("x217.8 kip")
    page.go_back()
    expect(page.locator("#figure")).to_have_text("217.8 kip")
    page.keyboard.press("/")
    page.keyboard.type("SDS\n")
    page.locator("#view-search a").first.click()
    expect(page.locator("#figure")).to_have_text("0.528")


def test_another_edition_asks_for_its_maps_and_never_reuses_the_old(page, office):
    click(page, "Another edition", "link")
    page.get_by_label("Edition", exact=True).select_option("asce7-05")
    enter(field(page, "seismic.Ss"), "0.5")
    enter(field(page, "seismic.S1"), "0.22")
    expect(page.locator("#sheet [aria-busy=false]")).to_contain_text(re.compile(r"217\.8.*192\.5", re.S))
    assert "192.5" in downloaded(page, "HTML")[1].decode()
    expect(page.get_by_role("button", name="Excel")).to_have_count(0)
    click(page, "Make this the building’s code")
    expect(shear(page)).to_contain_text("192.5 kip")
    data = tomllib.loads(saved(page, office))
    assert "Ss" not in data["seismic"]
    assert [data["under"][code]["seismic"]["Ss"] for code in ("asce7-10", "asce7-05")] == [0.6, 0.5]


def test_what_if_plots_and_solves(page):
    shear(page).click()
    click(page, "What if…", "link")
    page.get_by_label("Vary", exact=True).select_option("level.weight[Roof]")
    expect(page.locator("#plot svg")).to_contain_text("Weight (kip)")
    enter(page.locator("#target"), "3 ft")
    expect(page.locator("#varying .refusal")).to_contain_text("write it like")
    enter(page.locator("#target"), "231")
    expect(page.locator("#solution b")).to_have_text("1000 kip")
    click(page, "Use this value")
    expect(shear(page)).to_contain_text("x231 kip")


def text_of(suffix, content):
    if suffix == ".pdf":
        return "".join(page.extract_text() for page in PdfReader(BytesIO(content)).pages)
    if not content.startswith(b"PK"):
        return content.decode()
    archive = ZipFile(BytesIO(content))
    return "".join(archive.read(name).decode(errors="replace") for name in archive.namelist())


def test_a_sheet_downloads_in_every_format_and_in_si(page, office):
    shear(page).click()
    click(page, "Its calc sheet", "link")
    assert "217.8" in downloaded(page, "HTML")[1].decode()
    page.get_by_label("Units").select_option("si")
    formats = {"HTML": ".html", "PDF": ".pdf", "Word": ".docx", "Excel": ".xlsx", "Markdown": ".md"}
    for words, suffix in formats.items():
        name, content = downloaded(page, words)
        assert name.removesuffix(".zip") == f"office-seismic-V-x{suffix}"
        assert "968.8" in text_of(suffix, content)  # 217.8 kip
    assert list(office.parent.iterdir()) == [office]


def test_a_dropped_workbook_is_audited_corrected_and_marked(page):
    book = Workbook()
    for row in (["SDS", 0.528], ["SD1", 0.287], ["Frobnication", 4000, "kip"]):
        book.active.append(row)
    book.save(content := BytesIO())
    click(page, "Audit", "link")
    drop(page, "calc.xlsx", content.getvalue())
    enter(match := page.get_by_label(re.compile("Quantity of .*B3")), "seismic.nothing")
    expect(page.locator("#sheet .refusal")).to_contain_text("nothing")
    match.fill("effective seismic weight")
    expect(page.locator("#matches option[value='seismic.W']")).to_have_count(1)
    enter(match, "seismic.W")
    expect(page.locator("#sheet [aria-busy=false]")).to_contain_text(re.compile("4000.*3300", re.S))
    marked = load_workbook(BytesIO(downloaded(page, "Marked workbook")[1])).active
    assert (marked["B3"].value, "3300" in marked["B3"].comment.text) == (4000, True)


def test_a_dropped_table_gives_rows_and_is_watched(page, office):
    drop(page, "run.exe", b"")
    expect(page.locator("#refused")).to_contain_text("not a file that loadpath reads")
    drop(page, "levels.csv", b"Level,Elevation (ft),Weight (kip)\nM1,6,200\n")
    click(page, "Use the table")
    expect(shear(page)).to_contain_text("231 kip")  # 0.066 of 3500
    office.with_name("levels.csv").write_text("Level,Elevation (ft),Weight (kip)\nM1,6,heavy\n")
    come_back(page)
    expect(page.locator("#mistakes")).to_contain_text("heavy")
    click(page, "Stop using levels.csv")
    expect(shear(page)).to_contain_text("217.8 kip")


def test_an_etabs_export_takes_the_place_of_the_levels_and_asks_for_its_cases(page, office):
    drop(page, "model.xlsx", (CASES / "etabs_office.xlsx").read_bytes())
    click(page, "ETABS export")
    expect(page.locator(".import")).to_contain_text("also has level 2, level 3")
    click(page, "Remove them")
    expect(page.locator(".import")).to_contain_text("the building file's 800 kips is used")
    loads = {"Dead": "D", "SDL": "D", "Live": "L", "EQX": "E x", "EQY": "none"}
    for case, load in loads.items():
        page.get_by_label(f"Load of {case}").select_option(load)
    page.locator(".import summary").click()
    enter(page.get_by_label("Keep only"), "*-C4; Base-*")
    imported = tomllib.loads(saved(page, office))["imports"]["etabs"]
    assert imported == {"format": "etabs", "file": "model.xlsx", "cases": loads, "only": ["*-C4", "Base-*"]}
    page.evaluate("location.hash = '#value/seismic.displacement[Roof, x]'")
    expect(page.locator("#figure")).to_have_text("1.23 in")
    expect(page.locator("#view-value")).to_contain_text("model.xlsx")


def test_a_starter_takes_a_usgs_reply_and_shows_how_each_member_does(page, office):
    click(page, "Open")
    page.get_by_label("Building code").select_option("ibc2024")
    page.get_by_role("button", name="Steel office Braced").click()
    expect(shear(page)).to_contain_text("missing")
    drop(
        page, "failed.json", json.dumps({"request": {"status": "error"}, "response": "No such site"}).encode()
    )
    expect(page.locator("#mistakes")).to_contain_text("No such site")
    click(page, "Undo")
    page.locator("[type=file]").set_input_files(CASES / "usgs_22.json")
    expect(page.locator("#results [data-name='seismic.SDC'] b")).to_have_text("D")
    click(page, "Steel member", "link")
    # By hand: KL/r = 168 / 1.94, Fe = 38.2 ksi, Fcr = 28.9 ksi, and 0.9 Fcr of 9.71 in^2 is 253 kip.
    page.locator("#new-row").evaluate(PASTE, "Mark\tShape\tFy\tKL\tPu\nC2\tW10X33\t50\t14\t506\n")
    expect(page.locator("#row-C2 .outcome")).to_contain_text("2.00 fail")
    click(page, "Save")
    expect(page.locator("#file-name")).to_be_focused()
    enter(page.locator("#file-name"), "office")
    expect(page.locator("#refused")).to_contain_text("already exists")
    enter(page.locator("#file-name"), "clinic")
    expect(page.locator("#saved")).to_have_text("clinic.tomlSaved")
    assert tomllib.loads(office.with_stem("clinic").read_text())["imports"]["usgs"]["file"] == "usgs_22.json"
    click(page, "Calc sheet", "link")
    page.get_by_label("Part").select_option("steel_member.C2")
    expect(page.locator("#sheet [aria-busy=false]")).to_contain_text("W10X33")


def test_a_dropped_building_is_opened_beside_the_one_of_its_name(page, office):
    drop(page, office.name, office.read_bytes().replace(b"0.60", b"0.5"))
    expect(page.locator("#saved")).to_have_text("office-2.tomlSaved")
    expect(shear(page)).to_have_text("x192.5 kip")


def test_a_users_text_stays_text(page):
    name = "<img src=x onerror=alert(1)>"
    click(page, "Level", "link")
    enter(page.get_by_label("Name of Roof"), name)
    expect(page.get_by_label(f"Name of {name}")).to_be_visible()
    click(page, "Calc sheet", "link")
    expect(page.locator("#sheet .paper")).to_contain_text(name)
    assert page.locator("img").count() == 0

"""HTML sheets as Chromium lays them out."""

import shutil

import pytest

import loadpath
from support import AWKWARD_LEVEL, AWKWARD_PROJECT, awkward_building

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="needs chromium on the PATH, which .ci/run installs")

# Whatever sticks out of its column, or makes the page scroll sideways.
OVERFLOWS = """() => {
  const right = element => element.getBoundingClientRect().right;
  const found = [...document.querySelectorAll('.line math, table, svg, cite span')]
    .filter(element => right(element) > right(element.parentElement) + 1).map(element => element.textContent);
  return found.concat(document.documentElement.scrollWidth > innerWidth ? ['the page'] : []);
}"""


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=CHROMIUM)


def opened(browser, building, folder):
    """The page, and a list of what it has asked for."""
    building.sheet().save(path := folder / "sheet.html")
    page, requests = browser.new_page(viewport={"width": 1300, "height": 900}), []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(path.as_uri())
    page.evaluate("document.fonts.ready")
    return page, [url for url in requests if url != path.as_uri() and not url.startswith("data:")]


@pytest.fixture(scope="module")
def inn(browser, tmp_path_factory):
    return opened(browser, loadpath.load("residence_inn"), tmp_path_factory.mktemp("inn"))


def test_no_request_leaves_the_page(inn):
    page, requests = inn
    assert requests == []
    assert page.locator("script, [src], a[href]:not([href^='#'])").count() == 0


def test_the_mathematics_is_laid_out_in_the_embedded_font(inn):
    page, _ = inn
    assert page.evaluate("[...document.fonts].map(font => font.status)") == ["loaded"]
    stacked = page.evaluate(
        """[...document.querySelectorAll('mfrac')].map(({children: [above, below]}) =>
          above.getBoundingClientRect().bottom <= below.getBoundingClientRect().top)"""
    )
    assert len(stacked) > 50
    assert all(stacked)
    covered = page.evaluate(
        """[...document.querySelectorAll('msqrt')].map(root =>
          root.getBoundingClientRect().left + 5 < root.firstElementChild.getBoundingClientRect().left)"""
    )
    assert covered
    assert all(covered)


def test_links_land(inn):
    page, _ = inn
    targets = page.evaluate(
        "[...document.querySelectorAll('a[href]')].map(a => a.getAttribute('href').slice(1))"
    )
    names = page.evaluate("[...document.querySelectorAll('[id]')].map(element => element.id)")
    assert len(set(names)) == len(names)
    assert len(targets) > 500
    assert set(targets) <= set(names)
    page.locator(".step", has_text="Seismic base shear").locator("math a").first.click()
    assert page.locator(":target").inner_text().startswith("Seismic response coefficient")


@pytest.mark.parametrize(("media", "width"), [("screen", 1300), ("screen", 800), ("print", 660)])
def test_nothing_overflows(inn, media, width):
    page, _ = inn
    page.emulate_media(media=media)
    page.set_viewport_size({"width": width, "height": 900})
    assert page.evaluate(OVERFLOWS) == []


def test_a_row_names_its_group_only_in_print(inn):
    page, _ = inn
    for media, is_shown in (("print", True), ("screen", False)):
        page.emulate_media(media=media)
        assert page.locator(".again").first.is_visible() is is_shown


def test_users_text_stays_text_and_a_phone_does_not_scroll_sideways(browser, tmp_path):
    page, requests = opened(browser, loadpath.load(awkward_building()), tmp_path)
    assert (page.inner_text("h1"), page.locator("b, script").count(), requests) == (AWKWARD_PROJECT, 0, [])
    assert AWKWARD_LEVEL in page.inner_text("main")
    page.set_viewport_size({"width": 390, "height": 800})
    assert "the page" not in page.evaluate(OVERFLOWS)

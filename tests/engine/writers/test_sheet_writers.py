"""What each format needs of its own: italics in any browser, few formulas for GitHub, a PDF's memory."""

import gc
import io
import re
import unicodedata
import weakref

import pytest
from pypdf import PdfReader

import loadpath
from loadpath.building.addresses import Address
from loadpath.derivation.numbers import Number
from loadpath.document.math import SLASH, THIN, TIMES, Math, fence, row, scripted
from loadpath.document.model import (
    Cell,
    Document,
    Paragraph,
    Span,
    StepLine,
    Table,
    Working,
    plain_cell,
    titled,
)
from loadpath.document.symbols import GREEK, declared, measure
from loadpath.evaluator.trace import Trace
from loadpath.sheet.calculation import calculation
from loadpath.units.names import unit_named
from loadpath.writers import html, markdown
from loadpath.writers.linear import linear
from loadpath.writers.output import Sheet
from loadpath.writers.pdf import file as pdf
from support import CASES

A, B, C = map(declared, "abc")
PLUS = Math("plus", "+")


def document(*blocks):
    return Document("Sheet", "Test", [("Program", "loadpath"), ("Job", "1")], blocks)


def over(above, below):
    return Math("fraction", parts=(above, below))


@pytest.mark.parametrize(
    "symbol", [*"AZaghiz", *(name for name in GREEK if name.islower() and name != "ell")]
)
def test_a_linked_letter_is_italic_with_no_help_from_the_browser(symbol):
    linked = Math("link", parts=(declared(f"{symbol}_s"),), target=Address("m.x"))
    page = html.page(document(Paragraph([linked]), Working("X", "", [], [Address("m.x")])))
    (letter,) = re.findall(r'<mi><a href="#m.x-1" title="m.x">(.)</a></mi><mi>s</mi>', page)
    assert unicodedata.decomposition(letter) == f"<font> {ord(GREEK.get(symbol, symbol)):04X}"
    assert re.match("MATHEMATICAL ITALIC|PLANCK", unicodedata.name(letter))


def test_a_number_as_a_script_is_in_a_row_so_that_firefox_shrinks_it():
    assert "<msub><mi>S</mi><mrow><mn>1</mn></mrow></msub>" in html.page(
        document(Paragraph([declared("S_1")]))
    )


@pytest.mark.parametrize(
    ("maths", "text"),
    [
        (declared("phi M_n"), "ϕM<sub>n</sub>"),
        (declared("f'_c"), "f<sub>c</sub>′"),
        (declared("z_bar"), "z\u0304"),
        (measure(Number(1.5e-7 / 12**4, unit_named("in^4"))), "1.5×10<sup>−7</sup>\u00a0in⁴"),
        (over(row(A, PLUS, B), C), "(a + b)/c"),
        (over(row(A, TIMES, B), row(B, THIN, C)), "a × b/(b\u2009c)"),
        (over(over(A, B), over(B, C)), "(a/b)/(b/c)"),
        (row(over(A, B), THIN, C, PLUS, over(A, C)), "(a/b)\u2009c + a/c"),
        (row(A, SLASH, over(B, C)), "a/(b/c)"),
        (scripted("sup", over(A, B), C), "(a/b)<sup>c</sup>"),
        (Math("root", parts=(row(A, PLUS, B),)), "√(a + b)"),
        (fence(A, "||"), r"\|a\|"),
    ],
)
def test_mathematics_as_text_keeps_its_meaning(maths, text):
    assert re.sub("</?i>", "", linear(maths)) == text


def test_markdown_keeps_formulas_for_what_needs_them_and_stops_at_its_limit():
    plain = Paragraph([declared("C_s"), " is ", over(A, B)])
    text = markdown.markdown(document(plain, *[Paragraph([over(row(A, PLUS, B), C)])] * 260))
    assert "<i>C</i><sub><i>s</i></sub> is <i>a</i>/<i>b</i>\n" in text
    assert (text.count(r"$`\dfrac{a+b}{c}`$"), text.count("(<i>a</i> + <i>b</i>)/<i>c</i>")) == (250, 10)


def members(count, name="C"):
    rows = [
        [
            plain_cell(f"{name}{n}"),
            plain_cell(f"{7 * n}"),
            Cell((Span("pass" if n else "fail", "pass" if n else "fail"),)),
        ]
        for n in range(count)
    ]
    return Table("Members", titled("Member", "Load>", "Status"), rows)


def test_a_long_table_is_set_in_parts_of_given_sizes_and_keeps_every_row_and_its_headings():
    sheet = document(members(200))
    assert pdf.source(sheet, "letter").count("fixed: true") == 2
    pages = [page.extract_text() for page in PdfReader(io.BytesIO(pdf.pdf(sheet))).pages]
    assert all(re.search(r"Member\s+Load\s+Status", page) for page in pages)
    found = re.findall(r"C(\d+)\s+(\d+)\s+(PASS|FAIL)", " ".join(pages))
    assert found == [(f"{n}", f"{7 * n}", "PASS" if n else "FAIL") for n in range(200)]


def test_a_long_table_whose_rows_may_wrap_is_left_to_find_its_own_sizes():
    assert "fixed: true" not in pdf.source(document(members(150, "a long name " * 12)), "letter")


@pytest.mark.parametrize(
    "blocks",
    [[members(100)] * 334, [members(10)] * 1112, [Working("Step", "", [StepLine((), ("1",))] * 12_501)]],
    ids=["long tables", "short tables", "working"],
)
def test_a_pdf_past_the_limit_is_refused_and_nothing_is_written(blocks, tmp_path):
    with pytest.raises(loadpath.LoadpathError, match=r"(?s)too large for a PDF.*100,000.*\.html"):
        Sheet(document(*blocks)).save(tmp_path / "sheet.pdf")
    assert list(tmp_path.iterdir()) == []


def test_a_finished_sheet_gives_its_hints_and_lets_go_of_the_trace(request):
    gc.freeze()  # so that only what this test makes is searched
    request.addfinalizer(gc.unfreeze)
    trace = Trace(loadpath.load(CASES / "tower.toml")._evaluation)
    sheet, held = calculation(trace, [Address("seismic.SDS")]), weakref.ref(trace)
    del trace
    gc.collect()
    assert held() is None
    assert sheet.hint(Address("seismic.Ss")).endswith(": 0.6")

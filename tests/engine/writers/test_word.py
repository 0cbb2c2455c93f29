"""Sheets in Word: equations, headings, tables, pictures and a firm's template."""

import io
import shutil
import subprocess
from zipfile import ZipFile

import docx
import pytest
from docx.enum.style import WD_STYLE_TYPE
from docx.shared import Inches, Pt
from pypdf import PdfReader

import loadpath
from loadpath.document.math import EQUALS, Math, row, scripted, separated
from loadpath.document.model import Document, Figure, Figures, Image, Letterhead, StepLine, Working
from loadpath.document.svg import Canvas
from loadpath.writers.pdf.file import pngs
from loadpath.writers.word.package import word
from support import CASES, run

TOWER = CASES / "tower.toml"


def found(file, path):
    return file.element.xpath(path)


@pytest.fixture(scope="module")
def shear(tmp_path_factory):
    path = tmp_path_factory.mktemp("word") / "shear.docx"
    loadpath.load(TOWER).sheet("seismic").save(path, "a4")
    return path


def test_a_sheet_has_native_equations_headings_repeating_heads_and_plots(shear):
    file = docx.Document(shear)
    assert found(file, "//m:oMathPara//m:f[m:num//m:sSub]")
    assert any("Inputs" in each.text for each in file.paragraphs if each.style.name == "Heading 1")
    tables = [table._tbl for table in file.tables if table.style.name == "Calc Table"]
    assert {len(table.xpath("./w:tr[1]/w:trPr/w:tblHeader")) for table in tables} == {1}
    assert len(file.inline_shapes) > 0
    assert round(file.sections[0].page_width.mm) == 210
    assert set(found(file, "//w:hyperlink/@w:anchor")) <= set(found(file, "//w:bookmarkStart/@w:name"))
    assert set(found(file, "//w:pStyle/@w:val | //w:rStyle/@w:val")) <= {s.style_id for s in file.styles}
    assert {entry.date_time[0] for entry in ZipFile(shear).infolist()} == {1980}


def long_sum():
    terms = separated(Math("plus", "+"), [Math("number", str(n)) for n in range(7001, 7061)])
    symbol = scripted("sub", Math("letter", "p"), Math("letter", "in"))
    step = Working("Sum", "", [StepLine([symbol], [row(EQUALS, terms)])])
    return word(Document("Calculations", "Sum", [], [step]))


def test_a_long_formula_is_broken_and_loses_no_term():
    file = docx.Document(io.BytesIO(long_sum()))
    assert 5 < len(found(file, "//w:p[m:oMath]")) < 20
    assert [int(text) for text in found(file, "//m:t/text()") if text.isdigit()] == list(range(7001, 7061))


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_reads_a_broken_formula_with_no_error(tmp_path):
    (tmp_path / "sum.docx").write_bytes(long_sum())
    command = ["soffice", f"-env:UserInstallation={tmp_path.as_uri()}/profile", "--headless"]
    subprocess.run(
        [*command, "--convert-to", "pdf", "sum.docx"], cwd=tmp_path, check=True, capture_output=True
    )
    text = PdfReader(tmp_path / "sum.pdf").pages[0].extract_text()
    assert ("¿" in text, "Page 1 of 1" in text) == (False, True)


def test_a_letterhead_has_the_firm_and_a_seal_and_a_users_image_is_kept_as_it_is():
    plain = Figure("sketch", "A <sketch>", Canvas(40, 20, "").svg(), 40)
    sketch = plain._replace(width=144, image=Image(data := pngs([plain])[0], "png", 133, 67))
    head = Letterhead("Ash & Elm", ["1 Main St"], sketch)
    content = io.BytesIO(word(Document("Calculations", "Job", [], [Figures([sketch])], letterhead=head)))
    file = docx.Document(content)
    office, seal = file.tables[0].rows[0].cells
    assert (office.tables[0].cell(0, 1).text, seal.text) == ("Ash & Elm\n1 Main St", "Seal")
    assert [shape.width for shape in file.inline_shapes] == [Inches(2)] * 2
    assert ZipFile(content).read("word/media/image1.png") == data


@pytest.fixture
def template(tmp_path):
    file = docx.Document()
    file.add_paragraph("Sample text")
    file.styles.add_style("Calc Cell", WD_STYLE_TYPE.PARAGRAPH).font.size = Pt(7)
    file.styles["Calc Cell"].style_id = "Zelle"
    file.sections[0].header.paragraphs[0].text = "Ash & Elm"
    file.add_section()
    file.save(saved := io.BytesIO())
    with ZipFile(saved) as old, ZipFile(path := tmp_path / "firm.dotx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"document.main", b"template.main"))
    return path


@pytest.mark.parametrize(
    "command",
    [
        ["sheet", TOWER, "seismic.SDS"],
        ["diff", "ac_hotel", "wind.strength_shear", "--to", "asce7-10"],
        ["audit", "parkridge", "parkridge"],
    ],
)
def test_a_template_keeps_its_styles_header_and_margins(command, template, tmp_path):
    run(*command, "-o", path := tmp_path / "out.docx", "--template", template)
    file = docx.Document(path)
    assert file.styles["Calc Cell"].font.size == Pt(7)
    assert found(file, "//w:pStyle[@w:val='Zelle']")
    assert "Sample text" not in found(file, "//w:t/text()")
    (section,) = file.sections
    assert (section.header.paragraphs[0].text, section.left_margin) == ("Ash & Elm", Inches(1.25))
    assert "Page" in section.footer.paragraphs[0].text
    assert max(map(int, found(file, "//w:tblW/@w:w"))) <= 6 * 1440


@pytest.mark.parametrize(
    ("output", "named", "message"),
    [
        ("out.docx", "absent.dotx", "cannot be read"),
        ("out.docx", "firm.docx", "is not a Word template"),
        ("out.pdf", "firm.docx", "only for a Word file"),
        ("firm.docx", "firm.docx", "which this calculation reads"),
    ],
)
def test_a_bad_template_is_refused_and_nothing_is_written(output, named, message, tmp_path):
    (firm := tmp_path / "firm.docx").write_text("plain text")
    result = run("sheet", TOWER, "seismic.SDS", "-o", tmp_path / output, "--template", tmp_path / named)
    assert (result.exit_code, message in result.stderr) == (2, True)
    assert (list(tmp_path.iterdir()), firm.read_text()) == ([firm], "plain text")

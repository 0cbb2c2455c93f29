"""The firm's letterhead, revisions, paragraphs and sketches."""

import re

import PIL.Image
import pytest

import loadpath
from documents import said
from loadpath.document.model import Paragraph
from loadpath.errors import LoadpathError
from support import run

JOB = """
codes = ["asce7-05"]
[project]
office = "shared/office.toml"
checker = "CD"
[seismic]
Ss = 0.5
site_class = "D"
[revision.A]
description = "Issued for permit"
[sheet_note.soil]
place = "seismic"
text = "<b>#soil</b> $x$\\n\\nSee the report."
image = "sketch.jpg"
"""


@pytest.fixture
def job(tmp_path):
    (tmp_path / "shared").mkdir()
    (tmp_path / "shared/office.toml").write_text(
        '[project]\nfirm = "A & B"\naddress = "1 Main St\\nTown"\nlogo = "logo.png"\n'
        'engineer = "AB"\nchecker = "X"'
    )
    PIL.Image.new("RGB", (80, 40), "navy").save(tmp_path / "shared/logo.png")
    PIL.Image.new("RGB", (300, 200), "gray").save(tmp_path / "sketch.jpg")
    (tmp_path / "job.toml").write_text(JOB)
    return tmp_path / "job.toml"


def test_the_office_file_revisions_and_notes_reach_the_sheet_as_text(job, tmp_path):
    sheet = loadpath.load(job).sheet("seismic.SDS")
    document = sheet._document
    assert document.letterhead[:2] == ("A & B", ["1 Main St", "Town"])
    assert {("Engineer", "AB"), ("Checker", "CD")} <= set(document.particulars)
    assert said(document.blocks[0].rows[0][2].text) == "Issued for permit"
    at = document.blocks.index(Paragraph(("See the report.",)))
    assert document.blocks[at - 2].text == "Seismic forces"
    assert "&lt;b&gt;#soil&lt;/b&gt; $x$" in sheet._repr_html_()
    sheet.save(tmp_path / "sheet.pdf")
    assert len(re.findall(rb"/Subtype\s*/Image", (tmp_path / "sheet.pdf").read_bytes())) >= 2
    sheet.save(tmp_path / "sheet.md")
    assert len(list((tmp_path / "figures").iterdir())) == 2


def test_a_sheet_never_replaces_its_own_image(job, tmp_path):
    (tmp_path / "out.pdf").symlink_to("sketch.jpg")
    assert "which this calculation reads" in run("sheet", str(job), "-o", str(tmp_path / "out.pdf")).stderr


@pytest.mark.parametrize(
    ("file", "content", "message"),
    [
        ("sketch.jpg", b"not a picture", "not a whole PNG or JPEG"),
        ("sketch.jpg", b"0" * 5_000_001, "limit of 5 MB"),
        ("shared/office.toml", b'[project]\nfrim = "A"', "project.frim"),
        ("job.toml", JOB.replace('"seismic"', '"seizmic"').encode(), "unknown chapter 'seizmic'"),
    ],
    ids=["damaged", "large", "office", "place"],
)
def test_a_bad_image_office_file_or_place_is_refused(job, file, content, message):
    (job.parent / file).write_bytes(content)
    with pytest.raises(LoadpathError, match=message):
        loadpath.load(job).sheet("seismic.SDS")

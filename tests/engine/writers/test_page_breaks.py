"""A table names its group again after a page break, and a long name wraps, in every paged format."""

import io
import re

import docx
import pytest
from pypdf import PdfReader

from loadpath.document.model import Cell, ColumnHead, Document, Heading, Table, Working, plain_cell, titled
from loadpath.writers.html import page
from loadpath.writers.pdf.file import pdf
from loadpath.writers.word.package import word

LONG = "truss_diagonal_between_grid_lines_" * 5 + "X" * 150


def document(*blocks):
    return Document("Sheet", "Test", [("Program", "loadpath"), ("Job", "1")], blocks)


def grouped(remark="", beneath=""):
    rows = [
        [Cell((), group="Westerly") if n else plain_cell("Westerly"), plain_cell(f"L{n}"), plain_cell(remark)]
        for n in range(130)
    ]
    return document(Table("Shears", [*titled("Frame", "Level"), ColumnHead(("Remark",), beneath)], rows))


@pytest.mark.parametrize("beneath", ["", "kip"])
@pytest.mark.parametrize(
    "remark", ["short", "a remark that wraps " * 9], ids=["fixed rows", "rows that wrap"]
)
def test_a_pdf_names_the_group_once_on_each_page(remark, beneath):
    pages = [each.extract_text() for each in PdfReader(io.BytesIO(pdf(grouped(remark, beneath)))).pages]
    assert len(pages) > 2
    assert [text.count("Westerly") for text in pages] == [1] * len(pages)


def test_word_and_printed_html_name_the_group_in_every_row():
    table = docx.Document(io.BytesIO(word(grouped()))).tables[-1]
    assert {row.cells[0].text for row in table.rows[1:]} == {"Westerly"}
    assert page(grouped()).count("Westerly") == 130


def named():
    table = Table(
        LONG, titled("Member", LONG, "Ratio>"), [[plain_cell(LONG), plain_cell("W8X10"), plain_cell("0.97")]]
    )
    return document(Heading(3, "", LONG), Working("Load", LONG, []), table)


def test_a_long_name_stays_within_a_pdfs_margins():
    text = PdfReader(io.BytesIO(pdf(named()))).pages[0].extract_text().replace("\u200b", "")
    assert re.sub(r"\s", "", text).count(LONG) == 5
    assert max(map(len, text.splitlines())) < 150


def test_a_long_name_leaves_room_for_the_other_columns_in_word_and_may_break_in_html():
    columns = docx.Document(io.BytesIO(word(named()))).tables[-1].columns
    assert columns[-1].width.pt > 25
    assert sum(column.width.pt for column in columns) <= 612 - 72
    assert "X" * 13 not in page(named()).partition("<table>")[2]

"""Typing in an exported workbook, having LibreOffice recalculate it, and reading it by its Index."""

import csv
import re
import subprocess
import zipfile
from functools import cache
from xml.sax.saxutils import escape

import openpyxl

# Every worksheet to a file of its own, in UTF-8, with values in full and not as they are shown.
_AS_CSV = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,false,false,false,false,-1"


def _place(text):
    sheet, _, cell = text.rpartition("!")
    return sheet.strip("'"), cell


@cache
def index_of(path):
    """By name: the cell of its value, its unit, and the cell to type in. Then the worksheets' names."""
    book = openpyxl.load_workbook(path, read_only=True)
    rows = book["Index"].iter_rows(min_row=3, max_col=4, values_only=True)
    return {
        name: (_place(at), unit, typed and _place(typed)) for name, at, unit, typed in rows
    }, book.sheetnames


def _cell(place, value):
    if value is None:
        return f'<c r="{place}"/>'
    if isinstance(value, str):
        return f'<c r="{place}" t="inlineStr"><is><t>{escape(value)}</t></is></c>'
    return f'<c r="{place}" t="{"b" if isinstance(value, bool) else "n"}"><v>{value + 0}</v></c>'


@cache
def _bare(path):
    """Its parts with no stored values, since LibreOffice would keep them, and no colors, which are slow."""
    unwanted = re.compile(
        r'(?<=</f>)<v>[^<]*</v>| t="\w+"(?=><f>)|<conditionalFormatting.*</conditionalFormatting>'
    )
    with zipfile.ZipFile(path) as book:
        return {part: unwanted.sub("", book.read(part).decode()) for part in book.namelist()}


def type_in(source, target, changes):
    (index, sheets), parts = index_of(source), dict(_bare(source))
    for name, value in changes.items():
        sheet, place = index[name][2]
        part = f"xl/worksheets/sheet{sheets.index(sheet) + 1}.xml"
        parts[part], count = re.subn(rf'<c r="{place}".*?</c>', _cell(place, value), parts[part])
        assert count == 1
    with zipfile.ZipFile(target, "w") as book:
        for part, text in parts.items():
            book.writestr(part, text)
    return target


def recalculate(paths, folder):
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", _AS_CSV, "--outdir", folder, *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=300)


class Recalculated:
    """What `recalculate` made of a copy of `source`. Each cell is read as text."""

    def __init__(self, source, stem):
        self.index, sheets = index_of(source)
        self.rows = {}
        for sheet in set(sheets) - {"Tables", "Index"}:
            with stem.with_name(f"{stem.name}-{sheet}.csv").open(encoding="utf-8", newline="") as file:
                self.rows[sheet] = list(csv.reader(file))

    def row(self, name):
        sheet, place = self.index[name][0]
        return self.rows[sheet][int(place[1:]) - 1]

    def __getitem__(self, name):
        return self.row(name)[ord(self.index[name][0][1][0]) - ord("A")]

    def summary(self, lead):
        return next(row[1:] for row in self.rows["Summary"] if row[0] == lead)

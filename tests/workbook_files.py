"""A table of levels as XLSX or ODS bytes, with whatever a spreadsheet can do to it."""

import io
import zipfile

import openpyxl
from openpyxl.styles import Font

HEADER = ["level", "elevation (ft)", "weight (kip)"]
DATA = [["L2", 12, 1200.4], ["L3", 24, 1250.4], ["Roof", 36, 800.4]]
ROWS = [HEADER, *DATA]
STRUCK = Font(strike=True)


def xlsx(rows=ROWS, merge="", formats=None, strike="", hide=(), state="visible", edits=()):
    book = openpyxl.Workbook()
    sheet = book.active
    book.create_sheet("Cover")["A1"] = "Job 1042"
    book.active = 1
    sheet.sheet_state = state
    for row in rows:
        sheet.append(row)
    for cells in merge.split():
        sheet.merge_cells(cells)
    for cell, code in (formats or {}).items():
        sheet[cell].number_format = code
    for cell in strike.split():
        sheet[cell].font = STRUCK
    for each in hide:
        (sheet.row_dimensions if isinstance(each, int) else sheet.column_dimensions)[each].hidden = True
    book.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as source:
        parts = {name: source.read(name).decode() for name in source.namelist()}
    # openpyxl spells an empty value one way with lxml, and another without.
    parts = {name: part.replace("<v></v>", "<v />") for name, part in parts.items()}
    for old, new in edits:
        assert any(old in part for part in parts.values())
        parts = {name: part.replace(old, new) for name, part in parts.items()}
    return zipped(parts)


def zipped(parts):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return stream.getvalue()


def ods(last_row="", last_cell='office:value-type="float" office:value="800.4"'):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        held = last_cell if value == 800.4 else f'office:value-type="float" office:value="{value}"'
        return f"<table:table-cell {held}/>"

    rest = '<table:table-cell table:number-columns-repeated="16381"/></table:table-row>'
    rows = "".join(
        f"<table:table-row {last_row if row is DATA[-1] else ''}>{''.join(map(cell, row))}{rest}"
        for row in ROWS
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style", "number")
    )
    content = f"""<office:document-content {spaces}><office:automatic-styles>
      <number:number-style style:name="N1"><number:number/><number:text> kN</number:text>
      </number:number-style>
      <number:number-style style:name="N2"><number:number number:display-factor="1000"/></number:number-style>
      <style:style style:name="kN" style:data-style-name="N1"/>
      <style:style style:name="scaled" style:data-style-name="N2"/>
      <style:style style:name="struck"><style:text-properties style:text-line-through-style="solid"/>
      </style:style></office:automatic-styles>
      <office:body><office:spreadsheet><table:table table:name="S">{rows}
      <table:table-row table:number-rows-repeated="1048570">{rest}
      </table:table></office:spreadsheet></office:body></office:document-content>"""
    return zipped({"content.xml": content})

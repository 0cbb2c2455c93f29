"""A workbook as an .xlsx file, with each formula's value stored so that a viewer shows it.

XlsxWriter makes the file, with its styles, lists and print set-up, and the cells are then put in.
"""

import io
import zipfile
from datetime import datetime
from typing import Any

import xlsxwriter

from loadpath.compiler.cache import collector_paused
from loadpath.sheet.workbook.model import Style, Workbook, Worksheet
from loadpath.writers.excel_cells import SheetData

_WIDEST_UPRIGHT = 115
_PAPERS = {"letter": 1, "a4": 9}
_FONT = {"font_name": "Arial", "font_size": 10}
_RULED = {"bottom": 1, "bottom_color": "#E3E3E3"}
_LEFT = {**_RULED, "align": "left", "indent": 1, "text_wrap": True}
_RIGHT = {**_RULED, "align": "right", "text_wrap": True}
_HEAD = {"bold": True, "bg_color": "#E4E9F0", "bottom_color": "#1F3A5F"}
_BOXED = {**_RIGHT, "border": 1, "border_color": "#BFBFBF", "bottom_color": "#BFBFBF"}
# About four digits, as on a sheet.
_ROUNDED = {"num_format": "[>=1000]#,##0;[>=10]0.0#;0.0###"}
_STYLES: dict[Style, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14},
    "section": {"bold": True, "font_size": 11, "font_color": "#1F3A5F", "valign": "bottom"},
    "heading": {**_LEFT, **_HEAD},
    "column": {**_RIGHT, **_HEAD},
    "text": _LEFT,
    "quiet": {**_LEFT, "font_color": "#595959"},
    "link": {**_LEFT, "font_color": "#0B57A4", "underline": 1},
    "symbol": {**_LEFT, "italic": True},
    "value": {**_RIGHT, **_ROUNDED},
    "plain": _RIGHT,
    "truth": {**_RIGHT, "num_format": '"TRUE";"TRUE";"FALSE"'},  # or LibreOffice may show 1 and 0
    "verdict": {**_LEFT, "bold": True},
    "brief": {**_LEFT, "text_wrap": False},
    "input": {**_BOXED, "bg_color": "#FFF2B3", "font_color": "#0000C0"},
    "default": {**_BOXED, "bg_color": "#FFFBE6", "font_color": "#0000C0"},
    "constant": {**_BOXED, **_ROUNDED, "bg_color": "#E6E0F0"},
}
_RED, _AMBER, _GRAY = {"bg_color": "#FFC7CE"}, {"bg_color": "#FFE8CC"}, {"font_color": "#8C8C8C"}
_WORDS = {
    "pass": {"font_color": "#1A7F37"},
    "fail": _RED,
    "stale": {"bg_color": "#FFC58A"},
    "not checked": _AMBER,
}
_LEADS = {
    "not valid:": _RED,
    "out of scope:": _AMBER,
    "no value": _GRAY,
    "missing:": _GRAY,
    "does not apply": _GRAY,
}


@collector_paused()
def excel(workbook: Workbook, paper: str) -> bytes:
    frame = io.BytesIO()
    book = xlsxwriter.Workbook(frame, {"in_memory": True, "default_format_properties": _FONT})
    book.set_properties({"title": workbook.title, "created": datetime(2000, 1, 1)})
    formats = {style: book.add_format({"valign": "top", **looks}) for style, looks in _STYLES.items()}
    for worksheet in workbook.worksheets:
        sheet = book.add_worksheet(worksheet.name)
        _set_up(sheet, worksheet, _PAPERS[paper])
        _add_extras(book, sheet, worksheet)
        for column, looks in enumerate(formats.values()):  # so that each format, and the strings, are kept
            sheet.write_string(0, column, " ", looks)
    book.close()
    cells = SheetData({style: looks.xf_index for style, looks in formats.items()})
    with zipfile.ZipFile(frame) as empty:
        parts = {part.filename: empty.read(part).decode() for part in empty.infolist()}
    for number, worksheet in enumerate(workbook.worksheets, 1):
        name = f"xl/worksheets/sheet{number}.xml"
        parts[name] = cells.put_in(parts[name], worksheet)
    parts["xl/sharedStrings.xml"] = cells.strings()
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as full:
        for name, xml in parts.items():
            part = zipfile.ZipInfo(name)
            part.create_system = 0  # the same bytes on every platform
            full.writestr(part, xml, zipfile.ZIP_DEFLATED, compresslevel=3)
    return stream.getvalue()


def _set_up(sheet: Any, worksheet: Worksheet, paper: int) -> None:
    sheet.set_paper(paper)
    sheet.set_margins(0.5, 0.5, 0.6, 0.7)
    sheet.set_footer("&L&F&C&A&RPage &P of &N")
    sheet.hide_gridlines(2)
    if sum(worksheet.widths) > _WIDEST_UPRIGHT:
        sheet.set_landscape()
    sheet.fit_to_pages(0 if len(worksheet.widths) > 20 else 1, 0)
    if worksheet.frozen:
        sheet.freeze_panes(worksheet.frozen, 0)
        sheet.repeat_rows(0, worksheet.frozen - 1)
    for column, width in enumerate(worksheet.widths):
        sheet.set_column(column, column, width)


def _add_extras(book: Any, sheet: Any, worksheet: Worksheet) -> None:
    """Lists of choices, merged cells, links, and the colors of a status."""
    if worksheet.is_machinery:
        sheet.set_tab_color("#A6A6A6")
        return
    for row, entries in enumerate(worksheet.rows):
        for column, entry in enumerate(entries):
            if entry and entry.choices:
                source = f"={entry.choices}" if "!" in entry.choices else entry.choices.split(",")
                sheet.data_validation(row, column, row, column, {"validate": "list", "source": source})
            elif entry and entry.span > 1:
                sheet.merge_range(row, column, row, column + entry.span - 1, "")
            elif entry and entry.link:
                sheet.write_url(row, column, f"internal:'{entry.link}'!A1")
    tests = {f'B1="{word}"': looks for word, looks in _WORDS.items()}
    tests |= {f'LEFT(B1,{len(lead)})="{lead}"': looks for lead, looks in _LEADS.items()}
    for test, looks in tests.items():
        rule = {"type": "formula", "criteria": test, "format": book.add_format(looks)}
        sheet.conditional_format(0, 1, len(worksheet.rows), 6, rule)

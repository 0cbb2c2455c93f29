"""The cells of an .xlsx file, as XML.

XlsxWriter is several times slower at this, and rewrites what looks like a function, even in a user's text.
"""

import math
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from loadpath.sheet.workbook.model import Entry, Style, Worksheet

_LINE, _PADDING, _MOST_LINES, _LONGEST_TEXT = 13.2, 2, 30, 32767
_HEIGHTS = {"title": 22, "section": 24}
_SUBSCRIPT = re.compile(r"_([\w,.]+)")
_TEXT = '<t xml:space="preserve">{}</t>'
_RUN = f'<r><rPr><i/>{{}}<sz val="10"/><rFont val="Arial"/></rPr>{_TEXT}</r>'
_STRINGS = (
    '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
    '<sst xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">{}</sst>'
)
# What XML cannot hold is written as _x001B_, and so text of that form has to be escaped too.
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


class SheetData:
    """`styles` has the number that the file gives to each."""

    def __init__(self, styles: dict[Style, int]) -> None:
        self._styles = styles
        self._strings: dict[tuple[str, bool], int] = {}

    def put_in(self, xml: str, worksheet: Worksheet) -> str:
        """In place of the cells that `xml` has."""
        columns = [xl_col_to_name(at) for at in range(max(1, *map(len, [worksheet.widths, *worksheet.rows])))]
        head, tail = xml[: xml.index("<sheetData>")], xml[xml.index("</sheetData>") :]
        head = re.sub('(?<=<dimension ref=")[^"]*', f"A1:{columns[-1]}{len(worksheet.rows) or 1}", head)
        return f"{head}<sheetData>{''.join(self._rows(worksheet, columns))}{tail}"

    def strings(self) -> str:
        """The part that holds the texts of all the worksheets so far."""
        return _STRINGS.format("".join(f"<si>{_string(*each)}</si>" for each in self._strings))

    def _rows(self, worksheet: Worksheet, columns: list[str]) -> Iterator[str]:
        for row, entries in enumerate(worksheet.rows, 1):
            is_plain = worksheet.is_machinery and row > worksheet.frozen
            height = _LINE + _PADDING if is_plain else _height(entries, worksheet.widths)
            yield f'<row r="{row}" ht="{height:.1f}" customHeight="1">'
            for column, entry in zip(columns, entries, strict=False):
                if entry:
                    held = self._content(entry.value, entry.formula, entry.style == "symbol")
                    yield f'<c r="{column}{row}" s="{self._styles[entry.style]}"{held}</c>'
            yield "</row>"

    def _content(self, value: Any, formula: str, is_symbol: bool) -> str:
        formula = formula and f"<f>{_escaped(formula)}</f>"
        if type(value) is float:
            return f">{formula}<v>{value:.15G}</v>"
        if type(value) is bool:
            return f' t="b">{formula}<v>{value:d}</v>'
        if formula:
            return f' t="str">{formula}<v>{_escaped(value[:_LONGEST_TEXT])}</v>'
        if not value:
            return ">"
        return f' t="s"><v>{self._strings.setdefault((value, is_symbol), len(self._strings))}</v>'


def _height(entries: list[Entry | None], widths: tuple[float, ...]) -> float:
    """LibreOffice does not fit a row to its words on loading, and Excel never fits merged cells."""
    lines = 1
    for column, entry in enumerate(entries):
        if entry and type(entry.value) is str and entry.style != "brief":
            if entry.style in _HEIGHTS:
                return _HEIGHTS[entry.style]
            lines = max(lines, entry.lines, _lines(entry.value, sum(widths[column : column + entry.span])))
    return _LINE * min(lines, _MOST_LINES) + _PADDING


@lru_cache(4096)
def _lines(text: str, room: float) -> int:
    return sum(math.ceil(len(line) / room) or 1 for line in text.split("\n"))


def _string(text: str, is_symbol: bool) -> str:
    if is_symbol and (parts := _SUBSCRIPT.split(text))[1:]:
        looks = ("", '<vertAlign val="subscript"/>')
        return "".join(_RUN.format(looks[at % 2], _escaped(part)) for at, part in enumerate(parts) if part)
    return _TEXT.format(_escaped(text[:_LONGEST_TEXT]))


def _escaped(text: str) -> str:
    if "_x" in text or not text.isprintable():
        text = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")

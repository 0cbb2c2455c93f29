"""Finding the table in a file as it was saved: its worksheet or separator, and its header."""

import re
from functools import cache
from pathlib import Path

from loadpath.errors import LoadpathError, error, raise_any, suggest
from loadpath.files import MOST_BYTES, read_bytes
from loadpath.tables.data_table import DataTable
from loadpath.tables.delimited import text_grids
from loadpath.tables.grid import (
    Grid,
)
from loadpath.tables.header import (
    LONGEST_HEADING,
    Header,
    Test,
    find_header,
)

_MOST_SHEETS = 200


def read_table(
    path: Path,
    is_heading: Test,
    is_numeric: Test,
    sheet: str = "",
    most_bytes: int | None = MOST_BYTES,
    warns: bool = False,
) -> DataTable:
    """`is_heading` says whether a name, less its unit, is one that the caller expects.

    That is how the header is told from a title above it, and `a[x]` from `a[ft]`. `is_numeric` says
    whether its column holds numbers, which is how a row of units is told from a row of data.
    """
    file = str(path)
    grids, hidden = _grids(read_bytes(path, most_bytes), file, sheet, most_bytes)
    known = cache(lambda name: len(name) <= LONGEST_HEADING and name[:1].isalpha() and is_heading(name))
    found: list[tuple[Header, Grid]] = []
    failures = []
    for grid in grids:
        try:
            if (header := find_header(grid, known, is_numeric, file)) and header.columns:
                found.append((header, grid))
        except LoadpathError as failure:
            failures.append(failure)
    is_found = any(header.known for header, _ in found)
    if failures and (grids[0].sheet or not is_found):
        raise failures[-1]
    for grid in () if is_found else hidden:
        if (header := find_header(grid, known, is_numeric, file)) and header.known:
            raise error(f"the table is on the hidden worksheet {grid.sheet}", "unhide it", file=file)
    if not found:
        raise error("is empty", "write a header, and a row below it", file=file)
    header, grid = max(found, key=lambda each: (each[0].known, len(each[0].columns)))
    rivals = [g.sheet for h, g in found if h.known >= max(min(header.known, len(h.columns) - 1), 1)]
    if grid.sheet and len(rivals) > 1:
        message = f"the table may be on any of the worksheets {', '.join(rivals)}"
        raise error(message, "name the worksheet, or keep only one", file=file)
    columns = header.columns
    table = DataTable(file, columns, header.number, header.end, grid, header.width, columns[0].position)
    raise_any(table.problem(header.number, *fault) for fault in header.faults)
    if not warns:
        raise_any(table.problem(header.number, column, *doubt) for column, doubt in header.doubts)
    table.warns, table.doubts = warns, header.doubts
    return table


def split_sheet(text: str) -> tuple[str, str]:
    """`book.xlsx#Levels` as a file and its worksheet."""
    found = re.fullmatch(r"(?i)(.*?\.(?:xls[xm]|ods))[#!:](.+)", text)
    return (found[1], found[2]) if found else (text, "")


def _grids(content: bytes, file: str, sheet: str, most_bytes: int | None) -> tuple[list[Grid], list[Grid]]:
    """Those that the table may be in, and those of the hidden worksheets."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise error("is an old or an encrypted workbook", "save it as .xlsx, with no password", file=file)
    if not content.startswith(b"PK\x03\x04"):
        if sheet:
            raise error(f"has no worksheet '{sheet}': it is text", "leave the worksheet out", file=file)
        return text_grids(content, file), []
    from loadpath.tables.workbook import open_sheets, sheet_grid

    sheets = open_sheets(content, file, most_bytes)
    if sheet:
        named = [each for each in sheets if each.title.strip().casefold() == sheet.strip().casefold()]
        if not named:
            fix = suggest(sheet, (each.title for each in sheets))
            raise error(f"there is no worksheet '{sheet}'", fix, file=file)
        return [sheet_grid(each, file) for each in named], []
    shown = [sheet_grid(each, file) for each in sheets if not each.hidden]
    return shown[:_MOST_SHEETS], [sheet_grid(each, file) for each in sheets if each.hidden][:_MOST_SHEETS]

"""A worksheet as values and the texts around them: to the left, above, and in headings."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from loadpath.questions.audit.workbook.words import reading, unit_in
from loadpath.tables.grid import Doubtful, Merged, StoredNumber, Unreadable, letters
from loadpath.tables.remarks import BLANKS
from loadpath.tables.sheets import Worksheet
from loadpath.tables.workbook import sheet_grid

At = tuple[int, int]  # the row, from 1, and the column, from 0
_MOST_HEADS, _MOST_ROWS_UP = 3, 300


class Value(NamedTuple):
    """It is `exact` if a formula gave it unrounded. A `doubt` says why it cannot be taken."""

    text: str
    exact: bool = False
    doubt: str = ""
    label: str = ""  # where one cell holds both, as in `R = 8`


class Page:
    """`spread` holds the texts of merged cells, in each cell that they cover."""

    def __init__(self, sheet: Worksheet, file: str) -> None:
        self.title = sheet.title
        self.values: dict[At, Value] = {}
        self.texts: dict[At, str] = {}
        self.spread: dict[At, str] = {}
        rows = list(sheet_grid(sheet, file).rows())
        formulas = {(line.number, c.position): c.formula for line in sheet.lines() for c in line.cells}
        for row in rows:
            for column, text in enumerate(row.cells):
                self._take((row.number, column), text, row.unseen, formulas.get((row.number, column)))
        self._bands = self._find_bands()

    def _take(self, at: At, text: str, unseen: str, formula: str | None) -> None:
        doubt = unseen
        if isinstance(text, Merged):
            self.spread[at] = text.held
            return
        if isinstance(text, Unreadable):
            doubt = str(text)
            if not isinstance(text, Doubtful) or not text.held:
                self.values[at] = Value("", doubt=doubt)
                return
            text = text.held
        label, _, last = text.rpartition("=")
        if isinstance(text, StoredNumber) or reading(text):
            exact = formula is not None and not re.search("(?i)ROUND|CEILING|FLOOR|TRUNC", formula)
            self.values[at] = Value(str(text), exact and isinstance(text, StoredNumber), doubt)
        elif label.strip() and label[-1] not in "<>" and reading(last.strip()) and len(text) < 80:
            self.values[at] = Value(last.strip(), False, doubt, label)
        elif text not in BLANKS and text.strip("=: ") and not doubt:
            self.texts[at] = text

    def _find_bands(self) -> dict[int, range]:
        """Blocks that lie side by side are parted by an empty column, with values to the left of it."""
        filled, valued = {c for _, c in (*self.texts, *self.values)}, {c for _, c in self.values}
        bands: dict[int, range] = {}
        start, end = 0, max(filled, default=0) + 1
        for column in range(end + 1):
            if column == end or (column not in filled and valued & set(range(start, column))):
                bands |= dict.fromkeys(range(start, column + 1), range(start, column + 1))
                start = column + 1
        return bands

    def name(self, at: At) -> str:
        return f"""'{self.title.replace("'", "''")}'!{letters(at[1])}{at[0]}"""

    def band(self, at: At) -> range:
        return self._bands[at[1]]

    def has_values(self, row: int, band: range) -> bool:
        return any((row, column) in self.values for column in band)

    def unit_after(self, at: At) -> str | None:
        """The unit to the right, past any values for other directions. `k` before a number is a label."""
        row, column = at
        column += 1
        while (row, column) in self.values or (row, column) in self.spread:
            column += 1
        if (text := self.texts.get((row, column), "")).endswith(("=", ":")):
            return None
        if len(text) == 1 and (row, column + 1) in self.values and self.texts.get((row, column + 2)) != text:
            return None
        return unit_in(text)

    def labels(self, at: At) -> tuple[list[str], bool]:
        """The nearest texts to the left, in reading order, and whether the value is the first after them."""
        row, found, first = at[0], list[str](), True
        for column in range(at[1] - 1, self.band(at).start - 1, -1):
            if (row, column) in self.values:
                if found:
                    break
                first = False
            elif (row, column) in self.texts and not self._has_unit((row, column - 1)):
                found.insert(0, self.texts[row, column])
        return found, first

    def _has_unit(self, at: At) -> bool:
        return at in self.values and self.unit_after(at) is not None

    def heads(self, at: At) -> tuple[list[str], int]:
        """The nearest texts above, from the lowest up, and the row of the lowest."""
        column, band = at[1], self.band(at)
        for row in range(at[0] - 1, max(at[0] - _MOST_ROWS_UP, 0), -1):
            if self._text((row, column)) and ((row, column) in self.texts or not self.has_values(row, band)):
                found = []
                for above in range(row, row - _MOST_HEADS, -1):
                    if not (text := self._text((above, column))):
                        break
                    found.append(text)
                return found, row
        return [], 0

    def _text(self, at: At) -> str:
        return self.texts.get(at) or self.spread.get(at, "")

    def headings(self, at: At) -> Iterator[tuple[int, list[str], str, bool]]:
        """Each row above that has no value: its number, its texts, the one over this cell, if it adjoins."""
        band, adjoins = self.band(at), True
        for row in range(at[0] - 1, max(at[0] - _MOST_ROWS_UP, 0), -1):
            if self.has_values(row, band):
                continue
            if texts := {c: text for c in band if (text := self._text((row, c)))}:
                over = [text for column, text in texts.items() if column <= at[1]]
                yield row, list(dict.fromkeys(texts.values())), over[-1] if over else "", adjoins
            else:
                adjoins = False

    def block(self, at: At) -> At:
        """The first cell of the run of rows with values that this one is in."""
        row, band = at[0], self.band(at)
        while self.has_values(row - 1, band):
            row -= 1
        return row, band.start

    def block_start(self, at: At) -> int:
        """The first row after the values of the block before, so that of this block's highest heading."""
        row, band = self.block(at)[0], self.band(at)
        above = range(row - 1, max(row - _MOST_ROWS_UP, 0), -1)
        return next((each for each in above if self.has_values(each, band)), 0) + 1

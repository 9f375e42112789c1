"""Collect a worksheet's cells, within limits that a small file cannot get round by repeats or merges."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import NamedTuple

from service.errors import InvalidInput, TooLarge, suggestions
from service.files.csv_writer import unprotect
from service.schema import as_typed
from service.sheets.cells import Cell, Grid, Line, Value

MAX_COLUMNS, MAX_SHEETS, MAX_CELLS = 256, 200, 400_000
# A row takes about as long to look at as this many cells.
ROW_COST = 8
_RAISED = str.maketrans("0123456789+-−abcd", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻ᵃᵇᶜᵈ")
_AFTER_DIGITS = re.compile(r'^(?:"[^"]*"|[^"])*?(?:[0#?]|General)((?:"[^"]*"|\\.|[ °])+)$')


class Look(NamedTuple):
    """What a cell's style shows. `unit` is what it writes after a number."""

    is_percent: bool = False
    is_struck: bool = False
    unit: str = ""


PLAIN = Look()


@dataclass
class Allowance:
    """What one file may use, and the one worksheet that is wanted, if any."""

    rows: int
    unpacked_bytes: int
    sheet: str | None = None
    cells: int = MAX_CELLS

    def spend(self, cells: int) -> None:
        self.cells -= cells
        if self.cells < 0:
            raise TooLarge("The file has too many cells. Send only the table, or choose its sheet.")

    def check_sheets(self, names: list[str]) -> None:
        if self.sheet is not None and self.sheet not in names:
            hint = suggestions(self.sheet, names[:MAX_SHEETS])
            raise InvalidInput(f"The workbook has no sheet {self.sheet!r}.{hint}", "sheet", self.sheet)
        if self.sheet is None and len(names) > MAX_SHEETS:
            raise TooLarge(f"The workbook has more than {MAX_SHEETS} sheets. Choose one with sheet.")

    def wants(self, name: str) -> bool:
        return self.sheet in (None, name)


class GridBuilder:
    def __init__(self, grid: Grid, allowance: Allowance) -> None:
        self.grid, self._allowance = grid, allowance
        self.hidden_rows: set[int] = set()
        self._rows: dict[int, dict[int, Cell]] = {}
        self._merges: list[tuple[int, int, int, int]] = []

    def add(self, row: int, column: int, raw: object, look: Look = PLAIN, unsaved: bool = False) -> None:
        value = raw if type(raw) is float else _value(raw)
        # A long text shared by many cells costs its length each time that it is looked at.
        if isinstance(raw, str) and len(raw) >= 200:
            self._allowance.spend(len(raw) // 200)
        if value == "":
            return
        cells = self._rows.get(row)
        if column > MAX_COLUMNS:
            self.grid.is_cut_narrow = True
        elif cells is None and len(self._rows) >= self._allowance.rows:
            self.grid.is_cut_short = True
        else:
            if cells is None:
                cells = self._rows[row] = {}
                self._allowance.spend(ROW_COST - 1)
            self._allowance.spend(1)
            cell = Cell(value, self.grid.sheet, row, column, False, look.is_struck, unsaved)
            if look is not PLAIN and isinstance(value, float):
                shown = as_typed(100 * value) if look.is_percent else value
                cell = cell._replace(value=shown, is_percent=look.is_percent, shown_unit=look.unit)
            cells[column] = cell

    def comment(self, row: int, column: int, text: str) -> None:
        self._allowance.spend(1)
        self.grid.comments.append(Cell(clean(text)[:200], self.grid.sheet, row, column))

    def merge(self, top: int, left: int, bottom: int, right: int) -> None:
        self._allowance.spend(1)
        self._merges.append((top, left, bottom, min(right, MAX_COLUMNS)))

    def finish(self) -> Grid:
        numbers = sorted(self._rows)
        for top, left, bottom, right in self._merges:
            if corner := self._rows.get(top, {}).get(left):
                for row in numbers[bisect_left(numbers, top) : bisect_right(numbers, bottom)]:
                    self._allowance.spend(max(right - left + 1, 1))
                    self._rows[row].update(dict.fromkeys(range(left, right + 1), corner))
        self.grid.lines = [
            Line(
                number=row,
                cells=dict(sorted(self._rows[row].items())),
                after_gap=row - 1 not in self._rows,
                is_hidden=row in self.hidden_rows,
            )
            for row in numbers
        ]
        return self.grid


def check_reuse(cells: int) -> None:
    """For layouts in which the same cells are read again for each date or table."""
    if cells > 10 * MAX_CELLS:
        raise TooLarge("The table has too many sets of columns for its length. Send fewer.")


def clean(text: str) -> str:
    return unprotect(text.replace("\u200b", "").replace("\ufeff", "").strip())


def look_of(number_format: str, is_struck: bool) -> Look:
    """A quoted or escaped % is only a label, and does not scale the number."""
    positive = number_format[:255].replace('\\"', "").split(";")[0]
    unquoted = "".join(positive.split('"')[::2])
    after_digits = _AFTER_DIGITS.search(re.sub(r"\[[^]]*]|[_*].", "", positive))
    unit = re.sub(r'["\\]', "", after_digits[1]).strip() if after_digits else ""
    is_percent = "%" in unquoted.replace("\\%", "").replace("_%", "")
    look = Look(is_percent, is_struck, "" if is_percent else unit)
    return PLAIN if look == PLAIN else look


def raised(text: str) -> str:
    """A superscript in characters of its own, so that a footnote's mark is not taken for a digit."""
    return text.translate(_RAISED)


def _value(raw: object) -> Value:
    if isinstance(raw, str):
        return clean(raw)
    if isinstance(raw, int | float) and not isinstance(raw, bool):
        return float(raw)
    if isinstance(raw, date):
        return raw if isinstance(raw, datetime) else datetime(raw.year, raw.month, raw.day)
    if isinstance(raw, timedelta):
        return f"{raw.total_seconds() / 3600:g} h"
    return "" if raw is None else clean(str(raw))

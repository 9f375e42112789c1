"""What a file holds, before any of it has a meaning."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache, cached_property
from itertools import pairwise
from typing import Literal, NamedTuple, TypeAlias

from service.files.text import Decoded

Value: TypeAlias = str | float | datetime
Format: TypeAlias = Literal["text", "xlsx", "xls", "ods", "thermoml"]

MOST_CELLS_IN_TEXT, LONGEST_CELL_IN_TEXT = 20, 300


class Cell(NamedTuple):
    """Rows and columns count from 1. A cell formatted as a percentage holds the number that it shows."""

    value: Value
    sheet: str | None
    row: int
    column: int
    is_percent: bool = False
    is_struck: bool = False
    lacks_result: bool = False
    # What its number format writes beside the number.
    shown_unit: str = ""

    @property
    def text(self) -> str:
        value = self.value
        if isinstance(value, str):
            return value
        if isinstance(value, float):
            return f"{value:.15g}%" if self.is_percent else f"{value:.15g}"
        return value.isoformat(" ").removesuffix(" 00:00:00")

    @property
    def place(self) -> str:
        return address(self.row, self.column) + (f" of {self.sheet!r}" if self.sheet else "")


class Line(NamedTuple):
    """A row, or a column of a table that runs across. A merged cell appears at every position that it covers."""

    number: int
    cells: dict[int, Cell]
    after_gap: bool = False
    is_hidden: bool = False
    # How many cells a text file's line has, blank ones included.
    width: int = 0

    @property
    def distinct(self) -> list[Cell]:
        return list(dict.fromkeys(self.cells.values()))

    @property
    def text(self) -> str:
        cells = self.distinct[:MOST_CELLS_IN_TEXT]
        text = cells[0].text[:LONGEST_CELL_IN_TEXT] if cells else ""
        for left, right in pairwise(cells):
            is_cut = self.width > 0 and _is_cut(left, right)
            text += ("," if is_cut else " ") + right.text[:LONGEST_CELL_IN_TEXT]
        return text

    @property
    def is_text_cut(self) -> bool:
        """Whether `text` leaves some of the line out."""
        cells = self.distinct
        return len(cells) > MOST_CELLS_IN_TEXT or any(len(cell.text) > LONGEST_CELL_IN_TEXT for cell in cells)

    def between(self, first: int, last: int) -> "Line":
        return self._replace(cells={k: cell for k, cell in self.cells.items() if first <= k <= last})


@dataclass
class Grid:
    """A worksheet, or a text file split at one separator. Blank lines are left out."""

    format: Format
    sheet: str | None = None
    lines: list[Line] = field(default_factory=list)
    is_hidden: bool = False
    hidden_columns: set[int] = field(default_factory=set)
    comments: list[Cell] = field(default_factory=list)
    is_cut_short: bool = False
    is_cut_narrow: bool = False
    separator: str | None = None
    decoded: Decoded | None = None

    @cached_property
    def cells(self) -> list[Cell]:
        """Row by row. A merged cell comes once."""
        return [
            cell
            for line in self.lines
            for k, cell in line.cells.items()
            if cell.column == k and cell.row == line.number
        ]


def _is_cut(left: Cell, right: Cell) -> bool:
    """A comma-separated file cuts an unquoted 1,4-dioxane or 25,5 °C in two."""
    is_between_digits = left.column + 1 == right.column and left.text[-1].isdigit() and right.text[0].isdigit()
    return is_between_digits and not right.text.replace(".", "").isdigit()


@cache
def letters(column: int) -> str:
    return letters((column - 1) // 26) + chr(ord("A") + (column - 1) % 26) if column > 0 else ""


def address(row: int, column: int) -> str:
    return f"{letters(column)}{row}"


def span(cells: Iterable[Cell]) -> str:
    """The smallest range that holds the cells, such as B2:D9."""
    cells = list(cells)
    if not cells:
        return ""
    rows, columns = {cell.row for cell in cells}, {cell.column for cell in cells}
    first, last = address(min(rows), min(columns)), address(max(rows), max(columns))
    return first if first == last else f"{first}:{last}"

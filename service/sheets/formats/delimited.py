"""CSV and its kin. The file gives a grid for each separator that it could have."""

import csv
import io
import re
from copy import copy

from service.errors import InvalidInput
from service.files.text import decode
from service.sheets.cells import Cell, Grid, Line
from service.sheets.formats.builder import MAX_COLUMNS, Allowance, clean

SEPARATORS = (",", ";", "\t", "|")
_NEEDS_CLEANING = re.compile("['\u200b\ufeff]")


def read_delimited(content: bytes, encoding: str | None, allowance: Allowance) -> list[Grid]:
    decoded = decode(content, encoding)
    stated = re.match(r'"?sep=(.)"?[,;\t]*\n', decoded.text, re.IGNORECASE)
    present = [separator for separator in SEPARATORS if separator in decoded.text]
    separators = [stated[1]] if stated else present or [","]
    grids = []
    for separator in separators:
        grid = Grid("text", separator=separator, decoded=decoded)
        # Only one of the grids will be kept, so each has a copy of the whole allowance.
        _split(decoded.text, separator, grid, copy(allowance))
        grids.append(grid)
    return grids


def _split(text: str, separator: str, grid: Grid, allowance: Allowance) -> None:
    number, after_gap = 1, True
    tidy = clean if _NEEDS_CLEANING.search(text) else str.strip
    try:
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        for fields in reader:
            texts = enumerate(map(tidy, fields[:MAX_COLUMNS]), start=1) if any(fields) else ()
            cells = {column: Cell(value, None, number, column) for column, value in texts if value}
            grid.is_cut_narrow |= any(fields[MAX_COLUMNS:])
            if cells and len(grid.lines) >= allowance.rows:
                grid.is_cut_short = True
                return
            if cells:
                allowance.spend(len(cells))
                grid.lines.append(Line(number, cells, after_gap, width=len(fields)))
            number = reader.line_num + 1
            after_gap = not cells
    except (csv.Error, ValueError) as error:
        raise InvalidInput(f"Line {number} cannot be read ({error}). Look for an unclosed quote.") from None

"""A script that turns an xls workbook on standard input into JSON on standard output, in bounded memory."""

import io
import json
import sys
from collections.abc import Iterator
from itertools import islice, pairwise
from typing import Any

import xlrd

MEMORY_BYTES = 512 * 1024 * 1024
SUPERSCRIPT = 1
LONGEST_OUTPUT = 32 * 1024 * 1024


def dump(content: bytes, sheet: str | None, max_rows: int, max_cells: int) -> dict[str, Any]:
    """It goes one past each limit, so that the caller sees that the limit was passed."""
    book: Any = xlrd.open_workbook(
        file_contents=content, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    )
    sheets = []
    for index, name in enumerate(book.sheet_names()):
        if sheet in (None, name) and max_cells >= 0:
            page = book.sheet_by_index(index)
            cells = list(islice(_cells(page, book.datemode, max_rows), max_cells + 1))
            max_cells -= len(cells)
            sheets.append(_shape(page) | {"cells": cells})
            book.unload_sheet(index)
    return {
        "names": book.sheet_names(),
        "sheets": sheets,
        "number_formats": [book.format_map[style.format_key].format_str or "" for style in book.xf_list],
        "struck": [bool(book.font_list[style.font_index].struck_out) for style in book.xf_list],
    }


def _shape(page: Any) -> dict[str, Any]:
    return {
        "name": page.name,
        "hidden": bool(page.visibility),
        "hidden_rows": [row + 1 for row, shape in page.rowinfo_map.items() if shape.hidden],
        "hidden_columns": [column + 1 for column, shape in page.colinfo_map.items() if shape.hidden],
        "merges": [(top + 1, left + 1, bottom, right) for top, bottom, left, right in page.merged_cells],
        "comments": [(row + 1, column + 1, note.text[:200]) for (row, column), note in page.cell_note_map.items()],
    }


def _cells(page: Any, date_mode: Any, max_rows: int) -> Iterator[tuple[int, int, object, bool, int]]:
    filled = (row for row in range(page.nrows) if any(value != "" for value in page.row_values(row)))
    for row in islice(filled, max_rows + 1):
        for column, cell in enumerate(page.row(row)):
            value = cell.value
            is_date = cell.ctype == xlrd.XL_CELL_DATE and cell.value >= 1
            if cell.ctype == xlrd.XL_CELL_DATE:
                moment = xlrd.xldate_as_datetime(value, date_mode)
                value = moment.isoformat() if is_date else moment.time().isoformat()
            elif cell.ctype == xlrd.XL_CELL_ERROR:
                value = xlrd.error_text_from_code[value]
            elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
                value = bool(value)
            elif runs := page.rich_text_runlist_map.get((row, column)):
                value = _runs(value, runs, page.book.font_list)
            if value != "":
                yield row + 1, column + 1, value, is_date, cell.xf_index


def _runs(text: str, runs: list[tuple[int, int]], fonts: list[Any]) -> list[tuple[str, bool]]:
    """Each stretch of one font, with whether it is a superscript."""
    starts = [(0, False), *((start, fonts[font].escapement == SUPERSCRIPT) for start, font in runs), (len(text), False)]
    return [(text[start:end], is_raised) for (start, is_raised), (end, _) in pairwise(starts)]


if __name__ == "__main__":
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
    text = json.dumps(dump(sys.stdin.buffer.read(), **json.loads(sys.argv[1])))
    if len(text) > LONGEST_OUTPUT:
        sys.exit("The workbook is too large.")
    sys.stdout.write(text)

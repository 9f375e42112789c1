"""Excel 97-2003's xls. A damaged one can make its parser loop or swell, so a process of its own reads it."""

import json
import subprocess
import sys
from datetime import datetime
from pathlib import Path

from service.errors import InvalidInput, TooLarge
from service.sheets.cells import Grid
from service.sheets.formats.builder import Allowance, GridBuilder, look_of, raised

TIME_LIMIT_S = 20.0
WORKER = Path(__file__).with_name("xls_worker.py")


def read_xls(content: bytes, allowance: Allowance) -> list[Grid]:
    limits = json.dumps({"sheet": allowance.sheet, "max_rows": allowance.rows, "max_cells": allowance.cells})
    try:
        # -P keeps this folder's modules from hiding the standard library's.
        done = subprocess.run(
            [sys.executable, "-P", str(WORKER), limits], input=content, capture_output=True, timeout=TIME_LIMIT_S
        )
    except subprocess.TimeoutExpired:
        raise TooLarge(f"The xls workbook takes over {TIME_LIMIT_S:g} s to read. Save it as xlsx or CSV.") from None
    if done.returncode:
        raise InvalidInput(
            "The file is not a readable xls workbook: it is damaged, too large or protected by a password. "
            "Save it as xlsx or CSV."
        )
    book = json.loads(done.stdout)
    allowance.check_sheets(book["names"])
    looks = [look_of(*style) for style in zip(book["number_formats"], book["struck"], strict=True)]
    grids = []
    for sheet in book["sheets"]:
        grid = Grid("xls", sheet["name"], is_hidden=sheet["hidden"], hidden_columns=set(sheet["hidden_columns"]))
        builder = GridBuilder(grid, allowance)
        builder.hidden_rows = set(sheet["hidden_rows"])
        for row, column, value, is_date, style in sheet["cells"]:
            value = datetime.fromisoformat(value) if is_date else value
            if isinstance(value, list):
                value = "".join(raised(text) if is_raised else text for text, is_raised in value)
            builder.add(row, column, value, looks[style])
        for corners in sheet["merges"]:
            builder.merge(*corners)
        for comment in sheet["comments"]:
            builder.comment(*comment)
        grids.append(builder.finish())
    return grids

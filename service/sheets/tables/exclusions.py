"""Rows of a table that are no data."""

import re
from typing import Literal, NamedTuple

from service.errors import InvalidInput
from service.sheets.cells import Cell, Line
from service.sheets.report import CAN_BE_KEPT
from service.sheets.tables.table import Table
from service.sheets.vocabulary import ColumnSpec

_SUMMARY = re.compile(
    r"(?:grand |sub-?)?(?:total|sum|mean|average|avg|median|s\.?d\.?|std?\.? ?dev\w*|std|standard (?:deviation|error)"
    r"|s\.?e\.?m|rsd|cv|variance|min(?:imum)?|max(?:imum)?|range|count|opt(?:imum|imal)?|s\*|σ\*|slope|intercept"
    r"|uncertainty|error)(?:$|[\s:.(=])",
    re.IGNORECASE,
)


class Exclusion(NamedTuple):
    kind: Literal["hidden", "summary", "misshapen"]
    reason: str


def excluded_rows(table: Table, keep_hidden: bool) -> dict[int, Exclusion]:
    """By row number."""
    width = max(line.width for line in table.heading)
    some_fit = any(row.width == width for row in table.rows)
    specs = {column.position: column.match.spec for column in table.columns if column.match}
    separator = None if table.runs_across else table.grid.separator
    is_quoted = separator not in (None, " ") and table.grid.decoded is not None and '"' in table.grid.decoded.text
    exclusions = {}
    for row in table.rows:
        if separator and is_quoted and any(_swallows_lines(cell, separator, width) for cell in row.cells.values()):
            raise InvalidInput(f"Line {row.number} opens a quote that swallows the lines after it. Close or remove it.")
        if label := _summary_label(row, specs):
            exclusions[row.number] = Exclusion("summary", f"It is a total or a summary: {label!r}.")
        elif not keep_hidden and (row.is_hidden or (separator is None and _is_struck(row, specs))):
            why = f"It is {'hidden' if row.is_hidden else 'struck out'}.{CAN_BE_KEPT}"
            exclusions[row.number] = Exclusion("hidden", why)
        elif separator == "," and row.width > width and (some_fit or max(row.cells) > width):
            # An unquoted 41,000 or 1,5 shifts every later cell.
            why = f"It has {row.width} cells under {width} headings. A number with a comma in it needs quotes."
            exclusions[row.number] = Exclusion("misshapen", why)
        elif separator == " " and row.width != width:
            why = f"It has {row.width} values under {width} headings. Between spaces, write - for a blank."
            exclusions[row.number] = Exclusion("misshapen", why)
    return exclusions


def _is_struck(row: Line, specs: dict[int, ColumnSpec]) -> bool:
    """Striking out its label, or a value that every row needs, strikes out the row."""
    if not any(cell.is_struck for cell in row.cells.values()):
        return False
    used = [(specs[position], cell) for position, cell in row.cells.items() if position in specs]
    return any(cell.is_struck and (k == 0 or spec.required) for k, (spec, cell) in enumerate(used))


def _summary_label(row: Line, specs: dict[int, ColumnSpec]) -> str | None:
    """A word such as "Mean" before the row's first measurement."""
    for position, cell in row.cells.items():
        spec = specs.get(position)
        text = cell.value
        if spec and spec.required and spec.kind == "text":
            # Here any word may be a name.
            return None
        summary = _SUMMARY.match(text) if type(text) is str and text[0].isalpha() else None
        if summary and not (spec and (spec.field == "remarks" or (spec.tentative and summary[0] != text))):
            return cell.text[:60]
        if spec and spec.kind == "number" and not spec.tentative:
            return None
    return None


def _swallows_lines(cell: Cell, separator: str, width: int) -> bool:
    return isinstance(cell.value, str) and cell.value.count("\n") > 1 and cell.value.count(separator) >= width

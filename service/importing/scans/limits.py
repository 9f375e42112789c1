"""A column of signs, such as a LIMS's "Qualifier", which says that the number beside it is only a limit."""

import re

from service.importing.vocabularies import TUBE_READINGS, TUBE_TENSIONS
from service.sheets.cells import Line
from service.sheets.reading_log import ReadingLog
from service.sheets.tables.headings import Column
from service.sheets.tables.table import Table

_SIGNS = {
    "<": re.compile(r"(?:<=?|≤|＜|L[TE]|less than|below) ?(?:LO[DQR]|M?[DR]L|detection(?: limit)?)?|BDL", re.I),
    ">": re.compile(r">=?|≥|＞|G[TE]|(?:greater|more) than|(?:over|above) ?range", re.I),
}
_HEADS_QUALIFIERS = re.compile(r"qual|flag|modifier|prefix", re.IGNORECASE)
_NOT_DETECTED = ("u", "nd", "n.d.", "not detected")


def join_limits(table: Table, log: ReadingLog) -> None:
    """Each sign goes before its number, which is then read as <0.001 in one cell is."""
    for column in table.columns:
        if column.is_ignored or column.field not in (None, "remarks"):
            continue
        texts = table.texts_of(column)
        signs = {text: sign for text in texts if (sign := _sign(text, column))}
        if signs and (target := _qualified_by(column, table)):
            table.rows = [_joined(row, column, target, signs, log) for row in table.rows]
            column.is_ignored = column.match is None and texts <= {*signs, "="}


def _sign(text: str, column: Column) -> str | None:
    if text.casefold() in _NOT_DETECTED and _HEADS_QUALIFIERS.search(column.heading):
        return "<"
    return next((sign for sign, pattern in _SIGNS.items() if pattern.fullmatch(text)), None)


def _qualified_by(signs: Column, table: Table) -> Column | None:
    """The results, or else the nearest tension, or else the nearest reading."""
    for fields in (("result",), TUBE_TENSIONS, TUBE_READINGS):
        if columns := [column for column in table.columns if column.field in fields]:
            return min(columns, key=lambda column: abs(column.position - signs.position))
    return None


def _joined(row: Line, column: Column, target: Column, signs: dict[str, str], log: ReadingLog) -> Line:
    sign, cell = row.cells.get(column.position), row.cells.get(target.position)
    if not sign or not cell or sign.text not in signs:
        return row
    log.mark([cell], "set_aside", reason=f"{column.name} shows that it is only a limit.")
    return row._replace(
        cells=row.cells | {target.position: cell._replace(value=signs[sign.text] + cell.text.lstrip("<>"))}
    )

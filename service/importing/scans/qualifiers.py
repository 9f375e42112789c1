"""A LIMS's "Qualifier", or a column of signs: the number beside it is only a limit, an estimate, or rejected."""

import re

from service.importing.text.remarks import reports_trouble
from service.importing.verdicts import ask_for_a_verdict, is_rejection, verdict_of_qualifier
from service.importing.vocabularies import TUBE_READINGS, TUBE_TENSIONS
from service.sheets.cells import Cell, Line
from service.sheets.meanings import Meanings
from service.sheets.numbers import is_blank
from service.sheets.reading_log import ReadingLog
from service.sheets.tables.headings import Column
from service.sheets.tables.table import Table

_SIGNS = {
    "<": re.compile(r"(?:<=?|≤|＜|L[TE]|less than|below) ?(?:LO[DQR]|M?[DR]L|detection(?: limit)?)?|BDL", re.I),
    ">": re.compile(r">=?|≥|＞|G[TE]|(?:greater|more) than|(?:over|above) ?range", re.I),
}
_HEADS_QUALIFIERS = re.compile(r"qual|flag|modifier|prefix", re.IGNORECASE)
_HEADS_CODES = re.compile(r"qualifier|\bqual\b|flag", re.IGNORECASE)
_NOT_DETECTED = ("u", "uj", "nd", "n.d.", "not detected")
_ESTIMATED = ("j", "j+", "j-", "estimated")
LONGEST_CODE = 3


def read_qualifiers(table: Table, meanings: Meanings, log: ReadingLog) -> None:
    """Each sign goes before its number, which is then read as <0.001 in one cell is. An R is left to the verdicts."""
    for column in table.columns:
        if column.is_ignored or column.field not in (None, "remarks"):
            continue
        texts = table.texts_of(column)
        signs = {text: sign for text in texts if (sign := _sign(text, column))}
        codes = {text for text in texts - {*signs, "="} if not is_blank(text)}
        has_codes = _HEADS_CODES.search(column.heading) and not column.is_mapped and all(map(_is_a_code, codes))
        is_named = "qualifier" in column.heading.casefold() and not column.match
        if not (signs or has_codes or is_named) or not (target := _qualified_by(column, table)):
            continue
        table.rows = [_joined(row, column, target, signs, log) for row in table.rows]
        if has_codes or is_named or not (codes or column.match):
            column.match, column.is_ignored, column.holds_qualifiers = None, True, True
            for cell in table.cells_of(column):
                if cell.text in codes:
                    _check_code(cell, column, meanings, log)


def _is_a_code(text: str) -> bool:
    return (len(text) <= LONGEST_CODE and not reports_trouble(text)) or is_rejection(text)


def _check_code(cell: Cell, column: Column, meanings: Meanings, log: ReadingLog) -> None:
    word = meanings.of_word(cell.text)
    said = f"{cell.text[:60]!r} under {column.name} in {cell.place}"
    if word.casefold() in _ESTIMATED:
        log.warn("remark_not_applied", f"{said} marks an estimate, which was used like any other result.")
    elif verdict_of_qualifier(word) is None:
        ask_for_a_verdict(f"{said} is not a known code, and its result was used.", cell, log)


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

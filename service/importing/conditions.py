"""Conditions that are written once and hold for many rows. No default fills one that the sheet seems to hold."""

from collections.abc import Callable
from functools import cache
from unicodedata import normalize

from service.importing.text.stated import MENTIONS
from service.sheets.reading_log import NeedsAnswer, ReadingLog, column_question, question
from service.sheets.records import Record, field_of
from service.sheets.tables.headings import Column
from service.sheets.tables.table import Table

DITTO_MARKS = {'"', "''", "〃", "”", "ditto", "same", "idem"}
_LONGEST_DITTO = max(map(len, DITTO_MARKS))


def is_left_blank(record: Record, key: str) -> bool:
    cell = record.cells.get(key)
    return cell is None or (isinstance(cell.value, str) and cell.value.casefold() in DITTO_MARKS)


def has_blanks(table: Table, column: Column) -> bool:
    cells = table.cells_of(column)
    short = {cell.value for cell in cells if type(cell.value) is str and len(cell.value) <= _LONGEST_DITTO}
    return len(cells) < len(table.rows) or any(text.casefold() in DITTO_MARKS for text in short)


def first_spellings() -> Callable[[str], str]:
    """Gives each name as it was first spelt, whatever its case and spacing since."""
    spellings: dict[str, str] = {}
    return cache(lambda name: spellings.setdefault(_bare(name), " ".join(name.split())))


def _bare(name: str) -> str:
    return "".join(normalize("NFKC", name[:400]).casefold().split()).rstrip(".")


def carry_down(records: list[Record], key: str, log: ReadingLog | None = None) -> None:
    """A blank repeats the value above it. With a log, that is warned of."""
    above = None
    for record in records:
        if not is_left_blank(record, key):
            above = record if key in record.values else None
        elif above:
            record.values[key] = above.values[key]
            record.lost.pop(key, None)
            if key in above.units:
                record.units[key] = above.units[key]
            if log:
                log.warn("value_carried_down", f"Where {field_of(key)} is blank, the value above it was used.")


def carry_down_blocks(records: list[Record], key: str, log: ReadingLog) -> None:
    """Only where values head blocks of rows. One gap among values that all differ is a missing value."""
    stated = [record.values[key] for record in records if key in record.values]
    is_dittoed = any(key in record.cells and is_left_blank(record, key) for record in records)
    heads_blocks = 3 * len(stated) <= 2 * len(records) or len(set(stated)) == 1
    if is_dittoed or (heads_blocks and records and key in records[0].cells):
        carry_down(records, key, log)


def refuse_unread_column(table: Table, condition: str, field: str) -> None:
    for column in table.columns:
        is_unread = not column.match and not column.is_ignored and table.cells_of(column)
        if is_unread and MENTIONS[condition].search(column.heading):
            message = f"The column {column.name} seems to hold {field}, but its heading is not known."
            how = f'Map it to "{field}" or to "ignore" in columns.'
            raise NeedsAnswer(column_question("condition_not_read", message, column, [field, "ignore"], how=how))


def refuse_unread_temperature(log: ReadingLog) -> None:
    """For a table that has no temperature, when other text in the file speaks of one."""
    headings = {cell for table in log.tables for column in table.columns for cell in column.cells[-1:]}
    remarks = {cell for table in log.tables for column in table.holders("remarks") for cell in table.cells_of(column)}
    passed_over = headings | {cell for cell in remarks if not any(map(str.isdigit, cell.text))}
    for grid in log.grids:
        for line in grid.lines:
            cells = [cell for cell in line.distinct if isinstance(cell.value, str) and cell not in passed_over]
            if cell := next((each for each in cells if MENTIONS["temperature_c"].search(each.text[:300])), None):
                message = (
                    f"{cell.place} speaks of a temperature, {cell.text[:60]!r}, but none could be read for the table."
                )
                how = "Set temperature_c, or add a column."
                raise NeedsAnswer(question("condition_not_read", message, "temperature_c", cells=[cell], how=how))

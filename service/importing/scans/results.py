"""A table with one result in each row, as a LIMS exports it, turned into one with a tube in each row."""

from itertools import count

from service.importing.text.remarks import reports_trouble
from service.importing.verdicts import rejected_rows
from service.sheets.cells import Cell, Line, span
from service.sheets.meanings import Meanings
from service.sheets.numbers import is_blank
from service.sheets.reading_log import ReadingLog
from service.sheets.report import SetAside
from service.sheets.tables.exclusions import excluded_rows
from service.sheets.tables.headings import Column, HeadingReader
from service.sheets.tables.table import Table
from service.sheets.vocabulary import plain

RESULT_COLUMNS = ("result_name", "result", "result_unit")
MOST_NAMES_TRIED = 200
# These may differ among one tube's results.
_OF_A_RESULT = (*RESULT_COLUMNS, "remarks", "use", "reject", "date", None)


def gather_results(table: Table, meanings: Meanings, keep_hidden: bool, log: ReadingLog) -> None:
    """Each kind of result becomes a column, and is known by its name and unit as a heading would be."""
    if not table.fields >= {"result_name", "result"}:
        for column in table.columns:
            if column.field in RESULT_COLUMNS:
                column.leave_out("its heading is not known")
        return
    for field in RESULT_COLUMNS:
        for column in _by_likelihood(table, field, meanings)[1:]:
            column.leave_out(f"another column holds {field}")
    name_at, value_at = (table.holders(field)[0].position for field in RESULT_COLUMNS[:2])
    rows = _without_rejected(table, meanings, keep_hidden, log)
    results = [row for row in rows if name_at in row.cells]
    results = _with_mixed_units_in_cells(table, results, meanings, log)
    places = _add_columns(table, results, name_at, HeadingReader(meanings))
    tubes, is_read_again = _tubes(table, results, places, value_at, by_date=False)
    if is_read_again and "date" in table.fields:
        tubes, _ = _tubes(table, results, places, value_at, by_date=True)
    for column in table.columns:
        if column.field and column.field not in RESULT_COLUMNS:
            log.mark(table.cells_of(column), "value", column.field)
        elif not column.field:
            log.mark(table.cells_of(column), "unused", reason="Its column was not used.")
    table.rows = tubes


def _by_likelihood(table: Table, field: str, meanings: Meanings) -> list[Column]:
    """A LIMS may have both an analysis and a component. The result's name is in the one with more known headings."""

    def rank(column: Column) -> tuple[bool, bool, int]:
        known = [text for text in list(table.texts_of(column))[:MOST_NAMES_TRIED] if meanings.vocabulary.match(text)]
        return column.is_mapped, bool(column.match and column.match.matched_by == "name"), len(known)

    return sorted(table.holders(field), key=rank, reverse=True)


def _without_rejected(table: Table, meanings: Meanings, keep_hidden: bool, log: ReadingLog) -> list[Line]:
    """A rejected result does not take its tube's others with it."""
    reasons = {number: each.reason for number, each in excluded_rows(table, keep_hidden).items()}
    reasons |= rejected_rows(table, meanings, log)
    for row in table.rows:
        if why := reasons.get(row.number):
            log.mark(row.distinct, "set_aside", reason=why)
            log.set_aside.append(SetAside(row=row.number, reason=why, sheet=table.grid.sheet, cells=span(row.distinct)))
            log.warn("row_set_aside", f"The result in row {row.number} was set aside. {why}")
    table.rows = [row for row in table.rows if row.number not in reasons]
    return table.rows


def _with_mixed_units_in_cells(table: Table, results: list[Line], meanings: Meanings, log: ReadingLog) -> list[Line]:
    """A result that comes in several known units is one column, with its unit after each number.

    Of a tube that has it in two units, the first is read.
    """
    if "result_unit" not in table.fields:
        return results
    name_at, value_at, unit_at = (table.holders(field)[0].position for field in RESULT_COLUMNS)
    whole = {row.number: row.cells for row in results if value_at in row.cells and unit_at in row.cells}
    units: dict[str, set[str]] = {}
    for name, spelling in {(cells[name_at].text, cells[unit_at].text) for cells in whole.values()}:
        units.setdefault(name, set()).add(plain(spelling))
    several = [name for name, spellings in units.items() if len(spellings) > 1][:MOST_NAMES_TRIED]
    mixed = {
        name
        for name in several
        if (match := meanings.vocabulary.match(name)) and units[name] <= match.spec.units.keys()
    }
    labels = [each.position for each in table.columns if each.field in ("tube", "scan", "date")]
    first_units: dict[tuple[str, ...], str] = {}
    kept = []
    for row in results:
        if row.number not in whole or row.cells[name_at].text not in mixed:
            kept.append(row)
            continue
        cells = dict(row.cells)
        value = cells[value_at]
        unit = cells.pop(unit_at)
        key = tuple(cells[k].text if k in cells else "" for k in (name_at, *labels))
        if "tube" in table.fields and first_units.setdefault(key, unit.text) != unit.text:
            log.mark([cells[name_at], value, unit], "unused", reason="Its tube has this result in another unit.")
            continue
        log.mark([unit], "heading")
        log.mark(log.unclaimed([value]), "value", "result")
        cells[value_at] = value._replace(value=f"{value.text} {unit.text}")
        kept.append(row._replace(cells=cells))
    return kept


def _add_columns(table: Table, results: list[Line], name_at: int, reader: HeadingReader) -> dict[int, int]:
    """Returns each row's new column, by the row's number."""
    positions = count(table.columns[-1].position + 1)
    units = table.holders("result_unit")
    columns: dict[tuple[str, ...], Column] = {}
    places = {}
    for row in results:
        name = row.cells[name_at]
        stated = [row.cells[each.position] for each in units if each.position in row.cells]
        unit = [cell for cell in stated[:1] if not is_blank(cell.text)]
        key = tuple(plain(cell.text) for cell in (name, *unit))
        if key not in columns:
            in_brackets = [cell._replace(value=f"({cell.text})") for cell in unit]
            columns[key] = reader.column(next(positions), [name, *in_brackets])
            columns[key].cells = []
            columns[key].key = columns[key].heading
        columns[key].cells += [*stated, name]
        places[row.number] = columns[key].position
    table.columns += columns.values()
    return places


def _tubes(
    table: Table, results: list[Line], places: dict[int, int], value_at: int, by_date: bool
) -> tuple[list[Line], bool]:
    """With whether any tube has a result twice. That starts another row, as does a value that differs."""
    added = set(places.values())
    own = [each for each in table.columns if each.position not in added and each.field not in RESULT_COLUMNS]
    telling = [each.position for each in own if each.field not in _OF_A_RESULT or (by_date and each.field == "date")]
    labels = [each.position for each in own if each.field in ("tube", "scan", "date") and each.position in telling]
    tubes: list[Line] = []
    latest: dict[tuple[str, ...], dict[int, Cell]] = {}
    is_read_again = False
    for row in results:
        key = tuple(
            row.cells[k].text if k in row.cells else "" for k in (labels if "tube" in table.fields else telling)
        )
        cells = latest.get(key)
        place = places[row.number]
        is_read_again |= cells is not None and place in cells
        if (
            cells is None
            or place in cells
            or any(k in cells and k in row.cells and cells[k].value != row.cells[k].value for k in telling)
        ):
            cells = latest[key] = {}
            tubes.append(Line(row.number, cells))
        for column in own:
            if column.position in row.cells and (column.position not in cells or _says_more(column, row)):
                cells[column.position] = row.cells[column.position]
        if value_at in row.cells:
            cells[place] = row.cells[value_at]
    return [tube for tube in tubes if tube.cells], is_read_again


def _says_more(column: Column, row: Line) -> bool:
    return column.field == "remarks" and reports_trouble(row.cells[column.position].text)

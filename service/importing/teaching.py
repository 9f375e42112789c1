"""Make a layout from one file and what its user said of it, with every fixed place turned into a relative one."""

import json
from collections.abc import Mapping
from contextlib import suppress

from pydantic import ValidationError

from service.errors import InvalidInput, NotFound
from service.importing.datasets import preview
from service.importing.layouts.places import Relative, mark_of, relative, undated
from service.importing.layouts.saved import FIXED_PLACE, LAYOUTS, Habits, LayoutEntry, LayoutRecord, check_layout
from service.importing.options import PreviewOptions
from service.schema import Name
from service.settings import Settings
from service.sheets.cells import Cell, address
from service.sheets.meanings import Taught, key_of_text, taught_by
from service.sheets.panels import unit_with
from service.sheets.reading_log import ReadingLog
from service.sheets.tables.headings import Column
from service.sheets.tables.table import Table
from service.store.database import Database
from service.store.documents import check_name

LONGEST_KEY = 180


class TeachingOptions(PreviewOptions):
    name: Name
    replace: bool = False
    """Replace any layout of this name."""


def teach_layout(
    content: bytes, options: TeachingOptions, database: Database, settings: Settings, if_match: str | None = None
) -> LayoutRecord:
    layouts = LAYOUTS.all(database)
    log = ReadingLog()
    given = options.model_dump(exclude={"name", "replace", "on_question"})
    reading = PreviewOptions(**given)
    data = preview(content, reading, settings, layouts, log).data
    if not log.tables:
        raise InvalidInput("This file has no table to teach. ThermoML needs no layout.")
    used = next((layout for layout in layouts if layout.name == log.layout), LayoutEntry(name=options.name))
    entry, rows_of_this_file = _learnt(options, used, log)
    check_name(entry)
    check_layout(entry)
    untaught = dict.fromkeys(Taught._fields) | {"layout": entry.name, "rows": json.dumps(rows_of_this_file)}
    if preview(content, reading.model_copy(update=untaught), settings, [entry]).data != data:
        raise InvalidInput("Some of what was taught holds only by its place in this file. Give it a heading or label.")
    if options.replace:
        with suppress(NotFound):
            return LAYOUTS.update(database, entry.name, entry, if_match)
    return LAYOUTS.create(database, entry)


def _learnt(options: TeachingOptions, used: LayoutEntry, log: ReadingLog) -> tuple[LayoutEntry, dict[str, str]]:
    """It adds to the layout that the file was read with. With it come the rows that were skipped for their number."""
    given = taught_by(options)
    known = used.taught
    first = log.tables[0]
    row_keys = {key: _row_key(key, log) for key in given.rows}
    habits = used.model_dump(include=set(Habits.model_fields))
    habits |= options.model_dump(include=set(Habits.model_fields), exclude_none=True)
    headings = [undated(cell.text)[:LONGEST_KEY] for column in first.columns for cell in column.cells]
    try:
        entry = LayoutEntry(
            name=options.name,
            type=options.type,
            columns={**known.columns, **_columns(given.columns, log.tables)},
            labels={**known.labels, **{_label_key(key, first): target for key, target in given.labels.items()}},
            rows={**known.rows, **{text: given.rows[key] for key, text in row_keys.items() if text}},
            words={**known.words, **given.words},
            headings=list(dict.fromkeys(filter(mark_of, headings))),
            notes=used.notes,
            **habits,
        )
    except ValidationError as error:
        fault = error.errors()[0]
        raise InvalidInput(f"A layout cannot hold these {fault['loc'][0]}: {fault['msg']}.") from None
    return entry, {key: given.rows[key] for key, text in row_keys.items() if not text}


def _columns(given: Mapping[str, str], tables: list[Table]) -> dict[str, str]:
    """By whole headings, so that one with another unit is not taken for the same."""
    by_key = {key_of_text(key): target for key, target in given.items()}

    def target_of(column: Column) -> str | None:
        names = [f"#{column.position}", column.heading, undated(column.heading), *(c.text for c in column.cells[::-1])]
        return next((by_key[key] for key in map(key_of_text, names) if key in by_key), None)

    # A table with one result in each row has its names in the rows.
    headed = {key_of_text(cell.text) for table in tables for column in table.columns for cell in column.cells}
    headed |= {key_of_text(column.heading) for table in tables for column in table.columns}
    learnt = {
        key: target
        for key, target in given.items()
        if key_of_text(key) not in headed and not FIXED_PLACE.fullmatch(key)
    }
    for table in tables:
        for column in table.columns:
            if target := target_of(column):
                mark = mark_of(column.heading)
                is_told = mark and all(target_of(c) == target for c in table.columns if mark_of(c.heading) == mark)
                learnt[undated(column.heading)[:LONGEST_KEY] if is_told else _column_key(column, table)] = target
    return learnt


def _landmark(table: Table, what: str) -> tuple[Column, Cell]:
    """The first heading whose text the table has once."""
    marks = [mark_of(cell.text) for column in table.columns for cell in column.cells]
    for column in table.columns:
        for cell in column.cells:
            if (mark := mark_of(cell.text)) and marks.count(mark) == 1:
                return column, cell
    raise InvalidInput(f"The table has no heading by which {what} could be found in another file. Give it one.")


def _column_key(column: Column, table: Table) -> str:
    landmark, cell = _landmark(table, f"column {column.position}")
    offset = column.position - landmark.position
    down, right = (offset, 0) if table.runs_across else (0, offset)
    return Relative(undated(cell.text)[:LONGEST_KEY], down, right).key


def _label_key(key: str, table: Table) -> str:
    """A cell is found from the text that touches it, or else from the table."""
    if not key.startswith("@") or not FIXED_PLACE.fullmatch(key):
        return key
    row, column = relative(key).down + 1, relative(key).right + 1
    lines = {line.number: line for line in table.grid.lines}
    left = lines[row].cells.get(column - 1) if row in lines else None
    above = lines[row - 1].cells.get(column) if row - 1 in lines else None
    label = next((cell for cell in (left, above) if cell and _is_lasting(cell)), None)
    anchor = label or _landmark(table, address(max(row, 1), max(column, 1)))[1]
    return Relative(undated(anchor.text)[:LONGEST_KEY], row - anchor.row, column - anchor.column).key


def _row_key(key: str, log: ReadingLog) -> str | None:
    """The text that the row starts with. None for a row such as a tube's, which is skipped in this file alone."""
    if not FIXED_PLACE.fullmatch(key):
        return key
    skipped = (
        line
        for grid in log.grids
        for line in grid.lines
        if key in (f"#{line.number}", f"#{line.number} of {grid.sheet}")
    )
    if not (line := next(skipped, None)) or not _is_lasting(first := line.distinct[0]):
        return None
    read = {key_of_text(row.distinct[0].text) for table in log.tables for row in table.rows if row.cells}
    # Where tubes go by words or letters, one that was lost is no rule.
    is_like_a_tube = any(each.isalpha() for each in read)
    return None if is_like_a_tube or key_of_text(first.text) in read else first.text[:LONGEST_KEY]


def _is_lasting(cell: Cell) -> bool:
    """Whether it is a wording that the next file will have too. One with a digit is likely to be a value."""
    is_wording = isinstance(cell.value, str) and unit_with(cell) is None and len(mark_of(cell.text)) > 1
    return is_wording and not any(map(str.isdigit, cell.text))

"""Open a user's file, and find its tables."""

import re
from collections import Counter
from collections.abc import Callable
from typing import TypeAlias

from service.errors import InvalidInput
from service.settings import Settings
from service.sheets.cells import Cell, Grid, Line, span
from service.sheets.formats.builder import Allowance
from service.sheets.formats.detect import read_grids
from service.sheets.formats.spaced import read_spaced
from service.sheets.meanings import Meanings
from service.sheets.reading_log import NeedsAnswer, ReadingLog, question
from service.sheets.report import SheetOptions
from service.sheets.tables.arrangements import side_by_side, tables_across
from service.sheets.tables.blocks import check_table_count, likeliest_table, tables_down
from service.sheets.tables.footnotes import link_footnotes
from service.sheets.tables.heading_lines import score
from service.sheets.tables.headings import Column, HeadingReader
from service.sheets.tables.line_kinds import is_number
from service.sheets.tables.side_panels import panel_beside, without
from service.sheets.tables.table import Table
from service.sheets.vocabulary import plain

# Room for titles and headings, beyond the rows of data.
SPARE_ROWS = 2000
LINES_TO_TELL_THE_SEPARATOR = 100
TableFinder: TypeAlias = Callable[[Grid, list[Line], HeadingReader], list[Table]]


def find_tables(
    content: bytes,
    meanings: Meanings,
    options: SheetOptions,
    settings: Settings,
    log: ReadingLog,
    most_rows: int | None = None,
    finder: TableFinder | None = None,
) -> list[Table]:
    """`most_rows` is the server's limit unless it is given. `finder` knows an arrangement that is tried first."""
    most_rows = most_rows or settings.max_observations
    reader = HeadingReader(meanings)
    allowance = Allowance(most_rows + SPARE_ROWS, settings.max_workbook_bytes, options.sheet)
    grids = [grid for grid in read_grids(content, options.encoding, allowance) if grid.lines]
    if not grids:
        raise InvalidInput("The file is empty.")
    if grids[0].format == "text":
        grids = [_best_split(grids, reader, allowance)]
    log.grids = grids
    tables = _tables_of(_shown(grids, options, log), reader, finder, log)
    link_footnotes(tables)
    tables = _chosen(tables, options, log)
    if any(table.grid.is_cut_short for table in tables) or _row_count(tables) > most_rows:
        raise InvalidInput(f"This server takes at most {most_rows:,} rows. Send fewer.")
    for table in tables:
        _complete(table, reader)
    named = [text for table in tables for column in table.holders("result_name") for text in table.texts_of(column)]
    reader.check_mapping([column for table in tables for column in table.columns], named)
    log.tables = tables
    for grid in grids:
        _warn_of_the_file(grid, log)
    return tables


def require_one_sheet(tables: list[Table]) -> None:
    names = list(dict.fromkeys(table.grid.sheet or "" for table in tables))
    if len(names) > 1:
        message = f"Several sheets hold such a table: {', '.join(map(repr, names))}."
        how = "Choose one with sheet."
        raise NeedsAnswer(question("several_sheets", message, "sheet", {name: name for name in names}, how=how))


def which_table(tables: list[Table], why: str) -> NeedsAnswer:
    choices = {str(number): _label(table) for number, table in enumerate(tables, start=1)}
    listed = "; ".join(f"{number} for {label!r}" for number, label in list(choices.items())[:12])
    return NeedsAnswer(question("several_tables", why, "table", choices, how=f"Choose one with table: {listed}."))


def _label(table: Table) -> str:
    if table.label:
        return table.label
    # A title that touches the headings may have been read as their top line.
    titles = [*table.titles, *(line for line in table.heading[:-1][:1] if len(line.distinct) == 1)]
    return titles[-1].text[:80] if titles else f"{span(table.rows[0].distinct)}, under {table.heading[-1].text[:60]}"


def _row_count(tables: list[Table]) -> int:
    return sum(len(table.rows) for table in tables)


def _best_split(grids: list[Grid], reader: HeadingReader, allowance: Allowance) -> Grid:
    """Spaces part the columns only if no separator does."""

    def is_heading(text: str) -> bool:
        match = reader.column(0, [Cell(text, None, 0, 0)]).match
        return match is not None and match.is_complete and match.matched_by != "spelling"

    best = max(grids, key=lambda grid: _rank(grid, reader)) if len(grids) > 1 else grids[0]
    lines = best.lines[:LINES_TO_TELL_THE_SEPARATOR]
    if _tables_in(best, lines, reader):
        return best
    spaced = read_spaced(best, allowance, is_heading)
    first = spaced.lines[:LINES_TO_TELL_THE_SEPARATOR]
    is_wider = sum(len(line.cells) for line in first) > sum(len(line.cells) for line in lines)
    return spaced if first and (is_wider or _tables_in(spaced, first, reader)) else best


def _rank(grid: Grid, reader: HeadingReader) -> tuple[int, int, int]:
    """Split at the wrong separator, a file has fewer known headings, and the right one is left inside them."""
    lines = grid.lines[:LINES_TO_TELL_THE_SEPARATOR]
    tables = _tables_in(grid, lines, reader)
    table = tables[0] if tables else likeliest_table(grid, lines, reader)
    unsplit = [column for column in table.columns if any(re.search(r"[;\t|]", cell.text) for cell in column.cells)]
    known = score([column for column in table.columns if column not in unsplit])
    words = sum(not is_number(cell, reader.vocabulary) for cell in table.heading[-1].cells.values())
    return known, len(tables), words


def _tables_in(grid: Grid, lines: list[Line], reader: HeadingReader) -> list[Table]:
    return tables_down(grid, lines, reader) or tables_across(grid, lines, reader)


def _shown(grids: list[Grid], options: SheetOptions, log: ReadingLog) -> list[Grid]:
    if options.sheet:
        return grids
    for grid in grids:
        if grid.is_hidden:
            message = f"The sheet {grid.sheet!r} is hidden, and was not read. Name it in sheet to read it."
            asked = question("hidden_sheet", message, "sheet", {grid.sheet or "": grid.sheet or ""})
            if all(each.is_hidden for each in grids):
                raise NeedsAnswer(asked)
            log.ask(asked)
            log.mark(grid.cells, "unused", reason="Its sheet is hidden.")
    return [grid for grid in grids if not grid.is_hidden]


def _lines_of(grid: Grid, meanings: Meanings, log: ReadingLog) -> list[Line]:
    ignored = [line for line in grid.lines if meanings.is_row_ignored(line)]
    for line in ignored:
        log.mark(line.distinct, "unused", reason="Its row is mapped to ignore.")
    numbers = {line.number for line in ignored}
    return [line for line in grid.lines if line.number not in numbers]


def _tables_with_panels(grid: Grid, lines: list[Line], reader: HeadingReader) -> list[Table]:
    """A panel's cells can mislead the search for tables, so that is done again without them."""
    tables = _tables_in(grid, lines, reader)
    panels = [(table.heading[-1].number, panel) for table in tables if (panel := panel_beside(table, reader.meanings))]
    if not panels:
        return tables
    tables = _tables_in(grid, without(lines, [line for _, panel in panels for line in panel]), reader)
    for table in tables:
        own = [line for number, panel in panels if number == table.heading[-1].number for line in panel]
        table.beside = list({line.number: line for line in own}.values())
    return tables


def _tables_of(grids: list[Grid], reader: HeadingReader, finder: TableFinder | None, log: ReadingLog) -> list[Table]:
    tables: list[Table] = []
    kept = [(grid, _lines_of(grid, reader.meanings, log)) for grid in grids]
    for grid, lines in kept:
        if finder and (others := finder(grid, lines, reader)):
            tables += others
        else:
            for table in _tables_with_panels(grid, lines, reader):
                _narrow_merged_columns(table)
                tables += [piece for piece in side_by_side(table, reader.vocabulary) if piece.rows]
                check_table_count(tables)
    if tables:
        return tables
    nearest = [likeliest_table(grid, lines or grid.lines, reader) for grid, lines in kept]
    return [max(nearest, key=lambda table: (score(table.columns), len(table.columns)))]


def _narrow_merged_columns(table: Table) -> None:
    """A heading that was merged sideways only for room is one column."""
    kept: list[Column] = []
    for column in table.columns:
        if not kept or kept[-1].cells != column.cells:
            kept.append(column)
        elif not table.cells_of(kept[-1]):
            kept[-1] = column
        elif set(table.cells_of(column)) <= set(table.cells_of(kept[-1])):
            for row in table.rows:
                row.cells.pop(column.position, None)
        else:
            kept.append(column)
    table.columns = kept


def _chosen(tables: list[Table], options: SheetOptions, log: ReadingLog) -> list[Table]:
    if options.table is None:
        return tables
    if options.table > len(tables):
        raise InvalidInput(f"The file has {len(tables)} such tables.", "table", options.table)
    chosen = tables[options.table - 1]
    for table in tables:
        if table is not chosen:
            cells = (cell for line in (*table.titles, *table.heading, *table.rows) for cell in line.distinct)
            log.mark(cells, "unused", reason="Another table was chosen.")
    return [chosen]


def _complete(table: Table, reader: HeadingReader) -> None:
    """Add the columns that have no heading, and note what the sheet hides."""
    headed = {column.position for column in table.columns}
    unheaded = {position for row in table.rows for position in row.cells} - headed
    table.columns = sorted(
        [*table.columns, *(reader.column(position, []) for position in unheaded)], key=lambda column: column.position
    )
    hidden = table.grid.hidden_columns
    if table.runs_across:
        hidden = {line.number for line in table.grid.lines if line.is_hidden}
    counts = Counter(plain(column.heading) for column in table.columns)
    for column in table.columns:
        column.is_hidden = column.position in hidden
        key = plain(column.heading)
        is_unique = key and counts[key] == 1 and not column.heading.startswith("#")
        is_named = is_unique and not reader.meanings.maps_position(column.position)
        column.key = column.heading if is_named else f"#{column.position}"


def _warn_of_the_file(grid: Grid, log: ReadingLog) -> None:
    if grid.decoded and grid.decoded.guessed:
        message = f"The file was read as {grid.decoded.encoding}. If names look wrong, give its encoding."
        log.ask(question("encoding_guessed", message, "encoding"))
    if grid.is_cut_narrow:
        log.warn("columns_cut_off", f"Cells to the right of column IV of {grid.sheet or 'the file'!r} were not read.")
    for comment in grid.comments:
        log.warn("comment_not_used", f"The comment on {comment.place} was not used: {comment.text!r}.")

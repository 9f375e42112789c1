"""Tables that stand side by side, or that run across the sheet."""

from collections import Counter
from copy import copy
from dataclasses import replace
from itertools import pairwise

from service.sheets.cells import Cell, Grid, Line
from service.sheets.formats.builder import MAX_COLUMNS, check_reuse
from service.sheets.tables.blocks import check_table_count, tables_down
from service.sheets.tables.headings import Column, HeadingReader
from service.sheets.tables.table import Table
from service.sheets.vocabulary import Vocabulary


def side_by_side(table: Table, vocabulary: Vocabulary) -> list[Table]:
    return _repeated_headings(table, vocabulary) or _labelled_groups(table, vocabulary) or [table]


def _repeated_headings(table: Table, vocabulary: Vocabulary) -> list[Table]:
    """Each has all its own columns, so the first heading comes round again."""
    known = [column for column in table.columns if column.match]
    starts = [column.position for column in known if column.field == known[0].field]
    if len(starts) < 2:
        return []
    check_reuse(len(starts) * sum(len(line.cells) for line in (*table.titles, *table.rows, *table.footnotes)))
    pieces = []
    for first, end in pairwise([1, *starts[1:], MAX_COLUMNS + 1]):
        columns = [column for column in table.columns if first <= column.position < end]
        piece = replace(table, columns=columns, label=next((each.group for each in columns if each.group), ""))
        if not vocabulary.is_table(piece.fields):
            return []
        piece.rows, piece.footnotes = _cut(table.rows, first, end), _cut(table.footnotes, first, end)
        piece.titles = table.titles if table.runs_across else _titles_over(table.titles, first, end, starts[1])
        pieces.append(piece)
    return pieces


def _titles_over(titles: list[Line], first: int, end: int, second_start: int) -> list[Line]:
    """A line that stays over the first table is taken to be for all of them."""
    over: list[Line] = []
    for line in titles:
        over += [line] if max(line.cells) < second_start else _cut([line], first, end)
    return over


def _cut(lines: list[Line], first: int, end: int) -> list[Line]:
    return [part for line in lines if (part := line.between(first, end - 1)).cells]


def _labelled_groups(table: Table, vocabulary: Vocabulary) -> list[Table]:
    """They share their first columns, and a label over the others tells them apart."""
    single = [column for column in table.columns if column.match and not column.match.spec.repeats]
    counts = Counter((column.field, column.date) for column in single)
    repeated = [column for column in single if counts[column.field, column.date] > 1]
    labels = list(dict.fromkeys(column.group for column in repeated))
    if len(labels) < 2 or not all(map(vocabulary.names_a_set, labels)):
        return []
    check_reuse(len(labels) * sum(len(row.cells) for row in table.rows))

    def belongs(column: Column, label: str) -> bool:
        return column.group == label or column.group not in labels or column.position < repeated[0].position

    pieces = []
    for label in labels:
        others = {column.position for column in table.columns if not belongs(column, label)}
        columns = [copy(column) for column in table.columns if column.position not in others]
        rows = [row._replace(cells={k: cell for k, cell in row.cells.items() if k not in others}) for row in table.rows]
        pieces.append(replace(table, columns=columns, rows=[row for row in rows if row.cells], label=label))
    return pieces if all(vocabulary.is_table(piece.fields) for piece in pieces) else []


def tables_across(grid: Grid, lines: list[Line], reader: HeadingReader) -> list[Table]:
    """Tables whose headings run down their first column."""
    tables: list[Table] = []
    titles: list[Line] = []
    for block in _blocks(lines, reader):
        found = tables_down(grid, _transposed(block, grid), reader) if len(block) <= MAX_COLUMNS else []
        for table in found:
            table.runs_across = True
            table.titles = [*titles, *table.titles]
        tables += found
        check_table_count(tables)
        if found:
            titles = []
        else:
            titles += block
    if tables:
        tables[-1].footnotes += titles
    return tables


def _blocks(lines: list[Line], reader: HeadingReader) -> list[list[Line]]:
    """Runs of lines, cut at each title and wherever the labels start again."""
    required, readings = reader.vocabulary.required, reader.vocabulary.readings
    blocks: list[list[Line]] = []
    fields: set[str] = set()
    follows_title = True
    for line in lines:
        field = reader.column(0, line.distinct[:1]).field
        is_title = _is_title_across(line, field, follows_title, reader.vocabulary)
        starts_again = reader.vocabulary.is_table(fields) and (
            line.distinct[0].text == blocks[-1][0].distinct[0].text
            or (field in required and field in fields)
            or (line.after_gap and field not in readings)
        )
        ends_preamble = line.after_gap and not fields & required
        if is_title or follows_title or starts_again or ends_preamble:
            blocks.append([])
            fields = set()
        blocks[-1].append(line)
        if field:
            fields.add(field)
        follows_title = is_title
    return blocks


def _is_title_across(line: Line, field: str | None, follows_title: bool, vocabulary: Vocabulary) -> bool:
    """`field` is what the line's first cell names."""
    if field in vocabulary.readings:
        return False
    if len(line.distinct) == 1:
        return True
    # A label with one value, before the table has begun, is a condition of the whole.
    is_pair = len(line.distinct) == 2 and field not in vocabulary.required
    is_before_table = field != "remarks" if line.after_gap else follows_title
    return is_pair and is_before_table


def _transposed(block: list[Line], grid: Grid) -> list[Line]:
    columns: dict[int, dict[int, Cell]] = {}
    for line in block:
        for position, cell in line.cells.items():
            columns.setdefault(position, {})[line.number] = cell
    return [
        Line(k, columns[k], after_gap=k - 1 not in columns, is_hidden=k in grid.hidden_columns) for k in sorted(columns)
    ]

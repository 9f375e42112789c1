"""Walk down a grid, and cut it into tables at each heading or title."""

from copy import copy
from dataclasses import replace

from service.errors import TooLarge
from service.sheets.cells import Grid, Line
from service.sheets.meanings import Meanings
from service.sheets.tables.heading_lines import MAX_TITLE_LINES, heading_at, is_data, lines_below, score
from service.sheets.tables.headings import HeadingReader
from service.sheets.tables.line_kinds import (
    ends_table,
    has_key,
    holds_text,
    is_labelled_value,
    is_number,
    is_plainly_a_row,
    is_title,
    key_columns,
)
from service.sheets.tables.table import Table

MAX_TABLES = 500


def tables_down(grid: Grid, lines: list[Line], reader: HeadingReader) -> list[Table]:
    """Tables whose headings are above their rows."""
    walk = _Walk(reader.meanings)
    index = 0
    while index < len(lines):
        line = lines[index]
        if walk.goes_on_with(line):
            index += 1
        elif heading := heading_at(lines, index, walk.loose, walk.current, reader):
            lines_above = sum(each.number < line.number for each in heading)
            walk.start(Table(grid, reader.columns(heading), heading), lines_above)
            index += len(heading) - lines_above
        else:
            walk.take(line)
            index += 1
    return walk.finish()


def likeliest_table(grid: Grid, lines: list[Line], reader: HeadingReader) -> Table:
    """For a grid with no complete heading: what comes nearest, so that the rest can be asked."""

    def rank(index: int) -> tuple[bool, bool, int, int]:
        """In another language, a heading is told only by what a user has said of it, or by the numbers under it."""
        line = lines[index]
        columns = reader.columns([lines[index]])
        words = [cell for cell in line.distinct if not is_number(cell, reader.vocabulary)]
        is_taught = any(each.is_mapped and not reader.meanings.maps_position(each.position) for each in columns)
        under = [each for each in lines[index + 1 : index + 3] if is_data(each, reader)]
        heads_numbers = any(len(each.cells) <= len(words) == len(line.distinct) for each in under)
        return is_taught, heads_numbers, score(columns), len(words)

    first_row = next((k for k, line in enumerate(lines[:MAX_TITLE_LINES]) if is_data(line, reader)), None)
    index = max(range(min(len(lines), MAX_TITLE_LINES)), key=rank)
    is_unheaded = first_row is not None and (
        index >= first_row or len(lines[index].cells) <= len(lines[first_row].cells) / 2
    )
    if first_row is not None and is_unheaded and is_data(lines[index if index >= first_row else first_row], reader):
        first = lines[first_row]
        columns = [reader.column(position, []) for position in first.cells]
        return Table(
            grid, columns, [Line(first.number - 1, {}, width=first.width)], lines[first_row:], lines[:first_row]
        )
    heading = [lines[index], *lines_below([lines[index]], lines, index, reader)]
    return Table(grid, reader.columns(heading), heading, rows=lines[index + len(heading) :], titles=lines[:index])


def check_table_count(tables: list[Table]) -> None:
    if len(tables) > MAX_TABLES:
        raise TooLarge(f"The file has more than {MAX_TABLES} tables. Send fewer.")


class _Walk:
    """`loose` are the lines since the last row that are in no table yet. A table counts once it has a row."""

    def __init__(self, meanings: Meanings) -> None:
        self.current: Table | None = None
        self.loose: list[Line] = []
        self._tables: list[Table] = []
        self._meanings, self._vocabulary = meanings, meanings.vocabulary
        self._key: int | None = None

    def start(self, table: Table, lines_above: int) -> None:
        """The last `lines_above` of the loose lines are part of its heading."""
        titles = self.loose[: len(self.loose) - lines_above]
        if self.current and not self.current.rows:
            titles = [*self.current.titles, *self.current.heading, *titles]
        table.titles = self._without_footnotes(titles, following=table.heading[0])
        # A catalog's key is a name, so any column of numbers tells its rows.
        numeric = [column for column in table.columns if not holds_text(column)]
        keys = key_columns(table.columns, self._vocabulary) if self._vocabulary.has_titles else numeric
        self.current = table
        self.loose = []
        self._key = keys[0].position if keys else None

    def goes_on_with(self, line: Line) -> bool:
        """Takes the line if it is plainly the next row, as nearly all are."""
        table = self.current
        if table is None or self.loose or not table.rows or not self._key or not is_plainly_a_row(line, self._key):
            return False
        table.rows.append(line)
        return True

    def take(self, line: Line) -> None:
        if self.current and ends_table(line, self.current, self._vocabulary, follows_title=bool(self.loose)):
            self.current = None
        if self.current and self._is_row(line, self.current):
            self._add_row(line, self.current)
        else:
            self.loose.append(line)

    def finish(self) -> list[Table]:
        if self._tables:
            self._tables[-1].footnotes += self.loose
        return self._tables

    def _is_row(self, line: Line, table: Table) -> bool:
        is_apart = line.after_gap or bool(self.loose)
        if is_title(line, table, self._vocabulary) or is_labelled_value(line, table, self._meanings, is_apart):
            return False
        return not self.loose or has_key(line, table, self._vocabulary)

    def _add_row(self, line: Line, table: Table) -> None:
        if self.loose and table.rows:
            # A title among the rows starts another table under the same heading.
            columns = [copy(column) for column in table.columns]
            table = replace(table, columns=columns, rows=[], titles=[], footnotes=[])
        if not table.rows:
            table.titles = [*table.titles, *self._without_footnotes(self.loose, following=line)]
            self._tables.append(table)
            check_table_count(self._tables)
        table.rows.append(line)
        self.current = table
        self.loose = []

    def _without_footnotes(self, lines: list[Line], following: Line) -> list[Line]:
        """Text that touches the table above, and is parted from the one below, goes to the upper one."""
        if not self._tables:
            return lines
        gap = next((k for k, line in enumerate([*lines, following]) if line.after_gap), 0)
        self._tables[-1].footnotes += lines[:gap]
        return lines[gap:]

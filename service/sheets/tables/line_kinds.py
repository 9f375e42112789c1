"""What one line is to the table above it: a row, a title, or the start of something else."""

import re
from itertools import groupby

from service.sheets.cells import Cell, Line
from service.sheets.dates import is_date
from service.sheets.meanings import Meanings
from service.sheets.numbers import (
    is_bare_number,
    is_blank,
    is_plain_number,
    read_number,
    without_qualifier,
    without_uncertainty,
)
from service.sheets.panels import is_unit
from service.sheets.tables.footnotes import is_footnote
from service.sheets.tables.headings import Column
from service.sheets.tables.table import Table
from service.sheets.vocabulary import Vocabulary, plain


def is_number(cell: Cell, vocabulary: Vocabulary) -> bool:
    """Alone, or with a unit that is known."""
    if not isinstance(cell.value, str):
        return isinstance(cell.value, float)
    if is_plain_number(cell.value):
        return True
    reading = read_number(without_uncertainty(cell.value)) or read_number(without_qualifier(cell.value))
    if reading is None:
        return False
    return not reading.suffix or (plain(reading.suffix) in vocabulary.unit_spellings and not is_date(cell))


def is_text(line: Line, vocabulary: Vocabulary) -> bool:
    return not any(is_number(cell, vocabulary) for cell in line.cells.values())


def is_mostly_numbers(line: Line) -> bool:
    """Bare ones: 25 °C may well be a heading."""
    return 3 * sum(is_bare_number(cell.text) for cell in line.cells.values()) > len(line.cells)


def has_a_run_of_words(line: Line) -> bool:
    """Two or more texts together, with a blank either side, as a heading has beside a panel of numbers."""
    runs = groupby(enumerate(line.cells.items()), key=lambda each: each[1][0] - each[0])
    texts = ([cell.text for _, (_, cell) in run] for _, run in runs)
    return any(len(run) > 1 and all(text[0].isalpha() for text in run) for run in texts)


def holds_text(column: Column | None) -> bool:
    return column is None or column.match is None or column.match.spec.kind != "number"


def key_columns(columns: list[Column], vocabulary: Vocabulary) -> list[Column]:
    """Those in which every row needs a value."""
    required = [column for column in columns if column.field in vocabulary.required]
    return required or [column for column in columns if column.field == "result_name"]


def has_key(line: Line, table: Table, vocabulary: Vocabulary) -> bool:
    """Whether it has a value in a key column or, in a table with none, two numbers."""
    keys = key_columns(table.columns, vocabulary)
    if not keys:
        cells = [line.cells.get(column.position) for column in table.columns if column.match]
        return sum(is_number(cell, vocabulary) for cell in cells if cell) > 1
    for column in keys:
        cell = line.cells.get(column.position)
        if cell and (holds_text(column) or cell.lacks_result or is_number(cell, vocabulary)):
            return True
    return False


def is_plainly_a_row(line: Line, key: int) -> bool:
    """It has a number in the table's first key column, and is too long to be a label and its value."""
    cells = line.cells
    value = cells[key].value if key in cells else None
    if not (type(value) is float or (type(value) is str and is_plain_number(value))):
        return False
    # A text file has no merged cells, which would count more than once.
    return min(cells) == key or len(cells if line.width else line.distinct) > 3


def is_title(line: Line, table: Table, vocabulary: Vocabulary) -> bool:
    if not vocabulary.has_titles:
        return False
    first, *others = line.distinct
    position = min(line.cells)
    column = next((each for each in table.columns if each.position == position), None)
    if is_number(first, vocabulary) or is_blank(first.text) or first.lacks_result:
        return False
    if table.rows and is_footnote(line) and is_text(line, vocabulary):
        return True
    above = table.rows[-1].cells.get(position) if table.rows else None
    if above and holds_text(column) and _pattern(above) == _pattern(first):
        return False
    if others:
        # A label and its value, such as: Temperature, 60.
        # A wording and a date are that in any language.
        is_marked = first.text.endswith((":", "：", "=")) or (
            is_date(others[0]) and not has_key(line, table, vocabulary)
        )
        return len(others) <= 2 and (is_marked or _is_label(first, column, vocabulary))
    return line.after_gap or position <= min(each.position for each in table.columns if each.match)


def is_labelled_value(line: Line, table: Table, meanings: Meanings, is_apart: bool) -> bool:
    """A line of a panel under the table. `is_apart` means that it does not follow straight on a row."""
    first, *others = line.distinct
    label = meanings.of_label(first.value) if isinstance(first.value, str) else None
    column = next((each for each in table.columns if each.position == first.column), None)
    if not label or not others or table.runs_across or (column and column.field in ("scan", "oil", "result_name")):
        return False
    if not has_key(line, table, meanings.vocabulary):
        return is_apart or not holds_text(column)
    # Its value may stand under the key column, and a tube may be called B or K.
    return all(is_unit(cell, meanings) for cell in others[1:]) and (is_apart or len(plain(first.text)) > 2)


def ends_table(line: Line, table: Table, vocabulary: Vocabulary, follows_title: bool) -> bool:
    """Another kind of heading: the numbers under it are not this table's."""
    if not vocabulary.has_titles or not table.rows or has_key(line, table, vocabulary):
        return False
    numeric = [column.position for column in table.columns if not holds_text(column)]
    words = {line.cells[k] for k in numeric if k in line.cells and not is_blank(line.cells[k].text)}
    if any(is_bare_number(cell.text) for cell in line.cells.values()) or not words:
        return False
    if all(plain(cell.text) in vocabulary.unit_spellings for cell in words):
        return True
    if len(words) < 2:
        return False
    known = {cell for cell in words if vocabulary.match(cell.text)}
    if is_title(line, table, vocabulary) and known != words:
        return False
    # A lost tube says the same in each cell, such as "broken", or keeps its label.
    starts_with_word = line.distinct[0] in words and line.distinct[0].text[0].isalpha()
    is_own_heading = starts_with_word and len({cell.text for cell in words}) > 1
    return line.after_gap or follows_title or is_own_heading or bool(known)


def _is_label(cell: Cell, column: Column | None, vocabulary: Vocabulary) -> bool:
    match = vocabulary.match(cell.text)
    return match is not None and len(plain(cell.text)) > 1 and not (column and column.field == match.spec.field)


def _pattern(cell: Cell) -> str:
    """The same for labels such as A1 and A12."""
    return re.sub(r"\d+", "0", cell.text[:100])

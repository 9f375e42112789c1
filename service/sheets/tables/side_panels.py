"""Panels of labelled values that share their rows with a table."""

import re
from collections import Counter
from collections.abc import Container
from itertools import groupby

from service.sheets.cells import Line
from service.sheets.meanings import Meanings
from service.sheets.panels import Panel, labelled_values, value_beside
from service.sheets.tables.line_kinds import holds_text
from service.sheets.tables.table import Table
from service.sheets.vocabulary import ColumnSpec

# A panel starts near the top of its table.
ROWS_SEARCHED = 40


def panel_beside(table: Table, meanings: Meanings) -> list[Line]:
    """The parts of the grid's lines that it takes up, with those that it runs on to above and below the table."""
    vocabulary = meanings.vocabulary
    lines = [*table.heading, *table.rows[:ROWS_SEARCHED]]
    needed = {*vocabulary.required, *vocabulary.readings}
    core = [each.position for each in table.columns if each.field in needed or "." in (each.field or "")]
    if table.runs_across or not core or not vocabulary.labels:
        return []
    numeric = {each.position for each in table.columns if each.position in core and not holds_text(each)}
    used = sorted({position for line in lines for position in line.cells})
    positions: set[int] = set()
    for _, pairs in groupby(enumerate(used), key=lambda pair: pair[1] - pair[0]):
        run = [position for _, position in pairs]
        outside = [each for each in run if each > max(core) or run[-1] < min(core)]
        # A recipe may have a column headed "Type".
        if numeric.isdisjoint(run) and _is_a_panel(run, table, meanings):
            positions.update(run)
        elif outside and (start := _first_with_labels(outside, table, lines, meanings)):
            positions.update(outside if outside == run else range(start, run[-1] + 1))
    return _parts_in(positions, table) if positions else []


def _is_a_panel(run: list[int], table: Table, meanings: Meanings) -> bool:
    """Of columns that stand apart from the table's own: whether they hold labels, and not a value for each row."""
    top = [line.between(run[0], run[-1]) for line in table.heading]
    rows = [part for row in table.rows if (part := row.between(run[0], run[-1])).cells]
    if len(rows) > ROWS_SEARCHED:
        return False

    def labels_in(lines: list[Line], columns: Container[int]) -> list[ColumnSpec]:
        """A text that comes twice is a column's value, unless it is a label that may repeat."""
        texts = Counter(cell.text for line in lines for k, cell in line.cells.items() if k in columns)
        found = [(meanings.of_label(re.split("[:：=]", text)[0]), count) for text, count in texts.items()]
        return [label.spec for label, count in found if label and (count == 1 or label.spec.repeats)]

    worded = {each.position for each in table.columns if each.field in ("remarks", "scan", "oil")}
    unknown = {each.position for each in table.columns if not each.match}
    in_rows = labels_in(rows, set(run) - worded)
    in_top = labels_in(top, unknown)
    is_written_out = any(re.search(r"[:：=] ?\w", line.text) for line in top)
    if any(each.kind == "number" or each.repeats for each in in_rows):
        return True
    if any(is_written_out or (each.kind == "number" and each.field != "dose") for each in in_top):
        return True
    panel = Panel([*top, *rows])
    return bool(labelled_values(panel, meanings)) and not any(panel)


def _first_with_labels(positions: list[int], table: Table, lines: list[Line], meanings: Meanings) -> int | None:
    """A column of labels has each once. A text under a known heading is that column's value, whatever it says."""
    panel = Panel(line.between(positions[0], positions[-1]) for line in lines)
    columns = {column.position: column for column in table.columns}
    for position in positions:
        cells = list(dict.fromkeys(line.cells[position] for line in lines if position in line.cells))
        if len({cell.text for cell in cells}) < len(cells):
            continue
        column = columns.get(position)
        found = [each for cell in cells if (each := value_beside(cell, panel, meanings))]
        in_rows = [each for each in found if each.value.row > table.heading[-1].number]
        has_number = any(each.match.spec.kind == "number" for each in found)
        is_known = column is not None and column.match is not None
        if has_number or len(in_rows) > is_known or (found and len(cells) == 1 and position - 1 not in columns):
            return position
    return None


def _parts_in(positions: set[int], table: Table) -> list[Line]:
    def part(line: Line) -> Line:
        return line._replace(cells={k: cell for k, cell in line.cells.items() if k in positions})

    by_number = {line.number: line for line in table.grid.lines}
    first, last = table.heading[0].number, table.rows[-1].number
    numbers = [number for number in by_number if first <= number <= last]
    for number, step in ((first - 1, -1), (last + 1, 1)):
        while (line := by_number.get(number)) and part(line).cells and min(positions) - 1 not in line.cells:
            numbers.append(number)
            number += step
    return [each for number in sorted(numbers) if (each := part(by_number[number])).cells]


def without(lines: list[Line], parts: list[Line]) -> list[Line]:
    """A line that is left empty becomes a gap."""
    taken = {cell for part in parts for cell in part.cells.values()}
    left: list[Line] = []
    follows_empty = False
    for line in lines:
        cells = {position: cell for position, cell in line.cells.items() if cell not in taken}
        if cells:
            left.append(line._replace(cells=cells, after_gap=line.after_gap or follows_empty))
        follows_empty = not cells
    return left

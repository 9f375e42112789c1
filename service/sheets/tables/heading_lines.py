"""Whether a line is a heading, and which lines above and below it are part of that."""

from service.sheets.cells import Line
from service.sheets.numbers import is_bare_number, is_blank
from service.sheets.panels import Panel, labelled_values
from service.sheets.tables.headings import Column, HeadingReader
from service.sheets.tables.line_kinds import (
    has_a_run_of_words,
    has_key,
    holds_text,
    is_mostly_numbers,
    is_text,
    key_columns,
)
from service.sheets.tables.table import Table
from service.sheets.vocabulary import Vocabulary, plain

MAX_HEADING_LINES, MAX_TITLE_LINES = 4, 60


def score(columns: list[Column]) -> int:
    """How many different things the columns hold."""
    return len({(column.field, column.date, column.group) for column in columns if column.match})


def heading_at(
    lines: list[Line], index: int, loose: list[Line], current: Table | None, reader: HeadingReader
) -> list[Line] | None:
    """`loose` are the lines just above that are in no table, and `current` is the table that is being read."""
    line = lines[index]
    vocabulary = reader.vocabulary
    if not _is_worth_a_look(line, loose, current, vocabulary):
        return None
    if _is_only_a_title(line, vocabulary) and not any(is_data(each, reader) for each in lines[index + 1 : index + 2]):
        return None
    down_to_line = _with_lines_above([line], loose, reader)
    if not _is_complete(down_to_line, reader) or is_data(line, reader):
        return None
    # The lines below change what those above add, so these are chosen again.
    heading = _with_lines_above([line, *lines_below(down_to_line, lines, index, reader)], loose, reader)
    # A mapping by position fits any line, so within a table it needs the support of a name.
    is_only_mapped = all(column.is_mapped for column in reader.columns(heading) if column.match)
    if current and current.rows and is_only_mapped and not _names_a_key(line, current, vocabulary):
        return None
    return heading


def is_data(line: Line, reader: HeadingReader) -> bool:
    """A line of numbers is no heading, even if columns that are mapped by position would make it one."""
    mapped = [column for column in reader.columns([line]) if column.is_mapped and not holds_text(column)]
    by_position = [each.cells[0] for each in mapped if reader.meanings.maps_position(each.position)]
    return any(is_bare_number(cell.text) for cell in by_position) or (
        len(line.cells) > 1 and is_mostly_numbers(line) and not has_a_run_of_words(line)
    )


def lines_below(heading: list[Line], lines: list[Line], index: int, reader: HeadingReader) -> list[Line]:
    """The units, dates and sub-headings under a heading that ends with the line at `index`."""
    vocabulary = reader.vocabulary
    columns = reader.columns(heading)
    keys = key_columns(columns, vocabulary)
    room = MAX_HEADING_LINES - len(heading)
    below: list[Line] = []
    previous = heading[-1]
    for line in lines[index + 1 : index + 1 + room]:
        # A cell that is merged downwards is in both lines.
        new_cells = [cell for cell in line.distinct if cell not in previous.cells.values()]
        if not is_text(line, vocabulary) or any(cell.lacks_result or cell.text.endswith(":") for cell in new_cells):
            break
        are_units = all(plain(cell.text) in vocabulary.unit_spellings | {""} for cell in new_cells)
        if not are_units:
            is_at_left = min(line.cells) <= columns[0].position
            is_title = len(new_cells) == 1 and is_at_left and new_cells[0].text[0] not in "(["
            under_keys = [(key, line.cells[key.position]) for key in keys if line.cells.get(key.position) in new_cells]
            is_row = any(holds_text(key) or is_blank(cell.text) or cell.text[0] in "<>" for key, cell in under_keys)
            if is_title or is_row or line.after_gap or _is_complete([line], reader):
                break
        below.append(line)
        previous = line
    return below


def _is_worth_a_look(line: Line, loose: list[Line], current: Table | None, vocabulary: Vocabulary) -> bool:
    if current and vocabulary.has_titles and has_key(line, current, vocabulary):
        return False
    # Deep in text that is no table, only a line that starts like a heading is.
    if len(loose) > MAX_TITLE_LINES and not any(vocabulary.match(cell.text) for cell in line.distinct[:3]):
        return False
    if is_mostly_numbers(line) and not has_a_run_of_words(line):
        return False
    return current is None or vocabulary.has_titles or _names_a_key(line, current, vocabulary)


def _is_complete(heading: list[Line], reader: HeadingReader) -> bool:
    return reader.vocabulary.is_table({column.field for column in reader.columns(heading) if column.field})


def _names_a_key(line: Line, table: Table, vocabulary: Vocabulary) -> bool:
    """Whether the line repeats the table's heading, or starts as a heading does."""
    if any(line.text == each.text for each in table.heading):
        return True
    cells = [line.cells.get(column.position) for column in key_columns(table.columns, vocabulary)]
    matches = (vocabulary.match(cell.text) for cell in cells if cell)
    return any(match and match.spec.field in vocabulary.required for match in matches)


def _is_only_a_title(line: Line, vocabulary: Vocabulary) -> bool:
    """A comma in it may have cut it into several cells."""
    first, *others = line.distinct
    return vocabulary.is_only_a_title(first.text) and not any(vocabulary.match(cell.text) for cell in others)


def _states_a_value(line: Line, reader: HeadingReader) -> bool:
    """As a panel's row does. A date may head the columns under it."""
    return any(each.field != "date" for each in labelled_values(Panel([line]), reader.meanings))


def _with_lines_above(heading: list[Line], loose: list[Line], reader: HeadingReader) -> list[Line]:
    """A line above is part of the heading if it tells more columns apart, or labels only some of them."""
    best = heading
    best_score = score(reader.columns(heading))
    tried = heading
    for line in reversed(loose):
        is_label = any(cell.text.endswith(":") for cell in line.cells.values())
        if len(tried) >= MAX_HEADING_LINES or is_label or is_mostly_numbers(line):
            break
        if _is_only_a_title(line, reader.vocabulary):
            break
        if tried[0].after_gap and _is_complete(best, reader) and _states_a_value(line, reader):
            break
        touches_best = tried is best and not best[0].after_gap
        tried = [line, *tried]
        tried_score = score(reader.columns(tried))
        is_inset = min(line.cells) > min(position for each in tried for position in each.cells)
        is_centred_title = len(line.distinct) == 1 and len(line.text.split()) > 2
        labels_some = is_inset and touches_best and is_text(line, reader.vocabulary) and not is_centred_title
        if tried_score > best_score or (labels_some and tried_score == best_score):
            best, best_score = tried, tried_score
    return best

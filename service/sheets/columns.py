"""Settle which column holds each field, and name those that hold none."""

from collections import Counter

from service.errors import InvalidInput
from service.sheets.panels import unit_with
from service.sheets.reading_log import NeedsAnswer, ReadingLog, column_question, how_to_map, question, unit_choices
from service.sheets.tables.headings import Column
from service.sheets.tables.table import Table
from service.sheets.vocabulary import ColumnSpec, Match, Vocabulary, plain
from service.wording.terms import in_words


def settle_columns(table: Table, vocabulary: Vocabulary, log: ReadingLog) -> None:
    _leave_out_doubtful(table, log)
    for column in table.columns:
        log.mark(column.cells, "heading", column.field)
    _check_one_each(table)
    for column in table.columns:
        if column.match:
            _warn_of_a_used_column(column, column.match, table, vocabulary, log)
        else:
            _refuse_unread_sub_heading(column, table, vocabulary)
            _account_for_unused(column, table, vocabulary, log)
    if missing := vocabulary.required - table.fields:
        raise missing_column(table, min(missing), vocabulary)


def missing_column(table: Table, name: str, vocabulary: Vocabulary) -> NeedsAnswer:
    """Raises a refusal in its place if no mapping could help."""
    found = ", ".join(repr(column.heading[:40]) for column in table.columns[:12] if column.heading)
    seen = (
        f"{'Column' if table.runs_across else 'Row'} {table.heading[0].number} has {found}."
        if found
        else "The table has no headings."
    )
    message = f"No column holds {name}. {seen}"
    free = [column for column in table.columns if not column.match and not column.is_ignored] or table.columns
    if len(table.columns) < 2:
        raise InvalidInput(f"{message} The file has one column. Part its values with commas, semicolons or tabs.")
    if not any(any(map(str.isdigit, cell.text)) for row in table.rows for cell in row.cells.values()):
        raise InvalidInput(f"{message} There are no numbers under it. Send the sheet that has the measurements.")
    how = "Map one in columns." if found else 'Map them by position in columns, as in {"#1": "salinity:ppm"}.'
    likeliest = next((column for column in free[:12] if vocabulary.suggestion(column.heading) == name), None)
    if likeliest:
        return NeedsAnswer(column_question("column_missing", message, likeliest, [name], how=how))
    return NeedsAnswer(question("column_missing", message, "columns", cells=table.heading[0].distinct, how=how))


def _leave_out_doubtful(table: Table, log: ReadingLog) -> None:
    """A column that is hidden, misspelt or loosely named gives way to one that is not."""
    firm = {column.field for column in table.columns if _is_firm(column)}
    shown = {column.field for column in table.columns if not column.is_hidden}
    for column in table.columns:
        if not column.match or column.is_mapped:
            continue
        spec = column.match.spec
        if any(cell.is_struck for cell in column.cells):
            column.leave_out("its heading is struck out")
        elif column.is_hidden and column.field in shown:
            column.leave_out("it is hidden")
        elif not _is_firm(column) and column.field in firm and not spec.repeats:
            column.leave_out(f"another column holds {column.field}")
        elif spec.tentative and spec.kind == "number" and column.match.unit not in spec.units:
            _settle_unitless(column, spec, table, log)


def _settle_unitless(column: Column, spec: ColumnSpec, table: Table, log: ReadingLog) -> None:
    """Its cells may have units. If they have none and differ, it is kept too, so that its unit is asked for."""
    cells = table.cells_of(column)
    is_a_letter = len(plain(column.heading)) < 3
    written = [unit for cell in set(cells) if (unit := unit_with(cell)) is not None]
    if any(plain(unit) in spec.units for unit in written):
        return
    if is_a_letter or not written:
        column.leave_out("it states no unit")
    elif len({cell.text for cell in cells}) == 1:
        finding = f"The column {column.name} states no unit, so it was not used."
        choices = unit_choices(spec)
        log.ask(column_question("condition_not_read", finding, column, choices, how_to_map(spec, "columns")))
        column.leave_out("it states no unit")
        column.is_ignored = True


def _is_firm(column: Column) -> bool:
    if column.match is None:
        return False
    is_well_named = column.match.matched_by == "name" and not column.match.spec.tentative
    return column.is_mapped or (is_well_named and not column.is_hidden)


def _check_one_each(table: Table) -> None:
    """A field has one column, or one for each date."""
    specs = [column.match.spec for column in table.columns if column.match]
    for name in dict.fromkeys(spec.field for spec in specs if not spec.repeats):
        holders = table.holders(name)
        dates = Counter(column.date for column in holders)
        rivals = holders if None in dates else [column for column in holders if dates[column.date] > 1]
        if len(rivals) > 1:
            # A column that was gathered from a LIMS's rows has no position in the file.
            headed = {position for line in table.heading for position in line.cells}
            names = " and ".join(
                f"#{each.position} {each.name}" if each.position in headed else each.name for each in rivals[:12]
            )
            message = f"Columns {names} could each be {name}."
            how = 'Map all but one to "ignore" in columns.'
            raise NeedsAnswer(column_question("columns_compete", message, rivals[-1], ["ignore"], how=how))


def _refuse_unread_sub_heading(column: Column, table: Table, vocabulary: Vocabulary) -> None:
    """A heading that seems to cover two columns, with a line under it that was not understood as telling them apart."""
    if column.heading or column.is_ignored or not table.rows:
        return
    left = next((each for each in table.columns if each.position == column.position - 1), None)
    keys = {each.position for each in table.columns if each.field in vocabulary.required}
    under = [line for line in (*table.titles, table.rows[0]) if line.number > table.heading[-1].number]
    if left and left.field in vocabulary.readings and not table.runs_across:
        for line in under:
            if {left.position, column.position} <= line.cells.keys() and keys.isdisjoint(line.cells):
                message = (
                    f"Row {line.number} seems to divide {left.name} into several columns, in a way that was not "
                    f'understood. In columns, map the one to use to {left.field}, and the others to "ignore".'
                )
                raise NeedsAnswer(column_question("columns_compete", message, column, [left.field or "", "ignore"]))


def _warn_of_a_used_column(column: Column, match: Match, table: Table, vocabulary: Vocabulary, log: ReadingLog) -> None:
    if column.is_mapped:
        return
    label = vocabulary.match(column.group) if column.group else None
    is_label_known = label and (label.spec.field in match.spec.field or match.spec.required)
    is_relabelled = plain(column.group) and column.group != table.label and match.spec.kind == "number"
    if match.matched_by == "spelling":
        code, doubt = "heading_misspelt", "seems to be misspelt"
    elif column.is_hidden:
        code, doubt = "hidden_column", "is hidden"
    elif is_relabelled and not is_label_known:
        code = "label_not_understood"
        doubt = f"is under {column.group[:60]!r}, which was not understood"
    else:
        return
    message = f"The column {column.name} {doubt}. It was read as {column.field}."
    log.ask(column_question(code, message, column, [match.spec.field, "ignore"]))


def _account_for_unused(column: Column, table: Table, vocabulary: Vocabulary, log: ReadingLog) -> None:
    if column.holds_qualifiers:
        log.mark(table.cells_of(column), "note")
        return
    why = column.why_unused or ("it is mapped to ignore" if column.is_ignored else "its heading is not known")
    cells = table.cells_of(column)
    log.mark(cells, "unused", reason=f"Its column was not used: {why}.")
    if column.is_ignored or not cells:
        return
    is_worth_a_guess = not column.why_unused and not log.has_enough("column_not_used")
    near = vocabulary.suggestion(column.heading) if is_worth_a_guess else None
    message = f"The column {column.name} was not used: {why}."
    choices = ["ignore", *(spec.field for spec in vocabulary.specs)]
    if near:
        message += f" It may hold the {in_words(near)}."
        choices.insert(0, near)
    log.ask(column_question("column_not_used", message, column, choices))

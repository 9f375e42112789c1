"""What the text around a table says: its name, its date and its conditions."""

import re
from dataclasses import dataclass, field
from typing import Any

from service.importing.text.notes import check_for_an_unknown_oil, check_line, check_name, warn_of_line
from service.importing.text.recipe import oils_named_in, only_oil_in
from service.importing.text.remarks import reports_trouble
from service.importing.text.stated import Statement, oil_in, read_statement
from service.sheets.cells import Line
from service.sheets.dates import split_date
from service.sheets.numbers import is_bare_number
from service.sheets.reading_log import ReadingLog
from service.sheets.tables.table import Table
from service.sheets.vocabulary import plain
from service.wording.terms import fields_in_words, listed

_MAY_NAME_AN_OIL = re.compile(r"\b(?:with|using|oil|crude) +\w|\(\s*[^\W\d]", re.IGNORECASE)
_CRUDE = re.compile(r"\bcrude\b", re.IGNORECASE)
_SHEET_OF_CONDITIONS = re.compile(r"info|condition|set.?up|meta|header|details|parameters|general", re.IGNORECASE)
NAMES_A_SCAN = re.compile(r"(?:scan|formulation|series|run|rack|experiment|system|blend)\b", re.IGNORECASE)
_NOT_A_READING_DATE = re.compile(r"mix|prepar|made|start|print|export", re.IGNORECASE)
_DATE_LABELS = {"", "date", "read", "reading", "readings", "readingdate", "dateread", "time", "age"}
_CONTINUES = re.compile(r"#|\W{0,3}(?:note|page|cont(?:inued|d)?)\b", re.IGNORECASE)


@dataclass
class Titles:
    """`words` is the table's own text without its dates. A condition stated with two values is in `conflicts`."""

    name: str | None = None
    date: str | None = None
    words: tuple[str, ...] = ()
    conditions: dict[str, Any] = field(default_factory=dict)
    conflicts: set[str] = field(default_factory=set)
    text: str = ""


def read_titles(tables: list[Table], log: ReadingLog, is_scan: bool = False) -> list[Titles]:
    """What stands above a sheet's first table, apart from that table's own title, holds for all its tables."""
    by_sheet: dict[str | None, list[Table]] = {}
    for table in tables:
        by_sheet.setdefault(table.grid.sheet, []).append(table)
    titles = []
    of_workbook = _workbook_conditions(tables, log) if is_scan else {}
    for sheet, on_sheet in by_sheet.items():
        first = on_sheet[0]
        preamble = first.titles[: _own_title_start(first, on_sheet[1])] if len(on_sheet) > 1 else []
        shared = _read(preamble, [], "", log, is_scan)
        from_name = _read_name(sheet or "", log, is_scan)
        for table in on_sheet:
            above = table.titles[len(preamble) :] if table.titles[: len(preamble)] == preamble else table.titles
            own = _read(above, table.footnotes, table.label, log, is_scan)
            inherited = of_workbook | from_name | shared.conditions
            _warn_of_another_oil(own, inherited.get("oil"), from_name.get("oil"), log)
            if is_scan and "oil" not in table.fields and "oil" not in own.conditions:
                if "oil" not in shared.conditions:
                    check_for_an_unknown_oil(sheet or "", inherited.get("oil"), log)
                check_for_an_unknown_oil(table.label, inherited.get("oil"), log)
            own.conflicts |= shared.conflicts - own.conditions.keys()
            own.conditions = {
                name: value for name, value in (inherited | own.conditions).items() if name not in own.conflicts
            }
            own.text = f"{shared.text} {own.text}"
            own.date = own.date or (split_date(sheet)[1] if sheet and is_only_a_date(sheet) else None)
            titles.append(own)
    return titles


def _workbook_conditions(tables: list[Table], log: ReadingLog) -> dict[str, Any]:
    """From a worksheet, such as "Info", that has no table."""
    with_tables = {table.grid.sheet for table in tables}
    lines = [
        line
        for grid in log.grids
        if grid.sheet not in with_tables and not grid.is_hidden and _SHEET_OF_CONDITIONS.search(grid.sheet or "")
        for line in grid.lines[:200]
        if not line.is_hidden
    ]
    conditions = _read(lines, [], "", log, is_scan=True).conditions
    if conditions:
        given = listed([fields_in_words(name) for name in conditions])
        message = f"A worksheet with no table gives the {given}, taken for each scan that states none."
        log.warn("condition_assumed", message)
    return conditions


def _read_name(name: str, log: ReadingLog, is_scan: bool) -> dict[str, Any]:
    """A worksheet's name, or a label over a table's columns."""
    statement = read_statement(name, is_title=True, is_scan=is_scan)
    if is_scan:
        _take_named_oil(statement)
    _warn_of_assumed(statement, name, repr(name[:60]), log)
    check_name(name, statement, log)
    return statement.conditions


def _take_named_oil(statement: Statement) -> None:
    if "oil" not in statement.conditions and (oil := only_oil_in(statement.rest)):
        statement.conditions["oil"] = oil
        statement.assumed.add("oil")


def _warn_of_assumed(statement: Statement, text: str, place: str, log: ReadingLog) -> None:
    names = sorted(statement.assumed)
    if taken := [f"{fields_in_words(name)} = {statement.conditions[name]}" for name in names]:
        message = f"{text[:120]!r} was taken to give {', '.join(taken)}."
        log.warn_in_a_run("condition_assumed", ", ".join(names), place, message)


def _warn_of_another_oil(own: Titles, inherited: str | None, of_sheet: str | None, log: ReadingLog) -> None:
    oil = own.conditions.get("oil", inherited)
    if oil and of_sheet and of_sheet.casefold() not in oil.casefold():
        log.warn("title_overridden", f"A worksheet's name gives the oil as {of_sheet}, but {oil} was used.")
    if not inherited or "oil" in own.conditions:
        return
    for words in own.words:
        if _MAY_NAME_AN_OIL.search(read_statement(words, is_title=True, is_scan=True).rest):
            message = f"{words[:120]!r} may name another oil, but the one above it, {inherited}, was used."
            log.warn("condition_assumed", message, "doubt")


def is_only_a_date(text: str) -> bool:
    rest, date = split_date(text)
    return date is not None and plain(rest) in _DATE_LABELS


def _own_title_start(first: Table, second: Table) -> int:
    """The first table's own title starts at the line that names a scan, or else is as long as the second table's."""
    named = [k for k, line in enumerate(first.titles) if NAMES_A_SCAN.match(line.text)]
    as_long = max(len(first.titles) - len(second.titles), 0)
    is_named_too = not second.titles or any(NAMES_A_SCAN.match(line.text) for line in second.titles)
    return min(named[-1], as_long) if named and is_named_too else as_long


def _read(above: list[Line], below: list[Line], label: str, log: ReadingLog, is_scan: bool) -> Titles:
    titles = Titles(text=" \n".join(line.text for line in (*above, *below)))
    labelled_oil = " ".join(oil_in(line) or "" for line in above).strip()
    over = [_read_line(line, labelled_oil, log, is_title=True, is_scan=is_scan) for line in above]
    under = [_read_line(line, labelled_oil, log, is_title=False, is_scan=is_scan) for line in below]
    titles.conditions, titles.conflicts = _combined(over + under)
    titles.conditions |= _read_name(label, log, is_scan)
    names, words = [], [label] if label else []
    for line, statement in zip(above, over, strict=True):
        wording, date = _without_reading_date(line.text)
        titles.date = date or titles.date
        if wording and (statement.conditions or not _is_aside(wording)):
            words.append(wording)
            if len(line.distinct) == 1 or NAMES_A_SCAN.match(wording):
                names.append(wording)
    titles.name, titles.words = label or _likeliest_name(names), tuple(words)
    for name in sorted(titles.conflicts):
        message = f"The text around a table gives several values of the {fields_in_words(name)}. None was used."
        log.warn("condition_not_read", message)
    return titles


def _read_line(line: Line, labelled_oil: str, log: ReadingLog, is_title: bool, is_scan: bool) -> Statement:
    """`labelled_oil` is what any title gives as "Oil: ...", which outranks an oil that is named in passing."""
    statement = read_statement(line.text, is_title, is_scan)
    if oil := oil_in(line):
        statement.conditions["oil"] = oil
    if is_scan and is_title and not labelled_oil:
        _take_named_oil(statement)
    _warn_of_assumed(statement, line.text, line.distinct[0].place if line.cells else "", log)
    _claim(line, statement, is_title, log)
    check_line(line, statement, log)
    if is_scan and "oil" not in statement.conditions:
        other_oils = [oil for oil in oils_named_in(line.text) if oil.casefold() not in labelled_oil.casefold()]
        if other_oils or (not labelled_oil and _CRUDE.search(statement.rest)):
            warn_of_line(line, log)
    return statement


def _claim(line: Line, statement: Statement, is_title: bool, log: ReadingLog) -> None:
    """A line with more numbers than its conditions, date and name explain is left unclaimed, and so is warned of."""
    conditions = statement.conditions
    is_dated = is_title and split_date(line.text)[1] is not None
    explained = len(conditions) + sum([is_dated, bool(NAMES_A_SCAN.match(line.text))])
    if sum(is_bare_number(cell.text) for cell in line.distinct) <= explained:
        log.mark(line.distinct, "condition" if conditions else "note", ", ".join(conditions) or None)


def _combined(statements: list[Statement]) -> tuple[dict[str, Any], set[str]]:
    """The conditions that have one value, and the names of those that have several."""
    conditions: dict[str, Any] = {}
    conflicts: set[str] = set()
    for statement in statements:
        conflicts |= statement.conflicts
        for name, value in statement.conditions.items():
            if conditions.setdefault(name, value) != value:
                conflicts.add(name)
    return {name: value for name, value in conditions.items() if name not in conflicts}, conflicts


def _without_reading_date(title: str) -> tuple[str, str | None]:
    rest, date = split_date(title)
    if not date or _NOT_A_READING_DATE.search(rest):
        return title, None
    return "" if plain(rest) in _DATE_LABELS else rest, date


def _is_aside(wording: str) -> bool:
    return bool(_CONTINUES.match(wording)) or (reports_trouble(wording) and not NAMES_A_SCAN.match(wording))


def _likeliest_name(names: list[str]) -> str | None:
    """The last that starts as a scan's name does, or else the first."""
    scan_names = [name for name in names if NAMES_A_SCAN.match(name)]
    if scan_names:
        return scan_names[-1]
    return names[0] if names else None

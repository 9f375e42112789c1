"""What the text around a table says: its name, its date and its conditions."""

import re
from dataclasses import dataclass, field
from typing import Any

from service.importing.panels.owners import used_by_the_lab
from service.importing.panels.reading import PanelReading, read_panel
from service.importing.text.notes import check_for_an_unknown_oil, check_line, check_name, warn_of_line
from service.importing.text.recipe import ROLE, oils_named_in, only_oil_in
from service.importing.text.remarks import reports_trouble
from service.importing.text.stated import IN_THE_ROOM, Statement, read_statement
from service.sheets.cells import Line
from service.sheets.dates import split_date
from service.sheets.meanings import Meanings
from service.sheets.numbers import is_bare_number
from service.sheets.reading_log import ReadingLog
from service.sheets.tables.table import Table
from service.sheets.vocabulary import plain
from service.wording.terms import fields_in_words, listed

_MAY_NAME_AN_OIL = re.compile(r"\b(?:with|using|oil|crude) +\w|\(\s*[^\W\d]", re.IGNORECASE)
_CRUDE = re.compile(r"\bcrude\b", re.IGNORECASE)
_SHEET_OF_CONDITIONS = re.compile(
    r"info|condition|set.?up|meta|header|details|parameters|general|recipe|formulation|brine|cover", re.IGNORECASE
)
NAMES_A_SCAN = re.compile(r"(?:scan|formulation|series|run|rack|experiment|system|blend)\b", re.IGNORECASE)
_NOT_A_READING_DATE = re.compile(r"mix|prepar|made|start|print|export", re.IGNORECASE)
_DATE_LABELS = {"", "date", "read", "reading", "readings", "readingdate", "dateread", "time", "age"}
_TEST_TEMPERATURE = re.compile(
    r"\b(?:test|scan|oven|bath|tube|incubation|equilibration) temp|^ ?temp(?!.*reservoir)", re.I | re.M
)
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


def read_titles(tables: list[Table], meanings: Meanings, log: ReadingLog, is_scan: bool = False) -> list[Titles]:
    """What stands above a sheet's first table, apart from that table's own title, holds for all its tables."""
    by_sheet: dict[str | None, list[Table]] = {}
    for table in tables:
        by_sheet.setdefault(table.grid.sheet, []).append(table)
    reader = _TextReader(meanings, log, is_scan)
    titles = []
    of_workbook = _workbook_conditions(tables, reader) if is_scan else {}
    for sheet, on_sheet in by_sheet.items():
        first = on_sheet[0]
        for table in on_sheet:
            reader.find_labels(table.titles, table.beside, table.footnotes)
        preamble = first.titles[: _own_title_start(first, on_sheet[1])] if len(on_sheet) > 1 else []
        shared = reader.read(preamble, _panels_of_all(on_sheet) if len(on_sheet) > 1 else [], "")
        from_name = reader.read_name(sheet or "")
        for table in on_sheet:
            above = table.titles[len(preamble) :] if table.titles[: len(preamble)] == preamble else table.titles
            own = reader.read(above, [*table.beside, *table.footnotes], table.label)
            inherited = of_workbook | from_name | shared.conditions
            if IN_THE_ROOM in own.conditions:
                inherited.pop("temperature_c", None)
            elif "temperature_c" in own.conditions:
                inherited.pop(IN_THE_ROOM, None)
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
            _fall_back_on_the_reservoir(own, table, log)
            own.date = own.date or (shared.date if table is first else None)
            own.date = own.date or (split_date(sheet)[1] if sheet and is_only_a_date(sheet) else None)
            titles.append(own)
    return titles


def _panels_of_all(tables: list[Table]) -> list[Line]:
    """A panel beside the first table, or apart from the last and below it, unless other tables have their own."""
    first, last = tables[0], tables[-1]
    beside = [] if any(table.beside for table in tables[1:]) else first.beside
    is_for_all = last.footnotes and last.footnotes[0].after_gap and not any(each.footnotes for each in tables[:-1])
    return [*beside, *(last.footnotes if is_for_all else [])]


class _TextReader:
    """Reads the labelled values in some lines, and then what is left of them as running text."""

    def __init__(self, meanings: Meanings, log: ReadingLog, is_scan: bool) -> None:
        self.log, self._meanings, self._is_scan = log, meanings, is_scan
        self._panel = PanelReading()
        # A title may stand on every worksheet.
        self._told_of_a_crude: set[str] = set()

    def find_labels(self, *panels: list[Line]) -> None:
        for lines in filter(None, panels):
            found = read_panel(lines, self._meanings, self.log)
            self._panel.stated |= found.stated
            self._panel.rest |= found.rest
            self._panel.incidental |= found.incidental
            self._panel.of_reservoir |= found.of_reservoir
            self._panel.doubted |= found.doubted

    def read(self, above: list[Line], others: list[Line], label: str) -> Titles:
        titles = Titles(text=" \n".join(map(self._text_of, (*above, *others))))
        labelled = [pair for line in (*above, *others) for pair in self._stated_in(line)]
        oil = " ".join(value for name, value in labelled if name == "oil")
        over = [self._read_line(line, oil, is_title=True) for line in above]
        under = [self._read_line(line, oil, is_title=False) for line in others]
        titles.conditions, titles.conflicts = self._conditions([*above, *others], over + under)
        titles.conditions |= self.read_name(label)
        names = []
        words = [label] if label else []
        for line, statement in zip(above, over, strict=True):
            telling = {k: cell for k, cell in line.cells.items() if cell not in self._panel.incidental}
            wording, date = _without_reading_date(line._replace(cells=telling).text)
            titles.date = dict(self._stated_in(line)).get("date") or date or titles.date
            if wording and (statement.conditions or self._stated_in(line) or not _is_aside(wording)):
                words.append(wording)
                if len(line.distinct) == 1 or NAMES_A_SCAN.match(wording):
                    names.append(wording)
        titles.name = label or _likeliest_name(names)
        titles.words = tuple(words)
        for name in sorted(titles.conflicts):
            message = f"The text around a table gives several values of the {fields_in_words(name)}. None was used."
            self.log.warn("condition_not_read", message)
        return titles

    def _conditions(self, lines: list[Line], in_text: list[Statement]) -> tuple[dict[str, Any], set[str]]:
        """As `_combined` gives them. The test's own outrank the reservoir's."""
        own: list[tuple[str, Any]] = []
        theirs: list[tuple[str, Any]] = []
        for cell in (cell for line in lines for cell in line.distinct):
            (theirs if cell in self._panel.of_reservoir else own).extend(self._panel.stated.get(cell, []))
        statements = [Statement({name: value}) for name, value in own if name != "date"] + in_text
        used = used_by_the_lab(theirs, _combined(statements)[0])
        return _combined(statements + [Statement({name: value}) for name, value in used])

    def read_name(self, name: str) -> dict[str, Any]:
        """A worksheet's name, or a label over a table's columns."""
        statement = read_statement(name, is_title=True, is_scan=self._is_scan)
        if self._is_scan:
            _take_named_oil(statement)
        _warn_of_assumed(statement, name, repr(name[:60]), self.log)
        check_name(name, statement, self.log)
        return statement.conditions

    def _text_of(self, line: Line) -> str:
        """Without a reservoir's temperature, whose label may be a bare "Temperature"."""
        is_reservoirs = "reservoir_temperature_c" in dict(self._stated_in(line))
        return (self._panel.rest_of(line) if is_reservoirs else line).text

    def _stated_in(self, line: Line) -> list[tuple[str, Any]]:
        return [pair for cell in line.distinct for pair in self._panel.stated.get(cell, [])]

    def _read_line(self, whole: Line, labelled_oil: str, is_title: bool) -> Statement:
        """`labelled_oil` outranks an oil that is named in passing."""
        line = self._panel.rest_of(whole)
        log = self.log
        if not line.cells:
            return Statement()
        statement = read_statement(line.text, is_title, self._is_scan)
        if self._is_scan and is_title and not labelled_oil:
            _take_named_oil(statement)
        _warn_of_assumed(statement, line.text, line.distinct[0].place, log)
        _claim(line, statement, is_title, log)
        if not self._panel.doubted.issuperset(line.distinct):
            check_line(line, statement, log)
        if self._is_scan and "oil" not in statement.conditions:
            other_oils = [oil for oil in oils_named_in(line.text) if oil.casefold() not in labelled_oil.casefold()]
            if other_oils:
                warn_of_line(line, log)
            elif not labelled_oil and _CRUDE.search(statement.rest) and line.text not in self._told_of_a_crude:
                self._told_of_a_crude.add(line.text)
                warn_of_line(line, log, field="oil")
        return statement


def _workbook_conditions(tables: list[Table], reader: _TextReader) -> dict[str, Any]:
    """From a worksheet, such as "Info", that has no table."""
    with_tables = {table.grid.sheet for table in tables}
    panels = [
        [line for line in grid.lines[:200] if not line.is_hidden]
        for grid in reader.log.grids
        if grid.sheet not in with_tables and not grid.is_hidden and _SHEET_OF_CONDITIONS.search(grid.sheet or "")
    ]
    reader.find_labels(*panels)
    conditions = reader.read([line for lines in panels for line in lines], [], "").conditions
    if conditions:
        given = listed([fields_in_words(name) for name in conditions if not name.startswith(ROLE)])
        message = f"A worksheet with no table gives the {given}, taken for each scan that states none."
        reader.log.warn("condition_assumed", message)
    return conditions


def _fall_back_on_the_reservoir(titles: Titles, table: Table, log: ReadingLog) -> None:
    celsius = titles.conditions.pop("reservoir_temperature_c", None)
    is_stated = "temperature_c" in (*titles.conditions, *titles.conflicts) or "temperature" in table.fields
    if celsius is None or is_stated or IN_THE_ROOM in titles.conditions:
        return
    if _TEST_TEMPERATURE.search(titles.text):
        log.warn("condition_not_read", "The test's temperature could not be read, and the reservoir's was not used.")
    else:
        titles.conditions["temperature_c"] = celsius
        log.warn("condition_assumed", f"The reservoir's temperature, {celsius:g} °C, was taken for the table's.")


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

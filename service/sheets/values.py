"""The third step: a table's rows as records of values, in known units."""

import math
from collections.abc import Container, Mapping
from contextlib import suppress

from service.schema import as_typed
from service.sheets.cells import Cell, Line
from service.sheets.formats.builder import check_reuse
from service.sheets.numbers import (
    DecimalMark,
    Reading,
    evident_mark,
    is_blank,
    is_plain_number,
    plain_values,
    read_number,
    without_qualifier,
)
from service.sheets.reading_log import NeedsAnswer, ReadingLog, column_question, how_to_map, question, unit_choices
from service.sheets.records import Record, grouped, key_of
from service.sheets.report import SheetOptions
from service.sheets.tables.exclusions import Exclusion, excluded_rows
from service.sheets.tables.footnotes import without_mark
from service.sheets.tables.headings import Column
from service.sheets.tables.table import Table
from service.sheets.vocabulary import Match, Unit, plain, split_unit

# The other decimal mark moves a number a thousandfold.
OUT_OF_SCALE = 100.0


def read_records(
    table: Table, options: SheetOptions, log: ReadingLog, assumed_units: Mapping[str, str] | None = None
) -> list[Record]:
    """`assumed_units` is by field, for columns that state none."""
    exclusions = excluded_rows(table, options.keep_hidden)
    rows = [row for row in table.rows if row.number not in exclusions or exclusions[row.number].kind == "hidden"]
    readers = [
        _ColumnReader(column, column.match, rows, table.footnote_of, log) for column in table.columns if column.match
    ]
    table_mark = evident_mark(reading for reader in readers for reading in reader.readings.values())
    for reader in readers:
        reader.settle(options, table_mark, table.grid.separator, (assumed_units or {}).get(reader.spec.field, ""))
    undated = [reader for reader in readers if not reader.column.date]
    by_date: dict[str, list[_ColumnReader]] = {}
    for reader in readers:
        if reader.column.date:
            by_date.setdefault(reader.column.date, []).append(reader)
    # Making a record costs about as much as a hundred cells.
    check_reuse(len(rows) * len(by_date) * (100 + 10 * len(undated)))
    keys = {name: [key_of(column) for column in table.holders(name)] for name in table.fields}
    records, to_fill = [], []
    for row in table.rows:
        if row.number in exclusions:
            records.append(_excluded_record(Record(table, row, keys), exclusions[row.number], undated))
            continue
        dates = (
            [date for date, dated in by_date.items() if any(each.column.position in row.cells for each in dated)]
            if by_date
            else []
        )
        for date in dates or (None,):
            record = Record(table, row, keys, date=date)
            records.append(record)
            to_fill.append(record)
    for reader in undated:
        reader.fill(to_fill)
    on_date = grouped(to_fill, lambda record: record.date) if by_date else {}
    for day, dated in by_date.items():
        for reader in dated:
            reader.fill(on_date.get(day, []))
    return records


def _excluded_record(record: Record, exclusion: Exclusion, readers: list["_ColumnReader"]) -> Record:
    """A hidden row may hold a name or a condition that was written once, for the rows below it too."""
    record.problem, record.exclusion = exclusion.reason, exclusion
    if exclusion.kind == "hidden":
        for reader in readers:
            with suppress(NeedsAnswer):
                reader.fill([record])
    return record


class _ColumnReader:
    def __init__(
        self, column: Column, match: Match, rows: list[Line], footnoted: Container[str], log: ReadingLog
    ) -> None:
        self._footnoted = footnoted
        self.column, self.spec, self._stated_unit, self._account = column, match.spec, match.unit, log
        self._key = key_of(column)
        self.readings: dict[str, Reading] = {}
        self._qualified: set[str] = set()
        self._rows = rows
        self._mark: DecimalMark = "point"
        self._assumed_unit, self._keeps_struck = "", False
        # Texts that are only digits and a point. They are many, and only those that may show the mark are parsed.
        self._plain: set[str] = set()
        if self.spec.kind == "number":
            cells = (cell for row in rows if (cell := row.cells.get(column.position)) and not cell.lacks_result)
            texts = {cell.value for cell in cells if type(cell.value) is str}
            self._plain = set(filter(is_plain_number, texts))
            pointed = [text for text in self._plain if "." in text]
            decisive = next((text for text in pointed if "comma" not in plain_values(text)), None)
            for text in (*(texts - self._plain), *([decisive] if decisive else pointed)):
                self._parse(text)

    def _parse(self, text: str) -> None:
        unmarked = without_mark(text) if text in self._footnoted else text
        bare = without_qualifier(unmarked)
        reading = read_number(bare)
        if reading and (not reading.suffix or self._is_unit(plain(reading.suffix))):
            self.readings[text] = reading
            if bare != unmarked:
                self._qualified.add(text)

    def _is_unit(self, spelling: str) -> bool:
        return spelling != "" and (spelling in self.spec.units or (spelling == "pct" and "pct" in self._stated_unit))

    def settle(self, options: SheetOptions, table_mark: DecimalMark | None, separator: str | None, unit: str) -> None:
        self._assumed_unit = plain(unit)
        self._keeps_struck = options.keep_hidden
        evident = options.decimal_mark or evident_mark(self.readings.values())
        if not evident and table_mark and not self._is_out_of_scale(table_mark):
            evident = table_mark
        self._mark = evident or self._customary_mark(separator)

    def _is_out_of_scale(self, mark: DecimalMark) -> bool:
        """Another column's "1,02" does not make 1.25 of a "1,250" that stands among 612 and 430."""
        ambiguous = {text: each.value_with(mark) for text, each in self.readings.items() if each.is_ambiguous}
        if not ambiguous:
            return False
        values = [cell.value for row in self._rows if (cell := row.cells.get(self.column.position))]
        certain = [value for value in values if isinstance(value, float)]
        certain += map(float, self._plain - ambiguous.keys())
        sizes = [abs(value) for value in certain if value]
        return bool(sizes) and any(
            not min(sizes) / OUT_OF_SCALE < abs(value) < max(sizes) * OUT_OF_SCALE for value in ambiguous.values()
        )

    def fill(self, records: list[Record]) -> None:
        """A text, or a bare number in the column's own unit, is taken as it is. That is nearly every cell."""
        position = self.column.position
        key = self._key
        is_text = self.spec.kind == "text"
        bare: dict[object, float] = (
            dict(zip(self._plain, map(float, self._plain), strict=True)) if self._mark == "point" else {}
        )
        is_date = self.spec.kind == "date"
        unit = self.spec.units.get(self._stated_unit or self._assumed_unit) if self.spec.kind == "number" else None
        unit_name = unit.name if unit and (unit.factor, unit.offset) == (1.0, 0.0) else None
        for record in records:
            if not (cell := record.line.cells.get(position)):
                continue
            record.cells[key], value = cell, cell.value
            if cell.is_struck or cell.lacks_result or cell.is_percent or cell.shown_unit:
                self._fill_one(record, cell)
            elif is_text:
                record.values[key] = value if type(value) is str else cell.text
            elif is_date and not (type(value) is str and is_blank(value)):
                record.values[key] = value
            elif unit_name is not None and math.isfinite(
                number := value if type(value) is float else bare.get(value, math.nan)
            ):
                record.values[key] = number
                record.units[key] = self.column.unit = unit_name
            else:
                self._fill_one(record, cell)

    def _fill_one(self, record: Record, cell: Cell) -> None:
        if cell.lacks_result:
            record.lose(self._key, "It holds a formula with no saved value. Open the workbook, and save it again.")
        elif cell.is_struck and not (self._keeps_struck or record.exclusion):
            record.lose(self._key, "It is struck out.")
        elif self.spec.kind == "text":
            record.values[self._key] = cell.text
        elif isinstance(cell.value, str) and is_blank(cell.value):
            return
        elif self.spec.kind == "date":
            record.values[self._key] = cell.value
        else:
            self._fill_number(record, cell)

    def _fill_number(self, record: Record, cell: Cell) -> None:
        if cell.value in self._plain and cell.value not in self.readings:
            self._parse(cell.text)
        if isinstance(cell.value, str) and (reading := self.readings.get(cell.value)):
            number = reading.value_with(self._mark)
            suffix = plain(reading.suffix) if reading.suffix else ""
        elif isinstance(cell.value, float) and (not cell.is_percent or self._is_unit("pct")):
            number = cell.value
            suffix = "pct" if cell.is_percent else ""
            if cell.shown_unit and self._is_unit(plain(cell.shown_unit)):
                suffix = plain(cell.shown_unit)
        else:
            number, suffix = math.nan, ""
        if not math.isfinite(number):
            record.lose(self._key, f"{self.column.name} holds {cell.text[:60]!r}, which is not a plain number.")
            return
        if cell.value in self._qualified:
            self._account.warn("number_qualified", f"{cell.text!r} in {cell.place} was read as {number:g}.")
        unit = self._unit(suffix, cell)
        is_converted = (unit.factor, unit.offset) != (1.0, 0.0)
        record.values[self._key] = as_typed(number * unit.factor + unit.offset) if is_converted else number
        record.units[self._key] = self.column.unit = unit.name

    def _unit(self, in_cell: str, cell: Cell) -> Unit:
        """The heading's unit comes first. A cell's own replaces it only if it is spelt out."""
        units, stated = self.spec.units, self._stated_unit
        if stated and stated not in units:
            written = split_unit(self.column.heading)[1].strip("()[] ")
            raise self._which_unit(f"has the unknown unit {written if plain(written) == stated else stated!r}")
        if not in_cell or (in_cell == "pct" and "pct" in stated):
            if unit := units.get(stated or self._assumed_unit):
                return unit
            raise self._which_unit("states no unit")
        if in_cell == "pct" and stated:
            if units["pct"].factor == 0.01:
                return units[stated]._replace(factor=units[stated].factor / 100)
            if units["pct"] != units[stated]:
                raise self._which_unit(f"is in {units[stated].name}, but {cell.place} is a percentage")
        if stated and units[in_cell] != units[stated]:
            message = f"{cell.text!r} in {cell.place} was read in its own unit, not in that of {self.column.name}."
            self._account.warn("unit_in_cell", message)
        return units[in_cell]

    def _which_unit(self, trouble: str) -> NeedsAnswer:
        message = f"The column {self.column.name} {trouble}."
        choices = unit_choices(self.spec)
        how = how_to_map(self.spec, "columns")
        return NeedsAnswer(column_question("unit_unknown", message, self.column, choices, how=how))

    def _customary_mark(self, separator: str | None) -> DecimalMark:
        """Nothing in the table shows its decimal mark. Comma-separated files use a point; of others, ask."""
        ambiguous = {text for text, reading in self.readings.items() if reading.is_ambiguous}
        if not ambiguous:
            return "point"
        cell = next(
            cell for row in self._rows if (cell := row.cells.get(self.column.position)) and cell.value in ambiguous
        )
        point, comma = self.readings[cell.text].values["point"], self.readings[cell.text].values["comma"]
        choices = {"point": f"{point:g}", "comma": f"{comma:g}"}
        what = f"{cell.text!r} under {self.column.name}"
        if separator == ";" or (separator != "," and "," in cell.text):
            message = f"Row {cell.row}: {what} could be {point:g} or {comma:g}."
            how = "Set decimal_mark."
            raise NeedsAnswer(question("decimal_mark", message, "decimal_mark", choices, [cell], how=how))
        message = f"{what} was read as {point:g}."
        self._account.ask(question("decimal_mark_assumed", message, "decimal_mark", choices, [cell]))
        return "point"

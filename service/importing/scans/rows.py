"""A table's rows as records, each with its salinity, its readings and whatever was written once above it."""

from service.datasets.schemas import ScanConditions, Tube
from service.importing.conditions import carry_down, carry_down_blocks, is_left_blank
from service.importing.observations import records_of
from service.importing.options import PreviewOptions
from service.importing.salinity import settle_salinities
from service.importing.scans.alkali import add_fixed_salts
from service.importing.scans.grouping import scan_names, telling_columns
from service.importing.scans.implied_columns import read_implied_columns
from service.importing.scans.readings import settle_readings
from service.importing.text.stated import oil_fraction_of
from service.importing.titles import Titles
from service.importing.vocabularies import CONDITION_FIELDS
from service.sheets.columns import missing_column
from service.sheets.meanings import Meanings
from service.sheets.numbers import is_bare_number, is_blank, read_number
from service.sheets.reading_log import ReadingLog
from service.sheets.records import Record, field_of, grouped, key_of, usable
from service.sheets.tables.table import Table
from service.sheets.vocabulary import plain

USED_COLUMNS = {
    *Tube.model_fields,
    *(column for column, field in CONDITION_FIELDS.items() if field in ScanConditions.model_fields),
    # Each of these is read by a step of its own.
    *("scan", "dose", "aqueous_stability_salinity", "added_salt", "tube", "date"),
}


def read_rows(
    table: Table, titles: Titles, meanings: Meanings, options: PreviewOptions, log: ReadingLog
) -> list[Record]:
    _leave_out_false_conditions(table)
    read_implied_columns(table, log)
    records = records_of(table, meanings, USED_COLUMNS, options, log)
    if not meanings.vocabulary.is_table(table.fields):
        raise missing_column(table, "a reading, such as an oil ratio or a Winsor type", meanings.vocabulary)
    for record in records:
        record.date = record.date or titles.date
    _fill_blanks(table, records, log)
    _read_water_oil_ratios(usable(records))
    settle_salinities(table, usable(records), "salinity", options, log)
    add_fixed_salts(table, usable(records), titles.conditions, log)
    telling = [key_of(column) for column in telling_columns(table)]
    for record in usable(records):
        if "salinity" not in record.values:
            record.reject(record.lost.get("salinity", "salinity: It is blank."))
        for key in telling:
            if key in record.lost:
                record.reject(f"{record.lost[key]} So its scan is not known.")
    settle_readings(table, usable(records), log)
    return records


def _leave_out_false_conditions(table: Table) -> None:
    """The word "Oil" may head ratios, and "Temperature (C)" may be the first label of a list beside the table."""
    for column in telling_columns(table):
        if not column.match or column.is_mapped:
            continue
        texts = table.texts_of(column)
        if column.field == "oil" and any(map(is_bare_number, texts)):
            column.leave_out("it holds numbers, not an oil's name")
        elif plain(column.heading) in ("run", "experiment") and len(texts) == len(table.rows) > 1:
            column.leave_out("it numbers the rows, not scans")
        elif column.match.spec.kind == "number" and texts and not any(map(read_number, texts)):
            column.leave_out("it holds no numbers")


def _fill_blanks(table: Table, records: list[Record], log: ReadingLog) -> None:
    """What is written once for a scan, a date or a tube. A hidden row may be the one that has it."""
    for column in (*table.holders("date"), *table.holders("scan")):
        carry_down(records, key_of(column))
    for of_scan in grouped(records, scan_names).values():
        for column in telling_columns(table):
            carry_down(of_scan, key_of(column), log)
        # Of several salts, one that the scan does not vary may be written once.
        if salts := [key_of(column) for column in table.holders("added_salt")]:
            for key in (*salts, "salinity"):
                if sum(key in record.values for record in of_scan) == 1:
                    carry_down_blocks(of_scan, key, log)
        _fill_rereadings(of_scan)


def _fill_rereadings(records: list[Record]) -> None:
    """A tube's later readings, each with its own date, often leave its salinity or its label blank."""
    by_tube: dict[str, Record] = {}
    above: Record | None = None
    for record in records:
        tube = None if is_left_blank(record, "tube") else record.values.get("tube")
        has_own_date = any(field_of(key) == "date" for key in record.cells)
        earlier = above if has_own_date else None
        if tube:
            earlier = by_tube.get(tube)
        is_like_above = above is not None and above.values["salinity"] == record.values.get("salinity")
        if earlier and is_left_blank(record, "salinity") and earlier.all_of("date") != record.all_of("date"):
            _copy_blank_values(earlier, record)
        elif above and is_like_above and not tube and "tube" in above.values:
            record.values["tube"] = above.values["tube"]
        above = record if "salinity" in record.values else None
        if above and tube:
            by_tube[tube] = record


def _copy_blank_values(earlier: Record, record: Record) -> None:
    for key, value in earlier.values.items():
        if field_of(key) in ("salinity", "added_salt", "tube") and is_left_blank(record, key):
            record.values[key], record.units[key] = value, earlier.units.get(key, "")
            record.lost.pop(key, None)


def _read_water_oil_ratios(records: list[Record]) -> None:
    for record in records:
        if (text := record.values.pop("water_oil_ratio", None)) and not is_blank(text):
            if fraction := oil_fraction_of(text):
                record.values["water_oil_ratio"] = fraction
            else:
                record.lose("water_oil_ratio", f"{text[:60]!r} is not a ratio of water to oil.")

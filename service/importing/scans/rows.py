"""A table's rows as records, each with its salinity, its readings and whatever was written once above it."""

from collections import Counter

from service.datasets.schemas import ScanConditions, Tube
from service.importing.conditions import carry_down, carry_down_blocks, first_spellings, has_blanks, is_left_blank
from service.importing.observations import records_of
from service.importing.options import PreviewOptions
from service.importing.salinity import settle_salinities
from service.importing.scans.alkali import add_fixed_salts
from service.importing.scans.grouping import scan_names, telling_columns
from service.importing.scans.implied_columns import read_implied_columns
from service.importing.scans.qualifiers import read_qualifiers
from service.importing.scans.readings import settle_readings
from service.importing.scans.results import RESULT_COLUMNS, gather_results
from service.importing.text.stated import oil_fraction_of
from service.importing.titles import Titles
from service.importing.vocabularies import CONDITION_FIELDS, SOLUBILIZED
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
    *("scan", "dose", "aqueous_stability_salinity", "added_salt", "tube", "date", *SOLUBILIZED, *RESULT_COLUMNS),
}


def read_rows(
    table: Table, titles: Titles, meanings: Meanings, options: PreviewOptions, log: ReadingLog
) -> list[Record]:
    read_qualifiers(table, meanings, log)
    gather_results(table, meanings, options.keep_hidden, log)
    _leave_out_false_conditions(table)
    read_implied_columns(table, log)
    records = records_of(table, meanings, USED_COLUMNS, options, log)
    if not meanings.vocabulary.is_table(table.fields):
        raise missing_column(table, "a reading, such as an oil ratio or a Winsor type", meanings.vocabulary)
    for record in records:
        record.date = record.date or titles.date
    _settle_names(table, records)
    _fill_blanks(table, records, log)
    if "water_oil_ratio" in table.fields:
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


def _settle_names(table: Table, records: list[Record]) -> None:
    """Case and spacing do not tell scans apart. A word in place of a number, such as RT, does if it heads rows."""
    for column in telling_columns(table):
        key = key_of(column)
        stated = [record for record in records if key in record.cells]
        spelt = first_spellings()
        unread = Counter(spelt(record.cells[key].text) for record in stated if key in record.lost)
        is_written_once = 2 * len(stated) <= len(records)
        for record in stated:
            cell = record.cells[key]
            is_word = key in record.lost and cell.text[0].isalpha() and not cell.is_struck
            if is_word and column.field != "dose" and (unread[spelt(cell.text)] > 1 or is_written_once):
                record.values[key] = cell.text
                del record.lost[key]
            if isinstance(text := record.values.get(key), str):
                record.values[key] = spelt(text)


def _fill_blanks(table: Table, records: list[Record], log: ReadingLog) -> None:
    """What is written once for a scan, a date or a tube. A hidden row may be the one that has it."""
    filled = (
        *telling_columns(table),
        *(column for name in ("date", "salinity", "tube") for column in table.holders(name)),
    )
    gappy = [column for column in filled if has_blanks(table, column)]
    for column in gappy:
        if column.field in ("date", "scan"):
            carry_down(records, key_of(column))
    telling_with_gaps = [column for column in telling_columns(table) if column in gappy]
    for of_scan in grouped(records, scan_names).values():
        for column in telling_with_gaps:
            carry_down(of_scan, key_of(column), log)
            # A named scan's one value holds for the rows above it too.
            if scan_names(of_scan[0]) and len({each.values.get(key_of(column)) for each in of_scan} - {None}) == 1:
                carry_down(of_scan[::-1], key_of(column), log)
        # Of several salts, one that the scan does not vary may be written once.
        if salts := [key_of(column) for column in table.holders("added_salt")]:
            for key in (*salts, "salinity"):
                if sum(key in record.values for record in of_scan) == 1:
                    carry_down_blocks(of_scan, key, log)
        if table.fields & {"date", "tube"} and any(column.field in ("salinity", "tube") for column in gappy):
            _fill_rereadings(of_scan)


def _fill_rereadings(records: list[Record]) -> None:
    """A tube's later readings, each with its own date, often leave its salinity or its label blank."""
    by_tube: dict[str, Record] = {}
    above: Record | None = None
    for record in records:
        tube = None if "tube" not in record.cells or is_left_blank(record, "tube") else record.values.get("tube")
        has_own_date = not record.cells.keys().isdisjoint(record.keys.get("date", ()))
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
            record.values[key] = value
            record.units[key] = earlier.units.get(key, "")
            record.lost.pop(key, None)


def _read_water_oil_ratios(records: list[Record]) -> None:
    for record in records:
        if (text := record.values.pop("water_oil_ratio", None)) and not is_blank(text):
            if fraction := oil_fraction_of(text):
                record.values["water_oil_ratio"] = fraction
            else:
                record.lose("water_oil_ratio", f"{text[:60]!r} is not a ratio of water to oil.")

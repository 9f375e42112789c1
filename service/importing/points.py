"""Tables whose rows stand alone: optimum salinities, binodal points and CO2 tensions."""

from typing import Any

from service.datasets.schemas import BinodalPoint, MeasuredOptimum, MeasuredTension, Observation
from service.importing.conditions import carry_down_blocks, refuse_unread_column, refuse_unread_temperature
from service.importing.observations import no_row_can_be_used, records_of, validated
from service.importing.options import PreviewOptions
from service.importing.salinity import in_one_unit, settle_salinities
from service.importing.systems import one_system
from service.importing.text.remarks import set_aside_remarked
from service.importing.titles import Titles, read_titles
from service.importing.vocabularies import STORED_AS
from service.sheets.meanings import Meanings
from service.sheets.reading_log import NeedsAnswer, ReadingLog, column_question, question
from service.sheets.records import Record, account_for, usable
from service.sheets.tables.table import Table

_KINDS: dict[str, type[Observation]] = {
    "optimum_trend": MeasuredOptimum,
    "binodal": BinodalPoint,
    "co2_tension": MeasuredTension,
}
_WRITTEN_ONCE = ("temperature", "pressure", "carbon_number", "ethanol_mole_fraction", "salinity")
HOTTEST_USUAL_C = 250.0
FRACTION_SUM_TOLERANCE = 0.02


def read_points(tables: list[Table], meanings: Meanings, options: PreviewOptions, log: ReadingLog) -> dict[str, Any]:
    """The dataset's fields."""
    kind = _KINDS[options.type]
    system = one_system(tables, read_titles(tables, meanings, log), options, log)
    salinity = next((name for name in ("salinity", "optimum_salinity") if name in kind.model_fields), None)
    # A binodal's brine only checks the other fractions.
    used = {"brine", *kind.model_fields, *(name for name, field in STORED_AS.items() if field in kind.model_fields)}
    records = []
    for table, titles in system.parts:
        stated = _stated_conditions(titles, options, kind)
        given = {name for name, field in STORED_AS.items() if field in stated}
        of_table = records_of(table, meanings, used, options, log, given)
        candidates = usable(of_table)
        _fill_written_once(table, of_table, log)
        _fill_absent_conditions(table, of_table, kind, stated, log)
        _warn_of_kelvin(of_table, log)
        if salinity:
            settle_salinities(table, candidates, salinity, options, log)
        _check_brine(table, candidates)
        records += of_table
    if not options.keep_remarked:
        set_aside_remarked(records)
    unit = {"salinity_unit": in_one_unit(records, salinity)} if salinity else {}
    observations = [point for record in records if (point := _point(kind, record))]
    if not observations:
        raise no_row_can_be_used(tables, records)
    account_for(records, log)
    return {"observations": observations, **unit}


def _stated_conditions(titles: Titles, options: PreviewOptions, kind: type[Observation]) -> dict[str, Any]:
    stated = dict(titles.conditions)
    if options.temperature_c is not None:
        stated["temperature_c"] = options.temperature_c
    return {name: value for name, value in stated.items() if name in kind.model_fields}


def _fill_written_once(table: Table, records: list[Record], log: ReadingLog) -> None:
    for name in table.fields.intersection(_WRITTEN_ONCE):
        carry_down_blocks(records, name, log)
        if any(name in record.values for record in records):
            for record in usable(records):
                if name not in record.values and name not in record.lost:
                    _note_blank(record, name, log)


def _fill_absent_conditions(
    table: Table, records: list[Record], kind: type[Observation], stated: dict[str, Any], log: ReadingLog
) -> None:
    """Those that no row has."""
    for name in ("temperature", "pressure", "eacn", "ethanol_mole_fraction"):
        field = STORED_AS.get(name, name)
        if field not in kind.model_fields or any(name in record.cells for record in records):
            continue
        refuse_unread_column(table, field, name)
        if field in stated:
            for record in records:
                record.values[name] = stated[field]
        elif name == "temperature":
            refuse_unread_temperature(log)
            message = "The table states no temperature, so 25 °C was taken."
            how = "Set temperature_c if it is another."
            log.ask(question("temperature_assumed", message, "temperature_c", how=how))
        elif name == "ethanol_mole_fraction":
            log.warn("ethanol_assumed", "The table has no column for ethanol, so none was taken.")


def _warn_of_kelvin(records: list[Record], log: ReadingLog) -> None:
    if any(record.values.get("temperature", 0.0) > HOTTEST_USUAL_C for record in records):
        log.warn("temperature_implausible", f"Some temperatures are over {HOTTEST_USUAL_C:g} °C. Are they in kelvin?")


def _note_blank(record: Record, name: str, log: ReadingLog) -> None:
    if name == "temperature":
        record.reject("Its temperature is blank, and no default stands in for it.")
    elif name in ("pressure", "ethanol_mole_fraction"):
        log.warn("condition_blank", f"{record.place} has no {name}, though other rows have one.")


def _check_brine(table: Table, records: list[Record]) -> None:
    names = ("brine", "oil", "surfactant")
    whole = [record for record in records if record.values.keys() >= set(names)]
    totals = {record: sum(record.values[name] for name in names) for record in whole}
    wrong = {record: total for record, total in totals.items() if abs(total - 1.0) > FRACTION_SUM_TOLERANCE}
    for record, total in wrong.items():
        why = f"Brine, oil and surfactant sum to {total:.4g}, not to 1."
        if 2 * len(wrong) > len(whole):
            message = f"{record.place}: {why}"
            how = "Map each column with its unit in columns."
            raise NeedsAnswer(
                column_question("fractions_do_not_sum", message, table.holders("brine")[0], ["ignore"], how=how)
            )
        record.reject(why)


def _point(kind: type[Observation], record: Record) -> Observation | None:
    # Here every field matters: without it a default, or "not known", would stand in.
    for key, why in record.lost.items():
        if STORED_AS.get(key, key) in kind.model_fields:
            record.reject(why)
    values = {STORED_AS.get(key, key): value for key, value in record.values.items()}
    return validated(kind, {name: value for name, value in values.items() if name in kind.model_fields}, record)

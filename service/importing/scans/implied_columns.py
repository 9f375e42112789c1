"""Columns whose meaning shows only beside the table's other columns."""

from service.importing.panels.labels import chemical_in, is_dose_heading
from service.importing.units import PHASE_VOLUME, SALINITY, WT_PCT
from service.sheets.numbers import read_number
from service.sheets.reading_log import ReadingLog
from service.sheets.tables.headings import Column
from service.sheets.tables.table import Table
from service.sheets.vocabulary import ColumnSpec, Match, plain, split_unit

_EXCESS_PHASES = {"oil": "excess_oil", "water": "excess_brine", "brine": "excess_brine", "aqueous": "excess_brine"}


def read_implied_columns(table: Table, log: ReadingLog) -> None:
    salts = table.holders("added_salt")
    # A salt that never changes is a background, and the scanned one is missing.
    is_scanned = len(salts) == 1 and len(table.texts_of(salts[0])) > 1
    if is_scanned and "salinity" not in table.fields and salts[0].match:
        spec = ColumnSpec("salinity", units=SALINITY, required=True)
        salts[0].match = salts[0].match._replace(spec=spec)
        log.warn("column_assumed", f"The column {salts[0].name} was read as the salt that is scanned.")
    for column in table.columns:
        if column.match or column.is_ignored or column.why_unused:
            continue
        label, unit = map(plain, split_unit(column.heading))
        phase = _EXCESS_PHASES.get(label)
        if phase and phase not in table.fields and "microemulsion" in table.fields and unit in PHASE_VOLUME:
            _take(column, ColumnSpec(phase, units=PHASE_VOLUME), unit, phase, log)
        elif _is_dose(column, table):
            spec = ColumnSpec("dose", units=WT_PCT, repeats=True)
            _take(column, spec, "wtpct", f"the dose of {dosed_chemical(column)!r}", log)


def dosed_chemical(column: Column) -> str:
    return chemical_in(column.heading) or column.name


def _is_dose(column: Column, table: Table) -> bool:
    """A dose holds for a scan, so it does not change from tube to tube."""
    texts = table.texts_of(column)
    return is_dose_heading(column.heading) and any(map(read_number, texts)) and 2 * len(texts) <= len(table.rows)


def _take(column: Column, spec: ColumnSpec, unit: str, meaning: str, log: ReadingLog) -> None:
    column.match = Match(spec, unit, "name")
    message = f"The column {column.name} was read as {meaning}."
    log.warn("column_assumed", f"{message} If it is not, mark it as a column to ignore.")

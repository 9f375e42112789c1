"""A sheet of brine analyses, one to a row."""

from collections.abc import Collection
from functools import cache
from typing import Any

from pydantic import ValidationError

from service.brine.amounts import IonUnit
from service.brine.analysis import IonAnalysis
from service.brine.properties import BrineRequest, BrineResult, analyse
from service.errors import InvalidInput, reason_of
from service.importing.observations import no_row_can_be_used
from service.importing.panels.labels import ION, ion_column, ion_spec
from service.importing.units import ION_AMOUNTS
from service.schema import Result
from service.settings import Settings
from service.sheets.columns import settle_columns
from service.sheets.meanings import Meanings, taught_by
from service.sheets.numbers import read_number
from service.sheets.reading_log import NeedsAnswer, ReadingLog, question
from service.sheets.records import Record, account_for, usable
from service.sheets.report import SheetOptions, SheetReport
from service.sheets.sheet import find_tables
from service.sheets.tables.headings import Column
from service.sheets.tables.table import Table
from service.sheets.values import read_records
from service.sheets.vocabulary import ColumnSpec, Match, Unit, Vocabulary, plain, split_unit, units

_NAMES = ("sample", "brine", "well", "water", "source", "field")
_SPECS = (
    ColumnSpec(
        "name", [f"{noun} {word}" for noun in _NAMES for word in ("", "id", "name", "no")], kind="text", repeats=True
    ),
    ColumnSpec("name", ("id",), kind="text", repeats=True, tentative=True),
    ColumnSpec(
        "specific_gravity",
        ("sg", "density", "sp gr"),
        units((Unit("g/mL"), "|g/cc|g/cm3"), (Unit("kg/m3", 1e-3), "g/L")),
    ),
    ColumnSpec("unit", ("units",), kind="text"),
)
_NOT_DETECTED = ("bdl", "<dl", "<lod", "<loq", "<mdl", "trace", "tr")


class BrineSheetOptions(SheetOptions):
    unit: IonUnit | None = None
    """For ions whose unit the sheet does not state."""


class SheetBrine(Result):
    name: str
    brine: IonAnalysis
    """As every route that has a `brine` takes it."""
    properties: BrineResult


class BrineSheet(Result):
    brines: list[SheetBrine]
    """Empty only with `on_question=report`, when a question stopped the reading."""
    report: SheetReport


class _IonVocabulary(Vocabulary):
    def is_table(self, fields: Collection[str]) -> bool:
        return sum(field.startswith(ION) for field in fields) > 1

    def spec_named(self, field: str) -> ColumnSpec | None:
        return ion_spec(field) or super().spec_named(field)

    def match(self, heading: str) -> Match | None:
        ion = ion_column(heading)
        return ion._replace(spec=ion.spec._replace(tentative=False)) if ion else super().match(heading)


@cache
def brine_vocabulary() -> Vocabulary:
    vocabulary = _IonVocabulary(_SPECS)
    vocabulary.unit_spellings |= ION_AMOUNTS.keys()
    return vocabulary


def read_brines(content: bytes, options: BrineSheetOptions, settings: Settings) -> BrineSheet:
    log = ReadingLog()
    vocabulary = brine_vocabulary()
    try:
        tables = find_tables(content, Meanings(vocabulary, taught_by(options)), options, settings, log)
        records = [record for table in tables for record in _records(table, options, log)]
    except NeedsAnswer as doubt:
        return BrineSheet(brines=[], report=log.stop(doubt, options))
    brines = [brine for record in usable(records) if (brine := _brine(record))]
    if not brines:
        raise no_row_can_be_used(tables, records)
    account_for(records, log)
    return BrineSheet(brines=brines, report=log.close())


def _records(table: Table, options: BrineSheetOptions, log: ReadingLog) -> list[Record]:
    ions = [column for column in table.columns if column.match and column.match.spec.field.startswith(ION)]
    if len(ions) < 2:
        found = ", ".join(column.name for column in table.columns[:12])
        message = f'No two columns are headed by an ion. The table has {found}. Map them in columns, as in "ion.Na".'
        raise InvalidInput(message, "columns")
    _take_row_of_units(table, ions, log)
    _take_first_column_for_names(table)
    settle_columns(table, brine_vocabulary(), log)
    unstated = [column for column in ions if column.match and not column.match.unit]
    unit = options.unit or _unit_around(table, [column.group for column in ions], log)
    in_names = {
        row.number: own
        for row in (table.rows if len(unstated) == len(ions) else ())
        for column in table.holders("name")
        if column.position in row.cells and (own := _unit_in(row.cells[column.position].text))
    }
    if unstated and unit is None and "unit" not in table.fields and len(in_names) < len(table.rows):
        choices = dict.fromkeys(each.name for each in ION_AMOUNTS.values())
        finding = f"Nothing states the unit of {unstated[0].name}."
        raise NeedsAnswer(question("unit_unknown", finding, "unit", list(choices), unstated[0].cells, "Set unit."))
    assumed = {column.field or "": unit or "mg_per_l" for column in unstated}
    records = read_records(table, options, log, assumed)
    for record in records:
        if record.line.number in in_names:
            record.values.setdefault("unit", in_names[record.line.number])
    return records


def _unit_in(name: str) -> str | None:
    """Of "Seawater (mg/L)" or "Seawater, ppm"."""
    endings = (split_unit(name)[1], *name.split()[-1:])
    return next((each for each in map(plain, endings) if each in ION_AMOUNTS), None)


def _take_row_of_units(table: Table, ions: list[Column], log: ReadingLog) -> None:
    """Where the ions run down the sheet, their units may come after their amounts."""
    if not table.runs_across:
        return
    for row in table.rows[1:]:
        spellings = [plain(row.cells[each.position].text) if each.position in row.cells else "" for each in ions]
        if all(each in ION_AMOUNTS for each in spellings):
            for column, spelling in zip(ions, spellings, strict=True):
                if column.match and not column.match.unit:
                    column.match = column.match._replace(unit=spelling)
            log.mark(row.distinct, "heading")
            table.rows.remove(row)


def _take_first_column_for_names(table: Table) -> None:
    """Where the ions run down the sheet, the line over them names the brines, whatever its corner says."""
    first = table.columns[0]
    is_free = first.match is None or (first.field == "unit" and len(first.cells) > 1)
    if table.runs_across and is_free and not first.is_ignored and "name" not in table.fields:
        first.match = Match(_SPECS[0], "", "name")


def _unit_around(table: Table, labels: list[str], log: ReadingLog) -> str | None:
    """The one unit that the titles, the footnotes or the labels over the columns give."""
    lines = [*table.titles, *table.footnotes]
    log.mark((cell for line in lines if len(line.distinct) == 1 for cell in line.distinct), "note")
    texts = [*labels, *(line.text for line in lines)]
    found = {plain(word) for text in texts for word in (*text.split(), split_unit(text)[1])} & ION_AMOUNTS.keys()
    return found.pop() if len(found) == 1 else None


def _brine(record: Record) -> SheetBrine | None:
    ions = {key: value for key, value in record.values.items() if key.startswith(ION)}
    stated = {record.units[key] for key in ions}
    if own := record.values.get("unit"):
        if not (unit := ION_AMOUNTS.get(plain(own))):
            record.reject(f"{own[:60]!r} is not a unit of an ion's amount, such as mg/L, ppm or meq/L.")
            return None
        ions = {key: value * unit.factor for key, value in ions.items()}
        stated = {unit.name}
    limits = _below_detection(record)
    if not ions or len(stated) > 1 or record.lost:
        record.reject(
            " ".join(record.lost.values()) or ("Its ions are in several units." if ions else "It has no ion.")
        )
        return None
    fields: dict[str, Any] = {"unit": stated.pop(), "specific_gravity": record.values.get("specific_gravity")}
    fields |= {"ions": {key.removeprefix(ION): value for key, value in ions.items()}, "below_detection": limits or None}
    try:
        brine = IonAnalysis.model_validate(fields)
        properties = analyse(BrineRequest(brine=brine))
    except (ValidationError, InvalidInput) as error:
        record.reject(f"{reason_of(error.errors()[0])}." if isinstance(error, ValidationError) else str(error))
        return None
    return SheetBrine(name=", ".join(record.all_of("name")) or record.place, brine=brine, properties=properties)


def _below_detection(record: Record) -> dict[str, float]:
    """Each ion that is written as under a limit, with that limit or 0. They are no longer lost."""
    limits = {}
    for key in [key for key in record.lost if key.startswith(ION)]:
        text = record.cells[key].text
        limit = read_number(text[1:].strip()) if text.startswith("<") else None
        if limit or text.casefold().replace(" ", "") in _NOT_DETECTED:
            limits[key.removeprefix(ION)] = min(limit.values.values()) if limit else 0.0
            del record.lost[key]
    return limits

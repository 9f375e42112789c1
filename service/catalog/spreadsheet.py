"""The catalog's tables as CSV, out and back in."""

import json
from collections.abc import Sequence
from typing import Any

from pydantic import ValidationError

from service.catalog.footers import is_footer
from service.errors import InvalidInput
from service.files.csv_writer import to_csv
from service.processes import without_collecting_garbage
from service.schema import Result
from service.settings import Settings
from service.sheets.columns import settle_columns
from service.sheets.meanings import Meanings, taught_by
from service.sheets.reading_log import NeedsAnswer, ReadingLog
from service.sheets.records import Record, account_for
from service.sheets.report import SheetOptions, SheetReport
from service.sheets.sheet import find_tables, require_one_sheet, which_table
from service.sheets.values import read_records
from service.sheets.vocabulary import ColumnSpec, Unit, Vocabulary, units
from service.store.bulk import import_all
from service.store.database import Database
from service.store.documents import Collection, Named, name_key

# Lists and objects travel as JSON within their cell.
_NESTED = {"aliases", "sources", "partition_coefficients", "prouvost"}
_TEXT = {"name", "notes", "family", "smiles"}
_OTHER_NOUNS = {"oil": ("crude", "crude oil"), "co-solvent": ("alcohol", "solvent")}
_FAMILIAR = {
    "molar_mass_g_per_mol": (("molar mass", "molecular weight", "mw"), units((Unit("g/mol"), "|Da|g/mole"))),
    # In a Windows code page, "Å²" has the bytes that "Ų" has in UTF-8.
    "head_area_angstrom2": (("head area",), units((Unit("Å2"), "|A2|Ų"), (Unit("nm2", 100.0), "sq nm"))),
    "density_g_per_ml": (("density",), units((Unit("g/mL"), "|g/cm3|g/cc"), (Unit("kg/m3", 1e-3), "g/L"))),
    "acid_number_mg_koh_per_g": (("acid number", "total acid number", "tan"), units((Unit("mg KOH/g"), "|mg/g"))),
    "characteristic_curvature": (("cc",), units((Unit(""), ""))),
    "eacn_coefficient": (("k",), units((Unit(""), ""))),
}


class CatalogImportOptions(SheetOptions):
    overwrite: bool = False
    """Let the file's columns replace the values of entries that exist. A blank cell keeps its value."""


class CatalogImport(Result):
    created: int
    updated: int
    unchanged: int
    report: SheetReport


def export_table(collection: Collection[Any], entry: type[Named], database: Database) -> str:
    rows = [record.model_dump(mode="json", exclude_defaults=True) for record in collection.all(database)]
    flat = [
        {name: json.dumps(value, ensure_ascii=False) if name in _NESTED else value for name, value in row.items()}
        for row in rows
    ]
    return to_csv(flat, _fields(entry))


@without_collecting_garbage()
def import_table(
    content: bytes,
    options: CatalogImportOptions,
    collection: Collection[Any],
    entry: type[Named],
    database: Database,
    settings: Settings,
) -> CatalogImport:
    """All rows or none."""
    log = ReadingLog()
    try:
        records = _records(content, _vocabulary(entry, collection.noun), options, settings, log)
    except NeedsAnswer as doubt:
        return CatalogImport(created=0, updated=0, unchanged=0, report=log.stop(doubt, options))
    entries: dict[str, Named] = {}
    for record in records:
        if record.exclusion and record.exclusion.kind != "misshapen":
            continue
        if is_footer(record):
            record.reject("It is a total, or has no property.")
            continue
        described = _entry(record, entry)
        if (key := name_key(described.name)) in entries:
            raise InvalidInput(f"{record.place}: {described.name!r} appears twice. Nothing was imported.")
        entries[key] = described
    account_for(records, log)
    with database.reading() as session:
        rows = collection.rows_in(session)
    _warn_of_aliases(entries, rows, log)
    created, updated = import_all(database, collection, rows, entries, options.overwrite)
    unchanged = len(entries) - created - updated
    return CatalogImport(created=created, updated=updated, unchanged=unchanged, report=log.close())


def _warn_of_aliases(entries: dict[str, Named], rows: Sequence[Any], log: ReadingLog) -> None:
    owners = {name_key(alias): row.document["name"] for row in rows for alias in row.document.get("aliases", [])}
    shadowed = owners.keys() - {row.name_key for row in rows}
    for key, entry in entries.items():
        if key in shadowed:
            message = f"{entry.name!r} was an alias of {owners[key]!r}, and now names an entry of its own."
            log.warn("alias_shadowed", message)


def _vocabulary(entry: type[Named], noun: str) -> Vocabulary:
    specs = [
        ColumnSpec(name, kind="text", required=name == "name")
        if name in _TEXT | _NESTED
        else ColumnSpec(name, *_FAMILIAR.get(name, ()))
        for name in _fields(entry)
    ]
    kinds = (noun, "product", "chemical", "trade", *_OTHER_NOUNS.get(noun, ()))
    headings = [f"{kind}{word}" for kind in kinds for word in ("", "s", " name")]
    return Vocabulary([*specs, ColumnSpec("name", headings, kind="text", tentative=True)], has_titles=False)


def _records(
    content: bytes, vocabulary: Vocabulary, options: SheetOptions, settings: Settings, log: ReadingLog
) -> list[Record]:
    tables = find_tables(content, Meanings(vocabulary, taught_by(options)), options, settings, log)
    require_one_sheet(tables)
    for table in tables:
        settle_columns(table, vocabulary, log)
        for line in table.titles:
            if len(line.distinct) == 1:
                log.mark(line.distinct, "note")
    if any(table.fields != tables[0].fields for table in tables):
        raise which_table(tables, "The file has several tables with different columns.")
    return [record for table in tables for record in read_records(table, options, log)]


def _fields(entry: type[Named]) -> list[str]:
    return sorted(entry.model_fields, key=lambda name: (name != "name", name in _NESTED, name == "notes"))


def _entry(record: Record, entry: type[Named]) -> Named:
    problem = record.problem or next(iter(record.lost.values()), None)
    if not problem:
        try:
            return entry.model_validate(_values(record))
        except ValidationError as error:
            first = error.errors()[0]
            column = f"{first['loc'][0]}: " if first["loc"] else ""
            problem = f"{column}{first['msg'].rstrip('.')}."
        except (ValueError, RecursionError):
            problem = f"The columns {', '.join(sorted(_NESTED & record.values.keys()))} must hold JSON."
    raise InvalidInput(f"{record.place}: {problem} Nothing was imported.")


def _values(record: Record) -> dict[str, Any]:
    values = {name: json.loads(str(value)) if name in _NESTED else value for name, value in record.values.items()}
    if isinstance(values.get("family"), str):
        values["family"] = values["family"].casefold().replace(" ", "_")
    return values

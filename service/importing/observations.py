"""Steps that every kind of sheet shares on its way to observations."""

from collections.abc import Collection
from typing import Any, TypeVar

from pydantic import ValidationError

from service.datasets.schemas import Observation
from service.errors import InvalidInput, reason_of
from service.importing.options import PreviewOptions
from service.importing.text.remarks import add_footnotes
from service.importing.verdicts import leave_out_false_verdicts, rejected_rows, translate_words
from service.sheets.columns import settle_columns
from service.sheets.meanings import Meanings
from service.sheets.reading_log import ReadingLog, column_question
from service.sheets.records import Record
from service.sheets.tables.table import Table
from service.sheets.values import read_records
from service.sheets.vocabulary import plain

Kind = TypeVar("Kind", bound=Observation)
_OF_ANY_TABLE = ("remarks", "use", "reject", "system", "component")


def records_of(
    table: Table,
    meanings: Meanings,
    used: Collection[str],
    options: PreviewOptions,
    log: ReadingLog,
    given: Collection[str] = (),
) -> list[Record]:
    """`used` are the columns that the caller does something with. Any other is reported as not used, and not read.

    `given` are stated outside the table, and so need no column.
    """
    leave_out_false_verdicts(table, meanings)
    for column in table.columns:
        if column.match and column.field not in (*used, *_OF_ANY_TABLE):
            column.leave_out(f"this kind of dataset has no field for {column.field}")
    settle_columns(table, meanings.vocabulary.without_requiring(given), log)
    for column in table.holders("weight"):
        if plain(column.heading) == "weight" and not column.is_mapped:
            message = f"The column {column.name} was read as each row's weight in a fit, and not as a mass."
            log.ask(column_question("weight_assumed", message, column, ["weight", "ignore"]))
    assumed = dict.fromkeys(("salinity", "optimum_salinity", "added_salt"), options.salinity_unit or "")
    records = read_records(table, options, log, assumed)
    add_footnotes(table, records)
    translate_words(table, records, meanings)
    if rejected := rejected_rows(table, meanings, log):
        for record in records:
            if record.line.number in rejected:
                record.reject(rejected[record.line.number])
    if options.temperature_c is not None and any("temperature" in record.values for record in records):
        log.warn("option_not_used", "temperature_c was not used where the table has its own temperatures.")
    return records


def validated(kind: type[Kind], values: dict[str, Any], record: Record, spare: Collection[str] = ()) -> Kind | None:
    """A `spare` field that is out of range is dropped. Any other fault sets the record aside."""
    while not record.problem:
        try:
            return kind.model_validate(values)
        except ValidationError as error:
            first = error.errors()[0]
            name = str(first["loc"][0]) if first["loc"] else ""
            fault = "It is blank" if first["type"] == "missing" else reason_of(first)
            why = f"{name}: {fault}." if name else f"{fault}."
            if name in spare and name in values:
                record.lose(name, why)
                del values[name]
            else:
                record.reject(record.lost.get(name) or " ".join(dict.fromkeys([*record.lost.values(), why])))
    return None


def no_row_can_be_used(tables: list[Table], records: list[Record]) -> InvalidInput:
    if not records:
        found = ", ".join(column.name for column in tables[0].columns[:12])
        return InvalidInput(f"No row can be used: the table has the headings {found}, and nothing under them.")
    why = "".join(f" {record.place}: {record.problem}" for record in records[:3])
    unused = [column.name for column in tables[0].columns if not column.match and tables[0].cells_of(column)]
    if not unused:
        return InvalidInput(f"No row can be used.{why}")
    return InvalidInput(f"No row can be used.{why} Columns not recognised: {', '.join(unused[:12])}.", "columns")

"""One salinity for each record, in one unit, from salts or from a share of a stock brine."""

from typing import Any

from models.brine.salinity import PERCENT, SalinityScale, SalinityUnit
from service.importing.options import PreviewOptions
from service.importing.units import MOLAL, STOCK_FRACTION, STOCK_PCT
from service.schema import as_typed
from service.sheets.numbers import read_number
from service.sheets.reading_log import NeedsAnswer, ReadingLog, column_question, question
from service.sheets.records import Record, key_of
from service.sheets.tables.headings import Column
from service.sheets.tables.table import Table
from service.sheets.vocabulary import plain

# In wt% or g/100 mL. No brine holds more.
MOST_SALT = 40.0
# A whole table below this, 200 ppm, is more likely in another unit.
LEAST_SALT = 0.02
NACL_G_PER_MOL = 58.443
_MEANS_NONE = ("-", "--", "–", "—", "none")
_WHOLE_STOCK = {STOCK_PCT.name: 100.0, STOCK_FRACTION.name: 1.0}

# By what a heading holds. One that names no salt comes last.
_ALKALIS = {
    "nahco3": "NaHCO3",
    "na2co3": "Na2CO3",
    "sodiumcarbonate": "Na2CO3",
    "sodaash": "Na2CO3",
    "naoh": "NaOH",
    "sodiumhydroxide": "NaOH",
    "nabo2": "NaBO2",
    "sodiummetaborate": "NaBO2",
    "alkali": "alkali",
}


def alkali_in(column: Column) -> str | None:
    return next((salt for spelling, salt in _ALKALIS.items() if spelling in plain(column.heading)), None)


def settle_salinities(table: Table, records: list[Record], key: str, options: PreviewOptions, log: ReadingLog) -> None:
    column = table.holders(key)[0]
    stated = [record for record in records if key in record.values]
    _read_moles(column, stated, key, log)
    _dilute_stock(column, stated, key, options, log)
    _check_range(column, stated, key, log)
    _check_not_too_fresh(column, stated, key, options, log)
    if table.holders("added_salt"):
        _add_salts(table, column, stated, log)
    if options.salinity_unit and stated and stated[0].units[key] != options.salinity_unit:
        message = f"The column {column.name} states its own unit, so salinity_unit was not applied to it."
        log.warn("option_not_used", message)


def in_one_unit(records: list[Record], key: str) -> Any:
    """Convert to the first unit among the records, and return it."""
    stated = [record for record in records if key in record.values and not record.problem]
    unit: Any = stated[0].units[key] if stated else None
    for record in stated:
        record.values[key] = converted(record.values[key], record.units[key], unit)
    return unit


def converted(value: float, unit: Any, wanted: SalinityUnit) -> float:
    return value if unit == wanted else as_typed(SalinityScale(wanted).from_unit(value, unit))


def _percent(record: Record, key: str) -> float:
    unit: Any = record.units[key]
    return float(record.values[key] * PERCENT[unit])


def _read_moles(column: Column, records: list[Record], key: str, log: ReadingLog) -> None:
    """Headings are matched in any case, but M is molar and m is molal."""
    is_small_m = not column.is_mapped and column.heading.endswith(("(m)", "[m]"))
    molal_units = (MOLAL.name, "meq_per_ml") if is_small_m else (MOLAL.name,)
    molal = [record for record in records if record.units[key] in molal_units]
    for record in molal:
        grams = record.values[key] * NACL_G_PER_MOL
        record.values[key] = as_typed(100 * grams / (1000 + abs(grams)))
        record.units[key] = "wt_pct"
    if molal:
        log.warn(
            "salinity_assumed",
            f"{column.name} was read as moles of NaCl in a kg of water, and given in wt%.",
            "assumption",
        )
    elif column.match and column.match.unit in ("m", "mm", "moll", "mmoll") and "nacl" not in plain(column.heading):
        log.warn("salinity_assumed", f"{column.name} was read as the molarity of NaCl.", "assumption")


def _dilute_stock(column: Column, records: list[Record], key: str, options: PreviewOptions, log: ReadingLog) -> None:
    is_bare_percent = key == "salinity" and column.match is not None and column.match.unit == "pct"
    shares = [
        each for each in records if each.units[key] in _WHOLE_STOCK or (is_bare_percent and options.stock_salinity)
    ]
    if not shares:
        if options.stock_salinity:
            log.warn("option_not_used", f"stock_salinity was not used: {column.name} is not a share of a stock.")
        elif is_bare_percent and plain(column.heading) == "brinepct":
            message = f"{column.name} was read as wt% of salt, but may be a share of a stock brine."
            how = "If it is, set stock_salinity."
            log.ask(question("salinity_assumed", message, "stock_salinity", cells=column.cells, how=how))
        return
    if options.stock_salinity is None:
        message = f"The column {column.name} is a share of a stock brine."
        how = "Set stock_salinity and its salinity_unit."
        raise NeedsAnswer(question("stock_salinity", message, "stock_salinity", cells=column.cells, how=how))
    if options.salinity_unit is None:
        message, how = "The stock brine's salinity has no unit.", "Set salinity_unit."
        raise NeedsAnswer(question("unit_unknown", message, "salinity_unit", list(PERCENT), how=how))
    for record in shares:
        share = record.values[key] / _WHOLE_STOCK.get(record.units[key], 100.0)
        record.values[key] = as_typed(share * options.stock_salinity)
        record.units[key] = options.salinity_unit
    mixed = "mass" if SalinityScale(options.salinity_unit).is_by_mass else "volume"
    log.warn("stock_diluted", f"{column.name} was read as a share, by {mixed}, of the stock in water with no salt.")


def _check_range(column: Column, records: list[Record], key: str, log: ReadingLog) -> None:
    impossible = [record for record in records if not 0.0 <= _percent(record, key) <= MOST_SALT]
    if impossible and column.unit:
        worst = max(impossible, key=lambda record: abs(record.values[key]))
        what = f"{column.name} holds {worst.values[key]:g} {worst.units[key]}, which no brine can."
        # One stray value is a slip of the pen. More mean that the column is something else.
        if len(impossible) > 1 or len(records) < 5 or (worst.values[key] <= 100 and worst.units[key] == "wt_pct"):
            message = f"The column {what}"
            how = "Map it with its real unit in columns, or give stock_salinity."
            raise NeedsAnswer(column_question("salinity_impossible", message, column, _unit_choices(key), how=how))
        worst.lose(key, what)
        records.remove(worst)


def _check_not_too_fresh(
    column: Column, records: list[Record], key: str, options: PreviewOptions, log: ReadingLog
) -> None:
    if not records or any(_percent(record, key) >= LEAST_SALT for record in records):
        return
    message = f"Every salinity under {column.name} is below 200 ppm."
    for cell in (record.cells[key] for record in records if key in record.cells):
        reading = read_number(cell.value) if isinstance(cell.value, str) else None
        if reading and reading.is_ambiguous and not options.decimal_mark:
            choices = {str(mark): f"{value:g}" for mark, value in reading.values.items()}
            message += f" {cell.text!r} could be {' or '.join(choices.values())}."
            raise NeedsAnswer(question("decimal_mark", message, "decimal_mark", choices, [cell], "Set decimal_mark."))
    log.ask(column_question("salinity_implausible", f"{message} Check its unit.", column, _unit_choices(key)))


def _unit_choices(key: str) -> list[str]:
    units: list[str] = list(PERCENT)
    if key == "salinity":
        units.append(STOCK_PCT.name)
    return [f"{key}:{unit}" for unit in units]


def _add_salts(table: Table, column: Column, records: list[Record], log: ReadingLog) -> None:
    """NaCl and other salts add up. A column headed only "salinity" may hold them already."""
    is_one_salt = column.is_mapped or any(name in plain(column.heading) for name in ("nacl", "sodiumchloride"))
    for salt in table.holders("added_salt"):
        key = key_of(salt)
        if not (is_one_salt or salt.is_mapped):
            message = f"{salt.name} may or may not be part of {column.name}."
            how = 'To add it, map it to "added_salt" in columns.'
            asked = column_question("salt_not_added", message, salt, ["added_salt", "ignore"], how)
            # If the salinity never changes, this salt is what the scan varies.
            if len(records) > 1 and len({record.values["salinity"] for record in records}) == 1:
                raise NeedsAnswer(asked)
            log.ask(asked)
            for record in records:
                record.cells.pop(key, None)
            log.mark(table.cells_of(salt), "unused", reason=message)
            salt.leave_out("it may be part of the salinity")
            continue
        is_over_a_fixed_brine = len({record.values["salinity"] for record in records}) == 1
        for record in records:
            _add_salt(record, key, salt)
        message = f"Salinity is the plain sum of {column.name} and {salt.name}, with no weighting of their ions."
        log.warn("salts_added", message, "note" if is_over_a_fixed_brine and alkali_in(salt) else None)


def _add_salt(record: Record, key: str, salt: Column) -> None:
    if key in record.lost:
        record.reject(record.lost[key])
    elif key not in record.values:
        if key not in record.cells or record.cells[key].text.casefold() not in _MEANS_NONE:
            record.reject(f"{salt.name} is blank, so its salinity is not known. Write 0 for none.")
    elif not 0.0 <= _percent(record, key) <= MOST_SALT:
        record.reject(f"{salt.name} holds {record.values[key]:g} {record.units[key]}, which no brine can.")
    else:
        unit: Any = record.units["salinity"]
        if unit != record.units[key] and "meq_per_ml" in (unit, record.units[key]):
            message = f"{salt.name} cannot be added to the salinity: only one is in meq/mL. Give both in one unit."
            raise NeedsAnswer(column_question("unit_unknown", message, salt, ["ignore"]))
        total = record.values["salinity"] + converted(record.values[key], record.units[key], unit)
        record.values["salinity"] = as_typed(total)

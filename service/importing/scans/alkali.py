"""The salts that every tube of a scan has, and whether it varies an alkali over them."""

from statistics import fmean
from typing import Any

from models.brine.salinity import SalinityUnit
from service.brine.salts import Alkali
from service.importing.panels.labels import SALT
from service.importing.panels.values import Amount, salt_in
from service.importing.salinity import alkali_in, converted
from service.schema import as_typed
from service.sheets.reading_log import ReadingLog
from service.sheets.records import Record, key_of
from service.sheets.tables.table import Table
from service.sheets.vocabulary import plain
from service.wording.terms import choice_in_words

# A background that wanders by less than this share of the saltiest tube is fixed.
FIXED_WITHIN = 0.005
_FIXED = "fixed_salinity"


def add_fixed_salts(table: Table, records: list[Record], conditions: dict[str, Any], log: ReadingLog) -> None:
    """Those that are stated outside the table. A column that is a total, or of the same salt, has them already."""
    scanned = table.holders("salinity")[0]
    in_columns = {salt_in(column.heading, unnamed="") for column in (scanned, *table.holders("added_salt"))}
    is_one_salt = salt_in(scanned.heading, unnamed="") and "total" not in plain(scanned.heading)
    for salt, amount in _fixed_salts(conditions, is_over_a_brine=alkali_in(scanned) is not None).items():
        stated = f"{amount.value:g} {choice_in_words(amount.unit)} of {salt}"
        if salt in in_columns or not is_one_salt:
            message = f"The sheet states {stated}, which may or may not be part of {scanned.name}. It was not added."
            log.warn("salt_not_added", message)
            continue
        for record in records:
            if "salinity" in record.values:
                unit: Any = record.units["salinity"]
                added = converted(amount.value, amount.unit, unit)
                record.values[_FIXED] = record.values.get(_FIXED, 0.0) + added
                record.values["salinity"] = as_typed(record.values["salinity"] + added)
        message = f"Salinity is the plain sum of {scanned.name} and the {stated} in every tube."
        log.warn("salts_added", message, "note" if alkali_in(scanned) else None)


def _fixed_salts(conditions: dict[str, Any], is_over_a_brine: bool) -> dict[str, Amount]:
    salts = {name.removeprefix(SALT): amount for name, amount in conditions.items() if name.startswith(SALT)}
    if is_over_a_brine and not salts and (brine := conditions.get("brine")):
        return {"the analysed brine": Amount(as_typed(sum(brine.read([]).mg_per_l.values()), 6), "mg_per_l")}
    return salts


def fixed_salinity(tubes: list[Record], unit: SalinityUnit) -> float:
    return converted(tubes[0].values.get(_FIXED, 0.0), tubes[0].units["salinity"], unit)


def alkali_of(tubes: list[Record], unit: SalinityUnit) -> Alkali | None:
    """The tubes' salinities are already totals, in `unit`."""
    table = tubes[0].table
    totals = [tube.values["salinity"] for tube in tubes]
    for column in table.holders("added_salt"):
        key = key_of(column)
        added = [converted(tube.values[key], tube.units[key], unit) if key in tube.values else 0.0 for tube in tubes]
        rest = [total - part for total, part in zip(totals, added, strict=True)]
        if (salt := alkali_in(column)) and len(set(added)) > 1 and max(rest) - min(rest) <= FIXED_WITHIN * max(totals):
            return Alkali(salt=salt, background_salinity=max(round(as_typed(fmean(rest), 6), 9), 0.0))
    scanned = table.holders("salinity")[0]
    is_alone = not any(word in plain(scanned.heading) for word in ("nacl", "total", "tds", "salinity"))
    if is_alone and not table.holders("added_salt") and (salt := alkali_in(scanned)):
        return Alkali(salt=salt, background_salinity=fixed_salinity(tubes, unit))
    return None

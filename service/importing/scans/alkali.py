"""Whether a scan varies an alkali, and over what brine."""

from statistics import fmean

from models.brine.salinity import SalinityUnit
from service.brine.salts import Alkali
from service.importing.salinity import converted
from service.schema import as_typed
from service.sheets.records import Record, key_of
from service.sheets.tables.headings import Column
from service.sheets.vocabulary import plain

# By what a heading holds. One that names no salt comes last.
ALKALIS = {
    "nahco3": "NaHCO3",
    "na2co3": "Na2CO3",
    "sodiumcarbonate": "Na2CO3",
    "naoh": "NaOH",
    "nabo2": "NaBO2",
    "sodiummetaborate": "NaBO2",
    "alkali": "alkali",
}
# A background that wanders by less than this share of the saltiest tube is fixed.
FIXED_WITHIN = 0.005


def alkali_of(tubes: list[Record], unit: SalinityUnit) -> Alkali | None:
    """The tubes' salinities are already totals, in `unit`."""
    table, totals = tubes[0].table, [tube.values["salinity"] for tube in tubes]
    for column in table.holders("added_salt"):
        key = key_of(column)
        added = [converted(tube.values[key], tube.units[key], unit) if key in tube.values else 0.0 for tube in tubes]
        rest = [total - part for total, part in zip(totals, added, strict=True)]
        if (salt := _alkali_in(column)) and len(set(added)) > 1 and max(rest) - min(rest) <= FIXED_WITHIN * max(totals):
            return Alkali(salt=salt, background_salinity=max(round(as_typed(fmean(rest), 6), 9), 0.0))
    scanned = table.holders("salinity")[0]
    is_alone = not any(word in plain(scanned.heading) for word in ("nacl", "total", "tds", "salinity"))
    if is_alone and not table.holders("added_salt") and (salt := _alkali_in(scanned)):
        return Alkali(salt=salt)
    return None


def _alkali_in(column: Column) -> str | None:
    return next((salt for spelling, salt in ALKALIS.items() if spelling in plain(column.heading)), None)

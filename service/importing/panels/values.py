"""What one labelled value states, and the ion analysis that several make."""

import re
from typing import Any, NamedTuple

from pydantic import ValidationError

from service.brine.analysis import IonAnalysis
from service.errors import reason_of
from service.importing.panels.labels import AT_A_TEMPERATURE, ION, SALT, chemical_in
from service.importing.text.recipe import DOSE, ROLE, is_chemical
from service.importing.text.stated import ROOM, oil_fraction_of, read_statement
from service.importing.units import ION_AMOUNTS, SALINITY, SALTS
from service.schema import as_typed
from service.sheets.cells import Line
from service.sheets.dates import as_date
from service.sheets.numbers import is_blank, read_number, without_qualifier
from service.sheets.panels import Labelled
from service.sheets.reading_log import ReadingLog, how_to_map, question, unit_choices
from service.sheets.vocabulary import Unit, plain

# In g/mL. A number outside these is in some other unit, such as °API.
LIGHTEST_OIL, HEAVIEST_OIL = 0.5, 1.2
_STORED_AS = {
    "temperature": "temperature_c",
    "reservoir_temperature": "reservoir_temperature_c",
    "pressure": "pressure_mpa",
    "acid_number": "acid_number_mg_koh_per_g",
    "oil_density": "oil_density_g_per_ml",
    "oil_volume": "oil_volume_ml",
    "aqueous_volume": "aqueous_volume_ml",
    "tube_size": "tube_size_ml",
}
ION_UNIT = re.compile(r"(?:\(|\bin )(ppm|(?:m?g|meq|m?mol) ?/ ?(?:L|kgw?))\b", re.IGNORECASE)
_BLEND = re.compile(r"\d[^%]{0,10}%[^%]*[^\W\d]{3}[^%]*\d[^%]{0,6}%.*[^\W\d]{3}")
_NO_NAME = re.compile(r"[\d.]+(?: |$|%)|temp|surfactant|brine|salinity|date|water|eacn|.*[:=]", re.IGNORECASE)
_SALT_IN_TEXT = re.compile(
    rf"(?P<number>\d[\d.,]*) ?(?P<unit>[^\d+,;]{{1,12}}?) ?(?:of )?(?P<salt>NaCl|TDS|{'|'.join(SALTS)})\b",
    re.IGNORECASE,
)


class Amount(NamedTuple):
    """`unit` is a salinity's."""

    value: float
    unit: str


def names_a_chemical(labelled: Labelled) -> bool:
    """As "Surfactant" does with "C20-24 IOS" beside it."""
    is_role = labelled.field in ("surfactant", "cosolvent") and labelled.match.spec.kind == "text"
    return is_role and "%" not in labelled.value.text and is_chemical(labelled.value.text)


def stated_by(
    labelled: Labelled, brine: IonAnalysis | None, names: dict[str, Labelled], log: ReadingLog
) -> list[tuple[str, Any]] | None:
    """Each condition with its value. None if it cannot be read."""
    name = labelled.field
    if name.startswith(ION):
        return [("brine", brine)] if brine else None
    if labelled.match.spec.kind != "number":
        return _stated_in_words(labelled)
    if name in ("amount", "other_chemical") or not (amount := amount_of(labelled)):
        return None
    if name in ("dose", "surfactant", "cosolvent"):
        chemical = chemical_in(labelled.label) if name == "dose" else labelled.label
        role = name
        if named := names.get(plain(chemical)):
            chemical, role = named.value.text, named.field
        return [(DOSE + chemical, amount.value), *([(ROLE + chemical, role)] if role != "dose" else [])]
    if name == "fixed_salt":
        is_total_of_ions = brine and not salt_in(labelled.label, unnamed="")
        return [] if is_total_of_ions else [(SALT + salt_in(labelled.label + labelled.unit), amount)]
    if name == "aqueous_stability_salinity":
        at = AT_A_TEMPERATURE.search(f"{labelled.label} {labelled.unit}")
        celsius = read_statement(f"T = {at['degrees']}", False, False).conditions.get("temperature_c") if at else None
        salt = salt_in(labelled.unit + labelled.match.unit, unnamed="")
        return [(name, amount), ("stability_salt", salt), *([("stability_temperature_c", celsius)] if celsius else [])]
    if name == "oil_density" and not LIGHTEST_OIL < amount.value < HEAVIEST_OIL:
        return []
    if name == "water_fraction":
        return [("oil_fraction", round(1.0 - amount.value, 12))] if amount.value < 1.0 else None
    return [(_STORED_AS.get(name, name), amount.value)]


def _stated_in_words(labelled: Labelled) -> list[tuple[str, Any]] | None:
    name = labelled.field
    text = labelled.value.text.strip()
    if name in ("aside", "ignore") or is_blank(text) or names_a_chemical(labelled):
        return []
    if name == "date":
        return [("date", as_date(labelled.value))]
    if name == "oil":
        is_name = labelled.match.matched_by == "mapping" or _BLEND.match(text[:200]) or not _NO_NAME.match(text)
        return [("oil", text[:200])] if is_name else None
    if name in ("water_oil_ratio", "oil_water_ratio"):
        is_by_volume = labelled.match.unit in ("", "vv", "volvol", "byvolume")
        fraction = oil_fraction_of(text, is_oil_first=name == "oil_water_ratio")
        return [("oil_fraction", fraction)] if fraction and is_by_volume else None
    return _stated_of_brine(text) if name == "brine" else None


def _stated_of_brine(text: str) -> list[tuple[str, Any]] | None:
    """Plain NaCl, a name, or the salts that every tube has."""
    if plain(text) in ("nacl", "sodiumchloride", "naclbrine", "naclonly"):
        return [("brine", None)]
    salts = []
    for match in _SALT_IN_TEXT.finditer(text):
        if not (amount := _in_unit(match["number"], SALINITY.get(plain(match["unit"])))):
            return None
        salts.append((SALT + salt_in(match["salt"]), amount))
    if re.search(r"\d[\d.,]* ?(?:%|wt|pp|m?g|-|to\b)", _SALT_IN_TEXT.sub("", text), re.IGNORECASE):
        return None
    return [*salts] or [("brine_name", text[:200])]


def salt_in(text: str, unnamed: str = "NaCl") -> str:
    return next((salt for salt in ("NaCl", *SALTS) if plain(salt) in plain(text)), unnamed)


def amount_of(labelled: Labelled) -> Amount | None:
    """In the field's own unit. One that is written with the value outranks the label's, unless it is a bare %."""
    units = labelled.match.spec.units
    of_label = labelled.match.unit
    of_value = plain(labelled.unit)
    if labelled.field == "aqueous_stability_salinity":
        of_value = plain(AT_A_TEMPERATURE.sub("", labelled.unit))
    elif labelled.field == "temperature":
        of_value = plain(ROOM.sub("", labelled.unit))
    is_taught = labelled.match.matched_by == "mapping" and of_value not in units
    is_bare = of_value == "pct" and "pct" in of_label
    unit = units.get(of_label if is_bare or is_taught or not of_value else of_value)
    value = labelled.value.value
    if isinstance(value, float):
        return Amount(as_typed(value * unit.factor + unit.offset, digits=12), unit.name) if unit else None
    return _in_unit(without_qualifier(labelled.value.text), unit)


def _in_unit(text: str, unit: Unit | None) -> Amount | None:
    if not unit or not (reading := read_number(text)):
        return None
    # 2,000 is thousands in a unit that runs to them, and 2.000 is too in a salinity's.
    runs_to_thousands = unit.name in ("ppm", "mg_per_l", "mg_per_kg") and unit.factor == 1.0
    is_grouped = runs_to_thousands or ("," in text and unit.factor < 0.01)
    number = (max if is_grouped else min)(reading.values.values(), key=abs)
    return Amount(as_typed(number * unit.factor + unit.offset, digits=12), unit.name)


def warn_of_unread(labelled: Labelled, log: ReadingLog) -> None:
    said = f"{labelled.label[:60]!r} in {labelled.cells[0].place} has the value {labelled.value.text[:40]!r}"
    if labelled.field in _STORED_AS and not (labelled.unit or labelled.match.unit):
        choices = unit_choices(labelled.match.spec)
        how = how_to_map(labelled.match.spec, "labels")
        finding = f"{said} and no unit, so it was not used."
        log.ask(question("condition_not_read", finding, "labels", choices, labelled.cells, how, labelled.label))
    elif not labelled.match.spec.units:
        log.warn("note_not_applied", f"{said} as supplied, and was not applied. Give its activity, under Activity (%).")
    elif not labelled.field.startswith(ION):
        log.warn("note_not_applied", f"{said}, which may bear on the data, and was not applied.")


def analysis_of(ions: list[Labelled], lines: list[Line], log: ReadingLog) -> IonAnalysis | None:
    """One ion alone is no analysis, and its letter may mean something else."""
    if len(ions) < 2:
        return None
    spellings = {plain(each.unit) or each.match.unit for each in ions} - {""}
    in_brackets = {plain(each) for line in lines for each in ION_UNIT.findall(line.text)}
    units = {ION_AMOUNTS.get(each) for each in spellings or in_brackets & ION_AMOUNTS.keys()}
    where = f"The ion analysis at {ions[0].cells[0].place}"
    if not units:
        log.warn("condition_assumed", f"{where} states no unit, and was taken to be by mass.", "doubt")
    unit = next(iter(units)) if units else ION_AMOUNTS["mgl"]
    fields: dict[str, dict[str, float]] = {"ions": {}, "below_detection": {}}
    for each in ions:
        text = each.value.text
        if unit and (amount := _in_unit(text.lstrip("< "), unit)):
            value = each.value.value * unit.factor if isinstance(each.value.value, float) else amount.value
            fields["below_detection" if text.startswith("<") else "ions"][each.field.removeprefix(ION)] = value
    fault = "it has an ion twice, or is not all in one known unit"
    if unit and len(units) <= 1 and sum(map(len, fields.values())) == len(ions):
        try:
            return IonAnalysis.model_validate(
                {"unit": unit.name} | {name: each for name, each in fields.items() if each}
            )
        except ValidationError as error:
            fault = reason_of(error.errors()[0])
    log.warn("condition_not_read", f"{where} was not used: {fault}.")
    return None

"""From labelled values to a table's conditions. One that cannot be used is warned of."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pydantic import ValidationError

from service.brine.analysis import IonAnalysis
from service.importing.panels.labels import AT_A_TEMPERATURE, ION, SALT, chemical_in
from service.importing.panels.owners import Owners
from service.importing.panels.recipe import (
    LARGEST_ACTIVE_DOSE,
    notes_of_supply,
    recipe_like_rows,
    recipe_rows,
    rows_without_headings,
)
from service.importing.panels.supplied import with_its_activity
from service.importing.text.recipe import DOSE, ROLE, is_chemical
from service.importing.text.stated import ROOM, is_about_something_else, oil_fraction_of, read_statement
from service.importing.units import ION_AMOUNTS, SALINITY, SALTS
from service.schema import as_typed
from service.sheets.cells import Cell, Line
from service.sheets.dates import as_date
from service.sheets.meanings import Meanings
from service.sheets.numbers import is_blank, read_number, without_qualifier
from service.sheets.panels import Labelled, Panel, labelled_values, meaning_of, placed_values, unit_with
from service.sheets.reading_log import ReadingLog, how_to_map, question, unit_choices
from service.sheets.vocabulary import Unit, plain

# In g/mL. A number outside these is in some other unit, such as °API.
LIGHTEST_OIL, HEAVIEST_OIL = 0.5, 1.2
# In wt%. A smaller dose with no unit may be a fraction.
LEAST_DOSE = 0.05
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
_ION_UNIT = re.compile(r"(?:\(|\bin )(ppm|(?:m?g|meq|m?mol) ?/ ?(?:L|kgw?))\b", re.IGNORECASE)
_CLAUSE = re.compile(r"(?:(?!, |\. (?=[A-Z]))[^;；，\n])+")
_PAIR = re.compile(r"\s*(?P<label>[^:：=]{1,80}?)\s*(?:[:：=]|(?: of| is)? (?=[\d~]))\s*(?P<value>\S.*?)[\s.]*")
_PAIR_AT_A_TEMPERATURE = re.compile(
    rf"(?P<label>[^\d:=;]{{1,60}}?{AT_A_TEMPERATURE.pattern})(?:[,:= ]| is){{1,4}}(?P<value>\d[^;]*)", re.IGNORECASE
)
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


@dataclass
class PanelReading:
    """`stated` is by the cell that holds each value. `rest` is what is left to read of each cell that was used."""

    stated: dict[Cell, list[tuple[str, Any]]] = field(default_factory=dict)
    rest: dict[Cell, str] = field(default_factory=dict)
    # Cells that say when and by whom, and so do not tell one scan from another.
    incidental: set[Cell] = field(default_factory=set)
    # Those of `stated` that are in a reservoir's panel.
    of_reservoir: set[Cell] = field(default_factory=set)
    # Cells that could not be read, and have been warned of.
    doubted: set[Cell] = field(default_factory=set)

    def rest_of(self, line: Line) -> Line:
        cells = {
            k: cell._replace(value=self.rest[cell]) if cell in self.rest else cell for k, cell in line.cells.items()
        }
        return line._replace(cells={k: cell for k, cell in cells.items() if cell.text.strip(" ;,.")})


def read_panel(lines: list[Line], meanings: Meanings, log: ReadingLog) -> PanelReading:
    """The lines are those round one table."""
    reading, panel = PanelReading(), Panel(lines)
    found = placed_values(panel, meanings)
    supplied = notes_of_supply(panel)
    rows, headings = recipe_rows(panel, meanings, bool(supplied), log)
    turned = Panel([Line(cell.row, {cell.column: cell}) for cell in panel], is_turned=True)
    across, side_headings = recipe_rows(turned, meanings, bool(supplied), log)
    headings += supplied if rows or across else []
    panel.take([*side_headings, *(cell for each in across for cell in each.cells)])
    found += [*(_in_wt_pct_if_bare(each, log) for each in (*rows, *across)), *rows_without_headings(panel, meanings)]
    unread = recipe_like_rows(panel, meanings)
    owners = Owners(lines, meanings, log)
    found += [owners.settle(with_its_activity(each, panel, meanings)) for each in labelled_values(panel, meanings)]
    log.mark([*headings, *side_headings], "heading")
    reading.rest |= dict.fromkeys([*headings, *side_headings], "")
    _warn_of_unread_recipe(unread, set(panel), log)
    written = [(owners.settle(each), clause) for cell in panel for each, clause in _written_in(cell, meanings)]
    clauses = [*[None] * len(found), *(clause for _, clause in written)]
    everything = owners.one_analysis([*found, *(each for each, _ in written)])
    brine = _analysis([each for each in everything if each.field.startswith(ION)], lines, log)
    if brine:
        over_ions = [cell for cell in panel if _ION_UNIT.search(cell.text) and not any(map(str.isdigit, cell.text))]
        log.mark(over_ions, "heading")
        reading.rest |= dict.fromkeys(over_ions, "")
    names = {plain(each.label): each for each in everything if _names_a_chemical(each)}
    for each, clause in zip(everything, clauses, strict=True):
        stated = _stated_by(each, brine, names, log)
        if stated is None:
            if clause is None and (each.match.spec.kind == "number" or unit_with(each.value) == ""):
                _warn_of_unread(each, log)
                reading.doubted.update(() if each.field.startswith(ION) else each.cells)
            continue
        if owners.is_reservoirs(each):
            reading.of_reservoir.add(each.cells[0])
        reading.stated.setdefault(each.cells[0], []).extend(stated)
        for cell in each.cells:
            reading.rest[cell] = reading.rest.get(cell, cell.text).replace(clause, " ", 1) if clause else ""
        if each.field in ("aside", "date") and not clause:
            reading.incidental.update(each.cells)
        log.note_label(each.label, each.cells, each.value, each.field if stated else None, each.match.matched_by)
    dosed = {name for stated in reading.stated.values() for name, _ in stated}
    for each in found if any(row.field in ("surfactant", "cosolvent") for row in (*rows, *across)) else ():
        if _names_a_chemical(each) and not is_blank(each.value.text) and DOSE + each.value.text not in dosed:
            log.warn("note_not_applied", f"No dose was read for {each.value.text[:60]!r} in {each.value.place}.")
    return reading


def _in_wt_pct_if_bare(row: Labelled, log: ReadingLog) -> Labelled:
    """A surfactant's or a co-solvent's dose under "Concentration", if it is of the size that those have in wt%."""
    if row.unit or row.field not in ("surfactant", "cosolvent"):
        return row
    amount = _amount(in_wt_pct := row._replace(unit="wt%"))
    if not amount or not LEAST_DOSE <= amount.value <= LARGEST_ACTIVE_DOSE:
        return row
    log.warn("condition_assumed", "A recipe's doses have no unit, and were taken to be in wt%.", "assumption")
    return in_wt_pct


def _warn_of_unread_recipe(rows: list[list[Cell]], left: set[Cell], log: ReadingLog) -> None:
    if starts := [row[0] for row in rows if any(cell in left and unit_with(cell) == "" for cell in row)]:
        message = f"The recipe at {starts[0].place} was not read, since no heading such as Dose (wt%) shows its doses."
        log.warn("note_not_applied", f'{message} Map that heading to "amount" in labels.')


def _written_in(cell: Cell, meanings: Meanings) -> Iterator[tuple[Labelled, str]]:
    """A label and its value in one cell, as in "Oil: decane; EACN = 10". Each comes with its clause."""
    text = cell.value[:600] if isinstance(cell.value, str) else ""
    whole = _PAIR_AT_A_TEMPERATURE.fullmatch(text)
    for clause in [whole] if whole and meanings.of_label(whole["label"]) else _CLAUSE.finditer(text):
        if not (pair := whole if clause is whole else _PAIR.fullmatch(clause[0])):
            continue
        value = cell._replace(value=pair["value"])
        unit = unit_with(value)
        match = meaning_of(pair["label"], value, unit, meanings.of_label)
        if match is None:
            continue
        is_taught, name = match.matched_by == "mapping", match.spec.field
        is_anothers = name in ("temperature", "pressure") and is_about_something_else(text[: clause.start()])
        is_word = match.spec.kind == "text" and not re.search("[:：=]", clause[0]) and "ratio" not in name
        # Running text has its own rules for these, since the words round them matter.
        is_prose = name in ("aside", "date") or (name == "dose" and bool(unit))
        if is_taught or not (is_anothers or is_word or is_prose):
            yield Labelled(pair["label"], match, value, unit or "", [cell]), clause[0]


def _names_a_chemical(labelled: Labelled) -> bool:
    """As "Surfactant" does with "C20-24 IOS" beside it."""
    is_role = labelled.field in ("surfactant", "cosolvent") and labelled.match.spec.kind == "text"
    return is_role and "%" not in labelled.value.text and is_chemical(labelled.value.text)


def _stated_by(
    labelled: Labelled, brine: IonAnalysis | None, names: dict[str, Labelled], log: ReadingLog
) -> list[tuple[str, Any]] | None:
    """Each condition with its value. None if it cannot be read."""
    name = labelled.field
    if name.startswith(ION):
        return [("brine", brine)] if brine else None
    if labelled.match.spec.kind != "number":
        return _stated_in_words(labelled)
    if name in ("amount", "other_chemical") or not (amount := _amount(labelled)):
        return None
    if name in ("dose", "surfactant", "cosolvent"):
        chemical, role = chemical_in(labelled.label) if name == "dose" else labelled.label, name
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
    name, text = labelled.field, labelled.value.text.strip()
    if name in ("aside", "ignore") or is_blank(text) or _names_a_chemical(labelled):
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


def _amount(labelled: Labelled) -> Amount | None:
    """In the field's own unit. One that is written with the value outranks the label's, unless it is a bare %."""
    units, of_label, of_value = labelled.match.spec.units, labelled.match.unit, plain(labelled.unit)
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


def _warn_of_unread(labelled: Labelled, log: ReadingLog) -> None:
    said = f"{labelled.label[:60]!r} in {labelled.cells[0].place} has the value {labelled.value.text[:40]!r}"
    if labelled.field in _STORED_AS and not (labelled.unit or labelled.match.unit):
        choices, how = unit_choices(labelled.match.spec), how_to_map(labelled.match.spec, "labels")
        finding = f"{said} and no unit, so it was not used."
        log.ask(question("condition_not_read", finding, "labels", choices, labelled.cells, how, labelled.label))
    elif not labelled.match.spec.units:
        log.warn("note_not_applied", f"{said} as supplied, and was not applied. Give its activity, under Activity (%).")
    elif not labelled.field.startswith(ION):
        log.warn("note_not_applied", f"{said}, which may bear on the data, and was not applied.")


def _analysis(ions: list[Labelled], lines: list[Line], log: ReadingLog) -> IonAnalysis | None:
    """One ion alone is no analysis, and its letter may mean something else."""
    if len(ions) < 2:
        return None
    spellings = {plain(each.unit) or each.match.unit for each in ions} - {""}
    in_brackets = {plain(each) for line in lines for each in _ION_UNIT.findall(line.text)}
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
            fault = error.errors()[0]["msg"].removeprefix("Value error, ").rstrip(".")
    log.warn("condition_not_read", f"{where} was not used: {fault}.")
    return None

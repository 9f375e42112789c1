"""Find the labelled values round a table, and keep what each states. One that cannot be used is warned of."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from service.importing.panels.labels import AT_A_TEMPERATURE, ION
from service.importing.panels.owners import Owners
from service.importing.panels.recipe import (
    LARGEST_ACTIVE_DOSE,
    notes_of_supply,
    recipe_like_rows,
    recipe_rows,
    rows_without_headings,
)
from service.importing.panels.supplied import with_its_activity
from service.importing.panels.values import (
    ION_UNIT,
    amount_of,
    analysis_of,
    names_a_chemical,
    stated_by,
    warn_of_unread,
)
from service.importing.text.recipe import DOSE
from service.importing.text.stated import is_about_something_else
from service.sheets.cells import Cell, Line
from service.sheets.meanings import Meanings
from service.sheets.numbers import is_blank
from service.sheets.panels import Labelled, Panel, labelled_values, meaning_of, placed_values, unit_with
from service.sheets.reading_log import ReadingLog
from service.sheets.vocabulary import plain

# In wt%. A smaller dose with no unit may be a fraction.
LEAST_DOSE = 0.05
_CLAUSE = re.compile(r"(?:(?!, |\. (?=[A-Z]))[^;；，\n])+")
_PAIR = re.compile(r"\s*(?P<label>[^:：=]{1,80}?)\s*(?:[:：=]|(?: of| is)? (?=[\d~]))\s*(?P<value>\S.*?)[\s.]*")
_PAIR_AT_A_TEMPERATURE = re.compile(
    rf"(?P<label>[^\d:=;]{{1,60}}?{AT_A_TEMPERATURE.pattern})(?:[,:= ]| is){{1,4}}(?P<value>\d[^;]*)", re.IGNORECASE
)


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
    reading = PanelReading()
    panel = Panel(lines)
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
    brine = analysis_of([each for each in everything if each.field.startswith(ION)], lines, log)
    if brine:
        over_ions = [cell for cell in panel if ION_UNIT.search(cell.text) and not any(map(str.isdigit, cell.text))]
        log.mark(over_ions, "heading")
        reading.rest |= dict.fromkeys(over_ions, "")
    names = {plain(each.label): each for each in everything if names_a_chemical(each)}
    for each, clause in zip(everything, clauses, strict=True):
        stated = stated_by(each, brine, names, log)
        if stated is None:
            if clause is None and (each.match.spec.kind == "number" or unit_with(each.value) == ""):
                warn_of_unread(each, log)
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
    if any(row.field in ("surfactant", "cosolvent") for row in (*rows, *across)):
        for each in found:
            if names_a_chemical(each) and not is_blank(each.value.text) and DOSE + each.value.text not in dosed:
                log.warn("note_not_applied", f"No dose was read for {each.value.text[:60]!r} in {each.value.place}.")
    return reading


def _in_wt_pct_if_bare(row: Labelled, log: ReadingLog) -> Labelled:
    """A surfactant's or a co-solvent's dose under "Concentration", if it is of the size that those have in wt%."""
    if row.unit or row.field not in ("surfactant", "cosolvent"):
        return row
    in_wt_pct = row._replace(unit="wt%")
    amount = amount_of(in_wt_pct)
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
        is_taught = match.matched_by == "mapping"
        name = match.spec.field
        is_anothers = name in ("temperature", "pressure") and is_about_something_else(text[: clause.start()])
        is_word = match.spec.kind == "text" and not re.search("[:：=]", clause[0]) and "ratio" not in name
        # Running text has its own rules for these, since the words round them matter.
        is_prose = name in ("aside", "date") or (name == "dose" and bool(unit))
        if is_taught or not (is_anothers or is_word or is_prose):
            yield Labelled(pair["label"], match, value, unit or "", [cell]), clause[0]

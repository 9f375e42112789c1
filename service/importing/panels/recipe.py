"""Small tables of what went into the tubes: a row for each chemical or ion, with its role, its name and its amount."""

import re
from collections.abc import Iterator
from itertools import count

from service.importing.panels.labels import AS_ACTIVE, ION, ROLES
from service.importing.text.recipe import AS_SUPPLIED, DOSES_AS_SUPPLIED, is_chemical
from service.importing.units import ION_AMOUNTS, WT_PCT
from service.sheets.cells import Cell
from service.sheets.meanings import IGNORED, Meanings
from service.sheets.numbers import is_blank, read_number
from service.sheets.panels import Labelled, Panel, is_unit, unit_with
from service.sheets.reading_log import ReadingLog
from service.sheets.vocabulary import ColumnSpec, Match, plain

# How far left of its amount a row's role and name may be.
WIDEST = 6
_NO_CHEMICAL = re.compile(r"(?:total|sum|balance|(?:DI |deioni[sz]ed |distilled )?water)\b(?!-)", re.IGNORECASE)
# In wt%. Over this, a number under "% active" is a product's strength and not its dose.
LARGEST_ACTIVE_DOSE = 10.0
MOST_CHEMICALS = 12
_STRENGTH = re.compile(r"activity|purity|assay|strength", re.IGNORECASE)
# A product at least this active is dosed much the same either way.
NEARLY_NEAT = 0.95
_ALL_AS_SUPPLIED = re.compile(
    r"\W*(?:(?:notes?|all|the|dos(?:e|age)s?|conc\w*|amounts?|percentages?|weights?|loadings?|values?|wt|are|is|in|of"
    rf"|given|stated|quoted|products?)\W+){{1,8}}{AS_SUPPLIED.pattern}(?: basis)?\W*",
    re.IGNORECASE,
)
# What the finished solution holds is active matter, and not an amount of product to weigh.
_OF_THE_SOLUTION = re.compile(r"\b(?:final|aq(?:ueous)?|solution)\b", re.IGNORECASE)
_DOSED = ("surfactant", "cosolvent", "dose")
_OF_A_RECIPE = ("chemical", "amount", "aside", *ROLES)


def notes_of_supply(panel: Panel) -> list[Cell]:
    """Such as "All doses as supplied", with nothing beside it."""
    return [
        cell
        for cell in panel
        if DOSES_AS_SUPPLIED.search(cell.text[:200])
        and _ALL_AS_SUPPLIED.fullmatch(cell.text[:200])
        and not (panel.at(cell, 0, -1) or panel.right_of(cell))
    ]


def recipe_rows(
    panel: Panel, meanings: Meanings, is_as_supplied: bool, log: ReadingLog
) -> tuple[list[Labelled], list[Cell]]:
    """Each row with its name for a label, and the headings over them. All are taken from the panel."""
    rows: list[Labelled] = []
    headings: list[Cell] = []
    for cell in panel:
        if (unit := _unit_of_amounts(cell, meanings)) is None:
            continue
        over = _headings_with(cell, panel, meanings)
        amounts = [each for each in over.values() if _unit_of_amounts(each, meanings) is not None]
        doses = [each for each in amounts if not _heads_strengths(each, panel)]
        if cell not in doses or _directness(cell) < max(map(_directness, doses)):
            continue
        if under := list(_rows_under(cell, unit, over, panel, meanings)):
            under = _on_an_active_basis(under, cell, over, panel, is_as_supplied, log)
            rows += under
            headings += over.values()
            panel.take([*over.values(), *(each for row in under for each in row.cells)])
    return rows, headings


def rows_without_headings(panel: Panel, meanings: Meanings) -> list[Labelled]:
    """A role, a name, and an amount with its unit."""
    rows = []
    for cell in panel:
        if _field(cell, meanings) not in (*ROLES, "fixed_salt") or len(run := panel.run_from(cell)[:4]) < 3:
            continue
        role, name, amount, *after = run
        after = [each for each in after if is_unit(each, meanings)]
        unit = unit_with(amount)
        if unit is not None and unit_with(name) is None and (unit := unit or "".join(each.text for each in after)):
            cells = [role, name, amount, *after]
            rows.append(Labelled(name.text, _meaning(name, role, unit, meanings), amount, unit, cells))
            panel.take(cells)
    return rows


def recipe_like_rows(panel: Panel, meanings: Meanings) -> list[list[Cell]]:
    """From each role on, and from each chemical under a heading such as "Product"."""
    starts = []
    for cell in panel:
        field = _field(cell, meanings)
        if field in ROLES:
            starts.append(cell)
        elif field == "chemical" and not _heads_ions(cell, panel, meanings):
            starts += [each for each in _column_under(cell, panel) if is_chemical(each.text)]
    return [panel.run_from(cell) for cell in dict.fromkeys(starts)]


def _heads_ions(heading: Cell, panel: Panel, meanings: Meanings) -> bool:
    return sum((_field(cell, meanings) or "").startswith(ION) for cell in _column_under(heading, panel)) > 1


def _column_under(heading: Cell, panel: Panel) -> Iterator[Cell]:
    for down in range(1, MOST_CHEMICALS + 1):
        if not (cell := panel.at(heading, down, 0)):
            return
        yield cell


def _number_in(cell: Cell | None) -> float:
    """0 if it has none."""
    reading = read_number(cell.text) if cell else None
    return min(reading.values.values()) if reading else 0.0


def _heads_strengths(heading: Cell, panel: Panel) -> bool:
    """Whether its column says how much of each product is active matter."""
    if _STRENGTH.search(heading.text):
        return True
    if not AS_ACTIVE.search(heading.text) or re.search(r"ppm|g/", heading.text):
        return False
    in_percent = [cell for cell in _column_under(heading, panel) if "pp" not in cell.text]
    return any(_number_in(cell) > LARGEST_ACTIVE_DOSE for cell in in_percent)


def _directness(heading: Cell) -> int:
    """Of several columns of doses, the one of active matter is read."""
    return bool(AS_ACTIVE.search(heading.text)) - bool(AS_SUPPLIED.search(heading.text))


def _on_an_active_basis(
    rows: list[Labelled], heading: Cell, headings: dict[int, Cell], panel: Panel, is_as_supplied: bool, log: ReadingLog
) -> list[Labelled]:
    """The doses' own heading outranks a note on them all."""
    strengths = [cell for cell in headings.values() if _heads_strengths(cell, panel)]
    shares = [_active_share(row, heading, strengths, panel) for row in rows]
    if AS_SUPPLIED.search(heading.text) or (is_as_supplied and not AS_ACTIVE.search(heading.text)):
        return [as_active(row, share) for row, share in zip(rows, shares, strict=True)]
    is_diluted = any(row.field in _DOSED and 0.0 < share < NEARLY_NEAT for row, share in zip(rows, shares, strict=True))
    if is_diluted and not (AS_ACTIVE.search(heading.text) or _OF_THE_SOLUTION.search(heading.text)):
        message = (
            f"{heading.text[:60]!r} in {heading.place} was taken to be of active matter, so {strengths[0].text[:60]!r} "
            'was not applied. Add "active" or "as supplied" to that heading, to say which it is.'
        )
        log.warn("condition_assumed", message, "doubt")
    return rows


def _active_share(row: Labelled, doses: Cell, strengths: list[Cell], panel: Panel) -> float:
    """0 if the row gives none."""
    # The panel may be turned, so that a row runs down the sheet.
    down = row.value.row - doses.row + row.value.column - doses.column
    for heading in reversed(strengths):
        if (cell := panel.at(heading, down, 0)) and (share := share_in(cell, heading)):
            return share
    return 0.0


def share_in(cell: Cell, heading: Cell) -> float:
    number = _number_in(cell)
    return number / 100.0 if number > 1.0 or "%" in heading.text + cell.text else number


def as_active(row: Labelled, share: float) -> Labelled:
    """For a dose as supplied. With no activity a co-solvent is neat, and any other chemical is left with no unit."""
    if row.field not in _DOSED:
        return row
    share = share or float(row.field == "cosolvent")
    units = {spelling: unit._replace(factor=unit.factor * share) for spelling, unit in WT_PCT.items()}
    return row._replace(match=row.match._replace(spec=row.match.spec._replace(units=units if 0 < share <= 1 else {})))


def _field(cell: Cell, meanings: Meanings) -> str | None:
    match = meanings.of_label(cell.text) if isinstance(cell.value, str) else None
    return match.spec.field if match else None


def _unit_of_amounts(cell: Cell, meanings: Meanings) -> str | None:
    """Of a heading such as "Conc. (wt%)" or "mg/L". None for any other cell."""
    if not isinstance(cell.value, str):
        return None
    match = meanings.of_label(cell.value)
    if match and match.spec.field == "amount":
        return match.unit
    return plain(cell.value) if match is not IGNORED and plain(cell.value) in WT_PCT | ION_AMOUNTS else None


def _headings_with(amount: Cell, panel: Panel, meanings: Meanings) -> dict[int, Cell]:
    """By how far right of the amount's they are. They end at a blank, or at the label of another panel."""
    headings = {0: amount}
    for step in (-1, 1):
        for right in count(step, step):
            cell = panel.at(amount, 0, right)
            if not cell or unit_with(cell) is not None or _field(cell, meanings) not in (None, *_OF_A_RECIPE):
                break
            headings[right] = cell
    return headings


def _rows_under(
    heading: Cell, unit: str, headings: dict[int, Cell], panel: Panel, meanings: Meanings
) -> Iterator[Labelled]:
    named = [right for right, cell in headings.items() if _field(cell, meanings) == "chemical"]
    units = [cell for cell in [panel.at(heading, 1, 0)] if cell and is_unit(cell, meanings)]
    for down in count(1 + len(units)):
        left = _cells_left_of(heading, down, panel, headings)
        texts = [cell for cell in left if isinstance(cell.value, str) and unit_with(cell) != ""]
        role = next((cell for cell in texts if _field(cell, meanings) in ROLES), None)
        amount = panel.at(heading, down, 0)
        if role and (amount is None or is_blank(amount.text)):
            continue
        if not texts or amount is None or ((own_unit := unit_with(amount)) is None and not role):
            return
        name = (panel.at(heading, down, named[0]) if named else None) or _name_among(
            texts, role, headings, panel, down, meanings
        )
        beside = [cell for right in headings if right > 0 and (cell := panel.at(heading, down, right))]
        after = [cell for cell in [panel.at(heading, down, 1)] if cell and is_unit(cell, meanings)]
        stated = own_unit or next((cell.text for cell in (*after, *units)), unit)
        cells = [*left, amount, *after, *beside, *units]
        yield Labelled(name.text, _meaning(name, role, stated, meanings), amount, stated, cells)


def _cells_left_of(heading: Cell, down: int, panel: Panel, headings: dict[int, Cell]) -> list[Cell]:
    """From the left. A blank ends them, unless it is under a heading or only pads a name."""
    cells: list[Cell] = []
    for right in range(-1, -WIDEST - 1, -1):
        if cell := panel.at(heading, down, right):
            cells.insert(0, cell)
        elif right not in headings and (cells or right < -2):
            break
    return cells


def _name_among(
    texts: list[Cell], role: Cell | None, headings: dict[int, Cell], panel: Panel, down: int, meanings: Meanings
) -> Cell:
    """The text after the role, or else the last that is under no heading such as "Lot"."""
    asides = {panel.at(cell, down, 0) for cell in headings.values() if _field(cell, meanings) == "aside"}
    names = [cell for cell in texts if cell is not role and cell not in asides] or texts
    after_role = [cell for cell in names if role and texts.index(cell) > texts.index(role)]
    return after_role[0] if after_role else names[-1]


def _meaning(name: Cell, role: Cell | None, unit: str, meanings: Meanings) -> Match:
    """A salt or an ion is known by its name, and any other chemical by its role. "Sulfate" may be either."""
    of_name = meanings.of_label(name.text)
    of_role = meanings.of_label(role.text) if role else None
    is_ion = of_name and of_name.spec.field.startswith(ION) and not role and plain(unit) in ("", *ION_AMOUNTS)
    if of_name and (of_name is IGNORED or of_name.spec.field == "fixed_salt" or is_ion):
        return of_name
    if _NO_CHEMICAL.match(name.text):
        return IGNORED
    field = of_role.spec.field if of_role else "dose"
    return Match(ColumnSpec(field if field in (*ROLES, "dose") else "other_chemical", units=WT_PCT), "", "name")

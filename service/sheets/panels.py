"""The cells round a table, read by their layout: a label, with its value and unit beside it or under it."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from service.sheets.cells import Cell, Line
from service.sheets.dates import is_date
from service.sheets.meanings import IGNORED, Meanings
from service.sheets.numbers import is_blank, read_number, without_qualifier
from service.sheets.vocabulary import Match, plain

LONGEST_UNIT = 20
_BELOW_LIMIT = re.compile(r"< ?(?=[\d.,])")


class Labelled(NamedTuple):
    """`unit` is as it is written with the value, and may be empty. `cells` are all that it takes up."""

    label: str
    match: Match
    value: Cell
    unit: str
    cells: list[Cell]

    @property
    def field(self) -> str:
        return self.match.spec.field


class Panel:
    """Cells by their places. With `is_turned`, rows and columns change places. A cell that is taken is gone."""

    def __init__(self, lines: Iterable[Line], is_turned: bool = False) -> None:
        self._is_turned = is_turned
        self._cells: dict[tuple[int, int], Cell] = {}
        self._widths: dict[Cell, int] = {}
        for line in lines:
            for position, cell in line.cells.items():
                if not cell.is_struck and not line.is_hidden:
                    self._cells[self._place(cell)] = cell
                    if line.number == cell.row and not is_turned:
                        self._widths[cell] = position - cell.column + 1

    def __iter__(self) -> Iterator[Cell]:
        """In reading order, without any that are taken meanwhile."""
        return (self._cells[place] for place in sorted(self._cells) if place in self._cells)

    def _place(self, cell: Cell) -> tuple[int, int]:
        return (cell.column, cell.row) if self._is_turned else (cell.row, cell.column)

    def at(self, cell: Cell, down: int, right: int) -> Cell | None:
        row, column = self._place(cell)
        return self._cells.get((row + down, column + right))

    def right_of(self, cell: Cell, blanks: int = 0) -> Cell | None:
        return self.at(cell, 0, self._widths.get(cell, 1) + blanks)

    def run_from(self, cell: Cell) -> list[Cell]:
        """It and those that follow it with no blank between."""
        run = [cell]
        while following := self.right_of(run[-1]):
            run.append(following)
        return run

    def take(self, cells: Iterable[Cell]) -> None:
        for cell in cells:
            self._cells.pop(self._place(cell), None)


def unit_with(cell: Cell) -> str | None:
    """What is written or shown after the cell's number. None if it holds no number."""
    if isinstance(cell.value, float):
        return "%" if cell.is_percent else cell.shown_unit
    if not isinstance(cell.value, str) or is_date(cell):
        return None
    reading = read_number(without_qualifier(_BELOW_LIMIT.sub("", cell.value)))
    return reading.suffix if reading and len(reading.suffix) <= LONGEST_UNIT else None


def is_unit(cell: Cell | None, meanings: Meanings) -> bool:
    labels = meanings.vocabulary.labels
    return bool(cell and labels and isinstance(cell.value, str) and plain(cell.value) in labels.unit_spellings)


def placed_values(panel: Panel, meanings: Meanings) -> list[Labelled]:
    """Those that a user has pointed at. They are taken from the panel."""
    found = []
    for placed in meanings.placed:
        for cell in list(panel):
            if placed.label:
                value = panel.at(cell, placed.down, placed.right) if plain(cell.text) == placed.label else None
            else:
                value = cell if (cell.row - 1, cell.column - 1) == (placed.down, placed.right) else None
            if value:
                after = panel.right_of(value)
                units = [after] if after and is_unit(after, meanings) else []
                unit = unit_with(value) or "".join(each.text for each in units)
                found.append(Labelled(cell.text, placed.match, value, unit, [cell, value, *units]))
    panel.take(cell for each in found for cell in each.cells)
    return found


def labelled_values(panel: Panel, meanings: Meanings) -> list[Labelled]:
    """Each label that has a meaning and a value to suit it. They are taken from the panel."""
    found = []
    looked_at: set[Cell] = set()
    for cell in panel:
        if cell in looked_at:
            continue
        run = panel.run_from(cell)
        looked_at.update(run)
        read = _under if _heads_its_values(run, panel, meanings) else value_beside
        for label in run:
            if panel.at(label, 0, 0) and (labelled := read(label, panel, meanings)):
                found.append(labelled)
                panel.take(labelled.cells)
    return found


def value_beside(label: Cell, panel: Panel, meanings: Meanings) -> Labelled | None:
    value = panel.right_of(label)
    # Past a blank cell, a text with a value of its own is the next label.
    if (
        not value
        and (far := panel.right_of(label, blanks=1))
        and (unit_with(far) is not None or not panel.right_of(far))
    ):
        value = far
    if not value:
        return None
    after = panel.right_of(value)
    is_one_of_several = after is not None and unit_with(value) is not None and unit_with(after) is not None
    return None if is_one_of_several else _labelled(label, value, after, meanings)


def _under(label: Cell, panel: Panel, meanings: Meanings) -> Labelled | None:
    first, second = panel.at(label, 1, 0), panel.at(label, 2, 0)
    value, unit = (second, first) if second and is_unit(first, meanings) else (first, second)
    if not value or (unit and unit_with(value) is not None and unit_with(unit) is not None):
        return None
    if not is_unit(unit, meanings):
        after = panel.right_of(value)
        unit = after if after and not panel.at(after, -1, 0) and is_unit(after, meanings) else None
    return _labelled(label, value, unit, meanings)


def _heads_its_values(run: list[Cell], panel: Panel, meanings: Meanings) -> bool:
    """Whether a run of cells is all labels, with their values under them."""
    if any(unit_with(cell) is not None or is_date(cell) for cell in run):
        return False
    under = [each for label in run if (each := _under(label, panel, meanings))]
    if len(run) == 1 and under:
        value = under[0].value
        is_alone = not panel.at(value, 0, -1) and (not panel.right_of(value) or len(under[0].cells) > 2)
        return is_alone and not value_beside(run[0], panel, meanings)
    return any(each.match.spec.kind != "text" for each in under) or len(under) == len(run)


def _labelled(label: Cell, value: Cell, after: Cell | None, meanings: Meanings) -> Labelled | None:
    """`after` may hold the unit."""
    if not isinstance(label.value, str) or unit_with(label) is not None:
        return None
    unit = unit_with(value)
    cells = [label, value]
    if after and _belongs_to(value, after, meanings):
        cells.append(after)
        unit = unit or ("" if is_date(after) else after.text)
    match = meaning_of(label.text, value, unit, meanings.of_label)
    is_next_label = unit is None and (value.text.endswith(":") or _is_a_label(value, match, meanings))
    return Labelled(label.text, match, value, unit or "", cells) if match and not is_next_label else None


def meaning_of(label: str, value: Cell, unit: str | None, of_label: Callable[[str], Match | None]) -> Match | None:
    """A unit may settle it: "Oil" with 30 % is a share, and with a word is a name. `unit` is None for no number."""
    match = of_label(label)
    if match and match.matched_by == "mapping":
        return match if match is IGNORED or match.spec.kind != "number" or unit is not None else None
    if unit and (with_unit := of_label(f"{label.rstrip(':= ')} ({unit})")) and with_unit.spec.kind == "number":
        match = with_unit if with_unit.is_complete or not match else match
    if match is None or is_blank(value.text):
        return match if match and match.spec.kind == "text" else None
    suits = {"number": unit is not None, "date": is_date(value) or unit == "", "text": True}
    return match if suits[match.spec.kind] else None


def _is_a_label(value: Cell, of_label: Match | None, meanings: Meanings) -> bool:
    """A salt's name or "crude" may be a label, and may as well be what a label says."""
    match = meanings.of_label(value.text)
    is_same = match and of_label and match.spec.field == of_label.spec.field and match.spec.repeats is False
    return bool(match and not is_same and not match.spec.tentative)


def _belongs_to(value: Cell, after: Cell, meanings: Meanings) -> bool:
    """A number's unit, known or not, or the age that goes with a date."""
    if is_date(value) or (unit_with(value) == "" and is_date(after)):
        return is_date(after)
    if unit_with(value) is None or unit_with(after) is not None or len(after.text) > LONGEST_UNIT:
        return False
    return is_unit(after, meanings) or ("/" in after.text and not meanings.of_label(after.text))

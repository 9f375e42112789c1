"""A panel's heading says whose values it holds: a bare "Pressure" under "Reservoir data" is not the tubes'."""

import re
from collections.abc import Iterator
from typing import Any

from service.importing.panels.labels import ION, SALT
from service.importing.text.recipe import only_oil_in
from service.sheets.cells import Cell, Line
from service.sheets.meanings import IGNORED, Meanings
from service.sheets.panels import Labelled, Panel
from service.sheets.reading_log import ReadingLog

TALLEST_PANEL = 40
_KIND = r"(?:data|conditions?|propert(?:y|ies)|info(?:rmation)?|parameters|details|description|summary|set-?up)"
_RESERVOIR = re.compile(
    rf"(?:.{{0,30}} )?reservoir(?: fluid| and fluid)? {_KIND}(?: ?[(:–-].*)?|reservoir"
    rf"|(?:field|formation|well|downhole|bottom.?hole|in.situ) {_KIND}",
    re.IGNORECASE,
)
_ANOTHER = re.compile(
    rf"(?:PVT|core ?flood|injection|storage|stocks?(?: solutions?)?|viscosity|density)"
    rf"(?: {_KIND}| preparation| measurements?)?|(?:crude oil|crude|oil|fluid) propert(?:y|ies)",
    re.IGNORECASE,
)
_ENDS_IN_A_KIND = re.compile(rf"\b{_KIND}$", re.IGNORECASE)
_OF_THE_TEST = re.compile(r"\b(?:tests?|scans?|experiment\w*|lab\w*|tubes?|pipettes?|oven|bath|phase)\b", re.IGNORECASE)
_OF_THE_OIL = ("oil", "eacn", "oil_density", "acid_number")
_KEPT = (*_OF_THE_OIL, "brine", "fixed_salt", "reservoir_temperature", "aside", "ignore")
# Any other value, such as a dose, is out of place in a reservoir's panel, and so may be the tubes' after all.
_OF_ANY_FIELD = ("pressure", "water_fraction", "oil_fraction", "water_oil_ratio", "oil_water_ratio", "date")


def used_by_the_lab(of_reservoir: list[tuple[str, Any]], of_test: dict[str, Any]) -> list[tuple[str, Any]]:
    """What is said of the reservoir's oil and brine, unless the test states its own or has another fluid."""
    oil = of_test.get("oil")
    their_oil = dict(of_reservoir).get("oil")
    is_another_oil = oil and (oil.casefold() != their_oil.casefold() if their_oil else only_oil_in(oil))
    replaced = (*(_OF_THE_OIL if is_another_oil else ()), *(("brine", SALT) if "brine" in of_test else ()))
    return [(name, value) for name, value in of_reservoir if name not in of_test and not name.startswith(replaced)]


class Owners:
    def __init__(self, lines: list[Line], meanings: Meanings, log: ReadingLog) -> None:
        self._panel = Panel(lines)
        self._log = log
        self._of_the_reservoir = meanings.of_label("reservoir temperature")

    def settle(self, labelled: Labelled) -> Labelled:
        """What describes the reservoir's oil or brine is kept, since the lab may have used them."""
        name = labelled.field
        is_reservoirs = self.is_reservoirs(labelled)
        if name in _KEPT or name.startswith(ION) or not (heading := self._owner_of(labelled)):
            return labelled
        is_state = name in ("temperature", "pressure")
        if not (is_reservoirs or is_state):
            return labelled
        if is_reservoirs and name == "temperature" and self._of_the_reservoir:
            return labelled._replace(match=labelled.match._replace(spec=self._of_the_reservoir.spec))
        how = f'label it "Test {name}"' if is_state else "move it out of that panel"
        message = (
            f"{labelled.label[:60]!r} in {labelled.cells[0].place} stands under {heading.text[:60]!r}, so it was not "
            f"taken for the tubes'. If it is theirs, {how}."
        )
        self._log.warn("note_not_applied", message, "note" if is_reservoirs and name in _OF_ANY_FIELD else "doubt")
        return labelled._replace(match=IGNORED)

    def is_reservoirs(self, labelled: Labelled) -> bool:
        heading = self._owner_of(labelled)
        return bool(heading and _RESERVOIR.fullmatch(_words(heading)))

    def one_analysis(self, values: list[Labelled]) -> list[Labelled]:
        """The reservoir's ions are ignored if the tubes have their own."""
        ions = [each for each in values if each.field.startswith(ION)]
        theirs = [each for each in ions if self.is_reservoirs(each)]
        if len(ions) - len(theirs) < 2:
            return values
        return [each._replace(match=IGNORED) if each in theirs else each for each in values]

    def _owner_of(self, labelled: Labelled) -> Cell | None:
        """Its heading, if that is not the test's. A label that names the test, or that is mapped, outranks it."""
        is_the_tests = re.search(r"(?i)equilibr|incubat|\brun\b", labelled.label) or _OF_THE_TEST.search(labelled.label)
        if is_the_tests or labelled.match.matched_by == "mapping":
            return None
        if not (heading := self._heading_over(labelled.cells[0])) or _OF_THE_TEST.search(heading.text):
            return None
        return heading if _RESERVOIR.fullmatch(_words(heading)) or _ANOTHER.fullmatch(_words(heading)) else None

    def _heading_over(self, label: Cell) -> Cell | None:
        """In its own column, or else over the first cell of its row."""
        first = label
        while left := self._panel.at(first, 0, -1):
            first = left
        return next((cell for start in (label, first) for cell in self._above(start) if self._is_heading(cell)), None)

    def _above(self, start: Cell) -> Iterator[Cell]:
        """Up to a blank, or to a cell that stands alone just over that blank."""
        for up in range(1, TALLEST_PANEL):
            if cell := self._panel.at(start, -up, 0):
                yield cell
                continue
            if (cell := self._panel.at(start, -up - 1, 0)) and not self._panel.right_of(cell):
                yield cell
            return

    def _is_heading(self, cell: Cell) -> bool:
        """The word "Reservoir" with a name beside it is a label."""
        words = _words(cell)
        if self._panel.right_of(cell):
            return bool(_ENDS_IN_A_KIND.search(words))
        names_an_owner = _RESERVOIR.fullmatch(words) or _ANOTHER.fullmatch(words)
        return bool(names_an_owner or _ENDS_IN_A_KIND.search(words) or _OF_THE_TEST.search(words))


def _words(cell: Cell) -> str:
    return " ".join(cell.text[:100].split()).strip("#*:[]-= ")

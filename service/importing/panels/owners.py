"""A panel's heading says whose values it holds: a bare "Pressure" under "Reservoir data" is not the tubes'."""

import re
from collections.abc import Iterator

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


class Owners:
    def __init__(self, lines: list[Line], meanings: Meanings, log: ReadingLog) -> None:
        self._panel, self._log = Panel(lines), log
        self._of_the_reservoir = meanings.of_label("reservoir temperature")

    def settle(self, labelled: Labelled) -> Labelled:
        """A label that names the test, or that a user has mapped, outranks its heading."""
        if labelled.field not in ("temperature", "pressure") or labelled.match.matched_by == "mapping":
            return labelled
        is_the_tests = re.search(r"(?i)equilibr|incubat|\brun\b", labelled.label) or _OF_THE_TEST.search(labelled.label)
        if not self._of_the_reservoir or is_the_tests or not (heading := self._heading_over(labelled.cells[0])):
            return labelled
        is_reservoirs = _RESERVOIR.fullmatch(_words(heading))
        if _OF_THE_TEST.search(heading.text) or not (is_reservoirs or _ANOTHER.fullmatch(_words(heading))):
            return labelled
        if is_reservoirs and labelled.field == "temperature":
            return labelled._replace(match=labelled.match._replace(spec=self._of_the_reservoir.spec))
        message = (
            f"{labelled.label[:60]!r} in {labelled.cells[0].place} stands under {heading.text[:60]!r}, so it was not "
            f'taken for the tubes\'. If it is theirs, label it "Test {labelled.field}".'
        )
        self._log.warn("note_not_applied", message, "note" if is_reservoirs else "doubt")
        return labelled._replace(match=IGNORED)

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

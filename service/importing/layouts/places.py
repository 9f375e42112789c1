"""Find a layout's texts in a file, and the places that it counts from them."""

from typing import NamedTuple

from service.sheets.cells import Cell, Grid
from service.sheets.dates import split_date
from service.sheets.meanings import PLACED
from service.sheets.vocabulary import plain, split_unit

# Of each worksheet. A layout's first table and its labels are among them.
LINES_SEARCHED = 300


class Relative(NamedTuple):
    """A place that is so many rows down and columns right of a text."""

    text: str
    down: int = 0
    right: int = 0

    @property
    def key(self) -> str:
        return f"{self.text}@{self.down},{self.right}"


def relative(key: str) -> Relative:
    """A key with no offset is the text's own place."""
    place = PLACED.fullmatch(key)
    return Relative(place["label"], int(place["down"]), int(place["right"])) if place else Relative(key)


def undated(text: str) -> str:
    """The next file has other dates in its headings."""
    return split_date(text)[0]


def mark_of(text: str) -> str:
    return plain(undated(text))


class Worksheet:
    """The texts near its top."""

    def __init__(self, grid: Grid) -> None:
        self._first_with: dict[str, Cell] = {}
        # A label may have its unit after it, or its value in the same cell.
        self._labels: set[str] = set()
        for line in grid.lines[:LINES_SEARCHED]:
            for cell in line.distinct:
                if isinstance(cell.value, str):
                    self._first_with.setdefault(mark_of(cell.value), cell)
                    self._labels.add(mark_of(split_unit(cell.value.replace("：", ":").partition(":")[0])[0]))

    def find(self, text: str) -> Cell | None:
        return self._first_with.get(mark_of(text))

    def has_label(self, text: str) -> bool:
        return self.find(text) is not None or mark_of(text) in self._labels


def place_in(worksheets: list[Worksheet], place: Relative) -> tuple[int, int] | None:
    """Its row and column. None unless the worksheets that have its text agree on them."""
    anchors = [cell for worksheet in worksheets if (cell := worksheet.find(place.text))]
    places = {(cell.row + place.down, cell.column + place.right) for cell in anchors}
    return places.pop() if len(places) == 1 else None

"""Join a heading's lines into columns, and say what each column holds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from service.errors import InvalidInput, TooLarge, suggestions
from service.sheets.cells import Cell, Line
from service.sheets.dates import split_date
from service.sheets.meanings import IGNORED, MAX_TEXTS_TRIED, Meanings, key_of_text
from service.sheets.vocabulary import Match, plain, split_unit


@dataclass(eq=False)
class Column:
    """`group` is a label above the heading that is no part of its name."""

    position: int
    heading: str = ""
    cells: list[Cell] = field(default_factory=list)
    match: Match | None = None
    date: str | None = None
    group: str = ""
    is_ignored: bool = False
    is_hidden: bool = False
    # Its cells, such as "<" or "R", are applied to the results beside them.
    holds_qualifiers: bool = False
    why_unused: str | None = None
    unit: str | None = None
    # What names it in the option `columns`.
    key: str = ""

    @property
    def field(self) -> str | None:
        return self.match.spec.field if self.match else None

    @property
    def is_mapped(self) -> bool:
        return self.match is not None and self.match.matched_by == "mapping"

    @property
    def name(self) -> str:
        return repr(self.heading[:80]) if self.heading else f"#{self.position}"

    def leave_out(self, why: str) -> None:
        self.match, self.why_unused = None, why


class _Meaning(NamedTuple):
    match: Match | None = None
    date: str | None = None
    group: str = ""


class HeadingReader:
    def __init__(self, meanings: Meanings) -> None:
        self.meanings, self.vocabulary = meanings, meanings.vocabulary
        self._meanings: dict[tuple[str, ...], _Meaning] = {}

    def columns(self, lines: Sequence[Line]) -> list[Column]:
        return [self.column(position, cells) for position, cells in _stacks(lines)]

    def column(self, position: int, cells: list[Cell]) -> Column:
        parts = tuple(" ".join(cell.text[:200].split()) for cell in cells)
        match, date, group = self._meaning(parts)
        is_unit = len(parts) > 1 and plain(parts[-1]) in self.vocabulary.unit_spellings and parts[-1][0] not in "(["
        heading = " ".join((*parts[:-1], f"({parts[-1]})") if is_unit else parts)
        undated = split_date(heading)[0]
        match = self.meanings.of_column(position, [heading, undated, *reversed(parts)], match, split_unit(undated)[1])
        is_ignored = match is IGNORED
        return Column(position, heading, cells, None if is_ignored else match, date, group, is_ignored)

    def check_mapping(self, columns: list[Column], names_in_rows: list[str]) -> None:
        headings = [text for column in columns for text in (column.heading, *(cell.text for cell in column.cells))]
        headings += names_in_rows
        present = {*map(key_of_text, headings), *(f"#{column.position}" for column in columns)}
        for key in self.meanings.given.columns:
            if key_of_text(key) not in present:
                raise InvalidInput(f"No column is headed {key!r}.{suggestions(key, headings[:500])}", "columns", key)

    def _meaning(self, parts: tuple[str, ...]) -> _Meaning:
        if parts not in self._meanings:
            if len(self._meanings) > MAX_TEXTS_TRIED:
                raise TooLarge("The file has too much text that is in no table. Send only the table.")
            self._meanings[parts] = self._work_out(parts)
        return self._meanings[parts]

    def _work_out(self, parts: tuple[str, ...]) -> _Meaning:
        pieces = [split_date(part) for part in parts]
        date = next((date for _, date in reversed(pieces) if date), None)
        texts = [text for text, _ in pieces if plain(text)]
        for heading, group in _wordings(texts):
            match = self.vocabulary.match(heading)
            if match and match.is_complete:
                return _Meaning(match, date, group)
        # A unit that is stated twice.
        above = self._meaning(tuple(texts[:-1])) if len(texts) > 1 else _Meaning()
        if above.match and above.match.unit and above.match.is_complete:
            units = above.match.spec.units
            if units.get(plain(texts[-1])) == units[above.match.unit]:
                return above._replace(date=date)
        # A known name over unknown words: they are taken for its unit, which is then asked about.
        for start in range(len(texts)):
            below = " ".join(texts[start + 1 :])
            if match := self.vocabulary.match(f"{texts[start]} ({below})" if below else texts[start]):
                return _Meaning(match, date, " ".join(texts[:start]))
        return _Meaning(date=date)


def _wordings(texts: list[str]) -> Iterator[tuple[str, str]]:
    """Ways to read stacked texts as one heading, fullest first, each with the label above that it leaves out."""
    labels, brackets = [split_unit(text)[0] for text in texts], [split_unit(text)[1] for text in texts]
    for start in range(len(texts)):
        group = " ".join(texts[:start])
        own = labels[start:]
        for unit in dict.fromkeys(("".join(brackets), "".join(brackets[start:]))):
            yield f"{' '.join(own)} {unit}".strip(), group
            if len(own) > 1:
                # "Ratio" over "Oil" is the oil ratio.
                upper, lower, *rest = own
                yield f"{' '.join([lower, upper, *rest])} {unit}".strip(), group


def _stacks(lines: Sequence[Line]) -> Iterator[tuple[int, list[Cell]]]:
    """Each position's cells from the top. A label with blanks to its right covers the headings under those."""
    labels: list[Cell | None] = [None] * len(lines)
    previous = 0
    for position in sorted({position for line in lines for position in line.cells}):
        own = [line.cells.get(position) for line in lines]
        first = next(level for level, cell in enumerate(own) if cell)
        above = labels[:first] if position == previous + 1 else [None] * first
        stack = [*above, *own[first:]]
        for level in range(first + 1, len(lines) - 1):
            if not own[level] and stack[level - 1] is labels[level - 1] and any(own[level:]):
                stack[level] = labels[level]
        labels = [None if _merge_ends(line, position) else cell for cell, line in zip(stack, lines, strict=True)]
        previous = position
        yield position, list(dict.fromkeys(cell for cell in stack if cell))


def _merge_ends(line: Line, position: int) -> bool:
    cell = line.cells.get(position)
    return cell is not None and cell is line.cells.get(position - 1) and cell is not line.cells.get(position + 1)

"""Headings that name the two liquids only by a mark of their own, as Ex1, Ex2, Rx1, Rx2 do."""

from collections.abc import Iterator

from service.sheets.reading_log import ReadingLog
from service.sheets.tables.headings import Column
from service.sheets.tables.table import Table
from service.sheets.vocabulary import Vocabulary, split_unit

LONGEST_MARK, MOST_COLUMNS = 12, 40
_NAMED = {("e", "r"): ("extract", "raffinate"), ("r", "e"): ("raffinate", "extract")}
Pairing = tuple[tuple[str, str], list[tuple[Column, Column, str]]]


def read_marked_liquids(table: Table, vocabulary: Vocabulary, log: ReadingLog) -> None:
    """Only for a table whose liquids were not found by their names."""
    if vocabulary.is_table(table.fields):
        return
    free = [each for each in table.columns if each.heading and not each.is_ignored and not each.is_mapped]
    free = [each for each in free if "." in (each.field or ".")][:MOST_COLUMNS]
    # Two runs, one after the other, are likelier than pairs side by side.
    marks, pairs = max(
        _pairings(free),
        key=lambda each: (len(each[1]), each[1][0][1].position - each[1][0][0].position),
        default=(("", ""), []),
    )
    phases = _NAMED.get(marks, ("liquid 1", "liquid 2"))
    found = [
        (column, vocabulary.match(f"{phase} {rest} {split_unit(column.heading)[1]}".strip()))
        for *both, rest in pairs
        for column, phase in zip(both, phases, strict=True)
    ]
    if len(pairs) > 1 and all(match for _, match in found):
        for column, match in found:
            column.match = match
        message = f"The headings marked {marks[0]!r} and {marks[1]!r} were read as the two liquids."
        log.warn("phases_assumed", message, "note")


def _pairings(columns: list[Column]) -> Iterator[Pairing]:
    """Each two marks, before or after the rest, with the pairs of columns that differ only by them."""
    for step in (1, -1):
        by_text = {split_unit(column.heading)[0].casefold()[:60][::step]: column for column in columns}
        found: dict[tuple[str, str], list[tuple[Column, Column, str]]] = {}
        texts = list(by_text)
        for place, first in enumerate(texts):
            for second in texts[place + 1 :]:
                shared = next(first[k:] for k in range(len(first) + 1) if second.endswith(first[k:]))
                marks = first.removesuffix(shared)[::step], second.removesuffix(shared)[::step]
                if shared.strip(" _.-,") and 0 < min(map(len, marks)) <= max(map(len, marks)) <= LONGEST_MARK:
                    found.setdefault(marks, []).append((by_text[first], by_text[second], shared[::step].strip(" _.-,")))
        yield from found.items()

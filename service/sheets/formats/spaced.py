"""Text whose columns are parted by spaces, as it is pasted from a PDF or printed by a program."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import groupby, pairwise
from typing import NamedTuple

from service.sheets.cells import Cell, Grid, Line
from service.sheets.formats.builder import MAX_COLUMNS, Allowance, clean
from service.sheets.numbers import is_bare_number, is_blank, is_plain_number, read_number, without_qualifier

MOST_WORDS_IN_A_HEADING = 5
LONGEST_LINE = 4000
# A unit in brackets goes with the word before it, and an uncertainty with its number.
_WORD = re.compile(r"(?:[^\s(\[]|[(\[][^()\[\]]{0,40}[)\]]|[(\[]| (?=[(\[±])|(?<=±) )+")
_TUBE_LABEL = re.compile(r"[A-Z]{1,3}-?\d{1,4}")
_PHRASE = re.compile(r"\S+(?: \S+)*")


class _Piece(NamedTuple):
    start: int
    end: int
    text: str

    def overlaps(self, other: "_Piece") -> bool:
        return self.start < other.end and other.start < self.end


def read_spaced(grid: Grid, allowance: Allowance, is_heading: Callable[[str], bool]) -> Grid:
    """`grid` is the same text, split at another separator. `is_heading` tells where a heading of several words ends."""
    assert grid.decoded
    texts = [text[:LONGEST_LINE].expandtabs() for text in grid.decoded.text.split("\n")]
    spaced = Grid("text", separator=" ", decoded=grid.decoded)
    numbers = [number for number, text in enumerate(texts, start=1) if text.strip(" .…-=")]
    spaced.is_cut_short = len(numbers) > allowance.rows
    words = {}
    for number in numbers[: allowance.rows]:
        words[number] = _pieces(_WORD, texts[number - 1])[:MAX_COLUMNS]
        allowance.spend(len(words[number]))
    # A line that is in no table is one cell.
    cells = {number: {1: texts[number - 1].strip()} for number in words}
    widths = dict.fromkeys(words, 1)
    for lines in _tables_across(words, is_heading):
        fullest = max(lines.values(), key=len)
        for number, pieces in lines.items():
            by_column, is_placed = (
                _row(pieces, fullest, len(fullest))
                if len(pieces) < len(fullest)
                else ({k: each.text for k, each in enumerate(pieces, start=1)}, True)
            )
            if is_placed:
                cells[number] = by_column
                widths[number] = len(fullest)
            del words[number]
    for above, rows in _blocks(words):
        usual = Counter(len(words[number]) for number in rows).most_common(1)[0][0]
        headings = _headings(texts[above[-1] - 1], usual, is_heading) if above else []
        width = len(headings) or usual
        is_first_written_once = _heads_blocks([words[number] for number in rows], width)
        for number in rows:
            blank = [_Piece(0, 0, "")] if is_first_written_once and len(words[number]) < width else []
            cells[number], is_placed = _row([*blank, *words[number]], headings, width)
            widths[number] = width if is_placed else len(words[number])
        for number in above[-1:]:
            cells[number] = {k: each.text for k, each in enumerate(headings, start=1)}
            widths[number] = width
        if len(above) > 1 and (groups := _groups(texts[above[0] - 1], headings)):
            cells[above[0]], widths[above[0]] = groups, width
    for number, by_column in cells.items():
        own = {k: Cell(value, None, number, k) for k, text in by_column.items() if (value := clean(text))}
        if own:
            spaced.lines.append(Line(number, own, not texts[number - 2].strip() or number == 1, width=widths[number]))
    return spaced


def _pieces(pattern: re.Pattern[str], text: str) -> list[_Piece]:
    return [_Piece(found.start(), found.end(), found[0]) for found in pattern.finditer(text)]


def _joined(pieces: list[_Piece]) -> _Piece:
    return _Piece(pieces[0].start, pieces[-1].end, " ".join(each.text for each in pieces))


def _is_row(words: list[_Piece]) -> bool:
    """It starts with a number, or with a label, a number and another value."""
    are_numbers = [is_bare_number(each.text) for each in words[:3]]
    if are_numbers[0]:
        return len(words) == 2 or (len(words) > 2 and _is_value(words[1].text))
    return (
        len(words) > 2 and are_numbers[1] and _is_value(words[2].text) and (are_numbers[2] or _is_value(words[-1].text))
    )


def _is_value(word: str) -> bool:
    if is_plain_number(word):
        return True
    return is_bare_number(without_qualifier(word.lstrip("<>"))) or is_blank(word) or word.strip("IV") == ""


def _label_and_values(words: list[_Piece]) -> list[_Piece]:
    """With its label as one piece. Empty unless nearly all that follows the label is values."""
    if not words or words[0].text[0].isdigit() or _TUBE_LABEL.fullmatch(words[0].text):
        return []
    are_values = [
        _is_value(each.text) or bool(_TUBE_LABEL.fullmatch(each.text)) for each in words[: MOST_WORDS_IN_A_HEADING + 1]
    ]
    start = are_values.index(True) if True in are_values else 0
    values = [each for each in words[start:] if start and (_is_value(each.text) or _TUBE_LABEL.fullmatch(each.text))]
    is_mostly_values = len(values) > 1 and 4 * len(values) >= 3 * (len(words) - start)
    return [_joined(words[:start]), *words[start:]] if is_mostly_values else []


def _tables_across(words: dict[int, list[_Piece]], is_heading: Callable[[str], bool]) -> list[dict[int, list[_Piece]]]:
    """Runs of lines that each have a heading and then a value for every tube."""
    labelled = {number: _label_and_values(pieces) for number, pieces in words.items()}
    tables = []
    for is_labelled, numbers in groupby(labelled, key=lambda number: bool(labelled[number])):
        lines = {number: labelled[number] for number in numbers}
        if is_labelled and len(lines) <= MAX_COLUMNS:
            labels = {pieces[0].text for pieces in lines.values()}
            if sum(map(is_heading, labels)) >= max(2, len(labels) / 3):
                tables.append(lines)
    return tables


def _blocks(words: dict[int, list[_Piece]]) -> list[tuple[list[int], list[int]]]:
    """Each run of rows, after the last two lines of text above it."""
    blocks: list[tuple[list[int], list[int]]] = []
    above: list[int] = []
    for number, pieces in words.items():
        if not _is_row(pieces):
            above.append(number)
            continue
        if above or not blocks:
            blocks.append((above[-2:], []))
        blocks[-1][1].append(number)
        above = []
    return blocks


def _heads_blocks(rows: list[list[_Piece]], width: int) -> bool:
    """Whether short rows lack only their first value, which is far larger than any of theirs, as 298.15 K is."""
    if len(rows[0]) != width or {len(row) for row in rows} != {width, width - 1}:
        return False
    firsts = [read_number(row[0].text) for row in rows if len(row) == width]
    others = [read_number(each.text) for row in rows for each in row[len(row) - width + 1 :]]
    if not all(firsts) or not all(others):
        return False
    least = min(each.value_with("point") for each in firsts if each)
    return all(least > 2 * each.value_with("point") for each in others if each) and len(rows) > 2 * len(firsts)


def _headings(text: str, count: int, is_heading: Callable[[str], bool]) -> list[_Piece]:
    """`count` is how many values most rows have."""
    words, phrases = _pieces(_WORD, text)[:MAX_COLUMNS], _pieces(_PHRASE, text)[:MAX_COLUMNS]
    if len(phrases) >= max(count, 2):
        return phrases
    if len(words) <= count:
        return words
    # For each number of words: the split that leaves the fewest unknown, and then has the fewest pieces.
    best: list[tuple[int, list[_Piece]]] = [(0, [])]
    for end in range(1, len(words) + 1):
        tried = []
        for start in range(max(end - MOST_WORDS_IN_A_HEADING, 0), end):
            piece = _joined(words[start:end])
            if (is_known := is_heading(piece.text)) or start == end - 1:
                tried.append((best[start][0] + (not is_known), [*best[start][1], piece]))
        best.append(min(tried, key=lambda split: (split[0], len(split[1]))))
    headings = best[-1][1]
    for k in range(len(headings) - 1, 0, -1):
        if len(headings) > count and not is_heading(headings[k].text) and not is_heading(headings[k - 1].text):
            headings[k - 1 : k + 1] = [_joined(headings[k - 1 : k + 1])]
    return headings


def _row(words: list[_Piece], headings: list[_Piece], width: int) -> tuple[dict[int, str], bool]:
    """Its texts by column, and whether that is sure. Only a row that lines up with its headings can have a blank."""
    last = next((k for k in range(len(words), 0, -1) if not _is_remark(words[k - 1].text)), 0)
    if last < len(words):
        words = [*words[:last], _joined(words[last:])]
    in_order = {k: each.text for k, each in enumerate(words, start=1)}
    under = [[k for k, heading in enumerate(headings, start=1) if heading.overlaps(each)] for each in words]
    by_place = {columns[0]: each.text for columns, each in zip(under, words, strict=True) if len(columns) == 1}
    is_padded = any(right.start - left.end > 1 for left, right in pairwise(words))
    if len(words) < width and is_padded and len(by_place) == len(words):
        return by_place, True
    return in_order, len(words) == width


def _is_remark(word: str) -> bool:
    return word[:1].isalpha() and not is_blank(word) and not any(map(str.isdigit, word)) and word.strip("IV") != ""


def _groups(text: str, headings: list[_Piece]) -> dict[int, str]:
    """A line that labels each run of headings that repeat, as two liquids do."""
    counts = Counter(each.text for each in headings)
    repeated = next((each.text for each in headings if counts[each.text] > 1), None)
    starts = [k for k, each in enumerate(headings, start=1) if each.text == repeated]
    labels, words = _pieces(_PHRASE, text), _pieces(_WORD, text)
    if starts and len(labels) != len(starts) and len(words) in (len(starts), 2 * len(starts)):
        size = len(words) // len(starts)
        labels = [_joined(words[k : k + size]) for k in range(0, len(words), size)]
    return dict(zip(starts, (each.text for each in labels), strict=True)) if len(labels) == len(starts) else {}

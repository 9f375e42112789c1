"""Find the records of a UTCHEM file, by their position as UTCHEM does, and else by the comment that names them."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from service.errors import InvalidInput
from service.simulators.fortran import Record, count_numbers, deck_error, read_record, starts_with_number
from service.simulators.utchem import layout
from service.simulators.utchem.layout import COMMENT_LINES, Names
from solvers.deadline import check_deadline

MOST_RECORDS = 20_000
LONGEST_HEADING = 300
_MARK = re.compile(r"\s*(?:CC|C\s|C$|[*#!])", re.IGNORECASE)
_NAME = re.compile(r"[A-Z][A-Z0-9]*(?:\([^()]*\))?")
_LOOP = re.compile(r"(?:\bFOR )?\b(?:[I-M]|KC) ?=.*")
_ALPHA = re.compile(r"ALPHAV?\(?([1-5])\)?")


class Stanza(NamedTuple):
    """A run of data lines, and the words of the comment just above it. Lines count from 1."""

    line: int
    last_line: int
    words: list[str]

    def is_headed(self, names: Names) -> bool:
        """One name may be a word of prose, so it counts only at the start."""
        starts_with_name = bool(self.words) and self.words[0].partition("(")[0] in (names[0], names[0].rstrip("1"))
        return starts_with_name or len(set(names) & set(self.words)) >= 2


class NamedRecord(NamedTuple):
    names: Names
    record: Record


def find_stanzas(lines: Sequence[str]) -> list[Stanza]:
    """Titles and names are data too, under a comment that begins `*-`."""
    stanzas: list[Stanza] = []
    heading, is_open, is_text = "", False, False
    for number, line in enumerate(lines, start=1):
        if not line.strip():
            continue
        is_number = starts_with_number(line)
        if mark := _MARK.match(line):
            # Old values that were commented out do not hide the names above them.
            heading = heading if starts_with_number(line[mark.end() :]) else line
            is_open = False
        elif is_open and (is_number or is_text):
            stanzas[-1] = Stanza(stanzas[-1].line, number, stanzas[-1].words)
        elif is_number or heading.startswith("*-"):
            stanzas.append(Stanza(number, number, _words(heading)))
            heading, is_open, is_text = "", True, not is_number
        else:
            heading, is_open = line, False
        if len(stanzas) > MOST_RECORDS:
            raise deck_error(number, f"the deck has over {MOST_RECORDS:,} records. Leave out its well data.")
    return stanzas


def find_block(lines: Sequence[str], stanzas: list[Stanza]) -> list[NamedRecord]:
    """The phase-behaviour records. Where they are laid out as in version 9.0, their comments may hold anything."""
    for line in _possible_starts(stanzas):
        check_deadline()
        if (block := _block_at(lines, line)) is not None and not _is_shifted(block, stanzas):
            return block
    start = next((k for k, stanza in enumerate(stanzas) if stanza.is_headed(layout.PLAIT_POINTS)), None)
    if start is None:
        message = (
            "The file has no phase-behaviour records. They must be laid out as in UTCHEM 9.0, or each follow a comment "
            f"that names its variables, starting with {' '.join(layout.PLAIT_POINTS)}."
        )
        raise InvalidInput(message, "deck")
    found = ((names, first_headed(stanzas[start:], names)) for names in layout.BLOCK)
    return [_read_in_block(lines, stanza, names) for names, stanza in found if stanza is not None]


def first_headed(stanzas: Sequence[Stanza], names: Names) -> Stanza | None:
    return next((stanza for stanza in stanzas if stanza.is_headed(names)), None)


def read_stanza(lines: Sequence[str], stanza: Stanza, names: Names) -> NamedRecord:
    """Other versions add and drop variables, so the comment's list is followed if it has one name for each value."""
    is_list_of_names = 2 * len(set(names) & set(stanza.words)) >= len(names) and names[0] in stanza.words
    if is_list_of_names and len(stanza.words) == count_values(lines, stanza):
        names = tuple(stanza.words)
    return NamedRecord(names, read_record(lines, stanza.line, names))


def _read_in_block(lines: Sequence[str], stanza: Stanza, names: Names) -> NamedRecord:
    if names == layout.PLAIT_POINTS and "IHAND" not in stanza.words and count_values(lines, stanza) == 3:
        names = names[:3]
    return NamedRecord(names, read_record(lines, stanza.line, names))


def count_values(lines: Sequence[str], stanza: Stanza) -> int:
    return sum(map(count_numbers, lines[stanza.line - 1 : stanza.last_line]))


def _words(heading: str) -> list[str]:
    mark = _MARK.match(heading)
    words = _NAME.findall(_LOOP.sub("", heading[mark.end() if mark else 0 :][:LONGEST_HEADING].upper()))
    return [f"ALPHAV{alpha[1]}" if (alpha := _ALPHA.fullmatch(word)) else word for word in words]


def _possible_starts(stanzas: list[Stanza]) -> Iterator[int]:
    """A comment may look like data, and then a record starts a few lines into a stanza."""
    for stanza in stanzas:
        yield from range(stanza.line, min(stanza.line + COMMENT_LINES + 1, stanza.last_line) + 1)


def _block_at(lines: Sequence[str], line: int) -> list[NamedRecord] | None:
    """None unless every record has just its own values, with three comment lines between one and the next."""
    block: list[NamedRecord] = []
    other_tension: Names = ()
    for names in layout.BLOCK:
        if names == other_tension or (names == layout.TEMPERATURE_SLOPES and _exactly(lines, line, layout.HEIGHTS_8)):
            continue
        record = _exactly(lines, line, names)
        if record is None or (names == layout.HEIGHT_FLAG and record.values != [0.0]):
            return None
        if names == layout.TENSION_FLAG:
            other_tension = layout.HEALY_REED if record.values[0] else layout.HUH
        block.append(NamedRecord(names, record))
        line = record.last_line + COMMENT_LINES + 1
    return block


def _exactly(lines: Sequence[str], line: int, names: Names) -> Record | None:
    try:
        record = read_record(lines, line, names)
    except InvalidInput:
        return None
    return None if record.left_over else record


def _is_shifted(block: list[NamedRecord], stanzas: list[Stanza]) -> bool:
    """Any lone value fits where XIFTW should be, so only the comments can show another version's record there."""
    last_line = block[-1].record.line
    headed = [stanza.line for stanza in stanzas if stanza.words == list(layout.OIL_WATER_TENSION)]
    return last_line not in headed and any(line > last_line for line in headed)

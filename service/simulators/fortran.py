"""Fortran's list-directed input, which CHEM2D and UTCHEM both read."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice, repeat
from typing import NamedTuple

from service.errors import InvalidInput

_TOKEN = re.compile(r",|/|[^\s,/]+")
# Each digit can match in only one place. With two, a long bad number takes quadratic time.
_VALUE = re.compile(
    r"(?:([1-9]\d{0,8})\*)?([+-]?(?:\d++(?:\.\d*+)?|\.\d++))(?:[EDQ]([+-]?\d{1,3})|([+-]\d{1,3}))?",
    re.IGNORECASE | re.ASCII,
)
_DECIMAL_COMMA = re.compile(r"(?<![^\s])[+-]?\d++,\d++(?:[ED][+-]?\d++)?(?![^\s])", re.IGNORECASE)
# No record that Winsor reads is longer, and a grid's array may hold millions.
MOST_VALUES = 100


class Record(NamedTuple):
    """`line` and `last_line` count from 1. `left_over` counts the numbers that the last line holds past the record."""

    line: int
    last_line: int
    values: list[float]
    left_over: int

    def error(self, message: str) -> InvalidInput:
        return deck_error(self.line, message)


def deck_error(line: int, message: str, value: object = None) -> InvalidInput:
    return InvalidInput(f"Line {line}: {message}", "deck", value)


def starts_with_number(line: str) -> bool:
    first = _TOKEN.search(line)
    return first is not None and _VALUE.fullmatch(first[0]) is not None


def count_numbers(line: str) -> int:
    """Up to the first remark, and at most MOST_VALUES."""
    count = 0
    for token in islice(_tokens(line), 2 * MOST_VALUES):
        if not isinstance(token, str):
            count += 1
        elif token != ",":
            break
    return min(count, MOST_VALUES)


def read_record(lines: Sequence[str], line: int, names: Sequence[str]) -> Record:
    """From the start of `line`. A record may run over lines, and the rest of its last line is ignored."""
    values: list[float] = []
    first_line, after_comma = line, True
    for number in range(line, len(lines) + 1):
        text = lines[number - 1]
        before = len(values)
        first_line = first_line if values else number
        for token in _tokens(text):
            if token == "," and not after_comma:
                after_comma = True
                continue
            if isinstance(token, str):
                raise deck_error(number, _complaint(token, names[len(values)]), token[:40])
            values.append(token)
            after_comma = False
            if len(values) == len(names):
                left_over = max(count_numbers(text) - (len(values) - before), 0)
                if left_over and "." not in text and (comma := _DECIMAL_COMMA.search(text)):
                    message = f"{comma[0][:40]!r} reads as two values. Write decimals with a point."
                    raise deck_error(number, message, comma[0][:40])
                return Record(first_line, number, values, left_over)
    raise deck_error(len(lines), f"the deck ends before the record {' '.join(names)} is complete.")


def _tokens(line: str) -> Iterator[float | str]:
    """Numbers, with `3*0.0` written out, and anything else as text."""
    for token in _TOKEN.finditer(line):
        if (match := _VALUE.fullmatch(token[0])) is None:
            yield token[0]
        else:
            yield from repeat(float(f"{match[2]}e{match[3] or match[4] or 0}"), int(match[1] or 1))


def _complaint(token: str, name: str) -> str:
    if token == "/":
        return f"a slash ends the record before {name}."
    return f"expected a number for {name}, found {'an empty value' if token == ',' else repr(token[:40])}."

"""A UTCHEM file's variables by name, with an account of which have been used."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from pydantic import ValidationError

from service.errors import InvalidInput, check_limit
from service.schema import Result
from service.simulators.fortran import deck_error
from service.simulators.utchem import layout
from service.simulators.utchem.records import NamedRecord, Stanza, find_block, find_stanzas, first_headed, read_stanza
from service.wording.notices import Notice

MOST_LINES = 1_000_000


class UnusedRecord(Result):
    line: int
    names: list[str]
    """The variables that were not used. For a record that Winsor does not know, the words of the comment above it."""


class Deck:
    """`deck[name]` gives a value and counts it as used. `peek` only looks."""

    def __init__(self, text: str) -> None:
        check_limit(text.count("\n"), MOST_LINES, "lines in a deck", "deck")
        self.lines = text.split("\n")
        self.notices: list[Notice] = []
        self._known: list[NamedRecord] = []
        self._values: dict[str, float] = {}
        self._line_of: dict[str, int] = {}
        self._used: set[str] = set()
        self._other_stanzas = find_stanzas(self.lines)
        for named in find_block(self.lines, self._other_stanzas):
            self.add(named)
        for names in layout.STAND_ALONE:
            if (stanza := first_headed(self._other_stanzas, names)) is not None:
                with self.optional(" ".join(names)):
                    self.add(read_stanza(self.lines, stanza, names))

    def add(self, named: NamedRecord) -> None:
        names, record = named
        self._known.append(named)
        for name, value in zip(names, record.values, strict=True):
            if name not in self._values:
                self._values[name], self._line_of[name] = value, record.line
        self._other_stanzas = [
            stanza for stanza in self._other_stanzas if stanza.last_line < record.line or stanza.line > record.last_line
        ]
        if record.left_over:
            self.warn("extra_values", f"Line {record.last_line} has numbers after {names[-1]}, which are not used.")

    def __contains__(self, name: str) -> bool:
        return name in self._values

    def __getitem__(self, name: str) -> float:
        if name not in self._values:
            names = next(names for names in (*layout.BLOCK, *layout.STAND_ALONE) if name in names)
            message = f"The record {' '.join(names)} was not found. The comment line just above it must name them."
            raise InvalidInput(message, "deck")
        self._used.add(name)
        return self._values[name]

    def get(self, name: str) -> float:
        """Zero if it is absent."""
        self._used.add(name)
        return self.peek(name)

    def peek(self, name: str) -> float:
        return self._values.get(name, 0.0)

    def flag(self, name: str) -> bool:
        if (value := self.get(name)) not in (0.0, 1.0):
            raise self.error(name, f"{name} must be 0 or 1, not {value:g}.")
        return value == 1.0

    def stated_above(self, name: str, setting: str) -> float | None:
        """`setting=value` in the comments above a variable. A fragment has nowhere else to say it."""
        line = self._line_of.get(name, 1)
        comments = " ".join(self.lines[max(line - 1 - layout.COMMENT_LINES, 0) : line - 1])
        match = re.search(rf"\b{setting}=(\d{{1,3}}(?:\.\d{{1,17}})?)", comments)
        return None if match is None else float(match[1])

    def error(self, name: str, message: str) -> InvalidInput:
        return deck_error(self._line_of[name], message) if name in self else InvalidInput(message, "deck")

    def warn(self, code: str, message: str) -> None:
        self.notices.append(Notice(code=code, message=message))

    @contextmanager
    def blaming(self, name: str, field: str = "") -> Iterator[None]:
        """A value that a schema refuses is put down to the line of this variable."""
        try:
            yield
        except ValidationError as error:
            first = error.errors()[0]
            field = field or ".".join(map(str, first["loc"]))
            raise self.error(name, f"{field} would be {first['input']}. {first['msg']}.") from None
        except InvalidInput as error:
            raise (error if error.field == "deck" else self.error(name, error.message)) from None

    @contextmanager
    def optional(self, what: str) -> Iterator[None]:
        """An error here costs only `what`, which the phases do not depend on."""
        used_before = set(self._used)
        try:
            yield
        except InvalidInput as error:
            self._used = used_before
            self.warn("not_read", f"Not read: {what}. {error.message}")

    def unused(self) -> list[UnusedRecord]:
        records = [UnusedRecord(line=stanza.line, names=stanza.words) for stanza in self._other_stanzas]
        for names, record in self._known:
            if unused := [name for name in names if name not in self._used]:
                records.append(UnusedRecord(line=record.line, names=unused))
        return sorted(records, key=lambda record: record.line)

    def stanzas_naming(self, *names: str) -> list[Stanza]:
        """Those not yet read whose comment has any of these names, with or without subscripts."""
        return [
            stanza
            for stanza in self._other_stanzas
            if any(word in names or word.partition("(")[0] in names for word in stanza.words)
        ]

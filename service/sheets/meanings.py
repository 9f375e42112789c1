"""The one step that says what a column, a label, a row or a word means: as it was taught, or else by the vocabulary."""

import json
import re
from collections.abc import Mapping
from typing import NamedTuple

from service.errors import InvalidInput, TooLarge, suggestions
from service.sheets.cells import Line
from service.sheets.report import SheetOptions
from service.sheets.vocabulary import ColumnSpec, Match, Vocabulary, plain, split_unit

IGNORE = "ignore"
# What a label that is mapped to "ignore" means. Its value is passed over without a warning.
IGNORED = Match(ColumnSpec(IGNORE, kind="text"), "", "mapping")
MAX_TEXTS_TRIED = 40_000
LONGEST_LABEL = 80
PLACED = re.compile(r"(?P<label>.*)@(?P<down>-?\d{1,4}),(?P<right>-?\d{1,3})", re.DOTALL)


class Taught(NamedTuple):
    """What a user says of a sheet. Each is as in the option of its name."""

    columns: Mapping[str, str] = {}
    labels: Mapping[str, str] = {}
    rows: Mapping[str, str] = {}
    words: Mapping[str, str] = {}


class Placed(NamedTuple):
    """A value that is so many rows down and columns right of a label or, with no label, of A1."""

    label: str
    down: int
    right: int
    match: Match


def taught_by(options: SheetOptions) -> Taught:
    return Taught(**{name: _parsed(name, getattr(options, name)) for name in Taught._fields})


class Meanings:
    """`given` outranks `usual`, which is what holds for a lab's files and need not all be in this one."""

    def __init__(self, vocabulary: Vocabulary, given: Taught, usual: Taught | None = None) -> None:
        self.vocabulary, self.given = vocabulary, given
        usual = usual or Taught()
        self._columns = _by_key(usual.columns) | _by_key(given.columns)
        self._rows = _by_key(usual.rows) | _by_key(given.rows)
        self._words = _by_key(usual.words) | _by_key(given.words)
        self.has_words = bool(self._words)
        self._labels: dict[str, str] = {}
        self._known_labels: dict[str, Match | None] = {}
        self.placed: list[Placed] = []
        for key, target in {**usual.labels, **given.labels}.items():
            match = self._label_as(target, key)
            if place := PLACED.fullmatch(key):
                self.placed.append(Placed(plain(place["label"]), int(place["down"]), int(place["right"]), match))
            else:
                self._labels[key_of_text(key)] = target
        if other := set(self._rows.values()) - {IGNORE}:
            raise InvalidInput('A row can only be mapped to "ignore".', "rows", min(other))

    def of_column(self, position: int, names: list[str], known: Match | None, stated_unit: str) -> Match | None:
        """`names` are its whole heading and then each line of it. `known` is what the vocabulary makes of them."""
        if not self._columns:
            return known
        keys = [f"#{position}", *map(plain, names)]
        target = next((self._columns[key] for key in keys if key and key in self._columns), None)
        return known if target is None else _mapped(self.vocabulary, "columns", target, known, stated_unit)

    def of_label(self, text: str) -> Match | None:
        """Of a text outside the tables, which may have a value beside or under it."""
        if len(text) > LONGEST_LABEL:
            return None
        if text not in self._known_labels:
            if len(self._known_labels) > MAX_TEXTS_TRIED:
                raise TooLarge("The file has too much text that is in no table. Send only the table.")
            label = text.rstrip(":：= ")
            target = self._labels.get(plain(label)) or self._labels.get(plain(split_unit(label)[0]))
            self._known_labels[text] = self._label_as(target, label) if target else self._known_label(label)
        return self._known_labels[text]

    def is_row_ignored(self, line: Line) -> bool:
        if not self._rows:
            return False
        first = line.distinct[0]
        keys = (f"#{line.number}", f"#{line.number} of {first.sheet}", key_of_text(first.text))
        return any(key in self._rows for key in keys)

    def of_word(self, text: str) -> str:
        """Of a cell in a column of words, such as types or remarks."""
        return self._words.get(key_of_text(text), text) if self._words else text

    def maps_position(self, position: int) -> bool:
        return f"#{position}" in self._columns

    def _known_label(self, label: str) -> Match | None:
        return self.vocabulary.labels.match(label) if self.vocabulary.labels else None

    def _label_as(self, target: str, label: str) -> Match:
        if self.vocabulary.labels is None:
            raise InvalidInput("This kind of sheet has no labelled values. Leave labels out.", "labels")
        return _mapped(self.vocabulary.labels, "labels", target, self._known_label(label), split_unit(label)[1])


def key_of_text(text: str) -> str:
    """Case, spaces and punctuation do not count, except in a position such as #3 or a bare mark such as ✓."""
    return text if re.fullmatch(r"#\d+(?: of .+)?", text) else plain(text) or text


def _by_key(mapping: Mapping[str, str]) -> dict[str, str]:
    return {key_of_text(key): target for key, target in mapping.items()}


def _mapped(vocabulary: Vocabulary, option: str, target: str, known: Match | None, stated_unit: str) -> Match:
    """`target` is `field`, `field:unit` or `ignore`."""
    name, _, unit = target.partition(":")
    if name == IGNORE:
        return IGNORED
    if not (spec := vocabulary.spec_named(name)):
        fields = list(dict.fromkeys(spec.field for spec in vocabulary.specs))
        hint = suggestions(name, fields) or f" Use {', '.join(fields)}"
        raise InvalidInput(f"{name!r} is not a {option.removesuffix('s')} of this sheet.{hint}", option, target)
    if not unit and known and known.spec.field == name:
        return known._replace(matched_by="mapping")
    return Match(spec, "" if unit == "none" else plain(unit or stated_unit or (known.unit if known else "")), "mapping")


def _parsed(option: str, text: str | None) -> dict[str, str]:
    try:
        mapping = json.loads(text or "{}")
    except (ValueError, RecursionError):
        mapping = None
    if not isinstance(mapping, dict) or not all(isinstance(target, str) for target in mapping.values()):
        example = '{"NaCl": "salinity:wt_pct"}' if option == "columns" else '{"Promedio": "ignore"}'
        raise InvalidInput(f"{option} must be a JSON object, such as {example}.", option, text)
    return mapping

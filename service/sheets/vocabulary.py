"""Recognise a column from its heading, whatever its case, spelling and unit."""

import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from copy import copy
from difflib import get_close_matches
from typing import Literal, NamedTuple, TypeAlias

MatchedBy: TypeAlias = Literal["name", "spelling", "mapping"]

_SPELLED_OUT = str.maketrans(
    {
        "σ": "sigma",
        "%": "pct",
        "‰": "permille",
        "γ": "gamma",
        "φ": "phi",
        "°": "",
        "º": "",
        "*": "star",
        "å": "angstrom",
        "μ": "micro",
    }
)
# In a shorter word, one letter often makes another word.
_SHORTEST_MISSPELT = 5
# A longer text is a sentence, and no heading.
_MOST_WORDS_MISSPELT = 6
_FILLERS = re.compile(
    r"(?<![^\s_])(?:added|content|conc\.?|concentration|amount|measured|observed|value|of|the)(?![^\s_(\[,])\s?", re.I
)
_FOOTNOTE_MARK = re.compile(r"(?<!10)(?<!cm)[¹²³⁴-⁹ᵃᵇᶜᵈ]{1,2}(?= ?[(\[]|$)")


class Unit(NamedTuple):
    """value × factor + offset is in the field's own unit."""

    name: str
    factor: float = 1.0
    offset: float = 0.0


class ColumnSpec(NamedTuple):
    """`units` is keyed by `plain` spelling; the key "" is the unit to assume when none is stated."""

    field: str
    aliases: Sequence[str] = ()
    units: Mapping[str, Unit] = {"": Unit("")}
    kind: Literal["number", "text", "date"] = "number"
    required: bool = False
    # Several columns may hold it.
    repeats: bool = False
    # Its names are common words, so it gives way to a better column, and is not taken in a unit that it lacks.
    tentative: bool = False


class Match(NamedTuple):
    """`unit` is as the heading spells it, and may be empty or unknown."""

    spec: ColumnSpec
    unit: str
    matched_by: MatchedBy

    @property
    def is_complete(self) -> bool:
        return self.unit == "" or self.unit in self.spec.units


def plain(text: str) -> str:
    """Lower-case letters and digits only."""
    text = unicodedata.normalize("NFKC", text[:200].replace("º", "")).casefold().translate(_SPELLED_OUT)
    return re.sub(r"[\W_]+", "", text).replace("percent", "pct").replace("solubilisation", "solubilization")


def units(*groups: tuple[Unit, str]) -> dict[str, Unit]:
    """Each group is a unit and its spellings, separated by `|`."""
    return {plain(spelling): unit for unit, spellings in groups for spelling in (unit.name, *spellings.split("|"))}


def without_fillers(heading: str) -> str:
    """Without the words that say nothing of what a column holds: "Added Na2CO3" is Na2CO3."""
    return _FILLERS.sub("", heading).strip()


def split_unit(heading: str) -> tuple[str, str]:
    """The label, and all from its first bracket on."""
    label = re.split(r"[(\[（]", heading, maxsplit=1)[0]
    return label.strip(), heading[len(label) :]


class Vocabulary:
    """The columns that a kind of table may have. A table needs the required ones, and one of `readings` if given."""

    def __init__(
        self,
        specs: Sequence[ColumnSpec],
        readings: Collection[str] = (),
        has_titles: bool = True,
        labels: "Vocabulary | None" = None,
    ) -> None:
        self.specs, self.readings = specs, readings
        # Of the values round such a table.
        self.labels = labels
        # Whether a line with one text in it is a title, and not a row.
        self.has_titles = has_titles
        self.required = {spec.field for spec in specs if spec.required}
        self.unit_spellings = {unit for spec in specs for unit in spec.units} - {""}
        self._by_name: dict[str, ColumnSpec] = {}
        self._with_unit: dict[str, Match] = {}
        self._words_by_typo: dict[str, set[str]] = {}
        for spec in specs:
            for name in (spec.field, *spec.aliases):
                self._learn(name, spec)

    def _learn(self, name: str, spec: ColumnSpec) -> None:
        key = plain(name)
        self._by_name.setdefault(key, spec)
        for unit in spec.units.keys() - {""}:
            for spelling in (key + unit, f"{key}in{unit}", unit + key):
                self._with_unit.setdefault(spelling, Match(spec, unit, "name"))
        for word in _words(name):
            for typo in _shortenings(word):
                self._words_by_typo.setdefault(typo, set()).add(word)

    def is_table(self, fields: Collection[str]) -> bool:
        has_reading = any(field in self.readings for field in fields) if self.readings else len(fields) > 1
        return has_reading and self.required <= set(fields)

    def names_a_set(self, label: str) -> bool:
        """Whether a label over some columns makes them a set of data, as "Scan 2" does and "Model" does not."""
        return bool(re.search(r"\d|(?:^|\s)[A-Z]\b", label))

    def is_only_a_title(self, text: str) -> bool:
        """Whether a text that is alone above the headings says too much to be part of each."""
        return False

    def without_requiring(self, fields: Collection[str]) -> "Vocabulary":
        lenient = copy(self)
        lenient.required = self.required - set(fields)
        return lenient

    def spec_named(self, field: str) -> ColumnSpec | None:
        return next((spec for spec in self.specs if spec.field == field), None)

    def match(self, heading: str) -> Match | None:
        match = self._match_as_spelt(heading)
        if match and match.is_complete:
            return match
        shorter = self._match_without_fillers(heading)
        if match or shorter:
            return shorter if shorter and (shorter.is_complete or not match) else match
        label, unit = split_unit(heading[:200])
        words = _words(label)
        if len(words) > _MOST_WORDS_MISSPELT:
            return None
        for word in words:
            meant = {each for typo in _shortenings(word) for each in self._words_by_typo.get(typo, ())}
            for other in sorted(each for each in meant if each[0] == word[0] and each != word):
                mended = re.sub(re.escape(word), other, label.casefold(), count=1)
                if match := self._match_as_spelt(mended + unit):
                    return match._replace(matched_by="spelling")
        return None

    def _match_as_spelt(self, heading: str) -> Match | None:
        key = plain(heading)
        if key in self._by_name:
            return Match(self._by_name[key], "", "name")
        if key in self._with_unit:
            return self._with_unit[key]
        label, unit = split_unit(heading)
        spec = self._by_name.get(plain(label))
        return Match(spec, plain(unit), "name") if spec and not spec.tentative else None

    def _match_without_fillers(self, heading: str) -> Match | None:
        shorter = without_fillers(_FOOTNOTE_MARK.sub("", heading[:200]))
        return self._match_as_spelt(shorter) if shorter != heading and plain(split_unit(shorter)[0]) else None

    def suggestion(self, heading: str) -> str | None:
        close = get_close_matches(plain(split_unit(heading)[0])[:40], self._by_name, 1, 0.75)
        return self._by_name[close[0]].field if close else None


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", text.casefold())


def _shortenings(word: str) -> set[str]:
    """Two words share one of these if a letter was added, dropped, changed or moved."""
    if not _SHORTEST_MISSPELT <= len(word) <= 20:
        return set()
    return {word, *(word[:k] + word[k + 1 :] for k in range(len(word)))}

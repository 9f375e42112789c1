"""Numbers as people type them: decimal commas, thousands marks and trailing units."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Literal, NamedTuple, TypeAlias

DecimalMark: TypeAlias = Literal["point", "comma"]

BLANKS = {
    "",
    "-",
    "--",
    "---",
    "–",
    "—",
    "/",
    ".",
    "na",
    "n/a",
    "n.a.",
    "#n/a",
    "nan",
    "nd",
    "n.d.",
    "none",
    "null",
}
_NUMBER = re.compile(
    r"([+-]?)\s*((?:\d[\d.,' ]{0,40})?\d\.?|[.,]\d{1,40})(?:[eEdD]([+-]?\d{1,3}))?\s*(\D.{0,40})?", re.ASCII
)
LONGEST = 100
# Digits, with at most a point among them. Most cells are no more, and need none of the patterns below.
is_plain_number = re.compile(r"[0-9]{1,30}(?:\.[0-9]{1,30})?").fullmatch
_PLAIN_MARKS = str.maketrans({"−": "-", "–": "-", "’": "'"})
_RAISED_AFTER_DIGIT = re.compile(r"\d ?[⁰¹²³⁴-⁹¼½¾]")
# As in 3 x 10^-3, 4×10⁻³ or 5×10-2. With no caret, sign or raised digit, 2 x 103 is not a power.
_POWER_OF_TEN = re.compile(
    r"(?<=\d) ?[x×*·] ?10(?:(?:\^|\*\*)\(?([-−–+]?\d{1,3})\)?|([-−–]\d{1,3}|[⁻⁺]?[⁰¹²³⁴-⁹]{1,3}))", re.I
)
_QUALIFIER = re.compile(
    r"^(?:[~≈∼]|ca[. ]|approx\.?|about) ?"
    r"|(?<=[\d%]) ?(?:[*†‡?ᵃᵇᶜᵈ]{1,3}|[(\[][a-z][)\]])$"
    # A raised digit is a footnote's, except on a 10 that stands alone or multiplies.
    r"|(?<=[\d%])(?<!^10)(?<![^\d.,]10) ?[¹²³⁴-⁹][⁰¹²³⁴-⁹]?(?:,[¹²³⁴-⁹])?\)?$",
    re.IGNORECASE,
)
_PLUS_OR_MINUS = re.compile(r"(?<=[\d%]) ?(?:±|\+/-) ?[\d.,]{1,12}$")
# As in 0.900(2). After a whole number, the brackets could hold anything.
_DOUBT_IN_LAST_DIGITS = re.compile(r"(?P<decimals>[.,]\d+)\(\d{1,3}\)$")
_FORMS: dict[DecimalMark, re.Pattern[str]] = {
    # The last choice of whole part is India's grouping, 1,00,000.
    "point": re.compile(
        r"(?P<whole>\d*|[1-9]\d{0,2}(?P<gap>[,' ])\d{3}(?:(?P=gap)\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(?P<part>\d*))?"
    ),
    "comma": re.compile(r"(?P<whole>\d*|[1-9]\d{0,2}(?P<gap>[.' ])\d{3}(?:(?P=gap)\d{3})*)(?:,(?P<part>\d*))?"),
}


class Reading(NamedTuple):
    """What a cell means under each decimal mark that can read it, and any text after the digits."""

    values: dict[DecimalMark, float]
    suffix: str

    @property
    def is_ambiguous(self) -> bool:
        return len(set(self.values.values())) > 1

    def value_with(self, mark: DecimalMark) -> float:
        """With the other mark, if only that can read it."""
        other: DecimalMark = "comma" if mark == "point" else "point"
        return self.values[mark if mark in self.values else other]


def is_blank(text: str) -> bool:
    return text.casefold() in BLANKS


def without_uncertainty(text: str) -> str:
    """The number in 12 ± 0.5 or 0.900(2). A journal's table may have one in every cell."""
    if len(text) > LONGEST:
        return text
    return _DOUBT_IN_LAST_DIGITS.sub(r"\g<decimals>", _PLUS_OR_MINUS.sub("", text))


def without_qualifier(text: str) -> str:
    """The number in ~8, 12* or 12 (a), or with an uncertainty. A limit, such as <0.1, has none."""
    return _QUALIFIER.sub("", without_uncertainty(text)) if len(text) <= LONGEST else text


def read_number(text: str) -> Reading | None:
    if len(text) > LONGEST:
        return None
    if is_plain_number(text):
        return Reading(plain_values(text), "")
    text = _POWER_OF_TEN.sub(lambda power: "e" + unicodedata.normalize("NFKC", power[1] or power[2]), text)
    # Normalising would turn a footnote's ¹ or a fraction's ½ into digits of the number.
    if _RAISED_AFTER_DIGIT.search(text):
        return None
    plain = unicodedata.normalize("NFKC", text).translate(_PLAIN_MARKS)
    if not (match := _NUMBER.fullmatch(plain.removeprefix("=").strip("\"'"))):
        return None
    sign, digits, exponent, suffix = match.groups()
    values = {}
    for mark, form in _FORMS.items():
        if not (parts := form.fullmatch(digits)):
            continue
        whole = re.sub(r"\D", "", parts["whole"])
        has_thousands_marks = whole != parts["whole"]
        if not (exponent and has_thousands_marks):
            values[mark] = float(f"{sign}{whole or 0}.{parts['part'] or 0}e{exponent or 0}")
    return Reading(values, suffix or "") if values else None


def plain_values(text: str) -> dict[DecimalMark, float]:
    whole, point, part = text.partition(".")
    if not point:
        return {"point": float(text), "comma": float(text)}
    may_be_thousands = len(part) == 3 and len(whole) <= 3 and whole[0] != "0"
    return {"point": float(text), "comma": float(whole + part)} if may_be_thousands else {"point": float(text)}


def is_bare_number(text: str) -> bool:
    """With no unit or other text after it but its uncertainty."""
    # Nearly every cell of a long table is one of these two.
    if is_plain_number(text.removeprefix("-")):
        return True
    if text[:1].isalpha():
        return False
    reading = read_number(without_uncertainty(text))
    return reading is not None and not reading.suffix


def evident_mark(readings: Iterable[Reading]) -> DecimalMark | None:
    """The mark that some cells can only be read with, if they all agree."""
    marks = {mark for reading in readings if len(reading.values) == 1 for mark in reading.values}
    return marks.pop() if len(marks) == 1 else None

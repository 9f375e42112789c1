"""Conditions that are stated in running text, such as "T = 298.15 K" or "Oil: decane"."""

import re
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any
from unicodedata import normalize

from service.importing.text.recipe import DOSE, blanked, both_parts, doses_in, oil_fractions_in
from service.importing.units import CELSIUS, MEGAPASCALS, SALINITY
from service.schema import as_typed
from service.sheets.cells import Line
from service.sheets.numbers import read_number
from service.sheets.vocabulary import Unit, plain

# Not one end of a range, such as 25-60, nor part of a name, such as C12.
_NUMBER = r"(?<![\w.,-])(?P<number>-?\d{1,6}(?:[.,]\d{1,6})?)(?![\d/-]|[.,]\d)"
_IS = r"[\s:=]{0,5}(?:of |is )?"
_DEGREES = r"(?:[°º] ?|deg\.? ?|degrees |o)?(?P<unit>[CFK]|celsius|kelvin)\b(?!-?\d)"
_PASCALS = r"(?P<unit>[MK]Pa|bara?|psi[ag]?|atm)\b"


def _patterns(*texts: str) -> list[re.Pattern[str]]:
    return [re.compile(text, re.IGNORECASE) for text in texts]


_LABELLED = {
    "temperature_c": _patterns(
        rf"\b(?:temperature|temp\.?|T)[ _]?[(\[/,_]? ?{_DEGREES}[)\]]?{_IS}{_NUMBER}",
        rf"\b(?:temperature|temp\.?|T){_IS}\(?{_NUMBER}(?: ?± ?[\d.]{{1,6}})?\)? ?{_DEGREES}",
    ),
    "pressure_mpa": _patterns(
        rf"\b(?:pressure|P) ?[(\[/,_]? ?{_PASCALS}[)\]]?{_IS}{_NUMBER}", rf"{_NUMBER} ?{_PASCALS}"
    ),
    "eacn": _patterns(rf"\bEACN{_IS}{_NUMBER}"),
    "oil_fraction": _patterns(
        rf"\boil[ _](?:volume )?(?:fraction|cut) ?[(\[](?P<unit>%)[)\]]{_IS}{_NUMBER}",
        rf"\boil[ _](?:volume )?(?:fraction|cut){_IS}{_NUMBER} ?(?:vol ?)?(?P<unit>%)?",
    ),
    "aqueous_volume_ml": _patterns(
        rf"\baqueous volume ?[(\[]mL[)\]]{_IS}{_NUMBER}", rf"\baqueous volume{_IS}{_NUMBER} ?mL"
    ),
}
# Without its degree sign, 2C or 12F is as likely a label.
_BARE_TEMPERATURE = _patterns(
    rf"{_NUMBER} ?(?=[°ºod]){_DEGREES}",
    rf"(?=[2-6]\d\d\b|[2-6]\d\dK){_NUMBER} ?(?-i:(?P<unit>K))\b",
    rf"(?:^|\bat |[,;:@(_] ?|- )(?=\d\d){_NUMBER}(?-i:(?P<unit>C))\b(?!-?\d)",
    rf"(?=\d\d){_NUMBER} (?-i:(?P<unit>C))\b(?!-?\d)",
)
_SEVERAL_TEMPERATURES = re.compile(rf"\d ?(?:and|to|or|&) [\d.]{{1,8}}\)? ?{_DEGREES}")
_STABILITY = r"\b(?:aq(?:ueous|\.)? stability(?: limit| salinity)?|stability limit)"
_SALT_UNIT = r"(?P<unit>(?:wt\.? ?%|%(?: w/[wv])?|k?ppm|m?g/L|g/100 ?mL|meq/mL)(?: NaCl| TDS)?)"
_STABILITY_LIMITS = _patterns(
    rf"{_STABILITY}{_IS}(?P<number>\d[\d.,]{{0,9}}) ?{_SALT_UNIT}",
    rf"{_STABILITY} ?\({_SALT_UNIT}\){_IS}(?P<number>\d(?:[\d.,]{{0,9}}\d)?)(?![\d-])",
)
# The words before a temperature show whose it is.
_OF_THE_TEST = re.compile(
    r"\b(?:scans?|tubes?|pipettes?|tests?|tested|formulation|series|run|rack|experiment\w*|system|blend|oven|bath|read"
    r"|readings?|measured|aged|equilibr\w+|incubated|behaviou?r|data|results|LLE|tie.lines?|tensions?|IFT)\b",
    re.IGNORECASE,
)
_OF_ANOTHER_STEP = re.compile(
    r"\b(?:stocks?|fridge|freezer|refrigerat\w+|filt(?:er|r)\w+|centrifug\w+|dried|degassed|dissolved|melt\w*|thawed"
    r"|pre-?heated|autoclav\w+|sealed at|made at"
    r"|warmed|shipped|sampled|calibrat\w+|pour|flash|krafft|wax|stable|before|lab(?:oratory)?)\b",
    re.IGNORECASE,
)
_IN_DOUBT = re.compile(
    r"\b(?:reservoir|field|target|formation|max\w*|min\w*|up to|above|below|(?!test|measur|equilibr|incubat)[a-z]{3,}ed"
    r"|kept|made)\b",
    re.IGNORECASE,
)
_NUMBERED_THING = re.compile(r"\b(?:scan|rack|tube|run|series|sample|formulation|blend|batch|well|no\.?) ?#?$", re.I)
_NO_NAME = re.compile(r"[\d.]+(?: |$|%)|temp|surfactant|brine|salinity|date|water|eacn", re.IGNORECASE)
_OIL = re.compile(r"(?:oil|crude|crude oil|oil name) ?[:=]?", re.IGNORECASE)
_OIL_WITH_NAME = re.compile(r"(?:^|[,;] )(?:oil|crude|crude oil|oil name) ?[:=]([^,;:=]+)", re.IGNORECASE)
# A number near these words is a property of something, or an uncertainty, and not the table's condition.
_ABOUT_SOMETHING_ELSE = re.compile(
    r"viscosit|densit|cloud|stored|storage|\broom\b|ambient|\bAPI\b|mixed|prepared|uncertaint|\bu ?\(|boiling", re.I
)
MENTIONS = {
    "temperature_c": re.compile(
        r"(?<![a-z])temp(?:erature|\b|_)|[°º] ?[CF]\b|\bdeg ?[CF]\b|\bT ?[=/(]|\([CFK]\)|\d ?K\b|\b\d\d ?(?-i:[CF])\b",
        re.I,
    ),
    "pressure_mpa": re.compile(r"pressure|\b(?:[MK]Pa|psi[ag]?|bar)\b", re.IGNORECASE),
    "eacn": re.compile(r"\bE?ACN\b", re.IGNORECASE),
    "oil_fraction": re.compile(r"oil (?:fraction|cut)|\bWOR\b|water.oil ratio", re.IGNORECASE),
    "ethanol_mole_fraction": re.compile(r"ethanol|\bEtOH\b", re.IGNORECASE),
}


def oil_fraction_of(water_oil_ratio: str) -> float | None:
    """From 3, or 3:1."""
    parts = [read_number(part.strip()) for part in re.split("[:/]", water_oil_ratio)]
    values = [part.value_with("point") for part in parts if part and not part.suffix and not part.is_ambiguous]
    if len(values) != len(parts) or len(values) > 2 or min(values) <= 0:
        return None
    water, oil = both_parts(values)
    return oil / (water + oil)


@dataclass
class Statement:
    """`conflicts` have several values, `assumed` were not plainly stated, and `rest` is the text that was not read."""

    conditions: dict[str, Any] = field(default_factory=dict)
    conflicts: set[str] = field(default_factory=set)
    assumed: set[str] = field(default_factory=set)
    rest: str = ""


def read_statement(text: str, is_title: bool, is_scan: bool) -> Statement:
    """Below a table, a temperature needs its label. Only a scan has a recipe."""
    whole = normalize("NFKC", text[:600].replace("º", "°")).replace("−", "-").replace("–", "-")
    text = _ABOUT_SOMETHING_ELSE.split(whole)[0]
    rest = text
    values: dict[str, set[Any]] = {}
    matches = {name: _matches(name, text, is_title) for name in _LABELLED}
    for name in _LABELLED:
        for match in matches[name]:
            values.setdefault(name, set()).add(_value(name, match))
            rest = blanked(rest, match)
    if is_scan:
        rest = _read_recipe(rest, values)
    assumed = {name for name in values if name.startswith(DOSE)}
    if not all(_is_plainly_the_tests(match, rest, is_scan) for match in matches["temperature_c"]):
        assumed.add("temperature_c")
    conflicts = {name for name, stated in values.items() if len(stated) > 1}
    if _SEVERAL_TEMPERATURES.search(text):
        conflicts.add("temperature_c")
    conditions = {name: stated.pop() for name, stated in values.items() if name not in conflicts}
    return Statement(conditions, conflicts, assumed - conflicts, rest + whole[len(text) :])


def _matches(name: str, text: str, is_title: bool) -> list[re.Match[str]]:
    if name != "temperature_c":
        return [match for pattern in _LABELLED[name] for match in pattern.finditer(text)]
    patterns = _LABELLED[name] + _BARE_TEMPERATURE if is_title else _LABELLED[name]
    return [match for pattern in patterns for match in pattern.finditer(text) if not _is_another_temperature(match)]


def _read_recipe(text: str, values: dict[str, set[Any]]) -> str:
    """Adds to `values`, and returns the text that is left."""
    for pattern in _STABILITY_LIMITS:
        for match in pattern.finditer(text):
            reading, unit = read_number(match["number"]), SALINITY.get(plain(match["unit"]))
            if reading and unit:
                # Only a limit in ppm or mg/L runs to thousands.
                is_large = unit.name in ("ppm", "mg_per_l") and unit.factor == 1.0
                number = max(reading.values.values()) if is_large else min(reading.values.values())
                values.setdefault("aqueous_stability_salinity", set()).add((number * unit.factor, unit.name))
                text = blanked(text, match)
    fractions, text = oil_fractions_in(text)
    if fractions:
        values.setdefault("oil_fraction", set()).update(fractions)
    doses, text = doses_in(text)
    for name, dose in doses:
        values.setdefault(DOSE + name, set()).add(dose)
    return text


def _clause_around(match: re.Match[str], text: str) -> tuple[str, str]:
    before, after = re.split(r";|, |\. ", text[: match.start()]), re.split(r";|, |\. ", text[match.end() :])
    return ("" if match[0][0] in ",;" else before[-1]), after[0]


def _is_another_temperature(match: re.Match[str]) -> bool:
    before, after = _clause_around(match, match.string)
    is_label = _NUMBERED_THING.search(before) and re.fullmatch(r"\d+ ?[CF]", match[0])
    return bool(is_label or _OF_ANOTHER_STEP.search(f"{before} {after}"))


def _is_plainly_the_tests(match: re.Match[str], rest: str, is_scan: bool) -> bool:
    """Alone in its clause, or beside a word for the test. `rest` lacks whatever was read."""
    words = " ".join(_clause_around(match, rest))
    if not is_scan:
        return not re.search(r"reservoir|kept", words, re.IGNORECASE)
    is_alone = not re.search(r"[^\W\d]{2}", re.sub(r"(?i)\b(?:at|all|temp\w*)\b", "", words))
    return is_alone or bool(_OF_THE_TEST.search(words) and not _IN_DOUBT.search(words))


def _value(name: str, match: re.Match[str]) -> float:
    spelling = plain(match.groupdict().get("unit") or "")
    known = {"temperature_c": CELSIUS, "pressure_mpa": MEGAPASCALS}.get(name, {"pct": Unit("%", 0.01)})
    unit = known.get(spelling, Unit(""))
    # In 2,000 psi the comma marks thousands. In 298,15 K it cannot.
    is_grouped = name == "pressure_mpa" and re.fullmatch(r"[1-9]\d{0,2},\d{3}", match["number"])
    number = float(match["number"].replace(",", "" if is_grouped else "."))
    return as_typed(number * unit.factor + unit.offset, digits=12)


def oil_in(line: Line) -> str | None:
    """From "Oil: decane" in one cell, or from a cell that says only "Oil" and the one after it."""
    texts = [cell.text[:300] for cell in line.distinct[:20]]
    names = [match[1].strip() for text in texts if (match := _OIL_WITH_NAME.search(text))]
    names += [name for label, name in pairwise(texts) if _OIL.fullmatch(label) and (len(texts) == 2 or ":" in label)]
    return names[0][:200] if names and names[0] and not _NO_NAME.match(names[0]) else None

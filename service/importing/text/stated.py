"""Conditions that are stated in running text, such as "Scan 2 at 60 °C, 30% oil"."""

import re
from dataclasses import dataclass, field
from typing import Any
from unicodedata import normalize

from models.microemulsion.state import ATMOSPHERE_MPA
from service.importing.text.recipe import DOSE, blanked, both_parts, doses_in, oil_fractions_in, oils_named_in
from service.importing.units import CELSIUS, GAUGE_MEGAPASCALS, MEGAPASCALS
from service.schema import as_typed
from service.sheets.numbers import read_number
from service.sheets.vocabulary import Unit, plain

# Not one end of a range, such as 25-60, nor part of a name, such as C12.
_NUMBER = r"(?<![\w.,-])(?P<number>-?\d{1,6}(?:[.,]\d{1,6})?)(?![\d/-]|[.,]\d)"
_IS = r"[\s:=]{0,5}(?:of |is )?"
_DEGREES = r"(?:[°º] ?|deg\.? ?|degrees |o)?(?P<unit>[CFK]|celsius|kelvin)\b(?!-?\d)"
# A mPa·s or a Pa s is a viscosity.
_NO_VISCOSITY = r"(?![ .·⋅*×∙-]{0,3}s(?:ec)?\b)"
_PASCALS = rf"(?P<unit>(?:[MK]Pa|bar|psi|atm)(?:[ag]| ?\([ag]\))?)(?![^\W_]){_NO_VISCOSITY}"


def _patterns(*texts: str) -> list[re.Pattern[str]]:
    return [re.compile(text, re.IGNORECASE) for text in texts]


_NAMED_TEMPERATURE = _patterns(
    rf"\b(?:temperature|temp\.?|T)[ _]?[(\[/,_]? ?{_DEGREES}[)\]]?{_IS}{_NUMBER}(?! [\d.]+(?:$| \d))",
    rf"\b(?:temperature|temp\.?|T){_IS}\(?{_NUMBER}(?: ?± ?[\d.]{{1,6}})?\)? ?{_DEGREES}",
)
_IN_A_SENTENCE = {
    "temperature_c": _NAMED_TEMPERATURE,
    "pressure_mpa": _patterns(rf"\bP ?/ ?{_PASCALS}{_IS}{_NUMBER}", rf"{_NUMBER} ?{_PASCALS}"),
    "eacn": _patterns(rf"\bEACN{_IS}{_NUMBER}"),
    "oil_fraction": _patterns(rf"\boil[ _](?:volume )?(?:fraction|cut){_IS}{_NUMBER} ?(?:vol ?)?(?P<unit>%)?"),
}
# Without its degree sign, 2C or 12F is as likely a label.
_BARE_TEMPERATURE = _patterns(
    rf"{_NUMBER} ?(?=[°ºod]){_DEGREES}",
    rf"(?=[2-6]\d\d\b|[2-6]\d\dK){_NUMBER} ?(?-i:(?P<unit>K))\b",
    rf"(?:^|\bat |[,;:@(_] ?|- )(?=\d\d){_NUMBER}(?-i:(?P<unit>C))\b(?!-?\d)",
    rf"(?=\d\d){_NUMBER} (?-i:(?P<unit>C))\b(?!-?\d)",
)
_SEVERAL_TEMPERATURES = re.compile(rf"\d ?(?:and|to|or|&) [\d.]{{1,8}}\)? ?{_DEGREES}")
# The words before a temperature show whose it is.
_OF_THE_TEST = re.compile(
    r"\b(?:scans?|tubes?|pipettes?|tests?|tested|formulation|series|run|rack|experiment\w*|system|blend|oven|bath|read"
    r"|readings?|measured|aged|equilibr\w+|incubated|behaviou?r|data|results|LLE|tie.lines?|tensions?|IFT)\b",
    re.IGNORECASE,
)
_OF_ALL_THE_TUBES = re.compile(
    r"\W*(?:notes?\W+)?(?:(?:all|every|each|the)\b|(?:tubes|pipettes|samples|readings|scan|data)\b(?! ?#?\d)"
    r"|measurements|equilibrated|incubated|measured|aged)(?!.{0,12}\b(?:tube|pipette|sample)s? #?\d)",
    re.IGNORECASE,
)
_OF_ANOTHER_STEP = re.compile(
    r"\b(?:stocks?|fridge|freezer|refrigerat\w+|filt(?:er|r)\w+|centrifug\w+|dried|degassed|dissolved|melt\w*|thawed"
    r"|pre-?heated|autoclav\w+|sealed at|made at"
    r"|warmed|shipped|sampled|calibrat\w+|pour|flash|krafft|wax|stable|stability|before|lab(?:oratory)?)\b",
    re.IGNORECASE,
)
_IN_DOUBT = re.compile(
    r"\b(?:reservoir|field|target|formation|max\w*|min\w*|up to|above|below|(?!test|measur|equilibr|incubat)[a-z]{3,}ed"
    r"|kept|made)\b",
    re.IGNORECASE,
)
_NUMBERED_THING = re.compile(r"\b(?:scan|rack|tube|run|series|sample|formulation|blend|batch|well|no\.?) ?#?$", re.I)
# A number near these words is a property of something, or an uncertainty, and not the table's condition.
_ABOUT_SOMETHING_ELSE = re.compile(
    r"viscosit|densit|cloud|stored|storage|\broom\b|ambient|\bAPI\b|mixed|prepared|uncertaint|\bu ?\(|boiling", re.I
)
# Here the cloud points are the table's rows, and the temperature is theirs.
_TABLE_OF_CLOUD_POINTS = re.compile(r"\bcloud[ -]?point(?:s| data| curves?)\b(?=.*\b(?:at|T ?=) (?:T ?= ?)?\d)", re.I)
_ANOTHER_PRESSURE = re.compile(
    r"\b(?:bubble|dew|saturation|vapou?r|P ?(?:b|sat|res)|MMP|miscibility|GOR|recombin\w+|rat(?:ed|ing))\b", re.I
)
_PRESSURE_LABEL = re.compile(r"(?:\b(?:pressure|press|p|gau?ge|absolute|total|constant|of|is|a)\b|[^\w@])+$", re.I)
_AMBIENT_PRESSURE = re.compile(
    r"\bpressure\W{1,4}(?:ambient|atmospheric|atm)\b(?! ?\W? ?\d)|\b(?:ambient|atmospheric) pressure\b(?!\W{0,3}\d)",
    re.I,
)
ROOM = re.compile(
    r"\b(?:(?:room|ambient|bench|lab(?:oratory)?) temp(?:erature)?\b|ambient\b|(?<=temperature )room\b"
    r"|(?-i:RT\b|R\.T\.|r\.t\.))",
    re.I,
)
_AT_ROOM = re.compile(
    rf"{ROOM.pattern}(?:[ ,:=(~≈]{{1,4}}(?:about |ca\.? |approx\.? )?{_NUMBER} ?{_DEGREES}\)?)?", re.I
)
# Set among the conditions where the tubes stood in the room, and no number says how warm that was.
IN_THE_ROOM = "room_temperature"
_RESERVOIR = re.compile(r"\b(?:reservoir|formation|field|downhole|bottom.?hole|BHT)\b", re.IGNORECASE)
_ONE_QUANTITY = re.compile(r"[ ,:=)]{1,4}[<>~]?\d[\d.,]* ?\S{0,10}")
MENTIONS = {
    "temperature_c": re.compile(
        r"(?<![a-z])temp(?:erature|\b|_)|[°º] ?[CF]\b|\bdeg ?[CF]\b|\bT ?[=/(]|\([CFK]\)|\d ?K\b|\b\d\d ?(?-i:[CF])\b",
        re.I,
    ),
    "pressure_mpa": re.compile(rf"pressure|\b(?:[MK]Pa|psi|bar)[ag]?\b{_NO_VISCOSITY}", re.IGNORECASE),
    "eacn": re.compile(r"\bE?ACN\b", re.IGNORECASE),
    "oil_fraction": re.compile(r"oil (?:fraction|cut)|\bWOR\b|water.oil ratio", re.IGNORECASE),
    "ethanol_mole_fraction": re.compile(r"ethanol|\bEtOH\b", re.IGNORECASE),
}


def is_about_something_else(text: str) -> bool:
    return bool(_ABOUT_SOMETHING_ELSE.search(text))


def oil_fraction_of(ratio: str, is_oil_first: bool = False) -> float | None:
    """From 3, or 3:1."""
    parts = [read_number(part.strip()) for part in re.split("[:：/]| to ", ratio)]
    values = [part.value_with("point") for part in parts if part and not part.suffix and not part.is_ambiguous]
    if len(values) != len(parts) or len(values) > 2 or min(values) <= 0:
        return None
    first, second = both_parts(values)
    return (first if is_oil_first else second) / (first + second)


@dataclass
class Statement:
    """`conflicts` have several values, `assumed` were not plainly stated, and `rest` is the text that was not read."""

    conditions: dict[str, Any] = field(default_factory=dict)
    conflicts: set[str] = field(default_factory=set)
    assumed: set[str] = field(default_factory=set)
    rest: str = ""


def read_statement(text: str, is_title: bool, is_scan: bool) -> Statement:
    """Below a table, a temperature needs its label, or words that show it to be every tube's.

    Only a scan has a recipe."""
    whole = normalize("NFKC", text[:600].replace("º", "°")).replace("−", "-").replace("–", "-")
    values: dict[str, set[Any]] = {}
    if is_scan:
        whole = _read_the_room(whole, values, is_title)
    elif is_title:
        whole = _TABLE_OF_CLOUD_POINTS.sub("", whole)
    rest = text = _ABOUT_SOMETHING_ELSE.split(whole)[0]
    matches = {name: _matches(name, text, is_title) for name in _IN_A_SENTENCE}
    matches["pressure_mpa"] = [match for match in matches["pressure_mpa"] if _is_the_tests_pressure(match, is_scan)]
    for name in _IN_A_SENTENCE:
        for match in matches[name]:
            is_reservoirs = is_scan and name == "temperature_c" and _is_the_reservoirs(match)
            values.setdefault(f"reservoir_{name}" if is_reservoirs else name, set()).add(_value(name, match))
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
    return Statement(conditions, conflicts, assumed & conditions.keys(), rest + whole[len(text) :])


def _read_the_room(text: str, values: dict[str, set[Any]], is_title: bool) -> str:
    """Words in place of a number, such as "ambient" or "RT". Adds to `values`, and returns the text that is left."""
    for pattern in (_AMBIENT_PRESSURE, _AT_ROOM):
        for match in pattern.finditer(text):
            before, after = _clause_around(match, text)
            words = f"{before} {after}"
            number = match.groupdict().get("number")
            is_anothers = any(each.search(words) for each in (_OF_ANOTHER_STEP, _ABOUT_SOMETHING_ELSE, _RESERVOIR))
            # "Room temperature, 22 C" tells of the room, and not of the tubes.
            is_the_rooms = number and not text[: match.start()].strip()
            is_of_all = is_title or _OF_ALL_THE_TUBES.match(text) or re.match(r"(?i)(?:\w+ )?(?:temp|press|T\b)", text)
            if is_anothers or is_the_rooms or not is_of_all or re.search(r"\d", after):
                continue
            if pattern is _AMBIENT_PRESSURE:
                values.setdefault("pressure_mpa", set()).add(ATMOSPHERE_MPA)
            elif number:
                values.setdefault("temperature_c", set()).add(_value("temperature_c", match))
            elif not MENTIONS["temperature_c"].search(re.sub(r"(?i)temp\w*|\([CFK]\)|\(°[CF]\)|T ?=", "", before)):
                values[IN_THE_ROOM] = {True}
            text = blanked(text, match)
    return text


def _is_the_reservoirs(match: re.Match[str]) -> bool:
    words = " ".join(_clause_around(match, match.string))
    return bool(_RESERVOIR.search(words)) and not _OF_THE_TEST.search(words)


def _is_the_tests_pressure(match: re.Match[str], is_scan: bool) -> bool:
    """A scan's stands alone, or after words for the test or its oil. Any other label makes it something else's."""
    before, after = _clause_around(match, match.string)
    if not before.strip():
        label = re.split(r";|, |\. ", match.string[: match.start()].rstrip(", "))[-1]
        before = label if _ANOTHER_PRESSURE.search(label) or re.search(r"(?i)pressure$", label) else before
    if _ANOTHER_PRESSURE.search(f"{before} {after}"):
        return False
    subject = _PRESSURE_LABEL.sub("", before[-100:])
    for pattern in _NAMED_TEMPERATURE + _BARE_TEMPERATURE:
        subject = pattern.sub(" ", subject)
    words = re.findall(
        r"[^\W\d]{2,}", re.sub(r"(?i)\b(?:at|and|under|all|with|cell|atmospheric|mPas?|cP)\b", "", subject)
    )
    if not is_scan or not words:
        return not (is_scan and _RESERVOIR.search(after))
    is_labelled = re.search(r"(?i)\bpress", before) and not re.search(r"(?i)\b(?:at|under|and)\b", before)
    if is_labelled:
        return bool(_OF_THE_TEST.fullmatch(words[-1]))
    return bool(_OF_THE_TEST.search(subject) or oils_named_in(subject) or words[-1].casefold() in ("oil", "crude"))


def _matches(name: str, text: str, is_title: bool) -> list[re.Match[str]]:
    if name != "temperature_c":
        return [match for pattern in _IN_A_SENTENCE[name] for match in pattern.finditer(text)]
    is_of_all = is_title or _OF_ALL_THE_TUBES.match(text)
    patterns = _IN_A_SENTENCE[name] + _BARE_TEMPERATURE if is_of_all else _IN_A_SENTENCE[name]
    return [match for pattern in patterns for match in pattern.finditer(text) if not _is_another_temperature(match)]


def _read_recipe(text: str, values: dict[str, set[Any]]) -> str:
    """Adds to `values`, and returns the text that is left."""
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
    # As in "CMC at 25 C, 0.01 wt%".
    subject = match.string[: match.start("number")]
    is_a_propertys = (
        re.fullmatch(r"[^\W\d][^\d,;]+ (?:at |@ ?)", subject)
        and _ONE_QUANTITY.fullmatch(after_all := match.string[match.end() :])
        and not (_OF_THE_TEST.search(subject) or oils_named_in(subject) or MENTIONS["pressure_mpa"].search(after_all))
    )
    return bool(is_label or is_a_propertys or _OF_ANOTHER_STEP.search(f"{before} {after}"))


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
    if name == "pressure_mpa" and re.search(r"\bgau?ge\b", " ".join(_clause_around(match, match.string)), re.I):
        known = MEGAPASCALS | GAUGE_MEGAPASCALS
    unit = known.get(spelling, Unit(""))
    # In 2,000 psi the comma marks thousands. In 298,15 K it cannot.
    is_grouped = name == "pressure_mpa" and re.fullmatch(r"[1-9]\d{0,2},\d{3}", match["number"])
    number = float(match["number"].replace(",", "" if is_grouped else "."))
    return as_typed(number * unit.factor + unit.offset, digits=12)

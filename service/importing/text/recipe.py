"""What running text says went into the tubes: the oil, its share, and each chemical's dose."""

import re

# A dose is kept among the conditions under this prefix, so that a block can change one chemical and inherit the rest.
DOSE = "wt_pct of "
ROLE = "role of "
AS_SUPPLIED = re.compile(r"\bas[ -](?:supplied|received|delivered|is)\b", re.IGNORECASE)
DOSES_AS_SUPPLIED = re.compile(
    rf"(?:\b(?:dos(?:e|age)|conc|amount|percentage|weight|loading|value)|%).{{0,40}}{AS_SUPPLIED.pattern}",
    re.IGNORECASE,
)

_N = r"(?<![\w.,/-])(\d{1,4}(?:[.,]\d{1,4})?)(?![.,]?\d)"
_IS = r"[\s:=]{0,5}(?:of |is )?"
_OIL, _WATER = r"(?:crude oil|oil|crude)", r"(?:water|brine|aqueous(?: phase| solution)?|aq\b\.?)"
_BY_VOLUME = r" ?(?:vol\.? ?%|% ?(?:v/v|vol\b|by volume)?)(?! ?\(?(?:w/|wt|by (?:weight|mass)))"
_TO = r" ?(?:[:/]|-to-| to |-) ?"
_SECOND_PART = r"(?: ?(?:[:/]|to) ?(\d{1,4}(?:\.\d{1,4})?))?"
_RATIO = rf"(?: (?:volume )?ratio)?(?: \(v/v\))?{_IS}{_N}{_SECOND_PART}(?! ?(?:[:/%\d-]|to\b|w/w|wt|by [wm])|[.,]\d)"
_ML = r" ?(?:mL|cc)\b"
# A share must be a phrase of its own: "30% oil recovery" and "residual oil 30%" are not the tube's.
_ENDS = r"(?= ?(?:$|[,;+)(]|\.(?!\d)|at |and |in (?:all|each|every) |by volume))"
_STARTS = r"(?:^|(?<=[,;:(+])|(?<=[,;:+\d-] )|(?<=with )|(?<=at ))"
# O/W and W/O also name kinds of emulsion.
_NO_EMULSION = r"(?= ratio| ?[=:]| \d+ ?[:/])"
_OIL_TO_WATER = re.compile(rf"\b(?:{_OIL}{_TO}{_WATER}|O ?[:/] ?W{_NO_EMULSION}|OWR){_RATIO}", re.I)
_WATER_TO_OIL = re.compile(
    rf"\b(?:{_WATER}(?:{_TO}| ){_OIL}(?= ratio)|{_WATER}{_TO}{_OIL}|W ?[:/] ?O{_NO_EMULSION}|WOR){_RATIO}",
    re.I,
)
_OIL_PCT = re.compile(
    rf"{_STARTS}{_OIL}(?: content)?{_IS}{_N}{_BY_VOLUME}{_ENDS}|{_N}{_BY_VOLUME} (?:of )?{_OIL}{_ENDS}", re.I
)
_OIL_ML, _WATER_ML = (
    re.compile(
        rf"{_N}{_ML} (?:of )?{liquid}|\b{liquid}(?: volume)?{_IS}{_N}{_ML}(?! (?:of )?(?:{_OIL}|{_WATER}))", re.I
    )
    for liquid in (_OIL, _WATER)
)

_OIL_NAMES = (
    r"(?:n-|iso-?|cyclo)?(?:pent|hex|hept|oct|non|(?:un|do|tri|tetra|penta|hexa|hepta|octa)?dec)ane"
    r"|toluene|xylene|benzene|limonene|decalin|squalane|kerosene|diesel|(?:mineral|paraffin) oil"
    r"|crude(?: oil)? (?-i:[A-Z]\d{0,3}|\d{1,3})(?![.,]\d| ?(?:%|°|vol|wt|mL))"
)
_KNOWN_OIL = re.compile(rf"(?<![a-z-])(?:{_OIL_NAMES})(?![a-z\d])(?![ -]?(?:sul[fp]|diol))", re.I)
# Beside a diluent's share, or after the label "Oil", the 80 % of "80% crude" is a share of the oil.
_SHARE_OF_A_BLEND = re.compile(
    rf"%\)? ?(?:v/v )?(?:of )?(?:{_OIL_NAMES}|diluent|naphtha|condensate)(?![a-z\d])(?![ -]?(?:sul[fp]|diol))"
    rf"|\b(?:{_OIL_NAMES}|diluent)[ :=(]{{1,3}}[\d.]{{1,5}} ?(?:vol ?)?%(?! ?(?:of )?{_OIL})"
    rf"|^\W*(?:test |model )?oil(?: phase| blend| mix\w*)?[ ,:=]{{1,3}}[\d.]{{1,5}} ?(?:vol ?)?% {_OIL}",
    re.I,
)
_NOT_THE_OIL = re.compile(r"rins|wash|clean|dilut|instead|\bnot?\b|without|EACN of|%\s*$", re.I)

_BY_MASS = r"(?P<mass>wt\.? ?%|% ?\(?(?:w/w|wt)\)?|weight ?%|mass ?%)"
_AMOUNT = r"(?P<amount>\d{1,2}(?:[.,]\d{1,4})?)"
_NAME = r"(?P<name>[\w][\w .()/'-]{1,60}?)"
_DOSE_FORMS = [
    re.compile(
        rf"(?:.{{0,80}}(?:[:=(]| with| -) ?|\D{{0,40}} |scan \w+ )?{_AMOUNT} ?(?:{_BY_MASS}|%) (?:of )?{_NAME}", re.I
    ),
    re.compile(rf"(?:.{{0,80}}: ?)?{_NAME} ?[:= (] ?{_AMOUNT} ?(?:{_BY_MASS}|%)\)?", re.I),
]
_CLAUSE = re.compile(r"(?:(?!, | and | at | in )[^;+&])+")
_NOT_A_CHEMICAL = re.compile(
    r"\b(?:Na|K|Ca|Mg|Li|NH4)(?:Cl|OH|Br|H?CO3|SO4|BO2|2)|chloride|carbonate|borate|hydroxide|alkali|salt|salinit|brine"
    r"|water|\b(?:sodium|magnesium) sul(?:f|ph)ate|stock|activ|purity|optim|stabil|limit|error|uncertaint|recover|step"
    r"|asphalt|\bwax|resins|saturates|aromatics|\bsul(?:f|ph)ur\b"
    r"|\b(?:oil|crude|TDS|S?SW|FW|Na|Ca|Mg|Cl|aqueous|total|scan|tubes?|each|all|of|the|to|was|is|for|from|with|per|v/v"
    r"|w/v|vol|more|less|no|not)\b",
    re.I,
)
_LOOKS_CHEMICAL = re.compile(
    r"(?-i:[A-Z]{3}|[A-Z]\d\d|\d[EP]O)|sul(?:f|ph)|oxylate|anol\b|alcohol|surfactant|solvent|betaine", re.I
)
_NOT_IN_THE_TUBE = re.compile(r"stock|activ|purity|^\W*(?:oil|crude|brine|salinity)\b[^;]{0,12}[:=][^,;]*%", re.I)


def blanked(text: str, match: re.Match[str]) -> str:
    """Without what was read, and with every other character in its place."""
    return text[: match.start()] + " " * len(match[0]) + text[match.end() :]


def oil_fractions_in(text: str) -> tuple[set[float], str]:
    """The fractions, and the text that is left."""
    fractions = set()
    rest = text
    for pattern in (_OIL_TO_WATER, _WATER_TO_OIL):
        for match in pattern.finditer(text):
            first, second = both_parts(_numbers(match))
            if first > 0 and second > 0:
                oil = first if pattern is _OIL_TO_WATER else second
                fractions.add(oil / (first + second))
                rest = blanked(rest, match)
    if not _SHARE_OF_A_BLEND.search(rest):
        for match in _OIL_PCT.finditer(rest):
            fractions.add(_numbers(match)[0] / 100)
            rest = blanked(rest, match)
    oils, waters = list(_OIL_ML.finditer(rest)), list(_WATER_ML.finditer(rest))
    if len(oils) == len(waters) == 1 and len(re.findall(rf"\d{_ML}", rest, re.I)) == 2:
        oil, water = _numbers(oils[0])[0], _numbers(waters[0])[0]
        if oil > 0 and water > 0:
            fractions.add(oil / (oil + water))
            rest = blanked(blanked(rest, oils[0]), waters[0])
    return fractions, rest


def both_parts(ratio: list[float]) -> tuple[float, float]:
    """A ratio of 3 is 3:1."""
    return ratio[0], ratio[1] if len(ratio) > 1 else 1.0


def _numbers(match: re.Match[str]) -> list[float]:
    return [float(group.replace(",", ".")) for group in match.groups() if group]


def oils_named_in(text: str) -> list[str]:
    return list({match[0].casefold(): match[0] for match in _KNOWN_OIL.finditer(text[:600])}.values())


def only_oil_in(text: str) -> str | None:
    """The one well-known oil that the text names, unless it is a diluent or a rinse."""
    first = _KNOWN_OIL.search(text[:600])
    if not first or len(oils_named_in(text)) > 1 or _NOT_THE_OIL.search(text[: first.start()]):
        return None
    return first[0]


def is_chemical(name: str) -> bool:
    """Could be a surfactant or a co-solvent: not a salt, an oil or a phrase."""
    is_name = len(name.split()) <= 4 and re.search(r"[^\W\d]{2}|[A-Z]-?\d", name) and name.count("(") == name.count(")")
    return bool(is_name) and not _NOT_A_CHEMICAL.search(name) and not _KNOWN_OIL.search(name)


def doses_in(text: str) -> tuple[list[tuple[str, float]], str]:
    """From "1 wt% sulfate + 2% SBA" or "SBA: 2 wt%", with the text that is left."""
    doses: list[tuple[str, float]] = []
    if "%" not in text or _NOT_IN_THE_TUBE.search(text):
        return doses, text
    for clause in _CLAUSE.finditer(text):
        if dose := _dose_in(clause[0]):
            doses.append(dose)
            text = blanked(text, clause)
    return doses, text


def _dose_in(clause: str) -> tuple[str, float] | None:
    words = re.sub(r"^\s*(?:and |at |in )?", "", clause).strip(" .")
    # A bracket around the whole recipe is no part of the last name in it.
    if words.count(")") == 1 and re.search(r"\(\d|^[^(]*$", words):
        words = words.removesuffix(")")
    if words.count("%") != 1:
        return None
    for form in _DOSE_FORMS:
        if match := form.fullmatch(words):
            name = match["name"].strip()
            if is_chemical(name) and (match["mass"] or _LOOKS_CHEMICAL.search(name)):
                return name, float(match["amount"].replace(",", "."))
    return None

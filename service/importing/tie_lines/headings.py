"""A tie-line table names its own columns: each is a phase and a component, read as the field `phase.component`."""

import re
from collections import Counter
from collections.abc import Collection
from typing import get_args
from unicodedata import normalize

from service.importing.panels.labels import labels_of
from service.importing.units import KELVIN, WT_PCT
from service.importing.vocabularies import OF_ANY_POINT, TEMPERATURE_NAMES
from service.quantities import Basis
from service.sheets.vocabulary import ColumnSpec, Match, Unit, Vocabulary, plain, units

FRACTIONS = units(
    (Unit("fraction"), "|frac"),
    (Unit("%", 0.01), "pct"),
    (Unit("mole fraction"), "mol frac|mol fraction|mol/mol"),
    (Unit("mol%", 0.01), "mole %"),
    (Unit("mass fraction"), "weight fraction|wt frac|w/w"),
    (Unit("wt%", 0.01), "mass %|weight %"),
    (Unit("volume fraction"), "vol frac|v/v"),
    (Unit("vol%", 0.01), "volume %"),
)
POWERS = range(1, 10)
# Small fractions are printed times a power of ten, as "10³ x1".
FRACTIONS |= {
    f"{basis}e{power}": Unit(f"{basis} fraction × 10^{power}".strip(), 10.0**-power)
    for basis in ("", *get_args(Basis))
    for power in POWERS
}
BASIS_OF_UNIT: dict[str, Basis] = {
    f"{basis} fraction × 10^{power}": basis for basis in get_args(Basis) for power in POWERS
} | {
    "mole fraction": "mole",
    "mol%": "mole",
    "mass fraction": "mass",
    "wt%": "mass",
    "volume fraction": "volume",
    "vol%": "volume",
}


def _basis_pattern(words: str, ratio: str) -> re.Pattern[str]:
    amount = r"(?:fractions?|frac\.?|%|pct|per ?cent)"
    return re.compile(rf"(?<![a-z])(?:(?:{words})[ _.-]{{0,2}}{amount}|% ?(?:{words})\b|{ratio})")


_BASIS_WORDS: dict[Basis, re.Pattern[str]] = {
    "mole": _basis_pattern("mole?|molar", "mol/mol"),
    "mass": _basis_pattern("mass|wt|weight", "w/w|g/g"),
    "volume": _basis_pattern("vol|volume", "v/v"),
}
_SYMBOLS: dict[str, Basis] = {"x": "mole", "w": "mass", "φ": "volume"}
_PERCENT = re.compile(r"%|(?<![a-z])pct|per ?cent")
_TEN_TO_THE = (
    r"(?:10(?:\^|\*\*)\(?[-−+]?(?P<power>[1-9])\)?|1e[-+]?0?(?P<e>[1-9])|10(?P<run_in>[2-9])|1(?P<zeros>0{1,9}))"
)
_SCALE_BEFORE = re.compile(rf"(?<![\w.]){_TEN_TO_THE} ?[·*×]? ?(?=[xwφ](?![a-z]{{2}}))")
_SCALE_AFTER = re.compile(rf"(?:(?<=\S) ?[·*×/]|(?<=[\d)']) x|\( ?(?:[x×]|(?=10\^|1e))) ?{_TEN_TO_THE}(?![\w.])\)?")
_PER_MILLION = re.compile(r"(?<![a-z])ppm(?![a-z])")
_RAISED = re.compile(r"(?<=10)⁻?[¹²³⁴-⁹]")
_PHASES = {
    "feed": "feed|overall(?: composition)?|initial(?: mixture)?|global",
    "aqueous_phase": r"aqueous|aq\b\.?|water[ _-](?:rich|phase|layer)|excess[ _](?:water|brine)",
    "microemulsion": "microemulsion",
    "oil_phase": r"organic|org\b\.?|oil[ _-](?:rich|phase|layer)|excess[ _]oil",
    "vapour": r"vapou?r|gas[ _]phase",
    "liquid_1": r"(?:phase|liquid|layer)[ _](?:1|i|α)(?![^\W_])",
    "liquid_2": r"(?:phase|liquid|layer)[ _](?:2|ii|β)(?![^\W_])",
    "liquid_3": r"(?:phase|liquid|layer)[ _](?:3|iii|γ)(?![^\W_])",
    "cloud_point": r"(?:cloud[ _-]?points?|binodal(?: curve)?)(?: data)?",
    # Light and heavy need their noun, since a component may be a light oil.
    "named": r"(?:raffinate|extract|upper|middle|lower|top|bottom|(?:light|heavy|solvent)[ _](?:phase|layer)"
    r"|[^\s_]{1,30}[ _-]rich|[a-z]{3,30}[ _](?:phase|layer)(?![ _](?:[123αβγ]|i{1,3})(?![^\W_])))(?![a-z])",
}
_PHASE = "(?:" + "|".join(f"(?P<{name}>{words})" for name, words in _PHASES.items()) + ")(?:[ _](?:phase|layer))?"
_PHASE_FIRST = re.compile(rf"{_PHASE}(?P<rest>.*)")
_PHASE_LAST = re.compile(rf"(?P<rest>.+?)[ _,^(]{{1,3}}(?:in (?:the )?)?{_PHASE}\)?")
_ANY_PHASE = re.compile(rf"(?<![a-z]){_PHASE}")
CLOUD_POINTS = re.compile(_PHASES["cloud_point"], re.IGNORECASE)
_CLOUD_POINTS_FIRST = re.compile(rf"(?:{_PHASES['cloud_point']}) (?P<rest>.+)", re.IGNORECASE)
_CLOUD_POINTS_ASIDE = re.compile(rf" ?\((?:{_PHASES['cloud_point']})\)", re.IGNORECASE)
_MARKED = re.compile(
    r"(?P<rest>[xwφ][ _]?\d\d?|[xwφ][ _(].{1,40}?(?=['\"^]))[ _^,]?\(?(?P<mark>'''|''|\"|'|iii|ii|i|α|β|γ|r|e)\)?"
)
_MARK_FIRST = re.compile(r"(?P<symbol>[xwφ])(?P<mark>'''|''|\"|')(?P<rest>.+)")
_SECOND_MARKS = ("''", '"', "ii", "β", "e")
_THIRD_MARKS = ("'''", "iii", "γ")
_SYMBOL = re.compile(r"(?P<symbol>[xwφyz])(?:[ _]?(?P<number>\d\d?)|[ _(.:-]{1,2}(?P<name>.+))")
CLOUD_TEMPERATURE_NAMES = ("cloud point", "cloud point temperature", "cloud temperature", "t cloud", "tcp")
LETTER_PHASES = {"z": "feed", "x": "aqueous_phase", "y": "oil_phase", "w": "w"}
ONLY_LIQUID = "liquid"


def bases_in(text: str) -> list[Basis]:
    return [basis for basis, pattern in _BASIS_WORDS.items() if pattern.search(text.casefold())]


def says_percent(title: str) -> bool:
    """As "in wt%" does, and "5 wt% NaCl" does not."""
    text = title.casefold()
    return any(
        _PERCENT.search(found[0]) and not re.search(r"\d ?$", text[: found.start()][-2:])
        for pattern in _BASIS_WORDS.values()
        for found in pattern.finditer(text)
    )


def phase_letter(heading: str) -> str | None:
    """The x, y, z or w of a heading that names its phase in no other way."""
    text = _tidy(heading)
    symbol = _SYMBOL.fullmatch(text)
    return symbol["symbol"] if symbol and not _named_phase(text) else None


def of_only_liquid(heading: str) -> Match | None:
    """The heading as a component's name and a unit, with no phase."""
    name = _bare(_tidy(heading))
    bases = bases_in(heading[:120])
    if not plain(name) or len(bases) > 1:
        return None
    return Match(ColumnSpec(f"{ONLY_LIQUID}.{name}", units=FRACTIONS), _unit(heading, "".join(bases)), "name")


class TieLineVocabulary(Vocabulary):
    def __init__(self) -> None:
        super().__init__(
            [
                ColumnSpec("oil_phase_fraction", ("oil phase", "phi"), FRACTIONS),
                ColumnSpec("temperature", (*TEMPERATURE_NAMES, *CLOUD_TEMPERATURE_NAMES), KELVIN),
                ColumnSpec("salt_wt_pct", ("salt", "salinity"), WT_PCT | {"": WT_PCT["pct"]}),
                *OF_ANY_POINT,
                ColumnSpec(
                    "component",
                    [f"{noun} {k}" for noun in ("component", "compound", "comp", "substance") for k in range(1, 10)],
                    kind="text",
                    repeats=True,
                    tentative=True,
                ),
            ],
            labels=labels_of(is_scan=False),
        )

    def is_table(self, fields: Collection[str]) -> bool:
        fractions = [field.split(".", 1) for field in fields if "." in field]
        components = Counter(plain(component) for _, component in fractions)
        if max(components.values(), default=0) > 1:
            return True
        # A table of mutual solubilities gives each liquid's minor component alone.
        has_two_phases = len({phase for phase, _ in fractions}) > 1
        if components and not has_two_phases and ("temperature" in fields or fractions[0][0] == "cloud_point"):
            return True
        return len(components) > 1 and (has_two_phases or "oil_phase_fraction" in fields)

    def is_only_a_title(self, text: str) -> bool:
        """In "Cloud points at 25 °C", what is neither a phase nor a unit would join each component's name."""
        rest, count = CLOUD_POINTS.subn("", _tidy(text))
        known = super().match(text)
        is_a_heading = _SYMBOL.fullmatch(_bare(rest)) or (known and known.is_complete)
        return bool(count and plain(rest) not in ("", "in") and not is_a_heading)

    def spec_named(self, field: str) -> ColumnSpec | None:
        phase, _, component = field.partition(".")
        return ColumnSpec(field, units=FRACTIONS) if phase and component.strip() else super().spec_named(field)

    def match(self, heading: str) -> Match | None:
        # A title such as "Binodal curve (cloud points)" stands over every column, and so over the temperature too.
        if titled := _CLOUD_POINTS_FIRST.fullmatch(shorter := _CLOUD_POINTS_ASIDE.sub("", heading[:200])):
            heading = shorter
            rest = super().match(titled["rest"])
            if rest and rest.spec.field == "temperature":
                return rest
        known = super().match(heading)
        return known if known and known.is_complete else _fraction(heading) or known


def _without_scale(heading: str) -> tuple[str, int]:
    """In lower case, and the power of ten that its values are multiplied by. "x × 10⁻³" can only mean the same."""
    text = normalize("NFKC", _RAISED.sub(lambda raised: f"^{raised[0]}", heading[:120])).casefold()
    if _PER_MILLION.search(text):
        return _PER_MILLION.sub(" ", text), 6
    if not (scale := _SCALE_BEFORE.search(text) or _SCALE_AFTER.search(text)):
        return text, 0
    power = len(scale["zeros"]) if scale["zeros"] else int(scale["power"] or scale["e"] or scale["run_in"])
    return f"{text[: scale.start()]} {text[scale.end() :]}", power


def _tidy(heading: str) -> str:
    """Without its unit."""
    text = _without_scale(heading)[0].replace("′", "'").replace("’", "'")
    for pattern in (*_BASIS_WORDS.values(), _PERCENT):
        text = pattern.sub(" ", text)
    text = re.sub(r"(?<![a-z])frac(?:tion)?(?![a-z])|[(\[][ -]{0,4}[)\]]", " ", text)
    return " ".join(re.sub(r"[(\[] {0,4}[)\]]", " ", text).split()).strip(" _,/:")


def _named_phase(text: str) -> tuple[str, str] | None:
    """The phase, and the rest of the heading."""
    if first := _MARK_FIRST.fullmatch(text):
        return _marked_liquid(first["mark"]), f"{first['symbol']} {first['rest'].strip()}"
    if marked := _MARKED.fullmatch(text):
        return _marked_liquid(marked["mark"]), marked["rest"]
    if not (found := _PHASE_FIRST.fullmatch(text) or _PHASE_LAST.fullmatch(text)):
        return None
    phase = next(name for name in _PHASES if found[name])
    return re.sub(r"\W+", "_", found["named"]) if phase == "named" else phase, found["rest"]


def _marked_liquid(mark: str) -> str:
    if mark in _THIRD_MARKS:
        return "liquid_3"
    return "liquid_2" if mark in _SECOND_MARKS else "liquid_1"


def _fraction(heading: str) -> Match | None:
    text = _tidy(heading)
    bases = bases_in(heading[:120])
    named = _named_phase(text)
    component = _bare(named[1] if named else text)
    symbol = _SYMBOL.fullmatch(component)
    if symbol:
        component = _bare(symbol["number"] or symbol["name"])
    by_letter = LETTER_PHASES.get(symbol["symbol"]) if symbol else None
    phase = named[0] if named else by_letter
    if not (phase and plain(component)) or len(component.split()) > 4 or _ANY_PHASE.search(component) or len(bases) > 1:
        return None
    # It names a system, as a title does.
    if " + " in component:
        return None
    if named and symbol and not bases and symbol["symbol"] in _SYMBOLS:
        bases = [_SYMBOLS[symbol["symbol"]]]
    return Match(ColumnSpec(f"{phase}.{component}", units=FRACTIONS), _unit(heading, "".join(bases)), "name")


def _unit(heading: str, basis: str) -> str:
    text, power = _without_scale(heading)
    if _PERCENT.search(text):
        power += 2
    if power == 0:
        return f"{basis}fraction" if basis else ""
    return f"{basis}pct" if power == 2 else f"{basis}e{power}"


def _bare(text: str) -> str:
    """Without the punctuation that joined it to the rest, or the number that a journal puts after a name."""
    text = re.sub(r"(?<=\w) \(\d\d?\)$", "", text.strip(" _,:.-/").removeprefix("of "))
    if text[:1] in ("(", "[") and text[-1:] in (")", "]"):
        return text[1:-1].strip()
    return text.removesuffix(")") if "(" not in text else text

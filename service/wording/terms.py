"""What a chemist calls each field of the API, for messages and reports."""

import re
from collections.abc import Sequence

from service.schema import as_typed
from service.wording.glossary.lab import OF_CHEMICALS, OF_CONDITIONS, OF_OBSERVATIONS
from service.wording.glossary.parameters import OF_LIQUIDS, OF_MICROEMULSIONS
from service.wording.glossary.tasks import OF_FITS, OF_SHEETS, OF_SLUGS
from service.wording.glossary.term import SALINITY, Term

MOST_LISTED = 12
BINODAL_HEIGHTS = ("at no salt", "at S*", "at twice S*")
# In these names, what follows the first dot is a field. In any other it is a position, or a user's name.
GROUPS = ("ratio_slopes", "soap", "ift", "type_i_lobe", "type_ii_lobe", "energies")

TERMS = OF_OBSERVATIONS | OF_CONDITIONS | OF_CHEMICALS | OF_MICROEMULSIONS | OF_LIQUIDS | OF_FITS | OF_SLUGS | OF_SHEETS

# The values of fields that have a fixed choice, and the units that a sheet's columns can have.
CHOICES = {
    "wt_pct": "wt%",
    "mg_per_l": "mg/L",
    "g_per_100ml": "g/100 mL",
    "meq_per_ml": "meq/mL",
    "stock_pct": "% of a stock brine",
    "stock_fraction": "fraction of a stock brine",
    "molal": "mol/kg",
    "ml": "mL",
    "hld_nac": "HLD-NAC",
    "hand": "Hand",
    "huh": "Huh",
    "nrtl": "NRTL",
    "nrtl_debye_huckel": "NRTL with Debye-Hückel",
    "uniquac": "UNIQUAC",
    "uniquac_debye_huckel": "UNIQUAC with Debye-Hückel",
    "peng_robinson": "Peng-Robinson",
    "scatchard_hildebrand": "Scatchard-Hildebrand",
    "dwarakanath_pope": "Dwarakanath-Pope",
    "aqueous": "the aqueous solution",
    "total": "oil and brine together",
    "b_over_t": "b/T",
    "a_plus_b_over_t": "a + b/T",
    "a_plus_b_over_t_plus_e_ln_t": "a + b/T + e ln T",
    "mean_aad": "mean AAD",
    "worst_aad": "worst AAD",
    "k": "K",
    "j_per_mol": "J/mol",
    "cal_per_mol": "cal/mol",
    "linear": "least squares",
}

_QUOTED_OR_FIELD = re.compile(r"""(?<!\w)'[^']*'|"[^"]*"|\b[a-z][a-z0-9]*(?:_[a-z0-9]+)+\b""")
# After a number, `wt_pct` is a unit and not a dose.
_AMOUNT = re.compile(r"(\d) (wt_pct|mg_per_l|g_per_100ml|meq_per_ml)\b")


def term_of(field: str) -> Term:
    return TERMS.get(field) or Term(field.replace("_", " "))


def in_words(field: str) -> str:
    """A tie-line fit's series, such as `extract.toluene`, names a liquid and then a component."""
    liquid, _, component = field.partition(".")
    return f"{component} in the {term_of(liquid).words}" if component else term_of(field).words


def parameter_in_words(name: str, members: Sequence[str] = ()) -> str:
    """Of a name such as `ratio_slopes.per_k` or `eacn.Well 14`. `members` stand for the positions in `tau.0.1`."""
    field, _, rest = name.partition(".")
    if field == "binodal_heights" and rest:
        return f"{term_of(field).words} {BINODAL_HEIGHTS[int(rest)]}"
    if field in GROUPS and rest:
        return f"{term_of(field).words} {parameter_in_words(rest, members)}"
    return f"{term_of(field).words} of {' – '.join(members) or rest}" if rest else term_of(field).words


def label_of(field: str) -> str:
    term = term_of(field)
    return term.label or capitalised(term.words)


def choice_in_words(value: str) -> str:
    return CHOICES.get(value, value.replace("_", " "))


def unit_of(field: str, salinity_unit: str = "") -> str:
    unit = term_of(field).unit
    return choice_in_words(salinity_unit) if unit == SALINITY else unit


def with_unit(field: str, value: float, digits: int = 5, salinity_unit: str = "") -> str:
    return f"{in_figures(value, digits)} {unit_of(field, salinity_unit)}".strip()


def in_figures(value: float, digits: int = 4) -> str:
    """As 30,000, and not as 3e+04."""
    return f"{as_typed(value, digits):,.12g}"


def fields_in_words(message: str) -> str:
    """A message with each field's name put in words. What is in quotes is a user's, and stays."""
    message = _AMOUNT.sub(lambda found: f"{found[1]} {CHOICES[found[2]]}", message)
    return _QUOTED_OR_FIELD.sub(lambda found: TERMS.get(found[0], Term(found[0])).words, message)


def conditions_in_words(name: str) -> str:
    """A scan's name, with "temperature_c 60" as "Temperature 60 °C", and "IBA (wt%) 2" as "IBA 2 wt%"."""

    def worded(found: re.Match[str]) -> str:
        field, value = found.groups()
        return f"{label_of(field)} {value} {unit_of(field)}".strip()

    name = re.sub(r" \((wt ?%|%)\) ([\d.]+)(?=,|$)", r" \2 \1", name)
    return re.sub(r"\b(temperature_c|pressure_mpa|eacn|oil_fraction) (-?[\d.]+(?:e[+-]\d+)?)", worded, name)


def capitalised(words: str) -> str:
    """A symbol, such as τ or q′, keeps its case."""
    return words[0].upper() + words[1:] if re.match(r"[a-z]{2}", words) else words


def listed(items: Sequence[str]) -> str:
    """As in "a, b and c". A long list ends with how many more there are."""
    shown = list(items) if len(items) <= MOST_LISTED else [*items[:MOST_LISTED], f"{len(items) - MOST_LISTED} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def plural(noun: str, count: int) -> str:
    return noun if count == 1 else f"{noun}s"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {plural(noun, count)}"

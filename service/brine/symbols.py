"""The ways in which labs, databases and geochemical programs write what a brine holds."""

import re
import unicodedata
from difflib import get_close_matches
from typing import NamedTuple

from models.brine.ions import IONS


class Total(NamedTuple):
    """A sum of ions. What the listed `parts` leave of it counts as the first of `counts_as` that is not listed."""

    symbol: str
    parts: tuple[str, ...]
    counts_as: tuple[str, ...]


class Constituent(NamedTuple):
    """`name` is a key of IONS or TOTALS. `weighed_as` is a key of WEIGHED_AS, or CACO3, as in "nitrate as N"."""

    name: str
    weighed_as: str | None = None

    @property
    def ion(self) -> str:
        """The ion whose mass and charge it is counted in."""
        return TOTALS[self.name].counts_as[0] if self.name in TOTALS else self.name


ALKALINE_IONS = ("bicarbonate", "carbonate", "hydroxide")
# In the order in which they are applied: alkalinity tells more of the anions than all the carbon does.
TOTALS = {
    "sodium and potassium": Total("Na+K", ("sodium", "potassium"), ("sodium", "potassium")),
    "total iron": Total("FeTot", ("iron",), ("iron",)),
    "hardness": Total("Hardness", ("calcium", "magnesium", "strontium", "barium"), ("calcium", "magnesium")),
    "alkalinity": Total("Alkalinity", ALKALINE_IONS, ("bicarbonate",)),
    "inorganic carbon": Total("C(4)", ("bicarbonate", "carbonate"), ("bicarbonate",)),
}
CACO3 = "CaCO3"
# A formula's molar mass, and what may be reported as it, mole for mole.
WEIGHED_AS = {
    "N": (14.007, ("nitrate", "ammonium")),
    "S": (32.06, ("sulfate", "bisulfide")),
    "C": (12.011, ("inorganic carbon",)),
    "Si": (28.085, ("silica",)),
    "SiO2": (60.084, ("silica",)),
    "H4SiO4": (96.115, ("silica",)),
    "H3BO3": (61.83, ("boron",)),
    "HCO3": (61.016, ("alkalinity", "inorganic carbon")),
}

# By mass, a valence state is weighed as phreeqc.dat weighs it: S(6) as SO4, C(4) as HCO3, N(5) and N(-3) as N.
_OTHER_NAMES = {
    Constituent("sodium and potassium"): "kna nak na++k+ na+k+ na/k k+na k++na+ sodium+potassium potassium+sodium",
    Constituent("total iron"): "fet fetotal totalfe fe(total) fe(tot) irontotal iron,total iron(total)",
    Constituent("iron"): "ferrous ferrousiron feii iron(ii)",
    Constituent("sulfate"): "sulphate s(6) s(+6) s(vi)",
    Constituent("bisulfide", "S"): "sulfide sulphide s(-2)",
    Constituent("bicarbonate"): "hydrogencarbonate",
    Constituent("inorganic carbon"): "c(+4) c(iv)",
    Constituent("nitrate", "N"): "n(5) n(+5) no3-n nitrate-n",
    Constituent("ammonium", "N"): "n(-3) nh4-n nh3-n ammonia-n",
    Constituent("acetate"): "c2h3o2 c2h3o2- ch3coo(-1)",
    Constituent("silica", "Si"): "si silicon",
    Constituent("silica", "H4SiO4"): "h4sio4 si(oh)4",
    Constituent("boron", "H3BO3"): "h3bo3 b(oh)3",
    Constituent("alkalinity"): "alk",
    Constituent("alkalinity", "HCO3"): "alkhco3",
    Constituent("hardness", CACO3): "hardness",
}
# What a report lists beside its ions: properties, gases and isotopes. None of it is salt, however large its number.
_NOT_SALT = re.compile(
    r"ph|pe|eh|temp(erature)?|density|sg|spgrav|specificgravity|tds\w*|(total)?dissolvedsolids|tss|salinity|"
    r"cond(uctivity)?|resis(tivity)?|chargebal(ance)?|[dt]oc|[bc]od|h2o|h2s|co2|o2|n2|ch4|"
    r"alpha|beta|ra22[68]|rn222|k40|sr87sr86|dd|d\d+[a-z]+"
)
_QUALIFIERS = re.compile(r"\(aq\)$|^dissolved(?!solids)|^total(?=.)|[,(](dissolved|total)\)?$|ions?$")
_UNIT = re.compile(r"[\s,_(\[]+(in )?(ppm|(m?g|meq|m?mol)\s*(/|_per_|_)\s*(l|kgw?))[)\]]?", re.IGNORECASE)
_LONGEST_NAME = 200


def constituent_named(text: str) -> Constituent | None:
    """Reads `Na`, `Na[+1]`, `Sodium (Na+)`, `KNa`, `S(6)`, `Iron, dissolved`, `Nitrate as N` and their like."""
    name, *bases = re.split(r"[\s,(_]+as[\s_]+", text[:_LONGEST_NAME], maxsplit=1, flags=re.IGNORECASE)
    found = _spelled(_plain(name)) or _spelled_twice(_plain(name))
    if found is None or not bases:
        return found
    basis = _plain(bases[0]).removesuffix(")")
    if basis == _plain(CACO3) and IONS[found.ion].charge:
        return Constituent(found.name, CACO3)
    for formula, (_, names) in WEIGHED_AS.items():
        if found.name in names and basis.rstrip("-") == _plain(formula):
            return Constituent(found.name, formula)
    return Constituent(found.name) if _spelled(basis) == Constituent(found.ion) else None


def ion_in_heading(heading: str) -> str | None:
    """The ion that a column's heading names, as a key for an analysis's `ions`: "Ca" for "Calcium (mg/L)".

    The unit is passed over, and is the caller's to read. A lone letter, such as K, may well mean something else.
    """
    if (found := constituent_named(_UNIT.sub("", heading[:_LONGEST_NAME]))) is None:
        return None
    symbol = TOTALS[found.name].symbol if found.name in TOTALS else IONS[found.name].symbol
    return f"{symbol} as {found.weighed_as}" if found.weighed_as else symbol


def is_not_salt(text: str) -> bool:
    return _NOT_SALT.fullmatch(_plain(_UNIT.sub("", text)).removesuffix("(aq)")) is not None


def misspelt_ion(text: str) -> str | None:
    """The ion of which this is a slip of the pen. Symbols are too short to tell, and sulfite is not sulfate."""
    plain = _plain(text)
    close = get_close_matches(plain, IONS, n=1, cutoff=0.85)
    is_another_substance = plain.endswith(("ite", "ate", "ide", "ine"))
    return close[0] if close and not is_another_substance else None


def _plain(text: str) -> str:
    """Without case, spaces, or raised and lowered characters, and with one kind of bracket."""
    marks = str.maketrans("−–[]{}", "--()()", "^_")
    return "".join(unicodedata.normalize("NFKC", text).translate(marks).casefold().split())


def _spelled(plain: str) -> Constituent | None:
    return _SPELLINGS.get(plain) or _SPELLINGS.get(_QUALIFIERS.sub("", plain))


def _spelled_twice(plain: str) -> Constituent | None:
    """A name and then its symbol. The symbol says how it was weighed: "Silica (Si)"."""
    both = re.fullmatch(r"([^,(]+)[,(](.+?)\)?", plain)
    first, second = map(_spelled, both.groups()) if both else (None, None)
    return second if first and second and first.ion == second.ion else None


def _spellings() -> dict[str, Constituent]:
    known: dict[str, Constituent] = {}
    for name, ion in IONS.items():
        sign = "+" if ion.charge > 0 else "-"
        size = abs(ion.charge)
        charges = [sign * size, f"{size}{sign}", f"{sign}{size}"] if size else []
        charges += [f"({charge})" for charge in charges]
        charges += {-2: ["="], 1: ["(1)"], 2: ["(2)", "(ii)"]}.get(ion.charge, [])
        known |= dict.fromkeys([name, ion.symbol, *(ion.symbol + charge for charge in charges)], Constituent(name))
    for name, total in TOTALS.items():
        known |= dict.fromkeys([name, total.symbol.casefold()], Constituent(name))
    for constituent, names in _OTHER_NAMES.items():
        known |= dict.fromkeys(names.split(), constituent)
    return {_plain(spelling): constituent for spelling, constituent in known.items()}


_SPELLINGS = _spellings()

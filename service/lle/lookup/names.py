"""How far a name can be trusted. The library's synonyms are loose: to it, petroleum ether is benzene."""

import re
from typing import NamedTuple

from service.lle.lookup import molecules
from service.lle.lookup.molecules import Listing

# Abbreviations and trivial names as solvent chemists use them, each with a name that the library knows.
USUAL_NAMES = {
    "acn": "acetonitrile",
    "cpme": "cyclopentyl methyl ether",
    "dce": "1,2-dichloroethane",
    "dcm": "dichloromethane",
    "dea": "diethanolamine",
    "deg": "diethylene glycol",
    "dipe": "diisopropyl ether",
    "dmac": "N,N-dimethylacetamide",
    "dmc": "dimethyl carbonate",
    "dme": "dimethyl ether",
    "dmf": "N,N-dimethylformamide",
    "dmso": "dimethyl sulfoxide",
    "edc": "1,2-dichloroethane",
    "etbe": "ethyl tert-butyl ether",
    "gbl": "gamma-butyrolactone",
    "gvl": "gamma-valerolactone",
    "ipa": "isopropanol",
    "mdea": "N-methyldiethanolamine",
    "mea": "ethanolamine",
    "meg": "ethylene glycol",
    "mek": "2-butanone",
    "mibk": "4-methyl-2-pentanone",
    "mipk": "3-methyl-2-butanone",
    "mtbe": "tert-butyl methyl ether",
    "nfm": "4-formylmorpholine",
    "nmp": "1-methyl-2-pyrrolidinone",
    "pce": "tetrachloroethylene",
    "tame": "tert-amyl methyl ether",
    "tba": "tert-butanol",
    "tbp": "tributyl phosphate",
    "tce": "trichloroethylene",
    "tea": "triethanolamine",
    "teg": "triethylene glycol",
    "thf": "tetrahydrofuran",
    "2-methf": "2-methyltetrahydrofuran",
    "acoh": "acetic acid",
    "etoac": "ethyl acetate",
    "etoh": "ethanol",
    "mecn": "acetonitrile",
    "meoh": "methanol",
    "ether": "diethyl ether",
    "glycerin": "glycerol",
    "glycerine": "glycerol",
    "glycol": "ethylene glycol",
    "heavy water": "deuterium oxide",
    "table salt": "sodium chloride",
}
OTHER_MEANINGS = {"tea": "triethylamine", "dme": "1,2-dimethoxyethane"}

_MIXTURE = re.compile(
    r"\bpoly|^p[ep]g\b|^p[ep]g\d|(?:ane|ene|ol)s$|%"
    r"|\b(?:petroleum|benzine?|ligroine?|naphtha|kerosene|gasoline|petrol|diesel|paraffin|turpentine|spirits?"
    r"|vinegar|formalin|formol|bleach|lye|solution|aqueous|mixture|mixed|isomers)\b"
)
_ABBREVIATION = re.compile(r"[\d,-]*[A-Z]{2}[A-Z\d -]{0,4}")
# What systematic names are made of. Such a name spells out its structure, and a trade name or a nickname does not.
_NAME_PART = re.compile(
    "meth|eth|prop|but|pent|hex|hept|oct|non|dec|cos|amyl|allyl|vinyl|phen|benz|tolu|xyl|naphthal|cres|anis|anil"
    "|fur|pyr|pyrrol|piper|morphol|thi|imid|az|styr|cum|cym|mesit|limon|pin|tetral|quinol|glyc|lact|lactam|sulf|sulph|phosph"
    "|form|acet|propion|butyr|valer|capr|laur|myrist|palmit|stear|ole|acr|succin|adip|phthal|citr|salic|levul|carb"
    "|fluor|chlor|brom|iod|nitr|cyan|amin|amid|hydr|ox|alcohol|aldehyde|acid|ester|ether|ketone|sodium|potassium"
    "|lithium|calcium|magnesium|ammonium|cyclo|iso|neo|sec|tert|cis|trans|ortho|meta|para|alpha|beta|gamma|epsilon"
    "|mono|bis|bi|di|tri|tetr|un|do|per|yl|an|en|yn|ol|al|on|ic|at|id|il|in|ium|er|[aeioy]"
)
_LOCANTS = re.compile(r"\b[a-z]\b|[^a-z]")


class Named(NamedTuple):
    """`doubt` says why the compound may not be the one that was meant."""

    listing: Listing
    doubt: str | None = None


def is_mixture(name: str) -> bool:
    """A polymer, a cut, a solution, or a family in the plural."""
    return bool(_MIXTURE.search(name.strip().casefold()))


def compound_named(name: str) -> Named | None:
    """An abbreviation counts only if it is one of the usual names. A mere synonym counts, with a doubt."""
    key = name.casefold()
    if is_mixture(name) or (listing := molecules.by_name(USUAL_NAMES.get(key, name))) is None:
        return None
    if key in OTHER_MEANINGS:
        return Named(listing, f"it also stands for {OTHER_MEANINGS[key]}")
    if key in USUAL_NAMES or molecules.is_own_name(name, listing):
        return Named(listing)
    if _ABBREVIATION.fullmatch(name):
        return None
    return Named(listing, None if _is_systematic(key) else "only a list of loose synonyms says so")


def _is_systematic(name: str) -> bool:
    """Whether its letters can be cut into parts of names."""
    letters = _LOCANTS.sub("", name)
    starts = {0}
    for end in range(1, len(letters) + 1):
        if any(_NAME_PART.fullmatch(letters, start, end) for start in starts):
            starts.add(end)
    return len(letters) in starts - {0}

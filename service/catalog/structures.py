"""What a chemical's name says of its structure. The molar mass is the sodium salt's, at the mean carbon number."""

import re
from functools import lru_cache
from typing import NamedTuple

from service.catalog.properties import Family
from service.store.documents import name_key

METHYLENE, WATER = 14.027, 18.015
ALKOXY_UNITS = {"eo": 44.053, "po": 58.080, "bo": 72.107}
# What each head adds to an alcohol, or to an olefin.
ON_AN_ALCOHOL = {"sulfate": 102.04, "carboxylate": 80.02, "sulfonate": 86.04}
ON_AN_OLEFIN = {"ios": 102.04, "aos": 102.04, "abs": 180.15, "las": 180.15}
_HEAD_SPELLINGS = {"sulphate": "sulfate", "so4": "sulfate", "coo": "carboxylate", "sulphonate": "sulfonate"}
_TAILS = {"tda": "c13", "lauryl": "c12", "dodecyl": "c12"}

_SEPARATORS = re.compile(r"[\s_\-\u2010-\u2015\u2212/()]+")
_UNIT = re.compile(r"(?<![\d.])(\d{1,3}(?:\.\d)?) ?(eo|po|bo)(?![a-z])")
_TAIL = re.compile(r"c(?P<fewest>\d{1,2})(?: c?(?P<most>\d{1,2}))?(?!\d) ?(?P<head>[a-z][a-z\d]*)?")
_ETHOXYLATE = re.compile(r"c(\d{1,2}(?: c?\d{1,2})?) ?eo?(\d{1,2}(?:\.\d)?)")


class Structure(NamedTuple):
    molar_mass: float
    family: Family


def surfactant_structure(name: str) -> Structure | None:
    """Of a name such as C13-13PO-sulfate, C20-24-IOS, C12-15-3EO-sulfate or C12E5. None if any of it is unread."""
    text = _SEPARATORS.sub(" ", name.casefold()).strip()
    if short := _ETHOXYLATE.fullmatch(text):
        text = f"c{short[1]} {short[2]}eo"
    rest, units = _without_units(text)
    first, _, after = rest.partition(" ")
    if not (tail := _TAIL.fullmatch(f"{_TAILS.get(first, first)} {after}".strip())):
        return None
    fewest = int(tail["fewest"])
    most = int(tail["most"] or tail["fewest"])
    head = _HEAD_SPELLINGS.get(tail["head"], tail["head"])
    chain = _mass_of(units)
    if not 4 <= fewest <= most <= 40:
        return None
    carbons = METHYLENE * (fewest + most) / 2.0
    if head in ON_AN_OLEFIN and not units:
        return Structure(carbons + ON_AN_OLEFIN[head], "anionic")
    if head in ON_AN_ALCOHOL and (units or head != "carboxylate"):
        is_extended = any(unit != "eo" for unit, _ in units)
        return Structure(carbons + WATER + chain + ON_AN_ALCOHOL[head], "extended" if is_extended else "anionic")
    if head is None and any(unit == "eo" for unit, _ in units):
        return Structure(carbons + WATER + chain, "ethoxylate")
    return None


def is_ether_sulfate(name: str) -> bool:
    """By a name such as C13-13PO-sulfate, or one that says so, such as lauryl ether sulfate or SLES."""
    rest, units = _without_units(_SEPARATORS.sub(" ", name.casefold()))
    words = {_HEAD_SPELLINGS.get(word, word) for word in rest.split()}
    return "sles" in words or ("sulfate" in words and bool(units or words & {"ether", "ethoxy", "propoxy", "alkoxy"}))


@lru_cache(maxsize=256)
def is_ether(name: str) -> bool:
    """Whether its name shows a chain of ethylene, propylene or butylene oxide."""
    return is_ether_sulfate(name) or alkoxylated(name) is not None


def alkoxylated(name: str) -> tuple[str, float] | None:
    """Of a name such as IBA-5EO or phenol-2EO: the key of its alcohol's name, and the molar mass added to that."""
    rest, units = _without_units(_SEPARATORS.sub(" ", name.casefold()))
    return (name_key(rest), _mass_of(units)) if units else None


def _mass_of(units: list[tuple[str, float]]) -> float:
    return sum(ALKOXY_UNITS[unit] * count for unit, count in units)


def _without_units(text: str) -> tuple[str, list[tuple[str, float]]]:
    units = [(unit, float(count)) for count, unit in _UNIT.findall(text)]
    return " ".join(_UNIT.sub(" ", text).split()), units

"""A liquid's fractions, from whichever of the standard's measures of composition a paper gave.

Each measure is a ratio of two sums of amounts, and so one linear equation in the fractions. n components need n - 1.
"""

from typing import Literal, NamedTuple

import numpy as np

from models.arrays import Floats
from service.datasets.schemas import LIQUID_SUM_TOLERANCE, Compound
from service.importing.thermoml.paper import Quantity
from service.quantities import Basis


class Measure(NamedTuple):
    """value = `scale` × the compound's amount by `above` / the amount of `among` by `below`."""

    above: Basis
    below: Basis
    among: Literal["mixture", "solvent", "rest of the solvent"]
    scale: float = 1.0


MEASURES = {
    "Mole fraction": Measure("mole", "mole", "mixture"),
    "Mass fraction": Measure("mass", "mass", "mixture"),
    "Volume fraction": Measure("volume", "volume", "mixture"),
    "Molality, mol/kg": Measure("mole", "mass", "rest of the solvent", 1000.0),
    "Amount per mass of solution, mol/kg": Measure("mole", "mass", "mixture", 1000.0),
    "Amount ratio of solute to solvent": Measure("mole", "mole", "rest of the solvent"),
    "Mass ratio of solute to solvent": Measure("mass", "mass", "rest of the solvent"),
    "Solvent: Mole fraction": Measure("mole", "mole", "solvent"),
    "Solvent: Mass fraction": Measure("mass", "mass", "solvent"),
    "Solvent: Molality, mol/kg": Measure("mole", "mass", "rest of the solvent", 1000.0),
    "Solvent: Amount ratio of component to other component of binary solvent": Measure(
        "mole", "mole", "rest of the solvent"
    ),
    "Solvent: Mass ratio of component to other component of binary solvent": Measure(
        "mass", "mass", "rest of the solvent"
    ),
}
DECIMALS = 12
PER_VOLUME = "Its composition is per volume, and fractions would need the liquid's density."
TOO_FEW = "It gives too few of the components to fix any liquid."


class NotWhole(Exception):
    """The values do not fix the liquid."""


class Impossible(Exception):
    """The values fix the liquid, and no liquid can have them."""


def is_composition(quantity: Quantity) -> bool:
    return quantity.name in MEASURES or _is_per_volume(quantity)


def fractions_of(values: dict[Quantity, float], compounds: dict[int, Compound], basis: Basis) -> list[float]:
    """`values` are those of one liquid. The fractions are in the order of `compounds`."""
    known = {each: value for each, value in values.items() if each.name in MEASURES and each.compound in compounds}
    if len(known) < len(compounds) - 1:
        raise NotWhole(PER_VOLUME if any(map(_is_per_volume, values)) else TOO_FEW)
    printed = {each.compound: value for each, value in known.items() if each.name == f"{basis.title()} fraction"}
    if len(printed) >= len(compounds) - 1:
        rest = round(1.0 - sum(printed.values()), DECIMALS)
        fractions = [printed.get(place, rest) for place in compounds]
    else:
        fractions = _solved(known, compounds, basis)
    total = sum(max(each, 0.0) for each in fractions)
    if abs(total - 1.0) > LIQUID_SUM_TOLERANCE or min(known.values()) < 0.0:
        raise Impossible(f"A liquid's fractions sum to {total:.4g}, or one is negative. The record is faulty.")
    return [min(max(each, 0.0), 1.0) for each in fractions]


def _is_per_volume(quantity: Quantity) -> bool:
    return "concentration" in quantity.name or "Volume ratio" in quantity.name


def _solved(known: dict[Quantity, float], compounds: dict[int, Compound], basis: Basis) -> list[float]:
    places = np.array(list(compounds))
    rows = []
    with np.errstate(all="ignore"):
        for quantity, value in known.items():
            measure = MEASURES[quantity.name]
            is_own = places == quantity.compound
            among = np.isin(places, list(_among(quantity, known, set(compounds))))
            row = measure.scale * is_own * _per_unit(measure.above, compounds, basis)
            row -= value * among * _per_unit(measure.below, compounds, basis)
            rows.append(row / np.abs(row).max())
    equations = np.array([*rows, np.ones(len(places))])
    if not np.isfinite(equations).all():
        raise NotWhole(f"Its composition cannot be converted to {basis} fractions with what the file gives.")
    fractions, _, rank, _ = np.linalg.lstsq(equations, np.eye(len(equations))[-1])
    if rank < len(places):
        raise NotWhole(TOO_FEW)
    return [round(float(each), DECIMALS) for each in fractions]


def _among(quantity: Quantity, known: dict[Quantity, float], mixture: set[int]) -> set[int]:
    """The compounds in a measure's denominator. A file often states the solvent once, beside its property."""
    among = MEASURES[quantity.name].among
    if among == "mixture":
        return mixture
    solutes = {each.compound for each in known if not each.name.startswith("Solvent")}
    stated = quantity.solvent or next((each.solvent for each in known if each.solvent), frozenset())
    solvent = set(stated or (place for place in mixture if place not in solutes))
    return solvent if among == "solvent" else {place for place in solvent if place != quantity.compound}


def _per_unit(wanted: Basis, compounds: dict[int, Compound], basis: Basis) -> Floats:
    """Each compound's amount by `wanted`, in a unit amount by `basis`. NaN where that is not known."""
    if wanted == basis:
        return np.ones(len(compounds))
    if "volume" in (wanted, basis):
        return np.full(len(compounds), np.nan)
    masses = np.array([each.molar_mass_g_per_mol for each in compounds.values()], dtype=float)
    return masses if wanted == "mass" else 1.0 / masses

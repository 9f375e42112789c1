"""Work a rack's tubes back from their masses, with arithmetic and constants that share nothing with Winsor's."""

import re
from collections import Counter
from typing import NamedTuple

ATOMS = {"H": 1.008, "C": 12.011, "O": 15.999, "Na": 22.990, "Mg": 24.305, "S": 32.06, "Cl": 35.45}
ATOMS |= {"K": 39.098, "Ca": 40.078}
# Each salt's cation and anion, how many of each it has, and its equivalents per mole.
IONS = {
    "NaCl": ("Na", 1, "Cl", 1, 1),
    "KCl": ("K", 1, "Cl", 1, 1),
    "CaCl2": ("Ca", 1, "Cl", 2, 2),
    "MgCl2": ("Mg", 1, "Cl", 2, 2),
    "Na2SO4": ("Na", 2, "SO4", 1, 2),
    "NaHCO3": ("Na", 1, "HCO3", 1, 1),
    "Na2CO3": ("Na", 2, "CO3", 1, 2),
    "NaOH": ("Na", 1, "OH", 1, 1),
}
# How many of each unit make one gram per gram, or per mL.
PER_GRAM = {"ppm": 1e6, "wt_pct": 100.0}
PER_ML = {"mg_per_l": 1e6, "g_per_100ml": 100.0, "meq_per_ml": 1000 / 58.44}


class WorkedBack(NamedTuple):
    """`salinity` is in the rack's unit. `brine` is an analysis without the alkali, or None if there is no salt."""

    salinity: float
    alkali_salinity: float
    brine: dict | None
    hardness: float
    aqueous_wt_pct: dict
    oil_fraction: float

    def wt_pct(self, basis):
        """Active matter, on a formulation's `concentration_basis`."""
        share = 1 - self.oil_fraction if basis == "total" else 1
        return {name: share * dose for name, dose in self.aqueous_wt_pct.items()}


def molar_mass(formula):
    return sum(ATOMS[atom] * int(count or 1) for atom, count in re.findall(r"([A-Z][a-z]?)(\d*)", formula))


def work_back(rack, tube):
    """`rack` is the route's reply as JSON. The alkali is all of that salt, so the fixed brine must have none of it."""
    stocks = {stock["name"]: stock["ingredients"] for stock in rack["stocks"]}
    moles, active = Counter(), Counter()
    for addition in tube["additions"]:
        for ingredient in stocks[addition["stock"]]:
            grams = addition["grams"] * ingredient["wt_pct"] / 100
            salt, _, hydrate = ingredient["name"].partition("·")
            if salt in IONS:
                waters = int(hydrate.removesuffix("H2O") or 0)
                moles[salt] += grams / (molar_mass(salt) + waters * molar_mass("H2O"))
            else:
                active[ingredient["name"]] += grams * (ingredient.get("active_pct") or 100) / 100
    mass, volume = (sum(addition[amount] for addition in tube["additions"]) for amount in ("grams", "ml"))
    unit = rack["salinity_unit"]
    per_gram_of_salt = PER_GRAM[unit] / mass if unit in PER_GRAM else PER_ML[unit] / volume
    alkali = moles.pop(rack["alkali"]["salt"], 0) * molar_mass(rack["alkali"]["salt"]) if rack.get("alkali") else 0
    equivalents = {salt: amount * IONS[salt][4] for salt, amount in moles.items()}
    anions, ions = sum(equivalents.values()), Counter()
    for salt, amount in moles.items():
        cation, cations, anion, count, _ = IONS[salt]
        ions[cation] += 1e6 * amount * cations * molar_mass(cation) / mass
        ions[anion] += 1e6 * amount * count * molar_mass(anion) / mass
    return WorkedBack(
        salinity=per_gram_of_salt * (anions * molar_mass("NaCl") + alkali),
        alkali_salinity=per_gram_of_salt * alkali,
        brine={"unit": "mg_per_kg", "ions": dict(ions)} if anions else None,
        hardness=(equivalents.get("CaCl2", 0) + equivalents.get("MgCl2", 0)) / anions if anions else 0.0,
        aqueous_wt_pct={name: 100 * grams / mass for name, grams in active.items()},
        oil_fraction=tube["oil_ml"] / (tube["oil_ml"] + volume),
    )

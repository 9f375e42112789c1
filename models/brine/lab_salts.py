"""The salts on a lab's shelf: what they weigh, how much of them dissolves, and which of them make up a brine."""

from collections.abc import Mapping
from typing import NamedTuple

from models.brine.density import brine_density
from models.brine.ions import IONS, Brine
from models.errors import InvalidState

WATER_MOLAR_MASS = 18.015


class Salt(NamedTuple):
    """`solubility` is in g per g of water at 20 °C, without water of crystallisation.

    `densifying` is how far 10 wt% of it raises water's density, as a multiple of what NaCl does. Both are rounded
    handbook figures. `waters` is the water in the hydrate that labs usually keep.
    """

    name: str
    cation: str
    anion: str
    molar_mass: float
    charges: int
    solubility: float
    densifying: float
    waters: int = 0

    @property
    def grams_per_equivalent(self) -> float:
        return self.molar_mass / self.charges

    def share_of_hydrate(self, waters: int) -> float:
        return self.molar_mass / (self.molar_mass + waters * WATER_MOLAR_MASS)


SALTS = {
    "NaCl": Salt("sodium chloride", "sodium", "chloride", 58.44, 1, 0.359, 1.0),
    "KCl": Salt("potassium chloride", "potassium", "chloride", 74.55, 1, 0.342, 0.90),
    "CaCl2": Salt("calcium chloride", "calcium", "chloride", 110.98, 2, 0.745, 1.18, waters=2),
    "MgCl2": Salt("magnesium chloride", "magnesium", "chloride", 95.21, 2, 0.546, 1.18, waters=6),
    "Na2SO4": Salt("sodium sulfate", "sodium", "sulfate", 142.04, 2, 0.195, 1.29),
    "NaHCO3": Salt("sodium bicarbonate", "sodium", "bicarbonate", 84.01, 1, 0.096, 1.0),
    "Na2CO3": Salt("sodium carbonate", "sodium", "carbonate", 105.99, 2, 0.215, 1.44),
    "NaOH": Salt("sodium hydroxide", "sodium", "hydroxide", 40.00, 1, 1.09, 1.53),
    "NaBO2": Salt("sodium metaborate", "sodium", "metaborate", 65.80, 1, 0.254, 1.5, waters=4),
    "K2CO3": Salt("potassium carbonate", "potassium", "carbonate", 138.21, 2, 1.11, 1.27),
    "KOH": Salt("potassium hydroxide", "potassium", "hydroxide", 56.11, 1, 1.12, 1.26),
}
HARD_SALTS = ("CaCl2", "MgCl2")
SODIUM_SALTS = {"sulfate": "Na2SO4", "bicarbonate": "NaHCO3", "carbonate": "Na2CO3", "hydroxide": "NaOH"}


def saturation(salts: Mapping[str, float], water: float) -> float:
    """Σ m_i / (s_i m_water), which is 1 at saturation: each salt takes the water that would dissolve it alone."""
    needed = sum(mass / SALTS[formula].solubility for formula, mass in salts.items())
    return needed / max(water, 1e-12)


def solution_density(mass_fractions: Mapping[str, float]) -> float:
    """In g/mL at 25 °C: that of NaCl brine, with each salt counted by how much it raises the density."""
    return brine_density(float(sum(share * SALTS[formula].densifying for formula, share in mass_fractions.items())))


def salts_of(brine: Brine) -> dict[str, float]:
    """Grams of each salt per gram of the NaCl that has as many equivalents of anion.

    The models see only the anions and the divalent cations, so those two sums are kept exactly. Calcium stands in for
    the rarer divalent cations and chloride for the rarer anions, and sodium makes up the balance of charge. The
    hardness comes as chlorides, so where the brine has too little chloride, some of its other anions give way.
    """
    share = {ion: mg * IONS[ion].meq_per_mg / 1000.0 / brine.anions for ion, mg in brine.mg_per_l.items()}
    hardness = brine.divalent / brine.anions
    magnesium = share.get("magnesium", 0.0)
    if hardness > 1.0 + 1e-9:
        raise InvalidState("The brine has more divalent cations than anions, so no salts make it. Check its chloride.")
    others = {formula: share.get(anion, 0.0) for anion, formula in SODIUM_SALTS.items()}
    kept = min(1.0, (1.0 - hardness) / max(sum(others.values()), 1e-12))
    others = {formula: kept * equivalents for formula, equivalents in others.items()}
    soft_chlorides = 1.0 - hardness - sum(others.values())
    potassium = min(share.get("potassium", 0.0), soft_chlorides)
    chlorides = {
        "NaCl": soft_chlorides - potassium,
        "KCl": potassium,
        "CaCl2": hardness - magnesium,
        "MgCl2": magnesium,
    }
    return {
        formula: equivalents * SALTS[formula].grams_per_equivalent / SALTS["NaCl"].grams_per_equivalent
        for formula, equivalents in (chlorides | others).items()
        if equivalents > 1e-12
    }

"""The ions of a brine, and what follows from their amounts."""

from collections.abc import Mapping
from typing import NamedTuple

from models.brine.salinity import G_PER_100ML_PER_MEQ_PER_ML

MG_OF_CACO3_PER_MEQ = 50.043


class Ion(NamedTuple):
    symbol: str
    molar_mass: float
    charge: int

    @property
    def meq_per_mg(self) -> float:
        return abs(self.charge) / self.molar_mass


IONS = {
    "sodium": Ion("Na", 22.990, 1),
    "potassium": Ion("K", 39.098, 1),
    "lithium": Ion("Li", 6.94, 1),
    "ammonium": Ion("NH4", 18.039, 1),
    "calcium": Ion("Ca", 40.078, 2),
    "magnesium": Ion("Mg", 24.305, 2),
    "strontium": Ion("Sr", 87.62, 2),
    "barium": Ion("Ba", 137.327, 2),
    "iron": Ion("Fe", 55.845, 2),
    "manganese": Ion("Mn", 54.938, 2),
    "zinc": Ion("Zn", 65.38, 2),
    "fluoride": Ion("F", 18.998, -1),
    "chloride": Ion("Cl", 35.45, -1),
    "bromide": Ion("Br", 79.904, -1),
    "iodide": Ion("I", 126.904, -1),
    "hydroxide": Ion("OH", 17.007, -1),
    "bisulfide": Ion("HS", 33.07, -1),
    "nitrate": Ion("NO3", 62.004, -1),
    "acetate": Ion("CH3COO", 59.044, -1),
    "bicarbonate": Ion("HCO3", 61.016, -1),
    "carbonate": Ion("CO3", 60.008, -2),
    "sulfate": Ion("SO4", 96.06, -2),
    "boron": Ion("B", 10.81, 0),
    "silica": Ion("SiO2", 60.084, 0),
}


class Brine(NamedTuple):
    """`mg_per_l` is keyed by the names in IONS. The density is in g/mL."""

    mg_per_l: Mapping[str, float]
    density: float

    def meq_per_ml(self, *charges: int) -> float:
        """Of all the ions with one of these charges."""
        amounts = (mg * IONS[name].meq_per_mg for name, mg in self.mg_per_l.items() if IONS[name].charge in charges)
        return sum(amounts) / 1000.0

    @property
    def anions(self) -> float:
        return self.meq_per_ml(-1, -2)

    @property
    def cations(self) -> float:
        return self.meq_per_ml(1, 2)

    @property
    def divalent(self) -> float:
        """The cations that exchange as calcium, and that make a brine hard."""
        return self.meq_per_ml(2)

    @property
    def grams_per_100ml(self) -> float:
        """Of the NaCl that has as many equivalents of anion."""
        return self.anions * G_PER_100ML_PER_MEQ_PER_ML

    @property
    def ionic_strength(self) -> float:
        """½ Σ c z², in mol/L."""
        return 0.5 * self.meq_per_ml(1, -1) + self.meq_per_ml(2, -2)

    @property
    def imbalance(self) -> float:
        """(cations - anions) / (cations + anions)."""
        total = self.cations + self.anions
        return (self.cations - self.anions) / total if total else 0.0

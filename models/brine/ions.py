"""A lab's ion analysis, turned into equivalents."""

from collections.abc import Mapping
from typing import NamedTuple


class Ion(NamedTuple):
    molar_mass: float
    charge: int


IONS = {
    "sodium": Ion(22.990, 1),
    "potassium": Ion(39.098, 1),
    "lithium": Ion(6.94, 1),
    "calcium": Ion(40.078, 2),
    "magnesium": Ion(24.305, 2),
    "strontium": Ion(87.62, 2),
    "barium": Ion(137.327, 2),
    "iron": Ion(55.845, 2),
    "chloride": Ion(35.45, -1),
    "bromide": Ion(79.904, -1),
    "nitrate": Ion(62.004, -1),
    "bicarbonate": Ion(61.016, -1),
    "carbonate": Ion(60.008, -2),
    "sulfate": Ion(96.06, -2),
}


class Equivalents(NamedTuple):
    """In meq/mL. `divalent` is the part of `cations` that exchanges as calcium."""

    anions: float
    cations: float
    divalent: float

    @property
    def imbalance(self) -> float:
        """(cations - anions) / (cations + anions)."""
        total = self.cations + self.anions
        return (self.cations - self.anions) / total if total else 0.0


def equivalents(mg_per_l: Mapping[str, float]) -> Equivalents:
    by_charge = dict.fromkeys((-2, -1, 1, 2), 0.0)
    for name, amount in mg_per_l.items():
        ion = IONS[name]
        by_charge[ion.charge] += amount / 1000.0 * abs(ion.charge) / ion.molar_mass
    return Equivalents(by_charge[-1] + by_charge[-2], by_charge[1] + by_charge[2], by_charge[2])

"""Surfactant on the rock, by a Langmuir isotherm.

    A = a C / (1 + b C)        a = a_0 + a_1 S

A is the adsorbed volume per pore volume, C the surfactant left in the fluids per volume of brine, and S the effective
salinity in meq/mL. a_0, a_1 and b are UTCHEM's AD31, AD32 and B3D. The line in S and the basis of C follow our recall
of Delshad, Pope and Sepehrnoori (1996) and are unconfirmed, so they are Winsor's own definition.

Where adsorption is irreversible, A is no less than the most that the cell has held. A lab states it as a retention r in
mg per g of rock, with the grains' density ρ_r, the porosity φ and the surfactant's density ρ_s:

    r = 1000 A ρ_s φ / (ρ_r (1 - φ))
"""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats, PerCell
from models.flow.elementwise import greatest, least, share


class Rock(NamedTuple):
    """The density is that of the grains, in g/mL."""

    density: float
    porosity: float

    def mg_per_g(self, adsorbed: PerCell, surfactant_density: PerCell) -> PerCell:
        return 1000.0 * adsorbed * surfactant_density * self.porosity / (self.density * (1.0 - self.porosity))


class Langmuir(NamedTuple):
    initial_slope: float
    salinity_slope: float
    affinity: float

    def slope_at(self, salinity: PerCell) -> PerCell:
        return self.initial_slope + self.salinity_slope * salinity

    def adsorbed(self, total: Floats, brine: Floats, salinity: Floats, most_held: PerCell = 0.0) -> Floats:
        """A, where `total` is A plus the fluids' surfactant: the lesser root of b A² - (w + b T + a) A + a T = 0."""
        slope = self.slope_at(salinity)
        crowding = self.affinity * total
        # The discriminant is written as a sum of terms that cannot cancel.
        root = np.sqrt((crowding - slope) ** 2 + brine * (brine + 2.0 * (crowding + slope)))
        at_equilibrium = share(2.0 * slope * total, brine + crowding + slope + root)
        return least(greatest(most_held, at_equilibrium), total)

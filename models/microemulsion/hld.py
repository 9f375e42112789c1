"""Hydrophilic-lipophilic difference (Salager et al. 1979; Mu 2017, Eqs. 1-3).

    predicted   HLD = ln S - K EACN - α_T (T - 25) - β (P - P_atm) + Cc + f(A)
    measured    HLD = ln(S/S*) - K ΔEACN - α_T ΔT - β ΔP + Σ Cc_i Δx_i + Σ a_j Δd_j

A nonionic has b S in place of ln S. S is in g/100 mL, but S/S* is in the formulation's own unit. T is in °C, P in MPa,
x is a mole fraction and d a co-solvent's wt%. A blend's HLD is the mole-fraction mean of its surfactants'.
Both forms are held as the HLD at a reference state plus shifts from it, so a coefficient is needed only when its
variable moves. NaN marks what is not known.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from models.arrays import Floats
from models.brine.salinity import SalinityScale
from models.errors import MissingProperty
from models.microemulsion.logarithm import log_ratio
from models.microemulsion.state import ATMOSPHERE_MPA, Conditions, State

# About the ionic strength of pure water, in g/100 mL. It keeps ln S finite.
FRESH_WATER = 1e-6
LARGEST_EXPONENT = 600.0
# In g/100 mL. A blend of ionics and nonionics is not followed beyond this.
FAR_BEYOND_ANY_BRINE = 1e6

STANDARD_CONDITIONS = Conditions(25.0, ATMOSPHERE_MPA, 0.0)
COEFFICIENT_NAMES = {
    "temperature_c": "temperature_coefficient_per_k",
    "pressure_mpa": "pressure_coefficient_per_mpa",
    "eacn": "eacn_coefficient",
}


class HldCoefficients(NamedTuple):
    """An entry for each surfactant. `ionic` is 1 where ln S applies, and `salinity` is b, or 0 for an ionic.

    `by_condition` has α_T, β and K under the names of their variables.
    """

    ionic: Floats
    salinity: Floats
    by_condition: dict[str, Floats]

    def tell_apart(self, variable: str, reference: Conditions) -> bool:
        """Whether this variable's term is known for each surfactant, and differs between them."""
        coefficients = self.by_condition[variable]
        value = getattr(reference, variable)
        if value is None or value == getattr(STANDARD_CONDITIONS, variable) or np.isnan(coefficients).any():
            return False
        return len(set(coefficients.tolist())) > 1


class HldCurve(NamedTuple):
    """HLD against salinity S in the unit of `scale`, with g(S) in g/100 mL:

    predicted   ionic · ln g(S) + slope · (g(S) - 1) + offset
    measured    ionic · ln(S / optimum) + slope · (g(S) - g(optimum)) + offset
    """

    ionic: Floats
    slope: Floats
    offset: Floats
    scale: SalinityScale
    optimum: float | None
    is_ionic: bool

    def at(self, salinity: Floats) -> Floats:
        if self.optimum is None:
            logarithm = log_ratio(self.scale.to_grams(salinity), FRESH_WATER, 1.0)
        else:
            fresh = FRESH_WATER / self.scale.roughly_grams
            logarithm = log_ratio(salinity, fresh, max(self.optimum, fresh))
        if self.is_ionic:
            return np.add(logarithm, self.offset, out=logarithm if self.offset.size in (1, logarithm.size) else None)
        return self.ionic * logarithm + self.slope * (self.scale.to_grams(salinity) - self._anchor) + self.offset

    def salinity_at(self, hld: float, cell: int = 0) -> float:
        """The inverse of `at`. It is negative where no brine is fresh enough."""
        ionic, slope, offset = (values.item(cell % values.size) for values in (self.ionic, self.slope, self.offset))
        if slope == 0.0:
            factor = math.exp(min(hld - offset, LARGEST_EXPONENT))
            return self.scale.from_grams(factor) if self.optimum is None else self.optimum * factor
        if ionic == 0.0:
            return self.scale.from_grams(self._anchor + (hld - offset) / slope)
        one_cell = self._replace(ionic=np.array([ionic]), slope=np.array([slope]), offset=np.array([offset]))

        def miss(log_salinity: float) -> float:
            return one_cell.at(np.array([math.exp(log_salinity)])).item() - hld

        low, high = (math.log(grams / self.scale.roughly_grams) for grams in (FRESH_WATER, FAR_BEYOND_ANY_BRINE))
        if miss(low) > 0.0:
            return -math.inf
        return math.inf if miss(high) < 0.0 else math.exp(brentq(miss, low, high, xtol=1e-15))

    @property
    def _anchor(self) -> float:
        return 1.0 if self.optimum is None else self.scale.to_grams(self.optimum)


@dataclass(frozen=True)
class Hld:
    """`at_reference` is each surfactant's HLD at `reference` and `optimum_salinity`, or at 1 g/100 mL without one."""

    coefficients: HldCoefficients
    scale: SalinityScale
    cosolvent_slopes: Floats
    reference: State
    at_reference: Floats
    optimum_salinity: float | None = None

    @classmethod
    def predicted(
        cls, coefficients: HldCoefficients, scale: SalinityScale, curvatures: Floats, cosolvent_slopes: Floats
    ) -> "Hld":
        """`curvatures` is each surfactant's Cc, plus any constant part of f(A)."""
        standard = State(STANDARD_CONDITIONS, np.empty((0, 1)), np.zeros((cosolvent_slopes.size, 1)))
        return cls(coefficients, scale, cosolvent_slopes, standard, curvatures + coefficients.salinity)

    def through(self, optimum_salinity: float, reference: State) -> "Hld":
        """A prediction's trends, through an optimum that was measured at `reference`.

        Only differences between the surfactants count. A term that is not known for all of them is taken as alike,
        and without every Cc the optimum does not move with the blend.
        """
        coefficients = self.coefficients
        grams = max(self.scale.to_grams(optimum_salinity), FRESH_WATER)
        each = self.at_reference + coefficients.ionic * math.log(grams) + coefficients.salinity * (grams - 1.0)
        for variable, values in coefficients.by_condition.items():
            if coefficients.tell_apart(variable, reference.conditions):
                each -= values * (getattr(reference.conditions, variable) - getattr(STANDARD_CONDITIONS, variable))
        relative = np.zeros(each.size) if np.isnan(each).any() else each - each @ reference.mole_fractions
        return replace(self, reference=reference, at_reference=relative, optimum_salinity=optimum_salinity)

    def curve(self, state: State) -> HldCurve:
        shares = state.mole_fractions
        offset = self.at_reference @ shares
        for variable, coefficients in self.coefficients.by_condition.items():
            now, then = getattr(state.conditions, variable), getattr(self.reference.conditions, variable)
            if now is None or np.all(now == then):
                continue
            if then is None:
                where = "oil with its eacn" if variable == "eacn" else variable
                raise MissingProperty(
                    f"To shift the optimum for {variable}, give the formulation's {where}, at which it was measured."
                )
            if np.isnan(coefficients).any():
                raise MissingProperty(
                    f"To shift HLD for {variable} from {then:g}, "
                    f"give {COEFFICIENT_NAMES[variable]} in the model or for every surfactant.",
                    name=f"model.{COEFFICIENT_NAMES[variable]}",
                )
            offset = offset - (coefficients @ shares) * (now - then)
        if self.cosolvent_slopes.any():
            offset = offset + self.cosolvent_slopes @ (state.doses - self.reference.doses)
        slope = self.coefficients.salinity @ shares
        ionic = self.coefficients.ionic @ shares
        return HldCurve(ionic, slope, offset, self.scale, self.optimum_salinity, is_ionic=not slope.any())

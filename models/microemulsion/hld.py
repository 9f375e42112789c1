"""Hydrophilic-lipophilic difference (Salager et al. 1979; Mu 2017, Eqs. 1-3).

    ionic       HLD = ln S - K EACN - α_T (T - 25) - β (P - P_atm) + Cc + f(A)
    ethoxylate  HLD = b S  - K EACN - α_T (T - 25) - β (P - P_atm) + Cc + f(A)

S in g/100 mL, T in °C, P in MPa. A blend's HLD is the mole-fraction mean of its surfactants'.
Both a prediction and a measured optimum are held as the HLD at a reference state plus shifts from it,
so a coefficient is needed only when its variable moves. NaN marks what is not known.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import wrightomega

from models.arrays import Floats, PerCell
from models.errors import MissingProperty
from models.microemulsion.logarithm import log_ratio

ATMOSPHERE_MPA = 0.101325
# About the ionic strength of pure water, in g/100 mL. It keeps ln S finite.
FRESH_WATER = 1e-6
LARGEST_EXPONENT = 690.0


class Conditions(NamedTuple):
    """None leaves a variable at its reference value."""

    temperature_c: PerCell | None = None
    pressure_mpa: PerCell | None = None
    eacn: PerCell | None = None


STANDARD_CONDITIONS = Conditions(25.0, ATMOSPHERE_MPA, 0.0)

# What a caller must supply before each variable can move: its coefficient and its reference.
_NEEDS = (
    ("temperature_coefficient_per_k", "the formulation's temperature_c"),
    ("pressure_coefficient_per_mpa", "the formulation's pressure_mpa"),
    ("eacn_coefficient", "the formulation's oil"),
)


class HldCoefficients(NamedTuple):
    """An entry for each surfactant. `ionic` is 1 where ln S applies; `salinity` is b, 0 for ionics."""

    ionic: Floats
    salinity: Floats
    temperature: Floats
    pressure: Floats
    eacn: Floats


class HldCurve(NamedTuple):
    """HLD = ionic · ln(S / reference) + slope · (S - reference) + offset. `is_ionic` means that slope is 0."""

    ionic: Floats
    slope: Floats
    offset: Floats
    reference: float
    is_ionic: bool

    def at(self, salinity: Floats) -> Floats:
        hld = log_ratio(salinity, FRESH_WATER, self.reference)
        if not self.is_ionic:
            return self.ionic * hld + self.slope * (salinity - self.reference) + self.offset
        return np.add(hld, self.offset, out=hld if self.offset.size in (1, hld.size) else None)

    def window(self, width: float) -> tuple[float, float, float]:
        """The first cell's salinities at which HLD is -width, 0 and width."""
        lower, optimum, upper = self.salinity_at(np.array([[-width], [0.0], [width]]))[:, 0].tolist()
        return lower, optimum, upper

    def salinity_at(self, hld: PerCell) -> Floats:
        """The inverse of `at`. An ethoxylate's result is negative where no brine is fresh enough."""
        target = np.minimum(hld - self.offset, LARGEST_EXPONENT)
        if self.is_ionic:
            return self.reference * np.exp(target)
        with np.errstate(all="ignore"):
            ratio = self.slope * self.reference / self.ionic
            mixed = wrightomega(target / self.ionic + ratio + np.log(ratio)).real / ratio
            relative = np.where(ratio > 0.0, mixed, np.exp(target))
            return np.where(self.ionic == 0.0, self.reference + target / self.slope, self.reference * relative)


@dataclass(frozen=True)
class Hld:
    """`at_reference` is each surfactant's HLD at the reference salinity and conditions.

    `cosolvent_slopes` is the change in f(A) per wt% of each co-solvent, from the recipe's own dose.
    """

    coefficients: HldCoefficients
    reference_salinity: float
    reference: Conditions
    at_reference: Floats
    cosolvent_slopes: Floats

    @classmethod
    def predicted(
        cls, coefficients: HldCoefficients, curvatures: Floats, alcohol_term: float, cosolvent_slopes: Floats
    ) -> "Hld":
        at_unit_salinity = curvatures + coefficients.salinity + alcohol_term
        return cls(coefficients, 1.0, STANDARD_CONDITIONS, at_unit_salinity, cosolvent_slopes)

    def anchored(self, optimum_salinity: float, conditions: Conditions, mole_fractions: Floats) -> "Hld":
        """The same trends through a measured optimum of the blend `mole_fractions`.

        Where the surfactants' own HLDs cannot be predicted, the optimum does not move with the blend.
        """
        alone = np.eye(len(self.at_reference))
        try:
            each = self.curve(conditions, alone).at(np.array([optimum_salinity]))
        except MissingProperty:
            each = np.full(len(alone), np.nan)
        is_known = np.isfinite(each).all() and None not in conditions
        relative = each - each @ mole_fractions if is_known else np.zeros(len(alone))
        return replace(self, reference_salinity=optimum_salinity, reference=conditions, at_reference=relative)

    def curve(self, conditions: Conditions, mole_fractions: Floats, added_wt_pct: Floats | None = None) -> HldCurve:
        c = self.coefficients
        ionic, slope = c.ionic @ mole_fractions, c.salinity @ mole_fractions
        offset = self.at_reference @ mole_fractions
        shifts = zip(Conditions._fields, conditions, self.reference, c[2:], _NEEDS, strict=True)
        for name, value, reference, coefficient, (coefficient_name, reference_name) in shifts:
            if value is None or np.all(value == reference):
                continue
            if reference is None:
                raise MissingProperty(
                    f"To shift the optimum for {name}, give {reference_name}, at which it was measured."
                )
            if np.isnan(coefficient).any():
                raise MissingProperty(
                    f"To shift HLD for {name}, give {coefficient_name} in the model or for every surfactant."
                )
            offset = offset - (coefficient @ mole_fractions) * (value - reference)
        if added_wt_pct is not None:
            offset = offset + self.cosolvent_slopes @ added_wt_pct
        return HldCurve(ionic, slope, offset, max(self.reference_salinity, FRESH_WATER), not slope.any())

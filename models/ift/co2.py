"""Tension between an n-paraffin and CO2, with or without ethanol (Shang et al. 2017).

γ in mN/m, t in °C, p in MPa, N the paraffin's carbon number, y the mole fraction of ethanol in the gas.
"""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats

ETHANOL_MOLAR_MASS = 46.069
CO2_MOLAR_MASS = 44.009


class Coefficients(NamedTuple):
    """Of Eq. 3. The defaults are Table 3."""

    a: float = -166.8209
    b: float = -1.2201
    c: float = 0.0017
    d: float = -0.1582
    e: float = -0.4794
    f: float = 43.4303
    g: float = -0.2345
    h: float = -31.7713
    i: float = -29.6159


class Measured(NamedTuple):
    """The reach of the data at one temperature."""

    temperature_c: float
    lowest_mpa: float
    highest_mpa: float
    most_ethanol: float


MEASURED = (
    Measured(60, 5.06, 10.06, 0.0412),
    Measured(80, 6.61, 12.61, 0.0614),
    Measured(100, 7.43, 14.60, 0.0835),
)
MEASURED_CARBON_NUMBERS = (9, 17)
LEAST_ETHANOL = 0.019
# Of the same authors' measurements with pure CO2 (doi:10.1016/j.fluid.2017.02.012), which start from 0.3 MPa.
PURE_CO2_TEMPERATURES_C = (40, 120)


def pressure_slope(k: Coefficients, t: Floats) -> Floats:
    """a t^b + c t. With Table 3 it turns positive at 177.2 °C."""
    return k.a * t**k.b + k.c * t


def tension(k: Coefficients, n: Floats, t: Floats, p: Floats, y: Floats) -> Floats:
    """γ = (a t^b + c t) p + (d t + h) N^e + f p^g + i y (Eq. 3, whose capital T is t). It can be negative."""
    return pressure_slope(k, t) * p + (k.d * t + k.h) * n**k.e + k.f * p**k.g + k.i * y


def pure_co2_line(n: Floats, t: Floats) -> tuple[Floats, Floats]:
    """γ0 = (a t^b + c t + e) p N^d + f t^g + h N^d (Eq. 8, Table 5), as a slope in p and an intercept."""
    size = n**0.177
    return (-15.8 * t**-0.305 - 0.00490 * t + 3.68) * size, -18.0 * t**0.179 + 37.3 * size


def share_of_ethanol(y: Floats, least_ethanol: float) -> Floats:
    """s = min(y / y1, 1), where y1 is the least ethanol that Eq. 3 was fitted to."""
    return np.minimum(y / least_ethanol, 1.0) if least_ethanol > 0.0 else np.ones_like(y)


def joined_tension(k: Coefficients, least_ethanol: float, n: Floats, t: Floats, p: Floats, y: Floats) -> Floats:
    """(1 - s) γ0 + s γ(max(y, y1)): Eq. 8 with no ethanol, Eq. 3 from y1 up, and a straight line between.

    The join is Winsor's own. Eq. 3 at y = 0 is not Eq. 8, and at low pressure it is several times too high.
    """
    share = share_of_ethanol(y, least_ethanol)
    slope, intercept = pure_co2_line(n, t)
    return (1.0 - share) * (slope * p + intercept) + share * tension(k, n, t, p, np.maximum(y, least_ethanol))


def gas_in_cell(ethanol_g: float, cell_ml: float, co2_density: float, ethanol_density: float) -> tuple[float, float]:
    """The gas's density in g/mL and its mole fraction of ethanol, taking volumes to add (Eqs. 1-2)."""
    co2_g = co2_density * (cell_ml - ethanol_g / ethanol_density)
    ethanol_mol = ethanol_g / ETHANOL_MOLAR_MASS
    return (ethanol_g + co2_g) / cell_ml, ethanol_mol / (ethanol_mol + co2_g / CO2_MOLAR_MASS)

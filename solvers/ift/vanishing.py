"""The pressure at which the CO2 tension vanishes: an estimate of the minimum miscibility pressure."""

from typing import Any, cast

import numpy as np
from scipy.optimize.elementwise import find_root

from models.arrays import Floats
from models.ift.co2 import Coefficients, joined_tension, pressure_slope, share_of_ethanol

PRESSURE_RANGE_MPA = (1e-9, 1e6)


def vanishing_pressure(k: Coefficients, least_ethanol: float, n: Floats, t: Floats, y: Floats) -> Floats:
    """In MPa. NaN where the tension does not fall steadily with pressure, and so has two roots or none."""

    def at(ln_p: Floats, n: Floats, t: Floats, y: Floats) -> Floats:
        return joined_tension(k, least_ethanol, n, t, np.exp(ln_p), y)

    found = find_root(cast(Any, at), np.log(PRESSURE_RANGE_MPA).tolist(), args=cast(Any, (n, t, y)))
    # The tension of pure CO2 falls with pressure at every temperature.
    falls = (share_of_ethanol(y, least_ethanol) == 0.0) | ((pressure_slope(k, t) < 0.0) & (k.f * k.g <= 0.0))
    return np.where(found.success & falls, np.exp(found.x), np.nan)

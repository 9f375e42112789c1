"""Sodium-calcium exchange on clay and micelles (Hirasaki 1982, as in the CHEM2D report, Appendix A).

Amounts are in meq. Free ions are per mL of water; exchangers and total calcium per mL of pore volume.
"""

from typing import NamedTuple

import numpy as np

from models.compiled import equation


class ExchangeConstants(NamedTuple):
    """β of the clay and of the micelles, in mL/meq. A smaller β binds more calcium."""

    clay: float
    micelle: float


@equation
def calcium_share(free_calcium: float, anions: float, constant: float) -> float:
    """Calcium's share f of an exchanger, from (1 - f)²/f = β (a - c)²/c (Eqs. A.1, A.2).

    f = 2c / (2c + u + √(u² + 4uc)) with u = β (a - c)². The report's form of this root cancels at trace
    calcium.
    """
    sodium = anions - free_calcium
    u = constant * sodium * sodium
    root: float = sodium * np.sqrt(constant * (u + 4.0 * free_calcium))
    return 2.0 * free_calcium / (2.0 * free_calcium + u + root)


@equation
def calcium_share_slope(share: float, free_calcium: float, anions: float) -> float:
    """df/dc, for 0 < c < a."""
    return share * (1.0 - share) / (1.0 + share) * (2.0 / (anions - free_calcium) + 1.0 / free_calcium)

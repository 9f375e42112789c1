"""Fractions by mass or by volume. `per_mole` is each component's grams or mL in a mole, and all ones for moles.

The lever rule holds on any basis, so a diagram can be traced and judged on that of its data.
"""

import numpy as np

from models.arrays import Floats
from models.lle.mixture import Mixture
from solvers.lle.flash import Flashes, flash


def from_moles(fractions: Floats, per_mole: Floats) -> Floats:
    """Along the last axis. A row of zeros, or of NaN, stays so."""
    amounts = fractions * per_mole
    totals = amounts.sum(axis=-1, keepdims=True)
    return np.array(amounts / np.where(totals == 0.0, 1.0, totals))


def to_moles(fractions: Floats, per_mole: Floats) -> Floats:
    return from_moles(fractions, 1.0 / per_mole)


def flash_on_basis(mixture: Mixture, feeds: Floats, per_mole: Floats, threads: int | None = None) -> Flashes:
    """The feeds and the liquids' compositions are on the basis. All else stays in moles."""
    found = flash(mixture, to_moles(feeds, per_mole), threads=threads)
    return found._replace(compositions=from_moles(found.compositions, per_mole))

"""Whether liquids would boil. Their bubble pressure is Σ x γ Psat, as under an ideal gas. No vapour is flashed."""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from models.lle.mixture import PENG_ROBINSON, Mixture, has_ions, stacked
from service.lle.activity_models.base import Surroundings
from service.lle.lookup.pure import vapour_pressure_mpa
from service.wording.notices import Notice
from solvers.lle.flash import Flashes
from solvers.lle.measured import Spots, ln_gammas


class Boiling(NamedTuple):
    """A pressure for each feed. It is NaN unless every component's vapour pressure is known."""

    bubble_pressures_mpa: Floats
    notices: list[Notice]


def boiling_of(mixture: Mixture, at: Surroundings, found: Flashes) -> Boiling:
    """It goes by the components that were identified. Those alone may be enough to boil."""
    unknown = np.full(len(found.liquids), np.nan)
    numbers = [each.identity.cas_number if each.identity else None for each in at.components.each]
    if not any(numbers) or mixture.kind == PENG_ROBINSON or has_ions(mixture):
        return Boiling(unknown, [])
    pure = np.array([vapour_pressure_mpa(each, at.temperature_k) if each else None for each in numbers], dtype=float)
    # Liquids in equilibrium have the same activities, so the first stands for all.
    is_solved = found.liquids > 0
    x = found.compositions[is_solved, 0]
    gammas = np.exp(ln_gammas(stacked([mixture]), Spots(x, np.zeros(len(x), np.int64), x)))
    pressures = unknown.copy()
    pressures[is_solved] = np.nansum(x * gammas * pure, axis=1)
    is_whole = np.isfinite(pure).all()
    notices = []
    if (boils := pressures > at.pressure_mpa).any():
        what = "The mixture boils" if len(pressures) == 1 else "Some of the mixtures boil"
        message = (
            f"{what} at {at.temperature_k:g} K and {at.pressure_mpa:g} MPa. These liquids exist only above "
            f"{'' if is_whole else 'at least '}{pressures[boils].max():.3g} MPa. If the vessel is closed, give its "
            "pressure_mpa."
        )
        notices.append(Notice(code="mixture_boils", message=message))
    return Boiling(pressures if is_whole else unknown, notices)

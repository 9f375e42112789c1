"""The continuous flash of Khorsandi and Johns (2016), after Mu 2017, Eqs. 56-76.

US patent 10,975,288 describes this algorithm; see docs/models.md. It runs only when a lobe's
parameters are given. Each lobe is written in terms of its continuous liquid: water for Type I, oil for Type II.

There are three phases if |HLD| < H', u_w ≤ u_w* and u_o ≤ u_o*. The Type I lobe exists while H' - HLD is positive. A
feed in it has u_w* < u_w < u^c, and more oil than the binodal's droplets hold. Any other feed is one phase.

Departures from the thesis:

- Eq. 58, Type II: HLD + H' replaces HLD - H', and the sign of C2 is ignored. Otherwise the lobe does not close.
- Eqs. 59-62 interpolate in u, not in the tie line's intercept b, which divides by zero in a dilute brine.
- Eq. 67 tests HLD > -H' in place of HLD > H'. Otherwise Type III has no left lobe.
- Eqs. 67, 72: a feed with less oil or water than the binodal is one phase. The thesis does not test the feed.
- Eq. 73 is capped at the net-curvature value. Otherwise the lobes can overlap, and the flash jumps.
- The excess phase of Type I is oil. The text at Eq. 73 misprints it as brine.
"""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from models.compiled import equation, kernel
from models.complex_step import lesser, or_one
from models.errors import MissingProperty
from models.microemulsion.nac import (
    Film,
    Nac,
    bicontinuous_curvature,
    capacity,
    curvature,
    film_of,
    opposite_curvature,
)
from models.microemulsion.phases import BRINE, OIL, SURFACTANT
from solvers.microemulsion.kernels.split import Split, record_pure_excess


class LobeShape(NamedTuple):
    """C1 and C2 of Eq. 58; NaN where they were not given."""

    c1: float = np.nan
    c2: float = np.nan


class Lobes(NamedTuple):
    type_i: LobeShape
    type_ii: LobeShape


def require_lobes(lobes: Lobes, nac: Nac, pseudo: Floats, area: Floats, held_at_optimum: Floats, hld: Floats) -> None:
    for name, shape, sign in (("type_i_lobe", lobes.type_i, -1.0), ("type_ii_lobe", lobes.type_ii, 1.0)):
        if np.isnan(shape.c1):
            with np.errstate(all="ignore"):
                film = film_of(nac, pseudo[SURFACTANT], area, held_at_optimum, hld)  # type: ignore[arg-type]
            if np.any((film.window + sign * hld).real > 0.0):
                raise MissingProperty(f"The model needs {name} too, since that lobe exists at this salinity.")


@equation
def limiting_curvature(shape: LobeShape, film: Film, affinity: float) -> float:
    """u^c = 3 I H' + 6 I C1 (1 - exp(-|C2| d)), with d = H' + affinity (Eqs. 56, 58)."""
    opening: float = 1.0 - np.exp(-abs(shape.c2) * (film.window + affinity))
    return 3.0 * film.i_ratio * (film.window + 2.0 * shape.c1 * opening)


@equation
def dispersed_curvature(u: float, limit: float, film: Film, affinity: float) -> float:
    """u of the dispersed liquid on the binodal, where the continuous one has u* < u < u^c (Eqs. 59-62, 73)."""
    start = bicontinuous_curvature(film.i_ratio, film.window, affinity)
    rest = 1.0 - film.share
    progress = (u - start) * (1.0 + rest * limit) / ((limit - start) * (1.0 + rest * u))
    average = 3.0 * film.i_ratio * film.window
    interpolated = average + progress * (limit - average) - u
    # Without this cap the two lobes can overlap, and the flash jumps.
    return lesser(interpolated, opposite_curvature(u, film.i_ratio, affinity))


@equation
def _held_in_lobe(
    shape: LobeShape, continuous: float, dispersed: float, surfactant: float, film: Film, affinity: float
) -> float:
    u = curvature(continuous, surfactant, film.share)
    start = bicontinuous_curvature(film.i_ratio, film.window, affinity)
    if (film.window + affinity).real <= 0.0 or u.real <= start.real:
        return dispersed
    limit = limiting_curvature(shape, film, affinity)
    if u.real >= limit.real:
        return dispersed
    on_binodal = dispersed_curvature(u, limit, film, affinity)
    if on_binodal.real <= 0.0:
        return dispersed
    return lesser(surfactant * capacity(on_binodal, film.share), dispersed)


@equation
def _held(lobes: Lobes, brine: float, oil: float, surfactant: float, film: Film) -> tuple[float, float]:
    water_limit = bicontinuous_curvature(film.i_ratio, film.window, -film.hld)
    oil_limit = bicontinuous_curvature(film.i_ratio, film.window, film.hld)
    if (
        curvature(brine, surfactant, film.share).real <= water_limit.real
        and curvature(oil, surfactant, film.share).real <= oil_limit.real
    ):
        held_brine = lesser(surfactant * capacity(water_limit, film.share), brine)
        return held_brine, lesser(surfactant * capacity(oil_limit, film.share), oil)
    held_oil = _held_in_lobe(lobes.type_i, brine, oil, surfactant, film, -film.hld)
    if held_oil.real < oil.real:
        return brine, held_oil
    return _held_in_lobe(lobes.type_ii, oil, brine, surfactant, film, film.hld), oil


@kernel
def flash_khorsandi_johns(
    nac: Nac, lobes: Lobes, pseudo: Floats, area: Floats, held_at_optimum: Floats, hld: Floats, split: Split
) -> None:
    for cell in range(hld.size):
        surfactant = or_one(pseudo[SURFACTANT, cell])
        film = film_of(
            nac, surfactant, or_one(area[cell]), held_at_optimum[cell] if area[cell].real else 1.0, hld[cell]
        )
        held_brine, held_oil = _held(lobes, pseudo[BRINE, cell], pseudo[OIL, cell], surfactant, film)
        record_pure_excess(split, cell, pseudo, held_brine, held_oil)

"""Net-average curvature (Acosta et al. 2003) in the dimensionless form of Mu 2017, Eqs. 14-22.

    I = P_s / (A_s L)      H' = 2 L / ξ*      u = 1 / (r + h)      u_o - u_w = -3 I HLD

r is a pseudo-component's volume per volume P_s of surfactant pseudo-component, A_s the film's area, and h
the share of P_s that counts as part of a droplet. Lengths are in Å.
"""

from typing import NamedTuple

from models.compiled import equation
from models.complex_step import greater

# A microemulsion inverts once its dispersed liquid passes this share of its oil plus water.
INVERSION_FRACTION = 0.75


class Nac(NamedTuple):
    length: float
    characteristic_length: float
    film_share: float

    @property
    def window(self) -> float:
        """H': three phases are possible where |HLD| < H'."""
        return 2.0 * self.length / self.characteristic_length


class Film(NamedTuple):
    """The surfactant film of one mixture: I, HLD, H' and h."""

    i_ratio: float
    hld: float
    window: float
    share: float


@equation
def curvature(liquid: float, surfactant: float, film_share: float) -> float:
    """u of droplets that hold all of `liquid`."""
    return surfactant / (liquid + film_share * surfactant)


@equation
def capacity(droplet_curvature: float, film_share: float) -> float:
    """r = 1/u - h. A droplet too small for its own film holds nothing."""
    return greater(1.0 / droplet_curvature - film_share, 0.0)


@equation
def bicontinuous_curvature(i_ratio: float, window: float, affinity: float) -> float:
    """u* = 1.5 I (H' - affinity). The film's affinity is HLD for oil and -HLD for water."""
    return 1.5 * i_ratio * (window - affinity)


@equation
def opposite_curvature(continuous_curvature: float, i_ratio: float, affinity: float) -> float:
    """u of the dispersed liquid, from the net curvature. `affinity` is for the continuous liquid."""
    return continuous_curvature + 3.0 * i_ratio * affinity


@equation
def droplet_radius(liquid: float, surfactant: float, area: float, film_share: float) -> float:
    """R = 3 (V + h P_s) / A_s (Eqs. 14-15). At the optimum it is ξ*."""
    return 3.0 * (liquid + film_share * surfactant) / area

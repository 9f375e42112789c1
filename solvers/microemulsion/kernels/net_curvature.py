"""The net-curvature flash (Mu 2017, section 2.1.2), for any feed.

The microemulsion takes up each liquid to its capacity, or all of it if the feed has less. The rest is an excess phase.
The capacity is `nac.saturation_ratio`, which is Winsor's own rule where the feed is short of the other liquid.

With catastrophic inversion, a lone excess liquid that is over 75 % of the microemulsion's oil and water is taken up
whole.
"""

from models.arrays import Floats
from models.compiled import equation, kernel
from models.complex_step import lesser, or_one
from models.microemulsion.nac import INVERSION_FRACTION, Nac, film_of, saturation_ratio
from models.microemulsion.phases import BRINE, OIL, SURFACTANT
from solvers.microemulsion.kernels.split import Split, record_pure_excess


@kernel
def flash_net_curvature(
    nac: Nac, pseudo: Floats, area: Floats, held_at_optimum: Floats, hld: Floats, split: Split
) -> None:
    for cell in range(hld.size):
        brine, oil, surfactant = pseudo[BRINE, cell], pseudo[OIL, cell], or_one(pseudo[SURFACTANT, cell])
        film = film_of(
            nac, surfactant, or_one(area[cell]), held_at_optimum[cell] if area[cell].real else 1.0, hld[cell]
        )
        per_surfactant = 1.0 / surfactant
        held_brine = lesser(surfactant * saturation_ratio(film, -film.hld, oil * per_surfactant), brine)
        held_oil = lesser(surfactant * saturation_ratio(film, film.hld, brine * per_surfactant), oil)
        inverted = nac.inverts & (_inverts(held_oil, held_brine, brine) | _inverts(held_brine, held_oil, oil))
        record_pure_excess(split, cell, pseudo, brine if inverted else held_brine, oil if inverted else held_oil)


@equation
def _inverts(held: float, other_held: float, other: float) -> bool:
    """The thesis's rule, for a liquid that is the only one in excess (section 3.3.1)."""
    return (other_held.real == other.real) & (held.real > INVERSION_FRACTION * (held + other).real)

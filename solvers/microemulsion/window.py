"""What one cell's film says about other salinities: its optimum, and where it is Type III."""

import math
from typing import NamedTuple

from models.microemulsion.hand import Hand, with_film_of
from models.microemulsion.nac import curvature
from models.microemulsion.phases import SURFACTANT
from solvers.microemulsion.flash import Equilibrium
from solvers.microemulsion.kernels.hand import three_phase_salinities
from solvers.microemulsion.salinity import brine_salinity


class Window(NamedTuple):
    lower: float
    optimum: float
    upper: float


def optimum_size(equilibrium: Equilibrium) -> tuple[float, float]:
    """σ* and ξ*, of which the model holds one. They are NaN for Hand's model, and without a film."""
    model = equilibrium.system.model
    film = equilibrium.film()
    partition = equilibrium.partition
    if film is None or isinstance(model, Hand) or equilibrium.optimum is None:
        return math.nan, math.nan
    if equilibrium.optimum.ratio is not None:
        return equilibrium.optimum.ratio.item(0), 2.0 * model.nac.length / film.window
    held = model.held_at_optimum(equilibrium.optimum, partition).item(0)
    return max(held, 0.0) / partition.neat.item(SURFACTANT, 0), model.characteristic_length


def type_iii_window(equilibrium: Equilibrium) -> Window:
    """In effective salinity: |HLD| < H', or Hand's limits. A feed shows all of it only as its surfactant vanishes."""
    model = equilibrium.system.model
    if isinstance(model, Hand):
        return Window(model.lower_salinity, model.optimum_salinity, model.upper_salinity)
    assert equilibrium.optimum is not None
    film = equilibrium.film()
    salinity_at = equilibrium.optimum.hld.salinity_at
    width = 0.0 if film is None else film.window
    return Window(salinity_at(-width), salinity_at(0.0), salinity_at(width))


def type_iii_range(equilibrium: Equilibrium) -> tuple[float, float] | None:
    """The brine's salinities between which this feed has three phases, as a scan finds them; None if it never has.

    For HLD-NAC that is u_w/(1.5 I) - H' < HLD < H' - u_o/(1.5 I), with the feed's curvatures u.
    """
    system = equilibrium.system
    brine, oil, surfactant = equilibrium.partition.pseudo[:, 0].tolist()
    if min(brine, oil, surfactant) <= 0.0:
        return None
    if isinstance(system.model, Hand):
        model = with_film_of(system.model, equilibrium.partition.pseudo, equilibrium.partition.held)
        lower, upper = three_phase_salinities(model, brine, oil, surfactant)
    else:
        film = equilibrium.film()
        assert film is not None and equilibrium.optimum is not None
        least = curvature(brine, surfactant, film.share) / (1.5 * film.i_ratio) - film.window
        most = film.window - curvature(oil, surfactant, film.share) / (1.5 * film.i_ratio)
        lower, upper = (equilibrium.optimum.hld.salinity_at(hld) for hld in (least, most))
    if math.isnan(lower) or not max(lower, 0.0) < upper:
        return None
    return brine_salinity(system, equilibrium.cells, max(lower, 0.0)), brine_salinity(system, equilibrium.cells, upper)

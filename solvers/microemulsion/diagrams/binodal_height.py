"""How much surfactant makes a given ratio of oil to brine one phase, by the Khorsandi-Johns flash itself."""

import numpy as np

from models.arrays import Floats
from models.microemulsion.nac import film_of
from models.microemulsion.phases import SURFACTANT, TYPE_IV
from solvers.microemulsion.kernels.khorsandi_johns import flash_khorsandi_johns
from solvers.microemulsion.kernels.split import new_split
from solvers.microemulsion.system import HldNac, System

BISECTIONS = 44


def own_window(system: System) -> float:
    """H' of the formulation's own film."""
    model, area, held = _unit_film(system)
    return film_of(model.nac, 1.0, area, held, 0.0).window


def binodal_heights(system: System, hld: Floats, oil_share: Floats) -> Floats:
    """In pseudo-components made up as in the formulation. `oil_share` is oil over oil plus brine."""
    model, area, held = _unit_film(system)
    assert model.lobes is not None
    height = np.full(hld.size, 0.5)
    split = new_split(hld)
    for step in 0.25 / 2.0 ** np.arange(BISECTIONS):
        pseudo = np.array([(1.0 - height) * (1.0 - oil_share), (1.0 - height) * oil_share, height])
        flash_khorsandi_johns(model.nac, model.lobes, pseudo, area * height, held * height, hld, split)
        height += np.where(split.winsor_type == TYPE_IV, -step, step)
    return height


def _unit_film(system: System) -> tuple[HldNac, float, float]:
    """The model, with the area and the volume held at the optimum per volume of its own film."""
    model = system.model
    cell = system.with_film(system.own_cell())
    assert isinstance(model, HldNac)
    own = system.partition_in(cell)
    film = own.pseudo.item(SURFACTANT, 0)
    return model, own.area.item() / film, model.held_at_optimum(system.optimum_in(cell), own).item() / film

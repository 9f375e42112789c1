"""The variables that a scan, a map or a design can move, and the cells that result."""

from collections.abc import Mapping
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from models.arrays import Floats
from models.errors import InvalidState
from models.microemulsion.recipe import Recipe
from models.microemulsion.state import Conditions
from solvers.microemulsion.flash import Equilibrium, flash
from solvers.microemulsion.system import Cells, System

Variable: TypeAlias = Literal[
    "salinity",
    "temperature_c",
    "pressure_mpa",
    "eacn",
    "oil_fraction",
    "wt_pct",
    "surfactant_wt_pct",
    "blend_fraction",
]


class Axis(NamedTuple):
    """`wt_pct` and `blend_fraction` belong to the chemical with index `chemical`.

    `surfactant_wt_pct` scales all surfactants together. `blend_fraction` is one surfactant's share of their mass.
    """

    variable: Variable
    chemical: int = 0


SALINITY = Axis("salinity")
DOSE_VARIABLES = ("wt_pct", "surfactant_wt_pct", "blend_fraction")
# In wt%.
ROUNDING = 1e-9


def cells_along(system: System, base: Cells, settings: Mapping[Axis, Floats]) -> Cells:
    """The one cell `base`, with each axis set to its values. The columns must be equally long."""
    recipe = system.recipe
    count = len(next(iter(settings.values())))
    named = {axis.variable: values for axis, values in settings.items()}
    oil = named.get("oil_fraction", np.full(count, recipe.oil_fraction))
    wt_pct = _doses(recipe, settings, count) if named.keys() & DOSE_VARIABLES else recipe.wt_pct
    surfactant, cosolvents = recipe.volumes(wt_pct, oil)
    salinity = named.get("salinity", np.repeat(base.salinity, count))
    swept = Conditions(named.get("temperature_c"), named.get("pressure_mpa"), named.get("eacn"))
    return Cells(oil, surfactant, cosolvents, salinity, swept.or_else(base.conditions), base.hardness, wt_pct)


def flash_along(system: System, base: Cells, settings: Mapping[Axis, Floats]) -> Equilibrium:
    return flash(system, cells_along(system, base, settings))


def _doses(recipe: Recipe, settings: Mapping[Axis, Floats], count: int) -> Floats:
    """Every axis ends up at the value that it names. The surfactants that no axis names keep their proportions."""
    surfactants = len(recipe.surfactants)
    wt_pct = np.repeat(recipe.wt_pct, count, axis=1)
    doses = {axis.chemical: values for axis, values in settings.items() if axis.variable == "wt_pct"}
    shares = {axis.chemical: values for axis, values in settings.items() if axis.variable == "blend_fraction"}
    for chemical, values in doses.items():
        wt_pct[chemical] = values
    total = settings.get(Axis("surfactant_wt_pct"))
    if not surfactants or (total is None and not shares):
        return wt_pct
    blend = wt_pct[:surfactants]
    dosed = [chemical for chemical in doses if chemical < surfactants]
    if total is None:
        total = _total_surfactant(blend, dosed, shares)
    for chemical, share in shares.items():
        blend[chemical] = share * total
    is_free = np.array([chemical not in shares and chemical not in dosed for chemical in range(surfactants)])
    rest = total - blend[~is_free].sum(axis=0)
    if (rest < -ROUNDING).any() or (not is_free.any() and (rest > ROUNDING).any()):
        raise InvalidState("These axes ask for surfactant doses that do not add up. Narrow a range, or change an axis.")
    proportions = np.where(blend[is_free].sum(axis=0) > 0.0, blend[is_free], 1.0)
    blend[is_free] = proportions / proportions.sum(axis=0) * np.maximum(rest, 0.0)
    return wt_pct


def _total_surfactant(blend: Floats, dosed: list[int], shares: dict[int, Floats]) -> Floats:
    """Shares alone keep the total. A share beside a dose sets it."""
    if not dosed:
        return blend.sum(axis=0)  # type: ignore[no-any-return]
    ((chemical, share),) = shares.items()
    if chemical in dosed:
        known = blend[chemical]
        known_share = share
    else:
        known = blend.sum(axis=0) - blend[chemical]
        known_share = 1.0 - share
    if (known_share <= 0.0).any():
        raise InvalidState("Beside a surfactant's wt_pct, that blend_fraction leaves no total. Keep it inside 0 to 1.")
    return known / known_share  # type: ignore[no-any-return]

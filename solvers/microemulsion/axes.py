"""The variables that a scan, a map or a design can move, and the cells that result."""

from collections.abc import Mapping
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from models.arrays import Floats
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


def flash_along(system: System, base: Cells, settings: Mapping[Axis, Floats]) -> Equilibrium:
    """Flash the one cell `base`, with each axis set to its values. The columns must be equally long."""
    recipe, count = system.recipe, len(next(iter(settings.values())))
    named = {axis.variable: values for axis, values in settings.items()}
    oil = named.get("oil_fraction", np.full(count, recipe.oil_fraction))
    wt_pct = np.repeat(recipe.wt_pct, count, axis=1)
    for axis, values in settings.items():
        _set_dose(wt_pct, len(recipe.surfactants), axis, values)
    surfactant, cosolvents = recipe.volumes(wt_pct, oil)
    cells = Cells(
        oil,
        surfactant,
        cosolvents,
        named.get("salinity", np.repeat(base.salinity, count)),
        base.conditions._replace(**{name: values for name, values in named.items() if name in base.conditions._fields}),
        base.hardness,
        wt_pct if (wt_pct != recipe.wt_pct).any() else None,
    )
    return flash(system, cells)


def _set_dose(wt_pct: Floats, surfactants: int, axis: Axis, values: Floats) -> None:
    blend = wt_pct[:surfactants]
    if axis.variable == "wt_pct":
        wt_pct[axis.chemical] = values
    elif axis.variable == "surfactant_wt_pct":
        blend[:] = _shares(blend) * values
    elif axis.variable == "blend_fraction":
        total, others = blend.sum(axis=0), np.arange(surfactants) != axis.chemical
        blend[others] = _shares(blend[others]) * total * (1.0 - values)
        blend[axis.chemical] = total * values


def _shares(amounts: Floats) -> Floats:
    amounts = np.where(amounts.sum(axis=0) > 0.0, amounts, 1.0)
    return amounts / amounts.sum(axis=0)  # type: ignore[no-any-return]

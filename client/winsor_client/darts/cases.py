"""Two floods of a synthetic, waterflooded sandstone: a core, and a quarter of a five-spot pattern."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from winsor_client.client import Json, Winsor
from winsor_client.darts.chemistry import Chemistry, Floats, Mixture
from winsor_client.darts.flood import LEAST_OIL, Flood, Grid, Stage
from winsor_client.darts.recipe import Recipe
from winsor_client.errors import InvalidInput

# Of the optimum salinity. The salinity falls through the optimum, from the rock's brine to the drive.
RESIDENT_SALINITY, DRIVE_SALINITY = 1.2, 0.7
POROSITY, PERMEABILITY_MD = 0.2, 500.0
LEAST_PORE_VOLUMES, MOST_PORE_VOLUMES = 0.01, 100.0


class Site(NamedTuple):
    """Where a flood runs and how fast. The longest time step is in pore volumes."""

    grid: Grid
    days_per_pore_volume: float
    longest_step: float
    maps: int


def synthetic_rock(retention_mg_per_g: float | None = None) -> Json:
    """Batch settings for a water-wet sandstone and a light oil. All the brine is as thick as if it held polymer.

    With a retention, the rock keeps that much for good. Without one it adsorbs about 0.13 mg/g, and gives it back.
    """
    adsorption: Json = {"initial_slope": 1.0, "salinity_slope_ml_per_meq": 0.5, "affinity": 1000.0}
    if retention_mg_per_g is not None:
        rock = {"porosity": POROSITY, "rock_density_g_per_ml": 2.65, "affinity": 1000.0}
        adsorption = {"retention_mg_per_g": retention_mg_per_g, **rock, "irreversible": True}
    return {
        "viscosity": {"water_mpa_s": 4.0, "oil_mpa_s": 3.0, "alphas": [1.0, 1.0, 1.0, 0.9, 0.7]},
        "adsorption": adsorption,
        "flow": {
            "water": {"residual_saturation": 0.25, "endpoint": 0.25, "exponent": 2.0, "trapping_parameter": 1e3},
            "oil": {"residual_saturation": 0.3, "endpoint": 0.9, "exponent": 2.0, "trapping_parameter": 1e4},
        },
    }


def core_flood(
    winsor: Winsor, recipe: Recipe, settings: Json, cells: int = 60, slug: float = 0.3, pore_volumes: float = 2.0
) -> Flood:
    """A foot of core, at a foot a day in its pores."""
    grid = Grid(0.3, 0.045, 0.045, POROSITY, np.full((1, cells), PERMEABILITY_MD))
    site = Site(grid, days_per_pore_volume=1.0, longest_step=0.2 / cells, maps=100)
    return _flood(winsor, recipe, settings, site, slug, pore_volumes)


def pattern_flood(
    winsor: Winsor, recipe: Recipe, settings: Json, cells: int = 30, slug: float = 0.3, pore_volumes: float = 1.5
) -> Flood:
    """A hectare, `cells` a side, at a pore volume in 500 days."""
    grid = Grid(100.0, 100.0, 10.0, POROSITY, PERMEABILITY_MD * np.exp(0.9 * _random_field(cells)))
    site = Site(grid, days_per_pore_volume=500.0, longest_step=0.15 / cells, maps=3)
    return _flood(winsor, recipe, settings, site, slug, pore_volumes)


def at_constant_salinity(flood: Flood, salinity: float) -> Flood:
    stages = [stage._replace(injected=replace(stage.injected, salinity=salinity)) for stage in flood.stages]
    return replace(flood, initial=replace(flood.initial, salinity=salinity), stages=stages)


def _flood(winsor: Winsor, recipe: Recipe, settings: Json, site: Site, slug: float, pore_volumes: float) -> Flood:
    grid, optimum = site.grid, recipe.slug.salinity
    rate = grid.pore_volume_m3 / site.days_per_pore_volume
    if not (0.0 <= slug <= pore_volumes and LEAST_PORE_VOLUMES <= pore_volumes <= MOST_PORE_VOLUMES):
        raise ValueError(
            f"A flood takes {LEAST_PORE_VOLUMES:g} to {MOST_PORE_VOLUMES:g} pore volumes, of which the slug is a part. "
            f"This one has {pore_volumes:g}, and a slug of {slug:g}."
        )
    if not isinstance(settings.get("flow"), dict):
        raise ValueError("The settings need `flow`, with the rock's curves.")
    flow = {"darcy_velocity_m_per_day": rate / (grid.width_m * grid.thickness_m)} | settings["flow"]
    chemistry = _checked_chemistry(winsor, recipe, settings | {"flow": flow})
    residual = max(flow["oil"]["residual_saturation"], LEAST_OIL)
    stages = [Stage(slug, recipe.slug), Stage(pore_volumes - slug, Mixture(salinity=DRIVE_SALINITY * optimum))]
    return Flood(
        chemistry=chemistry,
        grid=grid,
        initial=Mixture(oil=residual, salinity=RESIDENT_SALINITY * optimum),
        stages=[stage for stage in stages if stage.pore_volumes > 0.0],
        rate_m3_per_day=rate,
        longest_step_pore_volumes=site.longest_step,
        table_steps=Mixture(
            oil=0.02,
            surfactant=recipe.slug.surfactant / 30.0,
            cosolvents={name: dose / 3.0 for name, dose in recipe.slug.cosolvents.items()},
            salinity=optimum / 40.0,
        ),
        maps=site.maps,
    )


def _checked_chemistry(winsor: Winsor, recipe: Recipe, settings: Json) -> Chemistry:
    """The service checks the settings before any is read here."""
    chemistry = Chemistry(winsor, recipe.choice | settings, list(recipe.slug.cosolvents), recipe.slug)
    try:
        chemistry.describe(chemistry.as_cell(recipe.slug)[None])
    except InvalidInput as error:
        if "oil_density_g_per_ml" in settings or [each.field for each in error.errors] != ["oil_density_g_per_ml"]:
            raise
        # The oil's density is not known, and plays no part in a level layer.
        return _checked_chemistry(winsor, recipe, settings | {"oil_density_g_per_ml": 0.8})
    return chemistry


def _random_field(cells: int) -> Floats:
    """A seeded sum of waves, with a variance near 1 and streaks along x. It is the same field on any grid."""
    rng = np.random.default_rng(0)
    centres = (np.arange(cells) + 0.5) / cells
    along = rng.normal(0.0, 5.0, 200)
    across = rng.normal(0.0, 14.0, 200)
    shift = rng.uniform(0.0, 2.0 * np.pi, 200)
    waves = np.cos(centres[None, :, None] * along + centres[:, None, None] * across + shift)
    return np.asarray(waves.sum(axis=2) * np.sqrt(2.0 / shift.size))

"""Tension and viscosity against the surfactant's concentration in the water, and where a table needs its rows.

Simulators interpolate the tension and not its logarithm, so rows are close where it falls to that of the first
micelles. Any calcium keeps its share of the salt. With soap, the first row is still the tension without it.
"""

import math
from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from models.microemulsion.viscosity import Viscosity
from service.errors import InvalidInput
from service.microemulsion.inputs.sample import Sample
from solvers.microemulsion.flash import flash
from solvers.microemulsion.system import Cells, System

KG_PER_M3_PER_PERCENT = 10.0
# The table is interpolated in the tension itself, so a fall of decades needs close rows.
ROWS_PER_DECADE = 4
# Every 30th of these concentrations is a row, and more are where the tension bends.
CANDIDATE_ROWS, ROW_SPACING = 451, 30
MOST_ROWS, TENSION_TOLERANCE, VISCOSITY_TOLERANCE = 40, 0.05, 0.002
CANDIDATE_SALINITIES = 401


class Table(NamedTuple):
    """`values` is indexed [concentration, salt]. Both are in kg/m³."""

    concentrations: Floats
    salts: Floats
    values: Floats

    def at(self, concentrations: Floats, salts: Floats) -> Floats:
        """Linear in both, and level past the ends."""
        by_concentration = _interpolate(concentrations, self.concentrations, self.values)
        return _interpolate(salts, self.salts, by_concentration.T).T


def own_concentration(system: System) -> float:
    """In kg per m³ of the aqueous solution."""
    recipe = system.recipe
    percent = sum(surfactant.wt_pct for surfactant in recipe.surfactants)
    return KG_PER_M3_PER_PERCENT * percent / (1.0 - recipe.oil_fraction if recipe.basis == "total" else 1.0)


def highest_concentration(sample: Sample) -> float:
    """Twice the recipe's, if the water has room for that."""
    cell = sample.cell
    room = float((1.0 - cell.oil[0]) / (cell.surfactant[0] + cell.cosolvents.sum()))
    return own_concentration(sample.system) * min(2.0, room)


def salts_of(sample: Sample, salinities: Floats) -> Floats:
    return KG_PER_M3_PER_PERCENT * sample.system.salinity_scale.to_grams(salinities)


def cells_at(sample: Sample, concentrations: Floats, salinities: Floats) -> Cells:
    """Every pair of the two, with the co-solvents in proportion to the surfactant."""
    cell = sample.cell
    doses = np.repeat(concentrations / own_concentration(sample.system), salinities.size)
    return cell._replace(
        oil=np.repeat(cell.oil, doses.size),
        surfactant=cell.surfactant * doses,
        cosolvents=cell.cosolvents * doses,
        salinity=np.tile(salinities, concentrations.size),
        wt_pct=None,
    )


def tensions_at(sample: Sample, concentrations: Floats, salinities: Floats) -> Floats:
    """The highest, which is the one that traps. It is NaN where the mixture is one phase."""
    tensions = flash(sample.system, cells_at(sample, concentrations, salinities)).highest_tensions()
    return np.where(tensions > 0.0, tensions, np.nan).reshape(concentrations.size, salinities.size)


def viscosities_at(sample: Sample, viscosity: Viscosity, concentrations: Floats) -> Floats:
    """Of the solution as it is injected, without oil. One column."""
    cells = cells_at(sample, concentrations, np.zeros(1))
    aqueous = 1.0 - cells.oil
    solution = cells._replace(
        oil=0.0 * cells.oil, surfactant=cells.surfactant / aqueous, cosolvents=cells.cosolvents / aqueous
    )
    return viscosity.of(*sample.system.partition_in(solution).pseudo)[:, None]


def viscosity_table(sample: Sample, viscosity: Viscosity) -> Table:
    concentrations = np.linspace(0.0, highest_concentration(sample), CANDIDATE_ROWS)
    values = viscosities_at(sample, viscosity, concentrations)
    rows = _refined(
        concentrations, values, set(range(0, CANDIDATE_ROWS, 3 * ROW_SPACING)), MOST_ROWS, VISCOSITY_TOLERANCE
    )
    return Table(concentrations[rows], np.zeros(1), values[rows])


def choose_salinities(sample: Sample, onset: float, limits: tuple[float, float], optimum: float, count: int) -> Floats:
    """Just `count` of them: the limits, the optimum, and then wherever a straight line is furthest off."""
    grid = np.unique([*np.linspace(*limits, max(CANDIDATE_SALINITIES, 2 * count)), np.clip(optimum, *limits)])
    grid = _without_near_repeats(grid)
    tensions = _held_through_one_phase(tensions_at(sample, _candidate_rows(sample, onset)[::ROW_SPACING], grid))
    first = {0, grid.size - 1} | ({int(np.abs(grid - optimum).argmin())} if count > 2 else set())
    return grid[_refined(salts_of(sample, grid), tensions.T, first, count, tolerance=None)]


def tension_table(sample: Sample, onset: float, salinities: Floats) -> Table:
    """From the oil-water tension at no surfactant, through the first micelles at `onset`, to twice the dose."""
    spaced = _candidate_rows(sample, onset)
    own = own_concentration(sample.system)
    grid = _without_near_repeats(np.unique([*spaced, own]))
    tensions = tensions_at(sample, grid, salinities)
    held = _held_through_one_phase(tensions)
    first = {int(np.abs(grid - concentration).argmin()) for concentration in (*spaced[::ROW_SPACING], own)}
    rows = _refined(grid, held, first, MOST_ROWS, TENSION_TOLERANCE)
    oil_water = sample.system.tension.oil_water
    steps = max(math.ceil(ROWS_PER_DECADE * math.log10(oil_water / held[0].min())), 1)
    shares = np.arange(steps) / steps
    ramp = oil_water * (held[0] / oil_water) ** shares[:, None]
    return Table(
        np.concatenate([onset * shares, grid[rows]]), salts_of(sample, salinities), np.vstack([ramp, held[rows]])
    )


def _candidate_rows(sample: Sample, onset: float) -> Floats:
    return np.geomspace(onset, highest_concentration(sample), CANDIDATE_ROWS)


def _without_near_repeats(grid: Floats) -> Floats:
    """Rows must still rise once they are rounded."""
    return grid[np.diff(grid, append=np.inf) > 1e-6 * grid]


def _held_through_one_phase(tensions: Floats) -> Floats:
    """One phase has no tension, so it keeps that of the last concentration with two."""
    if np.isnan(tensions[0]).any():
        message = "The mixture is one phase even at the critical micelle concentration."
        raise InvalidInput(message, "formulation.oil_fraction")
    held = tensions.copy()
    for row in range(1, len(held)):
        held[row] = np.where(np.isnan(held[row]), held[row - 1], held[row])
    return held


def _refined(grid: Floats, values: Floats, first: set[int], most: int, tolerance: float | None) -> list[int]:
    """Indices of `grid`. To `first` is added, one at a time, the point where interpolation is furthest off."""
    chosen = sorted(first)
    while len(chosen) < min(most, grid.size):
        errors = np.abs(np.log(_interpolate(grid, grid[chosen], values[chosen]) / values)).max(axis=1)
        errors[chosen] = -np.inf
        if tolerance is not None and errors.max() <= tolerance:
            break
        chosen = sorted([*chosen, int(errors.argmax())])
    return chosen


def _interpolate(points: Floats, nodes: Floats, values: Floats) -> Floats:
    """Along the first axis."""
    return np.column_stack([np.interp(points, nodes, column) for column in values.T])

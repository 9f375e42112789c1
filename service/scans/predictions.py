"""What a system says should have been read from a rack, and how far it is from the phases that were seen."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from models.arrays import Floats
from models.microemulsion.phases import BRINE, EXCESS_BRINE, EXCESS_OIL, MICROEMULSION, OIL, TYPE_II
from service.formulations.schema import Formulation
from service.scans.readings import TENSIONS, ScanReadings, fill_tubes
from solvers.fitting.problem import Prediction
from solvers.microemulsion.edges import EdgeFinder
from solvers.microemulsion.flash import Equilibrium, Flash, flash
from solvers.microemulsion.system import Cells, System

# The series of one kind are read with the same noise.
KINDS = {
    **dict.fromkeys(("oil_ratio", "water_ratio"), 0),
    **dict.fromkeys(("excess_oil", "microemulsion", "excess_brine"), 1),
    **dict.fromkeys(("pipette_oil_ratio", "pipette_water_ratio"), 2),
    **dict.fromkeys(TENSIONS, 3),
}
# Both of a pipette's ratios are measured from its aqueous level, whose error is half the variance of each.
SHARED_NOISE = {"pipette_oil_ratio": 0.5**0.5, "pipette_water_ratio": -(0.5**0.5)}
# In ln S: no type is read more sharply than this, and a fit keeps this far inside it.
SHARPEST_EDGE, CLEARANCE = 0.002, 0.001
# Edges are looked for within this factor of the tubes' salinities.
EDGE_REACH = 10.0
# A tube's type weighs like Student's t with this much freedom, so that one mistaken tube can be outvoted.
TYPE_FREEDOM = 8.0
LOGISTIC_PER_SIGMA = 1.7


def predict_series(equilibrium: Equilibrium, names: Sequence[str]) -> Floats:
    """Indexed [series, tube]. Pipette ratios come from the interfaces, as a lab's do."""
    cells = equilibrium.cells
    phases = equilibrium.split.phases
    ratios = equilibrium.ratios()
    lab_ratios = ratios if equilibrium.system.soap is None else equilibrium.lab_ratios()
    rows = {
        "oil_ratio": lab_ratios[OIL],
        "water_ratio": lab_ratios[BRINE],
        "excess_oil": phases[EXCESS_OIL],
        "microemulsion": phases[MICROEMULSION],
        "excess_brine": phases[EXCESS_BRINE],
    }
    if any(name in SHARED_NOISE for name in names):
        rows["pipette_oil_ratio"] = (cells.oil_with_soap - phases[EXCESS_OIL]) / cells.surfactant
        rows["pipette_water_ratio"] = (1.0 - cells.oil_with_soap - phases[EXCESS_BRINE]) / cells.surfactant - 1.0
    if any(name in TENSIONS for name in names):
        # Where its interface has gone, a tension carries on as Huh's, so that the search can find its way back.
        tension = equilibrium.system.tension
        tensions = equilibrium.tensions(ratios)
        carried_on = np.minimum(tension.huh_constant / np.maximum(ratios, 1e-9) ** 2, tension.oil_water)
        water, oil = np.where(np.isnan(tensions), carried_on, tensions)
        is_type_ii = equilibrium.split.winsor_type == TYPE_II
        rows |= {"oil_ift_mn_per_m": oil, "water_ift_mn_per_m": water, "ift_mn_per_m": np.where(is_type_ii, water, oil)}
    return np.array([rows[name] for name in names]).reshape(len(names), cells.oil.size)


class ScanModel:
    """`salinity_error` is the relative standard deviation of each tube's salinity. `flash` may be a quicker one."""

    def __init__(
        self, formulation: Formulation, rack: ScanReadings, salinity_error: float, flash: Flash = flash
    ) -> None:
        self._rack, self._salinity_error, self._flash = rack, salinity_error, flash
        self._edge_spread = max(salinity_error, SHARPEST_EDGE)
        names = [self._series_of(reading.series, reading.point) for reading in rack.readings]
        self._points = np.array([reading.point for reading in rack.readings], dtype=int)
        # A spinning drop in a tube of unknown type may be against either excess phase.
        self._is_either = np.array([name == "ift_mn_per_m" for name in names], dtype=bool)
        self._names = list(dict.fromkeys(names + list(TENSIONS) * bool(self._is_either.any())))
        self._rows = np.array([self._names.index(name) for name in names], dtype=int)
        self._observed = np.array([reading.observed for reading in rack.readings])

        known = [
            (point, row, there)
            for point, seen in enumerate(rack.seen)
            for row, there in enumerate(seen)
            if there is not None
        ]
        self.limit_points, self._limit_rows, there = np.array(known, dtype=int).reshape(-1, 3).T
        self._is_of_excess_oil = self._limit_rows == 0
        self._was_there = there.astype(bool)
        self._is_type_alone = ~np.isin(self.limit_points, self._points)

        salinity = rack.cells.salinity
        self._log_salinity = np.log(np.maximum(salinity, 1e-3 * salinity.max()))
        oil, self._recipe_of_tube = np.unique(rack.cells.oil, return_inverse=True)
        lowest = np.exp(self._log_salinity.min()) / EDGE_REACH
        highest = salinity.max() * EDGE_REACH
        self._find_edges = EdgeFinder(fill_tubes(formulation, np.zeros(oil.size), oil), lowest, highest, flash)

    def predict(self, system: System) -> Prediction:
        equilibrium = self._flash(system, self._rack.cells)
        return Prediction(self._values(equilibrium), limits=self._limits(system))

    def at_salinity_errors(self, system: System) -> tuple[Floats, Floats]:
        """The readings with every salinity one standard deviation lower, and one higher."""
        cells = self._rack.cells
        sides = []
        for sign in (-1.0, 1.0):
            moved: Cells = cells._replace(salinity=cells.salinity * np.exp(sign * self._salinity_error))
            sides.append(self._values(self._flash(system, moved)))
        return sides[0], sides[1]

    def _series_of(self, name: str, point: int) -> str:
        seen = self._rack.seen[point]
        if name != "ift_mn_per_m" or seen.excess_oil is None:
            return name
        return "oil_ift_mn_per_m" if seen.excess_oil else "water_ift_mn_per_m"

    def _values(self, equilibrium: Equilibrium) -> Floats:
        table = predict_series(equilibrium, self._names)
        values: Floats = table[self._rows, self._points]
        if not self._is_either.any():
            return values
        # Near the edge of Type II, the reading itself says which side of it the tube fell on.
        oil, water = (table[self._names.index(name), self._points] for name in TENSIONS[1:])
        with np.errstate(all="ignore"):
            nearer = np.where(np.abs(np.log(oil / self._observed)) < np.abs(np.log(water / self._observed)), oil, water)
        is_near = np.abs(self._past_edges(equilibrium.system)[0, self._points]) < 3.0 * self._edge_spread
        values[self._is_either & is_near] = nearer[self._is_either & is_near]
        return values

    def _past_edges(self, system: System) -> Floats:
        """How far each tube is, in ln S, into the side of each edge that has the excess phase."""
        edges = self._find_edges(system)[:, self._recipe_of_tube]
        return (self._log_salinity - edges) * [[-1.0], [1.0]]  # type: ignore[no-any-return]

    def _limits(self, system: System) -> Floats:
        """A tube with readings only has to be on the right side. One without them also says how likely each side is."""
        if not self.limit_points.size:
            return np.empty(0)
        if not self._is_type_alone.any() and self._is_clearly_as_seen(system):
            return np.zeros(self.limit_points.size)
        inside = self._past_edges(system)[self._limit_rows, self.limit_points]
        margin = np.where(self._was_there, inside, -inside)
        miss = np.maximum(CLEARANCE - margin, 0.0) / self._edge_spread
        with_readings = (TYPE_FREEDOM + 1.0) * np.log1p(miss**2 / TYPE_FREEDOM)
        alone = 2.0 * np.logaddexp(0.0, -LOGISTIC_PER_SIGMA * margin / self._edge_spread)
        limits: Floats = np.sqrt(np.where(self._is_type_alone, alone, with_readings))
        return limits

    def _is_clearly_as_seen(self, system: System) -> bool:
        """One flash saves looking for the edges."""
        phases = self._flash(system, self._nudged_tubes).split.phases
        is_there = np.where(self._is_of_excess_oil, phases[EXCESS_OIL], phases[EXCESS_BRINE]) > 0.0
        return bool((is_there == self._was_there).all())

    @cached_property
    def _nudged_tubes(self) -> Cells:
        """A tube for each limit, moved toward its edge by the clearance."""
        points, cells = self.limit_points, self._rack.cells
        toward_edge = np.where(self._was_there == self._is_of_excess_oil, CLEARANCE, -CLEARANCE)
        return cells._replace(
            oil=cells.oil[points],
            surfactant=cells.surfactant[points],
            cosolvents=cells.cosolvents[:, points].copy(),
            salinity=np.exp(self._log_salinity[points] + toward_edge),
        )

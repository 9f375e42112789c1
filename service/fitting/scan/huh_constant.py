"""Huh's constant with no model of the curves: c = γσ² in each tube that has a tension and that liquid's ratio.

A model of the wrong shape misses the ratios, and its constant makes up for that. So, as with S* and σ*, the fitted
constant's interval reaches to the tubes' own as trust in the fit falls.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from models.arrays import Floats, Integers
from models.microemulsion.phases import BRINE, OIL
from service.fitting.scan.problem import HUH_CONSTANT, ScanProblem
from service.scans.readings import TENSIONS, ScanReadings
from solvers.fitting.scans.allowance import allow_for
from solvers.fitting.scans.crossing import Crossing
from solvers.fitting.scans.fit import ScanSolution
from solvers.fitting.scans.noise import USUAL_NOISE
from solvers.fitting.scans.suspects import Ratios
from solvers.fitting.uncertainty import CONFIDENCE
from solvers.microemulsion.flash import flash

# The noise to expect in ln γ. Beside the tubes' own scatter, the usual noises count as this many degrees of freedom.
USUAL_TENSION_NOISE, USUAL_FREEDOM = 0.15, 2
# A tube's γσ² is in line with the others' within this many usual noises, if there are this many.
IN_LINE, LEAST_TO_COMPARE = 3.0, 3


class Pairs(NamedTuple):
    """Tensions beside a ratio. `readings` are their indices, and `logs` are ln γσ², with their usual `noise`."""

    readings: Integers
    tube: Integers
    liquid: Integers
    logs: Floats
    noise: Floats

    @property
    def in_line(self) -> Integers:
        """The readings that agree with their ratios as the others do, whatever a model says of them."""
        if self.logs.size < LEAST_TO_COMPARE:
            return np.empty(0, int)
        return self.readings[np.abs(self.logs - np.median(self.logs)) < IN_LINE * self.noise]


def pairs_in(rack: ScanReadings, ratios: Ratios) -> Pairs:
    """A small ratio is read less surely."""
    found = []
    for k, reading in enumerate(rack.readings):
        if reading.series in TENSIONS:
            is_drop = reading.series == "ift_mn_per_m"
            is_oil = bool(rack.seen[reading.point].excess_oil) if is_drop else reading.series == "oil_ift_mn_per_m"
            is_its_own = (ratios.tube == reading.point) & (ratios.is_oil == is_oil) & (ratios.ratio > 0.0)
            found += [(k, place) for place in np.flatnonzero(is_its_own)]
    readings, places = np.array(found, dtype=int).reshape(-1, 2).T
    ratio = ratios.ratio[places]
    typical = np.median(ratios.ratio[places]) if found else 0.0
    return Pairs(
        readings=readings,
        tube=ratios.tube[places],
        liquid=np.where(ratios.is_oil[places], OIL, BRINE),
        logs=np.log([rack.readings[k].observed for k in readings] * ratio**2),
        noise=np.hypot(USUAL_TENSION_NOISE, 2.0 * USUAL_NOISE * typical / ratio),
    )


def tubes_constant(problem: ScanProblem, position: Floats, bad_tubes: list[int]) -> Crossing | None:
    """ln c, as a crossing with one figure. None if it is not fitted, or if no good tube has both readings."""
    if HUH_CONSTANT not in problem.names or (system := problem.system_at(np.exp(position))) is None:
        return None
    ratios = problem.ratios_at(np.exp(position)).ratios
    pairs = pairs_in(problem.tubes, ratios.only(~np.isin(ratios.tube, bad_tubes)))
    if not pairs.logs.size:
        return None
    # The simulators' form of the relation has a further factor.
    equilibrium = flash(system, problem.tubes.cells)
    fitted = equilibrium.ratios()
    factors = (equilibrium.tensions(fitted) * fitted**2 / system.tension.huh_constant)[pairs.liquid, pairs.tube]
    return _mean(pairs.logs - np.log(np.where(factors > 0.0, factors, 1.0)), pairs.noise**-2.0)


def allowing_for_constant(own: Crossing, problem: ScanProblem, solution: ScanSolution, distrust: float) -> Floats:
    """The ends of the fitted constant's interval."""
    k = [problem.names.index(HUH_CONSTANT)]
    ends = solution.uncertainty.ends[:, k]
    allowance = allow_for(own, solution.optimum.position[k], 0.5 * np.ptp(ends, axis=0), distrust)
    return allowance.widened(ends, own.ends)


def _mean(logs: Floats, weights: Floats) -> Crossing:
    """With Student's interval."""
    mean = np.average(logs, weights=weights)
    freedom = logs.size - 1 + USUAL_FREEDOM
    variance = (weights @ (logs - mean) ** 2 + USUAL_FREEDOM) / freedom / weights.sum()
    reach = stdtrit(freedom, 0.5 + CONFIDENCE / 2) * np.sqrt(variance)
    return Crossing(np.array([mean]), np.array([[mean - reach], [mean + reach]]))

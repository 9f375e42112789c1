"""The optimum of a fit by Hand's model.

The model's `optimum_salinity` is only a knot, at which the binodal's height changes slope. A scan hardly fixes it, yet
flashes and decks take it for the optimum. So a fit ties it to the salinity at which the two ratios are equal.
"""

from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from models.arrays import Floats
from models.microemulsion.hand import Hand, with_film_of
from solvers.fitting.problem import Prediction, Problem
from solvers.fitting.scans.descent import descend
from solvers.fitting.scans.fit import ScanSolution
from solvers.fitting.scans.profile import chi_squared
from solvers.microemulsion.flash import flash
from solvers.microemulsion.salinity import brine_salinity
from solvers.microemulsion.system import Cells, System

# In ln S: how closely the knot is tied, and how far off the tubes may show it to be.
TIE, FURTHEST_KNOT = 5e-4, 0.03
# The fall in deviance that shows it, which chance gives once in 1,000 scans.
PLAIN_GAIN = 10.8


def off_the_optimum(system: System, cell: Cells) -> float:
    """The knot's distance from equal ratios, in units of the tie.

    At the knot, the middle phase holds as much oil as brine if its share of each is 1 / (2 + A^(1/(1+b))).
    """
    model = system.model
    assert isinstance(model, Hand)
    if model.height_slopes.size:
        partition = system.partition_in(cell)
        model = with_film_of(model, partition.pseudo, partition.held)
    share = 1.0 / (2.0 + model.constants[1] ** (1.0 / (1.0 + model.power)))
    equal = model.lower_salinity + share * (model.upper_salinity - model.lower_salinity)
    return float(np.log(model.optimum_salinity / equal)) / TIE


def untied(problem: Problem) -> Problem:
    """The tie is the last of the limits."""

    def predict(values: Floats) -> Prediction | None:
        prediction = problem.predict(values)
        return None if prediction is None else prediction._replace(limits=prediction.limits[:-1])

    return replace(problem, predict=predict, limit_points=problem.limit_points[:-1])


def own_knot(solution: ScanSolution) -> Floats | None:
    """The position without the tie, if the tubes plainly show a knot of their own beside the optimum."""
    tied = replace(solution.problem, loss="linear")
    position = solution.optimum.position
    free = descend(untied(tied), position, effort=30, tolerance=1e-4)
    left = (chi_squared(free, untied(tied)) + 1e-12) / (chi_squared(position, tied) + 1e-12)
    gain = -solution.uncertainty.degrees_of_freedom * np.log(left)
    prediction = tied.at(free)
    is_beside = prediction is not None and abs(prediction.limits[-1]) * TIE < FURTHEST_KNOT
    return free if is_beside and gain > PLAIN_GAIN else None


def equal_ratios(system: System, cell: Cells) -> Floats | None:
    """ln S and ln σ where the cell's two ratios are equal. None if they never are while it has three phases."""
    model = system.model
    assert isinstance(model, Hand)

    def ratios(salinity: float) -> Floats:
        return flash(system, cell._replace(salinity=np.array([salinity]))).ratios()[:, 0]

    def gap(salinity: float) -> float:
        return float(np.diff(ratios(salinity))[0])

    lower, upper = (brine_salinity(system, cell, each) for each in (model.lower_salinity, model.upper_salinity))
    if not (lower < upper and gap(lower) * gap(upper) < 0.0):
        return None
    salinity = brentq(gap, lower, upper, xtol=1e-300, rtol=1e-13)
    is_three_phase = min(flash(system, cell._replace(salinity=np.array([salinity]))).split.volumes) > 0.0
    return np.log([salinity, ratios(salinity)[0]]) if is_three_phase else None

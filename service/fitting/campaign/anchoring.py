"""A formulation has no bends. So its S* and σ* are moved until it gives the bent optimum in its own state."""

import math

import numpy as np

from models.arrays import Floats
from service.catalog.families import NONIONIC
from service.fitting.campaign.model import CampaignModel, Trial
from service.fitting.campaign.states import States
from service.formulations.reference import NO_REFERENCE, own_reference, with_reference
from service.formulations.schema import Formulation
from service.formulations.system import build_system
from service.formulations.undetermined import with_moved_values
from service.paths import Path, value_at
from solvers.fitting.campaigns.mixed import RATIO, SALINITY

FIELDS = {SALINITY: "optimum_salinity", RATIO: "optimum_solubilization_ratio"}
# In the logarithm. A bend below the first is left out.
NEGLIGIBLE, TOLERANCE = 1e-9, 1e-11
MOST_STEPS = 30


def anchored(model: CampaignModel, trial: Trial, states: States, wanted: Floats) -> Formulation:
    """The trial's formulation is in the one state of `states`, and `wanted` has the outcomes that it is to give."""
    formulation = trial.formulation
    if np.abs(wanted - model.outcomes(trial, states)[0]).max() < NEGLIGIBLE:
        return formulation
    if any(each.family in NONIONIC for each in formulation.surfactants):
        # A nonionic's optimum moves by a difference, which could take that of a far reference below fresh water.
        formulation = with_reference(formulation.with_model(**own_reference(formulation)))
    factors = np.zeros(wanted.size)
    slope = 1.0
    before: tuple[float, float] | None = None
    for _ in range(MOST_STEPS):
        moved = _scaled(formulation, factors)
        miss = wanted - model.outcomes(trial._replace(system=build_system(moved)), states)[0]
        if max(abs(miss[SALINITY]), abs(miss[RATIO])) < TOLERANCE:
            break
        # The secant method. Only an ionic in a soft brine has its optimum in proportion to the model's.
        if before is not None and abs(step := factors[SALINITY] - before[0]) > NEGLIGIBLE:
            slope = max((before[1] - miss[SALINITY]) / step, 0.1)
        before = (factors[SALINITY], miss[SALINITY])
        factors[SALINITY] += miss[SALINITY] / slope
        factors[RATIO] += miss[RATIO]
    return moved


def unanchored(formulation: Formulation, straight: Formulation) -> Formulation:
    """With the optimum of the straight trend again, and the state in which that holds."""
    formulation = formulation.with_model(**{name: getattr(straight.model, name) for name in NO_REFERENCE})
    return with_moved_values(formulation, {path: value_at(straight, path) for path in _paths(formulation)})


def _paths(formulation: Formulation) -> dict[Path, int]:
    """With the outcome of each. A soap's values move with the surfactants', and so all oil fractions move alike."""
    holders = ("model", "soap") if formulation.soap else ("model",)
    return {(holder, name): outcome for holder in holders for outcome, name in FIELDS.items()}


def _scaled(formulation: Formulation, logarithms: Floats) -> Formulation:
    paths = _paths(formulation).items()
    return with_moved_values(
        formulation, {path: value_at(formulation, path) * math.exp(logarithms[k]) for path, k in paths}
    )

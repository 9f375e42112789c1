"""The optimum of a campaign's formulation in its own state, with the doubt of all the parameters behind it."""

import math

import numpy as np
from scipy import stats

from models.arrays import Floats
from models.errors import InvalidState
from service.errors import InvalidInput
from service.fitting.campaign.model import CampaignModel
from service.fitting.results.fit import FittedParameter
from service.fitting.results.optimum import FittedOptimum, OptimumValue
from service.scans.conditions import state_of
from solvers.fitting.campaigns.diagnostics import VAGUE
from solvers.fitting.campaigns.mixed import RATIO, SALINITY, CampaignSolution
from solvers.fitting.uncertainty import CONFIDENCE, sensitivities


def own_optimum(
    model: CampaignModel, solution: CampaignSolution, freedom: Floats, parameters: dict[str, FittedParameter]
) -> FittedOptimum | None:
    state = model.states_of([state_of(model.at(solution.position).formulation)])

    def outcomes(position: Floats) -> Floats | None:
        try:
            return model.outcomes(model.at(position), state).ravel()
        except (InvalidInput, InvalidState):
            return None

    if (centre := outcomes(solution.position)) is None:
        return None
    slopes = sensitivities(outcomes, solution.position, model.bounds)
    deviations = np.sqrt(np.abs(np.diag(slopes @ solution.covariance @ slopes.T)))

    def estimate(outcome: int, name: str) -> OptimumValue:
        value, parameter = math.exp(centre[outcome]), parameters.get(name)
        if parameter and math.isclose(value, parameter.value, rel_tol=1e-9):
            return OptimumValue(value=parameter.value, interval=parameter.interval)
        if not 0.0 < deviations[outcome] < VAGUE:
            return OptimumValue(value=value, interval=None)
        factor = math.exp(stats.t.ppf(0.5 + CONFIDENCE / 2, freedom[outcome]) * deviations[outcome])
        return OptimumValue(value=value, interval=[value / factor, value * factor])

    return FittedOptimum(
        salinity=estimate(SALINITY, "optimum_salinity"),
        solubilization_ratio=estimate(RATIO, "optimum_solubilization_ratio"),
    )

"""The tension at the optimum, which no fit stores, and its interval."""

import math

from models.errors import InvalidState
from service.errors import InvalidInput
from service.fitting.campaign.surface import NORMAL_QUANTILE
from service.fitting.optimum import own_landmarks
from service.fitting.results.fit import FitResult
from service.fitting.results.optimum import OptimumValue
from service.formulations.brine import own_hardness
from service.formulations.schema import Formulation
from service.formulations.system import build_system
from service.microemulsion.flash import describe
from service.planning.fitted_campaign import tension_spread
from solvers.microemulsion.flash import flash


def tension_at_optimum(formulation: Formulation) -> float | None:
    """Against the liquid for which it is higher, since that one traps oil. None if there is no optimum to flash at."""
    try:
        if (salinity := own_landmarks(formulation).optimum_salinity) is None:
            return None
        system = build_system(formulation)
        tensions = describe(flash(system, system.own_cell(salinity, hardness=own_hardness(formulation)))).ift_mn_per_m
    except (InvalidInput, InvalidState):
        return None
    return max((value for _, value in tensions if value is not None), default=None)


def follows_huh(formulation: Formulation) -> bool:
    return formulation.ift is None or formulation.ift.type in ("huh", "simulator_huh")


def huh_interval(tension: float, ratio: OptimumValue, result: FitResult) -> tuple[float, float]:
    """The 95 % interval of γ = c / σ², from the errors of ln c and ln σ. A ratio with no interval was held.

    They are taken as independent. Where both are fitted they rise together, so this errs on the wide side.
    """
    of_constant = NORMAL_QUANTILE * tension_spread(result)
    least, greatest = ratio.interval or (ratio.value, ratio.value)
    down, up = (math.hypot(of_constant, 2.0 * math.log(end / ratio.value)) for end in (greatest, least))
    return tension * math.exp(-down), tension * math.exp(up)

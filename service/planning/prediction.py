"""What a scan would show in any state, from a finished campaign."""

from typing import Annotated

import numpy as np
from pydantic import Field
from scipy import stats

from models.arrays import Floats
from models.brine.salinity import SalinityUnit
from models.microemulsion.phases import TYPE_III, WINSOR_TYPES, WinsorType
from service.brine.limits import check_salinity, highest_salinity
from service.catalog.catalog import Catalog
from service.errors import InvalidInput
from service.fitting.campaign.stability import predict_limits, stability_notices
from service.fitting.campaign.states import States
from service.fitting.campaign.surface import Local
from service.formulations.checks.alkali import no_alkali_notices, unreachable_optimum_notices
from service.formulations.holds_for import holds_for
from service.formulations.schema import Formulation
from service.microemulsion.landmarks import landmarks_of
from service.planning.fitted_campaign import FittedCampaign, Outside
from service.scans.state import MixtureState
from service.schema import Amount, Result
from service.wording.notices import Notice, distinct
from solvers.fitting.campaigns.mixed import RATIO, SALINITY
from solvers.fitting.uncertainty import CONFIDENCE
from solvers.microemulsion.flash import Equilibrium
from solvers.microemulsion.optima import Optima, edges_with_errors, flash_with_errors, saturated_tensions
from solvers.microemulsion.system import Cells

DRAWS = 4000
ENDS = (0.5 - CONFIDENCE / 2, 0.5 + CONFIDENCE / 2)


class PredictionRequest(MixtureState):
    """What it leaves out is the fitted formulation's own."""

    salinity: Amount | None = None
    """Where to give the tension and the probability of Type III. The default is that of `brine`."""
    salinities: Annotated[list[Amount], Field(max_length=200)] = []
    """More of the same."""


class Predicted(Result):
    value: float
    interval: list[float]
    """95 %, for what a new scan would find. It holds the scatter between scans."""


class PredictedOptimum(Predicted):
    model_interval: list[float]
    """95 %, for the mean of many such scans."""


class PredictedRange(Result):
    lower: Predicted | None
    upper: Predicted | None


class PredictedTube(Result):
    salinity: float
    winsor_type: WinsorType
    probability_of_type_iii: float
    ift_mn_per_m: Predicted
    """The higher of the tensions present. A single phase has the one that it would have once saturated."""


class CampaignPrediction(Result):
    salinity_unit: SalinityUnit
    holds_for: str
    """What the optimum is the optimum of, in words: the brine, the oil and its share, and the conditions."""
    optimum_salinity: PredictedOptimum
    optimum_solubilization_ratio: PredictedOptimum
    optimum_ift_mn_per_m: Predicted
    type_iii_range: PredictedRange | None
    """Null if this feed has three phases at no salinity."""
    at_salinities: list[PredictedTube]
    aqueous_stability_salinity: Predicted | None
    """Null if no scan gave one."""
    outside: list[Outside]
    """The variables in which the state lies outside what was measured, or between their only two levels."""
    formulation: Formulation
    """In this state and its brine, ready to flash or export. It has no bends, so it is anchored at this state."""
    warnings: list[Notice]


def predict(campaign: FittedCampaign, request: PredictionRequest, catalog: Catalog) -> CampaignPrediction:
    notices: list[Notice] = []
    state = campaign.complete_state(request, catalog, notices)
    scale = campaign.formulation.salinity_scale
    states = campaign.model.states_of([state])
    local = campaign.surface.at(states)
    optimum = checked_optimum(campaign, local.outcomes[0], notices)
    salinities = request.salinities if request.salinity is None else [request.salinity, *request.salinities]
    salinities = salinities or campaign.salinity_of_brine(request, state, notices)
    notices += [notice for salinity in salinities for notice in check_salinity(salinity, scale, "salinity")]
    draws = campaign.draws(DRAWS, campaign.model.request.seed)
    formulation = campaign.formulation_in(state)
    notices += unreachable_optimum_notices(formulation, optimum)
    notices += no_alkali_notices(formulation, min(salinities)) if salinities else []
    errors = campaign.errors(local, draws)
    cells = campaign.model.cells(campaign.trial, states.repeated(DRAWS))
    drawn = flash_with_errors(campaign.trial.system, cells, errors)
    expected = campaign.flash_of(formulation, states)

    def tube(salinity: float, in_draws: Floats) -> PredictedTube:
        at_centre = expected(salinity)
        in_each = drawn(in_draws)
        tensions = saturated_tensions(in_each) * np.exp(campaign.tension_spread * draws.tension)
        return PredictedTube(
            salinity=salinity,
            winsor_type=WINSOR_TYPES[at_centre.split.winsor_type.item(0)],
            probability_of_type_iii=np.mean(in_each.split.winsor_type == TYPE_III),
            ift_mn_per_m=Predicted(
                value=saturated_tensions(at_centre).item(),
                interval=np.minimum(np.quantile(tensions, ENDS), in_each.system.tension.oil_water).tolist(),
            ),
        )

    straight = np.full(DRAWS, np.exp(local.straight[0, SALINITY]))
    return CampaignPrediction(
        salinity_unit=scale.unit,
        holds_for=holds_for(formulation),
        optimum_salinity=_optimum(campaign, SALINITY, local),
        optimum_solubilization_ratio=_optimum(campaign, RATIO, local),
        optimum_ift_mn_per_m=tube(optimum, straight * np.exp(errors.salinity)).ift_mn_per_m,
        type_iii_range=_range(campaign, expected(optimum), cells._replace(salinity=straight), errors),
        at_salinities=[tube(salinity, np.full(DRAWS, salinity)) for salinity in salinities],
        aqueous_stability_salinity=_limit(campaign, states, notices),
        outside=campaign.outside(states),
        formulation=formulation,
        warnings=distinct(campaign.notices(states) + notices),
    )


def checked_optimum(campaign: FittedCampaign, outcomes: Floats, notices: list[Notice]) -> float:
    optimum = float(np.exp(outcomes[SALINITY]))
    highest = highest_salinity(campaign.formulation.salinity_scale)
    if not campaign.model.usual_salinity / 1000.0 < optimum < highest:
        side = "hydrophilic for any brine" if optimum >= highest else "lipophilic even for fresh water"
        raise InvalidInput(f"In that state the formulation is too {side}, so it has no optimum.")
    notices += check_salinity(optimum, campaign.formulation.salinity_scale, "The optimum")
    return optimum


def _optimum(campaign: FittedCampaign, outcome: int, local: Local) -> PredictedOptimum:
    centre = local.outcomes[0, outcome]

    def interval(of_new_scan: bool) -> list[float]:
        reach = min(campaign.surface.reach(local.slopes, of_new_scan)[0, outcome], 50.0)
        return [float(np.exp(centre + side * reach)) for side in (-1.0, 1.0)]

    return PredictedOptimum(value=np.exp(centre), interval=interval(True), model_interval=interval(False))


def _range(campaign: FittedCampaign, at_optimum: Equilibrium, cells: Cells, errors: Optima) -> PredictedRange | None:
    if (limits := landmarks_of(at_optimum).type_iii_range) is None:
        return None
    lower_draws, upper_draws = edges_with_errors(campaign.trial.system, cells, errors)
    return PredictedRange(lower=_edge(limits.lower, lower_draws), upper=_edge(limits.upper, upper_draws))


def _edge(value: float | None, draws: Floats) -> Predicted | None:
    if value is None:
        return None
    lowest, highest = np.quantile(draws, ENDS).tolist()
    # An edge at fresh water lies past the reach of the draws' search.
    return Predicted(value=value, interval=[min(value, lowest), max(value, highest)])


def _limit(campaign: FittedCampaign, states: States, notices: list[Notice]) -> Predicted | None:
    if (trend := campaign.summary.aqueous_stability) is None:
        return None
    notices += stability_notices(trend, campaign.model, states)
    centre, deviation = predict_limits(trend, campaign.formulation, states)
    ends = centre + deviation * stats.t.ppf(ENDS, trend.degrees_of_freedom)
    return Predicted(value=np.exp(min(centre.item(), 50.0)), interval=np.exp(np.minimum(ends, 50.0)).tolist())

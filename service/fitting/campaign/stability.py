"""The salinity at which a slug clouds, as a simple trend: ln(limit) is linear in each dose and in temperature."""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from service.fitting.campaign.model import CampaignModel
from service.fitting.campaign.states import States
from service.fitting.campaign.terms import varies
from service.fitting.results.campaign import StabilityTrend
from service.formulations.schema import Formulation
from service.wording.notices import Notice
from solvers.fitting.campaigns.stability import fit_linear_trend

TEMPERATURE = "temperature_c"
# Wide priors, in ln(limit) per unit, which keep a slope finite when its variable moved with another.
DOSE_SPREAD, TEMPERATURE_SPREAD = 2.0, 0.05


class Limits(NamedTuple):
    """ln(limit) in each state, and the standard deviation of a new measurement of it."""

    centre: Floats
    deviation: Floats


def fit_stability(model: CampaignModel, notices: list[Notice]) -> StabilityTrend | None:
    limits = np.array([scan.aqueous_stability_salinity for scan in model.scans], dtype=float)
    if not (measured := np.flatnonzero(np.isfinite(limits))).size:
        return None
    moves = moves_from_reference(model.request.formulation, model.states.take(measured))
    names = [name for name, values in moves.items() if varies(values)]
    observed = np.log(limits[measured])
    spreads = [TEMPERATURE_SPREAD if name == TEMPERATURE else DOSE_SPREAD for name in names]
    trend = fit_linear_trend([moves[name] for name in names], observed, spreads)
    if trend.is_scatter_assumed:
        message = f"Too few aqueous stability limits show their scatter, so it is taken as {trend.scatter:.0%}."
        notices.append(Notice(code="scatter_assumed", message=message))
    return StabilityTrend(
        at_reference=float(np.exp(trend.level)),
        slopes=dict(zip(names, trend.slopes, strict=True)),
        scatter_pct=100.0 * trend.scatter,
        degrees_of_freedom=trend.freedom,
        covariance=trend.covariance.tolist(),
    )


def predict_limits(trend: StabilityTrend, reference: Formulation, states: States) -> Limits:
    moves = moves_from_reference(reference, states)
    design = np.column_stack([np.ones(states.size), *(moves[name] for name in trend.slopes)])
    variance = np.einsum("sp,pq,sq->s", design, np.array(trend.covariance), design) + (trend.scatter_pct / 100.0) ** 2
    return Limits(design @ [np.log(trend.at_reference), *trend.slopes.values()], np.sqrt(variance))


def stability_notices(trend: StabilityTrend, model: CampaignModel, states: States) -> list[Notice]:
    measured = np.flatnonzero([scan.aqueous_stability_salinity is not None for scan in model.scans])
    then = moves_from_reference(model.request.formulation, model.states.take(measured))
    now = moves_from_reference(model.request.formulation, states)
    together = {name: np.append(then[name], now[name]) for name in now}
    notices = []
    if unknown := [name for name in now if name not in trend.slopes and varies(together[name])]:
        message = f"The aqueous stability limit does not move with {', '.join(unknown)}: no measured limit varies that."
        notices.append(Notice(code="stability_held", message=message))
    if beyond := [name for name in trend.slopes if np.ptp(together[name]) > 1.02 * np.ptp(then[name])]:
        message = f"The aqueous stability limit is outside what was measured in {', '.join(beyond)}."
        notices.append(Notice(code="extrapolated", message=message))
    return notices


def moves_from_reference(reference: Formulation, states: States) -> dict[str, Floats]:
    moves = {each.name: doses - each.wt_pct for each, doses in zip(reference.chemicals, states.wt_pct, strict=True)}
    if reference.temperature_c is not None:
        moves[TEMPERATURE] = states.temperature_c - reference.temperature_c
    return moves

"""The salinity at which a slug clouds, as a simple trend: ln(limit) is linear in each dose and in temperature."""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from service.fitting.campaign.problem import CampaignModel
from service.fitting.campaign.states import States
from service.fitting.campaign.terms import varies
from service.fitting.results.campaign import StabilityTrend
from service.formulations.schema import Formulation
from service.wording.notices import Notice

TEMPERATURE = "temperature_c"
# Wide priors, in ln(limit) per unit, which keep a slope finite when its variable moved with another.
LEVEL_SPREAD, DOSE_SPREAD, TEMPERATURE_SPREAD = 100.0, 2.0, 0.05
# A cloud point is read between two tubes, so never better than the first. The second stands in among few scans.
LEAST_SCATTER, ASSUMED_SCATTER, LEAST_FREEDOM = 0.02, 0.1, 2


class Limits(NamedTuple):
    """ln(limit) in each state, and the standard deviation of a new measurement of it."""

    centre: Floats
    deviation: Floats


def fit_stability(model: CampaignModel, notices: list[Notice]) -> StabilityTrend | None:
    limits = np.array([scan.aqueous_stability_salinity for scan in model.scans], dtype=float)
    if not (measured := np.flatnonzero(np.isfinite(limits))).size:
        return None
    moves = moves_from_reference(model.request.own, model.states.take(measured))
    names, observed = [name for name, values in moves.items() if varies(values)], np.log(limits[measured])
    design = np.column_stack([np.ones(measured.size), *(moves[name] for name in names)])
    spreads = np.array([LEVEL_SPREAD, *(TEMPERATURE_SPREAD if name == TEMPERATURE else DOSE_SPREAD for name in names)])
    freedom, scatter = measured.size - int(np.linalg.matrix_rank(design)), ASSUMED_SCATTER
    if freedom >= LEAST_FREEDOM:
        misses = observed - design @ np.linalg.lstsq(design, observed)[0]
        scatter = max(float(np.sqrt(misses @ misses / freedom)), LEAST_SCATTER)
    else:
        message = f"Too few aqueous stability limits show their scatter, so it is taken as {ASSUMED_SCATTER:.0%}."
        notices.append(Notice(code="scatter_assumed", message=message))
    covariance = np.linalg.inv(design.T @ design / scatter**2 + np.diag(spreads**-2.0))
    level, *slopes = (covariance @ design.T @ (observed - observed.mean()) / scatter**2).tolist()
    return StabilityTrend(
        at_reference=float(np.exp(level + observed.mean())),
        slopes=dict(zip(names, slopes, strict=True)),
        scatter_pct=100.0 * scatter,
        degrees_of_freedom=max(freedom, LEAST_FREEDOM),
        covariance=covariance.tolist(),
    )


def predict_limits(trend: StabilityTrend, reference: Formulation, states: States) -> Limits:
    moves = moves_from_reference(reference, states)
    design = np.column_stack([np.ones(states.size), *(moves[name] for name in trend.slopes)])
    variance = np.einsum("sp,pq,sq->s", design, np.array(trend.covariance), design) + (trend.scatter_pct / 100.0) ** 2
    return Limits(design @ [np.log(trend.at_reference), *trend.slopes.values()], np.sqrt(variance))


def stability_notices(trend: StabilityTrend, model: CampaignModel, states: States) -> list[Notice]:
    measured = np.flatnonzero([scan.aqueous_stability_salinity is not None for scan in model.scans])
    then = moves_from_reference(model.request.own, model.states.take(measured))
    now = moves_from_reference(model.request.own, states)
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

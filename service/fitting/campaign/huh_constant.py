"""A campaign's one Huh constant, from the scans that have tensions beside their ratios."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from service.fitting.campaign.own_scans import OwnFit, fit_alone
from service.fitting.campaign.schema import CompletedCampaignFit
from service.fitting.results.fit import FitResult, FittedParameter
from service.fitting.scan.problem import HUH_CONSTANT, with_tension
from service.formulations.schema import Formulation
from service.paths import parse_path, with_values
from service.scans.readings import TENSIONS
from solvers.fitting.problem import Progress
from solvers.fitting.uncertainty import CONFIDENCE


class OwnFits(NamedTuple):
    """`request` holds the `constant`, if one was found."""

    request: CompletedCampaignFit
    constant: FittedParameter | None
    fits: list[OwnFit]


def fit_each_scan(request: CompletedCampaignFit, progress: Progress) -> OwnFits:
    """A scan that has only tensions is fitted again, with the constant that the others found."""
    fits = []
    for done, scan in enumerate(request.scans):
        progress(done / len(request.scans))
        fits.append(fit_alone(request, scan))
    if (constant := _pooled(fits)) is None:
        return OwnFits(request, None, fits)
    formulation = with_values(with_tension(request.formulation), {parse_path(HUH_CONSTANT): constant.value})
    request = with_tension_of(request, formulation)
    for k, (scan, fit) in enumerate(zip(request.scans, fits, strict=True)):
        if HUH_CONSTANT not in fit.problem.names and set(fit.problem.fit_problem.series) & set(TENSIONS):
            fits[k] = fit_alone(request, scan)
    return OwnFits(request, constant, fits)


def with_tension_of(request: CompletedCampaignFit, formulation: Formulation) -> CompletedCampaignFit:
    return request.model_copy(update={"formulation": request.formulation.model_copy(update={"ift": formulation.ift})})


def add_constant(result: FitResult, constant: FittedParameter) -> None:
    count = len(result.parameters)
    result.parameters[HUH_CONSTANT] = constant
    result.correlations = [*([*row, 0.0] for row in result.correlations), [*[0.0] * count, 1.0]]


def _pooled(fits: list[OwnFit]) -> FittedParameter | None:
    """The mean of the logarithms, with the scatter between scans by DerSimonian and Laird's (1986) method."""
    measured = [fit.solution for fit in fits if HUH_CONSTANT in fit.problem.names]
    measured = [each for each in measured if not (each.uncertainty.undetermined[-1] or each.uncertainty.at_bound[-1])]
    if not measured:
        return None
    logs = np.array([each.optimum.position[-1] for each in measured])
    variances = np.array([each.uncertainty.covariance[-1, -1] for each in measured]) + 1e-12
    quantile = measured[0].uncertainty.quantile
    if len(measured) > 1:
        weights = 1.0 / variances
        excess = weights @ (logs - np.average(logs, weights=weights)) ** 2 - (logs.size - 1)
        variances += max(excess, 0.0) / (weights.sum() - weights @ weights / weights.sum())
        quantile = float(stdtrit(max(logs.size - 1, 3), 0.5 + CONFIDENCE / 2))
    value = np.exp(np.average(logs, weights=1.0 / variances))
    error = (1.0 / variances).sum() ** -0.5
    interval = (value * np.exp([-quantile * error, quantile * error])).tolist()
    return FittedParameter(value=value, standard_error=value * error, interval=interval, status="determined")

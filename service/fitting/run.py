"""Carry out a resolved fit request."""

from service.fitting.campaign.fit import run_campaign
from service.fitting.campaign.schema import CampaignFit
from service.fitting.comparison import compare
from service.fitting.options import share_of
from service.fitting.requests import Comparison, FitRequest
from service.fitting.results.fit import FitResult
from service.fitting.scan.fit import ScanFit
from service.fitting.single_fit import fit_once
from solvers.fitting.problem import Progress

# Raise this when a change to a model or a search can change a result, so that cached jobs are not reused.
MODEL_VERSION = 3


def run_fit(request: FitRequest, progress: Progress = lambda _: None) -> FitResult:
    if isinstance(request, Comparison):
        return compare(request, progress)
    if isinstance(request, CampaignFit):
        return run_campaign(request, progress)
    if isinstance(request, ScanFit) and request.compare_partitioning:
        own = fit_once(request, share_of(progress, 0.0, 0.5))
        at_interface = fit_once(request.at_interface(), share_of(progress, 0.5, 1.0))
        return FitResult(**dict(own.summary), all_at_interface=at_interface.summary)
    return FitResult(**dict(fit_once(request, progress).summary))

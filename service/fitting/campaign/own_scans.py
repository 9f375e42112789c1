"""Each scan of a campaign by itself: its own L, S* and σ*, with no slopes."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from service.fitting.campaign.schema import CompletedCampaignFit, CompletedScan
from service.fitting.scan.problem import ScanProblem
from service.fitting.scan.schema import CompletedScanFit
from service.fitting.scan.warnings import misfit_notices
from service.formulations.reference import own_reference
from service.formulations.schema import HldNacModel
from service.formulations.system import build_system
from service.scans.conditions import in_state
from service.wording.notices import Notice
from solvers.fitting.campaigns.mixed import Scan
from solvers.fitting.scans.fit import ScanSolution, fit_scan

OF_THE_FLASH = {"type", "surfactant_volume_correction", "catastrophic_inversion", "type_i_lobe", "type_ii_lobe"}


class OwnFit(NamedTuple):
    problem: ScanProblem
    solution: ScanSolution
    notices: list[Notice]

    @property
    def as_evidence(self) -> Scan:
        problem = replace(self.solution.problem, whitening=self.solution.likeliest, loss="linear")
        return Scan(problem, self.solution.optimum.position, self.solution.uncertainty.undetermined)


def own_request(campaign: CompletedCampaignFit, scan: CompletedScan) -> CompletedScanFit:
    formulation = in_state(campaign.formulation, scan)
    plain = {
        "model": HldNacModel(**formulation.model.model_dump(include=OF_THE_FLASH), **own_reference(formulation)),
        "effective_salinity": None,
        "cosolvents": [each.model_copy(update={"salinity_slope": 0.0}) for each in formulation.cosolvents],
    }
    return CompletedScanFit(
        type="salinity_scan",
        formulation=formulation.model_copy(update=plain),
        observations=scan.observations,
        **campaign.model_dump(include={"weighting", "loss", "seed", "salinity_error_pct"}),
    )


def own_problem(request: CompletedScanFit) -> ScanProblem:
    return ScanProblem(request, is_soap_alike=True)


def fit_alone(campaign: CompletedCampaignFit, scan: CompletedScan) -> OwnFit:
    return _fit_once(own_request(campaign, scan).model_dump_json())


@lru_cache(maxsize=256)
def _fit_once(described: str) -> OwnFit:
    """A campaign is fitted again as it grows, and most of its scans are then the same."""
    request = CompletedScanFit.model_validate_json(described)
    problem = own_problem(request)
    regression, tubes = problem.fit_problem.regression, problem.tubes
    solution = fit_scan(regression, problem.sources, request.seed, lambda _: None)
    system = build_system(problem.formulation_at(regression.to_values(solution.optimum.position)))
    return OwnFit(
        problem, solution, tubes.notices + misfit_notices(solution, system, tubes, problem.request.salinity_error_pct)
    )

"""Each scan of a campaign by itself: its own L, S* and σ*, with no slopes."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from models.arrays import Floats
from service.fitting.campaign.schema import CampaignFit, FittedScan
from service.fitting.campaign.states import in_state
from service.fitting.scan.fit import ScanCase, ScanFit
from service.fitting.scan.report import misfit_notices, tube_types
from service.formulations.reference import own_reference
from service.formulations.schema import Formulation, HldNacModel
from service.formulations.system import build_system
from service.wording.notices import Notice
from solvers.fitting.campaigns.mixed import Scan
from solvers.fitting.problem import Parameter
from solvers.fitting.scans.fit import ScanSolution, fit_scan

OF_THE_FLASH = {"type", "surfactant_volume_correction", "catastrophic_inversion", "type_i_lobe", "type_ii_lobe"}


class MixtureFit(ScanFit):
    """S* and σ* are those of surfactant and soap together."""

    def formulation_at(self, parameters: tuple[Parameter, ...], values: Floats) -> Formulation:
        formulation = super().formulation_at(parameters, values)
        if formulation.soap is None:
            return formulation
        alike = formulation.model.model_dump(include={"optimum_salinity", "optimum_solubilization_ratio"})
        return formulation.model_copy(update={"soap": formulation.soap.model_copy(update=alike)})


class OwnFit(NamedTuple):
    prepared: ScanCase
    solution: ScanSolution
    notices: list[Notice]

    @property
    def as_evidence(self) -> Scan:
        problem = replace(self.solution.problem, whitening=self.solution.likeliest, loss="linear")
        return Scan(problem, self.solution.optimum.position)


def own_request(campaign: CampaignFit, scan: FittedScan) -> MixtureFit:
    formulation = in_state(campaign.own, scan)
    plain = {
        "model": HldNacModel(**formulation.model.model_dump(include=OF_THE_FLASH), **own_reference(formulation)),
        "effective_salinity": None,
        "cosolvents": [each.model_copy(update={"salinity_slope": 0.0}) for each in formulation.cosolvents],
    }
    return MixtureFit(
        type="salinity_scan",
        formulation=formulation.model_copy(update=plain),
        observations=scan.observations,
        **campaign.model_dump(include={"weighting", "loss", "seed", "salinity_error_pct"}),
    )


def fit_alone(campaign: CampaignFit, scan: FittedScan) -> OwnFit:
    return _fit_once(own_request(campaign, scan).model_dump_json())


@lru_cache(maxsize=256)
def _fit_once(described: str) -> OwnFit:
    """A campaign is fitted again as it grows, and most of its scans are then the same."""
    request = MixtureFit.model_validate_json(described)
    prepared = request.scan_case()
    problem = prepared.case.problem
    solution = fit_scan(problem, prepared.sources, request.seed, lambda _: None)
    system = build_system(request.formulation_at(problem.parameters, problem.to_values(solution.optimum.position)))
    notices = misfit_notices(solution, prepared.rack.readings, tube_types(system, prepared.rack))
    return OwnFit(prepared, solution, prepared.rack.notices + notices)

"""Each scan of a campaign by itself: its own L, S* and σ*, with no slopes."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from service.fitting.campaign.schema import CompletedCampaignFit, CompletedScan
from service.fitting.campaign.terms import frees_huh_constant
from service.fitting.scan.outcome import ScanOutcome, fit_with_crossing
from service.fitting.scan.problem import ScanProblem, usual_parameters
from service.fitting.scan.schema import CompletedScanFit
from service.formulations.reference import own_reference
from service.formulations.schema import HldNacModel
from service.scans.conditions import in_state
from service.scans.readings import read_tubes
from service.wording.notices import Notice
from solvers.fitting.campaigns.mixed import OUTCOMES, RATIO, SALINITY, Scan
from solvers.fitting.problem import Prediction, Problem
from solvers.fitting.scans.fit import ScanSolution
from solvers.fitting.search import residuals
from solvers.fitting.uncertainty import sensitivities

OF_THE_FLASH = {"type", "surfactant_volume_correction", "catastrophic_inversion", "type_i_lobe", "type_ii_lobe"}


class OwnFit(NamedTuple):
    """The parameters are the three outcomes, and then Huh's constant if the scan measures it."""

    problem: ScanProblem
    outcome: ScanOutcome

    @property
    def solution(self) -> ScanSolution:
        return self.outcome.solution

    def notices(self, unlikely: float) -> list[Notice]:
        return self.problem.tubes.notices + self.outcome.notices(unlikely)

    @property
    def as_evidence(self) -> Scan:
        solution = self.solution
        allowance = self.outcome.allowance
        count = len(OUTCOMES)
        problem = replace(solution.problem, whitening=solution.likeliest, loss="linear")
        position = solution.optimum.position
        doubt, shift = np.zeros((2, count))
        if allowance is not None:
            doubt[[SALINITY, RATIO]], shift[[SALINITY, RATIO]] = allowance.spread, allowance.shift
        if position.size > count:
            problem = _whatever_the_constant(problem, position)
        return Scan(problem, position[:count], solution.uncertainty.undetermined[:count], doubt, shift)

    def predicted(self, outcomes: Floats) -> Prediction | None:
        return self.solution.problem.at(np.append(outcomes, self.solution.optimum.position[len(OUTCOMES) :]))


def _whatever_the_constant(problem: Problem, position: Floats) -> Problem:
    """The same in the outcomes alone. Huh's constant moves the residuals in one direction, which is taken out."""
    direction = sensitivities(lambda at: residuals(at, problem), position, problem.bounds)[:, -1]
    direction /= max(float(np.linalg.norm(direction)), 1e-300)

    def predict(values: Floats) -> Prediction:
        errors = residuals(np.append(np.log(values), position[-1]), problem)
        return Prediction(np.empty(0), limits=errors - direction * (direction @ errors))

    none = np.empty(0)
    no_points = np.empty(0, int)
    return Problem(
        problem.parameters[:-1], predict, none, none, no_points, no_points, limit_points=np.full(direction.size, -1)
    )


def own_request(campaign: CompletedCampaignFit, scan: CompletedScan) -> CompletedScanFit:
    formulation = in_state(campaign.formulation, scan)
    plain = {
        "model": HldNacModel(**formulation.model.model_dump(include=OF_THE_FLASH), **own_reference(formulation)),
        "effective_salinity": None,
        "cosolvents": [each.model_copy(update={"salinity_slope": 0.0}) for each in formulation.cosolvents],
    }
    formulation = formulation.model_copy(update=plain)
    parameters = None
    if frees_huh_constant(campaign):
        parameters = usual_parameters(formulation, read_tubes(formulation, scan.observations))
    return CompletedScanFit(
        type="salinity_scan",
        formulation=formulation,
        observations=scan.observations,
        parameters=parameters,
        **campaign.model_dump(include={"weighting", "loss", "seed", "salinity_error_pct", "keep_bad_tubes"}),
    )


def own_problem(request: CompletedScanFit) -> ScanProblem:
    return ScanProblem(request, is_soap_alike=True)


def fit_alone(campaign: CompletedCampaignFit, scan: CompletedScan) -> OwnFit:
    problem = own_problem(own_request(campaign, scan))
    return OwnFit(problem, fit_with_crossing(problem, lambda _: None))

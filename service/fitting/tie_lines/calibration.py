"""Calibrate UNIFAC to one measured tie line or more.

Each fraction is taken to be good to 0.002. Priors hold what the lines do not fix, with standard deviations of 2/√M for
the weight of each of M tables, 0.5 for A, 0.4 for B and 1 for C.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import stats

from models.arrays import Floats, Integers
from models.lle.mixture import Mixtures
from service.fitting.problem import FitProblem, Solution, share_of
from service.fitting.results.tie_lines import TieLineSummary
from service.fitting.summary import Fitted, summarise
from service.fitting.tie_lines.both_liquids import fit_problem_of
from service.fitting.tie_lines.calibration_unknowns import CalibrationUnknowns
from service.fitting.tie_lines.problem import TieLineProblem
from service.fitting.tie_lines.solution import TieLineSolution
from service.fitting.tie_lines.summary import summarise_fit
from service.lle.activity_models.unifac import UnifacModel
from service.lle.band import prediction_notices
from service.lle.diagram_band import add_band
from service.wording.notices import Notice
from solvers.fitting.problem import Progress
from solvers.fitting.search import Optimum
from solvers.fitting.tie_lines.calibration import NOISE, Calibrated, Calibrator
from solvers.fitting.tie_lines.objectives import Target
from solvers.fitting.tie_lines.pairs import Pair, shown_pairs
from solvers.fitting.tie_lines.predictions import Predictor
from solvers.fitting.uncertainty import CONFIDENCE, Uncertainty
from solvers.lle.basis import from_moles
from solvers.lle.binary import gaps_on_edge
from solvers.lle.calibrated import calibrated

LINES_FOR_NRTL = 3
# A line with less than this of its scarcest component says little of how that one divides.
LEAN = 0.02


class FoundCalibration(NamedTuple):
    """`fitted` has the liquids that it predicts for the observations."""

    model: UnifacModel
    best: Calibrated
    covariance: Floats
    fitted: Floats
    fit_problem: FitProblem


def find_calibration(problem: TieLineProblem, progress: Progress) -> FoundCalibration:
    unknowns = problem.unknowns
    assert isinstance(unknowns, CalibrationUnknowns) and unknowns.prior_spreads is not None
    tables = unknowns.given.tables_for(problem.components)
    terms = [tables.terms(at.temperature_k) for at in problem.surroundings]

    def build(positions: Floats, conditions: Integers) -> Mixtures:
        progress(0.0)
        return calibrated([terms[k] for k in conditions], positions)

    fit_problem = fit_problem_of(problem, build)
    target = Target(problem.lines, problem.table, problem.as_table(fit_problem.regression.scale))
    spreads = NOISE * unknowns.prior_spreads
    calibrator = Calibrator(build, target, spreads, problem.expected, problem.request.allow_unseen_splits)
    best = calibrator.run()
    covariance = calibrator.covariance(best.position)
    model = unknowns.model_at(best.position, covariance)
    model.fitted_from_k, model.fitted_to_k = float(problem.temperatures.min()), float(problem.temperatures.max())
    fitted = Predictor(problem.lines).liquids_of(build(best.position[None], np.arange(len(terms)))[0])
    return FoundCalibration(model, best, covariance, fitted, fit_problem)


def calibrate(problem: TieLineProblem, point_noun: str, progress: Progress) -> Fitted:
    model, best, covariance, fitted, fit_problem = find_calibration(problem, share_of(progress, 0.1, 0.9))
    solution = Solution(fit_problem, best.position, _uncertainty(problem, fit_problem, best.position, covariance))
    shown = shown_pairs(problem.lines) | problem.expected.splitting | _predicted_pairs(problem)
    found = TieLineSolution(
        fit_problem=fit_problem,
        optimum=Optimum(best.position, best.cost, np.empty((0, best.position.size)), np.empty(0)),
        fitted=fitted,
        verdict=best.verdict,
        is_restrained=best.is_restrained,
        unseen_pairs=best.verdict.split_pairs - shown,
    )
    result = summarise(solution, point_noun, problem.components.names)
    result.components, result.model = problem.request.components, model
    result.tie_lines, notices = summarise_fit(problem, found, model, solution.uncertainty.degrees_of_freedom)
    assert result.tie_lines
    _add_bands(result.tie_lines, problem, model)
    result.warnings += [*notices, *_advice(problem), *prediction_notices(model, problem.surroundings[0])]
    return Fitted(result, solution)


def _predicted_pairs(problem: TieLineProblem) -> set[Pair]:
    """Those that split before the calibration, and so are no surprise after it."""
    assert isinstance(problem.unknowns, CalibrationUnknowns)
    mixture = problem.unknowns.given.build(problem.surroundings[0])
    pairs = combinations(range(len(problem.components)), 2)
    return {pair for pair in pairs if len(gaps_on_edge(mixture, pair, must_converge=False))}


def _uncertainty(problem: TieLineProblem, fit_problem: FitProblem, position: Floats, covariance: Floats) -> Uncertainty:
    """The noise is stated and the priors bound every parameter, so the intervals need no degrees of freedom."""
    regression = fit_problem.regression
    quantile = float(stats.norm.ppf(0.5 + CONFIDENCE / 2))
    assert problem.unknowns.prior_spreads is not None and regression.independent is not None
    fixed_by_the_data = float((1.0 - np.diag(covariance) / (NOISE * problem.unknowns.prior_spreads) ** 2).sum())
    none = np.zeros(position.size, bool)
    with np.errstate(divide="ignore"):
        deviations = NOISE / regression.scale
    return Uncertainty(
        covariance=covariance,
        ends=position + np.outer([-1.0, 1.0], quantile * np.sqrt(np.diag(covariance))),
        quantile=quantile,
        degrees_of_freedom=max(round(regression.independent - fixed_by_the_data), 0),
        deviations=deviations,
        at_bound=none,
        undetermined=none,
        outliers=np.zeros(deviations.size, bool),
    )


def _add_bands(summary: TieLineSummary, problem: TieLineProblem, model: UnifacModel) -> None:
    for diagram in summary.diagrams:
        at = problem.surroundings[0]
        add_band(diagram, model, at._replace(temperature_k=diagram.temperature_k or at.temperature_k))
    for in_moles, on_basis in zip(summary.diagrams, summary.diagrams_on_basis, strict=False):
        on_basis.band = [from_moles(np.array(polygon), problem.per_mole).tolist() for polygon in in_moles.band]


def _advice(problem: TieLineProblem) -> list[Notice]:
    midpoints = problem.measured.feeds[problem.lines.is_line]
    if len(midpoints) >= LINES_FOR_NRTL:
        message = f"From {LINES_FOR_NRTL} tie lines on, a fit of NRTL is usually as good or better. Compare the two."
        return [Notice(code="enough_for_nrtl", message=message)]
    if len(problem.components) > 2 and len(midpoints) and midpoints.max(axis=0).min() < LEAN:
        scarce = problem.components.names[midpoints.max(axis=0).argmin()]
        message = f"The data hold little {scarce}. A tie line with a middling amount of it would about halve the error."
        return [Notice(code="lean_tie_line", message=message)]
    return []

"""Fit a liquid-liquid model, or HLD-NAC's constant oil ratio, to measured tie lines."""

import numpy as np

from service.fitting.problem import FitProblem, Solution, share_of
from service.fitting.summary import Fitted, summarise
from service.fitting.tie_lines import both_liquids, one_liquid
from service.fitting.tie_lines.calibration import calibrate
from service.fitting.tie_lines.problem import TieLineProblem, problem_of
from service.fitting.tie_lines.schema import CompletedTieLineFit
from service.fitting.tie_lines.solution import TieLineSolution
from service.fitting.tie_lines.summary import summarise_fit
from service.lle.activity_models.unifac import UnifacModel
from solvers.fitting.problem import Progress
from solvers.fitting.uncertainty import Uncertainty, assess

TIE_LINE = "tie line"


def tie_line_problem(request: CompletedTieLineFit) -> FitProblem:
    problem = problem_of(request)
    return both_liquids.fit_problem_of(problem) if problem.is_staged else one_liquid.fit_problem_of(problem)


def fit_tie_lines(request: CompletedTieLineFit, progress: Progress) -> Fitted:
    problem = problem_of(request)
    if isinstance(request.model, UnifacModel):
        return calibrate(problem, TIE_LINE, progress)
    search = both_liquids.find if problem.is_staged else one_liquid.find
    found = search(problem, share_of(progress, 0.0, 0.9))
    uncertainty = assess(found.fit_problem.regression, found.optimum, found.profile)
    solution = Solution(found.fit_problem, found.optimum.position, _as_reported(uncertainty, problem, found))
    model = problem.fitted_model(solution.values)
    result = summarise(solution, TIE_LINE, problem.components.names)
    result.components, result.model = request.components, model
    result.tie_lines, notices = summarise_fit(problem, found, model, uncertainty.degrees_of_freedom)
    result.warnings += notices
    return Fitted(result, solution)


def _as_reported(uncertainty: Uncertainty, problem: TieLineProblem, found: TieLineSolution) -> Uncertainty:
    """With the degrees of freedom that papers count, and without errors where the data leave none to estimate."""
    regression = found.fit_problem.regression
    if uncertainty.degrees_of_freedom < 1:
        uncertainty = uncertainty._replace(
            covariance=np.full_like(uncertainty.covariance, np.nan),
            deviations=np.full_like(uncertainty.deviations, np.nan),
        )
    if problem.is_staged:
        # A model's own misfit near the plait point would pass for outliers, so only a stray line has any.
        is_stray = np.isin(regression.point, [stray.line for stray in found.strays])
        uncertainty = uncertainty._replace(outliers=uncertainty.outliers & is_stray)
    readings = problem.count_readings(regression.scale, for_errors=False)
    return uncertainty._replace(degrees_of_freedom=max(readings - len(regression.parameters), 0))

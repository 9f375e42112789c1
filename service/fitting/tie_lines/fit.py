"""Fit a liquid-liquid model, or HLD-NAC's constant oil ratio, to measured tie lines."""

from typing import Self

import numpy as np

from service.context import Context
from service.fitting.options import FitProblem, Solution, share_of
from service.fitting.tie_lines import both_liquids, one_liquid
from service.fitting.tie_lines.complete import written_out
from service.fitting.tie_lines.problem import study_of
from service.fitting.tie_lines.schema import TieLineOptions
from service.fitting.tie_lines.summary import summarise_fit
from service.wording.notices import Notice
from solvers.fitting.problem import Progress
from solvers.fitting.uncertainty import assess


class TieLineFit(TieLineOptions):
    """Parameters are named by their path in the model, such as `tau.0.1`. Components may come in any order."""

    def resolved(self, context: Context, notices: list[Notice]) -> Self:
        resolved = self.model_copy(update=written_out(self, context, notices))
        notices += study_of(resolved).notices
        return resolved

    def case(self) -> FitProblem:
        study = study_of(self)
        return both_liquids.case_of(study) if study.is_staged else one_liquid.case_of(study)

    def solve(self, progress: Progress) -> Solution:
        study = study_of(self)
        find = both_liquids.find if study.is_staged else one_liquid.find
        solution = find(study, share_of(progress, 0.0, 0.9))
        problem = solution.case.problem
        uncertainty = assess(problem, solution.optimum, solution.profile)
        model = study.fitted_model(problem.to_values(solution.optimum.position))
        summary, notices = summarise_fit(study, solution, model, uncertainty.degrees_of_freedom)
        if uncertainty.degrees_of_freedom < 1:
            uncertainty = uncertainty._replace(
                covariance=np.full_like(uncertainty.covariance, np.nan),
                deviations=np.full_like(uncertainty.deviations, np.nan),
            )
        if study.is_staged:
            # A model's own misfit near the plait point would pass for outliers, so only a stray line has any.
            is_stray = np.isin(problem.point, [stray.line for stray in solution.strays])
            uncertainty = uncertainty._replace(outliers=uncertainty.outliers & is_stray)
        readings = study.count_readings(problem.scale, for_errors=False)
        uncertainty = uncertainty._replace(degrees_of_freedom=max(readings - len(problem.parameters), 0))
        fields = {"components": self.components, "model": model, "tie_lines": summary}
        return Solution(solution.case, solution.optimum, uncertainty, fields, notices)

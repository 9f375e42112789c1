"""A fitted campaign's optimum in any state: its straight trend, its bends, and the doubt in both."""

from typing import NamedTuple

import numpy as np
from scipy import special

from models.arrays import Floats
from service.fitting.campaign.anchoring import anchored
from service.fitting.campaign.assumed import NUDGE, nudged_assumptions
from service.fitting.campaign.bends import Bends
from service.fitting.campaign.model import CampaignModel
from service.fitting.campaign.states import States
from service.formulations.schema import Formulation
from service.scans.conditions import state_of
from solvers.fitting.campaigns.bends import Errors, fit_random_terms
from solvers.fitting.campaigns.diagnostics import Residuals
from solvers.fitting.campaigns.intervals import LEAST_FREEDOM
from solvers.fitting.campaigns.mixed import LENGTH, CampaignSolution, Evidence
from solvers.fitting.uncertainty import CONFIDENCE

NORMAL_QUANTILE = float(special.ndtri(0.5 + CONFIDENCE / 2))


class Local(NamedTuple):
    """In some states: the trend's outcomes, what the bends add, and the slopes, indexed [state, outcome, term]."""

    straight: Floats
    bent_by: Floats
    slopes: Floats

    @property
    def outcomes(self) -> Floats:
        return self.straight + self.bent_by


class Surface:
    """The terms are the trend's parameters, then the `bends`, then the `assumptions`, each in units of its prior."""

    def __init__(self, model: CampaignModel, position: Floats, tubes: Evidence) -> None:
        self.model = model
        self.trial = model.at(position)
        trend = model.trend
        self.own = model.states_of([state_of(self.trial.formulation)])
        steps = trend.steps(position)
        self._nudged = [model.at(position + step) for step in np.diag(steps)]
        self._per_step = trend.spread / steps * ~trend.at_bound(position)
        self.assumptions = nudged_assumptions(model, self.trial)
        self._at_scans = model.outcomes(self.trial, model.states)
        self.bends = Bends(model, self.trial, self._at_scans, self.own)
        self._usual_slopes = self._slopes(model.states, self._at_scans)
        self.bends.fit_sizes(tubes, self._at_scans, self._usual_slopes, len(model.terms))
        self.solution = fit_random_terms(tubes, self._at_scans, self._slopes(model.states, self._at_scans))
        self.errors = Errors.of(self.solution.covariance, len(model.terms))
        self.freedom: Floats = np.maximum(Residuals(self.solution).freedom, LEAST_FREEDOM)

    def at(self, states: States) -> Local:
        straight = self.model.outcomes(self.trial, states)
        slopes = self._slopes(states, straight)
        bent_by = slopes @ self.solution.position
        bent_by[:, LENGTH] = 0.0
        return Local(straight, bent_by, slopes)

    def deviations(self, slopes: Floats) -> Floats:
        """Of the model's own outcomes, indexed [state, outcome]."""
        variances: Floats = ((slopes @ self.solution.covariance) * slopes).sum(axis=-1)
        return np.sqrt(np.abs(variances))

    def reach(self, slopes: Floats, of_new_scan: bool = False) -> Floats:
        """Half the width of each 95 % interval, in the logarithm, indexed [state, outcome]."""
        of_scans, of_priors = (np.linalg.norm(slopes @ part, axis=-1) for part in self.errors)
        of_scans = np.hypot(of_scans, self.solution.scatter * of_new_scan)
        student = special.stdtrit(self.freedom, 0.5 + CONFIDENCE / 2)
        reach: Floats = np.hypot(student * of_scans, NORMAL_QUANTILE * of_priors)
        return reach

    def anchored(self, formulation: Formulation, states: States) -> Formulation:
        """`states` holds the formulation's own. Flashed there, it gives the optimum with the bends."""
        local = self.at(states)
        return anchored(self.model, self.trial._replace(formulation=formulation), states, local.outcomes[0])

    def with_usual_bends(self, scatter: Floats) -> CampaignSolution:
        return fit_random_terms(self.solution.tubes, self._at_scans, self._usual_slopes, scatter)

    def _slopes(self, states: States, straight: Floats) -> Floats:
        fitted = np.stack([self.model.outcomes(trial, states) - straight for trial in self._nudged], axis=2)
        assumed = [(nudged(states) - straight) / NUDGE for nudged in self.assumptions.values()]
        return np.dstack([fitted * self._per_step, self.bends.slopes(states), *assumed])

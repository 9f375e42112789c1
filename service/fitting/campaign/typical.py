"""The doubt in a typical EACN coefficient K, which a campaign holds when its scans do not measure it."""

import numpy as np

from models.arrays import Floats
from service.fitting.campaign.model import CampaignModel, Trial
from service.fitting.campaign.terms import mole_fractions
from service.formulations.optimum import surfactant_values, typical_value
from service.formulations.schema import HldNacModel
from solvers.fitting.uncertainty import Uncertainty

K = "eacn_coefficient"


def with_doubt_in_eacns(uncertainty: Uncertainty, model: CampaignModel, trial: Trial) -> Uncertainty:
    """Scans give a crude's distance from a known oil only as its product with K. Its own S* does not depend on K."""
    known = model.states.eacn[model.states.crude < 0]
    formulation = trial.formulation
    if not (known.size and _spreads(trial).any()):
        return uncertainty
    assert isinstance(formulation.model, HldNacModel)
    shares = mole_fractions(formulation, model.states).mean(axis=1)
    relative = _spreads(trial) @ shares / abs(surfactant_values(formulation, formulation.model, K) @ shares)
    further = np.zeros(len(model.terms))
    further[[term.is_an_eacn for term in model.terms]] = relative * np.abs(trial.eacns[:, None] - known).min(axis=1)
    reach = np.hypot(0.5 * np.ptp(uncertainty.ends, axis=0), 2.0 * further)
    ends = uncertainty.ends.copy()
    is_wider = np.isfinite(reach) & (further > 0.0)
    ends[:, is_wider] = ends[:, is_wider].mean(axis=0) + np.outer([-1.0, 1.0], reach[is_wider])
    return uncertainty._replace(ends=ends, covariance=uncertainty.covariance + np.diag(is_wider * further**2))


def _spreads(trial: Trial) -> Floats:
    """Of each surfactant's K. It is zero where K was given or fitted."""
    formulation = trial.formulation
    assert isinstance(formulation.model, HldNacModel)
    typicals = [typical_value(formulation, formulation.model, each, K) for each in formulation.surfactants]
    return np.array([0.0 if each is None else each.spread for each in typicals])

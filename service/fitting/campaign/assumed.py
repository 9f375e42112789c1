"""What moves a campaign's optimum, but was assumed and not fitted: the gas's effect, and typical coefficients."""

from collections.abc import Callable
from functools import partial

import numpy as np

from models.arrays import Floats
from models.microemulsion.hld import COEFFICIENT_NAMES
from service.fitting.campaign.model import CampaignModel, Trial
from service.fitting.campaign.states import States
from service.formulations.optimum import surfactant_values, typical_value
from service.formulations.schema import HldNacModel
from service.formulations.system import build_system
from service.paths import Path, with_values

# Of the shift that the gas gives the EACN. Mixing by volume and not by mole would halve that shift.
GAS_SPREAD = 0.3
# Of a typical value whose family's spread is not on file. The extended sulfates' K varies by as much.
TYPICAL_SPREAD = 0.33
# In standard deviations.
NUDGE = 1e-4


def nudged_assumptions(model: CampaignModel, trial: Trial) -> dict[str, Callable[[States], Floats]]:
    """For each assumption, by name: the outcomes in any states, were it off by `NUDGE`."""
    formulation, hld_nac = trial.formulation, trial.formulation.model
    assert isinstance(hld_nac, HldNacModel)
    nudged: dict[str, Callable[[States], Floats]] = {}
    coefficients = surfactant_values(formulation, hld_nac, COEFFICIENT_NAMES["eacn"])
    if hld_nac.optimum_eacn is not None and np.isfinite(coefficients).all():
        nudged["gas"] = partial(_with_stronger_gas, model, trial)
    for name in COEFFICIENT_NAMES.values():
        values: dict[Path, float] = {
            ("surfactants", k, name): typical.value + NUDGE * (typical.spread or TYPICAL_SPREAD * abs(typical.value))
            for k, surfactant in enumerate(formulation.surfactants)
            if (typical := typical_value(formulation, hld_nac, surfactant, name))
        }
        if values:
            system = build_system(with_values(formulation, values))
            nudged[name] = partial(model.outcomes, trial._replace(system=system))
    return nudged


def _with_stronger_gas(model: CampaignModel, trial: Trial, states: States) -> Floats:
    live = model.eacns(trial, states)
    shift = live - (live - states.gas_eacn) / states.dead_share
    return model.outcomes(trial, states._replace(eacn=states.eacn + NUDGE * GAS_SPREAD * shift))

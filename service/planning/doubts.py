"""What a slug's chance allows for though no scan measured it, and the measurement that would settle each."""

import math
from typing import NamedTuple

import numpy as np

from models.microemulsion.hld import COEFFICIENT_NAMES
from service.fitting.campaign.states import States
from service.fitting.campaign.surface import Local
from service.formulations.checks.held_values import OTHER_SCANS
from service.planning.fitted_campaign import Draws, FittedCampaign
from service.planning.schemas import SlugDoubt
from service.wording.terms import fields_in_words, in_words, listed

STEP_PCT = 5
# In the logarithm. A smaller doubt in S* and σ* is none.
LEAST_DOUBT = 1e-3


class Doubt(NamedTuple):
    """`terms` are the columns of the draws' priors that it stands for. Without any, its size is unknown."""

    name: str
    description: str
    measurement: str
    terms: list[int]

    def settled(self, draws: Draws) -> Draws:
        priors = draws.priors.copy()
        priors[:, self.terms] = 0.0
        return draws._replace(priors=priors)

    def costing(self, cost: float | None) -> SlugDoubt:
        return SlugDoubt(
            name=self.name,
            description=self.description,
            measurement=self.measurement,
            probability_lost=cost,
            chance_lost_pct=None if cost is None else in_steps(cost),
        )


def in_steps(probability: float) -> int:
    """In per cent. The chance is no better known than a step, and is never a certainty."""
    return min(STEP_PCT * math.floor(100.0 * probability / STEP_PCT + 0.5), 100 - STEP_PCT)


def doubts_in(campaign: FittedCampaign, states: States, local: Local) -> list[Doubt]:
    surface = campaign.surface
    count = len(surface.bends.terms)
    doubts = [_of_bends(campaign, states, list(range(count)))]
    doubts += [_of_assumption(name, k) for k, name in enumerate(surface.assumptions, start=count)]
    effects = local.slopes @ surface.errors.of_priors
    doubts = [doubt for doubt in doubts if np.linalg.norm(effects[..., doubt.terms], axis=-1).max() > LEAST_DOUBT]
    if campaign.tension_spread:
        what = "The tension follows from the solubilization ratio by a constant that is known to about "
        what += f"{campaign.tension_spread:.0%}."
        doubts.append(Doubt("tension_constant", what, "The tension of a tube near its optimum, by spinning drop", [-1]))
    return doubts + _of_pressure(campaign, states)


def _of_bends(campaign: FittedCampaign, states: States, terms: list[int]) -> Doubt:
    if names := listed([fields_in_words(name) for name in campaign.surface.bends.between_levels(states)]):
        what = f"No scan lies between the two levels of {names}, where the optimum may bend."
        return Doubt("bends", what, f"A scan at a middle level of {names}", terms)
    return Doubt(
        "bends", "The optimum may bend in ways that the scans do not show.", "A scan of the slug itself", terms
    )


def _of_assumption(name: str, term: int) -> Doubt:
    if name == "gas":
        what = "The gas moves the oil's EACN by a rule that the scans have not confirmed."
        return Doubt(name, what, "A scan with the live oil", [term])
    variable = next(variable for variable, coefficient in COEFFICIENT_NAMES.items() if coefficient == name)
    what = f"The {in_words(name)} is a typical value, and not this blend's own."
    return Doubt(name, what, f"A scan {OTHER_SCANS[variable]}", [term])


def _of_pressure(campaign: FittedCampaign, states: States) -> list[Doubt]:
    """A live oil is under pressure, whether or not the request says so."""
    scans = campaign.model.states
    is_live = states.gas_oil_ratio.any() and not scans.gas_oil_ratio.any()
    is_moved = any(each.variable == "pressure_mpa" for each in campaign.outside(states))
    if "pressure_mpa" in campaign.surface.bends.ranges or not (is_live or is_moved):
        return []
    what = "No scan shows what pressure does. The chance leaves that out."
    return [Doubt("pressure", what, "A scan at the reservoir's pressure", [])]

"""What a slug's chance allows for though no scan measured it, and the measurement that would settle each."""

import math
from typing import NamedTuple

import numpy as np

from models.microemulsion.hld import COEFFICIENT_NAMES
from service.fitting.campaign.states import States
from service.fitting.campaign.surface import Local
from service.formulations.checks.held_values import OTHER_SCANS
from service.planning.fitted_campaign import FittedCampaign
from service.planning.schemas import SlugDoubt
from service.wording.terms import fields_in_words, in_words, listed

STEP_PCT = 5
# In the logarithm. A smaller doubt in S* and σ* is none.
LEAST_DOUBT = 1e-3


class Remaining(NamedTuple):
    """Once a doubt is settled: the random terms that are then known, and the spread that the tension still has."""

    known_terms: list[int]
    tension_spread: float


class Doubt(NamedTuple):
    """`settled` is None if its size is unknown."""

    name: str
    description: str
    measurement: str
    settled: Remaining | None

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
    surface, spread = campaign.surface, campaign.tension_spread
    count = len(surface.bends.terms)
    effects = local.slopes @ surface.errors.of_priors
    groups = {"bends": list(range(count))} | {name: [k] for k, name in enumerate(surface.assumptions, start=count)}
    doubts = [
        Doubt(
            name, *(_of_bends(campaign, states) if name == "bends" else _of_assumption(name)), Remaining(terms, spread)
        )
        for name, terms in groups.items()
        if np.linalg.norm(effects[..., terms], axis=-1).max() > LEAST_DOUBT
    ]
    if spread:
        what = f"The constant that turns a solubilization ratio into a tension is known to about {spread:.0%}."
        measurement = "The tension of a tube near its optimum, by spinning drop"
        doubts.append(Doubt("tension_constant", what, measurement, Remaining([], 0.0)))
    return doubts + _of_pressure(campaign, states)


def _of_bends(campaign: FittedCampaign, states: States) -> tuple[str, str]:
    """What is in doubt, and what would settle it."""
    if names := listed([fields_in_words(name) for name in campaign.surface.bends.between_levels(states)]):
        what = f"No scan lies between the two levels of {names}, where the optimum may bend."
        return what, f"A scan at a middle level of {names}"
    return "The optimum may bend in ways that the scans do not show.", "A scan of the slug itself"


def _of_assumption(name: str) -> tuple[str, str]:
    if name == "gas":
        return "The gas moves the oil's EACN by a rule that the scans have not confirmed.", "A scan with the live oil"
    variable = next(variable for variable, coefficient in COEFFICIENT_NAMES.items() if coefficient == name)
    return f"The {in_words(name)} is a typical value, and not this blend's own.", f"A scan {OTHER_SCANS[variable]}"


def _of_pressure(campaign: FittedCampaign, states: States) -> list[Doubt]:
    """A live oil is under pressure, whether or not the request says so."""
    scans = campaign.model.states
    is_live = states.gas_oil_ratio.any() and not scans.gas_oil_ratio.any()
    is_moved = any(each.variable == "pressure_mpa" for each in campaign.outside(states))
    if "pressure_mpa" in campaign.surface.bends.ranges or not (is_live or is_moved):
        return []
    what = "No scan shows what pressure does. The chance leaves that out."
    return [Doubt("pressure", what, "A scan at the reservoir's pressure", None)]

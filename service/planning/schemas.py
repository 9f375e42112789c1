"""The doses that a design or a plan may choose from, the request for a slug, and the trade-off that answers it."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from models.arrays import Floats
from models.brine.salinity import SalinityUnit
from service.errors import InvalidInput
from service.formulations.by_name import chemical_index
from service.formulations.schema import MAX_CHEMICALS, Formulation
from service.planning.fitted_campaign import Outside
from service.scans.state import Surroundings
from service.schema import Amount, Celsius, Fraction, Name, Percent, Positive, Result, Schema, between
from service.wording.notices import Notice

Salinities = Annotated[list[Amount], Field(min_length=1, max_length=2)]
Temperatures = Annotated[list[Celsius], Field(min_length=1, max_length=2)]
OilFractions = Annotated[list[Fraction], Field(min_length=1, max_length=2)]


class DoseRange(Schema):
    """In wt% of active matter. Equal ends hold the dose."""

    chemical: Name
    lower: Percent
    upper: Percent

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.lower > self.upper:
            raise ValueError("lower must not exceed upper.")
        return self


DoseRanges = Annotated[list[DoseRange], Field(max_length=2 * MAX_CHEMICALS)]


def dose_bounds(ranges: list[DoseRange], formulation: Formulation, measured: Floats) -> tuple[Floats, Floats]:
    """A chemical that is not listed keeps to its `measured` doses, indexed [chemical, state]."""
    lower, upper = measured.min(axis=1), measured.max(axis=1)
    indices = [chemical_index(each.chemical, formulation, f"doses.{k}.chemical") for k, each in enumerate(ranges)]
    if len(set(indices)) < len(indices):
        raise InvalidInput("doses lists a chemical twice.", "doses")
    for index, each in zip(indices, ranges, strict=True):
        lower[index], upper[index] = each.lower, each.upper
    return lower, upper


def rounded_within(doses: Floats, step: float, bounds: tuple[Floats, Floats]) -> Floats:
    return np.clip(np.round(np.round(doses / step) * step, 9), *bounds)


class SlugRequest(Surroundings):
    """The reservoir, the target, and the doses to choose from."""

    salinity_range: Salinities | None = None
    """One value, or the two ends. The default is that of `brine`."""
    temperature_range_c: Temperatures | None = None
    oil_fraction_range: OilFractions | None = None
    """The worst case counts. The default is `oil_fraction`; without that, and with soap, the range that was scanned."""
    target_ift_mn_per_m: Annotated[float, between(1e-9, 100)]
    injection_salinity: Positive | None = None
    """The slug has to stay clear there, at each of the reservoir's temperatures."""
    doses: DoseRanges = []
    """A chemical that is not listed keeps to the range that the scans had."""
    least_surfactant_wt_pct: Percent | None = None
    """In all. The default is the least that any scan had."""
    prices: Annotated[dict[Name, Amount], Field(max_length=2 * MAX_CHEMICALS)] | None = None
    """Per kg of active matter, for every chemical. Without them, each costs 1."""
    points: Annotated[int, Field(ge=1, le=40, strict=True)] = 8

    @model_validator(mode="after")
    def _has_a_brine(self) -> Self:
        if self.salinity_range is None and self.brine is None:
            raise ValueError("Give salinity_range, or the reservoir's brine.")
        return self


class SlugDoubt(Result):
    """Something that no scan measured. The sizes that are allowed for it are Winsor's own judgement.

    As standard deviations, they are 30 % of the gas's shift in EACN, 0.4 in the logarithm of Huh's constant, and a
    typical slope's spread in its family, or else a third of that slope. A slope that was given, or that stopped at a
    bound, is taken as exact.
    """

    name: str
    """`bends`, `gas`, `tension_constant`, `pressure`, or the name of a coefficient whose value is a typical one."""
    description: str
    measurement: str
    """What would settle it."""
    probability_lost: float | None
    """What the slug's `probability` would gain if that confirmed what is assumed. It is 0 for a slug that needs luck
    here. Null if the doubt's size is unknown, and the probability leaves it out.
    """
    chance_lost_pct: int | None
    """The same, as it should be shown: in steps of 5 %."""


class Slug(Result):
    wt_pct: dict[str, float]
    cost: float
    """Of the chemicals in 100 kg of what the doses are shares of."""
    probability: float
    """Of the next two together. It allows for the `doubts`."""
    probability_of_low_tension: float
    """That the tension is under the target at every salinity, temperature and oil fraction of the reservoir.

    A single phase is judged by the tension that it has once it is saturated.
    """
    probability_of_clear_slug: float | None
    """Null without `injection_salinity`."""
    chance_pct: int
    """`probability` as it should be shown: in steps of 5 %, and at most 95 %."""
    doubts: list[SlugDoubt]
    """The dearest first."""
    best_measurement: str | None
    """The one that would raise the chance most. Null if none would add 2.5 %."""
    optimum_salinity: float
    """This and the next are at the middle of the reservoir's temperatures and oil fractions, as `formulation` is."""
    optimum_solubilization_ratio: float
    holds_for: str
    """What the optimum is the optimum of, in words: the brine, the oil and its share, and the conditions."""
    drive_salinity: float | None
    """For the water that follows the slug: the highest at which it is Type I with a chance of 95 %, at every
    temperature and oil fraction. It is null if even a seventh of the optimum is too salty. Below an alkali's
    `background_salinity` it is of that brine alone, diluted, with no alkali.
    """
    outside: list[Outside]
    formulation: Formulation
    """In the reservoir's brine and oil: ready to flash, to rack or to export. It is anchored at its own state."""


class SlugTradeOff(Result):
    salinity_unit: SalinityUnit
    target_ift_mn_per_m: float
    salinity_range: list[float]
    oil_fraction_range: list[float]
    """This and the last are the two ends, between which each chance holds."""
    slugs: list[Slug]
    """The cheapest first. The last is the likeliest that was found."""
    warnings: list[Notice]

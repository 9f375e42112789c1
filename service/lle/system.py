"""The part of a request that describes a liquid-liquid system, itself or by a preset's name."""

import json
from collections.abc import Collection
from functools import cache
from typing import Annotated, Any, Literal, NamedTuple, TypeAlias

import numpy as np
from pydantic import Field

from models.arrays import Floats
from models.lle.mixture import Mixture
from models.microemulsion.state import ATMOSPHERE_MPA
from service.context import Context
from service.data import read_text
from service.errors import InvalidInput, check_limit
from service.lle.activity_models.base import ActivityModel, Surroundings
from service.lle.activity_models.hildebrand import HildebrandModel
from service.lle.activity_models.nrtl import NrtlDebyeHuckelModel, NrtlModel
from service.lle.activity_models.pair_model import PairModel
from service.lle.activity_models.peng_robinson import PengRobinsonModel
from service.lle.activity_models.unifac import UnifacModel
from service.lle.activity_models.uniquac import UniquacDebyeHuckelModel, UniquacModel
from service.lle.band import prediction_notices
from service.lle.components import Component, Components
from service.lle.identity import complete_system
from service.lle.salts import salt_notices
from service.quantities import SIZED, Basis, Kelvin, feed_problem
from service.schema import Result, SaltPercent, Schema, between
from service.wording.notices import Notice
from solvers.lle.flash import Search

LleModel: TypeAlias = (
    NrtlModel
    | NrtlDebyeHuckelModel
    | UniquacModel
    | UniquacDebyeHuckelModel
    | PengRobinsonModel
    | HildebrandModel
    | UnifacModel
)
PresetName: TypeAlias = Literal[
    "riazi2009_nrtl_debye_huckel",
    "riazi2009_peng_robinson",
    "riazi2009_peng_robinson_cosurfactant",
    "riazi2009_scatchard_hildebrand",
    "hosseini2020_uniquac",
    "hosseini2020_uniquac_debye_huckel",
]
PhaseSearch: TypeAlias = Literal["global", "local"]

COLDEST_USUAL_K = 200.0
# A liquid's volume is looked up here if the request has no temperature.
ROOM_K = 298.15
NO_SALTS = "UNIFAC knows nothing of salts. Leave salt_wt_pct out, or fit NRTL to tie lines with that brine."
# Temperatures that differ by no more than this are taken as one.
SAME_TEMPERATURE_K = 2.0


class Preset(Result):
    name: PresetName
    description: str
    components: list[Component]
    model: Annotated[LleModel, Field(discriminator="type")]
    temperature_k: float
    example: dict[str, Any]
    """A flash request that reproduces a row of the paper."""


class Presets(Result):
    items: list[Preset]


@cache
def presets() -> Presets:
    return Presets(items=json.loads(read_text("lle_presets.json")))


class SystemConditions(Schema):
    preset: PresetName | None = None
    """A paper's components, model and temperature. Any of the three given here replaces the preset's."""
    components: Annotated[list[Component], SIZED] | None = None
    temperature_k: Kelvin | None = None
    pressure_mpa: Annotated[float, between(1e-6, 1000)] = ATMOSPHERE_MPA
    """Only Peng-Robinson depends on it. With the other models, it decides whether the mixture boils."""
    salt_wt_pct: SaltPercent | None = None
    """Only for a salt-dependent critical temperature."""

    def optional_part(self, name: str) -> Any:
        """The request's own components, model or temperature, or else its preset's."""
        preset = next((preset for preset in presets().items if preset.name == self.preset), None)
        return getattr(self, name) or getattr(preset, name, None)

    def part(self, name: str) -> Any:
        if (value := self.optional_part(name)) is None:
            raise InvalidInput(f"Give {name}, or a preset.", name)
        return value


class System(NamedTuple):
    model: ActivityModel
    at: Surroundings
    mixture: Mixture
    notices: list[Notice]

    @property
    def components(self) -> Components:
        return self.at.components

    def search(self, phase_search: PhaseSearch) -> Search:
        if phase_search == "local" and not self.components.has_oil_and_water:
            raise InvalidInput("The local search needs an oil and water among the components.", "phase_search", "local")
        return Search.LOCAL if phase_search == "local" else Search.GLOBAL

    def read_feed(self, feed: list[float], basis: Basis, field: str = "feed") -> Floats:
        return read_feed(self.components, feed, basis, field, self.notices)


def read_feed(components: Components, feed: list[float], basis: Basis, field: str, notices: list[Notice]) -> Floats:
    """One row of mole fractions."""
    if problem := feed_problem(feed, len(components)):
        raise InvalidInput(problem, field, feed)
    if abs(sum(feed) - 1.0) > 1e-9:
        message = f"The {field} summed to {sum(feed):.6g} and was scaled to 1."
        notices.append(Notice(code="feed_normalised", message=message))
    return components.mole_fractions(np.array([feed]), basis)


class SystemRequest(SystemConditions):
    model: Annotated[LleModel, Field(discriminator="type")] | None = None

    def system(self, context: Context, bases: Collection[Basis] = (), temperature_k: float | None = None) -> System:
        """`bases` are those of the request's fractions."""
        components = Components(self.part("components"))
        model = self.part("model")
        check_limit(len(components), context.settings.max_components, "components", "components")
        kelvin = temperature_k or self.part("temperature_k")
        notices: list[Notice] = []
        if isinstance(model, UnifacModel) and self.salt_wt_pct:
            raise InvalidInput(NO_SALTS, "salt_wt_pct", self.salt_wt_pct)
        components, model = complete_system(context, components, model, bases, kelvin, notices)
        at = Surroundings(components, kelvin, self.pressure_mpa, self.salt_wt_pct)
        notices += salt_notices(model.type, (each for each in components.each if each.identity))
        return System(model, at, model.build(at), notices + self.notices_at(model, at))

    def notices_at(self, model: ActivityModel, at: Surroundings) -> list[Notice]:
        notices = temperature_notices(at.temperature_k)
        if self.salt_wt_pct and not getattr(model, "oil_critical_temperature_k_per_wt_pct", 0.0):
            notices.append(Notice(code="no_effect", message="This model does not depend on salt_wt_pct."))
        if (
            self.preset
            and not self.model
            and at.temperature_k != SystemConditions(preset=self.preset).part("temperature_k")
        ):
            message = "The preset's parameters were fitted at one temperature, not this one."
            notices.append(Notice(code="outside_fitted_range", message=message))
        if isinstance(model, UnifacModel):
            notices += prediction_notices(model, at)
        return notices + range_notices(model, at.temperature_k)


def temperature_notices(temperature_k: float) -> list[Notice]:
    if temperature_k >= COLDEST_USUAL_K:
        return []
    return [
        Notice(
            code="unusual_temperature",
            message=f"Few liquids exist at {temperature_k:g} K. Is it in °C?",
            field="temperature_k",
        )
    ]


def range_notices(model: ActivityModel, temperature_k: float) -> list[Notice]:
    ends = [model.fitted_from_k, model.fitted_to_k]
    if isinstance(model, PairModel) and model.dechema and model.dechema.temperature_k:
        ends = [model.dechema.temperature_k]
    known = sorted({end for end in ends if end is not None})
    if not known or known[0] - SAME_TEMPERATURE_K <= temperature_k <= known[-1] + SAME_TEMPERATURE_K:
        return []
    where = f"at {known[0]:g} K" if len(known) == 1 else f"from {known[0]:g} to {known[-1]:g} K"
    message = f"These parameters were fitted {where}, and are used at {temperature_k:g} K."
    return [Notice(code="outside_fitted_range", message=message)]

"""The schema of Peng-Robinson for liquids."""

from typing import Annotated, Literal, Self

import numpy as np

from models.lle.mixture import PENG_ROBINSON, Mixture, new_mixture
from models.lle.peng_robinson import FeedDependence, set_peng_robinson
from service.errors import InvalidInput
from service.lle.activity_models.base import (
    ActivityModel,
    Matrix,
    Surroundings,
    pairs,
    symmetric,
    with_diagonal,
    within,
)
from service.lle.components import Components
from service.lle.lookup.pure import CriticalConstants, critical_constants
from service.quantities import SIZED
from service.schema import between
from service.wording.notices import Notice
from solvers.fitting.problem import Parameter


class PengRobinsonModel(ActivityModel):
    """Liquids only: no vapour is looked for."""

    usually_fitted = ("k",)

    type: Literal["peng_robinson"]
    critical_temperature_k: Annotated[list[Annotated[float, between(5, 3000)]], SIZED] | None = None
    """This and the next two are looked up if they are left out."""
    critical_pressure_mpa: Annotated[list[Annotated[float, between(0.05, 100)]], SIZED] | None = None
    acentric_factor: Annotated[list[Annotated[float, between(-0.5, 3)]], SIZED] | None = None
    k: Matrix | None = None
    """Symmetric, with zeros on the diagonal. The default is all zeros."""
    oil_water_k_slope: Annotated[float, between(-5, 5)] = 0.0
    """The oil-water k gains this times the feed's mole fraction of oil."""
    oil_critical_temperature_k_per_wt_pct: Annotated[float, between(-5000, 5000)] = 0.0
    """The oil's critical temperature gains this times the request's `salt_wt_pct`."""

    @property
    def uses_roles(self) -> bool:
        return bool(self.oil_water_k_slope or self.oil_critical_temperature_k_per_wt_pct)

    @property
    def lacks(self) -> str | None:
        return None if all(getattr(self, name) for name in CriticalConstants._fields) else "critical constants"

    def filled(self, components: Components, notices: list[Notice]) -> Self:
        numbers = [identity.cas_number for identity in components.identities]
        found = {}
        for name in (name for name in CriticalConstants._fields if getattr(self, name) is None):
            found[name] = [getattr(critical_constants(each), name) if each else None for each in numbers]
            if None in found[name]:
                unknown = components.names[found[name].index(None)]
                raise InvalidInput(f"No {name} is tabulated for {unknown!r}. Give it for all.", f"model.{name}")
        values = "; ".join(f"{name} {', '.join(f'{value:.5g}' for value in each)}" for name, each in found.items())
        notices.append(Notice(code="looked_up", message=f"Looked up: {values}."))
        return self.model_copy(update=found)

    def build(self, at: Surroundings) -> Mixture:
        n = len(at.components)
        oil, water, surfactant = at.components.roles()
        critical = self.array("critical_temperature_k", n)
        if self.oil_critical_temperature_k_per_wt_pct:
            if at.salt_wt_pct is None or oil >= n:
                raise InvalidInput(
                    "This model needs an oil, and salt_wt_pct for its critical temperature.", "salt_wt_pct"
                )
            critical[oil] += self.oil_critical_temperature_k_per_wt_pct * at.salt_wt_pct
            within(critical, 5, 5000, "At this salt_wt_pct, the oil's critical temperature", "salt_wt_pct")
        k = with_diagonal(symmetric(self.array("k", n, n), "model.k"), 0.0, "model.k") if self.k else np.zeros((n, n))
        if self.oil_water_k_slope and not at.components.has_oil_and_water:
            raise InvalidInput("oil_water_k_slope needs an oil and water among the components.", "components")
        mixture = new_mixture(PENG_ROBINSON, n, oil, water, surfactant)
        set_peng_robinson(
            mixture.peng_robinson,
            reduced_temperature=at.temperature_k / critical,
            reduced_pressure=at.pressure_mpa / self.array("critical_pressure_mpa", n),
            acentric_factor=self.array("acentric_factor", n),
            k=within(k, -10, 10, "k", "model.k"),
            feed_dependence=FeedDependence(oil, water, self.oil_water_k_slope)
            if self.oil_water_k_slope
            else FeedDependence(),
        )
        return mixture

    def fit_ranges(self, components: int) -> list[Parameter]:
        return [
            *pairs("k", components, -2, 2, both_ways=False),
            Parameter("oil_water_k_slope", -0.5, 0.5),
            Parameter("oil_critical_temperature_k_per_wt_pct", -600, 0),
            *(Parameter(f"critical_temperature_k.{i}", 500, 1100, components=(i,)) for i in range(components)),
        ]

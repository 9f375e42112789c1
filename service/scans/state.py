"""A state: all that a scan, a prediction or a reservoir may have otherwise than its formulation."""

from typing import Annotated, Any, Self

from pydantic import Field, field_validator

from models.arrays import Floats
from service.brine.salts import Salts
from service.formulations.schema import MAX_CHEMICALS, Oil
from service.schema import Celsius, Eacn, Fraction, Megapascals, Name, Percent


class Surroundings(Salts):
    """What differs from the formulation, besides doses and temperature."""

    pressure_mpa: Megapascals | None = None
    eacn: Eacn | None = None
    oil: Oil | None = None
    """A known name is enough, and means the dead oil. With no name or EACN, it amends the formulation's oil."""
    oil_fraction: Fraction | None = None

    @field_validator("oil", mode="before")
    @classmethod
    def _from_a_name(cls, oil: Any) -> Any:
        """A dataset's scans name their oil, and may be sent as they are."""
        return {"name": oil} if isinstance(oil, str) else oil


class MixtureState(Surroundings):
    temperature_c: Celsius | None = None
    wt_pct: Annotated[dict[Name, Percent], Field(max_length=2 * MAX_CHEMICALS)] | None = None
    """Doses of active matter, by name."""


class CompletedState(MixtureState):
    """With the formulation's values in its gaps, a dose for every chemical, and an oil that holds any `eacn`."""

    oil_fraction: float
    wt_pct: dict[str, float]

    def with_doses(self, doses: Floats) -> Self:
        return self.model_copy(update={"wt_pct": dict(zip(self.wt_pct, doses.tolist(), strict=True))})

"""The variable that a scan, a map or a design moves."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, TypeAdapter, ValidationError, model_validator

from models.arrays import Floats
from service.brine.limits import check_salinity
from service.errors import InvalidInput, check_limit
from service.formulations.by_name import chemical_index
from service.formulations.checks.unused_fields import no_effect
from service.microemulsion.inputs.sample import Sample
from service.schema import Celsius, Eacn, Fraction, Megapascals, Name, Number, Percent, Schema
from service.wording.terms import choice_in_words
from solvers.microemulsion.axes import Axis, Variable

DEFAULT_POINTS = 41
RANGES: dict[Variable, TypeAdapter[float]] = {
    "temperature_c": TypeAdapter(Celsius),
    "pressure_mpa": TypeAdapter(Megapascals),
    "eacn": TypeAdapter(Eacn),
    "oil_fraction": TypeAdapter(Fraction),
    "wt_pct": TypeAdapter(Percent),
    "surfactant_wt_pct": TypeAdapter(Percent),
    "blend_fraction": TypeAdapter(Fraction),
}
_LABELS = {
    "temperature_c": "Temperature (°C)",
    "pressure_mpa": "Pressure (MPa)",
    "eacn": "EACN",
    "oil_fraction": "Oil volume fraction",
    "wt_pct": "{chemical} (wt%)",
    "surfactant_wt_pct": "Total surfactant (wt%)",
    "blend_fraction": "{chemical}, share of surfactant mass",
    "salinity": "Salinity ({unit})",
}


class Varied(Schema):
    variable: Variable = "salinity"
    """`surfactant_wt_pct` scales all surfactants together; `blend_fraction` is one's share of their mass."""
    chemical: Name | None = None
    """Which chemical, for `wt_pct` and `blend_fraction`."""
    start: Number | None = None
    stop: Number | None = None

    @model_validator(mode="after")
    def _chemical_fits(self) -> Self:
        needs_chemical = self.variable in ("wt_pct", "blend_fraction")
        if needs_chemical != (self.chemical is not None):
            raise ValueError("Give chemical with the variables wt_pct and blend_fraction, and only with those.")
        return self


class Sweep(Varied):
    """Even steps from `start` to `stop`, or the listed `values`."""

    points: Annotated[int, Field(ge=2, strict=True)] = DEFAULT_POINTS
    values: Annotated[list[Number], Field(min_length=1)] | None = None

    @model_validator(mode="after")
    def _one_range(self) -> Self:
        ends = sum(end is not None for end in (self.start, self.stop))
        if ends != (2 if self.values is None else 0):
            raise ValueError("Give start and stop, or values.")
        return self

    def steps(self, limit: int, field: str) -> Floats:
        check_limit(len(self.values) if self.values else self.points, limit, "points", f"{field}.points")
        if self.start is None or self.stop is None:
            return np.array(self.values)
        return np.linspace(self.start, self.stop, self.points)


def axis_label(variable: Variable, chemical: str | None, salinity_unit: str) -> str:
    return _LABELS[variable].format(chemical=chemical, unit=choice_in_words(salinity_unit))


def read_axis(varied: Varied, values: Floats, sample: Sample, field: str) -> Axis:
    """Check the values, and add what is to be said of them to the sample's notices."""
    variable = varied.variable
    for value in (float(values.min()), float(values.max())):
        if variable == "salinity":
            sample.notices.extend(check_salinity(value, sample.system.salinity_scale, field))
            continue
        try:
            RANGES[variable].validate_python(value)
        except ValidationError as error:
            raise InvalidInput(f"{variable}: {error.errors()[0]['msg']}.", field, value) from None
    if isinstance(varied, Sweep) and varied.values and varied.points not in (DEFAULT_POINTS, len(varied.values)):
        sample.notices.append(no_effect([f"{field}.points"], "values are listed"))
    chemical = (
        chemical_index(varied.chemical, sample.prepared.formulation, f"{field}.chemical") if varied.chemical else 0
    )
    surfactants = len(sample.system.recipe.surfactants)
    if variable == "blend_fraction" and not (chemical < surfactants and surfactants > 1):
        raise InvalidInput("blend_fraction needs one surfactant of two or more.", f"{field}.chemical", varied.chemical)
    return Axis(variable, chemical)

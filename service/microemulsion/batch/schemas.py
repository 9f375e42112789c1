"""A batch's request and reply."""

import math
import sys
from typing import Annotated, Any, Literal

from pydantic import ConfigDict, Field, model_validator

from models.microemulsion.phases import WinsorType
from service.brine.exchange import WithExchangeConstants
from service.formulations.prepared import FormulationRequest
from service.microemulsion.batch.medium_schemas import MediumOptions
from service.microemulsion.columns import DEFAULT_COLUMNS
from service.schema import Name, Numbers, Result, Schema
from service.wording.notices import Notice

# Outside the range of every column.
NOT_A_NUMBER = sys.float_info.max


class BatchOptions(MediumOptions, FormulationRequest):
    """All of a batch but its cells. With Arrow it is JSON, in the schema's metadata or in the query."""

    columns: Annotated[list[Name], Field(min_length=1, max_length=256)] = list(DEFAULT_COLUMNS)
    """Also `oil_ratio`, `water_ratio`, `oil_ift_mn_per_m`, `water_ift_mn_per_m`, `oil_water_ift_mn_per_m`,
    `effective_salinity`, `hld`, `viscosity_mpa_s`, `adsorbed_surfactant`, `adsorbed_surfactant_mg_per_g`,
    `trapping_ift_mn_per_m`, `capillary_number` and compositions such as `microemulsion.oil`. After a phase's name and
    a dot: `density_g_per_ml`, `viscosity_mpa_s`, `residual_saturation`, `relative_permeability` and
    `mobility_per_mpa_s`.

    A composition is 0 in an absent phase, and a ratio is 0 without surfactant. `adsorbed_surfactant_mg_per_g` needs
    the `porosity`, and `capillary_number` a velocity and `viscosity`. That and `trapping_ift_mn_per_m` are null in a
    single phase."""
    derivatives: Annotated[list[Name], Field(max_length=40)] = []
    """Inputs to differentiate every column of numbers by: any column of volumes, `salinity`, `temperature_c`,
    `pressure_mpa`, `eacn`, `calcium_meq_per_ml`, `most_adsorbed_surfactant`, `darcy_velocity_m_per_day` or
    `capillary_number`.

    One by `salinity` is per `salinity_unit`. One by a condition needs a value and its HLD coefficient, unless it is of
    a density alone; Hand's model has only a temperature slope. One by calcium needs that column and `calcium_slope`,
    and a cell that can hold no calcium is then impossible.

    A derivative is null where its value is. One by a surfactant that the cell lacks is that of a trace. Without a
    critical micelle concentration that trace renames an excess phase, whose derivatives are then 0 or null."""
    exchange: WithExchangeConstants | None = None
    """In place of the formulation's. Without a column of calcium, the cells have that of the formulation's brine."""
    on_invalid: Literal["refuse", "mark"] = "refuse"
    """By default one impossible cell refuses the batch. With `mark` it gets nulls, and `status` gives the cause.

    A batch with such a cell takes about three flashes. Rounding at a bound is no error, within 1e-12 of the column's
    upper limit, or 1.2e-7 for 32-bit floats."""


class CellColumns(Schema):
    """Overall volume fractions and conditions. A chemical's column has its name; brine is the rest."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Numbers]

    oil: Numbers
    surfactant: Numbers | None = None
    """All added surfactant, in the formulation's blend. Or give each surfactant a column of its own."""
    salinity: Numbers
    temperature_c: Numbers | None = None
    pressure_mpa: Numbers | None = None
    eacn: Numbers | None = None
    calcium_meq_per_ml: Numbers | None = None
    clay_capacity_meq_per_ml: Numbers | None = None
    adsorbed_surfactant_meq_per_ml: Numbers | None = None
    soap: Numbers | None = None
    """Beside `oil`. Without it, the formulation's soap is made from each cell's oil."""
    most_adsorbed_surfactant: Numbers | None = None
    """For irreversible `adsorption`: the highest `adsorbed_surfactant` that each cell has had."""
    darcy_velocity_m_per_day: Numbers | None = None
    capillary_number: Numbers | None = None


class BatchRequest(BatchOptions):
    cells: CellColumns

    @model_validator(mode="before")
    @classmethod
    def _let_gaps_be_marked(cls, body: Any) -> Any:
        """A null or NaN must reach the check of its own cell, so it is swapped for a number that fails there."""
        if not (isinstance(body, dict) and body.get("on_invalid") == "mark" and isinstance(body.get("cells"), dict)):
            return body
        return body | {"cells": {name: _without_gaps(column) for name, column in body["cells"].items()}}


def _without_gaps(column: Any) -> Any:
    if not isinstance(column, list):
        return column
    return [
        NOT_A_NUMBER if value is None or (isinstance(value, float) and not math.isfinite(value)) else value
        for value in column
    ]


class ResultColumns(Result):
    """The columns that were asked for. A property is null where its interface or phase is absent.

    With `"on_invalid": "mark"` a bad cell is null in every column but `status`, even in the type and the volumes.
    """

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, list[float | None]]

    # Declaring these nullable would change their types in every generated client.
    winsor_type: list[WinsorType] = []
    excess_oil: list[float] = []
    microemulsion: list[float] = []
    excess_brine: list[float] = []
    status: list[str] = []
    """With `"on_invalid": "mark"`: `ok`, or why the cell is impossible."""


class BatchResult(Result):
    cells: ResultColumns
    warnings: list[Notice]

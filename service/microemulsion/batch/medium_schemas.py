"""A batch's rock and flow settings."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from models.flow.relative_permeability import Corey, Curve
from service.formulations.schema import ViscosityConstants
from service.microemulsion.inputs.adsorption import Adsorption
from service.schema import Density, Schema, between

VELOCITY, CAPILLARY_NUMBER = "darcy_velocity_m_per_day", "capillary_number"
DRIVE_RANGES = {VELOCITY: (0.0, 1e6), CAPILLARY_NUMBER: (0.0, 1e6)}
MOST_ADSORBED = "most_adsorbed_surfactant"
# The columns that describe a cell's rock and flow, each with its field of the solver's `Medium`.
MEDIUM_COLUMNS: dict[str, Literal["velocity", "capillary_number", "most_adsorbed"]] = {
    VELOCITY: "velocity",
    CAPILLARY_NUMBER: "capillary_number",
    MOST_ADSORBED: "most_adsorbed",
}

Residual = Annotated[float, between(0, 0.9)]
Endpoint = Annotated[float, between(1e-4, 1)]
Exponent = Annotated[float, between(1, 10)]


class FlowCurve(Schema):
    """One liquid's Corey curve in a waterflood, and where a high capillary number takes it."""

    residual_saturation: Residual
    endpoint: Endpoint
    """Its relative permeability at the other liquid's residual saturation."""
    exponent: Exponent
    trapping_parameter: Annotated[float, between(0, 1e12)]
    """One over the capillary number at which its residual has fallen halfway."""
    desaturated_residual_saturation: Residual = 0.0
    desaturated_endpoint: Endpoint = 1.0
    desaturated_exponent: Exponent = 1.0

    @model_validator(mode="after")
    def _residual_falls(self) -> Self:
        if self.desaturated_residual_saturation > self.residual_saturation:
            raise ValueError("desaturated_residual_saturation cannot exceed residual_saturation.")
        return self

    def build(self) -> Curve:
        return Curve(
            low=Corey(self.residual_saturation, self.endpoint, self.exponent),
            high=Corey(self.desaturated_residual_saturation, self.desaturated_endpoint, self.desaturated_exponent),
            trapping_parameter=self.trapping_parameter,
        )


class FlowSettings(Schema):
    """The rock's curves. A microemulsion follows the water's in Type I, the oil's in Type II, and both in Type III."""

    water: FlowCurve
    oil: FlowCurve
    darcy_velocity_m_per_day: Annotated[float, between(*DRIVE_RANGES[VELOCITY])] | None = None
    """For all the cells. Give this or `capillary_number`, here or as a column."""
    capillary_number: Annotated[float, between(*DRIVE_RANGES[CAPILLARY_NUMBER])] | None = None
    """It is used as it is, so the caller has already divided by the tension."""

    @model_validator(mode="after")
    def _something_flows(self) -> Self:
        if self.water.residual_saturation + self.oil.residual_saturation > 0.99:
            raise ValueError("The two residual saturations may sum to 0.99 at most.")
        return self


class MediumOptions(Schema):
    viscosity: ViscosityConstants | None = None
    """In place of the formulation's."""
    oil_density_g_per_ml: Density | None = None
    """In the reservoir. The default is the formulation's oil's, or that of its API gravity in the catalog."""
    adsorption: Adsorption | None = None
    """With it, a cell's `surfactant` includes what the rock holds, and the phases are what is left."""
    flow: FlowSettings | None = None

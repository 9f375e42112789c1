"""The surfactant that a rock takes, as a lab or as a simulator states it."""

from typing import Annotated, Self

from pydantic import model_validator

from models.flow.adsorption import Langmuir, Rock
from service.errors import InvalidInput
from service.schema import Schema, Switch, Unstated, between
from service.wording.notices import Notice

QUARTZ_DENSITY, TYPICAL_AFFINITY = 2.65, 1000.0
# As a share of the pore volume, this is about 5 mg per gram of sandstone.
MOST_USUAL_ADSORPTION = 0.05


class Adsorption(Schema):
    """Langmuir's a C / (1 + b C), in volume per pore volume. C is the fluids' surfactant per volume of brine.

    Give `retention_mg_per_g` and `porosity`, or else `initial_slope` and `affinity`.
    """

    retention_mg_per_g: Annotated[float, between(0, 100)] | None = None
    """The most that a gram of rock holds, at any salinity: the isotherm's plateau."""
    porosity: Annotated[float, between(0.01, 0.9)] | None = None
    """A fraction. Any amount in mg/g needs it."""
    rock_density_g_per_ml: Annotated[float, between(1, 6)] | None = None
    """Of the grains, not of the bulk rock. The default is quartz's 2.65."""
    irreversible: Switch = False
    """The rock gives nothing back. A batch then needs the column `most_adsorbed_surfactant`."""
    initial_slope: Annotated[float, between(0, 1e4)] | Unstated = None
    """a in fresh water: UTCHEM's AD31."""
    salinity_slope_ml_per_meq: Annotated[float, between(0, 1e4)] = 0.0
    """The rise in a per meq/mL of effective salinity, whatever `salinity_unit` is: UTCHEM's AD32."""
    affinity: Annotated[float, between(1e-3, 1e9)] | Unstated = None
    """b: UTCHEM's B3D. The rock holds at most a / b. With a retention the default is 1000: half full at 0.1 %."""

    @model_validator(mode="after")
    def _is_stated_one_way(self) -> Self:
        if self.retention_mg_per_g is None:
            if self.initial_slope is None or self.affinity is None:
                raise ValueError("Give retention_mg_per_g and porosity, or else initial_slope and affinity.")
        elif self.initial_slope is not None or self.salinity_slope_ml_per_meq:
            raise ValueError("retention_mg_per_g takes the place of initial_slope and salinity_slope_ml_per_meq.")
        elif self.porosity is None:
            raise ValueError("retention_mg_per_g needs the rock's porosity.")
        return self

    def rock(self, notices: list[Notice]) -> Rock:
        if self.porosity is None:
            raise InvalidInput("An amount per gram of rock needs the rock's porosity.", "adsorption.porosity")
        if self.rock_density_g_per_ml is None:
            message = f"rock_density_g_per_ml is not given, so it is quartz's {QUARTZ_DENSITY:g}."
            notices.append(Notice(code="typical_value", message=message))
        return Rock(self.rock_density_g_per_ml or QUARTZ_DENSITY, self.porosity)

    def isotherm(self, surfactant_density: float, notices: list[Notice]) -> Langmuir:
        affinity, slope = self.affinity or TYPICAL_AFFINITY, self.initial_slope or 0.0
        if self.affinity is None:
            message = f"affinity is a typical {affinity:g}, so the rock is half full at {100 / affinity:g} % by volume."
            notices.append(Notice(code="typical_value", message=message))
        if self.retention_mg_per_g is not None:
            slope = affinity * self.retention_mg_per_g / float(self.rock(notices).mg_per_g(1.0, surfactant_density))
        isotherm = Langmuir(slope, self.salinity_slope_ml_per_meq, affinity)
        if (most := isotherm.slope_at(1.0) / affinity) > MOST_USUAL_ADSORPTION:
            unit = "volume fractions" if self.retention_mg_per_g is None else "mg per g"
            message = (
                f"At 1 meq/mL the rock could adsorb {most:.3g} of its pore volume, which is far more than is usual. "
                f"Check that `adsorption` is in {unit}."
            )
            notices.append(Notice(code="unusual_adsorption", message=message))
        return isotherm

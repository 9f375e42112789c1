"""The schema of Scatchard-Hildebrand regular solutions."""

from typing import Annotated, Literal

from models.lle.hildebrand import set_hildebrand
from models.lle.mixture import HILDEBRAND, Mixture, new_mixture
from service.lle.activity_models.base import ActivityModel, Surroundings
from service.quantities import SIZED, Basis
from service.schema import between
from solvers.fitting.problem import Parameter


class HildebrandModel(ActivityModel):
    """It needs each component's molar volume.

    It suits nonpolar liquids with no data to fit, and fails for oil, water and surfactant.
    """

    usually_fitted = ("solubility_parameter_sqrt_mpa",)

    type: Literal["scatchard_hildebrand"]
    solubility_parameter_sqrt_mpa: Annotated[list[Annotated[float, between(1, 100)]], SIZED]
    """One (cal/cm³)^½ is 2.04548 MPa^½."""

    @property
    def bases(self) -> tuple[Basis, ...]:
        return ("volume",)

    def build(self, at: Surroundings) -> Mixture:
        n = len(at.components)
        mixture = new_mixture(HILDEBRAND, n, *at.components.roles())
        volumes = at.components.required("volume", "Scatchard-Hildebrand")
        set_hildebrand(mixture.hildebrand, volumes, self.array("solubility_parameter_sqrt_mpa", n), at.temperature_k)
        return mixture

    def fit_ranges(self, components: int) -> list[Parameter]:
        return [Parameter(f"solubility_parameter_sqrt_mpa.{i}", 10, 62, components=(i,)) for i in range(components)]

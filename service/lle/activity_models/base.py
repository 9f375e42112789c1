"""What the model schemas share: their base class, and checks of their matrices."""

from typing import Annotated, Any, ClassVar, NamedTuple, Self, TypeAlias

import numpy as np

from models.arrays import Floats
from models.lle.mixture import Mixture
from service.errors import InvalidInput
from service.lle.components import Components
from service.quantities import SIZED, Basis, Kelvin
from service.schema import Number, Schema
from service.wording.notices import Notice
from solvers.fitting.problem import Parameter

Matrix: TypeAlias = Annotated[list[Annotated[list[Number], SIZED]], SIZED]


class Surroundings(NamedTuple):
    components: Components
    temperature_k: float
    pressure_mpa: float
    salt_wt_pct: float | None


class ActivityModel(Schema):
    """A model's schema builds its Mixture, and lists what a fit may vary."""

    usually_fitted: ClassVar[tuple[str, ...]] = ("tau",)

    fitted_from_k: Kelvin | None = None
    """This and the next are the temperatures of the data behind the parameters. Using them outside gets a warning."""
    fitted_to_k: Kelvin | None = None

    def build(self, at: Surroundings) -> Mixture:
        raise NotImplementedError

    def fit_ranges(self, components: int) -> list[Parameter]:
        """Each is named by its path in the schema, such as `tau.0.1`."""
        raise NotImplementedError

    @property
    def bases(self) -> tuple[Basis, ...]:
        """`mass` if it needs the components' molar masses, and `volume` if it needs their molar volumes."""
        return ()

    @property
    def lacks(self) -> str | None:
        """In words: what it must take from the components' identities, if anything."""
        return None

    def filled(self, components: Components, notices: list[Notice]) -> Self:
        """With what it lacks, from components that have been identified."""
        return self

    @property
    def uses_roles(self) -> bool:
        """Whether it matters which components are the oil, the water and the surfactant."""
        return False

    def varies_with_temperature(self, components: Components) -> bool:
        return True

    def array(self, name: str, *shape: int) -> Floats:
        return shaped(getattr(self, name), f"model.{name}", *shape)


def shaped(value: Any, field: str, *shape: int) -> Floats:
    if value is None:
        raise InvalidInput(f"The model needs {field.removeprefix('model.')}.", field)
    if len(value) != shape[0] or (len(shape) == 2 and any(len(row) != shape[1] for row in value)):
        wanted = f"{shape[0]} values" if len(shape) == 1 else f"{shape[0]} rows of {shape[1]}"
        raise InvalidInput(f"With {shape[0]} components, {field} needs {wanted}.", field)
    return np.array(value, dtype=float)


def with_diagonal(matrix: Floats, diagonal: float, field: str) -> Floats:
    if (matrix.diagonal() != diagonal).any():
        raise InvalidInput(f"{field} must have {diagonal:g} on its diagonal. Check which convention it is in.", field)
    return matrix


def symmetric(matrix: Floats, field: str) -> Floats:
    if (matrix != matrix.T).any():
        raise InvalidInput(f"{field} must be symmetric.", field)
    return matrix


def within(values: Floats, lowest: float, highest: float, what: str, field: str) -> Floats:
    if not (values.min() >= lowest and values.max() <= highest):
        worst = float(values.max() if values.max() > highest else values.min())
        raise InvalidInput(
            f"{what} reaches {worst:g}, outside {lowest:g} to {highest:g}. Check its unit.", field, worst
        )
    return values


def pairs(
    name: str, n: int, lower: float, upper: float, *, both_ways: bool, logarithmic: bool = False
) -> list[Parameter]:
    indices = [(i, j) for i in range(n) for j in range(n) if i < j or (both_ways and i > j)]
    return [Parameter(f"{name}.{i}.{j}", lower, upper, logarithmic, components=(i, j)) for i, j in indices]


def ionic_roles(components: Components) -> tuple[int, int, int]:
    if max(roles := components.roles()) >= len(components):
        raise InvalidInput("Ionic terms need an oil, water and a surfactant among the components.", "components")
    return roles

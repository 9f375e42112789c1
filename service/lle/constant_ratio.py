"""HLD-NAC as a model of tie lines, to compare with the activity models."""

from typing import Annotated, ClassVar, Literal, Self, TypeAlias

import numpy as np

from models.arrays import Floats
from service.errors import InvalidInput
from service.lle.components import Components
from service.lle.system import LleModel
from service.quantities import Basis
from service.schema import Schema, between
from service.wording.notices import Notice
from solvers.fitting.problem import Parameter


class ConstantRatioModel(Schema):
    """HLD-NAC for Type I at one salinity: a constant oil ratio and pure excess oil. It needs molar volumes."""

    usually_fitted: ClassVar[tuple[str, ...]] = ("oil_ratio",)
    uses_roles: ClassVar[bool] = True
    bases: ClassVar[tuple[Basis, ...]] = ("volume",)
    lacks: ClassVar[None] = None

    type: Literal["hld_nac"]
    oil_ratio: Annotated[float, between(0, 1e4)] | None = None

    def filled(self, components: Components, notices: list[Notice]) -> Self:
        return self

    def fit_ranges(self, components: int) -> list[Parameter]:
        return [Parameter("oil_ratio", 0.01, 100.0, True)]

    def split(self, components: Components, feeds: Floats) -> Floats:
        """A row for each feed: the aqueous phase, the oil phase, then the oil phase's share."""
        oil, _, surfactant = components.roles()
        volumes = components.required("volume", "HLD-NAC")
        if surfactant >= len(components):
            raise InvalidInput("HLD-NAC needs a surfactant among the components.", "components")
        assert self.oil_ratio is not None
        aqueous = feeds.copy()
        solubilized = self.oil_ratio * feeds[:, surfactant] * volumes[surfactant] / volumes[oil]
        aqueous[:, oil] = np.minimum(solubilized, feeds[:, oil])
        held = aqueous.sum(axis=1, keepdims=True)
        return np.hstack([aqueous / held, np.tile(np.eye(len(components))[oil], (len(feeds), 1)), 1.0 - held])


TieLineModel: TypeAlias = LleModel | ConstantRatioModel

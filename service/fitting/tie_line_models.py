"""What a model predicts for tie lines. A row is the aqueous phase, the oil phase, then the oil phase's share."""

from typing import Annotated, ClassVar, Literal, TypeAlias

import numpy as np

from models.arrays import Floats
from service.datasets.schemas import MeasuredTieLine
from service.errors import InvalidInput
from service.lle.components import Components
from service.lle.interactions import ActivityModel, Surroundings
from service.lle.system import LleModel
from service.schema import Schema, between
from solvers.fitting.problem import Parameter, Prediction
from solvers.lle.flash import Search, flash
from solvers.lle.stability import UNSTABLE_BELOW


class ConstantRatioModel(Schema):
    """HLD-NAC for Type I at one salinity: a constant oil ratio and pure excess oil. It needs molar volumes."""

    usually_fitted: ClassVar[tuple[str, ...]] = ("oil_ratio",)

    type: Literal["hld_nac"]
    oil_ratio: Annotated[float, between(0, 1e4)] | None = None

    def fit_ranges(self, components: int) -> list[Parameter]:
        return [Parameter("oil_ratio", 0.01, 100.0, True)]


TieLineModel: TypeAlias = LleModel | ConstantRatioModel


def measured_vector(line: MeasuredTieLine) -> Floats:
    blank = [None] * len(line.feed)
    return np.array([*(line.aqueous_phase or blank), *(line.oil_phase or blank), line.oil_phase_fraction], dtype=float)


def predict_constant_ratio(model: ConstantRatioModel, components: Components, feeds: Floats) -> Floats:
    (oil, _, surfactant), volumes = components.roles(), components.required("volume", "HLD-NAC")
    if surfactant >= len(components):
        raise InvalidInput("HLD-NAC needs a surfactant among the components.", "components")
    aqueous = feeds.copy()
    aqueous[:, oil] = np.minimum(
        (model.oil_ratio or 0.0) * feeds[:, surfactant] * volumes[surfactant] / volumes[oil], feeds[:, oil]
    )
    held = aqueous.sum(axis=1, keepdims=True)
    return np.hstack([aqueous / held, np.tile(np.eye(len(components))[oil], (len(feeds), 1)), 1.0 - held])


def predict_splits(
    model: ActivityModel, conditions: list[tuple[Surroundings, list[int]]], feeds: Floats, purity: Floats
) -> Prediction | None:
    """The oil and water splits. Their violation is how unstable they are, plus how far the oil is from `purity`."""
    rows, violation = np.empty((len(feeds), 2 * feeds.shape[1] + 1)), 0.0
    for at, chosen in conditions:
        try:
            mixture = model.build(at)
        except InvalidInput:
            return None
        found, oil = flash(mixture, feeds[chosen], Search.LOCAL, threads=1), mixture.oil
        if not found.liquids.all():
            return None
        each, split = np.arange(len(chosen)), found.liquids == 2
        oily = np.where(split, found.compositions[:, :2, oil].argmax(axis=1), 0)
        oil_phase, aqueous = (
            found.compositions[each, oily],
            found.compositions[each, np.where(split, 1 - oily, 0)],
        )
        share = np.where(split, found.amounts[each, oily], oil_phase[:, oil] > oil_phase[:, mixture.water])
        rows[chosen] = np.column_stack([aqueous, oil_phase, share])
        violation += float(np.log1p(-found.distance[found.distance < UNSTABLE_BELOW]).sum())
        violation += float(np.maximum(purity[chosen] - oil_phase[:, oil], 0.0)[split].sum())
    return Prediction(rows, violation / len(feeds))

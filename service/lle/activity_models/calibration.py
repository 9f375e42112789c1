"""The schema of UNIFAC's calibration, and its parameters as a solver's position."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator
from scipy.linalg import block_diag

from models.arrays import Floats
from models.lle.records import MAX_COMPONENTS
from service.errors import InvalidInput
from service.lle.activity_models.base import shaped
from service.lle.components import MAX_PAIRS, Components
from service.lle.lookup.groups import TABLES, TableName
from service.schema import Name, Number, Schema, between
from solvers.lle.calibrated import Layout

Coefficient = Annotated[float, between(-100, 100)]
_SIZED = Field(max_length=Layout(len(TABLES), MAX_COMPONENTS).size)
# Weights that were rounded to three decimals sum to 1 within this.
WEIGHTS_TOLERANCE = 0.005


class CalibratedPair(Schema):
    """It adds x_i x_j (A + B (x_i - x_j)) to the excess Gibbs energy over RT."""

    component_i: Name
    component_j: Name
    symmetric: Coefficient = 0.0
    """A."""
    asymmetric: Coefficient = 0.0
    """B."""


class Calibration(Schema):
    """What a `tie_lines` fit adds to UNIFAC. None of it varies with temperature."""

    table_weights: Annotated[dict[Name, Coefficient], Field(min_length=1, max_length=len(TABLES))] | None = None
    """By table. They sum to 1, and may be negative. The default is the plain mean."""
    pairs: Annotated[list[CalibratedPair], Field(max_length=MAX_PAIRS)] = []
    ternary: Coefficient = 0.0
    """For three components: this times x₁ x₂ x₃ is added."""
    covariance: Annotated[list[Annotated[list[Number], _SIZED]], _SIZED] | None = None
    """Of the weights, in the order in which `tables` lists its choices; of each pair's `symmetric` and `asymmetric`;
    and of `ternary`, if there are three components. The error band comes from it."""

    @model_validator(mode="after")
    def _has_whole_weights(self) -> Self:
        if self.table_weights:
            if unknown := self.table_weights.keys() - TABLES.keys():
                raise ValueError(f"No table is named {min(unknown)!r}. Choose from {', '.join(TABLES)}.")
            if abs((total := sum(self.table_weights.values())) - 1.0) > WEIGHTS_TOLERANCE:
                raise ValueError(f"The table_weights must sum to 1, and sum to {total:g}.")
        return self

    def position(self, tables: list[TableName], components: Components) -> Floats:
        if self.ternary and len(components) != 3:
            message = f"A ternary term needs three components, and there are {len(components)}. Calibrate these anew."
            raise InvalidInput(message, "model.calibration.ternary", self.ternary)
        values = [self.table_weights[name] - 1.0 / len(tables) if self.table_weights else 0.0 for name in tables]
        values += [value for pair in self.pairs for value in (pair.symmetric, pair.asymmetric)]
        if len(components) == 3:
            values.append(self.ternary)
        return np.array(values @ self._places(tables, components))

    def deviations(self, tables: list[TableName], components: Components) -> Floats:
        """A row for each principal axis of the covariance: the change in position by one standard deviation."""
        places = self._places(tables, components)
        field = "model.calibration.covariance"
        if self.covariance is None or len(self.covariance) != len(places):
            raise InvalidInput(f"With these tables, pairs and components, {field} needs {len(places)} rows.", field)
        covariance = shaped(self.covariance, field, len(places), len(places))
        variances, axes = np.linalg.eigh(0.5 * (covariance + covariance.T))
        if variances.max() <= 0.0 or variances.min() < -1e-3 * variances.max():
            raise InvalidInput("That is no covariance: its variances are negative, or all zero.", field)
        is_kept = variances > 1e-12 * variances.max()
        return np.array((axes[:, is_kept] * np.sqrt(variances[is_kept])).T @ places)

    def _places(self, tables: list[TableName], components: Components) -> Floats:
        """A row for each of its parameters, which puts that in a position. A pair may be listed either way round."""
        layout = Layout(len(tables), len(components))
        unit = np.eye(layout.size)
        seen: set[int] = set()
        rows = list(unit[: len(tables)])
        for k, pair in enumerate(self.pairs):
            field = f"model.calibration.pairs.{k}"
            i, j = components.pair_named(pair.component_i, pair.component_j, field)
            if (place := layout.place_of(i, j)) in seen:
                raise InvalidInput(f"The pair {components.pair_label(i, j)} is listed twice.", field)
            seen.add(place)
            rows += [unit[place], unit[place + 1] if i < j else -unit[place + 1]]
        if layout.has_ternary:
            rows.append(unit[-1])
        return np.array(rows)


def calibration_at(
    position: Floats, tables: list[TableName], components: Components, covariance: Floats | None = None
) -> Calibration:
    layout = Layout(len(tables), len(components))
    names = components.names
    # Shifting every weight alike changes nothing, so that part of the covariance is taken out.
    centring = block_diag(np.eye(len(tables)) - 1.0 / len(tables), np.eye(layout.size - len(tables)))
    return Calibration(
        table_weights=dict(zip(tables, layout.weights(position).tolist(), strict=True)),
        pairs=[
            CalibratedPair(
                component_i=names[i],
                component_j=names[j],
                symmetric=float(position[layout.place_of(i, j)]),
                asymmetric=float(position[layout.place_of(i, j) + 1]),
            )
            for i, j in layout.pairs
        ],
        ternary=float(position[-1]) if layout.has_ternary else 0.0,
        covariance=None if covariance is None else (centring @ covariance @ centring).tolist(),
    )

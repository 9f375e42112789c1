"""What every fit has in common: parameters, observations, and a function from the one to the other."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from models.arrays import Flags, Floats, Integers

Loss: TypeAlias = Literal["linear", "soft_l1", "huber", "cauchy"]
Objective: TypeAlias = Literal["least_squares", "mean_aad", "worst_aad"]
# Takes the share of the work that is done. It may raise, to stop the fit.
Progress: TypeAlias = Callable[[float], None]


class Parameter(NamedTuple):
    """A logarithmic parameter is searched, and has a symmetric error, in its logarithm."""

    name: str
    lower: float
    upper: float
    logarithmic: bool = False
    start: float | None = None


class Prediction(NamedTuple):
    """`violation` is zero for acceptable parameters, and grows with how unacceptable they are."""

    values: Floats
    violation: float = 0.0


@dataclass(frozen=True)
class Problem:
    """Each observation belongs to a point (a tube, a tie line) and a series (oil ratio, water ratio).

    A residual is `scale` times predicted less observed. `predict` returns None where the model is undefined.
    `references` are the AADs, one for each series, that the AAD objectives divide by.
    """

    parameters: tuple[Parameter, ...]
    predict: Callable[[Floats], Prediction | None]
    observed: Floats
    scale: Floats
    point: Integers
    series: Integers
    loss: Loss = "linear"
    objective: Objective = "least_squares"
    references: Floats | None = None
    noise_may_grow: bool = False
    noise_by_series: bool = False

    @cached_property
    def logarithmic(self) -> Flags:
        return np.array([parameter.logarithmic for parameter in self.parameters])

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        lower, upper = np.array([parameter[1:3] for parameter in self.parameters], dtype=float).T
        return self.to_search(lower), self.to_search(upper)

    def to_search(self, values: Floats) -> Floats:
        return np.where(self.logarithmic, np.log(np.where(self.logarithmic, values, 1.0)), values)

    def to_values(self, position: Floats) -> Floats:
        return np.where(self.logarithmic, np.exp(np.where(self.logarithmic, position, 0.0)), position)

    def at(self, position: Floats) -> Prediction | None:
        with np.errstate(all="ignore"):
            prediction = self.predict(self.to_values(position))
        return prediction if prediction is not None and np.isfinite(prediction.values).all() else None

    def holding(self, index: int, position: float) -> "Problem":
        """The same problem in the other parameters, with this one fixed."""
        value = np.exp(position) if self.logarithmic[index] else position
        others = self.parameters[:index] + self.parameters[index + 1 :]
        return replace(self, parameters=others, predict=lambda values: self.predict(np.insert(values, index, value)))

    def without(self, left_out: Flags) -> "Problem":
        return replace(self, scale=np.where(left_out, 0.0, self.scale))

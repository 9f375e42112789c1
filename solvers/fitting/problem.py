"""What every fit has in common: parameters, observations, and a function from the one to the other."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from models.arrays import Flags, Floats, Integers

Loss: TypeAlias = Literal["linear", "soft_l1", "huber", "cauchy"]
Objective: TypeAlias = Literal["least_squares", "mean_aad", "worst_aad"]
# Takes the share of the work that is done. It may raise, to stop the fit.
Progress: TypeAlias = Callable[[float], None]


class Parameter(NamedTuple):
    """A logarithmic parameter is searched, and has a symmetric error, in its logarithm.

    `components` are those that it belongs to in a mixture: one, or a pair.
    """

    name: str
    lower: float
    upper: float
    logarithmic: bool = False
    start: float | None = None
    components: tuple[int, ...] = ()


def to_positions(parameters: Sequence[Parameter], values: Floats) -> Floats:
    logarithmic = [parameter.logarithmic for parameter in parameters]
    return np.where(logarithmic, np.log(np.where(logarithmic, values, 1.0)), values)


def to_values(parameters: Sequence[Parameter], positions: Floats) -> Floats:
    logarithmic = [parameter.logarithmic for parameter in parameters]
    return np.where(logarithmic, np.exp(np.where(logarithmic, positions, 0.0)), positions)


NO_LIMITS = np.empty(0)


class Prediction(NamedTuple):
    """`violation` is zero for acceptable parameters, and grows with how unacceptable they are.

    `limits` are further residuals, already in units of their noise, for what was seen but is no number.
    """

    values: Floats
    violation: float = 0.0
    limits: Floats = NO_LIMITS


class Whitening(NamedTuple):
    """Turns errors that are correlated within a point into independent ones of unit variance.

    `slots[point]` lists that point's observations, padded with -1, and `blocks[point]` is its matrix.
    """

    slots: Integers
    blocks: Floats

    def __call__(self, errors: Floats) -> Floats:
        """`errors` has a row for each observation."""
        padded = np.concatenate([errors, np.zeros((1, *errors.shape[1:]))])
        padded[self.slots] = np.einsum("pij,pj...->pi...", self.blocks, padded[self.slots])
        return padded[:-1]

    def times(self, weights: Floats) -> "Whitening":
        """With each whitened error multiplied by its weight."""
        return Whitening(self.slots, self.blocks * np.append(weights, 1.0)[self.slots][:, :, None])


@dataclass(frozen=True)
class Problem:
    """Each observation belongs to a point (a tube, a tie line) and a series (oil ratio, water ratio).

    A residual is `scale` times predicted less observed, or the difference of their logarithms where `in_logarithm`.
    `limit_points` are the points that a prediction's limits belong to. `predict` returns None where the model is
    undefined. `references` are the AADs, one for each series, that the AAD objectives divide by.
    `hints` are parameter values worth starting a search from. `independent` counts the observations that do not
    follow from others, where some do.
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
    noise_by_series: bool = False
    in_logarithm: Flags | None = None
    whitening: Whitening | None = None
    hints: Sequence[Floats] = ()
    limit_points: Integers = field(default_factory=lambda: np.empty(0, int))
    independent: int | None = None

    @cached_property
    def logarithmic(self) -> Flags:
        return np.array([parameter.logarithmic for parameter in self.parameters])

    @cached_property
    def _is_all_logarithmic(self) -> bool:
        return bool(self.logarithmic.all())

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        lower, upper = np.array([(each.lower, each.upper) for each in self.parameters], dtype=float).T
        return self.to_search(lower), self.to_search(upper)

    def to_search(self, values: Floats) -> Floats:
        return np.log(values) if self._is_all_logarithmic else to_positions(self.parameters, values)

    def to_values(self, position: Floats) -> Floats:
        return np.exp(position) if self._is_all_logarithmic else to_values(self.parameters, position)

    @np.errstate(all="ignore")
    def at(self, position: Floats) -> Prediction | None:
        prediction = self.predict(self.to_values(position))
        return prediction if prediction is not None and np.isfinite(prediction.values).all() else None

    def errors(self, predicted: Floats) -> Floats:
        """Scaled, but not whitened."""
        errors = predicted - self.observed
        if self.in_logarithm is not None:
            logs = self.in_logarithm
            errors[logs] = np.log(np.maximum(predicted[logs], 1e-300) / self.observed[logs])
        return errors * self.scale

    @cached_property
    def size(self) -> float:
        """How large a residual would be if nothing were predicted."""
        sizes = self.observed * self.scale
        return float(np.abs(sizes if self.whitening is None else self.whitening(sizes)).max(initial=0.0)) or 1.0

    def holding(self, index: int, position: float) -> "Problem":
        """The same problem in the other parameters, with this one fixed."""
        value = np.exp(position) if self.logarithmic[index] else position
        others = self.parameters[:index] + self.parameters[index + 1 :]

        def predict(values: Floats) -> Prediction | None:
            return self.predict(np.concatenate([values[:index], [value], values[index:]]))

        return replace(self, parameters=others, predict=predict)

    def drawn_toward(self, centre: Floats, spread: Floats) -> "Problem":
        """With a normal prior on the position. An infinite spread leaves its parameter free."""

        def predict(values: Floats) -> Prediction | None:
            if (prediction := self.predict(values)) is None:
                return None
            pull = (self.to_search(values) - centre) / spread
            return Prediction(prediction.values, prediction.violation, np.concatenate([prediction.limits, pull]))

        return replace(self, predict=predict, limit_points=np.append(self.limit_points, np.full(centre.size, -1)))

    def without(self, points: Integers) -> "Problem":
        kept = ~np.isin(self.limit_points, points)

        def predict(values: Floats) -> Prediction | None:
            prediction = self.predict(values)
            return None if prediction is None else prediction._replace(limits=prediction.limits * kept)

        return replace(self, predict=predict, scale=np.where(np.isin(self.point, points), 0.0, self.scale))

"""Fixed-size records that kernels pass by pointer.

One compiled solver serves every model, so all parameters must have a single type; and a tuple of arrays is
copied at each call, which would cost more than a ternary's activity coefficients do.
"""

from functools import cache
from typing import Annotated, Any, Self, TypeAlias, cast, get_args, get_type_hints

import numpy as np

from models.arrays import Floats

MAX_COMPONENTS = 12

Vector: TypeAlias = Annotated[Floats, (MAX_COMPONENTS,)]
Matrix: TypeAlias = Annotated[Floats, (MAX_COMPONENTS, MAX_COMPONENTS)]


class Record:
    """Subclasses declare fields by annotation. An instance is a NumPy record with those fields."""

    @classmethod
    def zeros(cls) -> Self:
        return cls.array(1)[0]

    @classmethod
    def array(cls, count: int) -> list[Self]:
        return cast(list[Self], np.zeros(count, _layout(cast(type, cls))))


@cache
def _layout(record: type) -> np.dtype[Any]:
    fields: list[Any] = []
    for name, hint in get_type_hints(record, include_extras=True).items():
        if isinstance(hint, type):
            fields.append((name, _layout(cast(type, hint)) if issubclass(hint, Record) else hint))
        else:
            fields.append((name, float, get_args(hint)[1]))
    return np.dtype((np.record, np.dtype(fields, align=True)))


def fill(record: Record, **values: float | Floats) -> None:
    """Set fields. An array goes in the leading corner of its field."""
    fields = cast(Any, record)
    for name, value in values.items():
        if isinstance(value, np.ndarray) and value.ndim:
            fields[name][tuple(map(slice, value.shape))] = value
        else:
            fields[name] = value


class Liquid(Record):
    """One liquid. A model reads `x` and writes `ln_gamma` and, on request, `jacobian`.

    jacobian[i, k] is ∂ ln γ_i / ∂ n_k for one mole of liquid. `sums`, `means` and `terms` are scratch space.
    """

    amount: float
    x: Vector
    ln_x: Vector
    ln_gamma: Vector
    jacobian: Matrix
    sums: Vector
    means: Vector
    terms: Matrix

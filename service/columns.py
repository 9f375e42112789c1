"""Fields that take one value or a column of them."""

from collections.abc import Mapping

import numpy as np

from models.arrays import Floats
from service.errors import InvalidInput, check_limit
from service.schema import with_nulls


class Columns:
    """Equal-length inputs. Results are single values if every input was one."""

    def __init__(self, given: Mapping[str, float | list[float]], limit: int) -> None:
        lengths = {name: len(value) for name, value in given.items() if isinstance(value, list)}
        self.count = common_length(lengths) if lengths else 1
        check_limit(self.count, limit, "values in a column", next(iter(lengths), None))
        self._single = not lengths
        self._values = {name: np.full(self.count, value, dtype=float) for name, value in given.items()}

    def __getitem__(self, name: str) -> Floats:
        return self._values[name]

    def shaped(self, values: Floats) -> float | list[float]:
        return values.item() if self._single else values.tolist()

    def shaped_with_nulls(self, values: Floats) -> float | list[float | None] | None:
        return with_nulls(values)[0] if self._single else with_nulls(values)


def common_length(lengths: Mapping[str, int], prefix: str = "") -> int:
    (first, count), *rest = lengths.items()
    for name, length in rest:
        if length != count:
            raise InvalidInput(
                f"Columns must be equally long: {name} has {length}, {first} has {count}.",
                prefix + name,
                length,
            )
    return count

"""A function's values on a regular grid, fetched a tile at a time.

open-DARTS asks for a few new nodes in nearly every Newton iteration. A call costs as much as thousands of nodes do, so
each one brings their neighbours too.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from winsor_client.darts.chemistry import Floats


class TiledTable:
    """`evaluate` takes a row of indices for each node, and returns a row of values."""

    def __init__(self, evaluate: Callable[[NDArray[np.int64]], Floats], tile_shape: Sequence[int]) -> None:
        self._evaluate = evaluate
        self._shape = tuple(tile_shape)
        self._nodes_of_a_tile = np.indices(self._shape).reshape(len(self._shape), -1).T
        self._tiles: dict[tuple[int, ...], Floats] = {}

    def at(self, nodes: NDArray[np.int64]) -> Floats:
        corners, within = np.divmod(nodes, self._shape)
        keys = [tuple(corner) for corner in corners.tolist()]
        if missing := list(set(keys) - self._tiles.keys()):
            wanted = np.array(missing, np.int64)[:, None] * np.array(self._shape) + self._nodes_of_a_tile
            values = self._evaluate(wanted.reshape(-1, len(self._shape)))
            self._tiles.update(zip(missing, np.split(values, len(missing)), strict=True))
        rows = np.ravel_multi_index(tuple(within.T), self._shape)
        return np.array([self._tiles[key][row] for key, row in zip(keys, rows, strict=True)])

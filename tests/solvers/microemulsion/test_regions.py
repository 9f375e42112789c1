"""A map's outlines, against shapes whose edges are known."""

import numpy as np
import pytest
from matplotlib.path import Path

from models.microemulsion.phases import TYPE_I, TYPE_II, TYPE_III, TYPE_IV
from solvers.microemulsion.regions import find_layers

GRID = np.linspace(-1, 1, 12)


def layers_of(types_at, x=GRID, y=GRID):
    return find_layers(x, y, types_at(*np.meshgrid(x, y)), types_at)


def painted(layers, point):
    covers = [
        layer.winsor_type for layer in layers if sum(Path(each).contains_point(point) for each in layer.outlines) % 2
    ]
    return covers[-1] if covers else TYPE_IV


def test_a_ring_has_its_two_circles_whatever_the_order_of_the_grid():
    def ring(x, y):
        return np.where(np.abs(np.hypot(x, y) - 0.6) < 0.25, TYPE_II, TYPE_IV)

    (layer,) = layers_of(ring, x=np.r_[GRID[::-1], 0.123, GRID[3]])
    for outline, radius in zip(layer.outlines, (0.85, 0.35), strict=True):
        assert np.hypot(*outline.T) == pytest.approx(radius, abs=2e-4)


@pytest.mark.parametrize("between", [TYPE_III, TYPE_IV])
def test_a_band_that_no_point_of_the_grid_falls_in_is_still_drawn(between):
    def banded(x, y):
        return np.select([y < 0.02 * x - 0.01, y > 0.02 * x + 0.01], [TYPE_I, TYPE_II], between)

    assert between not in banded(*np.meshgrid(GRID, GRID))
    layers = layers_of(banded)
    assert [painted(layers, (0.5, y)) for y in (-0.005, 0.01, 0.025)] == [TYPE_I, between, TYPE_II]

"""The outlines of the Winsor types on a map, which follow the true boundaries and not the grid's cells."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from contourpy import contour_generator
from numpy.typing import NDArray

from models.arrays import Floats
from models.microemulsion.phases import NO_SURFACTANT, TYPE_I, TYPE_II, TYPE_III

Types: TypeAlias = NDArray[Any]
# Each halves the step of the grid in which a boundary lies.
HALVINGS = 10
# Type III can be too narrow for any point of the grid to fall in it. So it is laid under Type I as well, as the
# region that has excess oil, and shows wherever Type I ends before that does.
LAYERS = {TYPE_III: (TYPE_I, TYPE_III), TYPE_I: (TYPE_I,), TYPE_II: (TYPE_II,), NO_SURFACTANT: (NO_SURFACTANT,)}


class Layer(NamedTuple):
    """An outline has a row (x, y) for each point, and ends where it starts. One round a hole runs clockwise."""

    winsor_type: int
    outlines: list[Floats]


def find_layers(x: Floats, y: Floats, types: Types, types_at: Callable[[Floats, Floats], Types]) -> list[Layer]:
    """Each covers those before it, and what none covers is one phase. `types` has a row for each y."""
    (x, columns), (y, rows) = np.unique(x, return_index=True), np.unique(y, return_index=True)
    if min(x.size, y.size) < 2:
        return []
    types = types[np.ix_(rows, columns)]
    return [
        Layer(winsor_type, _outlines(x, y, is_inside, lambda *at, members=members: np.isin(types_at(*at), members)))
        for winsor_type, members in LAYERS.items()
        if (is_inside := np.isin(types, members)).any()
    ]


def _outlines(x: Floats, y: Floats, is_inside: Types, holds_at: Callable[..., Types]) -> list[Floats]:
    """A contour finds the steps of the grid that the boundary crosses, and bisection finds where in each."""
    rough: list[Floats] = []
    polygons: Any = contour_generator(z=is_inside.astype(float), fill_type="OuterOffset").filled(0.5, 1.5)
    for points, starts in zip(*polygons, strict=True):
        rough += np.split(points, starts[1:-1])
    # Each point is halfway between two of the grid's, or else is one of those on the map's frame.
    halfway = np.concatenate(rough)
    before, after = np.floor(halfway).astype(int), np.ceil(halfway).astype(int)
    start, end = (np.column_stack([x[index[:, 0]], y[index[:, 1]]]) for index in (before, after))
    starts_inside = is_inside[before[:, 1], before[:, 0]]
    for _ in range(HALVINGS):
        middle = 0.5 * (start + end)
        is_as_start = (holds_at(*np.ascontiguousarray(middle.T)) == starts_inside)[:, None]
        start, end = np.where(is_as_start, middle, start), np.where(is_as_start, end, middle)
    return np.split(0.5 * (start + end), np.cumsum([len(outline) for outline in rough])[:-1])

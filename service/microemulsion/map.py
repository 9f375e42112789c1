"""Winsor type and tension over two variables. Salinity against total surfactant is the fish diagram,
and against oil fraction the activity map.
"""

from typing import Annotated

import numpy as np
from pydantic import Field

from models.arrays import Floats
from models.brine.salinity import SalinityUnit
from models.microemulsion.phases import WINSOR_TYPES, WinsorType
from service.context import Context
from service.errors import InvalidInput, check_limit
from service.formulations.checks.plausibility import check_hand_range
from service.formulations.prepared import prepare
from service.microemulsion.columns import as_list
from service.microemulsion.inputs.axes import Sweep, read_axis
from service.microemulsion.inputs.map_tubes import MapTube, PlacedTube, tubes_of_dataset, with_predictions
from service.microemulsion.inputs.sample import SampleRequest, mix_sample
from service.schema import Name, Result, with_nulls
from service.wording.notices import Notice
from solvers.microemulsion.axes import Variable, flash_along
from solvers.microemulsion.regions import Layer, Types, find_layers

POINTS_PER_SCAN_POINT = 10


class MapRequest(SampleRequest):
    """Where both axes set doses of surfactant, those that neither names keep their proportions to each other. A plot
    colours each measured tube by the type that was seen, and draws it as a diamond if the model disagrees.
    """

    x: Sweep
    y: Sweep
    measured: Annotated[list[MapTube], Field(max_length=2000)] = []
    """Tubes to put on the map."""
    dataset_id: Name | None = None
    """A stored scan or campaign, whose tubes are put on it too."""


class MapAxis(Result):
    variable: Variable
    chemical: str | None
    values: list[float]

    def heading(self, salinity_unit: SalinityUnit) -> str:
        if self.variable == "salinity":
            return f"salinity_{salinity_unit}"
        return f"{self.variable} of {self.chemical}" if self.chemical else self.variable


class MapOutline(Result):
    """A closed curve. One round a hole runs clockwise, and the others anticlockwise."""

    x: list[float]
    y: list[float]


class MapLayer(Result):
    winsor_type: WinsorType
    outlines: list[MapOutline]


class MapResult(Result):
    """Each grid has a row for each y and a column for each x."""

    x: MapAxis
    y: MapAxis
    salinity_unit: SalinityUnit
    winsor_type: list[list[WinsorType]]
    ift_mn_per_m: list[list[float | None]]
    """The higher of the tensions present, which is the one that traps oil."""
    layers: list[MapLayer] = []
    """To draw the types with smooth edges, fill the map as Type IV, and then fill these in order. Each covers those
    before it: Type III's also lies under Type I's. An outline's points are on the true boundary, to a thousandth of
    the grid's step. There are none if an axis has only one value."""
    measured: list[PlacedTube] = []
    warnings: list[Notice]

    def rows(self) -> list[dict[str, object]]:
        """A row for each point of the grid, with x changing fastest."""
        x_heading, y_heading = self.x.heading(self.salinity_unit), self.y.heading(self.salinity_unit)
        return [
            {
                x_heading: x,
                y_heading: y,
                "winsor_type": self.winsor_type[row][column],
                "ift_mn_per_m": self.ift_mn_per_m[row][column],
            }
            for row, y in enumerate(self.y.values)
            for column, x in enumerate(self.x.values)
        ]


def phase_map(request: MapRequest, context: Context) -> MapResult:
    limit = context.settings.max_scan_points
    xs, ys = request.x.steps(limit, "x"), request.y.steps(limit, "y")
    check_limit(xs.size * ys.size, POINTS_PER_SCAN_POINT * limit, "points in a map", "y.points")
    sample = mix_sample(prepare(request, context.catalog()), request, swept=[request.x.variable, request.y.variable])
    x_axis, y_axis = read_axis(request.x, xs, sample, "x"), read_axis(request.y, ys, sample, "y")
    if x_axis == y_axis:
        raise InvalidInput("The two axes must differ.", "y.variable", request.y.variable)
    x_grid, y_grid = np.meshgrid(xs, ys)
    equilibrium = flash_along(sample.system, sample.cell, {x_axis: x_grid.ravel(), y_axis: y_grid.ravel()})
    sample.notices.extend(check_hand_range(sample.system, equilibrium.salinity.max()))
    tubes = list(request.measured)
    if tubes:
        read_axis(request.x, np.array([tube.x for tube in tubes]), sample, "measured")
        read_axis(request.y, np.array([tube.y for tube in tubes]), sample, "measured")
    if request.dataset_id:
        tubes += tubes_of_dataset(request.dataset_id, sample, (x_axis, y_axis), context)

    def types_at(x: Floats, y: Floats) -> Types:
        return flash_along(sample.system, sample.cell, {x_axis: x, y_axis: y}).split.winsor_type

    types = equilibrium.split.winsor_type.reshape(x_grid.shape)
    return MapResult(
        x=MapAxis(variable=request.x.variable, chemical=request.x.chemical, values=xs.tolist()),
        y=MapAxis(variable=request.y.variable, chemical=request.y.chemical, values=ys.tolist()),
        salinity_unit=sample.prepared.formulation.salinity_unit,
        winsor_type=[as_list("winsor_type", row) for row in types],
        ift_mn_per_m=[with_nulls(row) for row in equilibrium.highest_tensions().reshape(x_grid.shape)],
        layers=[_described(layer) for layer in find_layers(xs, ys, types, types_at)],
        measured=with_predictions(tubes, sample, (x_axis, y_axis)),
        warnings=sample.warnings(equilibrium.cells),
    )


def _described(layer: Layer) -> MapLayer:
    outlines = [MapOutline(x=points[:, 0].tolist(), y=points[:, 1].tolist()) for points in layer.outlines]
    return MapLayer(winsor_type=WINSOR_TYPES[layer.winsor_type], outlines=outlines)

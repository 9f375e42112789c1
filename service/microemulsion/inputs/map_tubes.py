"""A lab's tubes on a map, each with the type that was seen and the type that the model gives."""

from collections.abc import Iterator

import numpy as np

from models.microemulsion.phases import WINSOR_TYPES, WinsorType
from service.context import Context
from service.datasets.saved import DATASETS
from service.datasets.schemas import CampaignData, CampaignScan, ScanData, TubeType
from service.errors import InvalidInput
from service.microemulsion.inputs.sample import Sample
from service.scans.conditions import stated_doses
from service.scans.loading import load_scans
from service.scans.oils import is_named
from service.scans.readings import read_tubes
from service.schema import Number, Result, Schema
from service.wording.notices import Notice
from solvers.microemulsion.axes import SALINITY, Axis, Variable, cells_along, flash_along

# Labs meet a stated dose or share of oil to about this.
ALIKE = 0.02
CONDITIONS: tuple[Variable, ...] = ("temperature_c", "pressure_mpa", "eacn")


class MapTube(Schema):
    x: Number
    y: Number
    winsor_type: TubeType


class PlacedTube(Result):
    x: float
    y: float
    seen: WinsorType
    predicted: WinsorType


def with_predictions(tubes: list[MapTube], sample: Sample, axes: tuple[Axis, Axis]) -> list[PlacedTube]:
    if not tubes:
        return []
    settings = {axes[0]: np.array([tube.x for tube in tubes]), axes[1]: np.array([tube.y for tube in tubes])}
    codes = flash_along(sample.system, sample.cell, settings).split.winsor_type.tolist()
    return [
        PlacedTube(x=tube.x, y=tube.y, seen=tube.winsor_type, predicted=WINSOR_TYPES[code])
        for tube, code in zip(tubes, codes, strict=True)
    ]


def tubes_of_dataset(dataset_id: str, sample: Sample, axes: tuple[Axis, Axis], context: Context) -> list[MapTube]:
    """Those that show their type, and that differ from the map only along its axes."""
    data = DATASETS.read(context.database, dataset_id).data
    if not isinstance(data, ScanData | CampaignData):
        raise InvalidInput(f"That dataset holds {data.type}, and a map needs scans.", "dataset_id", dataset_id)
    formulation, tubes, count = sample.prepared.formulation, [], 0
    for scan in load_scans(data, formulation.salinity_scale):
        count += len(scan.observations)
        stated = _stated(scan, sample)
        if stated is None or not _is_on_the_map(scan, stated, sample, axes, context):
            continue
        in_scan = formulation.model_copy(update={"oil_fraction": stated[Axis("oil_fraction")]})
        rack = read_tubes(in_scan, scan.observations)
        for seen, salinity, oil in zip(rack.seen, rack.cells.salinity.tolist(), rack.cells.oil.tolist(), strict=True):
            place = stated | {SALINITY: salinity, Axis("oil_fraction"): oil}
            if seen.winsor_type and all(axis in place for axis in axes):
                tubes.append(MapTube(x=place[axes[0]], y=place[axes[1]], winsor_type=seen.winsor_type))
    if len(tubes) < count:
        message = (
            f"{count - len(tubes)} of the dataset's {count} tubes are not shown: they show no type, or differ from "
            "the map in something that it does not vary."
        )
        sample.notices.append(Notice(code="tubes_left_out", message=message))
    return tubes


def _own_values(sample: Sample, wt_pct: list[float]) -> Iterator[tuple[Axis, float]]:
    recipe = sample.system.recipe
    conditions = sample.cell.conditions.or_else(sample.system.conditions)
    total = sum(wt_pct[: len(recipe.surfactants)])
    for variable in CONDITIONS:
        if (value := getattr(conditions, variable)) is not None:
            yield Axis(variable), float(value)
    yield Axis("oil_fraction"), recipe.oil_fraction
    yield Axis("surfactant_wt_pct"), total
    for k, dose in enumerate(wt_pct):
        yield Axis("wt_pct", k), dose
        if k < len(recipe.surfactants) and total:
            yield Axis("blend_fraction", k), dose / total


def _stated(scan: CampaignScan, sample: Sample) -> dict[Axis, float] | None:
    """Every variable's value in the scan; None if it has a chemical that the formulation lacks."""
    doses = stated_doses(sample.prepared.formulation, scan.wt_pct)
    if doses.unknown:
        return None
    values = dict(_own_values(sample, doses.wt_pct))
    for axis in (*map(Axis, CONDITIONS), Axis("oil_fraction")):
        if (value := getattr(scan, axis.variable)) is not None:
            values[axis] = value
    return values


def _is_on_the_map(
    scan: CampaignScan, stated: dict[Axis, float], sample: Sample, axes: tuple[Axis, Axis], context: Context
) -> bool:
    oil = sample.prepared.formulation.oil
    if scan.oil and scan.eacn is None and oil and not is_named(oil, scan.oil, context.catalog()):
        return False
    own = dict(_own_values(sample, sample.system.recipe.wt_pct[:, 0].tolist()))
    placed = {axis: np.array([stated.get(axis, 1.0)]) for axis in axes if axis != SALINITY}
    on_map = cells_along(sample.system, sample.cell, placed) if placed else sample.cell
    assert on_map.wt_pct is not None
    own |= {Axis("wt_pct", k): dose for k, dose in enumerate(on_map.wt_pct[:, 0].tolist())}
    return all(
        abs(stated.get(axis, value) - value) <= ALIKE * abs(value)
        for axis, value in own.items()
        if axis not in axes and axis.variable not in ("surfactant_wt_pct", "blend_fraction")
    )

"""A lab's tubes on a map, each with the type that was seen and the type that the model gives."""

from collections.abc import Iterator

import numpy as np

from models.microemulsion.phases import WINSOR_TYPES, WinsorType
from service.context import Context
from service.datasets.saved import DATASETS
from service.datasets.schemas import CampaignData, ScanData, TubeType
from service.errors import InvalidInput
from service.formulations.brine import are_alike
from service.formulations.reference import at_conditions
from service.formulations.schema import Formulation
from service.microemulsion.inputs.sample import Sample
from service.scans.conditions import in_state, is_alike, states_of_scans, without_unknown_doses
from service.scans.doses import stated_doses
from service.scans.loading import load_scans
from service.scans.readings import read_tubes
from service.schema import Number, Result, Schema
from service.wording.notices import Notice
from solvers.microemulsion.axes import SALINITY, Axis, Variable, cells_along, flash_along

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
    formulation = at_conditions(sample.formulation, sample.cell.conditions)
    scans = load_scans(data, formulation.salinity_scale)
    tubes = []
    count = sum(len(scan.observations) for scan in scans)
    said: list[Notice] = []
    states = states_of_scans(
        [without_unknown_doses(each, formulation) for each in scans], formulation, context.catalog(), said
    )
    sample.notices.extend(notice for notice in said if notice.code != "assumed_oil_fraction")
    for scan, state in zip(scans, states, strict=True):
        in_scan = in_state(formulation, state)
        stated = dict(_values(in_scan))
        if stated_doses(formulation, scan.wt_pct).unknown or not _is_on_the_map(in_scan, formulation, sample, axes):
            continue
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


def _values(formulation: Formulation) -> Iterator[tuple[Axis, float]]:
    """Of every variable that is known, but for the salinity."""
    total = sum(surfactant.wt_pct for surfactant in formulation.surfactants)
    for variable in CONDITIONS:
        if (value := getattr(formulation.conditions, variable)) is not None:
            yield Axis(variable), float(value)
    yield Axis("oil_fraction"), formulation.oil_fraction
    yield Axis("surfactant_wt_pct"), total
    for k, chemical in enumerate(formulation.chemicals):
        yield Axis("wt_pct", k), chemical.wt_pct
        if k < len(formulation.surfactants) and total:
            yield Axis("blend_fraction", k), chemical.wt_pct / total


def _is_on_the_map(in_scan: Formulation, mapped: Formulation, sample: Sample, axes: tuple[Axis, Axis]) -> bool:
    if (
        mapped.oil
        and in_scan.oil
        and in_scan.oil.name != mapped.oil.name
        and None in (in_scan.oil.eacn, mapped.oil.eacn)
    ):
        return False
    if not are_alike(in_scan, mapped):
        return False
    stated, own = dict(_values(in_scan)), dict(_values(mapped))
    placed = {axis: np.array([stated.get(axis, 1.0)]) for axis in axes if axis != SALINITY}
    on_map = cells_along(sample.system, sample.cell, placed) if placed else sample.cell
    assert on_map.wt_pct is not None
    own |= {Axis("wt_pct", k): dose for k, dose in enumerate(on_map.wt_pct[:, 0].tolist())}
    return all(
        is_alike(stated.get(axis, value), value)
        for axis, value in own.items()
        if axis not in axes and axis.variable not in ("surfactant_wt_pct", "blend_fraction")
    )

"""Flash along one variable, and find the type boundaries and the optimum."""

from typing import Literal, TypeAlias

import numpy as np

from models.arrays import Floats
from models.brine.salinity import SalinityUnit
from models.microemulsion.phases import WINSOR_TYPES, WinsorType
from service.context import Context
from service.formulations.checks.plausibility import check_hand_range
from service.formulations.prepared import prepare
from service.microemulsion.columns import as_list, available_outputs
from service.microemulsion.flash import FlashResult, describe
from service.microemulsion.inputs.axes import Sweep, read_axis
from service.microemulsion.inputs.sample import Sample, SampleRequest, mix_sample
from service.schema import Result
from service.wording.notices import Notice
from solvers.microemulsion.axes import Variable, flash_along
from solvers.microemulsion.quantities import Quantities
from solvers.microemulsion.scan import find_boundaries, find_optimum

ScanView: TypeAlias = Literal["all", "ratios", "tensions", "volumes"]


class ScanRequest(SampleRequest):
    sweep: Sweep


class ScanPoint(Result):
    value: float
    winsor_type: WinsorType
    excess_oil: float
    microemulsion: float
    excess_brine: float
    oil_ratio: float
    water_ratio: float
    oil_ift_mn_per_m: float | None
    water_ift_mn_per_m: float | None
    effective_salinity: float
    hld: float | None = None
    viscosity_mpa_s: float | None = None
    oil_water_ift_mn_per_m: float | None = None
    """Where there are no micelles, and oil touches brine."""
    lab_oil_ratio: float | None = None
    """With soap, this and the next are per volume of added surfactant, as a lab works them out."""
    lab_water_ratio: float | None = None


class TypeBoundary(Result):
    value: float
    below: WinsorType
    above: WinsorType


class ScanOptimum(Result):
    value: float
    flash: FlashResult


class ScanResult(Result):
    variable: Variable
    chemical: str | None
    salinity_unit: SalinityUnit
    points: list[ScanPoint]
    boundaries: list[TypeBoundary]
    """They are sought on a fine grid of their own, and so do not depend on the number of points."""
    optimum: ScanOptimum | None
    """Null unless the scan crosses it."""
    warnings: list[Notice]

    def rows(self) -> list[dict[str, object]]:
        heading = f"salinity_{self.salinity_unit}" if self.variable == "salinity" else self.variable
        has_soap = any(point.lab_oil_ratio is not None for point in self.points)
        left_out = {"value"} if has_soap else {"value", "lab_oil_ratio", "lab_water_ratio"}
        return [{heading: point.value} | point.model_dump(exclude=left_out) for point in self.points]


def scan(request: ScanRequest, context: Context) -> ScanResult:
    values = request.sweep.steps(context.settings.max_scan_points, "sweep")
    sample = mix_sample(prepare(request, context.catalog()), request, swept=[request.sweep.variable])
    return scan_sample(sample, request.sweep, values)


def scan_sample(sample: Sample, sweep: Sweep, values: Floats) -> ScanResult:
    system = sample.system
    axis = read_axis(sweep, values, sample, "sweep")
    equilibrium = flash_along(system, sample.cell, {axis: values})
    sample.notices.extend(check_hand_range(system, equilibrium.salinity.max()))
    outputs = {name: each for name, each in available_outputs(system).items() if name in ScanPoint.model_fields}
    quantities = Quantities(equilibrium)
    columns = {name: as_list(name, quantities.column(output)) for name, output in outputs.items()}
    location = find_optimum(system, sample.cell, axis, values.min(), values.max())
    optimum = None
    if location is not None:
        at_optimum = flash_along(system, sample.cell, {axis: np.array([location])})
        optimum = ScanOptimum(value=location, flash=describe(at_optimum))
        optimum.flash.holds_for = sample.holds_for(at_optimum.cells)
    return ScanResult(
        variable=sweep.variable,
        chemical=sweep.chemical,
        salinity_unit=system.salinity_scale.unit,
        points=[
            ScanPoint(value=value, **{name: column[k] for name, column in columns.items()})
            for k, value in enumerate(values.tolist())
        ],
        boundaries=[
            TypeBoundary(value=value, below=WINSOR_TYPES[below], above=WINSOR_TYPES[above])
            for value, below, above in find_boundaries(system, sample.cell, axis, values, location)
        ],
        optimum=optimum,
        warnings=sample.warnings(equilibrium.cells),
    )

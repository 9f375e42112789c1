"""Move one variable until a formulation is at its optimum in a given reservoir."""

import numpy as np

from models.arrays import Floats
from service.brine.limits import SATURATED_NACL, check_salinity
from service.catalog.catalog import Catalog
from service.context import Context
from service.design.outcome import describe_design, describe_miss, type_notices
from service.design.ranking import rank_candidates
from service.design.schemas import AT_OPTIMUM, DesignRequest, DesignResult
from service.errors import InvalidInput
from service.formulations.checks.held_values import why_blend_is_held, why_dose_is_held
from service.formulations.checks.unused_fields import no_effect
from service.formulations.holds_for import holds_for
from service.formulations.prepared import prepare
from service.formulations.reference import at_conditions, at_doses, with_reference
from service.formulations.schema import Formulation
from service.microemulsion.flash import describe
from service.microemulsion.inputs.axes import Varied, read_axis
from service.microemulsion.inputs.sample import Sample, mix_sample
from service.wording.notices import Notice
from solvers.microemulsion.axes import Axis, cells_along
from solvers.microemulsion.flash import flash
from solvers.microemulsion.salinity import deviation
from solvers.microemulsion.scan import find_optimum

DEFAULT_RANGES = {
    "blend_fraction": (0.0, 1.0),
    "wt_pct": (0.0, 10.0),
    "temperature_c": (0.0, 200.0),
    "eacn": (-5.0, 30.0),
    "pressure_mpa": (0.0, 200.0),
}
RANGES_WITH_SOAP = {"oil_fraction": (0.0, 0.9), "surfactant_wt_pct": (0.0, 10.0)}


def design(request: DesignRequest, context: Context) -> DesignResult:
    if request.solve_for is None:
        result = rank_candidates(request, context.catalog())
    else:
        result = _solve_for(request.solve_for, request, context.catalog())
    for each in result.designs:
        each.formulation = request.with_salts(each.formulation)
        if each.flash:
            each.flash.holds_for = holds_for(each.formulation)
    return result


def _solve_for(varied: Varied, request: DesignRequest, catalog: Catalog) -> DesignResult:
    sample = _sample(request, varied, catalog)
    if request.rank_by != "ift":
        sample.notices.append(no_effect(["rank_by"], "there are no candidates to rank"))
    return _solve(varied, sample)


def _sample(request: DesignRequest, varied: Varied, catalog: Catalog) -> Sample:
    """The optimum needs only HLD, so a formulation that cannot be flashed still has one."""
    try:
        return mix_sample(prepare(request, catalog), request, swept=[varied.variable])
    except InvalidInput as lack:
        sample = mix_sample(prepare(request, catalog, for_phases=False), request, swept=[varied.variable])
        sample.notices.append(Notice(code="no_phases", message=f"Only the optimum is given. For the phases: {lack}"))
        return sample


def _solve(varied: Varied, sample: Sample) -> DesignResult:
    system = sample.system
    formulation = sample.prepared.formulation
    ends = _search_range(varied, sample)
    # What is unusual about the ends of the search does not matter. The answer is checked below.
    axis = read_axis(varied, ends, sample._replace(notices=[]), "solve_for")
    if varied.chemical and (reason := _why_held(formulation, axis)):
        raise InvalidInput(reason, "solve_for.chemical", varied.chemical)
    value = find_optimum(system, sample.cell, axis, ends[0], ends[1])
    is_feasible = value is not None
    if value is None:
        misses = np.abs(deviation(system, cells_along(system, sample.cell, {axis: ends})))
        nearest = int(misses.argmin())
        value = float(ends[nearest])
        is_feasible = bool(misses[nearest] < AT_OPTIMUM)
    cell = cells_along(system, sample.cell, {axis: np.array([value])})
    if not is_feasible:
        miss = describe_miss(system, cell, f"At {varied.variable} {value:g}, the nearest in range, the formulation")
        return DesignResult(feasible=False, designs=[], nearest_miss=miss, warnings=sample.warnings(cell))
    if varied.variable == "salinity":
        sample.notices.extend(check_salinity(value, system.salinity_scale, "The optimum"))
    assert cell.wt_pct is not None
    designed = at_conditions(at_doses(with_reference(formulation), cell.wt_pct[:, 0].tolist()), cell.conditions)
    designed = designed.model_copy(update={"oil_fraction": cell.oil.item()})
    solution = describe_design(value, designed, describe(flash(system, cell)) if sample.prepared.for_phases else None)
    warnings = sample.warnings(cell) + type_notices(solution)
    return DesignResult(feasible=True, designs=[solution], nearest_miss=None, warnings=warnings)


def _search_range(varied: Varied, sample: Sample) -> Floats:
    ranges = DEFAULT_RANGES | {"salinity": (0.0, SATURATED_NACL / sample.system.salinity_scale.roughly_grams)}
    if sample.system.soap:
        ranges |= RANGES_WITH_SOAP
    if varied.variable not in ranges:
        raise InvalidInput(f"The optimum does not depend on {varied.variable}.", "solve_for.variable", varied.variable)
    start, stop = ranges[varied.variable]
    return np.sort([start if varied.start is None else varied.start, stop if varied.stop is None else varied.stop])


def _why_held(formulation: Formulation, axis: Axis) -> str | None:
    surfactants = len(formulation.surfactants)
    if axis.chemical >= surfactants:
        return why_dose_is_held(formulation, formulation.cosolvents[axis.chemical - surfactants])
    return why_blend_is_held(formulation) if surfactants > 1 else None

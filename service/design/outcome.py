"""Describe a formulation that reached its optimum, or the nearest that did not."""

from service.design.schemas import Design, Miss
from service.formulations.reference import with_reference
from service.formulations.schema import Formulation
from service.microemulsion.flash import FlashResult
from service.microemulsion.landmarks import if_reached
from service.wording.notices import Notice
from service.wording.terms import with_unit
from solvers.microemulsion.salinity import deviation, effective_optimum, effective_salinity
from solvers.microemulsion.system import Cells, HldNac, System

WHY_NOT_TYPE_III = {
    "I": "there is too little brine to leave any in excess",
    "II": "there is too little oil to leave any in excess",
    "IV": "the surfactant takes up all the oil and brine",
    "none": "there are no micelles",
}


def describe_design(value: float, formulation: Formulation, result: FlashResult | None) -> Design:
    design = Design(
        value=value,
        wt_pct={chemical.name: chemical.wt_pct for chemical in formulation.chemicals},
        ift_mn_per_m=None,
        window_width=None,
        formulation=with_reference(formulation),
        flash=result,
    )
    if result is not None:
        design.ift_mn_per_m = max((tension for _, tension in result.ift_mn_per_m if tension is not None), default=None)
        design.window_width = _width(result)
    return design


def type_notices(design: Design) -> list[Notice]:
    if design.flash is None or design.flash.winsor_type == "III":
        return []
    recipe = " + ".join(f"{dose:.3g} wt% {name}" for name, dose in design.wt_pct.items())
    kind = design.flash.winsor_type
    message = f"At its optimum, {recipe} is type {kind} and not Type III: in this feed {WHY_NOT_TYPE_III[kind]}."
    return [Notice(code="not_type_iii", message=message)]


def describe_miss(system: System, cell: Cells, subject: str) -> Miss:
    miss = deviation(system, cell).item()
    optimum = if_reached(effective_optimum(system, cell))
    hld = miss if isinstance(system.model, HldNac) else None
    message = f"{subject} is too {'lipophilic' if miss > 0 else 'hydrophilic'}"
    if hld is not None:
        message += f" by {abs(hld):.2f} in HLD"
    if optimum is not None:
        salinity = effective_salinity(system, cell).item()
        found, wanted = (with_unit("salinity", each, 4, system.salinity_scale.unit) for each in (optimum, salinity))
        message += f": its optimum is {found}, against {wanted}"
    direction = "too_lipophilic" if miss > 0 else "too_hydrophilic"
    return Miss(direction=direction, hld=hld, optimum_salinity=optimum, message=message + ".")


def _width(result: FlashResult) -> float | None:
    limits = result.type_iii_range
    if limits is None:
        return 0.0
    return None if limits.lower is None or limits.upper is None else limits.upper - limits.lower

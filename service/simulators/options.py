"""An export's options with their defaults filled in, and the words for where its numbers hold."""

import numpy as np

from models.microemulsion.state import ATMOSPHERE_MPA
from service.brine.limits import highest_salinity
from service.errors import InvalidInput
from service.formulations.checks.unused_fields import no_effect
from service.microemulsion.inputs.axes import Sweep
from service.microemulsion.inputs.sample import Sample
from service.simulators.schemas import ExportRequest
from service.wording.notices import Notice
from solvers.microemulsion.salinity import brine_salinity, effective_optimum

USUAL_CRITICAL_MICELLE_WT_PCT = 0.01


def title_of(request: ExportRequest, sample: Sample) -> str:
    return request.title or " + ".join(f"{each.wt_pct:g}% {each.name}" for each in sample.system.recipe.chemicals)


def critical_micelle_wt_pct(request: ExportRequest, sample: Sample) -> float:
    own, given = sample.system.critical_micelle_wt_pct, request.critical_micelle_wt_pct
    if own is None and given is None:
        message = f"critical_micelle_wt_pct is not given, so the file has {USUAL_CRITICAL_MICELLE_WT_PCT:g}."
        sample.notices.append(Notice(code="typical_value", message=message))
    elif None not in (own, given) and own != given:
        sample.notices.append(no_effect(["critical_micelle_wt_pct"], "the formulation has its own"))
    return own or given or USUAL_CRITICAL_MICELLE_WT_PCT


def optimum_or_none(sample: Sample) -> float | None:
    system, scale = sample.system, sample.system.salinity_scale
    optimum = brine_salinity(system, sample.cell, effective_optimum(system, sample.cell))
    return optimum if 1e-5 / scale.roughly_grams <= optimum <= highest_salinity(scale) else None


def optimum_of(sample: Sample) -> float:
    if (optimum := optimum_or_none(sample)) is None:
        message = "No brine puts this formulation at its optimum, so there is no window to export."
        raise InvalidInput(message, "formulation.model")
    return optimum


def salinity_sweep(request: ExportRequest, sample: Sample, below: float = 0.5, above: float = 2.0) -> Sweep:
    """The default runs between these multiples of the optimum."""
    if request.sweep:
        if request.sweep.variable != "salinity":
            raise InvalidInput("An export sweeps salinity only.", "sweep.variable", request.sweep.variable)
        return request.sweep
    optimum = optimum_of(sample)
    highest = 0.999 * highest_salinity(sample.system.salinity_scale)
    return Sweep(start=below * optimum, stop=min(above * optimum, highest), points=61)


def conditions_of(sample: Sample) -> str:
    """Such as `85 C, 20 MPa, EACN 9`, in the plain ASCII of a comment. It is empty if none is known."""
    temperature, pressure, eacn = sample.cell.conditions.or_else(sample.system.conditions)
    pressure = None if pressure == ATMOSPHERE_MPA else pressure
    described = ((temperature, "{:.4g} C"), (pressure, "{:.4g} MPa"), (eacn, "EACN {:.4g}"))
    return ", ".join(pattern.format(np.asarray(value).item()) for value, pattern in described if value is not None)

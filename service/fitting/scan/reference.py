"""A scan measures the optimum at its own state, so a fit of the optimum makes that state the reference."""

import math
from collections.abc import Collection

from service.brine.limits import highest_salinity
from service.errors import InvalidInput
from service.fitting.optimum import SIZES
from service.formulations.checks.held_values import moves_from_reference, optimum_notices, ratio_notices
from service.formulations.optimum import build_hld, build_ratio
from service.formulations.reference import own_reference, own_state, reference_state
from service.formulations.schema import Formulation, HldNacModel
from service.formulations.system import build_recipe, build_system
from service.wording.notices import Notice
from solvers.microemulsion.salinity import brine_salinity, effective_optimum


def measured_here(formulation: Formulation, free: Collection[str], notices: list[Notice]) -> Formulation:
    """Whichever of S* and σ* is not among the `free` parameters is carried here by its slopes."""
    model = formulation.model
    recipe = build_recipe(formulation)
    if not isinstance(model, HldNacModel):
        return formulation
    here = own_state(formulation, recipe)
    fits_salinity = "optimum_salinity" in free
    fits_size = any(name in free for name in SIZES)
    if not fits_salinity:
        notices += optimum_notices(formulation, here)
    if not fits_size:
        notices += ratio_notices(formulation, here)
    if not (fits_salinity or fits_size):
        return formulation
    carried: dict[str, float] = {}
    has_moved = moves_from_reference(formulation, here).any
    if has_moved:
        message = "The fitted optimum holds at the scan's own doses, oil and conditions, which become the reference."
        notices.append(Notice(code="reference_moved", message=message))
    if (
        has_moved
        and not fits_size
        and (ratio := build_ratio(formulation, model, reference_state(formulation, model, recipe)))
    ):
        carried["optimum_solubilization_ratio"] = ratio.at(here).item()
    may_shift = has_moved or model.optimum_oil_fraction not in (None, formulation.oil_fraction)
    if may_shift and not fits_salinity and model.optimum_salinity is not None:
        system = build_system(formulation.model_copy(update={"soap": None}), for_phases=False)
        optimum = brine_salinity(system, system.own_cell(), effective_optimum(system, system.own_cell()))
        if not 0.0 <= optimum <= highest_salinity(formulation.salinity_scale):
            raise InvalidInput("The slopes leave no optimum at the scan's state. Fit optimum_salinity.", "parameters")
        carried["optimum_salinity"] = optimum
    if has_moved and formulation.soap and formulation.soap.optimum_salinity:
        formulation = _with_soap_carried(formulation, model, formulation.soap.optimum_salinity)
    return formulation.with_model(**own_reference(formulation), **carried)


def _with_soap_carried(formulation: Formulation, model: HldNacModel, optimum: float) -> Formulation:
    """The soap's optimum moves with the state as an ionic surfactant's does."""
    assert formulation.soap is not None
    recipe = build_recipe(formulation)
    measured = model.model_copy(update={"optimum_salinity": optimum})
    hld = build_hld(formulation, measured, reference_state(formulation, model, recipe))
    moved = optimum * math.exp(-hld.curve(own_state(formulation, recipe)).offset.item())
    return formulation.model_copy(update={"soap": formulation.soap.model_copy(update={"optimum_salinity": moved})})

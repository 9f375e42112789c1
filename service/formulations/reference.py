"""Where a formulation's optimum was measured, and copies of the formulation at other states."""

from collections.abc import Sequence

import numpy as np

from models.arrays import Floats
from models.microemulsion.recipe import Recipe
from models.microemulsion.state import ATMOSPHERE_MPA, Conditions, State
from service.formulations.schema import Formulation, HldNacModel, Oil
from service.store.documents import name_key

NO_REFERENCE = dict.fromkeys(
    f"optimum_{name}"
    for name in ("temperature_c", "pressure_mpa", "eacn", "oil", "wt_pct", "concentration_basis", "oil_fraction")
)


def own_reference(formulation: Formulation) -> dict[str, float | None]:
    """The model's fields for an optimum that holds at the formulation's own state, with any gas in its oil."""
    is_live = formulation.oil is not None and formulation.oil.gas_share > 0.0
    return NO_REFERENCE | {"optimum_eacn": formulation.conditions.eacn if is_live else None}


def reference_conditions(formulation: Formulation, model: HldNacModel) -> Conditions:
    given = Conditions(model.optimum_temperature_c, model.optimum_pressure_mpa, model.optimum_eacn)
    if given.pressure_mpa is None and is_from_the_bench(formulation, model) and follows_pressure(formulation, model):
        given = given._replace(pressure_mpa=ATMOSPHERE_MPA)
    return given.or_else(formulation.dead_oil_conditions)


def is_from_the_bench(formulation: Formulation, model: HldNacModel) -> bool:
    """Whether the oil is live, and the optimum was measured without its gas."""
    live_eacn = formulation.conditions.eacn
    if formulation.oil is None or not formulation.oil.gas_share or live_eacn is None:
        return False
    return model.optimum_eacn is None or not np.isclose(model.optimum_eacn, live_eacn)


def follows_pressure(formulation: Formulation, model: HldNacModel) -> bool:
    own = [each.pressure_coefficient_per_mpa for each in formulation.surfactants]
    return model.pressure_coefficient_per_mpa is not None or None not in own


def reference_oil_fraction(formulation: Formulation, model: HldNacModel) -> float:
    return formulation.oil_fraction if model.optimum_oil_fraction is None else model.optimum_oil_fraction


def reference_doses(formulation: Formulation, model: HldNacModel) -> Floats:
    """One column of wt% on the formulation's own basis, with a row for each chemical."""
    given = {name_key(name): dose for name, dose in _listed_doses(formulation, model).items()}
    doses = [given.get(name_key(each.name), each.active_wt_pct) for each in formulation.chemicals]
    return np.array(doses, dtype=float).reshape(-1, 1)


def _listed_doses(formulation: Formulation, model: HldNacModel) -> dict[str, float]:
    factor = 1.0
    aqueous = 1.0 - reference_oil_fraction(formulation, model)
    if model.optimum_concentration_basis not in (None, formulation.concentration_basis) and aqueous > 0.0:
        factor = aqueous if formulation.concentration_basis == "total" else 1.0 / aqueous
    return {name: factor * dose for name, dose in (model.optimum_wt_pct or {}).items()}


def reference_state(formulation: Formulation, model: HldNacModel, recipe: Recipe) -> State:
    wt_pct = reference_doses(formulation, model)
    blend = recipe.blend_at(wt_pct) if model.optimum_wt_pct else recipe.blend
    return State(reference_conditions(formulation, model), blend.mole_fractions, wt_pct[len(recipe.surfactants) :])


def own_state(formulation: Formulation, recipe: Recipe) -> State:
    return State(formulation.conditions, recipe.blend.mole_fractions, recipe.wt_pct[len(recipe.surfactants) :])


def with_reference(formulation: Formulation) -> Formulation:
    """With the reference state written out, so that a later edit of the recipe moves the optimum from there."""
    model = formulation.model
    if not isinstance(model, HldNacModel):
        return formulation
    conditions = reference_conditions(formulation, model)
    listed = _listed_doses(formulation, model)
    # The oil's name matters only while its EACN is unknown.
    oil_name = model.optimum_oil if model.optimum_eacn is None else None
    if conditions.eacn is None and not oil_name and formulation.oil:
        oil_name = formulation.oil.name
    known = set(map(name_key, listed))
    unlisted = {each.name: each.active_wt_pct for each in formulation.chemicals if name_key(each.name) not in known}
    return formulation.with_model(
        optimum_temperature_c=conditions.temperature_c,
        optimum_pressure_mpa=conditions.pressure_mpa,
        optimum_eacn=None if oil_name else conditions.eacn,
        optimum_oil=oil_name,
        optimum_wt_pct=listed | unlisted,
        optimum_concentration_basis=formulation.concentration_basis,
        optimum_oil_fraction=reference_oil_fraction(formulation, model),
    )


def at_conditions(formulation: Formulation, conditions: Conditions) -> Formulation:
    """With each condition that is given in place of the formulation's own. A given `k_oil` stays where it held."""
    changes: dict[str, object] = {}
    if conditions.temperature_c is not None:
        changes["temperature_c"] = np.asarray(conditions.temperature_c).item()
        changes["cosolvents"] = [
            each.model_copy(update={"k_oil_temperature_c": formulation.temperature_c})
            if each.k_oil is not None and each.k_oil_temperature_c is None
            else each
            for each in formulation.cosolvents
        ]
    if conditions.pressure_mpa is not None:
        changes["pressure_mpa"] = np.asarray(conditions.pressure_mpa).item()
    if conditions.eacn is not None:
        acids = {"acid_number_mg_koh_per_g", "density_g_per_ml"}
        kept = formulation.oil.model_dump(include=acids) if formulation.oil and formulation.soap else {}
        changes["oil"] = Oil(eacn=np.asarray(conditions.eacn).item(), **kept)
    return formulation.model_copy(update=changes)


def at_doses(formulation: Formulation, wt_pct: Sequence[float]) -> Formulation:
    dosed = [each.model_copy(update={"wt_pct": dose}) for each, dose in zip(formulation.chemicals, wt_pct, strict=True)]
    count = len(formulation.surfactants)
    return formulation.model_copy(update={"surfactants": dosed[:count], "cosolvents": dosed[count:]})

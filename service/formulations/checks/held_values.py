"""Say what a state's answer rests on: a typical value that filled a gap, or a value held though its cause moved."""

from typing import NamedTuple

import numpy as np

from models.arrays import PerCell
from models.microemulsion.hld import COEFFICIENT_NAMES, STANDARD_CONDITIONS
from models.microemulsion.state import Conditions, State
from service.catalog.families import ALCOHOL_ENTHALPY, Typical
from service.formulations.optimum import (
    CURVATURE,
    SALINITY_COEFFICIENT,
    build_ratio,
    hld_coefficients,
    surfactant_values,
    typical_value,
)
from service.formulations.reference import own_state, reference_state
from service.formulations.schema import Cosolvent, Formulation, HldNacModel
from service.formulations.system import build_recipe
from service.wording.notices import Notice
from service.wording.terms import in_words, listed, with_unit

# A smaller change is rounding. Arrow columns may be single precision.
ROUNDING = 1e-6
# σ* is seldom measured over a wider range than this factor.
WIDEST_RATIO_SHIFT = 5.0
RATIO_SLOPES = {"temperature_c": "per_k", "pressure_mpa": "per_mpa", "eacn": "per_eacn"}
OTHER_SCANS = {
    "temperature_c": "at another temperature",
    "pressure_mpa": "at another pressure",
    "eacn": "with another oil",
}


class Moves(NamedTuple):
    """What differs between two states."""

    conditions: list[str]
    blend: bool
    cosolvents: list[Cosolvent]

    @property
    def any(self) -> bool:
        return bool(self.conditions or self.blend or self.cosolvents)


def moves_from_reference(formulation: Formulation, state: State) -> Moves:
    """Hand's parameters hold at the formulation's own state."""
    model = formulation.model
    recipe = build_recipe(formulation)
    as_dead = own_state(formulation, recipe)._replace(conditions=formulation.dead_oil_conditions)
    then = reference_state(formulation, model, recipe) if model.type == "hld_nac" else as_dead
    doses = zip(formulation.cosolvents, state.doses, then.doses, strict=True)
    return Moves(
        conditions=_moved_conditions(state.conditions, then.conditions),
        blend=_differs(state.mole_fractions, then.mole_fractions),
        cosolvents=[cosolvent for cosolvent, now, before in doses if _differs(now, before)],
    )


def optimum_notices(formulation: Formulation, state: State) -> list[Notice]:
    """About where the optimum lies."""
    model = formulation.model
    moves = moves_from_reference(formulation, state)
    if not isinstance(model, HldNacModel):
        return _hand_notices(formulation, moves)
    if model.optimum_salinity is None:
        return _predicted_notices(formulation, model, state)
    names = [COEFFICIENT_NAMES[variable] for variable in moves.conditions]
    held = [why_dose_is_held(formulation, cosolvent) for cosolvent in moves.cosolvents]
    if moves.blend and (why_held := why_blend_is_held(formulation)):
        held.append(why_held)
    elif moves.blend and not model.curvatures_at_reference:
        told_apart, taken_alike = _blend_coefficients(formulation, model)
        names += told_apart
        if taken_alike:
            held.append(
                f"The shift with the blend takes {listed(taken_alike)} as alike for all the surfactants. Give each "
                "surfactant's or the model's, with the formulation's oil and temperature_c."
            )
    notices = [Notice(code="optimum_held", message=reason) for reason in held if reason]
    return typical_notices(formulation, model, [SALINITY_COEFFICIENT, *names]) + notices


def why_dose_is_held(formulation: Formulation, cosolvent: Cosolvent) -> str | None:
    """Why this co-solvent's dose does not move the optimum, although in a real mixture it would."""
    is_hld_nac = isinstance(formulation.model, HldNacModel)
    if cosolvent.salinity_slope or (is_hld_nac and cosolvent.hld_per_wt_pct is not None):
        return None
    return (
        f"The optimum does not move with the dose of {cosolvent.name!r} until its "
        f"{'hld_per_wt_pct' if is_hld_nac else 'salinity_slope'} is given. A salinity scan at another dose measures it."
    )


def why_blend_is_held(formulation: Formulation) -> str | None:
    model = formulation.model
    if not isinstance(model, HldNacModel):
        return "Hand's optimum does not move with the surfactant blend."
    if model.characteristic_curvature is None and not np.isnan(surfactant_values(formulation, model, CURVATURE)).any():
        return None
    return (
        "The optimum does not move with the blend until each surfactant has its own characteristic_curvature. "
        "A salinity scan of another blend measures their difference."
    )


def ratio_notices(formulation: Formulation, state: State) -> list[Notice]:
    """About σ*."""
    model = formulation.model
    moves = moves_from_reference(formulation, state)
    if not isinstance(model, HldNacModel) or not moves.any:
        return []
    ratio = build_ratio(formulation, model, reference_state(formulation, model, build_recipe(formulation)))
    if ratio is None:
        moved = [
            *map(in_words, moves.conditions),
            *(["the blend"] if moves.blend else []),
            *(repr(each.name) for each in moves.cosolvents),
        ]
        message = (
            f"characteristic_length_angstrom is held although {', '.join(moved)} moved, and more co-solvent then "
            "seems to raise the ratio. Give optimum_solubilization_ratio and its slopes in its place."
        )
        return [Notice(code="ratio_held", message=message)]
    unknown = [
        (variable, f"ratio_slopes.{RATIO_SLOPES[variable]}", OTHER_SCANS[variable])
        for variable in moves.conditions
        if variable not in ratio.by_condition
    ]
    if moves.blend and ratio.own_ratios is None:
        unknown.append(("the blend", "each surfactant's own optimum_solubilization_ratio", "of another blend"))
    unknown += [
        (f"the dose of {cosolvent.name!r}", "its ratio_slope_per_wt_pct", "at another dose")
        for cosolvent in moves.cosolvents
        if cosolvent.ratio_slope_per_wt_pct is None
    ]
    notices = [
        Notice(
            code="ratio_held",
            message=f"No slope is known for {cause}, so the optimum ratio does not move with it. "
            f"Give {remedy}, from a salinity scan {scan}.",
        )
        for cause, remedy, scan in unknown
    ]
    if np.abs(np.log(ratio.at(state) / ratio.measured)).max() > np.log(WIDEST_RATIO_SHIFT):
        message = f"The slopes move the optimum ratio more than {WIDEST_RATIO_SHIFT:g}-fold from where it was measured."
        notices.append(Notice(code="extrapolated", message=message, field="optimum_solubilization_ratio"))
    return notices


def partition_notices(formulation: Formulation, conditions: Conditions) -> list[Notice]:
    """About how the co-solvents divide."""
    moved = [name for name in _moved_conditions(conditions, formulation.dead_oil_conditions) if name != "pressure_mpa"]
    if formulation.partitioning == "prouvost" and formulation.cosolvents and moved:
        message = f"Prouvost's constants do not move with {' or '.join(map(in_words, moved))}."
        return [Notice(code="k_oil_held", message=message)]
    if not formulation.has_fixed_coefficients:
        return []
    notices = []
    for cosolvent in formulation.cosolvents:
        if cosolvent.k_oil is not None and "eacn" in moved and cosolvent.k_oil_eacn is None:
            message = f"How {cosolvent.name!r} partitions does not move with the oil until its k_oil_eacn is given."
            notices.append(Notice(code="k_oil_held", message=message))
        # A coefficient with no temperature of its own is taken to hold at the formulation's.
        measured_at = cosolvent.k_oil_temperature_c
        has_moved = "temperature_c" in moved if measured_at is None else _differs(conditions.temperature_c, measured_at)
        if cosolvent.k_oil is not None and has_moved:
            notices += _temperature_notices(cosolvent)
    return notices


def typical_notices(formulation: Formulation, model: HldNacModel, names: list[str]) -> list[Notice]:
    return [
        Notice(
            code="typical_value",
            message=f"The {in_words(name)} of {surfactant.name!r} is its family's typical "
            f"{with_unit(name, typical.value)} ({typical.source}).{_what_it_costs(typical)}",
            # b only scales the distance from the optimum. The others move the optimum itself.
            level="assumption" if name == SALINITY_COEFFICIENT else "doubt",
            field="hld" if name == SALINITY_COEFFICIENT else "optimum_salinity",
        )
        for surfactant in formulation.surfactants
        for name in names
        if (typical := typical_value(formulation, model, surfactant, name))
    ]


def _what_it_costs(typical: Typical) -> str:
    """Two standard deviations of a coefficient of HLD, which are as much in ln S*."""
    return f" Each unit may move S* by {2.0 * typical.spread:.0%} more or less than that." if typical.spread else ""


def _differs(now: PerCell | None, then: PerCell | None) -> bool:
    if now is None or then is None:
        return now is not None
    return bool(np.any(np.abs(now - then) > ROUNDING * (np.abs(then) + ROUNDING)))


def _moved_conditions(now: Conditions, then: Conditions) -> list[str]:
    return [name for name in Conditions._fields if _differs(getattr(now, name), getattr(then, name))]


def _hand_notices(formulation: Formulation, moves: Moves) -> list[Notice]:
    follows_temperature = bool(formulation.slopes.temperature_slope_per_k)
    notices = [
        Notice(
            code="no_effect",
            message=f"Hand's model does not depend on {in_words(variable)}.",
            level="doubt",
            field="optimum_salinity",
        )
        for variable in moves.conditions
        if not (variable == "temperature_c" and follows_temperature)
    ]
    held = [why_dose_is_held(formulation, cosolvent) for cosolvent in moves.cosolvents]
    held += [why_blend_is_held(formulation)] if moves.blend else []
    return notices + [Notice(code="optimum_held", message=reason) for reason in held if reason]


def _predicted_notices(formulation: Formulation, model: HldNacModel, state: State) -> list[Notice]:
    message = (
        "HLD is predicted from Cc. Published values for one surfactant differ by 0.3, or 40 % in the optimum salinity."
    )
    names = [COEFFICIENT_NAMES[variable] for variable in _moved_conditions(state.conditions, STANDARD_CONDITIONS)]
    notices = [Notice(code="predicted_hld", message=message)]
    notices += typical_notices(formulation, model, [SALINITY_COEFFICIENT, *names])
    # The model's alcohol_term speaks for the recipe's own doses.
    spoken_for = [each.wt_pct if model.alcohol_term else 0.0 for each in formulation.cosolvents]
    for cosolvent, doses, known in zip(formulation.cosolvents, state.doses, spoken_for, strict=True):
        if _differs(doses, known) and (reason := why_dose_is_held(formulation, cosolvent)):
            notices.append(Notice(code="optimum_held", message=reason))
    return notices


def _blend_coefficients(formulation: Formulation, model: HldNacModel) -> tuple[list[str], list[str]]:
    """The coefficients whose differences move a blend's optimum, and those whose differences could not be counted."""
    coefficients = hld_coefficients(formulation, model)
    reference = reference_state(formulation, model, build_recipe(formulation)).conditions
    told_apart, taken_alike = [], []
    for variable, values in coefficients.by_condition.items():
        is_standard = getattr(reference, variable) == getattr(STANDARD_CONDITIONS, variable)
        if coefficients.tell_apart(variable, reference):
            told_apart.append(COEFFICIENT_NAMES[variable])
        elif not is_standard and np.unique(values).size > 1:
            taken_alike.append(COEFFICIENT_NAMES[variable])
    return told_apart, taken_alike


def _temperature_notices(cosolvent: Cosolvent) -> list[Notice]:
    name = repr(cosolvent.name)
    then = cosolvent.k_oil_temperature_c
    if then is None:
        message = f"How {name} partitions does not move with temperature until its k_oil_temperature_c is given."
        return [Notice(code="k_oil_held", message=message)]
    if cosolvent.k_oil_enthalpy_kj_per_mol is not None:
        return []
    if cosolvent.family == "alcohol":
        value, source, _ = ALCOHOL_ENTHALPY
        message = f"The enthalpy with which {name} moves from brine to oil is the typical {value:g} kJ/mol ({source})."
        return [Notice(code="typical_value", message=message, field="k_oil")]
    message = (
        f"The oil-brine partition coefficient of {name} is held at its value for {then:g} °C until its "
        "k_oil_enthalpy_kj_per_mol is given. A plain alcohol's doubles in about 20 K."
    )
    return [Notice(code="k_oil_held", message=message)]

"""Catch legal numbers in the wrong unit, and recipes outside a model's range."""

import numpy as np

from models.arrays import Floats
from models.brine.density import brine_density
from models.brine.salinity import PERCENT, SalinityScale
from models.microemulsion.hand import HIGHEST_HEIGHT, LOWEST_HEIGHT, Hand
from models.microemulsion.state import Conditions
from service.brine.limits import check_salinity
from service.errors import InvalidInput, suggestions
from service.formulations.schema import Formulation, HandModel, HldNacModel
from service.store.documents import name_key
from service.wording.notices import Notice
from service.wording.terms import with_unit
from solvers.microemulsion.system import System

HOTTEST_RESERVOIR_C, HIGHEST_RESERVOIR_MPA = 200.0, 200.0
# Few surfactants form micelles below this.
TRACE_WT_PCT = 0.001
DENSITY_TOLERANCE = 0.02


def check_density(scale: SalinityScale, salinity: float) -> list[Notice]:
    """For a given density that converts this salinity between mass and volume."""
    if scale.density is None:
        return []
    wt_pct = salinity * PERCENT[scale.unit] / (1.0 if scale.is_by_mass else scale.density)
    expected = brine_density(wt_pct / 100.0)
    if abs(scale.density / expected - 1.0) <= DENSITY_TOLERANCE:
        return []
    amount = with_unit("salinity", salinity, 4, scale.unit)
    message = (
        f"brine_density_g_per_ml is {scale.density:g}, but NaCl brine of {amount} has about "
        f"{expected:.3f}. Leave it out to use that."
    )
    return [Notice(code="unusual_density", message=message)]


def check_formulation(formulation: Formulation) -> list[Notice]:
    model = formulation.model
    notices = []
    for name in ("optimum_salinity", "upper_salinity"):
        if (value := getattr(model, name, None)) is not None:
            notices += check_salinity(value, formulation.salinity_scale, f"formulation.model.{name}")
    if formulation.soap and (value := formulation.soap.optimum_salinity):
        notices += check_salinity(value, formulation.salinity_scale, "formulation.soap.optimum_salinity")
    if formulation.alkali:
        background, field = formulation.alkali.background_salinity, "formulation.alkali.background_salinity"
        notices += check_salinity(background, formulation.salinity_scale, field)
    if isinstance(model, HldNacModel):
        notices += check_conditions(Conditions(model.optimum_temperature_c, model.optimum_pressure_mpa))
        notices += _check_reference_doses(formulation, model.optimum_wt_pct or {})
    else:
        notices += _check_height_slopes(formulation, model)
    if (
        formulation.partitioning == "all_at_interface"
        and formulation.cosolvents
        and formulation.critical_micelle_wt_pct
    ):
        message = (
            "With all_at_interface, the first micelles take all the co-solvent from the brine, so the flash jumps."
        )
        notices.append(Notice(code="discontinuous", message=message))
    if formulation.ift and formulation.ift.type == "acosta" and formulation.ift.rigidity_kt is None:
        message = "rigidity_kt is the typical value of the surfactants' family."
        notices.append(Notice(code="typical_value", message=message))
    return notices


def check_blend(completed: Formulation) -> list[Notice]:
    families = {surfactant.family for surfactant in completed.surfactants}
    notices = []
    if "cationic" in families and families & {"anionic", "extended"} and isinstance(completed.model, HldNacModel):
        message = "Anionics and cationics attract, so their blend is far more lipophilic than the mean that HLD takes."
        notices.append(Notice(code="nonideal_blend", message=message))
    if completed.slopes.calcium_slope and families - {"anionic", "extended", None}:
        message = "The cation exchange counts every surfactant as anionic, and not all of these are."
        notices.append(Notice(code="not_anionic", message=message))
    return notices


def check_conditions(conditions: Conditions) -> list[Notice]:
    notices = []
    if conditions.temperature_c is not None and (hottest := np.max(conditions.temperature_c)) > HOTTEST_RESERVOIR_C:
        message = f"{hottest:g} °C is hotter than surfactants withstand. If it is in kelvin, subtract 273.15."
        notices.append(Notice(code="unusual_temperature", message=message))
    if conditions.pressure_mpa is not None and (highest := np.max(conditions.pressure_mpa)) > HIGHEST_RESERVOIR_MPA:
        message = f"{highest:g} MPa exceeds any reservoir's. Is it in bar or psi?"
        notices.append(Notice(code="unusual_pressure", message=message))
    return notices


def check_trace(system: System, surfactant_wt_pct: Floats) -> list[Notice]:
    is_trace = (surfactant_wt_pct > 0.0) & (surfactant_wt_pct < TRACE_WT_PCT * (1.0 - 1e-9))
    if system.critical_micelle_wt_pct is not None or not is_trace.any():
        return []
    message = (
        f"Below {TRACE_WT_PCT:g} wt% few surfactants form micelles, yet here even a trace gives a low tension. "
        "Give the formulation's critical_micelle_wt_pct."
    )
    return [Notice(code="trace_of_surfactant", message=message)]


def check_hand_range(system: System, highest_effective_salinity: float) -> list[Notice]:
    if isinstance(system.model, Hand) and highest_effective_salinity > 2.0 * system.model.optimum_salinity:
        message = "Past twice the optimum salinity, the binodal's height is extrapolated."
        return [Notice(code="extrapolated", message=message)]
    return []


def _check_height_slopes(formulation: Formulation, model: HandModel) -> list[Notice]:
    notices = []
    for cosolvent in formulation.cosolvents:
        shares_at_a_bound = [
            ((HIGHEST_HEIGHT if slope > 0.0 else LOWEST_HEIGHT) - height) / slope
            for height, slope in zip(model.binodal_heights or [], cosolvent.binodal_height_slopes or [], strict=False)
            if slope
        ]
        if (share := min(shares_at_a_bound, default=1.0)) < 1.0:
            message = (
                f"Where {cosolvent.name!r} is over {share:.3g} of the surfactant pseudo-component, its "
                f"binodal_height_slopes take a height outside {LOWEST_HEIGHT:g} to {HIGHEST_HEIGHT:g}. "
                "It is held at that bound."
            )
            notices.append(Notice(code="height_bounded", message=message))
    return notices


def _check_reference_doses(formulation: Formulation, doses: dict[str, float]) -> list[Notice]:
    field = "formulation.model.optimum_wt_pct"
    names = [chemical.name for chemical in formulation.chemicals]
    listed = set(map(name_key, doses))
    notices = []
    if len(listed) < len(doses):
        raise InvalidInput("optimum_wt_pct names a chemical twice.", field)
    if (total := sum(doses.values())) > 100.0:
        raise InvalidInput(f"optimum_wt_pct sums to {total:g} wt%, which is over 100.", field, total)
    # Only a chemical that has no reference dose of its own can be the same one under another spelling.
    others = [name for name in names if name_key(name) not in listed]
    for name, dose in doses.items():
        if dose and name_key(name) not in map(name_key, names):
            message = (
                f"The optimum was measured with {name!r}, which this formulation lacks, and is held as if that made no "
                f"difference. List it at 0 wt% with its coefficients, or measure again.{suggestions(name, others)}"
            )
            notices.append(Notice(code="optimum_held", message=message))
    if doses and others:
        message = (
            f"optimum_wt_pct leaves out {', '.join(map(repr, others))}, so the optimum is taken as measured at the "
            "present dose. Give 0 for a chemical that was absent."
        )
        notices.append(Notice(code="assumed_reference", message=message))
    return notices

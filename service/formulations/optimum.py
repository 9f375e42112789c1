"""Build a completed formulation's HLD and σ* as functions of state."""

from dataclasses import replace

import numpy as np

from models.arrays import Floats
from models.microemulsion.hld import COEFFICIENT_NAMES, STANDARD_CONDITIONS, Hld, HldCoefficients
from models.microemulsion.optimum_ratio import OptimumRatio
from models.microemulsion.state import State
from service.catalog.families import NONIONIC, TYPICAL, Typical
from service.catalog.structures import is_ether
from service.errors import InvalidInput, MissingValues
from service.formulations.schema import Formulation, HldNacModel, Surfactant

CURVATURE, SALINITY_COEFFICIENT = "characteristic_curvature", "salinity_coefficient_100ml_per_g"


def build_hld(formulation: Formulation, model: HldNacModel, reference: State) -> Hld:
    if model.optimum_eacn is not None and formulation.oil is not None and formulation.oil.eacn is None:
        message = f"The optimum was measured at an EACN of {model.optimum_eacn:g}, so this oil needs its EACN."
        raise InvalidInput(message, "formulation.oil.eacn", formulation.oil.name)
    coefficients = hld_coefficients(formulation, model)
    if missing := _lacking(coefficients.salinity, formulation, SALINITY_COEFFICIENT):
        raise MissingValues(missing)
    curvatures = surfactant_values(formulation, model, CURVATURE)
    slopes = np.array([cosolvent.hld_per_wt_pct or 0.0 for cosolvent in formulation.cosolvents])
    predicted = Hld.predicted(coefficients, formulation.salinity_scale, curvatures + model.alcohol_term, slopes)
    if model.optimum_salinity is not None:
        if model.optimum_salinity < 1e-9 and (coefficients.ionic @ reference.mole_fractions).any():
            message = "An ionic surfactant has no optimum without salt. If it is nonionic, give its family."
            raise InvalidInput(message, "formulation.model.optimum_salinity", model.optimum_salinity)
        if not model.curvatures_at_reference:
            return predicted.through(model.optimum_salinity, reference)
        # Such Cc already hold all that the conditions add, and at the standard ones nothing is added again.
        as_standard = reference._replace(conditions=STANDARD_CONDITIONS)
        return replace(predicted.through(model.optimum_salinity, as_standard), reference=reference)
    if missing := prediction_lacks(formulation, model):
        raise MissingValues(missing)
    return predicted


def prediction_lacks(formulation: Formulation, model: HldNacModel) -> list[InvalidInput]:
    missing = _lacking(surfactant_values(formulation, model, CURVATURE), formulation, CURVATURE)
    if formulation.temperature_c is None:
        missing.append(
            InvalidInput("A predicted HLD needs the formulation's temperature_c.", "formulation.temperature_c")
        )
    if formulation.conditions.eacn is None:
        missing.append(InvalidInput("A predicted HLD needs the formulation's oil, with its eacn.", "formulation.oil"))
    if missing:
        missing[-1].message += " Or give the model's optimum_salinity."
    return missing


def build_ratio(formulation: Formulation, model: HldNacModel, reference: State) -> OptimumRatio | None:
    if model.optimum_solubilization_ratio is None:
        return None
    own_ratios = [surfactant.optimum_solubilization_ratio for surfactant in formulation.surfactants]
    return OptimumRatio(
        measured=model.optimum_solubilization_ratio,
        reference=reference,
        own_ratios=np.array(own_ratios) if own_ratios and None not in own_ratios else None,
        by_condition=model.ratio_slopes.known() if model.ratio_slopes else {},
        cosolvent_slopes=np.array([cosolvent.ratio_slope_per_wt_pct or 0.0 for cosolvent in formulation.cosolvents]),
    )


def hld_coefficients(formulation: Formulation, model: HldNacModel) -> HldCoefficients:
    ionic = np.array([surfactant.family not in NONIONIC for surfactant in formulation.surfactants], dtype=float)
    salinity = np.where(ionic, 0.0, surfactant_values(formulation, model, SALINITY_COEFFICIENT))
    by_condition = {
        variable: surfactant_values(formulation, model, name) for variable, name in COEFFICIENT_NAMES.items()
    }
    return HldCoefficients(ionic, salinity, by_condition)


def surfactant_values(formulation: Formulation, model: HldNacModel, name: str) -> Floats:
    """For each surfactant: the model's value, or its own, or its family's. NaN marks one that has none."""

    def value(surfactant: Surfactant) -> float:
        if (given := given_value(model, surfactant, name)) is not None:
            return given
        if _is_in_effective_salinity(formulation, name):
            return 0.0
        typical = typical_value(formulation, model, surfactant, name)
        return np.nan if typical is None else typical.value

    return np.array([value(surfactant) for surfactant in formulation.surfactants], dtype=float)


def given_value(model: HldNacModel, surfactant: Surfactant, name: str) -> float | None:
    value: float | None = getattr(model, name)
    return getattr(surfactant, name) if value is None else value


def typical_value(formulation: Formulation, model: HldNacModel, surfactant: Surfactant, name: str) -> Typical | None:
    """The family's value, if it is the one in use."""
    if given_value(model, surfactant, name) is not None or _is_in_effective_salinity(formulation, name):
        return None
    if name == COEFFICIENT_NAMES["temperature_c"] and surfactant.family == "anionic" and is_ether(surfactant.name):
        # Heat makes an anionic head more hydrophilic and an ether chain less so, and either may win.
        return None
    return TYPICAL[surfactant.family].get(name)


def _is_in_effective_salinity(formulation: Formulation, name: str) -> bool:
    """A temperature slope already moves the optimum, and a typical α_T would move it a second time."""
    return name == COEFFICIENT_NAMES["temperature_c"] and bool(formulation.slopes.temperature_slope_per_k)


def _lacking(values: Floats, formulation: Formulation, name: str) -> list[InvalidInput]:
    return [
        InvalidInput(f"{formulation.surfactants[k].name!r} needs {name}.", f"formulation.surfactants.{k}.{name}")
        for k in np.flatnonzero(np.isnan(values))
    ]

"""The optimum that a fitted formulation's own tubes show. The model's parameters leave out soap and calcium."""

import math

from service.fitting.results.fit import FitSummary
from service.fitting.results.optimum import FittedOptimum, OptimumValue
from service.formulations.brine import own_hardness
from service.formulations.holds_for import holds_for, left_out_of
from service.formulations.schema import Formulation
from service.formulations.system import build_system
from service.microemulsion.landmarks import Landmarks, landmarks_of
from solvers.microemulsion.flash import flash

# Two ways to give one quantity.
SIZES = ("optimum_solubilization_ratio", "characteristic_length_angstrom")


def own_landmarks(formulation: Formulation) -> Landmarks:
    system = build_system(formulation)
    salinity = formulation.model.optimum_salinity or 0.0
    return landmarks_of(flash(system, system.own_cell(salinity, hardness=own_hardness(formulation))))


def say_what_it_holds_for(result: FitSummary) -> None:
    assert result.formulation is not None
    result.holds_for = holds_for(result.formulation)
    for name, parameter in result.parameters.items():
        parameter.holds_for = left_out_of(name, result.formulation)


def add_scan_optimum(result: FitSummary) -> None:
    """Each figure rises with one parameter, so its interval is the image of that parameter's."""
    say_what_it_holds_for(result)
    formulation = result.formulation
    if formulation is None or formulation.model.type != "hld_nac":
        return
    landmarks = own_landmarks(formulation)

    def estimate(figure: str, parameter: str) -> OptimumValue | None:
        if (value := getattr(landmarks, figure)) is None:
            return None
        fitted = result.parameters.get(parameter)
        if fitted and math.isclose(value, fitted.value, rel_tol=1e-9):
            return OptimumValue(value=fitted.value, interval=fitted.interval)
        ends = (fitted.interval if fitted else None) or []
        images = [getattr(own_landmarks(formulation.with_model(**{parameter: end})), figure) for end in ends]
        return OptimumValue(value=value, interval=images if images and None not in images else None)

    size = next((name for name in SIZES if name in result.parameters), SIZES[0])
    salinity, ratio = estimate("optimum_salinity", "optimum_salinity"), estimate("optimum_ratio", size)
    if salinity and ratio:
        result.optimum = FittedOptimum(salinity=salinity, solubilization_ratio=ratio)

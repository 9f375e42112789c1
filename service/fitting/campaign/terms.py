"""The parameters of a campaign: what each one is, where it goes in the formulation, and when it is fitted."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from models.microemulsion.hld import COEFFICIENT_NAMES
from service.brine.limits import highest_salinity
from service.errors import InvalidInput
from service.fitting.campaign.schema import CompletedCampaignFit
from service.fitting.campaign.states import States
from service.fitting.parameters import free_parameters, stands_for
from service.fitting.scan.problem import HUH_CONSTANT
from service.formulations.brine import ALIKE_HARDNESS
from service.formulations.checks.held_values import RATIO_SLOPES
from service.formulations.optimum import CURVATURE, surfactant_values
from service.formulations.schema import HUH_BOUNDS, Formulation, HldNacModel
from service.formulations.system import build_recipe
from service.paths import Path
from solvers.fitting.campaigns.mixed import LENGTH, RATIO, SALINITY
from solvers.fitting.problem import Parameter

OWN_RATIO = "optimum_solubilization_ratio"
# For each condition, in HLD or in ln σ* per unit: the prior's spread, several times any published value, and the limit.
SLOPE_SIZES = {"temperature_c": (0.03, 0.5), "pressure_mpa": (0.05, 0.2), "eacn": (0.3, 1.0)}
USUAL_EACN, USUAL_RATIO, USUAL_LENGTH = 10.0, 10.0, 30.0


class Term(NamedTuple):
    """`path` leads into the formulation, and is empty for an oil's EACN. `spread` is that of the prior.

    `variable` is what has to vary for the scans to fix it, and is None for the three values at the reference.
    """

    parameter: Parameter
    path: Path
    outcome: int
    spread: float
    variable: str | None
    is_usual: bool

    @property
    def name(self) -> str:
        return self.parameter.name

    @property
    def is_an_eacn(self) -> bool:
        return not self.path


def available_terms(formulation: Formulation, states: States, crudes: Sequence[str], optimum: float) -> list[Term]:
    """`optimum` is a guess at S*."""
    model = formulation.model
    highest = highest_salinity(formulation.salinity_scale)
    assert isinstance(model, HldNacModel)
    terms = list(_at_reference(model, optimum, highest))
    terms += _of_conditions(formulation, model, states)
    terms += _of_blend(formulation, states)
    terms += _of_cosolvents(formulation, states)
    known = states.eacn[(states.crude < 0) & np.isfinite(states.eacn)]
    for name in crudes:
        parameter = Parameter(f"eacn.{name}", -20.0, 40.0, start=float(np.median(known)) if known.size else USUAL_EACN)
        terms.append(Term(parameter, (), SALINITY, spread=10.0, variable=f"the oil {name!r}", is_usual=True))
    terms += _of_soap(formulation, states, optimum, highest)
    if states.calcium_per_anion.any():
        parameter = Parameter("calcium_slope", -5.0, 0.999, start=formulation.slopes.calcium_slope or 0.5)
        path = ("effective_salinity", "calcium_slope")
        is_varied = bool(np.ptp(states.calcium_per_anion) >= ALIKE_HARDNESS)
        terms.append(Term(parameter, path, SALINITY, spread=2.0, variable="hardness", is_usual=is_varied))
    return terms


def chosen_terms(request: CompletedCampaignFit, available: list[Term]) -> list[Term]:
    """An oil's unknown EACN is always among them."""
    parameters = [term.parameter for term in available]
    usual = [term.name for term in available if term.is_usual]
    # Huh's constant may be named too, though it is no term.
    parameters.append(Parameter(HUH_CONSTANT, *HUH_BOUNDS, logarithmic=True))
    free = {parameter.name: parameter for parameter in free_parameters(request.parameters or usual, parameters)}
    for parameter in _held(request, parameters):
        free.pop(parameter.name, None)
    terms = [
        term._replace(parameter=free.get(term.name, term.parameter))
        for term in available
        if term.name in free or term.is_an_eacn
    ]
    if not terms:
        raise InvalidInput("Every parameter is held. Leave one to fit.", "held")
    return terms


def frees_huh_constant(request: CompletedCampaignFit) -> bool:
    is_chosen = any(stands_for(choice, HUH_CONSTANT) for choice in request.parameters or [HUH_CONSTANT])
    return is_chosen and not any(stands_for(name, HUH_CONSTANT) for name in request.held or [])


def _held(request: CompletedCampaignFit, parameters: list[Parameter]) -> tuple[Parameter, ...]:
    """`held` names them as `parameters` does."""
    try:
        return free_parameters(request.held or [], parameters)
    except InvalidInput as error:
        raise InvalidInput(error.message, "held", error.value) from None


def varies(values: Floats) -> bool:
    known = values[np.isfinite(values)]
    return bool(known.size and np.ptp(known) > 1e-6 * (np.abs(known).max() + 1e-6))


def mole_fractions(formulation: Formulation, states: States) -> Floats:
    return build_recipe(formulation).blend_at(states.wt_pct).mole_fractions


def share_variable(surfactant: str) -> str:
    """The name of the variable that is its mole fraction in the blend."""
    return f"the share of {surfactant!r}"


def anchor_of(formulation: Formulation, states: States) -> int:
    """Only differences between the surfactants count, so the first that any scan has is held."""
    return int(np.argmax(mole_fractions(formulation, states).max(axis=1) > 0.0))


def _optimum_parameters(prefix: str, highest: float, salinity: float, ratio: float) -> tuple[Parameter, Parameter]:
    """S* and σ*, to start from these values."""
    return (
        Parameter(f"{prefix}optimum_salinity", 1e-6 * highest, 0.999 * highest, logarithmic=True, start=salinity),
        Parameter(f"{prefix}{OWN_RATIO}", 0.3, 300.0, logarithmic=True, start=ratio),
    )


def _at_reference(model: HldNacModel, optimum: float, highest: float) -> Iterator[Term]:
    salinity, ratio = _optimum_parameters(
        "", highest, model.optimum_salinity or optimum, model.optimum_solubilization_ratio or USUAL_RATIO
    )
    length = Parameter("length_angstrom", 0.5, 1000.0, logarithmic=True, start=model.length_angstrom or USUAL_LENGTH)
    yield Term(salinity, ("model", salinity.name), SALINITY, spread=3.0, variable=None, is_usual=True)
    yield Term(ratio, ("model", ratio.name), RATIO, spread=0.8, variable=None, is_usual=True)
    yield Term(length, ("model", length.name), LENGTH, spread=0.8, variable=None, is_usual=True)


def _of_conditions(formulation: Formulation, model: HldNacModel, states: States) -> Iterator[Term]:
    known_ratio_slopes = model.ratio_slopes.known() if model.ratio_slopes else {}
    for variable, name in COEFFICIENT_NAMES.items():
        spread, limit = SLOPE_SIZES[variable]
        values = getattr(states, variable)
        # An oil of unknown EACN cannot measure K, which measures it. It can still show how σ* moves.
        is_measured = varies(values[states.crude < 0] if variable == "eacn" else values)
        start = float(np.nan_to_num(surfactant_values(formulation, model, name)).mean())
        parameter = Parameter(name, -limit, limit, start=start or (0.1 if variable == "eacn" else 0.0))
        yield Term(parameter, ("model", name), SALINITY, spread, variable, is_measured)
        slope = RATIO_SLOPES[variable]
        parameter = Parameter(f"ratio_slopes.{slope}", -limit, limit, start=known_ratio_slopes.get(variable, 0.0))
        is_usual = is_measured or (variable == "eacn" and bool((states.crude >= 0).any()))
        yield Term(parameter, ("model", "ratio_slopes", slope), RATIO, spread, variable, is_usual)


def _of_blend(formulation: Formulation, states: States) -> Iterator[Term]:
    anchor = anchor_of(formulation, states)
    is_varied = any(map(varies, mole_fractions(formulation, states)))
    held = formulation.surfactants[anchor]
    for k, surfactant in enumerate(formulation.surfactants):
        if k == anchor:
            continue
        variable = share_variable(surfactant.name)
        curvature = surfactant.characteristic_curvature
        start = (held.characteristic_curvature or 0.0) if curvature is None else curvature
        parameter = Parameter(f"{CURVATURE}.{surfactant.name}", -30.0, 30.0, start=start)
        yield Term(
            parameter, ("surfactants", k, CURVATURE), SALINITY, spread=5.0, variable=variable, is_usual=is_varied
        )
        start = surfactant.optimum_solubilization_ratio or held.optimum_solubilization_ratio or USUAL_RATIO
        parameter = Parameter(f"own_ratio.{surfactant.name}", 0.01, 10_000.0, logarithmic=True, start=start)
        yield Term(parameter, ("surfactants", k, OWN_RATIO), RATIO, spread=2.0, variable=variable, is_usual=is_varied)


def _of_cosolvents(formulation: Formulation, states: States) -> Iterator[Term]:
    for k, cosolvent in enumerate(formulation.cosolvents):
        is_varied = varies(states.wt_pct[len(formulation.surfactants) + k])
        variable = f"the dose of {cosolvent.name!r}"
        for name, outcome in (("hld_per_wt_pct", SALINITY), ("ratio_slope_per_wt_pct", RATIO)):
            parameter = Parameter(f"{name}.{cosolvent.name}", -5.0, 5.0, start=getattr(cosolvent, name) or 0.0)
            yield Term(parameter, ("cosolvents", k, name), outcome, spread=1.0, variable=variable, is_usual=is_varied)


def _of_soap(formulation: Formulation, states: States, optimum: float, highest: float) -> Iterator[Term]:
    if (soap := formulation.soap) is None:
        return
    added = states.wt_pct[: len(formulation.surfactants)].sum(axis=0)
    is_varied = varies(states.soap_per_oil * states.oil_fraction / (added + 1e-9))
    salinity, ratio = _optimum_parameters(
        "soap.", highest, soap.optimum_salinity or 0.3 * optimum, soap.optimum_solubilization_ratio or USUAL_RATIO
    )
    variable = "the share of soap"
    for name, parameter, outcome in (("optimum_salinity", salinity, SALINITY), (OWN_RATIO, ratio, RATIO)):
        is_usual = is_varied or getattr(soap, name) is None
        yield Term(parameter, ("soap", name), outcome, spread=2.0, variable=variable, is_usual=is_usual)
    conversion = Parameter("soap.conversion", 0.01, 1.0, logarithmic=True, start=max(soap.conversion, 0.01))
    yield Term(conversion, ("soap", "conversion"), SALINITY, spread=1.0, variable=variable, is_usual=False)

"""The inverse problem: what puts a formulation at its optimum in a given reservoir."""

from itertools import combinations
from typing import Annotated, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from service.catalog.catalog import Catalog
from service.catalog.properties import SurfactantProperties
from service.context import Context
from service.errors import InvalidInput
from service.microemulsion.axes import Varied, optimum_is_fixed, read_axis
from service.microemulsion.flash import FlashResult, describe
from service.microemulsion.formulation import Formulation, HldNacModel, Length, Ratio, Surfactant
from service.microemulsion.plausibility import SATURATED_NACL
from service.microemulsion.resolution import resolve_formulation
from service.microemulsion.state import State, StateRequest, place, read_state
from service.schema import Name, Notice, Positive, Result, exactly_one
from solvers.microemulsion.axes import flash_along
from solvers.microemulsion.flash import flash
from solvers.microemulsion.scan import find_optimum

DEFAULT_RANGES = {
    "blend_fraction": (0.0, 1.0),
    "wt_pct": (0.0, 10.0),
    "temperature_c": (0.0, 200.0),
    "eacn": (-5.0, 30.0),
    "pressure_mpa": (0.0, 200.0),
}
# A surfactant this close to HLD = 0 needs no partner.
ALONE_AT_OPTIMUM = 1e-9


class Candidate(SurfactantProperties):
    """A surfactant to try. The last three are its own, measured alone at the reservoir's conditions."""

    name: Name
    optimum_salinity: Positive | None = None
    """In place of a prediction from its characteristic curvature."""
    length_angstrom: Length | None = None
    """This and the ratio default to the model's."""
    optimum_solubilization_ratio: Ratio | None = None


class DesignRequest(StateRequest):
    """The salinity and conditions are the reservoir's."""

    solve_for: Varied | None = None
    candidates: Annotated[list[Candidate], Field(min_length=1, max_length=16)] | None = None
    """Try every pair in place of the formulation's surfactants, at the same total wt%."""
    rank_by: Literal["ift", "window"] = "ift"

    @model_validator(mode="after")
    def _one_task(self) -> Self:
        exactly_one(self, "solve_for", "candidates")
        return self


class Design(Result):
    value: float
    """Of the variable solved for; for candidates, the first surfactant's share of the blend's mass."""
    wt_pct: dict[str, float]
    ift_mn_per_m: float | None
    """The higher of the two tensions at the optimum."""
    window_width: float | None
    """Of Type III, in the request's salinity unit."""
    ift_rank: int = 1
    window_rank: int = 1
    formulation: Formulation | None = None
    """For a blend of candidates, ready to flash or to save."""
    flash: FlashResult


class Miss(Result):
    direction: Literal["too_hydrophilic", "too_lipophilic"]
    hld: float | None
    optimum_salinity: float | None
    """The effective salinity at which the nearest attempt would be at its optimum."""
    message: str


class DesignResult(Result):
    feasible: bool
    designs: list[Design]
    """Best first."""
    nearest_miss: Miss | None
    warnings: list[Notice]


def design(request: DesignRequest, context: Context) -> DesignResult:
    if request.solve_for:
        return _solve(request.solve_for, read_state(request, context, request.solve_for.variable != "salinity"))
    return _rank(request, context.catalog())


def _solve(varied: Varied, state: State) -> DesignResult:
    default = (
        (0.0, SATURATED_NACL / state.salinity_scale)
        if varied.variable == "salinity"
        else DEFAULT_RANGES.get(varied.variable)
    )
    if default is None:
        raise InvalidInput(f"The optimum does not depend on {varied.variable}.", "solve_for.variable", varied.variable)
    ends = np.sort(
        [
            default[0] if varied.start is None else varied.start,
            default[1] if varied.stop is None else varied.stop,
        ]
    )
    axis, scale = read_axis(varied, ends, state, "solve_for")
    if varied.chemical and (reason := optimum_is_fixed(state, axis)):
        raise InvalidInput(reason, "solve_for.chemical", varied.chemical)
    location = find_optimum(state.system, state.cell, axis, ends[0] * scale, ends[1] * scale)
    feasible = location is not None
    if location is None:
        deviations = flash_along(state.system, state.cell, {axis: ends * scale}).deviation()
        location, feasible = (
            float(ends[np.abs(deviations).argmin()] * scale),
            bool(np.abs(deviations).min() < ALONE_AT_OPTIMUM),
        )
    found = flash_along(state.system, state.cell, {axis: np.array([location])})
    result = describe(state._replace(notices=[]), found)
    if not feasible:
        miss = _miss(
            result,
            found.deviation()[0],
            f"At {varied.variable} {location / scale:g}, the nearest in range, the formulation",
        )
        return DesignResult(feasible=False, designs=[], nearest_miss=miss, warnings=state.warnings())
    doses = state.system.recipe.wt_pct if found.cells.wt_pct is None else found.cells.wt_pct
    return DesignResult(
        feasible=True,
        designs=[_design(location / scale, state, doses[:, 0].tolist(), result)],
        nearest_miss=None,
        warnings=state.warnings(),
    )


def _design(value: float, state: State, doses: list[float], result: FlashResult) -> Design:
    tensions, window = (result.ift_mn_per_m.oil, result.ift_mn_per_m.water), result.type_iii_window
    return Design(
        value=value,
        wt_pct={chemical.name: dose for chemical, dose in zip(state.system.recipe.chemicals, doses, strict=True)},
        ift_mn_per_m=max((tension for tension in tensions if tension is not None), default=None),
        window_width=None if window.upper is None else window.upper - (window.lower or 0.0),
        flash=result,
    )


def _miss(result: FlashResult, deviation: float, subject: str) -> Miss:
    optimum = result.type_iii_window.optimum
    message = f"{subject} is too {'lipophilic' if deviation > 0 else 'hydrophilic'}"
    message += "" if result.hld is None else f" by {abs(result.hld):.2f} in HLD"
    message += (
        "."
        if optimum is None
        else f": its optimum is {optimum:.4g} {result.salinity_unit}, against {result.effective_salinity:.4g}."
    )
    return Miss(
        direction="too_lipophilic" if deviation > 0 else "too_hydrophilic",
        hld=result.hld,
        optimum_salinity=optimum,
        message=message,
    )


class _Trial(NamedTuple):
    """A formulation flashed in the reservoir."""

    state: State
    result: FlashResult
    hld: float
    length: float
    ratio: float


def _try(formulation: Formulation, request: DesignRequest, catalog: Catalog) -> _Trial:
    state = place(resolve_formulation(formulation, catalog), request)
    found, model = flash(state.system, state.cell), state.resolved.formulation.model
    assert isinstance(model, HldNacModel) and model.length_angstrom and model.optimum_solubilization_ratio
    result = describe(state._replace(notices=[]), found)
    return _Trial(state, result, float(found.deviation()[0]), model.length_angstrom, model.optimum_solubilization_ratio)


def _alone(candidate: Candidate, template: Formulation, request: DesignRequest) -> Formulation:
    model, total = template.model, sum(surfactant.wt_pct for surfactant in template.surfactants)
    if not isinstance(model, HldNacModel) or total <= 0.0:
        raise InvalidInput("Ranking candidates needs an hld_nac formulation with some surfactant.", "formulation")
    own = {
        name: getattr(candidate, name) or getattr(model, name)
        for name in ("length_angstrom", "optimum_solubilization_ratio")
    }
    own |= {"optimum_salinity": candidate.optimum_salinity, "characteristic_length_angstrom": None}
    own |= dict.fromkeys(("optimum_temperature_c", "optimum_pressure_mpa", "optimum_eacn"))
    changes: dict[str, object] = {
        name: value for name in ("temperature_c", "pressure_mpa") if (value := getattr(request, name)) is not None
    }
    changes |= {} if request.eacn is None else {"oil": {"eacn": request.eacn}}
    surfactant = Surfactant(
        name=candidate.name,
        wt_pct=total,
        **candidate.model_dump(include=set(SurfactantProperties.model_fields)),
    )
    return Formulation.model_validate(
        template.model_dump() | changes | {"surfactants": [surfactant], "model": model.model_dump() | own}
    )


def _blend(first: _Trial, second: _Trial) -> Formulation:
    """HLD and L mix by mole fraction, and so does 1/σ*."""
    trials, share = (first, second), second.hld / (second.hld - first.hld)
    moles = np.array([share, 1.0 - share])
    template = first.state.resolved.formulation
    surfactants = [trial.state.resolved.formulation.surfactants[0] for trial in trials]
    mass = moles * [surfactant.molar_mass_g_per_mol or np.nan for surfactant in surfactants]
    doses = surfactants[0].wt_pct * mass / mass.sum()
    model = {
        "optimum_salinity": first.result.effective_salinity,
        "length_angstrom": float(moles @ [trial.length for trial in trials]),
        "optimum_solubilization_ratio": float(1.0 / (moles @ [1.0 / trial.ratio for trial in trials])),
    }
    blend = [
        surfactant.model_copy(update={"wt_pct": dose})
        for surfactant, dose in zip(surfactants, doses.tolist(), strict=True)
    ]
    return template.model_copy(update={"surfactants": blend, "model": template.model.model_copy(update=model)})


def _rank(request: DesignRequest, catalog: Catalog) -> DesignResult:
    template, singles = request.chosen(catalog), []
    for k, candidate in enumerate(request.candidates or []):
        try:
            singles.append(_try(_alone(candidate, template, request), request, catalog))
        except InvalidInput as error:
            error.field = error.field and error.field.replace("formulation.surfactants.0", f"candidates.{k}")
            raise
    trials = [trial for trial in singles if abs(trial.hld) < ALONE_AT_OPTIMUM]
    pairs = combinations([trial for trial in singles if abs(trial.hld) >= ALONE_AT_OPTIMUM], 2)
    trials += [_try(_blend(first, second), request, catalog) for first, second in pairs if first.hld * second.hld < 0.0]
    warnings = list({notice.message: notice for trial in singles for notice in trial.state.notices}.values())
    if not trials:
        nearest = min(singles, key=lambda trial: abs(trial.hld))
        miss = _miss(
            nearest.result,
            nearest.hld,
            f"The nearest candidate, {nearest.state.system.recipe.surfactants[0].name!r},",
        )
        return DesignResult(feasible=False, designs=[], nearest_miss=miss, warnings=warnings)
    if len({(trial.length, trial.ratio) for trial in singles}) == 1 and len(trials) > 1:
        message = "The candidates share one length and optimum ratio, so the ranking tells little. Give each its own."
        warnings.append(Notice(code="same_solubilization", message=message))
    designs = []
    for state, result, *_ in trials:
        doses, blend = state.system.recipe.wt_pct[:, 0].tolist(), len(state.system.recipe.surfactants)
        designs.append(_design(doses[0] / sum(doses[:blend]), state, doses, result))
        designs[-1].formulation = state.resolved.formulation
    for each in designs:
        each.ift_rank += sum(
            (other.ift_mn_per_m or 0.0) < (each.ift_mn_per_m or 0.0) * (1.0 - 1e-9) for other in designs
        )
        each.window_rank += sum(
            (other.window_width or 0.0) > (each.window_width or 0.0) * (1.0 + 1e-9) for other in designs
        )
    designs.sort(key=lambda each: (each.ift_rank, each.window_rank)[:: 1 if request.rank_by == "ift" else -1])
    return DesignResult(feasible=True, designs=designs, nearest_miss=None, warnings=warnings)

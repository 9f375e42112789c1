"""The scans that would most narrow a campaign's prediction at the reservoir."""

import math
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from models.arrays import Flags, Floats
from models.brine.salinity import SalinityUnit
from service.brine.analysis import IonAnalysis
from service.brine.limits import SATURATED_NACL
from service.catalog.catalog import Catalog
from service.errors import InvalidInput
from service.fitting.campaign.oils import without_eacn
from service.fitting.campaign.states import States
from service.fitting.campaign.surface import Local
from service.fitting.results.campaign import Compared
from service.formulations.holds_for import holds_for
from service.formulations.schema import Formulation, Oil
from service.microemulsion.landmarks import landmarks_of
from service.planning.fitted_campaign import FittedCampaign
from service.planning.lab_steps import even_rack
from service.planning.schemas import DoseRanges, dose_bounds, rounded_within
from service.scans.state import CompletedState, MixtureState
from service.schema import Celsius, Fraction, Megapascals, Result, Schema, as_typed, between
from service.wording.notices import Notice, distinct
from solvers.fitting.campaigns.mixed import LENGTH, OUTCOMES, RATIO, SALINITY
from solvers.planning.optimal_design import most_telling

CANDIDATES, MOST_SETTINGS = 4000, 400
# For ln L, ln S* and ln σ*. An error in S* can put a slug outside Type III, which one in σ* cannot.
IMPORTANCE = np.array([0.0, 1.0, 0.5])
# The noise of a scan's own outcomes, where no scan so far has shown it.
USUAL_NOISE = 0.05
# In ln S, past each edge of Type III. A rack also reaches two standard deviations of S* further, up to the second.
RACK_MARGIN, WIDEST_MARGIN = 0.1, 0.7
CHOICES = Field(min_length=1, max_length=20)


class ScanPlanRequest(Schema):
    """What the lab can do defaults to what it has done, and a middle level where the reservoir lies between its two."""

    reservoir: MixtureState | None = None
    """The state to predict, with the doses of the likely slug. The default is the formulation's own."""
    scans: Annotated[int, Field(ge=1, le=12, strict=True)] = 1
    tubes: Annotated[int, Field(ge=5, le=30, strict=True)] = 10
    doses: DoseRanges = []
    dose_step_wt_pct: Annotated[float, between(0.001, 5)] = 0.05
    temperatures_c: Annotated[list[Celsius], CHOICES] | None = None
    pressures_mpa: Annotated[list[Megapascals], CHOICES] | None = None
    oils: Annotated[list[Oil], CHOICES] | None = None
    oil_fractions: Annotated[list[Fraction], CHOICES] | None = None
    brines: Annotated[list[IonAnalysis], CHOICES] | None = None


class PlannedScan(Result):
    state: MixtureState
    """With its observations, it is a scan for the campaign's next fit."""
    salinities: list[float]
    optimum_salinity: float
    holds_for: str
    """What the optimum is the optimum of, in words: the brine, the oil and its share, and the conditions."""
    formulation: Formulation


class ReservoirErrors(Result):
    """Standard errors of the model's own values, in %. The scatter between scans comes on top, and stays."""

    optimum_salinity_pct: float
    optimum_solubilization_ratio_pct: float


class ScanPlan(Result):
    salinity_unit: SalinityUnit
    scans: list[PlannedScan]
    """The most telling first. If the reservoir lies between a variable's only two levels, so does the first."""
    at_reservoir: PlannedScan | None
    """A scan in the reservoir's own state, to check the slug. Null if no lab can make the brine of its optimum."""
    errors_now: ReservoirErrors
    errors_expected: ReservoirErrors
    warnings: list[Notice]


def plan_scans(campaign: FittedCampaign, request: ScanPlanRequest, catalog: Catalog) -> ScanPlan:
    notices: list[Notice] = []
    model, formulation = campaign.model, campaign.formulation
    at_reservoir = campaign.complete_state(request.reservoir or MixtureState(), catalog, notices, "reservoir.")
    reservoir = model.states_of([at_reservoir])
    gaps = list(campaign.surface.bends.between_levels(reservoir))
    settings = _settings(campaign, request, _middle_levels(campaign, gaps, at_reservoir), catalog, notices)
    rng = np.random.default_rng(model.request.seed)
    doses = _doses(campaign, request, reservoir, rng)
    oiliest = max(settings, key=lambda each: each.oil_fraction)
    campaign.check_fits_in_a_tube(oiliest.with_doses(doses.max(axis=0)))
    setting = rng.integers(len(settings), size=len(doses))
    candidates = model.states_of(settings).take(setting)._replace(wt_pct=doses.T.copy())
    local = campaign.surface.at(candidates)
    covariance = campaign.surface.solution.covariance
    if not (kept := np.flatnonzero(_can_be_made(campaign, local))).size:
        raise InvalidInput("None of these recipes has its optimum in a brine that a lab can make.", "doses")
    wanted, between = campaign.surface.at(reservoir), campaign.surface.bends.between_levels(candidates)
    gaps_filled = sum((between[name] for name in gaps if name in between), np.zeros(candidates.size))[kept]
    slopes, target = local.slopes[kept], wanted.slopes[0]
    noise = np.hypot(campaign.scatter, _own_noise(campaign))
    chosen, after = most_telling(
        covariance,
        slopes / noise[:, None],
        target * IMPORTANCE[:, None],
        request.scans,
        gaps_filled == gaps_filled.max(),
    )
    planned = [settings[setting[k]].with_doses(doses[k]) for k in kept[chosen]]
    return ScanPlan(
        salinity_unit=formulation.salinity_unit,
        scans=[_planned(campaign, state, request.tubes) for state in planned],
        at_reservoir=_planned(campaign, at_reservoir, request.tubes) if _can_be_made(campaign, wanted)[0] else None,
        errors_now=_errors(target, covariance),
        errors_expected=_errors(target, after),
        warnings=distinct(campaign.notices(reservoir) + notices + _never_varied(campaign, reservoir)),
    )


def _can_be_made(campaign: FittedCampaign, local: Local) -> Flags:
    optima = np.exp(local.outcomes[:, SALINITY])
    grams = campaign.formulation.salinity_scale.roughly_grams * optima
    return np.logical_and(optima > campaign.model.usual_salinity / 100.0, grams < 0.7 * SATURATED_NACL)


def _middle_levels(campaign: FittedCampaign, gaps: list[str], reservoir: CompletedState) -> dict[str, list[Any]]:
    """By the field of a state. A lab that has worked at two levels is taken to be able to work between them."""
    middles = {name: as_typed(float(np.mean(campaign.surface.bends.ranges[name])), digits=3) for name in gaps}
    levels: dict[str, list[Any]] = {name: [middles[name]] for name in ("temperature_c", "pressure_mpa") if name in gaps}
    if "eacn" in gaps:
        levels["oil"] = [Oil(eacn=middles["eacn"])]
    if "hardness" in gaps:
        levels["brine"] = [reservoir.brine]
    if "the share of soap" in gaps:
        levels["oil_fraction"] = [reservoir.oil_fraction]
    return levels


def _settings(
    campaign: FittedCampaign,
    request: ScanPlanRequest,
    middles: dict[str, list[Any]],
    catalog: Catalog,
    notices: list[Notice],
) -> list[CompletedState]:
    """Every combination of what the lab can choose, but for the doses."""
    offered: dict[str, list[Any] | None] = {
        "temperature_c": request.temperatures_c,
        "pressure_mpa": request.pressures_mpa,
        "oil": request.oils,
        "oil_fraction": request.oil_fractions,
        "brine": request.brines,
        "alkali": None,
    }
    choices = {}
    for name, values in offered.items():
        values = values or [getattr(scan, name) for scan in campaign.model.scans] + middles.get(name, [])
        # Pipettes give each scan a share of oil of its own, which is no new choice.
        values = [round(each, 2) for each in values] if name == "oil_fraction" else values
        choices[name] = list({repr(each): each for each in values}.values())
    return [campaign.complete_state(MixtureState(**each), catalog, notices) for each in _combinations(choices)]


def _combinations(choices: dict[str, list[Any]]) -> list[dict[str, Any]]:
    """All of them or, if they are too many, a random sample."""
    counts = [len(values) for values in choices.values()]
    if math.prod(counts) <= MOST_SETTINGS:
        picks = list(np.ndindex(*counts))
    else:
        picks = np.random.default_rng(0).integers(counts, size=(MOST_SETTINGS, len(counts))).tolist()
    return [{name: choices[name][k] for name, k in zip(choices, pick, strict=True)} for pick in picks]


def _doses(campaign: FittedCampaign, request: ScanPlanRequest, reservoir: States, rng: np.random.Generator) -> Floats:
    """Indexed [candidate, chemical]. Each dose is at an end of its range, at the reservoir's, or anywhere between."""
    measured = campaign.model.states.wt_pct
    count = len(campaign.formulation.surfactants)
    lower, upper = dose_bounds(request.doses, campaign.formulation, measured)
    anywhere = rng.uniform(lower, upper, (CANDIDATES, lower.size))
    kind = rng.integers(5, size=anywhere.shape)
    doses = np.select([kind == 0, kind == 1, kind == 2], [lower, upper, reservoir.wt_pct[:, 0]], anywhere)
    doses = rounded_within(np.vstack([doses, upper]), request.dose_step_wt_pct, (lower, upper))
    # With less surfactant than any scan had, the phases may be too thin to read.
    totals = doses[:, :count].sum(axis=1)
    least = min(measured[:count].sum(axis=0).min(), totals.max())
    if not (is_enough := (totals >= least - 1e-9) & (totals > 0.0)).any():
        raise InvalidInput("The doses allow no surfactant.", "doses")
    return np.compress(is_enough, doses, axis=0)


def _own_noise(campaign: FittedCampaign) -> Floats:
    """The median standard deviation, in the logarithm, of the scans' own outcomes."""
    scans = campaign.summary.scans
    noise = np.empty(len(OUTCOMES))
    noise[LENGTH] = _median_noise([scan.length_angstrom for scan in scans])
    noise[SALINITY] = _median_noise([scan.optimum_salinity for scan in scans])
    noise[RATIO] = _median_noise([scan.optimum_solubilization_ratio for scan in scans])
    return noise


def _median_noise(of_scans: list[Compared]) -> float:
    """A 95 % interval is about four standard deviations wide."""
    intervals = [each.own_interval for each in of_scans if each.own_interval]
    return float(np.median(np.diff(np.log(intervals))) / 4.0) if intervals else USUAL_NOISE


def _planned(campaign: FittedCampaign, state: CompletedState, tubes: int) -> PlannedScan:
    states = campaign.model.states_of([state])
    local, formulation = campaign.surface.at(states), campaign.formulation_in(state)
    optimum = float(np.exp(local.outcomes[0, SALINITY]))
    doubt = np.hypot(campaign.surface.deviations(local.slopes)[0, SALINITY], campaign.scatter[SALINITY])
    reach = float(np.exp(min(RACK_MARGIN + 2.0 * doubt, WIDEST_MARGIN)))
    limits = landmarks_of(campaign.flash_of(formulation, states)(optimum)).type_iii_range
    lower, upper = (limits.lower or 0.0, limits.upper or np.inf) if limits else (optimum, optimum)
    saturated = SATURATED_NACL / campaign.formulation.salinity_scale.roughly_grams
    rack = even_rack(max(lower, 0.5 * optimum) / reach, min(min(upper, 2.0 * optimum) * reach, saturated), tubes)
    described = state
    if state.oil and state.oil.name in campaign.model.crudes:
        # An EACN that was found is found again with the new scan.
        described = state.model_copy(update={"oil": without_eacn(state.oil)})
    return PlannedScan(
        state=described,
        salinities=[salinity for salinity in rack if salinity <= saturated],
        optimum_salinity=optimum,
        holds_for=holds_for(formulation),
        formulation=formulation,
    )


def _errors(target: Floats, covariance: Floats) -> ReservoirErrors:
    errors = 100.0 * np.sqrt(np.maximum(np.diag(target @ covariance @ target.T), 0.0))
    return ReservoirErrors(optimum_salinity_pct=errors[SALINITY], optimum_solubilization_ratio_pct=errors[RATIO])


def _never_varied(campaign: FittedCampaign, reservoir: States) -> list[Notice]:
    names = [each.variable for each in campaign.outside(reservoir) if each.lowest_measured == each.highest_measured]
    message = (
        f"The plan narrows only what the fit has freed. No scan has varied {', '.join(names)}, in which the reservoir "
        "differs, and a scan that does may tell more than any of these."
    )
    return [Notice(code="never_varied", message=message)] if names else []

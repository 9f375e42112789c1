"""The slugs that are likeliest to keep the tension low across a reservoir, and what each costs."""

import numpy as np

from models.arrays import Floats
from service.catalog.catalog import Catalog
from service.errors import InvalidInput
from service.formulations.by_name import chemical_index
from service.formulations.checks.alkali import fresh_drive_notices
from service.formulations.schema import Formulation
from service.planning.doubts import in_steps
from service.planning.fitted_campaign import FittedCampaign
from service.planning.reservoir import Chances, Reservoir
from service.planning.schemas import SlugRequest, SlugTradeOff, dose_bounds, rounded_within
from service.wording.notices import Notice, distinct
from solvers.planning.pareto import trace_front, unbeaten

# The answer is scored with fresh draws, since the search favours whatever its own draws flatter.
SEARCH_DRAWS, FINAL_DRAWS = 200, 4000
DOSE_STEP = 0.01
# A dearer slug has to gain this much probability.
WORTH_LISTING = 0.005
UNLIKELY = 0.5


def design_slugs(campaign: FittedCampaign, request: SlugRequest, catalog: Catalog) -> SlugTradeOff:
    notices: list[Notice] = []
    formulation, seed = campaign.formulation, campaign.model.request.seed
    reservoir = Reservoir(campaign, request, catalog, notices)
    bounds = dose_bounds(request.doses, formulation, campaign.model.states.wt_pct)
    prices = _prices(request, formulation)
    _, highest_doses = bounds
    count = len(formulation.surfactants)
    least = _least_surfactant(campaign, request, highest_doses[:count].sum(), notices)
    oiliest = reservoir.with_doses(highest_doses).model_copy(update={"oil_fraction": reservoir.oil_fractions[-1]})
    campaign.check_fits_in_a_tube(oiliest)

    def allowed(doses: Floats) -> Floats:
        short = np.maximum(least / np.maximum(doses[:, :count].sum(axis=1, keepdims=True), 1e-9), 1.0)
        doses = rounded_within(np.hstack([doses[:, :count] * short, doses[:, count:]]), DOSE_STEP, bounds)
        return np.compress(doses[:, :count].sum(axis=1) > max(least - 1e-9, 0.0), doses, axis=0)

    draws = campaign.draws(SEARCH_DRAWS, seed)
    front = trace_front(
        bounds, allowed, lambda doses: doses @ prices, lambda doses: reservoir.chances(doses, draws).merit, seed
    )
    fresh = campaign.draws(FINAL_DRAWS, seed + 1)
    costs = front @ prices
    chances = reservoir.chances(front, fresh)
    chosen = _spread_out(costs, chances, request.points)
    slugs = [reservoir.describe(front[k], costs[k], chances.low_tension[k], chances.clear[k], fresh) for k in chosen]
    if (best := slugs[-1]).probability < UNLIKELY:
        message = (
            f"The best slug has a chance of {best.chance_pct}%, and {in_steps(best.probability_of_low_tension)}% "
            "for the tension alone. Widen the doses, ease the target, or run more scans."
        )
        if formulation.soap and len(reservoir.oil_fractions) > 1:
            message += " The soap moves the optimum with the oil fraction, so a narrower oil_fraction_range helps most."
        notices.append(Notice(code="target_unlikely", message=message))
    notices += [notice for slug in slugs for notice in fresh_drive_notices(slug.formulation, slug.drive_salinity)]
    return SlugTradeOff(
        salinity_unit=formulation.salinity_unit,
        target_ift_mn_per_m=request.target_ift_mn_per_m,
        salinity_range=[reservoir.salinities[0], reservoir.salinities[-1]],
        oil_fraction_range=[reservoir.oil_fractions[0], reservoir.oil_fractions[-1]],
        slugs=slugs,
        warnings=distinct(reservoir.notices(front[chosen]) + notices),
    )


def _least_surfactant(campaign: FittedCampaign, request: SlugRequest, most: float, notices: list[Notice]) -> float:
    """In wt%. `most` is what the doses allow."""
    least = request.least_surfactant_wt_pct
    if least is None:
        in_scans = campaign.model.states.wt_pct[: len(campaign.formulation.surfactants)].sum(axis=0)
        least = min(float(in_scans.min()), most)
        message = (
            f"The model's tension hardly depends on the total of surfactant, which is kept to {least:.3g} wt% or more. "
            "Choose that least dose by what the rock will retain."
        )
        notices.append(Notice(code="least_surfactant_assumed", message=message))
    if most <= 0.0 or most < least:
        raise InvalidInput(f"The doses do not allow {max(least, DOSE_STEP):g} wt% of surfactant.", "doses")
    return least


def _prices(request: SlugRequest, formulation: Formulation) -> Floats:
    prices = np.full(len(formulation.chemicals), np.nan if request.prices else 1.0)
    for name, price in (request.prices or {}).items():
        prices[chemical_index(name, formulation, "prices")] = price
    unpriced = [repr(formulation.chemicals[k].name) for k in np.flatnonzero(np.isnan(prices))]
    if unpriced:
        raise InvalidInput(f"prices lacks {', '.join(unpriced)}. Give 0 for a chemical that costs nothing.", "prices")
    return prices


def _spread_out(costs: Floats, chances: Chances, count: int) -> list[int]:
    """Unbeaten points at about even steps of merit, up to the best. No two are shown with the same chance."""
    merits = chances.merit
    front = unbeaten(costs, merits, WORTH_LISTING if merits.max() > 2.0 * WORTH_LISTING else 0.0)
    front = front[merits[front] >= min(4.0 * WORTH_LISTING, merits[front].max())]
    shown = [in_steps(each) for each in (chances.low_tension * chances.clear)[front]]
    _, cheapest = np.unique(shown, return_index=True)
    front = front[[*cheapest[:-1], -1]]
    if front.size <= count:
        return [int(index) for index in front]
    levels = np.linspace(merits[front[-1]], merits[front[0]], count)
    return [int(front[k]) for k in np.unique(np.abs(merits[front] - levels[:, None]).argmin(axis=1))]

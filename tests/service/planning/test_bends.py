"""Campaigns whose optimum bends, or whose scans could not show that it does."""

import json
from pathlib import Path

import numpy as np
import pytest

from service.fitting.requests import run_fit
from service.microemulsion.flash import FlashRequest, flash
from service.planning.fitted_campaign import FittedCampaign
from service.planning.next_scans import ScanPlanRequest, plan_scans
from service.planning.prediction import PredictionRequest, predict
from service.planning.schemas import SlugRequest
from service.planning.slugs import design_slugs
from solvers.fitting.campaigns.bends import products
from solvers.fitting.campaigns.mixed import SALINITY
from tests.support import synthetic_campaigns as synthetic
from tests.support.states import CRUDE, at
from tests.support.synthetic import completed, said

CASES = Path(__file__).parents[2] / "data" / "requests"
BETWEEN = {"wt_pct": {"C16-17-7PO-sulfate": 1.1, "C15-18-IOS": 0.9}, "temperature_c": 55}


def finished(context, **request):
    request = completed(context, **{"type": "campaign", "formulation": synthetic.UNKNOWN} | request)
    result = run_fit(request)
    return result, FittedCampaign(request, result)


def predicted(context, campaign, **state):
    return predict(campaign, PredictionRequest(**state), context.catalog())


def optimum_of(context, formulation):
    found = flash(FlashRequest(formulation=formulation, salinity=3e4), context)
    return found.optimum_salinity, found.optimum_solubilization_ratio


@pytest.fixture(scope="module")
def two_blends(context):
    return finished(context, **json.loads((CASES / "scan_fit" / "two_blends.json").read_text())["request"])


def test_a_blend_of_two_that_is_outside_the_scans_is_one_doubt(context, two_blends):
    found = predicted(context, two_blends[1], wt_pct={"C16-17-7PO-sulfate": 0.1, "C15-18-IOS": 1.9}, temperature_c=40)
    assert [each.variable for each in found.outside] == [
        "the share of 'C16-17-7PO-sulfate'",
        "the share of 'C15-18-IOS'",
    ]
    assert said(found, "extrapolated").count("the share of") == 1 and "'C15-18-IOS'" in said(found, "extrapolated")


@pytest.mark.parametrize("is_from_0_2", [False, True])
def test_between_two_blends_the_interval_holds_the_truth_and_the_gap_is_named(context, two_blends, is_from_0_2):
    """The true S* is 40,015, and 0.2 gave 43,129 to 43,929."""
    result, campaign = two_blends
    if is_from_0_2:
        stored = result.model_copy(update={"campaign": result.campaign.model_copy(update={"evidence": None})})
        campaign = FittedCampaign(campaign.model.request, stored)
    found = predicted(context, campaign, **BETWEEN)
    lower, upper = found.optimum_salinity.model_interval
    assert 33000 < lower < 40015 < upper < 56000
    between = [each.variable for each in found.outside if each.is_between_levels]
    assert between == ["temperature_c", "the share of 'C15-18-IOS'"]
    assert "No scan lies between the two levels of the share of 'C15-18-IOS'" in said(found, "extrapolated")
    assert " by mole, so a bend" in said(found, "extrapolated")
    scanned = predicted(context, campaign, wt_pct={"C16-17-7PO-sulfate": 1.5, "C15-18-IOS": 0.5}, temperature_c=40)
    assert not scanned.outside and np.ptp(np.log(scanned.optimum_salinity.model_interval)) < 0.5 * np.log(upper / lower)


def test_a_slug_between_two_blends_is_no_certainty(context, two_blends):
    """0.2 gave 99 % to a slug that had 23 %."""
    request = SlugRequest(salinity_range=[39000, 41000], temperature_range_c=[55], target_ift_mn_per_m=0.006)
    best = design_slugs(two_blends[1], request, context.catalog()).slugs[-1]
    assert best.probability < 0.23 + 0.15 and best.best_measurement.startswith("A scan at a middle level")


def test_the_fits_own_optimum_allows_for_the_unseen_bend(context, two_blends):
    result, campaign = two_blends
    own = predicted(context, campaign).optimum_salinity
    assert result.optimum.salinity.interval == pytest.approx(own.model_interval)
    assert optimum_of(context, result.formulation)[0] == pytest.approx(own.value)
    assert result.parameters["optimum_salinity"].holds_for == "without bends"
    assert type(result)(**result.model_dump()).parameters == result.parameters, "As a stored fit is read."
    assert not any(bend.is_shown for bend in result.campaign.bends if len(bend.variables) == 1)


def test_the_plan_proposes_a_middle_level(context, two_blends):
    first = plan_scans(two_blends[1], ScanPlanRequest(reservoir=BETWEEN), context.catalog()).scans[0].state
    assert first.temperature_c == 55 and 0.3 < first.wt_pct["C15-18-IOS"] / sum(first.wt_pct.values()) < 0.7
    ovens = ScanPlanRequest(reservoir=BETWEEN, temperatures_c=[40, 70])
    assert plan_scans(two_blends[1], ovens, context.catalog()).scans[0].state.temperature_c in (40, 70)


@pytest.mark.parametrize("middles", [1, 3])
def test_a_bend_that_scans_show_is_reported_and_predicted(context, middles):
    """S* bows by 0.11 with temperature. A lone scan in the middle shows that, and is not at fault."""
    rng, temperatures = np.random.default_rng(middles), [25, 85] * 4 + [55] * middles
    bow = {t: np.exp(-0.11 * (t == 55)) for t in (25, 55, 85)}
    scans = [synthetic.scan(at(temperature_c=t), shift=bow[t] * np.exp(0.01 * rng.normal())) for t in temperatures]
    result, campaign = finished(context, scans=scans)
    (bend,) = [each for each in result.campaign.bends if each.is_shown]
    assert (bend.outcome, bend.variables) == ("optimum_salinity", ["temperature_c"])
    assert bend.interval_pct[0] < 11 < bend.interval_pct[1] and bend.description == "S* bends with temperature"
    assert not said(result, "scan_disagrees")
    for t in (25, 55):
        found = predicted(context, campaign, temperature_c=t)
        truth = synthetic.true_optimum(at(temperature_c=t))[0] * bow[t]
        assert found.optimum_salinity.value == pytest.approx(truth, rel=0.02) and not found.outside


def test_eight_scans_show_a_bend_far_stronger_than_usual(context):
    """A bow of 25 % and an interaction of 7.5 % leave two scans to spare, and must not pass for scatter."""
    rng, scans = np.random.default_rng(0), []
    levels = [(-1, -1, -1), (1, 1, -1), (0, 1, -1), (0, -1, 1), (1, -1, 1), (-1, 1, 1), (0, 1, 1), (0, -1, -1)]
    for heat, alcohol, oil in levels:
        state = at(temperature_c=55 + 30 * heat, eacn=10 + 2 * oil)
        state["wt_pct"] = state["wt_pct"] | {"alcohol": 2 + alcohol}
        scans.append(synthetic.scan(state, shift=np.exp(0.25 * heat**2 + 0.075 * alcohol * oil + 0.01 * rng.normal())))
    result, campaign = finished(context, scans=scans)
    bow, interaction = result.campaign.bends[:2]
    assert bow.is_shown and bow.variables == ["temperature_c"] and bow.interval_pct[0] < 25 < bow.interval_pct[1]
    assert interaction.is_shown and interaction.interval_pct[0] < 7.5 < interaction.interval_pct[1]
    assert campaign.scatter[SALINITY] < 0.03


def test_an_interaction_is_reported(context):
    result, _ = finished(context, **synthetic.campaign(1, 24, interaction=0.15))
    surest = result.campaign.bends[0]
    assert surest.is_shown and surest.variables == ["temperature_c", "the share of 'sulfonate'"]


def test_straight_scans_shrink_the_bends_that_they_see_and_no_others(context):
    """Changing one variable at a time shows each square, and nothing of the product."""
    steps = [(55, 10), (25, 10), (85, 10), (55, 8), (55, 12)] * 2
    result, _ = finished(context, scans=[synthetic.scan(at(temperature_c=t, eacn=n)) for t, n in steps])
    reach = {len(b.variables): b.interval_pct[1] for b in result.campaign.bends if b.outcome == "optimum_salinity"}
    usual_pct = 2 + 10 * np.sqrt(0.005 * 60 * 0.1 * 4)
    assert reach[1] < 0.5 and reach[2] == pytest.approx(1.96 * usual_pct, rel=0.02)


def bowed(kind, context):
    rng, recipe = np.random.default_rng(0), synthetic.UNKNOWN
    states = [at(temperature_c=t) for t in (25, 40, 55, 70, 85)]
    if kind == "nonionic":
        recipe = recipe | {"surfactants": [each | {"family": "ethoxylate"} for each in recipe["surfactants"]]}
    if kind == "soap":
        recipe = recipe | {"oil": CRUDE, "soap": synthetic.SOAP}
        states = [each | {"oil_fraction": oil, "acid_number": 2.0} for each in states[::2] for oil in (0.2, 0.5)]
    scans = [synthetic.scan(each, rng, shift=1 + 0.2 * (each["temperature_c"] / 30 - 1.8) ** 2) for each in states]
    return finished(context, formulation=recipe, scans=scans)


@pytest.mark.parametrize("kind", ["ionic", "nonionic", "soap"])
def test_a_formulation_is_anchored_where_it_is_predicted(context, kind):
    result, campaign = bowed(kind, context)
    shown = (result.optimum.salinity.value, result.optimum.solubilization_ratio.value)
    assert optimum_of(context, result.formulation) == pytest.approx(shown, rel=1e-8)
    for temperature in (30, 80):
        found = predicted(context, campaign, temperature_c=temperature)
        shown = (found.optimum_salinity.value, found.optimum_solubilization_ratio.value)
        assert optimum_of(context, found.formulation) == pytest.approx(shown, rel=1e-8)
        unanchored = result.formulation.model_copy(update={"temperature_c": temperature})
        assert optimum_of(context, unanchored)[0] < 0.98 * shown[0]


def test_past_the_scans_a_bend_goes_on_along_its_tangent():
    assert products(np.array([[0.5, -1.0], [3.0, 0.5], [3.0, -2.0]])).tolist() == [
        [0.25, -0.5, 1.0],
        [5.0, 1.5, 0.25],
        [5.0, -4.0, 3.0],
    ]

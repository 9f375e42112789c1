"""A slug's chance counts what no scan measured."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from models.errors import InvalidState
from service.microemulsion.flash import FlashRequest, flash
from service.planning.doubts import in_steps
from service.planning.prediction import PredictionRequest, predict
from service.planning.schemas import SlugRequest
from service.planning.slugs import design_slugs
from tests.support import synthetic_campaigns as synthetic
from tests.support.calls import example
from tests.support.campaign_trials import fitted
from tests.support.server import ROOT
from tests.support.states import CRUDE, at

CASES = Path(__file__).parents[2] / "data" / "requests"
LIVE = CRUDE | {"gas_oil_ratio_sm3_per_sm3": 40}
# Of ln S*, by the mole-fraction rule, with K = 0.1.
GAS_SHIFT = 0.1 * (1 - 10) * 1691.6 / (1691.6 + 1e6 * 0.87 / 220)


def case(name):
    return json.loads((CASES / f"{name}.json").read_text())["request"]


def repeats(context, scans, **model):
    """Exact repeats of one state leave next to no doubt of their own."""
    recipe = synthetic.UNKNOWN | {"oil": CRUDE, "model": {"type": "hld_nac", "eacn_coefficient": 0.1} | model}
    return fitted(context, {"type": "campaign", "formulation": recipe, "scans": scans})[0]


@pytest.fixture(scope="module")
def dead(context):
    return repeats(context, [synthetic.scan(at())] * 12, pressure_coefficient_per_mpa=0.002)


def best_slug(context, campaign, **request):
    return design_slugs(campaign, SlugRequest(**request), context.catalog()).slugs[-1]


def spread(estimate):
    return np.ptp(np.log(estimate.model_interval)) / (2 * 1.96)


def test_the_gas_adds_30_pct_of_its_shift_unless_scans_held_it(context, dead):
    found = predict(dead, PredictionRequest(oil=LIVE), context.catalog())
    assert spread(found.optimum_salinity) == pytest.approx(0.3 * abs(GAS_SHIFT), rel=0.01)
    live_scan = synthetic.scan(at(), shift=np.exp(0.6 * GAS_SHIFT)) | {"oil": LIVE}
    both = repeats(context, [synthetic.scan(at()) | {"oil": CRUDE}] * 6 + [live_scan] * 6)
    found = predict(both, PredictionRequest(oil=LIVE), context.catalog())
    assert found.optimum_salinity.value == pytest.approx(41000 * np.exp(0.6 * GAS_SHIFT), rel=0.005)
    assert spread(found.optimum_salinity) < 0.01 and not found.outside


def test_huhs_constant_costs_what_its_distribution_says(context, dead):
    """At the optimum the tension is 0.3/12², so only the constant can take it over the target."""
    target = 0.3 / 12**2 * np.exp(0.4)
    slug = best_slug(context, dead, salinity_range=[41000], target_ift_mn_per_m=target)
    assert slug.probability == pytest.approx(stats.norm.cdf(1), abs=0.03)
    (doubt,) = slug.doubts
    assert doubt.name == "tension_constant" and doubt.probability_lost == pytest.approx(stats.norm.sf(1), abs=0.04)
    assert slug.best_measurement == doubt.measurement


def test_a_fitted_constant_has_the_doubt_of_its_fit(context):
    campaign, _ = fitted(context, case("scan_fit/huh_constant_in_a_campaign"))
    found = predict(campaign, PredictionRequest(), context.catalog()).optimum_ift_mn_per_m
    assert 0 < campaign.tension_spread < 0.15 and np.ptp(np.log(found.interval)) < 2 * 1.96 * 0.25


def test_the_chance_is_said_to_leave_out_the_pressure(context, dead):
    slug = best_slug(context, dead, salinity_range=[42000], target_ift_mn_per_m=0.01, pressure_mpa=15)
    assert [each.variable for each in slug.outside] == ["pressure_mpa"]
    assert (slug.doubts[-1].name, slug.doubts[-1].probability_lost) == ("pressure", None)


def test_the_examples_live_oil_is_outside_and_costs_its_slug_some_chance(api):
    """0.2 gave 96 %."""
    sheet = (ROOT / "examples" / "synthetic_campaign.xlsx").read_bytes()
    data = api.client.post("/v1/datasets/preview", content=sheet).json()["data"]
    job = api.finish(api.post("fits", type="campaign", formulation=example("campaign_formulation"), data=data))
    slugs = api.post(f"fits/{job['id']}/design", **case("decisions/gas_rule_taken_as_exact"))["slugs"]
    best, lost = slugs[-1], {each["name"]: each["probability_lost"] for each in slugs[-1]["doubts"]}
    assert "gas_oil_ratio_sm3_per_sm3" in [each["variable"] for each in best["outside"]]
    assert best["probability"] < 0.8 and lost["gas"] > 0.05 and lost["pressure"] is None
    assert best["best_measurement"] == best["doubts"][0]["measurement"]
    shown = [each["chance_pct"] for each in slugs]
    assert shown == sorted(set(shown)) and not any(each % 5 for each in shown)


def test_a_chance_is_shown_in_steps_of_5_and_never_as_certain():
    assert [in_steps(each) for each in (0, 0.024, 0.026, 0.82, 0.83, 0.99, 1)] == [0, 0, 5, 80, 85, 95, 95]


@pytest.mark.parametrize("name", ["C12-15-12EO-sulfate", "C13-6EO-carboxylate"])
def test_an_ethoxylated_anionic_has_no_typical_temperature_coefficient(context, name):
    request = case("scan_fit/ether_sulfate_when_heated")
    request["formulation"]["surfactants"][0]["name"] = name
    with pytest.raises(InvalidState, match="temperature_coefficient_per_k"):
        flash(FlashRequest(**request), context)
    request["formulation"]["surfactants"][0]["name"] = "C12-sulfate"
    assert flash(FlashRequest(**request), context).optimum_salinity == pytest.approx(80000 * np.exp(0.01 * 40))

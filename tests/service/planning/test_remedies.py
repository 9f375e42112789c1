"""What a campaign says of a state that its scans do not reach. All values are synthetic."""

import pytest

from service.errors import InvalidInput
from service.fitting.requests import run_fit
from service.planning.fitted_campaign import FittedCampaign
from service.planning.prediction import PredictionRequest, predict
from service.planning.schemas import SlugRequest
from service.planning.slugs import design_slugs
from tests.support import synthetic_campaigns as synthetic
from tests.support.states import at
from tests.support.synthetic import completed, said


def campaign_of(context, **changes):
    scans = [synthetic.scan(at(temperature_c=each)) for each in (40, 55, 70)]
    request = completed(context, type="campaign", formulation=synthetic.UNKNOWN | changes, scans=scans)
    return FittedCampaign(request, run_fit(request))


def test_another_pressure_is_refused_with_remedies_that_work(context):
    campaign, bench = campaign_of(context, pressure_mpa=20), PredictionRequest(pressure_mpa=0.101)
    with pytest.raises(InvalidInput, match=r"holds at 20 MPa.*Leave pressure_mpa out.*fit it again"):
        predict(campaign, bench, context.catalog())
    there = predict(campaign, PredictionRequest(), context.catalog()).optimum_salinity.value
    again = campaign_of(context, pressure_mpa=20, model={"type": "hld_nac", "pressure_coefficient_per_mpa": 0})
    assert predict(again, bench, context.catalog()).optimum_salinity.value == pytest.approx(there, rel=1e-3)


def test_a_slugs_drive_below_the_background_is_said_to_hold_no_alkali(context):
    campaign = campaign_of(context, alkali={"salt": "Na2CO3", "background_salinity": 10_000})
    alkali = {"salt": "Na2CO3", "background_salinity": 40_000}
    request = SlugRequest(target_ift_mn_per_m=0.01, salinity_range=[41_000], alkali=alkali)
    found = design_slugs(campaign, request, context.catalog())
    assert found.slugs[0].drive_salinity < 40_000
    assert "no Na2CO3" in said(found, "drive_without_alkali")
    assert "is 40,000, and every scan had 10,000" in said(found, "extrapolated")

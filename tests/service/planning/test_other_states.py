"""A decision speaks of the alkali and the oil that it is asked about. The scans are synthetic."""

import pytest

from service.errors import InvalidInput
from service.fitting.requests import run_fit
from service.planning.fitted_campaign import FittedCampaign
from service.planning.prediction import PredictionRequest, predict
from service.planning.schemas import SlugRequest
from service.planning.slugs import design_slugs
from tests.support import synthetic_campaigns as synthetic
from tests.support.states import CRUDE, SODA, at
from tests.support.synthetic import completed, said


def predicted(context, campaign, **request):
    return predict(campaign, PredictionRequest(**request), context.catalog())


@pytest.mark.parametrize(
    ("change", "outside"),
    [
        ({"salt": "Na₂CO₃"}, []),
        ({"salt": "NaOH"}, ["the share of NaOH in the alkali"]),
        ({"background_salinity": 9000}, ["background_salinity"]),
    ],
)
def test_another_alkali_is_outside_what_was_measured(context, campaigns, change, outside):
    result = predicted(context, campaigns("alkaline")[1], alkali=SODA | change)
    assert [each.variable for each in result.outside] == outside
    assert bool(said(result, "extrapolated")) == bool(outside)
    assert not said(result, "optimum_below_background")


def test_no_soap_is_counted_on_in_silence_where_no_alkali_is_left(context, campaigns):
    campaign, alkali = campaigns("alkaline")[1], SODA | {"background_salinity": 40_000}
    result = predicted(context, campaign, alkali=alkali, salinity=40_000)
    assert said(result, "optimum_below_background") and said(result, "soap_without_alkali")
    request = SlugRequest(alkali=alkali, salinity_range=[40_000], target_ift_mn_per_m=0.02)
    with pytest.raises(InvalidInput, match="leaves no Na2CO3"):
        design_slugs(campaign, request, context.catalog())


def test_the_gas_is_doubted_once_and_only_for_the_oil_that_has_it(context):
    formulation = synthetic.UNKNOWN | {"oil": CRUDE | {"gas_oil_ratio_sm3_per_sm3": 40}}
    scans = [synthetic.scan(at(eacn=eacn)) | {"eacn": eacn} for eacn in (8, 12)]
    request = completed(context, notices := [], type="campaign", formulation=formulation, scans=scans)
    result = run_fit(request)
    result.warnings += notices
    assert said(result, "live_oil")
    for state, count in (({}, 1), ({"oil": {"gas_oil_ratio_sm3_per_sm3": 20}}, 1), ({"oil": "Well 14"}, 0)):
        warnings = predicted(context, FittedCampaign(request, result), **state).warnings
        assert [each.code for each in warnings].count("live_oil") == count

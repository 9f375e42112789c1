"""Predictions and chances against a straight line's textbook intervals.

The synthetic tubes are exact, so ln S* and the cloud point's logarithm are plain regressions on temperature. That
of ln S* may also bend.
"""

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from service.fitting.requests import run_fit
from service.planning.fitted_campaign import FittedCampaign
from service.planning.prediction import PredictionRequest, predict
from service.planning.schemas import SlugRequest
from service.planning.slugs import design_slugs
from tests.support import synthetic_campaigns as synthetic
from tests.support.synthetic import completed

TEMPERATURES = np.linspace(25, 85, 6)
OFFSETS = 0.05 * np.array([1, -1, -0.5, 0.5, -1, 1])
LN_OPTIMA = np.log(41000) + 0.005 * (TEMPERATURES - 55) + OFFSETS
LN_LIMITS = np.log(70000) - 0.01 * (TEMPERATURES - 55) - OFFSETS


@pytest.fixture(scope="module")
def campaign(context):
    scans = [
        synthetic.scan({"temperature_c": t, "wt_pct": {}}, shift=np.exp(offset))
        | {"aqueous_stability_salinity": np.exp(limit)}
        for t, offset, limit in zip(TEMPERATURES, OFFSETS, LN_LIMITS, strict=True)
    ]
    request = completed(context, type="campaign", formulation=synthetic.UNKNOWN, scans=scans, salinity_error_pct=0)
    return FittedCampaign(request, run_fit(request))


def on_the_line(logarithms, temperature):
    """Student's distribution of a new point at this temperature."""
    line, count = stats.linregress(TEMPERATURES, logarithms), TEMPERATURES.size
    squares = count * TEMPERATURES.var()
    share = 1 + 1 / count + (temperature - TEMPERATURES.mean()) ** 2 / squares
    return stats.t(count - 2, line.intercept + line.slope * temperature, line.stderr * np.sqrt(squares * share))


def with_a_bend(temperature, is_new):
    """The centre and half-width for ln S*, by universal kriging with the square as the random part."""
    z, at = (TEMPERATURES - 55) / 30, (temperature - 55) / 30
    design, usual = np.vander(z, 2), 0.02 + 0.1 * 2 * abs(np.polyfit(z, LN_OPTIMA, 1)[0])

    def kriged(scatter, bend):
        covariance = bend**2 * np.outer(z**2, z**2) + scatter**2 * np.eye(z.size)
        bordered = np.block([[covariance, design], [design.T, np.zeros((2, 2))]])
        return bordered, np.linalg.inv(bordered)[: z.size]

    def deviance(logarithm, bend):
        bordered, inverse = kriged(np.exp(logarithm), bend)
        prior = ((logarithm - np.log(0.05)) / 1.5) ** 2
        return np.linalg.slogdet(bordered)[1] + LN_OPTIMA @ inverse[:, : z.size] @ LN_OPTIMA + prior

    sizes = usual * np.array([0, 0.25, 0.5, 1, 2])
    evidence = [integrate.quad(lambda x, b: np.exp(-deviance(x, b) / 2), -6, 1, args=(b,))[0] for b in sizes]
    bend = np.average(sizes, weights=np.array([4, 1, 1, 1, 1]) * evidence)
    scatter = np.exp(optimize.minimize_scalar(deviance, bounds=(-6, 0), args=(bend,)).x)
    inverse = kriged(scatter, bend)[1]
    weights, freedom = inverse @ [*(bend * z * at) ** 2, at, 1], scatter**2 * np.trace(inverse[:, : z.size])
    of_scatter = stats.t.ppf(0.975, freedom) * scatter * np.sqrt(weights @ weights + is_new)
    return weights @ LN_OPTIMA, np.hypot(of_scatter, 1.96 * bend * (weights @ z**2 - at**2))


def assert_is_95_pct_of(interval, distribution, rel=0.04):
    expected = np.array(distribution.interval(0.95)) - distribution.median()
    assert np.log(interval) - distribution.median() == pytest.approx(expected, rel=rel)


def slug(context, campaign, **reservoir):
    """No scan varied a dose, so there is one slug to choose."""
    return design_slugs(campaign, SlugRequest(**reservoir), context.catalog()).slugs[0].model_dump()


def test_a_prediction_has_the_intervals_of_a_regression(context, campaign):
    found = predict(campaign, PredictionRequest(temperature_c=75), context.catalog()).model_dump()
    for name, is_new in (("interval", True), ("model_interval", False)):
        centre, reach = with_a_bend(75, is_new)
        assert np.log(found["optimum_salinity"][name]) - centre == pytest.approx([-reach, reach], rel=0.04)
    assert_is_95_pct_of(found["aqueous_stability_salinity"]["interval"], on_the_line(LN_LIMITS, 75))
    # An edge moves with S*. Its interval comes from 4,000 draws, which give its width to about 3 %.
    edge = found["type_iii_range"]["lower"]["interval"]
    assert np.ptp(np.log(edge)) == pytest.approx(2 * with_a_bend(75, True)[1], rel=0.1)


def test_a_slug_is_judged_at_its_worst_temperature(context, campaign):
    """It is at its optimum at 25 °C. At 85 °C the optimum is 35 % higher, and the slug is near its cloud point."""
    reservoir = {"salinity_range": [41000 * np.exp(-0.15)], "target_ift_mn_per_m": 0.01, "injection_salinity": 50000}
    cool = slug(context, campaign, **reservoir, temperature_range_c=[25])
    both = slug(context, campaign, **reservoir, temperature_range_c=[25, 85])
    assert cool["probability_of_low_tension"] > 0.7 and both["probability_of_low_tension"] < 0.15
    assert both["probability_of_clear_slug"] == pytest.approx(on_the_line(LN_LIMITS, 85).sf(np.log(50000)), abs=0.01)

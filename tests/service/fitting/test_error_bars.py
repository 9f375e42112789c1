"""Error bars against textbook formulas, and against the scatter of repeated experiments. All data are synthetic."""

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import curve_fit

from tests.support import synthetic_campaigns as campaigns
from tests.support import synthetic_scans as scans
from tests.support.synthetic import fit, fit_scan

EACNS = np.array([6.0, 7, 8, 10, 11, 12, 14])
WEIGHTS = np.array([1.0, 4, 1, 9, 1, 4, 0.25])
OPTIMA = np.exp(0.15 * EACNS + 0.3) + np.random.default_rng(0).normal(0, 0.2, EACNS.size) / np.sqrt(WEIGHTS)
TREND = {
    "type": "optimum_trend",
    "salinity_unit": "g_per_100ml",
    "surfactant": {"family": "anionic"},
    "weighting": "absolute",
}
POINTS = [
    {"eacn": eacn, "temperature_c": 25, "optimum_salinity": optimum, "weight": weight}
    for eacn, optimum, weight in zip(EACNS, OPTIMA, WEIGHTS, strict=True)
]


def salager(eacn, curvature, slope):
    return np.exp(slope * eacn - curvature)


def by_scipy(kept=slice(None)):
    return curve_fit(salager, EACNS[kept], OPTIMA[kept], (0, 0.1), sigma=WEIGHTS[kept] ** -0.5)


def test_a_weighted_fit_has_the_values_errors_and_intervals_of_weighted_least_squares(context):
    result, (values, covariance) = fit(context, **TREND, observations=POINTS), by_scipy()
    student = 2.5706  # 97.5 %, with 5 degrees of freedom
    for found, value, error in zip(result.parameters.values(), values, np.sqrt(np.diag(covariance)), strict=True):
        assert (found.value, found.standard_error) == pytest.approx((value, error), rel=1e-4)
        assert (np.array(found.interval) - value) / error == pytest.approx([-student, student], rel=1e-3)
    misses = OPTIMA - salager(EACNS, *values)
    noise = np.sqrt(WEIGHTS @ misses**2 / 5 / WEIGHTS)
    assert [each.standard_deviation for each in result.residuals] == pytest.approx(noise, rel=1e-4)


def test_a_comparison_gives_the_root_mean_square_error_of_refits(context):
    candidates = [{"label": label, "fit": TREND | {"observations": POINTS}} for label in "AB"]
    result = fit(context, type="comparison", candidates=candidates, folds=EACNS.size)
    unseen = [salager(eacn, *by_scipy(eacn != EACNS)[0]) for eacn in EACNS]
    assert result.ranking[0].cross_validated_error == pytest.approx(np.sqrt(np.mean((unseen - OPTIMA) ** 2)), rel=1e-4)


@pytest.fixture(scope="module")
def repeats(context):
    """One rack, made up and read 24 times."""
    rng = np.random.default_rng(0)
    return [fit_scan(context, scans.scan(scans.ratios, scans.CENTRED, rng, 1.0)) for _ in range(24)]


def test_a_scans_standard_errors_are_the_scatter_of_its_repeats(repeats):
    """72 errors give their root mean square to about 8 %, and the limits are three times that."""
    errors = [
        (result.parameters[name].value - truth) / result.parameters[name].standard_error
        for result in repeats
        for name, truth in scans.TRUTH.items()
    ]
    assert 0.75 < np.sqrt(np.mean(np.square(errors))) < 1.25


def test_a_scans_intervals_are_students_95_pct(repeats):
    result = repeats[0]
    for found in result.parameters.values():
        errors_wide = np.log(found.interval[1] / found.interval[0]) / (found.standard_error / found.value)
        assert errors_wide == pytest.approx(2 * stats.t.ppf(0.975, result.degrees_of_freedom))


def test_a_readings_deviation_holds_what_the_error_in_salinity_does_to_it(repeats):
    """Where a ratio is steepest, that is most of its error."""
    made_up = scans.true_tubes(scans.CENTRED[6] * np.exp(np.random.default_rng(1).normal(0, 0.01, 2000)))
    expected = np.hypot(np.std([tube.oil_ratio for tube in made_up]), 0.4)
    found = [
        each.standard_deviation
        for result in repeats
        for each in result.residuals
        if (each.point, each.series) == (6, "oil_ratio")
    ]
    assert np.mean(found) == pytest.approx(expected, rel=0.15)


def test_a_scans_bands_hold_the_true_curve_and_new_readings(repeats):
    rng, curves, readings = np.random.default_rng(1), [], []
    for result in repeats:
        band = next(each for each in result.bands if each.series == "oil_ratio")
        shown = np.array(band.x) < 43000
        salinities = np.array(band.x)[shown]
        true = np.array([tube.oil_ratio for tube in scans.true_tubes(salinities)])
        new = np.array([tube["oil_ratio"] for tube in scans.scan(scans.ratios, salinities, rng, 1.0)])
        curves += list((np.array(band.fit_lower)[shown] < true) & (true < np.array(band.fit_upper)[shown]))
        lower, upper = np.array(band.prediction_lower)[shown], np.array(band.prediction_upper)[shown]
        readings += list((lower < new) & (new < upper))
    assert np.mean(curves) > 0.88
    assert 0.9 < np.mean(readings) < 0.99


def test_a_campaigns_errors_are_those_of_a_line_through_its_scans_optima(context):
    """The tubes are exact, so all the error is the scatter between scans, and ln S* is a plain regression."""
    temperatures, shifts = np.linspace(25, 85, 8), np.exp(0.05 * np.array([1, -1, -1, 1, 1.5, -1.5, -0.5, 0.5]))
    states = [{"temperature_c": each, "wt_pct": {}} for each in temperatures]
    made = [campaigns.scan(state, shift=shift) for state, shift in zip(states, shifts, strict=True)]
    result = fit(context, type="campaign", formulation=campaigns.UNKNOWN, scans=made, salinity_error_pct=0)
    optima = np.log([campaigns.true_optimum(state)[0] for state in states] * shifts)
    line, student = stats.linregress(temperatures - 55, optima), 2.4469  # 97.5 %, with 6 degrees of freedom

    slope, level = result.parameters["temperature_coefficient_per_k"], result.parameters["optimum_salinity"]
    assert (slope.value, slope.standard_error) == pytest.approx((line.slope, line.stderr), rel=0.03)
    assert np.ptp(slope.interval) / 2 == pytest.approx(student * line.stderr, rel=0.03)
    assert level.standard_error == pytest.approx(np.exp(line.intercept) * line.intercept_stderr, rel=0.03)
    without_first = np.polyval(np.polyfit(temperatures[1:], optima[1:], 1), temperatures[0])
    error_pct = result.campaign.scans[0].optimum_salinity.left_out_error_pct
    assert error_pct == pytest.approx(100 * np.expm1(without_first - optima[0]), rel=0.03)

"""Calibrating UNIFAC. The tie lines are synthetic, and come from NRTL, whose equations are not UNIFAC's."""

import numpy as np
import pytest

from service.errors import InvalidInput
from service.fitting.tie_lines.as_nrtl import export_parameters
from service.lle.flash import LleFlashRequest, flash
from service.lle.parameters import LleParametersRequest
from tests.support.synthetic import completed, fit

UNIFAC = {"type": "unifac"}
SYSTEM = {"components": [{"name": name} for name in ("water", "acetone", "toluene")], "temperature_k": 298.15}
TRUTH = {"type": "nrtl", "alpha": 0.2, "tau": [[0, 1.7, 6.5], [0.1, 0, -0.4], [3.6, 0.9, 0]]}
FEEDS = [[(1 - y) / 2, y, (1 - y) / 2] for y in (0.04, 0.1, 0.18, 0.26, 0.34)]


def flashed(context, model, feed, **more):
    return flash(LleFlashRequest(**SYSTEM | more, model=model, feed=feed), context)


def liquids(result):
    return np.array([phase.composition for phase in result.phases])


def calibration(context, lines, **more):
    observations = [{"liquids": np.array(line).tolist()} for line in lines]
    return fit(context, type="tie_lines", model=UNIFAC, observations=observations, **SYSTEM | more)


def codes(result):
    return {notice.code for notice in result.warnings}


@pytest.fixture(scope="module")
def lines(context):
    return np.array([liquids(flashed(context, TRUTH, feed)) for feed in FEEDS])


def test_each_line_brings_the_others_nearer_and_the_band_holds_them(context, lines):
    errors = []
    for given in ([], [2], [1, 4]):
        model = calibration(context, lines[given]).model if given else UNIFAC
        found = [flashed(context, model, FEEDS[k]) for k in (0, 3)]
        misses = np.sqrt(((np.array([liquids(each) for each in found]) - lines[[0, 3]]) ** 2).mean(axis=(1, 2)))
        assert (misses < [each.prediction.rmsd_limit_90 for each in found]).all()
        errors.append(misses.mean())
    assert errors[2] < errors[1] < 0.5 * errors[0]


def test_the_band_at_a_measured_line_is_the_noise_that_its_readings_leave(context, lines):
    """Three conditions place a line through its feed, and each keeps a variance of 0.002² among the six fractions."""
    model = calibration(context, lines[[3]]).model
    spread = flashed(context, model, lines[3].mean(axis=0).tolist()).prediction.spread
    assert spread == pytest.approx(0.002 * np.sqrt(3 / 6), rel=0.25)


def test_the_band_is_narrow_at_the_line_though_the_priors_reach_a_third_liquid(context):
    components = [{"name": name} for name in ("water", "108-88-3", "IPA")]
    line = np.array([[0.86, 0.004, 0.136], [0.17, 0.46, 0.37]])
    result = calibration(context, [line], components=components)
    assert flashed(context, result.model, line.mean(axis=0).tolist(), components=components).prediction.spread < 0.003
    assert "doubt" not in {notice.level for notice in result.warnings}


def test_data_by_mass_need_no_molar_masses(context, lines):
    masses = lines * [18.015, 58.08, 92.14]
    result = calibration(context, masses / masses.sum(axis=2, keepdims=True), basis="mass")
    assert liquids(flashed(context, result.model, FEEDS[2])) == pytest.approx(lines[2], abs=0.01)
    assert result.tie_lines.diagrams_on_basis[0].band
    assert "enough_for_nrtl" in codes(result)


def test_a_stated_pair_is_obeyed(context):
    """Water and 2-butanone do split, but a line with little of the ketone does not show that."""
    components = [{"name": name} for name in ("water", "2-butanone", "toluene")]
    line, pair = [[0.975, 0.0245, 0.0005], [0.02, 0.3, 0.68]], ["water", "2-butanone"]
    free = calibration(context, [line], components=components)
    bound = calibration(context, [line], components=components, immiscible_pairs=[pair])
    assert pair not in free.tie_lines.diagram_check.split_pairs
    assert pair in bound.tie_lines.diagram_check.split_pairs
    assert bound.tie_lines.diagram_check.is_right


def test_a_binary_and_a_quaternary_are_calibrated_and_exported(context):
    for names, line in (
        (("water", "1-butanol"), [[0.981, 0.019], [0.512, 0.488]]),
        (("water", "ethanol", "toluene", "heptane"), [[0.84, 0.158, 0.0018, 0.0002], [0.006, 0.03, 0.482, 0.482]]),
    ):
        components = [{"name": name} for name in names]
        model = calibration(context, [line], components=components).model
        found = flashed(context, model, np.mean(line, axis=0).tolist(), components=components)
        assert liquids(found) == pytest.approx(np.array(line), abs=0.003)
        request = LleParametersRequest(components=components, model=model, temperature_k=298.15)
        assert export_parameters(request, context).conversion_rmsd < 0.01


def test_it_can_be_compared_with_nrtl(context, lines):
    request = SYSTEM | {"type": "tie_lines", "observations": [{"liquids": line.tolist()} for line in lines]}
    models = {"groups": UNIFAC, "pairs": {"type": "nrtl", "alpha": 0.2}}
    candidates = [{"label": label, "fit": request | {"model": model}} for label, model in models.items()]
    ranking = fit(context, type="comparison", candidates=candidates, folds=2).ranking
    assert [each.label for each in ranking] == ["pairs", "groups"]
    assert ranking[1].cross_validated_error < 0.02


@pytest.mark.parametrize(
    "change",
    [
        {"loss": "huber"},
        {"weighting": "relative"},
        {"parameters": ["ternary"]},
        {"observations": [{"feed": [0.4, 0.2, 0.4], "aqueous_phase": [0.9, 0.099, 0.001]}]},
    ],
)
def test_what_a_calibration_cannot_do_is_refused(context, lines, change):
    request = SYSTEM | {"type": "tie_lines", "model": UNIFAC, "observations": [{"liquids": lines[2].tolist()}]}
    with pytest.raises(InvalidInput) as raised:
        completed(context, **request | change)
    assert raised.value.field in change

"""The test of a pattern in residuals, on simulated noise about curves that are no model of Winsor's."""

import numpy as np
import pytest

from solvers.fitting.scans.pattern import UNLIKELY, pattern_chance, unlikely_among

X, SERIES = np.tile(np.linspace(-1, 1, 8), 2), np.repeat([0, 1], 8)
JACOBIAN = np.column_stack([SERIES, 1 - SERIES, X])
BOW = X**2 - np.mean(X**2)


def chances(seed, count, bow=0.0):
    noise = np.random.default_rng(seed).standard_normal((count, X.size))
    return np.array([pattern_chance(each + bow * BOW, JACOBIAN, SERIES) for each in noise])


def doubted(campaigns):
    return np.array([each < unlikely_among(each) for each in campaigns])


@pytest.fixture(scope="module")
def sound():
    return chances(0, 5600)


@pytest.mark.parametrize("level", [0.5, 0.1, 0.01])
def test_noise_falls_below_each_chance_that_often(sound, level):
    assert np.mean(sound < level) == pytest.approx(level, abs=3 * np.sqrt(level * (1 - level) / sound.size))


def test_interleaved_series_are_followed_each_by_itself():
    errors, order = np.random.default_rng(1).standard_normal(X.size) + BOW, np.argsort(X, kind="stable")
    assert pattern_chance(errors[order], JACOBIAN[order], SERIES[order]) == pytest.approx(
        pattern_chance(errors, JACOBIAN, SERIES)
    )


@pytest.mark.parametrize("scans", [14, 140])
def test_a_sound_campaign_is_seldom_doubted_however_large(sound, scans):
    """Two tests at 1 % each. At 1 % for each scan, it would be 13 and 76 % of campaigns."""
    assert doubted(sound.reshape(-1, scans)).any(axis=1).mean() <= 0.05


def test_a_slight_bow_in_every_scan_is_found_as_often_as_in_a_scan_alone():
    bowed = chances(2, 560, bow=2.5).reshape(-1, 14)
    assert doubted(bowed).sum() == (bowed < UNLIKELY).sum() > len(bowed)


def test_one_scan_that_is_unlikely_even_among_so_many_is_doubted(sound):
    campaigns = np.column_stack([np.full(40, 0.9 * UNLIKELY / 14), sound[: 40 * 13].reshape(40, 13)])
    assert doubted(campaigns)[:, 0].all()

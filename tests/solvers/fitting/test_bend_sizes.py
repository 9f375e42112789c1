"""The size that scans give a bend's prior, on a straight line with a square."""

import numpy as np
import pytest

from solvers.fitting.campaigns.bend_sizes import judged_sizes
from solvers.fitting.campaigns.mixed import SALINITY, Evidence

SPREAD, NOISE = 0.05, 0.01


def size(levels, bow):
    z = np.tile(levels, 4)
    slopes, found = np.zeros((z.size, 3, 3)), np.zeros((z.size, 3))
    slopes[:, SALINITY] = np.column_stack([np.ones(z.size), z, SPREAD * z**2])
    found[:, SALINITY] = bow * z**2 + 0.02 * np.random.default_rng(0).normal(size=z.size)
    tubes = Evidence(np.tile(np.eye(3) / NOISE, (z.size, 1, 1)), found / NOISE)
    return judged_sizes(tubes, 0 * found, slopes, SALINITY, np.arange(3) == 2, np.array([SPREAD])).item()


def test_the_size_follows_the_bend_without_a_jump():
    sizes = np.array([size([-1, 0, 1], bow) for bow in np.linspace(0, 0.15, 76)])
    assert sizes[0] < 0.25 and sizes[-1] > 1 and np.abs(np.diff(sizes)).max() < 0.1


def test_a_bend_keeps_its_usual_size_until_a_middle_level_shows_it():
    sizes = np.array([size([-1, middle, 1], 0.0) for middle in np.linspace(1, 0, 201)])
    assert sizes[0] == pytest.approx(1, abs=1e-3) and sizes[-1] < 0.25 and np.abs(np.diff(sizes)).max() < 0.1

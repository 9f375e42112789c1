"""The search that follows the oil and water split alone. Oil is the first component, and water the second."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models.lle.mixture import UNIQUAC, new_mixture
from models.lle.uniquac import set_uniquac
from solvers.lle.flash import Search, activity, flash
from tests.oracles.convex_hull import random_system
from tests.support.strategies import SEEDS

# r, q and q' of Hosseini and Mohammadi (2020).
SIZES = np.array([[7.1974, 0.92, 14.2937], [6.016, 1.4, 10.7184], [6.016, 1.0, 10.7184]])


def uniquac(tau):
    mixture = new_mixture(UNIQUAC, 3)
    set_uniquac(mixture.uniquac, np.array(tau), *SIZES)
    return mixture


def test_a_very_non_ideal_feed_splits_whatever_the_last_digits_of_its_parameters():
    """A fit to Riazi's tie lines passes these parameters. Substitution alone loses about half of the splits."""
    tau = np.array([[1, 0.005461, 6.8551], [1.197, 1, 0.15671], [2.5157, 15.784, 1]])
    feed, rng = np.array([[0.527914, 0.4696444, 0.0024416]]), np.random.default_rng(0)
    for _ in range(30):
        mixture = uniquac(tau * np.exp(rng.normal(0, 1e-3, (3, 3)) * (1 - np.eye(3))))
        found = flash(mixture, feed, Search.LOCAL)
        assert found.liquids == 2
        assert found.compositions == pytest.approx(flash(mixture, feed, Search.GLOBAL).compositions, abs=1e-8)


@given(st.sampled_from(["nrtl", "uniquac"]), SEEDS)
def test_a_feed_stays_whole_only_if_neither_oil_nor_water_can_leave_it(kind, seed):
    rng, off_diagonal = np.random.default_rng(seed), 1 - np.eye(3)
    system, feeds = random_system(rng, kind), rng.dirichlet(np.full(3, 0.5), 30)
    exponents = rng.uniform(-6, 3, (3, 3)) * off_diagonal
    system.tau = -exponents if kind == "nrtl" else np.exp(exponents)
    found = flash(mixture := system.mixture(), feeds, Search.LOCAL)
    assert found.liquids.all()
    pure = np.eye(3)[:2]
    for feed in feeds[found.liquids == 1]:
        assert (system.energy(pure) - pure @ (np.log(feed) + activity(mixture, feed)[0])).min() > -1e-9


def test_a_third_kind_of_liquid_is_reported_and_not_followed():
    """The surfactant mixes with neither oil nor water, but those two mix well."""
    found = flash(uniquac([[1, 2, 0.3], [2, 1, 0.3], [0.3, 0.3, 1]]), np.array([[0.3, 0.6999, 0.0001]]), Search.LOCAL)
    assert found.liquids == 1 and found.distance < 0 and found.trial[0, 2] > 0.9

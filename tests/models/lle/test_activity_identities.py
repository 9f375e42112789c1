"""Every activity model goes through the same identities."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models.lle.mixture import has_gibbs_function
from service.context import Context
from service.lle.lookup.groups import TABLES
from service.lle.system import SystemRequest, presets
from service.settings import Settings
from solvers.lle.flash import activity
from tests.oracles.convex_hull import random_system
from tests.support.names import SOLVENTS, by_unifac, invented_calibration

MIXTURES = {
    preset.name: SystemRequest(preset=preset.name, salt_wt_pct=0.5).system(Context(Settings())).mixture
    for preset in presets().items
}
MIXTURES |= {
    f"{kind}_{n}": random_system(np.random.default_rng(n), kind, n).mixture()
    for kind in ("nrtl", "uniquac")
    for n in (2, 5, 12)
}
MIXTURES |= {f"unifac_{table}": by_unifac(SOLVENTS[:4], tables=[table]) for table in TABLES}
MIXTURES |= {f"unifac_{n}": by_unifac(SOLVENTS[:n]) for n in (2, 12)}
MIXTURES |= {f"unifac_calibrated_{n}": by_unifac(SOLVENTS[:n], calibration=invented_calibration(n)) for n in (2, 3, 5)}
each_model = pytest.mark.parametrize("name", MIXTURES)


def composition(name, seed, aqueous):
    """On either side of the half water at which ionic terms begin, and clear of it."""
    rng = np.random.default_rng(seed)
    x = rng.dirichlet(np.ones(MIXTURES[name].components)) + 0.003
    x[1] = 0.0
    water = rng.uniform(0.55, 0.99) if aqueous else rng.uniform(0.01, 0.45)
    x *= (1 - water) / x.sum()
    x[1] = water
    return x


@each_model
@given(st.integers(0, 10**6), st.booleans())
def test_jacobian_matches_finite_differences(name, seed, aqueous):
    x = composition(name, seed, aqueous)

    def ln_gamma(moles):
        return activity(MIXTURES[name], moles / moles.sum(), feed=x)[0]

    steps = 2e-6 * np.diag(x)
    differences = np.column_stack([(ln_gamma(x + step) - ln_gamma(x - step)) / (2 * step.sum()) for step in steps])
    assert activity(MIXTURES[name], x)[1] == pytest.approx(differences, abs=1e-5 * (1 + np.abs(differences).max()))


@pytest.mark.parametrize("name", [name for name, mixture in MIXTURES.items() if has_gibbs_function(mixture)])
@given(st.integers(0, 10**6), st.booleans())
def test_gibbs_duhem_and_symmetry(name, seed, aqueous):
    x = composition(name, seed, aqueous)
    jacobian = activity(MIXTURES[name], x)[1]
    rounding = 1e-10 * (1 + np.abs(jacobian).max())
    assert x @ jacobian == pytest.approx(0, abs=rounding)
    assert jacobian == pytest.approx(jacobian.T, abs=rounding)


def test_nrtl_with_debye_huckel_breaks_gibbs_duhem():
    x = np.array([0.01, 0.989, 0.001])
    assert np.abs(x @ activity(MIXTURES["riazi2009_nrtl_debye_huckel"], x)[1]).max() > 1


@pytest.mark.parametrize("name", [name for name in MIXTURES if "debye" not in name])
def test_a_pure_liquid_is_ideal(name):
    for k, pure in enumerate(np.eye(MIXTURES[name].components)):
        assert activity(MIXTURES[name], pure)[0][k] == pytest.approx(0, abs=1e-11)

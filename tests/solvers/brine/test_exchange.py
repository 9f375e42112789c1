import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models.brine.exchange import ExchangeConstants, calcium_share
from solvers.brine.exchange import solve_exchange
from tests.support.strategies import spread

CAPACITY = st.just(0.0) | spread(1e-4, 1)
STATE = (
    spread(0.01, 1),
    spread(1e-4, 3),
    CAPACITY,
    CAPACITY,
    st.builds(ExchangeConstants, spread(0.01, 10), spread(0.01, 10)),
)


@given(*STATE, spread(1e-14, 0.999))
def test_calcium_is_conserved_and_mass_action_holds(water, anions, surfactant, clay, constants, share):
    total = share * (water * anions + surfactant + clay)
    (free,), (on_micelles,), (on_clay,) = solve_exchange(water, anions, total, surfactant, clay, constants)
    assert water * free + surfactant * on_micelles + clay * on_clay == pytest.approx(total, rel=1e-13, abs=0)
    for f, beta in ((on_clay, constants.clay), (on_micelles, constants.micelle)):
        assert (1 - f) ** 2 / f == pytest.approx(beta * (anions - free) ** 2 / free, rel=1e-9)


@given(*STATE)
def test_limits(water, anions, surfactant, clay, constants):
    most = water * anions + surfactant + clay
    assert np.ravel(solve_exchange(water, anions, 0.0, surfactant, clay, constants)).tolist() == [0, 0, 0]
    assert np.ravel(solve_exchange(water, anions, most, surfactant, clay, constants)) == pytest.approx([anions, 1, 1])
    assert solve_exchange(water, anions, 0.3 * water * anions, 0.0, 0.0, constants).free_calcium == pytest.approx(
        0.3 * anions
    )
    alike = solve_exchange(water, anions, 0.3 * most, surfactant, clay, ExchangeConstants(0.3, 0.3))
    assert alike.clay_share == alike.micelle_share


def test_dilution_favours_calcium():
    assert [calcium_share(0.1 * a, a, 0.25) for a in (1, 0.1, 0.01)] == pytest.approx(
        [0.2660, 0.6400, 0.8675], abs=5e-5
    )


def test_more_surfactant_shares_out_the_same_calcium():
    found = solve_exchange(1.0, 0.3, 0.02, np.array([0.01, 0.05, 0.2]), 0.0, ExchangeConstants(1.0, 0.45))
    assert found.micelle_share == pytest.approx([0.2627, 0.1869, 0.0811], abs=5e-5)

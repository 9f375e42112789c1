import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers.lle.flash import activity, flash
from solvers.lle.ternary import trace_ternary
from tests.oracles.convex_hull import RandomSystem, hull_energy, is_wrong, random_system
from tests.support.strategies import SEEDS

KINDS = st.sampled_from(["nrtl", "uniquac"])


@pytest.mark.parametrize("kind", ["nrtl", "uniquac"])
def test_no_answer_lies_above_the_convex_hull(kind):
    rng, counts = np.random.default_rng(11), set()
    for _ in range(12):
        system, feeds = random_system(rng, kind), rng.dirichlet(np.ones(3), 50)
        found, bound = flash(system.mixture(), feeds), hull_energy(system, feeds)
        assert not is_wrong(system, feeds, found.amounts, found.compositions, bound).any()
        assert found.gibbs_energy == pytest.approx(bound, abs=2e-3)
        counts |= set(found.liquids)
    assert counts == {1, 2, 3}


def test_the_oracle_catches_a_missed_split():
    system, feed = (
        RandomSystem("nrtl", 3.0 * (1 - np.eye(3)), np.full((3, 3), 0.2), np.ones(3), np.ones(3)),
        np.array([[0.3, 0.3, 0.4]]),
    )
    assert is_wrong(system, feed, np.array([[1.0]]), feed[None], hull_energy(system, feed)).all()


@settings(max_examples=40)
@given(KINDS, st.integers(2, 12), SEEDS)
def test_no_liquid_lies_below_the_answer_s_tangent_plane(kind, n, seed):
    rng = np.random.default_rng(seed)
    system = random_system(rng, kind, n)
    feeds, cloud = (
        np.vstack([rng.dirichlet(np.full(n, crowding), count) for crowding in (0.15, 1.0)]) for count in (8, 3000)
    )
    found = flash(mixture := system.mixture(), feeds)
    assert found.liquids.all() and found.balance_residual.max() < 1e-13 and found.potential_residual.max() < 1e-10
    planes = np.array([np.log(np.maximum(x, 1e-200)) + activity(mixture, x)[0] for x in found.compositions[:, 0]])
    assert (system.energy(cloud) - planes @ cloud.T).min() > -1e-9


@given(KINDS, SEEDS, st.permutations(range(4)))
def test_the_answer_depends_on_neither_component_order_nor_earlier_feeds(kind, seed, order):
    rng = np.random.default_rng(seed)
    system, feeds = random_system(rng, kind, 4), rng.dirichlet(np.ones(4), 5)
    pairs = np.ix_(order, order)
    shuffled = RandomSystem(kind, system.tau[pairs], system.alpha[pairs], system.r[order], system.q[order])
    together, alone = flash(system.mixture(), feeds), flash(system.mixture(), feeds[-1:])
    assert (together.compositions[-1] == alone.compositions[0]).all()
    assert np.sort(flash(shuffled.mixture(), feeds[:, order]).amounts) == pytest.approx(
        np.sort(together.amounts), abs=1e-7
    )


@given(KINDS, st.integers(2, 5), SEEDS)
def test_a_feed_a_hair_inside_a_region_keeps_its_small_liquid(kind, n, seed):
    rng = np.random.default_rng(seed)
    mixture = random_system(rng, kind, n).mixture()
    found = flash(mixture, rng.dirichlet(np.ones(n), 1))
    liquids = found.compositions[0, : found.liquids[0]]
    amounts = np.array([1e-4, *np.ones(len(liquids) - 1)])
    amounts /= amounts.sum()
    assert flash(mixture, (amounts @ liquids)[None]).amounts[0, : len(liquids)] == pytest.approx(amounts, abs=1e-7)


@settings(max_examples=25)
@given(KINDS, SEEDS)
def test_a_diagram_holds_every_tie_line_and_only_stable_ones(kind, seed):
    rng = np.random.default_rng(seed)
    mixture = random_system(rng, kind).mixture()
    diagram, found = trace_ternary(mixture), flash(mixture, rng.dirichlet(np.ones(3), 300))
    traced = np.concatenate([np.empty((0, 2, 3)), *diagram.regions, *(region[:, ::-1] for region in diagram.regions)])
    for line in found.compositions[found.liquids == 2, :2]:
        assert np.abs(traced - line).max(axis=(1, 2)).min() < 0.025
    for corners in found.compositions[found.liquids == 3]:
        assert any(np.allclose(corners, triangle, atol=1e-7) for triangle in diagram.triangles)
    for region in diagram.regions:
        assert np.abs(np.diff(region, axis=0)).max(initial=0) <= 0.025
    for plait in diagram.plait_points:
        # At a critical point, the curvature of the Gibbs energy vanishes in one direction.
        assert np.abs(np.linalg.eigvals(np.eye(3) + activity(mixture, plait)[1] * plait)).min() < 2e-3


@given(KINDS, st.integers(2, 5), SEEDS)
def test_extreme_parameters_and_traces_still_converge(kind, n, seed):
    rng, off_diagonal = np.random.default_rng(seed), 1 - np.eye(n)
    system = random_system(rng, kind, n)
    system.tau = (
        rng.uniform(-6, 16, (n, n)) * off_diagonal
        if kind == "nrtl"
        else np.exp(rng.uniform(-6, 2, (n, n)) * off_diagonal)
    )
    feeds = np.vstack([rng.dirichlet(np.full(n, crowding), 15) for crowding in (1.0, 0.1, 0.01)])
    found = flash(system.mixture(), feeds)
    assert found.liquids.all()
    assert np.einsum("fp,fpi->fi", found.amounts, found.compositions) == pytest.approx(feeds, rel=1e-11, abs=1e-190)

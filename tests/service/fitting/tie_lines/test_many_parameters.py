"""The short cuts of fits with many parameters, on synthetic data, and the one-liquid fit's care for its diagram."""

import numpy as np

from solvers.fitting.tie_lines import levenberg_marquardt
from tests.support.calls import example
from tests.support.synthetic import fit
from tests.support.tie_lines import NRTL, fit_lines, split, warned, with_noise


def test_bent_steps_follow_a_curved_valley_to_its_end():
    def rosenbrock(x):
        return np.concatenate([100.0 * (x[..., 1::2] - x[..., ::2] ** 2), 1.0 - x[..., ::2]], axis=2)

    count = 2 * levenberg_marquardt.FEW_PARAMETERS
    bounds = np.full(count, -3.0), np.full(count, 3.0)
    found = levenberg_marquardt.descend(rosenbrock, np.tile([-1.2, 1.0], (1, count // 2)), bounds, 40, 1e-9)
    assert np.abs(found.positions - 1.0).max() < 1e-4


def test_five_components_fit_as_well_as_their_truth_with_a_right_diagram(context):
    rng = np.random.default_rng(5)
    tau = rng.uniform(-0.3, 0.7, (5, 5))
    tau[:-1, -1], tau[-1, :-1] = [3.8, *rng.uniform(0.8, 2.0, 3)], [2.7, *rng.uniform(-0.5, 0.1, 3)]
    np.fill_diagonal(tau, 0.0)
    solutes = rng.dirichlet(np.ones(3), 12) * rng.uniform(0.05, 0.3, (12, 1))
    feeds = [np.pad(each, 1, constant_values=(1.0 - each.sum()) / 2) for each in solutes]
    exact = np.array([split(context, NRTL | {"tau": tau.tolist()}, feed) for feed in feeds])
    noisy = with_noise(exact, 0.001, rng)
    found = fit_lines(context, noisy, starts=100).tie_lines
    assert found.diagram_check.is_right
    assert found.rmsd < np.sqrt(np.mean((noisy - exact) ** 2))


def test_a_fit_to_one_liquid_gives_up_a_trifle_for_a_right_diagram(context):
    result = fit(context, **example("fits/slow/uniquac"))
    assert result.tie_lines.diagram_check.is_right and "wrong_diagram" not in warned(result)

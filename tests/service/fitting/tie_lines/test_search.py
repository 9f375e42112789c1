"""The fit finds known models again, and keeps to a right diagram. The data are synthetic unless a case is named."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from service.errors import InvalidInput
from tests.oracles.convex_hull import count_regions, fitted_system
from tests.support import calls
from tests.support.synthetic import fit
from tests.support.tie_lines import (
    NRTL,
    TYPE_1,
    TYPE_2,
    fit_lines,
    named,
    regions_of,
    request_for,
    rmsd_by_flash,
    split,
    ternary_lines,
    warned,
    with_noise,
)

UNIQUAC = {"type": "uniquac", "r": [5.17, 3.92, 4.04], "q": [4.4, 2.97, 3.2]}
# Each pair splits, and the three liquids meet in the middle.
THREE_LIQUIDS = NRTL | {"tau": [[0, 1.7, 2.4], [1.7, 0, 0.6], [2.4, 2.6, 0]]}


@pytest.fixture(scope="module")
def noisy(context):
    return with_noise(ternary_lines(context, TYPE_1), 0.002, np.random.default_rng(0))


@pytest.fixture(scope="module")
def plain(context, noisy):
    return fit_lines(context, noisy)


@pytest.mark.parametrize(
    ("truth", "pairs"),
    [
        (TYPE_1, [["A", "C"]]),
        (TYPE_2, [["A", "C"], ["B", "C"]]),
        (UNIQUAC | {"tau": [[1, 0.7, 0.15], [1.25, 1, 0.45], [0.75, 1.2, 1]]}, [["A", "C"]]),
    ],
)
def test_exact_lines_give_back_their_model(context, truth, pairs):
    result = fit_lines(context, ternary_lines(context, truth), model=truth | {"tau": None})
    assert result.model.tau == pytest.approx(np.array(truth["tau"]), abs=1e-3)
    assert result.tie_lines.diagram_check.split_pairs == pairs


@settings(max_examples=4)
@given(order=st.permutations(range(3)), seed=st.integers(0, 1000))
def test_the_order_of_components_rows_and_liquids_changes_nothing(context, noisy, plain, order, seed):
    rng = np.random.default_rng(seed)
    rows = rng.permutation(len(noisy))
    lines = [line[:: rng.choice([1, -1])][:, order] for line in noisy[rows]]
    shuffled = fit_lines(context, lines, components=[named(3)[k] for k in order])
    assert shuffled.model.tau == pytest.approx(np.array(plain.model.tau)[np.ix_(order, order)], abs=1e-5)
    assert (shuffled.tie_lines.solvent, shuffled.degrees_of_freedom) == (
        plain.tie_lines.solvent,
        plain.degrees_of_freedom,
    )
    for line, row in zip(shuffled.tie_lines.lines, rows, strict=True):
        assert line.fitted == pytest.approx(np.array(plain.tie_lines.lines[row].fitted)[:, order], abs=1e-7)


def test_four_components(context):
    truth = NRTL | {"tau": [[0, 0.5, 0.3, 3.8], [-0.6, 0, 0.2, 2.2], [0.1, -0.1, 0, 1.0], [2.7, -0.4, 0.4, 0]]}
    solutes = [(b, c) for b in (0.0, 0.08, 0.16) for c in (0.0, 0.06, 0.12, 0.18)]
    lines = [split(context, truth, ((1 - b - c) / 2, b, c, (1 - b - c) / 2)) for b, c in solutes]
    result = fit_lines(context, lines, starts=60)
    assert result.tie_lines.diagram_check.is_right and result.tie_lines.diagram_check.split_pairs == [["A", "D"]]
    unseen = (0.4, 0.11, 0.09, 0.4)
    assert split(context, result.model, unseen) == pytest.approx(split(context, truth, unseen), abs=1e-4)


def test_a_model_without_tau_is_fitted_by_the_same_search(context):
    components = [
        {"name": name, "molar_volume_ml_per_mol": volume} for name, volume in zip("ABC", (130, 100, 60), strict=True)
    ]
    truth = {"type": "scatchard_hildebrand", "solubility_parameter_sqrt_mpa": [15, 20, 26]}
    lines = ternary_lines(context, truth, (0.0, 0.05, 0.1, 0.15), components=components)
    start = truth | {"solubility_parameter_sqrt_mpa": [15, 30, 40]}
    free = ["solubility_parameter_sqrt_mpa.1", "solubility_parameter_sqrt_mpa.2"]
    result = fit_lines(context, lines, components=components, model=start, parameters=free, starts=10)
    assert result.tie_lines.method == "staged"
    assert result.model.solubility_parameter_sqrt_mpa == pytest.approx([15, 20, 26], abs=1e-3)


def test_a_third_liquid_is_returned_only_when_it_is_allowed(context):
    lines = ternary_lines(context, THREE_LIQUIDS, (0.0, 0.01, 0.02, 0.03, 0.04, 0.05, 0.06))
    start = {"model": THREE_LIQUIDS}
    right = fit_lines(context, lines, **start)
    assert regions_of(right) == (1, False)
    assert rmsd_by_flash(context, right, request_for(lines)["observations"]) == pytest.approx(
        right.tie_lines.rmsd, abs=1e-8
    )
    allowed = fit_lines(context, lines, allow_unseen_splits=True, **start)
    assert regions_of(allowed)[1] and "wrong_diagram" in warned(allowed)
    assert [fault.code for fault in allowed.tie_lines.diagram_check.faults] == ["third_liquid"]
    stated = fit_lines(context, lines, immiscible_pairs=[["A", "B"], ["B", "C"], ["C", "A"]], **start)
    assert stated.tie_lines.rmsd < 1e-6 and stated.tie_lines.diagram_check.is_right


def test_what_cannot_be_made_right_is_named(context):
    second_region = NRTL | {"tau": [[0, 2.2, 0.5], [2.2, 0, 0.0], [0.5, 0.0, 0]]}
    lines = ternary_lines(context, TYPE_1)
    result = fit_lines(
        context, lines, model=second_region, held_pairs=[["A", "B"]], miscible_pairs=[["B", "A"]], starts=20
    )
    assert result.tie_lines.diagram_check.is_right is False
    assert "splits A + B, which was stated to mix" in next(
        w.message for w in result.warnings if w.code == "wrong_diagram"
    )


@pytest.mark.parametrize(("truth", "field", "gaps"), [(TYPE_2, "miscible_pairs", 0), (TYPE_1, "immiscible_pairs", 1)])
def test_a_stated_pair_overrules_the_data(context, truth, field, gaps):
    result = fit_lines(context, ternary_lines(context, truth, (0.0, 0.04, 0.08, 0.12, 0.16)), **{field: [["B", "C"]]})
    liquids = [len(split(context, result.model, (0, share, 1 - share))) for share in np.linspace(0.02, 0.98, 49)]
    assert max(liquids) - 1 == gaps and result.tie_lines.diagram_check.is_right


def test_a_split_beyond_the_data_is_told(context):
    assert "unmeasured_pair_splits" in warned(fit_lines(context, ternary_lines(context, TYPE_2)))


def test_a_pair_that_a_line_splits_cannot_be_miscible(context, noisy):
    with pytest.raises(InvalidInput, match="A tie line splits A \\+ C"):
        fit_lines(context, noisy, miscible_pairs=[["A", "C"]])


def test_other_optima_fit_as_well_and_are_right_too(context):
    # With absolute weighting, the RMSD is what the fit minimises.
    request = calls.case("tie_line_fit/invented_split")[1] | {"weighting": "absolute"}
    result = fit(context, **request)
    assert result.tie_lines.other_optima and "other_optima" in warned(result)
    for other in result.tie_lines.other_optima:
        rival = result.model_copy(update={"model": other.model})
        assert rmsd_by_flash(context, rival, request["observations"]) == pytest.approx(other.rmsd, rel=1e-6)
        assert regions_of(rival) == (1, False) and other.rmsd < 1.5 * result.tie_lines.rmsd
        assert np.abs(np.subtract(other.model.tau, result.model.tau)).max() > 0.5


def test_alpha_can_be_fitted(context):
    truth = TYPE_1 | {"alpha": [[0, 0.2, 0.3], [0.2, 0, 0.2], [0.3, 0.2, 0]]}
    result = fit_lines(context, ternary_lines(context, truth), parameters=["tau", "alpha.0.2"])
    assert result.model.alpha == pytest.approx(
        np.array(truth["alpha"]) + np.diag(np.diag(result.model.alpha)), abs=1e-3
    )


def test_temperatures_give_a_plus_b_over_t_and_a_held_pair_keeps_its_own_law(context):
    held = {"component_i": "B", "component_j": "A", "aij": 1.0, "bij": -400.0, "bji": 150.0, "eij": -0.05, "cij": 0.3}
    others = [
        {"component_i": "A", "component_j": "C", "aij": -1.0, "aji": 0.5, "bij": 1400.0, "bji": 700.0},
        {"component_i": "B", "component_j": "C", "aij": 0.2, "bij": 600.0, "bji": -120.0},
    ]
    truth = NRTL | {"aspen": [held, *others]}
    observations = [
        {"liquids": line.tolist(), "temperature_k": t}
        for t in (290.0, 330.0)
        for line in ternary_lines(context, truth, (0.0, 0.1, 0.2, 0.3), t)
    ]
    request = {"type": "tie_lines", "components": named(3), "observations": observations, "starts": 40}
    result = fit(context, **request, model=NRTL | {"aspen": [held]}, held_pairs=[["A", "B"]])
    kept, solvent_pair, _ = result.tie_lines.aspen
    assert (kept.aji, kept.bji, kept.bij, kept.eji, kept.cij) == (1.0, -400.0, 150.0, -0.05, 0.3)
    assert (solvent_pair.aij, solvent_pair.bij, solvent_pair.bji) == pytest.approx((-1.0, 1400.0, 700.0), rel=1e-3)
    assert [each.temperature_k for each in result.tie_lines.diagrams] == [290.0, 330.0]
    assert "given_pair_refitted" in warned(fit(context, **request | {"starts": 2}, model=NRTL | {"aspen": [held]}))


def test_a_robust_loss_ignores_a_mistyped_line(context):
    lines = ternary_lines(context, TYPE_1)
    mistyped = with_noise(lines, 0.0005, np.random.default_rng(1))
    mistyped[4, 0] += (0.09, -0.09, 0.0)
    errors = [
        np.abs(
            np.delete(ternary_lines(context, fit_lines(context, mistyped, loss=loss, starts=30).model) - lines, 4, 0)
        ).max()
        for loss in ("linear", "cauchy")
    ]
    assert errors[1] < 0.004 < errors[0]


def test_the_hull_tells_wrong_diagrams_from_right_ones():
    two_regions = NRTL | {"tau": [[0, 1.2, 0.5], [1.2, 0, 1.2], [0.5, 1.2, 0]]}
    counted = [count_regions(fitted_system(model)) for model in (TYPE_1, TYPE_2, two_regions, THREE_LIQUIDS)]
    assert counted[:3] == [(1, False), (1, False), (2, False)] and counted[3][1]


def test_a_stated_split_that_the_data_resist_still_gets_the_best_fit(context, noisy):
    stated = fit_lines(context, noisy, immiscible_pairs=[["B", "C"]], starts=60)
    one_such = NRTL | {"tau": [[0, 0, 0], [0, 0, 2.6], [0, 0, 0]]}
    held = fit_lines(context, noisy, model=one_such, held_pairs=[["B", "C"]], immiscible_pairs=[["B", "C"]], starts=60)
    assert stated.tie_lines.diagram_check.is_right and stated.tie_lines.rmsd <= held.tie_lines.rmsd


def test_a_feed_beyond_the_end_of_its_line_gives_way_to_the_midpoint(context, noisy, plain):
    request = request_for(noisy)
    request["observations"][5]["feed"] = (1.02 * noisy[5, 0] - 0.02 * noisy[5, 1]).tolist()
    result = fit(context, **request)
    assert "feed_replaced" in warned(result) and result.model.tau == pytest.approx(np.array(plain.model.tau), abs=1e-5)


def test_a_plait_point_adds_no_reading_and_its_miss_is_told(context, noisy, plain):
    far = [0.02, 0.88, 0.1]
    result = fit_lines(context, [*noisy, [far, far]])
    assert result.degrees_of_freedom == plain.degrees_of_freedom and "suspect_line" not in warned(result)
    miss = np.abs(np.subtract(plain.tie_lines.diagrams[0].plait_points[0], far)).max()
    assert any(f"plait point is {miss:.2g} from it" in each.message for each in result.warnings)

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models.complex_step import STEP
from models.microemulsion.phases import BRINE, EXCESS_BRINE, EXCESS_OIL, MICROEMULSION, OIL, SURFACTANT, TYPE_IV
from solvers.microemulsion.batch import flash_batch
from solvers.microemulsion.derivatives import Input, step_cells
from solvers.microemulsion.flash import flash
from solvers.microemulsion.system import Cells
from tests.oracles.reference_systems import OUTPUTS, PAIRS, cells_in, random_columns
from tests.support.strategies import (
    HAND,
    KHORSANDI_JOHNS,
    NET_CURVATURE,
    OPTIMUM,
    SEEDS,
    cells_of,
    formulations,
    random_cells,
    system_of,
)


def inputs(cells):
    return np.vstack([cells.oil, cells.surfactant, cells.salinity, cells.cosolvents])


@given(formulations(with_slopes=True), SEEDS)
def test_every_chemical_balances_and_every_answer_is_finite(formulation, seed):
    system = system_of(formulation)
    cells = random_cells(system, seed)
    found = flash(system, cells)
    volumes, compositions, ratios = found.split.volumes, found.compositions(), found.ratios()
    feed = np.vstack(
        [1 - cells.oil - cells.surfactant - cells.cosolvents.sum(axis=0), cells.oil, cells.surfactant, cells.cosolvents]
    )
    assert np.abs(np.einsum("pc,pkc->kc", volumes, compositions) - feed).max() < 1e-12
    assert volumes.min() >= 0 and compositions.min() >= 0
    assert np.abs(compositions.sum(axis=1) - (volumes > 0)).max() < 1e-12
    assert np.isfinite(ratios).all()
    has_interface = (volumes[[EXCESS_BRINE, EXCESS_OIL]] > 0) & (volumes[MICROEMULSION] > 0)
    tensions = found.tensions(ratios)
    assert (np.isfinite(tensions) == has_interface).all()
    assert (tensions[has_interface] <= 50).all()


@pytest.mark.parametrize("name", PAIRS)
def test_kernels_agree_with_the_numpy_version(name):
    (system, reference), columns = PAIRS[name], random_columns(100_000)
    ours, (types, *volumes) = flash_batch(system, 100_000, cells_in(columns), OUTPUTS), reference(*columns)
    assert set(types) == {1, 2, 3, 4}
    assert (ours["type"] == types).all()
    assert np.abs(np.array([ours[str(phase)] for phase in range(3)]) - volumes).max() < 1e-11


def largest_jump(measure, start, stop):
    """Follow the steepest step of a path down to rounding. What is left of it is a jump."""
    for _ in range(8):
        path = np.linspace(start, stop, 65, axis=-1)
        steps = np.abs(np.diff(measure(path))).max(axis=0)
        start, stop = path[:, steps.argmax()], path[:, steps.argmax() + 1]
    return steps.max()


def random_path(system, seed, along_salinity):
    start, stop = inputs(random_cells(system, seed, 2, extremes=False)).T.copy()
    if along_salinity:
        stop = start.copy()
        start[2], stop[2] = 0.1 * OPTIMUM, 4 * OPTIMUM
    return start, stop


@given(formulations(KHORSANDI_JOHNS), SEEDS, st.booleans())
def test_khorsandi_johns_has_no_jump(formulation, seed, along_salinity):
    system = system_of(formulation)
    path = random_path(system, seed, along_salinity)
    assert largest_jump(lambda rows: flash(system, cells_of(rows)).split.volumes, *path) < 1e-9


@settings(max_examples=400)
@given(formulations(NET_CURVATURE, with_slopes=True), SEEDS, st.booleans())
def test_the_default_flash_has_no_jump_anywhere_in_the_triangle(formulation, seed, along_salinity):
    """Paths start and end on the triangle's sides and corners, too."""
    system = system_of(formulation)
    start, stop = inputs(random_cells(system, seed, 2)).T.copy()
    if along_salinity:
        stop = start.copy()
        start[2], stop[2] = 0.1 * OPTIMUM, 4 * OPTIMUM

    def holdings(rows):
        return flash(system, cells_of(rows)).split.microemulsion

    # Where the film vanishes, a microemulsion of nearly pure brine is renamed excess brine. So keep some film.
    start[1], stop[1] = (max(end[1], 1e-3) for end in (start, stop))
    for end in (start, stop):
        end[[0, *range(3, len(end))]] *= min(1, (1 - end[1]) / max(end[0] + end[3:].sum(), 1e-300))
    assert largest_jump(holdings, start, stop) < 1e-7


def test_the_jump_test_sees_catastrophic_inversion():
    system = PAIRS["HLD-NAC"][0]
    system = replace(system, model=replace(system.model, nac=system.model.nac._replace(inverts=True)))
    start, stop = np.array([0.01, 0.01, 4.0, 0.02]), np.array([0.2, 0.01, 4.0, 0.02])
    assert largest_jump(lambda rows: flash(system, cells_of(rows)).split.volumes, start, stop) > 0.1


@given(formulations(NET_CURVATURE), SEEDS, st.booleans())
def test_a_feed_without_oil_or_without_brine_is_one_phase(formulation, seed, without_oil):
    system = system_of(formulation)
    cells = random_cells(system, seed, extremes=False)
    oil = 0 * cells.oil if without_oil else 1 - cells.surfactant - cells.cosolvents.sum(axis=0)
    equilibrium = flash(system, cells._replace(oil=oil))
    # Under Prouvost's rule, an alcohol past its solubility makes the missing liquid by itself.
    is_absent = equilibrium.partition.pseudo[OIL if without_oil else BRINE] < 1e-12
    assert is_absent.all() or formulation["partitioning"] == "prouvost"
    assert (equilibrium.split.winsor_type[is_absent] == TYPE_IV).all()


@given(formulations(NET_CURVATURE), SEEDS)
def test_any_point_of_a_tie_line_gives_the_same_microemulsion(formulation, seed):
    system = system_of(formulation)
    cells = random_cells(system, seed, extremes=False)
    first = flash(system, cells)
    amounts = first.split.volumes * np.random.default_rng(seed).uniform(0.05, 1, (3, cells.oil.size))
    _, oil, surfactant, *cosolvents = np.einsum("pc,pkc->kc", amounts / amounts.sum(axis=0), first.compositions())
    second = flash(system, cells_of(np.vstack([oil, surfactant, cells.salinity, *cosolvents])))
    assert second.compositions()[MICROEMULSION] == pytest.approx(first.compositions()[MICROEMULSION], abs=1e-9)


@given(formulations(NET_CURVATURE), SEEDS)
def test_more_surfactant_never_expels_a_liquid_whose_ratio_is_above_one(formulation, seed):
    """Film is added to fixed amounts of oil and brine, each with the co-solvent that it holds."""
    system = system_of(formulation)
    cells = random_cells(system, seed, extremes=False)
    before = flash(system, cells)
    added = 0.01 * np.vstack([cells.surfactant, before.partition.held[:, SURFACTANT]])
    total = 1 + added.sum(axis=0)
    richer = Cells(
        cells.oil / total, (cells.surfactant + added[0]) / total, (cells.cosolvents + added[1:]) / total, cells.salinity
    )
    after = flash(system, richer)
    for liquid, phase in ((BRINE, EXCESS_BRINE), (OIL, EXCESS_OIL)):
        is_above_one = before.split.microemulsion[liquid] > before.split.microemulsion[SURFACTANT]
        assert (after.split.phases[phase] * total <= before.split.phases[phase] + 1e-12)[is_above_one].all()


@given(formulations(HAND), SEEDS, st.booleans())
def test_hand_has_no_jump(formulation, seed, along_salinity):
    """A phase's name can change at an off-corner plait point, so the measure does not depend on names."""
    system = system_of(formulation)

    def second_moments(rows):
        found = flash(system, cells_of(rows))
        return np.einsum("pc,pkc->kc", found.split.volumes, found.compositions() ** 2)

    # Type III sets in as a root of the distance from its limit, so rounding in salinity is magnified.
    assert largest_jump(second_moments, *random_path(system, seed, along_salinity)) < 1e-4


@given(formulations(HAND, cosolvents=0), SEEDS)
def test_both_ends_of_a_hand_tie_line_are_on_the_binodal(formulation, seed):
    system, model = system_of(formulation), formulation["model"]
    cells = random_cells(system, seed, extremes=False)
    cells.salinity[:] = np.minimum(cells.salinity, 2 * OPTIMUM)
    found, b = flash(system, cells), -model["binodal_exponent"]
    constants = [((1 + b) * h / (1 - h)) ** (1 + b) / b**b for h in model["binodal_heights"]]
    constant = np.interp(cells.salinity / OPTIMUM, [0, 1, 2], constants)
    for (brine, oil, surfactant), volume in zip(found.compositions(), found.split.volumes, strict=True):
        chosen = (volume > 0) & (found.split.winsor_type != TYPE_IV)
        assert surfactant[chosen] ** (1 + b) == pytest.approx((constant * oil * brine**b)[chosen], rel=1e-8, abs=1e-13)


def input_of(row):
    return Input(("oil", "surfactant", "salinity")[row]) if row < 3 else Input("cosolvents", row - 3)


@given(formulations(with_slopes=True), SEEDS)
def test_derivatives_match_finite_differences(formulation, seed):
    system = system_of(formulation)
    rows = inputs(random_cells(system, seed, 40, extremes=False))

    def outputs(found):
        return np.vstack([found.split.volumes, found.compositions().reshape(-1, rows.shape[1])])

    for variable, direction in enumerate(np.eye(len(rows))[:, :, None]):
        step = 1e-6 * rows[variable]
        below, centre, above = (outputs(flash(system, cells_of(rows + sign * step * direction))) for sign in (-1, 0, 1))
        smooth = np.abs(above - 2 * centre + below).max(axis=0) < 1e-9
        exact = outputs(flash(system, step_cells(system, cells_of(rows), input_of(variable)))).imag / STEP
        assert smooth.mean() > 0.8
        assert exact[:, smooth] == pytest.approx(((above - below) / (2 * step))[:, smooth], rel=1e-4, abs=1e-4)


@given(formulations(with_slopes=True), SEEDS)
def test_derivatives_are_finite_in_every_cell(formulation, seed):
    system = system_of(formulation)
    cells = random_cells(system, seed, 100)
    for variable in range(len(inputs(cells))):
        found = flash(system, step_cells(system, cells, input_of(variable)))
        assert np.isfinite(found.split.volumes).all() and np.isfinite(found.compositions()).all()


@given(formulations(), SEEDS)
def test_prouvost_meets_its_own_equations(formulation, seed):
    system = system_of(formulation | {"partitioning": "prouvost"})
    parts = flash(system, random_cells(system, seed, extremes=False)).partition
    k_water, k_film, association, ratio = (values[:, None] for values in system.partitioning)
    per_brine, per_oil, per_surfactant = (parts.held / parts.neat).swapaxes(0, 1)
    monomer = per_oil / (1 + per_oil.sum(axis=0) + association * per_oil)
    assert per_brine == pytest.approx(k_water * monomer / (1 - (k_water * monomer).sum(axis=0)), rel=1e-7)
    assert per_surfactant == pytest.approx(ratio * k_film * monomer / (1 - (k_film * monomer).sum(axis=0)), rel=1e-7)

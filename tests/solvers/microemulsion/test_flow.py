"""Flow properties over synthetic formulations and rocks."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models.flow.adsorption import Langmuir
from models.flow.relative_permeability import Corey, Curve, Curves
from models.microemulsion.phases import NO_SURFACTANT, TYPE_I, TYPE_II, WINSOR_TYPES
from models.microemulsion.viscosity import Viscosity
from solvers.microemulsion.batch import flash_batch
from solvers.microemulsion.derivatives import Input
from solvers.microemulsion.flash import flash
from solvers.microemulsion.flow.medium import Medium
from solvers.microemulsion.quantities import Output, Quantities
from tests.support.strategies import (
    HAND,
    KHORSANDI_JOHNS,
    NET_CURVATURE,
    OPTIMUM,
    SEEDS,
    cells_of,
    formulations,
    random_cells,
    spread,
    system_of,
)

# A lobe can close within 1e-9 of oil, so a path must be halved down to rounding at that scale.
HALVINGS = 85
IN_THE_CORNERS = HAND.map(lambda model: model | {"left_plait_point": 0.0, "right_plait_point": 1.0})
SOAP = {
    "oil": {"eacn": 10, "density_g_per_ml": 0.85, "acid_number_mg_koh_per_g": 0.02},
    "soap": {"conversion": 0.5, "optimum_salinity": 1.0, "optimum_solubilization_ratio": 20},
}
SOAP["soap"] |= {"molar_mass_g_per_mol": 400, "head_area_angstrom2": 45, "density_g_per_ml": 1}
SOAPY = formulations(NET_CURVATURE, cosolvents=1, with_slopes=True).map(lambda formulation: formulation | SOAP)
# The other ways to divide a co-solvent can give the first trace of film a finite volume of it, so the flash jumps.
CONTINUOUS = (
    formulations(NET_CURVATURE | KHORSANDI_JOHNS | IN_THE_CORNERS, cosolvents=1, with_slopes=True) | SOAPY
).map(lambda formulation: formulation | {"partitioning": "fixed"})
CURVE = st.builds(
    Curve,
    low=st.builds(Corey, st.floats(0.1, 0.45), st.floats(0.1, 1), st.floats(1, 4)),
    high=st.builds(Corey, st.floats(0, 0.1), st.floats(0.5, 1), st.floats(1, 2)),
    trapping_parameter=spread(100, 1e5),
)
MEDIA = st.builds(
    Medium,
    viscosity=st.builds(Viscosity, spread(0.5, 5), spread(1, 30), st.tuples(*[st.floats(0.1, 2)] * 5)),
    oil_density=st.just(0.8),
    curves=st.builds(Curves, CURVE, CURVE),
    velocity=spread(1e-3, 10),
    adsorption=st.none(),
    rock=st.none(),
    most_adsorbed=st.just(0.0),
    capillary_number=st.none(),
)


def flows(system, medium, rows):
    """Each cell's type; and each chemical's mobility and the trapped volume, which no phase's name enters."""
    found = Quantities(flash(system, cells_of(rows)), medium)
    carried = medium.viscosity.water * np.einsum("pc,pkc->kc", found.mobility, found.composition)
    return found.type, np.vstack([carried, found.residual.sum(axis=0)])


def ends_of_paths(system, seed, count=60):
    """A third of the paths start with no surfactant, and a third change nothing but the salinity."""
    rng, cosolvents = np.random.default_rng(seed), len(system.recipe.cosolvents)
    oil, surfactant = rng.uniform(0, 0.7, (2, count)), 0.25 * 10 ** rng.uniform(-4.5, 0, (2, count))
    salinity, doses = OPTIMUM * np.exp(rng.normal(0, 0.6, (2, count))), rng.uniform(0, 0.02, (cosolvents, 2, count))
    oil[0, ::10] = 0.0
    surfactant[0, 0::3] = 0.0
    oil[1, 1::3], surfactant[1, 1::3] = oil[0, 1::3], surfactant[0, 1::3]
    return np.array([oil, surfactant, salinity, *doses]).swapaxes(0, 1)


def test_mobility_is_continuous_where_a_phase_changes_its_name():
    crossed = Counter()

    @settings(max_examples=60)
    @given(CONTINUOUS, MEDIA, SEEDS)
    def check(formulation, medium, seed):
        system = system_of(formulation)
        here, there = ends_of_paths(system, seed)
        first = flash(system, cells_of(here)).split.winsor_type
        for _ in range(HALVINGS):
            middle = 0.5 * (here + there)
            same = flash(system, cells_of(middle)).split.winsor_type == first
            here, there = np.where(same, middle, here), np.where(same, there, middle)
        (before, on_one_side), (after, on_the_other) = flows(system, medium, here), flows(system, medium, there)
        assert on_one_side == pytest.approx(on_the_other, abs=1e-6)
        crossed.update(frozenset((WINSOR_TYPES[a], WINSOR_TYPES[b])) for a, b in zip(before, after, strict=True))

    check()
    for pair in ("none I", "none II", "none III", "I III", "III II", "I IV", "II IV"):
        assert crossed[frozenset(pair.split())] >= 10, pair


@settings(max_examples=25)
@given(CONTINUOUS, MEDIA, SEEDS)
def test_mobility_has_no_jump_anywhere_on_a_path(formulation, medium, seed):
    """Halving toward the larger change would close in on a jump, if there were one."""
    system = system_of(formulation)
    here, there = ends_of_paths(system, seed)
    start, end = flows(system, medium, here)[1], flows(system, medium, there)[1]
    for _ in range(HALVINGS):
        middle = 0.5 * (here + there)
        between = flows(system, medium, middle)[1]
        later = np.abs(end - between).max(axis=0) > np.abs(between - start).max(axis=0)
        here, start = np.where(later, middle, here), np.where(later, between, start)
        there, end = np.where(later, there, middle), np.where(later, end, between)
    assert start == pytest.approx(end, abs=1e-4)


@settings(max_examples=60)
@given(formulations(with_slopes=True), MEDIA, SEEDS)
def test_two_phases_trap_by_the_tension_between_them(formulation, medium, seed):
    system = system_of(formulation)
    equilibrium = flash(system, random_cells(system, seed, extremes=False))
    found = Quantities(equilibrium, medium)
    water_tension, oil_tension = found.tension
    for kind, tension, oily_phase in ((TYPE_I, oil_tension, 0), (TYPE_II, water_tension, 1)):
        # Both phases are well clear of their residuals, so nothing caps the desaturation curve.
        chosen = (found.type == kind) & (found.volume[oily_phase] > 0.46) & (found.volume[oily_phase] < 0.98)
        number = medium.velocity / 86400 * medium.viscosity.water / tension[chosen]
        low, high, parameter = medium.curves.oil
        expected = high.residual + (low.residual - high.residual) / (1 + parameter * number)
        assert found.residual[oily_phase][chosen] == pytest.approx(expected, rel=1e-9)
        assert found.trapping_tension[found.type == kind] == pytest.approx(tension[found.type == kind], rel=1e-9)


@settings(max_examples=60)
@given(formulations(with_slopes=True), MEDIA, SEEDS)
def test_every_cell_flows_and_no_phase_traps_more_than_it_has(formulation, medium, seed):
    system = system_of(formulation)
    found = Quantities(flash(system, random_cells(system, seed)), medium)
    volumes = np.array(found.volume)
    assert (found.mobility.sum(axis=0) > 0).all() and np.isfinite(found.mobility).all()
    assert ((found.permeability >= 0) & (found.permeability <= 1 + 1e-12)).all()
    assert ((found.residual >= 0) & (found.residual <= volumes * (1 + 1e-12))).all()
    assert (np.isfinite(found.density) == (volumes > 0)).all() and (np.isfinite(found.viscosity) == (volumes > 0)).all()
    alone = (volumes > 0).sum(axis=0) == 1
    assert found.permeability.sum(axis=0)[alone] == pytest.approx(1)


@settings(max_examples=30)
@given(CONTINUOUS.filter(lambda formulation: "soap" not in formulation), MEDIA, SEEDS)
def test_below_the_first_micelles_oil_is_trapped_by_the_oil_water_tension(formulation, medium, seed):
    system = system_of(formulation | {"critical_micelle_wt_pct": 0.01})
    cells = random_cells(system, seed, 50, extremes=False)
    cells = cells._replace(
        oil=np.full(50, 0.4), surfactant=np.linspace(0, 4e-5, 50), cosolvents=0.01 * cells.cosolvents
    )
    found = Quantities(flash(system, cells), medium)
    assert (found.type == NO_SURFACTANT).all()
    assert found.trapping_tension == pytest.approx(found.oil_water_tension, rel=1e-6)


@given(spread(1e-3, 100), spread(1e-3, 10), spread(1, 1e5), SEEDS)
def test_what_is_adsorbed_lies_on_the_isotherm_of_what_is_left(slope, salinity_slope, affinity, seed):
    rng = np.random.default_rng(seed)
    total, brine, salinity = 10 ** rng.uniform(-9, -1, 50), rng.uniform(0.01, 0.9, 50), rng.uniform(0, 3, 50)
    adsorbed = Langmuir(slope, salinity_slope, affinity).adsorbed(total, brine, salinity)
    left = (total - adsorbed) / brine
    assert adsorbed == pytest.approx(
        (slope + salinity_slope * salinity) * left / (1 + affinity * left), rel=1e-9, abs=0
    )


def mobilities(system, medium, cells, by=None):
    outputs = {str(phase): Output("mobility", (phase,), by) for phase in range(3)}
    found = flash_batch(system, cells.oil.size, lambda _: cells, outputs, medium_in=lambda _: medium)
    return np.array(list(found.values()))


@settings(max_examples=40)
@given(formulations(with_slopes=True) | SOAPY, MEDIA, SEEDS)
def test_mobility_s_derivatives_match_finite_differences_and_exist_in_every_cell(formulation, medium, seed):
    system, medium = system_of(formulation), medium._replace(adsorption=Langmuir(1.0, 0.5, 1000.0))
    cells = random_cells(system, seed, 40, extremes=False)
    cells = cells._replace(surfactant=cells.surfactant * np.geomspace(1e-4, 1, 40))
    for name in ("oil", "surfactant", "salinity"):
        values = getattr(cells, name)
        below, centre, above = (
            mobilities(system, medium, cells._replace(**{name: values * (1 + step)})) for step in (-1e-6, 0, 1e-6)
        )
        smooth = np.abs(above - 2 * centre + below).max(axis=0) < 1e-9
        exact = values * mobilities(system, medium, cells, Input(name))
        assert smooth.mean() > 0.8
        assert exact[:, smooth] == pytest.approx(((above - below) / 2e-6)[:, smooth], rel=1e-3, abs=1e-6)
        assert np.isfinite(mobilities(system, medium, random_cells(system, seed, 100), Input(name))).all()

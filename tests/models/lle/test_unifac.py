"""UNIFAC against thermo, and its flash against the convex hull."""

import numpy as np
import pytest

from models.lle.mixture import NRTL, new_mixture, repeated, stacked
from models.lle.nrtl import set_nrtl
from service.errors import InvalidInput
from service.lle.lookup.groups import TABLES, subgroups_of
from solvers.lle.flash import activity, flash
from tests.oracles.convex_hull import hull_energy, is_wrong
from tests.oracles.unifac import UnifacSystem, thermo_model
from tests.support.names import SOLVENTS, by_unifac

OTHERS = ("CC(=O)O", "CS(C)=O", "OCCO", "CCOCC", "Oc1ccccc1", "C=CCCCC", "CCCCOCCO", "C[N+](=O)[O-]", "CC(C)(C)O")


@pytest.mark.parametrize("table", TABLES)
def test_ln_gamma_agrees_with_thermo_on_random_mixtures(table):
    rng, sizes = np.random.default_rng(7), []
    for _ in range(80):
        smiles = rng.choice(SOLVENTS + OTHERS, rng.integers(2, 13), replace=False).tolist()
        kelvin, x = rng.uniform(275, 400), rng.dirichlet(np.ones(len(smiles)))
        try:
            mixture = by_unifac(smiles, kelvin, tables=[table])
        except InvalidInput:
            continue
        expected = np.log(thermo_model(smiles, table, kelvin).to_T_xs(kelvin, x.tolist()).gammas())
        assert activity(mixture, x)[0] == pytest.approx(expected, abs=1e-9, rel=0)
        sizes.append(len(smiles))
    assert len(sizes) >= 12
    assert max(sizes) >= 5


def test_no_group_has_a_misprinted_volume():
    assert max(each.volume for table in TABLES.values() for each in subgroups_of(table.subgroups).values()) < 20


@pytest.mark.parametrize(
    ("smiles", "tables"), [(SOLVENTS[:3], list(TABLES)), (("O", "C[N+](=O)[O-]", "CCCCCC"), ["original"])]
)
def test_the_hull_refutes_no_flash(smiles, tables):
    feeds = np.random.default_rng(1).dirichlet(np.ones(3), 200)
    found = flash(by_unifac(smiles, tables=tables), feeds)
    oracle = UnifacSystem([thermo_model(smiles, table, 298.15) for table in tables])
    assert not is_wrong(oracle, feeds, found.amounts, found.compositions, hull_energy(oracle, feeds)).any()
    assert found.liquids.max() == (2 if len(tables) > 1 else 3)


def test_twelve_components_split_into_liquids_that_thermo_finds_in_equilibrium():
    feed = np.array([8.0, 1, 2, 1, 2, 1, 1, 1, 2, 1, 1, 1]) / 22
    found, model = (
        flash(by_unifac(SOLVENTS, tables=["dortmund_2"]), feed[None]),
        thermo_model(SOLVENTS, "dortmund_2", 298.15),
    )
    first, second = (x * model.to_T_xs(298.15, x.tolist()).gammas() for x in found.compositions[0, : found.liquids[0]])
    assert first == pytest.approx(second, rel=1e-8)


def test_repeated_mixtures_are_whole_copies_that_do_not_share_memory():
    nrtl = new_mixture(NRTL, 2)
    set_nrtl(nrtl.nrtl, np.array([[0.0, 2.0], [1.0, 0.0]]), np.full((2, 2), 0.2))
    row = stacked([nrtl, by_unifac(SOLVENTS[:3])])
    copies = repeated(row, 3)
    copies["components"][0] = 9
    assert [each.tobytes() == row.tobytes() for each in copies] == [False, True, True]

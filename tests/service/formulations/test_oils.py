"""An oil's EACN and density, against sums worked by hand."""

import pytest

from service.formulations.completion import complete_oil, dead_oil_density
from service.formulations.schema import Formulation, Oil
from tests.support.synthetic_scans import UNKNOWN

LIGHT = {"name": "light", "eacn": 6, "molar_mass_g_per_mol": 100, "density_g_per_ml": 0.6}
HEAVY = {"name": "heavy", "eacn": 16, "molar_mass_g_per_mol": 300, "density_g_per_ml": 0.9}


# Equal masses are 3 mol to 1. Equal volumes of 1 L are 6 mol and 3 mol.
@pytest.mark.parametrize(
    ("basis", "eacn"), [("mole", 11), ("mass", (3 * 6 + 16) / 4), ("volume", (6 * 6 + 3 * 16) / 9)]
)
def test_a_blend_has_the_mole_fraction_mean(context, basis, eacn):
    blend = Oil(blend=[LIGHT | {"fraction": 0.5}, HEAVY | {"fraction": 0.5}], blend_basis=basis)
    assert complete_oil(blend, context.catalog()).eacn == pytest.approx(eacn)


def test_a_standard_cubic_metre_of_gas_is_at_15_c():
    gas, oil = 100 * 101325 / (8.314462 * 288.15), 3000
    assert Oil(**HEAVY, gas_oil_ratio_sm3_per_sm3=100).gas_share == pytest.approx(gas / (gas + oil), rel=1e-4)


def test_api_gravity_gives_a_density(context):
    """Oil D has 29 °API, which tables give as a specific gravity of 0.8816, against water of 0.9990 g/mL."""
    formulation = Formulation(**UNKNOWN | {"oil": {"name": "Oil D"}})
    assert dead_oil_density(formulation, context.catalog()) == pytest.approx(0.8816 * 0.9990, abs=1e-4)

"""One system is picked from a file of many, whatever its format. The files are synthetic."""

import pytest
from playwright.sync_api import expect

from tests.support.server import ROOT
from tests.support.thermoml import L1, L2, T, as_xml, block, mass, paper

pytestmark = pytest.mark.browser

CHOOSER = "System in the file"


def test_a_thermoml_file_by_mass_is_fitted_with_nothing_typed(user):
    rows = [(0.1, 0.899, 0.002, 0.001), (0.3, 0.695, 0.01, 0.002), (0.5, 0.48, 0.03, 0.003)]
    properties = [mass("water", L1), mass("ethanol", L2), mass("water", L2)]
    blocks = [
        block(["water", "ethanol", oil], [mass("ethanol", L1)], properties, rows, {T: 298.15})
        for oil in ("hexane", "decane")
    ]
    user.open("tie-lines")
    user.drop("paper.xml", as_xml(paper(*blocks)).encode())
    user.sees("The file holds 2 systems")
    user.choose(CHOOSER, "2. water + ethanol + decane (3 rows)")
    user.sees("of water + ethanol + decane, in mass fractions")
    user.sees("doi:10.0000/synthetic")
    user.choose(CHOOSER, "1. water + ethanol + hexane (3 rows)")
    user.sees("of water + ethanol + hexane, in mass fractions")
    expect(user.page.get_by_label("Molar mass of water")).to_have_count(0)
    user.press("Fit")
    assert user.reads("RMSD")[0] < 0.02


def test_a_table_of_two_systems(user):
    user.open("tie-lines")
    user.drop("two.csv", (ROOT / "tests/data/sheets/two_systems.csv").read_bytes())
    user.choose(CHOOSER, "2. octane + benzene + furfural (5 rows)")
    user.sees("5 tie lines of octane + benzene + furfural")

"""What a campaign's parameters hold for. The scans are synthetic."""

import numpy as np
import pytest

from service.errors import InvalidInput
from service.microemulsion.flash import FlashRequest, flash
from tests.support import synthetic_campaigns as synthetic
from tests.support.states import at
from tests.support.synthetic import completed, fit, said
from tests.support.synthetic_campaigns import TRUTH, UNKNOWN

LIVE = {"name": "crude", "density_g_per_ml": 0.86, "molar_mass_g_per_mol": 230, "gas_oil_ratio_sm3_per_sm3": 40}


def test_with_one_oil_no_coefficient_shapes_a_fitted_blend(context):
    families = zip(UNKNOWN["surfactants"], ("extended", "anionic"), strict=True)
    formulation = UNKNOWN | {"surfactants": [each | {"family": family} for each, family in families]}
    states = [{"wt_pct": {"sulfate": dose, "sulfonate": 1.5 - dose, "alcohol": 2.0}} for dose in (0.6, 1.0, 1.3)]
    result = fit(context, type="campaign", formulation=formulation, scans=[synthetic.scan(each) for each in states])
    assert "EACN coefficient" not in said(result, "typical_value")
    name = "characteristic_curvature.sulfonate"
    assert result.parameters[name].value == pytest.approx(TRUTH[name], abs=0.01)
    other = result.formulation.model_dump()
    other["surfactants"][0]["wt_pct"], other["surfactants"][1]["wt_pct"] = 0.6, 0.9
    for coefficient in (None, 0.16):
        other["model"]["eacn_coefficient"] = coefficient
        flashed = flash(FlashRequest(formulation=other, salinity=4e4), context)
        assert flashed.optimum_salinity == pytest.approx(synthetic.true_optimum(states[0])[0], rel=2e-3)
        assert not [each for each in flashed.warnings if each.level == "doubt"]


def test_scans_of_the_dead_oil_find_a_live_crudes_eacn(context):
    scans = [synthetic.scan(at(eacn=eacn)) for eacn in (8, 12, 11.5)]
    scans[2] = {name: value for name, value in scans[2].items() if name != "eacn"} | {"oil": "crude"}
    request = {"type": "campaign", "formulation": UNKNOWN | {"oil": LIVE}}
    result = fit(context, **request, scans=scans)
    assert result.parameters["eacn.crude"].value == pytest.approx(11.5, abs=0.02)
    # A cubic metre of the oil holds 3,739 mol, and takes up 1,692 mol of methane.
    live = 41000 * np.exp(0.1 * ((3739 * 11.5 + 1692) / (3739 + 1692) - 10))
    flashed = flash(FlashRequest(formulation=result.formulation, salinity=3e4), context)
    assert [result.optimum.salinity.value, flashed.optimum_salinity] == pytest.approx([live] * 2, rel=3e-3)
    assert result.parameters["optimum_salinity"].holds_for == "without gas"
    assert "any other pressure needs pressure_coefficient_per_mpa" in said(flashed, "live_oil")
    with pytest.raises(InvalidInput, match="needs the dead oil's eacn"):
        completed(context, **request, scans=scans[:2])


def test_a_misfit_in_hardness_does_not_deny_the_calcium_slope(context):
    """The first trace of calcium does most, which no slope can follow."""
    shifts = {0.0: 1.1, 0.03: 0.95, 0.08: 0.878, 0.081: 0.885, 0.15: 0.817}
    scans = [
        synthetic.scan(at(), shift=shift)
        | {"brine": {"unit": "meq_per_l", "ions": {"Na": 600 * (1 - share), "Ca": 600 * share, "Cl": 600}}}
        for share, shift in shifts.items()
    ]
    result = fit(context, type="campaign", formulation=UNKNOWN, scans=scans)
    assert "calcium_slope" in result.parameters
    assert "hardness" in said(result, "lack_of_fit") and "the model has no such term" not in said(result, "lack_of_fit")

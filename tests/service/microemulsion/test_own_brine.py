"""A formulation holds what its salinities are salinities of."""

import numpy as np
import pytest

from service.design.schemas import DesignRequest
from service.design.solve import design
from service.errors import InvalidInput
from service.microemulsion.batch.run import batch
from service.microemulsion.batch.schemas import BatchOptions
from service.microemulsion.flash import FlashRequest, flash
from service.microemulsion.scan import ScanRequest, scan

HARD = {"unit": "meq_per_l", "ions": {"Na": 900, "Ca": 100, "Cl": 1000}}
SOFT = {"unit": "meq_per_l", "ions": {"Na": 1000, "Cl": 1000}}
EXCHANGE = {"micelle_constant_ml_per_meq": 0.45}
IN_NACL = {
    "surfactants": [
        {"name": "a", "wt_pct": 2, "molar_mass_g_per_mol": 500, "head_area_angstrom2": 60, "density_g_per_ml": 1}
    ],
    "salinity_unit": "meq_per_ml",
    "temperature_c": 40,
    "effective_salinity": {"calcium_slope": 0.6},
    "model": {
        "type": "hld_nac",
        "optimum_salinity": 0.7,
        "optimum_solubilization_ratio": 10,
        "length_angstrom": 30,
        "temperature_coefficient_per_k": 0.01,
    },
}
IN_HARD_BRINE = IN_NACL | {"brine": HARD, "exchange": EXCHANGE}


def flashed(context, formulation, **request):
    return flash(FlashRequest(formulation=formulation, **request), context)


def test_beside_a_salinity_only_a_brines_proportions_count(context):
    half = {"unit": "meq_per_l", "ions": {"Na": 450, "Ca": 50, "Cl": 500}}
    expected = flashed(context, IN_NACL, brine=half, exchange=EXCHANGE)
    assert expected.optimum_salinity < 0.95 * IN_NACL["model"]["optimum_salinity"]
    for result in (
        flashed(context, IN_NACL, brine=HARD, exchange=EXCHANGE, salinity=0.5),
        flashed(context, IN_HARD_BRINE, salinity=0.5),
    ):
        assert result.hld == pytest.approx(expected.hld)
        assert result.optimum_salinity == pytest.approx(expected.optimum_salinity)
        assert result.brine.hardness_meq_per_l == pytest.approx(50)
        assert not result.warnings


def test_a_requests_brine_and_constants_outrank_the_formulations(context):
    assert flashed(context, IN_HARD_BRINE, brine=SOFT, salinity=0.5).optimum_salinity == pytest.approx(0.7)
    weaker = {"micelle_constant_ml_per_meq": 5}
    expected = flashed(context, IN_NACL, brine=HARD, exchange=weaker, salinity=0.5)
    assert flashed(context, IN_HARD_BRINE, exchange=weaker, salinity=0.5).hld == pytest.approx(expected.hld)


def test_without_a_salinity_the_brine_is_as_analysed(context):
    result = flashed(context, IN_HARD_BRINE)
    assert result.brine.salinity.meq_per_ml == pytest.approx(1.0)
    assert [notice.code for notice in result.warnings] == ["salinity_of_own_brine"]


def test_an_alkali_brings_no_calcium(context):
    alkaline = IN_HARD_BRINE | {"alkali": {"salt": "Na2CO3", "background_salinity": 0.2}}
    same_ions = {"unit": "meq_per_l", "ions": {"Na": 580, "Ca": 20, "Cl": 600}}
    expected = flashed(context, IN_NACL, brine=same_ions, exchange=EXCHANGE)
    assert flashed(context, alkaline, salinity=0.6).hld == pytest.approx(expected.hld)
    swept = scan(ScanRequest(formulation=alkaline, brine=HARD, sweep={"start": 0.3, "stop": 1}), context)
    assert swept.optimum.value == pytest.approx(flashed(context, alkaline, salinity=0.6).optimum_salinity)
    with pytest.raises(InvalidInput, match="total of the Na2CO3"):
        flashed(context, alkaline)


def test_an_optimum_measured_in_one_brine_is_doubted_in_another(context):
    result = flashed(context, IN_HARD_BRINE | {"effective_salinity": None}, brine=SOFT, salinity=0.5)
    assert [notice.code for notice in result.warnings if notice.level == "doubt"] == ["optimum_held"]


def test_a_scan_and_a_batch_use_the_formulations_brine(context):
    expected = flashed(context, IN_HARD_BRINE, salinity=0.5)
    scanned = scan(ScanRequest(formulation=IN_HARD_BRINE, sweep={"start": 0.2, "stop": 1}), context)
    assert scanned.optimum.value == pytest.approx(expected.optimum_salinity)
    cells = {"oil": np.full(3, 0.5), "surfactant": np.full(3, 0.01), "salinity": 0.5 + np.array([0, -1e-5, 1e-5])}
    options = BatchOptions(formulation=IN_HARD_BRINE, columns=["hld"], derivatives=["salinity"])
    columns = batch(options, cells, context).cells
    assert columns["hld"][0] == pytest.approx(expected.hld)
    assert columns["d(hld)/d(salinity)"][0] == pytest.approx(np.diff(columns["hld"][1:]).item() / 2e-5, rel=1e-6)


def test_a_design_holds_the_brine_that_it_was_made_for(context):
    request = DesignRequest(
        formulation=IN_NACL, brine=HARD, exchange=EXCHANGE, salinity=0.55, solve_for={"variable": "temperature_c"}
    )
    designed = design(request, context).designs[0].formulation
    assert flashed(context, designed, salinity=0.55).optimum_salinity == pytest.approx(0.55)

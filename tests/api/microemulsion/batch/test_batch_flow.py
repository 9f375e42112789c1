"""Densities, viscosities, adsorption and relative permeabilities on the batch route, against sums done by hand."""

import math

import numpy as np
import pytest

from tests.support.calls import PHASES, codes, formulation, messages
from tests.support.floods import ADSORPTION, CURVES, FLOW, VISCOSITY, of_each_phase

BATCH, SAVED = "microemulsion/batch", {"formulation_id": "Mu 2017 formulation 1"}
# No surfactant, then Types I, III, II and IV.
CELLS = {
    "oil": [0.5, 0.5, 0.5, 0.5, 0.0],
    "surfactant": [0.0, 0.01, 0.01, 0.01, 0.01],
    "SBA": [0.0, 0.02, 0.02, 0.02, 0.02],
    "salinity": [30000, 25000, 38000, 60000, 41000],
}


def columns_of(api, columns, cells=CELLS, **options):
    options = options if "formulation" in options else SAVED | options
    result = api.post(BATCH, cells=cells, columns=columns, **options)["cells"]
    return {name: np.array(column, dtype=float) for name, column in result.items()}


def test_without_surfactant_the_curves_are_corey_s(api):
    oil = np.array([0.3, 0.4, 0.6, 0.75])
    cells = {"oil": oil.tolist(), "surfactant": [0] * 4, "salinity": [3e4] * 4}
    columns = of_each_phase("relative_permeability", "residual_saturation")
    found = columns_of(api, columns, cells, flow=CURVES | {"capillary_number": 0})
    normalised = (oil - 0.3) / 0.45
    assert found["excess_oil.relative_permeability"] == pytest.approx(0.9 * normalised**2)
    assert found["excess_brine.relative_permeability"] == pytest.approx(0.2 * (1 - normalised) ** 3)
    assert found["excess_oil.residual_saturation"] == pytest.approx(0.3)
    assert not found["microemulsion.relative_permeability"].any()


def test_a_capillary_number_halves_the_residual_and_then_straightens_the_curves(api):
    cells = {"oil": [0.6] * 2, "surfactant": [0] * 2, "salinity": [3e4] * 2, "capillary_number": [1 / 2e4, 1e6]}
    found = columns_of(api, of_each_phase("relative_permeability", "residual_saturation"), cells, flow=CURVES)
    assert found["excess_oil.residual_saturation"] == pytest.approx([0.15, 0], abs=1e-9)
    water_residual = 0.25 / 1.05
    normalised = (0.4 - water_residual) / (1 - 0.15 - water_residual)
    assert found["excess_brine.relative_permeability"] == pytest.approx([0.6 * normalised**2, 0.4])


def test_a_velocity_meets_the_oil_s_tension_in_type_i_and_the_water_s_in_type_ii(api):
    columns = ["capillary_number", *of_each_phase("residual_saturation")]
    found = columns_of(api, columns, flow=FLOW, viscosity=VISCOSITY)
    # Huh's tensions, from the ratios that docs/models.md's equations give for these cells.
    tensions = np.array([50, 0.3 / 1.52332751**2, 0.3 / 8.2224252**2, 0.3 / 2.1457603**2, np.nan]) * 1e-3
    numbers = 0.1 / 86400 * 0.8e-3 / tensions
    as_in_the_thesis = columns_of(api, columns, formulation=formulation(), flow=FLOW, viscosity=VISCOSITY)
    assert as_in_the_thesis["capillary_number"] == pytest.approx(numbers, nan_ok=True)
    assert as_in_the_thesis["microemulsion.residual_saturation"][[1, 3]] == pytest.approx(
        [0.25 / (1 + 1e3 * numbers[1]), 0.3 / (1 + 2e4 * numbers[3])]
    )
    by_column = CELLS | {"darcy_velocity_m_per_day": [0.1] * 5}
    np.testing.assert_equal(columns_of(api, columns, by_column, flow=CURVES, viscosity=VISCOSITY), found)


def test_every_phase_has_a_viscosity_and_a_mobility(api):
    columns = [*of_each_phase("viscosity_mpa_s", "relative_permeability", "mobility_per_mpa_s"), "viscosity_mpa_s"]
    cells = CELLS | {"SBA": [0] * 5}
    found = columns_of(api, columns, cells, flow=FLOW, viscosity=VISCOSITY)
    assert found["excess_oil.viscosity_mpa_s"][[0, 1, 3]] == pytest.approx([5, 5, np.nan], nan_ok=True)
    assert found["excess_brine.viscosity_mpa_s"][[0, 1, 3]] == pytest.approx([0.8, np.nan, 0.8], nan_ok=True)
    slug = 0.99 * 0.8 * math.exp(2 * 0.01) + 0.01 * 0.5 * math.exp(0.9 * 0.99)
    assert found["microemulsion.viscosity_mpa_s"][4] == found["viscosity_mpa_s"][4] == pytest.approx(slug)
    assert found["microemulsion.mobility_per_mpa_s"][[0, 4]] == pytest.approx([0, 1 / slug])
    own = columns_of(api, columns, cells, flow=FLOW, formulation=formulation(viscosity=VISCOSITY))
    assert own["viscosity_mpa_s"][4] == pytest.approx(slug)


@pytest.mark.parametrize(("unit", "salinity"), [("wt_pct", 10), ("g_per_100ml", 10.688), ("meq_per_ml", 1.8289)])
def test_brine_has_the_handbook_s_density_in_any_unit(api, unit, salinity):
    """The CRC Handbook has 1.0688 g/mL for 10 wt% NaCl at 25 °C. Batzle and Wang's fit is good to about 0.2 %."""
    recipe = formulation(salinity_unit=unit, model={"optimum_salinity": 4}, temperature_c=25)
    cells = {"oil": [0.5], "surfactant": [0], "salinity": [salinity]}
    found = columns_of(api, of_each_phase("density_g_per_ml"), cells, formulation=recipe, oil_density_g_per_ml=0.85)
    assert np.concatenate(list(found.values())) == pytest.approx([0.85, np.nan, 1.0688], rel=2e-3, nan_ok=True)


def test_the_phases_weigh_what_the_cell_does(api):
    recipe, cells = formulation(), CELLS | {"salinity": [38000] * 5}
    recipe["surfactants"] = [each | {"density_g_per_ml": 1.1} for each in recipe["surfactants"]]
    recipe["cosolvents"] = [each | {"density_g_per_ml": 0.81} for each in recipe["cosolvents"]]
    columns = [*PHASES, *of_each_phase("density_g_per_ml")]
    found = columns_of(api, columns, cells, formulation=recipe, oil_density_g_per_ml=0.85)
    oil, surfactant, sba = (np.array(cells[name]) for name in ("oil", "surfactant", "SBA"))
    brine = found["excess_brine.density_g_per_ml"][0] * (1 - oil - surfactant - sba)
    mass = np.nansum([found[phase] * found[f"{phase}.density_g_per_ml"] for phase in PHASES], axis=0)
    assert mass == pytest.approx(0.85 * oil + 1.1 * surfactant + 0.81 * sba + brine)


def test_the_oil_s_density_comes_from_its_api_gravity_with_a_warning(api):
    result = api.post(BATCH, **SAVED, cells=CELLS, columns=["excess_oil.density_g_per_ml"])
    assert result["cells"]["excess_oil.density_g_per_ml"][0] == pytest.approx(0.799, abs=1e-3)
    assert "dead_oil_density" in codes(result)


def test_adsorption_follows_langmuir_rises_with_salinity_and_loses_nothing(api):
    recipe = formulation(salinity_unit="meq_per_ml", model={"optimum_salinity": 0.7})
    cells = {"oil": [0.3] * 4, "surfactant": [0, 0.001, 0.01, 0.01], "SBA": [0.02] * 4, "salinity": [0.7, 0.7, 0.7, 2]}
    columns = ["adsorbed_surfactant", *PHASES, *of_each_phase("oil", "surfactant", "SBA", "brine")]
    found = columns_of(api, columns, cells, formulation=recipe, adsorption=ADSORPTION)
    adsorbed = found["adsorbed_surfactant"]
    fluid = {
        name: (1 - adsorbed) * sum(found[phase] * found[f"{phase}.{name}"] for phase in PHASES)
        for name in ("oil", "surfactant", "SBA", "brine")
    }
    left = fluid["surfactant"] / fluid["brine"]
    assert adsorbed == pytest.approx((1 + 0.5 * np.array(cells["salinity"])) * left / (1 + 1000 * left))
    assert adsorbed[3] > 1.4 * adsorbed[2]
    assert fluid["surfactant"] + adsorbed == pytest.approx(cells["surfactant"], abs=1e-12)
    assert fluid["oil"] == pytest.approx(0.3, abs=1e-12) and fluid["SBA"] == pytest.approx(0.02, abs=1e-12)


def test_adsorbed_surfactant_binds_calcium_as_micelles_do(api):
    options = {
        "formulation": formulation(effective_salinity={"calcium_slope": 0.5}),
        "exchange": {"micelle_constant_ml_per_meq": 0.45},
    }
    cells = CELLS | {"calcium_meq_per_ml": [0.02] * 5}
    without = columns_of(api, ["effective_salinity"], cells, **options)["effective_salinity"]
    assert columns_of(api, ["effective_salinity"], cells, **options, adsorption=ADSORPTION)[
        "effective_salinity"
    ] == pytest.approx(without, rel=1e-12)


MOBILITY = ["excess_oil.mobility_per_mpa_s"]
TOO_MUCH = CURVES | {"oil": CURVES["oil"] | {"residual_saturation": 0.8}}


@pytest.mark.parametrize(
    ("columns", "options", "field"),
    [
        (["excess_oil.viscosity_mpa_s"], {}, "viscosity"),
        (["adsorbed_surfactant"], {}, "adsorption"),
        (MOBILITY, {"viscosity": VISCOSITY}, "flow"),
        (MOBILITY, {"viscosity": VISCOSITY, "flow": CURVES}, "flow.darcy_velocity_m_per_day"),
        (MOBILITY, {"viscosity": VISCOSITY, "flow": FLOW | {"capillary_number": 1e-3}}, "flow.capillary_number"),
        (MOBILITY, {"flow": FLOW, "cells": CELLS | {"capillary_number": [0] * 5}}, "cells.capillary_number"),
        (
            ["capillary_number"],
            {"cells": CELLS | {"capillary_number": [0, 0, -1e-3, 0, 0]}},
            "cells.capillary_number.2",
        ),
        (MOBILITY, {"viscosity": VISCOSITY, "flow": TOO_MUCH}, "flow"),
        (["excess_oil.density_g_per_ml"], {"formulation": formulation(oil={"eacn": 10})}, "oil_density_g_per_ml"),
    ],
)
def test_a_missing_or_doubled_setting_is_named(api, columns, options, field):
    request = {"formulation": formulation(), "cells": CELLS, "columns": columns} | options
    assert api.refused(BATCH, **request)["errors"][0]["field"] == field


def test_settings_that_no_column_uses_and_typical_values_get_warnings(api):
    unused = api.post(BATCH, **SAVED, cells=CELLS, flow=FLOW, viscosity=VISCOSITY, oil_density_g_per_ml=0.8)
    assert all(f"{name} has no effect" in messages(unused, "no_effect") for name in ("flow", "viscosity", "per_ml"))
    used = api.post(BATCH, **SAVED, cells=CELLS, flow=FLOW, viscosity=VISCOSITY, columns=MOBILITY)
    assert "no_effect" not in codes(used) and "critical_micelle_wt_pct" in messages(used, "typical_value")
    in_percent = api.post(BATCH, **SAVED, cells=CELLS, adsorption=ADSORPTION | {"affinity": 10})
    assert "unusual_adsorption" in codes(in_percent)

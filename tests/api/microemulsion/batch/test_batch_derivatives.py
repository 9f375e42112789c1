"""Every derivative against finite differences through the route, and the refusal of those that are not known."""

import numpy as np
import pytest

from tests.support.calls import PHASES, SHIFTS, codes, formulation
from tests.support.floods import ADSORPTION, CURVES, VISCOSITY, of_each_phase

BATCH = "microemulsion/batch"
SLOPES = SHIFTS | {"ratio_slopes": {"per_eacn": -0.05, "per_k": -0.01, "per_mpa": 0.002}}
HEALY_REED = {"oil": {"g1": 13, "g2": -14.5, "g3": 0.01}, "water": {"g1": 13, "g2": -14.8, "g3": 0.007}}
# Types I, III, II and IV, then a trace of surfactant and none.
CELLS = {
    "oil": [0.5, 0.45, 0.4, 0.02, 0.4, 0.5],
    "surfactant": [0.01, 0.012, 0.02, 0.05, 2e-5, 0.0],
    "SBA": [0.02, 0.01, 0.02, 0.03, 0.01, 0.01],
    "salinity": [22000, 38500, 65000, 30000, 30000, 30000],
    "temperature_c": [38, 40, 35, 50, 38, 38],
    "pressure_mpa": [5, 1, 10, 20, 5, 5],
    "eacn": [10, 9.9, 11, 8, 10, 10],
    "calcium_meq_per_ml": [0.01, 0.005, 0.02, 0.01, 0.01, 0.01],
    "darcy_velocity_m_per_day": [0.1, 0.02, 1, 0.3, 0.1, 0.1],
}
COLUMNS = [
    *PHASES,
    *("oil_ratio", "water_ratio", "oil_ift_mn_per_m", "water_ift_mn_per_m", "oil_water_ift_mn_per_m", "hld"),
    *("effective_salinity", "viscosity_mpa_s", "adsorbed_surfactant", "trapping_ift_mn_per_m", "capillary_number"),
    *of_each_phase("oil", "SBA", "density_g_per_ml", "viscosity_mpa_s"),
    *of_each_phase("residual_saturation", "relative_permeability", "mobility_per_mpa_s"),
]


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"ift": {"type": "acosta", "rigidity_kt": 1.0}, "critical_micelle_wt_pct": 0.01},
        {"ift": {"type": "simulator_huh"}, "critical_micelle_wt_pct": 0.001},
        {"ift": {"type": "healy_reed", **HEALY_REED}},
    ],
)
def test_every_column_by_every_input_matches_finite_differences(api, changes):
    recipe = formulation(model=SLOPES, effective_salinity={"calcium_slope": 0.5}, **changes)
    recipe["cosolvents"][0] |= {"k_oil_temperature_c": 38, "k_oil_eacn": 10, "k_oil_enthalpy_kj_per_mol": 25}
    options = {"formulation": recipe, "columns": COLUMNS, "exchange": {"micelle_constant_ml_per_meq": 0.45}}
    options |= {"viscosity": VISCOSITY, "adsorption": ADSORPTION, "flow": CURVES, "oil_density_g_per_ml": 0.8}

    def answer(cells, **more):
        return {
            name: np.array(v, float) for name, v in api.post(BATCH, **options, cells=cells, **more)["cells"].items()
        }

    exact = answer(CELLS, derivatives=list(CELLS))
    assert len(exact) == len(COLUMNS) * (1 + len(CELLS))
    for variable, values in CELLS.items():
        values = np.array(values, float)
        below, above = (answer(CELLS | {variable: list(values * factor)}) for factor in (1 - 1e-6, 1 + 1e-6))
        moved = values != 0
        for name in COLUMNS:
            # Changes per relative step, as a share of the column's own size.
            size = np.maximum(np.abs(exact[name]), 1e-4)
            found, expected = exact[f"d({name})/d({variable})"] * values, (above[name] - below[name]) / 2e-6
            assert (found / size)[moved] == pytest.approx((expected / size)[moved], rel=1e-4, abs=1e-6, nan_ok=True), (
                name,
                variable,
            )


def test_a_condition_needs_no_column_and_a_held_value_gets_its_warning(api):
    recipe = formulation(model={"temperature_coefficient_per_k": 0.01})
    cells = {name: CELLS[name] for name in ("oil", "surfactant", "SBA", "salinity")}
    result = api.post(BATCH, formulation=recipe, cells=cells, columns=["hld"], derivatives=["temperature_c"])
    assert result["cells"]["d(hld)/d(temperature_c)"] == pytest.approx([-0.01] * 6)
    assert "ratio_slopes.per_k" in str(result["warnings"]) and "ratio_held" in codes(result)


def test_at_no_calcium_the_derivative_is_that_from_above(api):
    options = {
        "formulation": formulation(effective_salinity={"calcium_slope": 0.5}),
        "exchange": {"micelle_constant_ml_per_meq": 0.45},
        "columns": ["hld"],
    }
    cells = {"oil": [0.5] * 2, "surfactant": [0.01] * 2, "SBA": [0.02] * 2, "salinity": [38000] * 2}
    cells["calcium_meq_per_ml"] = [0, 1e-8]
    found = api.post(BATCH, **options, cells=cells, derivatives=["calcium_meq_per_ml"])["cells"]
    assert found["d(hld)/d(calcium_meq_per_ml)"][0] == pytest.approx(np.diff(found["hld"])[0] / 1e-8, rel=1e-5)


@pytest.mark.parametrize(
    ("recipe", "more_cells", "by", "remedy"),
    [
        (formulation(), {}, "pressure_mpa", "pressure_coefficient_per_mpa"),
        (formulation(), {}, "calcium_meq_per_ml", "as a column"),
        (formulation(), {"calcium_meq_per_ml": [0.01]}, "calcium_meq_per_ml", "calcium_slope"),
        (formulation(temperature_c=None), {}, "temperature_c", "in the formulation or as a column"),
        (formulation(temperature_c=None), {"temperature_c": [40]}, "temperature_c", "at which it was measured"),
        (formulation(), {}, "darcy_velocity_m_per_day", "depends on it"),
        (formulation(), {}, "salinty", "Did you mean 'salinity'"),
        (formulation("hand", cosolvents=[]), {}, "pressure_mpa", "does not depend"),
        (formulation("hand", cosolvents=[], temperature_c=25), {}, "temperature_c", "temperature_slope_per_k"),
    ],
)
def test_a_derivative_that_cannot_be_given_is_refused(api, recipe, more_cells, by, remedy):
    cells = {"oil": [0.5], "surfactant": [0.01], "salinity": [recipe["model"]["optimum_salinity"]]} | more_cells
    cells |= {each["name"]: [0.02] for each in recipe["cosolvents"]}
    problem = api.refused(BATCH, formulation=recipe, cells=cells, derivatives=["oil", by])
    assert problem["errors"][0]["field"] == "derivatives" and remedy in problem["detail"]


HAND = {"type": "hand", "lower_salinity": 22e3, "optimum_salinity": 30e3, "upper_salinity": 38e3}
ON_HAND = {
    "surfactants": [{"name": "S", "wt_pct": 2, "density_g_per_ml": 1}],
    "model": HAND | {"binodal_heights": [0.07, 0.03, 0.02]},
}


def test_at_hand_s_optimum_the_derivative_is_that_of_one_side(api):
    cells = {"oil": [0.4] * 2, "surfactant": [0.01] * 2, "salinity": [29_999.99, 30_000]}
    found = api.post(BATCH, formulation=ON_HAND, cells=cells, derivatives=["salinity"])["cells"]
    from_below = np.diff(found["microemulsion"])[0] / 0.01
    assert found["d(microemulsion)/d(salinity)"][1] == pytest.approx(from_below, rel=1e-4)


def test_on_hand_s_model_the_brine_still_compresses(api):
    cells = {"oil": [0.4] * 2, "surfactant": [0] * 2, "salinity": [3e4] * 2, "pressure_mpa": [10, 10.001]}
    options = {"columns": ["excess_brine.density_g_per_ml"], "oil_density_g_per_ml": 0.8}
    result = api.post(BATCH, formulation=ON_HAND, cells=cells, derivatives=["pressure_mpa"], **options)
    densities, slopes = result["cells"]["excess_brine.density_g_per_ml"], result["cells"].popitem()[1]
    assert slopes[0] == pytest.approx(np.diff(densities)[0] / 0.001, rel=1e-4)
    assert "does not depend on pressure" in str(result["warnings"])


def test_with_no_surfactant_the_derivative_by_one_of_a_blend_is_for_that_one_alone(api):
    recipe = formulation(cosolvents=[], critical_micelle_wt_pct=0.02)
    for surfactant, curvature in zip(recipe["surfactants"], (-0.5, 0.4), strict=True):
        surfactant["characteristic_curvature"] = curvature
    first, second = (each["name"] for each in recipe["surfactants"])
    cells = {"oil": [0.4] * 2, first: [0, 0], second: [0, 1e-11], "salinity": [38_000] * 2}
    columns = ["trapping_ift_mn_per_m", "hld"]
    found = api.post(BATCH, formulation=recipe, cells=cells, columns=columns, derivatives=[second])["cells"]
    expected = np.diff(found["trapping_ift_mn_per_m"])[0] / 1e-11
    assert found[f"d(trapping_ift_mn_per_m)/d({second})"][0] == pytest.approx(expected, rel=1e-4)
    assert found[f"d(hld)/d({second})"][0] is None

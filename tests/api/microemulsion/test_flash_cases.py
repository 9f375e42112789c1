"""Requests whose answers are easy to get plausibly wrong. Each file says what is right."""

import math

import numpy as np
import pytest

from tests.support.calls import case, codes, messages

FLASH, SCAN, BATCH, DESIGN = (f"microemulsion/{name}" for name in ("flash", "scan", "batch", "design"))


def answer(api, name, **changes):
    route, request = case(f"flash/{name}")
    return api.post(route, **request | changes)


def column(scan, name):
    return [point[name] for point in scan["points"]]


def test_alcohol_does_not_lower_the_tension(api):
    scan = answer(api, "alcohol_lowers_tension")
    assert column(scan, "oil_ratio") + column(scan, "water_ratio") == pytest.approx([12] * 10)
    assert "No slope is known for the dose of 'SBA'" in messages(scan, "ratio_held")
    assert "hld_per_wt_pct" in messages(scan, "optimum_held")


def test_calcium_follows_the_brine_in_a_sweep(api):
    _, request = case("flash/calcium_in_a_sweep")
    recipe, state = request["formulation"], {"brine": request["brine"], "exchange": request["exchange"]}
    # The file's figure is in ppm at a density of 1.
    at_unit_density = answer(api, "calcium_in_a_sweep", formulation=recipe | {"brine_density_g_per_ml": 1})
    assert column(at_unit_density, "effective_salinity") == pytest.approx([46539] * 5, abs=1)
    single = api.post(FLASH, formulation=recipe, **state)
    assert single["effective_salinity"] == pytest.approx(46539 / single["brine"]["density_g_per_ml"], abs=1)
    assert column(answer(api, "calcium_in_a_sweep"), "effective_salinity") == pytest.approx(
        [single["effective_salinity"]] * 5
    )

    half = api.post(FLASH, formulation=recipe, **state | {"brine": {ion: mg / 2 for ion, mg in state["brine"].items()}})
    diluted = answer(api, "calcium_in_a_sweep", sweep={"values": [0, half["brine"]["salinity"]["ppm"]]})
    assert column(diluted, "effective_salinity") == pytest.approx([0, half["effective_salinity"]])


def test_a_design_s_width_is_what_a_scan_finds(api):
    result = answer(api, "design_window")
    assert "II" in {design["flash"]["winsor_type"] for design in result["designs"]}
    for design in result["designs"]:
        scan = api.post(SCAN, formulation=design["formulation"], sweep={"start": 1000, "stop": 200000})
        edges = [each["value"] for each in scan["boundaries"] if "III" in (each["below"], each["above"])]
        assert design["window_width"] == pytest.approx(edges[1] - edges[0] if edges else 0)
    others = [design for design in result["designs"] if design["flash"]["winsor_type"] != "III"]
    assert messages(result, "not_type_iii").count("not Type III") == len(others)


def test_a_designed_dose_is_at_the_optimum_in_every_route(api):
    (design,) = answer(api, "designed_dose")["designs"]
    assert design["value"] == pytest.approx(2 + math.log(50 / 41) / 0.1)
    assert api.post(FLASH, formulation=design["formulation"], salinity=50000)["hld"] == pytest.approx(0, abs=1e-12)
    cells = {"oil": [0.5], "surfactant": [0.01], "SBA": [design["value"] / 100], "salinity": [50000]}
    for recipe in (design["formulation"], case("flash/designed_dose")[1]["formulation"]):
        assert api.post(BATCH, formulation=recipe, cells=cells, columns=["hld"])["cells"]["hld"] == pytest.approx(
            [0], abs=1e-12
        )


def test_only_a_nonionic_has_its_optimum_in_fresh_water(api):
    result = answer(api, "ethoxylate_in_fresh_water")
    assert (result["hld"], result["winsor_type"], result["type_iii_range"]["lower"]) == (0, "III", 0)
    recipe = case("flash/ethoxylate_in_fresh_water")[1]["formulation"]
    recipe["surfactants"][0]["name"] = "SDS"
    assert "without salt" in api.refused(FLASH, formulation=recipe, salinity=0)["detail"]


def test_an_ignored_coefficient_is_named(api):
    assert "surfactants.0.salinity_coefficient_100ml_per_g" in messages(answer(api, "ignored_coefficient"), "no_effect")


def test_no_jump_at_ten_percent_oil(api):
    assert np.ptp(column(answer(api, "jump_at_ten_percent_oil"), "excess_brine")) < 0.005


def test_more_surfactant_does_not_expel_oil(api):
    scan = answer(api, "more_surfactant_expels_oil")
    assert (scan["boundaries"][0]["below"], scan["boundaries"][-1]["above"]) == ("III", "IV")
    assert column(scan, "winsor_type")[2:] == ["IV"] * 5
    assert column(scan, "excess_oil") == sorted(column(scan, "excess_oil"), reverse=True)


def test_an_oil_free_slug_is_one_phase(api):
    assert answer(api, "oil_free_slug")["cells"]["winsor_type"] == ["IV", "IV"]


def test_the_optimum_from_the_catalog_alone(api):
    result = answer(api, "optimum_from_the_catalog")
    (design,) = result["designs"]
    assert (design["value"], design["flash"]) == (pytest.approx(2.974, abs=5e-4), None)
    assert "head_area_angstrom2" in messages(result, "no_phases")


def test_a_slope_does_not_move_the_optimum_where_it_was_measured(api):
    result = answer(api, "slope_moves_measured_optimum")
    assert (result["hld"], result["winsor_type"]) == (pytest.approx(0, abs=1e-12), "III")
    assert result["optimum_salinity"] == pytest.approx(57000)
    assert result["type_iii_range"]["lower"] < 57000 < result["type_iii_range"]["upper"]
    hotter = answer(api, "slope_moves_measured_optimum", temperature_c=105)
    assert hotter["optimum_salinity"] == pytest.approx(57000 * 1.4 / 1.3)


def test_a_strong_brine_by_volume_meets_its_optimum_by_mass(api):
    result = answer(api, "strong_brine")
    assert abs(result["hld"]) < 0.005 and not result["warnings"]
    recipe = case("flash/strong_brine")[1]["formulation"] | {"brine_density_g_per_ml": 1}
    assert "unusual_density" in codes(answer(api, "strong_brine", formulation=recipe))


def test_a_trace_of_surfactant(api):
    assert "trace_of_surfactant" in codes(answer(api, "trace_of_surfactant"))
    recipe = api.get("formulations/Mu 2017 formulation 1")["formulation"] | {"critical_micelle_wt_pct": 0.005}
    scan = answer(api, "trace_of_surfactant", formulation_id=None, formulation=recipe)
    assert column(scan, "winsor_type") == ["none", "none", "III"] and not scan["warnings"]
    assert scan["points"][0]["oil_water_ift_mn_per_m"] == pytest.approx(50, rel=1e-3)


def test_each_blend_axis_is_the_share_that_it_names(api):
    _, request = case("flash/two_blend_axes")
    straight, swapped = answer(api, "two_blend_axes"), answer(api, "two_blend_axes", x=request["y"], y=request["x"])
    assert straight["winsor_type"] == np.transpose(swapped["winsor_type"]).tolist()
    recipe = request["formulation"]
    recipe["model"]["optimum_wt_pct"] = {each["name"]: each["wt_pct"] for each in recipe["surfactants"]}
    for row, third in enumerate(request["y"]["values"]):
        for place, second in enumerate(request["x"]["values"]):
            for surfactant, share in zip(recipe["surfactants"], (1 - second - third, second, third), strict=True):
                surfactant["wt_pct"] = 1.36 * share
            single = api.post(FLASH, formulation=recipe, salinity=57000)
            assert straight["winsor_type"][row][place] == single["winsor_type"]
            assert straight["ift_mn_per_m"][row][place] == pytest.approx(
                max(filter(None, single["ift_mn_per_m"].values()))
            )
    too_much = request | {"x": request["x"] | {"values": [0.6]}}
    assert "do not add up" in api.refused("microemulsion/map", **too_much)["detail"]

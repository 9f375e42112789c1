"""The tension between a paraffin and CO2."""

import numpy as np
import pytest

from tests.support.calls import case, codes, messages


def test_co2_check_values(api):
    result = api.post(
        "ift/co2",
        carbon_number=[17, 13, 9, 12],
        temperature_c=[60, 80, 100, 70],
        pressure_mpa=[6, 10, 9.52, 8],
        ethanol_mole_fraction=[0.0199, 0.04, 0.0609, 0.03],
    )
    assert result["ift_mn_per_m"] == pytest.approx([11.169768567, 4.546320578, 3.056657533, 6.231202058], abs=6e-10)
    assert result["pure_co2_ift_mn_per_m"] == pytest.approx(
        [12.772250215, 5.695253497, 4.315640522, 7.138456373], abs=6e-10
    )
    assert "outside_measured_range" not in codes(result)
    result = api.post(
        "ift/co2",
        carbon_number=[9, 13, 17] * 2,
        temperature_c=[60, 80, 100] * 2,
        pressure_mpa=8,
        ethanol_mole_fraction=[0.02] * 3 + [0.08] * 3,
    )
    assert result["vanishing_pressure_mpa"] == pytest.approx(
        [10.03429201, 14.55983152, 19.96535473, 8.96409452, 12.88524395, 17.46186611], abs=6e-9
    )
    assert result["pure_co2_vanishing_pressure_mpa"][:3] == pytest.approx(
        [10.38983643, 14.18828858, 18.07133992], abs=6e-9
    )


def test_co2_outside_its_range(api):
    state = {"carbon_number": 9, "temperature_c": 60, "pressure_mpa": 14.6, "ethanol_mole_fraction": 0.08}
    miscible = api.post("ift/co2", **state)
    assert (miscible["ift_mn_per_m"], miscible["decrease_ratio_pct"]) == (0, None)
    assert {"past_miscibility", "outside_measured_range"} <= codes(miscible)
    assert api.post("ift/co2", **state | {"temperature_c": 177.3})["vanishing_pressure_mpa"] is None
    for name in ("temperature_c", "pressure_mpa"):
        assert api.refused("ift/co2", **state | {name: 0})["errors"][0]["field"] == name


def test_a_cell_s_loading(api):
    loading = {"ethanol_g": 0.8, "cell_volume_ml": 51, "co2_density_g_per_ml": 0.2, "ethanol_density_g_per_ml": 0.8}
    result = api.post("ift/co2", carbon_number=13, temperature_c=80, pressure_mpa=10, loading=loading)
    assert result["gas_density_g_per_ml"] == pytest.approx(10.8 / 51)
    assert result["ethanol_mole_fraction"] == pytest.approx(1 / (1 + (10 / 44.01) / (0.8 / 46.07)), rel=1e-4)


def test_a_warning_counts_the_points_from_one(api):
    result = api.post("ift/co2", carbon_number=[13, 30], temperature_c=80, pressure_mpa=8, ethanol_mole_fraction=0.02)
    assert "At 1 of 2 points, first at point 2," in messages(result, "outside_measured_range")


def test_with_no_ethanol_the_tension_is_that_of_pure_co2(api):
    """16.94 mN/m was measured (doi:10.1021/acs.jced.7b00159)."""
    route, request = case("liquids/pure_co2")
    result = api.post(route, **request)
    assert result["ift_mn_per_m"] == result["pure_co2_ift_mn_per_m"] == pytest.approx(16.94, abs=1.0)
    assert result["vanishing_pressure_mpa"] == result["pure_co2_vanishing_pressure_mpa"]
    assert result["decrease_ratio_pct"] == 0
    assert [each for each in result["warnings"] if each["level"] == "doubt"] == []


@pytest.mark.parametrize("pressure", [1.1, 9])
def test_the_tension_has_no_jump_on_the_way_to_pure_co2(api, pressure):
    state = {"carbon_number": 12, "temperature_c": 80, "pressure_mpa": pressure}
    result = api.post("ift/co2", **state, ethanol_mole_fraction=[0, 1e-9, 0.019 - 1e-9, 0.019 + 1e-9])
    for name in ("ift_mn_per_m", "vanishing_pressure_mpa"):
        assert result[name][::2] == pytest.approx(result[name][1::2], abs=1e-5)
    assert "interpolated" in messages(result, "outside_measured_range")


def test_the_tension_vanishes_at_its_vanishing_pressure(api):
    state = {"carbon_number": 13, "temperature_c": 80, "ethanol_mole_fraction": [0, 0.01, 0.03]}
    pressures = np.array(api.post("ift/co2", **state, pressure_mpa=8)["vanishing_pressure_mpa"])
    tensions = api.post("ift/co2", **state, pressure_mpa=(pressures - 1e-6).tolist())["ift_mn_per_m"]
    assert all(0 < tension < 1e-5 for tension in tensions)


def test_a_fit_to_pure_co2_is_what_the_route_then_gives(api):
    """Synthetic tensions, 3 mN/m or so above the published correlation."""
    states = [
        {"carbon_number": n, "temperature_c": t, "pressure_mpa": p}
        for n in (10, 16)
        for t in (50, 90)
        for p in (2, 5, 8)
    ]
    columns = {name: [state[name] for state in states] for name in states[0]}
    measured = np.array(api.post("ift/co2", **columns)["ift_mn_per_m"]) + 3
    observations = [state | {"ift_mn_per_m": value} for state, value in zip(states, measured, strict=True)]
    fit = api.fit(type="co2_tension", observations=observations, leave_one_out=False, hold_out_fraction=0)
    assert "i" not in fit["parameters"]
    errors = api.post("ift/co2", **columns, coefficients=fit["coefficients"])["ift_mn_per_m"] - measured
    assert np.sqrt(np.mean(errors**2)) == pytest.approx(fit["statistics"]["rmse"]) and np.abs(errors).max() < 1.5

"""The optimum away from where it was measured, K^O, the critical micelle concentration, and HLD alone.

Check values come from a calculation independent of Winsor. The formulation is illustrative.
"""

import math

import numpy as np
import pytest

from tests.support.calls import SHIFTS, codes, example, formulation, messages, volumes

FLASH, HLD, DESIGN = "microemulsion/flash", "microemulsion/hld", "microemulsion/design"
MOVED = example("microemulsion/flash/reference_state")["formulation"]


def test_check_values_at_a_moved_state(api):
    result = api.post(FLASH, formulation=MOVED, salinity=62000)
    assert (result["winsor_type"], result["warnings"]) == ("III", [])
    assert result["optimum_salinity"] == result["type_iii_window"]["optimum"] == pytest.approx(65823.569, abs=6e-4)
    assert result["optimum_solubilization_ratio"] == pytest.approx(10.485098, abs=6e-7)
    assert volumes(result)[::2] == pytest.approx([0.31344783, 0.37765359], abs=6e-9)
    (split,) = api.post("microemulsion/partition", formulation=MOVED)["cosolvents"]
    assert split["k_oil"] == pytest.approx(0.601961, abs=6e-7)


@pytest.mark.parametrize(
    ("change", "variable"),
    [
        ({"oil": {"name": "Oil B"}}, "eacn"),
        (
            {"surfactants": [{"name": "C16-17-7PO-sulfate", "wt_pct": 0.5}, {"name": "C15-18-IOS", "wt_pct": 0.5}]},
            "blend",
        ),
        ({"cosolvents": [{"name": "SBA", "wt_pct": 3}]}, "'SBA'"),
    ],
)
def test_an_edit_of_a_published_formulation_is_never_silent(api, change, variable):
    result = api.post(
        FLASH, formulation=api.get("formulations/Mu 2017 formulation 1")["formulation"] | change, salinity=41000
    )
    assert variable in messages(result, "ratio_held")
    if variable == "eacn":
        assert result["hld"] < -0.3
    else:
        assert variable in messages(result, "optimum_held")


def test_reference_doses_that_do_not_match_the_recipe(api):
    def flashed(doses):
        return api.post(FLASH, formulation=formulation(model={"optimum_wt_pct": doses}), salinity=41000)

    own = {"c16 17 7po sulfate": 0.75, "C15-18-IOS": 0.25}
    assert flashed(own | {"sba": 2})["warnings"] == []
    assert "'SBA'" in messages(flashed(own), "assumed_reference")
    assert "Did you mean 'SBA'" in messages(flashed(own | {"SBAA": 2}), "optimum_held")
    twice = formulation(model={"optimum_wt_pct": {"SBA": 2, "sba": 3}})
    assert "twice" in api.refused(FLASH, formulation=twice, salinity=1)["detail"]


def test_a_given_characteristic_length_is_held_and_says_so(api):
    recipe = formulation(model={"optimum_solubilization_ratio": None, "characteristic_length_angstrom": 250})
    sweep = {"variable": "wt_pct", "chemical": "SBA", "values": [0, 4]}
    scan = api.post("microemulsion/scan", formulation=recipe, salinity=41000, sweep=sweep)
    area = 0.602214076 * (0.75 * 60 / 741 + 0.25 * 56 / 326)
    assert scan["points"][0]["oil_ratio"] == pytest.approx(250 * area / 3 - 0.5)
    assert "characteristic_length_angstrom is held" in messages(scan, "ratio_held")


def test_a_fit_returns_the_state_of_its_scan_as_the_reference(api):
    salinities = np.linspace(45000, 90000, 10).tolist()
    points = api.post("microemulsion/scan", formulation=MOVED, sweep={"values": salinities})["points"]
    tubes = [
        {"salinity": each["value"], "oil_ratio": each["oil_ratio"], "water_ratio": each["water_ratio"]}
        for each in points
    ]
    for free in (None, ["optimum_salinity"], ["optimum_solubilization_ratio"], ["length_angstrom"]):
        result = api.fit(type="salinity_scan", formulation=MOVED, observations=tubes, parameters=free)
        model, is_kept = result["formulation"]["model"], free == ["length_angstrom"]
        assert (model["optimum_temperature_c"], model["optimum_wt_pct"]["alcohol"]) == ((38, 4) if is_kept else (60, 2))
        assert ("reference_moved" in codes(result)) != is_kept
        again = api.post(FLASH, formulation=result["formulation"], salinity=62000)
        assert volumes(again)[::2] == pytest.approx([0.31344783, 0.37765359], abs=1e-6)


@pytest.mark.parametrize(
    ("name", "at_25_c", "enthalpy"), [("methanol", 0.0021, 32), ("IPA", 0.022, 34), ("NBA", 0.14, 26)]
)
def test_the_catalog_s_k_oil_follows_temperature(api, name, at_25_c, enthalpy):
    cosolvent = {"name": name, "wt_pct": 1, "k_surfactant": 5, "head_area_angstrom2": 30}
    recipe = formulation(cosolvents=[cosolvent], oil={"name": "decane"}, temperature_c=80)
    result = api.post("microemulsion/partition", formulation=recipe)
    expected = at_25_c * math.exp(1000 * enthalpy / 8.314462618 * (1 / 298.15 - 1 / 353.15))
    assert (result["cosolvents"][0]["k_oil"], codes(result)) == (pytest.approx(expected), {"catalog_k_oil"})


def test_a_k_oil_that_cannot_follow_says_so(api):
    recipe = formulation("formulation_4", SHIFTS)
    assert "held at its value for 85 °C" in messages(
        api.post(FLASH, formulation=recipe, salinity=5e4, temperature_c=60), "k_oil_held"
    )
    assert "k_oil_eacn" in messages(api.post(FLASH, formulation=recipe, salinity=5e4, eacn=9), "k_oil_held")


def test_an_estimated_k_oil_follows_the_oil_however_the_oil_is_changed(api):
    recipe = formulation(
        model=SHIFTS | {"optimum_eacn": 10}, cosolvents=[{"name": "TBA", "wt_pct": 2, "k_surfactant": 5}]
    )
    by_request = api.post(FLASH, formulation=recipe, salinity=60000, eacn=12)
    edited = api.post(FLASH, formulation=recipe | {"oil": {"eacn": 12}}, salinity=60000)
    assert volumes(by_request) == pytest.approx(volumes(edited)) and "k_oil_held" not in codes(by_request)


def test_monomer_stays_in_the_brine_and_the_tension_falls_to_that_of_the_first_micelles(api):
    def flashed(wt_pct):
        surfactants = [{"name": "C15-18-IOS", "wt_pct": wt_pct}]
        recipe = formulation(surfactants=surfactants, cosolvents=[], critical_micelle_wt_pct=0.1)
        return api.post(FLASH, formulation=recipe, salinity=41000)

    onset = 50 * 0.001 / 1.001
    for share in (0.25, 0.5, 1 - 1e-9):
        result = flashed(share * onset)
        per_brine = share * onset / (50 - share * onset)
        assert (result["winsor_type"], result["type_iii_range"]) == ("none", None)
        assert result["ift_mn_per_m"]["oil_water"] == pytest.approx(50 * (0.3 / 144 / 50) ** (per_brine / 0.001))
    assert flashed(onset * (1 + 1e-6))["ift_mn_per_m"]["oil"] == pytest.approx(0.3 / 144)
    oil, _, brine = flashed(1)["phases"]
    assert brine["composition"]["C15-18-IOS"] / brine["composition"]["brine"] == pytest.approx(0.001)
    assert oil["volume_fraction"] == pytest.approx(0.5 - 12 * (0.01 - 0.49 * 0.001))


def test_every_catalog_surfactant_gives_hld_unaided(api):
    for entry in api.get("surfactants", limit=500)["items"]:
        if "molar_mass_g_per_mol" not in entry["sources"]:
            continue
        is_predicted, is_ionic = entry["characteristic_curvature"] is not None, entry["family"] != "ethoxylate"
        model = {"type": "hld_nac"} | ({} if is_predicted else {"optimum_salinity": 4})
        recipe = {"surfactants": [{"name": entry["name"], "wt_pct": 1}], "oil": {"name": "octane"}, "temperature_c": 25}
        result = api.post(HLD, formulation=recipe | {"model": model, "salinity_unit": "g_per_100ml"}, salinity=2)
        expected = math.log(2 / 4)
        if is_predicted:
            expected = (math.log(2) if is_ionic else 0.26) + entry["characteristic_curvature"]
            expected -= 8 * (0.11 if entry["family"] == "extended" else 0.17)
        assert result["hld"] == pytest.approx(expected), entry["name"]


@pytest.mark.parametrize(
    ("names", "target", "expected"),
    [
        (["SDHS"], {"variable": "temperature_c"}, 25 + (math.log(4) - 0.17 - 0.92) / 0.01),
        (["SDHS"], {"variable": "eacn"}, (math.log(4) - 0.92) / 0.17),
        (["SDHS", "SDS"], {"variable": "blend_fraction", "chemical": "SDS"}, None),
    ],
)
def test_a_design_without_sizes_returns_a_formulation_at_its_optimum(api, names, target, expected):
    recipe = {"surfactants": [{"name": name, "wt_pct": 1} for name in names], "oil": {"name": "toluene"}}
    recipe |= {"temperature_c": 25, "salinity_unit": "g_per_100ml", "model": {"type": "hld_nac"}}
    (design,) = api.post(DESIGN, formulation=recipe, salinity=4, solve_for=target)["designs"]
    moles = (math.log(4) - 0.17 - 0.92) / (2.3 - 0.92)
    assert design["value"] == pytest.approx(expected or moles * 288.4 / (moles * 288.4 + (1 - moles) * 388.5))
    assert api.post(HLD, formulation=design["formulation"], salinity=4)["hld"] == pytest.approx(0, abs=1e-11)


def test_a_predicted_hld_takes_the_salt_per_volume(api):
    recipe = {"surfactants": [{"name": "SDS", "wt_pct": 1}], "oil": {"eacn": 0}, "temperature_c": 25}
    result = api.post(HLD, formulation=recipe | {"model": {"type": "hld_nac"}}, salinity=200000)
    assert result["hld"] == pytest.approx(math.log(20 * 1.14468) - 2.3, abs=1e-5)


def test_a_cationic_has_no_typical_coefficients(api):
    quat = {
        "name": "quat",
        "wt_pct": 1,
        "family": "cationic",
        "characteristic_curvature": 2,
        "molar_mass_g_per_mol": 400,
    }
    recipe = {"surfactants": [quat], "oil": {"eacn": 4}, "temperature_c": 25, "salinity_unit": "g_per_100ml"}
    assert "eacn_coefficient" in api.refused(HLD, formulation=recipe | {"model": {"type": "hld_nac"}})["detail"]
    recipe["model"] = {"type": "hld_nac", "eacn_coefficient": 0.7}
    assert api.post(HLD, formulation=recipe)["optimum_salinity"] == pytest.approx(math.exp(0.8))
    recipe["surfactants"].append({"name": "SDS", "wt_pct": 1})
    assert "nonideal_blend" in codes(api.post(HLD, formulation=recipe))


def test_a_published_formulation_restated_or_edited_keeps_its_reference(api):
    published = api.get("formulations/Mu 2017 formulation 1")["formulation"]
    published["model"] |= SHIFTS
    published["cosolvents"][0] |= {"hld_per_wt_pct": 0.1, "ratio_slope_per_wt_pct": -0.1}
    doubled = {
        group: [each | {"wt_pct": 2 * each["wt_pct"]} for each in published[group]]
        for group in ("surfactants", "cosolvents")
    }
    same_tube = api.post(FLASH, formulation=published | doubled | {"concentration_basis": "aqueous"}, salinity=41000)
    assert (same_tube["hld"], same_tube["optimum_solubilization_ratio"]) == pytest.approx((0, 12))
    edited = api.post(FLASH, formulation=published | {"temperature_c": 90}, salinity=61000)
    assert edited == api.post(FLASH, formulation=published, salinity=61000, temperature_c=90)
    renamed = published | {"oil": {"name": "hexadecane", "eacn": 10}}
    assert "16" in messages(api.post(FLASH, formulation=renamed, salinity=41000), "overrides_catalog")


def test_candidates_inherit_the_ratio_that_holds_in_the_reservoir(api):
    candidates = [{"name": "C15-18-IOS", "optimum_salinity": 9e4}, {"name": "C20-24-IOS", "optimum_salinity": 2e4}]
    recipe = formulation(model={"ratio_slopes": {"per_eacn": -0.1}})
    result = api.post(DESIGN, formulation=recipe, salinity=5e4, eacn=13, temperature_c=60, candidates=candidates)
    assert result["designs"][0]["flash"]["optimum_solubilization_ratio"] == pytest.approx(12 * math.exp(-0.3))
    assert "temperature_c" in messages(result, "ratio_held")


def test_a_specific_gravity_gives_one_hld_in_every_unit(api):
    brine = {"unit": "mg_per_l", "ions": {"Na": 60000, "Ca": 30000, "Cl": 145600}, "specific_gravity": 1.18}
    recipe = {
        "surfactants": [{"name": "C12E6", "wt_pct": 2}],
        "oil": {"eacn": 10},
        "temperature_c": 25,
        "model": {"type": "hld_nac"},
    }
    for unit in ("ppm", "g_per_100ml"):
        result = api.post(HLD, formulation=recipe | {"salinity_unit": unit}, brine=brine)
        assert result["hld"] == pytest.approx(0.13 * 14.56 * 58.44 / 35.45 - 1.7 - 0.35)

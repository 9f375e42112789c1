"""A fit from names, doses and a synthetic scan alone."""

import pytest

from service.catalog.structures import surfactant_structure
from tests.support.calls import codes, formulation, messages, volumes
from tests.support.synthetic_scans import UNKNOWN, pipettes, scan

FLASH = "microemulsion/flash"
BARE = {
    "surfactants": [
        {"name": "C12-15-3EO-sulfate", "wt_pct": 5, "active_pct": 30},
        {"name": "Product X-17", "wt_pct": 0.5},
    ],
    "cosolvents": [{"name": "IBA-5EO", "wt_pct": 4}],
    "oil": {"name": "Well 14 crude"},
    "model": {"type": "hld_nac"},
}


@pytest.mark.parametrize(
    ("name", "molar_mass", "family"),
    [
        # The first five masses are those of Mu 2017, Table 2, and the rest are from formulas.
        ("C13-13PO-sulfate", 1041, "extended"),
        ("C16-17-7PO-sulfate", 741, "extended"),
        ("C15-18 IOS", 326, "anionic"),
        ("C20-24-IOS", 410, "anionic"),
        ("C28-25PO-25EO-carboxylate", 3011, "extended"),
        ("C12-LAS", 348.5, "anionic"),
        ("C12E5", 406.6, "ethoxylate"),
        ("c12 sulphate", 288.4, "anionic"),
        ("C12-3EO-sulfate", 420.5, "anionic"),
        ("TDA-8PO-SO4", 767.0, "extended"),
        ("C12-C14 7EO", 508.7, "ethoxylate"),
    ],
)
def test_a_name_gives_a_molar_mass_and_a_family(name, molar_mass, family):
    assert surfactant_structure(name) == (pytest.approx(molar_mass, rel=0.024), family)


@pytest.mark.parametrize(
    "name", ["Product X-17", "C12", "C18-12-IOS", "C12-5EO-betaine", "C12-5EO-sulfate 70", "Neodol 25-7"]
)
def test_a_name_that_is_not_wholly_read_gives_nothing(name):
    assert surfactant_structure(name) is None


def test_a_fit_needs_only_names_doses_and_the_scan(api):
    result = api.fit(type="salinity_scan", formulation=BARE, observations=scan(pipettes))
    found = {name: parameter["value"] for name, parameter in result["parameters"].items()}
    assert (found["optimum_salinity"], found["optimum_solubilization_ratio"]) == pytest.approx((41000, 12), rel=0.01)
    assert "length_rests_on_estimates" in codes(result) and "taken as ionic" in messages(result, "estimated")
    fitted = result["formulation"]
    sulfate, (cosolvent,) = fitted["surfactants"][0], fitted["cosolvents"]
    assert (sulfate["wt_pct"], sulfate["family"], cosolvent["molar_mass_g_per_mol"]) == (
        1.5,
        "anionic",
        pytest.approx(294.3),
    )
    assert {each["property"] for each in cosolvent["estimates"] if each["origin"]} == {
        "molar_mass_g_per_mol",
        "head_area_angstrom2",
        "density_g_per_ml",
        "k_oil",
        "k_surfactant",
    }

    flashed = api.post(FLASH, formulation=fitted, salinity=41000)
    assert (flashed["winsor_type"], codes(flashed)) == ("III", {"estimated"})
    cosolvent["k_oil"] = 0.3
    assert "k_oil" not in messages(api.post(FLASH, formulation=fitted, salinity=41000), "estimated")
    other_oil = api.post(FLASH, formulation=fitted | {"oil": {"name": "decane"}}, salinity=41000)
    assert "Well 14 crude" in messages(other_oil, "optimum_held")
    assert "eacn" in api.refused(FLASH, formulation=fitted, salinity=41000, eacn=9)["detail"]


def test_a_flash_asks_for_all_that_is_missing_at_once_or_estimates_it(api):
    problem = api.refused(
        FLASH, formulation=BARE | {"model": {"type": "hld_nac", "optimum_salinity": 3e4}}, salinity=3e4
    )
    for wanted in (
        "C12-15-3EO-sulfate",
        "Product X-17",
        "k_oil",
        "k_surfactant",
        "length_angstrom",
        "estimate_missing",
    ):
        assert wanted in problem["detail"]
    assert len({error["field"] for error in problem["errors"]}) > 3
    willing = BARE | {"model": formulation()["model"], "estimate_missing": True}
    assert api.post(FLASH, formulation=willing, salinity=41000)["solubilization_ratio"]["oil"] == pytest.approx(12)
    strict = BARE | {"estimate_missing": False}
    assert (
        "needs" in api.refused("fits", type="salinity_scan", formulation=strict, observations=scan(pipettes))["detail"]
    )


def test_an_unknown_crude_cannot_take_an_optimum_from_a_known_oil(api):
    recipe = formulation(model={"optimum_eacn": 10}, oil={"name": "Well 14 crude"})
    assert api.refused(FLASH, formulation=recipe, salinity=41000)["errors"][0]["field"] == "formulation.oil.eacn"


def test_a_dose_as_supplied_is_its_active_share(api):
    first, second = formulation()["surfactants"]
    supplied = formulation(surfactants=[first | {"wt_pct": 3, "active_pct": 25}, second])
    assert volumes(api.post(FLASH, formulation=supplied, salinity=38000))[0] == pytest.approx(0.420716925)


def test_a_dataset_s_own_conditions_and_one_scan_of_a_campaign(api):
    scans = [
        {"name": "cold", "observations": scan(pipettes)[:5]},
        {"name": "hot", "temperature_c": 60, "wt_pct": {"sba": 3, "NBA": 1}, "observations": scan(pipettes)},
    ]
    stored = api.post("datasets", name="two racks", data={"type": "campaign", "salinity_unit": "ppm", "scans": scans})
    request = {"type": "salinity_scan", "formulation": UNKNOWN, "dataset_id": stored["id"]}
    assert "'cold', 'hot'" in api.refused("fits", **request)["detail"]
    result = api.fit(**request, scan="Hot")
    model = result["formulation"]["model"]
    assert (len(result["tubes"]), model["optimum_temperature_c"], model["optimum_wt_pct"]["SBA"]) == (12, 60, 3)
    assert {"conditions_from_data", "dose_not_in_formulation"} <= codes(result)

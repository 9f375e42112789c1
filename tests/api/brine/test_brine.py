"""Ion analyses, brine density and cation exchange."""

import pytest

from tests.support.calls import codes, formulation, volumes

CONSTANTS = {"clay_constant_ml_per_meq": 0.25, "micelle_constant_ml_per_meq": 0.45}
HARD = {"sodium_mg_per_l": 11495, "calcium_mg_per_l": 2003.9, "chloride_mg_per_l": 21270}


@pytest.mark.parametrize(
    ("state", "beta", "expected"),
    [
        ((1, 0.3, 0.05, 0, 0, 0.1), 0.2, [0.01587280883, 0.3790558776, 0.3412719117]),
        ((0.5, 0.4, 0.02, 0.05, 0, 0), 0.45, [0.02011667416, 0.1988332584, 0.2850302832]),
        ((0.6, 0.25, 0.06, 0.06, 0.005, 0.08), 0.45, [0.01498214998, 0.2974872474, 0.3959254866]),
    ],
)
def test_exchange_check_values(api, state, beta, expected):
    water, anions, calcium, surfactant, adsorbed, clay = state
    request = CONSTANTS | {
        "water_fraction": water,
        "anions_meq_per_ml": anions,
        "calcium_meq_per_ml": calcium,
        "surfactant_meq_per_ml": surfactant,
        "adsorbed_surfactant_meq_per_ml": adsorbed,
        "clay_capacity_meq_per_ml": clay,
        "micelle_constant_ml_per_meq": beta,
    }
    result = api.post("brine/exchange", **request)
    assert [
        result["calcium_meq_per_ml"]["free"],
        result["micelle_calcium_fraction"],
        result["clay_calcium_fraction"],
    ] == pytest.approx(expected, rel=1e-9)
    free, *bound = result["sodium_meq_per_ml"].values()
    assert water * free + sum(bound) == pytest.approx(water * anions + surfactant + adsorbed + clay - calcium)
    columns = api.post("brine/exchange", **request | {"calcium_meq_per_ml": [0, calcium]})
    assert columns["clay_calcium_fraction"] == pytest.approx([0, expected[2]])


def test_too_much_calcium_is_refused(api):
    assert "Cell 1" in api.refused("brine/exchange", anions_meq_per_ml=0.1, calcium_meq_per_ml=[0.1, 0.2])["detail"]


def test_an_ion_analysis(api):
    result = api.post("brine/exchange", brine=HARD)
    assert (result["calcium_meq_per_ml"]["free"], result["sodium_meq_per_ml"]["free"]) == pytest.approx((0.1, 0.5))
    assert not result["warnings"]
    assert codes(api.post("brine/exchange", brine=HARD | {"sodium_mg_per_l": 5000})) == {"charge_imbalance"}


@pytest.mark.parametrize(("ppm", "density"), [(41000, 1.02416), (200000, 1.14468)])
def test_brine_density_check_values(api, ppm, density):
    result = api.post("brine/analysis", salinity=ppm, salinity_unit="ppm")
    assert result["density_g_per_ml"] == pytest.approx(density, abs=6e-6)
    assert result["salinity"]["mg_per_l"] == pytest.approx(ppm * density, rel=1e-5)
    for unit, salinity in result["salinity"].items():
        assert api.post("brine/analysis", salinity=salinity, salinity_unit=unit)["salinity"]["ppm"] == pytest.approx(
            ppm
        )


@pytest.mark.parametrize(
    "brine",
    [
        HARD | {"chloride_mg_per_l": 20915.5, "bicarbonate_mg_per_l": 610.16},
        {"unit": "meq_per_l", "ions": {"Na+": 500, "Ca++": 100, "Cl-": 590}, "alkalinity": 10},
        {"unit": "mg_per_l", "ions": {"Na + K": 11495, "calcium": 2003.9, "CL": 20915.5, "HCO₃⁻": 610.16}},
        {
            "unit": "mg_per_kg",
            "ions": {"Na⁺+K⁺": 11495 / 1.025, "Ca2+": 2003.9 / 1.025, "Cl": 20915.5 / 1.025},
            "below_detection": {"Ba": 0.5, "SO4 2-": 0},
            "alkalinity": 500.43 / 1.025,
            "alkalinity_as": "caco3",
        },
    ],
)
def test_one_brine_as_four_labs_report_it(api, brine):
    result = api.post("brine/analysis", brine=brine | {"specific_gravity": 1.025})
    expected = {
        "ppm": 35064 / 1.025,
        "wt_pct": 3.5064 / 1.025,
        "mg_per_l": 35064,
        "g_per_100ml": 3.5064,
        "meq_per_ml": 0.6,
    }
    assert (result["salinity"], result["warnings"]) == (pytest.approx(expected), [])
    assert result["ionic_strength_mol_per_l"] == pytest.approx((0.5 + 4 * 0.05 + 0.6) / 2)
    assert (result["hardness_meq_per_l"], result["hardness_mg_per_l_as_caco3"]) == pytest.approx((100, 5004.3))
    flashed = api.post("microemulsion/flash", formulation=formulation(), brine=brine | {"specific_gravity": 1.025})
    assert flashed["brine"] | {"warnings": []} == result and flashed["effective_salinity"] == result["salinity"]["ppm"]


@pytest.mark.parametrize(
    ("brine", "message"),
    [
        ({"ions": {"Na": 1}, "unit": None}, "Give unit"),
        ({"ions": {"Fe3+": 1}}, "Unknown ion"),
        ({"ions": {"Ba": "<0.5"}}, "below_detection"),
        ({"ions": {"K+": 5, "K": 1}}, "potassium twice"),
        ({"ions": {"Cl": 5}, "chloride_mg_per_l": 5}, "chloride twice"),
        ({"alkalinity": 100}, "alkalinity_as"),
        ({"ions": {"Na": 30000, "Cl": 46000}, "unit": "meq_per_l"}, "Check the unit"),
    ],
)
def test_an_analysis_that_cannot_be_read(api, brine, message):
    assert message in api.refused("brine/analysis", brine={"unit": "mg_per_l"} | brine)["detail"]


def test_an_analysis_that_raises_doubt(api):
    def doubts(**more):
        return codes(api.post("brine/analysis", brine=HARD | {"unit": "mg_per_l"} | more))

    assert doubts(specific_gravity=1.2) == {"unusual_density"}
    assert doubts(below_detection={"Mg": 50}) == {"below_detection"}
    assert doubts(ions={"HCO3": 61}, alkalinity=50, alkalinity_as="caco3") == {"no_effect"}


def test_calcium_acts_only_through_its_slope(api):
    by_volume = formulation(salinity_unit="mg_per_l")
    plain = api.post("microemulsion/flash", formulation=by_volume, brine=HARD)
    assert plain["effective_salinity"] == pytest.approx(0.6 * 58440) and "no_effect" in codes(plain)
    hard = api.post(
        "microemulsion/flash",
        formulation=by_volume | {"effective_salinity": {"calcium_slope": 0.8}},
        brine=HARD,
        exchange=CONSTANTS,
    )
    exchange = api.post(
        "brine/exchange", brine=HARD, water_fraction=0.47, surfactant_meq_per_ml=7.5 / 741 + 2.5 / 326, **CONSTANTS
    )
    expected = 0.6 * 58440 / (1 - 0.8 * exchange["micelle_calcium_fraction"])
    assert volumes(hard) == pytest.approx(
        volumes(api.post("microemulsion/flash", formulation=by_volume, salinity=expected))
    )
    steep = formulation(effective_salinity={"calcium_slope": 50})
    assert (
        "not positive"
        in api.refused("microemulsion/flash", formulation=steep, brine=HARD, exchange=CONSTANTS)["detail"]
    )

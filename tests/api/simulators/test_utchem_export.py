"""What the files with Hand's parameters hold, judged by reading them back through the service's own routes."""

import math

import numpy as np
import pytest

from models.brine.salinity import SalinityScale
from tests.support.calls import case, codes, formulation, messages
from tests.support.decks import EXPORT, VISCOSITY, read_utchem, scan_volumes, utchem_fields

HAND = case("export/zero_viscosity_constants")[1]["formulation"] | {"viscosity": VISCOSITY}
ALCOHOL = {"name": "a", "wt_pct": 2, "density_g_per_ml": 0.8, "k_oil": 0.4, "k_surfactant": 9}
SLOPED = ALCOHOL | {"salinity_slope": -0.6, "binodal_height_slopes": [0.1, 0.15, 0.2]}
PROUVOST = {"k_water": 4, "k_interface": 30, "self_association": 35, "volume_ratio": 0.25}
WARM = {"temperature_slope_per_k": 0.005}
CRUDE = {"name": "crude", "eacn": 10, "density_g_per_ml": 0.9, "acid_number_mg_koh_per_g": 0.8}
SOAP = {"conversion": 0.5, "optimum_salinity": 9000, "optimum_solubilization_ratio": 15}
COEFFICIENTS = {"temperature_coefficient_per_k": 0.01, "pressure_coefficient_per_mpa": 0.004, "eacn_coefficient": 0.17}
LEVELS = {"g1": 13, "g2": -14.6, "g3": 0.01}
# A formulation, and the rest of its request.
FEATURES = {
    "temperature of the request": (HAND | {"effective_salinity": WARM}, {"temperature_c": 90}),
    "two alcohols with slopes": (HAND | {"cosolvents": [SLOPED, SLOPED | {"name": "b", "k_oil": 3}]}, {}),
    "lumped alcohol": (HAND | {"cosolvents": [SLOPED | {"wt_pct": 0.5}], "partitioning": "all_at_interface"}, {}),
    "Prouvost": (HAND | {"cosolvents": [ALCOHOL | {"prouvost": PROUVOST}], "partitioning": "prouvost"}, {}),
    "other exponents": (HAND | {"model": HAND["model"] | {"binodal_exponent": -1.5}}, {}),
    "Healy-Reed": (formulation(ift={"type": "healy_reed", "oil": LEVELS, "water": LEVELS}), {}),
    "conditions": (formulation(model=COEFFICIENTS), {"temperature_c": 70, "pressure_mpa": 20, "eacn": 11}),
    "soap": (formulation(oil=CRUDE, soap=SOAP, estimate_missing=True, ift={"type": "acosta", "rigidity_kt": 1}), {}),
}


def exported(api, recipe, **more):
    result = api.post(EXPORT, formulation=recipe, format="utchem", **more)
    return result, {name: float(value) for name, value in utchem_fields(result["text"]).items()}


def in_meq(recipe, salinity):
    return SalinityScale(recipe["salinity_unit"]).to_grams(salinity) / 5.844


def error_of(api, result, recipe, state, copy, copy_state, to_copy):
    """Near where the export found it, and along the whole range."""
    match = result["hand"]
    salinities = np.append(np.linspace(*match["salinity_range"], 200), match["at_salinity"])
    ours = scan_volumes(api, recipe, salinities, **state)
    return np.abs(ours - scan_volumes(api, copy, to_copy(salinities), **copy_state)).max()


@pytest.mark.parametrize("feature", FEATURES)
def test_the_reported_errors_are_those_of_the_records_read_back(api, feature):
    recipe, state = FEATURES[feature]
    result, _ = exported(api, recipe, match="volumes", **state)
    deck = read_utchem(api, result["text"])
    error = error_of(api, result, recipe, state, deck["formulation"], {}, lambda each: in_meq(recipe, each))
    assert result["hand"]["largest_volume_error"] == pytest.approx(error, abs=1e-4)
    assert error < (0.01 if recipe["model"] == HAND["model"] else 0.09)

    optimum = api.post("microemulsion/flash", formulation=recipe, salinity=0, **state)["optimum_salinity"]
    assert deck["salinity"] == pytest.approx(in_meq(recipe, optimum))
    ours = api.post("microemulsion/flash", formulation=recipe, salinity=optimum, **state)["ift_mn_per_m"]
    theirs = api.post("microemulsion/flash", formulation=deck["formulation"], salinity=deck["salinity"])["ift_mn_per_m"]
    assert max(theirs["oil"], theirs["water"]) == pytest.approx(max(ours["oil"], ours["water"]), rel=1e-4)
    assert result["tension"]["of_file"] == pytest.approx({"oil": theirs["oil"], "water": theirs["water"]}, rel=1e-4)


@pytest.mark.parametrize("feature", ["temperature of the request", "two alcohols with slopes"])
def test_a_chem2d_block_has_the_slopes_built_in(api, feature):
    recipe, state = FEATURES[feature]
    result = api.post(EXPORT, formulation=recipe, format="chem2d", **state)
    model = api.client.post("/v1/microemulsion/chem2d", content=result["text"]).json()["model"]
    alcohols = [{name: each[name] for name in ALCOHOL} for each in recipe.get("cosolvents", [])]
    copy = HAND | {"model": model, "salinity_unit": "g_per_100ml", "partitioning": "all_at_interface"}
    copy |= {"cosolvents": alcohols}
    error = error_of(api, result, recipe, state, copy, {}, lambda each: 5.844 * each)
    assert result["hand"]["largest_volume_error"] == pytest.approx(error, abs=1e-4)
    unchanged = copy | {"model": recipe["model"], "salinity_unit": "meq_per_ml"}
    assert error < (0.5 * error_of(api, result, recipe, state, unchanged, {}, lambda each: each) if alcohols else 1e-9)


def test_the_limits_are_those_at_the_formulation_s_temperature(api):
    route, request = case("export/temperature_slope")
    fields = utchem_fields(api.post(route, **request)["text"])
    assert [float(fields["CSEL7"]), float(fields["CSEU7"])] == pytest.approx([0.5 * 1.3, 0.7 * 1.3])
    assert "CSET" not in fields


def test_an_alcohol_that_stays_in_the_brine_is_not_written_as_lumped(api):
    route, request = case("export/zero_partition_coefficients")
    result = api.post(route, **request)
    assert all(0 < float(utchem_fields(result["text"])[name]) < 1e-6 for name in ("OPSK7O", "OPSK7S"))
    assert read_utchem(api, result["text"])["formulation"]["partitioning"] == "fixed"


@pytest.mark.parametrize("changes", [{"cosolvents": [ALCOHOL | {"wt_pct": 0}]}, {"oil_fraction": 0}])
def test_coefficients_are_written_whatever_the_recipe_lacks(api, changes):
    _, values = exported(api, HAND | {"cosolvents": [ALCOHOL]} | changes)
    assert (values["OPSK7O"], values["OPSK7S"]) == pytest.approx((0.4, 9))


def test_viscosity_constants_are_positive(api):
    route, request = case("export/zero_viscosity_constants")
    result = api.post(route, **request)
    assert "3.4.80" in messages(result, "zero_replaced")
    assert all(0 < float(utchem_fields(result["text"])[f"ALPHAV{k}"]) < 1e-6 for k in range(1, 6))


def test_the_records_are_laid_out_as_utchem_reads_them(api):
    result, values = exported(api, formulation("hand"))
    lines = result["text"].splitlines()
    assert all(line.startswith(mark) for k, mark in enumerate(("CC", "CC", "*--")) for line in lines[k::4])
    assert all(("." in value) != (name[0] in "IJKLMN") for name, value in utchem_fields(result["text"]).items())
    expected = {"C2PLC": 0.05, "HBNC71": 0.1, "HBNC72": 0.3, "XIFTW": math.log10(50), "IFT": 1}
    expected |= {"CSEL7": 2.912 / 58.44, "CSEU7": 4.368 / 58.44}
    assert {name: values[name] for name in expected} == pytest.approx(expected)
    assert "DEN2" in messages(result, "typical_value")


@pytest.mark.parametrize(("units", "temperature", "per_g_per_ml"), [(None, 140, 0.43353), ("METRIC", 60, 1)])
def test_viscosities_densities_and_the_slug(api, units, temperature, per_g_per_ml):
    surfactant = HAND["surfactants"][0] | {"density_g_per_ml": 1.25}
    changes = {"surfactants": [surfactant], "cosolvents": [ALCOHOL], "oil": CRUDE, "temperature_c": 60}
    changes |= {"concentration_basis": "total", "oil_fraction": 0.2, "critical_micelle_wt_pct": 0.05}
    result, values = exported(api, HAND | changes, salinity=0.45, unit_system=units)
    expected = {"VIS1": 0.8, "VIS2": 5, "TSTAND": temperature, "ALPHAV2": 2.5, "EPSME": 0.0004}
    expected |= {"C(M,1,1)": 0.94875, "C(M,3,1)": 0.02, "C(M,5,1)": 0.45, "C(M,7,1)": 0.03125}
    assert {name: values[name] for name in expected} == pytest.approx(expected)
    # Steam tables give water 0.9832 g/mL at 60 °C.
    densities = [values[name] / per_g_per_ml for name in ("DEN1", "DEN2", "DEN3", "DEN7")]
    assert densities == pytest.approx([0.9832, 0.9, 1.25, 0.8], rel=1e-3)
    assert read_utchem(api, result["text"])["formulation"]["temperature_c"] == pytest.approx(60)
    assert result["hand"]["largest_volume_error"] < 1e-6


def test_calcium_is_read_back_with_its_slope_and_its_constants(api):
    recipe = HAND | {"effective_salinity": {"calcium_slope": 0.8}, "critical_micelle_wt_pct": 0.01}
    state = {"brine": {"unit": "meq_per_l", "ions": {"Na": 450, "Ca": 50, "Cl": 500}}}
    state |= {"exchange": {"micelle_constant_ml_per_meq": 0.45}}
    result, values = exported(api, recipe, **state)
    assert [values[name] for name in ("CSEL7", "BETA6", "XKS", "EQW")] == pytest.approx([0.5, 0.8, 0.45, 420])
    assert (values["C(M,5,1)"], values["C(M,6,1)"]) == pytest.approx((0.5, 0.05))
    deck = read_utchem(api, result["text"])
    slug = {"salinity": deck["salinity"], "exchange": deck["exchange"]}
    assert error_of(api, result, recipe, state, deck["formulation"], slug, lambda each: each) < 1e-6


def test_a_mixture_that_is_always_one_phase_is_no_good_match(api):
    result, _ = exported(api, formulation(oil_fraction=0))
    assert {"poorly_determined", "poor_tension_match"} <= codes(result)


def test_the_slug_does_not_carry_the_rock_s_calcium(api):
    recipe = HAND | {"effective_salinity": {"calcium_slope": 0.8}}
    rock = {"micelle_constant_ml_per_meq": 0.45, "clay_constant_ml_per_meq": 0.25, "clay_capacity_meq_per_ml": 0.3}
    result, values = exported(api, recipe, salinity=0.2, exchange=rock | {"calcium_meq_per_ml": 0.2})
    cell = {"water_fraction": 0.49, "anions_meq_per_ml": 0.2, "surfactant_meq_per_ml": 10 / 420}
    pools = api.post("brine/exchange", calcium_meq_per_ml=0.2, **cell, **rock)["calcium_meq_per_ml"]
    assert values["C(M,6,1)"] == pytest.approx(pools["free"] + pools["on_micelles"] / 0.49)
    assert read_utchem(api, result["text"])["exchange"]["calcium_meq_per_ml"] == pytest.approx(0.2)

    brine = {"unit": "meq_per_l", "ions": {"Na": 450, "Ca": 50, "Cl": 500}}
    result, values = exported(api, recipe, brine=brine, exchange=rock)
    assert values["C(M,6,1)"] == pytest.approx(0.05) and "rock_without_calcium" in codes(result)


def test_freezing_is_not_written_as_no_temperature(api):
    result, _ = exported(api, HAND | {"temperature_c": 0}, unit_system="METRIC")
    assert read_utchem(api, result["text"])["formulation"]["temperature_c"] == pytest.approx(0, abs=1e-6)

"""A deck keeps the formulation's tension, its optimum and its slug."""

import re

import numpy as np
import pytest

from models.brine.salinity import SalinityScale
from service.microemulsion.flash import FlashRequest, flash
from service.simulators.export import export
from service.simulators.schemas import ExportRequest
from tests.support.calls import SHIFTS, case, codes, formulation
from tests.support.decks import EXPORT, deck_slug, read_utchem, utchem_fields

PUBLISHED = [*(f"Mu 2017 formulation {k}" for k in range(1, 6)), "Mu 2017 TRS 10-410"]
# A fifth of its equivalents are divalent, and it is far saltier than the optimum.
HARD = {"unit": "meq_per_l", "ions": {"Na": 800, "Ca": 150, "Mg": 50, "Cl": 900, "SO4": 100}}
CALCIUM = {"effective_salinity": {"calcium_slope": 0.6}, "exchange": {"micelle_constant_ml_per_meq": 0.45}}
ALKALI = {"alkali": {"salt": "Na2CO3", "background_salinity": 10_000}}
SOAP = {"conversion": 0.5, "optimum_salinity": 9000, "optimum_solubilization_ratio": 15}
DEAD = {"name": "crude", "eacn": 10, "density_g_per_ml": 0.9, "molar_mass_g_per_mol": 250}
DEAD |= {"acid_number_mg_koh_per_g": 0.8}
# Each with the words for its salts.
BRINES = {
    "NaCl": {},
    "brine with 20.0% hardness": {"brine": HARD} | CALCIUM,
    "total salt (Na2CO3 and a fixed 10,000 ppm of NaCl)": ALKALI | {"soap": SOAP, "estimate_missing": True},
    "total salt (Na2CO3 and a fixed 10,000 ppm of brine with 20.0% hardness)": ALKALI | {"brine": HARD} | CALCIUM,
}
ROCK = {"retention_mg_per_g": 0.2, "porosity": 0.2, "rock_density_g_per_ml": 2.5, "affinity": 500}


def higher_tensions(api, salinities, **choice):
    points = api.post("microemulsion/scan", sweep={"values": list(salinities)}, **choice)["points"]
    return np.array([max(point["oil_ift_mn_per_m"] or 0, point["water_ift_mn_per_m"] or 0) for point in points])


@pytest.mark.parametrize("name", PUBLISHED)
def test_the_default_deck_s_tension_is_within_a_factor_of_1_6_across_type_iii(api, name):
    route, request = case("export/deck_tension")
    result = api.post(route, **request | {"formulation_id": name})
    own = api.post("microemulsion/flash", formulation_id=name, salinity=result["tension"]["salinity"])
    type_iii = np.linspace(own["type_iii_range"]["lower"], own["type_iii_range"]["upper"], 100)
    salinities = np.append(type_iii, np.linspace(*result["hand"]["salinity_range"], 400))
    in_meq = SalinityScale(own["salinity_unit"]).to_grams(salinities) / 5.844
    ours = higher_tensions(api, salinities, formulation_id=name)
    theirs = higher_tensions(api, in_meq, formulation=read_utchem(api, result["text"])["formulation"])
    factor = np.maximum(ours / theirs, theirs / ours)[:100].max()
    assert factor < 1.6 and result["tension"]["largest_factor"] == pytest.approx(factor, rel=0.01)
    width_ratio = (theirs[100:] < 0.01).sum() / (ours[100:] < 0.01).sum()
    assert width_ratio > 0.8 and result["tension"]["width_ratio"] == pytest.approx(width_ratio, abs=0.04)
    assert not [warning for warning in result["warnings"] if warning["level"] == "doubt"]


@pytest.mark.parametrize(("kind", "default"), [("utchem", "balanced"), ("hand", "volumes"), ("chem2d", "volumes")])
def test_each_match_trades_the_volumes_for_the_tension(context, kind, default):
    request = {"formulation": formulation(cosolvents=[]), "format": kind}
    results = {
        match: export(ExportRequest(**request, match=match), context) for match in ("volumes", "balanced", "tension")
    }
    assert (np.diff([each.hand.largest_volume_error for each in results.values()]) > 0).all()
    assert (np.diff([each.tension.largest_factor for each in results.values()]) < 0).all()
    assert export(ExportRequest(**request), context).text == results[default].text


@pytest.mark.parametrize("gas", [{}, {"gas_oil_ratio_sm3_per_sm3": 60}], ids=["dead", "live"])
@pytest.mark.parametrize("salts", BRINES)
def test_the_deck_read_back_has_the_formulation_s_optimum_and_injects_it(context, salts, gas):
    recipe = formulation(model=SHIFTS, oil=DEAD | gas, pressure_mpa=20 if gas else None, **BRINES[salts])
    optimum = flash(FlashRequest(formulation=recipe, salinity=30_000), context).optimum_salinity
    result = export(ExportRequest(formulation=recipe, format="utchem"), context)
    slug = deck_slug(result.text, context)
    assert [slug.optimum_salinity, slug.salinity] == pytest.approx([optimum] * 2, rel=1e-5)
    of_brine = np.divide(*map(SalinityScale("ppm").to_grams, (10_000, optimum))) if "alkali" in recipe else 1
    assert slug.calcium_per_anion == pytest.approx(0.2 * of_brine if "brine" in recipe else 0)
    assert result.injections.salinity_of == salts
    dose = f"ppm in all: {optimum - 10_000:.6g} Na2CO3 + 10000 " if "alkali" in recipe else f"ppm of {salts}\n"
    assert dose in result.text
    assert ("Type III, effective salinity" in result.text) == ("brine" in recipe)
    assert result.tension.largest_factor < 1.6


def test_a_slug_and_its_drive_have_their_own_salinities_and_calcium_in_proportion(api, context):
    request = {"formulation": formulation(brine=HARD, **CALCIUM), "format": "utchem"}
    result = api.post(EXPORT, **request, salinity=26_800, drive_salinity=15_000)
    assert deck_slug(result["text"], context)[1:] == pytest.approx((26_800, 0.2))
    # NaCl brine of 1.5 wt% weighs 1.008 g/mL.
    anions = 15 * 1.008 / 58.44
    drive = [float(value) for value in result["text"].splitlines()[-1].split()]
    assert drive == pytest.approx([1, 0, 0, 0, anions, 0.2 * anions, 0, 0], rel=2e-3)
    assert "injected_in_type_ii" not in codes(result)
    assert "injected_in_type_ii" in codes(api.post(EXPORT, **request, brine=HARD))


@pytest.mark.parametrize(
    ("match", "share", "may_be_held"),
    [("balanced", 0.1, {True, False}), ("balanced", 0.999, {True}), ("tension", 0.5, {False})],
)
def test_a_type_i_drive_is_type_i_in_the_deck_or_the_salinity_that_is_gets_named(api, match, share, may_be_held):
    request = {"formulation": formulation(), "format": "utchem", "match": match}
    edge = api.post("microemulsion/flash", formulation=request["formulation"], salinity=3e4)["type_iii_range"]["lower"]
    free = api.post(EXPORT, **request)
    drive = (1 - share) * free["hand"]["model"]["lower_salinity"] + share * edge

    def type_in(result, salinity):
        deck, anions = read_utchem(api, result["text"]), SalinityScale("ppm").to_grams(salinity) / 5.844
        return api.post("microemulsion/flash", formulation=deck["formulation"], salinity=anions)["salinity_environment"]

    result = api.post(EXPORT, **request, drive_salinity=drive)
    assert type_in(free, drive) == "III" and result["tension"]["largest_factor"] < 1.6
    is_held = type_in(result, drive) == "I"
    assert is_held in may_be_held and is_held == ("drive_not_type_i" not in codes(result))
    if not is_held:
        named = re.search(r"Type I up to ([\d,]+) ppm", str(result["warnings"]))[1].replace(",", "")
        assert [type_in(result, float(named) * factor) for factor in (1, 1.03)] == ["I", "III"]


def test_a_brine_is_the_fixed_one_under_an_alkali_with_or_without_a_salinity(api):
    recipe = formulation(oil=DEAD, soap=SOAP, estimate_missing=True, **ALKALI, **CALCIUM)
    alone = api.post("microemulsion/flash", formulation=recipe, brine=HARD)
    held = api.post("microemulsion/flash", formulation=recipe | {"brine": HARD}, salinity=3e4)
    assert (alone["holds_for"], alone["optimum_salinity"]) == (
        held["holds_for"],
        pytest.approx(held["optimum_salinity"]),
    )
    deck = api.post(EXPORT, formulation=recipe, brine=HARD, format="utchem")
    fixed = SalinityScale("ppm").to_grams(10_000) / 5.844
    assert deck["injections"]["slug"]["calcium_meq_per_ml"] == pytest.approx(0.2 * fixed)
    assert "assumed_brine" in codes(alone) and "assumed_brine" in codes(deck) and "assumed_brine" not in codes(held)
    assert "soap_without_alkali" in codes(api.post("microemulsion/flash", formulation=recipe, salinity=10_000))


def test_a_retention_becomes_utchem_s_isotherm_and_eclipse_s_table(api):
    request = {"formulation": formulation(), "adsorption": ROCK | {"irreversible": True}}
    fields = utchem_fields(api.post(EXPORT, **request, format="utchem")["text"])
    # A millilitre of pores comes with 10 g of rock, which holds 2 mg of a surfactant of 1 g/mL.
    assert [float(fields[name]) for name in ("AD31", "AD32", "B3D")] == pytest.approx([0.002 * 500, 0, 500])

    result = api.post(EXPORT, **request, format="surfads", unit_system="LAB")
    table, rock = result["text"].partition("SURFADS\n")[2].split("/\nSURFROCK")
    g_per_ml, g_per_g = np.array(table.split(), dtype=float).reshape(-1, 2).T
    assert g_per_g == pytest.approx(0.0002 * 500 * g_per_ml / (1 + 500 * g_per_ml))
    assert rock.split() == ["2", "2.50000000E+00", "/"] and result["table"]["largest_error"] < 0.01
    assert api.refused(EXPORT, formulation=formulation(), format="surfads")["errors"][0]["field"] == "adsorption"


def test_a_drive_that_would_have_to_be_far_fresher_is_kept_by_matching_volumes(api):
    edge = api.post("microemulsion/flash", formulation=formulation(), salinity=3e4)["type_iii_range"]["lower"]
    request = {"formulation": formulation(), "format": "utchem", "drive_salinity": 0.9 * edge}
    (lost,) = [w for w in api.post(EXPORT, **request, match="tension")["warnings"] if w["code"] == "drive_not_type_i"]
    assert 'set match to "volumes"' in lost["message"]
    assert "drive_not_type_i" not in codes(api.post(EXPORT, **request, match="volumes"))


def test_a_drive_below_an_alkalis_background_is_of_the_brine_alone(api):
    result = api.post(EXPORT, formulation=formulation(**ALKALI), format="utchem", drive_salinity=8000)
    assert result["injections"]["salinity_of"].endswith("; the drive is of NaCl alone")
    assert "8000 ppm of NaCl alone, fresher than the background" in result["text"]
    assert "drive_without_alkali" in codes(result)

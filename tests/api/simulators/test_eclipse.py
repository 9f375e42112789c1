"""Eclipse's tables, as OPM's parser reads them."""

import numpy as np
import pytest
from opm.io.parser import Parser
from scipy.constants import barrel, inch, lbf, pound
from scipy.interpolate import RegularGridInterpolator

from models.brine.salinity import SalinityScale
from tests.support.calls import formulation, messages
from tests.support.decks import EXPORT, VISCOSITY

RECIPE = formulation(model={"temperature_coefficient_per_k": 0.01}, viscosity=VISCOSITY)
REGIONS = [{}, {"temperature_c": 60}, {"temperature_c": 90}]
# One unit of concentration in kg/m³, and of tension in mN/m.
UNITS = {"METRIC": (1, 1000), "FIELD": (pound / barrel, 1000 * lbf / inch), "LAB": (1000, 1)}
# The recipe has 1 wt% of a mixture that is half oil.
OWN_DOSE = 20


def parsed(result, units="METRIC", regions=None):
    sizes = result["tabdims"]
    assert f"NTPVT = {sizes['ntpvt']} and NPPVT of at least {sizes['nppvt']}." in result["text"]
    assert max(map(len, result["text"].splitlines())) <= 132
    tabdims = f"TABDIMS\n 1 {regions or sizes['ntpvt']} 20 {sizes['nppvt']} /"
    return Parser().parse_string(f"RUNSPEC\nOIL\nWATER\nBRINE\nSURFACT\n{units}\n{tabdims}\nPROPS\n{result['text']}")


def numbers(deck, keyword):
    return [np.array(record[0].get_raw_data_list()) for record in deck[keyword]]


def highest_tensions(api, salinities, **conditions):
    points = api.post("microemulsion/scan", formulation=RECIPE, sweep={"values": list(salinities)}, **conditions)
    return [max(point["oil_ift_mn_per_m"] or 0, point["water_ift_mn_per_m"] or 0) for point in points["points"]]


@pytest.mark.parametrize("units", UNITS)
def test_surfst(api, units):
    regions = [*REGIONS, {"salinity": 30000}]
    result = api.post(
        EXPORT, formulation=RECIPE, format="surfst", salinity=41000, unit_system=units, pvt_regions=regions
    )
    tables = [table.reshape(-1, 2) * UNITS[units] for table in numbers(parsed(result, units), "SURFST")]
    assert max(map(len, tables)) == result["tabdims"]["nppvt"]
    for table, region in zip(tables, regions, strict=True):
        concentration, tension = table.T
        state = {"salinity": 41000} | region
        assert (concentration[0], tension[0]) == pytest.approx((0, 50))
        assert [np.interp(OWN_DOSE, *table.T)] == pytest.approx(highest_tensions(api, [state.pop("salinity")], **state))
        assert np.diff(concentration).min() > 0 and np.abs(np.diff(np.log10(tension))).max() < 0.3


def test_one_surfst_table_is_two_comments_and_plain_rows(api):
    lines = api.post(EXPORT, formulation=RECIPE, format="surfst", salinity=41000)["text"].splitlines()
    assert (lines[2], lines[-1]) == ("SURFST", "/")
    assert np.interp(OWN_DOSE, *np.loadtxt(lines[3:-1]).T) == pytest.approx(1e-3 * 0.3 / 12**2)


@pytest.mark.parametrize("units", UNITS)
def test_surfstes_follows_salinity(api, units):
    result = api.post(EXPORT, formulation=RECIPE, format="surfstes", unit_system=units, pvt_regions=REGIONS)
    deck, (per_concentration, per_tension), sizes = parsed(result, units), UNITS[units], []
    salinities = np.linspace(15000, 110000, 200)
    salts = 10 * SalinityScale("ppm").to_grams(salinities)
    for nodes, table, region in zip(numbers(deck, "ESSNODE"), numbers(deck, "SURFSTES"), REGIONS, strict=True):
        rows = table.reshape(-1, 1 + nodes.size)
        sizes += [len(rows), nodes.size]
        tension = RegularGridInterpolator((rows[:, 0] * per_concentration, nodes * per_concentration), rows[:, 1:])
        errors = per_tension * tension((OWN_DOSE, salts)) / highest_tensions(api, salinities, **region) - 1
        assert np.abs(errors).max() <= result["table"]["largest_error"] < 0.25
        assert per_tension * rows[0, 1:] == pytest.approx(50)
    assert max(sizes) == result["tabdims"]["nppvt"]


def test_a_table_s_error_is_the_real_one(api):
    recipe, sweep = formulation(cosolvents=[]), {"values": [20000, 60000]}
    result = api.post(EXPORT, formulation=recipe, format="surfstes", sweep=sweep)
    (nodes,), (table,) = (numbers(parsed(result), name) for name in ("ESSNODE", "SURFSTES"))
    worst, rows = result["table"], table.reshape(-1, 3)
    at = (worst["at_concentration_kg_per_m3"], 10 * SalinityScale("ppm").to_grams(worst["at_salinity"]))
    in_table = 1000 * RegularGridInterpolator((rows[:, 0], nodes), rows[:, 1:], bounds_error=False)(at)
    doses = [each | {"wt_pct": each["wt_pct"] * at[0] / OWN_DOSE} for each in recipe["surfactants"]]
    true = api.post("microemulsion/flash", formulation=recipe | {"surfactants": doses}, salinity=worst["at_salinity"])
    assert worst["largest_error"] == pytest.approx(in_table / max(filter(None, true["ift_mn_per_m"].values())) - 1)
    assert messages(result, "poor_match")


def test_the_error_covers_the_optimum_that_soap_puts_between_two_doses(api):
    crude = {"eacn": 10, "density_g_per_ml": 0.9, "acid_number_mg_koh_per_g": 1.5}
    soap = {"conversion": 0.8, "optimum_salinity": 5000, "optimum_solubilization_ratio": 10}
    recipe = formulation(cosolvents=[], oil=crude, soap=soap, estimate_missing=True)
    result = api.post(EXPORT, formulation=recipe, format="surfst", salinity=15000)
    (table,) = numbers(parsed(result), "SURFST")
    sweep = {"variable": "surfactant_wt_pct", "start": 0.02, "stop": 2, "points": 900}
    scan = api.post("microemulsion/scan", formulation=recipe, salinity=15000, sweep=sweep)
    true = [max(point["oil_ift_mn_per_m"] or 0, point["water_ift_mn_per_m"] or 0) for point in scan["points"]]
    in_table = np.interp([OWN_DOSE * point["value"] for point in scan["points"]], *table.reshape(-1, 2).T)
    assert scan["optimum"] and any("Soap alone" in loss for loss in result["losses"])
    assert np.abs(1000 * in_table / true - 1).max() <= result["table"]["largest_error"] < 0.1


@pytest.mark.parametrize("units", UNITS)
def test_surfvisc_in_opm_s_own_units(api, units):
    recipe = RECIPE | {"cosolvents": []}
    result = api.post(EXPORT, formulation=recipe, format="surfvisc", unit_system=units, pvt_regions=[{}, {}])
    records = parsed(result, units)["SURFVISC"]
    assert len(records) == 2
    for record in records:
        concentration, viscosity = np.reshape(record[0].get_SI_data_list(), (-1, 2)).T
        assert (concentration[0], concentration[-1], concentration.size) == pytest.approx(
            (0, 2 * OWN_DOSE, result["tabdims"]["nppvt"])
        )
        share = concentration / 1000
        in_cp = (1 - share) * 0.8 * np.exp(2 * share) + share * 0.4 * np.exp(0.9 * (1 - share))
        assert viscosity == pytest.approx(1e-3 * in_cp)


def test_opm_refuses_a_deck_with_more_regions_than_tables(api):
    result = api.post(EXPORT, formulation=RECIPE, format="surfst", salinity=41000)
    with pytest.raises(RuntimeError, match="SURFST"):
        parsed(result, regions=2)


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"format": "surfvisc", "formulation": formulation()}, "formulation.viscosity"),
        ({"format": "surfst"}, "salinity"),
        ({"format": "surfst", "pvt_regions": [{"salinity": 4e4}, {}]}, "pvt_regions.1.salinity"),
        ({"format": "surfstes", "sweep": {"values": [4e4, 4e4]}}, "sweep"),
    ],
)
def test_what_a_table_needs_is_asked_for(api, body, field):
    assert api.refused(EXPORT, **{"formulation": RECIPE} | body)["errors"][0]["field"] == field

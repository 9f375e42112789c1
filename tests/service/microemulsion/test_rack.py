"""A rack's tubes, worked back from their masses, are the tubes that were asked for."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from service.errors import InvalidInput
from service.microemulsion.flash import FlashRequest, flash
from service.microemulsion.rack.plan import rack
from service.microemulsion.rack.schemas import RackRequest
from tests.support.racks import PER_GRAM, PER_ML, work_back

SIZES = {"molar_mass_g_per_mol": 500, "head_area_angstrom2": 60, "density_g_per_ml": 1.0}
MODEL = {"type": "hld_nac", "optimum_salinity": 40000, "optimum_solubilization_ratio": 12, "length_angstrom": 24}
SOFT = {
    "surfactants": [{"name": "mine", "wt_pct": 4, "active_pct": 25, **SIZES}],
    "cosolvents": [{"name": "SBA", "wt_pct": 1.5, "k_oil": 0.2, "k_surfactant": 11}],
    "model": MODEL,
}
# It is 9 % out of balance, and has ions that no salt on the shelf brings.
ROUGH = {"Na": 400, "K": 10, "Ca": 60, "Mg": 25, "Sr": 4, "Ba": 1, "Cl": 560, "Br": 5, "SO4": 30, "HCO3": 5}
HARD = SOFT | {
    "brine": {"unit": "meq_per_l", "ions": ROUGH},
    "exchange": {"micelle_constant_ml_per_meq": 0.45},
    "effective_salinity": {"calcium_slope": 0.8},
}
SODA = {"salt": "Na2CO3", "background_salinity": 10000}


def plan(context, formulation=SOFT, salinities=(20000, 40000), **more):
    return rack(RackRequest(formulation=formulation, salinities=list(salinities), **more), context).model_dump()


def stock(name, **wt_pct):
    return {"name": name, "ingredients": [{"name": each, "wt_pct": share} for each, share in wt_pct.items()]}


def doubts(result):
    return {each["code"] for each in result["warnings"] if each["level"] == "doubt"}


@settings(max_examples=150, deadline=None, derandomize=True)
@given(
    unit=st.sampled_from([*PER_GRAM, *PER_ML]),
    basis=st.sampled_from(["aqueous", "total"]),
    oil_fraction=st.floats(0.1, 0.6),
    percents=st.lists(st.just(0.0) | st.floats(0.01, 8), min_size=1, max_size=5),
    alkali=st.sampled_from([None, "Na2CO3", "NaOH"]),
    ions=st.none() | st.fixed_dictionaries({ion: st.floats(0.3 * meq, 2 * meq) for ion, meq in ROUGH.items()}),
    hydrates=st.booleans(),
    volume=st.floats(1, 50),
)
def test_each_tube_holds_what_was_asked(context, unit, basis, oil_fraction, percents, alkali, ions, hydrates, volume):
    one_percent = (PER_GRAM | PER_ML)[unit] / 100
    background = one_percent if alkali else 0
    formulation = SOFT | {
        "model": MODEL | {"optimum_salinity": 4 * one_percent},
        "salinity_unit": unit,
        "concentration_basis": basis,
        "oil_fraction": oil_fraction,
        "brine": ions and {"unit": "meq_per_l", "ions": ions},
        "alkali": alkali and {"salt": alkali, "background_salinity": background},
    }
    salinities = [background + percent * one_percent for percent in percents]
    result = plan(context, formulation, salinities, hydrates=hydrates, aqueous_volume_ml=volume)
    for salinity, tube in zip(salinities, result["tubes"], strict=True):
        found = work_back(result, tube)
        # Masses add exactly. Volumes do not: a strong brine shrinks as it is diluted.
        within = 1e-4 if unit in PER_GRAM else 0.01
        assert found.salinity == pytest.approx(salinity, rel=within)
        assert found.alkali_salinity == pytest.approx(salinity - background if alkali else 0, rel=within)
        per_aqueous = 1 / (1 - oil_fraction) if basis == "total" else 1
        assert found.aqueous_wt_pct == pytest.approx({"mine": per_aqueous, "SBA": 1.5 * per_aqueous})
        assert found.oil_fraction == pytest.approx(oil_fraction, rel=0.01)
        assert min(addition["grams"] for addition in tube["additions"]) >= 0
        if ions and salinity:
            hard, anions = (sum(map(ions.get, of.split())) for of in ("Ca Mg Sr Ba", "Cl Br SO4 HCO3"))
            assert found.hardness == pytest.approx(hard / anions, rel=1e-4)


def test_the_salts_of_a_rough_analysis_give_its_optimum(context):
    expected = flash(FlashRequest(formulation=HARD, salinity=1000), context).optimum_salinity
    result = plan(context, HARD, [expected], hydrates=True)
    assert result["optimum_salinity"] == pytest.approx(expected) and expected < 0.8 * MODEL["optimum_salinity"]
    brine = work_back(result, result["tubes"][0]).brine
    assert flash(FlashRequest(formulation=HARD, brine=brine), context).hld == pytest.approx(0, abs=1e-4)
    assert [[each["name"] for each in made["ingredients"]] for made in result["stocks"]] == [
        [],
        ["NaCl", "KCl", "CaCl2·2H2O", "MgCl2·6H2O"],
        ["Na2SO4", "NaHCO3"],
        ["mine", "SBA"],
    ]
    assert "CaCl2" in result["salinity_of"] and "without Sr, Ba, Br" in str(result["warnings"])


def test_an_ordinary_rack_raises_no_doubt(context):
    result = plan(context)
    assert (result["salinity_of"], result["optimum_salinity"], doubts(result)) == ("NaCl", pytest.approx(40000), set())


def test_the_labs_own_stocks_are_used(context):
    result = plan(context, salinities=[40000], stocks=[stock("DI"), stock("salt", NaCl=20), stock("soap", mine=40)])
    grams = {each["stock"]: each["grams"] for each in result["tubes"][0]["additions"]}
    shares = {name: mass / sum(grams.values()) for name, mass in grams.items()}
    assert shares == pytest.approx({"DI": 0.45, "salt": 0.2, "soap": 0.1, "Chemical stock": 0.25})


def test_an_option_that_the_labs_stocks_leave_idle_is_named(context):
    result = plan(context, stocks=[stock("salt", NaCl=20)], stock_salinity=100000, stock_strength=5)
    assert "stock_salinity" in str(result["warnings"]) and "stock_strength" not in str(result["warnings"])


def test_a_stock_is_as_strong_as_was_asked(context):
    result = plan(context, stock_salinity=150000, stock_strength=5, active_pct={"SBA": 50})
    weighed = {each["name"]: each["wt_pct"] for made in result["stocks"] for each in made["ingredients"]}
    assert weighed == pytest.approx({"NaCl": 15, "mine": 20, "SBA": 15})


def test_a_very_salty_rack_gets_stronger_chemicals(context):
    result = plan(context, salinities=[220000])
    assert result["stock_strength"] > 4 and result["stocks"][1]["ingredients"][0]["wt_pct"] < 26.4


def test_a_live_oil_has_another_optimum_in_a_pipette(context):
    oil = {"eacn": 10, "density_g_per_ml": 0.85, "molar_mass_g_per_mol": 200, "gas_oil_ratio_sm3_per_sm3": 50}
    result = plan(context, SOFT | {"oil": oil, "model": MODEL | {"eacn_coefficient": 0.17}})
    assert result["optimum_salinity"] < result["dead_oil_optimum_salinity"] == pytest.approx(40000)
    assert "dead_oil_in_tubes" in doubts(result)


def test_a_first_rack_needs_no_model(context):
    result = plan(context, {"surfactants": [{"name": "new", "wt_pct": 1}], "model": {"type": "hld_nac"}})
    assert result["optimum_salinity"] is None
    assert work_back(result, result["tubes"][0]).aqueous_wt_pct == pytest.approx({"new": 1})


def test_doubts(context):
    assert doubts(plan(context, salinities=[50, 40000])) == {"small_addition"}
    assert "precipitate" in doubts(plan(context, HARD | {"alkali": SODA}))
    assert doubts(plan(context, SOFT | {"alkali": SODA})) == set()


@pytest.mark.parametrize(
    ("request_", "field", "words"),
    [
        ({"stocks": [stock("salt", NaCl=28)]}, "stocks.0", "past saturation"),
        ({"stocks": [stock("soda", Na2CO3=20)]}, "stocks.0", "past saturation"),
        ({"stock_salinity": 300000}, "stock_salinity", "past saturation"),
        ({"salinities": [220000], "stock_strength": 2}, "stock_strength", "past saturation"),
        ({"salinities": [270000]}, "salinities.0", "past saturation"),
        ({"stock_salinity": 45000, "stock_strength": 4}, "stock_salinity", "too weak"),
        ({"stocks": [stock("salt", NaCl=3)]}, "stocks", "too weak"),
        ({"stocks": [stock("both", mine=20, SBA=20)]}, "stocks", "cannot make"),
        ({"stocks": [stock("salt", NaBr=3)]}, "stocks.0.ingredients.0.name", "NaBr"),
        ({"stock_strength": 50}, "stock_strength", "Undiluted"),
        ({"formulation": SOFT | {"alkali": SODA}, "salinities": [5000]}, "salinities.0", "below the background"),
    ],
)
def test_refusals(context, request_, field, words):
    with pytest.raises(InvalidInput, match=words) as refusal:
        plan(context, **request_)
    assert refusal.value.field == field

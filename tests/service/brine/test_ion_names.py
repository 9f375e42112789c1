"""Brines as databases, geochemical programs and labs write them."""

import pytest
from pydantic import ValidationError

from service.brine.properties import BrineRequest, analyse
from service.brine.symbols import constituent_named, ion_in_heading

SALT = {"Na": 11000, "Cl": 17000}


def read(ions, unit="mg_per_l", **more):
    return analyse(BrineRequest(brine={"unit": unit, "ions": ions, **more}))


def test_a_row_of_the_usgs_produced_waters_database():
    result = read({"KNa": 21000, "Ca": 2400, "Mg": 600, "FeTot": 12, "Cl": 37500, "SO4": 900, "HCO3": 310})
    assert (round(result.salinity.ppm), result.warnings) == (60883, [])


@pytest.mark.parametrize(
    ("written", "mg_per_l"),
    [
        ({"Ca[+2]": 40, "SO4[-2]": 96}, {"Ca": 40, "SO4": 96}),
        ({"Calcium (Ca2+)": 40, "Magnesium, dissolved": 9, "K+(aq)": 5}, {"Ca": 40, "Mg": 9, "K": 5}),
        ({"S(6)": 96, "C(4)": 61, "Fe(2)": 3, "N(5)": 14.007}, {"SO4": 96, "HCO3": 61, "Fe": 3, "NO3": 62.004}),
        ({"Sulfate as S": 32.06, "Ca (as CaCO3)": 100.086}, {"SO4": 96.06, "Ca": 40.078}),
        ({"Si": 28.085}, {"SiO2": 60.084}),
        ({"Si as SiO2": 60}, {"SiO2": 60}),
        ({"Alkalinity": 50.043}, {"HCO3": 61.016}),
        ({"ALKHCO3": 61, "C(4)": 90}, {"HCO3": 61}),
        ({"FeTot": 12, "FeII": 9}, {"Fe": 9}),
        ({"KNa": 11022.99}, {"K": 39.098}),
        ({"Total hardness": 200.172, "Ca": 40.078}, {"Ca": 40.078, "Mg": 24.305}),
    ],
)
def test_what_a_name_means(written, mg_per_l):
    assert read(SALT | written).ions_mg_per_l == pytest.approx(SALT | mg_per_l)


def test_moles():
    assert read({"Na[+1]": 500, "Cl[-1]": 500}, "mmol_per_l").salinity.mg_per_l == pytest.approx(29220)
    assert read({"Ca": 0.1, "Cl": 0.2}, "mol_per_l").hardness_meq_per_l == pytest.approx(200)
    # Two moles of NaCl, in a kilogram of water.
    assert read({"Na": 2, "Cl": 2}, "mol_per_kg").salinity.wt_pct == pytest.approx(100 * 116.88 / 1116.88)
    assert read({"Na": 2, "Alkalinity": 2}, "mmol_per_l").salinity.meq_per_ml == pytest.approx(0.002)


def test_traces_and_what_is_no_ion_are_left_out_with_a_note():
    result = read(SALT | {"Al": 2, "FeIII": 1, "pH": 7, "TDS": 28000, "Ra226": 3000}, below_detection={"Hg": 0.1})
    assert (result.salinity, result.hardness_meq_per_l) == (read(SALT).salinity, 0)
    assert {(each.code, each.level) for each in result.warnings} == {("ions_left_out", "note")}
    assert all(name in str(result.warnings) for name in ("Al", "FeIII", "pH", "TDS"))


def test_an_unknown_that_could_be_the_hardness_is_a_doubt():
    assert [each.level for each in read(SALT | {"Kalzium": 200}).warnings] == ["doubt"]


def test_a_major_unknown_is_refused_with_all_the_others_and_no_wild_guess():
    with pytest.raises(ValidationError) as refusal:
        read(SALT | {"Al": 900, "Rb": 1, "sulfite": 1, "Magnesum": 3})
    (message,) = (each["msg"] for each in refusal.value.errors())
    assert "'Al', 'Rb', 'sulfite', 'Magnesum'" in message
    assert message.count("?") == 1 and "'Magnesum' magnesium?" in message


@pytest.mark.parametrize(
    ("heading", "ion"),
    [
        ("Calcium (mg/L)", "Ca"),
        ("Mg, ppm", "Mg"),
        ("SO₄²⁻ [meq/L]", "SO4"),
        ("sodium_mg_per_l", "Na"),
        ("KNa", "Na+K"),
        ("Nitrate (mg/L as N)", "NO3 as N"),
        ("Nitrate as N (mg/L)", "NO3 as N"),
        *((heading, None) for heading in ("NaCl (ppm)", "Temperature (K)", "Na2CO3", "CaCl2", "Al", "S", "Total")),
    ],
)
def test_a_heading(heading, ion):
    assert ion_in_heading(heading) == ion
    assert ion is None or constituent_named(ion)

"""A value counts only for what its label, its mark or its qualifier says. All values are synthetic."""

import pytest

from service.formulations.schema import Formulation
from service.importing.brines import BrineSheetOptions, read_brines
from service.scans.doses import stated_doses
from service.settings import Settings
from tests.support.sheets import codes, doubts, read

TABLE = "NaCl (wt%),Oil ratio,Water ratio\n1,2,30\n2,6,11\n3,12,5\n"


def under(text, **options):
    return read(f"{text}\n\n{TABLE}".encode(), **options)


def recipe(heading, first, second):
    return under(f"Role,Chemical,{heading}\nSurfactant,IOS 2024,{first}\nCo-solvent,IBA,{second}")


@pytest.mark.parametrize(
    ("heading", "first", "second"),
    [
        *((each, 1.5, 2) for each in ("wt% active", "Active (wt%)", "Concentration", "Active matter (% w/w)")),
        ("Dose (wt% as supplied),Activity (%)", "10,15", "2,100"),
        ("% active,wt% as received", "30,5", "100,2"),
        ("As supplied (wt%),Active (wt%)", "5,1.5", "2,2"),
    ],
)
def test_a_recipe_gives_doses_of_active_matter(heading, first, second):
    result = recipe(heading, first, second)
    assert result.data.wt_pct == pytest.approx({"IOS 2024": 1.5, "IBA": 2})
    assert not doubts(result)


@pytest.mark.parametrize(
    ("heading", "first"),
    [("Level", 1.5), ("Dose (wt% as supplied)", 10), ("wt%", "tbd"), ("wt%", ""), ("Concentration", 15000)],
)
def test_a_dose_that_was_not_read_is_a_doubt(heading, first):
    result = recipe(heading, first, 2)
    assert "IOS 2024" not in (result.data.wt_pct or {})
    assert doubts(result)


@pytest.mark.parametrize(
    ("text", "field", "value"),
    [
        ("Bubble point,1800 psig", "pressure_mpa", None),
        ("Bubble point,1800 psig\nTest pressure,ambient", "pressure_mpa", 0.101325),
        ("Injection pressure,200 bar", "pressure_mpa", None),
        ('"Psat, 12 MPa"', "pressure_mpa", None),
        ("Overburden,30 MPa\nScan at 10 MPa", "pressure_mpa", 10),
        ("Reservoir temperature,95 C\nTest temperature,RT", "temperature_c", 22),
        ("Reservoir temperature,95 C\nTest temperature,ambient (24 C)", "temperature_c", 24),
        ("Reservoir temperature,95 C\nTest temperature,24 C (RT)", "temperature_c", 24),
        ("Reservoir,95 C\nTubes kept at room temperature", "temperature_c", 22),
        ("Reservoir temperature,95 C\nStocks kept at room temperature", "temperature_c", 95),
        ("Reservoir temperature,95 C\nOven temperature,see log", "temperature_c", None),
        ("Reservoir temp,95 C\nTemperature,Room", "temperature_c", 22),
        ("Room temperature,21 C\nOven,60 C", "temperature_c", 60),
        ("Aqueous stability at 85 C,4.5 wt%", "temperature_c", None),
        ("Aqueous stability at 85 C,4.5 wt%\nOven,60 C", "temperature_c", 60),
        ("CMC at 25 C,0.01 wt%\nOven,60 C", "temperature_c", 60),
        ("Aqueous stability at 85 C,4.5 wt%", "aqueous_stability_salinity", 4.5),
        ("Aq. stability @ 185 °F: 45000 ppm", "aqueous_stability_salinity", 4.5),
        ("Aqueous stability,4.5 wt% at 85 C", "aqueous_stability_salinity", 4.5),
        ("Oil,80% crude + 20% toluene", "oil_fraction", None),
        ("Scan with 85% crude + 15% cyclohexane", "oil_fraction", None),
        ("Scan with 30% crude + 70% brine", "oil_fraction", 0.3),
    ],
)
def test_a_value_is_the_tubes_only_if_its_label_says_so(text, field, value):
    assert getattr(under(text).data, field) == (value and pytest.approx(value))


def test_room_temperature_is_asked_about_until_it_is_given():
    assert "temperature_assumed" in codes(under("Temperature,RT"))
    answered = under("Temperature,RT", temperature_c=19)
    assert answered.data.temperature_c == 19
    assert not doubts(answered)


@pytest.mark.parametrize(("salinity", "oil"), [("NaCl (%)", "Vo/Vs"), ("NaCl, %", "Oil sol. ratio")])
def test_pasted_text_with_tubes_across_keeps_rows_that_start_blank(salinity, oil):
    text = f"Scan 9, 45 C\n\n{salinity} 1 2 3 4\nType I I III II\n{oil} 2 5 12 -\nVw/Vs - - 11 6\n"
    tubes = read(text.encode()).data.observations
    assert [(each.oil_ratio, each.water_ratio) for each in tubes] == [(2, None), (5, None), (12, 11), (None, 6)]


def test_a_pasted_row_that_lacks_a_value_is_a_doubt():
    assert doubts(read(b"NaCl (%) 1 2 3 4\nVo/Vs 2 5 12 20\nVw/Vs 20 11 6\n"))


@pytest.mark.parametrize(("gel", "mean"), [("*", "a"), ("†", "(b)"), ("¹", "²")])
def test_a_footnote_is_a_remark_on_the_tube_with_its_mark(gel, mean):
    rows = (
        f"1,2,30\n2,6.1{gel},11\n3,12,5.0{mean}\n4,20,3\n\n{gel} gel at the interface, unreliable\n{mean} mean of two\n"
    )
    result = read(f"NaCl (wt%),Oil ratio,Water ratio\n{rows}".encode())
    assert [(each.salinity, each.water_ratio) for each in result.data.observations] == [(1, 30), (3, 5), (4, 3)]
    assert "note_not_applied" not in codes(result)


@pytest.mark.parametrize(
    "text",
    [
        "Sample,Test,Result,Unit,Qualifier\nA,NaCl,1,wt%,\nA,Type,I,,\nA,IFT,0.01,mN/m,=\n"
        "B,NaCl,20000,ppm,\nB,NaCl,2,wt%,\nB,Type,III,,\nB,IFT,0.001,mN/m,<\n",
        "NaCl (wt%),Type,Flag,IFT (mN/m)\n1,I,,0.01\n2,III,LT,0.001\n",
    ],
)
def test_a_limit_is_no_measurement_and_a_result_may_have_two_units(text):
    result = read(text.encode())
    assert [(each.salinity, each.ift_mn_per_m) for each in result.data.observations] == [(1, 0.01), (2, None)]
    assert "cell_set_aside" in codes(result)


@pytest.mark.parametrize(
    "text",
    [
        "Parameter,Unit,Sea,Well\nSodium,mg/L,10800,23000\nCalcium,mg/L,410,2400\nChloride,mg/L,17400,39700\n",
        "Ion,Sea (mg/L),Well (g/L)\nSodium,10800,23\nCalcium,410,2.4\nChloride,17400,39.7\n",
        "Analyte,Sea,Well,Units\nNa,10800,23000,mg/L\nCa,410,2400,mg/L\nCl,17400,39700,mg/L\n",
    ],
)
def test_brines_may_stand_side_by_side(text):
    sea, well = read_brines(text.encode(), BrineSheetOptions(), Settings()).brines
    assert (sea.name[:3], sea.brine.unit, sea.brine.ions["Ca"]) == ("Sea", "mg_per_l", 410)
    assert well.brine.ions["Ca"] == pytest.approx(2400)


@pytest.mark.parametrize("lower", ["Height of lower aqueous phase", "Bottom brine layer height"])
def test_a_layer_may_be_named_by_its_place_and_its_liquid(lower):
    text = (
        f"NaCl (wt%),{lower} (mm),Height of middle phase (mm),Height of upper oil phase (mm)\n2,30,25,45\n3,40,25,35\n"
    )
    assert [each.read_as for each in read(text.encode()).report.columns][1:] == [
        "excess_brine",
        "microemulsion",
        "excess_oil",
    ]


@pytest.mark.parametrize(
    ("own", "stated", "doses"),
    [([1], {"Surfactant": 2}, [2]), ([0.75, 0.25], {"Total surfactant": 2}, [1.5, 0.5])],
)
def test_a_dose_of_surfactant_is_the_total_of_the_blend(own, stated, doses):
    blend = [{"name": f"S{k}", "wt_pct": dose} for k, dose in enumerate(own)]
    formulation = Formulation.model_validate({"surfactants": blend, "model": {"type": "hld_nac"}})
    assert stated_doses(formulation, stated) == (doses, {}, [])
    assert "Surfactant" in stated_doses(formulation, {"Surfactant": 2, "Co-surfactant": 1}).unknown


@pytest.mark.parametrize(
    ("stated", "soap", "omitted"),
    [
        ({"IBA": 2}, None, []),
        ({"Alcohol": 2}, None, []),
        ({"IBA": 2}, {}, ["S1", "S2"]),
        ({"S1": 1}, None, ["S2", "IBA"]),
        ({"Another": 1, "IBA": 2}, None, ["S1", "S2"]),
    ],
)
def test_doses_of_cosolvents_alone_are_no_recipe_unless_there_is_soap(stated, soap, omitted):
    s1, s2, iba = ({"name": name, "wt_pct": 1} for name in ("S1", "S2", "IBA"))
    formulation = Formulation(surfactants=[s1, s2], cosolvents=[iba], soap=soap, model={"type": "hld_nac"})
    assert [each.name for each in stated_doses(formulation, stated).omitted] == omitted


@pytest.mark.parametrize(
    ("text", "celsius", "mpa"),
    [
        ("Reservoir data\nPressure (MPa),24\n\nTest conditions\nTemperature (C),60", 60, None),
        ("Reservoir data\nTemperature (C),95\nPressure (MPa),24\nTest conditions\nTemperature (C),60", 60, None),
        ("Reservoir data\nPressure (MPa),24\nTemperature (C),95\nOven temperature (C),60", 60, None),
        ("Reservoir conditions:\nT = 95 C\nP = 24 MPa\n\nTemperature,60 C\nPressure,2 MPa", 60, 2),
        ("Field data,,,Test conditions\nTemperature (C),95,,Temperature (C),60\nPressure (MPa),24", 60, None),
        ("Reservoir data\nTemperature (C),95", 95, None),
        ("Reservoir,Bakken\nTemperature (C),60\nPressure (MPa),2", 60, 2),
        ("Scan at reservoir conditions\nTemperature (C),95\nPressure (MPa),24", 95, 24),
    ],
)
def test_a_panels_heading_says_whose_values_it_holds(text, celsius, mpa):
    result = under(text)
    assert (result.data.temperature_c, result.data.pressure_mpa) == (celsius, mpa)
    assert "condition_not_read" not in codes(result)


def test_a_note_may_say_that_doses_are_as_supplied_and_a_plain_dose_beside_activities_is_a_doubt():
    noted = recipe("Dose (wt%),Activity (%)", "5,30", "2,100\nAll doses as supplied")
    assert noted.data.wt_pct == pytest.approx({"IOS 2024": 1.5, "IBA": 2}) and not doubts(noted)
    unknown = recipe("Dose (wt%)", 5, "2\nAll doses as supplied")
    assert unknown.data.wt_pct == {"IBA": 2} and doubts(unknown)
    assert doubts(under("Surfactant (wt%),2\nAll doses as supplied"))
    assert doubts(recipe("Dose (wt%),Activity (%)", "5,30", "2,100")) == {"condition_assumed"}
    assert not doubts(recipe("Dose (wt% active),Activity (%)", "5,30", "2,100"))
    assert not doubts(recipe("Dose (wt%)", 5, "2\nChemicals were used as received"))


def test_a_rejected_result_is_set_aside_and_an_unknown_code_is_a_doubt():
    rows = "A,1,Oil ratio,J,2\nA,1,Water ratio,,30\nB,2,Oil ratio,R,99\nB,2,Water ratio,=,11\nC,3,Oil ratio,Q,12\n"
    text = f"Sample,NaCl (wt%),Analyte,Qualifier,Result\n{rows}"
    result = read(text)
    assert [(each.oil_ratio, each.water_ratio) for each in result.data.observations] == [
        (2, 30),
        (None, 11),
        (12, None),
    ]
    (doubt,) = [each.message for each in result.report.warnings if each.level == "doubt"]
    assert "'Q'" in doubt and "D6" in doubt
    assert not codes(result) & {"column_not_used", "cells_not_used"}
    assert len(read(text, words='{"Q": "rejected"}').data.observations) == 2
    wide = read("NaCl (wt%),Oil ratio,Flag\n1,2,\n2,99,R\n3,12,\n")
    assert [each.oil_ratio for each in wide.data.observations] == [2, 12]


@pytest.mark.parametrize(("words", "is_doubt"), [("no gel; read twice", False), ("read at 25 C", True)])
def test_a_footnote_is_reported_once(words, is_doubt):
    result = read(f"{TABLE}4,20†,3\n\n† {words}\n")
    assert [each.level == "doubt" for each in result.report.warnings if words in each.message] == [is_doubt]


def test_ion_analyses_are_not_called_a_recipe():
    result = under("Ion,Formation (mg/L),Seawater (g/L)\nNa,30000,10.8\nCl,52400,19.4\nSO4,<10,2.7")
    assert doubts(result) and "recipe" not in str(result.report.warnings)


@pytest.mark.parametrize(
    ("reservoir", "test", "expected"),
    [
        ("Water cut (%),90", "Oil,decane", {"oil_fraction": None}),
        ("WOR,9", "WOR,1", {"oil_fraction": 0.5}),
        ("EACN,7", "EACN,10", {"eacn": 10}),
        ("EACN,7\nOil,Crude A", "Temperature (C),40", {"eacn": 7, "oil": "Crude A"}),
        ("EACN,7\nOil,Crude A", "Oil,decane", {"eacn": None, "oil": "decane"}),
    ],
)
def test_a_reservoirs_oil_stands_in_for_the_tests_and_its_water_cut_does_not(reservoir, test, expected):
    result = under(f"Reservoir data\n{reservoir}\n\nTest conditions\n{test}")
    assert {name: getattr(result.data, name) for name in expected} == expected and not doubts(result)


def test_the_tests_brine_outranks_the_reservoirs():
    ions = "Na (mg/L),{}\nCl (mg/L),{}\n".format
    own, theirs = f"Test conditions\n{ions(2300, 3550)}", f"Reservoir data\n{ions(4600, 7100)}"
    assert under(f"{theirs}\n{own}").data == under(own).data != under(theirs).data


def test_a_panels_last_row_is_no_part_of_the_heading():
    result = under("Reservoir data,,,Test conditions\nTemperature (C),95,,Temperature (C),40\nEACN,7,,Oil,decane")
    assert (result.data.oil, result.data.eacn, result.data.temperature_c) == ("decane", None, 40)
    assert not doubts(result)


@pytest.mark.parametrize("layout", ["{},2\n{},30", "{},2,,{},30", "{},{}\n2,30"])
def test_a_labelled_dose_as_supplied_takes_the_activity_next_to_it(layout):
    result = under(layout.format("Surfactant (wt% as supplied)", "Activity (%)"))
    assert result.data.wt_pct == pytest.approx({"Surfactant": 0.6}) and not doubts(result)


def test_a_dose_as_supplied_with_no_activity_gets_one_doubt():
    result = under("Surfactant (wt% as supplied),2")
    assert not result.data.wt_pct and [each.level for each in result.report.warnings].count("doubt") == 1

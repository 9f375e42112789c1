"""Labelled values, recipes and ion analyses, wherever they stand round a table. All values are synthetic."""

import json
from datetime import datetime
from itertools import product

import pytest

from service.errors import InvalidInput
from tests.support.sheets import codes, delimited, doubts, read, xlsx

TABLE = [["Salinity (wt%)", "Oil ratio", "Water ratio"], [1, 2, 30], [2, 6, 11], [3, 12, 5]]
STATED = {"temperature_c": 85, "oil": "Well 9", "oil_fraction": 0.25}
PANELS = {
    "unit in the label": [["Test temp. (°C)", 85], ["Crude", "Well 9"], ["WOR", 3]],
    "unit in a cell": [["Oil name:", "Well 9"], ["Oven temperature:", 185, "°F"], ["Oil", 25, "vol%"]],
    "unit with the value": [["Hydrocarbon", "Well 9"], ["T", "358.15 K"], ["Oil:water", "1:3"]],
    "in one cell": [["Crude oil: Well 9"], ["Temperature = 85 °C"], ["Water cut: 75%"]],
    "over their values": [["Operator", "Oil", "Temperature (°C)", "Oil fraction"], ["MK", "Well 9", 85, 0.25]],
    "with a row of units": [["Temperature", "Oil cut"], ["°C", "%"], [85, 25], ["Oil", "Well 9"]],
    "two in a line": [["Oil", "Well 9", "Temp (C)", 85], ["Oil volume", "1 mL", "Aqueous volume", "3 mL"]],
    "under headings": [
        ["Parameter", "Value", "Unit"],
        ["Temperature", 85, "C"],
        ["Oil", "Well 9"],
        ["O/W ratio", "25/75"],
    ],
    "with others": [
        ["Reservoir temperature", 95, "°C"],
        ["Incubation temperature", 85, "°C"],
        ["Viscosity", 12, "cP"],
        ["Dead oil", "Well 9"],
        ["Brine/oil ratio", 3],
        ["Prepared by", "AB"],
        ["Date mixed", datetime(2026, 3, 2)],
    ],
}
DOSES = {"C16 sulfate": 0.75, "IOS 2024": 0.25, "IBA": 2}
RECIPES = {
    "roles and stocks": [
        ["Role", "Chemical", "Lot", "Stock (wt%)", "Dose (wt%)"],
        ["Primary surfactant", "C16 sulfate", "A-1", 4, 0.75],
        ["Cosurfactant", "IOS 2024", "A-2", 4, 0.25],
        ["Alcohol", "IBA", "B-7", 20, 2],
    ],
    "names first": [
        ["Product", "Function", "wt%"],
        ["C16 sulfate", "surfactant", 0.75],
        ["IOS 2024", "surfactant", 0.25],
        ["IBA", "co-solvent", 2],
    ],
    "with a total": [
        ["Component", "Type", "Active (%)", "wt% in aqueous"],
        ["C16 sulfate", "Surfactant", 85, 0.75],
        ["IOS 2024", "Co-surfactant", 22, 0.25],
        ["IBA", "Co-solvent", 100, 2],
        ["Total", None, None, 3],
    ],
    "no headings": [
        ["Surfactant 1", "C16 sulfate", 0.75, "wt%"],
        ["Surfactant 2", "IOS 2024", "2500 ppm"],
        ["Solvent", "IBA", "2%"],
    ],
    "across": [["Component", "C16 sulfate", "IOS 2024", "IBA"], ["Concentration (wt%)", 0.75, 0.25, 2]],
    "units in cells": [
        ["Name", "Amount", "Unit"],
        ["C16 sulfate", 0.75, "wt%"],
        ["IOS 2024", 0.25, "wt%"],
        ["IBA", 2, "wt%"],
    ],
    "pairs": [
        ["Surfactant", "C16 sulfate"],
        ["Surfactant conc. (wt%)", 0.75],
        ["IOS 2024", 0.25, "wt%"],
        ["IBA content (wt%)", 2],
    ],
}
IONS = {"Na": 10000, "Ca": 400, "Mg": 1200, "Cl": 19000}
ANALYSES = {
    "a list": [
        ["Sodium", 10000, "mg/L"],
        ["Ca2+", 400, "mg/L"],
        ["Mg²⁺", "1,200 mg/L"],
        ["Cl⁻ (mg/L)", 19000],
        ["TDS", 30600, "mg/L"],
    ],
    "a table": [
        ["Ion", "mg/L", "meq/L"],
        ["Na+", 10000, 435],
        ["Ca++", 400, 20],
        ["Mg++", 1200, 99],
        ["Cl-", 19000, 536],
    ],
    "across": [["Brine composition (mg/L)"], list(IONS), list(IONS.values())],
}
PLACES = ("above", "below", "right", "left", "worksheet")


def placed(panel, place, table=TABLE):
    if place == "worksheet":
        return xlsx({"Setup": panel, "Data": table})
    if place in ("above", "below"):
        return xlsx({"Data": [*panel, [], *table] if place == "above" else [*table, [], *panel]})
    left, right = (table, panel) if place == "right" else (panel, table)
    width, height = max(map(len, left)) + 1, max(len(left), len(right))
    left, right = ([*part, *[[]] * (height - len(part))] for part in (left, right))
    return xlsx({"Data": [[*a, *[None] * (width - len(a)), *b] for a, b in zip(left, right, strict=True)]})


def read_round(panel, place):
    result = read(placed(panel, place))
    assert [[tube.salinity, tube.oil_ratio, tube.water_ratio] for tube in result.data.observations] == TABLE[1:]
    assert not doubts(result)
    return result


@pytest.mark.parametrize(("name", "place"), list(product(PANELS, PLACES)))
def test_conditions_are_read_wherever_they_stand(name, place):
    data = read_round(PANELS[name], place).data
    assert {field: getattr(data, field) for field in STATED} == pytest.approx(STATED)


@pytest.mark.parametrize(("name", "place"), list(product(RECIPES, PLACES)))
def test_a_recipe_is_read_wherever_it_stands(name, place):
    result = read_round(RECIPES[name], place)
    assert result.data.wt_pct == DOSES
    if name in ("roles and stocks", "names first", "with a total", "no headings"):
        assert [each.name for each in result.formulation.surfactants] == ["C16 sulfate", "IOS 2024"]
        assert [each.name for each in result.formulation.cosolvents] == ["IBA"]
    else:
        assert result.formulation is None


@pytest.mark.parametrize(("name", "place"), list(product(ANALYSES, PLACES)))
def test_an_ion_analysis_is_read_wherever_it_stands(name, place):
    brine = read_round(ANALYSES[name], place).data.brine
    assert (brine.unit, brine.ions) == ("mg_per_l", IONS)


@pytest.mark.parametrize(
    "panel",
    [
        [["Temperature", 85]],
        [["Temperature (°C)", 60, 85]],
        [["Temperature (°C)", 60], ["Test temperature (°C)", 85]],
        [["Polymer", "HPAM", 1500, "ppm"]],
        [["Na", 100, "mg/L"], ["Ca", 5, "meq/L"]],
        [["Ion (mg/L)", "Seawater", "Formation"], ["Na", 10000, 30000], ["Cl", 19000, 50000]],
        [["Brine", "seawater"]],
        [["Na2CO3", 1, "wt%"]],
        [["Name", "Role", "Share"], ["AOT", "Surfactant", 1]],
        [["Shear", 300, "rpm"]],
    ],
    ids=str,
)
def test_a_value_that_is_not_used_is_a_doubt(panel):
    result = read(placed(panel, "above"))
    assert result.data.model_dump(exclude_none=True).keys() == {"type", "salinity_unit", "observations"}
    assert doubts(result)


def test_a_label_s_question_can_be_answered():
    content = placed([["Temperature", 185]], "right")
    asked = read(content).report.questions[0]
    answer = next(choice.value for choice in asked.choices if choice.label == "F")
    assert read(content, **{asked.option: json.dumps({asked.column: answer})}).data.temperature_c == 85


@pytest.mark.parametrize(
    "panel",
    [[["Brine", "10,000 ppm NaCl"]], [["Background salinity", 1, "wt%"]], [["Chemical", "wt%"], ["NaCl", 1]]],
    ids=str,
)
def test_an_alkali_is_scanned_over_the_stated_brine(panel):
    data = read(placed(panel, "above", [["Added Na2CO3 (wt%)", "Oil ratio"], [0.5, 2], [1, 6]])).data
    assert [tube.salinity for tube in data.observations] == [1.5, 2]
    assert (data.alkali.salt, data.alkali.background_salinity) == ("Na2CO3", 1)


def test_stacked_scans_each_have_their_own_panel():
    def block(celsius):
        return [
            [*row, None, *pair]
            for row, pair in zip(TABLE, [["Temp (°C)", celsius], ["Oil", "Brent"], [], []], strict=True)
        ]

    assert [scan.temperature_c for scan in read(delimited([*block(25), [], *block(60)])).data.scans] == [25, 60]


@pytest.mark.parametrize("dates", [(datetime(2026, 3, 5), 46107), (3, 14)], ids=str)
def test_a_panel_under_the_last_reading_holds_for_them_all(dates):
    early = [TABLE[0], *([salinity, 99, 99] for salinity, _, _ in TABLE[1:])]
    sheet = [["Date", dates[0]], *early, [], ["Date", dates[1]], *TABLE, [], ["Temp (°C)", 85]]
    data = read(xlsx({"Data": sheet})).data
    assert (data.temperature_c, [tube.oil_ratio for tube in data.observations]) == (85, [2, 6, 12])


SPANISH = [
    ["Temperatura", 85, None, "Crudo"],
    [None, None, None, "Pozo 9"],
    ["Producto", "Dosis"],
    ["sulfato", 1],
    [],
    ["Salinidad", "Aceite", "Estado"],
    [1, 2, "vale"],
    [2, 6, "rechazado"],
    [3, 12, "vale"],
    ["Promedio", 6.7],
]
TAUGHT = {
    "columns": {"Salinidad": "salinity:wt_pct", "Aceite": "oil_ratio", "Estado": "use"},
    "labels": {"Temperatura": "temperature:C", "Crudo@1,0": "oil", "Dosis": "amount:wt%"},
    "rows": {"Promedio": "ignore"},
    "words": {"vale": "yes", "rechazado": "no"},
}


def test_what_is_taught_holds_by_labels_and_relative_places():
    moved = [[], ["Ensayo"], [], *([None, *row] for row in SPANISH)]
    for table in (SPANISH, moved):
        result = read(xlsx({"Hoja1": table}), **{option: json.dumps(each) for option, each in TAUGHT.items()})
        data = result.data
        assert (data.temperature_c, data.oil, data.wt_pct) == (85, "Pozo 9", {"sulfato": 1})
        assert [tube.salinity for tube in data.observations] == [1, 3]
        assert codes(result) == {"row_set_aside"}


def test_a_label_can_only_be_taught_a_meaning_that_there_is():
    with pytest.raises(InvalidInput, match="temperature"):
        read(delimited(TABLE), labels='{"T": "temprature"}')

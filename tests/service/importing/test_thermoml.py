"""ThermoML files. All are synthetic."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from service.errors import InvalidInput
from service.importing.datasets import ImportOptions, PreviewOptions, import_dataset, preview
from service.settings import Settings
from tests.support.sheets import codes, dumped, read
from tests.support.synthetic import completed
from tests.support.thermoml import L1, L2, L3, P, T, as_json, as_xml, block, mass, mole, paper

TERNARY, BINARY = ["water", "ethanol", "hexane"], ["ethanol", "decane"]
CLOUD = ("Liquid-liquid equilibrium temperature, K", None, L1)
TENSION = ("Interfacial tension, N/m", None, "Liquid")
ROWS = [(0.1, 0.899, 0.002, 0.001), (0.3, 0.695, 0.01, 0.002), (0.5, 0.48, 0.03, 0.003)]
CLOUDS = block(BINARY, [mole("ethanol", L1)], [CLOUD], [(0.3, 250), (0.6, 258)])


def tie_lines(rows=ROWS, by=mass):
    properties = [by("water", L1), by("ethanol", L2), by("water", L2)]
    return block(TERNARY, [by("ethanol", L1)], properties, rows, {T: 298.15, P: 101})


def liquids(*blocks, **options):
    return read(as_xml(paper(*blocks)), type="tie_lines", **options)


def observed(*blocks, **options):
    return dumped(liquids(*blocks, **options).data.observations)


def test_tie_lines_keep_their_paper_and_their_compounds():
    result = liquids(tie_lines())
    data, water = result.data, result.data.compounds[0]
    assert (data.components, data.basis, data.doi) == (TERNARY, "mass", "10.0000/synthetic")
    assert dumped(data.observations)[0] == {
        "liquids": [[0.899, 0.1, 0.001], [0.001, 0.002, 0.997]],
        "temperature_k": 298.15,
    }
    assert water.inchi == "InChI=1S/H2O/h1H2"
    assert [each.molar_mass_g_per_mol for each in data.compounds] == pytest.approx([18.015, 46.069, 86.178], abs=0.005)
    assert (result.report.format, codes(result)) == ("thermoml", set())


@pytest.mark.parametrize(
    "save",
    [
        as_json,
        lambda report: as_json({"DataReport": report}).encode("utf-16"),
        lambda report: as_xml(report).replace("\n", "\r\n").encode("utf-8-sig"),
        lambda report: ("\n" + as_xml(report)).encode("utf-16"),
        lambda report: re.sub(r"<(/?)(?=\w)", r"<\1t:", as_xml(report)).replace("xmlns=", "xmlns:t="),
        lambda report: re.sub(
            r"<RegNum><nOrgNum>(\d)</nOrgNum>\n</RegNum>", r"<nCompIndex>\1</nCompIndex>", as_xml(report)
        ),
        lambda report: as_xml(report).replace("nOrgNum", "nCASRNum"),
    ],
)
def test_every_form_of_the_standard_gives_the_same(save):
    assert read(save(paper(tie_lines())), type="tie_lines").data == liquids(tie_lines()).data


def test_data_by_mass_are_fitted_with_nothing_typed(context):
    options = ImportOptions(name="From ThermoML", type="tie_lines")
    stored = import_dataset(as_xml(paper(tie_lines())).encode(), options, context.database, context.settings).dataset
    request = completed(context, type="tie_lines", dataset_id=stored.id)
    assert [round(each.molar_mass_g_per_mol) for each in request.components] == [18, 46, 86]
    own = [{"name": "hexane"}, {"name": "water", "molar_mass_g_per_mol": 20}, {"name": "ethanol"}]
    request = completed(context, type="tie_lines", dataset_id=stored.id, components=own)
    assert [round(each.molar_mass_g_per_mol) for each in request.components] == [86, 20, 46]


def test_a_binary_s_two_blocks_are_paired_by_temperature():
    rich = block(BINARY, [T], [mole("decane", L1)], [(240, 0.1), (250, 0.2), (255, 0.3)], {P: 100})
    poor = block(BINARY[::-1], [T], [mole("ethanol", L2)], [(250, 0.25), (240, 0.15)], {P: 101.3})
    assert observed(rich, poor) == [
        {"liquids": [[0.9, 0.1], [0.15, 0.85]], "temperature_k": 240},
        {"liquids": [[0.8, 0.2], [0.25, 0.75]], "temperature_k": 250},
        {"cloud_point": [0.7, 0.3], "temperature_k": 255},
    ]


def test_two_blocks_of_one_liquid_are_not_paired():
    blocks = [block(BINARY, [T], [mole(name, L1)], [(240, 0.1)]) for name in BINARY]
    assert [each["cloud_point"] for each in observed(*blocks)] == [[0.1, 0.9], [0.9, 0.1]]


def test_a_table_with_a_block_for_each_column_is_joined():
    columns = [mass("water", L1), mass("ethanol", L2), mass("water", L2)]
    blocks = [
        block(TERNARY, [mass("ethanol", L1)], [column], [(row[0], row[k]) for row in ROWS], {T: 298.15})
        for k, column in enumerate(columns, 1)
    ]
    assert observed(*blocks) == observed(tie_lines())


def test_a_ternary_s_liquids_are_not_paired_by_temperature_alone():
    blocks = [
        block(TERNARY, [T], [mole("water", each), mole("ethanol", each)], [(300, x, 0.1)])
        for each, x in ((L1, 0.8), (L2, 0.1))
    ]
    assert ["cloud_point" in each for each in observed(*blocks)] == [True, True]


def test_a_triangle_and_cloud_points():
    properties = [mass(name, phase) for phase in (L1, L2, L3) for name in TERNARY[:2]]
    triangle = block(TERNARY, [T], properties, [(300, 0.8, 0.19, 0.3, 0.6, 0.01, 0.2)], phases=(L1, L2, L3))
    assert observed(triangle)[0]["liquids"] == [[0.8, 0.19, 0.01], [0.3, 0.6, 0.1], [0.01, 0.2, 0.79]]
    assert observed(CLOUDS)[0] == {"cloud_point": [0.3, 0.7], "temperature_k": 250}


@settings(max_examples=20, derandomize=True, deadline=None)
@given(st.floats(0.01, 0.4), st.floats(0.01, 0.2))
def test_other_measures_of_composition_give_the_same_liquid(ethanol, salt):
    names, water = ["ethanol", "sodium chloride", "water"], 1 - ethanol - salt
    molality = ("Molality, mol/kg", "ethanol", L1, names[1:])
    in_brine = ("Solvent: Mass fraction", "sodium chloride", L1)
    row = (salt / (salt + water), 1000 * ethanol / 46.069 / (salt + water))
    result = liquids(block(names, [in_brine], [molality], [row], {T: 300}))
    assert result.data.basis == "mass" and "composition_converted" in codes(result)
    assert result.data.observations[0].cloud_point == pytest.approx([ethanol, salt, water], rel=1e-4)


def test_one_system_is_picked_from_several():
    asked = liquids(tie_lines(), CLOUDS, on_question="report")
    assert asked.data is None and asked.report.questions[0].option == "system"
    assert [(each.components, each.rows) for each in asked.report.systems] == [(TERNARY, 3), (BINARY, 2)]
    assert liquids(tie_lines(), CLOUDS, system=2).data.components == BINARY
    with pytest.raises(InvalidInput, match="2 systems"):
        liquids(tie_lines(), CLOUDS, system=3)


def test_the_limit_on_rows_is_for_the_system_that_is_picked():
    content, few = as_xml(paper(tie_lines(), CLOUDS)).encode(), Settings(max_observations=2)
    assert len(preview(content, PreviewOptions(type="tie_lines", system=2), few).data.observations) == 2
    with pytest.raises(InvalidInput, match="at most 2"):
        preview(content, PreviewOptions(type="tie_lines", system=1), few)


def test_pressures_far_apart_are_different_systems():
    rows = [(0.3, 100, 250), (0.6, 900, 258), (0.3, 50_000, 262)]
    report = liquids(block(BINARY, [mole("ethanol", L1), P], [CLOUD], rows), system=1).report
    assert [each.name for each in report.systems] == [
        "ethanol + decane at 0.1 to 0.9 MPa",
        "ethanol + decane at 50 MPa",
    ]


def test_faulty_points_are_set_aside_with_their_places():
    swapped = [(first, second, fourth, third) for first, second, third, fourth in ROWS[2:]]
    result = liquids(
        tie_lines(swapped), tie_lines([*ROWS[:2], (0.4, 0.59, 0.025, 0.002), (0.7, 0.7, 0.1, 0.1), ROWS[2]])
    )
    assert [(each.sheet, each.row) for each in result.report.set_aside] == [("block 2", 4), ("block 1", 1)]
    assert result.data.observations[-1].liquids[1] == [0.003, 0.03, 0.967] and "row_set_aside" in codes(result)


def test_tensions_of_co2():
    def tensions(components, constraints=None):
        return block(components, [T, P], [TENSION], [(353.15, 8000, 0.0061)], constraints, ("Liquid", "Gas"))

    report = paper(
        tensions(["decane", "carbon dioxide"]),
        tensions(["hexane", "ethanol", "carbon dioxide"], {mole("carbon dioxide", "Gas"): 0.96}),
        tensions(["2-methylpentane", "carbon dioxide"]),
    )
    result = read(as_json(report), type="co2_tension")
    state = {"temperature_c": 80, "pressure_mpa": 8, "ift_mn_per_m": 6.1}
    expected = [state | {"carbon_number": 10}, state | {"carbon_number": 6, "ethanol_mole_fraction": 0.04}]
    assert dumped(result.data.observations) == expected
    assert "normal paraffin" in result.report.set_aside[0].reason
    with pytest.raises(InvalidInput, match="Import it as co2_tension"):
        read(as_json(report), type="tie_lines")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('<!DOCTYPE DataReport [<!ENTITY a "b">]><DataReport>&a;</DataReport>', "DOCTYPE"),
        ("<DataReport>" + "<a>" * 100, "nested"),
        ('{"PureOrMixtureData": ' + "[" * 100_000, "nested"),
        (as_xml(paper(CLOUDS))[:-40], "cut short"),
        (as_json(paper(CLOUDS))[:-40], "cut short"),
        ('{"PureOrMixtureData": [1, null, {"Component": 5}], "Compound": "x"}', "no compositions"),
        ("<DataReport>" + "<Compound><a/></Compound>" * 2001 + "</DataReport>", "at most 2,000 compounds"),
        (as_xml(paper(block(BINARY, [T], [("Mass density, kg/m3", None, L1)], [(250, 800)]))), "It has: Mass density"),
        (as_xml(paper(block(BINARY, [T], [("Mass concentration, kg/m3", "decane", L1)], [(250, 8)]))), "per volume"),
    ],
    ids=lambda value: value[:20],
)
def test_a_file_that_cannot_be_read_is_refused_with_the_cause(content, cause):
    with pytest.raises(InvalidInput, match=cause):
        read(content, type="tie_lines")


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.integers(0), st.sampled_from(["null", "[]", "{}", '""', "-1", "0", "1e308", "NaN", '"\\ud800\\u0000"', "true"])
)
def test_any_one_wrong_value_gives_data_or_a_refusal(place, value):
    molality = block(BINARY, [T], [("Molality, mol/kg", "decane", L1)], [(250, 0.5)])
    content = as_json(paper(tie_lines(ROWS[:1]), molality))
    values = list(re.finditer(r'(?<=: )(?:"[^"]*"|[\d.]+)', content))
    wrong = values[place % len(values)]
    for system in (1, 2):
        try:
            result = read(content[: wrong.start()] + value + content[wrong.end() :], type="tie_lines", system=system)
        except InvalidInput:
            continue
        assert result.data.observations and result.model_dump_json()

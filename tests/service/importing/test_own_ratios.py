"""A sheet's own ratios check how its pipettes' levels are read. All values are synthetic."""

import pytest

from service.formulations.schema import Formulation
from service.scans.readings import read_tubes
from tests.support.sheets import delimited, doubts, read

HEADINGS = ["Tube", "NaCl (%)", "Aqueous level", "Oil level", "Top", "Bottom", "Oil ratio", "Water ratio"]
# 1 wt% of surfactant in 2.8 mL is 0.028 mL, under 1.2 mL of oil, in a 5 mL pipette.
PIPETTES = [[4, 1, 2.2, 1, 2.06, 2.9, 5, 25], [5, 2, 2.2, 1, 1.92, 2.62, 10, 15], [7, 3, 2.2, 1, 1.64, 2.48, 20, 10]]
RECIPE = [["Surfactant", "sulfate", 1, "wt%"], ["Co-solvent", "IBA", 2, "wt%"]]


def record(panel, pipettes=PIPETTES, **options):
    return read(delimited([*panel, [], HEADINGS, *pipettes]), **options)


@pytest.mark.parametrize("panel", [RECIPE, [*RECIPE, ["Pipette size", 5, "mL"]], [["Tube size (mL)", 5]]], ids=str)
def test_the_aqueous_volume_follows_from_the_sheet(panel):
    result = record(panel)
    assert [(tube.label, tube.aqueous_volume_ml) for tube in result.data.observations] == [
        ("4", 2.8),
        ("5", 2.8),
        ("7", 2.8),
    ]
    assert not doubts(result)


def test_an_aqueous_volume_that_nothing_shows_is_asked_for():
    result = record([])
    assert doubts(result) == {"aqueous_volume_assumed"}
    assert [asked.option for asked in result.report.questions] == ["aqueous_volume_ml"]
    assert not doubts(record([], aqueous_volume_ml=2.8))


@pytest.mark.parametrize("wrong", [["WOR", 1], ["Aqueous volume (mL)", 1.2], ["Tube size (mL)", 3.4]], ids=str)
def test_a_volume_that_belies_the_sheet_s_ratios_is_asked_about(wrong):
    result = record([*RECIPE, wrong])
    assert doubts(result) == {"sheet_disagrees"}
    assert "2.3 times" in result.report.questions[0].finding
    for answer, kept in (("ratios", (5, None)), ("levels", (None, 2.06))):
        answered = record([*RECIPE, wrong], trust=answer)
        tube = answered.data.observations[0]
        assert (tube.oil_ratio, tube.top_level_ml) == kept and not doubts(answered)


def test_one_mistyped_level_is_named():
    slipped = [PIPETTES[0], [5, 2, 2.2, 1, 1.29, 2.62, 10, 15], PIPETTES[2]]
    assert record(RECIPE, slipped).report.questions[0].finding.startswith("Row 6: the levels")


def test_a_water_ratio_with_one_taken_off_agrees_too():
    assert not doubts(record(RECIPE, [[*row[:-1], row[-1] - 1] for row in PIPETTES]))


def test_levels_may_be_heights():
    content = "NaCl (%),Aqueous level (mm),Oil level (mm),Top interface (mm)\n1,40,80,44\n"
    tube = read(content).data.observations[0]
    assert (tube.aqueous_level_ml, tube.oil_level_ml, tube.top_level_ml) == (4, 8, 4.4)


@pytest.mark.parametrize(("oil_fraction", "is_doubted"), [(0.3, False), (0.5, True)])
def test_a_fit_checks_its_own_dose_and_oil_against_the_sheet_and_names_tubes_as_the_lab_does(oil_fraction, is_doubted):
    surfactant = {"name": "mine", "wt_pct": 1, "molar_mass_g_per_mol": 500, "density_g_per_ml": 1}
    surfactant["head_area_angstrom2"] = 100
    recipe = Formulation(
        surfactants=[surfactant], oil_fraction=oil_fraction, salinity_unit="wt_pct", model={"type": "hld_nac"}
    )
    messages = {each.code: each.message for each in read_tubes(recipe, record([]).data.observations).notices}
    assert ("sheet_disagrees" in messages) == is_doubted
    assert messages["dependent_readings"].endswith("tubes 4, 5 and 7.")

"""Sheets with one liquid in a row, or three. All are synthetic."""

import pytest

from service.errors import InvalidInput
from tests.support.sheets import codes, read, rows

TITLE = "water (1) + decane (2) + glycol ether (3), mass fractions, T = 298.15 K\n"
TRIANGLE = [[0.01, 0.8, 0.19], [0.3, 0.1, 0.6], [0.75, 0.01, 0.24]]


@pytest.mark.parametrize(
    "heading", ["x1,T/K", "x1,cloud point (K)", "x(phenol),Cloud point temperature / K", "cloud point x1,T (K)"]
)
def test_a_binary_s_cloud_points(heading):
    content = f"phenol (1) + water (2), cloud points, mole fractions\n{heading}\n0.05,330\n0.1,339\n"
    assert rows(content, type="tie_lines")[1] == {"cloud_point": [0.1, 0.9], "temperature_k": 339}


def test_a_ternary_s_binodal_at_one_temperature():
    result = read(f"Binodal curve of {TITLE}100 w1,100 w2\n10,40\n30,10\n", type="tie_lines")
    assert result.data.basis == "mass" and "phases_assumed" not in codes(result)
    assert [(each.cloud_point, each.temperature_k) for each in result.data.observations][1] == ([0.3, 0.1, 0.6], 298.15)


def test_one_liquid_is_not_taken_for_cloud_points_in_silence():
    assert "phases_assumed" in codes(read(f"{TITLE}w1,w2\n0.1,0.4\n0.3,0.1\n", type="tie_lines"))
    with pytest.raises(InvalidInput, match="two liquids"):
        read(f"{TITLE}T/K,w1,w2,other A,other B\n300,0.1,0.4,0.9,0.01\n300,0.3,0.1,0.8,0.02\n", type="tie_lines")


@pytest.mark.parametrize(
    "heading",
    [
        "upper w1,upper w2,middle w1,middle w2,lower w1,lower w2",
        "w1',w2',w1'',w2'',w1''',w2'''",
        "phase I,,phase II,,phase III,\nw1,w2,w1,w2,w1,w2",
        "oil-rich phase,,surfactant-rich phase,,water-rich phase,\nw1,w2,w1,w2,w1,w2",
        "excess oil,,microemulsion,,excess brine,\nw1,w2,w1,w2,w1,w2",
    ],
)
def test_three_liquids_beside_tie_lines(heading):
    body = "0.01,0.8,0.3,0.1,0.75,0.01\n0.01,0.9,,,0.85,0.01\n0.01,0.7,0.2,0.2,-,-\n"
    found = [each["liquids"] for each in rows(f"{TITLE}{heading}\n{body}", type="tie_lines")]
    assert found == [TRIANGLE, [[0.01, 0.9, 0.09], [0.85, 0.01, 0.14]], [[0.01, 0.7, 0.29], [0.2, 0.2, 0.6]]]


def test_a_triangle_with_a_liquid_that_cannot_be_read_is_no_tie_line():
    body = "0.01,0.8,0.3,0.1,0.75,0.01\n0.01,0.8,0.3,,0.75,0.01\n"
    result = read(f"{TITLE}upper w1,upper w2,middle w1,middle w2,lower w1,lower w2\n{body}", type="tie_lines")
    assert len(result.data.observations) == len(result.report.set_aside) == 1


@pytest.mark.parametrize(
    ("heading", "body"),
    [
        ("w1,T/K", "0.084,298.15\n0.626,323.15"),
        ("100 w1,t/°C", "8.4,25\n62.6,50"),
        ("w1,w2,T/K", "0.084,0.916,298.15\n0.626,0.374,323.15"),
        ("phenol (wt%),cloud point (°C)", "8.4,25\n62.6,50"),
        ("Water (wt%),T (°C)", "91.6,25\n37.4,50"),
    ],
)
def test_cloud_points_by_mass(heading, body):
    result = read(f"phenol (1) + water (2)\n{heading}\n{body}\n", type="tie_lines")
    assert (result.data.basis, result.data.components) == ("mass", ["phenol", "water"])
    last = result.data.observations[-1]
    assert [*last.cloud_point, last.temperature_k] == pytest.approx([0.626, 0.374, 323.15])
    assert "basis_assumed" not in codes(result)


LINES = (
    "T/K,aqueous water,aqueous acetone,aqueous toluene,organic water,organic acetone,organic toluene\n"
    "298.15,0.97,0.029,0.001,0.011,0.031,0.958\n298.15,0.845,0.15,0.005,0.023,0.15,0.827\n"
)
CLOUDS = "\n{}\nT/K,{},water,acetone\n298.15,0.02,0.67,0.31\n298.15,0.58,0.07,0.35\n"


@pytest.mark.parametrize(
    ("more", "doubts"),
    [
        (CLOUDS.format("Binodal curve (cloud points)", "toluene"), []),
        (CLOUDS.format("Cloud point data", "toluene"), []),
        ("298.15,0.67,0.31,0.02,,,\n298.15,,,,0.07,0.35,0.58\n", ["phases_assumed"]),
    ],
)
def test_cloud_points_beside_tie_lines(more, doubts):
    result = read(LINES + more, type="tie_lines", basis="mole")
    found = [each.cloud_point for each in result.data.observations]
    assert found == [None, None, [0.67, 0.31, 0.02], [0.07, 0.35, 0.58]]
    assert {each.temperature_k for each in result.data.observations} == {298.15}
    assert [each.code for each in result.report.warnings if each.level == "doubt"] == doubts


def test_cloud_points_of_another_system_are_offered_by_their_title():
    with pytest.raises(InvalidInput, match="2 for 'Binodal curve'"):
        read(LINES + CLOUDS.format("Binodal curve", "hexane"), type="tie_lines", basis="mole")


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("phenol (wt%),water (wt%),T (°C)\n8,92,33\n10,90,52\n", {}),
        ("phenol (wt%),water (wt%),cloud point (°C)\n8,92,33\n10,90,52\n", {}),
        ("Cloud points of phenol + water\nphenol (wt%),T (°C)\n8,33\n10,52\n", {}),
        ("phenol (wt%),T (°C)\n8,33\n10,52\n", {"components": "phenol,water"}),
    ],
)
def test_cloud_points_under_bare_names(content, options):
    data = read(content, type="tie_lines", **options).data
    assert (data.components, data.basis) == (["phenol", "water"], "mass")
    assert (data.observations[1].cloud_point, data.observations[1].temperature_k) == ([0.1, 0.9], 325.15)


def test_a_comma_between_locants_parts_no_names():
    names = ["water", "1,4-dioxane", "N,N-dimethylformamide", "C12", "2,2,4-trimethylpentane"]
    content = "w1,w2,w3,w4,T/K\n0.1,0.2,0.3,0.1,300\n0.2,0.2,0.3,0.1,310\n"
    assert read(content, type="tie_lines", components=",".join(names)).data.components == names


@pytest.mark.parametrize("titles", [("", ""), ("Cloud points\n", "Tie lines\n")])
def test_cloud_points_above_tie_lines_share_the_files_temperature(titles):
    content = (
        f"water (1) + acid (2) + MIBK (3) at 25 °C\n{titles[0]}"
        f"water (wt%),acid (wt%),MIBK (wt%)\n76,20,4\n58,32,10\n\n{titles[1]}"
        "aqueous water (wt%),aqueous acid (wt%),organic water (wt%),organic acid (wt%)\n95,3,3,2\n86,12,5,9\n"
    )
    result = read(content, type="tie_lines")
    assert [each.temperature_k for each in result.data.observations] == [298.15] * 4
    assert [each.cloud_point for each in result.data.observations][2:] == [[0.76, 0.2, 0.04], [0.58, 0.32, 0.1]]
    assert not [each for each in result.report.warnings if each.level == "doubt" and each.code != "phases_assumed"]


@pytest.mark.parametrize(
    "block",
    [
        "cloud point w1,cloud point w2\n0.1,0.4\n0.3,0.1\n",
        "water (wt%),decane (wt%),glycol ether (wt%)\n10,40,50\n30,10,60\n",
    ],
)
def test_cloud_points_below_tie_lines_take_the_first_titles_temperature(block):
    lines = "w1',w2',w1'',w2''\n0.01,0.9,0.85,0.01\n"
    found = rows(f"{TITLE}{lines}\nBinodal of water (1) + decane (2) + glycol ether (3)\n{block}", type="tie_lines")
    assert found[2] == {"cloud_point": [0.3, 0.1, 0.6], "temperature_k": 298.15}


@pytest.mark.parametrize("gap", ["", "\n"])
@pytest.mark.parametrize("title", ["Cloud points (mass fractions) at 25 C", "Binodal curve at 25 °C, mass fractions"])
def test_a_title_is_no_part_of_the_components_names(title, gap):
    data = read(f"{title}\n{gap}water,ethanol,toluene\n0.1,0.35,0.55\n0.2,0.5,0.3\n", type="tie_lines").data
    assert (data.components, data.basis) == (["water", "ethanol", "toluene"], "mass")
    assert (data.observations[1].cloud_point, data.observations[1].temperature_k) == ([0.2, 0.5, 0.3], 298.15)


def test_compositions_of_no_phase_below_tie_lines_are_a_doubt():
    result = read(f"{TITLE}w1',w2',w1'',w2''\n0.01,0.9,0.85,0.01\n\nw1,w2\n0.1,0.4\n0.3,0.1\n", type="tie_lines")
    assert any(each.level == "doubt" and "A5:B7" in each.message for each in result.report.warnings)

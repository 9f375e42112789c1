"""Tie lines whose fit was plausible and wrong. Each case's file says what is right. All are synthetic."""

import numpy as np
import pytest

from service.fitting.tie_lines.names import is_hydrocarbon
from service.lle.flash import LleFlashRequest, flash
from tests.support import calls
from tests.support.synthetic import fit, said
from tests.support.tie_lines import TYPE_1, fit_lines, split, ternary_lines, warned


def case(name):
    return calls.case(f"liquids/{name}")[1]


def test_lines_round_a_triangle_imply_it(context):
    result = fit(context, **case("three_liquids"))
    assert result.tie_lines.rmsd < 0.0005 and result.tie_lines.diagram_check.is_right
    corners = [(0.975, 0.025, 0.000), (0.373, 0.526, 0.102), (0.018, 0.141, 0.842)]
    assert split(context, result.model, (0.455, 0.230, 0.315), 298.15) == pytest.approx(np.array(corners), abs=2e-3)
    assert not {"wrong_diagram", "suspect_line", "poor_correlation"} & warned(result)


def test_a_polymer_is_fitted_and_judged_by_mass(context):
    request = case("judged_by_mole")
    result = fit(context, **request)
    masses = np.array([each["molar_mass_g_per_mol"] for each in request["components"]])
    squares = []
    for line in request["observations"]:
        moles = np.mean(line["liquids"], axis=0) / masses
        found = split(context, result.model, moles / moles.sum(), 298.15) * masses
        squares.append((found / found.sum(axis=1, keepdims=True) - line["liquids"]) ** 2)
    by_mass = np.sqrt(np.mean(squares))
    assert result.tie_lines.rmsd_on_basis == pytest.approx(by_mass, rel=1e-5)
    assert (by_mass > 0.02) == ("poor_fit" in warned(result))
    splits_brine = ["salt", "water"] in result.tie_lines.diagram_check.split_pairs
    assert splits_brine == ("salt from water" in said(result, "unmeasured_pair_splits"))
    drawn = result.tie_lines.diagrams_on_basis[0].measured_tie_lines[0].liquids
    assert sorted(drawn) == pytest.approx(np.array(sorted(request["observations"][0]["liquids"])))


def test_a_model_that_mixes_water_with_a_hydrocarbon_is_doubted(context):
    result = fit(context, **case("oil_mixes_with_water"))
    assert "dodecane with water" in said(result, "oil_mixes_with_water")


@pytest.mark.parametrize(
    "name", ["n-Hexadecane", "2,2,4-trimethylpentane", "p-xylene", "1-heptene", "cis-decahydronaphthalene", "crude oil"]
)
def test_hydrocarbons_are_known_by_name(name):
    assert is_hydrocarbon(name)


@pytest.mark.parametrize(
    "name", ["sulfolane", "1,4-dioxane", "methoxyethane", "1,2-dichloroethane", "nitromethane", "castor oil", "octanol"]
)
def test_other_names_that_end_alike_are_not(name):
    assert not is_hydrocarbon(name)


def test_a_pair_is_measured_only_where_the_lines_reach_its_edge(context):
    result = fit(context, **case("pair_near_an_edge"))
    is_split = ["acid", "naphthene"] in result.tie_lines.diagram_check.split_pairs
    assert is_split == ("acid from naphthene" in said(result, "unmeasured_pair_splits"))
    assert "water from" not in said(result, "unmeasured_pair_splits")


def test_lines_that_grow_toward_an_edge_need_not_touch_it(context):
    result = fit_lines(context, ternary_lines(context, TYPE_1, (0.1, 0.16, 0.22, 0.28, 0.34)), starts=30)
    assert "unmeasured_pair_splits" not in warned(result)


def test_groups_do_not_change_what_pasted_parameters_mean(context):
    request = case("groups_change_q_prime")

    def butanol(**changes):
        asked = LleFlashRequest(**request | {"model": request["model"] | changes})
        return [phase.composition[0] for phase in flash(asked, context).phases]

    assert butanol() == pytest.approx([0.4840, 0.0190], abs=1e-4)
    assert butanol(q_prime=[3.668, 1.0]) == pytest.approx([0.378, 0.016], abs=1e-3)
    # A fit may return its parameters in another notation, and they must still mean the same.
    pairs = [{"component_i": "1-butanol", "component_j": "water", "aij": 86.97, "aji": 195.27}]
    model = request["model"] | {"aspen": None, "dechema": {"unit": "k", "pairs": pairs}}
    lines = [[[x, 1 - x] for x in butanol()]]
    result = fit_lines(context, lines, components=request["components"], model=model, temperature_k=313.15)
    assert result.tie_lines.aspen[0].bij == pytest.approx(-86.97, abs=0.01)

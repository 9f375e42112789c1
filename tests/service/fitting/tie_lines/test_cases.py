"""Measured tie lines that are easy to fit plausibly and wrongly. Each case's file names its source."""

import csv
import io
from itertools import permutations

import numpy as np
import pytest

from tests.support import calls
from tests.support.synthetic import fit
from tests.support.tie_lines import NRTL, regions_of, rmsd_by_flash, split, warned


def case(name):
    return calls.case(f"tie_line_fit/{name}")[1]


def reordered(request, order):
    def moved(line):
        return {key: [value[k] for k in order] if isinstance(value, list) else value for key, value in line.items()}

    return (
        request
        | moved({"components": request["components"]})
        | {"observations": list(map(moved, request["observations"]))}
    )


@pytest.mark.parametrize(("name", "most"), [("invented_split", 0.0048), ("missed_optimum", 0.00255)])
def test_the_least_error_is_found_with_one_two_liquid_region(context, name, most):
    result = fit(context, **case(name))
    assert rmsd_by_flash(context, result, case(name)["observations"]) == pytest.approx(result.tie_lines.rmsd, rel=1e-6)
    assert result.tie_lines.rmsd <= most
    assert regions_of(result) == (1, False)
    assert result.tie_lines.diagram_check.is_right and len(result.tie_lines.diagram_check.split_pairs) == 1


def test_the_oil_is_not_chosen_by_position(context):
    taus = []
    for order in permutations(range(3)):
        request = reordered(case("oil_chosen_by_position"), order)
        result = fit(context, **request)
        assert rmsd_by_flash(context, result, request["observations"]) <= 0.0072
        assert {each.name: each.role for each in result.components}["hexane"] == "oil"
        assert result.tie_lines.lines[-1].flags == ["plait_point"]
        back = np.argsort(order)
        taus.append(np.array(result.model.tau)[np.ix_(back, back)])
    assert np.ptp(taus, axis=0).max() < 1e-4


def test_a_given_start_is_used(context):
    request = case("oil_chosen_by_position") | {"starts": 2}
    best = fit(context, **case("oil_chosen_by_position"))
    assert "closer_fit_rejected" in warned(best)
    near = request | {"model": request["model"] | {"tau": np.round(best.model.tau, 1).tolist()}}
    assert fit(context, **near).tie_lines.rmsd <= 0.0072 < fit(context, **request).tie_lines.rmsd


def test_one_binary_tie_line_leaves_no_freedom_and_no_error_bar(context):
    result = fit(context, **case("one_binary_tie_line"))
    assert result.degrees_of_freedom == 0 and "no_degrees_of_freedom" in warned(result)
    assert {(each.standard_error, each.interval) for each in result.parameters.values()} == {(None, None)}
    assert any("τ (1-butanol, water)" in each.message for each in result.warnings)
    assert {each.standard_deviation for each in result.residuals} == {None}
    assert rmsd_by_flash(context, result, case("one_binary_tie_line")["observations"]) < 1e-7


@pytest.mark.parametrize("as_liquids", [False, True])
def test_temperature_has_an_effect(context, as_liquids):
    request = case("temperature_has_no_effect")
    lines = [([each["oil_phase"], each["aqueous_phase"]], each["temperature_k"]) for each in request["observations"]]
    if as_liquids:
        request["observations"] = [{"liquids": liquids, "temperature_k": t} for liquids, t in lines]
    result = fit(context, **request)
    errors = [split(context, result.model, (0.55, 0.45), t)[:, 0] / np.array(liquids)[:, 0] - 1 for liquids, t in lines]
    assert 100 * np.abs(errors).mean() <= 2.6
    if as_liquids:
        assert result.model.energies.t_ln_t is None
        assert 100 * np.abs(errors).mean() == pytest.approx(2.4, abs=0.05)


WITH_ROLES = [{"name": "a", "role": "water"}, {"name": "b", "role": "oil"}, {"name": "c"}]


def fit_of_one_liquid(context, tau, solutes, model=NRTL, **options):
    """Synthetic lines of water, oil and a solute, of which only the aqueous liquid is given."""
    feeds = [[(1 - solute) / 2, (1 - solute) / 2, solute] for solute in solutes]
    lines = np.array([sorted(split(context, NRTL | {"tau": tau}, feed).tolist(), reverse=True) for feed in feeds])
    result = fit(
        context,
        type="tie_lines",
        components=WITH_ROLES,
        model=model,
        temperature_k=298.15,
        observations=[{"feed": feed, "aqueous_phase": lines[k, 0].tolist()} for k, feed in enumerate(feeds)],
        **options,
    )
    return lines, result


def test_the_rule_on_an_unmeasured_oil_phase_is_told_when_it_binds(context):
    # The oil holds water, which mass balance cannot show.
    lines, result = fit_of_one_liquid(
        context, [[0.0, 3.0, 0.4], [0.4, 0.0, 2.5], [0.2, 2.5, 0.0]], (0.0, 0.01, 0.02, 0.03)
    )
    assert lines[:, 1, 1].min() < 0.9
    assert "oil_phase_purity_forced" in warned(result)


def test_that_rule_is_told_where_the_data_do_not_test_it(context):
    tau = [[0.0, 5.0, 0.4], [4.5, 0.0, 2.5], [0.2, 2.5, 0.0]]
    lines, result = fit_of_one_liquid(context, tau, (0.0, 0.002, 0.004, 0.006))
    assert lines[:, 1, 1].min() > 0.97
    assert {code for code in warned(result) if code.startswith("unmeasured_liquid")} == {"unmeasured_liquid_assumed"}

    oily = [{"feed": line.mean(axis=0).tolist(), "oil_phase": line[1].tolist()} for line in lines]
    request = {"type": "tie_lines", "components": WITH_ROLES, "model": NRTL, "temperature_k": 298.15}
    assert "unmeasured_liquid_open" in warned(fit(context, **request, observations=oily))


def test_that_rule_gives_way_to_a_held_pair_that_cannot_meet_it(context):
    tau = [[0.0, 3.0, 0.4], [0.4, 0.0, 2.5], [0.2, 2.5, 0.0]]
    held = {"held_pairs": [["a", "b"]], "model": NRTL | {"tau": tau}}
    lines, result = fit_of_one_liquid(context, tau, (0.0, 0.01, 0.02, 0.03), **held)
    assert "oil_phase_purity_lifted" in warned(result)
    assert sorted(result.tie_lines.lines[0].fitted, reverse=True) == pytest.approx(lines[0], abs=1e-6)


def test_that_rule_gives_way_to_mass_balance(context):
    lines, result = fit_of_one_liquid(
        context, [[0.0, 3.0, 0.4], [3.2, 0.0, 0.3], [0.2, 0.5, 0.0]], (0.02, 0.08, 0.14, 0.2)
    )
    assert lines[:, 1, 1].min() < 0.85
    assert np.array([sorted(line.fitted, reverse=True) for line in result.tie_lines.lines]) == pytest.approx(
        lines, abs=2e-3
    )

    assert "unmeasured_liquid_open" in warned(result)

    request = case("hidden_purity_rule") | {"evaluations": 1500}
    measured = fit(context, **request)
    assert {code for code in warned(measured) if "purity" in code} == {"oil_phase_purity_lifted"}
    # The paper found 48 mol% of butanol in the first line's other liquid, and less in the rest.
    assert max(liquid[1] for line in measured.tie_lines.lines for liquid in line.fitted) < 0.7


def test_a_binary_diagram_draws_its_points_and_comes_as_a_table(api):
    request = case("binary_diagram_with_points")

    def fetched(media_type, **changes):
        response = api.client.post("/v1/lle/diagram", json=request | changes, headers={"Accept": media_type})
        assert response.headers["content-type"].startswith(media_type)
        return response.text

    rows = list(csv.DictReader(io.StringIO(fetched("text/csv"))))
    assert (rows[0]["kind"], float(rows[0]["temperature_k"])) == ("solubility", 300)
    assert [float(rows[0][f"liquid_{k}.pentane"]) for k in (1, 2)] == pytest.approx([0.05669, 0.99919], abs=5e-6)
    assert [row["liquid_1.pentane"] for row in rows if row["kind"] == "measured_point"] == ["0.9989", "0.0584"]
    assert "Measured" in fetched("image/svg+xml") and "Measured" not in fetched("image/svg+xml", measured=[])
    assert "temperature_missing" in calls.codes(api.post("lle/diagram", **request))
    assert not api.post("lle/diagram", **request, temperature_k=304.31)["warnings"]

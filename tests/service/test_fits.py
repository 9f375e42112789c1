"""Fits of published data, and of synthetic data whose truth is known."""

import numpy as np
import pytest

from service.errors import InvalidInput
from service.fitting.planning import PlanRequest, plan
from service.fitting.run import run_fit
from service.jobs.cache_key import cache_key
from service.lle.flash import LleFlashRequest, flash
from service.microemulsion.diagram import DiagramRequest, diagram
from tests.support.calls import example, formulation
from tests.support.planning import errors_after_four_more_tubes
from tests.support.synthetic import SALINITIES, TRUTH, UNKNOWN, coverage, fit, fit_scan, noisy_scan, resolved, scanned


def values(result):
    return {name: parameter.value for name, parameter in result.parameters.items()}


def aads(result):
    return [each.aad_pct for each in result.statistics_by_series.values()]


def test_the_nine_point_scan_and_the_thesis_comparison(context):
    result = fit(context, **example("fits/length_with_and_without_partitioning"))
    assert values(result)["length_angstrom"] == pytest.approx(22, abs=0.5)
    assert result.statistics.rmse == pytest.approx(0.87, abs=0.005)
    # All alcohol in the film overstates its area, which shortens L.
    assert values(result.all_at_interface)["length_angstrom"] < values(result)["length_angstrom"]


@pytest.mark.parametrize(
    "start", [{}, {"length_angstrom": 900, "optimum_salinity": 900, "optimum_solubilization_ratio": 0.5}]
)
@pytest.mark.parametrize("series", [("oil_ratio", "water_ratio"), ("excess_oil", "microemulsion", "excess_brine")])
def test_a_scan_is_recovered_from_a_poor_start_or_none(context, start, series):
    tubes = [
        {"salinity": point.value} | point.model_dump(include=set(series)) for point in scanned(context, SALINITIES)
    ]
    result = fit_scan(context, tubes, formulation=UNKNOWN | {"model": {"type": "hld_nac"} | start})
    assert values(result) == pytest.approx(TRUTH, rel=1e-6)


@pytest.mark.parametrize(("zero", "direction", "dispensed"), [(0.0, 1, None), (5.0, -1, 2.0), (5.0, -1, None)])
def test_pipette_levels_on_either_scale(context, zero, direction, dispensed):
    tubes = []
    for point in scanned(context, SALINITIES):
        heights = {
            "aqueous": 2.0,
            "oil": 4.0,
            "top": point.excess_oil and 4 * (1 - point.excess_oil),
            "bottom": 4 * point.excess_brine,
        }
        levels = {f"{name}_level_ml": zero + direction * height for name, height in heights.items() if height}
        tubes.append({"salinity": point.value, "aqueous_volume_ml": dispensed, **levels})
    assert values(fit_scan(context, tubes)) == pytest.approx(TRUTH, rel=1e-6)


def test_k_surfactant_is_found_when_length_is_known(context):
    tubes = [
        point.model_dump(include={"oil_ratio", "water_ratio"}) | {"salinity": point.value}
        for point in scanned(context, SALINITIES)
    ]
    unknown = formulation(cosolvents=[{"name": "SBA", "wt_pct": 2, "k_oil": 0.2, "k_surfactant": 300}])
    assert values(fit_scan(context, tubes, formulation=unknown, parameters=["k_surfactant"])) == pytest.approx(
        {"k_surfactant": 11}
    )


def test_hand_s_parameters_are_found_from_nothing(context):
    truth = formulation("hand", model={"left_plait_point": 0, "right_plait_point": 1})
    tubes = [
        point.model_dump(include={"oil_ratio", "water_ratio"}) | {"salinity": point.value}
        for point in scanned(context, np.linspace(0.15, 0.6, 25), truth)
    ]
    result = fit_scan(context, tubes, formulation=truth | {"model": {"type": "hand"}})
    assert list(values(result).values()) == pytest.approx([0.2912, 0.364, 0.4368, 0.3, 0.1, 0.3], rel=1e-5)


def test_tubes_outside_type_iii_cannot_fix_the_optimum_ratio(context):
    tubes = noisy_scan(context, np.random.default_rng(0), [20000, 24000, 28000, 31000, 54000, 60000, 66000])
    found = fit_scan(context, tubes).parameters
    assert found["optimum_solubilization_ratio"].standard_error is None
    assert found["length_angstrom"].status == "determined"


def test_intervals_cover_the_truth_over_200_scans(context):
    halves = [coverage(context, 100, relative) for relative in (False, True)]
    for name in TRUTH:
        assert 0.90 <= np.mean([half[name] for half in halves]) <= 0.99, halves


def test_planned_tubes_beat_even_ones(context):
    errors = errors_after_four_more_tubes(context, 12)
    assert errors["planned"].prod() < errors["even"].prod()


def test_the_probability_of_type_iii_rises_through_the_boundary(context):
    request = resolved(
        context, type="salinity_scan", formulation=UNKNOWN, observations=noisy_scan(context, np.random.default_rng(3))
    )
    result = run_fit(request)
    grid = np.linspace(34000, 39000, 1001)
    edge = next(point.value for point in scanned(context, grid, result.formulation) if point.winsor_type == "III")
    chances = [
        each.probability for each in plan(request, result, PlanRequest(salinities=[30000, edge, 41000])).type_iii
    ]
    assert chances == pytest.approx([0, 0.5, 1], abs=0.08)


@pytest.mark.parametrize("family", ["anionic", "ethoxylate"])
def test_an_optimum_trend_and_then_an_unknown_oil(context, family):
    def optimum(eacn, t, p):
        salt_term = 0.15 * eacn + 0.012 * (t - 25) + 0.004 * (p - 0.101325) + 0.6
        return {
            "optimum_salinity": np.exp(salt_term) if family == "anionic" else salt_term / 0.13,
            "temperature_c": t,
            "pressure_mpa": p,
        }

    common = {"type": "optimum_trend", "salinity_unit": "g_per_100ml"}
    states = [(6, 25, 1), (8, 40, 20), (10, 25, 10), (12, 70, 1), (7, 60, 30), (9, 50, 5)]
    result = fit(
        context,
        **common,
        surfactant={"family": family},
        observations=[optimum(*state) | {"eacn": state[0]} for state in states],
    )
    assert list(values(result).values()) == pytest.approx([-0.6, 0.15, 0.012, 0.004])
    crude = fit(
        context,
        **common,
        surfactant=result.surfactant.model_dump(),
        observations=[optimum(11.3, 30, 1), optimum(11.3, 60, 9)],
    )
    assert values(crude) == pytest.approx({"eacn": 11.3})


def test_a_binodal_at_one_salinity_fixes_only_a_combination_of_c1_and_c2(context):
    request = example("microemulsion/diagram/trs_10_410_type_i")
    points = diagram(DiagramRequest(**request, points=15), context).binodals[0].points[1:-1]
    common = {
        "type": "binodal",
        "observations": [{"salinity": 0.44, "oil": p.oil, "surfactant": p.surfactant} for p in points],
    }
    both = fit(context, **common, formulation=formulation("trs_10_410_type_i", model={"type_i_lobe": None}))
    assert both.statistics.rmse < 1e-8
    assert [each.standard_error for each in both.parameters.values()] == [None, None]
    held = formulation("trs_10_410_type_i", model={"type_i_lobe": {"c1": 500, "c2": 0.015}})
    assert values(fit(context, **common, formulation=held, parameters=["type_i_lobe.c1"])) == pytest.approx(
        {"type_i_lobe.c1": 8}
    )


def test_the_co2_refit(context):
    result = fit(context, **example("fits/co2_tension"))
    assert result.statistics.sum_of_squares <= 3.4014
    errors = [each.standard_error for each in result.parameters.values()]
    assert errors == pytest.approx(
        [41.78, 0.07115, 0.000335, 0.02743, 0.08325, 2.076, 0.03229, 1.636, 0.7056], rel=2e-3
    )
    assert abs(result.correlations[0][1]) == pytest.approx(0.985, abs=5e-4)
    unseen = result.validation.leave_one_out
    assert (round(unseen.r_squared, 5), round(unseen.rmse, 4), round(unseen.aad_pct, 3)) == (0.99396, 0.1618, 2.678)
    assert result.validation.hold_out.observations == 35


def test_a_tie_line_fit_reaches_its_target_and_is_stable(context):
    request = example("fits/slow/peng_robinson")
    result = fit(context, **request, evaluations=2400)
    assert all(found <= target for found, target in zip(aads(result), request["reference_aad_pct"], strict=True))
    for line in resolved(context, **request).observations:
        fitted = LleFlashRequest(
            components=result.components, model=result.model, temperature_k=293.15, feed=line.feed, phase_search="local"
        )
        assert flash(fitted, context.settings).stability.stable


def test_hld_nac_halves_the_published_error_in_oil_with_one_parameter(context):
    request = example("fits/slow/comparison")
    for candidate in request["candidates"]:
        candidate["fit"]["evaluations"] = 600
    ranking = fit(context, **request, folds=3).ranking
    errors = [each.cross_validated_error for each in ranking]
    assert errors == sorted(errors)
    assert {each.label: each.parameter_count for each in ranking} == {"HLD-NAC": 1, "UNIQUAC": 6, "Peng-Robinson": 4}
    ours = next(each.fit for each in ranking if each.label == "HLD-NAC")
    assert aads(ours)[0] < 0.55 * 62.2


def test_a_constant_oil_ratio_of_2_8_gives_the_known_errors(context):
    request = example("fits/slow/comparison")["candidates"][0]["fit"] | {"dataset_id": "riazi2009-tie-lines"}
    problem = resolved(context, **request).case().problem
    errors = np.abs(problem.predict(np.array([2.8])).values / problem.observed - 1).reshape(4, 30).mean(axis=1)
    assert 100 * errors == pytest.approx([32.3, 0.21, 0.72, 10.6], rel=0.025)


def test_the_cache_key_follows_properties_and_data_but_not_names(context):
    request = example("fits/length_with_and_without_partitioning")
    base = resolved(context, **request)
    spelled_out = base.model_dump(exclude_none=True)
    spelled_out["formulation"]["surfactants"][0]["name"] = "another name"
    assert cache_key(resolved(context, **spelled_out)) == cache_key(base)
    for change in ({"seed": 1}, {"parameters": ["optimum_salinity", "length_angstrom"]}, {"loss": "huber"}):
        assert cache_key(resolved(context, **request | change)) != cache_key(base)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"parameters": ["lenght_angstrom"]}, "Did you mean 'length_angstrom'"),
        ({"parameters": ["length_angstrom"]}, "needs optimum_solubilization_ratio"),
        ({"parameters": [{"name": "length_angstrom", "lower": 9, "upper": 3}]}, "lower < upper"),
        ({"observations": [{"salinity": 3e4, "oil_ratio": 2}]}, "cannot fix 3 parameters"),
        ({"observations": None, "dataset_id": "shang2017-co2-tension"}, "holds co2_tension"),
    ],
)
def test_a_mistake_is_refused_before_it_is_queued(context, change, message):
    request = {
        "type": "salinity_scan",
        "formulation": UNKNOWN,
        "observations": noisy_scan(context, np.random.default_rng(0)),
    }
    with pytest.raises(InvalidInput, match=message):
        resolved(context, **request | change)

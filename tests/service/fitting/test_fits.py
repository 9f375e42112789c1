"""Fits of published data, and of synthetic data whose truth is known."""

import numpy as np
import pytest

from service.errors import InvalidInput
from service.fitting.tie_lines.fit import tie_line_problem
from service.jobs.cache_key import cache_key
from service.lle.flash import LleFlashRequest, flash
from service.microemulsion.diagram import DiagramRequest, diagram
from tests.support.calls import example, formulation
from tests.support.synthetic import completed, fit, values
from tests.support.synthetic_scans import UNKNOWN, ratios, scan


def aads(result):
    return [each.aad_pct for each in result.statistics_by_series.values()]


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
    for line in completed(context, **request).observations:
        fitted = LleFlashRequest(
            components=result.components, model=result.model, temperature_k=293.15, feed=line.feed, phase_search="local"
        )
        assert flash(fitted, context).stability.stable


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
    problem = tie_line_problem(completed(context, **request)).regression
    errors = np.abs(problem.predict(np.array([2.8])).values / problem.observed - 1).reshape(4, 30).mean(axis=1)
    assert 100 * errors == pytest.approx([32.3, 0.21, 0.72, 10.6], rel=0.025)


def test_the_cache_key_follows_properties_and_data_but_not_names(context):
    request = example("fits/length_with_and_without_partitioning")
    base = completed(context, **request)
    spelled_out = base.model_dump(exclude_none=True)
    spelled_out["formulation"]["surfactants"][0]["name"] = "another name"
    assert cache_key(completed(context, **spelled_out)) == cache_key(base)
    for change in ({"seed": 1}, {"parameters": ["optimum_salinity", "length_angstrom"]}, {"loss": "huber"}):
        assert cache_key(completed(context, **request | change)) != cache_key(base)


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
        "observations": scan(ratios),
    }
    with pytest.raises(InvalidInput, match=message):
        completed(context, **request | change)

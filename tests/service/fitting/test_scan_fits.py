"""Fits of salinity scans: one published, and the rest synthetic with a known truth."""

import numpy as np
import pytest

from service.datasets.saved import DATASETS
from service.fitting.requests import run_fit
from service.microemulsion.flash import FlashRequest, flash
from service.planning.next_tubes import PlanRequest, plan
from tests.support import synthetic_scans as scans
from tests.support.calls import case, example, formulation
from tests.support.planning import errors_after_four_more_tubes
from tests.support.synthetic import completed, coverage, fit, fit_scan, said, scanned, values
from tests.support.synthetic_scans import TRUTH, UNKNOWN, scan

SALINITIES = np.linspace(26000, 60000, 15)


def holds(parameter, truth):
    return parameter.interval[0] <= truth <= parameter.interval[1]


def fitted_case(context, name, **changes):
    return fit(context, **case(f"scan_fit/{name}")[1] | changes)


def test_the_nine_point_scan_and_the_thesis_comparison(context):
    request = example("fits/length_with_and_without_partitioning")
    tubes = DATASETS.read(context.database, request.pop("dataset_id")).data.observations
    # The check value is of plain least squares on the ratios.
    ratios_alone = [tube.model_dump(include={"salinity", "oil_ratio"}) for tube in tubes]
    result = fit(context, **request, observations=ratios_alone, salinity_error_pct=0)
    assert values(result)["length_angstrom"] == pytest.approx(22, abs=0.5)
    assert result.statistics.rmse == pytest.approx(0.87, abs=0.005)
    # All alcohol in the film overstates its area, which shortens L.
    assert values(result.all_at_interface)["length_angstrom"] < values(result)["length_angstrom"]


@pytest.mark.parametrize("parameters", [None, ["length_angstrom"], ["length_angstrom", "optimum_salinity"]])
@pytest.mark.parametrize("beyond", [{}, {1.0: "III", 1.1: "III", 1.2: "II", 1.5: "II"}], ids=["as shipped", "all seen"])
def test_the_nine_point_scan_has_no_type_iii_where_none_was_seen(context, parameters, beyond):
    tubes = [tube.model_dump() for tube in DATASETS.read(context.database, "riazi2009-salinity-scan").data.observations]
    tubes += [{"salinity": salinity, "winsor_type": kind} for salinity, kind in beyond.items()]
    result = fit(
        context, type="salinity_scan", formulation_id="Mu 2017 TRS 10-410", observations=tubes, parameters=parameters
    )
    assert result.type_iii_range.lower >= 0.9


@pytest.mark.parametrize(
    "start", [{}, {"length_angstrom": 900, "optimum_salinity": 900, "optimum_solubilization_ratio": 0.5}]
)
@pytest.mark.parametrize("read", [scans.ratios, scans.volumes, scans.pipettes, scans.tensions])
def test_a_scan_is_recovered_from_a_poor_start_or_none(context, start, read):
    result = fit_scan(context, scan(read, SALINITIES), formulation=UNKNOWN | {"model": {"type": "hld_nac"} | start})
    assert values(result) == pytest.approx(TRUTH, rel=1e-6)
    about_assumptions = {"assumed_oil_fraction", "tension_convention"}
    assert [notice.code for notice in result.warnings if notice.code not in about_assumptions] == ["parameters_held"]


@pytest.mark.parametrize(("zero", "direction", "dispensed"), [(0.0, 1, None), (5.0, -1, 2.0), (5.0, -1, None)])
def test_pipette_levels_on_either_scale(context, zero, direction, dispensed):
    tubes = []
    for salinity, tube in zip(SALINITIES, scans.true_tubes(SALINITIES), strict=True):
        heights = {
            "aqueous": 2.0,
            "oil": 4.0,
            "top": tube.excess_oil and 4 * (1 - tube.excess_oil),
            "bottom": 4 * tube.excess_brine,
        }
        levels = {f"{name}_level_ml": zero + direction * height for name, height in heights.items() if height}
        tubes.append({"salinity": salinity, "aqueous_volume_ml": dispensed, **levels})
    assert values(fit_scan(context, tubes)) == pytest.approx(TRUTH, rel=1e-6)


def test_k_surfactant_is_found_when_length_is_known(context):
    unknown = formulation(cosolvents=[{"name": "SBA", "wt_pct": 2, "k_oil": 0.2, "k_surfactant": 300}])
    result = fit_scan(context, scan(scans.ratios), formulation=unknown, parameters=["k_surfactant"])
    assert values(result) == pytest.approx({"k_surfactant": 11})
    assert "surfactant length L 24 Å, from the request" in said(result, "parameters_held")
    assert "film-brine" not in said(result, "parameters_held")


def test_hand_s_parameters_are_found_from_nothing(context):
    truth = formulation("hand", model={"left_plait_point": 0, "right_plait_point": 1})
    tubes = [
        point.model_dump(include={"oil_ratio", "water_ratio"}) | {"salinity": point.value}
        for point in scanned(context, np.linspace(0.15, 0.6, 25), truth)
    ]
    result = fit_scan(context, tubes, formulation=truth | {"model": {"type": "hand"}})
    assert list(values(result).values()) == pytest.approx([0.2912, 0.364, 0.4368, 0.3, 0.1, 0.3], rel=1e-5)


def test_tubes_outside_type_iii_cannot_fix_the_optimum_ratio(context):
    tubes = scan(scans.ratios, [20000, 24000, 28000, 31000, 54000, 60000, 66000], np.random.default_rng(0))
    found = fit_scan(context, tubes).parameters
    assert found["optimum_solubilization_ratio"].standard_error is None
    assert found["length_angstrom"].status == "determined"


def test_only_independent_readings_count(context):
    result = fitted_case(context, "phase_volumes")
    assert result.degrees_of_freedom == 9
    assert all(holds(result.parameters[name], truth) for name, truth in TRUTH.items())
    # Ratios that were worked out from the same volumes, for both liquids of every tube, add nothing.
    tubes = case("scan_fit/phase_volumes")[1]["observations"]
    twice = [
        tube | {"oil_ratio": 50 - 100 * tube["excess_oil"], "water_ratio": 49 - 100 * tube["excess_brine"]}
        for tube in tubes
    ]
    again = fitted_case(context, "phase_volumes", observations=twice)
    assert again.parameters == result.parameters and said(again, "dependent_readings")


def test_a_typical_b_is_named(context):
    assert "only L/b" in said(fitted_case(context, "ethoxylate_typical_b"), "typical_value")


def test_pipettes_on_the_total_basis_get_a_warning(context):
    assert "give the doses as shares of that" in said(
        fitted_case(context, "pipettes_on_total_basis"), "pipettes_on_total_basis"
    )


def test_the_interval_allows_for_each_tube_s_salinity(context):
    allowed, exact = (
        fitted_case(context, "salinity_made_up_to_one_percent", **more) for more in ({}, {"salinity_error_pct": 0})
    )
    assert holds(allowed.parameters["optimum_salinity"], 41000) and not holds(
        exact.parameters["optimum_salinity"], 41000
    )


def test_the_result_has_the_tubes_oil_fraction(context):
    result = fitted_case(context, "tubes_at_another_oil_fraction")
    assert result.formulation.oil_fraction == pytest.approx(1.2 / 4) and said(result, "conditions_from_data")
    for band in result.bands:
        for reading in (each for each in result.residuals if each.series == band.series and each.observed < 30):
            assert np.interp(reading.x, band.x, band.predicted) == pytest.approx(reading.observed, rel=0.02, abs=0.1)


def test_type_i_tubes_are_fitted_as_type_i(context):
    result = fitted_case(context, "type_i_only")
    optimum = result.parameters["optimum_salinity"]
    assert [tube.fitted for tube in result.tubes] == ["I"] * 8
    assert optimum.status != "determined" or (optimum.interval[0] > 34000 and holds(optimum, 41000))


def test_a_scan_that_skips_the_window_only_limits_the_ratio(context):
    result = fitted_case(context, "window_skipped")
    ratio = result.parameters["optimum_solubilization_ratio"]
    assert [tube.fitted for tube in result.tubes] == [tube.seen for tube in result.tubes] == ["I"] * 4 + ["II"] * 4
    assert (ratio.status, ratio.at_most) == ("undetermined", None) and ratio.at_least < 12


def test_types_alone_give_the_optimum_and_the_window(context):
    salinities = np.arange(30000, 54001, 1500)
    request = completed(context, type="salinity_scan", formulation=UNKNOWN, observations=scan(scans.types, salinities))
    result, fine = run_fit(request), np.linspace(30000, 54000, 2401)
    three = fine[[tube.winsor_type == "III" for tube in scans.true_tubes(fine)]]
    assert (
        holds(result.parameters["optimum_salinity"], 41000)
        and result.parameters["optimum_salinity"].standard_error < 700
    )
    assert (result.type_iii_range.lower, result.type_iii_range.upper) == pytest.approx((three[0], three[-1]), abs=1000)
    assert result.parameters["optimum_solubilization_ratio"].status == "undetermined"
    assert len(plan(request, result, PlanRequest()).next_salinities) == 3


def test_a_mistaken_type_is_outvoted_and_reported(context):
    tubes = scan(scans.pipettes, rng=np.random.default_rng(1), salinity_error_pct=1)
    tubes[1]["winsor_type"] = "III"
    result = fit_scan(context, tubes)
    assert "tube 2:" in said(result, "type_contradicted") and holds(result.parameters["optimum_salinity"], 41000)


def test_tensions_are_fitted_with_the_ratios(context):
    pairs = zip(scan(scans.ratios), scan(scans.tensions), strict=True)
    tubes = [ratios | {"ift_mn_per_m": 1.5 * drop["ift_mn_per_m"]} for ratios, drop in pairs]
    result = fit_scan(context, tubes)
    assert values(result) == pytest.approx(TRUTH | {"ift.constant_mn_per_m": 0.45}, rel=1e-5)
    at_optimum = flash(FlashRequest(formulation=result.formulation, salinity=41000), context)
    assert at_optimum.ift_mn_per_m.oil == pytest.approx(0.45 / 144, rel=1e-4)
    assert said(fit_scan(context, tubes, parameters=list(TRUTH)), "lack_of_fit")


def test_a_wrong_held_value_shows_as_lack_of_fit(context):
    tubes, wrong = scan(scans.ratios, SALINITIES, np.random.default_rng(0)), {"type": "hld_nac", "length_angstrom": 40}
    result = fit_scan(
        context,
        tubes,
        formulation=UNKNOWN | {"model": wrong},
        parameters=["optimum_salinity", "optimum_solubilization_ratio"],
    )
    assert said(result, "lack_of_fit")


@pytest.mark.parametrize("loss", ["huber", "cauchy"])
def test_a_robust_loss_resists_a_misread_tube(context, loss):
    tubes = scan(scans.ratios, SALINITIES, np.random.default_rng(0), 1.0)
    tubes[1]["oil_ratio"] += 12
    result = fit_scan(context, tubes, loss=loss)
    assert all(holds(result.parameters[name], truth) for name, truth in TRUTH.items())
    assert [each.point for each in result.residuals if each.outlier] == [1]


def test_intervals_cover_the_truth(context):
    """The benchmark has 200 scans of each kind. Of 60 with true 95 % intervals, over 8 miss once in 350 runs."""
    thirds = [coverage(context, 20, read) for read in (scans.ratios, scans.volumes, scans.pipettes)]
    assert all(third.determined.min() == 1 for third in thirds)
    assert np.mean([third.covered for third in thirds], axis=0).min() >= 52 / 60


def test_planned_tubes_beat_even_ones(context):
    errors = errors_after_four_more_tubes(context, 12, error_pct=0)
    assert errors["planned"].prod() < errors["even"].prod()


def test_the_probability_of_type_iii_rises_through_the_boundary(context):
    tubes = scan(scans.ratios, SALINITIES, np.random.default_rng(3))
    request = completed(context, type="salinity_scan", formulation=UNKNOWN, observations=tubes)
    result = run_fit(request)
    chances = plan(request, result, PlanRequest(salinities=[30000, result.type_iii_range.lower, 41000])).type_iii
    assert [each.probability for each in chances] == pytest.approx([0, 0.5, 1], abs=0.08)


def test_inline_data_are_fitted_as_the_same_dataset_is(context):
    data = DATASETS.read(context.database, "riazi2009-salinity-scan").data
    request = {"type": "salinity_scan", "formulation_id": "Mu 2017 formulation 1"}
    inline = completed(context, **request, data=data.model_dump())
    assert inline == completed(context, **request, dataset_id="riazi2009-salinity-scan")
    assert inline.observations[0].salinity == pytest.approx(1e4 * data.observations[0].salinity)


def test_a_column_of_the_higher_tension_is_not_fitted_in_silence(context):
    def higher(tube, _):
        return {"ift_mn_per_m": 0.3 / min(tube.oil_ratio, tube.water_ratio) ** 2}

    warnings = {notice.code for notice in fit_scan(context, scan(higher)).warnings}
    assert {"tension_convention", "assumed_oil_fraction"} <= warnings


def test_types_that_run_backwards_determine_nothing(context):
    kinds = ["II", "II", "II", "III", "III", "I", "I", "I"]
    result = fit_scan(context, [{"salinity": 3e4 + 3e3 * k, "winsor_type": kind} for k, kind in enumerate(kinds)])
    assert {parameter.status for parameter in result.parameters.values()} == {"undetermined"}


@pytest.mark.parametrize("stated", [0.75, 1.0], ids=["as formulated", "another dose"])
def test_a_dataset_s_dose_is_of_active_matter_as_in_a_campaign(context, stated):
    first, second = formulation()["surfactants"]
    supplied = formulation(surfactants=[first | {"wt_pct": 3.0, "active_pct": 25}, second])
    rack = {"wt_pct": {first["name"]: stated}, "observations": scan(scans.pipettes)}
    data = {"type": "salinity_scan", "salinity_unit": "ppm"} | rack
    alone = fit(context, type="salinity_scan", formulation=supplied, data=data)
    together = fit(context, type="campaign", formulation=supplied, scans=[rack])
    doses = [each.formulation.surfactants[0].wt_pct for each in (alone, together)]
    assert doses == pytest.approx([stated, stated])

"""The crossing, bad tubes, Huh's constant and Hand's optimum. All scans are synthetic."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from service.datasets.schemas import Tube, tube_labels
from service.fitting.campaign.own_scans import fit_alone
from service.fitting.requests import run_fit
from service.fitting.scan.huh_constant import pairs_in
from service.fitting.scan.problem import ScanProblem
from service.formulations.system import build_system
from service.microemulsion.flash import FlashRequest, flash
from service.planning.fitted_campaign import FittedCampaign
from service.planning.next_tubes import PlanRequest, plan
from service.planning.prediction import PredictionRequest, predict
from service.plots.scan_fit import draw_scan_fit
from service.scans.predictions import ScanModel
from tests.support import other_shapes as shapes
from tests.support import synthetic_scans as scans
from tests.support.calls import case
from tests.support.synthetic import completed, fit, fit_scan, said, values
from tests.support.synthetic_scans import CENTRED, TRUTH, UNKNOWN, scan

HUH = "ift.constant_mn_per_m"
RATIO = "optimum_solubilization_ratio"
LOBE = {"c1": 500, "c2": 0.015}


def holds(figure, truth):
    return figure.interval[0] <= truth <= figure.interval[1]


def request_of(name):
    return case(f"scan_fit/{name}")[1]


def doubts(result):
    return {each.code for each in result.warnings if each.level == "doubt"} - {"assumed_oil_fraction"}


def rack_with(swellings, read=scans.pipettes, seed=0):
    """The thesis's formulation, with these tubes' ratios multiplied."""
    noise, true = np.random.default_rng(seed).normal, scans.true_tubes(CENTRED)
    return [
        {"salinity": salinity} | read(shapes.swollen(tube, *swellings.get(k, (1, 1))), noise)
        for k, (salinity, tube) in enumerate(zip(CENTRED, true, strict=True))
    ]


@pytest.mark.parametrize("read", [scans.ratios, scans.volumes, scans.pipettes])
def test_the_crossing_is_in_the_fits_convention_however_the_tubes_were_read(context, read):
    """The oil and the brine hold some of the alcohol, which levels alone would count as 0.1 and 0.5 of σ*."""
    result = fit_scan(context, scan(read, np.linspace(36000, 46000, 15)), salinity_error_pct=0)
    assert result.crossing.salinity.value == pytest.approx(41000, rel=1e-3)
    assert result.crossing.solubilization_ratio.value == pytest.approx(12, rel=5e-3)
    assert result.crossing.agrees_with_fit


def test_the_crossing_does_not_depend_on_the_model(context):
    request = request_of("tubes_follow_hand")
    by_hand = request | {"formulation": request["formulation"] | {"model": {"type": "hand"}}}
    one, other = (fit(context, **each).crossing for each in (request, by_hand))
    assert one.solubilization_ratio.interval == pytest.approx(other.solubilization_ratio.interval, rel=1e-9)
    assert one.salinity.interval == pytest.approx(other.salinity.interval, rel=1e-9)


@pytest.mark.parametrize(
    "tubes",
    [
        scan(scans.ratios, np.linspace(24000, 39500, 9)),
        scan(scans.ratios, scans.PAST_THE_WINDOW),
        scan(scans.types),
        scan(scans.tensions),
    ],
    ids=["short of it", "no Type III", "types", "tensions"],
)
def test_tubes_that_do_not_show_a_crossing_have_none(context, tubes):
    assert fit_scan(context, tubes).crossing is None


def test_intervals_hold_the_truth_on_curves_of_other_shapes(context):
    """The benchmark has 200 scans of each. Of 45 with true 95 % intervals, over 7 miss once in 700 runs."""
    rng, held = np.random.default_rng(5), []
    for shape in 5 * list(shapes.SHAPES):
        made = shapes.made(shape, rng)
        result = fit_scan(context, made.tubes, formulation=shapes.PLAIN)
        assert not result.bad_tubes
        salinities = (result.crossing.salinity, result.parameters["optimum_salinity"])
        ratios = (result.crossing.solubilization_ratio, result.parameters[RATIO])
        held.append([holds(each, made.salinity) for each in salinities] + [holds(each, made.ratio) for each in ratios])
    assert np.sum(held, axis=0).min() >= 38


def test_tubes_that_follow_hand_raise_a_doubt_and_widen_the_fit(context):
    result = fit(context, **request_of("tubes_follow_hand"))
    assert holds(result.crossing.solubilization_ratio, 11.86) and holds(result.parameters[RATIO], 11.86)
    assert not result.crossing.agrees_with_fit and doubts(result) == {"crossing_disagrees"}


def test_a_scan_of_another_shape_weighs_less_in_a_campaign(context):
    odd = request_of("tubes_follow_hand")
    sound = request_of("hand_optimum_without_doubt")["observations"]
    racks = [{"observations": tubes} for tubes in (odd["observations"], sound, sound)]
    request = completed(context, type="campaign", formulation=odd["formulation"], scans=racks)
    result = run_fit(request)
    assert [each.crossing.agrees_with_fit for each in result.campaign.scans] == [False, True, True]
    alone = [each.optimum_solubilization_ratio.own for each in result.campaign.scans]
    assert abs(result.parameters[RATIO].value - alone[1]) < 0.1 * abs(alone[0] - alone[1])
    assert fit_alone(request, request.scans[0]).as_evidence.doubt[2] > np.log(11.86 / alone[0])


@pytest.mark.parametrize(
    "swellings",
    [{5: (1.6, 1.6)}, {5: (1, 0.5)}, {4: (1.7, 1.7), 5: (1.7, 1.7)}, {1: (5, 1), 9: (1, 4)}],
    ids=["a gel", "a misread level", "two gels", "two slips far apart"],
)
def test_bad_tubes_are_named_and_do_not_drag_the_fit(context, swellings):
    request = completed(context, type="salinity_scan", formulation=UNKNOWN, observations=rack_with(swellings))
    result, bad = run_fit(request), sorted(swellings)
    assert result.bad_tubes == bad == sorted({each.point for each in result.residuals if each.outlier})
    assert all(str(point + 1) in said(result, "outliers").partition(",")[0] for point in bad)
    assert result.parameters[RATIO].value == pytest.approx(12, rel=0.06)
    assert holds(result.parameters[RATIO], 12) and holds(result.crossing.solubilization_ratio, 12)
    kept = fit_scan(context, rack_with(swellings), keep_bad_tubes=True)
    assert not kept.bad_tubes
    assert result.optimum_with_bad_tubes.solubilization_ratio.value == pytest.approx(kept.parameters[RATIO].value)
    assert plan(request, result, PlanRequest(salinities=[41000])).type_iii[0].probability > 0.99


def three_type_iii_tubes(shape, rng):
    """A rack's salinities, its true tubes and σ*. With no shape, it is of the thesis's formulation."""
    while True:
        salinities, true = CENTRED * np.exp(rng.uniform(-0.04, 0.04)), []
        if shape:
            ratio = shapes.made(shape, rng, lambda tube, _, true=true: true.append(tube) or {}, salinities).ratio
        else:
            true, ratio = scans.true_tubes(salinities * np.exp(0.01 * rng.normal(size=salinities.size))), 12
        if sum(tube.winsor_type == "III" for tube in true) == 3:
            return salinities, true, ratio


@pytest.mark.parametrize(
    ("shape", "read", "seed"),
    [(None, scans.pipettes, 49), ("Parabolas", scans.ratios, 7), ("Parabolas", scans.ratios, 43)],
)
def test_a_good_tube_between_two_gels_gives_no_narrow_wrong_ratio(context, shape, read, seed):
    """In each of these racks, the good tube could pass for a misread one."""
    rng = np.random.default_rng([seed, 7])
    salinities, true, ratio = three_type_iii_tubes(shape, rng)
    first = [tube.winsor_type for tube in true].index("III")
    for k in (first, first + 2):
        true[k] = shapes.swollen(true[k], *2 * [rng.uniform(1.4, 1.9)])
    tubes = [{"salinity": salinity} | read(tube, rng.normal) for salinity, tube in zip(salinities, true, strict=True)]
    found = fit_scan(context, tubes, formulation=shapes.PLAIN if shape else UNKNOWN).parameters[RATIO]
    assert found.interval is None or holds(found, ratio)


def test_a_bad_tension_is_left_out_too(context):
    tubes = scan(scans.tensions, rng=np.random.default_rng(0))
    tubes[2]["ift_mn_per_m"] *= 30
    result = fit_scan(context, tubes)
    assert result.bad_tubes == [2]
    assert values(result) == pytest.approx(values(fit_scan(context, tubes[:2] + tubes[3:])), rel=2e-3)


def test_a_campaign_names_a_scans_bad_tube(context):
    racks = [{"observations": rack_with(swellings, seed=seed)} for seed, swellings in enumerate([{}, {5: (1.7, 1.7)}])]
    result = fit(context, type="campaign", formulation=UNKNOWN, scans=racks)
    assert [each.bad_tubes for each in result.campaign.scans] == [[], [5]]
    assert result.parameters[RATIO].value == pytest.approx(12, rel=0.04) and said(result, "scan_warnings")


@pytest.mark.parametrize("seed", range(3))
def test_neither_rounding_nor_order_changes_which_tube_is_bad(context, seed):
    tubes, order = rack_with({5: (1.45, 1.45)}, seed=seed), np.random.default_rng(seed).permutation(12)
    result = fit_scan(context, tubes)
    other = fit_scan(context, [tubes[k] | {"salinity": tubes[k]["salinity"] * (1 + 1e-11)} for k in order])
    assert order[other.bad_tubes].tolist() == result.bad_tubes
    assert other.crossing.salinity.interval == pytest.approx(result.crossing.salinity.interval, rel=1e-5)
    assert other.parameters[RATIO].interval == pytest.approx(result.parameters[RATIO].interval, rel=1e-3)


def test_huhs_constant_is_fitted_beside_levels(context):
    result = fit(context, **request_of("huh_constant"))
    assert holds(result.parameters["length_angstrom"], 41) and holds(result.parameters[HUH], 0.6)
    assert not doubts(result)


def test_huhs_constant_is_fitted_in_a_campaign_and_reaches_its_predictions(context):
    sent = request_of("huh_constant_in_a_campaign")
    # One scan keeps only its tensions, and so needs the others' constant.
    first = sent["scans"][0]
    first["observations"] = [
        {name: tube[name] for name in ("salinity", "winsor_type", "ift_mn_per_m")} for tube in first["observations"]
    ]
    request = completed(context, **sent)
    result = run_fit(request)
    assert result.parameters[RATIO].value == pytest.approx(11.8, rel=0.04) and holds(result.parameters[HUH], 0.9)
    assert result.campaign.scans[0].optimum_solubilization_ratio.own == pytest.approx(12, rel=0.15)
    constant = result.parameters[HUH].value
    assert result.formulation.ift.constant_mn_per_m == FittedCampaign(request, result).trial.system.tension.huh_constant
    assert result.formulation.ift.constant_mn_per_m == constant
    two = sent | {"scans": sent["scans"][1:3], "held": [HUH]}
    assert HUH not in fit(context, **two).parameters


@pytest.mark.parametrize("name", ["hand_optimum_in_type_ii", "hand_optimum_without_doubt"])
def test_a_hand_fits_optimum_is_where_its_ratios_are_equal(context, name):
    result = fit(context, **request_of(name))
    optimum = result.parameters["optimum_salinity"]
    assert holds(optimum, 41000) and optimum.value == pytest.approx(41000, rel=0.02)
    assert result.type_iii_range.lower < optimum.value < result.type_iii_range.upper
    assert result.formulation.model.optimum_salinity == optimum.value
    assert result.optimum.salinity.value == pytest.approx(optimum.value, rel=1e-3)
    ratios = flash(FlashRequest(formulation=result.formulation, salinity=optimum.value), context).solubilization_ratio
    assert ratios.oil == pytest.approx(ratios.water, rel=0.01)


def test_a_held_knot_is_not_passed_off_as_the_optimum(context):
    request = request_of("hand_optimum_without_doubt")
    request["formulation"]["model"]["optimum_salinity"] = 37000
    result = fit(context, **request, parameters=["lower_salinity", "upper_salinity", "binodal_heights"])
    assert holds(result.optimum.salinity, 41000) and "knot_off_optimum" in doubts(result)


@pytest.mark.parametrize("model", [{}, {"type_i_lobe": LOBE, "type_ii_lobe": LOBE}], ids=["plain", "with lobes"])
def test_the_fits_quick_flash_is_the_formulations_own(context, model):
    tubes = [one | other for one, other in zip(scan(scans.pipettes), scan(scans.tensions), strict=True)]
    recipe = UNKNOWN | {"model": {"type": "hld_nac"} | model}
    problem = ScanProblem(completed(context, type="salinity_scan", formulation=recipe, observations=tubes))
    plain = ScanModel(problem.request.formulation, problem.tubes, 0.01)
    for tried in np.array([*TRUTH.values(), 0.3]) * np.exp(np.random.default_rng(0).normal(0, 0.2, (5, 4))):
        quick = problem.fit_problem.regression.predict(tried)
        slow = plain.predict(build_system(problem.formulation_at(tried)))
        assert np.append(quick.values, quick.limits) == pytest.approx(np.append(slow.values, slow.limits), rel=1e-6)


def test_a_typical_k_brings_its_doubt_to_another_oil(context):
    """Published extended sulfates have K from 0.049 to 0.17, and hexadecane is six units from decane."""
    recipe = shapes.PLAIN | {"surfactants": [{"name": "C16-17-7PO-sulfate", "wt_pct": 2}], "oil": {"name": "n-decane"}}
    racks = [{"observations": scan(scans.ratios, rng=np.random.default_rng(seed))} for seed in range(4)]
    request = completed(context, type="campaign", formulation=recipe, scans=racks)
    campaign = FittedCampaign(request, run_fit(request))
    same, other = (
        predict(campaign, PredictionRequest(oil={"name": oil}), context.catalog()).optimum_salinity
        for oil in ("n-decane", "n-hexadecane")
    )
    assert other.value / same.value == pytest.approx(np.exp(6 * 0.11))
    assert (
        other.model_interval[0]
        < same.value * np.exp(6 * 0.049)
        < same.value * np.exp(6 * 0.17)
        < other.model_interval[1]
    )
    assert np.ptp(same.model_interval) < 0.1 * same.value


def wide_scan(oil, water, constant=None):
    """Ratios to 0.2 and tensions to 8 %, with a Type III far wider than either model would give these curves."""
    rng, tubes = np.random.default_rng(4), []
    for k, salinity in enumerate(np.linspace(18000, 45000, 10)):
        of_oil, of_water = oil(salinity / 31000), water(salinity / 31000)
        kind = "I" if k < 2 else "III" if k < 8 else "II"
        tube = {"label": f"PB-{41 + k}", "salinity": salinity, "winsor_type": kind}
        tube |= {"oil_ratio": of_oil + rng.normal(0, 0.2)} if kind != "II" else {}
        tube |= {"water_ratio": of_water + rng.normal(0, 0.2)} if kind != "I" else {}
        if constant:
            tube["ift_mn_per_m"] = constant / (of_water if kind == "II" else of_oil) ** 2 * rng.lognormal(0, 0.08)
        tubes.append(tube)
    return tubes


POWERS = (lambda s: 12 * s**2.4, lambda s: 12 * s**-1.1)
LINES = (lambda s: 12 + 21.7 * (s - 1), lambda s: 12 - 12.4 * (s - 1))


def test_huhs_constant_allows_for_curves_of_another_shape(context):
    result = fit_scan(context, wide_scan(*POWERS, constant=0.12), formulation=shapes.PLAIN)
    assert holds(result.parameters[HUH], 0.12)
    stated = said(result, "crossing_disagrees").partition("Huh's constant at ")[2].split()[0]
    assert float(stated) == pytest.approx(0.12, rel=0.1)


def test_a_model_of_the_wrong_shape_calls_no_clean_tube_an_outlier(context):
    result = fit_scan(context, wide_scan(*LINES), formulation=shapes.PLAIN)
    assert doubts(result) == {"crossing_disagrees"} and not any(each.outlier for each in result.residuals)


def test_a_binodal_lower_than_the_dose_is_no_wall_to_hands_fit(context):
    """Very salty tubes are then one phase, which must not hide the edge of Type III."""
    result = fit_scan(context, wide_scan(*POWERS), formulation=shapes.PLAIN | {"model": {"type": "hand"}})
    reaches = [
        np.abs(np.log(each.interval) - np.log(each.value)) for each in result.parameters.values() if each.interval
    ]
    assert len(reaches) >= 3 and all(each.min() > 0.05 * each.max() for each in reaches)


def test_a_missing_or_repeated_label_does_not_renumber_the_other_tubes():
    tubes = [Tube(label=label, salinity=1, winsor_type="I") for label in ("7", None, "2", "9", "9")]
    assert tube_labels(tubes) == ["7", "unlabelled (place 2)", "2", "9 (place 4)", "9 (place 5)"]
    assert tube_labels([tubes[1]] * 2) == ["1", "2"]


def test_a_tube_keeps_its_label_and_the_plot_says_why_it_is_ringed(context):
    tubes = [tube | {"label": f"PB-{41 + k}"} for k, tube in enumerate(rack_with({5: (1.6, 1.6)}))]
    result, figure = fit_scan(context, tubes), Figure()
    assert result.tubes[5].label == "PB-46"
    draw_scan_fit(figure, result)
    assert [text.get_text() for text in figure.axes[0].get_legend().get_texts()].count("Left out of the fit") == 1


def test_a_tension_is_borne_out_only_if_it_agrees_with_its_ratio(context):
    tubes = wide_scan(*POWERS, constant=0.12)
    tubes[3]["ift_mn_per_m"] *= 4
    problem = ScanProblem(completed(context, type="salinity_scan", formulation=shapes.PLAIN, observations=tubes))
    in_line = pairs_in(problem.tubes, problem.ratios_at(np.array([*TRUTH.values(), 0.3])).ratios).in_line
    assert [problem.tubes.readings[k].point for k in in_line] == [0, 1, 2, 4, 5, 6, 7, 8, 9]

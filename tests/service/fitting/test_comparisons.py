"""What the candidates of a comparison share, and what each keeps."""

import pytest

from service.errors import InvalidInput, MissingValues
from tests.support.calls import example
from tests.support.synthetic import completed, fit, values
from tests.support.synthetic_scans import CENTRED, TRUTH, UNKNOWN, ratios, scan
from tests.support.tie_lines import NRTL

TUBES = scan(ratios, CENTRED[::2])
IN_PPM = {"type": "salinity_scan", "formulation": UNKNOWN}
IN_WT_PCT = {"type": "salinity_scan", "formulation": UNKNOWN | {"salinity_unit": "wt_pct"}}
DATA = {"type": "salinity_scan", "salinity_unit": "ppm", "observations": TUBES, "temperature_c": 38}


def comparison(*fits, **more):
    candidates = [{"label": f"candidate {k}", "fit": each} for k, each in enumerate(fits)]
    return {"type": "comparison", "candidates": candidates, "folds": 2} | more


def salinities(candidate):
    return [tube.salinity for tube in candidate.fit.observations]


@pytest.mark.parametrize("source", [{"observations": TUBES}, {"data": DATA}])
def test_shared_tubes_are_converted_to_each_candidates_unit(context, source):
    first, second = completed(context, **comparison(IN_PPM | source, IN_WT_PCT)).candidates
    assert salinities(first) == pytest.approx(CENTRED[::2]) and salinities(second) == pytest.approx(CENTRED[::2] / 1e4)


def test_one_model_in_two_units_ranks_alike(context):
    ranking = fit(context, **comparison(IN_PPM | {"observations": TUBES}, IN_WT_PCT)).ranking
    optima = {each.label: values(each.fit)["optimum_salinity"] for each in ranking}
    assert optima == pytest.approx({"candidate 0": 41000, "candidate 1": 4.1}, rel=1e-3)


def test_the_same_numbers_in_another_unit_are_other_data(context):
    tubes = {"observations": [tube | {"salinity": tube["salinity"] / 1e4} for tube in TUBES]}
    with pytest.raises(InvalidInput) as refusal:
        completed(context, **comparison(IN_PPM | tubes, IN_WT_PCT | tubes))
    assert refusal.value.field == "candidates.1.fit.observations"


def test_a_trend_shares_its_unit(context):
    points = [{"optimum_salinity": optimum, "eacn": eacn} for eacn, optimum in ((6, 2.0), (10, 4.0), (14, 7.8))]
    first = {"type": "optimum_trend", "observations": points, "salinity_unit": "wt_pct"}
    _, second = completed(context, **comparison(first, {"type": "optimum_trend", "weighting": "absolute"})).candidates
    assert second.fit.salinity_unit == "wt_pct" and len(second.fit.observations) == 3


def test_shared_tie_lines_follow_their_components(context):
    lines = [{"liquids": [[0.95 - k, 0.01, 0.04 + k], [0.02, 0.9 - 2 * k, 0.08 + 2 * k]]} for k in (0.0, 0.05, 0.1)]
    base = {"type": "tie_lines", "model": NRTL, "temperature_k": 300}
    first = base | {"components": [{"name": name} for name in "abc"], "observations": lines}
    second = base | {"components": [{"name": name} for name in "cab"]}
    reordered = completed(context, **comparison(first, second)).candidates[1].fit
    assert reordered.observations[0].liquids == [[0.04, 0.95, 0.01], [0.08, 0.02, 0.9]]


def test_every_missing_value_has_its_candidates_path(context):
    strangers = [{"name": "mine", "wt_pct": 1}, {"name": "yours", "wt_pct": 1}]
    lacking = IN_PPM | {"formulation": UNKNOWN | {"surfactants": strangers, "estimate_missing": False}}
    with pytest.raises(MissingValues) as refusal:
        completed(context, **comparison(IN_PPM | {"observations": TUBES}, lacking))
    fields = [refusal.value.field, *(gap.field for gap in refusal.value.gaps)]
    assert len(fields) > 2 and all(field.startswith("candidates.1.fit.formulation.surfactants.") for field in fields)


def test_a_candidate_is_also_fitted_without_partitioning_if_it_asks(context):
    asks = example("fits/length_with_and_without_partitioning")
    alone = fit(context, **asks)
    ranking = {
        each.label: each for each in fit(context, **comparison(asks, asks | {"compare_partitioning": False})).ranking
    }
    assert values(ranking["candidate 0"].all_at_interface) == values(alone.all_at_interface)
    assert ranking["candidate 1"].all_at_interface is None


def test_what_is_held_stays_held_without_partitioning(context):
    formulation = UNKNOWN | {"model": {"type": "hld_nac"} | TRUTH}
    request = {"formulation": formulation, "observations": TUBES, "compare_partitioning": True}
    result = fit(context, **IN_PPM | request, parameters=["k_surfactant"])
    assert values(result) == pytest.approx({"k_surfactant": 11}, rel=1e-2)
    held = result.all_at_interface
    assert held.parameters == {} and held.formulation.model.model_dump(include=set(TRUTH)) == TRUTH
    assert held.statistics.rmse > 1 > 100 * result.statistics.rmse

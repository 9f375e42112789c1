"""No fit depends on rounding, or on the order of its data. All but the published data sets are synthetic."""

import numpy as np
import pytest

from service.datasets.saved import DATASETS
from service.microemulsion.diagram import DiagramRequest, diagram
from tests.support import synthetic_campaigns as campaigns
from tests.support import synthetic_scans as scans
from tests.support import tie_lines
from tests.support.calls import example, formulation
from tests.support.synthetic import fit, scanned

NUDGED = {"salinity", "optimum_salinity", "ift_mn_per_m", "liquids", "feed"}
SHUFFLED = {"observations", "scans"}


def noise():
    return np.random.default_rng(0)


def published(context, name):
    return DATASETS.read(context.database, name).data.model_dump(mode="json", exclude_none=True)


def scan_of(read, salinities=scans.CENTRED):
    tubes = scans.scan(read, salinities, noise(), 1.0)
    return {"type": "salinity_scan", "formulation": scans.UNKNOWN, "observations": tubes}


def hand_scan(context):
    truth, rng = formulation("hand", model={"left_plait_point": 0, "right_plait_point": 1}), noise()
    tubes = [
        {"salinity": point.value}
        | {name: getattr(point, name) * rng.normal(1, 0.03) for name in ("oil_ratio", "water_ratio")}
        for point in scanned(context, np.linspace(0.15, 0.6, 16), truth)
    ]
    return {"type": "salinity_scan", "formulation": truth | {"model": {"type": "hand"}}, "observations": tubes}


def campaign_with_weak_scans(_):
    """One scan stops short of its window, and one has types alone."""
    rng, types = noise(), ["", "I", "II", "III"]
    sound = [campaigns.scan({"temperature_c": t, "wt_pct": {}}, rng) for t in (25, 40, 55, 70)]
    short = campaigns.scan({"temperature_c": 85, "wt_pct": {}}, rng, [20000, 23000, 26000, 29000])
    state, salinities = {"temperature_c": 60, "wt_pct": {}}, np.linspace(3e4, 6e4, 13).tolist()
    codes = campaigns.true_tubes(state, salinities, *campaigns.true_optimum(state))[0]
    tubes = [{"salinity": each, "winsor_type": types[code]} for each, code in zip(salinities, codes, strict=True)]
    every = [*sound, short, state | {"observations": tubes}]
    return {"type": "campaign", "formulation": campaigns.UNKNOWN, "scans": every}


def both_liquids(context):
    lines = tie_lines.ternary_lines(context, tie_lines.TYPE_1)
    return tie_lines.request_for(tie_lines.with_noise(lines, 0.002, noise()))


def one_liquid(context):
    data = published(context, "riazi2009-tie-lines")
    request = {"type": "tie_lines", "preset": "hosseini2020_uniquac", "evaluations": 2000}
    return request | {"basis": data["basis"], "observations": data["observations"]}


def binodal(context):
    request, rng, points = example("microemulsion/diagram/trs_10_410_type_i"), noise(), []
    for salinity in (0.2, 0.5, 0.8):
        curve = diagram(DiagramRequest(**request | {"salinity": salinity}, points=9), context).binodals[0].points[1:-1]
        points += [
            {"salinity": salinity, "oil": each.oil, "surfactant": each.surfactant * rng.normal(1, 0.002)}
            for each in curve
        ]
    unknown = formulation("trs_10_410_type_i", model={"type_i_lobe": {"c1": 500, "c2": 0.015}})
    return {"type": "binodal", "formulation": unknown, "parameters": ["type_i_lobe.c1"], "observations": points}


def optimum_trend(_):
    rng = noise()
    points = [
        {"eacn": eacn, "temperature_c": t, "optimum_salinity": np.exp(0.15 * eacn + 0.01 * t + rng.normal(0, 0.03))}
        for eacn in (6, 8, 10, 12)
        for t in (25, 45, 65)
    ]
    common = {"type": "optimum_trend", "salinity_unit": "g_per_100ml", "surfactant": {"family": "anionic"}}
    return common | {"observations": points}


def co2_tension(context):
    points = published(context, "shang2017-co2-tension")["observations"]
    return {"type": "co2_tension", "observations": points, "leave_one_out": False}


def comparison(_):
    """The candidates are so alike that the dealing of the folds decides between them."""
    first = optimum_trend(_)
    held = {"family": "anionic", "temperature_coefficient_per_k": 0.0104}
    second = first | {"surfactant": held, "parameters": ["characteristic_curvature", "eacn_coefficient"]}
    del second["observations"]
    return {"type": "comparison", "candidates": [{"label": "free", "fit": first}, {"label": "held", "fit": second}]}


REQUESTS = {
    "scan of ratios": lambda _: scan_of(scans.ratios),
    "scan of pipettes": lambda _: scan_of(scans.pipettes),
    "scan of types": lambda _: scan_of(scans.types),
    "scan of tensions": lambda _: scan_of(scans.tensions),
    "scan past the window": lambda _: scan_of(scans.ratios, scans.PAST_THE_WINDOW),
    "scan short of the window": lambda _: scan_of(scans.ratios_to_4_pct, [20000, 23000, 26000, 29000]),
    "scan by Hand's model": hand_scan,
    "campaign": lambda _: campaigns.campaign(3, 8),
    "campaign with weak scans": campaign_with_weak_scans,
    "tie lines with both liquids": both_liquids,
    "tie lines with one liquid": one_liquid,
    "binodal": binodal,
    "optimum trend": optimum_trend,
    "CO2 tension": co2_tension,
    "comparison": comparison,
}


def changed(part, names, change):
    """A copy of a request, with `change` made to every field that has one of the names, outside the formulation."""
    if isinstance(part, list):
        return [changed(each, names, change) for each in part]
    if not isinstance(part, dict):
        return part
    inside = {name: each if name == "formulation" else changed(each, names, change) for name, each in part.items()}
    return {name: change(each) if name in names else each for name, each in inside.items()}


def nudged(request, steps=1):
    return changed(request, NUDGED, lambda value: (np.array(value) * (1 + steps * 1e-11)).tolist())


def shuffled(request, seed=2):
    rng = np.random.default_rng(seed)
    return changed(request, SHUFFLED, lambda items: [items[k] for k in rng.permutation(len(items))])


def assert_alike(result, expected):
    """To a hundredth of each interval. A value that has none says little, and may move by a twentieth of itself."""
    assert result.parameters.keys() == expected.parameters.keys()
    for name, was in expected.parameters.items():
        now = result.parameters[name]
        allowed = 0.01 * np.ptp(was.interval) if was.interval else 0.05 * abs(was.value)
        assert now.status == was.status, name
        assert now.value == pytest.approx(was.value, abs=allowed), name
        assert now.interval == pytest.approx(was.interval, abs=allowed), name
    assert {each.code for each in result.warnings} == {each.code for each in expected.warnings}
    errors = {each.label: each.cross_validated_error for each in expected.ranking}
    assert {each.label: each.cross_validated_error for each in result.ranking} == pytest.approx(errors, rel=1e-3)
    if expected.validation:
        assert result.validation.hold_out.rmse == pytest.approx(expected.validation.hold_out.rmse, rel=1e-3)


@pytest.mark.parametrize("name", REQUESTS)
def test_neither_a_nudge_nor_another_order_moves_a_fit(context, name):
    request = REQUESTS[name](context)
    expected = fit(context, **request)
    for other in (nudged(request), shuffled(request)):
        assert other != request
        assert_alike(fit(context, **other), expected)


@pytest.mark.parametrize("salinities", [(24, 28, 32, 35), (45, 46.5, 48, 49.5)])
def test_the_other_scans_choose_between_a_scans_equal_minima(context, salinities):
    """Oil ratios alone fit Type I or, with half the length, Type III. The first rack is truly I, and the second III."""
    made = [campaigns.scan({"temperature_c": t, "wt_pct": {}}) for t in (25, 40, 55)]
    weak = campaigns.scan({"temperature_c": 85, "wt_pct": {}}, salinities=[1000 * each for each in salinities])
    tubes = [{name: tube[name] for name in ("salinity", "oil_ratio")} for tube in weak["observations"]]
    found = fit(context, type="campaign", formulation=campaigns.UNKNOWN, scans=[*made, weak | {"observations": tubes}])
    assert found.parameters["length_angstrom"].value == pytest.approx(24, rel=0.01)
    assert found.parameters["temperature_coefficient_per_k"].value == pytest.approx(0.005, rel=0.01)

"""Statistics of campaign fits and plans over many synthetic campaigns."""

from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import stats

from service.fitting.requests import run_fit
from service.planning.fitted_campaign import FittedCampaign
from service.planning.next_scans import ScanPlanRequest, plan_scans
from service.planning.prediction import PredictionRequest, predict
from tests.support import synthetic_campaigns as synthetic
from tests.support.synthetic import completed

# Hotter than any oven of the lab's, with an oil lighter than any of its own, as a live oil is.
RESERVOIR = {"wt_pct": {"sulfate": 0.8, "sulfonate": 0.7, "alcohol": 1.0}, "temperature_c": 95.0, "eacn": 7.0}
LAB = {
    "doses": [
        {"chemical": "sulfate", "lower": 0.4, "upper": 1.8},
        {"chemical": "sulfonate", "lower": 0.1, "upper": 1.2},
        {"chemical": "alcohol", "lower": 0.5, "upper": 3.5},
    ],
    "temperatures_c": [25.0, 55.0, 85.0],
    "oils": [{"eacn": eacn} for eacn in (8.0, 10.0, 12.0)],
    "oil_fractions": [0.3, 0.5],
}
SLUG = {
    "salinity_range": [43000, 47000],
    "temperature_range_c": [65, 72],
    "eacn": 11,
    "target_ift_mn_per_m": 0.008,
    "injection_salinity": 55000,
    "prices": {"sulfate": 4, "sulfonate": 3, "alcohol": 1.5},
}


def fitted(context, request):
    """The finished campaign, and the codes of its warnings."""
    request = completed(context, **request)
    result = run_fit(request)
    return FittedCampaign(request, result), {notice.code for notice in result.warnings}


class Unseen(NamedTuple):
    """Each is indexed [state, S* or σ*]. `new_scans` is whether the wider interval holds a new scan's own value."""

    errors: np.ndarray
    covered: np.ndarray
    new_scans: np.ndarray


def at_unseen_states(context, campaign, rng, count):
    rows = []
    for _ in range(count):
        state = synthetic.random_state(rng)
        found = predict(campaign, PredictionRequest(**state), context.catalog())
        pairs = zip(
            (found.optimum_salinity, found.optimum_solubilization_ratio), synthetic.true_optimum(state), strict=True
        )
        rows.append(
            [
                (
                    abs(each.value / truth - 1),
                    each.model_interval[0] <= truth <= each.model_interval[1],
                    each.interval[0] <= truth * np.exp(0.03 * rng.normal()) <= each.interval[1],
                )
                for each, truth in pairs
            ]
        )
    return Unseen(*np.moveaxis(np.array(rows, dtype=float), 2, 0))


def true_chance(doses, rng, tension_spread=0.0, trials=400):
    """Of `SLUG`'s low tension, by the independent flash with the true scatter, and with any doubt in Huh's constant."""
    offsets, worst = np.exp(0.03 * rng.normal(size=(2, trials))), np.zeros(trials)
    for salinity, temperature in product(SLUG["salinity_range"], SLUG["temperature_range_c"]):
        state = {"wt_pct": doses, "temperature_c": temperature, "eacn": SLUG["eacn"]}
        optimum, ratio = synthetic.true_optimum(state)
        _, oil, water = synthetic.true_tubes(state, np.full(trials, salinity), optimum * offsets[0], ratio * offsets[1])
        worst = np.fmax(worst, 0.3 / np.fmin(oil, water) ** 2)
    return np.mean(stats.norm.cdf(np.log(SLUG["target_ift_mn_per_m"] / worst) / max(tension_spread, 1e-12)))


def between_blends(context, seed, shares):
    """Eight scans at these shares of sulfonate, with ln S* bowed by 0.11 midway.

    Gives whether `model_interval` holds S* at a blend between them, and its half-width in the logarithm.
    """

    def state(share, temperature):
        return {
            "wt_pct": {"sulfate": 2 - 2 * share, "sulfonate": 2 * share, "alcohol": 2},
            "temperature_c": temperature,
        }

    def bow(share):
        return np.exp(0.11 * (((2 * share - min(shares) - max(shares)) / np.ptp(shares)) ** 2 - 1))

    rng = np.random.default_rng(seed)
    levels = zip(np.repeat(np.resize(shares, 4), 2), [40, 70] * 4, strict=True)
    scans = [synthetic.scan(state(share, t), rng, shift=bow(share)) for share, t in levels]
    campaign, _ = fitted(context, {"type": "campaign", "formulation": synthetic.UNKNOWN, "scans": scans})
    found = predict(campaign, PredictionRequest(**state(0.45, 55)), context.catalog())
    lower, upper = found.optimum_salinity.model_interval
    return lower < synthetic.true_optimum(state(0.45, 55))[0] * bow(0.45) < upper, np.log(upper / lower) / 2


def errors_as_scans_are_added(context, seed, is_planned, first=7, added=10):
    """The error in ln S* at the reservoir, from the first scans and after each further one."""
    request, rng, errors = synthetic.campaign(seed, first), np.random.default_rng([seed, 1]), []
    for k in range(added + 1):
        campaign, _ = fitted(context, request)
        found = predict(campaign, PredictionRequest(**RESERVOIR), context.catalog()).optimum_salinity.value
        errors.append(np.log(found / synthetic.true_optimum(RESERVOIR)[0]))
        state, salinities = synthetic.random_state(rng), None
        if is_planned:
            (planned,) = plan_scans(campaign, ScanPlanRequest(reservoir=RESERVOIR, **LAB), context.catalog()).scans
            state = planned.state.model_dump(include={"wt_pct", "temperature_c", "oil_fraction"})
            state, salinities = state | {"eacn": planned.state.oil.eacn}, planned.salinities
        request["scans"].append({"name": f"added {k}"} | synthetic.scan(state, rng, salinities))
    return errors

"""Planned tubes against evenly spaced ones, on synthetic scans."""

import numpy as np

from service.fitting.requests import run_fit
from service.planning.next_tubes import PlanRequest, plan
from tests.support.synthetic import completed, fit_scan
from tests.support.synthetic_scans import TRUTH, UNKNOWN, ratios, scan

FIRST, EVEN = np.linspace(26000, 60000, 8), np.linspace(26000, 60000, 6)[1:-1]


def errors_after_four_more_tubes(context, scans, error_pct):
    """The root mean square relative error of each parameter, with planned tubes and with even ones."""
    rng, errors = np.random.default_rng(2), {"planned": [], "even": []}
    for _ in range(scans):
        first = scan(ratios, FIRST, rng, error_pct)
        request = completed(
            context, type="salinity_scan", formulation=UNKNOWN, observations=first, salinity_error_pct=error_pct
        )
        planned = plan(request, run_fit(request), PlanRequest(tubes=len(EVEN))).next_salinities
        for name, salinities in (("planned", planned), ("even", EVEN)):
            found = fit_scan(
                context, first + scan(ratios, salinities, rng, error_pct), salinity_error_pct=error_pct
            ).parameters
            errors[name].append([found[parameter].value / true - 1 for parameter, true in TRUTH.items()])
    return {name: np.sqrt(np.mean(np.square(each), axis=0)) for name, each in errors.items()}

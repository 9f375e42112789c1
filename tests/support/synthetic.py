"""Synthetic noisy salinity scans of the thesis's formulation 1, and fits of them."""

import numpy as np

from service.fitting.requests import FIT_REQUEST, resolve_request
from service.fitting.run import run_fit
from service.microemulsion.scan import ScanRequest, scan
from tests.support.calls import formulation

TRUTH = {"length_angstrom": 24, "optimum_salinity": 41000, "optimum_solubilization_ratio": 12}
UNKNOWN = formulation() | {"model": {"type": "hld_nac"}}
SALINITIES = np.linspace(26000, 60000, 15)


def scanned(context, salinities, recipe=None):
    return scan(ScanRequest(formulation=recipe or formulation(), sweep={"values": list(salinities)}), context).points


def noisy_scan(context, rng, salinities=SALINITIES, relative=False):
    """Noise is 0.4 in a ratio, or 4 % of it. As in a lab, a ratio is read only against an excess phase."""

    def read(value):
        return value + rng.normal() * (0.04 * value if relative else 0.4)

    return [
        {"salinity": point.value}
        | ({"oil_ratio": read(point.oil_ratio)} if point.excess_oil else {})
        | ({"water_ratio": read(point.water_ratio)} if point.excess_brine else {})
        for point in scanned(context, salinities)
    ]


def resolved(context, **request):
    return resolve_request(FIT_REQUEST.validate_python(request), context, [])


def fit(context, **request):
    return run_fit(resolved(context, **request))


def fit_scan(context, observations, **more):
    return fit(context, **{"type": "salinity_scan", "formulation": UNKNOWN, "observations": observations} | more)


def coverage(context, scans, relative):
    """For each parameter, the share of scans whose 95 % interval holds the truth. No interval is a miss."""
    rng = np.random.default_rng(int(relative))
    results = [fit_scan(context, noisy_scan(context, rng, relative=relative)).parameters for _ in range(scans)]
    intervals = {name: np.array([each[name].interval or [np.nan, np.nan] for each in results]) for name in TRUTH}
    return {
        name: np.mean((intervals[name][:, 0] <= true) & (true <= intervals[name][:, 1])) for name, true in TRUTH.items()
    }

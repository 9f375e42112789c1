"""Fits that are run in this process, and their statistics over many synthetic scans."""

from typing import NamedTuple

import numpy as np

from service.fitting.requests import FIT_REQUEST, complete_request, run_fit
from service.microemulsion.scan import ScanRequest, scan
from service.wording.notices import distinct
from tests.support import synthetic_scans
from tests.support.synthetic_scans import CENTRED, TRUTH, UNKNOWN


def scanned(context, salinities, recipe):
    return scan(ScanRequest(formulation=recipe, sweep={"values": list(salinities)}), context).points


def completed(context, notices=None, **request):
    return complete_request(FIT_REQUEST.validate_python(request), context, [] if notices is None else notices)


def fit(context, **request):
    """As a job gives it: with the warnings about the request."""
    notices = []
    result = run_fit(completed(context, notices, **request))
    result.warnings[:0] = distinct(notices)
    return result


def fit_scan(context, observations, **more):
    return fit(context, **{"type": "salinity_scan", "formulation": UNKNOWN, "observations": observations} | more)


def values(result):
    return {name: parameter.value for name, parameter in result.parameters.items()}


def said(result, code):
    return " ".join(notice.message for notice in result.warnings if notice.code == code)


class Coverage(NamedTuple):
    """Shares, for each parameter: of scans that call it determined, and of those whose interval holds the truth."""

    determined: np.ndarray
    covered: np.ndarray
    false_alarms: float


def coverage(context, scans, read, salinities=CENTRED, salinity_error_pct=1.0, seed=0, stated_error_pct=None):
    """Each rack is shifted by up to 4 %, so that its tubes fall differently about the window."""
    rng, intervals, alarms = np.random.default_rng(seed), [], []
    for _ in range(scans):
        tubes = synthetic_scans.scan(read, salinities * np.exp(rng.uniform(-0.04, 0.04)), rng, salinity_error_pct)
        result = fit_scan(context, tubes, salinity_error_pct=stated_error_pct or salinity_error_pct)
        intervals.append([result.parameters[name].interval or [np.nan, np.nan] for name in TRUTH])
        alarms.append(any(notice.code == "lack_of_fit" for notice in result.warnings))
    (lower, upper), truth = np.moveaxis(intervals, 2, 0), np.array(list(TRUTH.values()))
    determined = np.isfinite(lower).sum(axis=0)
    covered = ((lower <= truth) & (truth <= upper)).sum(axis=0) / np.where(determined, determined, np.nan)
    return Coverage(determined / scans, covered, np.mean(alarms))

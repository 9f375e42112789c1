"""Every type of fit is submitted, run, plotted and reported. A new row of the table needs a request here."""

from typing import get_args

import pytest

from service.fitting.requests import FIT_REQUEST, FitType, kind_of
from service.jobs import claims, fits
from service.jobs.fit_process import outcome_of
from service.reports.page import fit_report
from service.reports.sections.figures import fit_plot
from tests.support import synthetic_campaigns
from tests.support.calls import example, formulation
from tests.support.synthetic_scans import CENTRED, TRUTH, UNKNOWN, ratios, scan
from tests.support.tie_lines import request_for

TUBES = scan(ratios, CENTRED[::2])
TREND = {
    "type": "optimum_trend",
    "salinity_unit": "wt_pct",
    "observations": [
        {"optimum_salinity": optimum, "eacn": eacn} for eacn, optimum in ((6, 2), (8, 2.9), (10, 4), (14, 8))
    ],
}
REQUESTS = {
    "salinity_scan": {
        "formulation": UNKNOWN | {"model": {"type": "hld_nac"} | TRUTH},
        "observations": TUBES,
        "parameters": ["k_surfactant"],
        "compare_partitioning": True,
    },
    "optimum_trend": TREND,
    "binodal": {
        "formulation": formulation("trs_10_410_type_i"),
        "observations": [
            {"salinity": 0.5, "oil": oil, "surfactant": surfactant}
            for oil, surfactant in ((0.1, 0.04), (0.3, 0.1), (0.5, 0.12), (0.7, 0.09))
        ],
    },
    "tie_lines": request_for([[[0.98, 0.02], [0.05, 0.95]]]),
    "co2_tension": example("fits/co2_tension") | {"leave_one_out": False},
    "comparison": {
        "candidates": [
            {"label": "relative", "fit": TREND},
            {"label": "absolute", "fit": TREND | {"weighting": "absolute"}},
        ]
    },
    "campaign": synthetic_campaigns.campaign(1, 2, exact=True),
}


def submit(context, request):
    return fits.submit(FIT_REQUEST.validate_python(request), context)


def run(context, request):
    job = submit(context, request)
    for held in claims.claim(context.database, [job.id], "test"):
        claims.finish(context.database, held, outcome_of(held, lambda _: None))
    return fits.read(context.database, job.id)


@pytest.mark.parametrize("fit_type", get_args(FitType))
def test_it_fits_plots_and_reports(context, fit_type):
    job = run(context, REQUESTS[fit_type] | {"type": fit_type})
    assert job.status == "succeeded", job.error
    assert job.result.parameters and isinstance(job.request, kind_of(job.request).completed)
    assert b"<svg" in fit_plot(job.request, job.result)("svg")
    report = fit_report(job)
    assert kind_of(job.request).title in report and "<svg" in report


def test_a_repeated_fit_is_answered_with_its_own_warnings(context):
    def codes(holder):
        return {notice.code for notice in holder.warnings}

    unsaid = {"type": "salinity_scan", "formulation": UNKNOWN, "observations": TUBES}
    said = unsaid | {"formulation": UNKNOWN | {"oil_fraction": 0.5}}
    for seed, (first, second) in enumerate([(unsaid, said), (said, unsaid)], start=7001):
        job, repeat = run(context, first | {"seed": seed}), submit(context, second | {"seed": seed})
        assert repeat.id == job.id and repeat.result.parameters == job.result.parameters
        written_out = submit(context, job.request.model_dump())
        assert written_out.id == job.id and "assumed_oil_fraction" not in codes(written_out.result)
        stored = fits.read(context.database, job.id)
        for holder in (repeat, repeat.result, stored, stored.result):
            assert ("assumed_oil_fraction" in codes(holder)) == (second is unsaid)


def test_a_fit_that_is_queued_again_has_the_new_posters_warnings(context):
    unsaid = {"type": "salinity_scan", "formulation": UNKNOWN, "observations": TUBES, "seed": 7003}
    fits.cancel(context.database, submit(context, unsaid).id)
    job = run(context, unsaid | {"formulation": UNKNOWN | {"oil_fraction": 0.5}})
    assert "assumed_oil_fraction" not in {notice.code for notice in job.result.warnings}

"""What a report says before its appendix. The readings are synthetic."""

import math
import re

import pytest

from service.fitting.results.optimum import OptimumValue
from service.reports.page import fit_report
from service.wording.terms import parameter_in_words
from tests.service.fitting.test_kinds import run
from tests.support import synthetic_campaigns
from tests.support.reports import Report, read_number
from tests.support.synthetic_scans import CENTRED, TRUTH, UNKNOWN, ratios, scan

BAD = 3
HUH_CONSTANT = 0.3


@pytest.fixture(scope="module")
def job(context):
    tubes = [tube | {"label": f"B{k + 21}"} for k, tube in enumerate(scan(ratios, CENTRED))]
    tubes[BAD] |= {name: 3.0 * tubes[BAD][name] for name in ("oil_ratio", "water_ratio") if tubes[BAD].get(name)}
    return run(context, {"type": "salinity_scan", "formulation": UNKNOWN, "observations": tubes})


@pytest.fixture(scope="module")
def report(job):
    return Report(fit_report(job))


def figures(report):
    return [row[0] for row in report.rows[report.rows.index(report.row("Figure")) + 1 :]]


def test_it_has_the_recipe_and_huhs_tension_and_no_api_word(job, report):
    front = report.text.partition("Appendix")[0]
    assert all(f"{each['wt_pct']:g} wt% {each['name']}" in front for each in UNKNOWN["surfactants"])
    ratio = job.result.optimum.solubilization_ratio.value
    assert read_number(report.row("Tension at S*")[2]) == pytest.approx(HUH_CONSTANT / ratio**2, rel=0.05)
    assert figures(report)[0] == "Optimum salinity S*"
    assert not re.search(r"\b[a-z]+_[a-z_]+\b", report.text.partition("For a programmer")[0])


def test_a_bad_tube_is_said_to_be_left_out_by_its_own_label(job, report):
    assert job.result.bad_tubes == [BAD] and ["Tubes left out", "B24"] in report.rows
    assert [row[0] for row in report.rows if row[-1] == "left out"] == ["B24"]
    assert "was not left out" not in report.text


def test_a_crossing_that_disagrees_comes_first_with_its_own_tension(job):
    changed = job.model_copy(deep=True)
    changed.result.crossing.agrees_with_fit = False
    changed.result.crossing.solubilization_ratio = OptimumValue(value=20.0, interval=[19.0, 21.0])
    report = Report(fit_report(changed))
    assert figures(report)[:2] == ["S* where the curves cross", "σ* where the curves cross"]
    assert read_number(report.row("Tension where")[2]) == pytest.approx(HUH_CONSTANT / 20.0**2, rel=0.05)
    assert "disagrees" in report.row("Optimum salinity S*")[-1]


def test_an_unmeasured_tension_allows_for_huhs_constant(job):
    changed = job.model_copy(deep=True)
    ratio = changed.result.optimum.solubilization_ratio
    # Errors of 30 % in σ*² and 40 % in the constant make one of 50 %.
    ratio.interval = [ratio.value * math.exp(z * 0.15) for z in (-1.96, 1.96)]
    ends = Report(fit_report(changed)).row("Tension at S*")[3].split(" to ")
    expected = [HUH_CONSTANT / ratio.value**2 * math.exp(z * 0.5) for z in (-1.96, 1.96)]
    assert [read_number(end) for end in ends] == pytest.approx(expected, rel=0.05)


def test_a_measured_tension_has_a_narrow_interval_about_the_truth(context):
    tubes, constant = scan(ratios, CENTRED), 0.6
    for tube in tubes:
        if ratio := tube.get("oil_ratio"):
            tube["oil_ift_mn_per_m"] = constant / ratio**2
    job = run(context, {"type": "salinity_scan", "formulation": UNKNOWN, "observations": tubes})
    lower, upper = map(read_number, Report(fit_report(job)).row("Tension at S*")[3].split(" to "))
    assert lower <= constant / TRUTH["optimum_solubilization_ratio"] ** 2 <= upper < 1.5 * lower


def test_a_long_campaign_keeps_the_scan_that_disagrees_on_its_front_pages(context, monkeypatch):
    job = run(context, synthetic_campaigns.campaign(1, 2, exact=True))
    job.result.campaign.scans[-1].disagrees = True
    monkeypatch.setattr("service.reports.front.campaign.MOST_SCANS", 1)
    front = Report(fit_report(job)).text.partition("Appendix")[0]
    assert "S2 (disagrees)" in front and "The appendix has 1 more." in front


def test_a_tension_is_no_surer_than_its_ratio(job):
    changed = job.model_copy(deep=True)
    changed.result.optimum.solubilization_ratio.interval = None
    _, _, value, interval, _ = Report(fit_report(changed)).row("Tension at S*")
    assert value.startswith("(") and interval == "not determined"


def test_members_stand_for_a_parameters_positions():
    assert parameter_in_words("tau.0.1", ["water", "ethanol"]) == "τ of water – ethanol"

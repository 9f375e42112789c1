"""What a report says before its appendix. The readings are synthetic."""

import re

import pytest

from service.fitting.results.optimum import OptimumValue
from service.reports.page import fit_report
from service.wording.terms import parameter_in_words
from tests.service.fitting.test_kinds import run
from tests.support.reports import Report, read_number
from tests.support.synthetic_scans import CENTRED, UNKNOWN, ratios, scan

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


def test_a_tension_is_no_surer_than_its_ratio(job):
    changed = job.model_copy(deep=True)
    changed.result.optimum.solubilization_ratio.interval = None
    _, _, value, interval, _ = Report(fit_report(changed)).row("Tension at S*")
    assert value.startswith("(") and interval == "not determined"


def test_members_stand_for_a_parameters_positions():
    assert parameter_in_words("tau.0.1", ["water", "ethanol"]) == "τ of water – ethanol"

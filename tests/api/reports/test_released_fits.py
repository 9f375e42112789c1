"""A finished fit of each type, as each release stored it, in every form that the API gives."""

import csv
import io
import json
import sqlite3
from contextlib import ExitStack, closing
from itertools import product

import pytest

from service.fitting.requests import MODEL_VERSION
from tests.support import synthetic_campaigns as synthetic
from tests.support.calls import Api
from tests.support.forked import ForkedServer
from tests.support.reports import read_number, report_of
from tests.support.server import ROOT
from tests.support.stores import released_file

DUMPS = {"0.1.0": "0.1.0_every_fit.sql", "0.2.0": "0.2.0.sql"}
FIRST_TYPES = ("salinity_scan", "optimum_trend", "binodal", "tie_lines", "co2_tension", "comparison")
STORED_FITS = [*product(DUMPS, FIRST_TYPES), ("0.2.0", "campaign")]
FINISHED = "SELECT type, id, request, result FROM fit_jobs WHERE status = 'succeeded' ORDER BY created_at DESC"


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """For each release: a server, and the first finished job of each type as its row has it."""
    with ExitStack() as stack:
        releases = {}
        for release, dump in DUMPS.items():
            folder = tmp_path_factory.mktemp("released")
            path = released_file(folder / "winsor.db", ROOT / "tests/data/releases" / dump)
            with closing(sqlite3.connect(path)) as old:
                jobs = {kind: (key, *map(json.loads, both)) for kind, key, *both in old.execute(FINISHED)}
            releases[release] = Api(stack.enter_context(ForkedServer(folder)).client), jobs
        yield releases


@pytest.mark.parametrize(("release", "kind"), STORED_FITS)
def test_its_table_plot_and_report_open_and_its_request_runs_again(stored, release, kind):
    api, jobs = stored[release]
    key, request, result = jobs[kind]

    def get(media_type):
        response = api.client.get(f"/v1/fits/{key}", headers={"Accept": media_type})
        assert response.headers["content-type"].startswith(media_type)
        return response

    table = csv.DictReader(io.StringIO(get("text/csv").text))
    assert [float(row["predicted"]) for row in table] == [row["predicted"] for row in result["residuals"]]
    assert "</svg>" in get("image/svg+xml").text

    job = api.get(f"fits/{key}")
    (listed,) = (each for each in api.get("fits")["items"] if each["id"] == key)
    assert listed["headline"] == job["headline"]
    assert listed["headline"]["aad_pct"] == pytest.approx(result["statistics"]["aad_pct"])
    report, named = report_of(api, job), {"name": job["name"]} if job["name"] else {}
    assert ["Computed by", f"Winsor {release}"] in report.rows and report.request == request | named
    if release == "0.1.0":
        assert "Error in each tube's salinity" not in report.text, "That release had no such setting."
    below = report.rows.index(headings := report.row("Parameter")) + 1
    names = sorted(result["parameters"], key=lambda name: not name.startswith("optimum_"))
    for row, name in zip(report.rows[below:], names, strict=False):
        fitted = result["parameters"][name]
        doubt = fitted["standard_error"] or 1e-3 * abs(fitted["value"])
        assert read_number(row[headings.index("Value")]) == pytest.approx(fitted["value"], abs=doubt)

    again = api.finish(api.post("fits", **report.request))
    assert again["status"] == "succeeded" and again["computed_by"] != "0.1.0"
    assert again["id"] != key or job["model_version"] == MODEL_VERSION


def test_a_stored_campaign_predicts_designs_and_plans(stored):
    """Its scans are those of `synthetic.campaign(1, 10)`."""
    api, jobs = stored["0.2.0"]
    job = f"fits/{jobs['campaign'][0]}"
    state = {"wt_pct": {"sulfate": 1.2, "sulfonate": 0.4, "alcohol": 1.0}, "temperature_c": 70, "eacn": 11}
    found = api.post(f"{job}/predict", **state)
    truths = (*synthetic.true_optimum(state), synthetic.true_limit(state))
    names = ("optimum_salinity", "optimum_solubilization_ratio", "aqueous_stability_salinity")
    for name, truth in zip(names, truths, strict=True):
        lower, upper = found[name]["interval"]
        assert 0.75 * truth < lower < truth < upper < truth / 0.75

    reservoir = {"salinity_range": [43000, 47000], "temperature_range_c": [70, 70], "eacn": 11}
    best = api.post(f"{job}/design", **reservoir, target_ift_mn_per_m=0.008)["slugs"][-1]
    assert 43000 < synthetic.true_optimum(state | {"wt_pct": best["wt_pct"]})[0] < 47000

    plan = api.post(f"{job}/plan_scans", reservoir=state, scans=1)
    assert plan["errors_expected"]["optimum_salinity_pct"] < plan["errors_now"]["optimum_salinity_pct"]


def test_a_stored_scan_plans_tubes(stored):
    api, jobs = stored["0.2.0"]
    assert len(api.post(f"fits/{jobs['salinity_scan'][0]}/plan", tubes=3)["next_salinities"]) == 3


def test_a_saved_formulation_keeps_its_fitted_optimum(stored):
    api, jobs = stored["0.2.0"]
    fitted = jobs["campaign"][2]["parameters"]["optimum_salinity"]["value"]
    flash = api.post("microemulsion/flash", formulation_id="fitted to the campaign", salinity=40000)
    assert flash["optimum_salinity"] == pytest.approx(fitted)

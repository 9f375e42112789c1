"""A finished fit of each type, as the first release stored it, in every form that the API gives."""

import csv
import io
import json
import sqlite3
from contextlib import closing

import pytest

from tests.support.calls import Api
from tests.support.forked import ForkedServer
from tests.support.reports import read_number, report_of
from tests.support.server import ROOT
from tests.support.stores import released_file

DUMP = ROOT / "tests/data/releases/0.1.0_every_fit.sql"
TYPES = ("salinity_scan", "optimum_trend", "binodal", "tie_lines", "co2_tension", "comparison")


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """The server, and the first finished job of each type as its row has it."""
    folder = tmp_path_factory.mktemp("released")
    with closing(sqlite3.connect(released_file(folder / "winsor.db", DUMP))) as old:
        rows = old.execute("SELECT type, id, request, result FROM fit_jobs WHERE status = 'succeeded'").fetchall()
    with ForkedServer(folder) as server:
        yield Api(server.client), {kind: (key, *map(json.loads, both)) for kind, key, *both in reversed(rows)}


@pytest.mark.parametrize("kind", TYPES)
def test_its_table_plot_and_report_open_and_its_request_runs_again(stored, kind):
    api, jobs = stored
    key, request, result = jobs[kind]

    def get(media_type):
        response = api.client.get(f"/v1/fits/{key}", headers={"Accept": media_type})
        assert response.headers["content-type"].startswith(media_type)
        return response

    table = csv.DictReader(io.StringIO(get("text/csv").text))
    assert [float(row["predicted"]) for row in table] == [row["predicted"] for row in result["residuals"]]
    assert "</svg>" in get("image/svg+xml").text

    report = report_of(api, {"id": key})
    assert ["Computed by", "Winsor 0.1.0"] in report.rows and report.request == request
    assert "Error in each tube's salinity" not in report.text, "That release had no such setting."
    below = report.rows.index(headings := report.row("Parameter")) + 1
    names = sorted(result["parameters"], key=lambda name: not name.startswith("optimum_"))
    for row, name in zip(report.rows[below:], names, strict=False):
        fitted = result["parameters"][name]
        doubt = fitted["standard_error"] or 1e-3 * abs(fitted["value"])
        assert read_number(row[headings.index("Value")]) == pytest.approx(fitted["value"], abs=doubt)

    again = api.finish(api.post("fits", **report.request))
    assert again["status"] == "succeeded" and again["id"] != key and again["computed_by"] != "0.1.0"

"""A fit's report, over HTTP. test_released_fits.py has those of the other types."""

import hashlib
import json
import re

import pytest
from typer.testing import CliRunner

from service import VERSION
from service.cli.main import app
from tests.support.calls import codes, example
from tests.support.reports import Report, read_number, report_of
from tests.support.server import ROOT

PIPETTES = (ROOT / "examples/synthetic_pipettes.csv").read_bytes()
MARKUP = '<script>alert(1)</script> & "quotes", {{ 7*7 }} </pre>'
CHROME = "text/html,application/xhtml+xml,application/xml;q=0.9,image/avif,image/webp,image/apng,*/*;q=0.8"
FIREFOX = "text/html,application/xhtml+xml,application/xml;q=0.9,image/avif,image/png,image/svg+xml,*/*;q=0.8"


@pytest.fixture(scope="module")
def job(api):
    """Of a sheet whose dataset is gone, and of a surfactant that nobody knows."""
    query = {"name": "reported rack", "file_name": "rack <7>.csv"}
    assert api.client.post("/v1/datasets/import", params=query, content=PIPETTES).is_success
    own = {"surfactants": [{"name": MARKUP, "wt_pct": 2}], "model": {"type": "hld_nac"}}
    posted = api.post("fits", type="salinity_scan", name=MARKUP, formulation=own, dataset_id="reported rack")
    assert api.client.delete("/v1/datasets/reported rack").is_success
    return api.finish(posted)


@pytest.fixture(scope="module")
def report(api, job):
    return report_of(api, job)


def test_it_gives_the_parameters_in_words_to_the_digits_that_they_deserve(job, report):
    _, unit, value, interval, _ = report.row("Optimum salinity S*")
    fitted = job["result"]["parameters"]["optimum_salinity"]
    shown = [read_number(each) for each in (value, *interval.split(" to "))]
    width = fitted["interval"][1] - fitted["interval"][0]
    assert unit == "ppm" and shown == pytest.approx([fitted["value"], *fitted["interval"]], abs=width / 40)
    assert "." not in value and not re.search(r"\b[a-z]+_[a-z_]+\b", report.text.partition("Where the data")[0])


def test_it_shows_estimates_and_how_the_deleted_sheet_was_read(report):
    assert report.row("Head area")[1] == "60 Å² estimate" and report.row("Dose")[1] == "2 wt%"
    assert ["File", "rack <7>.csv"] in report.rows and hashlib.sha256(PIPETTES).hexdigest() in report.text
    assert ["Top of microemulsion", "top interface", "mL"] in report.rows and "gel" in report.row("17")[1]
    assert ["1", "26,000"] in [row[:2] for row in report.rows]


def test_it_stands_alone_and_users_words_stay_text(report):
    assert "svg" in report.tags and not report.tags & {"script", "img", "iframe", "object", "a"}
    links = [value for _, name, value in report.attributes if name.endswith(("href", "src"))]
    assert links and all(link.startswith(("#", "data:")) for link in links)
    assert f"Surfactant: {MARKUP}" in report.text and report.text.startswith(MARKUP)


def test_its_request_repeats_the_fit(api, job, report):
    assert ["Computed by", f"Winsor {VERSION}"] in report.rows and ["Key", job["cache_key"]] in report.rows
    repeat = api.post("fits", **report.request)
    # Written out in full, the request no longer assumes what the first one did.
    assert codes(repeat) < codes(job)
    assert repeat | {"warnings": job["warnings"]} == job | {
        "result": job["result"] | {"warnings": repeat["result"]["warnings"]}
    }


@pytest.mark.parametrize(
    ("accept", "media_type"),
    [
        (CHROME, "text/html"),
        (FIREFOX, "text/html"),
        (None, "application/json"),
        ("*/*", "application/json"),
        ("text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2", "application/json"),
        ("text/html, image/gif, image/jpeg, */*; q=0.2", "application/json"),
        ("text/html, application/json", "application/json"),
        ("text/html;q=0", "application/json"),
        ("text/*", "text/csv"),
    ],
)
def test_only_a_caller_who_prefers_a_page_gets_one(api, job, accept, media_type):
    request = api.client.build_request("GET", f"/v1/fits/{job['id']}", headers={"Accept": accept or ""})
    if accept is None:
        del request.headers["accept"]
    response = api.client.send(request)
    assert response.headers["content-type"].startswith(media_type) and response.headers["vary"] == "Accept"


def test_a_campaign_lists_each_scan_from_its_own_first_tube(api):
    tubes = api.get("datasets/riazi2009-salinity-scan")["data"]["observations"]
    scans = [{"name": name, "observations": tubes} for name in (MARKUP, "repeat")]
    job = api.finish(api.post("fits", type="campaign", formulation_id="Mu 2017 TRS 10-410", scans=scans))
    report = report_of(api, job)
    assert [row[0] for row in report.rows if row[:1] in (["1"], ["9"], ["10"])] == ["1", "9", "1", "9"]
    assert "script" not in report.tags and report.row(MARKUP) and api.post("fits", **report.request)["id"] == job["id"]


def test_the_command_writes_it(api, server, tmp_path):
    (own := tmp_path / "own.json").write_text(json.dumps(example("supplier_formulation")))
    (sheet := tmp_path / "by command.csv").write_bytes(PIPETTES)
    options = ["--formulation", str(own), "--name", "by command", "--report", str(tmp_path / "report.html")]
    assert CliRunner().invoke(app, ["fit", str(sheet), *options, "--url", server.url]).exit_code == 0
    report = Report((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert ["File", sheet.name] in report.rows
    assert report.row("Set aside in the file")[1].endswith("was set aside. Its remark is 'gel'.")
    (listed,) = api.get("fits", type="salinity_scan", search="by command")["items"]
    assert api.client.patch(f"/v1/fits/{listed['id']}", json={"name": "renamed"}).json()["name"] == "renamed"


def test_tie_lines_have_parameters_to_paste_and_a_diagram(api, job):
    query = {"name": "reported lines", "type": "tie_lines"}
    table = (ROOT / "examples/heptane_toluene_sulfolane.tsv").read_bytes()
    assert api.client.post("/v1/datasets/import", params=query, content=table).is_success
    fitted = api.finish(api.post("fits", type="tie_lines", dataset_id="reported lines", starts=30))
    report, found = report_of(api, fitted), fitted["result"]["tie_lines"]
    below = report.rows.index(headings := report.row("Component i")) + 1
    for row, pair in zip(report.rows[below:], found["aspen"], strict=False):
        assert row[:2] == [pair["component_i"], pair["component_j"]]
        assert [float(cell) for cell in row[2:]] == pytest.approx([pair[name] for name in headings[2:]], rel=1e-7)
    assert read_number(report.row("RMSD of both")[1].split()[0]) == pytest.approx(found["rmsd"], rel=0.05)
    assert "Measured tie line" in report.text

    def diagram_of(job):
        return api.client.get(f"/v1/fits/{job['id']}?view=diagram", headers={"Accept": "text/csv"})

    assert "binodal" in diagram_of(fitted).text and diagram_of(job).status_code == 409


def test_a_campaign_says_which_scan_was_left_out_and_which_dose_was_assumed(api):
    tubes = api.get("datasets/riazi2009-salinity-scan")["data"]["observations"]
    recipes = {"K1": {"TRS 10-410": 1.5, "IBA": 1.5}, "K2": {"TRS 10-410": 1.5}, "K9": None}
    scans = [{"name": name, "wt_pct": doses, "observations": tubes} for name, doses in recipes.items()]
    api.post("datasets", name="three racks", data={"type": "campaign", "salinity_unit": "wt_pct", "scans": scans})
    chosen = [{"dataset_id": "Three Racks", "name": name} for name in ("k1", "K2")]
    job = api.finish(api.post("fits", type="campaign", formulation_id="Mu 2017 TRS 10-410", scans=chosen))
    warnings = report_of(api, job).text.partition("Plots")[0]
    assert "leaves out 'K9', of the dataset 'three racks'" in warnings
    assert "In 'K2': The scan's doses leave out 'IBA'" in warnings

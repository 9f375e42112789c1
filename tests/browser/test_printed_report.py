"""A report as Chromium prints it, under the policy that it is served with."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.review import api_words
from tests.support.calls import example
from tests.support.server import ROOT

pytestmark = pytest.mark.browser

LAB_RECIPE = {
    "surfactants": [{"name": "C28-25PO-55EO carboxylate", "wt_pct": 0.5}, {"name": "C20-24 IOS", "wt_pct": 0.5}],
    "cosolvents": [{"name": "TEGBE", "wt_pct": 1}],
    "model": {"type": "hld_nac"},
}
# A scan may take two pages. These must take one, or the place to sign has left the first.
CASES = {
    "examples/synthetic_pipettes.csv": ("salinity_scan", example("supplier_formulation"), 1),
    "tests/data/sheets/lab_record.xlsx": ("salinity_scan", LAB_RECIPE, 1),
    "examples/synthetic_campaign.xlsx": ("campaign", example("campaign_formulation"), 4),
}


def pages(page, paper):
    return len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper)))


@pytest.mark.parametrize("file", CASES)
def test_it_prints_short_and_its_appendix_only_when_that_is_open(new_user, api, server, file):
    kind, formulation, most = CASES[file]
    query = {"name": f"Printed {file.rpartition('/')[2]}"}
    stored = api.client.post("/v1/datasets/import", params=query, content=(ROOT / file).read_bytes()).json()
    job = api.finish(api.post("fits", type=kind, formulation=formulation, dataset_id=stored["dataset"]["id"]))
    page = new_user().page
    page.goto(f"{server.url}/v1/fits/{job['id']}")
    for text in ("Recipe", "Tension at S*", "Doubts", "Checked by"):
        expect(page.locator(".first-page").get_by_text(text, exact=True)).to_be_visible()
    front = page.locator("body").inner_text().splitlines()
    assert api_words(front, [query["name"]]) == {}
    expect(page.get_by_role("row", name="Tension at S*")).to_contain_text(re.compile(r"0\.\d+ to 0\.\d+"))
    expect(page.locator("#request")).to_be_hidden()
    assert 1 <= pages(page, "A4") <= most and 1 <= pages(page, "Letter") <= most

    page.get_by_text("Appendix", exact=True).click()
    expect(page.locator("#request")).to_be_visible()
    assert pages(page, "A4") > most + 2

"""Ordinary, correct input raises no doubt, and nothing is said twice."""

import json

import pytest

from tests.support.calls import codes, example, formulation
from tests.support.server import ROOT

RECIPE = {
    "surfactants": [{"name": "C16-17-7PO-sulfate", "wt_pct": 1.5}, {"name": "C15-18-IOS", "wt_pct": 0.5}],
    "cosolvents": [{"name": "SBA", "wt_pct": 4}],
    "oil": {"name": "n-decane"},
    "model": {"type": "hld_nac"},
}
CASES = {
    "synthetic_pipettes.csv": ("salinity_scan", {"formulation": RECIPE}),
    "synthetic_campaign.xlsx": ("campaign", {"formulation": example("campaign_formulation")}),
    "heptane_toluene_sulfolane.tsv": ("tie_lines", {}),
}


def lists_of_warnings(reply):
    if isinstance(reply, dict):
        yield reply.get("warnings", [])
    if isinstance(reply, dict | list):
        for part in reply.values() if isinstance(reply, dict) else reply:
            yield from lists_of_warnings(part)


@pytest.mark.parametrize("file", CASES)
def test_an_example_raises_no_doubt_from_its_sheet_to_its_fit(api, file):
    kind, request = CASES[file]
    content = (ROOT / "examples" / file).read_bytes()
    stored = api.client.post("/v1/datasets/import", params={"name": f"Sound {file}", "type": kind}, content=content)
    job = api.finish(api.post("fits", type=kind, dataset_id=stored.json()["dataset"]["id"], **request))
    assert job["status"] == "succeeded", job["error"]
    lists = list(lists_of_warnings([stored.json(), job]))
    assert any(lists)
    assert [each for warnings in lists for each in warnings if each["level"] == "doubt"] == []
    assert all(len(set(map(json.dumps, warnings))) == len(warnings) for warnings in lists)


def test_partitioning_is_said_to_be_held_only_if_the_temperature_moved(api):
    alcohol = {"name": "mine", "wt_pct": 2, "k_oil": 0.2, "k_surfactant": 11, "density_g_per_ml": 0.8}
    alcohol |= {"molar_mass_g_per_mol": 74, "head_area_angstrom2": 30}
    recipe = formulation(cosolvents=[alcohol], temperature_c=40, model={"temperature_coefficient_per_k": 0.01})
    assert "k_oil_held" not in codes(api.post("microemulsion/flash", formulation=recipe, salinity=38000))
    hotter = api.post("microemulsion/flash", formulation=recipe, salinity=38000, temperature_c=70)
    assert "k_oil_held" in codes(hotter)

"""A rack over HTTP."""

import csv

import pytest


def test_the_table_has_what_the_json_has(api):
    request = {"formulation_id": "Mu 2017 formulation 1", "salinities": [30000, 40000], "aqueous_volume_ml": 2}
    tube = api.post("microemulsion/rack", **request)["tubes"][1]
    table = api.client.post("/v1/microemulsion/rack", json=request, headers={"Accept": "text/csv"}).text
    rows = [row for row in csv.DictReader(table.splitlines()) if row["tube"] == "2"]
    expected = [*(each["ml"] for each in tube["additions"]), tube["oil_ml"]]
    assert [float(row["ml"]) for row in rows] == pytest.approx(expected)
    assert rows[1]["ingredients"].endswith("wt% NaCl")

import csv

import pytest

from tests.support.calls import formulation

AXES = {
    "x": {"variable": "oil_fraction", "start": 0.2, "stop": 0.8, "points": 3},
    "y": {"start": 30000, "stop": 50000, "points": 4},
}


@pytest.mark.parametrize(("route", "body"), [("diagram", {"salinity": 41000}), ("map", AXES)])
def test_a_diagram_comes_as_a_table(api, route, body):
    reply = api.client.post(
        f"/v1/microemulsion/{route}", json=body | {"formulation": formulation()}, headers={"Accept": "text/csv"}
    )
    assert reply.headers["content-type"].startswith("text/csv")
    assert len(list(csv.DictReader(reply.text.splitlines()))) >= 12

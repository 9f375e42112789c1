"""`on_invalid: "mark"`, and rounding at a bound. All cells are synthetic."""

import io
import json

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from tests.support.calls import codes, formulation, problem_of
from tests.support.floods import CURVES, VISCOSITY

BATCH, FILE = "microemulsion/batch", "application/vnd.apache.arrow.file"
OPTIONS = {
    "formulation": formulation(effective_salinity={"calcium_slope": 1.5}),
    "exchange": {"micelle_constant_ml_per_meq": 0.45},
    "viscosity": VISCOSITY,
    "flow": CURVES,
    "columns": ["winsor_type", "excess_oil", "microemulsion", "excess_brine", "excess_oil.mobility_per_mpa_s"],
    "derivatives": ["oil"],
}
GOOD = {
    "oil": 0.5,
    "surfactant": 0.01,
    "SBA": 0.02,
    "salinity": 38000.0,
    "calcium_meq_per_ml": 0.001,
    "darcy_velocity_m_per_day": 0.1,
}
FRESH = {"surfactant": 0, "salinity": 0}
FAULTS = [
    ({"oil": -0.1}, "oil is not a number from 0 to 1"),
    ({"oil": None}, "oil is not a number from 0 to 1"),
    ({"salinity": 1e7}, "salinity is not a number from 0 to 600000"),
    ({"darcy_velocity_m_per_day": -1.0}, "darcy_velocity_m_per_day is not a number from 0 to 1e+06"),
    ({"oil": 0.99, "salinity": 5e5}, "the volumes sum to more than 1"),
    ({"calcium_meq_per_ml": 5.0}, "calcium exceeds what the anions, surfactant and clay can balance"),
    ({"calcium_meq_per_ml": 0.31}, "the effective salinity's factor for calcium is not positive"),
]


def as_columns(cells):
    return {name: [cell[name] for cell in cells] for name in GOOD}


def by_arrow(api, frame, **options):
    frame.to_feather(body := io.BytesIO())
    query = {"options": json.dumps(OPTIONS | options)}
    return api.client.post(f"/v1/{BATCH}", content=body.getvalue(), params=query, headers={"Content-Type": FILE})


def test_a_bad_cell_costs_only_itself(api):
    good = [GOOD | {"salinity": 25000.0 + 5000 * k} for k in range(len(FAULTS))]
    mixed = [cell for ok, (fault, _) in zip(good, FAULTS, strict=True) for cell in (GOOD | fault, ok)]
    marked = api.post(BATCH, **OPTIONS, cells=as_columns(mixed), on_invalid="mark")
    alone = api.post(BATCH, **OPTIONS, cells=as_columns(good))
    assert marked["cells"].pop("status") == [status for _, cause in FAULTS for status in (cause, "ok")]
    assert {name: column[1::2] for name, column in marked["cells"].items()} == alone["cells"]
    assert all(column[::2] == [None] * len(FAULTS) for column in marked["cells"].values())
    assert [each for each in marked["warnings"] if each["code"] != "invalid_cells"] == alone["warnings"]
    assert "invalid_cells" in codes(marked)


@pytest.mark.parametrize("share_of_bad", [0.0, 0.3, 1.0])
def test_arrow_and_json_mark_alike_across_slices(api, share_of_bad):
    rng, count = np.random.default_rng(0), 52_000
    kinds = np.where(rng.random(count) < share_of_bad, rng.integers(len(FAULTS), size=count), -1)
    options = {"on_invalid": "mark", "derivatives": []}
    few = [*(GOOD | fault for fault, _ in FAULTS), GOOD]
    expected = pd.DataFrame(api.post(BATCH, **OPTIONS | options, cells=as_columns(few))["cells"], dtype=object)
    reply = by_arrow(api, pd.DataFrame(few).iloc[kinds].reset_index(drop=True), **options).content
    assert pa.ipc.open_file(reply).read_all().to_pydict() == expected.iloc[kinds].to_dict("list")
    assert pl.read_ipc(reply)["winsor_type"].null_count() == (kinds >= 0).sum()
    assert pd.read_feather(io.BytesIO(reply))["winsor_type"].isna().sum() == (kinds >= 0).sum()


def test_a_nan_as_python_writes_it_is_marked_too(api):
    body = json.dumps(OPTIONS | {"cells": as_columns([GOOD, GOOD | {"SBA": np.nan}]), "on_invalid": "mark"})
    reply = api.client.post(f"/v1/{BATCH}", content=body, headers={"Content-Type": "application/json"})
    assert reply.json()["cells"]["status"] == ["ok", "SBA is not a number from 0 to 1"]


def test_a_fault_of_the_request_is_still_refused(api):
    cells = as_columns([GOOD])
    assert "equally long" in api.refused(BATCH, **OPTIONS, cells=cells | {"oil": []}, on_invalid="mark")["detail"]
    assert "on_invalid" in api.refused(BATCH, **OPTIONS | {"columns": ["status"]}, cells=cells)["detail"]


@pytest.mark.parametrize(
    ("rounded", "exact"),
    [
        ({"surfactant": -1e-18}, {"surfactant": 0}),
        (FRESH | {"calcium_meq_per_ml": 1e-18}, FRESH | {"calcium_meq_per_ml": 0}),
        ({"oil": -3e-13, "calcium_meq_per_ml": -1e-17}, {"oil": 0, "calcium_meq_per_ml": 0}),
        ({"salinity": -1e-11, "calcium_meq_per_ml": 0}, {"salinity": 0, "calcium_meq_per_ml": 0}),
        (
            {"oil": 1 + 2e-16, "surfactant": 0, "SBA": -1e-20, "calcium_meq_per_ml": 0},
            {"oil": 1, "surfactant": 0, "SBA": 0, "calcium_meq_per_ml": 0},
        ),
    ],
)
def test_rounding_at_a_bound_is_no_error(api, rounded, exact):
    assert api.post(BATCH, **OPTIONS, cells=as_columns([GOOD | rounded])) == api.post(
        BATCH, **OPTIONS, cells=as_columns([GOOD | exact])
    )


def test_rounding_is_that_of_the_column_s_own_precision(api):
    frame = pd.DataFrame([GOOD | {"surfactant": -3e-8}])
    assert by_arrow(api, frame.astype("float32")).status_code == 200
    assert problem_of(by_arrow(api, frame), 422)["errors"][0]["field"] == "cells.surfactant.0"


def test_a_cell_that_can_hold_no_calcium_has_no_derivative_by_it(api):
    cells = as_columns([GOOD, GOOD | {"oil": 1, "surfactant": 0, "SBA": 0, "calcium_meq_per_ml": 0}])
    request = OPTIONS | {"cells": cells, "derivatives": ["calcium_meq_per_ml"]}
    assert "Cell 1: it has no derivative by calcium" in api.refused(BATCH, **request)["detail"]
    ok, cause = api.post(BATCH, **request, on_invalid="mark")["cells"]["status"]
    assert ok == "ok" and cause.startswith("it has no derivative by calcium")

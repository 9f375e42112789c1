"""winsor-client against a live server, and against a mock for what a healthy one does not do. Cells are synthetic."""

import json
import pickle
import subprocess
import sys
import time
import venv

import httpx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import winsor_client
from tests.support.calls import codes, example
from tests.support.server import ROOT, free_port
from tests.support.synthetic_scans import UNKNOWN, ratios, scan
from winsor_client import Winsor

SAVED = {"formulation_id": "Mu 2017 formulation 1"}
CELLS = {"oil": [0.5, 0.3], "surfactant": [0.01, 0.0], "salinity": [38000, 25000]}
COLUMNS = ["winsor_type", "microemulsion", "oil_ift_mn_per_m"]


@pytest.fixture
def winsor(server):
    with Winsor(server.url, trust_env=False) as client:
        yield client


def scripted(*replies, **options):
    """A client whose server gives these replies in turn, and the requests that it got."""
    requests = []

    def answer(request):
        requests.append(request)
        return replies[len(requests) - 1]

    return Winsor("http://localhost/lab/", "secret", transport=httpx.MockTransport(answer), **options), requests


def test_a_flash_takes_numpy_numbers(winsor, api):
    assert winsor.flash(**SAVED, salinity=np.int64(38000)) == api.post("microemulsion/flash", **SAVED, salinity=38000)


@pytest.mark.parametrize("container", [dict, pd.DataFrame, pl.DataFrame, pa.table])
def test_a_batch_comes_back_in_the_container_that_it_left_in(winsor, api, container):
    cells = container({name: np.array(column) for name, column in CELLS.items()})
    result = winsor.batch(cells, **SAVED, columns=COLUMNS)
    expected = api.post("microemulsion/batch", **SAVED, cells=CELLS, columns=COLUMNS)
    assert type(result.cells) is type(cells) and result.warnings == expected["warnings"] != []
    assert np.asarray(result.cells["winsor_type"]).tolist() == expected["cells"]["winsor_type"]
    for name in COLUMNS[1:]:
        np.testing.assert_array_equal(np.asarray(result.cells[name]), np.array(expected["cells"][name], dtype=float))


def test_a_pandas_result_lines_up_with_its_frame(winsor):
    frame = pd.DataFrame(CELLS, index=["inlet", 7])
    assert frame.join(winsor.batch(frame, **SAVED).cells)["winsor_type"].to_dict() == {"inlet": "III", 7: "none"}
    by_salinity = winsor.batch(frame.set_index("salinity"), **SAVED).cells
    assert by_salinity["winsor_type"].to_dict() == {38000: "III", 25000: "none"}


def test_a_layout_is_taught_named_and_deleted(winsor):
    columns = {"Sel": "salinity:ppm", "#2": "oil_ratio"}
    layout = winsor.upload("layouts/teach", b"Sel,Huile\n25000,1.5\n", name="Labo", columns=columns)
    assert winsor.get("layouts/labo")["columns"] == {"Sel": "salinity:ppm", "Huile": "oil_ratio"}
    next_file = b"Huile,Sel\n12,41000\n"
    dataset = winsor.upload("datasets/import", next_file, name="du labo", layout=layout["id"])["dataset"]
    assert dataset["data"]["observations"][0]["oil_ratio"] == 12 and dataset["sheet"]["report"]["layout"] == "Labo"
    winsor.delete("layouts/Labo")
    assert winsor.upload("datasets/preview", next_file, on_question="report")["data"] is None


def test_an_upload_and_a_fit_with_progress(winsor):
    dataset = winsor.upload("datasets/import", ROOT / "examples/synthetic_pipettes.csv", name="client")["dataset"]
    progress, request = [], {"type": "salinity_scan", "dataset_id": dataset["id"], "parameters": ["length_angstrom"]}
    job = winsor.fit(request | SAVED, progress.append)
    assert job["result"]["parameters"]["length_angstrom"]["status"] == "determined"
    assert progress == sorted(progress) and progress[-1] == 1


def test_a_fit_that_another_caller_started_comes_with_this_callers_warnings(winsor):
    unsaid = {"type": "salinity_scan", "formulation": UNKNOWN, "observations": scan(ratios), "seed": 7100}
    winsor.post("fits", unsaid | {"formulation": UNKNOWN | {"oil_fraction": 0.5}})
    assert "assumed_oil_fraction" in codes(winsor.fit(unsaid)["result"])


def test_a_fit_that_outlasts_its_wait_and_is_then_cancelled(winsor):
    with pytest.raises(winsor_client.FitTimeout) as late:
        winsor.fit(example("fits/slow/nrtl"), timeout_s=0)
    winsor.post(f"fits/{late.value.job['id']}/cancel", {})
    with pytest.raises(winsor_client.FitFailed, match="cancelled"):
        winsor.wait(late.value.job["id"])


def test_a_name_with_a_url_s_own_characters(winsor):
    name = "crude #2? 50%"
    winsor.post("oils", {"name": name, "eacn": 9})
    assert winsor.put(f"oils/{name}", {"name": name, "eacn": 10})["eacn"] == winsor.get(f"oils/{name}")["eacn"] == 10
    winsor.delete(f"oils/{name}")
    with pytest.raises(winsor_client.NotFound):
        winsor.get(f"oils/{name}")


def test_a_refusal_names_its_field_and_survives_pickling(winsor):
    with pytest.raises(winsor_client.InvalidInput, match="more than 1") as refused:
        winsor.batch(CELLS | {"oil": [0.995, 0.3]}, **SAVED)
    error = pickle.loads(pickle.dumps(refused.value))
    assert (error.status, error.code, error.errors[0].field) == (422, "invalid_input", "cells.oil.0")


def test_no_server():
    with pytest.raises(winsor_client.Unreachable):
        Winsor(f"http://127.0.0.1:{free_port()}", trust_env=False).get("oils")


def test_429_and_503_are_retried_after_the_pause_that_is_asked_for(monkeypatch):
    monkeypatch.setattr(time, "sleep", (pauses := []).append)
    busy, down = httpx.Response(429, headers={"Retry-After": "7"}), httpx.Response(503, text="<h1>down</h1>")
    client, requests = scripted(busy, down, httpx.Response(200, json={"hld": 0}))
    assert client.flash(salinity=1) == {"hld": 0}
    assert 7 <= pauses[0] <= 8.75 and 1 <= pauses[1] <= 1.25
    assert [(each.url.path, each.headers["x-api-key"], json.loads(each.content)) for each in requests] == [
        ("/lab/v1/microemulsion/flash", "secret", {"salinity": 1})
    ] * 3
    client, requests = scripted(down, down, down, retries=2)
    with pytest.raises(winsor_client.Unavailable, match="down"):
        client.get("oils")
    assert len(requests) == 3


@pytest.mark.parametrize("status", [200, 302, 500, 502])
def test_a_proxy_s_page_is_an_error_and_is_not_retried(status):
    client, requests = scripted(httpx.Response(status, text="<h1>Sign in</h1>"))
    with pytest.raises(winsor_client.ApiError, match="Sign in") as failed:
        client.get("oils")
    assert (failed.value.status, failed.value.code, len(requests)) == (status, None, 1)


@pytest.mark.clients
def test_it_installs_in_an_environment_of_its_own(server, tmp_path):
    venv.create(home := tmp_path / "environment")
    python = home / "bin/python"

    def install(requirement):
        pip = [sys.executable, "-m", "pip", "--quiet", "--python", python, "install", "--no-compile"]
        subprocess.run([*pip, "--constraint", ROOT / "constraints.txt", requirement], check=True)

    def run(code):
        start = f"import winsor_client; winsor = winsor_client.Winsor({server.url!r}, trust_env=False)"
        return subprocess.run([python, "-I", "-c", f"{start}; {code}"], cwd=tmp_path, capture_output=True, text=True)

    batch = f"print(winsor.batch({CELLS}, **{SAVED}).cells['winsor_type'].tolist())"
    install(ROOT / "client")
    assert run(f"print(winsor.flash(salinity=38000, **{SAVED})['winsor_type'])").stdout == "III\n"
    assert "`arrow` extra" in run(batch).stderr
    install(f"{ROOT / 'client'}[arrow]")
    assert run(batch).stdout == "['III', 'none']\n"
    packages = next(home.glob("lib/*/site-packages"))
    record = next(packages.glob("winsor_client-*/RECORD")).read_text().splitlines()
    others = [line.partition(",")[0] for line in record if not line.startswith("winsor_client")]
    assert others == ["../../../bin/winsor-flood"]
    assert (packages / "winsor_client/py.typed").exists() and not (packages / "numba").exists()

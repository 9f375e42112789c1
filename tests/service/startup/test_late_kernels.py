"""A first start, whose port opens while kernels are still being compiled."""

import sys
from concurrent.futures import ThreadPoolExecutor, wait

from tests.support import synthetic_scans as scans
from tests.support.server import Server

# The real command, but its cache seems cold, and each process that would compile only waits for the file `compiled`.
FIRST_START = """
import pathlib, subprocess
from service.cli.main import app
from service.startup import warm_up

WAIT = ["sh", "-c", "until [ -e compiled ]; do sleep 0.05; done"]
warm_up._marks_of_a_full_cache = lambda: [pathlib.Path("full")]
warm_up._compile_elsewhere = lambda part: subprocess.Popen(WAIT)
app()
"""
KNOWN = scans.UNKNOWN | {"model": {"type": "hld_nac"} | scans.TRUTH}
NRTL = {"type": "nrtl", "tau": [[0, 10], [1, 0]], "alpha": [[0, 0.1], [0.1, 0]]}
LIQUIDS = {"components": [{"name": "oil"}, {"name": "water"}], "model": NRTL, "temperature_k": 293.15}
CELLS = {"oil": [0.5], "surfactant": [0.01], "salinity": [41000]}
LATE = {
    "/v1/lle/flash": LIQUIDS | {"feed": [0.3, 0.7]},
    "/v1/microemulsion/batch": {"formulation": KNOWN, "cells": CELLS},
    "/v1/fits": {"type": "salinity_scan", "formulation": scans.UNKNOWN, "observations": scans.scan(scans.ratios)},
}


def test_a_flash_is_answered_at_once_and_the_rest_when_their_kernels_are_loaded(tmp_path):
    server = Server(tmp_path, (sys.executable, "-c", FIRST_START, "serve"))
    server.environment |= {"NUMBA_DEBUG_CACHE": "1", "PYTHONUNBUFFERED": "1"}
    with server, ThreadPoolExecutor() as pool:
        client, loaded_at_first = server.client, server.log.read_text().count("[cache]")
        late = {path: pool.submit(client.post, path, json=body) for path, body in LATE.items()}
        try:
            flash = client.post("/v1/microemulsion/flash", json={"formulation": KNOWN, "salinity": 41000})
            assert flash.json()["winsor_type"] == "III"
            assert not wait(late.values(), timeout=0.5).done
            assert client.get("/health").json()["is_compiling"]
            # No request has asked for a kernel that the server did not have.
            assert server.log.read_text().count("[cache]") == loaded_at_first > 0
        finally:
            (tmp_path / "compiled").touch()
        replies = {path: reply.result().raise_for_status().json() for path, reply in late.items()}
        assert len(replies["/v1/lle/flash"]["phases"]) == 2
        assert not client.get("/health").json()["is_compiling"]
        assert client.get(f"/v1/fits/{replies['/v1/fits']['id']}?wait_s=30").json()["status"] == "succeeded"
    assert (tmp_path / "full").exists()

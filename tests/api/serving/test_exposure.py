"""Keys, origins, limits and logs, on servers that these tests start on loopback."""

import asyncio
import gzip
import json
import re
import subprocess
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest
from fastapi.routing import iter_route_contexts

from api.app import create_app
from api.routing import new_router
from service.settings import Settings
from tests.support.calls import Api, example, problem_of
from tests.support.forked import ForkedServer
from tests.support.server import WINSOR, environment, wait_until

FLASH = example("microemulsion/flash/formulation_1")
WRITER, READER = "w" * 20, "r" * 20
CALCULATIONS = (
    "/v1/datasets/preview",
    *(f"/v1/fits/{{job_id}}/{name}" for name in ("plan", "predict", "design", "plan_scans")),
)


@pytest.fixture(scope="module")
def keyed(tmp_path_factory):
    with ForkedServer(tmp_path_factory.mktemp("keyed"), write_keys=f"{'x' * 16}, {WRITER}", read_keys=READER) as server:
        yield server


def test_keys(keyed):
    def statuses(headers):
        calls = (
            ("GET", "/health", None),
            ("GET", "/metrics", None),
            ("POST", "/v1/microemulsion/flash", FLASH),
            ("POST", "/v1/fits", {}),
            ("DELETE", "/v1/oils/toluene", None),
        )
        return [keyed.client.request(verb, path, json=body, headers=headers).status_code for verb, path, body in calls]

    assert statuses({}) == statuses({"X-API-Key": WRITER[:-1]}) == [200, 401, 401, 401, 401]
    assert statuses({"X-API-Key": READER}) == [200, 200, 200, 403, 403]
    assert statuses({"Authorization": f"Bearer {WRITER}"}) == [200, 200, 200, 422, 204]
    keyed.client.get(f"/v1/oils?key={WRITER}", headers={"X-Request-ID": "last"})
    log = wait_until(lambda: '"last"' in (text := keyed.log.read_text()) and text)
    assert WRITER[:-1] not in log and READER not in log


def needed_key(method, path):
    """The manual's rule, written apart from what the routes declare."""
    if not path.startswith(("/v1/", "/metrics")):
        return None
    calculates = path.split("/")[2:3] in (["microemulsion"], ["lle"], ["ift"], ["brine"]) or path in CALCULATIONS
    return READER if method in ("GET", "HEAD") or (method == "POST" and calculates) else WRITER


def test_every_route_and_method_against_every_key(keyed):
    routes = [route for route in iter_route_contexts(create_app().routes) if route.methods]
    assert len(routes) > 55
    for template in {route.path_format for route in routes}:
        path = re.sub(r"\{\w+\}", "absent", template)
        for method in ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE"):
            asked = "GET" if method == "HEAD" else method
            route = next((each for each in routes if asked in each.methods and each.path_regex.match(path)), None)
            nobody, reader, writer = (
                keyed.client.request(method, path, headers={"X-API-Key": key}).status_code
                for key in ("", READER, WRITER)
            )
            needed = needed_key(method, route.path_format if route else template)
            assert writer == 405 if route is None else writer in (200, 404, 422), (method, path)
            assert nobody == (401 if needed else writer), (method, path)
            assert reader == (403 if route and needed == WRITER else writer), (method, path)


def test_a_route_that_declares_nothing_needs_the_write_key():
    app, router = create_app(Settings(write_keys=[WRITER], read_keys=[READER])), new_router("", "new")
    router.add_api_route("/undeclared", lambda: "secret")
    app.include_router(router)

    async def statuses():
        async with httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://localhost") as client:
            keys = ("", READER, WRITER)
            return [(await client.get("/undeclared", headers={"X-API-Key": key})).status_code for key in keys]

    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(asyncio.run, statuses()).result() == [401, 403, 200]


def test_a_read_only_key_cannot_change_a_dataset_named_preview(keyed):
    scan = {"type": "salinity_scan", "salinity_unit": "ppm", "observations": [{"salinity": 3e4, "oil_ratio": 2}]}
    dataset = {"name": "Preview", "data": scan}
    reader, writer = {"X-API-Key": READER}, {"X-API-Key": WRITER}
    assert keyed.client.post("/v1/datasets", json=dataset, headers=writer).status_code == 201
    for method in ("PUT", "DELETE"):
        problem_of(keyed.client.request(method, "/v1/datasets/preview", json=dataset, headers=reader), 403)
    assert keyed.client.get("/v1/datasets/preview", headers=reader).json()["version"] == 1
    assert keyed.client.delete("/v1/datasets/preview", headers=writer).status_code == 204


@pytest.mark.parametrize(
    ("host", "settings", "message"),
    [("0.0.0.0", {}, "--allow-keyless-network"), ("127.0.0.1", {"write_keys": "tiny"}, "at least 16")],
)
def test_an_unsafe_start_is_refused(tmp_path, host, settings, message):
    done = subprocess.run(
        [WINSOR, "serve", "--host", host],
        cwd=tmp_path,
        env=environment(**settings),
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert done.returncode == 1 and message in done.stderr and "tiny" not in done.stderr


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://localhost:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Host": "rebound.example"},
        {"Origin": "http://rebound.example", "Sec-Fetch-Site": "same-origin"},
    ],
)
def test_another_origin_cannot_drive_a_keyless_server(server, headers):
    problem_of(server.client.post("/v1/oils", json={"name": "planted"}, headers=headers), 403)
    assert server.client.get("/v1/oils/planted", headers={"Origin": server.url}).status_code == 404


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    limits = {
        "max_body_bytes": 4000,
        "max_batch_bytes": 6000,
        "max_cells": 2,
        "max_feeds": 2,
        "max_components": 2,
        "max_scan_points": 5,
    }
    with ForkedServer(tmp_path_factory.mktemp("small"), **limits) as server:
        yield server


def test_size_limits(small):
    api = Api(small.client)
    for path, size in (("oils", 4001), ("microemulsion/batch", 6001)):
        for body in (b" " * size, iter([b" " * 1000] * 7)):
            problem_of(small.client.post(f"/v1/{path}", content=body), 413)
        packed = gzip.compress(b" " * size)
        problem_of(small.client.post(f"/v1/{path}", content=packed, headers={"Content-Encoding": "gzip"}), 413)
    recipe, binary = (
        FLASH["formulation"],
        {"components": [{"name": "a"}, {"name": "b"}], "preset": "hosseini2020_uniquac"},
    )
    for path, body in (
        (
            "microemulsion/batch",
            {"formulation": recipe, "cells": dict.fromkeys(("oil", "surfactant", "salinity"), (0, 0, 0))},
        ),
        ("microemulsion/scan", {"formulation": recipe, "sweep": {"start": 1, "stop": 2, "points": 10**12}}),
        ("lle/batch", binary | {"feeds": [[1, 0]] * 3}),
        ("lle/flash", {"preset": "hosseini2020_uniquac", "feed": [1, 0, 0]}),
    ):
        assert "takes at most" in api.refused(path, **body)["detail"]


def test_request_ids_logs_and_metrics(server):
    reply = server.client.get("/v1/oils/unheard-of", headers={"X-Request-ID": "mine-1"})
    assert reply.headers["x-request-id"] == reply.json()["request_id"] == "mine-1"
    assert server.client.get("/health", headers={"X-Request-ID": "a b"}).headers["x-request-id"] != "a b"
    (entry,) = wait_until(
        lambda: [
            line for line in map(json.loads, server.log.read_text().splitlines()) if line.get("request_id") == "mine-1"
        ]
    )
    assert (entry["route"], entry["status"]) == ("/v1/oils/{key}", 404)
    assert (
        'winsor_requests_total{method="GET",route="/v1/oils/{key}",status="404"}' in server.client.get("/metrics").text
    )

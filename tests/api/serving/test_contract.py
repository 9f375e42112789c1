"""The OpenAPI document: it is current, its examples run, and replies keep to it."""

import json

import pytest

from tests.clients.toolchains import run
from tests.support.forked import ForkedServer
from tests.support.server import ROOT


def test_the_committed_document_is_current(server):
    committed = json.loads((ROOT / "docs/openapi.json").read_text(encoding="utf-8"))
    assert server.client.get("/openapi.json").json() == committed, "Run `make openapi`."


def test_every_example_runs(server, api):
    key, job, named = "", "", {"name": "example"}
    one_scan = {"formulation_id": "Mu 2017 TRS 10-410", "dataset_id": "riazi2009-salinity-scan"}
    campaign = api.finish(api.post("fits", type="campaign", **one_scan))["id"]
    for path, operations in server.client.get("/openapi.json").json()["paths"].items():
        for method, operation in operations.items():
            name, content = operation["operationId"], operation.get("requestBody", {}).get("content", {})
            body = next((each["example"] for each in content.values() if "example" in each), None)
            query = {"read_fit": {"wait_s": 60}, "import_dataset": named, "teach_layout": named}.get(name)
            if name not in ("cancel_fit", "delete_fit"):
                sent = {"content": body} if isinstance(body, str) else {"json": body}
                job_id = campaign if name in ("predict", "design_slugs", "plan_scans") else job
                url = path.format(key=key, job_id=job_id, type="binodal")
                reply = server.client.request(method, url, params=query, **sent)
                assert reply.is_success, (name, reply.text)
                key = reply.json()["id"] if name.startswith("create") else key
                job = reply.json()["id"] if name == "submit_fit" else job


def test_schemathesis_finds_no_500_and_no_reply_outside_the_schema(tmp_path):
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    with ForkedServer(tmp_path, fit_workers=0) as server:
        # The first read builds the schema, and Schemathesis would wait only 10 s for that.
        assert server.client.get("/openapi.json").is_success
        options = f"--checks {checks} --seed 1 --max-examples 25 --phases examples,fuzzing --suppress-health-check all"
        run(
            "schemathesis",
            "run",
            f"{server.url}/openapi.json",
            *options.split(),
            "--request-timeout",
            "90",
            folder=tmp_path,
        )


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("[lm]*/*/*.json")), ids=lambda path: path.stem)
def test_each_example_file_runs_on_the_route_that_its_folder_names(server, path):
    reply = server.client.post(f"/v1/{path.parent.relative_to(ROOT / 'examples')}", content=path.read_bytes())
    assert reply.is_success and reply.json()["warnings"] == []
    if path.stem.startswith("formulation"):
        assert reply.json()["winsor_type"] == "III"

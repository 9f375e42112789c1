"""The OpenAPI document: it is current, its examples run, replies keep to it, and clients generate from it."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.server import ROOT, Server
from tests.support.services import program

TOOLS, CLIENTS = Path(sys.executable).parent, ROOT / "tests/clients"
WHAT_A_CLIENT_PRINTS = "III succeeded determined salinity\n"


def run(*command, folder):
    environment = os.environ | {"PYTHONPATH": str(folder), "PATH": f"{TOOLS}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, (done.stdout + done.stderr)[-12000:]
    return done.stdout


def test_the_committed_document_is_current(server):
    committed = json.loads((ROOT / "docs/openapi.json").read_text(encoding="utf-8"))
    assert server.client.get("/openapi.json").json() == committed, "Run `make openapi`."


def test_every_example_runs(server):
    key, job = "", ""
    for path, operations in server.client.get("/openapi.json").json()["paths"].items():
        for method, operation in operations.items():
            name, content = operation["operationId"], operation.get("requestBody", {}).get("content", {})
            body = next((each["example"] for each in content.values()), None)
            query = {"read_fit": {"wait_s": 60}, "import_dataset": {"name": "example"}}.get(name)
            if name not in ("cancel_fit", "delete_fit"):
                sent = {"content": body} if isinstance(body, str) else {"json": body}
                reply = server.client.request(method, path.format(key=key, job_id=job), params=query, **sent)
                assert reply.is_success, (name, reply.text)
                key = reply.json()["id"] if name.startswith("create") else key
                job = reply.json()["id"] if name == "submit_fit" else job


def test_schemathesis_finds_no_500_and_no_reply_outside_the_schema(tmp_path):
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    with Server(tmp_path, fit_workers=0) as server:
        options = [
            "--checks",
            checks,
            "--seed",
            "1",
            "--max-examples",
            "25",
            "--phases",
            "examples,fuzzing",
            "--suppress-health-check",
            "all",
        ]
        run("schemathesis", "run", f"{server.url}/openapi.json", *options, "--request-timeout", "90", folder=tmp_path)


def test_a_generated_python_client(server, tmp_path):
    generate = [
        "generate",
        "--url",
        f"{server.url}/openapi.json",
        "--meta",
        "none",
        "--output-path",
        "winsor_client",
        "--fail-on-warning",
    ]
    run("openapi-python-client", *generate, folder=tmp_path)
    assert run(sys.executable, CLIENTS / "use_client.py", server.url, folder=tmp_path) == WHAT_A_CLIENT_PRINTS


def test_a_generated_typescript_client(server, tmp_path):
    node, tools = program("node"), CLIENTS / "node_modules/.bin"
    generator = program("openapi-typescript", tools)
    for name in ("package.json", "use_client.ts"):
        shutil.copy(CLIENTS / name, tmp_path)
    (tmp_path / "node_modules").symlink_to(tools.parent)
    run(generator, f"{server.url}/openapi.json", "--default-non-nullable=false", "-o", "schema.d.ts", folder=tmp_path)
    run(tools / "tsc", "--strict", "--target", "es2022", "--module", "nodenext", "use_client.ts", folder=tmp_path)
    assert run(node, "use_client.js", server.url, folder=tmp_path) == WHAT_A_CLIENT_PRINTS


@pytest.mark.parametrize("path", [*sorted((ROOT / "examples").glob("[lm]*/*/*.json"))], ids=lambda path: path.stem)
def test_each_example_file_runs_on_the_route_that_its_folder_names(server, path):
    reply = server.client.post(f"/v1/{path.parent.relative_to(ROOT / 'examples')}", content=path.read_bytes())
    assert reply.is_success and reply.json()["warnings"] == []
    if path.stem.startswith("formulation"):
        assert reply.json()["winsor_type"] == "III"

"""The wheel, and what can be checked of the container files without a Docker engine."""

import re
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path
from zipfile import ZipFile

import pytest
import yaml

from service.environment import URLS
from tests.support.calls import Api, example
from tests.support.reports import report_of
from tests.support.server import ROOT, Server


@pytest.mark.clients
def test_an_installed_wheel_serves_from_another_folder(tmp_path):
    """It borrows this environment's libraries, but not its copy of Winsor."""
    home = tmp_path / "environment"
    venv.create(home)
    pip = [sys.executable, "-m", "pip", "--quiet"]
    subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT], check=True)
    subprocess.run([*pip, "--python", home / "bin/python", "install", "--no-deps", *tmp_path.glob("*.whl")], check=True)
    (next(home.glob("lib/*/site-packages")) / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    # A folder of the user's with the name of one of Winsor's packages must not get in the way.
    (tmp_path / "models").mkdir()
    (tmp_path / "models/__init__.py").write_text("raise SystemExit")
    with Server(tmp_path, (str(home / "bin/winsor"), "serve")) as server:
        api = Api(server.client)
        assert api.post("microemulsion/flash", **example("microemulsion/flash/formulation_1"))["winsor_type"] == "III"
        job = api.finish(api.post("fits", **example("fits/co2_tension")))
        assert job["result"]["statistics"]["observations"] == 150 and "style" in report_of(api, job).tags
        static = [path.relative_to(ROOT / "api") for path in (ROOT / "api/workbench").rglob("*.*")]
        for path in ("", "openapi.json", "workbench/plotly.js", "workbench/words/tables.js", *static):
            assert server.client.get(f"/{path}").is_success, path
    where = subprocess.run(
        [home / "bin/python", "-P", "-c", "import api; print(api.__file__)"], capture_output=True, text=True
    )
    assert Path(where.stdout.strip()).is_relative_to(home)


@pytest.mark.clients
def test_a_git_url_gives_every_committed_file_of_the_packages(tmp_path):
    """The test above shows that a wheel with these files serves."""
    if not (ROOT / ".git").exists():
        pytest.skip("This is not a git checkout.")
    pip = [sys.executable, "-m", "pip", "--quiet"]
    subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, f"git+{ROOT.resolve().as_uri()}"], check=True)
    listing = ["git", "ls-tree", "-r", "--name-only", "HEAD", "api", "migrations", "models", "service", "solvers"]
    committed = subprocess.run(listing, cwd=ROOT, capture_output=True, text=True, check=True).stdout.splitlines()
    with ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert "service/reports/templates/fit.html" in committed and not set(committed) - set(wheel.namelist())


def test_the_container_files():
    source = (ROOT / "docker-compose.yml").read_text()
    compose, dockerfile = yaml.safe_load(source), (ROOT / "Dockerfile").read_text()
    assert all("healthcheck" in service for service in compose["services"].values())
    assert set(re.findall(r"\$\{\w*PASSWORD(..)", source)) == {":?"}
    assert {name.lower() for name in re.findall(r"WINSOR_(\w+)", source)} == {f"{url}_default" for url in URLS}
    assert not re.search(r"\$\{[^}]*\$", source), "Compose 1 garbles a variable inside another."
    assert compose["services"]["postgres"]["volumes"][0].partition(":")[0] in compose["volumes"]
    api, worker = compose["services"]["api"], compose["services"]["worker"]
    assert all(api[key] == worker[key] for key in ("image", "env_file", "environment", "stop_grace_period"))
    assert worker["command"][-2:] == worker["healthcheck"]["test"][-2:]
    assert dockerfile.index("USER 10001") < dockerfile.index("RUN winsor compile")

"""The wheel, and what can be checked of the container files without a Docker engine."""

import re
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import yaml

from benchmarks.server import ROOT, Server
from service.settings import Settings
from tests.support.calls import Api, example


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
        assert api.fit(**example("fits/co2_tension"))["statistics"]["observations"] == 150
        assert all(server.client.get(path).is_success for path in ("/", "/workbench/main.js", "/openapi.json"))
    where = subprocess.run(
        [home / "bin/python", "-P", "-c", "import api; print(api.__file__)"], capture_output=True, text=True
    )
    assert Path(where.stdout.strip()).is_relative_to(home)


def test_the_container_files():
    source = (ROOT / "docker-compose.yml").read_text()
    compose, dockerfile = yaml.safe_load(source), (ROOT / "Dockerfile").read_text()
    assert all("healthcheck" in service for service in compose["services"].values())
    assert set(re.findall(r"\$\{\w*(?:PASSWORD|WRITE_KEYS)(..)", source)) == {":?"}
    assert {name.lower() for name in re.findall(r"WINSOR_(\w+)", source)} <= set(Settings.model_fields)
    assert compose["services"]["postgres"]["volumes"][0].partition(":")[0] in compose["volumes"]
    assert dockerfile.index("USER winsor") < dockerfile.index("RUN winsor compile")

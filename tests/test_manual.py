"""The docs' examples run, and what the docs list is what the code has."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks import validation
from benchmarks.server import ROOT, Server, environment
from service.settings import Settings

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text(page):
    return page.read_text(encoding="utf-8")


def blocks(page, language):
    """`bash` and `python` blocks are examples. `sh` blocks start servers or install things, and are not run."""
    return re.findall(rf"^```{language}\n(.*?)^```", text(page), re.DOTALL | re.MULTILINE)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("manual")
    (folder / "examples").symlink_to(ROOT / "examples")
    with Server(folder) as server:
        variables = environment(url=server.url) | {
            "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        }

        def run(script, language="bash"):
            script = script.replace("localhost:8000", f"localhost:{server.port}").replace(
                "curl ", "curl --fail-with-body "
            )
            command = ["bash", "-euo", "pipefail"] if language == "bash" else [sys.executable]
            done = subprocess.run([*command, "-c", script], cwd=folder, env=variables, capture_output=True, text=True)
            assert done.returncode == 0, done.stdout + done.stderr
            return done.stdout

        yield run


@pytest.mark.parametrize("language", ["bash", "python"])
def test_the_examples_run(run, language):
    examples = [block for page in PAGES for block in blocks(page, language)]
    assert examples
    for block in examples:
        run(block, language)


def agrees(shown, real):
    if isinstance(shown, dict):
        return all(agrees(value, real[key]) for key, value in shown.items())
    if isinstance(shown, list):
        return len(shown) == len(real) and all(map(agrees, shown, real))
    return shown == (pytest.approx(real, rel=5e-3) if isinstance(real, float) else real)


def test_the_readme_shows_the_real_answer(run):
    assert agrees(json.loads(blocks(PAGES[0], "json")[0]), json.loads(run(blocks(PAGES[0], "bash")[0])))


def test_the_flood_conserves_mass_and_recovers_oil(run):
    printed = run("python examples/flood.py http://localhost:8000")
    imbalances = [float(value) for value in re.findall(r"imbalance.*: (\S+)", printed)]
    assert len(imbalances) == 6 and max(imbalances) < 1e-11
    recovered = [float(value) for value in re.findall(r"([\d.]+)%", printed)]
    assert recovered == sorted(recovered) and 50 < recovered[-1] <= 100


def test_the_validation_page_is_current():
    def rows(page):
        return [line for line in page.splitlines() if "Largest difference" not in line]

    assert rows(text(ROOT / "docs/validation.md")) == rows(validation.page()), "Run `make validation`."


def test_every_setting_and_page_is_listed_and_every_link_leads_somewhere():
    assert set(re.findall(r"^\| `WINSOR_(\w+)`", text(ROOT / "docs/operations.md"), re.MULTILINE)) == {
        name.upper() for name in Settings.model_fields
    } | {"KERNEL_CACHE"}
    assert all(f"docs/{page.name}" in text(PAGES[0]) for page in PAGES[1:])
    for page in PAGES:
        for target in re.findall(r"\]\((?!http)([^)#]+)", text(page)):
            assert (page.parent / target).exists(), (page.name, target)

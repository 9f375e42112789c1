"""The docs' examples run, and what the docs list is what the code has."""

import csv
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks import validation
from service.settings import Settings
from tests.support.server import ROOT, Server, environment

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
    tables = validation.tables()
    assert {path.name for path in validation.FOLDER.glob("*.csv")} == {table.file_name for table in tables}
    for table in tables:
        stale = f"{table.file_name} is out of date. Run `make validation`."
        headings, *rows = csv.reader(text(validation.FOLDER / table.file_name).splitlines())
        assert (headings, [row[0] for row in rows]) == (table.headings, table.labels), stale
        # Six digits are written, so a value is within 5e-6 of the unrounded one, whichever way it was rounded.
        written = [float(cell) for row in rows for cell in row[1:]]
        assert written == pytest.approx(table.values.ravel().tolist(), rel=1e-5), stale


def test_every_setting_is_listed():
    listed = set(re.findall(r"^\| `WINSOR_(\w+)`", text(ROOT / "docs/operations.md"), re.MULTILINE))
    assert listed == {name.upper() for name in Settings.model_fields} | {"KERNEL_CACHE"}


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in text(PAGES[0])] == []


def prose(page):
    return re.sub(r"^```.*?^```", "", text(page), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    """As GitHub makes them: a heading in lower case, without its punctuation, and with hyphens for spaces."""
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def leads_somewhere(page, link):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    links = re.findall(r"\]\((?!http)([^)]+)\)", prose(page))
    assert [link for link in links if not leads_somewhere(page, link)] == []


def test_the_glossary_names_only_what_the_api_has():
    rows = [line.split("|") for line in text(ROOT / "docs/glossary.md").splitlines() if line.startswith("| ")]
    names = {name for row in rows for name in re.findall(r"`([a-z_0-9]+)`", row[2])}
    known = set(re.findall(r"\w+", text(ROOT / "docs/openapi.json")))
    # The schema does not list the codes of warnings.
    assert len(names) > 100 and names - known <= {"lack_of_fit"}

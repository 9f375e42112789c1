"""OpenAPI Generator's clients, compiled and run against a live server.

Each program in programs/ flashes, uploads a workbook, runs a fit to its end, reads it back, reads an error, and prints
what it found. It then reads each of samples.json into its client's model, and writes them all to echoed.json.
"""

import csv
import json
import re
from pathlib import Path
from typing import Any, NamedTuple

import openpyxl
import pytest

from tests.clients import samples as sampling
from tests.clients import toolchains
from tests.support.server import ROOT

pytestmark = pytest.mark.clients
FORMULATION = "Mu 2017 formulation 1"
LANGUAGES = ("java", "java_with_new_jackson", "go", "python", "typescript", "csharp")


class Outcome(NamedTuple):
    language: str
    folder: Path
    printed: list[Any]
    echoed: list[Any]


@pytest.fixture(scope="module")
def samples(api):
    return sampling.collect(api)


@pytest.fixture(scope="module")
def workbook(tmp_path_factory):
    book, path = openpyxl.Workbook(), tmp_path_factory.mktemp("workbook") / "pipettes.xlsx"
    for row in csv.reader((ROOT / "examples/synthetic_pipettes.csv").read_text(encoding="utf-8").splitlines()):
        book.active.append(row)
    book.save(path)
    return path


@pytest.fixture(scope="module")
def expected(api, workbook):
    """The programs' steps, by plain HTTP."""
    flashed = api.post("microemulsion/flash", formulation_id=FORMULATION, salinity=38000)
    dataset = api.client.post("/v1/datasets/import?name=plain", content=workbook.read_bytes()).json()["dataset"]
    parameters = ["length_angstrom", {"name": "optimum_salinity", "lower": 30000}]
    fit = api.fit(type="salinity_scan", formulation_id=FORMULATION, dataset_id=dataset["id"], parameters=parameters)
    tubes, length = len(dataset["data"]["observations"]), fit["parameters"]["length_angstrom"]["value"]
    return ["III", flashed["hld"], "succeeded", tubes, length, "salinity"]


@pytest.fixture(scope="module", params=LANGUAGES)
def outcome(request, server, samples, workbook, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    (folder / "openapi.json").write_bytes(server.client.get("/openapi.json").content)
    (folder / "samples.json").write_text(json.dumps([sample._asdict() for sample in samples]))
    (folder / workbook.name).write_bytes(workbook.read_bytes())
    command = getattr(toolchains, request.param)(folder, {sample.model for sample in samples})
    printed = toolchains.run(*command, server.url, folder=folder)
    return Outcome(
        request.param, folder, json.loads(printed), json.loads((folder / "echoed.json").read_text(encoding="utf-8"))
    )


def test_it_flashes_uploads_fits_and_reads_an_error(outcome, expected):
    assert outcome.printed == expected


def test_its_models_lose_nothing(outcome, samples):
    # Mono does not always round a decimal to the nearest double.
    ulps = 1 if outcome.language == "csharp" else 0
    pairs = zip(samples, outcome.echoed, strict=True)
    assert [loss for sample, echo in pairs for loss in sampling.losses(sample.value, echo, sample.model, ulps)] == []


# C# applies defaults in its constructors, which reading JSON goes around.
@pytest.mark.parametrize("outcome", LANGUAGES[:-1], indirect=True, scope="module")
def test_the_defaults_that_it_adds_change_no_answer_and_no_warning(outcome, samples, api):
    for k, sample in enumerate(samples):
        if sample.path:
            assert api.client.post(sample.path, json=outcome.echoed[k]).json() == samples[k + 1].value, sample.model


def test_it_invents_no_model_and_has_no_32_bit_float(outcome):
    def plain(name):
        return re.sub(r"^model_|_", "", name).lower()

    declared = json.loads((outcome.folder / "openapi.json").read_bytes())["components"]["schemas"]
    patterns = ("**/model/*.java", "**/model_*.go", "**/models/*.py", "**/models/*.ts", "**/Model/*.cs")
    sources = [source for pattern in patterns for source in outcome.folder.glob(pattern)]
    names = {plain(source.stem) for source in sources} - {"init", "index", "abstractopenapischema"}
    assert names == {plain(name) for name in declared}
    assert [source.name for source in sources if "float32" in source.read_text(encoding="utf-8")] == []

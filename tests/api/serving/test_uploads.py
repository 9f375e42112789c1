"""Every upload takes the bare file or multipart/form-data."""

import pytest

from tests.support.calls import problem_of
from tests.support.server import ROOT
from tests.support.sheets import xlsx

SHEET = (ROOT / "examples/synthetic_pipettes.csv").read_bytes()
PART = b'--b\r\nContent-Disposition: form-data; name="file"\r\n\r\n' + SHEET + b"\r\n"


def test_every_upload_reads_the_same_file_either_way(server):
    paths = server.client.get("/openapi.json").json()["paths"]
    bodies = {path: each.get("post", {}).get("requestBody", {}).get("content", {}) for path, each in paths.items()}
    uploads = {path: content for path, content in bodies.items() if "multipart/form-data" in content}
    assert set(uploads) >= {path for path, content in bodies.items() if "application/octet-stream" in content}
    assert len(uploads) >= 6
    for path in uploads:
        query = {"name": "never stored"} if path in ("/v1/datasets/import", "/v1/layouts/teach") else {}
        junk = b"no,such\r\ncolumns,here\r\n"
        bare = server.client.post(path, params=query, content=junk)
        wrapped = server.client.post(path, params=query, files={"file": ("a.csv", junk)})
        assert problem_of(wrapped, 422)["detail"] == problem_of(bare, 422)["detail"], path


def test_a_sheet_a_deck_and_a_workbook(server):
    workbook = xlsx({"Scan": [("Salinity (ppm)", "Oil ratio", "Water ratio"), (30000, 4, 20), (40000, 11, 12)]})
    for path, file in (
        ("/v1/datasets/preview", SHEET),
        ("/v1/datasets/preview", workbook),
        ("/v1/microemulsion/chem2d", (ROOT / "examples/chem2d_phase.dat").read_bytes()),
    ):
        bare = server.client.post(path, content=file).raise_for_status().json()
        for name in ("lab file", None):
            assert server.client.post(path, files={"file": (name, file)}).json() == bare


@pytest.mark.parametrize(
    ("parameters", "body", "cause"),
    [
        ("; boundary=b", PART, "cut short"),
        ("; boundary=b", PART + PART + b"--b--\r\n", "extra part, 'file'"),
        ("; boundary=b", PART.replace(b'"file"', b'"salinity_unit"') + b"--b--\r\n", "query string"),
        ("; boundary=b", b"--b--\r\n", "no file"),
        ("; boundary=other", PART + b"--b--\r\n", "not valid multipart"),
        ("", PART + b"--b--\r\n", "no boundary"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_broken_multipart_body_names_its_cause(server, parameters, body, cause):
    headers = {"Content-Type": f"multipart/form-data{parameters}"}
    reply = server.client.post("/v1/datasets/preview", content=body, headers=headers)
    assert cause in problem_of(reply, 422)["detail"]

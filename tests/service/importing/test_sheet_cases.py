"""The sheets in tests/data/sheets, and the templates."""

import io
import json
import math
from typing import get_args

import openpyxl
import pytest

from service.datasets.schemas import DataType
from service.importing.templates import blank_workbook
from tests.support.server import ROOT
from tests.support.sheets import read

FOLDER = ROOT / "tests/data/sheets"
CASES = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))


def holds(wanted, got):
    if isinstance(wanted, dict):
        return isinstance(got, dict) and all(holds(value, got.get(key)) for key, value in wanted.items())
    if isinstance(wanted, list):
        return isinstance(got, list) and len(got) == len(wanted) and all(map(holds, wanted, got))
    if isinstance(wanted, int | float):
        return got is not None and math.isclose(wanted, got, rel_tol=1e-9)
    return str(wanted).lower() == str(got).lower()


@pytest.mark.parametrize("name", CASES)
def test_an_awkward_sheet_is_read_rightly_or_its_trouble_is_named(server, name):
    case = CASES[name]
    reply = server.client.post(case.get("route", "/v1/datasets/preview"), content=(FOLDER / name).read_bytes())
    if "stores" in case:
        # Deleting them shows that they were stored, and leaves the catalog as other tests expect it.
        assert {server.client.delete(address).status_code for address in case["stores"]} == {204}
    elif not (reply.is_success and "data" in case and holds(case["data"], reply.json()["data"])):
        assert reply.status_code in (200, 422)
        said = str(reply.json()["report"]["warnings"] if reply.is_success else reply.json()["detail"])
        assert any(word in said for word in case.get("or_names", [])), case["right"]


TUBE = {"Salinity (ppm)": 30000, "Winsor type": "III", "Oil ratio": 12, "IFT (mN/m)": 0.002, "Temperature (°C)": 60}
TUBE_READ = [{"salinity": 30000, "winsor_type": "III", "oil_ratio": 12, "ift_mn_per_m": 0.002}]
LIQUIDS = [[0.9, 0.08, 0.02], [0.01, 0.04, 0.95]]
FILLED = {
    "salinity_scan": (TUBE | {"Oil": "decane"}, {"temperature_c": 60, "oil": "decane", "observations": TUBE_READ}),
    "campaign": (TUBE | {"Scan": "A1"}, {"scans": [{"name": "A1", "temperature_c": 60, "observations": TUBE_READ}]}),
    "optimum_trend": (
        {"Optimum salinity (wt%)": 3, "EACN": 8, "Temperature (°C)": 60},
        {"observations": [{"optimum_salinity": 3, "eacn": 8, "temperature_c": 60}]},
    ),
    "binodal": (
        {"Salinity (wt%)": 1, "Oil (vol%)": 20, "Surfactant (vol%)": 5},
        {"observations": [{"salinity": 1, "oil": 0.2, "surfactant": 0.05}]},
    ),
    "tie_lines": (
        {"Temperature (K)": 300}
        | {f"Liquid {k + 1} {name} (mole fraction)": LIQUIDS[k][j] for k in (0, 1) for j, name in enumerate("ABC")},
        {"components": ["a", "b", "c"], "observations": [{"liquids": LIQUIDS, "temperature_k": 300}]},
    ),
    "co2_tension": (
        {"Carbon number": 13, "Temperature (°C)": 80, "Pressure (MPa)": 9, "Ethanol (mole fraction)": 0.02}
        | {"IFT (mN/m)": 5},
        {"observations": [{"carbon_number": 13, "pressure_mpa": 9, "ethanol_mole_fraction": 0.02, "ift_mn_per_m": 5}]},
    ),
}


@pytest.mark.parametrize("kind", get_args(DataType))
def test_a_filled_template_reads_back_with_no_warning(kind):
    typed, expected = FILLED[kind]
    book, out = openpyxl.load_workbook(io.BytesIO(blank_workbook(kind))), io.BytesIO()
    headings = [cell.value for cell in book.active[book.active.max_row]]
    book.active.append([typed.get(heading) for heading in headings])
    book.save(out)
    result = read(out.getvalue(), type=kind)
    assert holds(expected, result.data.model_dump())
    assert result.report.warnings == [] and all(column.read_as for column in result.report.columns)


def test_a_template_is_served_as_a_workbook(server):
    reply = server.client.get("/v1/templates/binodal")
    assert openpyxl.load_workbook(io.BytesIO(reply.content)).sheetnames == ["Binodal"]
    assert server.client.get("/v1/templates/other").status_code == 422

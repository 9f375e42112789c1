import json

import numpy as np
import pyarrow as pa
import pytest

from tests.support.calls import PHASES, SHIFTS, codes, formulation, problem_of, volumes

BATCH, ARROW = "microemulsion/batch", "application/vnd.apache.arrow.stream"


def by_arrow(api, cells, **options):
    table = pa.table(cells, metadata={"winsor.request": json.dumps({"formulation": formulation()} | options)})
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as writer:
        writer.write_table(table, max_chunksize=7001)
    return api.client.post(f"/v1/{BATCH}", content=sink.getvalue().to_pybytes(), headers={"Content-Type": ARROW})


@pytest.mark.parametrize("name", ["formulation_1", "trs_10_410_type_iii", "hand"])
def test_every_possible_cell_has_a_finite_answer(api, name):
    recipe = formulation(name)
    cells = {"oil": [0.5, 0.5, 0, 0.99, 1, 0, 0, 0.5], "surfactant": [0, 1e-300, 0.01, 0.01, 0, 0, 1, 0.01]}
    cells["salinity"] = [recipe["model"]["optimum_salinity"]] * 7 + [0]
    result = api.post(BATCH, formulation=recipe, cells=cells)["cells"]
    assert np.sum([result[phase] for phase in PHASES], axis=0) == pytest.approx(1, abs=1e-12)
    assert (result["winsor_type"][0], result["winsor_type"][-1]) == ("none", "I")


def test_an_absent_cosolvent_column_follows_the_surfactant(api):
    result = api.post(BATCH, formulation=formulation(), cells={"oil": [0.5], "surfactant": [0.01], "salinity": [38000]})
    assert result["cells"]["excess_oil"] == pytest.approx([0.420716925])
    assert codes(result) == {"implied_cosolvent"}


@pytest.mark.parametrize(
    ("column", "value"),
    [("oil", 0.995), ("oil", -0.1), ("surfactant", 2), ("salinity", -1), ("salinity", 1e7), ("oil", None)],
)
def test_an_impossible_cell_is_named_by_its_index(api, column, value):
    cells = {"oil": [0.5] * 70_000, "surfactant": [0.01] * 70_000, "salinity": [3e4] * 70_000}
    cells[column][61_234] = value
    for problem in (api.refused(BATCH, formulation=formulation(), cells=cells), problem_of(by_arrow(api, cells), 422)):
        assert problem["errors"][0]["field"] == f"cells.{column}.61234"


@pytest.mark.parametrize(
    ("cells", "options", "message"),
    [
        ({"salinity": [1, 2]}, {}, "equally long"),
        ({"SBAA": [0.0]}, {}, "Did you mean 'SBA'"),
        ({}, {"columns": ["exces_oil"]}, "Did you mean 'excess_oil'"),
        ({}, {"derivatives": ["oil"]}, "a column for each co-solvent"),
    ],
)
def test_mistaken_columns(api, cells, options, message):
    cells = {"oil": [0.5], "surfactant": [0.01], "salinity": [3e4]} | cells
    assert message in api.refused(BATCH, formulation=formulation(), cells=cells, **options)["detail"]


@pytest.mark.parametrize("count", [0, 3, 80_000])
def test_arrow_and_json_agree(api, count):
    rng = np.random.default_rng(0)
    cells = {
        "oil": rng.uniform(0, 0.9, count),
        "surfactant": rng.uniform(0, 0.04, count).astype(np.float32),
        "salinity": rng.integers(0, 80000, count),
    }
    columns = ["winsor_type", "microemulsion", "oil_ift_mn_per_m", "microemulsion.C15-18-IOS"]
    table = pa.ipc.open_stream(by_arrow(api, cells, columns=columns).content).read_all()
    expected = api.post(
        BATCH,
        formulation=formulation(),
        cells={name: column.tolist() for name, column in cells.items()},
        columns=columns,
    )
    assert table.to_pydict() == expected["cells"]
    assert json.loads(table.schema.metadata[b"winsor.warnings"]) == expected["warnings"]


def test_bad_arrow_is_refused(api):
    cells = {"oil": [0.5], "surfactant": [0.01], "salinity": [3e4]}
    assert "numeric" in problem_of(by_arrow(api, cells | {"oil": ["half"]}), 422)["detail"]
    assert (
        "Arrow"
        in problem_of(api.client.post(f"/v1/{BATCH}", content=b"not arrow", headers={"Content-Type": ARROW}), 422)[
            "detail"
        ]
    )


def test_conditions_by_cell_match_single_flashes(api):
    recipe, states = (
        formulation(model=SHIFTS),
        {"salinity": [3e4, 5e4], "temperature_c": [25, 60], "pressure_mpa": [1, 20], "eacn": [8, 9]},
    )
    result = api.post(BATCH, formulation=recipe, cells={"oil": [0.5] * 2, "surfactant": [0.01] * 2, **states})["cells"]
    for k in range(2):
        single = api.post(
            "microemulsion/flash", formulation=recipe, **{name: column[k] for name, column in states.items()}
        )
        assert [result[phase][k] for phase in PHASES] == pytest.approx(volumes(single))

"""Arrow as pandas and polars write it. All cells are synthetic."""

import io
import json
import random
import struct

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from service.errors import ServiceError
from service.files.arrow import read_frame
from tests.support.calls import PHASES, codes, formulation, problem_of

STREAM, FILE = "application/vnd.apache.arrow.stream", "application/vnd.apache.arrow.file"
OPTIONS = {"formulation": formulation(model={"temperature_coefficient_per_k": 0.01})}
CELLS = {"oil": [0.5, 0.3, 0.1], "surfactant": [0.01, 0.02, 0.03], "SBA": [0.02] * 3, "salinity": [38000, 25000, 61000]}


def written(write, **settings):
    write(sink := io.BytesIO(), **settings)
    return sink.getvalue()


def stream_of(table, compression=None):
    with pa.ipc.new_stream(
        sink := io.BytesIO(), table.schema, options=pa.ipc.IpcWriteOptions(compression=compression)
    ) as writer:
        writer.write_table(table)
    return sink.getvalue()


def send(api, content, media_type=FILE, accept="application/json", options=OPTIONS):
    query = {"options": json.dumps(options)} if options else {}
    headers = {"Content-Type": media_type, "Accept": accept}
    return api.client.post("/v1/microemulsion/batch", content=content, params=query, headers=headers)


def by_json(api, cells):
    return api.post("microemulsion/batch", **OPTIONS, cells=cells)


WRITERS = {
    "pandas to_feather": lambda: (written(pd.DataFrame(CELLS).to_feather), FILE),
    "pandas nullable": lambda: (written(pd.DataFrame(CELLS).convert_dtypes().to_feather), FILE),
    "pandas stream": lambda: (stream_of(pa.table(pd.DataFrame(CELLS))), STREAM),
    "pandas reset_index": lambda: (written(pd.DataFrame(CELLS).reset_index().to_feather), FILE),
    "polars write_ipc": lambda: (written(pl.DataFrame(CELLS).write_ipc), FILE),
    "polars sink_ipc": lambda: (written(pl.LazyFrame(CELLS).sink_ipc), FILE),
    "polars zstd": lambda: (written(pl.DataFrame(CELLS).write_ipc, compression="zstd"), FILE),
    "polars stream": lambda: (written(pl.DataFrame(CELLS).write_ipc_stream), STREAM),
    "polars lz4 stream": lambda: (written(pl.DataFrame(CELLS).write_ipc_stream, compression="lz4"), STREAM),
    "polars row index": lambda: (written(pl.DataFrame(CELLS).with_row_index().write_ipc), FILE),
    "a file called a stream": lambda: (written(pl.DataFrame(CELLS).write_ipc), STREAM),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_each_writer_gets_the_answer_that_json_gets(api, writer):
    assert send(api, *WRITERS[writer]()).json() == by_json(api, CELLS)


@pytest.mark.parametrize("count", [0, 3, 70_000])
def test_a_file_is_answered_with_a_file_that_both_libraries_read(api, count):
    frame = pd.DataFrame(CELLS).sample(count, replace=True, random_state=0)
    expected = by_json(api, frame.to_dict("list"))["cells"]
    reply = send(api, written(frame.to_feather), accept="*/*")
    assert reply.headers["content-type"] == FILE
    assert pd.read_feather(io.BytesIO(reply.content)).to_dict("list") == expected
    assert pl.read_ipc(reply.content).to_dict(as_series=False) == expected
    streamed = send(api, written(frame.to_feather), accept=STREAM).content
    assert pl.read_ipc_stream(streamed).to_dict(as_series=False) == expected


@pytest.mark.parametrize(
    ("index", "ignored"),
    [
        (pd.Index([7, 2, 9]), []),
        (pd.Index(["a", "b", "c"]), []),
        (pd.CategoricalIndex(["a", "b", "a"], name="well"), ["well"]),
        (pd.date_range("2020-01-01", periods=3, name="day"), ["day"]),
        (pd.RangeIndex(3, name="cell"), ["cell"]),
        (pd.MultiIndex.from_tuples([(0, 0), (0, 1), (1, 0)], names=["i", "j"]), ["i", "j"]),
    ],
)
def test_an_index_only_labels_the_rows_and_a_named_one_gets_a_warning(api, index, ignored):
    result = send(api, written(pd.DataFrame(CELLS, index=index).to_feather)).json()
    assert result["cells"] == by_json(api, CELLS)["cells"]
    assert len(result["warnings"]) == len(ignored)
    assert all(f"cells.{name}" in notice["message"] for name, notice in zip(ignored, result["warnings"], strict=True))


@pytest.mark.parametrize("index", [pd.Index([30.0, 45.0, 50.0]), pd.RangeIndex(30, 60, 10), pd.RangeIndex(50, 29, -10)])
def test_an_index_that_names_an_input_is_used(api, index):
    content = written(pd.DataFrame(CELLS, index=index.rename("temperature_c")).to_feather)
    result, expected = send(api, content).json(), by_json(api, CELLS | {"temperature_c": list(index)})
    assert result["cells"] == expected["cells"] != by_json(api, CELLS)["cells"]
    assert codes(result) ^ codes(expected) == ({"range_index_assumed"} if isinstance(index, pd.RangeIndex) else set())


def test_a_range_index_that_describes_other_rows_is_refused(api):
    table = pa.table(pd.DataFrame(CELLS, index=pd.RangeIndex(30, 60, 10, name="temperature_c"))).slice(1)
    assert "does not match" in problem_of(send(api, stream_of(table), STREAM), 422)["detail"]


def test_another_column_is_still_refused(api):
    content = written(pd.DataFrame(CELLS | {"temperature": [25] * 3}).to_feather)
    assert "Did you mean 'temperature_c'" in problem_of(send(api, content), 422)["detail"]


def test_full_cells_in_float32_are_answered_and_balance(api):
    oil, surfactant, cosolvent = np.random.default_rng(0).dirichlet([8, 1, 1], 5000).T
    exact = {"oil": oil, "surfactant": surfactant, "SBA": cosolvent, "salinity": np.full(5000, 38000.0)}
    result = send(api, written(pl.DataFrame(exact).cast(pl.Float32).write_ipc)).json()
    expected = by_json(api, {name: column.tolist() for name, column in exact.items()})
    assert codes(result) - codes(expected) == {"rounded_to_full"}
    assert np.sum([result["cells"][phase] for phase in PHASES], axis=0) == pytest.approx(1, abs=1e-12)
    for phase in PHASES:
        assert result["cells"][phase] == pytest.approx(expected["cells"][phase], abs=1e-5)


@pytest.mark.parametrize(("kind", "excess"), [("float32", 1e-6), ("float64", 1e-8)])
def test_a_cell_fuller_than_its_rounding_is_refused(api, kind, excess):
    frame = pd.DataFrame({"oil": [0.99, 0.99 + excess], "surfactant": 0.01, "salinity": 3e4}).astype(kind)
    assert problem_of(send(api, written(frame.to_feather)), 422)["errors"][0]["field"] == "cells.oil.1"


def test_the_options_are_given_in_exactly_one_place(api):
    both = stream_of(pa.table(CELLS, metadata={"winsor.request": json.dumps(OPTIONS)}))
    for reply in (
        send(api, both, STREAM),
        send(api, stream_of(pa.table(CELLS)), STREAM, options=None),
        send(api, json.dumps(OPTIONS | {"cells": CELLS}), "application/json"),
    ):
        assert problem_of(reply, 422)["errors"][0]["field"] == "options"
    assert "columns" in problem_of(send(api, *WRITERS["polars stream"](), options={"colums": []}), 422)["detail"]


@pytest.mark.parametrize("column", [pa.array(np.zeros(200_000)), pa.array(["x" * 1_600_000]).dictionary_encode()])
def test_compressed_data_is_measured_before_it_is_unpacked(column):
    table = pa.table({"oil": column})
    with pa.ipc.new_file(sink := io.BytesIO(), table.schema, options=pa.ipc.IpcWriteOptions(compression="zstd")) as out:
        out.write_table(table)
    for content in (stream_of(table, "zstd"), sink.getvalue()):
        assert len(content) < 10_000 and len(read_frame(content, 1_700_000).columns["oil"]) == len(column)
        with pytest.raises(ServiceError, match="unpacked"):
            read_frame(content, 1_500_000)


def test_a_body_that_claims_to_unpack_to_a_terabyte_gets_413(api):
    content = stream_of(pa.table({"oil": np.zeros(54_321)}), "zstd")
    content = content.replace(struct.pack("<q", 8 * 54_321), struct.pack("<q", 2**40))
    problem_of(send(api, content, STREAM), 413)


@pytest.mark.parametrize("writer", ["pandas to_feather", "pandas stream", "polars zstd", "polars lz4 stream"])
def test_damaged_arrow_is_read_or_refused(writer):
    intact, chance, refused = WRITERS[writer]()[0], random.Random(0), 0
    for _ in range(1500):
        damaged = bytearray(intact if chance.random() < 0.9 else intact[: chance.randrange(1, len(intact))])
        for _ in range(chance.randint(1, 4)):
            damaged[chance.randrange(len(damaged))] = chance.choice([0, 1, 127, 128, 255, chance.randrange(256)])
        try:
            for column in read_frame(bytes(damaged), 10**6).columns.values():
                column[0 : min(len(column), 10)]
        except ServiceError:
            refused += 1
    assert 0 < refused < 1500

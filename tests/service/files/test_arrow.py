"""Reading Arrow columns. All values are synthetic."""

import io

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from service.errors import InvalidInput
from service.files.arrow import read_frame


def columns_of(table):
    sink = io.BytesIO()
    with pa.ipc.new_stream(sink, table.schema) as writer:
        writer.write_table(table)
    return read_frame(sink.getvalue(), max_unpacked_bytes=10**6).columns


@pytest.mark.parametrize("kind", ["int64", "float32", "float64"])
def test_a_categorical_gives_its_values_and_not_their_codes(kind):
    salinities = pd.Series([61000, 25000, 61000, 38000], dtype=kind).astype("category")
    values = columns_of(pa.table(pd.DataFrame({"salinity": salinities})))["salinity"][1:4]
    assert (values.tolist(), values.dtype) == ([25000, 61000, 38000], kind)


def test_each_batch_is_read_by_its_own_dictionary_and_a_null_is_nan():
    batches = [pa.array(values).dictionary_encode() for values in ([3.0, None], [5.0, 3.0])]
    values = columns_of(pa.table({"salinity": pa.chunked_array(batches)}))["salinity"][0:4]
    np.testing.assert_array_equal(values, [3.0, np.nan, 5.0, 3.0])


@pytest.mark.parametrize(
    ("column", "cause"),
    [
        (pa.array(["1", "2"]).dictionary_encode(), "must be numeric"),
        (pa.DictionaryArray.from_arrays([0, 7], [1.0, 2.0], safe=False), "is damaged"),
    ],
    ids=["text", "a code with no value"],
)
def test_a_dictionary_that_gives_no_numbers_is_refused(column, cause):
    with pytest.raises(InvalidInput, match=cause):
        columns_of(pa.table({"salinity": column}))["salinity"][0:2]


def test_a_range_index_says_that_it_cannot_follow_sorted_rows():
    frame = pd.DataFrame({"oil": [0.5, 0.3, 0.1]}, index=pd.RangeIndex(50, 29, -10, name="temperature_c"))
    index = columns_of(pa.table(frame).sort_by("oil"))["temperature_c"]
    assert index[0:3].tolist() == [50, 40, 30]
    assert index.notice.code == "range_index_assumed"
    assert "50 in the first row and steps of -10" in index.notice.message

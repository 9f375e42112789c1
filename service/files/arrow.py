"""Columns as Arrow IPC streams and files, with no Python work per cell."""

import io
import re
import struct
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pydantic import BaseModel, Field, ValidationError

from service.errors import InvalidInput, TooLarge
from service.files.arrow_size import is_file, unpacked_size
from service.wording.notices import Notice

REQUEST_KEY, WARNINGS_KEY = b"winsor.request", b"winsor.warnings"
ROWS_PER_BATCH = 32768
END_OF_STREAM = b"\xff\xff\xff\xff\x00\x00\x00\x00"
# What pandas calls an index that has no name, and what `reset_index` and polars call one.
UNNAMED_INDEX = re.compile(r"__index_level_\d+__|index")


class Frame(NamedTuple):
    request: bytes | None
    """The JSON in the schema's metadata."""
    columns: dict[str, Any]
    index_names: list[str]
    """The columns that are the frame's named index. One may hold an input, or only label the rows."""


def read_frame(content: bytes | bytearray, max_unpacked_bytes: int) -> Frame:
    """A stream or a file, compressed or not. Uncompressed columns are views of `content`."""
    try:
        table = _read_table(pa.py_buffer(content), max_unpacked_bytes)
        names = table.column_names
        metadata = table.schema.metadata or {}
    except (pa.ArrowException, OSError, ValueError, IndexError, EOFError, struct.error) as error:
        raise InvalidInput(f"The body is not an Arrow IPC stream or file: {str(error)[:200]}") from None
    for name, count in Counter(names).items():
        if count > 1:
            raise InvalidInput(f"The column {name!r} must appear once.", f"cells.{name}")
    columns: dict[str, Any] = {name: _Column(name, column) for name, column in zip(names, table.columns, strict=True)}
    index = []
    for level in _pandas_index(metadata):
        if isinstance(level, str):
            index.append(level)
        elif level.name is not None and level.name not in columns:
            columns[level.name] = RangeColumn(level, table.num_rows)
            index.append(level.name)
    columns = {name: column for name, column in columns.items() if not UNNAMED_INDEX.fullmatch(name)}
    return Frame(metadata.get(REQUEST_KEY), columns, [name for name in index if name in columns])


def _read_table(buffer: Any, max_unpacked_bytes: int) -> Any:
    if unpacked_size(buffer) > max_unpacked_bytes:
        raise TooLarge(f"The body may be at most {max_unpacked_bytes:,} bytes when unpacked. Send it in parts.")
    source = pa.BufferReader(buffer)
    if is_file(buffer):
        table = pa.ipc.open_file(source).read_all()
    else:
        table = pa.ipc.open_stream(source).read_all()
        if source.tell() < buffer.size:
            raise InvalidInput("More bytes follow the end of the Arrow stream. Join the tables, and send one stream.")
    table.validate()
    return table


class _RangeIndex(BaseModel):
    """pandas writes evenly spaced integers in its metadata, and not as a column."""

    kind: Literal["range"]
    name: str | None = Field(coerce_numbers_to_str=True)
    start: int = Field(ge=-(2**63), le=2**63)
    stop: int = Field(ge=-(2**63), le=2**63)
    step: int = Field(ge=-(2**63), le=2**63)


class _PandasMetadata(BaseModel):
    index_columns: list[str | _RangeIndex] = Field(max_length=64)


def _pandas_index(metadata: Mapping[bytes, bytes]) -> list[str | _RangeIndex]:
    if b"pandas" not in metadata:
        return []
    try:
        return _PandasMetadata.model_validate_json(metadata[b"pandas"]).index_columns
    except ValidationError:
        # Every column then counts as an input, and one that is not is refused by name.
        return []


class RangeColumn:
    """A pandas range index. It is in the table's metadata, which stays as it is when the rows are cut or sorted."""

    def __init__(self, index: _RangeIndex, rows: int) -> None:
        self._index, self._rows = index, rows

    def __len__(self) -> int:
        return self._rows

    def __getitem__(self, part: slice) -> Any:
        index = self._index
        if not index.step or self._stated_length() != self._rows:
            raise InvalidInput(f"The index {index.name!r} does not match the rows. Send it as a column.", "cells")
        return index.start + index.step * np.arange(*part.indices(self._rows), dtype=float)

    def _stated_length(self) -> int:
        steps, remainder = divmod(self._index.stop - self._index.start, self._index.step)
        return steps + 1 if remainder else steps

    @property
    def notice(self) -> Notice:
        """For whoever uses its values: nothing in the table shows whether its rows have been reordered."""
        index = self._index
        message = (
            f"{index.name} was taken from a pandas range index, as {index.start} in the first row and steps of "
            f"{index.step}. That is wrong if the rows were reordered after they left pandas. Send it as a column."
        )
        return Notice(code="range_index_assumed", message=message)


class _Column:
    """Slices to NumPy. A null becomes NaN, which the batch refuses by its index."""

    def __init__(self, name: str, column: Any) -> None:
        self._name, self._column = name, column

    def __len__(self) -> int:
        return len(self._column)

    def __getitem__(self, part: slice) -> Any:
        kind = self._column.type
        field = f"cells.{self._name}"
        # A pandas categorical is a dictionary: its distinct values, and each row's place among them.
        value_kind = kind.value_type if pa.types.is_dictionary(kind) else kind
        if not (pa.types.is_floating(value_kind) or pa.types.is_integer(value_kind)):
            raise InvalidInput(f"The column {self._name!r} must be numeric. It is {kind}.", field)
        rows = self._column.slice(part.start, part.stop - part.start)
        if pa.types.is_dictionary(kind):
            try:
                rows = rows.cast(value_kind)
            except pa.ArrowException as error:
                raise InvalidInput(f"The column {self._name!r} is damaged: {str(error)[:200]}", field) from None
        return rows.to_numpy()


def write_stream(
    columns: Mapping[str, NDArray[Any]], labels: Mapping[str, Sequence[str]], warnings: bytes
) -> Iterator[bytes | memoryview]:
    """A batch at a time, so that the reply is never held twice.

    A column that has `labels` holds codes for them. NaN and a negative code become null.
    """
    whole = _record_batch(columns, labels, warnings)
    # The first batch goes through a writer, which also sends the schema and the dictionary.
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, whole.schema) as writer:
        writer.write_batch(whole.slice(0, ROWS_PER_BATCH))
    return _pieces(memoryview(sink.getvalue())[: -len(END_OF_STREAM)], whole)


def _pieces(head: memoryview, whole: Any) -> Iterator[bytes | memoryview]:
    yield head
    for start in range(ROWS_PER_BATCH, whole.num_rows, ROWS_PER_BATCH):
        yield memoryview(whole.slice(start, ROWS_PER_BATCH).serialize())
    yield END_OF_STREAM


def write_file(
    columns: Mapping[str, NDArray[Any]], labels: Mapping[str, Sequence[str]], warnings: bytes
) -> Iterator[bytes | memoryview]:
    """As `write_stream`, in the file format."""
    whole = _record_batch(columns, labels, warnings)
    sink = io.BytesIO()
    with pa.ipc.new_file(sink, whole.schema) as writer:
        for start in range(0, max(whole.num_rows, 1), ROWS_PER_BATCH):
            writer.write_batch(whole.slice(start, ROWS_PER_BATCH))
            yield sink.getvalue()
            sink.seek(0)
            sink.truncate()
    yield sink.getvalue()


def _record_batch(columns: Mapping[str, NDArray[Any]], labels: Mapping[str, Sequence[str]], warnings: bytes) -> Any:
    return pa.record_batch(
        {name: _array(column, labels.get(name)) for name, column in columns.items()}, metadata={WARNINGS_KEY: warnings}
    )


def _array(column: NDArray[Any], labels: Sequence[str] | None) -> Any:
    if labels is not None:
        # polars refuses a negative code even under a null.
        codes = pa.array(column.clip(0), mask=column < 0) if column.min(initial=0) < 0 else column
        return pa.DictionaryArray.from_arrays(codes, pa.array(labels), safe=False)
    return pa.array(column, from_pandas=bool(np.isnan(column.sum())))

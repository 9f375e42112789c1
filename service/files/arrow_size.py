"""What Arrow IPC data would unpack to. pyarrow unpacks any size without asking, so read the flatbuffers first.

Field numbers are those of the Arrow format's Message.fbs and File.fbs.
"""

import struct
from collections.abc import Iterator
from typing import Any, NamedTuple

import pyarrow as pa

FILE_MAGIC = b"ARROW1"
MESSAGE_HEADER = 2
DICTIONARY_DATA, DICTIONARY_IS_DELTA = 1, 2
BATCH_BUFFERS, BATCH_COMPRESSION = 2, 3
FOOTER_DICTIONARIES, FOOTER_BATCHES = 2, 3
# An offset and a length; and an offset, a metadata length and a body length.
BUFFER, BLOCK = struct.Struct("<qq"), struct.Struct("<qi4xq")
# Before it had a field, compression was named in a message's custom metadata. pyarrow still honours that.
OLD_COMPRESSION_KEY = b"ARROW:experimental_compression"


def is_file(buffer: Any) -> bool:
    return bool(buffer[: len(FILE_MAGIC)].to_pybytes() == FILE_MAGIC)


def unpacked_size(buffer: Any) -> int:
    """The bytes that a stream's or a file's compressed buffers unpack to. The others are never copied."""
    messages = _file_messages(buffer) if is_file(buffer) else pa.ipc.MessageReader.open_stream(buffer)
    return sum(_unpacked_size_of(message) for message in messages if message.type in ("record batch", "dictionary"))


def _file_messages(buffer: Any) -> Iterator[Any]:
    """Those that the footer points to, as pyarrow reads them."""
    footer_end = len(buffer) - len(FILE_MAGIC) - 4
    (footer_length,) = struct.unpack_from("<I", buffer, footer_end)
    if footer_length > footer_end:
        raise ValueError("The file has no footer. It may be cut short.")
    footer = _Table.root(buffer[footer_end - footer_length : footer_end].to_pybytes())
    claimed = 0
    for field in (FOOTER_DICTIONARIES, FOOTER_BATCHES):
        for offset, _, _ in footer.structs(field, BLOCK):
            message = pa.ipc.read_message(buffer.slice(offset))
            claimed += len(message.metadata) + len(message.body or b"")
            if claimed > len(buffer):
                raise ValueError("The file's batches overlap.")
            yield message


def _unpacked_size_of(message: Any) -> int:
    metadata = message.metadata.to_pybytes()
    batch = _Table.root(metadata).table(MESSAGE_HEADER)
    if message.type == "dictionary":
        # pyarrow copies the whole dictionary for each delta.
        if batch.flag(DICTIONARY_IS_DELTA):
            raise ValueError("Send each dictionary whole, not as deltas.")
        batch = batch.table(DICTIONARY_DATA)
    if not batch.position_of(BATCH_COMPRESSION) and OLD_COMPRESSION_KEY not in metadata:
        return 0
    body, size = message.body, 0
    for offset, length in batch.structs(BATCH_BUFFERS, BUFFER):
        if length:
            # A compressed buffer starts with its unpacked length, or with -1 if it was left as it is.
            size += max(struct.unpack_from("<q", body.slice(offset))[0], 0)
    return size


class _Table(NamedTuple):
    """A table in a flatbuffer."""

    data: bytes
    start: int

    @classmethod
    def root(cls, data: bytes) -> "_Table":
        return cls(data, struct.unpack_from("<I", data)[0])

    def position_of(self, field: int) -> int:
        """Zero if the field is absent."""
        layout = self.start - self._read("<i", self.start)
        entry = 4 + 2 * field
        offset = self._read("<H", layout + entry) if entry < self._read("<H", layout) else 0
        return self.start + offset if offset else 0

    def flag(self, field: int) -> bool:
        position = self.position_of(field)
        return position != 0 and self._read("<B", position) != 0

    def table(self, field: int) -> "_Table":
        if not (position := self.position_of(field)):
            raise ValueError("A message has no content.")
        return _Table(self.data, position + self._read("<I", position))

    def structs(self, field: int, layout: struct.Struct) -> Iterator[tuple[int, ...]]:
        if not (position := self.position_of(field)):
            return iter(())
        vector = position + self._read("<I", position)
        return layout.iter_unpack(self.data[vector + 4 : vector + 4 + layout.size * self._read("<I", vector)])

    def _read(self, layout: str, position: int) -> int:
        return int(struct.unpack_from(layout, self.data, position)[0])

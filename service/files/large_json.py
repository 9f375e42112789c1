"""Read and write JSON in short steps. One long call to a JSON library would hold the GIL, and stall every thread."""

import json
import secrets
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import orjson

from service.errors import InvalidInput
from solvers.deadline import check_deadline

BYTES_PER_STEP = 256 * 1024
ITEMS_PER_STEP = 2048


def write_json(value: object) -> bytes:
    """As orjson writes it: an array is a list, and its NaN is null."""
    return b"".join(_pieces(value))


def _pieces(value: object) -> Iterator[bytes]:
    if isinstance(value, dict) and value:
        for position, (key, item) in enumerate(value.items()):
            yield (b"," if position else b"{") + orjson.dumps(key) + b":"
            yield from _pieces(item)
        yield b"}"
    elif isinstance(value, list | np.ndarray) and len(value) > ITEMS_PER_STEP:
        for start in range(0, len(value), ITEMS_PER_STEP):
            check_deadline()
            yield b"," if start else b"["
            yield orjson.dumps(value[start : start + ITEMS_PER_STEP], option=orjson.OPT_SERIALIZE_NUMPY)[1:-1]
        yield b"]"
    else:
        yield orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY)


def read_json(content: bytes, longest_list: int, longest_outline: int, check_outline: Callable[[bytes], None]) -> Any:
    """`check_outline` may refuse the outline, which is the UTF-8 text without its long lists of plain values."""
    spans = list(_long_lists(content))
    if len(content) - sum(end - start for start, end in spans) > longest_outline:
        raise InvalidInput(
            f"Apart from its long lists of numbers, the JSON may be at most {longest_outline:,} bytes. "
            "Check that the columns hold numbers, with no quotes."
        )
    spans = list(_outside_strings(content, spans))
    if not spans:
        check_outline(content)
        return _parse(content)
    # Each long list leaves a marker in the outline, which no caller can guess and so forge.
    marker = secrets.token_hex(16)
    outline = bytearray()
    position = 0
    stand_ins = [f'{{"{marker}":{number}}}'.encode() for number in range(len(spans))]
    for (start, end), stand_in in zip(spans, stand_ins, strict=True):
        outline += content[position:start] + stand_in
        position = end
    outline += content[position:]
    check_outline(bytes(outline))

    def fill(found: dict[str, Any]) -> Any:
        if marker not in found:
            return found
        start, end = spans[found[marker]]
        return _read_list(content, start, end, longest_list)

    try:
        return json.loads(outline, object_hook=fill)
    except _BadList as error:
        raise json.JSONDecodeError(error.reason, "", error.position) from None
    except json.JSONDecodeError as error:
        position = error.pos
        for (start, end), stand_in in zip(spans, stand_ins, strict=True):
            position += end - start - len(stand_in) if start < position else 0
        raise json.JSONDecodeError(error.msg, "", position) from None


class _BadList(Exception):
    def __init__(self, reason: str, position: int) -> None:
        self.reason, self.position = reason, position


def _parse(text: bytes) -> Any:
    try:
        return orjson.loads(text)
    except orjson.JSONDecodeError:
        # This parser takes NaN and Infinity, so that the schema can name the field that holds them.
        return json.loads(text)


def _long_lists(content: bytes) -> Iterator[tuple[int, int]]:
    """Where each long list that holds no text, list or object starts and ends."""
    position = 0
    while (last := content.find(b"]", position + BYTES_PER_STEP)) >= 0:
        start = content.rfind(b"[", position, last)
        if 0 <= start < last - BYTES_PER_STEP and all(content.find(mark, start, last) < 0 for mark in b']{}"'):
            yield start, last + 1
        position = last + 1


def _outside_strings(content: bytes, spans: list[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    quotes = position = 0
    for start, end in spans:
        quotes += content[position:start].replace(b"\\\\", b"").replace(b'\\"', b"").count(b'"')
        if quotes % 2 == 0:
            yield start, end
        position = end


def _read_list(content: bytes, start: int, end: int, longest: int) -> list[Any]:
    values: list[Any] = []
    first, last = start + 1, end - 1
    while first <= last:
        check_deadline()
        comma = content.find(b",", first + BYTES_PER_STEP, last)
        stop = last if comma < 0 else comma
        try:
            more = _parse(b"[" + content[first:stop] + b"]")
        except json.JSONDecodeError as error:
            raise _BadList(error.msg, first + error.pos - 1) from None
        if not more and (values or stop < last):
            raise _BadList("Expecting value", stop)
        values += more
        if len(values) > longest:
            raise InvalidInput(f"This server takes at most {longest:,} values in a list. Send fewer.")
        first = stop + 1
    return values

"""Decode a JSON body, refusing one whose shape alone would cost too much."""

import codecs
import json
import re
from functools import partial
from typing import Any

import numpy as np
from fastapi.exceptions import RequestValidationError

from service.errors import InvalidInput, check_limit
from service.files.large_json import read_json
from service.settings import Settings

# No request spends fewer bytes than this on each of its lists and objects, but for a batch's feeds.
BYTES_PER_CONTAINER = 16
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_ESCAPES = re.compile(rb"\\.", re.DOTALL)


def decode_json(content: bytes, settings: Settings) -> Any:
    longest_list = max(settings.max_cells, settings.max_body_bytes // 2)
    try:
        return read_json(
            as_utf8(content), longest_list, settings.max_body_bytes, partial(check_shape, settings=settings)
        )
    except json.JSONDecodeError as error:
        position, reason = error.pos, error.msg
    except (ValueError, RecursionError) as error:
        position = 0
        reason = str(error)[:120]
    raise RequestValidationError([{"type": "json_invalid", "loc": ("body", position), "ctx": {"error": reason}}])


def as_utf8(content: bytes) -> bytes:
    encoding = json.detect_encoding(content)
    if encoding.startswith("utf-8"):
        return content.removeprefix(codecs.BOM_UTF8)
    return content.decode(encoding, "replace").encode()


def check_shape(text: bytes, settings: Settings) -> None:
    containers = text.count(b"[") + text.count(b"{")
    most = max(settings.max_body_bytes // BYTES_PER_CONTAINER, 2 * settings.max_feeds)
    check_limit(containers, most, "lists and objects in a body")
    if containers > settings.max_json_depth and _depth(text) > settings.max_json_depth:
        raise InvalidInput(f"The JSON may be nested at most {settings.max_json_depth} deep.")


def _depth(text: bytes) -> int:
    """Each bracket is a step in or out, unless it is inside a string."""
    unescaped = _ESCAPES.sub(b"", text) if b"\\" in text else text
    marks = np.frombuffer(unescaped.translate(None, _NOT_STRUCTURE), np.uint8)
    steps = np.isin(marks, tuple(b"[{")).astype(np.int8) - np.isin(marks, tuple(b"]}"))
    is_in_a_string = np.logical_xor.accumulate(marks == ord('"'))
    steps[is_in_a_string] = 0
    return int(steps.cumsum(dtype=np.int32).max())

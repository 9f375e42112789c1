"""JSON that is read and written in steps is the JSON that one call would give."""

import json
import random

import numpy as np
import orjson
import pytest

from service.errors import InvalidInput
from service.files import large_json

TEXT = '{"a": [1, 2.5, -3e2, null, true, 4], "b": {"c": [[9, 10, 11, 12], []]}, "d": "\\"[13, 14]", "e": [      ]}'


@pytest.fixture(autouse=True)
def _short_steps(monkeypatch):
    monkeypatch.setattr(large_json, "BYTES_PER_STEP", 4)
    monkeypatch.setattr(large_json, "ITEMS_PER_STEP", 3)


def outcome(parse, text):
    try:
        return parse(text.encode())
    except json.JSONDecodeError:
        return "refused"


def read(content, longest=100):
    return large_json.read_json(content, longest, 1000, lambda _: None)


def test_damaged_text_is_read_or_refused_as_the_standard_parser_does():
    chance, refused = random.Random(0), 0
    for _ in range(5000):
        text = TEXT
        for _ in range(chance.randrange(3)):
            at = chance.randrange(len(text))
            text = text[:at] + chance.choice(["", *',,, []{}":1\\']) + text[at + chance.randrange(2) :]
        ours = outcome(read, text)
        assert ours == outcome(json.loads, text), text
        refused += ours == "refused"
    assert 1000 < refused < 4000


@pytest.mark.parametrize(("old", "new"), [("true", "true?"), ("11", "11?"), ('"d":', '"d"?')])
def test_an_error_has_its_place_in_the_whole_text(old, new):
    text = TEXT.replace(old, new)
    with pytest.raises(json.JSONDecodeError) as raised:
        read(text.encode())
    assert raised.value.pos == text.index("?")


def test_a_list_may_be_only_so_long():
    assert read(TEXT.encode(), 6) == json.loads(TEXT)
    with pytest.raises(InvalidInput, match="at most 5 values"):
        read(TEXT.encode(), 5)


@pytest.mark.parametrize("count", [0, 3, 4, 9])
def test_writing(count):
    value = {"cells": {'a"': np.full(count, np.nan), "b": np.arange(count) / 7}, "rows": [{"c": 1}] * count, "d": {}}
    assert large_json.write_json(value) == orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY)

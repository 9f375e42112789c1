"""Each of Winsor's own parsers answers or refuses any input, in bounded time and memory.

WINSOR_FUZZ_SEED picks other inputs.
"""

import io
import json
import os
import random
import re
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pytest
from fastapi import Request
from fastapi.exceptions import RequestValidationError
from pydantic import TypeAdapter, ValidationError

from api.bodies.json_text import check_shape, decode_json
from api.replies import CSV, JSON, PNG, preferred
from service.brine.analysis import IonAnalysis
from service.catalog.entries import OILS, OilEntry
from service.catalog.spreadsheet import CatalogImportOptions, import_table
from service.context import Context
from service.errors import InvalidInput, ServiceError, suggestions
from service.files.arrow import read_frame
from service.files.text import decode
from service.importing.datasets import PreviewOptions, preview
from service.schema import Name
from service.settings import Settings
from service.simulators.chem2d import read_phase_block
from service.simulators.comments import comment
from service.simulators.utchem.reading import read_utchem
from service.store.documents import name_key
from service.store.migration import migrate
from tests.support.fuzzing import MEMORY_BUDGET, OverBudget, cpu_budget, memory_budget, mutated, with_long_run
from tests.support.server import ROOT
from tests.support.sheets import xlsx

SEED = os.environ.get("WINSOR_FUZZ_SEED", "0")
NAME = TypeAdapter(Name)


def as_text(data):
    return data.decode(errors="replace")


def parse_deck(data, _):
    hand = read_phase_block(decode(data).text).hand
    assert 0 <= hand.lower_salinity < hand.optimum_salinity < hand.upper_salinity and np.isfinite(hand.constants).all()


def parse_accept(data, _):
    assert preferred(Request({"type": "http", "headers": [(b"accept", data)]}), (JSON, CSV, PNG)) in (JSON, CSV, PNG)


def parse_json_depth(data, context):
    with suppress(RequestValidationError):
        assert decode_json(data, context.settings) == json.loads(data)


def parse_arrow(data, _):
    before = pa.total_allocated_bytes()
    columns = read_frame(data, 1_000_000).columns
    # A length that the bytes cannot back would be allocated by the batch.
    assert all(len(column) <= len(data) for column in columns.values())
    assert all(len(column[0 : len(column)]) == len(column) for column in columns.values())
    assert pa.total_allocated_bytes() - before < MEMORY_BUDGET


def parse_ion(data, _):
    try:
        IonAnalysis.model_validate({"unit": "mg_per_l", "ions": {as_text(data): 100, "Na": 50, "Cl": 80}})
    except ValidationError as error:
        assert all("Unknown ion" in each["msg"] for each in error.errors() if each["type"] == "value_error")


def parse_name(data, _):
    with suppress(ValidationError):
        name = NAME.validate_python(as_text(data))
        assert comment(name).isascii() and "\n" not in comment(name)
    # A name in a path is not validated first.
    assert len(name_key(as_text(data))) <= 400
    suggestions(as_text(data), ["C15-18-IOS", "n-decane"])


def parse_text(data, _):
    assert not set(decode(data).text) & {"\r", "\x00"}


def parse_scan(data, context):
    assert preview(data, PreviewOptions(), context.settings).model_dump_json()


def parse_catalog(data, context):
    import_table(data, CatalogImportOptions(overwrite=True), OILS, OilEntry, context.database, context.settings)


def arrow_stream():
    columns = {"oil": [0.5, None, 0.2], "salinity": pa.array([1, 2, 3], pa.int32())}
    table = pa.table(columns, metadata={b"winsor.request": b"{}"})
    with pa.ipc.new_stream(sink := io.BytesIO(), table.schema) as writer:
        writer.write_table(table, max_chunksize=2)
    return sink.getvalue()


def workbook():
    return xlsx({"Sheet": [["Salinity (ppm)", "Oil ratio", "Water ratio"], [30000, 4.5, 20], [40000, 11, 12.5]]})


class Parser(NamedTuple):
    """A long run of each token is put before each landmark."""

    parse: Callable[[bytes, Context], None]
    sample: bytes
    tokens: list[bytes]
    landmarks: list[bytes]
    mutations: int = 400


def tokens(*texts):
    return [text.encode() for text in texts]


# Accents out of their canonical order, and the character that normalisation expands most.
UNICODE = tokens("\u0301\u0316", "\ufdfa", "é")
NUMERIC = tokens("1", "1.", "1,", " ", "-", "\n", "e9")
CELLS = [*NUMERIC, *UNICODE, *tokens('"', "(", "[", ";")]
WORDS = [*UNICODE, *tokens(" ", "-", "+", "a", "\x00", "²")]
BINARY = [b"\x00", b"\xff", b"\xff\xff\xff\x7f", b"\x01\x00\x00\x00", b"PK\x03\x04"]
PARSERS = {
    "deck": Parser(
        parse_deck,
        (ROOT / "examples/chem2d_phase.dat").read_bytes(),
        [*NUMERIC, *UNICODE, *tokens("9*", ",", "/", "D+999", "PHASE\n")],
        [b"PHASE B", b"0.8", b"E-02", b"*1.0"],
    ),
    "utchem": Parser(
        lambda data, context: read_utchem(data),
        (ROOT / "examples/utchem_input.txt").read_bytes(),
        tokens("1,", "9*", "e999", "("),
        [b"C2PLC", b"0.965"],
        200,
    ),
    "accept": Parser(
        parse_accept,
        b"text/csv;q=0.5, image/*;level=1;q=0.9, */*;q=0.1",
        [*tokens(",", ";q=", "9", ".", "*/*,", " ", "nan", '"'), b"\xb2"],
        [b"text", b"0.5"],
    ),
    "json depth": Parser(
        parse_json_depth,
        rb'{"a": [[1, {"b": "]}\"[["}], [], [], {}], "c": "\\"}',
        tokens("[", "]", '{"a":', '"', "\\", '\\"', "[]"),
        [b"[[1", b"]}"],
    ),
    "arrow": Parser(parse_arrow, arrow_stream(), BINARY, [b"oil", b"\xff\xff\xff\xff"], 1500),
    "ion": Parser(parse_ion, "SO₄²⁻".encode(), WORDS, [b"S", b"O"]),
    "name": Parser(parse_name, b"C16-17-7PO sulfate_2", WORDS, [b"C", b"sulfate"]),
    "text": Parser(
        parse_text,
        "Salinité;T (°C)\r\n3,5;25\r\n".encode(),
        [*UNICODE, b"\xff\xfe", b"\xef\xbb\xbf", b"\r", b"\x00", b"a\x00", b"\x81", b"\xcd\xe5\xf4"],
        [b"Sal", b"3,5"],
        150,
    ),
    "scan sheet": Parser(
        parse_scan,
        b"Date,Salinity (ppm),Oil ratio,Water ratio,Remarks\n2026-03-16,30000,4.5,20,clear\n2026-03-16,40000,11,12,\n",
        CELLS,
        [b"ppm", b"2026", b"30000", b"clear"],
        150,
    ),
    "workbook": Parser(parse_scan, workbook(), BINARY, [b"xl/worksheets"], 100),
    "catalog sheet": Parser(
        parse_catalog,
        b'name,eacn,density (g/mL),aliases\ncrude,9.5,0.85,"[""lot 7""]"\n',
        CELLS,
        [b"g/mL", b"crude", b"9.5", b"["],
        100,
    ),
}


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    context = Context(Settings(database_url=f"sqlite:///{tmp_path_factory.mktemp('fuzz') / 'winsor.db'}"))
    with context.database.writing() as session:
        migrate(session)
    return context


def failure_of(parser, data, context):
    try:
        with cpu_budget(), suppress(ServiceError):
            parser.parse(data, context)
    except (Exception, OverBudget) as error:
        return repr(error)[:200]
    return None


@pytest.mark.parametrize("name", PARSERS)
def test_damaged_input_is_read_or_refused(name, scratch):
    parser, rng = PARSERS[name], random.Random(f"{SEED} {name}")
    # Damage reaches deep into a parser only if the sample itself is good.
    parser.parse(parser.sample, scratch)
    damaged = [mutated(rng, parser.sample, parser.tokens) for _ in range(parser.mutations)]
    assert {failure: data for data in damaged if (failure := failure_of(parser, data, scratch))} == {}


@pytest.mark.parametrize("name", PARSERS)
def test_a_long_run_costs_little_time_and_memory(name, scratch):
    parser, rng, failures = PARSERS[name], random.Random(f"{SEED} {name}"), {}
    for token in parser.tokens:
        runs = {mark: with_long_run(parser.sample, parser.sample.index(mark), token) for mark in parser.landmarks}
        failures |= {(token, mark): failure_of(parser, data, scratch) for mark, data in runs.items()}
        # Tracing is slow, so it has a run of its own.
        mark = rng.choice(parser.landmarks)
        if not failures[token, mark]:
            with memory_budget(), suppress(ServiceError):
                parser.parse(runs[mark], scratch)
    assert {case: failure for case, failure in failures.items() if failure} == {}


def test_the_depth_of_json_is_counted_exactly():
    rng = random.Random(SEED)

    def nested(depth):
        text = "".join(rng.choices('[]{}"\\é', k=5))
        if depth == 0:
            return text
        items = [nested(depth - 1), nested(rng.randrange(min(depth, 3)))]
        rng.shuffle(items)
        return rng.choice([items, {text: items[0], f"{text}.": items[1]}])

    for _ in range(200):
        body = json.dumps(nested(depth := rng.randint(2, 12))).encode()
        check_shape(body, Settings.model_construct(max_json_depth=depth))
        with pytest.raises(InvalidInput):
            check_shape(body, Settings.model_construct(max_json_depth=depth - 1))


@pytest.mark.parametrize("encoding", ["punycode", "idna", "unicode_escape", "utf-7", "zlib", "rot13", "undefined"])
def test_no_named_encoding_is_slow(encoding):
    for data in (b"a" * 500_000 + b"-" + b"b" * 500_000, b"xn--" + b"b" * 1_000_000):
        with cpu_budget(), suppress(InvalidInput):
            assert decode(data, encoding).text


def test_the_budgets_catch_a_slow_pattern_and_a_large_allocation():
    with pytest.raises(OverBudget), cpu_budget(0.05):
        re.fullmatch(rb"\d+\.?\d*", with_long_run(b"", 0, b"1"))
    with pytest.raises(OverBudget), memory_budget():
        np.empty(MEMORY_BUDGET)

"""What HTTP adds: a million cells by Arrow, growth with size, peak memory, and the rate of single flashes."""

import json
import re
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pyarrow as pa

from benchmarks import wire
from benchmarks.report import Row, at_least, at_most, best_times
from tests.oracles.reference_systems import random_columns
from tests.support.server import ROOT, WINSOR, Server

FLASH = (ROOT / "examples/microemulsion/flash/formulation_1.json").read_bytes()
ARROW = "application/vnd.apache.arrow.stream"
FLASH_PATH = "/v1/microemulsion/flash"
PIECES = (1 << 18, 1 << 20, 1 << 22, 1 << 30)
CONNECTIONS = (8, 32, 64)


def arrow_body(cells: int) -> bytes:
    options = json.dumps({"formulation": json.loads(FLASH)["formulation"]})
    oil, surfactant, alcohol, salinity = random_columns(cells)
    table = pa.table(
        {"oil": oil, "surfactant": surfactant, "SBA": alcohol, "salinity": 1e4 * salinity},
        metadata={"winsor.request": options},
    )
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as writer:
        writer.write_table(table)
    return sink.getvalue().to_pybytes()


def resident_bytes(server: Server, field: str) -> int:
    return 1024 * int(re.findall(rf"{field}:\s+(\d+)", Path(f"/proc/{server.process.pid}/status").read_text())[0])


def forget_peak_memory(server: Server) -> None:
    Path(f"/proc/{server.process.pid}/clear_refs").write_text("5")


def run() -> Iterator[Row]:
    baseline = (sys.executable, "-m", "benchmarks.baseline")
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder)) as ours:
        bare = Server(Path(folder), baseline)
        bare.environment["PYTHONPATH"] = str(ROOT)
        with bare:
            yield from a_million_cells(ours, bare)
            yield single_flashes(ours, bare)
        with Server(Path(folder), (WINSOR, "serve", "--workers", "2")) as two:
            yield from two_workers(ours, two)


def a_million_cells(ours: Server, bare: Server) -> Iterator[Row]:
    body = arrow_body(1_000_000)
    million, tenth = (
        wire.closing(wire.request("/v1/microemulsion/batch", each, ARROW)) for each in (body, arrow_body(100_000))
    )
    idle = resident_bytes(ours, "VmRSS")
    forget_peak_memory(ours)
    returned = wire.exchange(ours.port, million)
    peak, moved = resident_bytes(ours, "VmHWM") - idle, len(body) + returned
    # The baseline gets whichever size of piece suits it best.
    echoes = [wire.closing(wire.request(f"/move?size={returned}&piece={piece}", body, ARROW)) for piece in PIECES]
    large, small, *floors = best_times(
        partial(wire.exchange, ours.port, million),
        partial(wire.exchange, ours.port, tenth),
        *(partial(wire.exchange, bare.port, echo) for echo in echoes),
        rounds=15,
    )
    floor = min(floors)
    times = f"{1e3 * large:.0f} against {1e3 * floor:.0f} ms"
    yield at_most("A million cells by Arrow, against moving the bytes", large / floor, 1.3, times)
    yield at_most("A million cells against 100,000", large / small, 11, f"{1e3 * small:.1f} ms for the fewer")
    sizes = f"{peak / 1e6:.0f} against {moved / 1e6:.0f} MB"
    yield at_most("Peak memory above idle, against bytes in and out", peak / moved, 3, sizes)


def single_flashes(ours: Server, bare: Server) -> Row:
    flashes, empty = best_rates((ours, FLASH_PATH), (bare, "/empty-async"))
    rates = f"{flashes.per_second:.0f} against {empty.per_second:.0f} a second"
    return at_least("Single flashes, against an empty `async` route", flashes.per_second / empty.per_second, 0.5, rates)


def two_workers(one: Server, two: Server) -> Iterator[Row]:
    single, double = best_rates((one, FLASH_PATH), (two, FLASH_PATH))
    rates = f"{double.per_second:.0f} against {single.per_second:.0f} a second"
    yield at_least("Single flashes, `--workers 2` against one", double.per_second / single.per_second, 1.7, rates)
    yield Row("The load generator's use of a core, with two workers", f"{double.own_cores:.0%}")


def best_rates(*targets: tuple[Server, str]) -> list[wire.Rate]:
    """Each at its best number of connections. They take turns, so a noisy spell hits them all."""
    rounds = [
        [wire.rate(server.port, wire.request(path, FLASH), connections) for server, path in targets]
        for connections in 3 * CONNECTIONS
    ]
    return [max(rates) for rates in zip(*rounds, strict=True)]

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
from benchmarks.server import ROOT, Server
from tests.oracles.reference_systems import random_columns

FLASH = (ROOT / "examples/microemulsion/flash/formulation_1.json").read_bytes()
ARROW = "application/vnd.apache.arrow.stream"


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


def run() -> Iterator[Row]:
    baseline = (sys.executable, str(ROOT / "benchmarks/baseline.py"))
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder)) as ours, Server(Path(folder), baseline) as bare:
        body = arrow_body(1_000_000)
        million, tenth = (
            wire.closing(wire.request("/v1/microemulsion/batch", each, ARROW)) for each in (body, arrow_body(100_000))
        )
        idle = resident_bytes(ours, "VmRSS")
        Path(f"/proc/{ours.process.pid}/clear_refs").write_text("5")
        returned = wire.exchange(ours.port, million)
        peak, moved = resident_bytes(ours, "VmHWM") - idle, len(body) + returned
        echo = wire.closing(wire.request(f"/move?size={returned}", body, ARROW))
        large, small, floor = best_times(
            *(partial(wire.exchange, *each) for each in ((ours.port, million), (ours.port, tenth), (bare.port, echo))),
            rounds=15,
        )
        yield at_most(
            "A million cells by Arrow, against moving the bytes",
            large / floor,
            2,
            f"{1e3 * large:.0f} against {1e3 * floor:.0f} ms",
        )
        yield at_most("A million cells against 100,000", large / small, 11, f"{1e3 * small:.1f} ms for the fewer")
        yield at_most(
            "Peak memory above idle, against bytes in and out",
            peak / moved,
            3,
            f"{peak / 1e6:.0f} against {moved / 1e6:.0f} MB",
        )
        routes = ((ours.port, "/v1/microemulsion/flash"), (bare.port, "/empty"), (bare.port, "/empty-async"))
        rounds = [
            [wire.requests_per_second(port, wire.request(path, FLASH)) for port, path in routes] for _ in range(5)
        ]
        flashes, empty, on_the_loop = map(max, zip(*rounds, strict=True))
        yield at_least(
            "Single flashes, against an empty route",
            flashes / empty,
            0.5,
            f"{flashes:.0f} against {empty:.0f} a second",
        )
        yield Row(
            "The same, against an empty `async` route", f"{flashes / on_the_loop:.2g}× ({on_the_loop:.0f} a second)"
        )

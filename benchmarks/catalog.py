"""A large catalog import over HTTP, beside a release. The sheet is synthetic, and the time is the server's CPU time."""

import random
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from benchmarks.released import released_server
from benchmarks.report import Row, at_least
from tests.support.server import Server

ROWS = 5000
# Each sheet's seed. The second has new values for every entry of the first.
IMPORTS = {"created": 1, "updated": 2}


def run() -> Iterator[Row]:
    with TemporaryDirectory() as folder, Server(Path(folder)) as current, released_server("0.2") as released:
        yield from compare(released, current)


def compare(released: Server, current: Server) -> Iterator[Row]:
    for server in (released, current):
        _import(server, _sheet(0, "First", 3), "created", 3)
    for outcome, seed in IMPORTS.items():
        then, now = (_import(server, _sheet(seed, "Product", ROWS), outcome, ROWS) for server in (released, current))
        yield at_least(f"{ROWS:,} surfactants {outcome}", then / now, 10, f"{now:.2f} s against {then:.2f} s")


def _sheet(seed: int, name: str, rows: int) -> str:
    draw = random.Random(seed).uniform
    return "name,molar mass,head area,density,cc,notes\n" + "".join(
        f"{name} {k},{draw(300, 1500):.1f},{draw(40, 200):.1f},{draw(0.9, 1.1):.3f},{draw(-4, 1):.2f},lot {k}\n"
        for k in range(rows)
    )


def _import(server: Server, sheet: str, outcome: str, rows: int) -> float:
    process = psutil.Process(server.process.pid)
    before = sum(process.cpu_times()[:2])
    reply = server.client.post("/v1/surfactants/import", params={"overwrite": True}, content=sheet)
    if reply.raise_for_status().json()[outcome] != rows:
        raise RuntimeError(f"Not every row was {outcome}.")
    return sum(process.cpu_times()[:2]) - before

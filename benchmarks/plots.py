"""How long the server takes to draw each plot, beside the last release. Both answer the same requests over HTTP."""

import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.released import released_server
from benchmarks.report import Row, best_times
from tests.support.server import ROOT, Server

SAMPLE = {"formulation_id": "Mu 2017 formulation 1", "salinity": 38000}
SALINITIES = {"start": 20000, "stop": 60000}
OIL_FRACTIONS = {"variable": "oil_fraction", "start": 0.1, "stop": 0.9}
FORMATS = {"SVG": "image/svg+xml", "PNG": "image/png"}


def run() -> Iterator[Row]:
    plots = {
        "Microemulsion ternary": ("microemulsion/diagram", SAMPLE),
        "Liquid-liquid ternary": ("lle/diagram", _example("lle/diagram/three_liquids")),
        "Salinity scan": ("microemulsion/scan", SAMPLE | {"sweep": SALINITIES}),
        "Map": ("microemulsion/map", SAMPLE | {"x": SALINITIES, "y": OIL_FRACTIONS}),
        "CO2 tension": ("ift/co2", {"carbon_number": 13, "temperature_c": 80, "pressure_mpa": 9}),
    }
    with TemporaryDirectory() as folder, Server(Path(folder)) as current, released_server("0.1") as released:
        for name, (path, body) in plots.items():
            for image_format, media_type in FORMATS.items():
                draws = (partial(_draw, server, path, body, media_type) for server in (released, current))
                then, now = best_times(*draws, rounds=2)
                figure = f"{then / now:.1f}× as fast ({1e3 * now:.0f} ms against {1e3 * then:.0f} ms)"
                yield Row(f"{name}, as {image_format}, against release 0.1", figure)


def _example(name: str) -> Any:
    return json.loads((ROOT / f"examples/{name}.json").read_text(encoding="utf-8"))


def _draw(server: Server, path: str, body: Any, media_type: str) -> None:
    response = server.client.post(f"/v1/{path}", json=body, headers={"Accept": media_type})
    if response.headers["content-type"] != media_type:
        raise RuntimeError(f"{path} gave no plot: {response.text[:300]}")

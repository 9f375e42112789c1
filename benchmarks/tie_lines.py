"""Published ternaries: the error and the diagram of the default fit, and its time against the last release's.

Run it as `python -m benchmarks tie_lines=PATH`. The file is a JSON list of systems, each with `components`,
`temperature_k`, `liquids` ([line][liquid][component], in mole fractions) and a `reference_rmsd` for NRTL at α = 0.2.
Without a path, only the error bars are measured, on synthetic lines.
"""

import json
import tempfile
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from benchmarks.fits import seeded_store
from benchmarks.molecules import sizes_of
from benchmarks.released import released_server
from benchmarks.report import Row, at_least
from solvers.fitting.tie_lines.lines import need_turning, partners, turned
from tests.oracles.convex_hull import count_regions, fitted_system
from tests.support.calls import Api
from tests.support.server import Server
from tests.support.tie_lines import NRTL, TYPE_1, fit_lines, ternary_lines, warned, with_noise

Json: TypeAlias = dict[str, Any]

SHARE_TO_PASS = 27 / 29
SYNTHETIC_FITS, NOISE = 100, 0.002


class Fitted(NamedTuple):
    """`is_right` is the convex hull's word, not the fit's own."""

    rmsd: float
    is_right: bool
    seconds: float


def request_of(system: Json, model: Json) -> Json:
    return {
        "type": "tie_lines",
        "components": [{"name": name} for name in system["components"]],
        "model": model,
        "temperature_k": system["temperature_k"],
        "observations": [{"liquids": liquids} for liquids in system["liquids"]],
    }


def as_released(system: Json) -> Json:
    """The release at its best: told which liquid is which, and minimising the RMSD itself."""
    liquids, request = np.array(system["liquids"]), request_of(system, NRTL)
    water, oil = partners(liquids)
    for k, component in enumerate(request["components"]):
        component["role"] = {oil: "oil", water: "water"}.get(k, "surfactant")
    observations = [
        {
            "feed": ((aqueous + oily) / (aqueous + oily).sum()).tolist(),
            "aqueous_phase": aqueous.tolist(),
            "oil_phase": oily.tolist(),
        }
        for aqueous, oily in turned(liquids, need_turning(liquids, water, oil))
    ]
    return request | {"observations": observations, "weighting": "absolute"}


def fitted_by(server: Server, request: Json) -> Fitted:
    api = Api(server.client)
    job = api.finish(api.post("fits", **request))
    seconds = (datetime.fromisoformat(job["finished_at"]) - datetime.fromisoformat(job["started_at"])).total_seconds()
    if job["status"] != "succeeded":
        return Fitted(np.inf, False, seconds)
    is_right = count_regions(fitted_system(job["result"]["model"])) == (1, False)
    return Fitted(job["result"]["statistics"]["rmse"], is_right, seconds)


def passes(system: Json, fitted: Fitted) -> bool:
    return fitted.is_right and fitted.rmsd <= 1.1 * system["reference_rmsd"] + 0.0003


def uniquac_of(system: Json) -> Json | None:
    sizes = [sizes_of(name) for name in system["components"]]
    known = [each for each in sizes if each]
    return {"type": "uniquac", "r": [r for r, _ in known], "q": [q for _, q in known]} if all(sizes) else None


def published(systems: list[Json]) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder)) as today, released_server("0.1") as release:
        # The two take turns, so a noisy spell on the machine hits both.
        pairs = [(fitted_by(today, request_of(each, NRTL)), fitted_by(release, as_released(each))) for each in systems]
        uniquac = [
            (fitted_by(today, request_of(system, model)), nrtl)
            for system, (nrtl, _) in zip(systems, pairs, strict=True)
            if (model := uniquac_of(system))
        ]
    (new, old), count = zip(*pairs, strict=True), len(systems)
    passed, needed = sum(map(passes, systems, new)), round(SHARE_TO_PASS * count)
    measure = "NRTL: one two-liquid region, no third liquid, and an RMSD within 1.1 times the reference plus 0.0003"
    yield Row(measure, f"{passed} of {count}", f"at least {needed}", passed >= needed)
    yield Row("The same, by release 0.1", f"{sum(map(passes, systems, old))} of {count}")
    reference = np.median([each["reference_rmsd"] for each in systems])
    yield Row("NRTL: median RMSD", f"{np.median([each.rmsd for each in new]):.4f}; the reference has {reference:.4f}")
    if uniquac:
        own, nrtl = (np.median([pair[k].rmsd for pair in uniquac]) for k in (0, 1))
        right = sum(fitted.is_right for fitted, _ in uniquac)
        figure = f"{right} of {len(uniquac)} right; median RMSD {own:.4f}, where NRTL has {nrtl:.4f}"
        yield Row("UNIQUAC, where r and q are at hand", figure)
    now, before = (np.median([each.seconds for each in fits]) for fits in (new, old))
    detail = f"{now:.2f} s against {before:.1f} s; the slowest takes {max(each.seconds for each in new):.1f} s"
    yield at_least("Median fit, with its checks and error bars, against release 0.1", before / now, 10, detail)


def error_bars() -> Iterator[Row]:
    rng, held, alarms = np.random.default_rng(0), [], 0
    with seeded_store() as context:
        exact = ternary_lines(context, TYPE_1)
        for _ in range(SYNTHETIC_FITS):
            result = fit_lines(context, with_noise(exact, NOISE, rng))
            alarms += "suspect_line" in warned(result)
            for name, parameter in result.parameters.items():
                i, j = map(int, name.split(".")[1:])
                if parameter.interval:
                    held.append(parameter.interval[0] <= TYPE_1["tau"][i][j] <= parameter.interval[1])
    yield Row(
        f"95 % intervals that hold the truth, in {SYNTHETIC_FITS} synthetic fits", f"{np.mean(held):.1%} of {len(held)}"
    )
    yield Row("Those fits with a line wrongly flagged", f"{alarms}")


def run(path: str | None = None) -> Iterator[Row]:
    if path:
        yield from published(json.loads(Path(path).read_text(encoding="utf-8")))
    yield from error_bars()

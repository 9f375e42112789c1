"""Winsor beside its peers on the same synthetic ternary feeds, with wrong answers counted by the convex hull."""

import json
import tempfile
import time
import warnings
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks import wire
from benchmarks.peers import PEERS, Flash
from benchmarks.report import Row, at_least, best_times
from models.arrays import Flags, Floats
from models.lle.mixture import Mixture
from solvers.lle.flash import flash
from tests.oracles.convex_hull import RandomSystem, hull_energy, is_wrong, random_system
from tests.support.server import Server

SYSTEMS, FEEDS, REPEATS_BY_HTTP = 8, 50, 40
# Looser than Winsor's own tolerances, so that a peer's stopping rule is not counted against it.
TOLERANCE = 1e-5


def time_peer(peer: Flash, system: RandomSystem, feeds: Floats, bound: Floats) -> tuple[float, Flags]:
    """An exception counts as a wrong answer. A quick peer gets the best of five passes, as Winsor does."""
    amounts, compositions, times = np.zeros((len(feeds), 3)), np.zeros((len(feeds), 3, 3)), list[float]()
    while len(times) < 5 and sum(times) < 0.5:
        times.append(0.0)
        for k, feed in enumerate(feeds):
            started, shares, liquids = time.perf_counter(), [], np.empty((0, 3))
            with suppress(Exception):
                shares, liquids = peer(feed)
            times[-1] += time.perf_counter() - started
            amounts[k, : len(shares)], compositions[k, : len(shares)] = shares, liquids
    return min(times), is_wrong(system, feeds, amounts, compositions, bound, TOLERANCE)


def batch_request(system: RandomSystem, feeds: Floats) -> bytes:
    sizes = (
        {"alpha": system.alpha.tolist()} if system.kind == "nrtl" else {"r": system.r.tolist(), "q": system.q.tolist()}
    )
    body = {
        "components": [{"name": name} for name in "abc"],
        "temperature_k": 300,
        "feeds": feeds.tolist() * REPEATS_BY_HTTP,
    }
    model = {"type": system.kind, "tau": system.tau.tolist(), **sizes}
    return wire.closing(wire.request("/v1/lle/batch", json.dumps(body | {"model": model}).encode()))


def flash_singly(mixture: Mixture, feeds: Floats) -> None:
    for feed in feeds:
        flash(mixture, feed[None])


def compare(kind: str, server: Server) -> Iterator[Row]:
    rng, seconds = np.random.default_rng(2026), dict.fromkeys(("batch", "single", "http", *PEERS), 0.0)
    wrong, three_liquids = {name: [] for name in ("Winsor", *PEERS)}, []
    for _ in range(SYSTEMS):
        system, feeds = random_system(rng, kind), rng.dirichlet(np.ones(3), FEEDS)
        mixture, bound = system.mixture(), hull_energy(system, feeds)
        found = flash(mixture, feeds)
        wrong["Winsor"] += list(is_wrong(system, feeds, found.amounts, found.compositions, bound))
        three_liquids += list(found.liquids == 3)
        together, singly, by_http = best_times(
            partial(flash, mixture, feeds, threads=1),
            partial(flash_singly, mixture, feeds),
            partial(wire.exchange, server.port, batch_request(system, feeds)),
            rounds=5,
        )
        spent = {"batch": together, "single": singly, "http": by_http / REPEATS_BY_HTTP}
        for name, make in PEERS.items():
            spent[name], mistakes = time_peer(make(system), system, feeds, bound)
            wrong[name] += list(mistakes)
        seconds = {name: total + spent[name] for name, total in seconds.items()}
    us, label = {name: 1e6 * total / (SYSTEMS * FEEDS) for name, total in seconds.items()}, kind.upper()
    for name, target in (("yaeos", 3), ("thermo", 100)):
        yield at_least(
            f"{label} against {name}",
            us[name] / us["batch"],
            target,
            f"{us['batch']:.1f} against {us[name]:,.0f} µs a flash",
        )
    yield Row(f"{label} against phasepy", f"{us['phasepy'] / us['batch']:,.0f}× ({us['phasepy']:,.0f} µs)")
    yield Row(
        f"{label}, one call for each feed, against yaeos", f"{us['yaeos'] / us['single']:.2g}× ({us['single']:.0f} µs)"
    )
    yield at_least(
        f"{label} through `/v1/lle/batch`, against yaeos", us["yaeos"] / us["http"], 2, f"{us['http']:.1f} µs"
    )
    two = ~np.array(three_liquids)
    counts = ", ".join(f"{name} {sum(each)} ({np.array(each)[two].sum()})" for name, each in wrong.items())
    yield Row(
        f"{label} wrong of {two.size} (of the {two.sum()} with under three liquids)",
        counts,
        "Winsor 0",
        not any(wrong["Winsor"]),
    )


def run() -> Iterator[Row]:
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder)) as server,
        warnings.catch_warnings(action="ignore"),
    ):
        for kind in ("nrtl", "uniquac"):
            yield from compare(kind, server)

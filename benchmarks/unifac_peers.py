"""UNIFAC beside yaeos's and thermo's, with the original table, in CPU time. The convex hull counts wrong answers."""

import time
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import numpy as np
import yaeos

from benchmarks.lle_peers import TOLERANCE
from benchmarks.peers import KELVIN, Flash, by_thermo, by_yaeos
from benchmarks.report import Row, at_least
from models.arrays import Floats
from service.lle.lookup.groups import TABLES, group_counts
from service.lle.lookup.molecules import from_smiles
from solvers.lle.flash import flash
from tests.oracles.convex_hull import hull_energy, is_wrong
from tests.oracles.unifac import UnifacSystem, thermo_model
from tests.support.names import by_unifac

# All seven tables serve each, and none has three liquids, so the peers need look for only two.
TERNARIES = (
    ("O", "CCO", "Cc1ccccc1"),
    ("O", "CC(C)=O", "CCCCCC"),
    ("O", "CC(=O)O", "CCCCOC(C)=O"),
    ("O", "CO", "CCCCCCCC"),
    ("CC#N", "c1ccccc1", "CCCCCCC"),
    ("O", "CC(C)O", "CC(C)OC(C)C"),
)
FEEDS, ROUNDS, PATIENCE_S = 50, 7, 0.3


def least_seconds(task: Callable[[], object]) -> float:
    """A slow task is run once."""
    times: list[float] = []
    while len(times) < ROUNDS and sum(times) < PATIENCE_S:
        started = time.process_time()
        task()
        times.append(time.process_time() - started)
    return min(times)


def flash_in_turn(peer: Flash, feeds: Floats, amounts: Floats, compositions: Floats) -> None:
    """An exception leaves no liquids, which counts as wrong."""
    for k, feed in enumerate(feeds):
        with suppress(Exception):
            shares, liquids = peer(feed)
            amounts[k, : len(shares)], compositions[k, : len(shares)] = shares, liquids


def peers_of(smiles: tuple[str, ...]) -> dict[str, Flash]:
    groups = [dict(group_counts(from_smiles(each), TABLES["original"].subgroups)) for each in smiles]
    return {
        "yaeos": by_yaeos(yaeos.UNIFACVLE(groups)),
        "thermo": by_thermo(thermo_model(smiles, "original", KELVIN), 2),
    }


def run() -> Iterator[Row]:
    rng, seconds, wrong = np.random.default_rng(2026), Counter[str](), Counter[str]()
    for smiles in TERNARIES:
        feeds = rng.dirichlet(np.ones(3), FEEDS)
        for name, tables in (("the mean of seven", list(TABLES)), ("one table", ["original"])):
            oracle = UnifacSystem([thermo_model(smiles, table, KELVIN) for table in tables])
            bound, mixture = hull_energy(oracle, feeds), by_unifac(smiles, KELVIN, tables=tables)
            seconds[name] += least_seconds(partial(flash, mixture, feeds, threads=1))
            found = flash(mixture, feeds)
            assert found.liquids.max() == 2
            wrong[name] += int(is_wrong(oracle, feeds, found.amounts, found.compositions, bound).sum())
        for name, peer in peers_of(smiles).items():
            amounts, compositions = np.zeros((FEEDS, 3)), np.zeros((FEEDS, 3, 3))
            with warnings.catch_warnings(action="ignore"):
                seconds[name] += least_seconds(partial(flash_in_turn, peer, feeds, amounts, compositions))
            wrong[name] += int(is_wrong(oracle, feeds, amounts, compositions, bound, TOLERANCE).sum())
    count = len(TERNARIES) * FEEDS
    us = {name: 1e6 * total / count for name, total in seconds.items()}
    for peer, target in (("yaeos", 5), ("thermo", 300)):
        detail = f"{us['one table']:.1f} against {us[peer]:,.0f} µs a flash"
        yield at_least(f"One table against {peer}", us[peer] / us["one table"], target, detail)
    mean = us["the mean of seven"]
    figure = f"{us['yaeos'] / mean:.1f}× and {us['thermo'] / mean:,.0f}× ({mean:.0f} µs)"
    yield Row("The mean of seven, against their one table", figure)
    counts = ", ".join(f"{name} {each}" for name, each in wrong.items())
    yield Row(f"Wrong of {count}", counts, "Winsor 0", not wrong["one table"] + wrong["the mean of seven"])

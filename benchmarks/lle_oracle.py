"""20,000 synthetic feeds against the lower convex hull of the Gibbs energy."""

from collections.abc import Iterator

import numpy as np

from benchmarks.report import Row
from solvers.lle.flash import flash
from tests.oracles.convex_hull import hull_energy, is_wrong, random_system

SYSTEMS, FEEDS = 200, 50


def run() -> Iterator[Row]:
    rng = np.random.default_rng(20_000)
    for kind in ("nrtl", "uniquac"):
        wrong, counts = 0, np.zeros(4, int)
        for _ in range(SYSTEMS):
            system, feeds = random_system(rng, kind), rng.dirichlet(np.ones(3), FEEDS)
            found = flash(system.mixture(), feeds)
            wrong += int(is_wrong(system, feeds, found.amounts, found.compositions, hull_energy(system, feeds)).sum())
            counts += np.bincount(found.liquids, minlength=4)
        figure = (
            f"{wrong} wrong, {counts[0]} failed; {counts[1]}, {counts[2]} and {counts[3]} have one, "
            "two and three liquids"
        )
        yield Row(
            f"{kind.upper()}, {SYSTEMS * FEEDS:,} feeds", figure, "none wrong or failed", not wrong and not counts[0]
        )

"""Whether slugs work as often as is claimed, in synthetic campaigns that share no equation with Winsor."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from benchmarks.fits import listed, seeded_store
from benchmarks.report import Row
from tests.support.bent_campaigns import DESIGNS, tried

SEEDS = range(9000, 9090)
EDGES, MOST_SHORT = (0.0, 0.2, 0.4, 0.6, 0.8, 0.9, 1.0), 0.15


def run() -> Iterator[Row]:
    with seeded_store() as context:
        trials = [tried(context, seed) for seed in SEEDS]
    every = np.vstack([each.slugs for each in trials])
    for lowest, highest in pairwise(EDGES):
        is_in = (every[:, 0] >= lowest) & ((every[:, 0] < highest) | (highest == EDGES[-1]))
        yield _row(f"Slugs with a chance of {100 * lowest:.0f} to {100 * highest:.0f} %", every[is_in])
    for design in DESIGNS:
        best = np.array([each.slugs[-1] for each in trials if each.design == design])
        yield _row(f"Each campaign's likeliest slug, {design}", best)
    held = np.mean([each.holds_the_optimum for each in trials], axis=0)
    yield Row("`model_interval` holds S* / σ* in a state not scanned", listed(held, ".0%"))


def _row(label: str, slugs: np.ndarray) -> Row:
    claimed, works = slugs.mean(axis=0)
    figure = f"claimed {claimed:.0%}, works {works:.0%} ({len(slugs)} slugs)"
    return Row(label, figure, f"at most {100 * MOST_SHORT:.0f} points lower", bool(works >= claimed - MOST_SHORT))

"""Synthetic tie lines from known models, and short ways to fit them."""

import numpy as np

from service.lle.flash import LleFlashRequest, flash
from tests.oracles.convex_hull import count_regions, fitted_system
from tests.support.synthetic import fit

NRTL = {"type": "nrtl", "alpha": 0.2}
TYPE_1 = NRTL | {"tau": [[0, 0.5, 3.8], [-0.6, 0, 2.2], [2.7, -0.4, 0]]}
TYPE_2 = NRTL | {"tau": [[0, 0.3, 2.4], [-0.2, 0, 1.2], [3.4, 2.6, 0]]}
SOLUTES = (0.0, 0.05, 0.1, 0.16, 0.22, 0.28, 0.34, 0.4)


def named(count):
    return [{"name": name} for name in "ABCDEF"[:count]]


def split(context, model, feed, temperature_k=300.0, components=None):
    request = LleFlashRequest(
        components=components or named(len(feed)), model=model, feed=list(feed), temperature_k=temperature_k
    )
    return np.array([phase.composition for phase in flash(request, context).phases])


def ternary_lines(context, model, solutes=SOLUTES, temperature_k=300.0, components=None):
    feeds = [((1 - solute) / 2, solute, (1 - solute) / 2) for solute in solutes]
    return np.array([split(context, model, feed, temperature_k, components) for feed in feeds])


def with_noise(lines, size, rng):
    noise = rng.normal(0, size, lines.shape) * (lines > 0)
    noisy = np.abs(
        lines + noise - (lines > 0) * noise.sum(axis=2, keepdims=True) / (lines > 0).sum(axis=2, keepdims=True)
    )
    return noisy / noisy.sum(axis=2, keepdims=True)


def request_for(lines, **more):
    request = {"type": "tie_lines", "components": named(np.shape(lines)[2]), "model": NRTL, "temperature_k": 300.0}
    return request | {"observations": [{"liquids": line} for line in np.array(lines).tolist()]} | more


def fit_lines(context, lines, **more):
    return fit(context, **request_for(lines, **more))


def warned(result):
    return {warning.code for warning in result.warnings}


def regions_of(result):
    """By the convex hull: the count of two-liquid regions, and whether there is a third liquid."""
    return count_regions(fitted_system(result.model.model_dump()))


def rmsd_by_flash(context, result, observations):
    """Each feed goes through the global flash, and its liquids are paired with the measured ones by nearness."""
    squares = []
    for line in observations:
        measured = np.array(line.get("liquids") or [line["aqueous_phase"], line["oil_phase"]])
        feed = line.get("feed") or measured.mean(axis=0) / measured.mean(axis=0).sum()
        found = split(context, result.model, feed, line.get("temperature_k", 300.0), result.components)
        assert len(found) <= 2
        squares.append(min(((measured - liquids) ** 2).mean() for liquids in (found, found[::-1])))
    return np.sqrt(np.mean(squares))

"""What the stages of the search minimise. Each function takes many positions at once."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from models.arrays import Floats, Integers
from models.lle.mixture import Mixtures
from solvers.fitting.tie_lines.levenberg_marquardt import Residuals
from solvers.fitting.tie_lines.lines import Lines
from solvers.lle.measured import Spots, curvatures, ln_gammas, splits_near

# Takes positions [model, parameter] and conditions, and builds [model, condition]. The next call may overwrite it.
Builder: TypeAlias = Callable[[Floats, Integers], Mixtures]

# A fraction of this size has half weight, since its printed digits say little about its logarithm.
FAINT = 2e-3
LEAST_FRACTION = 1e-4
# A liquid that must not split keeps this curvature, so that rounding the parameters does not undo it.
CURVATURE_MARGIN = 0.03
# A Mixture takes 6 kB.
MIXTURES_AT_ONCE = 4096


class Probe(NamedTuple):
    """Compositions of which none may split, or else of which one must. `weight` is how hard that is pressed."""

    compositions: Floats
    condition: int
    must_split: bool = False
    weight: float = 1.0


class Target(NamedTuple):
    """`measured` and `scales` have a row for each line: its two liquids, then the second one's share."""

    lines: Lines
    measured: Floats
    scales: Floats

    def take(self, chosen: Integers) -> "Target":
        return Target(self.lines.take(chosen), self.measured[chosen], self.scales[chosen])


def activity_mismatch(build: Builder, lines: Lines) -> Residuals:
    """ln(x γ) of one liquid less the other's, capped at 1 so that no line can outweigh the rest. It needs no flash."""
    conditions, places = np.unique(lines.conditions, return_inverse=True)
    count, _, n = lines.liquids.shape
    spots = Spots(lines.liquids.reshape(-1, n), places.repeat(2), lines.feeds.repeat(2, axis=0))
    fractions = np.maximum(lines.liquids, LEAST_FRACTION)
    scarcer = fractions.min(axis=1)
    weights = np.where(lines.liquids.any(axis=1), scarcer / (scarcer + FAINT), 0.0)

    def of_mixtures(mixtures: Mixtures) -> Floats:
        potentials = ln_gammas(mixtures, spots).reshape(*mixtures.shape[:2], count, 2, n) + np.log(fractions)
        gaps = potentials[..., 0, :] - potentials[..., 1, :]
        return np.array(weights * gaps / np.sqrt(1.0 + gaps**2))

    return _in_parts(build, conditions, of_mixtures)


def composition_errors(build: Builder, target: Target, probes: Sequence[Probe]) -> Residuals:
    """The flashed liquids less the measured ones, and then how far each probe is from being met."""
    probed = np.array([probe.condition for probe in probes], dtype=np.int64)
    conditions = np.union1d(target.lines.conditions, probed)
    starts = target.lines.starts()._replace(conditions=np.searchsorted(conditions, target.lines.conditions))
    probes = [probe._replace(condition=int(np.searchsorted(conditions, probe.condition))) for probe in probes]
    used = target.scales > 0.0
    measured, scales = target.measured[used], target.scales[used]
    penalty = 0.3 * np.abs(measured * scales).max()
    usual_feed = target.lines.feeds.mean(axis=0)

    def of_mixtures(mixtures: Mixtures) -> Floats:
        errors = (splits_near(mixtures, starts)[:, :, used] - measured) * scales
        penalties = [penalty * each.weight * shortfalls(mixtures, each, usual_feed) for each in probes]
        return np.concatenate([errors, *penalties], axis=2)

    return _in_parts(build, conditions, of_mixtures)


def drawn_to_zero(errors: Residuals, pulls: Floats) -> Residuals:
    """With a further residual for each parameter: its position times its pull."""
    return lambda positions: np.concatenate([errors(positions), pulls * positions], axis=2)


def shortfalls(mixtures: Mixtures, probe: Probe, feed: Floats) -> Floats:
    """Zero where the probe is met. The last axis of `mixtures` becomes that of the probe's residuals."""
    count = len(probe.compositions)
    spots = Spots(probe.compositions, np.full(count, probe.condition), np.tile(feed, (count, 1)))
    found = curvatures(mixtures, spots)
    if probe.must_split:
        return np.array(np.maximum(found.min(axis=-1, keepdims=True) + CURVATURE_MARGIN, 0.0))
    return np.array(np.maximum(CURVATURE_MARGIN - found, 0.0))


def _in_parts(build: Builder, conditions: Integers, of_mixtures: Callable[[Mixtures], Floats]) -> Residuals:
    def residuals(positions: Floats) -> Floats:
        count, variants, parameters = positions.shape
        size, parts = max(MIXTURES_AT_ONCE // (variants * conditions.size), 1), []
        for first in range(0, count, size):
            mixtures = build(positions[first : first + size].reshape(-1, parameters), conditions)
            parts.append(of_mixtures(mixtures.reshape(-1, variants, conditions.size)))
        return np.concatenate(parts).reshape(count, variants, -1)

    return residuals

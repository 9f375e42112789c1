"""What the stages of the search minimise. Each function takes many positions at once."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from models.arrays import Floats, Integers
from models.lle.mixture import Mixtures
from solvers.fitting.tie_lines.levenberg_marquardt import Residuals
from solvers.fitting.tie_lines.lines import Lines, as_sides, evenly_chosen, liquids_of
from solvers.fitting.tie_lines.predictions import Predictor
from solvers.lle.basis import to_moles
from solvers.lle.clouds import nearest_on_binodal
from solvers.lle.measured import Spots, curvatures, ln_gammas

# Takes positions [model, parameter] and conditions, and builds [model, condition]. The next call may overwrite it.
Builder: TypeAlias = Callable[[Floats, Integers], Mixtures]

# A fraction of this size has half weight, since its printed digits say little about its logarithm.
FAINT = 2e-3
LEAST_FRACTION = 1e-4
# A cloud point's saturation moves about half as fast as its ln(x γ).
SATURATION_AS_ACTIVITY = 2.0
# A liquid that must not split keeps this curvature, so that rounding the parameters does not undo it.
CURVATURE_MARGIN = 0.03
# A fit writes to about 6 kB of each Mixture.
MIXTURES_AT_ONCE = 4096


class Probe(NamedTuple):
    """Compositions on the data's basis, of which none may split, or else one must. `weight` presses that."""

    compositions: Floats
    condition: int
    must_split: bool = False
    weight: float = 1.0


class Target(NamedTuple):
    """`measured` and `scales` have a row for each observation: its liquids, then the second one's share."""

    lines: Lines
    measured: Floats
    scales: Floats

    def take(self, chosen: Integers) -> "Target":
        return Target(self.lines.take(chosen), self.measured[chosen], self.scales[chosen])

    def at_most(self, most: int) -> "Target":
        """About so many observations, spread over the conditions. Each kind keeps its share."""
        lines, is_real = self.lines, ~self.lines.is_plait_point
        if is_real.sum() <= most:
            return self
        sizes = np.where(lines.is_cloud, lines.feeds.max(axis=1), np.linalg.norm(lines.spans, axis=1))
        order = np.lexsort((sizes, lines.conditions))
        chosen: list[int] = []
        for count in (1, 2, 3):
            rows = order[(is_real & (lines.counts == count))[order]]
            chosen += rows[evenly_chosen(rows.size, int(np.ceil(most * rows.size / is_real.sum())))].tolist()
        return self.take(np.array(chosen))

    def with_sides(self) -> "Target":
        """Each triangle as three tie lines. Unlike three liquids, those lead a fit on from far away."""
        is_triangle = self.lines.is_triangle
        if not is_triangle.any():
            return self

        def by_sides(table: Floats) -> Floats:
            liquids = as_sides(liquids_of(table, 3), is_triangle)
            shares = np.append(table[~is_triangle, -1], np.zeros(3 * is_triangle.sum()))
            return np.column_stack([liquids.reshape(len(liquids), -1), shares])

        # Each corner is an end of two sides.
        scales = self.scales * np.where(is_triangle, np.sqrt(0.5), 1.0)[:, None]
        return Target(self.lines.with_sides(), by_sides(self.measured), by_sides(scales))


def activity_mismatch(build: Builder, lines: Lines) -> Residuals:
    """ln(x γ) of one liquid less the other's, and each cloud point's want of saturation. Neither needs a flash.

    Each is capped at 1, so that no observation can outweigh the rest.
    """
    conditions, lines = _renumbered(lines, [])
    splits, clouds = lines.splits(), lines.clouds()
    count, _, n = splits.liquids.shape
    liquids, feeds = (to_moles(each, lines.per_mole) for each in (splits.liquids, splits.feeds))
    spots = Spots(liquids.reshape(-1, n), splits.conditions.repeat(2), feeds.repeat(2, axis=0))
    fractions = np.maximum(splits.liquids, LEAST_FRACTION)
    ln_ratios = -np.diff(np.log(to_moles(fractions, lines.per_mole)), axis=1)[:, 0]
    scarcer = fractions.min(axis=1)
    weights = np.where(splits.liquids.any(axis=1), scarcer / (scarcer + FAINT), 0.0)

    def of_mixtures(mixtures: Mixtures) -> Floats:
        found = ln_gammas(mixtures, spots).reshape(*mixtures.shape[:2], count, 2, n)
        gaps = found[..., 0, :] - found[..., 1, :] + ln_ratios
        mismatches = (weights * _capped(gaps)).reshape(*mixtures.shape[:2], count * n)
        if not len(clouds.points):
            return mismatches
        wants = nearest_on_binodal(mixtures, clouds, walks=False).distances
        return np.concatenate([mismatches, _capped(SATURATION_AS_ACTIVITY * wants)], axis=2)

    return _in_parts(build, conditions, of_mixtures)


def _capped(gaps: Floats) -> Floats:
    return np.array(gaps / np.sqrt(1.0 + gaps**2))


def _renumbered(lines: Lines, probes: Sequence[Probe]) -> tuple[Integers, Lines]:
    """The conditions that are used, and the lines with their places among those."""
    conditions = np.unique([*lines.conditions, *lines.warmer, *(probe.condition for probe in probes)])
    return conditions, lines._replace(
        conditions=np.searchsorted(conditions, lines.conditions), warmer=np.searchsorted(conditions, lines.warmer)
    )


def composition_errors(build: Builder, target: Target, probes: Sequence[Probe]) -> Residuals:
    """The predicted liquids less the measured ones, and then how far each probe is from being met."""
    conditions, lines = _renumbered(target.lines, probes)
    predict = Predictor(lines)
    probes = [
        probe._replace(
            compositions=to_moles(probe.compositions, lines.per_mole),
            condition=int(np.searchsorted(conditions, probe.condition)),
        )
        for probe in probes
    ]
    used = target.scales > 0.0
    measured, scales = target.measured[used], target.scales[used]
    penalty = 0.3 * np.abs(measured * scales).max()
    pressed = partial(_weighted_shortfalls, probes, to_moles(lines.feeds.mean(axis=0), lines.per_mole))

    def of_mixtures(mixtures: Mixtures) -> Floats:
        errors = (predict(mixtures)[:, :, used] - measured) * scales
        if not probes:
            return np.array(errors)
        return np.concatenate([errors, penalty * pressed(mixtures)], axis=2)

    return _in_parts(build, conditions, of_mixtures)


def drawn_to_zero(errors: Residuals, pulls: Floats) -> Residuals:
    """With a further residual for each parameter: its position times its pull."""
    return lambda positions: np.concatenate([errors(positions), pulls * positions], axis=2)


def shortfalls(mixtures: Mixtures, probe: Probe, feed: Floats) -> Floats:
    """Zero where the probe, in moles, is met. The last axis of `mixtures` becomes that of the probe's residuals."""
    count = len(probe.compositions)
    spots = Spots(probe.compositions, np.full(count, probe.condition), np.tile(feed, (count, 1)))
    return _short_of(probe, curvatures(mixtures, spots))


def _weighted_shortfalls(probes: Sequence[Probe], feed: Floats, mixtures: Mixtures) -> Floats:
    """Variants hardly differ from their model, so they are only tried where it is near the margin or short of it."""
    counts = [len(probe.compositions) for probe in probes]
    compositions = np.vstack([probe.compositions for probe in probes])
    conditions = np.repeat([probe.condition for probe in probes], counts)
    spots = Spots(compositions, conditions, np.tile(feed, (len(compositions), 1)))
    found = curvatures(np.ascontiguousarray(mixtures[:, :1]), spots).repeat(mixtures.shape[1], axis=1)
    is_near = (found[:, 0] < 2.0 * CURVATURE_MARGIN).any(axis=0)
    is_near |= np.repeat([probe.must_split for probe in probes], counts)
    if mixtures.shape[1] > 1 and is_near.any():
        near = Spots(compositions[is_near], conditions[is_near], spots.feeds[is_near])
        found[:, :, is_near] = curvatures(mixtures, near)
    parts = np.split(found, np.cumsum(counts)[:-1], axis=2)
    return np.concatenate([each.weight * _short_of(each, part) for each, part in zip(probes, parts, strict=True)], 2)


def _short_of(probe: Probe, found: Floats) -> Floats:
    if probe.must_split:
        return np.array(np.maximum(found.min(axis=-1, keepdims=True) + CURVATURE_MARGIN, 0.0))
    return np.array(np.maximum(CURVATURE_MARGIN - found, 0.0))


def _in_parts(build: Builder, conditions: Integers, of_mixtures: Callable[[Mixtures], Floats]) -> Residuals:
    def residuals(positions: Floats) -> Floats:
        count, variants, parameters = positions.shape
        size = max(MIXTURES_AT_ONCE // (variants * conditions.size), 1)
        parts = []
        for first in range(0, count, size):
            mixtures = build(positions[first : first + size].reshape(-1, parameters), conditions)
            parts.append(of_mixtures(mixtures.reshape(-1, variants, conditions.size)))
        return np.concatenate(parts).reshape(count, variants, -1)

    return residuals

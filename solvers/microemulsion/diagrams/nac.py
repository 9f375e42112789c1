"""Diagrams of HLD-NAC (Mu 2017, section 3.3). Each lobe is written for its continuous liquid, then oriented."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from models.arrays import Floats
from models.microemulsion.nac import (
    INVERSION_FRACTION,
    Film,
    bicontinuous_curvature,
    capacity,
    curvature,
    opposite_curvature,
    saturation_ratio,
)
from solvers.microemulsion.diagrams.geometry import EXCESS_CORNER, Diagram, LobeName, point, polyline, trace
from solvers.microemulsion.kernels.khorsandi_johns import Lobes, dispersed_curvature, limiting_curvature

# Stand in for zero and infinite curvature, at the triangle's corners.
FLAT, SHARP = 1e-15, 1e15
INVERSION_RATIO = INVERSION_FRACTION / (1.0 - INVERSION_FRACTION)


class _Side(NamedTuple):
    name: LobeName
    film: Film
    affinity: float

    @property
    def start(self) -> float:
        return max(bicontinuous_curvature(self.film.i_ratio, self.film.window, self.affinity), FLAT)

    @property
    def sharpest(self) -> float:
        return 1.0 / self.film.share if self.film.share else SHARP

    def opposite(self, u: float) -> float:
        return opposite_curvature(u, self.film.i_ratio, self.affinity)

    def ratio(self, u: float) -> float:
        return capacity(max(u, FLAT), self.film.share)

    def point(self, continuous: float, dispersed: float) -> Floats:
        return point(continuous, dispersed) if self.name == "type_i" else point(dispersed, continuous)

    def dispersed_ratio(self, continuous: float) -> float:
        """The net-curvature flash's capacity, at this ratio of the continuous liquid."""
        return min(saturation_ratio(self.film, -self.affinity, max(continuous, FLAT**2)), SHARP)

    def saturated(self, continuous_share: float) -> Floats:
        if continuous_share == 0.0:
            return np.array(EXCESS_CORNER[self.name])
        continuous = continuous_share / (1.0 - continuous_share)
        return self.point(continuous, self.dispersed_ratio(continuous))

    def sweep(self, dispersed: Callable[[float], float], end: float, count: int) -> Floats:
        def at(bounded: float) -> Floats:
            u = bounded / (1.0 - bounded)
            return self.point(self.ratio(u), self.ratio(dispersed(u)))

        return trace(at, self.start / (1.0 + self.start), end / (1.0 + end), count)


def _sides(film: Film) -> Iterator[_Side]:
    sides = (_Side("type_i", film, -film.hld), _Side("type_ii", film, film.hld))
    return (side for side in sides if film.window + side.affinity > 0.0)


def _start_diagram(film: Film) -> Diagram:
    sides = list(_sides(film))
    return Diagram(invariant_point=point(*(side.ratio(side.start) for side in sides)) if len(sides) == 2 else None)


def khorsandi_johns_diagram(film: Film, lobes: Lobes, points: int, tie_lines: int) -> Diagram:
    diagram = _start_diagram(film)
    for side in _sides(film):
        limit = limiting_curvature(getattr(lobes, side.name), film, side.affinity)
        if (end := min(limit, side.sharpest)) > side.start:
            curve = side.sweep(
                partial(dispersed_curvature, limit=limit, film=film, affinity=side.affinity), end, points
            )
            if limit <= side.sharpest:
                curve[-1] = EXCESS_CORNER[side.name]
                diagram.plait_points.append(curve[-1])
            diagram.binodals[side.name] = curve
            diagram.add_corner_tie_lines(side.name, curve, tie_lines)
    return diagram


def net_curvature_diagram(film: Film, inverts: bool, points: int, tie_lines: int) -> Diagram:
    """Where the net-curvature flash turns to one phase. An inversion cuts a lobe off along a tie line."""
    diagram = _start_diagram(film)
    for side in _sides(film):
        start = side.ratio(side.start)
        end = _inversion_ratio(side, start) if inverts else 0.0
        # The continuous liquid's share of itself plus the surfactant runs over a finite range.
        curve = trace(side.saturated, start / (1.0 + start), end / (1.0 + end), points) if end < start else None
        if curve is not None:
            diagram.add_corner_tie_lines(side.name, curve, tie_lines)
        plait = side.saturated(end / (1.0 + end))
        if inverts:
            cut = polyline([plait, EXCESS_CORNER[side.name]], points // 2 + 1)
            curve = cut if curve is None else np.vstack([curve[:-1], cut])
        if curve is not None:
            diagram.binodals[side.name] = curve
            diagram.plait_points.append(plait)
    return diagram


def _inversion_ratio(side: _Side, start: float) -> float:
    """The continuous liquid's ratio where the dispersed one first passes three times as much."""

    def margin(log_ratio: float) -> float:
        return INVERSION_RATIO * math.exp(log_ratio) - side.dispersed_ratio(math.exp(log_ratio))

    if start <= FLAT or margin(math.log(start)) <= 0.0:
        return start
    return math.exp(brentq(margin, math.log(FLAT), math.log(start), xtol=1e-14))


def catastrophic_diagram(film: Film, feed: Floats, points: int, tie_lines: int) -> Diagram:
    """The thesis's straight-sided binodals, which hold the solubilization ratio that `feed` has."""
    diagram = _start_diagram(film)
    for side in _sides(film):
        liquid = feed[0 if side.name == "type_i" else 1]
        with np.errstate(divide="ignore"):
            u = side.start if diagram.invariant_point is not None else curvature(liquid, feed[2], film.share)
        _add_inverting_lobe(diagram, side, side.ratio(side.opposite(u)), points, tie_lines)
    return diagram


def _add_inverting_lobe(diagram: Diagram, side: _Side, dispersed: float, points: int, tie_lines: int) -> None:
    """A straight run at a constant dispersed ratio to the plait point, then straight to the excess phase."""
    continuous = side.ratio(side.start)
    base = side.point(continuous, dispersed)
    plait = side.point(min(dispersed / INVERSION_RATIO, continuous), dispersed)
    diagram.binodals[side.name] = polyline([base, plait, EXCESS_CORNER[side.name]], points // 2 + 1)
    diagram.plait_points.append(plait)
    if not np.array_equal(base, plait):
        diagram.add_corner_tie_lines(side.name, np.linspace(base, plait, points), tie_lines)

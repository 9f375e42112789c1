"""The diagram of Hand's model at one salinity."""

import numpy as np

from models.arrays import Floats
from models.microemulsion.hand import (
    Hand,
    Lobe,
    binodal_constant,
    binodal_oil,
    invariant_oil,
    left_lobe,
    ratio_at_oil,
    right_lobe,
    tie_line,
)
from solvers.microemulsion.diagrams.geometry import BRINE_CORNER, OIL_CORNER, Diagram, point, trace


def hand_diagram(model: Hand, salinity: float, points: int, tie_lines: int) -> Diagram:
    constant = binodal_constant(model, model.constants, salinity)
    middle = invariant_oil(model, salinity)

    def at(oil: float) -> Floats:
        if not 0.0 < oil < 1.0:
            return np.array(BRINE_CORNER if oil <= 0.0 else OIL_CORNER)
        ratio = ratio_at_oil(oil, constant, model.power)
        return point(1.0, binodal_oil(1.0, ratio, constant, model.power), ratio)

    diagram = Diagram(invariant_point=at(middle) if 0.0 < middle < 1.0 else None)
    if middle < 1.0:
        diagram.binodals["type_i"] = curve = trace(at, middle, 1.0, points)
        diagram.plait_points.append(at(model.right_plait_point + (1.0 - model.right_plait_point) * middle))
        if model.right_plait_point == 1.0:
            diagram.add_corner_tie_lines("type_i", curve, tie_lines)
        else:
            mirrored = _tie_lines(right_lobe(model, constant, middle), tie_lines)
            diagram.tie_lines += [(a[[1, 0, 2]], b[[1, 0, 2]]) for a, b in mirrored]
    if middle > 0.0:
        diagram.binodals["type_ii"] = curve = trace(at, middle, 0.0, points)
        diagram.plait_points.append(at(model.left_plait_point * middle))
        if model.left_plait_point == 0.0:
            diagram.add_corner_tie_lines("type_ii", curve, tie_lines)
        else:
            diagram.tie_lines += _tie_lines(left_lobe(model, constant, middle), tie_lines)
    return diagram


def _tie_lines(lobe: Lobe, count: int) -> list[tuple[Floats, Floats]]:
    ratios = lobe.plait_ratio * np.linspace(0.0, 1.0, count + 2)[1:-1] ** (2.0 / lobe.tie_line_exponent)
    ends = [(ratio, *tie_line(lobe, ratio)) for ratio in ratios]
    return [(point(brine, 1.0, surfactant), point(1.0, oil, ratio)) for ratio, oil, brine, surfactant in ends]

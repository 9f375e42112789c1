"""A microemulsion's ternary diagram."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from models.arrays import Floats
from service.microemulsion.diagram import DiagramResult, TernaryPoint
from service.plots.ternary import Scene, draw_triangle


def draw(figure: Figure, diagram: DiagramResult) -> None:
    def array(points: Sequence[TernaryPoint]) -> Floats:
        return np.array([(point.brine, point.oil, point.surfactant) for point in points]).reshape(-1, 3)

    sketch = diagram.catastrophic_inversion
    scene = Scene(
        binodals=[array(binodal.points) for binodal in diagram.binodals],
        sketches=[array(binodal.points) for binodal in sketch.binodals] if sketch else [],
        tie_lines=[array([line.microemulsion, line.excess]) for line in diagram.tie_lines],
        triangles=[array(diagram.tie_triangle)] if diagram.tie_triangle else [],
        plait_points=array(diagram.plait_points),
        feed=array([diagram.feed]),
        measured=array(diagram.measured),
    )
    draw_triangle(figure, scene, ("Brine", "Oil", "Surfactant"), "Volume fractions of pseudo-components")

"""A ternary of any three liquids, or a binary's solubility against temperature."""

import numpy as np
from matplotlib.figure import Figure

from service.lle.diagram import LleDiagramResult
from service.plots.canvas import BLUE, GREY, INK, label
from service.plots.ternary import Scene, draw_triangle


def draw(figure: Figure, diagram: LleDiagramResult) -> None:
    if len(diagram.components) == 2:
        _solubility(figure, diagram)
        return
    scene = Scene(
        [np.array(branch) for region in diagram.regions for branch in region.binodals],
        [],
        [np.array(line) for region in diagram.regions for line in region.tie_lines],
        [np.array(corners) for corners in diagram.triangles],
        *(np.array(points).reshape(-1, 3) for points in (diagram.plait_points, diagram.feed or [], diagram.measured)),
    )
    draw_triangle(figure, (1, 1, 1), scene, diagram.components, "Mole fractions")


def _solubility(figure: Figure, diagram: LleDiagramResult) -> None:
    axes = figure.subplots()
    gaps = np.array([(gap.temperature_k, gap.lean, gap.rich) for gap in diagram.solubility]).reshape(-1, 3)
    axes.hlines(*gaps.T, color=GREY, linewidth=0.6, label="Two liquids")
    axes.plot(
        gaps[:, 1:].ravel(),
        gaps[:, 0].repeat(2),
        "o",
        color=BLUE,
        markersize=3.5,
        label="Solubility",
        clip_on=False,
    )
    for k, point in enumerate(diagram.critical_points):
        axes.plot(
            point.mole_fraction,
            point.temperature_k,
            "o",
            color=INK,
            markerfacecolor="white",
            label=None if k else "Critical point",
        )
    axes.set(xlim=(0, 1), xlabel=f"Mole fraction of {label(diagram.components[0])}", ylabel="Temperature (K)")
    figure.legend(loc="outside upper right", ncols=3)

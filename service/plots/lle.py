"""A ternary of any three liquids, or a binary's solubility against temperature."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from service.lle.diagram_result import DrawnTieLine, LleDiagramResult
from service.plots.canvas import label, range_around
from service.plots.colours import COLOURS
from service.plots.ternary import CLOUD_POINT, Scene, add_legend, add_triangle, draw_triangle

FEWEST_JOINED = 12


def draw(figure: Figure, diagram: LleDiagramResult) -> None:
    draw_diagrams(figure, [diagram], "")


def draw_diagrams(figure: Figure, diagrams: Sequence[LleDiagramResult], remark: str) -> None:
    """Several are a ternary's, at different temperatures. `remark` ends the title."""
    first = diagrams[0]
    title = f"{first.basis.capitalize()} fractions"
    if len(first.components) == 2:
        _solubility(figure, first, remark)
    elif len(diagrams) == 1:
        title += f" at {first.temperature_k:g} K" if first.temperature_k else ""
        draw_triangle(figure, _scene(first), first.components, f"{title}\n{remark}".strip())
    else:
        rows = (len(diagrams) + 1) // 2
        figure.set_size_inches(10.0, 4.4 * rows + 0.6)
        for place, diagram in enumerate(diagrams, 1):
            axes = add_triangle(figure, (rows, 2, place), _scene(diagram), diagram.components)
            axes.text(0.0, 0.95, f"{diagram.temperature_k:g} K", transform=axes.transAxes, fontsize=11)
        figure.suptitle(f"{title}. {remark}", x=0.02, horizontalalignment="left", fontsize=11)
        add_legend(figure, "outside lower center", 5)


def _scene(diagram: LleDiagramResult) -> Scene:
    """A model's own tie lines give way to those that were fitted."""
    own_lines = [] if diagram.fitted_tie_lines else [line for region in diagram.regions for line in region.tie_lines]
    return Scene(
        binodals=[np.array(branch) for region in diagram.regions for branch in region.binodals],
        sketches=[],
        tie_lines=[np.array(line) for line in own_lines],
        triangles=[np.array(corners) for corners in diagram.triangles],
        plait_points=np.array(diagram.plait_points).reshape(-1, 3),
        feed=np.array(diagram.feed or []).reshape(-1, 3),
        measured=np.array(diagram.measured).reshape(-1, 3),
        measured_tie_lines=[np.array(line.liquids) for line in diagram.measured_tie_lines],
        fitted_tie_lines=[np.array(line.liquids) for line in diagram.fitted_tie_lines],
        measured_triangles=[np.array(each.liquids) for each in diagram.measured_triangles],
        fitted_triangles=[np.array(each.liquids) for each in diagram.fitted_triangles],
        band=[np.array(polygon) for polygon in diagram.band],
        cloud_points=[np.array(each.liquids) for each in diagram.cloud_points],
    )


def _solubility(figure: Figure, diagram: LleDiagramResult, title: str) -> None:
    axes = figure.subplots()
    _draw_gaps(axes, diagram)
    single_points = [DrawnTieLine(liquids=[point], temperature_k=diagram.temperature_k) for point in diagram.measured]
    lines = [*diagram.measured_tie_lines, *single_points]
    placed = [(liquid[0], line.temperature_k) for line in lines if line.temperature_k for liquid in line.liquids]
    clouds = [(each.liquids[0][0], each.temperature_k) for each in diagram.cloud_points if each.temperature_k]
    if clouds:
        axes.plot(*np.array(clouds).T, **CLOUD_POINT)
    if placed:
        axes.plot(
            *np.array(placed).T, "o", color=COLOURS.given, markersize=4, label="Measured", clip_on=False, zorder=5
        )
    unplaced = [
        liquid[0] for line in lines + diagram.cloud_points if line.temperature_k is None for liquid in line.liquids
    ]
    for k, fraction in enumerate(unplaced):
        name = None if k else "Measured (no T)"
        axes.axvline(fraction, color=COLOURS.given, linewidth=1.0, linestyle="--", label=name, clip_on=False, zorder=5)
    axes.set(ylabel="Temperature (K)", title=title)
    _scale_to_data(figure, axes)
    axes.set_xlabel(f"{diagram.basis.capitalize()} fraction of {label(diagram.components[0])}")
    if axes.get_legend_handles_labels()[0]:
        figure.legend(loc="outside lower center", ncols=4)
    else:
        axes.text(0.5, 0.5, "One liquid at every temperature", transform=axes.transAxes, horizontalalignment="center")


def _scale_to_data(figure: Figure, axes: Axes) -> None:
    fractions, temperatures = axes.dataLim.intervalx, axes.dataLim.intervaly
    least, most = range_around(fractions) if fractions[1] > fractions[0] else (0.0, 1.0)
    axes.set_xlim(max(least, 0.0), min(most, 1.0))
    if temperatures[0] == temperatures[1]:
        # One temperature needs no scale.
        axes.set_yticks(temperatures[:1])
        figure.set_figheight(2.2)


def _draw_gaps(axes: Axes, diagram: LleDiagramResult) -> None:
    if not diagram.solubility:
        return
    temperatures, lean, rich = np.array([(gap.temperature_k, gap.lean, gap.rich) for gap in diagram.solubility]).T
    axes.hlines(temperatures, lean, rich, color=COLOURS.guide, linewidth=0.6, alpha=0.6, label="Two liquids")
    tips = [(point.temperature_k, point.mole_fraction, point.mole_fraction) for point in diagram.critical_points]
    steps = np.diff(temperatures)
    # Points are joined only where they are surely one curve: a single gap at each of many even steps.
    if steps.size >= FEWEST_JOINED and steps.min() > 0.0 and np.allclose(steps, steps[0]):
        temperatures, lean, rich = np.array(sorted([*zip(temperatures, lean, rich, strict=True), *tips])).T
        style = "-"
    else:
        style = "o"
    for branch, name in ((lean, "Solubility"), (rich, None)):
        axes.plot(
            branch, temperatures, style, color=COLOURS.model, linewidth=1.8, markersize=6, label=name, clip_on=False
        )
    if tips:
        at, fractions, _ = np.array(tips).T
        axes.plot(fractions, at, "D", color=COLOURS.model, markerfacecolor="white", label="Critical point", zorder=4)

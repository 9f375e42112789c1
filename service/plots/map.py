"""Winsor type and tension over two variables, side by side."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, LogNorm
from matplotlib.figure import Figure
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.ticker import LogLocator, NullFormatter
from scipy.ndimage import distance_transform_edt

from service.microemulsion.inputs.axes import axis_label
from service.microemulsion.inputs.map_tubes import PlacedTube
from service.microemulsion.map import MapLayer, MapResult
from service.plots.canvas import label, plain_numbers
from service.plots.colours import COLOURS, TYPE_COLOURS

# The lower the tension, the darker.
TENSION_COLOURS = LinearSegmentedColormap.from_list("tension", ["#3d0f29", COLOURS.model, "#f8e6f0"])
TENSION_LEVELS = 25


def draw(figure: Figure, result: MapResult) -> None:
    figure.set_size_inches(9.0, 4.2)
    types, tensions = figure.subplots(1, 2, sharex=True, sharey=True)
    _types(types, result)
    _tensions(figure, tensions, result)
    _tubes(types, result.measured)
    for axes, title in ((types, "Winsor type"), (tensions, "The higher interfacial tension")):
        axes.set(title=title, xlabel=label(axis_label(result.x.variable, result.x.chemical, result.salinity_unit)))
    types.set_ylabel(label(axis_label(result.y.variable, result.y.chemical, result.salinity_unit)))


def _is_one_line(result: MapResult) -> bool:
    """With one value on an axis there is no area to fill, and each point is drawn."""
    return min(len(set(result.x.values)), len(set(result.y.values))) < 2


def _path(layers: list[MapLayer]) -> Path:
    outlines = [outline for layer in layers for outline in layer.outlines]
    return Path.make_compound_path(*(Path(np.column_stack([each.x, each.y]), closed=True) for each in outlines))


def _types(axes: Axes, result: MapResult) -> None:
    x = result.x.values
    y = result.y.values
    found = [kind for row in result.winsor_type for kind in row]
    if _is_one_line(result):
        axes.scatter(*np.meshgrid(x, y), 90, [TYPE_COLOURS[kind] for kind in found], marker="s")
        axes.set(**({"xticks": x} if len(set(x)) == 1 else {"yticks": y}))
    else:
        axes.fill_between([min(x), max(x)], min(y), max(y), color=TYPE_COLOURS["IV"], linewidth=0)
        for layer in result.layers:
            axes.add_patch(PathPatch(_path([layer]), facecolor=TYPE_COLOURS[layer.winsor_type], linewidth=0))
        axes.margins(0.03 if result.measured else 0.0)
    # Between Types I and II there may be a Type III that no point of the grid falls in.
    shown = {*found, *(tube.seen for tube in result.measured), *(["III"] if {"I", "II"} <= set(found) else [])}
    keys = [
        Patch(facecolor=colour, edgecolor=COLOURS.guide, linewidth=0.5, label=kind)
        for kind, colour in TYPE_COLOURS.items()
        if kind in shown
    ]
    axes.legend(
        handles=keys,
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=5,
        borderaxespad=0,
        columnspacing=0.8,
        handlelength=1.2,
    )


def _tensions(figure: Figure, axes: Axes, result: MapResult) -> None:
    (x, columns), (y, rows) = (np.unique(axis.values, return_index=True) for axis in (result.x, result.y))
    tension = np.array(result.ift_mn_per_m, dtype=float)[np.ix_(rows, columns)]
    is_known = tension > 0.0
    if not is_known.any():
        axes.text(0.5, 0.5, "One phase throughout", transform=axes.transAxes, horizontalalignment="center")
        return
    norm = LogNorm(tension[is_known].min() / 1.01, tension[is_known].max() * 1.01)
    if _is_one_line(result):
        axes.scatter(*np.meshgrid(x, y), 90, tension, marker="s", cmap=TENSION_COLOURS, norm=norm)
    else:
        # The colours run on past the last points that have a tension, and are cut off where one phase begins.
        nearest = distance_transform_edt(~is_known, return_distances=False, return_indices=True)
        levels = norm.inverse(np.linspace(0.0, 1.0, TENSION_LEVELS))
        filled = axes.contourf(x, y, tension[tuple(nearest)], levels, cmap=TENSION_COLOURS, norm=norm)
        filled.set_edgecolor("face")
        filled.set_clip_path(_path(result.layers), axes.transData)
        axes.use_sticky_edges = False
        axes.margins(0.03 if result.measured else 0.0)
    bar = figure.colorbar(ScalarMappable(norm, TENSION_COLOURS), ax=axes, format=plain_numbers(), label="mN/m")
    bar.locator = LogLocator(subs=(1.0, 2.0, 5.0) if np.ptp(np.log10(tension[is_known])) < 2.0 else (1.0,))
    bar.ax.yaxis.set_minor_formatter(NullFormatter())


def _tubes(axes: Axes, tubes: list[PlacedTube]) -> None:
    """Each has the colour of the type that was seen, and is a diamond where the model disagrees."""
    for marker, agrees in (("o", True), ("D", False)):
        if chosen := [tube for tube in tubes if (tube.seen == tube.predicted) == agrees]:
            colours = [TYPE_COLOURS[tube.seen] for tube in chosen]
            x, y = [tube.x for tube in chosen], [tube.y for tube in chosen]
            axes.scatter(x, y, 26, colours, marker=marker, edgecolors=COLOURS.given, linewidths=0.8, zorder=3)

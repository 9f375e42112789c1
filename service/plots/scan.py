"""A scan's solubilization ratios, tensions and rack of pipettes."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from models.arrays import Floats
from service.microemulsion.inputs.axes import axis_label
from service.microemulsion.scan import ScanResult, ScanView
from service.plots.canvas import label, log_scale, say_what_for
from service.plots.colours import COLOURS, TYPE_COLOURS

MOST_PIPETTES = 31
# Away from the optimum one ratio grows without end, and would flatten the crossing.
RATIO_AXIS_IN_OPTIMA = 3.2


def draw(figure: Figure, scan: ScanResult, view: ScanView, salinity: float | None) -> None:
    """A salinity scan marks `salinity`, if the request gave one."""
    panels = {"ratios": _ratios, "tensions": _tensions, "volumes": _rack}
    chosen = list(panels.values()) if view == "all" else [panels[view]]
    if len({point.value for point in scan.points}) == 1:
        # One tube makes no curve.
        chosen = [_rack]
    figure.set_size_inches(6.4, 1.0 + 2.1 * len(chosen))
    column = figure.subplots(len(chosen), sharex=True, squeeze=False)[:, 0]
    for panel, axes in zip(chosen, column, strict=True):
        panel(axes, scan)
        low, high = axes.get_xlim()
        if scan.variable == "salinity" and salinity is not None and low <= salinity <= high:
            axes.axvline(salinity, color=COLOURS.given, linewidth=1.2)
        axes.legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncols=4, borderaxespad=0, columnspacing=1.2)
    say_what_for(figure, scan.optimum.flash.holds_for if scan.optimum else None)
    column[-1].set_xlabel(label(axis_label(scan.variable, scan.chemical, scan.salinity_unit), 70))


def _column(scan: ScanResult, name: str) -> Floats:
    return np.array([getattr(point, name) for point in sorted(scan.points, key=lambda point: point.value)], dtype=float)


def _curves(axes: Axes, scan: ScanResult, suffix: str) -> None:
    x = _column(scan, "value")
    for liquid, colour, style in (("oil", COLOURS.oil, "-"), ("water", COLOURS.brine, "--")):
        axes.plot(x, _column(scan, f"{liquid}_{suffix}"), style, color=colour, label=liquid.capitalize())
    edges = [x[0], *(boundary.value for boundary in scan.boundaries), x[-1]]
    types = [boundary.below for boundary in scan.boundaries] + [
        max(scan.points, key=lambda point: point.value).winsor_type
    ]
    for k, span in enumerate(index for index, kind in enumerate(types) if kind == "III"):
        axes.axvspan(
            edges[span],
            edges[span + 1],
            color=TYPE_COLOURS["III"],
            alpha=0.18,
            linewidth=0,
            label=None if k else "Type III",
        )
    if scan.optimum:
        axes.axvline(scan.optimum.value, color=COLOURS.guide, linestyle=":", label="Optimum")
    axes.grid(axis="y")


def _ratios(axes: Axes, scan: ScanResult) -> None:
    _curves(axes, scan, "ratio")
    axes.set_ylabel("Solubilization\nratio (mL/mL)")
    ratio = scan.optimum.flash.solubilization_ratio.oil if scan.optimum else None
    axes.set_ylim(0, min(axes.get_ylim()[1], RATIO_AXIS_IN_OPTIMA * ratio) if ratio else None)


def _tensions(axes: Axes, scan: ScanResult) -> None:
    _curves(axes, scan, "ift_mn_per_m")
    axes.set_ylabel("Interfacial\ntension (mN/m)")
    if any(point.oil_ift_mn_per_m or point.water_ift_mn_per_m for point in scan.points):
        log_scale(axes)


def _rack(axes: Axes, scan: ScanResult) -> None:
    shown = slice(None, None, math.ceil(len(scan.points) / MOST_PIPETTES))
    x = _column(scan, "value")[shown]
    gaps = np.diff(np.unique(x))
    width = 0.62 * (gaps.min() if gaps.size else 1.0)
    bottom = np.zeros(x.size)
    for name, colour in (
        ("excess_brine", COLOURS.brine),
        ("microemulsion", COLOURS.microemulsion),
        ("excess_oil", COLOURS.oil),
    ):
        heights = _column(scan, name)[shown]
        style = {"facecolor": colour, "edgecolor": "white", "linewidth": 0.4}
        _bars(axes, x, width, bottom, bottom + heights, label=name.replace("_", " ").capitalize(), **style)
        bottom = bottom + heights
    _bars(
        axes,
        x,
        width,
        np.zeros(x.size),
        np.full(x.size, 1.06),
        facecolor="none",
        edgecolor=COLOURS.guide,
        linewidth=0.7,
    )
    axes.set_ylabel("Volume fraction")
    axes.set_ylim(0, 1.08)
    if not gaps.size:
        axes.set(xlim=(x[0] - 2.0, x[0] + 2.0), xticks=x[:1])


def _bars(axes: Axes, x: Floats, width: float, bottom: Floats, top: Floats, **style: Any) -> None:
    """As one collection. `Axes.bar` makes a patch of each, which takes a quarter of the plot's time."""
    left, right = x - width / 2.0, x + width / 2.0
    corners = np.array([(left, bottom), (right, bottom), (right, top), (left, top)])
    axes.add_collection(PolyCollection(list(corners.transpose(2, 0, 1)), **style))
    axes.autoscale_view()

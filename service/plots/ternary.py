"""Curves, tie lines and points on a triangle.

The triangle is drawn by hand on plain axes. A ternary projection spends a second on placing its labels.
"""

from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from models.arrays import Floats
from service.plots.canvas import label
from service.plots.colours import COLOURS, TYPE_COLOURS

TRIANGLE = "triangle"
HEIGHT = 3.0**0.5 / 2.0
TICKS = (0.2, 0.4, 0.6, 0.8)
# These are shares of a side.
TICK_LENGTH, TICK_TO_NUMBER = 0.015, 0.05
# Where nothing lies higher than this, only the base is drawn, stretched.
LOW = 0.3

FITTED_LINE: dict[str, Any] = {
    "color": COLOURS.model, "linewidth": 0.8, "marker": "o", "markersize": 5.5, "markerfacecolor": "white",
    "clip_on": False, "zorder": 3, "label": "Fitted tie line",
}  # fmt: skip
MEASURED_LINE: dict[str, Any] = {
    "color": COLOURS.given, "linewidth": 0.8, "linestyle": (0, (4, 3)), "marker": "o", "markersize": 3,
    "clip_on": False, "zorder": 4, "label": "Measured tie line",
}  # fmt: skip
FITTED_TRIANGLE = FITTED_LINE | {"marker": "s", "markersize": 7, "label": "Fitted triangle"}
MEASURED_TRIANGLE = MEASURED_LINE | {"linewidth": 1.4, "marker": "s", "markersize": 4, "label": "Measured triangle"}
CLOUD_POINT = MEASURED_LINE | {"linestyle": "none", "marker": "x", "markersize": 5, "label": "Cloud point"}


class Scene(NamedTuple):
    """Each array has a row for each point: left corner, right corner, top."""

    binodals: list[Floats]
    sketches: list[Floats]
    tie_lines: list[Floats]
    triangles: list[Floats]
    plait_points: Floats
    feed: Floats
    measured: Floats
    measured_tie_lines: Sequence[Floats] = ()
    fitted_tie_lines: Sequence[Floats] = ()
    measured_triangles: Sequence[Floats] = ()
    fitted_triangles: Sequence[Floats] = ()
    cloud_points: Sequence[Floats] = ()
    band: Sequence[Floats] = ()

    def height(self) -> float:
        """The most of the top corner's component in anything but a sketch, which may run off the top."""
        parts = self._replace(sketches=[])
        points = np.concatenate([np.reshape(each, (-1, 3)) for part in parts for each in part] + [np.zeros((1, 3))])
        return float(np.nanmax(points[:, 2] / np.maximum(points.sum(axis=1), 1e-300)))

    def is_low(self) -> bool:
        return 0.0 < self.height() < LOW


def draw_triangle(figure: Figure, scene: Scene, corners: Sequence[str], title: str) -> None:
    figure.set_size_inches(6.4, 4.6 if scene.is_low() else 6.0)
    add_triangle(figure, (1, 1, 1), scene, corners)
    figure.suptitle(title, x=0.02, horizontalalignment="left", fontsize=11)
    if scene.is_low():
        add_legend(figure, "outside lower center", 3)
    else:
        add_legend(figure, "upper right")


def add_triangle(figure: Figure, position: tuple[int, int, int], scene: Scene, corners: Sequence[str]) -> Axes:
    if scene.is_low():
        return _add_base(figure, position, scene, corners)
    axes = figure.add_subplot(
        *position, label=TRIANGLE, aspect="equal", xlim=(-0.06, 1.06), ylim=(-0.13, HEIGHT + 0.07)
    )
    axes.set_axis_off()
    _frame(axes)
    left, right, top = (label(name, 24) for name in corners)
    axes.text(-0.05, -0.08, left, horizontalalignment="left", verticalalignment="top", fontweight="bold")
    axes.text(1.05, -0.08, right, horizontalalignment="right", verticalalignment="top", fontweight="bold")
    axes.text(0.5, HEIGHT + 0.025, top, horizontalalignment="center", fontweight="bold")
    _paint(axes, scene, _on_the_page)
    return axes


def _add_base(figure: Figure, position: tuple[int, int, int], scene: Scene, corners: Sequence[str]) -> Axes:
    left, right, top = (label(name, 24) for name in corners)
    axes = figure.add_subplot(*position, label=TRIANGLE, xlim=(0, 1), ylim=(0, 1.12 * scene.height()), ylabel=top)
    axes.set_xlabel("The base of the triangle, stretched upward", fontsize=9, labelpad=16)
    for x, name, side in ((0, left, "left"), (1, right, "right")):
        axes.annotate(name, (x, 0), (0, -28), "axes fraction", "offset points", fontweight="bold", ha=side)
    axes.yaxis.label.set_fontweight("bold")
    axes.spines["left"].set_visible(False)
    axes.grid(axis="y")
    upright = [np.array([(1.0 - share, share, 0.0), (0.0, share, 1.0 - share)]) for share in TICKS]
    axes.plot(*_stretched(_as_one_line(upright)), color=COLOURS.grid, linewidth=0.8, zorder=0)
    axes.plot(*_stretched(np.eye(3)[[0, 2, 1]]), color=COLOURS.guide, linewidth=0.8, zorder=1)
    _paint(axes, scene, _stretched)
    return axes


def _stretched(points: Floats) -> tuple[Floats, ...]:
    x, y = _on_the_page(points)
    return x, y / HEIGHT


def _on_the_page(points: Floats) -> tuple[Floats, ...]:
    _, right, top = (points / points.sum(axis=1, keepdims=True)).T
    return right + 0.5 * top, HEIGHT * top


def _frame(axes: Axes) -> None:
    """A corner's scale is on the side that leads to it anticlockwise, and each tick continues its grid line."""
    corners = np.eye(3)
    grid = []
    ticks = []
    for own in range(3):
        corner = corners[own]
        before = corners[own - 1]
        after = corners[(own + 1) % 3]
        for share in TICKS:
            start, end = share * corner + (1.0 - share) * before, share * corner + (1.0 - share) * after
            grid.append(np.array([start, end]))
            ticks.append(np.array([start, start + TICK_LENGTH * (before - after)]))
            (x,), (y,) = _on_the_page(np.array([start + TICK_TO_NUMBER * (before - after)]))
            axes.text(x, y, f"{share:g}", horizontalalignment="center", verticalalignment="center", fontsize=8.5)
    axes.plot(*_on_the_page(_as_one_line(grid)), color=COLOURS.grid, linewidth=0.8, zorder=0)
    axes.plot(
        *_on_the_page(_as_one_line([corners[[0, 1, 2, 0]], *ticks])), color=COLOURS.guide, linewidth=0.8, zorder=1
    )


def _as_one_line(curves: Sequence[Floats]) -> Floats:
    """With gaps between them. Matplotlib's time goes by the number of lines, and hardly by their length."""
    gap = np.full((1, 3), np.nan)
    return np.concatenate([part for points in curves for part in (points.reshape(-1, 3), gap)])


def add_legend(figure: Figure, place: Literal["upper right", "outside lower center"], columns: int = 1) -> None:
    """One entry for each name in the triangles."""
    entries = {
        name: handle
        for axes in figure.axes
        if axes.get_label() == TRIANGLE
        for handle, name in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if entries:
        figure.legend(entries.values(), entries.keys(), loc=place, ncols=columns)


def _paint(axes: Axes, scene: Scene, place: Callable[[Floats], tuple[Floats, ...]]) -> None:
    for polygon in scene.band:
        axes.fill(*place(polygon), facecolor=(COLOURS.model, 0.15), linewidth=0.0, label="90 % error band")
    for corners in scene.triangles:
        axes.fill(
            *place(corners), facecolor=(TYPE_COLOURS["III"], 0.45), edgecolor=TYPE_COLOURS["III"], label="Three phases"
        )
    styles: tuple[tuple[Sequence[Floats], dict[str, Any]], ...] = (
        (scene.tie_lines, {"color": COLOURS.guide, "linewidth": 0.7, "label": "Tie line"}),
        (
            scene.sketches,
            {"color": COLOURS.model, "linewidth": 1.0, "linestyle": "--", "label": "Mu's construction"},
        ),
        (scene.binodals, {"color": COLOURS.model, "linewidth": 1.8, "label": "Binodal"}),
        (scene.fitted_tie_lines, FITTED_LINE),
        (scene.measured_tie_lines, MEASURED_LINE),
        ([corners[[0, 1, 2, 0]] for corners in scene.fitted_triangles], FITTED_TRIANGLE),
        ([corners[[0, 1, 2, 0]] for corners in scene.measured_triangles], MEASURED_TRIANGLE),
        (scene.cloud_points, CLOUD_POINT),
    )
    for curves, style in styles:
        if curves:
            axes.plot(*place(_as_one_line(curves)), **style)
    marks = (
        (scene.plait_points, "o", "white", "Plait point"),
        (scene.feed, "*", COLOURS.given, "Feed"),
        (scene.measured, "^", COLOURS.given, "Measured"),
    )
    for points, marker, colour, name in marks:
        if (points := points[points.sum(axis=1) > 0.0]).size:
            size = 12 if marker == "*" else 5
            axes.plot(
                *place(points),
                marker,
                markerfacecolor=colour,
                markeredgecolor=COLOURS.given,
                markersize=size,
                label=name,
                clip_on=False,
                zorder=5,
            )

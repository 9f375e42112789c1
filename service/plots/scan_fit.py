"""A scan fit on its readings, with bands and error bars, above its residuals and its tubes' types."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from service.fitting.results.fit import Band, FitResult, Residual, TubeTypes
from service.fitting.results.optimum import ScanCrossing
from service.microemulsion.inputs.axes import axis_label
from service.plots.canvas import log_scale, range_around, ring, say_what_for
from service.plots.colours import COLOURS, TYPE_COLOURS

RATIO, VOLUME, TENSION = "Solubilization ratio (mL/mL)", "Volume fraction", "Tension (mN/m)"
# A tension's band can span many decades. Its axis goes this factor beyond the readings, and no further.
TENSION_MARGIN = 3.0
# A curve that runs off beyond its readings is cut at this multiple of the highest.
HEADROOM = 1.5


class Style(NamedTuple):
    panel: str
    name: str
    colour: str
    marker: str


STYLES = {
    "oil_ratio": Style(RATIO, "Oil", COLOURS.oil, "o"),
    "water_ratio": Style(RATIO, "Water", COLOURS.brine, "s"),
    "pipette_oil_ratio": Style(RATIO, "Oil, from levels", COLOURS.oil, "^"),
    "pipette_water_ratio": Style(RATIO, "Water, from levels", COLOURS.brine, "D"),
    "excess_oil": Style(VOLUME, "Excess oil", COLOURS.oil, "o"),
    "microemulsion": Style(VOLUME, "Microemulsion", COLOURS.microemulsion, "^"),
    "excess_brine": Style(VOLUME, "Excess brine", COLOURS.brine, "s"),
    "ift_mn_per_m": Style(TENSION, "Spinning drop", COLOURS.microemulsion, "v"),
    "oil_ift_mn_per_m": Style(TENSION, "Against oil", COLOURS.oil, "o"),
    "water_ift_mn_per_m": Style(TENSION, "Against brine", COLOURS.brine, "s"),
}
TYPE_ROWS = ("I", "III", "II", "IV", "none")


def draw_scan_fit(figure: Figure, fit: FitResult) -> None:
    assert fit.formulation is not None
    panels = list(dict.fromkeys(STYLES[band.series].panel for band in fit.bands))
    heights = [2.8] * len(panels)
    if panels:
        heights.append(1.2)
    if fit.tubes:
        heights.append(1.3)
    figure.set_size_inches(6.4, 1.0 + sum(heights))
    column = figure.subplots(len(heights), height_ratios=heights, sharex=True, squeeze=False)[:, 0]
    for band in fit.bands:
        rows = [row for row in fit.residuals if row.series == band.series]
        _curve(column[panels.index(STYLES[band.series].panel)], band, rows)
        _residuals(column[len(panels)], band.series, rows)
    for axes, panel in zip(column, panels, strict=False):
        if fit.crossing and panel != TENSION:
            draw_crossing(axes, fit.crossing, has_ratios=panel == RATIO)
        _outliers(axes, [row for row in fit.residuals if STYLES[row.series].panel == panel], fit.bad_tubes or [])
        axes.set_ylabel(panel)
        axes.grid(axis="y")
        axes.legend()
        scale_to_readings(axes, panel, [row.observed for row in fit.residuals if STYLES[row.series].panel == panel])
    if fit.tubes:
        _types(column[-1], fit.tubes)
    left, right = range_around([*(row.x for row in fit.residuals), *(tube.salinity for tube in fit.tubes)])
    limits = fit.type_iii_range
    if limits is not None and limits.lower is not None:
        for axes in column:
            axes.axvspan(
                limits.lower, limits.upper or right, color=TYPE_COLOURS["III"], alpha=0.18, linewidth=0, zorder=0
            )
    column[0].set_xlim(left, right)
    title = "95 % bands for the curve and a new reading. " if panels else ""
    column[0].set_title(title + ("Type III is shaded." if limits else ""))
    say_what_for(figure, fit.holds_for)
    column[-1].set_xlabel(axis_label("salinity", None, fit.formulation.salinity_unit))


def scale_to_readings(axes: Axes, panel: str, observed: list[float]) -> None:
    if panel == TENSION:
        axes.set_ylim(min(observed) / TENSION_MARGIN, max(observed) * TENSION_MARGIN)
        log_scale(axes)
    else:
        axes.set_ylim(min(0.0, range_around(observed)[0]), HEADROOM * max(1e-9, *observed))


def draw_crossing(axes: Axes, crossing: ScanCrossing, has_ratios: bool) -> None:
    """With its intervals. An axis of volumes has no place for its ratio."""
    salinity, ratio, name = crossing.salinity, crossing.solubilization_ratio, "Crossing, with no model"
    left, right = salinity.interval or [salinity.value] * 2
    if not has_ratios:
        axes.axvspan(left, right, color=COLOURS.given, alpha=0.15, linewidth=0, label=name)
        return
    bottom, top = ratio.interval or [ratio.value] * 2
    axes.plot(
        [left, right, np.nan, *[salinity.value] * 2],
        [*[ratio.value] * 2, np.nan, bottom, top],
        color=COLOURS.given,
        zorder=5,
    )
    axes.plot(
        salinity.value,
        ratio.value,
        "X",
        color=COLOURS.given,
        markeredgecolor="white",
        markersize=8,
        zorder=6,
        label=name,
    )


def _curve(axes: Axes, band: Band, rows: list[Residual]) -> None:
    style = STYLES[band.series]
    colour = style.colour
    axes.fill_between(band.x, band.prediction_lower, band.prediction_upper, color=colour, alpha=0.1, linewidth=0)
    axes.fill_between(band.x, band.fit_lower, band.fit_upper, color=colour, alpha=0.25, linewidth=0)
    axes.plot(band.x, band.predicted, color=colour)
    x, observed, spread = np.array([(row.x, row.observed, row.standard_deviation) for row in rows], dtype=float).T
    axes.errorbar(
        x, observed, spread, fmt=style.marker, color=colour, markersize=4.5, capsize=2, linewidth=1, label=style.name
    )


def _outliers(axes: Axes, rows: list[Residual], bad_tubes: list[int]) -> None:
    if flagged := [row for row in rows if row.outlier]:
        are_left_out = all(row.point in bad_tubes for row in flagged)
        x, observed = np.array([(row.x, row.observed) for row in flagged]).T
        ring(axes, x, observed, "Left out of the fit" if are_left_out else "Far from the fit")


def _residuals(axes: Axes, series: str, rows: list[Residual]) -> None:
    style = STYLES[series]
    x, residual, spread = np.array([(row.x, row.residual, row.standard_deviation) for row in rows], dtype=float).T
    flagged = np.array([row.outlier for row in rows], dtype=bool)
    axes.plot(x, residual / spread, style.marker, color=style.colour, markersize=4)
    ring(axes, x[flagged], (residual / spread)[flagged])
    axes.axhline(0, color=COLOURS.guide, linewidth=0.8)
    axes.set_ylabel("Residual\nover its noise")


def _types(axes: Axes, tubes: list[TubeTypes]) -> None:
    shown = [kind for kind in TYPE_ROWS if any(kind in (tube.seen, tube.fitted) for tube in tubes)]
    seen = [(tube.salinity, shown.index(tube.seen)) for tube in tubes if tube.seen]
    fitted = [(tube.salinity, shown.index(tube.fitted)) for tube in tubes]
    axes.plot(*np.transpose(fitted), "o", markersize=9, markerfacecolor="none", color=COLOURS.model, label="Fitted")
    if seen:
        axes.plot(*np.transpose(seen), "o", markersize=4, color=COLOURS.given, label="Seen")
    axes.set(yticks=range(len(shown)), yticklabels=shown, ylim=(-0.6, len(shown) - 0.4), ylabel="Type")
    axes.legend(loc="upper left", ncols=2)

"""A scan fit on its readings, with bands and error bars, above its residuals and its tubes' types."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from service.fitting.results.fit import Band, FitResult, Residual, TubeTypes
from service.fitting.results.optimum import ScanCrossing
from service.microemulsion.inputs.axes import axis_label
from service.plots.canvas import BLUE, GREEN, GREY, INK, PURPLE, VERMILION, log_scale, ring, say_what_for

RATIO, VOLUME, TENSION = "Solubilization ratio (mL/mL)", "Volume fraction", "Tension (mN/m)"
# A tension's band can span many decades. Its axis goes this factor beyond the readings, and no further.
TENSION_MARGIN = 30.0
# A curve that runs off beyond its readings is cut at this multiple of the highest.
HEADROOM = 1.6


class Style(NamedTuple):
    panel: str
    name: str
    colour: str
    marker: str


STYLES = {
    "oil_ratio": Style(RATIO, "Oil", VERMILION, "o"),
    "water_ratio": Style(RATIO, "Water", BLUE, "s"),
    "pipette_oil_ratio": Style(RATIO, "Oil, from levels", VERMILION, "^"),
    "pipette_water_ratio": Style(RATIO, "Water, from levels", BLUE, "D"),
    "excess_oil": Style(VOLUME, "Excess oil", VERMILION, "o"),
    "microemulsion": Style(VOLUME, "Microemulsion", GREEN, "^"),
    "excess_brine": Style(VOLUME, "Excess brine", BLUE, "s"),
    "ift_mn_per_m": Style(TENSION, "Spinning drop", PURPLE, "v"),
    "oil_ift_mn_per_m": Style(TENSION, "Against oil", VERMILION, "o"),
    "water_ift_mn_per_m": Style(TENSION, "Against brine", BLUE, "s"),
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
        observed = [row.observed for row in fit.residuals if STYLES[row.series].panel == panel]
        if panel == TENSION:
            axes.set_ylim(min(observed) / TENSION_MARGIN, max(observed) * TENSION_MARGIN)
            log_scale(axes)
        elif 0.0 < (top := HEADROOM * max(observed)) < axes.get_ylim()[1]:
            axes.set_ylim(min(0.0, *observed), top)
    if fit.tubes:
        _types(column[-1], fit.tubes)
    limits, (left, right) = fit.type_iii_range, column[0].get_xlim()
    if limits is not None and limits.lower is not None:
        for axes in column:
            axes.axvspan(limits.lower, limits.upper or right, color=GREEN, alpha=0.1, linewidth=0)
        column[0].set_xlim(left, right)
    title = "95 % bands for the curve and a new reading. " if panels else ""
    column[0].set_title(title + ("Type III is shaded." if limits else ""))
    say_what_for(figure, fit.holds_for)
    column[-1].set_xlabel(axis_label("salinity", None, fit.formulation.salinity_unit))


def draw_crossing(axes: Axes, crossing: ScanCrossing, has_ratios: bool) -> None:
    """With its intervals. An axis of volumes has no place for its ratio."""
    salinity, ratio, name = crossing.salinity, crossing.solubilization_ratio, "Crossing, with no model"
    left, right = salinity.interval or [salinity.value] * 2
    if not has_ratios:
        axes.axvspan(left, right, color=INK, alpha=0.15, linewidth=0, label=name)
        return
    bottom, top = ratio.interval or [ratio.value] * 2
    axes.plot(
        [left, right, np.nan, *[salinity.value] * 2], [*[ratio.value] * 2, np.nan, bottom, top], color=INK, zorder=5
    )
    axes.plot(salinity.value, ratio.value, "X", color=INK, markeredgecolor="white", markersize=8, zorder=6, label=name)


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
    axes.axhline(0, color=GREY, linewidth=0.8)
    axes.set_ylabel("Residual\nover its noise")


def _types(axes: Axes, tubes: list[TubeTypes]) -> None:
    shown = [kind for kind in TYPE_ROWS if any(kind in (tube.seen, tube.fitted) for tube in tubes)]
    seen = [(tube.salinity, shown.index(tube.seen)) for tube in tubes if tube.seen]
    fitted = [(tube.salinity, shown.index(tube.fitted)) for tube in tubes]
    axes.plot(*np.transpose(fitted), "o", markersize=9, markerfacecolor="none", color=GREY, label="Fitted")
    if seen:
        axes.plot(*np.transpose(seen), "o", markersize=4, color=INK, label="Seen")
    axes.set(yticks=range(len(shown)), yticklabels=shown, ylim=(-0.6, len(shown) - 0.4), ylabel="Type")
    axes.legend(loc="upper left", ncols=2)

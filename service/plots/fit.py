"""A fit on its data, with bands and error bars, above its residuals."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from service.fitting.results import FitResult, Residual
from service.microemulsion.axes import axis_label
from service.plots.canvas import CYCLE, GREY, INK, MARKERS, label, log_scale

QUANTITIES = {
    "optimum_trend": "optimum salinity",
    "binodal": "surfactant volume fraction",
    "tie_lines": "mole fraction",
    "co2_tension": "tension (mN/m)",
}
X_LABELS = {"binodal": "Oil over oil plus brine", "co2_tension": "Pressure (MPa)"}


def draw(figure: Figure, fit: FitResult, kind: str) -> None:
    """A scan is drawn against salinity. Other fits have several variables, so predicted is drawn against measured."""
    figure.set_size_inches(6.4, 5.8)
    main, below = figure.subplots(2, height_ratios=(2.6, 1), sharex=bool(fit.bands))
    relative = kind == "tie_lines"
    for k, series in enumerate(fit.statistics_by_series):
        rows = [row for row in fit.residuals if row.series == series and (row.observed > 0.0 or not relative)]
        colour, marker = CYCLE[k % len(CYCLE)], MARKERS[k % len(MARKERS)]
        name = label(series.replace("_", " ").replace(".", ": "))
        x, observed, predicted, spread = (
            np.array([(r.x, r.observed, r.predicted, r.standard_deviation) for r in rows], dtype=float).reshape(-1, 4).T
        )
        for band in (band for band in fit.bands if band.series == series):
            main.fill_between(
                band.x, band.prediction_lower, band.prediction_upper, color=colour, alpha=0.1, linewidth=0
            )
            main.fill_between(band.x, band.fit_lower, band.fit_upper, color=colour, alpha=0.25, linewidth=0)
            main.plot(band.x, band.predicted, color=colour)
            main.errorbar(
                x,
                observed,
                spread,
                fmt=marker,
                color=colour,
                markersize=4.5,
                capsize=2,
                linewidth=1,
                label=name,
            )
        if not fit.bands:
            main.plot(observed, predicted, marker, color=colour, markersize=4, label=name)
        errors = 100.0 * (1.0 - predicted / observed) if relative else observed - predicted
        below.plot(x, errors, marker, color=colour, markersize=4)
        flagged = np.array([row.outlier for row in rows], dtype=bool)
        below.plot(x[flagged], errors[flagged], "o", markersize=11, markerfacecolor="none", color=INK)
    below.axhline(0, color=GREY, linewidth=0.8)
    below.set(ylabel="Residual (%)" if relative else "Residual", xlabel=X_LABELS.get(kind, "Observation"))
    if fit.bands and fit.formulation:
        is_ratio = any("ratio" in series for series in fit.statistics_by_series)
        main.set(
            title="95 % bands for the curve and for a new reading",
            ylabel="Solubilization ratio (mL/mL)" if is_ratio else "Volume fraction",
        )
        below.set_xlabel(axis_label("salinity", None, fit.formulation.salinity_unit))
    else:
        _parity(main, fit.residuals, QUANTITIES[kind], relative)
    if len(fit.statistics_by_series) > 1 or fit.bands:
        main.legend()
    main.grid(axis="y")


def _parity(axes: Axes, rows: list[Residual], quantity: str, logarithmic: bool) -> None:
    values = [row.observed for row in rows if row.observed > 0.0 or not logarithmic]
    axes.plot([min(values), max(values)], [min(values), max(values)], color=GREY, linewidth=0.8, zorder=0)
    axes.set(xlabel=f"Measured {quantity}", ylabel=f"Fitted {quantity}")
    if logarithmic:
        log_scale(axes, both=True)

"""A fit against its data."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from service.fitting.kinds import FitKind
from service.fitting.results.fit import FitResult, Residual
from service.plots.canvas import label, log_scale, ring, series_style
from service.plots.colours import COLOURS
from service.plots.lle import draw_diagrams
from service.plots.ranking import draw_ranking
from service.plots.scan_fit import draw_scan_fit


def draw(figure: Figure, fit: FitResult, kind: FitKind[Any, Any], view: str = "scans") -> None:
    """The picture that says most about this kind of fit, unless `view` asks for `parity` or a winner's `diagram`."""
    summary = fit.tie_lines
    diagrams = (summary.diagrams_on_basis or summary.diagrams) if summary else []
    if fit.ranking and view not in ("parity", "diagram"):
        draw_ranking(figure, fit.ranking)
    elif kind.plot == "scan":
        draw_scan_fit(figure, fit)
    elif summary and diagrams and view != "parity":
        rmsd = summary.rmsd_on_basis if summary.diagrams_on_basis else summary.rmsd
        remarks = [f"RMSD {rmsd:.2g}"] if rmsd is not None else []
        remarks += ["diagram not right"] if summary.diagram_check.is_right is False else []
        draw_diagrams(figure, diagrams, ", ".join(remarks))
    else:
        _against_measured(figure, fit, kind)


def _against_measured(figure: Figure, fit: FitResult, kind: FitKind[Any, Any]) -> None:
    figure.set_size_inches(6.4, 5.8)
    main, below = figure.subplots(2, height_ratios=(2.6, 1))
    relative = kind.spans_decades
    for k, series in enumerate(fit.statistics_by_series):
        rows = [row for row in fit.residuals if row.series == series and (row.observed > 0.0 or not relative)]
        style = series_style(k) if len(fit.statistics_by_series) > 1 else {"color": COLOURS.model, "marker": "o"}
        name = label(series.replace("_", " ").replace(".", ": "))
        x, observed, predicted = np.array([(row.x, row.observed, row.predicted) for row in rows]).reshape(-1, 3).T
        # Where there is no variable to plot against, x is the observation's index.
        x = x if kind.variable else x + 1
        main.plot(observed, predicted, linestyle="none", markersize=4, label=name, **style)
        errors = 100.0 * (1.0 - predicted / observed) if relative else observed - predicted
        below.plot(x, errors, linestyle="none", markersize=4, **style)
        flagged = np.array([row.outlier for row in rows], dtype=bool)
        ring(below, x[flagged], errors[flagged])
    below.axhline(0, color=COLOURS.guide, linewidth=0.8)
    below.set(
        ylabel="Residual (%)" if relative else "Residual",
        xlabel=kind.variable or kind.point_noun.capitalize(),
    )
    if len({row.x for row in fit.residuals}) == 1:
        below.set_xticks(x[:1])
    elif kind.variable is None:
        below.xaxis.set_major_locator(MaxNLocator(integer=True))
    _parity(main, fit.residuals, kind.quantity, relative)
    if len(fit.statistics_by_series) > 1:
        main.legend()
    main.grid(axis="y")


def _parity(axes: Axes, rows: list[Residual], quantity: str, logarithmic: bool) -> None:
    values = [row.observed for row in rows if row.observed > 0.0 or not logarithmic]
    axes.plot([min(values), max(values)], [min(values), max(values)], color=COLOURS.guide, linewidth=0.8, zorder=0)
    axes.set(xlabel=f"Measured {quantity}", ylabel=f"Fitted {quantity}")
    if logarithmic:
        log_scale(axes, both=True)

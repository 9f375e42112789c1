"""A campaign: every scan with the one model through it, or the model's optima against the scans' own."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from models.microemulsion.phases import EXCESS_BRINE, EXCESS_OIL, TYPE_III
from service.errors import InvalidInput
from service.fitting.campaign.own_scans import own_request
from service.fitting.campaign.schema import CompletedCampaignFit
from service.fitting.results.campaign import ScanReport
from service.fitting.results.fit import FitResult
from service.microemulsion.inputs.axes import axis_label
from service.planning.fitted_campaign import FittedCampaign
from service.plots import SCANS_PER_PAGE, FitView, outcomes_to_compare
from service.plots.canvas import label, range_around, say_what_for
from service.plots.colours import COLOURS, TYPE_COLOURS
from service.plots.scan_fit import RATIO, STYLES, TENSION, draw_crossing, scale_to_readings
from service.scans.predictions import predict_series
from service.scans.readings import read_tubes
from solvers.microemulsion.flash import flash

COLUMNS, CURVE_POINTS = 4, 241
PHASE_OF = {"oil_ratio": EXCESS_OIL, "water_ratio": EXCESS_BRINE}


def draw(figure: Figure, request: CompletedCampaignFit, result: FitResult, view: FitView, page: int) -> None:
    campaign = FittedCampaign(request, result)
    salinity = axis_label("salinity", None, campaign.formulation.salinity_unit)
    names = {"optimum_salinity": salinity.replace("Salinity", "S*"), "optimum_solubilization_ratio": "σ*"}
    outcomes = outcomes_to_compare(campaign.summary)
    if view == "parity" and outcomes:
        figure.set_size_inches(max(4.5 * len(outcomes), 6.0), 4.4)
        for axes, outcome in zip(figure.subplots(1, len(outcomes), squeeze=False)[0], outcomes, strict=True):
            _parity(axes, campaign.summary.scans, outcome, names[outcome])
        say_what_for(figure, "each scan's own brine, oil and conditions")
    else:
        _page_of_scans(figure, campaign, page, salinity)


def _page_of_scans(figure: Figure, campaign: FittedCampaign, page: int, salinity: str) -> None:
    reports = campaign.summary.scans
    pages = math.ceil(len(reports) / SCANS_PER_PAGE)
    if page > pages:
        raise InvalidInput(f"The plot has {pages} {'page' if pages == 1 else 'pages'}.", "page", page)
    shown = range(len(reports))[(page - 1) * SCANS_PER_PAGE :][:SCANS_PER_PAGE]
    columns = min(COLUMNS, len(shown))
    rows = math.ceil(len(shown) / columns)
    figure.set_size_inches(max(0.4 + 2.7 * columns, 7.0), 1.0 + 2.0 * rows)
    series: list[str] = []
    for place, scan in enumerate(shown, start=1):
        series += _scan(figure.add_subplot(rows, columns, place), campaign, scan)
    styles = [STYLES[name] for name in dict.fromkeys(series)]
    keys = [Line2D([], [], color=style.colour, marker=style.marker, label=style.name) for style in styles]
    if keys:
        figure.legend(handles=keys, loc="outside upper right", ncols=4)
    note = "Lines are the straight trend, with Type III shaded. Black marks a crossing." + (
        f" Page {page} of {pages}." if pages > 1 else ""
    )
    figure.supxlabel(f"{salinity}. {note}", fontsize=10)


def _scan(axes: Axes, campaign: FittedCampaign, index: int) -> list[str]:
    """Return the series that were drawn: those that share an axis with the scan's first."""
    model = campaign.model
    scan = campaign.model.scans[index]
    report = campaign.summary.scans[index]
    rack = read_tubes(own_request(model.request, scan).formulation, scan.observations)
    salinities = np.linspace(0.97 * rack.cells.salinity.min(), 1.03 * rack.cells.salinity.max(), CURVE_POINTS)
    states = model.states.take(np.full(CURVE_POINTS, index))
    equilibrium = flash(campaign.trial.system, model.cells(campaign.trial, states, salinities))
    measured = list(dict.fromkeys(reading.series for reading in rack.readings))
    # Tensions are drawn only for a scan that has nothing else.
    panels = [STYLES[name].panel for name in measured]
    panel = next((each for each in panels if each != TENSION), TENSION if panels else "")
    series = [name for name in measured if STYLES[name].panel == panel]
    for name, curve in zip(series, predict_series(equilibrium, series), strict=True):
        colour, marker = STYLES[name].colour, STYLES[name].marker
        phase = PHASE_OF.get(name.removeprefix("pipette_"))
        axes.plot(
            salinities,
            curve if phase is None else np.where(equilibrium.split.phases[phase] > 0.0, curve, np.nan),
            color=colour,
        )
        axes.plot(
            *np.transpose([(each.x, each.observed) for each in rack.readings if each.series == name]),
            marker,
            color=colour,
            markersize=3.5,
        )
    if report.crossing and series:
        draw_crossing(axes, report.crossing, has_ratios=panel == RATIO)
    if not series:
        for salinity, seen in zip(rack.cells.salinity, rack.seen, strict=True):
            axes.text(
                salinity, 0.5, seen.winsor_type or "?", ha="center", fontsize=7, transform=axes.get_xaxis_transform()
            )
    is_three = (equilibrium.split.winsor_type == TYPE_III).tolist()
    axes.fill_between(
        salinities,
        0,
        1,
        where=is_three,
        color=TYPE_COLOURS["III"],
        alpha=0.18,
        linewidth=0,
        transform=axes.get_xaxis_transform(),
    )
    title = axes.set_title(label(report.name, 30) + (" (disagrees)" if report.disagrees else ""), fontsize=9)
    if report.disagrees:
        title.set_bbox({"facecolor": (COLOURS.doubt, 0.35), "linewidth": 0, "pad": 2})
    axes.set(xlim=(salinities[0], salinities[-1] + 1e-9), **({} if series else {"yticks": []}))
    axes.set_ylabel(panel.removesuffix(" (mL/mL)"), fontsize=8)
    axes.xaxis.set_major_locator(MaxNLocator(4))
    axes.tick_params(labelsize=8)
    if series:
        scale_to_readings(axes, panel, [each.observed for each in rack.readings if each.series in series])
    return series


def _parity(axes: Axes, reports: list[ScanReport], outcome: str, quantity: str) -> None:
    known = [(report, compared) for report in reports if (compared := getattr(report, outcome)).own is not None]
    axes.set(xlabel=f"The scan's own {quantity}", ylabel=f"The model's {quantity}")
    own, modelled, left_out = np.array([(each.own, each.model, each.left_out) for _, each in known], dtype=float).T
    ends = np.array([each.own_interval for _, each in known]).T
    # A scan that no other resembles can be predicted far off. It is then drawn at the edge, as an arrowhead.
    furthest = range_around([*own, *modelled], room=0.5)
    span = range_around([*own, *modelled, *np.clip(left_out, *furthest)], room=0.08)
    axes.plot(span, span, color=COLOURS.guide, linewidth=0.8, zorder=0)
    axes.set(xlim=span, ylim=span)
    axes.errorbar(own, modelled, xerr=np.abs(ends - own), fmt="none", color=COLOURS.given, linewidth=0.8)
    axes.plot(own, modelled, "o", color=COLOURS.model, markersize=4.5, label="Fitted to all")
    hollow: dict[str, Any] = {"markersize": 8, "markerfacecolor": "none", "color": COLOURS.model}
    if np.isfinite(left_out).any():
        axes.plot(own, left_out, "o", label="With that scan left out", **hollow)
    for marker, edge, is_beyond in (("v", span[0], left_out < span[0]), ("^", span[1], left_out > span[1])):
        if is_beyond.any():
            axes.plot(own[is_beyond], np.full(is_beyond.sum(), edge), marker, clip_on=False, **hollow)
    for report, compared in known:
        if report.disagrees:
            axes.plot(compared.own, compared.model, "D", color=COLOURS.doubt, markersize=6)
            axes.annotate(
                label(report.name, 20), (compared.own, compared.model), (7, -3), textcoords="offset points", fontsize=8
            )
    axes.xaxis.set_major_locator(MaxNLocator(5))
    axes.legend(loc="upper left")

"""A fit's plots, as SVG that can stand inside a page."""

import math
import re

from service.fitting.requests import FitRequest, fitted_kind
from service.fitting.results.fit import FitResult
from service.plots import SCANS_PER_PAGE, FitView, ImageMaker, outcomes_to_compare, plot_of
from service.reports.blocks import Block, Figure, Paragraph
from solvers.deadline import check_deadline

MOST_PAGES_OF_SCANS = 4
# A wider plot could not be read if it shared the page's width with text.
WIDE_POINTS = 560
SCAN_CAPTION = "A residual beyond ±2 is more than the noise usually gives."
PARITY_CAPTION = "Fitted against measured, and the residuals. An outlier is ringed."


def fit_plot(request: FitRequest, result: FitResult, view: FitView = "scans", page: int = 1) -> ImageMaker:
    if fitted_kind(request).plot == "campaign":
        return plot_of("campaign", request, result, view, page)
    return plot_of("fit", result, fitted_kind(request), view)


def figure_blocks(request: FitRequest, result: FitResult) -> list[Block]:
    """The plot that says most comes first."""
    if result.campaign is None:
        views: dict[FitView, str] = {}
        if result.tie_lines and result.tie_lines.diagrams:
            views["diagram"] = "The fitted model's diagram, with the measured and the fitted tie lines."
        views["parity"] = SCAN_CAPTION if fitted_kind(request).plot == "scan" else PARITY_CAPTION
        if result.ranking:
            views["scans"] = "The candidates, best first."
        return [_figure(fit_plot(request, result, view), caption) for view, caption in views.items()]
    count = len(result.campaign.scans)
    blocks: list[Block] = []
    if outcomes_to_compare(result.campaign):
        caption = "The model's S* and σ* against those of each scan alone."
        blocks.append(_figure(fit_plot(request, result, "parity"), caption))
    for page in range(1, min(math.ceil(count / SCANS_PER_PAGE), MOST_PAGES_OF_SCANS) + 1):
        first = (page - 1) * SCANS_PER_PAGE + 1
        last = min(page * SCANS_PER_PAGE, count)
        which = "Each scan" if count <= SCANS_PER_PAGE else f"Scans {first} to {last} of {count}, each"
        blocks.append(_figure(fit_plot(request, result, "scans", page), f"{which} with the one model through it."))
    if count > MOST_PAGES_OF_SCANS * SCANS_PER_PAGE:
        blocks.append(Paragraph(f"Only the first {MOST_PAGES_OF_SCANS * SCANS_PER_PAGE} scans are drawn here."))
    return blocks


def _figure(plot: ImageMaker, caption: str) -> Figure:
    check_deadline()
    svg = plot("svg").decode()
    svg = re.sub(r"<metadata>.*?</metadata>", "", svg[svg.index("<svg") :], count=1, flags=re.DOTALL)
    width = float(svg.partition('width="')[2].partition("pt")[0])
    # Every plot numbers its groups from 1, and nothing refers to them.
    return Figure(re.sub(r'<g id="[^"]*"', "<g", svg), caption, is_wide=width > WIDE_POINTS)

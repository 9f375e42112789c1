"""Plots of results. Matplotlib is slow to import, so nothing here loads it until a plot is drawn."""

from collections.abc import Callable
from importlib import import_module
from typing import Literal, TypeAlias

from service.fitting.results.campaign import CampaignSummary

ImageFormat: TypeAlias = Literal["svg", "png"]
Subject: TypeAlias = Literal["scan", "map", "microemulsion", "lle", "co2", "fit", "campaign", "slugs"]
FitView: TypeAlias = Literal["scans", "parity", "diagram"]
ImageMaker: TypeAlias = Callable[[ImageFormat], bytes]

SCANS_PER_PAGE = 24


def outcomes_to_compare(campaign: CampaignSummary) -> list[str]:
    """Those that two scans or more determine. A plot of the model against one scan would be a single dot."""
    return [
        outcome
        for outcome in ("optimum_salinity", "optimum_solubilization_ratio")
        if sum(getattr(scan, outcome).own is not None for scan in campaign.scans) > 1
    ]


def plot_of(subject: Subject, *results: object) -> ImageMaker:
    """Defer the `draw(figure, *results)` of that subject's module."""

    def image(image_format: ImageFormat) -> bytes:
        from service.plots.canvas import render

        draw = import_module(f"{__name__}.{subject}").draw
        return render(lambda figure: draw(figure, *results), image_format)

    return image

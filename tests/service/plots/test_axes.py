"""A plot shows its data, at a size at which it can be read."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from service.microemulsion.diagram import DiagramRequest, diagram
from service.plots import microemulsion
from service.plots.scan_fit import TENSION, draw_scan_fit
from tests.support.calls import case, example
from tests.support.synthetic import fit


@pytest.mark.parametrize("name", ["diagram/trs_10_410_type_i", "diagram/trs_10_410_type_iii", "flash/formulation_1"])
def test_a_ternary_opens_on_its_binodals(context, name):
    found, figure = diagram(DiagramRequest(**example(f"microemulsion/{name}")), context), Figure()
    microemulsion.draw(figure, found)
    highest = max(point.surfactant for binodal in found.binodals for point in binodal.points)
    (axes,) = figure.axes
    assert highest < axes.get_ylim()[1] < 1.5 * highest


@pytest.mark.parametrize("name", ["window_skipped", "huh_constant"])
def test_no_band_sets_a_scan_s_axes(context, name):
    result, figure = fit(context, **case(f"scan_fit/{name}")[1]), Figure()
    draw_scan_fit(figure, result)
    for axes in figure.axes[:-2]:
        is_tension = axes.get_ylabel() == TENSION
        scaled = np.log if is_tension else np.array
        readings = scaled([row.observed for row in result.residuals if ("ift" in row.series) == is_tension])
        bottom, top = scaled(axes.get_ylim())
        assert bottom <= readings.min() and readings.max() < top and top - bottom < 2 * np.ptp(readings)

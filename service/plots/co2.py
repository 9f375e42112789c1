"""CO2 tension against pressure."""

import numpy as np
from matplotlib.figure import Figure

from models.ift import co2
from service.ift.co2 import Co2Result
from service.plots.canvas import CYCLE, GREY, MARKERS


def draw(figure: Figure, result: Co2Result, coefficients: co2.Coefficients) -> None:
    """A curve for each of the first few states, solid over the measured pressures and dotted beyond."""
    axes = figure.subplots()
    states = np.column_stack(np.atleast_1d(result.carbon_number, result.temperature_c, result.ethanol_mole_fraction))
    pressures, tensions = np.atleast_1d(result.pressure_mpa, result.ift_mn_per_m)
    grid = np.linspace(pressures.min(initial=4.0), pressures.max(initial=20.0), 200)
    temperatures, lowest, highest, _ = zip(*co2.MEASURED, strict=True)
    distinct = np.unique(states, axis=0)
    for (n, t, y), colour, marker in zip(distinct, CYCLE, MARKERS, strict=False):
        curve = np.maximum(co2.tension(coefficients, n, t, grid, y), 0.0)
        measured = (grid >= np.interp(t, temperatures, lowest)) & (grid <= np.interp(t, temperatures, highest))
        axes.plot(grid, curve, ":", color=colour)
        axes.plot(
            grid[measured],
            curve[measured],
            color=colour,
            label=f"C{n:g}, {t:g} °C, {100 * y:.3g} mol% ethanol",
        )
        own = (states == (n, t, y)).all(axis=1)
        axes.plot(pressures[own], tensions[own], marker, color=colour, markersize=5, clip_on=False)
        if len(distinct) == 1:
            slope, intercept = co2.pure_co2_line(n, t)
            axes.plot(grid, np.maximum(slope * grid + intercept, 0.0), "--", color=GREY, label="Pure CO2")
    axes.set(
        xlabel="Pressure (MPa)",
        ylabel="Interfacial tension (mN/m)",
        title="Dotted where pressure is outside the measurements",
    )
    axes.set_ylim(bottom=0)
    axes.grid(axis="y")
    if len(distinct):
        axes.legend()

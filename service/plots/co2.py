"""CO2 tension against pressure."""

import numpy as np
from matplotlib.figure import Figure

from service.ift.co2 import Co2Coefficients, Co2Result, is_measured_pressure
from service.plots.canvas import series_style
from service.plots.colours import COLOURS

MOST_CURVES = 8


def draw(figure: Figure, result: Co2Result, coefficients: Co2Coefficients) -> None:
    """A curve for each of the first few states, solid over the measured pressures and dotted beyond."""
    axes = figure.subplots()
    states = np.column_stack(np.atleast_1d(result.carbon_number, result.temperature_c, result.ethanol_mole_fraction))
    pressures, tensions = np.atleast_1d(result.pressure_mpa, result.ift_mn_per_m)
    grid = np.linspace(pressures.min(initial=4.0), pressures.max(initial=20.0), 200)
    distinct = np.unique(states, axis=0)
    for k, (n, t, y) in enumerate(distinct[:MOST_CURVES]):
        style = series_style(k) if len(distinct) > 1 else {"color": COLOURS.model, "marker": "o"}
        curve = coefficients.tension(n, t, grid, y)
        measured = is_measured_pressure(t, grid) if y > 0.0 else curve > 0.0
        axes.plot(grid, curve, ":", color=style["color"])
        axes.plot(grid[measured], curve[measured], color=style["color"])
        own = (states == (n, t, y)).all(axis=1)
        name = f"C{n:g}, {t:g} °C, " + (f"{100 * y:.3g} mol% ethanol" if y > 0.0 else "pure CO2")
        axes.plot(pressures[own], tensions[own], linestyle="none", markersize=5, clip_on=False, label=name, **style)
        if len(distinct) == 1 and y > 0.0:
            axes.plot(grid, coefficients.tension(n, t, grid, 0.0 * y), "--", color=COLOURS.guide, label="Pure CO2")
    axes.set(
        xlabel="Pressure (MPa)",
        ylabel="Interfacial tension (mN/m)",
        title="Dotted where pressure is outside the measurements",
    )
    axes.set_ylim(bottom=0)
    axes.grid(axis="y")
    if len(distinct):
        axes.legend()

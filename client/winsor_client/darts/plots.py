"""One page for a flood: recovery, effluent, and maps of the oil, the Winsor type and the tension."""

from os import PathLike
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, LogNorm, Normalize
from matplotlib.figure import Figure, SubFigure

from winsor_client.darts.chemistry import Floats
from winsor_client.darts.flood import History

PORE_VOLUMES = "Pore volumes injected"
# Numerical dispersion carries a trace far ahead of the slug. Its type would hide where the slug is.
LEAST_SURFACTANT = 1e-6
TYPE_COLOURS = {"none": "#e6e6e6", "I": "#56b4e9", "III": "#009e73", "II": "#e69f00", "IV": "#cc79a7"}


class Layer(NamedTuple):
    """One quantity's maps. `style` goes to Matplotlib, and `note` and `ticks` go on the colour bar."""

    name: str
    values: Floats
    style: dict[str, Any]
    note: str = ""
    ticks: tuple[str, ...] = ()


def plot_flood(history: History, path: str | PathLike[str], title: str, salinity_unit: str) -> None:
    """The file's suffix chooses its format."""
    is_core = history.flood.grid.is_core
    figure = Figure(figsize=(13, 7.5 if is_core else 13), layout="constrained")
    figure.suptitle(_as_text(title))
    rows = figure.add_gridspec(2, 1, height_ratios=[1, 1.1 if is_core else 2.8])
    curves, maps = figure.add_subfigure(rows[0]), figure.add_subfigure(rows[1])
    recovery, chemicals, third = curves.subplots(1, 3)
    _draw_recovery(recovery, history)
    _draw_effluent(chemicals, history, salinity_unit)
    if is_core:
        _draw_profiles(third, history)
        _draw_core_maps(maps, history)
    else:
        _draw_permeability(third, history)
        _draw_pattern_maps(maps, history)
    figure.savefig(path, dpi=100)


def _draw_recovery(axes: Axes, history: History) -> None:
    axes.plot(history.pore_volumes, 100.0 * history.recovery, color="black", label="Recovered")
    axes.plot(history.pore_volumes[1:], 100.0 * history.effluent["oil"], color="#d55e00", label="Oil cut")
    axes.set(title="Oil", xlabel=PORE_VOLUMES, ylabel="%", xlim=(0, history.pore_volumes[-1]), ylim=(0, 115))
    axes.legend(frameon=False, fontsize="small", loc="upper center", ncols=2)


def _draw_effluent(axes: Axes, history: History, salinity_unit: str) -> None:
    effluent = history.effluent
    times = history.pore_volumes[1:]
    names = ["surfactant", *history.flood.chemistry.cosolvents]
    lines = [axes.plot(times, 100.0 * effluent[name], label=_as_text(name))[0] for name in names]
    highest = 100.0 * max(effluent[name].max() for name in names)
    axes.set(title="Effluent", xlabel=PORE_VOLUMES, ylabel="Volume %", xlim=(0, times[-1]))
    axes.set_ylim(0, max(1.35 * highest, 0.01))
    salinity = axes.twinx()
    lines += salinity.plot(times, effluent["salinity"], color="grey", linestyle="--", label="salinity")
    salinity.set(ylabel=f"Salinity, {salinity_unit}", ylim=(0, 1.25 * np.nanmax(effluent["salinity"], initial=1e-9)))
    salinity.legend(handles=lines, frameon=False, fontsize="small", loc="upper center", ncols=3)


def _draw_profiles(axes: Axes, history: History) -> None:
    oil = history.maps["oil"][:, 0]
    centres = history.flood.grid.length_m * (np.arange(oil.shape[1]) + 0.5) / oil.shape[1]
    for frame in np.unique(np.rint(np.array([0.1, 0.25, 0.4, 1.0]) * (len(oil) - 1)).astype(int)):
        axes.plot(centres, oil[frame], label=f"{history.map_pore_volumes[frame]:.2f}")
    axes.set(title="Oil along the core", xlabel="Distance, m", ylabel="Volume fraction", ylim=(0, 1))
    axes.legend(title="Pore volumes", frameon=False, fontsize="small", title_fontsize="small", ncols=4)


def _draw_permeability(axes: Axes, history: History) -> None:
    grid = history.flood.grid
    image = axes.imshow(grid.permeability_md, norm=LogNorm(), origin="lower", extent=_extent(history), cmap="cividis")
    axes.figure.colorbar(image, label="mD")
    axes.plot(0, 0, "v", grid.length_m, grid.width_m, "^", color="red", markersize=10, clip_on=False)
    axes.set(title="Permeability and wells", xlabel="m", ylabel="m")


def _draw_core_maps(figure: SubFigure, history: History) -> None:
    """Each map has the core across and time upward."""
    length = history.flood.grid.length_m
    times = np.append(0.0, history.map_pore_volumes)
    for axes, layer in zip(figure.subplots(1, 3), _layers(history), strict=True):
        along_core = layer.values[:, 0]
        image = axes.pcolormesh(np.linspace(0, length, along_core.shape[1] + 1), times, along_core, **layer.style)
        axes.set(title=layer.name, xlabel="Distance, m", ylabel=PORE_VOLUMES)
        _add_key(axes, image, layer)


def _draw_pattern_maps(figure: SubFigure, history: History) -> None:
    rows = figure.subplots(len(history.map_pore_volumes), 3, squeeze=False, sharex=True, sharey=True)
    for column, layer in zip(rows.T, _layers(history), strict=True):
        for axes, frame, time in zip(column, layer.values, history.map_pore_volumes, strict=True):
            image = axes.imshow(frame, origin="lower", extent=_extent(history), **layer.style)
            axes.set_title(f"{layer.name} at {time:.2f} pore volumes", fontsize="medium")
            _add_key(axes, image, layer)
        column[-1].set_xlabel("m")


def _layers(history: History) -> list[Layer]:
    maps = history.maps
    types = tuple(TYPE_COLOURS)
    named = np.where(maps["surfactant"] < LEAST_SURFACTANT, "none", maps["winsor_type"])
    return [
        Layer("Oil fraction", maps["oil"], {"cmap": "YlOrBr", "norm": Normalize(0.0, maps["oil"].max())}),
        Layer(
            "Winsor type",
            np.vectorize(types.index)(named),
            {"cmap": ListedColormap(list(TYPE_COLOURS.values())), "norm": Normalize(-0.5, len(types) - 0.5)},
            note=f"none: no micelles, or under {1e6 * LEAST_SURFACTANT:g} ppm",
            ticks=types,
        ),
        Layer(
            "Tension in mN/m",
            maps["trapping_ift_mn_per_m"],
            {"cmap": "viridis", "norm": LogNorm(1e-3, 1e2)},
            note="white: a single phase",
        ),
    ]


def _add_key(axes: Axes, image: Any, layer: Layer) -> None:
    key = axes.figure.colorbar(image, ax=axes)
    key.set_label(layer.note, fontsize="small")
    if layer.ticks:
        key.set_ticks(range(len(layer.ticks)), labels=layer.ticks)


def _extent(history: History) -> tuple[float, float, float, float]:
    return 0.0, history.flood.grid.length_m, 0.0, history.flood.grid.width_m


def _as_text(name: str) -> str:
    """Matplotlib would read what lies between two dollar signs as a formula."""
    return name.replace("$", r"\$")

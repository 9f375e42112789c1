"""The smallest simulator wrapper: an explicit core flood that calls Winsor once a step, and only moves fluid.

Run `python examples/flood.py [URL]` against a running server. A slug at the optimum salinity and then a fresher drive
enter a waterflooded core. The rock is synthetic, and the same as that of `winsor-flood core`.
"""

import argparse

import numpy as np
from numpy.typing import NDArray

from winsor_client import Winsor

Floats = NDArray[np.float64]

PHASES = ("excess_oil", "microemulsion", "excess_brine")
CARRIED = ("oil", "surfactant", "SBA", "brine")
REQUEST = {
    "formulation_id": "Mu 2017 formulation 1",
    "viscosity": {"water_mpa_s": 4.0, "oil_mpa_s": 3.0, "alphas": [1.0, 1.0, 1.0, 0.9, 0.7]},
    "flow": {
        "water": {"residual_saturation": 0.25, "endpoint": 0.25, "exponent": 2.0, "trapping_parameter": 1e3},
        "oil": {"residual_saturation": 0.3, "endpoint": 0.9, "exponent": 2.0, "trapping_parameter": 1e4},
        "darcy_velocity_m_per_day": 0.06,
    },
    "columns": [
        "adsorbed_surfactant",
        *PHASES,
        *(f"{phase}.{name}" for phase in PHASES for name in ("mobility_per_mpa_s", *CARRIED)),
    ],
}
ROCK = {"porosity": 0.2, "rock_density_g_per_ml": 2.65, "affinity": 1000.0, "irreversible": True}
# Volume fractions of CARRIED, and salinities in ppm.
RESIDENT, SLUG, DRIVE = [0.3, 0.0, 0.0, 0.7], [0.0, 0.02, 0.04, 0.94], [0.0, 0.0, 0.0, 1.0]
GRADIENT = (49_200.0, 41_000.0, 28_700.0)
PORE_VOLUMES, SLUG_PORE_VOLUMES = 2.0, 0.3
# No wave may cross a cell in one step, and this rock's fastest runs at about five times the mean speed.
STEPS_PER_CELL_VOLUME = 10


def with_salt(volumes: list[float], salinity: float) -> Floats:
    """Salt is carried as the salinity times the brine's fraction."""
    return np.array([*volumes, volumes[-1] * salinity])


def outflow(winsor: Winsor, state: Floats, most_adsorbed: Floats, retention: float) -> tuple[Floats, Floats, float]:
    """What leaves each cell per unit of flow, what its rock holds, and how far its parts are from adding up to it."""
    oil, surfactant, sba, brine, salt = state
    cells = {"oil": oil, "surfactant": surfactant, "SBA": sba, "salinity": salt / brine}
    cells["most_adsorbed_surfactant"] = most_adsorbed
    found = winsor.batch(cells, adsorption=ROCK | {"retention_mg_per_g": retention}, **REQUEST).cells
    mobilities = np.array([found[f"{phase}.mobility_per_mpa_s"] for phase in PHASES])
    compositions = np.array([[found[f"{phase}.{name}"] for name in CARRIED] for phase in PHASES])
    flux = np.einsum("pc,pkc->kc", mobilities / mobilities.sum(axis=0), compositions)

    held = (1.0 - found["adsorbed_surfactant"]) * np.einsum(
        "pc,pkc->kc", [found[each] for each in PHASES], compositions
    )
    held[CARRIED.index("surfactant")] += found["adsorbed_surfactant"]
    return (
        np.vstack([flux, flux[-1] * salt / brine]),
        found["adsorbed_surfactant"],
        float(np.abs(held - state[:-1]).max()),
    )


def flood(winsor: Winsor, cells: int, salinities: tuple[float, float, float], retention: float) -> None:
    initial, slug, drive = map(with_salt, (RESIDENT, SLUG, DRIVE), salinities)
    state, step = np.repeat(initial[:, None], cells, axis=1), 1.0 / (STEPS_PER_CELL_VOLUME * cells)
    injected, produced, worst_flash, steps = np.zeros(5), np.zeros(5), 0.0, round(PORE_VOLUMES / step)
    most_adsorbed = np.zeros(cells)
    print("Pore volumes  Oil recovered")
    for count in range(1, steps + 1):
        inlet = slug if count <= round(SLUG_PORE_VOLUMES / step) else drive
        flux, adsorbed, imbalance = outflow(winsor, state, most_adsorbed, retention)
        most_adsorbed = np.maximum(most_adsorbed, adsorbed)
        state -= cells * step * np.diff(np.column_stack([inlet, flux]), axis=1)
        injected += step * inlet
        produced += step * flux[:, -1]
        worst_flash = max(worst_flash, imbalance)
        if count % (steps // 10) == 0:
            print(f"{count * step:12.1f}  {produced[0] / initial[0]:13.1%}")
    print(f"Share of the surfactant left on the rock: {most_adsorbed.mean() / injected[1]:.3f}")
    print(f"Largest imbalance in a flash: {worst_flash:.1e}")
    supplied = initial + injected
    for name, lost, total in zip((*CARRIED, "salt"), supplied - produced - state.mean(axis=1), supplied, strict=True):
        print(f"Relative imbalance of {name}: {abs(lost) / (total or 1.0):.1e}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("url", nargs="?", default="http://127.0.0.1:8000")
    parser.add_argument("--cells", type=int, default=40)
    parser.add_argument("--salinity", type=float, help="hold every brine at this many ppm, with no gradient")
    parser.add_argument("--retention", type=float, default=0.1, help="mg of surfactant that a gram of rock keeps")
    arguments = parser.parse_args()
    if arguments.cells < 1:
        parser.error("--cells must be at least 1")
    with Winsor(arguments.url) as winsor:
        salinities = GRADIENT if arguments.salinity is None else (arguments.salinity,) * 3
        flood(winsor, arguments.cells, salinities, arguments.retention)

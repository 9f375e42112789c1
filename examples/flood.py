"""A one-dimensional surfactant flood that calls Winsor at each step, as a simulator wrapper would.

Run `python examples/flood.py [URL]` against a running server. The rock and its flow curves are synthetic.
A slug at the optimum salinity is followed by a fresher, thickened drive, into a waterflooded core.
"""

import json
import sys

import httpx
import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

Floats = NDArray[np.float64]

CELLS, STEPS, PORE_VOLUMES, SLUG_PORE_VOLUMES = 40, 900, 2.0, 0.3
PHASES = ("excess_oil", "microemulsion", "excess_brine")
CARRIED = ("oil", "surfactant", "SBA", "brine")
RESIDUALS, VISCOSITIES = np.array([[0.3], [0.2], [0.2]]), np.array([[3.0], [8.0], [8.0]])
# Below this tension, in mN/m, viscous forces overcome trapping.
MOBILISING_TENSION = 0.05
# Volume fractions of CARRIED, then salt: ppm times the brine's fraction.
INITIAL = np.array([0.3, 0.0, 0.0, 0.7, 0.7 * 45_000])
SLUG = np.array([0.0, 0.01, 0.02, 0.97, 0.97 * 41_000])
DRIVE = np.array([0.0, 0.0, 0.0, 1.0, 28_000])
REQUEST = {
    "formulation_id": "Mu 2017 formulation 1",
    "columns": [*PHASES, "oil_ift_mn_per_m", *(f"{phase}.{name}" for phase in PHASES for name in CARRIED)],
}


def flash(client: httpx.Client, cells: dict[str, Floats]) -> dict[str, Floats]:
    table, sink = pa.table(cells, metadata={"winsor.request": json.dumps(REQUEST)}), pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as writer:
        writer.write_table(table)
    headers = {"Content-Type": "application/vnd.apache.arrow.stream"}
    reply = client.post("/v1/microemulsion/batch", content=sink.getvalue().to_pybytes(), headers=headers)
    result = pa.ipc.open_stream(reply.raise_for_status().content).read_all()
    return {name: result[name].to_numpy() for name in result.column_names}


def outflow(client: httpx.Client, state: Floats) -> tuple[Floats, float]:
    """What leaves each cell per unit of flow; and how far the phases are from adding up to the cell."""
    salinity = state[4] / state[3]
    found = flash(client, {"oil": state[0], "surfactant": state[1], "SBA": state[2], "salinity": salinity})
    saturations = np.array([found[phase] for phase in PHASES])
    compositions = np.array([[found[f"{phase}.{name}"] for name in CARRIED] for phase in PHASES])
    # No tension is given where there is no excess oil, or no surfactant.
    tension = np.nan_to_num(found["oil_ift_mn_per_m"], nan=0.0)
    # The model has no critical micelle concentration, so a mere trace must not count.
    tension = np.where(state[1] > 1e-4, tension, 50.0)
    trapped = RESIDUALS * tension / (tension + MOBILISING_TENSION)
    mobilities = np.maximum(saturations - trapped, 0.0) ** 2 / VISCOSITIES
    flux = np.einsum("pc,pkc->kc", mobilities / mobilities.sum(axis=0), compositions)
    imbalance = np.abs(np.einsum("pc,pkc->kc", saturations, compositions) - state[:4]).max()
    return np.vstack([flux, flux[3] * salinity]), float(imbalance)


def main(url: str = "http://127.0.0.1:8000") -> None:
    state, step = np.repeat(INITIAL[:, None], CELLS, axis=1), PORE_VOLUMES / STEPS
    injected, produced, worst_flash = np.zeros(5), np.zeros(5), 0.0
    print("Pore volumes  Oil recovered")
    with httpx.Client(base_url=url) as client:
        for count in range(1, STEPS + 1):
            inlet = SLUG if count * step <= SLUG_PORE_VOLUMES else DRIVE
            flux, imbalance = outflow(client, state)
            state -= CELLS * step * np.diff(np.column_stack([inlet, flux]), axis=1)
            injected, produced, worst_flash = (
                injected + step * inlet,
                produced + step * flux[:, -1],
                max(worst_flash, imbalance),
            )
            if count % (STEPS // 10) == 0:
                print(f"{count * step:12.1f}  {produced[0] / INITIAL[0]:13.1%}")
    print(f"Largest imbalance in a flash: {worst_flash:.1e}")
    errors = (INITIAL + injected - produced - state.mean(axis=1)) / (INITIAL + injected)
    for name, error in zip((*CARRIED, "salt"), errors, strict=True):
        print(f"Relative imbalance of {name}: {abs(error):.1e}")


if __name__ == "__main__":
    main(*sys.argv[1:2])

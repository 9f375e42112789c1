"""Flash many cells in slices that fit the processor's cache, keeping only the columns asked for."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from models.arrays import Floats
from models.compiled import kernel
from models.errors import ImpossibleCell
from models.complex_step import STEP
from solvers.microemulsion.derivatives import perturbed_flash
from solvers.microemulsion.flash import Equilibrium, flash
from solvers.microemulsion.system import Cells, System
from solvers.parallel import for_each_slice

CELLS_PER_SLICE = 16384
# Fractions may sum to this much over one, for the rounding in a caller's arithmetic.
OVERFILL_TOLERANCE = 1e-12

Quantity: TypeAlias = Literal[
    "type", "volume", "composition", "ratio", "tension", "viscosity", "hld", "salinity"
]


class Output(NamedTuple):
    """A row of a quantity, times `scale`; with `by`, its derivative with respect to that input."""

    quantity: Quantity
    row: tuple[int, ...] = ()
    by: int | None = None
    scale: float = 1.0


def flash_batch(
    system: System,
    count: int,
    cells_in: Callable[[slice], Cells],
    outputs: Mapping[str, Output],
    threads: int | None = None,
) -> dict[str, NDArray[Any]]:
    """`cells_in` builds one slice at a time, so that no input is ever copied whole."""
    columns = {
        name: np.empty(count, np.int8 if out.quantity == "type" else float) for name, out in outputs.items()
    }

    def work(part: slice) -> None:
        try:
            for name, values in read_outputs(flash(system, checked(cells_in(part))), outputs):
                columns[name][part] = values
        except ImpossibleCell as error:
            raise ImpossibleCell(error.index + part.start, error.column, error.reason) from None

    for_each_slice(count, CELLS_PER_SLICE, work, threads)
    return columns


def checked(cells: Cells) -> Cells:
    """Refuse cells that are more than full."""
    if (index := _first_overfull(cells.oil, cells.surfactant, cells.cosolvents)) >= 0:
        total = cells.oil[index] + cells.surfactant[index] + cells.cosolvents[:, index].sum()
        reason = f"oil, surfactant and co-solvents take {total:.12g} of the volume. Together they may take at most 1."
        raise ImpossibleCell(index, "oil", reason)
    return cells


@kernel
def _first_overfull(oil: Floats, surfactant: Floats, cosolvents: Floats) -> int:
    for cell in range(oil.size):
        total = oil[cell] + surfactant[cell]
        for j in range(len(cosolvents)):
            total += cosolvents[j, cell]
        if total > 1.0 + OVERFILL_TOLERANCE:
            return cell
    return -1


def read_outputs(state: Equilibrium, outputs: Mapping[str, Output]) -> Iterator[tuple[str, NDArray[Any]]]:
    values = _Quantities(state)
    for variable in dict.fromkeys(output.by for output in outputs.values()):
        source = (
            values if variable is None else _Quantities(perturbed_flash(state.system, state.cells, variable))
        )
        for name, output in outputs.items():
            if output.by != variable:
                continue
            column = getattr(source, output.quantity)[output.row]
            if variable is not None:
                column = column.imag / STEP
                if output.quantity == "composition":
                    column = np.where(values.volume[output.row[0]] > 0.0, column, 0.0)
            yield name, column if output.scale == 1.0 else column * output.scale


class _Quantities:
    """An attribute for each `Quantity`, computed when first read."""

    def __init__(self, state: Equilibrium) -> None:
        self._state = state
        self.type, self.volume = state.split.winsor_type, state.split.volumes
        self.hld, self.salinity = state.hld, state.salinity

    def __getattr__(self, quantity: str) -> Floats:
        state = self._state
        compute = {
            "composition": state.compositions,
            "ratio": state.ratios,
            "tension": lambda: state.tensions(self.ratio),
            "viscosity": state.viscosities,
        }[quantity]
        setattr(self, quantity, values := compute())
        return values

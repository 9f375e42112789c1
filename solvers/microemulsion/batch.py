"""Flash many cells in slices that fit the processor's cache, keeping only the columns asked for."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from models.arrays import Floats
from models.complex_step import STEP
from models.errors import ImpossibleCell
from models.microemulsion.phases import NO_SURFACTANT
from solvers.microemulsion.derivatives import Input, step_cells, step_medium
from solvers.microemulsion.flash import flash
from solvers.microemulsion.flow.medium import NO_MEDIUM, Medium, adsorb
from solvers.microemulsion.kernels.split import Volumes
from solvers.microemulsion.quantities import Output, Quantities
from solvers.microemulsion.system import Cells, System
from solvers.parallel import for_each_slice

# Not a power of two, which would make the rows of a slice fight over the same cache lines.
CELLS_PER_SLICE = 50_000


def flash_batch(
    system: System,
    count: int,
    cells_in: Callable[[slice], Cells],
    outputs: Mapping[str, Output],
    threads: int | None = None,
    medium_in: Callable[[slice], Medium] = lambda _: NO_MEDIUM,
) -> dict[str, NDArray[Any]]:
    """`cells_in` builds one slice at a time, so that no input is ever copied whole."""
    # One block gets huge pages from the system, and faulting in small ones would take as long as the flash.
    rows = iter(np.empty((sum(output.quantity != "type" for output in outputs.values()), count)))
    columns: dict[str, NDArray[Any]] = {
        name: np.empty(count, np.int8) if output.quantity == "type" else next(rows) for name, output in outputs.items()
    }

    # Where all three volumes are wanted, the kernel writes them straight into the result.
    name_of = {output: name for name, output in outputs.items()}
    volumes = [Output("volume", (phase,)) for phase in range(3)]
    direct = [name_of[volume] for volume in volumes] if all(volume in name_of for volume in volumes) else []

    def work(part: slice) -> None:
        into = cast(Volumes, tuple(columns[name][part] for name in direct)) if direct else None
        try:
            for name, values in _columns(system, cells_in(part), medium_in(part), outputs, into):
                if name not in direct:
                    columns[name][part] = values
        except ImpossibleCell as error:
            raise ImpossibleCell(error.index + part.start, error.column, error.reason, error.fault) from None

    for_each_slice(count, CELLS_PER_SLICE, work, threads)
    return columns


def _columns(
    system: System, cells: Cells, medium: Medium, outputs: Mapping[str, Output], into: Volumes | None
) -> Iterator[tuple[str, NDArray[Any]]]:
    values = _flash_in(system, cells, medium, into)
    yield from ((name, values.column(output)) for name, output in outputs.items() if output.by is None)
    for variable in dict.fromkeys(output.by for output in outputs.values() if output.by is not None):
        # Complex arithmetic, unlike real, warns of the NaN that stands for an absent phase.
        with np.errstate(invalid="ignore"):
            stepped = _flash_stepped(system, cells, medium, variable)
            wanted = {name: output for name, output in outputs.items() if output.by == variable}
            slopes = [(name, _derivative(values, stepped, output)) for name, output in wanted.items()]
        yield from slopes


def _flash_in(system: System, cells: Cells, medium: Medium, into: Volumes | None = None) -> Quantities:
    if medium.adsorption is None:
        return Quantities(flash(system, cells, into), medium)
    fluids, adsorbed = adsorb(system, cells, medium.adsorption, medium.most_adsorbed)
    return Quantities(flash(system, fluids, into), medium, adsorbed)


def _flash_stepped(system: System, cells: Cells, medium: Medium, by: Input) -> Quantities:
    try:
        return _flash_in(system, step_cells(system, cells, by), step_medium(medium, by))
    except ImpossibleCell as error:
        # The cell itself was possible, so it is at a limit, as one with no brine is for calcium.
        cause = f"it has no derivative by {by.field}, since with any more {error.fault.cause}"
        raise ImpossibleCell(error.index, error.column, f"{cause}.", error.fault._replace(cause=cause)) from None


def _derivative(values: Quantities, stepped: Quantities, output: Output) -> Floats:
    """NaN where the value is, and zero where a zero only stands for an absent phase's composition or ratio."""
    column = stepped.column(output)
    slope = np.where(np.isnan(column) | np.isnan(values.column(output)), np.nan, column.imag / STEP)
    if output.quantity in ("hld", "salinity"):
        # These follow the film's make-up, which can jump at the first trace of a surfactant.
        return np.where(np.isclose(column.real, values.column(output), rtol=1e-9, atol=1e-9), slope, np.nan)
    if output.quantity == "composition":
        return np.where(values.volume[output.row[0]] > 0.0, slope, 0.0)
    if output.quantity in ("ratio", "lab_ratio"):
        return np.where((values.type == NO_SURFACTANT) & ~np.isnan(slope), 0.0, slope)
    return slope

"""The microemulsion batch against plain NumPy: synthetic cells in, the type and three volumes out."""

from collections.abc import Iterator
from functools import partial

from benchmarks.report import Row, at_least, best_times
from solvers.microemulsion.batch import flash_batch
from tests.oracles.reference_systems import OUTPUTS, PAIRS, cells_in, random_columns

CELLS = 1_000_000


def run() -> Iterator[Row]:
    columns = random_columns(CELLS)
    for name, (system, reference) in PAIRS.items():
        ours = partial(flash_batch, system, CELLS, cells_in(columns), OUTPUTS)
        plain, one, two = (
            1e9 * time / CELLS
            for time in best_times(partial(reference, *columns), partial(ours, 1), partial(ours, 2), rounds=15)
        )
        yield at_least(f"{name}, one core, against NumPy", plain / one, 5, f"{one:.1f} against {plain:.0f} ns a cell")
        yield at_least(f"{name}, two cores against one", one / two, 1.7, f"{two:.1f} ns a cell")

"""Find a batch's impossible cells, so that the others can be answered without them."""

from collections.abc import Callable, Mapping
from threading import Lock
from typing import Any

import numpy as np
from numpy.typing import NDArray

from models.arrays import Codes, Integers
from models.errors import ImpossibleCell
from service.wording.notices import Notice
from solvers.microemulsion.batch import CELLS_PER_SLICE
from solvers.parallel import for_each_slice

OK = "ok"


class Statuses:
    """Each cell's code is its place in `labels`: `ok`, and then each cause that was found."""

    def __init__(self, count: int) -> None:
        self.codes: Codes = np.zeros(count, np.int8)
        self.labels = [OK]
        self._lock = Lock()

    def code_of(self, cause: str) -> int:
        with self._lock:
            if cause not in self.labels:
                self.labels.append(cause)
            return self.labels.index(cause)

    @property
    def good_rows(self) -> Integers:
        return np.flatnonzero(self.codes == 0)

    def with_gaps(self, columns: Mapping[str, NDArray[Any]]) -> dict[str, NDArray[Any]]:
        """The good cells' columns, with NaN or a negative code for each of the others."""
        good = self.codes == 0
        whole = {}
        for name, column in columns.items():
            whole[name] = np.full(good.size, -1 if column.dtype == np.int8 else np.nan, column.dtype)
            whole[name][good] = column
        return whole

    def notices(self) -> list[Notice]:
        if self.labels == [OK]:
            return []
        bad = np.flatnonzero(self.codes)
        message = (
            f"{bad.size:,} of {self.codes.size:,} cells are impossible and hold nulls; `status` gives the causes. "
            f"The first is cell {bad[0]}: {self.labels[self.codes[bad[0]]]}."
        )
        return [Notice(code="invalid_cells", message=message)]


def find_statuses(count: int, attempt: Callable[[slice, Integers], object]) -> Statuses:
    """`attempt` flashes some rows of a slice. Each failure marks all the cells with that cause, so few are needed."""
    statuses = Statuses(count)

    def screen(part: slice) -> None:
        codes = statuses.codes[part]
        while (rows := np.flatnonzero(codes == 0)).size:
            try:
                attempt(part, rows)
                return
            except ImpossibleCell as error:
                codes[rows[np.broadcast_to(error.fault.cells, rows.shape)]] = statuses.code_of(error.fault.cause)

    for_each_slice(count, CELLS_PER_SLICE, screen)
    return statuses

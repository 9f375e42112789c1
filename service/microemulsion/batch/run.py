"""Columns of cells in, columns out."""

from collections.abc import Collection, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from models.errors import ImpossibleCell
from models.microemulsion.phases import WINSOR_TYPES
from service.context import Context
from service.errors import InvalidInput, check_limit
from service.files.large_json import write_json
from service.formulations.prepared import prepare
from service.microemulsion.batch.cells import CellReader, Column
from service.microemulsion.batch.derivatives import derivative_outputs
from service.microemulsion.batch.marking import Statuses, find_statuses
from service.microemulsion.batch.medium import MediumReader
from service.microemulsion.batch.schemas import BatchOptions
from service.microemulsion.columns import choose_outputs
from service.wording.notices import Notice, distinct
from solvers.microemulsion.batch import flash_batch
from solvers.microemulsion.flow.medium import Medium
from solvers.microemulsion.quantities import Output
from solvers.microemulsion.system import System


class FlashedColumns(NamedTuple):
    """A column that has `labels` holds codes for them, and -1 for null."""

    cells: dict[str, NDArray[Any]]
    labels: Mapping[str, Sequence[str]]
    warnings: list[Notice]

    def to_json(self) -> bytes:
        """In the shape of `BatchResult`."""
        cells: dict[str, Any] = dict(self.cells)
        for name in self.labels.keys() & cells.keys():
            # A code of -1 picks the last entry.
            cells[name] = np.array([*self.labels[name], None], dtype=object)[cells[name]].tolist()
        warnings = [notice.model_dump() for notice in self.warnings]
        return write_json({"cells": cells, "warnings": warnings})


def batch(
    options: BatchOptions, given: Mapping[str, Column], context: Context, index: Collection[str] = ()
) -> FlashedColumns:
    """`index` names the columns that may be no more than row labels."""
    catalog = context.catalog()
    marks = options.on_invalid == "mark"
    if "status" in options.columns and not marks:
        raise InvalidInput('The column status comes with "on_invalid": "mark".', "columns", "status")
    prepared = prepare(options, catalog)
    system = prepared.system
    reader = CellReader(prepared, given, options.exchange, options.derivatives, index)
    outputs = choose_outputs(system, [name for name in options.columns if name != "status"])
    medium_reader = MediumReader(options, prepared, {output.quantity for output in outputs.values()}, reader.names)
    medium = medium_reader.read(catalog)
    outputs |= derivative_outputs(system, outputs, options.derivatives, reader.inputs | medium_reader.inputs)
    check_limit(reader.count, context.settings.max_cells, "cells", "cells")
    check_limit(reader.count * len(outputs), context.settings.max_result_values, "values in a result", "columns")

    try:
        cells = _flash(system, reader, medium, outputs)
        statuses = Statuses(reader.count)
    except ImpossibleCell as error:
        if not marks:
            raise InvalidInput(str(error), f"cells.{error.column}.{error.index}") from None
        statuses = find_statuses(
            reader.count, lambda part, rows: _flash(system, reader.only(part, rows), medium, outputs)
        )
        reader = reader.only(slice(0, reader.count), statuses.good_rows)
        cells = statuses.with_gaps(_flash(system, reader, medium, outputs))
    if marks:
        cells["status"] = statuses.codes
    labels = {"winsor_type": WINSOR_TYPES, "status": statuses.labels}
    return FlashedColumns(cells, labels, distinct(reader.warnings(medium) + medium_reader.notices + statuses.notices()))


def _flash(
    system: System, reader: CellReader, medium: Medium, outputs: Mapping[str, Output]
) -> dict[str, NDArray[Any]]:
    return flash_batch(system, reader.count, reader.read, outputs, medium_in=partial(reader.medium_in, medium))

"""A record is the values of one row. It keeps what became of them, for the log."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, TypeVar

from service.sheets.cells import Cell, Line, Value, span
from service.sheets.reading_log import ReadingLog
from service.sheets.report import SetAside
from service.sheets.tables.exclusions import Exclusion
from service.sheets.tables.headings import Column
from service.sheets.tables.table import Table

Key = TypeVar("Key", bound=Hashable)


@dataclass(eq=False, slots=True)
class Record:
    """One row, or one date's part of a row. A field that repeats is keyed `field#position`."""

    table: Table
    line: Line
    # Of each field that the table has.
    keys: dict[str, list[str]]
    values: dict[str, Any] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    cells: dict[str, Cell] = field(default_factory=dict)
    # Why a field's cell could not be used.
    lost: dict[str, str] = field(default_factory=dict)
    # The date in the heading or title over it.
    date: Value | None = None
    # Why the record cannot be used, and whether that is to be expected, and so needs no warning.
    problem: str | None = None
    is_routine: bool = False
    exclusion: Exclusion | None = None
    # The same thing, as it was on the date before.
    previous: "Record | None" = None

    @property
    def place(self) -> str:
        place = f"{'Column' if self.table.runs_across else 'Row'} {self.line.number}"
        return f"{place} of {self.table.grid.sheet!r}" if self.table.grid.sheet else place

    def all_of(self, name: str) -> tuple[Any, ...]:
        """The values of a field that repeats."""
        keys = self.keys.get(name, ())
        values = self.values
        if len(keys) == 1:
            return (values[keys[0]],) if keys[0] in values else ()
        return tuple(values[key] for key in keys if key in values) if keys else ()

    def lose(self, key: str, why: str) -> None:
        self.values.pop(key, None)
        self.lost[key] = why

    def reject(self, why: str, is_routine: bool = False) -> None:
        if not self.problem:
            self.problem, self.is_routine = why, is_routine


def key_of(column: Column) -> str:
    assert column.match
    return column.match.spec.field + (f"#{column.position}" if column.match.spec.repeats else "")


def field_of(key: str) -> str:
    return key.partition("#")[0]


def grouped(records: Iterable[Record], key: Callable[[Record], Key]) -> dict[Key, list[Record]]:
    groups: dict[Key, list[Record]] = {}
    for record in records:
        groups.setdefault(key(record), []).append(record)
    return groups


def usable(records: Iterable[Record]) -> list[Record]:
    return [record for record in records if not record.problem]


def account_for(records: Iterable[Record], log: ReadingLog) -> None:
    """Call it once the records' fates are known. They are in the order in which they were read."""
    for _, of_one_row in groupby(records, lambda record: record.line):
        of_row = list(of_one_row)
        used = usable(of_row)
        # A row's dates share some cells. The used records go last, so that those cells count as used.
        for record in of_row:
            if record.problem:
                _mark_rejected(record, record.problem, log)
        for record in used:
            _mark_used(record, log)
        if not used:
            log.set_aside.append(_set_aside(of_row))


def _set_aside(of_row: list[Record]) -> SetAside:
    """A reason that is not routine comes first."""
    record = next((each for each in of_row if not each.is_routine), of_row[0])
    return SetAside(
        row=record.line.number,
        reason=record.problem or "",
        sheet=record.table.grid.sheet,
        cells=span(record.line.cells.values()),
    )


def _mark_rejected(record: Record, problem: str, log: ReadingLog) -> None:
    log.mark(record.line.distinct if record.exclusion else record.cells.values(), "set_aside", reason=problem)
    if not record.is_routine:
        is_misread = record.exclusion and record.exclusion.kind == "misshapen"
        label = f" (tube {record.values['tube'][:60]})" if record.values.get("tube") else ""
        log.warn("row_set_aside", f"{record.place}{label} was set aside. {problem}", "doubt" if is_misread else None)


def _mark_used(record: Record, log: ReadingLog) -> None:
    log.mark_values(record.cells)
    for key, why in record.lost.items():
        if cell := record.cells.get(key):
            log.mark([cell], "set_aside", reason=why)
            log.warn("cell_set_aside", f"{cell.place} was left out. {why}")

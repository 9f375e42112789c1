"""The log of a reading. A cell that nothing claims ends up in a warning, so none is dropped in silence."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from service.errors import InvalidInput
from service.sheets.cells import Cell, Grid, letters, span
from service.sheets.report import (
    CellReading,
    CellRole,
    ColumnReading,
    LabelReading,
    SetAside,
    SheetChoice,
    SheetOptions,
    SheetQuestion,
    SheetReport,
    SystemReading,
    TableReading,
)
from service.sheets.tables.headings import Column
from service.sheets.tables.table import Table
from service.sheets.vocabulary import ColumnSpec, MatchedBy, plain
from service.wording.codes import Level, usual
from service.wording.notices import Notice
from service.wording.terms import in_words, listed

MAX_WARNINGS_OF_A_KIND = 12
# A longer run of like warnings is merged into its first.
LONGEST_RUN = 2
LONGEST_TEXT_SHOWN = 200
# A run lists a text for each of its rows, and two cells can be a million rows apart.
MOST_BLANKS_IN_A_RUN = 10


class NeedsAnswer(Exception):
    """The reading cannot go on until a question is answered."""

    def __init__(self, question: SheetQuestion) -> None:
        super().__init__(question.message)
        self.question = question


def question(
    code: str,
    finding: str,
    option: str,
    choices: Iterable[str] = (),
    cells: Iterable[Cell] = (),
    how: str = "",
    key: str | None = None,
) -> SheetQuestion:
    """`choices` may map each value to its label. `how` tells a program what to send, and `key` under what."""
    cells = list(cells)
    labels = choices if isinstance(choices, Mapping) else {value: value.replace("_", " ") for value in choices}
    return SheetQuestion(
        code=code,
        message=f"{finding} {how}".strip(),
        finding=finding,
        option=option,
        column=key,
        choices=[SheetChoice(value=value, label=label) for value, label in labels.items()],
        sheet=cells[0].sheet if cells else None,
        cells=span(cells) or None,
    )


def column_question(code: str, finding: str, column: Column, choices: Iterable[str], how: str = "") -> SheetQuestion:
    return question(code, finding, "columns", choices, column.cells, how, column.key)


def unit_choices(spec: ColumnSpec) -> dict[str, str]:
    known = dict.fromkeys(unit.name for unit in spec.units.values() if spec.units.get(plain(unit.name)) == unit)
    return {f"{spec.field}:{each or 'none'}": each or "no unit" for each in known} | {"ignore": "ignore"}


def how_to_map(spec: ColumnSpec, option: str) -> str:
    units = [choice.partition(":")[2] for choice in unit_choices(spec) if ":" in choice]
    return f'''Map it to "{spec.field}:unit" in {option}, with one of: {", ".join(units)}.'''


class _Mark(NamedTuple):
    role: CellRole
    read_as: str | None = None
    reason: str | None = None


_UNCLAIMED = _Mark("unused", reason="It is in no table that was read.")


@lru_cache(maxsize=1024)
def _value_mark(key: str) -> _Mark:
    return _Mark("value", key.partition("#")[0])


class ReadingLog:
    def __init__(self) -> None:
        self.grids: list[Grid] = []
        self.tables: list[Table] = []
        self.layout: str | None = None
        self.set_aside: list[SetAside] = []
        self.systems: list[SystemReading] = []
        self._labels: dict[Cell, LabelReading] = {}
        self._marks: dict[Cell, _Mark] = {}
        self._notices_by_message: dict[str, Notice] = {}
        self._runs: dict[tuple[str, str], dict[str, str]] = {}
        self._counts = Counter[str]()
        self._questions: list[SheetQuestion] = []

    def mark(
        self, cells: Iterable[Cell], role: CellRole, read_as: str | None = None, reason: str | None = None
    ) -> None:
        self._marks.update(dict.fromkeys(cells, _Mark(role, read_as, reason)))

    def mark_values(self, cells_by_key: Mapping[str, Cell]) -> None:
        self._marks.update(zip(cells_by_key.values(), map(_value_mark, cells_by_key), strict=True))

    def note_label(self, label: str, cells: list[Cell], value: Cell, read_as: str | None, how: MatchedBy) -> None:
        self.mark(cells, "condition" if read_as else "note", read_as)
        self._labels[value] = LabelReading(
            label=label[:LONGEST_TEXT_SHOWN],
            value=value.text[:LONGEST_TEXT_SHOWN],
            read_as=read_as,
            matched_by=how,
            sheet=value.sheet,
            cells=span(cells),
        )

    def unclaimed(self, cells: Iterable[Cell]) -> list[Cell]:
        return [cell for cell in cells if cell not in self._marks]

    def warn(self, code: str, message: str, level: Level | None = None, field: str | None = None) -> bool:
        """Returns whether it is new, and will be shown. Without a `level` or `field` it has its code's usual one."""
        if message in self._notices_by_message:
            return False
        self._counts[code] += 1
        if self.has_enough(code):
            return False
        level, field = level or usual(code).level, field or usual(code).field
        self._notices_by_message[message] = Notice(code=code, message=message, level=level, field=field)
        return True

    def warn_in_a_run(self, code: str, kind: str, place: str, message: str) -> None:
        """For what may be said of every scan in a file. Warnings of one `kind` differ only in their values."""
        self._runs.setdefault((code, kind), {}).setdefault(message, place)

    def _merge_runs(self) -> None:
        for (code, _), places_by_message in self._runs.items():
            messages = list(places_by_message)
            places = list(places_by_message.values())
            if len(messages) > LONGEST_RUN:
                messages = [f"{messages[0]} The like holds for {listed(places[1:])}."]
            for message in messages:
                self.warn(code, message)
        self._runs.clear()

    def has_enough(self, code: str) -> bool:
        return self._counts[code] > MAX_WARNINGS_OF_A_KIND

    def ask(self, asked: SheetQuestion) -> None:
        """A question that does not stop the reading. It is a warning too."""
        if self.warn(asked.code, asked.message):
            self._questions.append(asked.model_copy(update={"blocking": False}))

    def stop(self, doubt: NeedsAnswer, options: SheetOptions) -> SheetReport:
        if options.on_question == "refuse":
            raise InvalidInput(doubt.question.message, doubt.question.option) from None
        self._questions.insert(0, doubt.question)
        return self._report()

    def close(self) -> SheetReport:
        for grid in self.grids:
            if left := self.unclaimed(grid.cells):
                where = f"{span(left)} of the sheet {grid.sheet!r}" if grid.sheet else span(left)
                self.warn(
                    "cells_not_used", f"{len(left)} cells in {where} were not used, from {left[0].text[:60]!r} on."
                )
        return self._report()

    def _report(self) -> SheetReport:
        tables = [_table_reading(table) for table in self.tables]
        grid = self.tables[0].grid if self.tables else self.grids[0]
        return SheetReport(
            format=grid.format,
            encoding=grid.decoded.encoding if grid.decoded else None,
            separator=grid.separator,
            sheet=grid.sheet,
            heading_row=tables[0].heading_row if tables else 0,
            columns=tables[0].columns if tables else [],
            set_aside=self.set_aside,
            warnings=self._notices(),
            layout=self.layout,
            questions=self._questions,
            tables=tables,
            labels=list(self._labels.values()),
            systems=self.systems,
            cells=[run for each in self.grids for run in self._cell_readings(each)],
        )

    def _notices(self) -> list[Notice]:
        self._merge_runs()
        notices = list(self._notices_by_message.values())
        for code, count in self._counts.items():
            if count > MAX_WARNINGS_OF_A_KIND:
                message = f"{count - MAX_WARNINGS_OF_A_KIND} more warnings of the kind “{in_words(code)}” are left out."
                notices.append(Notice(code=code, message=message))
        return notices

    def _cell_readings(self, grid: Grid) -> list[CellReading]:
        """One for each run of a column's cells that had the same fate."""
        by_column: dict[int, list[Cell]] = defaultdict(list)
        for cell in grid.cells:
            by_column[cell.column].append(cell)
        runs: list[CellReading] = []
        for column, cells in sorted(by_column.items()):
            name = letters(column)
            last_mark = None
            last_row = 0
            first = ""
            for cell, mark in zip(cells, map(self._marks.get, cells), strict=True):
                value = cell.value
                row = cell.row
                mark = mark or _UNCLAIMED
                text = value[:LONGEST_TEXT_SHOWN] if type(value) is str else cell.text
                if mark == last_mark and row - last_row <= MOST_BLANKS_IN_A_RUN + 1:
                    run = runs[-1]
                    run.texts += [text] if row == last_row + 1 else [""] * (row - last_row - 1) + [text]
                    run.cells = f"{first}:{name}{row}"
                else:
                    first = f"{name}{row}"
                    runs.append(CellReading(grid.sheet, first, *mark, [text]))
                last_mark, last_row = mark, row
        return runs


def _table_reading(table: Table) -> TableReading:
    fullest_line = max(table.heading, key=lambda line: len(line.distinct))
    return TableReading(
        sheet=table.grid.sheet,
        cells=span(chain(*(column.cells for column in table.columns), *(row.cells.values() for row in table.rows))),
        runs_across=table.runs_across,
        heading_row=fullest_line.number,
        columns=[
            ColumnReading(
                position=column.position,
                heading=column.heading,
                read_as=column.field,
                unit=column.unit or None,
                matched_by=column.match.matched_by if column.match else None,
                date=column.date,
            )
            for column in table.columns
            if column.heading or column.match
        ],
    )

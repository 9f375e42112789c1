"""A dataset holds one system. A file may hold many, in separate tables or told apart by columns."""

import re
from collections.abc import Callable, Hashable
from copy import copy
from dataclasses import dataclass, field, replace

from service.errors import InvalidInput
from service.importing.conditions import DITTO_MARKS, first_spellings
from service.importing.options import PreviewOptions
from service.importing.titles import Titles
from service.sheets.cells import Line
from service.sheets.numbers import is_blank
from service.sheets.reading_log import NeedsAnswer, ReadingLog, question
from service.sheets.report import SystemReading
from service.sheets.sheet import require_one_sheet, which_table
from service.sheets.tables.headings import Column
from service.sheets.tables.table import Table
from service.sheets.vocabulary import plain
from service.wording.terms import plural

MOST_NAMED_IN_A_MESSAGE = 12


@dataclass
class System:
    """`components` are those that columns name. Each of `parts` is a table, cut to this system's rows."""

    name: str
    components: list[str]
    parts: list[tuple[Table, Titles]] = field(default_factory=list)


def one_system(
    tables: list[Table],
    titles: list[Titles],
    options: PreviewOptions,
    log: ReadingLog,
    components_of: Callable[[Table, Titles], list[str]] = lambda *_: [],
    adds_to: Callable[[tuple[Table, Titles], tuple[Table, Titles]], bool] = lambda *_: False,
) -> System:
    """The only one, or the one that was picked. `components_of` finds those that no column names.

    `adds_to` says whether a table is of another's system, though it has other columns.
    """
    systems: dict[Hashable, System] = {}
    is_parted_by_rows = False
    for table, own, kind in zip(tables, titles, _kinds_of_table(tables, titles), strict=True):
        by_name = _rows_by_system(table)
        is_parted_by_rows |= len(by_name) > 1
        for (name, components), rows in by_name.items():
            called = " + ".join(components) or name or own.name or table.grid.sheet or ""
            system = systems.setdefault((kind, plain(name), *map(plain, components)), System(called, list(components)))
            part = (
                replace(table, rows=rows, columns=[copy(each) for each in table.columns]) if len(by_name) > 1 else table
            )
            system.parts.append((part, own))
    found = list(systems.values())
    if not is_parted_by_rows:
        for system in found.copy():
            alike = [each for each in found if each.components == system.components and each is not system]
            hosts = [each for each in alike if adds_to(system.parts[0], each.parts[0])]
            if len(hosts) == 1:
                hosts[0].parts += system.parts
                found.remove(system)
    log.systems = [
        SystemReading(
            name=system.name[:200],
            components=system.components or components_of(*system.parts[0]),
            rows=sum(len(table.rows) for table, _ in system.parts),
        )
        for system in found
    ]
    if len(found) > 1 and options.system is None and not is_parted_by_rows:
        require_one_sheet(tables)
        if len(found) == len(tables):
            raise which_table(tables, "The file has several tables, which may be of different systems.")
    chosen = found[picked(log.systems, options.system)]
    for system in found:
        if system is not chosen:
            for table, _ in system.parts:
                cells = [cell for line in (*table.heading, *table.rows) for cell in line.cells.values()]
                log.mark(cells, "unused", reason="Another system was chosen.")
    log.tables = [table for table, _ in chosen.parts]
    return chosen


def picked(systems: list[SystemReading], number: int | None) -> int:
    """The index of the system with that number. With none, there must be only one."""
    if number is not None and number > len(systems):
        raise InvalidInput(f"The file holds {len(systems)} {plural('system', len(systems))}.", "system", number)
    if number is not None or len(systems) == 1:
        return (number or 1) - 1
    choices = {str(k): each.name or f"System {k}" for k, each in enumerate(systems, start=1)}
    named = "; ".join(f"{k} for {name[:80]!r}" for k, name in list(choices.items())[:MOST_NAMED_IN_A_MESSAGE])
    more = " With on_question=report, the reply lists them all." if len(systems) > MOST_NAMED_IN_A_MESSAGE else ""
    finding = f"The file holds {len(systems)} systems, and a dataset holds one."
    raise NeedsAnswer(
        question("several_systems", finding, "system", choices, how=f"Choose one with system: {named}.{more}")
    )


def _kinds_of_table(tables: list[Table], titles: list[Titles]) -> list[Hashable]:
    """Blocks are of one system if their titles differ only in the numbers of their conditions."""
    kinds: list[Hashable] = []
    words_by_conditions: dict[Hashable, tuple[str, ...]] = {}
    for table, own in zip(tables, titles, strict=True):
        # The numbers in a name such as 1-butanol or C12 are no condition's.
        wording = (
            re.sub(r"(?<![\w.-])[\d.,]+(?![\d.,]*-\w)|\W", "", " ".join(own.words)) if own.conditions else own.words
        )
        kind = (table.grid.sheet, frozenset(table.fields), wording)
        is_like_the_first = (
            words_by_conditions.setdefault((kind, tuple(own.conditions.items())), own.words) == own.words
        )
        kinds.append(kind if is_like_the_first else (kind, own.words))
    return kinds


def _rows_by_system(table: Table) -> dict[tuple[str, tuple[str, ...]], list[Line]]:
    """By each system's name and components. What is written once holds for the rows under it."""
    names = [column for column in table.holders("system") if not _numbers_the_rows(column, table)]
    components = sorted(table.holders("component"), key=lambda column: int(re.sub(r"\D", "", column.heading)[:3] or 0))
    if not names and not components:
        return {("", ()): table.rows}
    by_system: dict[tuple[str, tuple[str, ...]], list[Line]] = {}
    spelt = first_spellings()

    def texts(row: Line, columns: list[Column]) -> tuple[str, ...]:
        cells = [row.cells[column.position].text[:200] for column in columns if column.position in row.cells]
        stated = [text for text in cells if not is_blank(text) and text.casefold() not in DITTO_MARKS]
        return tuple(map(spelt, stated))

    name = ""
    mixed: tuple[str, ...] = ()
    for row in table.rows:
        name = ", ".join(texts(row, names)) or name
        mixed = texts(row, components) or mixed
        in_name = tuple(re.split(r"\s+\+\s+", re.sub(r" ?\(\d\d?\)", "", name))) if " + " in name else ()
        by_system.setdefault((name, mixed or in_name), []).append(row)
    return by_system or {("", ()): []}


def _numbers_the_rows(column: Column, table: Table) -> bool:
    """As "Mixture no." may count one system's feeds."""
    texts = table.texts_of(column)
    return not column.is_mapped and len(texts) == len(table.rows) and all(map(str.isdigit, texts))

"""Cloud points under headings that name a component and no phase, such as "phenol (wt%)"."""

import re
from itertools import takewhile

from service.importing.tie_lines.headings import bases_in, of_only_liquid
from service.sheets.meanings import Meanings
from service.sheets.tables.heading_lines import is_data
from service.sheets.tables.headings import Column, HeadingReader
from service.sheets.tables.table import Table
from service.sheets.vocabulary import plain

_AFTER_THE_NAMES = re.compile(r" (?:at|in|by|from|system|mixtures?|cloud|binodal)\b.*|[,.:;] .*| \(.*", re.IGNORECASE)
_BEFORE_THE_NAMES = re.compile(r".*(?:\b(?:for|of|in|system|mixtures?|points?)\b|[:;]|[,.] )", re.IGNORECASE)


def read_bare_names(table: Table, stated: list[str], title: str) -> list[str]:
    """Each such column is a share of the row's one liquid. Returns the components, as stated or as they were found."""
    if any("." in field for field in table.fields):
        return stated
    free = {
        column: match
        for column in table.columns
        if not (column.match or column.is_ignored) and (match := of_only_liquid(column.heading))
    }
    names = {column: match.spec.field.partition(".")[2] for column, match in free.items()}
    components = stated or _joined_by_plus(title, list(names.values()))
    if not components and _are_all_shares(table.columns):
        components = list(names.values())
    for column, match in free.items():
        if plain(names[column]) in map(plain, components):
            column.match = match
    return components


def with_blocks_above(tables: list[Table], meanings: Meanings) -> list[Table]:
    """No phase marks such a block as a table, so it was taken for text above the next one."""
    reader, found = HeadingReader(meanings), []
    for table in tables:
        for k, line in enumerate(above := table.titles):
            rows = list(takewhile(lambda row: is_data(row, reader), above[k + 1 :])) if len(line.cells) > 1 else []
            if rows and not is_data(line, reader) and _are_all_shares(columns := reader.columns([line])):
                found.append(Table(table.grid, columns, [line], rows, above[:k]))
                read_bare_names(found[-1], [], "")
                table.titles = above[k + 1 + len(rows) :]
                break
        found.append(table)
    return found


def _are_all_shares(columns: list[Column]) -> bool:
    """Whether two or more are unknown, and each of those says that it is a fraction."""
    unknown = [column.heading for column in columns if not (column.match or column.is_ignored)]
    return len(unknown) > 1 and all(bases_in(heading[:120]) and of_only_liquid(heading) for heading in unknown)


def _joined_by_plus(title: str, in_headings: list[str]) -> list[str]:
    """From "Cloud points of phenol + water", if a heading bears one of them out."""
    for line in title[:2000].casefold().splitlines():
        if len(names := [name.strip() for name in line.split(" + ")]) > 1:
            names[0], names[-1] = _BEFORE_THE_NAMES.sub("", names[0]).strip(), _AFTER_THE_NAMES.sub("", names[-1])
            if set(map(plain, names)) & set(map(plain, in_headings)):
                return names
    return []

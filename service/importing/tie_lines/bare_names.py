"""Cloud points under headings that name a component and no phase, such as "phenol (wt%)"."""

import re
from itertools import takewhile

from service.importing.tie_lines.headings import CLOUD_POINTS, bases_in, of_only_liquid
from service.sheets.cells import Grid, Line, span
from service.sheets.meanings import Meanings
from service.sheets.reading_log import ReadingLog
from service.sheets.tables.heading_lines import MAX_TITLE_LINES, is_data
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
    if not components and _are_all_shares(table.columns, title):
        components = list(names.values())
    for column, match in free.items():
        if plain(names[column]) in map(plain, components):
            column.match = match
    return components


def with_bare_blocks(tables: list[Table], meanings: Meanings, log: ReadingLog) -> list[Table]:
    """No phase marks such a block as a table, so it was taken for text above or below another."""
    reader = HeadingReader(meanings)
    found = []
    for table in tables:
        if above := _block_in(table.titles, table.grid, reader, log):
            table.titles = above.footnotes
            above.footnotes = []
        if below := _block_in(table.footnotes, table.grid, reader, log):
            gap = next((k for k, line in enumerate(below.titles) if line.after_gap), len(below.titles))
            table.footnotes, below.titles = below.titles[:gap], below.titles[gap:]
        found += [each for each in (above, table, below) if each]
    return found


def _block_in(lines: list[Line], grid: Grid, reader: HeadingReader, log: ReadingLog) -> Table | None:
    """The lines before it are its titles, and those after it its footnotes."""
    for k, line in enumerate(lines[:MAX_TITLE_LINES]):
        if len(line.cells) < 2 or is_data(line, reader):
            continue
        rows = list(takewhile(lambda row: is_data(row, reader), lines[k + 1 :]))
        if not rows:
            continue
        columns = reader.columns([line])
        if _are_all_shares(columns, lines[k - 1].text if k else ""):
            block = Table(grid, columns, [line], rows, lines[:k], lines[k + 1 + len(rows) :])
            for column in columns:
                if not (column.match or column.is_ignored):
                    column.match = of_only_liquid(column.heading)
            return block
        if any("." in (column.field or "") for column in columns):
            where = span(cell for each in (line, *rows) for cell in each.distinct)
            message = f"The compositions in {where} were not read, since their headings name no phase."
            log.warn("note_not_applied", f'{message} If they are cloud points, head them as in "cloud point w1".')
    return None


def _are_all_shares(columns: list[Column], title: str) -> bool:
    """Whether two or more are unknown, and each of those is a fraction by its own words or by the title's."""
    is_titled = bool(CLOUD_POINTS.search(title))
    unknown = [column.heading for column in columns if not (column.match or column.is_ignored)]
    return len(unknown) > 1 and all((is_titled or bases_in(each[:120])) and of_only_liquid(each) for each in unknown)


def _joined_by_plus(title: str, in_headings: list[str]) -> list[str]:
    """From "Cloud points of phenol + water", if a heading bears one of them out."""
    for line in title[:2000].casefold().splitlines():
        if len(names := [name.strip() for name in line.split(" + ")]) > 1:
            names[0], names[-1] = _BEFORE_THE_NAMES.sub("", names[0]).strip(), _AFTER_THE_NAMES.sub("", names[-1])
            if set(map(plain, names)) & set(map(plain, in_headings)):
                return names
    return []

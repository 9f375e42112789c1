"""A grid of Winsor types, with salinity along one side and temperature along the other. It is a scan at each."""

import re
from itertools import pairwise, takewhile

from service.importing.text.remarks import phase_count, winsor_type
from service.importing.text.stated import read_statement
from service.importing.units import CELSIUS
from service.sheets.cells import Cell, Grid, Line
from service.sheets.panels import unit_with
from service.sheets.tables.headings import Column, HeadingReader
from service.sheets.tables.table import Table
from service.sheets.vocabulary import Match, plain

LINES_SEARCHED = 60
# As in "Salinity (wt%) \ T (°C)", but not within mg/L.
_DIVIDER = re.compile(r"\\| / |(?<=\))/| vs\.? |[↓→\n]")


def type_grids(grid: Grid, lines: list[Line], reader: HeadingReader) -> list[Table]:
    for index, (top, first) in enumerate(pairwise(lines[:LINES_SEARCHED])):
        across = [k for k, cell in first.cells.items() if _is_type(cell) and k in top.cells]
        sides = [k for k, cell in first.cells.items() if across and k < across[0] and unit_with(cell) is not None]
        if len(across) > 1 and sides and (tables := _tables(grid, lines, index, sides[-1], reader)):
            return tables
    return []


def _is_type(cell: Cell) -> bool:
    """A bare number could be anything."""
    return not cell.text.isdigit() and bool(winsor_type(cell.text) or phase_count(cell.text))


def _tables(grid: Grid, lines: list[Line], index: int, side: int, reader: HeadingReader) -> list[Table]:
    """The line at `index` is the grid's top, and the column `side` is its side."""
    top = lines[index]
    rows = list(takewhile(lambda row: side in row.cells and unit_with(row.cells[side]) is not None, lines[index + 1 :]))
    along_top = [cell for k, cell in top.cells.items() if k > side and any(map(str.isdigit, cell.text))]
    along_side = [row.cells[side] for row in rows]
    if len(along_top) < 2:
        return []
    over = [line for line in lines[max(index - 1, 0) : index] if not top.after_gap]
    near = [cell for line in (*over, top, rows[0]) for cell in line.distinct if cell.column <= side or line in over]
    labels = [
        (cell, reader.column(0, [cell._replace(value=part.strip())]))
        for cell in near
        for part in _DIVIDER.split(cell.text)
        if unit_with(cell) is None
    ]
    salinity = next(((cell, each) for cell, each in labels if each.field in ("salinity", "added_salt")), None)
    temperature = next(((cell, each) for cell, each in labels if each.field == "temperature"), None)
    if salinity is None:
        return []
    unit = temperature[1].match.unit if temperature and temperature[1].match else ""
    is_salinity_second = temperature is not None and labels.index(salinity) > labels.index(temperature)
    is_across = salinity[0].column > side or (
        is_salinity_second and temperature is not None and temperature[0].column <= side
    )
    if not all(_named(cell, unit) for cell in (along_side if is_across else along_top)):
        is_across = not is_across
    temperatures = along_side if is_across else along_top
    names = [_named(cell, unit) for cell in temperatures]
    if not all(names):
        return []
    used = {salinity[0], *(temperature[:1] if temperature else ())}
    titles = [line for line in lines[:index] if used.isdisjoint(line.distinct)]
    spec = reader.vocabulary.spec_named("winsor_type")
    assert spec
    tables = []
    for cell, name in zip(temperatures, names, strict=True):
        key, at = (top.number, cell.row) if is_across else (side, cell.column)
        tubes = _across(along_top, rows, cell) if is_across else [_only(row, side, at) for row in rows]
        columns = [
            Column(key, salinity[1].heading, list(used), salinity[1].match),
            Column(at, name, [cell], Match(spec, "", "name")),
        ]
        footnotes = lines[index + 1 + len(rows) :]
        tables.append(Table(grid, columns, [top], tubes, titles, footnotes, runs_across=is_across, label=name))
    return tables


def _named(cell: Cell, unit: str) -> str:
    """Such as "25 °C". Empty if it is no temperature. `unit` is its label's."""
    own = unit_with(cell)
    if own is None:
        celsius = read_statement(cell.text, is_title=True, is_scan=False).conditions.get("temperature_c")
        return "" if celsius is None else f"{celsius:.10g} °C"
    known = CELSIUS.get(plain(own) or unit)
    return f"{cell.text.removesuffix(own).strip()} {'' if known.name == 'K' else '°'}{known.name}" if known else ""


def _only(row: Line, *positions: int) -> Line:
    return row._replace(cells={k: row.cells[k] for k in positions if k in row.cells}, width=0)


def _across(salinities: list[Cell], rows: list[Line], temperature: Cell) -> list[Line]:
    types = next(row for row in rows if row.number == temperature.row).cells
    pairs = ([salinity, types.get(salinity.column)] for salinity in salinities)
    return [
        Line(each.column, {cell.row: cell for cell in pair if cell})
        for each, pair in zip(salinities, pairs, strict=True)
    ]

"""A table as it was found."""

from dataclasses import dataclass, field

from service.sheets.cells import Cell, Grid, Line
from service.sheets.tables.headings import Column


@dataclass(eq=False)
class Table:
    """`titles` are the lines of text above it, `footnotes` those below, and `beside` a panel that shares its rows."""

    grid: Grid
    columns: list[Column]
    heading: list[Line]
    rows: list[Line] = field(default_factory=list)
    titles: list[Line] = field(default_factory=list)
    footnotes: list[Line] = field(default_factory=list)
    beside: list[Line] = field(default_factory=list)
    runs_across: bool = False
    # The label over its columns, when it shares its rows with other tables.
    label: str = ""
    # By the text of each cell that has a footnote's mark.
    footnote_of: dict[str, Line] = field(default_factory=dict)

    @property
    def fields(self) -> set[str]:
        return {column.field for column in self.columns if column.field}

    def holders(self, name: str) -> list[Column]:
        return [column for column in self.columns if column.field == name]

    def texts_of(self, column: Column) -> set[str]:
        return {cell.text for cell in self.cells_of(column)}

    def cells_of(self, column: Column) -> list[Cell]:
        position = column.position
        return [cell for row in self.rows if (cell := row.cells.get(position))]

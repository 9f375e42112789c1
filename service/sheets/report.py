"""The options that settle what a file leaves open, and the report of how it was read."""

from dataclasses import dataclass, field
from typing import Annotated, Literal, TypeAlias

from pydantic import Field, with_config

from service.schema import Name, Result, Schema
from service.sheets.cells import Format
from service.sheets.numbers import DecimalMark
from service.sheets.vocabulary import MatchedBy
from service.wording.notices import Notice

# It ends the reason for a row that was set aside only by default.
CAN_BE_KEPT = " A reading option can keep such rows."

CellRole: TypeAlias = Literal["heading", "value", "condition", "note", "set_aside", "unused"]


class SheetOptions(Schema):
    """Each settles something that a file can leave in doubt."""

    columns: Annotated[str, Field(max_length=8000)] | None = None
    """A JSON object from a heading, or a position such as "#3", to "field", "field:unit" or "ignore"."""
    labels: Annotated[str, Field(max_length=8000)] | None = None
    """The same for the labels of values outside the table, as in {"Temperatura": "temperature:C", "Crudo": "oil"}.

    The key "Crudo@1,0" is the cell one down and none to the right of that label, and "@2,7" counts from A1.
    """
    rows: Annotated[str, Field(max_length=8000)] | None = None
    """A JSON object from the text that a row starts with, or a place such as "#12" or "#12 of Rack 2", to "ignore"."""
    words: Annotated[str, Field(max_length=8000)] | None = None
    """A JSON object from a word in a column of types or remarks to Winsor's, as in {"rechazado": "rejected"}."""
    decimal_mark: DecimalMark | None = None
    encoding: Annotated[str, Field(pattern=r"^[A-Za-z0-9_-]{1,30}$")] | None = None
    sheet: Name | None = None
    table: Annotated[int, Field(ge=1, le=10_000)] | None = None
    """Read only this table, counted from 1 through the file."""
    keep_hidden: bool = False
    """Use rows that are hidden or struck out."""
    on_question: Literal["refuse", "report"] = "refuse"
    """With `report`, a question that stops a preview or a catalog import comes in the report, and nothing is read."""


class SheetChoice(Result):
    value: str
    label: str


class SheetQuestion(Result):
    """Answer it by sending the file again with `option` set."""

    code: str
    message: str
    finding: str = ""
    """The message without its words on which option to set, for a page that offers the choices as buttons."""
    option: str
    column: str | None = None
    """When the option is `columns`, `labels` or `words`, the key to give the answer under."""
    choices: list[SheetChoice] = []
    """Empty when the answer has to be typed."""
    sheet: str | None = None
    cells: str | None = None
    blocking: bool = True
    """False if the file was read all the same, in the way that the message says."""


class ColumnReading(Result):
    position: int
    heading: str
    read_as: str | None
    """Null for a column that was not used."""
    unit: str | None
    matched_by: MatchedBy | None
    date: str | None = None
    """The date or age in its heading."""


class TableReading(Result):
    sheet: str | None
    cells: str
    runs_across: bool
    """Whether each observation is a column. `heading_row` is then a column's number, and a position is a row's."""
    heading_row: int
    columns: list[ColumnReading]


# A report may have a hundred thousand of these two, and a dataclass is far quicker to make than a model.
@with_config(Result.model_config)
@dataclass(slots=True)
class CellReading:
    sheet: str | None
    cells: str
    """A cell, or a run of them in one column, such as B2:B9."""
    role: CellRole
    read_as: str | None
    reason: str | None
    texts: Annotated[list[str], Field(json_schema_extra={"default": []})] = field(default_factory=list)
    """What each row of the run holds, up to 200 characters. It is empty text for a blank one."""


class LabelReading(Result):
    """A value outside the tables, which was read by its label."""

    label: str
    value: str
    read_as: str | None
    """Null for one that bears on nothing."""
    matched_by: MatchedBy
    sheet: str | None
    cells: str


class SystemReading(Result):
    """One of the mixtures in a file."""

    name: str
    components: list[str]
    """Empty where the file does not name them."""
    rows: int


@with_config(Result.model_config)
@dataclass(slots=True)
class SetAside:
    row: int
    reason: str
    sheet: str | None = None
    cells: str | None = None


class SheetReport(Result):
    """`sheet`, `heading_row` and `columns` are those of the first table."""

    format: Format
    encoding: str | None
    separator: str | None
    sheet: str | None
    heading_row: int
    columns: list[ColumnReading]
    set_aside: list[SetAside]
    warnings: list[Notice]
    layout: str | None = None
    """The name of the saved layout that the file was read with."""
    questions: list[SheetQuestion] = []
    tables: list[TableReading] = []
    labels: list[LabelReading] = []
    systems: list[SystemReading] = []
    """The option `system` picks one, counted from 1. Scans have none."""
    cells: list[CellReading] = []
    """Every cell that is not empty, and what became of it."""

    def findings(self) -> list[Notice]:
        """The warnings, without their words on which option to set."""
        findings = {each.message: each.finding for each in self.questions}
        return [each.reworded(findings.get(each.message) or each.message) for each in self.warnings]

"""Layouts in the store."""

import re
from typing import Annotated, TypeAlias

from pydantic import ConfigDict, Field

from models.brine.salinity import SalinityUnit
from service.datasets.schemas import DataType
from service.errors import InvalidInput
from service.importing.other_kinds import vocabulary_for
from service.quantities import Basis
from service.schema import Name, Schema, Text
from service.sheets.dates import DateOrder
from service.sheets.meanings import Meanings, Taught
from service.sheets.numbers import DecimalMark
from service.store.documents import Collection, Named, Revised, Stored
from service.store.tables import LayoutRow

MOST_TEXTS = 256
Teaching: TypeAlias = Annotated[dict[Name, Name], Field(max_length=MOST_TEXTS)]
# Such as "#3" or "@2,7", which count from the sheet's corner.
FIXED_PLACE = re.compile(r"#\d+(?: of .+)?|@-?\d+,-?\d+", re.DOTALL)


class Habits(Schema):
    """The options of an upload that hold for all of a lab's files. An upload's own outrank them."""

    salinity_unit: SalinityUnit | None = None
    decimal_mark: DecimalMark | None = None
    date_order: DateOrder | None = None
    basis: Basis | None = None
    scale_end_ml: Annotated[float, Field(ge=-1e4, le=1e4)] | None = None


class LayoutEntry(Named, Habits):
    """`columns`, `labels`, `rows` and `words` are as in an upload, but hold no fixed places such as "#3"."""

    type: DataType = "salinity_scan"
    columns: Teaching | None = None
    """The key "Tubo@0,2" is the column two to the right of that heading."""
    labels: Teaching | None = None
    """The key "Crudo@1,0" is the cell one down and none to the right of that label or heading."""
    rows: Teaching | None = None
    words: Teaching | None = None
    headings: Annotated[list[Name], Field(max_length=MOST_TEXTS)] | None = None
    """A file must have all of these to be recognised. The default is the headings in `columns`."""
    notes: Text | None = None

    @property
    def taught(self) -> Taught:
        return Taught(self.columns or {}, self.labels or {}, self.rows or {}, self.words or {})


class LayoutUpdate(Revised, LayoutEntry):
    pass


class LayoutRecord(Stored, LayoutEntry):
    model_config = ConfigDict(extra="ignore")


LAYOUTS = Collection("layout", LayoutRow, LayoutRecord)


def check_layout(entry: LayoutEntry) -> None:
    """A fault in a layout must show now, and not in someone's upload."""
    for option in ("columns", "labels", "rows"):
        for key in filter(FIXED_PLACE.fullmatch, getattr(entry.taught, option)):
            message = f"{key!r} is a fixed place, which the next file may not share. Name it by a heading or a label."
            raise InvalidInput(message, option, key)
    meanings = Meanings(vocabulary_for(entry.type), entry.taught)
    for heading in entry.taught.columns:
        meanings.of_column(0, [heading], None, "")

"""How to read a lab's sheet."""

from typing import Annotated, Literal

from pydantic import Field

from models.brine.salinity import SalinityUnit
from service.datasets.schemas import DataType
from service.quantities import Basis
from service.schema import Name
from service.sheets.dates import DateOrder
from service.sheets.report import SheetOptions


class PreviewOptions(SheetOptions):
    type: DataType = "salinity_scan"
    """`salinity_scan` gives a `campaign` if the file holds several scans."""
    layout: Name | None = None
    """A saved layout's name or id. The other options outrank it."""
    recognise_layout: bool = True
    """With no `layout`, use a saved one if the file has all its headings, and wording that marks it as that lab's."""
    salinity_unit: SalinityUnit | None = None
    """For a salinity column that states none, and for `stock_salinity`."""
    stock_salinity: Annotated[float, Field(gt=0, le=1e6)] | None = None
    """For salinities written as a share of a stock brine that was diluted with fresh water."""
    date_order: DateOrder | None = None
    aqueous_volume_ml: Annotated[float, Field(gt=0, le=1e4)] | None = None
    """Dispensed into each pipette."""
    scale_end_ml: Annotated[float, Field(ge=-1e4, le=1e4)] | None = None
    """What the scale would read at the pipette's sealed tip, in place of the aqueous volume."""
    trust: Literal["levels", "ratios"] | None = None
    """Which to keep, for pipettes that have both and where the two disagree."""
    keep_remarked: bool = False
    """Keep tubes whose remarks mention a gel, an emulsion, a precipitate or a leak."""
    one_scan: bool = False
    """The file's blocks and worksheets are parts of one scan."""
    temperature_c: Annotated[float, Field(ge=-173, le=726)] | None = None
    """For a table with no column of temperatures. It replaces any in a title."""
    system: Annotated[int, Field(ge=1, le=100_000)] | None = None
    """For a file of several mixtures: the one to read, counted from 1 as in the report's `systems`."""
    basis: Basis | None = None
    """For tie lines whose headings do not state it."""
    components: Annotated[str, Field(max_length=2000)] | None = None
    """For tie lines: all the names, in order, with + or commas between them."""

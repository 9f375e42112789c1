"""An export's request and result."""

from typing import Annotated, Literal, NamedTuple, TypeAlias

from pydantic import Field

from models.microemulsion.state import Conditions
from service.formulations.schema import HandModel
from service.microemulsion.inputs.adsorption import Adsorption
from service.microemulsion.inputs.axes import Sweep
from service.microemulsion.inputs.sample import SampleRequest
from service.schema import Amount, Celsius, Eacn, Megapascals, Name, Result, Schema, Unstated, between
from service.wording.notices import Notice
from solvers.microemulsion.hand_match import Match

Format: TypeAlias = Literal["hand", "utchem", "chem2d", "surfst", "csv", "surfstes", "surfvisc", "surfads"]
UnitSystem: TypeAlias = Literal["METRIC", "FIELD", "LAB"]

MAX_REGIONS = 50


class PvtRegion(Schema):
    """What is left out is the request's, or else the formulation's."""

    temperature_c: Celsius | None = None
    pressure_mpa: Megapascals | None = None
    eacn: Eacn | None = None
    salinity: Amount | None = None

    @property
    def conditions(self) -> Conditions:
        return Conditions(self.temperature_c, self.pressure_mpa, self.eacn)


class ExportRequest(SampleRequest):
    """`salinity` is that of a `surfst` table, or of the slug in `utchem`, where the default is the optimum.

    A `brine` with no `salinity` is injected at full strength. The format `hand` gives a `model` for the same
    formulation without any `soap`, and `csv` gives volumes, ratios and tensions against salinity.
    """

    format: Format
    title: Name | None = None
    """For the file's comment. The default lists the chemicals."""
    sweep: Sweep | None = None
    """The salinities to match or to list: half to twice the optimum, or for `surfstes` a tenth to three times."""
    unit_system: UnitSystem | Unstated = None
    """The default is METRIC for Eclipse's tables, and FIELD (IUNIT = 0) for `utchem`."""
    critical_micelle_wt_pct: Annotated[float, between(1e-6, 5)] | None = None
    """For `utchem` and the tension tables, if the formulation has none. With neither, the file has 0.01."""
    pvt_regions: Annotated[list[PvtRegion], Field(min_length=1, max_length=MAX_REGIONS)] | None = None
    """Eclipse needs a table for each of its NTPVT regions. The default is one."""
    match: Match | Unstated = None
    """Hand's model cannot keep both the phase volumes and the tension. `balanced`, the default for `utchem`, gives the
    best volumes that leave the tension within a factor of about 1.5 in Type III. `hand` and `chem2d` hold no tension,
    and default to `volumes`. With that, a UTCHEM deck's optimum is midway between its limits, a little off S*."""
    drive_salinity: Amount | None = None
    """Of the water that follows the slug in `utchem`. It has the slug's salts. If it is Type I, a `balanced` deck
    keeps it so, where that leaves the tension within a factor of 1.6."""
    adsorption: Adsorption | None = None
    """For `utchem`, and for `surfads`, which needs it with its `porosity`."""

    @property
    def has_brine(self) -> bool:
        return self.salinity is not None or self.brine is not None


class HandMatch(Result):
    """Of the written text, read back and flashed."""

    model: HandModel
    largest_volume_error: float
    """In any phase's volume fraction, at the formulation's own composition and conditions."""
    at_salinity: float
    salinity_range: list[float]


class InterfaceTensions(Result):
    """In mN/m, between the microemulsion and each excess phase. One is null where that phase is absent."""

    oil: float | None
    water: float | None


class TensionMatch(Result):
    """Of the written text, read back and flashed. A file with no tension is given the formulation's correlation."""

    largest_factor: float | None = None
    """By which the higher tension is off, either way, in the formulation's Type III range. Null if there is no such
    range, or if the file has no interface in a part of it."""
    width_ratio: float | None = None
    """The file's range of salinity under 0.01 mN/m over the formulation's, within `hand.salinity_range`. Null if the
    formulation has none."""
    salinity: float
    """The formulation's optimum, where the next two hold."""
    of_formulation: InterfaceTensions
    of_file: InterfaceTensions


class InjectedWater(Result):
    salinity: float
    """In the formulation's unit."""
    anions_meq_per_ml: float
    calcium_meq_per_ml: float
    """All divalent cations. Both are per mL of water, as the deck has them."""


class Injections(Result):
    """What a deck injects."""

    salinity_of: str
    """The salts that these salinities are of, in words."""
    slug: InjectedWater
    drive: InjectedWater | None


class TableMatch(Result):
    """The written table, read back and interpolated linearly as a simulator does, against the flash."""

    quantity: Literal["tension", "viscosity", "volume_fraction", "adsorption"]
    largest_error: float
    """Relative for all but a volume, so that 0.1 is 10 %. A tension's is from the first micelles up."""
    typical_error: float | None = None
    """Of a tension. It is no larger at 95 % of the points that were checked."""
    at_salinity: float | None = None
    at_concentration_kg_per_m3: float | None = None
    in_region: int | None = None
    """Counted from 1."""


class TableDimensions(Result):
    """For Eclipse's TABDIMS."""

    ntpvt: int
    """The number of PVT regions, which must be just this."""
    nppvt: int
    """The rows of the longest table, which NPPVT must allow."""


class ExportResult(Result):
    format: Format
    file_name: str
    text: str
    hand: HandMatch | None
    tension: TensionMatch | None = None
    table: TableMatch | None = None
    tabdims: TableDimensions | None = None
    injections: Injections | None = None
    losses: list[str]
    warnings: list[Notice]


class Written(NamedTuple):
    """What each format's writer returns."""

    text: str
    losses: list[str]
    warnings: list[Notice]
    hand: HandMatch | None = None
    tension: TensionMatch | None = None
    table: TableMatch | None = None
    tabdims: TableDimensions | None = None
    injections: Injections | None = None

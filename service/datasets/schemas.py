"""Measurements of each kind."""

from collections import Counter
from collections.abc import Sequence
from typing import Annotated, Literal, NamedTuple, Self, TypeAlias

from pydantic import Field, model_validator

from models.brine.salinity import SalinityUnit
from service.brine.salts import Salts
from service.quantities import SIZED, Basis, CarbonNumber, Feed, Kelvin, Pressure, Temperature, feed_problem
from service.schema import (
    Amount,
    Celsius,
    Eacn,
    Fraction,
    Megapascals,
    MolarMass,
    Name,
    Percent,
    Positive,
    SaltPercent,
    Schema,
    Text,
    between,
)

DataType: TypeAlias = Literal["salinity_scan", "optimum_trend", "binodal", "tie_lines", "co2_tension", "campaign"]
TubeType: TypeAlias = Literal["I", "II", "III", "IV"]
TubeTension: TypeAlias = Annotated[float, between(1e-9, 1000)]
MeasuredRatio: TypeAlias = Annotated[float, between(-100, 1e6)]
Level: TypeAlias = Annotated[float, between(-1e4, 1e4)]
PartlyMeasured: TypeAlias = Annotated[list[Fraction | None], SIZED]
SOME = Field(min_length=1)
MAX_SCANS = 500
# A table printed to two decimals can miss 1 by this much.
LIQUID_SUM_TOLERANCE = 0.02


class Observation(Schema):
    weight: Annotated[float, between(1e-12, 1e12)] = 1.0
    """Multiplies the squared residuals. Use 1/σ² for a known uncertainty."""


class PreviousReading(Schema):
    """What a tube showed on the date before its last. The fields are as in the tube."""

    oil_ratio: MeasuredRatio | None = None
    water_ratio: MeasuredRatio | None = None
    excess_oil: Fraction | None = None
    microemulsion: Fraction | None = None
    excess_brine: Fraction | None = None
    top_level_ml: Level | None = None
    bottom_level_ml: Level | None = None


class Tube(Observation):
    """One tube of a salinity scan: its ratios, phase volume fractions, pipette levels in mL, type or tensions."""

    label: Name | None = None
    """The lab's own number or name for it, which warnings and reports then use."""
    salinity: Amount
    oil_ratio: MeasuredRatio | None = None
    water_ratio: MeasuredRatio | None = None
    excess_oil: Fraction | None = None
    microemulsion: Fraction | None = None
    excess_brine: Fraction | None = None
    aqueous_level_ml: Level | None = None
    """The top of the aqueous solution, read before the oil went in."""
    oil_level_ml: Level | None = None
    top_level_ml: Level | None = None
    """The microemulsion's interface with excess oil."""
    bottom_level_ml: Level | None = None
    """The microemulsion's interface with excess brine."""
    aqueous_volume_ml: Positive | None = None
    """What was dispensed. A falling scale does not show it."""
    winsor_type: TubeType | None = None
    """As seen in the tube."""
    ift_mn_per_m: TubeTension | None = None
    """As a spinning drop gives it: against the excess oil, or in Type II against the excess brine."""
    oil_ift_mn_per_m: TubeTension | None = None
    """Between the microemulsion and the excess oil."""
    water_ift_mn_per_m: TubeTension | None = None
    """Between the microemulsion and the excess brine."""
    previous_reading: PreviousReading | None = None
    """It is not fitted. It shows whether the tubes near the crossing have settled."""

    @model_validator(mode="after")
    def _has_a_reading(self) -> Self:
        if self.top_level_ml is None and self.bottom_level_ml is None:
            if self.oil_ratio is not None or self.water_ratio is not None or self.winsor_type is not None:
                return self
            amounts = {self.excess_oil, self.microemulsion, self.excess_brine}
            tensions = {self.ift_mn_per_m, self.oil_ift_mn_per_m, self.water_ift_mn_per_m}
            if amounts | tensions == {None}:
                raise ValueError("It has no ratio, phase volume, interface level, Winsor type or tension.")
            return self
        if self.aqueous_level_ml is None or self.oil_level_ml in (None, self.aqueous_level_ml):
            raise ValueError("Interface levels need the aqueous level and a different oil level.")
        levels = (self.oil_level_ml, self.top_level_ml, self.bottom_level_ml)
        heights = [self.height(level) for level in levels if level is not None]
        if heights != sorted(heights, reverse=True):
            raise ValueError("From the top, the levels must run: oil, top of microemulsion, bottom of microemulsion.")
        return self

    @property
    def scale_rises(self) -> bool:
        return (self.oil_level_ml or 0.0) > (self.aqueous_level_ml or 0.0)

    def height(self, level: float) -> float:
        """mL above the aqueous level, on either kind of scale."""
        return (level - (self.aqueous_level_ml or 0.0)) * (1.0 if self.scale_rises else -1.0)


class MeasuredOptimum(Observation):
    optimum_salinity: Positive
    eacn: Eacn | None = None
    """Leave it out for the oil whose EACN is to be found."""
    temperature_c: Celsius = 25.0
    pressure_mpa: Megapascals | None = None


class BinodalPoint(Observation):
    """Volume fractions of the pseudo-components. Brine is the rest."""

    salinity: Amount
    oil: Fraction
    surfactant: Fraction

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if self.oil + self.surfactant > 1.0 + 1e-9 or self.surfactant == 1.0:
            raise ValueError("Oil and surfactant may sum to at most 1, and surfactant cannot be all.")
        return self


class MeasuredTieLine(Observation):
    """Fractions on the data's `basis`, in component order.

    Give `liquids`, or a `cloud_point`, or a feed and the phases by their roles.
    """

    feed: Feed | None = None
    """For a tie line's `liquids`, the default is their midpoint. A triangle's feed is always its centre."""
    liquids: Annotated[list[Feed], Field(min_length=2, max_length=3)] | None = None
    """The liquids in full, in any order: the two of a tie line, or the three of a tie triangle (Winsor III)."""
    cloud_point: Feed | None = None
    """One composition on the binodal, where a second liquid first appears."""
    aqueous_phase: PartlyMeasured | None = None
    """Null for a component that was not measured."""
    oil_phase: PartlyMeasured | None = None
    oil_phase_fraction: Fraction | None = None
    """The oil phase's share of the whole."""
    temperature_k: Kelvin | None = None
    salt_wt_pct: SaltPercent | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.feed and (problem := feed_problem(self.feed, len(self.feed))):
            raise ValueError(f"feed: {problem}")
        if self.cloud_point and (self.liquids or self.feed):
            raise ValueError("A cloud point is an observation of its own. Give it no liquids and no feed.")
        if self.whole_liquids:
            self._check_liquids(self.whole_liquids)
        elif self.feed is None:
            raise ValueError("It needs both liquids in full, a cloud point, or a feed.")
        elif any(len(phase) != len(self.feed) for phase in (self.aqueous_phase, self.oil_phase) if phase):
            raise ValueError("Each phase needs as many entries as the feed.")
        elif {*(self.aqueous_phase or []), *(self.oil_phase or []), self.oil_phase_fraction} == {None}:
            raise ValueError("It has no measured composition or phase fraction.")
        return self

    def _check_liquids(self, liquids: list[list[float]]) -> None:
        if self.aqueous_phase or self.oil_phase or self.oil_phase_fraction is not None:
            given = "cloud_point" if self.cloud_point else "liquids"
            raise ValueError(f"Give {given}, or aqueous_phase, oil_phase and oil_phase_fraction, but not both.")
        if any(len(liquid) != self.component_count for liquid in liquids):
            raise ValueError("The liquids, and any feed, need the same number of fractions.")
        if len(liquids) > self.component_count:
            raise ValueError("Three liquids need three components or more.")
        for liquid in liquids:
            if abs(sum(liquid) - 1.0) > LIQUID_SUM_TOLERANCE:
                raise ValueError(f"A liquid's fractions sum to {sum(liquid):.6g}. They must sum to 1.")

    @property
    def whole_liquids(self) -> list[list[float]]:
        """One for a cloud point, two for a tie line and three for a triangle. Phases that go by role give none."""
        return [self.cloud_point] if self.cloud_point else self.liquids or []

    @property
    def component_count(self) -> int:
        return len(self.feed or self.whole_liquids[0])


class MeasuredTension(Observation):
    carbon_number: CarbonNumber
    temperature_c: Temperature
    pressure_mpa: Pressure
    ethanol_mole_fraction: Fraction = 0.0
    ift_mn_per_m: Annotated[float, between(0, 1000)]


class ScanConditions(Salts):
    """What is known of how a scan was made. Null is not stated."""

    temperature_c: Celsius | None = None
    pressure_mpa: Megapascals | None = None
    oil: Name | None = None
    """The oil's name."""
    eacn: Eacn | None = None
    oil_fraction: Fraction | None = None
    wt_pct: Annotated[dict[Name, Percent], Field(max_length=40)] | None = None
    """Doses, by the chemical's name."""
    aqueous_stability_salinity: Positive | None = None
    """Where the aqueous solution clouded, in the dataset's salinity unit."""


class ScanData(ScanConditions):
    type: Literal["salinity_scan"]
    salinity_unit: SalinityUnit
    observations: Annotated[list[Tube], SOME]


class CampaignScan(ScanConditions):
    name: Name
    observations: Annotated[list[Tube], SOME]


class CampaignData(Schema):
    """Several scans, each with its own conditions."""

    type: Literal["campaign"]
    salinity_unit: SalinityUnit
    scans: Annotated[list[CampaignScan], Field(min_length=1, max_length=MAX_SCANS)]

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        names = [scan.name.strip().casefold() for scan in self.scans]
        for scan, name in zip(self.scans, names, strict=True):
            if names.count(name) > 1:
                raise ValueError(f"Two scans are named {scan.name!r}. Give each its own name.")
        return self


class OptimumData(Schema):
    type: Literal["optimum_trend"]
    salinity_unit: SalinityUnit
    observations: Annotated[list[MeasuredOptimum], SOME]


class BinodalData(Schema):
    type: Literal["binodal"]
    salinity_unit: SalinityUnit
    observations: Annotated[list[BinodalPoint], SOME]


class Compound(Schema):
    """A chemical's identity, as a ThermoML file gives it."""

    name: Name
    formula: Name | None = None
    inchi: Text | None = None
    inchi_key: Name | None = None
    molar_mass_g_per_mol: MolarMass | None = None
    """From the formula. A fit uses it for the component of this name, unless that states its own."""


class PublishedData(Schema):
    doi: Name | None = None
    """Of the paper that the measurements are from."""
    compounds: Annotated[list[Compound], Field(max_length=2000)] | None = None


class TieLineData(PublishedData):
    type: Literal["tie_lines"]
    components: Annotated[list[Name], SIZED]
    basis: Basis = "mole"
    """Of every fraction in the observations."""
    observations: Annotated[list[MeasuredTieLine], SOME]
    solvent: Name | None = None
    """The component that the extract is rich in, where the table says which liquid is the extract."""

    @model_validator(mode="after")
    def _solvent_is_a_component(self) -> Self:
        if self.solvent is not None and self.solvent not in self.components:
            raise ValueError(f"The solvent {self.solvent!r} must be one of the components, spelt the same way.")
        return self


class TensionData(PublishedData):
    type: Literal["co2_tension"]
    observations: Annotated[list[MeasuredTension], SOME]


Data: TypeAlias = Annotated[
    ScanData | OptimumData | BinodalData | TieLineData | TensionData | CampaignData, Field(discriminator="type")
]


def tube_labels(tubes: Sequence[Tube]) -> list[str]:
    """The lab's own. Where it gave none, tubes count from 1, though `point` counts from 0.

    Among labelled tubes, one with no label of its own goes by its place, which must not pass for another's number.
    """
    uses = Counter(tube.label for tube in tubes)
    if uses.keys() <= {None}:
        return [str(place) for place in range(1, len(tubes) + 1)]
    return [
        tube.label if tube.label and uses[tube.label] == 1 else f"{tube.label or 'unlabelled'} (place {place})"
        for place, tube in enumerate(tubes, start=1)
    ]


def observation_count(data: Data) -> int:
    if isinstance(data, CampaignData):
        return sum(len(scan.observations) for scan in data.scans)
    return len(data.observations)


class Reading(NamedTuple):
    """`x` is what a plot of the fit puts on its horizontal axis."""

    point: int
    series: str
    x: float
    observed: float
    weight: float

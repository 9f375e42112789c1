"""What a campaign fit adds to a fit's result."""

from service.fitting.results.optimum import FittedOptimum, ScanCrossing
from service.formulations.schema import Oil
from service.schema import Result
from service.wording.notices import Notice


class Compared(Result):
    own: float | None
    """From this scan alone. It is null if the scan does not determine it."""
    own_interval: list[float] | None
    model: float
    left_out: float | None
    """The model's, when it is fitted without this scan. It is null if no other scan can stand in for it."""
    left_out_error_pct: float | None
    """Of `left_out` against `own`."""


class ScanReport(Result):
    name: str
    holds_for: str | None = None
    """What the optimum is the optimum of, in words: the brine, the oil and its share, and the conditions."""
    first_point: int
    """The `point` that its first tube has in the residuals."""
    tube_labels: list[str] = []
    """The names by which warnings call its tubes: the sheet's own, where each tube has one."""
    optimum_salinity: Compared
    optimum_solubilization_ratio: Compared
    length_angstrom: Compared
    crossing: ScanCrossing | None = None
    """It is null if the tubes do not straddle it."""
    bad_tubes: list[int] = []
    """Those whose readings were left out, as lying far off the others' curves. They count from 0 within the scan."""
    optimum_with_bad_tubes: FittedOptimum | None = None
    """What its own fit would give with them."""
    disagrees: bool
    warnings: list[Notice]
    """About its own fit."""


class ForEachOutcome(Result):
    optimum_salinity: float | None
    optimum_solubilization_ratio: float | None
    length_angstrom: float | None


class StabilityTrend(Result):
    """ln(limit) is linear in the doses and the temperature."""

    at_reference: float
    slopes: dict[str, float]
    """The change in ln(limit) per wt% of each chemical that varied, and per kelvin under `temperature_c`."""
    scatter_pct: float
    degrees_of_freedom: int
    covariance: list[list[float]]
    """Of ln(at_reference), then the slopes."""


class Bend(Result):
    """A square or a product of variables that are scaled to -1..1 over the scans, in ln S* or ln σ*."""

    outcome: str
    """`optimum_salinity` or `optimum_solubilization_ratio`."""
    variables: list[str]
    """One for a bend, and two for an interaction."""
    description: str
    size_pct: float
    """100 times its coefficient: how far the ends lie above the middle, or what is added where both are highest."""
    interval_pct: list[float]
    """95 %. Where the scans cannot see the bend, this is what is allowed for it."""
    is_shown: bool
    """Whether the interval leaves out zero."""


class CampaignSummary(Result):
    scans: list[ScanReport]
    scatter_pct: ForEachOutcome
    """The standard deviation of scans about the straight trend, beyond the noise of their tubes."""
    degrees_of_freedom: ForEachOutcome
    """Behind each scatter."""
    left_out_error_pct: ForEachOutcome
    """The root mean square over the scans."""
    moved_together: list[list[str]]
    """Groups of variables whose effects the scans cannot tell apart."""
    bends: list[Bend] = []
    """The surest first. `optimum`, predictions and slugs include them all. The parameters, and each scan's `model`
    and `left_out`, are of the straight trend.
    """
    oils: list[Oil]
    """Each named oil of the scans, with any EACN that was found."""
    aqueous_stability: StabilityTrend | None
    covariance: list[list[float]]
    """In the order of `parameters`; salinities, ratios, lengths and conversion in their logarithm. Huh's constant,
    which comes last and moves no optimum, is left out.
    """
    evidence: list[list[list[float]]] | None = None
    """What predictions are made from. For each scan, three rows [a, b, c, z], each of which says that
    a ln L + b ln S* + c ln σ* = z, with unit noise. It is null in a fit from release 0.2.
    """

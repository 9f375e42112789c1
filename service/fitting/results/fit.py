"""What a finished fit reports."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from models.microemulsion.phases import WinsorType
from service.catalog.properties import SurfactantProperties
from service.fitting.results.campaign import CampaignSummary
from service.fitting.results.optimum import FittedOptimum, ScanCrossing
from service.fitting.results.tie_lines import TieLineSummary
from service.formulations.holds_for import left_out_of
from service.formulations.schema import Formulation
from service.ift.co2 import Co2Coefficients
from service.lle.components import Component
from service.lle.constant_ratio import TieLineModel
from service.microemulsion.landmarks import SalinityRange
from service.schema import Result
from service.wording.notices import Notice


class FittedParameter(Result):
    value: float
    standard_error: float | None
    """Null unless the status is `determined`, since a number would then mislead."""
    interval: list[float] | None
    """The 95 % confidence interval."""
    status: Literal["determined", "at_bound", "undetermined"]
    at_least: float | None = None
    """This and the next are for a parameter that a scan limits on one side only."""
    at_most: float | None = None
    holds_for: str | None = None
    """`without soap` or `in NaCl`, where the model's S* or σ* is not the one that the tubes show. See `optimum`."""


class Statistics(Result):
    observations: int
    aad_pct: float | None
    """The mean of |predicted / observed - 1|, over the observations that are not zero."""
    rmse: float
    r_squared: float | None
    sum_of_squares: float


class Residual(Result):
    point: int
    """The observation's index."""
    series: str
    x: float
    """Its salinity, pressure, oil share or index, by the kind of fit."""
    observed: float
    predicted: float
    residual: float
    """Observed less predicted."""
    standard_deviation: float | None
    """The noise that the fit estimates for this reading."""
    outlier: bool
    scan: str | None = None
    """In a campaign."""


class Band(Result):
    """95 % bands: `fit_*` for the curve itself, `prediction_*` for a new reading."""

    series: str
    x: list[float]
    predicted: list[float]
    fit_lower: list[float]
    fit_upper: list[float]
    prediction_lower: list[float]
    prediction_upper: list[float]


class TubeTypes(Result):
    point: int
    label: str | None = None
    """As warnings name the tube: the lab's own label if each tube has its own, or else its number from 1."""
    salinity: float
    seen: WinsorType | None
    """As given, or as the tube's readings show it. It is null if they do not."""
    fitted: WinsorType
    agrees: bool


class Validation(Result):
    leave_one_out: Statistics | None = None
    hold_out: Statistics | None = None


class FitSummary(Result):
    """The fitted object is in `formulation`, `model`, `surfactant` or `coefficients`, by the kind of fit."""

    parameters: dict[str, FittedParameter]
    optimum: FittedOptimum | None = None
    """Of a scan or a campaign with HLD-NAC."""
    holds_for: str | None = None
    """What the optimum is the optimum of, in words: the brine, the oil and its share, and the conditions."""
    correlations: list[list[float | None]]
    """In the order of `parameters`."""
    statistics: Statistics
    statistics_by_series: dict[str, Statistics]
    degrees_of_freedom: int
    residuals: list[Residual]
    bands: list[Band] = []
    tubes: list[TubeTypes] = []
    type_iii_range: SalinityRange | None = None
    """Of a scan's fitted formulation."""
    crossing: ScanCrossing | None = None
    """Of a scan. It is null if the tubes do not straddle it."""
    bad_tubes: list[int] = []
    """The `point` of each tube whose readings were left out, as lying far off the curves through the others."""
    optimum_with_bad_tubes: FittedOptimum | None = None
    """What the fit would give with them."""
    validation: Validation | None = None
    formulation: Formulation | None = None
    components: list[Component] | None = None
    model: Annotated[TieLineModel, Field(discriminator="type")] | None = None
    tie_lines: TieLineSummary | None = None
    surfactant: SurfactantProperties | None = None
    coefficients: Co2Coefficients | None = None
    warnings: list[Notice]

    @model_validator(mode="after")
    def _with_what_parameters_leave_out(self) -> Self:
        """For a result that was stored before its parameters said so."""
        if self.formulation is not None:
            for name, parameter in self.parameters.items():
                parameter.holds_for = parameter.holds_for or left_out_of(name, self.formulation)
        return self


class Ranked(Result):
    label: str
    parameter_count: int
    cross_validated_error: float | None
    """Null if it could not be found."""
    error_measure: Literal["mean_aad_pct", "rmse"] | None = None
    """The mean of the series' AADs for tie lines with relative weighting, and otherwise the RMSE."""
    cross_validated_by_series: dict[str, Statistics] = {}
    error: str | None = None
    fit: FitSummary | None = None
    all_at_interface: FitSummary | None = None
    """Its fit without partitioning, when it has `compare_partitioning`."""

    @property
    def has_wrong_diagram(self) -> bool:
        """Where both liquids were measured, such a model ranks after the others."""
        lines = self.fit.tie_lines if self.fit else None
        return lines is not None and lines.method == "staged" and lines.diagram_check.is_right is False


class FitResult(FitSummary):
    all_at_interface: FitSummary | None = None
    """The same fit without partitioning, when `compare_partitioning` is set."""
    campaign: CampaignSummary | None = None
    ranking: list[Ranked] = []
    """A comparison's candidates, best first. The other fields are then the best one's."""

    def summary(self) -> FitSummary:
        return FitSummary(**{name: getattr(self, name) for name in FitSummary.model_fields})

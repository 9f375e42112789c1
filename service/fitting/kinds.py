"""The table of fit types. To add one, write its schemas and functions in a file of its own, and give it a row here."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeVar, get_args

import numpy as np

from models.errors import InvalidState
from service.catalog.catalog import Catalog
from service.context import Context
from service.errors import InvalidInput
from service.fitting import binodal, co2, optimum_trend
from service.fitting.campaign.complete import complete_campaign
from service.fitting.campaign.fit import fit_all_scans
from service.fitting.campaign.gathering import campaign_datasets
from service.fitting.campaign.schema import CampaignFit, CompletedCampaignFit
from service.fitting.options import DatasetUse, its_dataset
from service.fitting.problem import FitProblem
from service.fitting.scan.complete import complete_scan, scan_datasets, take_tubes
from service.fitting.scan.fit import TUBE, fit_one_scan
from service.fitting.scan.problem import scan_problem
from service.fitting.scan.schema import CompletedScanFit, ScanFit
from service.fitting.summary import Fitted
from service.fitting.tie_lines.complete import complete_tie_lines, take_lines
from service.fitting.tie_lines.fit import TIE_LINE, fit_tie_lines, tie_line_problem
from service.fitting.tie_lines.schema import CompletedTieLineFit, TieLineFit
from service.fitting.work import Work, of_campaign, of_co2, of_scan, of_small_fit, of_tie_lines
from service.schema import Schema
from service.wording.notices import Notice
from solvers.fitting.problem import Progress

Sent = TypeVar("Sent", bound=Schema)
Completed = TypeVar("Completed", bound=Schema)


def take_observations(candidate: Any, source: Any, catalog: Catalog) -> Any:
    return candidate.model_copy(update={"observations": source.observations, "dataset_id": source.dataset_id})


@dataclass(frozen=True, kw_only=True)
class FitKind(Generic[Sent, Completed]):
    sent: type[Sent]
    """The request as a caller writes it."""
    completed: type[Completed]
    """The same with nothing left to the catalog, a dataset or a default. This is what is stored and fitted."""
    complete: Callable[[Sent, Context, list[Notice]], Completed]
    fit: Callable[[Completed, Progress], Fitted]
    work: Callable[[Completed], Work] = of_small_fit
    """Decides whether it waits behind long fits, and whether its caller is warned of the time limit."""
    problem: Callable[[Completed], FitProblem] | None = None
    """Without it, the fit cannot be a candidate in a comparison."""
    take_data: Callable[[Sent, Sent, Catalog], Sent] = take_observations
    """Gives a candidate the data of another."""
    datasets: Callable[[Any], list[DatasetUse]] = its_dataset
    goes_by_names: bool = False
    """Whether the result depends on what its scans, oils or components are called."""

    title: str
    point_noun: str = "point"
    plot: Literal["parity", "scan", "campaign"] = "parity"
    quantity: str = "value"
    """What is measured, for the axes of a parity plot."""
    variable: str | None = None
    """What the residuals are plotted against, if not the number of the point."""
    spans_decades: bool = False
    """Then plots are logarithmic, and a comparison with relative weighting ranks by relative error."""
    of_parameters: str = ""
    """This and the next two are sentences for the report."""
    of_inputs: str = ""
    of_measurements: str = ""

    @property
    def name(self) -> str:
        """The request's `type`."""
        return str(get_args(self.sent.model_fields["type"].annotation)[0])

    def complete_and_try(self, request: Sent, context: Context, notices: list[Notice]) -> Completed:
        """The model is tried once, so that a mistake is refused now and not by a worker."""
        completed = self.complete(request, context, notices)
        if self.problem is None:
            return completed
        regression = self.problem(completed).regression
        starts = [
            0.5 * (each.lower + each.upper) if each.start is None else each.start for each in regression.parameters
        ]
        try:
            regression.at(regression.to_search(np.array(starts)))
        except InvalidState as error:
            raise InvalidInput(str(error), "formulation") from None
        return completed


KINDS: list[FitKind[Any, Any]] = [
    FitKind(
        sent=ScanFit,
        completed=CompletedScanFit,
        complete=complete_scan,
        fit=fit_one_scan,
        work=of_scan,
        problem=scan_problem,
        take_data=take_tubes,
        datasets=scan_datasets,
        title="Fit of a salinity scan",
        point_noun=TUBE,
        plot="scan",
    ),
    FitKind(
        sent=optimum_trend.OptimumTrendFit,
        completed=optimum_trend.CompletedTrendFit,
        complete=optimum_trend.complete,
        fit=optimum_trend.fit,
        problem=optimum_trend.problem,
        take_data=optimum_trend.take_data,
        title="Fit of a trend in the optimum salinity",
        quantity="optimum salinity",
        of_parameters="At the optimum, ln S* − K · EACN − α (T − 25 °C) − β (P − 1 atm) + Cc + the alcohol term = 0, "
        "with S* in g/100 mL. A nonionic has b S* in place of ln S*.",
    ),
    FitKind(
        sent=binodal.BinodalFit,
        completed=binodal.CompletedBinodalFit,
        complete=binodal.complete,
        fit=binodal.fit,
        problem=binodal.problem,
        take_data=binodal.take_data,
        title="Fit of a binodal",
        quantity="surfactant volume fraction",
        variable="Oil over oil plus brine",
        of_measurements="Compositions are volume fractions.",
    ),
    FitKind(
        sent=TieLineFit,
        completed=CompletedTieLineFit,
        complete=complete_tie_lines,
        fit=fit_tie_lines,
        work=of_tie_lines,
        problem=tie_line_problem,
        take_data=take_lines,
        goes_by_names=True,
        title="Fit of tie lines",
        point_noun=TIE_LINE,
        quantity="fraction",
        spans_decades=True,
        of_inputs="A value for a fitted parameter was only a start, in whatever notation it came.",
        of_measurements="Compositions are mole fractions, unless marked.",
    ),
    FitKind(
        sent=co2.Co2Fit,
        completed=co2.CompletedCo2Fit,
        complete=co2.complete,
        fit=co2.fit,
        work=of_co2,
        problem=co2.problem,
        title="Fit of paraffin-CO2 tensions",
        quantity="tension (mN/m)",
        variable="Pressure (MPa)",
        of_parameters="The tension in mN/m is (a t^b + c t) p + (d t + h) N^e + f p^g + i y, with t in °C, p in MPa, "
        "N the paraffin's carbon number and y the mole fraction of ethanol in the gas.",
    ),
    FitKind(
        sent=CampaignFit,
        completed=CompletedCampaignFit,
        complete=complete_campaign,
        fit=fit_all_scans,
        work=of_campaign,
        datasets=campaign_datasets,
        goes_by_names=True,
        title="Fit of a campaign of scans",
        point_noun=TUBE,
        plot="campaign",
        of_parameters="S* and σ* are those of the reference state: the recipe and conditions under Inputs, unless the "
        "model there has a reference of its own. The other parameters move them from there.",
    ),
]

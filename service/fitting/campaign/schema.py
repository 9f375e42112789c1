"""The request for a campaign fit."""

from typing import Annotated, Literal

from pydantic import Field

from service.brine.exchange import WithExchangeConstants
from service.datasets.schemas import MAX_SCANS, SOME, CampaignData, Tube
from service.fitting.options import FitOptions
from service.formulations.prepared import FormulationRequest
from service.formulations.schema import Formulation
from service.scans.state import CompletedState, MixtureState
from service.schema import Name, Positive, Switch, between


class FittedScan(MixtureState):
    name: Name | None = None
    dataset_id: Name | None = None
    """In place of `observations`: a stored scan, or a campaign that has a scan of this `name`."""
    observations: Annotated[list[Tube], SOME] | None = None
    aqueous_stability_salinity: Positive | None = None
    """Where its slug clouded."""


class CampaignFit(FitOptions, FormulationRequest):
    """The scans of `scans`, `data`, `dataset_id` and `dataset_ids` are all fitted together.

    By default it frees S*, σ*, L, both slopes of each variable that varies, and the EACN of an oil that has none.
    Where a scan has tensions beside its ratios, volumes or levels, it frees `ift.constant_mn_per_m` too.

    The slopes are `temperature_coefficient_per_k`, `pressure_coefficient_per_mpa` and `eacn_coefficient` with their
    `ratio_slopes`; `characteristic_curvature.NAME` and `own_ratio.NAME` for each surfactant after the first;
    `hld_per_wt_pct.NAME` and `ratio_slope_per_wt_pct.NAME` for a co-solvent; and `calcium_slope`. `eacn.NAME` needs
    another oil whose EACN is known, and with only one such oil `eacn_coefficient` is held.

    `soap.optimum_salinity` and `soap.optimum_solubilization_ratio` are freed if the soap's share varies, or if they
    were not given. `soap.conversion` is not, since scans can hardly tell it from the soap's S*.
    """

    type: Literal["campaign"]
    scans: Annotated[list[FittedScan], Field(min_length=1, max_length=MAX_SCANS)] | None = None
    data: CampaignData | None = None
    """As a sheet's preview gives it."""
    dataset_ids: Annotated[list[Name], Field(min_length=1, max_length=MAX_SCANS)] | None = None
    held: Annotated[list[Name], Field(min_length=1, max_length=150)] | None = None
    """Parameters to keep at the formulation's values."""
    salinity_error_pct: Annotated[float, between(0, 20)] = 1.0
    """The standard deviation with which each tube's salinity was made up."""
    keep_bad_tubes: Switch = False
    """Fit every tube, even one that lies far off the curves through the others."""
    exchange: WithExchangeConstants | None = None
    """In place of the formulation's. Where `calcium_slope` is fitted, the micelles' constant defaults to 0.45."""


class LoadedScan(FittedScan):
    name: str
    observations: list[Tube]


class CompletedScan(CompletedState, LoadedScan):
    pass


class CompletedCampaignFit(CampaignFit):
    formulation: Formulation
    scans: list[CompletedScan]  # type: ignore[assignment]

"""Every kind of fit request, the comparison of several among them."""

from typing import Annotated, Literal, Self, TypeAlias

import numpy as np
from pydantic import Field, TypeAdapter

from models.errors import InvalidState
from service.context import Context
from service.errors import InvalidInput
from service.fitting.binodal import BinodalFit
from service.fitting.campaign.complete import resolve_campaign
from service.fitting.campaign.schema import CampaignFit
from service.fitting.co2 import Co2Fit
from service.fitting.optimum_trend import OptimumTrendFit
from service.fitting.scan.fit import ScanFit
from service.fitting.tie_lines.fit import TieLineFit
from service.schema import Name, Schema, Seed
from service.wording.notices import Notice

SingleFit: TypeAlias = ScanFit | OptimumTrendFit | BinodalFit | TieLineFit | Co2Fit
FitType: TypeAlias = Literal[
    "salinity_scan", "optimum_trend", "binodal", "tie_lines", "co2_tension", "comparison", "campaign"
]


class FitCandidate(Schema):
    label: Name
    fit: Annotated[SingleFit, Field(discriminator="type")]


class Comparison(Schema):
    """Several fits of one dataset, ranked by how well each predicts points that it did not see."""

    type: Literal["comparison"]
    name: Name | None = None
    """What lists and the report call this fit."""
    dataset_id: Name | None = None
    """For all candidates. Without it, they share the first one's data."""
    candidates: Annotated[list[FitCandidate], Field(min_length=2, max_length=12)]
    folds: Annotated[int, Field(ge=2, le=50, strict=True)] = 5
    seed: Seed = 0

    def resolved(self, context: Context, notices: list[Notice]) -> Self:
        first = self.candidates[0].fit
        shared: dict[str, object] = {
            "dataset_id": self.dataset_id or first.dataset_id,
            "observations": None if self.dataset_id else first.observations,
        }
        if isinstance(first, TieLineFit) and not self.dataset_id:
            shared["basis"] = first.basis
        candidates: list[FitCandidate] = []
        for k, candidate in enumerate(self.candidates):
            fit = candidate.fit
            try:
                if fit.type != first.type:
                    raise InvalidInput(f"All candidates must be of the type {first.type}.", "type", fit.type)
                if not (fit.observations or fit.dataset_id):
                    fit = fit.model_copy(update=shared)
                fit = checked(fit, context, notices)
                if candidates and _data_of(fit) != _data_of(candidates[0].fit):
                    raise InvalidInput(
                        "All candidates must fit the same observations, in the same unit.", "observations"
                    )
            except InvalidInput as error:
                error.field = f"candidates.{k}.fit.{error.field}"
                raise
            candidates.append(FitCandidate(label=candidate.label, fit=fit))
        return self.model_copy(update={"dataset_id": None, "candidates": candidates})


def _data_of(fit: SingleFit) -> tuple[object, object]:
    return fit.observations, fit.basis if isinstance(fit, TieLineFit) else None


FitRequest: TypeAlias = Annotated[SingleFit | Comparison | CampaignFit, Field(discriminator="type")]
FIT_REQUEST: TypeAdapter[FitRequest] = TypeAdapter(FitRequest)


def checked(request: SingleFit, context: Context, notices: list[Notice]) -> SingleFit:
    """Resolve a request and try its model once, so that a mistake is refused now and not by a worker."""
    request = request.resolved(context, notices)
    problem = request.case().problem
    try:
        starts = [
            parameter.start if parameter.start is not None else 0.5 * (parameter.lower + parameter.upper)
            for parameter in problem.parameters
        ]
        problem.at(problem.to_search(np.array(starts)))
    except InvalidState as error:
        raise InvalidInput(str(error), "formulation") from None
    return request


def resolve_request(request: FitRequest, context: Context, notices: list[Notice]) -> FitRequest:
    if isinstance(request, CampaignFit):
        return resolve_campaign(request, context, notices)
    if isinstance(request, Comparison):
        return request.resolved(context, notices)
    return checked(request, context, notices)

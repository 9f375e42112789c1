"""Rank several fits of one dataset by how well each predicts points that it did not see."""

import math
from typing import TYPE_CHECKING, Annotated, Any, Literal, TypeAlias

import numpy as np
from pydantic import Field

from models.errors import NotConverged
from service.context import Context
from service.errors import InvalidInput
from service.fitting.kinds import KINDS, FitKind
from service.fitting.options import DatasetUse, FitOptions
from service.fitting.problem import Solution, share_of
from service.fitting.results.fit import FitResult, Ranked
from service.fitting.summary import Fitted, statistics_by_series
from service.fitting.work import Work
from service.schema import Name, Schema, Seed, narrowed, one_of
from service.wording.notices import Notice
from solvers.fitting.problem import Progress
from solvers.fitting.validation import folds, predict_unseen

# The rest of a candidate's time goes to its refits.
FITTING_SHARE = 0.8
# Of a fit's work, for each fold.
REFIT_COST = 0.05
COMPARABLE = {kind.name: kind for kind in KINDS if kind.problem}
# A candidate with none of these takes the shared data.
OWN_DATA = ("observations", "data", "dataset_id")

if TYPE_CHECKING:
    SentFit: TypeAlias = FitOptions
    CompletedFit: TypeAlias = FitOptions
else:
    SentFit = one_of(kind.sent for kind in COMPARABLE.values())
    CompletedFit = one_of(kind.completed for kind in COMPARABLE.values())


class FitCandidate(Schema):
    label: Name
    fit: SentFit


class Comparison(Schema):
    """Several fits of one dataset, ranked by how well each predicts points that it did not see.

    The score is the root mean square error over the folds, or the mean AAD for tie lines with relative weighting. Each
    refit starts from the fit to all the data, which slightly flatters a model with many minima. Where both liquids were
    measured, a model with a wrong diagram ranks last.
    """

    type: Literal["comparison"]
    name: Name | None = None
    """What lists and the report call this fit."""
    dataset_id: Name | None = None
    """For all candidates. Without it, they share the first one's data."""
    candidates: Annotated[list[FitCandidate], Field(min_length=2, max_length=12)]
    folds: Annotated[int, Field(ge=2, le=50, strict=True)] = 5
    seed: Seed = 0


class CompletedCandidate(FitCandidate):
    fit: CompletedFit


class CompletedComparison(Comparison):
    candidates: list[CompletedCandidate]  # type: ignore[assignment]


def complete(request: Comparison, context: Context, notices: list[Notice]) -> CompletedComparison:
    source = _data_source(request)
    kind = candidates_kind(request)
    catalog = context.catalog()
    candidates: list[CompletedCandidate] = []
    for k, candidate in enumerate(request.candidates):
        try:
            if candidate.fit.type != source.type:
                raise InvalidInput(f"All candidates must be of the type {source.type}.", "type", candidate.fit.type)
            sent = candidate.fit if _has_data(candidate.fit) else kind.take_data(candidate.fit, source, catalog)
            completed = kind.complete_and_try(sent, context, notices)
            with_first_data = kind.take_data(completed, candidates[0].fit, catalog) if candidates else completed
            if not _are_alike(completed.model_dump(), with_first_data.model_dump()):
                raise InvalidInput("All candidates must fit the same observations, in the same unit.", "observations")
        except InvalidInput as error:
            error.move_into(f"candidates.{k}.fit")
            raise
        candidates.append(CompletedCandidate(label=candidate.label, fit=completed))
    return narrowed(request, CompletedComparison, dataset_id=None, candidates=candidates)


def candidates_kind(request: Comparison) -> FitKind[Any, Any]:
    return COMPARABLE[request.candidates[0].fit.type]


def datasets(request: Comparison) -> list[DatasetUse]:
    source = _data_source(request)
    uses: list[DatasetUse] = []
    for fit in (candidate.fit for candidate in request.candidates):
        holder = fit if _has_data(fit) else source
        uses += candidates_kind(request).datasets(holder)
    return uses


def compare(request: CompletedComparison, progress: Progress) -> Fitted:
    count = len(request.candidates)
    ranking = [
        _ranked(candidate, request, share_of(progress, k / count, (k + 1) / count))
        for k, candidate in enumerate(request.candidates)
    ]
    ranking.sort(key=_worse_later)
    best = ranking[0]
    if best.fit is None:
        raise NotConverged(f"No candidate could be fitted. {best.error}")
    return Fitted(FitResult(**dict(best.fit), all_at_interface=best.all_at_interface, ranking=ranking))


def work(request: CompletedComparison) -> Work:
    each = [candidates_kind(request).work(candidate.fit) for candidate in request.candidates]
    advice = f"Compare fewer candidates, or lower folds. For the longest candidate: {max(each).advice}"
    return Work(sum(one.seconds for one in each) * (1.0 + REFIT_COST * request.folds), advice)


COMPARISON = FitKind(
    sent=Comparison,
    completed=CompletedComparison,
    complete=complete,
    fit=compare,
    work=work,
    datasets=datasets,
    title="Comparison of models",
)


def _has_data(fit: FitOptions) -> bool:
    return any(getattr(fit, name, None) for name in OWN_DATA)


def _data_source(request: Comparison) -> FitOptions:
    """A fit that holds the data to be shared."""
    first = request.candidates[0].fit
    if request.dataset_id is None:
        return first
    cleared = {name: None for name in OWN_DATA if hasattr(first, name)}
    return first.model_copy(update=cleared | {"dataset_id": request.dataset_id})


def _are_alike(one: Any, other: Any) -> bool:
    """Equal, but for what a change of unit and back leaves in the last digits."""
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(_are_alike(one[key], other[key]) for key in one)
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(_are_alike, one, other))
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-9)
    return bool(one == other)


def _ranked(candidate: CompletedCandidate, request: CompletedComparison, progress: Progress) -> Ranked:
    kind = candidates_kind(request)
    is_by_aad = kind.spans_decades and request.candidates[0].fit.weighting == "relative"
    entry = Ranked(
        label=candidate.label,
        parameter_count=len(kind.problem(candidate.fit).regression.parameters) if kind.problem else 0,
        cross_validated_error=None,
        error_measure="mean_aad_pct" if is_by_aad else "rmse",
    )
    try:
        result, solution = kind.fit(candidate.fit, share_of(progress, 0.0, FITTING_SHARE))
    except NotConverged as error:
        entry.error = str(error)
        return entry
    entry.fit = result.summary()
    entry.all_at_interface = result.all_at_interface
    if solution is not None:
        _cross_validate(entry, solution, request, share_of(progress, FITTING_SHARE, 1.0))
    return entry


def _cross_validate(entry: Ranked, solution: Solution, request: CompletedComparison, progress: Progress) -> None:
    regression = solution.problem.regression
    groups = folds(regression, request.folds, request.seed, request.candidates[0].fit.model_dump()["observations"])
    unseen = predict_unseen(regression, solution.position, groups, progress)
    entry.cross_validated_by_series = statistics_by_series(solution.problem, unseen)
    if not np.isfinite(unseen).all():
        entry.error = "A refit could not predict its held-out points."
    elif entry.error_measure == "mean_aad_pct":
        aads = [each.aad_pct or 0.0 for each in entry.cross_validated_by_series.values()]
        entry.cross_validated_error = float(np.mean(aads))
    else:
        entry.cross_validated_error = float(np.sqrt(np.mean((unseen - regression.observed) ** 2)))


def _worse_later(entry: Ranked) -> tuple[bool, bool, bool, float]:
    error = entry.cross_validated_error
    return entry.fit is None, entry.has_wrong_diagram, error is None, 0.0 if error is None else error

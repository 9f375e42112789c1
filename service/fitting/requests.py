"""Any fit request: its schema, which comes from the table of kinds, and the way to complete it and to run it."""

from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from pydantic import TypeAdapter

from service.context import Context
from service.fitting.comparison import COMPARABLE, COMPARISON, Comparison, candidates_kind
from service.fitting.kinds import KINDS, FitKind
from service.fitting.options import FitOptions
from service.fitting.results.fit import FitResult
from service.fitting.work import Work
from service.schema import one_of
from service.wording.notices import Notice
from solvers.fitting.problem import Progress

# Raise this when a change to a model or a search can change a result, so that cached jobs are not reused.
MODEL_VERSION = 4

# In the order of the released schema, since generated clients number its types.
_KIND_OF_TYPE = {kind.name: kind for kind in (*COMPARABLE.values(), COMPARISON, *KINDS)}

if TYPE_CHECKING:
    FitType: TypeAlias = str
    FitRequest: TypeAlias = FitOptions | Comparison
else:
    FitType = Literal[*_KIND_OF_TYPE]
    FitRequest = one_of(kind.sent for kind in _KIND_OF_TYPE.values())

FIT_REQUEST: TypeAdapter[FitRequest] = TypeAdapter(FitRequest)


def kind_of(request: FitRequest) -> FitKind[Any, Any]:
    return _KIND_OF_TYPE[request.type]


def fitted_kind(request: FitRequest) -> FitKind[Any, Any]:
    """The kind of its result: for a comparison, that of its candidates."""
    return candidates_kind(request) if isinstance(request, Comparison) else kind_of(request)


def complete_request(request: FitRequest, context: Context, notices: list[Notice]) -> FitRequest:
    completed: FitRequest = kind_of(request).complete_and_try(request, context, notices)
    return completed


def stored_request(document: dict[str, Any]) -> FitRequest:
    """A completed request, from the form in which a job keeps it."""
    completed: FitRequest = _KIND_OF_TYPE[document["type"]].completed.model_validate(document)
    return completed


def work_of(completed: FitRequest) -> Work:
    return kind_of(completed).work(completed)


def run_fit(completed: FitRequest, progress: Progress = lambda _: None) -> FitResult:
    return kind_of(completed).fit(completed, progress).result

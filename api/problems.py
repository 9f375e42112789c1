"""Every failure as RFC 9457 problem details."""

from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import ValidationError
from starlette.exceptions import HTTPException
from starlette.types import Scope

from api.field_errors import FieldError, explain, printable
from models.errors import InvalidState, MissingProperty, NotConverged
from service import errors
from service.schema import Result
from solvers.deadline import OutOfTime

MEDIA_TYPE = "application/problem+json"
STATUS = {
    errors.InvalidInput: 422,
    errors.NotFound: 404,
    errors.Conflict: 409,
    errors.StaleVersion: 412,
    errors.TooLarge: 413,
    errors.VersionRequired: 428,
    errors.Busy: 429,
    errors.StoreUnavailable: 503,
}
HEADERS = {
    401: {"WWW-Authenticate": "Bearer"},
    415: {"Accept-Encoding": "gzip"},
    429: {"Retry-After": "2"},
    503: {"Retry-After": "2"},
}


class Refusal(Exception):
    """A failure that belongs to HTTP, and not to any use case."""

    def __init__(self, status: int, code: str, detail: str) -> None:
        super().__init__(detail)
        self.status, self.code, self.detail = status, code, detail


EXPECTED = (
    errors.ServiceError,
    Refusal,
    InvalidState,
    NotConverged,
    OutOfTime,
    RequestValidationError,
    ValidationError,
    HTTPException,
)


class Problem(Result):
    type: str
    title: str
    status: int
    detail: str
    code: str
    """A stable name for the kind of failure."""
    errors: list[FieldError]
    """In a body of over 1,000 values or 64 KiB, only the first bad entry of each list is reported."""
    request_id: str | None


def problem(scope: Scope, status: int, code: str, detail: str, fields: list[FieldError] | None = None) -> Response:
    body = Problem(
        type="about:blank",
        title=HTTPStatus(status).phrase,
        status=status,
        detail=printable(detail, 2000),
        code=code,
        errors=fields or [],
        request_id=scope.get("request_id"),
    )
    return Response(body.model_dump_json(), status, HEADERS.get(status), MEDIA_TYPE)


def install(app: FastAPI) -> None:
    async def handle(request: Request, error: Exception) -> Response:
        return reply_to(request.scope, error)

    for kind in EXPECTED:
        app.add_exception_handler(kind, handle)


def reply_to(scope: Scope, error: Exception) -> Response:
    if isinstance(error, Refusal):
        return problem(scope, error.status, error.code, error.detail)
    if isinstance(error, OutOfTime):
        # Not 503, on which a client would send the same work again.
        return problem(scope, 422, "time_limit", str(error))
    if isinstance(error, errors.ServiceError):
        faults = error.gaps if isinstance(error, errors.MissingValues) else [error]
        fields = [FieldError.of(each.field, each.message, each.value) for each in faults if each.field]
        status = next(STATUS[kind] for kind in type(error).__mro__ if kind in STATUS)
        return problem(scope, status, error.code, error.message, fields)
    if isinstance(error, RequestValidationError):
        fields = explain(error.errors(), _body_type(scope, error))
        return problem(scope, 422, "invalid_input", " ".join(field.sentence for field in fields[:3]), fields)
    if isinstance(error, HTTPException):
        response = problem(scope, error.status_code, HTTPStatus(error.status_code).name.lower(), str(error.detail))
        response.headers.update(error.headers or {})
        return response
    if isinstance(error, ValidationError):
        # Legal input can still drive a computed value out of range, and a result schema then refuses it.
        first = error.errors()[0]
        if first["type"] not in ("finite_number", "greater_than_equal", "less_than_equal"):
            raise error
        where = ".".join(map(str, first["loc"]))
        return problem(scope, 422, "out_of_range", f"These inputs drive {where} out of range. Check their units.")
    if isinstance(error, MissingProperty) and error.name:
        missing = FieldError.of(f"formulation.{error.name}", str(error), None)
        return problem(scope, 422, "invalid_input", str(error), [missing])
    return problem(scope, 422, "not_converged" if isinstance(error, NotConverged) else "invalid_input", str(error))


def _body_type(scope: Scope, error: RequestValidationError) -> Any:
    """A route that parses its own body passes the schema as the error's `body`."""
    if isinstance(error.body, type):
        return error.body
    field = getattr(scope.get("route"), "body_field", None)
    return None if field is None else field.field_info.annotation

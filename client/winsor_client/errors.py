"""Every failure of a call is a `WinsorError`."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import httpx


class WinsorError(Exception):
    pass


class Unreachable(WinsorError):
    """No whole reply arrived. The request may still have been carried out."""


class FieldError(NamedTuple):
    field: str
    message: str
    value: bool | float | str | None


class ApiError(WinsorError):
    """The reply was not a success. `code` is None if it came from something in between, such as a proxy."""

    def __init__(
        self,
        detail: str,
        status: int,
        code: str | None = None,
        errors: Sequence[FieldError] = (),
        request_id: str | None = None,
    ) -> None:
        # With all its arguments, so that it can be pickled out of a worker process.
        super().__init__(detail, status, code, errors, request_id)
        self.detail, self.status, self.code = detail, status, code
        self.errors = list(errors)
        self.request_id = request_id

    def __str__(self) -> str:
        return f"{self.detail} (HTTP {self.status})"


class InvalidInput(ApiError):
    """422. `errors` names each field."""


class NotFound(ApiError):
    """404."""


class Unavailable(ApiError):
    """429 or 503, still, after every retry."""


class _FitError(WinsorError):
    def __init__(self, job: dict[str, Any]) -> None:
        super().__init__(job)
        self.job = job


class FitFailed(_FitError):
    """The job failed or was cancelled."""

    def __str__(self) -> str:
        return f"Fit {self.job['id']} has the status {self.job['status']}. {self.job['error'] or ''}".strip()


class FitTimeout(_FitError):
    """The job goes on, and `Winsor.wait` can take it up again."""

    def __str__(self) -> str:
        return f"Fit {self.job['id']} is still {self.job['status']}."


_BY_STATUS: dict[int, type[ApiError]] = {404: NotFound, 422: InvalidInput, 429: Unavailable, 503: Unavailable}


def error_of(response: httpx.Response) -> ApiError:
    status = response.status_code
    kind = _BY_STATUS.get(status, ApiError)
    try:
        problem = response.json()
        fields = [FieldError(each["field"], each["message"], each["value"]) for each in problem["errors"]]
        return kind(problem["detail"], status, problem["code"], fields, problem["request_id"])
    except (ValueError, KeyError, TypeError):
        return kind(response.text[:500].strip() or response.reason_phrase, status)

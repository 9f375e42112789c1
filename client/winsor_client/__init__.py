"""A small client for Winsor. It imports nothing of the service."""

from winsor_client.client import Batch, Json, Winsor
from winsor_client.errors import (
    ApiError,
    FieldError,
    FitFailed,
    FitTimeout,
    InvalidInput,
    NotFound,
    Unavailable,
    Unreachable,
    WinsorError,
)
from winsor_client.levels import doubts, warning_lines

__all__ = [
    "ApiError",
    "Batch",
    "FieldError",
    "FitFailed",
    "FitTimeout",
    "InvalidInput",
    "Json",
    "NotFound",
    "Unavailable",
    "Unreachable",
    "Winsor",
    "WinsorError",
    "doubts",
    "warning_lines",
]

"""What can go wrong with a request. The API turns each into a problem-details reply."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches


class ServiceError(Exception):
    """`field` is a dotted path into the request, and the message gives the remedy."""

    code = "error"

    def __init__(self, message: str, field: str | None = None, value: object = None) -> None:
        super().__init__(message)
        self.message, self.field, self.value = message, field, value

    def move_into(self, part: str) -> None:
        """For an error whose `field` starts from that part of a larger request."""
        self.field = f"{part}.{self.field}" if self.field else part


class InvalidInput(ServiceError):
    code = "invalid_input"


class MissingValues(InvalidInput):
    """Several gaps in one request, so that the caller can fill them all at once."""

    def __init__(self, gaps: list[InvalidInput]) -> None:
        super().__init__(" ".join(gap.message for gap in gaps), gaps[0].field, gaps[0].value)
        self.gaps = gaps

    def move_into(self, part: str) -> None:
        super().move_into(part)
        for gap in self.gaps:
            gap.move_into(part)


class NotFound(ServiceError):
    code = "not_found"


class Conflict(ServiceError):
    code = "conflict"


class StaleVersion(ServiceError):
    code = "stale_version"


class VersionRequired(ServiceError):
    code = "version_required"


class TooLarge(ServiceError):
    code = "too_large"


class Busy(ServiceError):
    code = "busy"


class StoreUnavailable(ServiceError):
    code = "store_unavailable"


def suggestions(name: str, known: Iterable[str]) -> str:
    """A sentence with a leading space, or nothing when no name is close."""
    by_lower = {candidate.casefold(): candidate for candidate in known}
    wanted = name.casefold()[:100]
    close = get_close_matches(wanted, by_lower, n=3, cutoff=0.55)
    close = close or [key for key in by_lower if wanted and wanted in key][:3]
    return f" Did you mean {' or '.join(repr(by_lower[key]) for key in close)}?" if close else ""


def check_limit(count: int, limit: int, what: str, field: str | None = None) -> None:
    if count > limit:
        raise InvalidInput(f"This server takes at most {limit:,} {what}, not {count:,}. Send fewer.", field, count)


def reason_of(finding: Mapping[str, object]) -> str:
    """What one of pydantic's findings says, without its prefix or a full stop."""
    return str(finding["msg"]).removeprefix("Value error, ").rstrip(".")
